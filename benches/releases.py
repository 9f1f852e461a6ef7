"""How many times sooner this build reaches a value than an earlier one, and both beside the published times of a bifurcation machine."""

import argparse
import csv
import math
import re
from pathlib import Path
from statistics import geometric_mean

from common import command, polychoice, print_header, print_row, references

# The suite, a pattern for the number of parts, the seconds after which the target is taken, and the seeds.
CASES = [
    ("gset", "2", 0.5, 4), ("gset", "3", 0.5, 1), ("gset", "4", 0.5, 1), ("gset", "5", 0.5, 1), ("dense", "", 2, 2), ("biqmac", "", 0.05, 4), ("qubo", "", 0.05, 4),
    *((it, "", 0.3, 2) for it in ("hard-qubo", "hard-maxsat", "hard-tables", "assignment", "knapsack", "qap", "constrained", "programs", "exams")),
]  # fmt: skip
MACHINE_SEEDS, MACHINE_SECONDS = 4, 5


def times_to(target: object, binaries: list[Path], arguments: list[object], seeds: int, limit: float) -> list[float]:
    """Each build's seconds for a success. They take turns, and no success at all counts as half of one."""
    runs = [[polychoice(it, *arguments, f"--seed={seed}", f"--target={target}", f"--time-limit={limit}", threads=None) for it in binaries] for seed in range(seeds)]
    return [sum(it["seconds"] for it in own) / (sum(it["stop_reason"] in ("target", "optimal") for it in own) or 0.5) for own in zip(*runs)]


def beside_the_earlier(data: Path, new: Path, old: Path) -> None:
    print_header("Suite", "Instances", "Target after", "Seeds", "Times sooner")
    for suite, parts, seconds, seeds in CASES:
        leads = []
        for row in (it for it in references(data, suite) if re.match(parts, it["k"])):
            arguments: list[object] = [*command(row), data / row["file"]]
            first = polychoice(old, *arguments, "--seed=1000", f"--time-limit={seconds}", threads=None)
            if first["feasible"]:
                ours, theirs = times_to(first["objective"], [new, old], arguments, seeds, 4 * seconds)
                leads.append(theirs / ours)
        print_row(f"`{suite}`" + f", k = {parts}" * bool(parts), len(leads), f"{seconds} s", seeds, f"{geometric_mean(leads):.2f}")


def beside_the_machine(data: Path, new: Path, old: Path) -> None:
    """`bifurcation.csv` has each graph, its target, and the milliseconds in which the machine gets there 99 times in 100."""
    leads = []
    with open(data / "bifurcation.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            times = times_to(row["target"], [new, old], ["cut", data / "gset" / row["graph"]], MACHINE_SEEDS, MACHINE_SECONDS)
            leads.append([float(row["milliseconds"]) / (1000 * math.log(100) * it) for it in times])
    print_header("Build", "Ahead on", "Times as fast, geometric mean")
    for name, own in zip(["this one", "the last release"], zip(*leads)):
        print_row(name, f"{sum(it > 1 for it in own)} of {len(own)}", f"{geometric_mean(own):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("new", type=Path)
    parser.add_argument("old", type=Path)
    parser.add_argument("--machine", action="store_true", help="compare with the bifurcation machine")
    options = parser.parse_args()
    (beside_the_machine if options.machine else beside_the_earlier)(options.data, options.new, options.old)


if __name__ == "__main__":
    main()
