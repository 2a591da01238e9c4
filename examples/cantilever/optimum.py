"""Prints the lightest cantilever's heights, from the conditions of Karush, Kuhn and Tucker."""
SEGMENTS = 50
LENGTH = WIDTH = 40.0
LOAD = 10000.0
MODULUS = 210000.0
MOST_STRESS = 250.0
MOST_DEFLECTION = 52.0

# For each segment, how many lie from it to the tip.
ARMS = range(SEGMENTS, 0, -1)
LEAST_HEIGHTS = [(6 * LOAD * LENGTH * arm / (WIDTH * MOST_STRESS)) ** 0.5 for arm in ARMS]
COMPLIANCES = [4 * LOAD * LENGTH**3 / (MODULUS * WIDTH) * (arm**3 - (arm - 1) ** 3) for arm in ARMS]


def heights(multiplier: float) -> list[float]:
    """A segment is as high as its stress needs, or as its share of the deflection is worth."""
    return [max(least, (multiplier * compliance) ** 0.25) for least, compliance in zip(LEAST_HEIGHTS, COMPLIANCES)]


def deflection(multiplier: float) -> float:
    return sum(compliance / height**3 for compliance, height in zip(COMPLIANCES, heights(multiplier)))


low, high = 0.0, 1e6
for _ in range(100):
    middle = (low + high) / 2
    if deflection(middle) > MOST_DEFLECTION:
        low = middle
    else:
        high = middle
print(*heights(high))
