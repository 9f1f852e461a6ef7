"""What a call from Python costs. Needs the polychoice package, `scipy` and `dimod`."""

import functools
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from json import loads
from pathlib import Path

import dimod
import numpy as np
import polychoice as pc
import scipy.sparse
from common import print_header, print_row
from polychoice.dimod import Sampler


def seconds(call: Callable[[], object], repeats: int) -> float:
    return statistics.median(timeit.repeat(call, number=1, repeat=repeats))


def main() -> None:
    draw = np.random.default_rng(0)
    print_header("Call", "Median time")
    small = [seconds(functools.partial(pc.qubo, draw.integers(-9, 10, (20, 20))), 20) for _ in range(20)]
    print_row("`qubo` on 20 dense variables, proven optimal", f"{1e3 * statistics.median(small):.2f} ms")

    ends = draw.integers(0, 100_000, (2, 1_000_000))
    upper = scipy.sparse.triu(scipy.sparse.coo_array((draw.normal(size=10**6), (ends.min(axis=0), ends.max(axis=0))), (10**5, 10**5)), 1).tocsr()
    listed, symmetric = upper.tocoo(), upper + upper.T
    bqm = dimod.BQM.from_numpy_vectors(np.zeros(10**5), (listed.row, listed.col, listed.data), 0, "SPIN")
    calls: dict[str, Callable[[], object]] = {
        "`cut` of a symmetric SciPy matrix": lambda: pc.cut(symmetric, time_limit=1e-6),
        "`qubo` of a SciPy matrix": lambda: pc.qubo(upper, time_limit=1e-6),
        "`sample` of a dimod model": lambda: Sampler().sample(bqm, time_limit=1e-6),
    }
    for name, call in calls.items():
        print_row(f"{name} with a million couplings, there and back", f"{seconds(call, 5):.2f} s")

    matrix = np.triu(draw.random((1500, 1500)) < 0.01, 1)
    target, ratios = pc.cut(matrix, trials=2000).objective, []
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "graph.npy"), matrix)
        for seed in range(15):
            options = {"seed": seed, "trials": 20_000, "target": target}
            command = [sys.executable, "-m", "polychoice", "cut", str(path), "--json", *[f"--{name}={value}" for name, value in options.items()]]
            theirs = loads(subprocess.run(command, capture_output=True, check=True).stdout)["seconds"]
            ratios.append(pc.cut(matrix, seed=seed, trials=20_000, target=target).seconds / theirs)
    print_row("time to a target, as a share of the command line's", f"{statistics.median(ratios):.2f}")


if __name__ == "__main__":
    main()
