"""The integer method for two parts, and the chain for more, against plain annealing on emulated Cortex-M: race.py BINARY [PATTERN].

Source firmware/toolchain first. For each family, the baseline's odds are fitted for each budget on other seeds. A cell
is the instructions in which we reach its mean cost over 40 seeds, as a share of its own. Costs come from the host,
which gives the boards' answers; instructions are the mean of four of those seeds on the board.
"""

import itertools
import math
import random
import re
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean

from boards import CORES, HERE, library, program, run

BUDGETS = [300_000, 1_000_000, 3_000_000, 10_000_000]
SEEDS, COUNTED_SEEDS, FITTING_SEEDS = range(40), range(4), range(100, 112)
# The baseline's sweeps and its hot and cold odds; or our visits, and zeros.
Effort = tuple[int, int, int]


@dataclass
class Family:
    name: str
    groups: int
    choices: int
    links: int
    weights: list[int]
    # The cost of two choices this far apart, for a channel assignment.
    by_distance: list[int] | None = None


def families() -> Iterable[Family]:
    kinds = [("sparse", 3, [1]), ("dense", 15, [1]), ("signed", 15, [-1, 1]), ("weights 1-15", 5, list(range(1, 16)))]
    for (kind, density, weights), vertices, parts in itertools.product(kinds, [100, 400], [2, 3, 5]):
        # A sparse graph in five parts would have every edge cut at once.
        yield Family(f"{kind}, n = {vertices}, k = {parts}", vertices, parts, vertices * max(density, 2 * parts - 3), weights)
    yield Family("24 radios, 8 channels", 24, 8, 100, list(range(1, 6)), [8, 4, 2, 1, 0, 0, 0, 0])


def write_instance(family: Family, binary: Path, folder: Path) -> None:
    draw, n, k = random.Random(family.name), family.groups, family.choices
    edges = [(u, v, draw.choice(family.weights)) for u, v in draw.sample(list(itertools.combinations(range(n), 2)), family.links)]
    table = [(family.by_distance or [1] + [0] * k)[abs(a - b)] for a in range(k) for b in range(k)]
    export = [binary, "export", "-", "--lang", "c", "--method", "integer" if k == 2 else "chain"]
    if family.by_distance:
        tables = "".join(f"table g{u} g{v} : {' '.join(str(w * cell) for cell in table)}\n" for u, v, w in edges)
        header = run(*export, stdin=f"poly 1\ngroup {' '.join(f'g{v}' for v in range(n))} : 1..{k}\n{tables}")
    else:
        header = run(*export, "-k", k, stdin=f"{n} {len(edges)}\n" + "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in edges))
    entries = sorted(edges + [(v, u, w) for u, v, w in edges])
    starts = [0, *itertools.accumulate(sum(u == vertex for u, _, _ in entries) for vertex in range(n))]
    arrays = {"uint16_t start": starts, "uint16_t neighbour": [v for _, v, _ in entries], "int8_t weight": [w for *_, w in entries], "int8_t table": table}
    header += f"#define CHOICES {k}\n#define HAS_TABLES {int(bool(family.by_distance))}\n"
    (folder / "instance.h").write_text(header + "".join(f"static const {name}[] = {{{str(items)[1:-1]}}};\n" for name, items in arrays.items()))


class Program:
    def __init__(self, folder: Path, core: str | None) -> None:
        self.folder = folder
        self.command = program(folder / (core or "host"), core, HERE / "race.c", HERE / "baseline.c", library(core))

    def means(self, efforts: list[Effort], seeds: range) -> list[tuple[float, float]]:
        """The mean cost and the mean instructions of each effort."""
        (self.folder / "runs").write_text("".join(f"{a} {b} {c} {seed}\n" for a, b, c in efforts for seed in seeds))
        rows = [list(map(int, line.split())) for line in run(*self.command, cwd=self.folder).splitlines()]
        parts = [rows[at : at + len(seeds)] for at in range(0, len(rows), len(seeds))]
        return [(mean(row[0] for row in part), mean(row[1] for row in part)) for part in parts]


def baseline_cost(host: Program, board: Program, budget: int) -> float | None:
    """The mean cost of the best odds, each with as many sweeps as fit the budget; None if not one does."""
    odds = [(hot, hot * share // 100) for hot in [600, 2500, 5242, 10_000, 18_000, 32_768, 45_000, 55_000, 61_000] for share in (1, 12, 45)]
    counts = [spent for _, spent in board.means([(sweeps, *pair) for pair in odds for sweeps in (10, 40)], range(1))]
    efforts = [(round(10 + (budget - short) / ((long - short) / 30)), *pair) for pair, short, long in zip(odds, counts[::2], counts[1::2])]
    efforts = [effort for effort in efforts if effort[0] > 0]
    if not efforts:
        return None
    sweeps, hot, cold = min(zip(host.means(efforts, FITTING_SEEDS), efforts))[1]
    # The estimate of its sweeps is corrected by the true count.
    sweeps = max(1, round(sweeps * budget / board.means([(sweeps, hot, cold)], COUNTED_SEEDS)[0][1]))
    return host.means([(sweeps, hot, cold)], SEEDS)[0][0]


def race(family: Family, folder: Path) -> dict[tuple[str, int], float]:
    """Our share for each core and budget in which the baseline has an answer."""
    host, shares = Program(folder, None), dict[tuple[str, int], float]()
    ladder = [(int(family.groups * passes), 0, 0) for passes in [1, *sorted({6 + round(1.25**step) for step in range(44)})]]
    costs: list[float] = []
    for core in CORES:
        board = Program(folder, core)
        for budget in BUDGETS:
            goal = baseline_cost(host, board, budget)
            if goal is None:
                continue
            while len(costs) < len(ladder) and min(costs, default=math.inf) > goal:
                costs.append(host.means([ladder[len(costs)]], SEEDS)[0][0])
            rung = next((rung for rung, cost in enumerate(costs) if cost <= goal), len(costs) - 1)
            shares[core, budget] = board.means([ladder[rung]], COUNTED_SEEDS)[0][1] / budget
    return shares


def main(binary: Path, pattern: str) -> None:
    rows: dict[str, list[dict[tuple[str, int], float]]] = {}
    for family in (it for it in families() if re.search(pattern, it.name)):
        with tempfile.TemporaryDirectory() as scratch:
            write_instance(family, binary, Path(scratch))
            shares = race(family, Path(scratch))
        print(family.name, shares, file=sys.stderr)
        row = family.name if family.by_distance else f"{family.groups} vertices, k = {'2' if family.choices == 2 else '3 and 5'}"
        rows.setdefault(row, []).append(shares)
    print(f"| Problem | {' | '.join(f'{core}, at 0.3, 1, 3 and 10 million' for core in CORES)} |\n|{' --- |' * (1 + len(CORES))}")
    for row, raced in rows.items():
        cells = (", ".join(f"{geometric_mean(it[core, budget] for it in raced if (core, budget) in it):.2f}" for budget in BUDGETS) for core in CORES)
        print(f"| {row} | {' | '.join(cells)} |")
    every = [[share for raced in rows.values() for it in raced for (own, _), share in it.items() if own == core] for core in CORES]
    print(f"| **all** | {' | '.join(f'{geometric_mean(own):.2f}, at worst {max(own):.2f}' for own in every)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2] if len(sys.argv) > 2 else "")
