"""Prints the tables of docs/results/results.md as CSV, from the files that `lsgo export --format csv` writes.

usage: tables.py records RUNS.csv | small RUNS.csv | variants TITLE=RUNS.csv ... | widths RUNS.csv
"""
import csv
import statistics
import sys
from pathlib import Path

SOLVED = 1e-6
PUBLISHED = {row["problem"]: row for row in csv.DictReader(open(Path(__file__).resolve().parents[2] / "src/Reports/Statistics/published.csv"))}


def read(path, algorithm="auto"):
    values = {problem: [] for problem in PUBLISHED}
    for row in csv.DictReader(open(path, encoding="utf-8-sig")):
        if row["status"] == "finished" and row["algorithm"] == algorithm:
            values[row["problem"]].append(float(row["best_value"]))
    return {problem: runs for problem, runs in values.items() if runs}


def number(value):
    return "0" if value == 0 else f"{value:.2e}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")


def summary(runs):
    return [number(value) for value in (statistics.median(runs), statistics.fmean(runs), statistics.stdev(runs), max(runs))]


def table(header, rows):
    csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])


def meets(problem, value):
    return value < SOLVED or value <= float(PUBLISHED[problem]["best_mean"])


def counts(results):
    medians = sum(meets(problem, statistics.median(runs)) for problem, runs in results.items())
    means = sum(meets(problem, statistics.fmean(runs)) for problem, runs in results.items())
    return f"median on {medians} of {len(results)}, mean on {means}"


def records(path):
    results = read(path)
    table(
        ["problem", "median", "mean", "std", "worst", "best_published_mean", "held_by", "source"],
        ([problem, *summary(runs), number(float(PUBLISHED[problem]["best_mean"])),
          PUBLISHED[problem]["algorithm"], PUBLISHED[problem]["source"]] for problem, runs in results.items()))
    print(f"At or below the published mean, or below 1e-6: {counts(results)}.", file=sys.stderr)


def small(path):
    results = read(path)
    rival = {problem: float(PUBLISHED[problem]["shade_ils_median_at_120000"]) for problem in results}
    table(["problem", "median", "mean", "std", "worst", "shade_ils_median_of_2_or_3_runs"],
          ([problem, *summary(runs), number(rival[problem])] for problem, runs in results.items()))
    level = sum(statistics.median(runs) <= 1.01 * rival[problem] for problem, runs in results.items())
    print(f"The median is within 1% of SHADE-ILS or better on {level} of {len(results)}.", file=sys.stderr)


def variants(*titled_paths):
    columns = {title: read(path) for title, path in (titled.split("=", 1) for titled in titled_paths)}
    table(["variant", "problem", "median", "mean", "std", "worst"],
          ([title, problem, *summary(runs)] for title, results in columns.items() for problem, runs in results.items()))
    for title, results in columns.items():
        solved = sum(statistics.median(runs) < SOLVED for runs in results.values())
        print(f"- {title}: median below 1e-6 on {solved}; against the published means, {counts(results)}.", file=sys.stderr)


def widths(path):
    names = [f"width-{width}" for width in (1, 4, 8, 16)]
    medians = [{problem: statistics.median(runs) for problem, runs in read(path, name).items()} for name in names]
    ratios = [[max(of[problem], SOLVED) / max(medians[0][problem], SOLVED) for problem in of] for of in medians]
    table(["Median over that of width 1", *(name.replace("width-", "Width ") for name in names)],
          [["Geometric mean", *(f"{statistics.geometric_mean(of):.2f}" for of in ratios)], ["Worst function", *(f"{max(of):.2f}" for of in ratios)]])


if __name__ == "__main__":
    command = {"records": records, "small": small, "variants": variants, "widths": widths}.get(sys.argv[1] if len(sys.argv) > 2 else "")
    if command is None:
        sys.exit(__doc__)
    command(*sys.argv[2:])
