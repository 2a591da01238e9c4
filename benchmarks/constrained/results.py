"""Runs auto on the test problems of an external program, and prints results.csv.

`PROGRAM NAME --describe` prints a problem as JSON. `PROGRAM NAME` reads a point a line, and prints the objective, the
inequalities (at most 0) and the equalities (0), or else the residuals.

Each run stops when it has reached its case's gap, or has spent its budget. The reported point is then evaluated again
with all digits. Finished runs are kept in the folder, so that a second call goes on where the first was stopped.
"""
import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FULL_DIGITS = 17
# A best value of 0 has no relative gap. With this scale, a gap of 1e-6 means a value of 1e-10.
SCALE_OF_ZERO = 1e-4


@dataclass(frozen=True)
class Case:
    problem: str
    calls_per_variable: int
    gap: float = 1e-6
    digits: int = FULL_DIGITS


@dataclass(frozen=True)
class Outcome:
    calls: int
    gap: float
    violation: float
    is_solved: bool


SMOOTH = [
    *(Case(name, 5) for name in ("banded", "spectrum", "conductivity")),
    *(Case(name, 20) for name in ("cantilever", "beam", "truss", "control")),
]
CASES = [
    *SMOOTH,
    *(Case(name, 1000) for name in ("dispatch", "mixed-separable", "mixed-rotated", "category-chain", "catalogue")),
    Case("rugged", 1000, gap=0.15),
    *(Case(case.problem, 5 * case.calls_per_variable, gap=1e-3, digits=6) for case in SMOOTH),
]


def output_of(*command: object, text: str | None = None) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=text, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True).stdout


def variables_file(description: dict[str, Any]) -> str:
    rows = ["name,lower,upper,start,type,values"]
    for i, kind in enumerate(description["kinds"]):
        lower, upper = description["lower"][i], description["upper"][i]
        start = description["start"][i] if description["start"] else ""
        if kind == "category":
            labels = " ".join(str(label) for label in range(int(upper) + 1))
            rows.append(f"x{i},,,{start},category,{labels}")
        else:
            rows.append(f"x{i},{lower},{upper},{start},{kind},")
    return "\n".join(rows) + "\n"


def problem_file(program: Path, case: Case, description: dict[str, Any]) -> str:
    command = [str(program), case.problem]
    if case.digits < FULL_DIGITS:
        command = [sys.executable, str(Path(__file__).resolve().with_name("rounded.py")), str(case.digits), *command]
    lines = [f'variables = "{case.problem}.csv"', "[objective]", f"command = {json.dumps(command)}"]
    if description["residuals"]:
        lines.append(f"residuals = {description['residuals']}")
    if description["inequalities"]:
        lines += ["[[constraints]]", 'name = "g"', f"count = {description['inequalities']}", "upper = 0"]
    if description["equalities"]:
        lines += ["[[constraints]]", 'name = "h"', f"count = {description['equalities']}", "equals = 0"]
    return "\n".join(lines) + "\n"


def exact_value_and_violation(program: Path, case: Case, description: dict[str, Any], x: list[float]) -> list[float]:
    reply = output_of(program, case.problem, text=" ".join(repr(value) for value in x) + "\n")
    outputs = [float(word) for word in reply.split()]
    if description["residuals"]:
        return [math.fsum(residual**2 for residual in outputs), 0]
    first_equality = 1 + description["inequalities"]
    misses = outputs[1:first_equality] + [abs(equality) for equality in outputs[first_equality:]]
    return [outputs[0], max([0.0, *misses])]


def run(lsgo: str, program: Path, folder: Path, case: Case, description: dict[str, Any], seed: int) -> Outcome:
    best = description["best_known"]
    scale = abs(best) or SCALE_OF_ZERO
    kept = folder / f"{case.problem}-{case.digits}-{seed}.json"
    if not kept.exists():
        (folder / f"{case.problem}.csv").write_text(variables_file(description))
        problem = folder / f"{case.problem}-{case.digits}.toml"
        problem.write_text(problem_file(program, case, description))
        budget = case.calls_per_variable * description["n"]
        target = best + case.gap * scale
        options = ["--budget", budget, "--target", repr(target), "--seed", seed, "--threads", 1, "--json"]
        document = output_of(lsgo, "run", problem, *options, "--store", folder / "runs.db")
        if not document or json.loads(document)["status"] != "finished":
            sys.exit(f"The run of {problem} with seed {seed} did not finish.")
        kept.write_text(document)
    result = json.loads(kept.read_text())
    value, violation = exact_value_and_violation(program, case, description, result["best_x"])
    return Outcome(result["evaluations"], (value - best) / scale, violation, result["stop_reason"] == "target")


def row_of(case: Case, variables: int, outcomes: list[Outcome]) -> list[object]:
    calls = statistics.median(outcome.calls if outcome.is_solved else math.inf for outcome in outcomes)
    return [
        case.problem,
        variables,
        case.digits,
        case.calls_per_variable * variables,
        f"{case.gap:g}",
        len(outcomes),
        sum(outcome.is_solved for outcome in outcomes),
        f"{calls:.0f}" if math.isfinite(calls) else "",
        f"{statistics.median(outcome.gap for outcome in outcomes):.1e}",
        f"{statistics.median(outcome.violation for outcome in outcomes):.1e}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help="all by default")
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--lsgo", default="lsgo")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parents[1] / "results" / "constrained")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()

    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    program = arguments.program.resolve()

    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow([
        "problem", "variables", "digits", "budget", "wanted_gap",
        "runs", "runs_solved", "median_calls", "median_gap", "median_violation",
    ])
    for case in CASES:
        if arguments.problems and case.problem not in arguments.problems:
            continue
        description = json.loads(output_of(program, case.problem, "--describe"))
        seeds = range(1, arguments.seeds + 1)
        outcomes = [run(arguments.lsgo, program, folder, case, description, seed) for seed in seeds]
        table.writerow(row_of(case, description["n"], outcomes))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
