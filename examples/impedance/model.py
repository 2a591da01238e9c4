"""Reads a circuit a line, and answers with its errors against measured.csv."""
import cmath
import csv
import math
import sys


def impedance(hertz: float, circuit: list[float]) -> complex:
    """A resistor in series with two pairs of a resistor and a capacitor in parallel."""
    series, film, film_farad, transfer, layer_farad = circuit
    s = 2j * math.pi * hertz
    return series + film / (1 + s * film * film_farad) + transfer / (1 + s * transfer * layer_farad)


with open("measured.csv", newline="") as file:
    MEASURED = [
        (float(row["hertz"]), complex(float(row["real_ohm"]), float(row["imaginary_ohm"])))
        for row in csv.DictReader(file)
    ]

for line in sys.stdin:
    elements = [float(word) for word in line.split()]
    errors = [cmath.log(impedance(hertz, elements) / measured) for hertz, measured in MEASURED]
    print(*(error.real for error in errors), *(error.imag for error in errors), flush=True)
