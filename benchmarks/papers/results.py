#!/usr/bin/env python3
"""Runs the papers' algorithms on both suites, and prints how the results compare with their tables and claims.

It may be stopped at any time: the same command goes on from the store.
"""
import argparse
import csv
import io
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

HERE = Path(__file__).parent
SUITES = ["cec2010", "cec2013"]

# Yang et al. 2017, Table II.
PUBLISHED_RANKS = {"CCFR-I": 1.40, "CBCC1-I": 2.37, "CBCC2-I": 2.83, "CC-I": 3.40}


def run(arguments):
    for suite in SUITES:
        command = [arguments.lsgo, "experiment", HERE / f"{suite}.toml", "--data", arguments.data, "--store", arguments.store]
        threads = ["--threads", arguments.threads] if arguments.threads else []
        if code := subprocess.run(command + threads, stdout=sys.stderr, check=False).returncode:
            sys.exit(code)


def finished_values(arguments):
    values = defaultdict(list)
    for suite in SUITES:
        command = [arguments.lsgo, "export", f"papers-{suite}", "--format", "csv", "--store", arguments.store]
        exported = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
        for row in csv.DictReader(io.StringIO(exported)):
            if row["status"] == "finished":
                values[row["problem"], row["algorithm"]].append(float(row["best_value"]))
    return values


def agrees(mean, row):
    paper, deviation = float(row["mean"]), float(row["std"])
    return abs(mean - paper) <= 3 * deviation or paper / 3 <= mean <= 3 * paper or max(mean, paper) < 1e-6


def print_rows(published, values, means):
    measured = {key: row for key, row in published.items() if key in means}
    hits = {key for key, row in measured.items() if agrees(means[key], row)}
    print(f"{len(measured)} of {len(published)} rows are measured, and {len(hits)} of those agree ({len(hits) / len(measured):.1%}).\n")
    print("| Algorithm | Rows | Agree |\n|---|--:|--:|")
    for algorithm in dict.fromkeys(algorithm for _, algorithm in measured):
        print(f"| {algorithm} | {sum(key[1] == algorithm for key in measured)} | {sum(key[1] == algorithm for key in hits)} |")
    print("\n| Algorithm | Function | Runs | Mean | Paper | Its deviation | Verdict |\n|---|---|--:|--:|--:|--:|---|")
    for key, row in measured.items():
        verdict = "agrees" if key in hits else "**lower**" if means[key] < float(row["mean"]) else "**higher**"
        print(f"| {key[1]} | {key[0]} | {len(values[key])} | {means[key]:.2e} | {float(row['mean']):.2e} | {float(row['std']):.2e} | {verdict} |")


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
    arguments = parser.parse_args()
    if arguments.data:
        run(arguments)
    values = finished_values(arguments)
    if not values:
        sys.exit(f"{arguments.store} has no finished run. Give --data to start them.")
    with open(HERE / "published-results.csv", encoding="utf-8") as file:
        published = {(row["problem"], row["algorithm"]): row for row in csv.DictReader(file)}
    means = {key: statistics.fmean(runs) for key, runs in values.items()}
    print_rows(published, values, means)
    print_claims(means)


if __name__ == "__main__":
    main()
