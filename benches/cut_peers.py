"""MAX-CUT beside annealers, tabu search and BURER2002, with one thread each; CP-SAT has its portfolio of eight.

Each peer gets ten seconds on each graph and seed. polychoice is then timed to the best peer's
median cut. Needs `dwave-samplers`, `openjij` and `ortools`.
"""

import argparse
import math
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = "1"

import dimod
import openjij
from common import Edge, cut_value, polychoice, print_header, print_row, read_rudy
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler
from ortools.sat.python import cp_model

SECONDS = 10.0
SEEDS = range(1, 6)
GRAPHS = ["G1", "G14", "G22", "G32", "G39", "G55", "G70", "G81"]
THREE_PART_GRAPHS = ["G1", "G14", "G22", "G32"]
# The tabu sampler builds a dense matrix, which beyond this takes longer than the run.
LARGEST_FOR_TABU = 7000
# Beyond this, several anneals do better than a longer one.
LONGEST_ANNEAL = 100_000

Anneal = Callable[[int, int], dimod.SampleSet]


@dataclass
class Task:
    peer: str
    path: Path
    seed: int
    mqlib: Path
    seconds: float = SECONDS

    def key(self) -> str:
        return f"{self.peer} {self.path.name} {self.seed}"


def ising(vertices: int, edges: list[Edge]) -> dimod.BinaryQuadraticModel:
    return dimod.BQM.from_ising({v: 0.0 for v in range(vertices)}, {(u, v): w for u, v, w in edges})


def best_cut(samples: dimod.SampleSet, vertices: int, edges: list[Edge]) -> float:
    best = samples.first.sample
    return cut_value(edges, [best[v] for v in range(vertices)])


def fill_time(anneal: Anneal, limit: float) -> dimod.SampleSet:
    """Anneals with as many sweeps and reads as take `limit` seconds, not counting the set-up."""

    def seconds(sweeps: int) -> float:
        start = time.process_time()
        anneal(sweeps, 1)
        return time.process_time() - start

    set_up, sweeps = seconds(2), 250
    while (taken := seconds(sweeps) - set_up) < 0.25:
        sweeps *= 2
    total = int(sweeps * limit / taken)
    reads = math.ceil(total / LONGEST_ANNEAL)
    return anneal(total // reads, reads)


def betas(vertices: int, edges: list[Edge]) -> tuple[float, float]:
    """From just above the spin-glass transition until single flips freeze. The libraries' default
    ranges spend most sweeps far outside this one."""
    return 0.8 / math.sqrt(2 * len(edges) / vertices), 4.0


def dwave_annealing(task: Task, vertices: int, edges: list[Edge]) -> float:
    model, beta_range = ising(vertices, edges), betas(vertices, edges)

    def anneal(sweeps: int, reads: int) -> dimod.SampleSet:
        sampler = SimulatedAnnealingSampler()
        return sampler.sample(model, num_sweeps=sweeps, num_reads=reads, beta_range=beta_range, seed=task.seed)

    return best_cut(fill_time(anneal, task.seconds), vertices, edges)


def openjij_annealing(task: Task, vertices: int, edges: list[Edge]) -> float:
    model, (low, high) = ising(vertices, edges), betas(vertices, edges)

    def anneal(sweeps: int, reads: int) -> dimod.SampleSet:
        # One seed for several reads would make them all alike.
        sampler, settings = openjij.SASampler(), {"beta_min": low, "beta_max": high, "sparse": True}
        seeds = range(1000 * task.seed, 1000 * task.seed + reads)
        return dimod.concatenate([sampler.sample(model, num_sweeps=sweeps, seed=it, **settings) for it in seeds])

    return best_cut(fill_time(anneal, task.seconds), vertices, edges)


def dwave_tabu(task: Task, vertices: int, edges: list[Edge]) -> float | None:
    if vertices > LARGEST_FOR_TABU:
        return None
    samples = TabuSampler().sample(ising(vertices, edges), timeout=int(1000 * task.seconds), seed=task.seed)
    return best_cut(samples, vertices, edges)


def burer2002(task: Task, _vertices: int, _edges: list[Edge]) -> float:
    command = [task.mqlib, "-fM", task.path, "-h", "BURER2002", "-r", task.seconds, "-s", task.seed]
    return float(subprocess.check_output(list(map(str, command)), text=True).split(",")[3])


def one_hot_annealing(task: Task, vertices: int, edges: list[Edge]) -> float:
    """Three parts. A vertex gains a little more from taking a part than its best part should cost;
    those that end without exactly one are placed greedily."""
    neighbours: list[list[tuple[int, float]]] = [[] for _ in range(vertices)]
    model = dimod.BQM("BINARY")
    for u, v, weight in edges:
        neighbours[u].append((v, weight))
        neighbours[v].append((u, weight))
        model.add_quadratic_from((3 * u + part, 3 * v + part, weight) for part in range(3))
    for v, own in enumerate(neighbours):
        reward = max(sum(weight for _, weight in own) / 3, 0.0) + 0.5
        clash = reward + 1 - sum(min(weight, 0.0) for _, weight in own)
        model.add_linear_from((3 * v + part, -reward) for part in range(3))
        model.add_quadratic_from((3 * v + part, 3 * v + (part + 1) % 3, clash) for part in range(3))

    def anneal(sweeps: int, reads: int) -> dimod.SampleSet:
        sampler = SimulatedAnnealingSampler()
        return sampler.sample(model, num_sweeps=sweeps, num_reads=reads, beta_range=(0.7, 10), seed=task.seed)

    best = fill_time(anneal, task.seconds).first.sample
    part = [max(range(3), key=lambda option: best[3 * v + option]) for v in range(vertices)]
    for v, own in enumerate(neighbours):
        part[v] = min(range(3), key=lambda option: sum(w for other, w in own if part[other] == option))
    return cut_value(edges, part)


def cp_sat(task: Task, vertices: int, edges: list[Edge]) -> float | None:
    """Three parts."""
    model = cp_model.CpModel()
    parts = [[model.new_bool_var("") for _ in range(3)] for _ in range(vertices)]
    for options in parts:
        model.add_exactly_one(options)
    is_cut = [model.new_bool_var("") for _ in edges]
    for (u, v, weight), cut in zip(edges, is_cut):
        for in_u, in_v in zip(parts[u], parts[v]):
            model.add_bool_or([~in_u, ~in_v, ~cut] if weight > 0 else [~in_u, in_v, cut])
    model.maximize(sum(int(weight) * cut for (_, _, weight), cut in zip(edges, is_cut)))
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers, settings.random_seed = task.seconds, 8, task.seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return cut_value(edges, [[solver.value(it) for it in options].index(1) for options in parts])


Peer = Callable[[Task, int, list[Edge]], float | None]
PEERS: dict[int, dict[str, Peer]] = {
    2: {"dwave SA": dwave_annealing, "dwave tabu": dwave_tabu, "OpenJij SA": openjij_annealing, "BURER2002": burer2002},
    3: {"one-hot SA": one_hot_annealing, "CP-SAT": cp_sat},
}


def run_peer(task: Task) -> float | None:
    return (PEERS[2] | PEERS[3])[task.peer](task, *read_rudy(task.path))


def compare(options: argparse.Namespace, parts: int, graphs: list[str]) -> None:
    def tasks(peer: str, graph: str) -> list[Task]:
        return [Task(peer, options.gset / graph, seed, options.mqlib) for seed in SEEDS[: options.peer_seeds]]

    results: dict[str, float | None] = {}
    for peer in PEERS[parts]:
        own = [task for graph in graphs for task in tasks(peer, graph)]
        with ProcessPoolExecutor(1 if peer == "CP-SAT" else options.jobs) as pool:
            results.update(zip(map(Task.key, own), pool.map(run_peer, own)))

    print_header(f"k = {parts}", *PEERS[parts], "Our time to the best", "Ten seconds over ours")
    ratios = []
    for graph in graphs:
        values = [[results[task.key()] for task in tasks(peer, graph)] for peer in PEERS[parts]]
        medians = [None if None in runs else statistics.median(it or 0 for it in runs) for runs in values]
        target = max(median for median in medians if median is not None)
        limits = ["-k", parts, "--target", target, "--time-limit", SECONDS]
        answers = [polychoice(options.binary, "cut", options.gset / graph, *limits, "--seed", seed) for seed in SEEDS]
        seconds = statistics.median(it["seconds"] if it["objective"] >= target else math.inf for it in answers)
        ratios.append(SECONDS / seconds)
        print_row(graph, *["-" if it is None else f"{it:.0f}" for it in medians], f"{seconds:.3f} s", f"{ratios[-1]:.0f}")
    print_row("**geometric mean**", *[""] * (len(PEERS[parts]) + 1), f"{statistics.geometric_mean(ratios) if min(ratios) > 0 else 0:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gset", type=Path, help="the folder of the G-set")
    parser.add_argument("mqlib", type=Path, help="an MQLib binary")
    parser.add_argument("--binary", type=Path, required=True, help="polychoice")
    parser.add_argument("--peer-seeds", type=int, default=1, help="up to 5")
    parser.add_argument("--jobs", type=int, default=1, help="peers at a time; at most the number of cores")
    options = parser.parse_args()
    compare(options, 2, GRAPHS)
    compare(options, 3, THREE_PART_GRAPHS)


if __name__ == "__main__":
    main()
