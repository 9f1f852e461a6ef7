"""Jobs in the modelling language beside their LP forms, and the time to build a large model beside PuLP and OR-Tools."""

import argparse
import runpy
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jobs
import numpy as np
import polychoice as pc
from common import print_header, print_row
from jobs import generated

EXAMPLES = Path(__file__).parents[1] / "examples/everyday"


def compare_forms(names: list[str], seconds: float, seeds: range) -> None:
    print_header("Job", "Lines", "As an LP file", "In the language", "Better, equal, worse")
    for path in (it for it in sorted(EXAMPLES.glob("*.py")) if not names or it.stem in names):
        pairs = []
        for seed in seeds:
            program = jobs.Program()
            getattr(generated, path.stem)(program, jobs.draw(path.stem, seed))
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "job.lp").write_text(program.lp())
                forms = pc.read(Path(folder, "job.lp")), runpy.run_path(str(path))["build"](jobs.draw(path.stem, seed))
            results = [it.solve(time_limit=seconds, seed=seed) for it in forms]
            pairs.append([it.objective if it.feasible else np.inf for it in results])
        tally = ", ".join(str(sum(np.sign(lp - own) == it for lp, own in pairs)) for it in (1, 0, -1))
        print_row(path.stem, len(path.read_text().splitlines()), *(f"{statistics.mean(it):.1f}" for it in zip(*pairs)), tally)


def with_polychoice(costs: Any, sizes: Any) -> None:
    model = pc.Model()
    x = model.bits("x", shape=costs.shape)
    model.minimize((costs * x).sum())
    model.add(x.sum(axis=1) == 1)
    model.add((sizes * x).sum(axis=0) <= 100)
    model.problem()


def with_pulp(costs: Any, sizes: Any) -> None:
    import pulp

    problem = pulp.LpProblem()
    x = [[pulp.LpVariable(f"x_{line}_{column}", cat="Binary") for column in range(costs.shape[1])] for line in range(len(costs))]
    problem += pulp.LpAffineExpression(zip((it for line in x for it in line), costs.ravel().tolist()))
    for line in x:
        problem += pulp.lpSum(line) == 1
    for column, weights in zip(zip(*x), sizes.T.tolist()):
        problem += pulp.LpAffineExpression(zip(column, weights)) <= 100


def with_or_tools(costs: Any, sizes: Any) -> None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [[model.new_bool_var("") for _ in range(costs.shape[1])] for _ in costs]
    model.minimize(cp_model.LinearExpr.weighted_sum([it for line in x for it in line], costs.ravel().tolist()))
    for line in x:
        model.add_exactly_one(line)
    for column, weights in zip(zip(*x), sizes.T.tolist()):
        model.add(cp_model.LinearExpr.weighted_sum(column, weights) <= 100)


def compare_building() -> None:
    costs, sizes = np.random.default_rng(0).integers(1, 100, (2, 1000, 334))

    def seconds(build: Callable[[Any, Any], None]) -> float:
        began = time.perf_counter()
        build(costs, sizes)
        return time.perf_counter() - began

    print_header("Building", "polychoice", "PuLP", "OR-Tools")
    print_row("an assignment of a million terms", *(f"{statistics.median(seconds(it) for _ in range(3)):.2f} s" for it in (with_polychoice, with_pulp, with_or_tools)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, nargs=2, default=[11, 21], metavar=("FIRST", "END"))
    options = parser.parse_args()
    compare_forms(options.names, options.seconds, range(*options.seeds))
    compare_building()


if __name__ == "__main__":
    main()
