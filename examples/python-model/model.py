"""Steady heat flow through an aluminium cooling fin, one metre wide, cut into slices from base to tip."""

import sys

LENGTH = 0.1  # m
CONDUCTIVITY = 200.0  # W/(m K)
CONVECTION = 50.0  # W/(m^2 K), on each of the two faces
BASE_TEMPERATURE = 80.0  # K above the air
METAL_PRICE = 4e5  # the W of cooling that a m^3 of metal must earn


def net_cooling(thicknesses_mm):
    """The heat that the fin sheds, less the price of its metal, in W."""
    step = LENGTH / len(thicknesses_mm)
    to_air = 2 * CONVECTION * step
    # From the tip inwards: each slice conducts in series with its own surface and all that lies beyond it.
    beyond = 0.0
    for thickness in reversed(thicknesses_mm):
        through = CONDUCTIVITY * thickness / 1000 / step
        beyond = 1 / (1 / through + 1 / (to_air + beyond))
    volume = sum(thicknesses_mm) / 1000 * step
    return BASE_TEMPERATURE * beyond - METAL_PRICE * volume


if __name__ == "__main__":
    # All that lsgo asks of a program: read a point a line, write a value a line, and flush.
    for line in sys.stdin:
        print(net_cooling([float(word) for word in line.split()]), flush=True)
