"""The quality table: each instance is run until it reaches the best known value or its suite's time limit, on all cores."""

import argparse
import statistics
import sys
from pathlib import Path

from common import NEW_SEED, command, polychoice, print_header, print_row, references

# The seconds for each instance, and what the instances are.
SUITES = {
    "gset": (10, "71 graphs with k = 2 to 5"),
    "biqmac": (1, "Biq Mac cuts"),
    "colouring": (10, "DIMACS, at the chromatic number"),
    "hard-colouring": (10, "dense and large graphs"),
    "clustering": (10, "cuts into many parts"),
    "qubo": (1, "Beasley, Billionnet-Elloumi, Glover et al."),
    "dense": (5, "a QUBO and a spin glass"),
    "hard-qubo": (10, "spin glasses, independent sets, autocorrelation"),
    "penalty": (2, "QUBOs with squared penalties"),
    "qplib": (10, "QPLIB with one-hot rows"),
    "maxsat": (10, "small MaxSAT"),
    "hard-maxsat": (10, "industrial and crafted MaxSAT"),
    "tables": (30, "wcsp and uai"),
    "hard-tables": (10, "radio links, pedigrees, proteins"),
    "exams": (10, "Carter's timetables"),
    "assignment": (10, "generalised assignment"),
    "knapsack": (10, "with many rows or choices"),
    "qap": (10, "QAPLIB"),
    "constrained": (10, "QPLIB with general rows"),
    "bisection": (10, "largest balanced cuts"),
    "partition": (10, "smallest balanced cuts"),
    "programs": (10, "general integer programs"),
    "discrepancy": (2, "star discrepancy"),
}
# How far the published values of these formats are rounded.
ROUNDING = {"points": 1e-7, "uai": 1e-3}


def gap(binary: Path, data: Path, row: dict[str, str], against: str, options: list[str]) -> float | None:
    """In percent, and at most 100; None if nothing feasible was found."""
    reference, sign = float(row[against]), 1 if row["sense"] == "max" else -1
    target = reference - sign * ROUNDING.get(row["format"], 0)
    answer = polychoice(binary, *command(row), data / row["file"], f"--target={target}", *options, threads=None)
    print(row["file"], row["k"], reference, answer["feasible"] and answer["objective"], f"{answer['seconds']:.2f} s", file=sys.stderr)
    if not answer["feasible"]:
        return None
    return 0 if sign * (answer["objective"] - target) >= 0 else float(min(100, 100 * abs(answer["objective"] - reference) / (abs(reference) or 1)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("binary", type=Path)
    parser.add_argument("suites", nargs="*", default=list(SUITES))
    parser.add_argument("--against", default="best_known", help="the column of reference.csv with the values to reach")
    parser.add_argument("--options", help="polychoice's options, in place of the suite's time limit")
    parser.add_argument("--seed", type=int, default=NEW_SEED)
    options = parser.parse_args()
    print_header("Suite", "Limit", "Reached", "Feasible", "Mean gap", "Largest gap")
    for suite in options.suites:
        seconds, contents = SUITES[suite]
        budget = [f"--seed={options.seed}", *(options.options or f"--time-limit {seconds}").split()]
        found = [gap(options.binary, options.data, row, options.against, budget) for row in references(options.data, suite) if row[options.against]]
        gaps = [100 if it is None else it for it in found]
        reached, feasible = f"{gaps.count(0)} of {len(gaps)}", len(found) - found.count(None)
        print_row(f"`{suite}`: {contents}", options.options or f"{seconds} s", reached, feasible, f"{statistics.mean(gaps):.3g}%", f"{max(gaps):.3g}%")


if __name__ == "__main__":
    main()
