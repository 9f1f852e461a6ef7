"""How time and memory grow with the instance, and work with the threads. Needs no data."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

from common import Json, print_header, print_row


def measured(binary: Path, *arguments: object) -> tuple[Json, float]:
    """The answer without its assignment, and the peak memory in MiB."""
    with subprocess.Popen([str(binary), *map(str, arguments), "--json"], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        # The peak of a child counts this process's own memory at the fork, so that stays small.
        head = process.stdout.read(1000).decode()
        while process.stdout.read(1 << 16):
            pass
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(head.split(',"feasible"')[0] + "}"), usage.ru_maxrss / 1024


def generate(binary: Path, path: Path, *arguments: object) -> Path:
    subprocess.run([str(binary), "generate", *map(str, arguments), "-o", str(path)], check=True)
    return path


def graphs(binary: Path, path: Path) -> None:
    print_header("Vertices", "Edges", "Sweep of 16 trials", "For each edge", "Memory", "Run under a 100 ms limit")
    for vertices in [10**4, 10**5, 10**6]:
        generate(binary, path, "random", "-n", vertices, "-m", 5 * vertices)
        sweeps = 3 * 10**7 // vertices
        (short, _), (long, memory) = [measured(binary, "cut", path, "--trials", 16, "--sweeps", it) for it in (sweeps, 2 * sweeps)]
        sweep, limited = (long["seconds"] - short["seconds"]) / sweeps, measured(binary, "cut", path, "--time-limit", 0.1)[0]
        costs = [f"{1e3 * sweep:.2f} ms", f"{1e9 * sweep / (5 * vertices):.1f} ns", f"{memory:.0f} MiB"]
        print_row(f"{vertices:,}", f"{5 * vertices:,}", *costs, f"{1e3 * limited['seconds']:.0f} ms")
    answer, memory = measured(binary, "cut", path, "--time-limit", 25)
    print(f"\n- The largest, in 25 s on all cores: {answer['objective'] / 5e6:.2%} of the edges cut, in {memory:.0f} MiB")
    generate(binary, path, "random", "-n", 10**4, "-m", 5 * 10**4)
    print(f"- The smallest, in 5 s: {measured(binary, 'cut', path, '--time-limit', 5)[0]['objective'] / 5e4:.2%}")


def threads(binary: Path, path: Path) -> None:
    generate(binary, path, "random", "-n", 2000, "-m", 20_000)
    for work in [["--trials", 640], ["--trials", 320, "--sweeps", 1000]]:
        runs = [[measured(binary, "cut", path, "-k", 3, *work, "--threads", it)[0]["seconds"] for it in (1, 2)] for _ in range(3)]
        one, two = map(min, zip(*runs))
        print(f"- Two threads do {one / two:.2f} times the work of one, under `{' '.join(map(str, work))}`")


def points(binary: Path, path: Path) -> None:
    for count in [25_000, 50_000, 100_000]:
        generate(binary, path, "halton", "-n", count, "-d", 20)
        print(f"- {count:,} points in 20 dimensions: {measured(binary, 'discrepancy', path, '--trials', 8)[1]:.0f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="polychoice")
    binary = parser.parse_args().binary
    with tempfile.TemporaryDirectory() as folder:
        for measure in [graphs, threads, points]:
            measure(binary, Path(folder) / "instance")


if __name__ == "__main__":
    main()
