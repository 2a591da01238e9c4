#!/usr/bin/env python3
"""Prints the grouping tables of docs/papers.md: what each method finds and spends, beside its paper's figures."""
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


def cell(row):
    evaluations = f"{int(row['evaluations']):,}" if row["evaluations"] != "" else "?"
    return f"{row['groups']} / {row['separable']} / {evaluations}"


def table(title, header, rows):
    print(f"### {title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def beside(problem, methods):
    return [problem, *(text for method in methods for text in (cell(measure(problem, method)), cell(published[problem, method])))]


def compare(title, problems, methods):
    header = ["Function", *(text for method in methods for text in (f"`{method}`", "Paper"))]
    table(title, header, (beside(problem, methods) for problem in problems))


def learned(problem):
    found = measure(problem, "vil")
    return [*beside(problem, ["vil"]), found["groups"] + found["separable"], published[problem, "vil"]["all_groups"]]


def wrong(method, problems):
    return ", ".join(problem.split("/f")[1] for problem in problems if not measure(problem, method)["exact"])


compare("`dg` and `random-dg` (Li et al. 2017, Table 2)", CEC2010, ["dg", "random-dg"])
compare("`random-dg` at other epsilons (Li et al. 2017, Table 3)", CEC2010, ["random-dg 1e-1", "random-dg 1e-6"])
table("`vil` (Li et al. 2017, Table 2; Chen et al. 2010, Table 1)", ["Function", "`vil`", "Li et al.", "Groups + separable", "Chen et al."], map(learned, CEC2010))
compare("`dg2` on CEC'2010 (Yang et al. 2017, supplement Table II)", CEC2010, ["dg2"])
compare("`dg2` and `dg` on CEC'2013 (the same table)", CEC2013, ["dg2", "dg"])
table(
    "Functions decomposed wrongly (Chen et al. 2018, Table 1)",
    ["Method", "CEC'2010", "Paper", "CEC'2013", "Paper"],
    ([f"`{method}`", wrong(method, CEC2010), old, wrong(method, CEC2013), new] for method, (old, new) in PUBLISHED_WRONG.items()),
)
table(
    "Evaluations of those four",
    ["Function", *(f"`{method}`" for method in PUBLISHED_WRONG)],
    ([problem, *(f"{measure(problem, method)['evaluations']:,}" for method in PUBLISHED_WRONG)] for problem in CEC2010 + CEC2013),
)
cheapest = sum(all(measure(problem, "hidg")["evaluations"] <= measure(problem, method)["evaluations"] for method in PUBLISHED_WRONG) for problem in CEC2010 + CEC2013)
print(f"`hidg` costs no more than the other three on {cheapest} of the 35 functions.")
