"""Rows on an emulated Cortex-M4F: the integer method against an engineer's annealer and against bare prices.

Source firmware/toolchain first. Each instance is solved cold, and then after each of three changes to a capacity and to one
group's costs. A cell is the geometric mean of the instructions, in thousands, cold / after a change, with the share of runs that
miss in brackets. A miss counts as the longest run. The least cost is the desktop's after half a second.
"""

import argparse
import json
import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean

from boards import HERE, library, program, run

LONGEST_RUN = 10_000_000
# Every solver's best answer is looked at after so many visits, as a control loop would between its slices.
VISITS_A_STEP = 5
PRICES = "-DRIVAL=prices -DCYCLE=128 -DSLOWER=1 -DGROW=4 -DFADE=4 -DIDLE=8"
# The method that is exported, a rival's source, and the definitions, with the constants that its author fitted.
SOLVERS = {
    "plain.c": ("integer", "plain.c", "-DRIVAL=plain -DHEAT=3 -DROUND=256 -DUP=18 -DDOWN=2"),
    "prices.c": ("integer", "prices.c", f"{PRICES} -DNOISE=16 -DREACH=4 -DSLOW=16"),
    "integer": ("integer", None, "-DSWEEPS=100"),
    "prices.c, swaps": ("integer", "prices.c", f"{PRICES} -DNOISE=32 -DREACH=9 -DSLOW=32 -DSWAPS=4 -DSHARE=21 -DSIFT=32"),
    "integer-swaps": ("integer-swaps", None, "-DSWEEPS=100"),
}
FAMILIES = ["tasks C", "tasks D", "modes 1", "modes 2", "modes 3"]


@dataclass
class Job:
    costs: list[list[int]]
    # For each group and choice, its rows and amounts.
    uses: list[list[list[tuple[int, int]]]]
    capacities: list[int]

    def poly(self) -> str:
        lines = ["poly 1", f"group {' '.join(f'g{it}' for it in range(len(self.costs)))} : 0..{len(self.costs[0]) - 1}"]
        lines += [f"table g{group} : {' '.join(map(str, own))}" for group, own in enumerate(self.costs)]
        entries = [(row, f"{amount} g{group}={choice}") for group, own in enumerate(self.uses) for choice, use in enumerate(own) for row, amount in use]
        return "\n".join(lines + [f"row : {' + '.join(term for at, term in entries if at == row)} <= {most}" for row, most in enumerate(self.capacities)])


def tasks(kind: str, draw: random.Random) -> Job:
    """40 tasks on 6 processors, of Chu and Beasley's type C or D."""
    loads = [[draw.randint(5, 25) if kind == "C" else draw.randint(1, 100) for _ in range(6)] for _ in range(40)]
    costs = [[draw.randint(10, 50) if kind == "C" else 111 - load + draw.randint(-10, 10) for load in own] for own in loads]
    return Job(costs, [[[use] for use in enumerate(own)] for own in loads], [int(0.8 * sum(column) / 6) for column in zip(*loads)])


def modes(budgets: int, draw: random.Random) -> Job:
    """30 groups of 8 modes, whose worth is concave, and whose use of each budget is linear or convex."""
    levels, job = [(mode + 1) / 8 for mode in range(8)], Job([], [], [])
    for _ in range(30):
        worth, bend, scales = draw.uniform(100, 400), draw.uniform(0.4, 0.9), [draw.uniform(20, 120) for _ in range(budgets)]
        job.costs.append([-round(worth * level**bend * draw.uniform(0.93, 1.07)) for level in levels])
        powers = list(enumerate(zip(scales, [2, 1, 1.3])))
        job.uses.append([[(row, 1 + round(scale * level**power * draw.uniform(0.8, 1.2))) for row, (scale, power) in powers] for level in levels])
    job.capacities = [int(0.85 * sum(use[row][1] for own in job.uses for use in own) / 8) for row in range(budgets)]
    return job


def braced(items: object) -> str:
    return str(items).translate(str.maketrans("[]()", "{}{}"))


def instance(family: str, seed: int, binary: Path) -> tuple[str, str] | None:
    """The model and the fields of its `Instance`, unless a change leaves nothing feasible."""
    (name, kind), draw = family.split(), random.Random(f"{family} {seed}")
    job = tasks(kind, draw) if name == "tasks" else modes(int(kind), draw)
    model, uses, periods = job.poly(), [it for own in job.uses for use in own for it in use], []
    sizes = f"{len(job.costs)}, {len(job.costs[0])}, {len(job.capacities)}, {len(job.uses[0][0])}"
    scales = f"{int(mean(max(own) - min(own) for own in job.costs))}, {int(mean(amount for _, amount in uses))}"
    fields = f"{{{sizes}, 0, (const Use[]){braced(uses)}, {scales}, {braced(job.capacities)}}}, (const int16_t[]){braced([it for own in job.costs for it in own])}"
    for low, high, spread in [(1, 1, 0), (0.8, 0.9, 0.4), (1.1, 1.25, 0.4), (0.8, 0.9, 0.4)]:
        row, group, factor = draw.randrange(len(job.capacities)), draw.randrange(len(job.costs)), draw.uniform(1 - spread, 1 + spread)
        job.capacities[row] = int(job.capacities[row] * draw.uniform(low, high))
        job.costs[group] = [round(it * factor) for it in job.costs[group]]
        best = json.loads(subprocess.run([binary, "solve", "-", "--json", "--time-limit=0.5"], input=job.poly(), capture_output=True, text=True, check=False).stdout)
        if not best["feasible"]:
            return None
        periods.append([row, job.capacities[row], group, job.costs[group], best["objective"]])
    return model, f"{fields}, {braced(periods)}"


def header(instances: list[tuple[str, str]], method: str, binary: Path) -> str:
    exports = [run(binary, "export", "-", "--lang=c", f"--method={method}", f"--name=job{at}", stdin=it[0]) for at, it in enumerate(instances)]
    return "".join(exports) + f"static const Instance instances[] = {{{', '.join(f'{{&job{at}_prepared, JOB{at}_MEMORY_BYTES, {it[1]}}}' for at, it in enumerate(instances))}}};\n"


def measure(solver: str, instances: list[tuple[str, str]], binary: Path, seeds: int, visits: int = VISITS_A_STEP) -> list[list[int]]:
    method, rival, definitions = SOLVERS[solver]
    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / "jobs.h").write_text(header(instances, method, binary))
        sources = [HERE / it for it in ("rows.c", rival) if it]
        limits = [f"-DSEEDS={seeds}", f"-DVISITS={visits}", f"-DLONGEST_RUN={LONGEST_RUN}"]
        command = program(Path(scratch) / "rows", "M4F", *definitions.split(), *limits, *sources, library("M4F"))
        return [list(map(int, line.split())) for line in run(*command).splitlines()]


def cell(counts: list[int]) -> str:
    def summary(own: list[int]) -> str:
        misses = f" ({own.count(0) / len(own):.0%})" if 0 in own else ""
        thousands = geometric_mean(it or LONGEST_RUN for it in own) / 1000
        return f"{thousands:,.{int(thousands < 10)}f}{misses}"

    return f"{summary(counts[::4])} / {summary([it for at, it in enumerate(counts) if at % 4])}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--first", type=int, default=100, help="the seed of the first instance; constants were fitted below 40")
    parser.add_argument("--instances", type=int, default=20)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    binary, longest = options.binary.resolve(), dict[str, int]()
    print(f"| Family | Goal | {' | '.join(SOLVERS)} |\n|{' --- |' * (2 + len(SOLVERS))}")
    for family in FAMILIES:
        instances = [it for seed in range(options.instances) if (it := instance(family, options.first + seed, binary))]
        runs = [measure(solver, instances, binary, options.seeds) for solver in SOLVERS]
        for column, goal in enumerate(["feasible", "within 1%"]):
            print(f"| {family} | {goal} | {' | '.join(cell([row[column] for row in own]) for own in runs)} |", flush=True)
        for solver in SOLVERS:
            longest[solver] = max(longest.get(solver, 0), *(row[2] for row in measure(solver, instances[:1], binary, 1, visits=1)))
    print(f"| all | the longest visit | {' | '.join(f'{it / 1000:.1f}' for it in longest.values())} |")


if __name__ == "__main__":
    main()
