#!/usr/bin/env python3
"""Writes groupings.csv and grouping-costs.csv: what each method finds and spends, beside its paper's figures."""
import argparse
import csv
import functools
import json
import subprocess
from pathlib import Path

CEC2010 = [f"cec2010/f{number}" for number in range(1, 21)]
CEC2013 = [f"cec2013/f{number}" for number in range(1, 16)]

# Chen et al. 2018, Table 1: the functions of each suite that a method decomposes wrongly.
PUBLISHED_WRONG = {
    "dg": ("4, 7, 8, 11, 13, 16, 18, 20", "4, 5, 6, 7, 8, 11, 12, 13, 14, 15"),
    "dg2": ("3, 6, 11", "3, 6, 8"),
    "vgda": ("3, 11", "3, 5, 6, 8, 10, 11"),
    "hidg": ("3, 6, 11", "3, 6, 8, 11"),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--data", required=True, help="the official CEC files")
parser.add_argument("--lsgo", default="lsgo", help="the command")
parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="the folder for the two files; this script's by default")
arguments = parser.parse_args()
with open(Path(__file__).with_name("published-groupings.csv"), encoding="utf-8") as file:
    published = {(row["problem"], row["method"]): row for row in csv.DictReader(file)}


@functools.cache
def measure(problem, method):
    """A method is a grouping's name, and perhaps its epsilon."""
    grouping, *epsilon = method.split()
    command = [arguments.lsgo, "group", problem, "--grouping", grouping, "--data", arguments.data]
    command += ["--budget", "3e6", "--seed", "1", "--threads", "1", "--json", *(f"--set=dg.epsilon={value}" for value in epsilon)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    found = json.loads(done.stdout)
    return {"groups": len(found["groups"]), "separable": len(found["separable"]), "evaluations": found["evaluations"], "exact": found["exact"]}


def table(name, header, rows):
    rows = list(rows)
    with open(arguments.out / name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def beside(problem, method):
    found, paper = measure(problem, method), published[problem, method]
    return [problem, method, *(row[column] for row in (found, paper) for column in ("groups", "separable", "evaluations")), paper["all_groups"]]


def cost(problem, method):
    found = measure(problem, method)
    wrong = PUBLISHED_WRONG[method][problem in CEC2013].split(", ")
    return [problem, method, found["evaluations"], "yes" if found["exact"] else "no", "no" if problem.split("/f")[1] in wrong else "yes"]


table(
    "groupings.csv",
    ["problem", "method", "groups", "separable", "evaluations", "published_groups", "published_separable", "published_evaluations", "published_groups_plus_separable"],
    (beside(problem, method) for problem, method in published),
)
table(
    "grouping-costs.csv",
    ["problem", "method", "evaluations", "exact", "published_exact"],
    (cost(problem, method) for problem in CEC2010 + CEC2013 for method in PUBLISHED_WRONG),
)
cheapest = sum(all(measure(problem, "hidg")["evaluations"] <= measure(problem, method)["evaluations"] for method in PUBLISHED_WRONG) for problem in CEC2010 + CEC2013)
print(f"`hidg` costs no more than the other three on {cheapest} of the 35 functions.")
