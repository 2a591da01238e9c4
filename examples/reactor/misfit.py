"""The glue between lsgo and the solver: reads a point a line, and prints its misfit."""
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

# -S only makes Python start faster.
SOLVER = [sys.executable, "-S", str(Path("solver.py").resolve())]


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def simulate(values: dict[str, str]) -> list[dict[str, str]]:
    # Several copies of this script run at once, so each call needs a folder of its own.
    with tempfile.TemporaryDirectory() as folder:
        deck = Path("deck.template").read_text().format(**values)
        Path(folder, "deck.txt").write_text(deck)
        solver = subprocess.run([*SOLVER, "deck.txt", "results.csv"], cwd=folder,
                                stdin=subprocess.DEVNULL, stdout=sys.stderr)
        if solver.returncode != 0:
            sys.exit(solver.returncode)
        return read_table(Path(folder, "results.csv"))


names = [row["name"] for row in read_table(Path("variables.csv"))]
measured = read_table(Path("measured.csv"))
for line in sys.stdin:
    simulated = simulate(dict(zip(names, line.split())))
    misfit = sum((float(ours[species]) - float(theirs[species])) ** 2
                 for ours, theirs in zip(simulated, measured)
                 for species in ("feed", "product", "gas"))
    print(misfit, flush=True)
