"""Prints the best fin as one point, for `python3 optimum.py | lsgo eval problem.toml --points -`.

At the optimum, more metal earns exactly its price in every slice. That makes the temperature
fall at one constant rate, and each slice just thick enough to carry the heat shed beyond it.
"""

import math

from model import BASE_TEMPERATURE, CONDUCTIVITY, CONVECTION, LENGTH, METAL_PRICE

SLICES = 500

step = LENGTH / SLICES
gradient = math.sqrt(METAL_PRICE * BASE_TEMPERATURE / CONDUCTIVITY)
shed = [2 * CONVECTION * step * (BASE_TEMPERATURE - gradient * step * (i + 1)) for i in range(SLICES)]
print(*(1000 * sum(shed[i:]) / (CONDUCTIVITY * gradient) for i in range(SLICES)))
