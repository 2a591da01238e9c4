"""A small stand-in for your simulator: python3 solver.py DECK RESULTS

It integrates the deck's reactions, and writes the concentrations as CSV.
Like many solvers, it gives up on a system that is too stiff for it.
"""
import math
import sys

MOST_STEPS = 500
Reaction = tuple[str, str, float]
Mixture = dict[str, float]


def read_deck(path: str) -> tuple[Mixture, list[Reaction], list[float]]:
    mixture: Mixture = {}
    reactions: list[Reaction] = []
    times: list[float] = []
    with open(path) as deck:
        for line in deck:
            keyword, *words = line.split() or ["#"]
            if keyword == "initial":
                mixture[words[0]] = float(words[1])
            elif keyword == "reaction":
                reactions.append((words[0], words[1], float(words[2])))
                mixture.setdefault(words[0], 0.0)
                mixture.setdefault(words[1], 0.0)
            elif keyword == "report":
                times = [float(word) for word in words]
            elif not keyword.startswith("#"):
                sys.exit(f"solver: unknown keyword '{keyword}'")
    return mixture, reactions, times


def advance(start: Mixture, reactions: list[Reaction], step: float) -> Mixture:
    """One Runge-Kutta step of order 4, in its nested form for a linear system."""
    stage = start
    for divisor in (4, 3, 2, 1):
        following = dict(start)
        for source, product, rate in reactions:
            converted = rate * stage[source] * step / divisor
            following[source] -= converted
            following[product] += converted
        stage = following
    return stage


def solve(deck_path: str, results_path: str) -> None:
    mixture, reactions, times = read_deck(deck_path)
    steps_per_second = max(40.0, 2 * sum(rate for _, _, rate in reactions))
    if steps_per_second * times[-1] > MOST_STEPS:
        sys.exit(f"solver: too stiff, more than {MOST_STEPS} steps needed")
    with open(results_path, "w") as results:
        print("time", *mixture, sep=",", file=results)
        for start, end in zip([0.0, *times], times):
            steps = math.ceil(steps_per_second * (end - start))
            for _ in range(steps):
                mixture = advance(mixture, reactions, (end - start) / steps)
            print(end, *mixture.values(), sep=",", file=results)


if __name__ == "__main__":
    solve(sys.argv[1], sys.argv[2])
