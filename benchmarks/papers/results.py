#!/usr/bin/env python3
"""Runs the papers' algorithms on both suites, writes results.csv, and prints how it compares with their claims.

It may be stopped at any time: the same command goes on from the store.
"""
import argparse
import csv
import io
import json
import statistics
import subprocess
import sys
import tempfile
import tomllib
from collections import defaultdict
from pathlib import Path

HERE = Path(__file__).parent
SUITES = ["cec2010", "cec2013"]

TABLES = {
    "Yang et al. 2017": ["CCFR-I", "CBCC1-I", "CBCC2-I", "CC-I", "CCFR-IDG2", "CCFR-IDG2-CMAES"],
    "Chen et al. 2010": ["CCVIL", "DECC-G", "MLCC", "JADE"],
    "Li et al. 2017": ["DECC-I", "DECC-DG", "DECC-RDG", "DECC-D", "DECC-DML"],
}

# These score their members before every generation, and their authors count only the generations.
HALF_COUNTED = ["MLCC", "DECC-D", "DECC-DML", "DECC-I", "DECC-DG", "DECC-RDG"]

# Yang et al. 2017, Table II.
PUBLISHED_RANKS = {"CCFR-I": 1.40, "CBCC1-I": 2.37, "CBCC2-I": 2.83, "CC-I": 3.40}


def run(arguments, file):
    command = [arguments.lsgo, "experiment", file, "--data", arguments.data, "--store", arguments.store]
    threads = ["--threads", arguments.threads] if arguments.threads else []
    if code := subprocess.run(command + threads, stdout=sys.stderr, check=False).returncode:
        sys.exit(code)


def run_doubled(arguments, misses):
    """Gives the missed rows of the half-counted algorithms one run with the calls that their authors made."""
    experiment = tomllib.loads((HERE / "cec2010.toml").read_text(encoding="utf-8"))
    for entry in experiment["algorithms"]:
        problems = [problem for problem, algorithm in misses if algorithm == entry["name"] and algorithm in HALF_COUNTED]
        if not problems:
            continue
        doubled = experiment | {"name": f"doubled-{entry['name']}", "problems": problems, "algorithms": [entry], "runs": 1, "budget": 2 * experiment["budget"]}
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "doubled.toml"
            file.write_text("".join(f"{key} = {toml(value)}\n" for key, value in doubled.items()), encoding="utf-8")
            run(arguments, file)


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def finished_values(arguments, experiments):
    values = defaultdict(list)
    for name in experiments:
        command = [arguments.lsgo, "export", name, "--format", "csv", "--store", arguments.store]
        exported = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        for row in csv.DictReader(io.StringIO(exported)):
            if row["status"] == "finished":
                values[row["problem"], row["algorithm"]].append(float(row["best_value"]))
    return values


def agrees(mean, row):
    paper, deviation = float(row["mean"]), float(row["std"])
    return abs(mean - paper) <= 3 * deviation or paper / 3 <= mean <= 3 * paper or max(mean, paper) < 1e-6


def short(number):
    mantissa, exponent = f"{float(number):.1e}".split("e")
    return f"{mantissa}e{int(exponent)}" if float(number) else "0"


def print_table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def write_rows(path, published, means, misses, doubled):
    def again(key):
        return [short(doubled[key]), "yes" if agrees(doubled[key], published[key]) else "no"] if key in doubled else ["", ""]

    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["problem", "algorithm", "mean", "published_mean", "published_std", "agrees", "one_run_of_6e6_calls", "that_run_agrees"])
        writer.writerows(
            [*key, short(means[key]), row["mean"], row["std"], "no" if key in misses else "yes", *again(key)] for key, row in published.items() if key in means
        )


def print_rows(means, misses):
    def agreeing(algorithm):
        keys = [key for key in means if key[1] == algorithm]
        return f"{sum(key not in misses for key in keys)} of {len(keys)}"

    print_table(["Row", "Paper", "Agree"], [[algorithm, paper, agreeing(algorithm)] for paper, algorithms in TABLES.items() for algorithm in algorithms])


def print_doubled(published, doubled):
    mended = [key for key in doubled if agrees(doubled[key], published[key])]
    print(f"\nOf {len(doubled)} rows that miss, {len(mended)} agree in one run with twice the calls.")


def problems_with(means, algorithms):
    return [problem for problem in {problem for problem, _ in means} if all((problem, algorithm) in means for algorithm in algorithms)]


def rank(value, among):
    return sum(other < value for other in among) + (among.count(value) + 1) / 2


def print_claims(means):
    if problems := problems_with(means, PUBLISHED_RANKS):
        ranks = {
            algorithm: statistics.fmean(rank(means[problem, algorithm], [means[problem, other] for other in PUBLISHED_RANKS]) for problem in problems)
            for algorithm in PUBLISHED_RANKS
        }
        holds = all(ranks["CCFR-I"] < ranks[other] for other in ranks if other != "CCFR-I")
        print(f"\nThat CCFR ranks ahead of CBCC and CC {'holds' if holds else 'does not hold'} on {len(problems)} functions.\n")
        print("| Algorithm | Mean rank | Paper |\n|---|--:|--:|")
        for algorithm, paper in PUBLISHED_RANKS.items():
            print(f"| {algorithm} | {ranks[algorithm]:.2f} | {paper:.2f} |")
    if problems := problems_with(means, ["CCVIL", "DECC-G", "MLCC"]):
        wins = sum(means[problem, "CCVIL"] < min(means[problem, "DECC-G"], means[problem, "MLCC"]) for problem in problems)
        print(f"\nThat CCVIL beats DECC-G and MLCC on most functions {'holds' if 2 * wins > len(problems) else 'does not hold'}:")
        print(f"its mean is below both on {wins} of {len(problems)}. The paper has significant wins on 15 of 20.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="the official CEC files; without it nothing runs, and the runs finished so far are compared")
    parser.add_argument("--store", default="papers.db")
    parser.add_argument("--threads", help="runs at a time; one for each core by default")
    parser.add_argument("--lsgo", default="lsgo", help="the command")
    parser.add_argument("--out", type=Path, default=HERE, help="the folder for results.csv; this script's by default")
    arguments = parser.parse_args()
    for suite in SUITES if arguments.data else []:
        run(arguments, HERE / f"{suite}.toml")
    values = finished_values(arguments, [f"papers-{suite}" for suite in SUITES])
    if not values:
        sys.exit(f"{arguments.store} has no finished run. Give --data to start them.")
    with open(HERE / "published-results.csv", encoding="utf-8") as file:
        published = {(row["problem"], row["algorithm"]): row for row in csv.DictReader(file)}
    means = {key: statistics.fmean(runs) for key, runs in values.items()}
    misses = [key for key, row in published.items() if key in means and not agrees(means[key], row)]
    if arguments.data:
        run_doubled(arguments, misses)
    doubled = finished_values(arguments, [f"doubled-{algorithm}" for algorithm in HALF_COUNTED])

    hits, fewest = len(means) - len(misses), min(map(len, values.values()))
    print(f"{len(means)} of {len(published)} rows are measured, with at least {fewest} runs each. {hits} agree ({hits / len(means):.1%}).")
    doubled = {key: statistics.fmean(runs) for key, runs in doubled.items() if key in misses}
    write_rows(arguments.out / "results.csv", published, means, misses, doubled)
    print_rows(means, misses)
    print_doubled(published, doubled)
    print_claims(means)


if __name__ == "__main__":
    main()
