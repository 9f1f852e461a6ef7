"""MaxSAT and cost tables beside NuWLS, toulbar2's VNS and CP-SAT, for ten seconds each.

CP-SAT runs its portfolio of eight workers on all cores, and the others one thread. Times do not count
building the peer's model. Needs `pytoulbar2` and `ortools`.
"""

import argparse
import itertools
import math
import re
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import polychoice, print_header, print_row, references, text_of

SECONDS = 10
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


def read_wcnf(path: Path) -> list[tuple[float, list[int]]]:
    """Each clause with its weight, which is infinite if it is hard."""
    rows = [line.split() for line in path.read_text().splitlines() if line.strip() and line[0] != "c"]
    if rows[0][:2] == ["p", "cnf"]:
        return [(1, [int(it) for it in row[:-1]]) for row in rows[1:]]
    top = int(rows[0][4]) if rows[0][0] == "p" and len(rows[0]) > 4 else math.inf
    return [(math.inf if row[0] == "h" or int(row[0]) >= top else int(row[0]), [int(it) for it in row[1:-1]]) for row in rows if row[0] != "p"]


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


def network_of(path: Path) -> Network:
    return read_uai(path) if path.suffix == ".uai" else read_wcsp(path)


def toulbar2(path: Path) -> Result:
    import pytoulbar2

    # Its manual's advice for VNS: a first answer by limited discrepancy search.
    solver = pytoulbar2.CFN(resolution=6 if path.suffix == ".uai" else 0, vns=-4)
    solver.Read(str(path))
    start = time.monotonic()
    found = solver.Solve(timeLimit=SECONDS)
    taken = time.monotonic() - start
    # Its search is complete, so it ends early only with a proof.
    return network_of(path).value(list(found[0])) if found else None, taken, taken < 0.9 * SECONDS


def nuwls(path: Path, binary: Path) -> Result:
    # It reads only the classic form, with a top weight.
    clauses, classic = read_wcnf(path), path.with_name("classic.wcnf")
    top, variables = 1 + sum(it[0] for it in clauses if it[0] < math.inf), max(abs(it) for _, clause in clauses for it in clause)
    lines = [" ".join(map(str, [min(weight, top), *clause, 0])) for weight, clause in clauses]
    classic.write_text("\n".join([f"p wcnf {variables} {len(clauses)} {top}", *lines, ""]))
    output = subprocess.run(["timeout", str(SECONDS), binary, classic, "1"], capture_output=True, text=True, check=False).stdout
    return min((float(line.split()[1]) for line in output.splitlines() if line.startswith("o ")), default=None), SECONDS, False


def solved(model: Any) -> tuple[Any, bool, bool]:
    """CP-SAT's solver after its run, whether it has an answer, and whether a proof."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 8
    status = solver.solve(model)
    return solver, status in (cp_model.OPTIMAL, cp_model.FEASIBLE), status == cp_model.OPTIMAL


def cp_sat_on_clauses(path: Path) -> Result:
    from ortools.sat.python import cp_model

    model, clauses, costs = cp_model.CpModel(), read_wcnf(path), []
    bits = [model.new_bool_var("") for _ in range(1 + max(abs(it) for _, clause in clauses for it in clause))]
    for weight, clause in clauses:
        literals = [bits[it] if it > 0 else ~bits[-it] for it in clause]
        if weight < math.inf:
            is_false = ~literals[0] if len(literals) == 1 else model.new_bool_var("")
            costs.append(int(weight) * is_false)
            literals.append(is_false)
        model.add_bool_or(literals)
    model.minimize(cp_model.LinearExpr.sum(costs))
    solver, has_answer, is_proven = solved(model)
    return solver.objective_value if has_answer else None, solver.wall_time, is_proven


def cp_sat_on_tables(path: Path) -> Result:
    """One Boolean for each choice, and one for each tuple that costs more than its table's least."""
    from ortools.sat.python import cp_model

    model, network = cp_model.CpModel(), network_of(path)
    chosen = [[model.new_bool_var("") for _ in range(size)] for size in network.sizes]
    for options in chosen:
        model.add_exactly_one(options)
    terms = []
    for scope, default, listed in network.tables:
        costs = {cell: listed.get(cell, default) for cell in network.cells(scope)}
        least = min(costs.values())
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
    solver, has_answer, is_proven = solved(model)
    choices = [[solver.value(it) for it in options].index(1) for options in chosen if has_answer]
    return network.value(choices) if has_answer else None, solver.wall_time, is_proven


def shown(value: float | None, seconds: float, proven: bool) -> str:
    return "none" if value is None else f"{value:.9g}" + (f", proven in {seconds:.1f} s" if proven else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("binary", type=Path)
    parser.add_argument("nuwls", type=Path, help="NuWLS, built elsewhere")
    parser.add_argument("--only", default="", help="a regular expression for the instances")
    options = parser.parse_args()
    for suite, specialist in [("hard-maxsat", "NuWLS"), ("hard-tables", "toulbar2 VNS")]:
        print_header("Instance", "Best known", "polychoice", specialist, "CP-SAT")
        for row in (row for row in references(options.data, suite) if re.search(options.only, row["file"])):
            # toulbar2 keeps global state, so each run gets a new process.
            with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
                path = Path(folder) / f"instance.{row['format']}"
                path.write_text(text_of(options.data / row["file"]))
                peer = pool.submit(nuwls, path, options.nuwls) if specialist == "NuWLS" else pool.submit(toulbar2, path)
                ours = polychoice(options.binary, "solve", path, "--time-limit", SECONDS)
                general = pool.submit(cp_sat_on_clauses if specialist == "NuWLS" else cp_sat_on_tables, path)
                results = [(ours["objective"] if ours["feasible"] else None, ours["seconds"], ours["exact"]), peer.result(), general.result()]
            print_row(Path(row["file"]).name.split(f".{row['format']}")[0], row["best_known"], *[shown(*it) for it in results])


if __name__ == "__main__":
    main()
