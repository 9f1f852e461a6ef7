"""What each technique and rewrite gains: how many times longer the search takes without it, on the family that it is for."""

import argparse
import random
import re
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from common import command, polychoice, print_header, print_row, references
from programs import depots


class Family(NamedTuple):
    title: str
    suite: str
    pattern: str = ""
    """Picks the suite's files, or names a generator."""
    seconds: float = 0.2
    """The target is the value that a run has after this long."""


GLASSES = Family("spin glasses", "hard-qubo", "torus|sg3|chimera|tile")
EASY_COLOURINGS = Family("easy colourings", "colouring", "anna|huck|jean|homer|games|miles|myciel")
KNAPSACKS = Family("knapsacks", "knapsack", "cb|/I")
QAP = Family("quadratic assignment", "qap")
FAMILIES = {
    "integer-ode": GLASSES,
    "resampling": Family("random and planar graphs", "gset", "G(22|28|36|40|44|52|56)$"),
    "float-ode": Family("large lattice sets", "discrepancy", "n(2129|3997|4661)"),
    "annealing": Family("hard colourings", "hard-colouring"),
    "tabu": QAP,
    "weighting": Family("covers", "programs", "scp|seymour|harp", 0.5),
    "undercutting": Family("hard MaxSAT", "hard-maxsat", "Italy|rbac|driverlog|frb|scpcyc|af-syn|pathways"),
    "fading": Family("hard cost tables", "hard-tables", "pedigree|celar|spot"),
    "swaps": QAP,
    "ejections": KNAPSACKS,
    "mending": Family("set partitioning and rosters", "programs", "air05|eilB|data8|sprint", 0.5),
    "multilevel": Family("meshes", "partition"),
    "grafting": Family("tori", "gset", "G(32|57|62|72)$"),
    "merging": GLASSES,
    "greedy": EASY_COLOURINGS,
    "derived-values": Family("generated depots", "generated", "depots"),
    "cut": Family("QUBOs", "qubo", "bqp250"),
    "penalties": Family("penalty QUBOs", "penalty"),
    "hardening": Family("a cover in soft clauses", "hard-maxsat", "setcover"),
    "reduction": EASY_COLOURINGS,
    "one-hot": Family("generated colourings", "generated", "bits"),
    "propagation": Family("cost tables", "tables", "pedigree|zebra"),
    "elimination": Family("pedigrees", "hard-tables", "pedigree", 0.5),
    "narrowing": KNAPSACKS,
    "components": Family("generated cuts that fall apart", "generated", "islands", 0.5),
    "dense-matrix": Family("generated Gaussian graphs", "generated", "gauss", 0.5),
    "shared-tables": Family("generated image labelling", "generated", "labels", 0.5),
    "unused-choices": Family("generated wide tables", "generated", "wide"),
    "permutation": Family("generated tours", "generated", "tour"),
}
Row = dict[str, str]
Table = tuple[tuple[int, ...], int, dict[Any, int]]


def gaussian_graph(size: int, draw: random.Random) -> list[str]:
    edges = [f"{u + 1} {v + 1} {draw.gauss(0, 1):.5f}" for u in range(size) for v in range(u)]
    return [f"{size} {len(edges)}", *edges]


def islands(count: int, draw: random.Random, size: int = 60) -> list[str]:
    edges = [f"{first + u} {first + v} {draw.randint(-9, 9)}" for first in range(1, count * size, size) for u, v in (draw.sample(range(size), 2) for _ in range(5 * size))]
    return [f"{count * size} {len(edges)}", *edges]


def wcsp(groups: int, choices: int, tables: list[Table]) -> list[str]:
    """Each table is its scope, its usual cost, and its other cells. A cost of 10^8 is forbidden."""
    lines = [f"generated {groups} {choices} {len(tables)} {10**8}", " ".join([str(choices)] * groups)]
    for scope, usual, cells in tables:
        lines += [" ".join(map(str, row)) for row in [(len(scope), *scope, usual, len(cells)), *((*at, cost) for at, cost in cells.items())]]
    return lines


def image_labels(labels: int, draw: random.Random, width: int = 20) -> list[str]:
    """A noisy picture of patches, whose neighbours pay for a truncated distance between their labels."""
    pixels = range(width * width)
    truth = [(it // width // 5 * 7 + it % width // 6 * 11) % labels for it in pixels]
    near = [(a, b) for a in range(labels) for b in range(labels) if abs(a - b) < 8]
    pairs = [(it, it + step, draw.randrange(1, 4)) for it in pixels for step in (1, width) if it + step in pixels and (step > 1 or (it + 1) % width)]
    return wcsp(len(pixels), labels, [
        *(((it,), 0, {(a,): min(abs(a - truth[it]), 6) + draw.randrange(40) for a in range(labels)}) for it in pixels),
        *(((u, v), 8 * factor, {(a, b): factor * abs(a - b) for a, b in near}) for u, v, factor in pairs),
    ])


def wide_domains(choices: int, draw: random.Random, groups: int = 100) -> list[str]:
    """Tables that name only four choices of each group."""
    scopes = [tuple(draw.sample(range(groups), 2)) for _ in range(8 * groups)]
    return wcsp(groups, choices, [(scope, 9, {(a, b): draw.randrange(12) for a in range(4) for b in range(4)}) for scope in scopes])


def tour(towns: int, draw: random.Random) -> list[str]:
    """A group for each stop, and a table for each pair of stops that forbids the same town."""
    places = [complex(draw.random(), draw.random()) for _ in range(towns)]
    legs = {(a, b): round(1000 * abs(places[a] - places[b])) for a in range(towns) for b in range(towns)}
    return wcsp(towns, towns, [
        *(((stop, (stop + 1) % towns), 0, legs) for stop in range(towns)),
        *(((u, v), 0, {(a, a): 10**8 for a in range(towns)}) for u in range(towns) for v in range(u)),
    ])


def colouring_in_bits(vertices: int, draw: random.Random, colours: int = 5) -> list[str]:
    """Hard clauses give each vertex one colour, and soft ones keep neighbours apart."""
    bits = [range(1 + vertex * colours, 1 + (vertex + 1) * colours) for vertex in range(vertices)]
    edges = [draw.sample(bits, 2) for _ in range(10 * vertices)]
    return [
        *(f"h {' '.join(map(str, own))} 0" for own in bits),
        *(f"h -{a} -{b} 0" for own in bits for a in own for b in own if a < b),
        *(f"1 -{a} -{b} 0" for u, v in edges for a, b in zip(u, v)),
    ]


GENERATORS: dict[str, tuple[Callable[[int, random.Random], list[str]], str, tuple[int, ...]]] = {
    "gauss": (gaussian_graph, "rudy", (700, 1000, 1300)),
    "islands": (islands, "rudy", (30, 100, 300)),
    "labels": (image_labels, "wcsp", (32, 48, 64)),
    "wide": (wide_domains, "wcsp", (500, 1000, 2000)),
    "tour": (tour, "wcsp", (20, 25, 30)),
    "depots": (depots, "lp", (100, 200, 400)),
    "bits": (colouring_in_bits, "wcnf", (150, 300, 600)),
}


def generated(folder: Path, kind: str) -> list[Row]:
    generator, form, sizes = GENERATORS[kind]
    for size in sizes:
        (folder / f"{kind}{size}").write_text("\n".join(generator(size, random.Random(size))) + "\n")
    facts = {"k": "2", "sense": "max"} if form == "rudy" else {"k": "", "sense": "min"}
    return [facts | {"file": str(folder / f"{kind}{size}"), "format": form, "imbalance": ""} for size in sizes]


def gain(options: argparse.Namespace, name: str, row: Row) -> float | None:
    """To the value that another seed has after the given time. None if that is not feasible."""
    arguments, seconds = [*command(row), options.data / row["file"]], options.seconds or FAMILIES[name].seconds
    first = polychoice(options.binary, *arguments, "--seed=1000", f"--time-limit={seconds}")
    if not first["feasible"]:
        return None

    def time_a_success(*switch: str) -> float:
        limits = [f"--time-limit={4 * seconds}", f"--target={first['objective']}"]
        runs = [polychoice(options.binary, *arguments, f"--seed={seed}", *limits, *switch) for seed in range(options.seeds)]
        times = [run["seconds"] for run in runs if run["stop_reason"] in ("target", "optimal")]
        # A run that has no technique left ends at once, and must not count as quick.
        return float((sum(times) + 4 * seconds * (len(runs) - len(times))) / (len(times) or 0.5))

    return time_a_success(f"--without={name}") / time_a_success()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("binary", type=Path)
    parser.add_argument("names", nargs="*", default=list(FAMILIES))
    parser.add_argument("--seconds", type=float, help="in place of each family's own")
    parser.add_argument("--seeds", type=int, default=6)
    options = parser.parse_args()
    print_header("Technique or rewrite", "Family", "Instances", "Target after", "Gain")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        for name in options.names:
            title, suite, pattern, seconds = FAMILIES[name]
            rows = generated(Path(folder), pattern) if suite == "generated" else references(options.data, suite)
            runs = [pool.submit(gain, options, name, row) for row in rows if re.search(pattern, row["file"])]
            gains = [it for run in runs if (it := run.result())]
            print_row(f"`{name}`", title, len(gains), f"{options.seconds or seconds} s", f"{geometric_mean(gains):.2f}")


if __name__ == "__main__":
    main()
