"""General models beside toulbar2 and CP-SAT, with one thread and equal time each.

Times do not count reading the file or building the peer's model. Needs `pytoulbar2` and `ortools`.
"""

import argparse
import itertools
import math
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from common import Cache, polychoice, print_header, print_row, references

SECONDS = {"qplib": 10, "tables": 30}
# The peers take integer costs, so logarithms are scaled by this.
REAL_SCALE = 10**6
# A value, the seconds that the run took, and whether it ended with a proof.
Result = tuple[float | None, float, bool]


@dataclass
class Network:
    """Cost tables, each a scope, its default cost and its listed tuples. Infinity forbids."""

    sizes: list[int]
    tables: list[tuple[tuple[int, ...], float, dict[tuple[int, ...], float]]]
    scale: int = 1
    ceiling: float = math.inf

    def value(self, choices: list[int]) -> float | None:
        total = sum(listed.get(tuple(choices[v] for v in scope), default) for scope, default, listed in self.tables)
        return total if total < self.ceiling else None

    def cells(self, scope: tuple[int, ...]) -> list[tuple[int, ...]]:
        return list(itertools.product(*[range(self.sizes[v]) for v in scope]))


def read_opb(path: Path) -> Network:
    """QPLIB's quadratic programs, with each row `sum = 1` as one variable."""
    objective, *rows = re.sub(r"(?m)^\*.*", "", path.read_text()).split(";")[:-1]
    groups = [re.findall(r"x\d+", row) for row in rows]
    grouped = {name for group in groups for name in group}
    groups += [["none", name] for name in sorted(set(re.findall(r"x\d+", objective)) - grouped)]
    place = {name: (v, choice) for v, group in enumerate(groups) for choice, name in enumerate(group)}
    tables: dict[tuple[int, ...], dict[tuple[int, ...], float]] = {}
    for weight, names in re.findall(r"([+-]\d+)((?: x\d+)+)", objective):
        scope, cell = zip(*sorted({place[name] for name in names.split()}))
        if len(set(scope)) == len(scope):
            listed = tables.setdefault(scope, {})
            listed[cell] = listed.get(cell, 0) + int(weight)
    return Network([len(group) for group in groups], [(scope, 0, listed) for scope, listed in tables.items()])


def read_wcsp(path: Path) -> Network:
    tokens = map(int, path.read_text().split()[1:])

    def take(count: int) -> tuple[int, ...]:
        return tuple(itertools.islice(tokens, count))

    def cost() -> float:
        return value if (value := next(tokens)) < ceiling else math.inf

    variables, _, functions, ceiling = take(4)
    network = Network(list(take(variables)), [], ceiling=ceiling)
    shared: list[dict[tuple[int, ...], float]] = []
    for _ in range(functions):
        scope = take(abs(arity := next(tokens)))
        default, count = cost(), next(tokens)
        listed = shared[-count - 1] if count < 0 else {take(len(scope)): cost() for _ in range(count)}
        shared += [listed] * (arity < 0)
        network.tables.append((scope, default, listed))
    return network


def read_uai(path: Path) -> Network:
    tokens = iter(path.read_text().split()[1:])

    def counted() -> list[str]:
        return list(itertools.islice(tokens, int(next(tokens))))

    network = Network([int(size) for size in counted()], [], REAL_SCALE)
    for scope in [tuple(map(int, counted())) for _ in range(int(next(tokens)))]:
        costs = [-math.log(value) if value > 0 else math.inf for value in map(float, counted())]
        network.tables.append((scope, 0, dict(zip(network.cells(scope), costs))))
    return network


def toulbar2(path: Path, network: Network, seconds: int) -> Result:
    import pytoulbar2

    if path.suffix == ".opb":
        solver = pytoulbar2.CFN()
        for v, size in enumerate(network.sizes):
            solver.AddVariable(f"v{v}", range(size))
        for scope, default, listed in network.tables:
            solver.AddFunction(list(scope), [listed.get(cell, default) for cell in network.cells(scope)])
    else:
        solver = pytoulbar2.CFN(resolution=6 if path.suffix == ".uai" else 0)
        solver.Read(str(path))
    start = time.monotonic()
    found = solver.Solve(timeLimit=seconds)
    taken = time.monotonic() - start
    # Its search is complete, so it ends early only with a proof.
    return network.value(list(found[0])) if found else None, taken, taken < 0.95 * seconds


def cp_sat(_path: Path, network: Network, seconds: int) -> Result:
    """One Boolean for each choice, and one for each tuple that costs more than its table's least."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    chosen = [[model.new_bool_var("") for _ in range(size)] for size in network.sizes]
    for options in chosen:
        model.add_exactly_one(options)
    terms, constant = [], 0.0
    for scope, default, listed in network.tables:
        costs = {cell: listed.get(cell, default) for cell in network.cells(scope)}
        least = min(costs.values())
        constant += least
        # Tuples that start alike and cost the same can share a Boolean: at most one of them holds.
        shared: dict[tuple[tuple[int, ...], float], cp_model.IntVar] = {}
        for cell, cost in costs.items():
            clause = [~chosen[v][choice] for v, choice in zip(scope, cell)]
            if cost == math.inf:
                model.add_bool_or(clause)
            elif cost > least:
                if (cell[:1], cost) not in shared:
                    shared[cell[:1], cost] = model.new_bool_var("")
                    terms.append(round((cost - least) * network.scale) * shared[cell[:1], cost])
                model.add_bool_or([*clause, shared[cell[:1], cost]])
    model.minimize(cp_model.LinearExpr.sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, solver.wall_time, False
    choices = [[solver.value(it) for it in options].index(1) for options in chosen]
    return network.value(choices), solver.wall_time, status == cp_model.OPTIMAL


PEERS = {"toulbar2": toulbar2, "CP-SAT": cp_sat}
READERS = {".opb": read_opb, ".wcsp": read_wcsp, ".uai": read_uai}


def run_peer(task: tuple[str, Path, int]) -> Result:
    peer, path, seconds = task
    return PEERS[peer](path, READERS[path.suffix](path), seconds)


def shown(value: float | None, seconds: float, proven: bool) -> str:
    return "none" if value is None else f"{value:.7g}" + (f", proven in {seconds:.2f} s" if proven else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("--binary", type=Path, help="polychoice; without it, only the peers run")
    parser.add_argument("--cache", type=Path, default=Path("target/model_peers.json"))
    parser.add_argument("--jobs", type=int, default=1, help="peers at a time; at most the number of cores")
    options = parser.parse_args()
    cache = Cache(options.cache)
    rows = [row for suite in SECONDS for row in references(options.data, suite)]
    tasks = [(peer, options.data / row["file"], SECONDS[row["suite"]]) for row in rows for peer in PEERS]
    missing = [task for task in tasks if f"{task[0]} {task[1].name}" not in cache.results]
    # toulbar2 keeps global state, so each run gets a new process.
    with ProcessPoolExecutor(options.jobs, max_tasks_per_child=1) as pool:
        for (peer, path, _), result in zip(missing, pool.map(run_peer, missing)):
            cache.store(f"{peer} {path.name}", result)
    if options.binary is None:
        return

    print_header("Instance", "Best known", "polychoice", *PEERS)
    for row in rows:
        path = options.data / row["file"]
        # The best known value of a real objective is rounded.
        target = float(row["best_known"]) + (1e-3 if path.suffix == ".uai" else 0)
        ours = polychoice(options.binary, "solve", path, "--time-limit", SECONDS[row["suite"]], "--target", target)
        found = f"{ours['objective']:.7g}, found in {ours['seconds_to_best']:.2f} s" if ours["feasible"] else "none"
        print_row(path.stem, row["best_known"], found, *[shown(*cache.results[f"{peer} {path.name}"]) for peer in PEERS])


if __name__ == "__main__":
    main()
