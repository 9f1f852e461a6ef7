"""What the comparisons with other solvers share."""

import csv
import gzip
import json
import lzma
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Edge = tuple[int, int, float]
Json = dict[str, Any]
# For the solver and for generators. No constant was fitted with it.
NEW_SEED = 4242


def polychoice(binary: Path, *arguments: object, threads: int | None = 1) -> Json:
    """The JSON answer of one run."""
    line = [str(binary), *map(str, arguments), "--json", *[f"--threads={threads}"] * (threads is not None)]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 3):
        raise RuntimeError(f"{' '.join(line)}: {run.stderr}")
    answer: Json = json.loads(run.stdout)
    return answer


def text_of(path: Path) -> str:
    contents = path.read_bytes()
    return (lzma.decompress(contents) if path.suffix == ".xz" else gzip.decompress(contents) if path.suffix == ".gz" else contents).decode()


def read_rudy(path: Path) -> tuple[int, list[Edge]]:
    """The number of vertices, and the edges with vertices from 0."""
    header, *rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    return int(header[0]), [(int(u) - 1, int(v) - 1, float(w)) for u, v, w in rows]


def cut_value(edges: Iterable[Edge], part: Sequence[int]) -> float:
    return sum(weight for u, v, weight in edges if part[u] != part[v])


def references(data: Path, suite: str) -> list[dict[str, str]]:
    """The rows of `reference.csv`, which has the columns suite, file, format, k, imbalance, sense and best_known."""
    with open(data / "reference.csv", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["suite"] == suite]


def command(row: dict[str, str]) -> list[str]:
    """The arguments, before the file, that solve a row of `reference.csv`."""
    if row["format"] == "points":
        return ["discrepancy"]
    if row["k"]:
        return ["cut", "-k", row["k"], *[f"--imbalance={row['imbalance']}"] * bool(row["imbalance"]), *["--minimize"] * (row["sense"] == "min")]
    return ["solve", "--format", row["format"], *["--maximize"] * (row["sense"] == "max")]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
