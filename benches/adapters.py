"""The everyday jobs through PuLP, Pyomo and OR-Tools beside their LP files, and the time that handing them over takes."""

import argparse
import gc
import math
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import jobs
import polychoice as pc
from common import NEW_SEED, print_header, print_row
from polychoice._adapters import Search

# It solves a model that is built, in so many seconds and with a seed. It gives the solver, and a way to read the values.
Solve = Callable[[float, int], tuple[Any, Callable[[], list[Any]]]]


def relate(total: Any, relation: str, bound: int) -> Any:
    return total <= bound if relation == "<=" else total >= bound if relation == ">=" else total == bound


def in_pulp(program: Any) -> Solve:
    import pulp

    problem = pulp.LpProblem("job")
    make = getattr(problem, "add_variable", pulp.LpVariable)
    x = [make(f"x{number}", 0, most, "Integer") for number, most in enumerate(program.bounds)]
    problem += pulp.lpSum(weight * x[it] for it, weight in program.costs.items())
    for terms, relation, bound in program.rows:
        problem += relate(pulp.lpSum(weight * x[it] for it, weight in terms.items()), relation, bound)

    def solve(seconds: float, seed: int) -> tuple[Any, Callable[[], list[Any]]]:
        problem.solve(solver := pc.pulp.Solver(msg=False, timeLimit=seconds, seed=seed))
        return solver, lambda: [it.value() for it in x]

    return solve


def in_pyomo(program: Any) -> Solve:
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.bounds)), within=pyo.Integers, bounds=lambda _, it: (0, program.bounds[it]))

    def total(terms: dict[int, int]) -> Any:
        return sum(weight * model.x[it] for it, weight in terms.items())

    model.cost = pyo.Objective(expr=total(program.costs))
    model.rows = pyo.Constraint(range(len(program.rows)), rule=lambda _, it: relate(total(program.rows[it][0]), *program.rows[it][1:]))

    def solve(seconds: float, seed: int) -> tuple[Any, Callable[[], list[Any]]]:
        solver = pc.pyomo.Solver(raise_exception_on_nonoptimal_result=False, load_solutions=False)
        results = solver.solve(model, time_limit=seconds, solver_options={"seed": seed})
        if solver.result.feasible:
            results.solution_loader.load_vars()
        return solver, lambda: [it.value for it in model.x.values()]

    return solve


def in_or_tools(program: Any) -> Solve:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_int_var(0, most, f"x{number}") for number, most in enumerate(program.bounds)]
    model.minimize(sum(weight * x[it] for it, weight in program.costs.items()))
    for terms, relation, bound in program.rows:
        model.add(relate(sum(weight * x[it] for it, weight in terms.items()), relation, bound))

    def solve(seconds: float, seed: int) -> tuple[Any, Callable[[], list[Any]]]:
        solver = pc.ortools.CpSolver(time_limit=seconds, seed=seed)
        solver.solve(model)
        return solver, lambda: list(map(solver.value, x))

    return solve


def from_file(program: Any, seconds: float, seed: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.lp").write_text(program.lp())
        result = pc.read(Path(folder, "job.lp")).solve(time_limit=seconds, seed=seed, diagnose=False)
    return result.objective if result.feasible else math.inf


def through(build: Callable[[Any], Solve], program: Any, seconds: float, seed: int) -> tuple[float, float]:
    """The value, and the time until the search begins as a share of the time to build the model."""
    gc.collect()
    began = time.perf_counter()
    solve = build(program)
    built = time.perf_counter()
    searches = []

    def run(*arguments: Any, own: Any = Search.run) -> Any:
        searches.append(time.perf_counter())
        return own(*arguments)

    with mock.patch.object(Search, "run", run):
        called = time.perf_counter()
        solver, values = solve(seconds, seed)
    share = (searches[0] - called) / (built - began)
    return program.value([round(it or 0) for it in values()]) if solver.result.feasible else math.inf, share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the instances")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seed", type=int, default=NEW_SEED)
    parser.add_argument("--only", nargs="*", default=["PuLP", "Pyomo", "OR-Tools"])
    options = parser.parse_args()
    ways = {name: it for name, it in [("PuLP", in_pulp), ("Pyomo", in_pyomo), ("OR-Tools", in_or_tools)] if name in options.only}
    for name in ways:
        getattr(pc, name.lower().replace("-", ""))
    values: dict[str, list[float]] = {name: [] for name in ["LP file", "LP file, another seed", *ways]}
    shares: dict[str, list[float]] = {name: [] for name in values}
    for _, program, _ in jobs.every(options.data, options.seed):
        for seed, name in enumerate(list(values)[:2]):
            values[name].append(from_file(program, options.seconds, seed))
        for name, build in ways.items():
            value, share = through(build, program, options.seconds, 0)
            values[name].append(value)
            shares[name].append(share)
    bests = list(map(min, zip(*values.values())))
    print_header("Way", "Feasible", "Mean gap to the best of these", "Better, equal, worse than the file", "Handing over, median", "At most")
    for name, own in values.items():
        gap = statistics.mean(min(1, (it - best) / max(1, abs(best))) for it, best in zip(own, bests))
        tally = ", ".join(str(sum((a < b) - (a > b) == sign for a, b in zip(own, values["LP file"]))) for sign in (1, 0, -1))
        times = [f"{it(shares[name]):.2f}" if shares[name] else "" for it in (statistics.median, max)]
        print_row(name, sum(it < math.inf for it in own), f"{gap:.2%}", tally, *times)


if __name__ == "__main__":
    main()
