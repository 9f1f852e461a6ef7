"""Penalty QUBOs newly written by dimod, with their variables shuffled: 0.2 s of polychoice beside 2 s of dwave-samplers.

Also the median time to that value from the QUBO, and from the same problem with its constraints stated. One thread each.
Needs the polychoice package, `dimod` and `dwave-samplers`.
"""

import argparse
import itertools
import math
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import dimod
import polychoice as pc
from common import NEW_SEED, print_header, print_row
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

OURS, THEIRS, SEEDS = 0.2, 2.0, 5


def model(linear: dict[Any, float], quadratic: dict[Any, float], rows: list[tuple[list[tuple[Any, int]], str, int]]) -> Any:
    cqm = dimod.CQM()
    cqm.set_objective(dimod.BQM(linear, quadratic, 0, "BINARY"))
    for terms, relation, bound in rows:
        cqm.add_constraint(dimod.BQM(dict(terms), {}, 0, "BINARY"), relation, bound)
    return cqm


def problems(draw: random.Random) -> Iterator[tuple[str, Any, float]]:
    """Each with a penalty that is just large enough."""
    cities = [(100 * draw.random(), 100 * draw.random()) for _ in range(24)]
    legs = {((a, t), (b, (t + 1) % 24)): round(math.dist(cities[a], cities[b])) for a, b in itertools.permutations(range(24), 2) for t in range(24)}
    lines = [[((own, it), 1) for it in range(24)] for own in range(24)] + [[((it, own), 1) for it in range(24)] for own in range(24)]
    yield "tour of 24", model({}, dict(legs), [(line, "==", 1) for line in lines]), max(legs.values())
    edges = draw.sample(list(itertools.combinations(range(150), 2)), 1500)
    clashes: dict[Any, float] = {((u, c), (v, c)): 1 for u, v in edges for c in range(5)}
    yield "5 colours on 150", model({}, clashes, [([((u, c), 1) for c in range(5)], "==", 1) for u in range(150)]), 5
    factors = [[draw.gauss(0, 5) for _ in range(4)] for _ in range(150)]
    risks: dict[Any, float] = {(i, j): round(sum(a * b for a, b in zip(factors[i], factors[j]))) for i, j in itertools.combinations(range(150), 2)}
    yield "15 of 150 assets", model({i: -draw.randint(0, 300) for i in range(150)}, risks, [([(i, 1) for i in range(150)], "==", 15)]), 2000
    edges = draw.sample(list(itertools.combinations(range(400), 2)), 1600)
    degrees: dict[Any, float] = {u: sum(u in edge for edge in edges) for u in range(400)}
    yield "bisection of 400", model(degrees, dict.fromkeys(edges, -2), [([(u, 1) for u in range(400)], "==", 200)]), 3
    weights = [(i, draw.randint(5, 60)) for i in range(100)]
    yield "knapsack of 100", model({i: -weight - draw.randint(0, 20) for i, weight in weights}, {}, [(weights, "<=", 1000)]), 10
    costs: dict[Any, float] = {(job, agent): draw.randint(10, 50) for job in range(60) for agent in range(6)}
    rows = [([((job, agent), 1) for agent in range(6)], "==", 1) for job in range(60)]
    rows += [([((job, agent), draw.randint(5, 25)) for job in range(60)], "<=", 120) for agent in range(6)]
    yield "60 jobs on 6 machines", model(costs, {}, rows), 100


def annealed(bqm: Any) -> float:
    """The better of 1, 10 and 100 reads, each with as many sweeps as fill the time."""
    sampler, start = SimulatedAnnealingSampler(), time.perf_counter()
    sampler.sample(bqm, num_sweeps=1)
    fixed = time.perf_counter() - start
    sampler.sample(bqm, num_sweeps=3000)
    sweeps = 3000 * THEIRS / max(time.perf_counter() - start - 2 * fixed, 1e-3)
    return float(min(sampler.sample(bqm, num_reads=reads, num_sweeps=int(sweeps / reads) + 1, seed=0).first.energy for reads in (1, 10, 100)))


def seconds_to(solve: Callable[..., pc.Result], target: float) -> float:
    return statistics.median(solve(target=target, time_limit=THEIRS, threads=1, seed=seed).seconds for seed in range(SEEDS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=NEW_SEED)
    draw = random.Random(parser.parse_args().seed)
    print_header("Model", "polychoice", "Annealing", "Tabu", "Time from the QUBO", "With constraints")
    for name, cqm, penalty in problems(draw):
        written, _ = dimod.cqm_to_bqm(cqm, penalty)
        order = draw.sample(list(written.variables), len(written.variables))
        bqm = dimod.BQM(len(order), "BINARY")
        bqm.update(written.relabel_variables({label: place for place, label in enumerate(order)}, inplace=False))
        with tempfile.TemporaryDirectory() as folder:
            for file, it in [("qubo", bqm), ("stated", cqm)]:
                Path(folder, file).write_bytes(it.to_file().read())
            qubo, stated = pc.read(Path(folder, "qubo")), pc.read(Path(folder, "stated"))
        ours = qubo.solve(time_limit=OURS, threads=1).objective
        tabu = TabuSampler().sample(bqm, timeout=int(1000 * THEIRS), seed=0).first.energy
        print_row(name, ours, round(annealed(bqm)), round(tabu), *[f"{seconds_to(it.solve, ours):.3f} s" for it in (qubo, stated)])


if __name__ == "__main__":
    main()
