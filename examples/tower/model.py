"""Reads a design a line, such as: 6 120.5 2.5 "stainless steel". Answers with its cost and its two constraints."""
import math
import shlex
import sys

LOAD = 900e3
HEIGHT = 4000.0
SAFETY = 2.0
FOUNDATION_COST = 60.0

# Young's modulus and yield strength in MPa, density in kg/mm^3, and the price of a kg with its coating.
MATERIALS = {
    "steel": (210e3, 235.0, 7.85e-6, 4.2),
    "stainless steel": (200e3, 450.0, 7.8e-6, 5.0),
    "aluminium": (70e3, 240.0, 2.7e-6, 9.0),
}


def outputs(legs: int, diameter: float, wall: float, material: str) -> tuple[float, float, float]:
    modulus, strength, density, price = MATERIALS[material]
    area = math.pi * diameter * wall
    inertia = area * diameter**2 / 8
    load = SAFETY * LOAD / legs
    cost = legs * (FOUNDATION_COST + price * density * area * HEIGHT)
    return cost, load / (area * strength), load / (math.pi**2 * modulus * inertia / HEIGHT**2)


if __name__ == "__main__":
    for line in sys.stdin:
        words = shlex.split(line)
        print(*outputs(int(words[0]), float(words[1]), float(words[2]), words[3]), flush=True)
