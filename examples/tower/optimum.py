"""Prints the cheapest tower, by trying every choice of legs, wall and material with its least diameter."""
import itertools
import math

from model import MATERIALS, outputs


def least_diameter(legs: int, wall: float, material: str) -> float:
    """The first constraint falls with the diameter, and the second with its cube."""
    _, yielding, buckling = outputs(legs, 1, wall, material)
    return max(40, yielding, math.pow(buckling, 1 / 3))


choices = itertools.product(range(3, 13), [2, 2.5, 3, 4, 5, 6, 8], MATERIALS)
designs = [(legs, least_diameter(legs, wall, material), wall, material) for legs, wall, material in choices]
best = min((design for design in designs if design[1] <= 160), key=lambda design: outputs(*design)[0])
print(*best, sep=",")
