"""New assignment and multiple-choice knapsack problems: one second of polychoice beside ten of HiGHS, SCIP and CP-SAT.

CP-SAT runs its portfolio of eight workers on all cores, and the others one thread. With a folder of graphs, also smallest
cuts beside METIS. Needs `highspy`, `pyscipopt`, `ortools` and `pymetis`.
"""

import argparse
import math
import random
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from common import NEW_SEED, polychoice, print_header, print_row, references, text_of

SECONDS = 10


@dataclass
class Packing:
    """One choice from each group, for the least cost, with each row's load within its capacity."""

    costs: list[list[int]]
    # For each row, the load of each group and choice.
    loads: list[dict[tuple[int, int], int]]
    capacities: list[int]

    def lp(self) -> str:
        cells = [(group, choice) for group, own in enumerate(self.costs) for choice in range(len(own))]
        lines = ["Minimize", *[f" {self.costs[g][c]:+} x{g}_{c}" for g, c in cells], "Subject To"]
        lines += [" " + " + ".join(f"x{g}_{c}" for c in range(len(own))) + " = 1" for g, own in enumerate(self.costs)]
        for row, capacity in zip(self.loads, self.capacities):
            lines += [*[f" {load:+} x{g}_{c}" for (g, c), load in row.items()], f" <= {capacity}"]
        return "\n".join([*lines, "Binary", *[f" x{g}_{c}" for g, c in cells], "End", ""])


def assignment(draw: random.Random, kind: str, agents: int, jobs: int) -> Packing:
    """The usual types C, D and E of generalised assignment."""

    def cell() -> tuple[int, int]:
        size = {"C": draw.randint(5, 25), "D": draw.randint(1, 100), "E": int(1 - 10 * math.log(1 - draw.random()))}[kind]
        return size, {"C": draw.randint(10, 50), "D": 111 - size + draw.randint(-10, 10), "E": int(1000 / size - 10 * draw.random())}[kind]

    cells = [[cell() for _ in range(agents)] for _ in range(jobs)]
    loads = [{(job, agent): cells[job][agent][0] for job in range(jobs)} for agent in range(agents)]
    return Packing([[it[1] for it in own] for own in cells], loads, [int(0.8 * sum(row.values()) / agents) for row in loads])


def knapsack(draw: random.Random, groups: int, choices: int, rows: int) -> Packing:
    """Profits follow the weights, and capacities are the mean load."""
    loads = [{(g, c): draw.randint(0, 30) for g in range(groups) for c in range(choices)} for _ in range(rows)]
    costs = [[-sum(row[g, c] for row in loads) - draw.randint(0, 40) for c in range(choices)] for g in range(groups)]
    return Packing(costs, loads, [sum(row.values()) // choices for row in loads])


def problems(draw: random.Random) -> Iterator[tuple[str, Packing]]:
    for kind, agents, jobs in [("C", 20, 400), ("D", 10, 200), ("D", 30, 600), ("E", 20, 200)]:
        yield f"assignment {kind}, {agents} x {jobs}", assignment(draw, kind, agents, jobs)
    for groups, choices, rows in [(100, 10, 10), (400, 10, 10), (200, 20, 30)]:
        yield f"knapsack, {groups} x {choices}, {rows} rows", knapsack(draw, groups, choices, rows)


def highs(path: Path) -> float | None:
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "time_limit": float(SECONDS), "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    solver.readModel(str(path))
    solver.run()
    return float(solver.getObjectiveValue()) if solver.getSolution().value_valid else None


def scip(path: Path) -> float | None:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    # Its manual's advice where a good answer matters more than a proof.
    solver.setHeuristics(pyscipopt.SCIP_PARAMSETTING.AGGRESSIVE)
    solver.setParam("limits/time", SECONDS)
    solver.optimize()
    return float(solver.getObjVal()) if solver.getNSols() else None


def cp_sat(packing: Packing) -> float | None:
    from model_peers import solved
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    chosen = [[model.new_bool_var("") for _ in own] for own in packing.costs]
    for own in chosen:
        model.add_exactly_one(own)
    for row, capacity in zip(packing.loads, packing.capacities):
        model.add(sum(load * chosen[g][c] for (g, c), load in row.items()) <= capacity)
    model.minimize(sum(cost * bit for costs, own in zip(packing.costs, chosen) for cost, bit in zip(costs, own)))
    solver, has_answer, _ = solved(model)
    return float(solver.objective_value) if has_answer else None


def metis(path: Path, parts: int, imbalance: float) -> int | None:
    """The best of 50 seeds that keeps the balance."""
    import pymetis

    lines = [line for line in text_of(path).split("\n") if not line.startswith("%")]
    lists = [[int(it) - 1 for it in line.split()] for line in lines[1 : 1 + int(lines[0].split()[0])]]
    most = (1 + imbalance) * math.ceil(len(lists) / parts)
    cuts = [pymetis.part_graph(parts, lists, options=pymetis.Options(seed=seed, ufactor=max(1, int(1000 * imbalance)))) for seed in range(50)]
    return min((int(cut) for cut, part in cuts if max(map(list(part).count, range(parts))) <= most), default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path, nargs="?", help="the folder with reference.csv and the graphs")
    parser.add_argument("--seed", type=int, default=NEW_SEED)
    options = parser.parse_args()
    print_header("Problem", "polychoice, 1 s", "HiGHS", "SCIP", "CP-SAT", "Our bound")
    for name, packing in problems(random.Random(options.seed)):
        # HiGHS and OR-Tools cannot share a process.
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2, max_tasks_per_child=1) as pool:
            path = Path(folder) / "packing.lp"
            path.write_text(packing.lp())
            ours = polychoice(options.binary, "solve", path, "--time-limit", 1)
            values = [it.result() for it in [pool.submit(peer, path) for peer in (highs, scip)]] + [pool.submit(cp_sat, packing).result()]
        print_row(name, ours["objective"] if ours["feasible"] else "none", *["none" if it is None else round(it) for it in values], ours["bound"])
    if options.data:
        print_header("Graph", "Imbalance", "Best known", "polychoice, 1 s", "METIS")
        for row in references(options.data, "partition"):
            path, parts, imbalance = options.data / row["file"], int(row["k"]), float(row["imbalance"])
            ours = polychoice(options.binary, "cut", path, "-k", parts, "--minimize", "--imbalance", imbalance, "--time-limit", 1)
            print_row(path.name.split(".")[0], imbalance, row["best_known"], ours["objective"], metis(path, parts, imbalance) or "none")


if __name__ == "__main__":
    main()
