"""The time to one value when one problem is written in each format: forms.py BINARY [SEEDS].

The value is what the graph reaches in a short run of another seed. Each cell is the mean time to it
over the seeds, on one thread, reading aside.
"""

import random
import sys
import tempfile
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from statistics import mean

from common import polychoice, print_header, print_row

Edges = list[tuple[int, int, int]]
# The file's name, its text, further arguments, and the factor and constant that make a cut its objective.
Form = tuple[str, str, list[object], int, int]
# Vertices, mean degree (0 for all pairs), parts, and the seconds that set the value.
CASES = [
    (500, 0, 2, 0.1), (2000, 0, 2, 1.0), (500, 10, 2, 0.05), (20_000, 6, 2, 0.5), (250_000, 6, 2, 0.8),
    (2000, 10, 3, 0.3), (500, 60, 5, 0.3), (20_000, 6, 4, 1.0),
]  # fmt: skip


def draw(vertices: int, degree: int) -> Edges:
    rng = random.Random(vertices)
    if degree:
        pairs = {(u, u + 1) for u in range(vertices - 1)}
        while len(pairs) < vertices * degree // 2:
            u, v = sorted(rng.sample(range(vertices), 2))
            pairs.add((u, v))
    else:
        pairs = set(combinations(range(vertices), 2))
    return [(u, v, rng.choice((-1, 1))) for u, v in sorted(pairs)]


def two_parts(vertices: int, edges: Edges) -> Iterator[Form]:
    total, linear = sum(w for _, _, w in edges), [0] * vertices
    for u, v, w in edges:
        linear[u] -= w
        linear[v] -= w
    terms = [(v, v, w) for v, w in enumerate(linear)] + [(u, v, 2 * w) for u, v, w in edges]
    products = [f"{w:+} x{u + 1}" + f" x{v + 1}" * (u != v) + "\n" for u, v, w in terms]
    names = " ".join(f"x{v + 1}" for v in range(vertices))
    yield "spins.coo", "# vartype=SPIN\n" + "".join(f"{u} {v} {w}\n" for u, v, w in edges), [], -2, total
    yield "bits.qubo", f"p qubo 0 {vertices} {vertices} {len(edges)}\n" + "".join(f"{u} {v} {w}\n" for u, v, w in terms), [], -1, 0
    yield "bits.opb", f"min: {''.join(products)};\n", [], -1, 0
    yield "bits.poly", f"poly 1\nbinary {names}\n{''.join(products)}", [], -1, 0


def many_parts(vertices: int, edges: Edges, parts: int) -> Iterator[Form]:
    total = sum(w for _, _, w in edges)
    same = "".join(f"{w:+} x{u}_{c} x{v}_{c}\n" for u, v, w in edges for c in range(parts))
    rows = "".join("".join(f"+1 x{v}_{c} " for c in range(parts)) + "= 1;\n" for v in range(vertices))
    yield "rows.opb", f"min: {same};\n{rows}", [], -1, total
    names, cells = " ".join(f"g{v}" for v in range(vertices)), range(parts * parts)
    tables = "".join(f"table g{u} g{v} : {' '.join(str(w * (c % (parts + 1) == 0)) for c in cells)}\n" for u, v, w in edges)
    yield "tables.poly", f"poly 1\ngroup {names} : 1..{parts}\n{tables}", [], -1, total


def main(binary: Path, seeds: int, folder: Path) -> None:
    print_header("Vertices", "Edges", "k", "Seconds in each form", "Slowest over fastest")
    for vertices, degree, parts, seconds in CASES:
        edges, times = draw(vertices, degree), {}
        rudy = f"{vertices} {len(edges)}\n" + "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in edges)
        (folder / "graph.rudy").write_text(rudy)
        cut = polychoice(binary, "cut", folder / "graph.rudy", "-k", parts, "--seed", 999, "--time-limit", seconds)["objective"]
        graph: Form = ("graph.rudy", rudy, ["-k", parts], 1, 0)
        for name, text, options, factor, constant in [graph, *(two_parts(vertices, edges) if parts == 2 else many_parts(vertices, edges, parts))]:
            (folder / name).write_text(text)
            command = ["cut" if options else "solve", folder / name, *options, f"--target={factor * cut + constant}", "--time-limit", 30 * seconds]
            times[name] = mean(polychoice(binary, *command, "--seed", seed)["seconds"] for seed in range(seeds))
        cells = ", ".join(f"{name} {time:.3f}" for name, time in times.items())
        print_row(vertices, len(edges), parts, cells, f"{max(times.values()) / min(times.values()):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 5, Path(scratch))
