"""MAX-CUT beside the `simulated-bifurcation` package on the processor, with one thread each.

The peer gets the variant and the time step that do best in short runs on that graph, and a ramp that fills ten seconds.
polychoice is then timed to its cut.
"""

import argparse
import itertools
import math
import random
import statistics
import tempfile
import time
from pathlib import Path

import simulated_bifurcation as sb
import torch
from common import cut_value, polychoice, print_header, print_row, read_rudy

SECONDS, AGENTS, TRIAL_STEPS = 10.0, 16, 300
GRAPHS = ["G1", "G14", "G22", "G32", "G39"]
# The variant, whether it is heated, and the time step.
Setting = tuple[str, bool, float]
SETTINGS: list[Setting] = list(itertools.product(["ballistic", "discrete"], [False, True], [0.1, 0.5, 1.0]))


def peer_cut(path: Path) -> tuple[float, Setting]:
    vertices, edges = read_rudy(path)
    matrix = torch.zeros(vertices, vertices)
    for u, v, weight in edges:
        matrix[u, v] += weight

    def run(setting: Setting, steps: int) -> float:
        mode, heated, time_step = setting
        sb.set_env(time_step=time_step, pressure_slope=1 / (time_step * steps))
        spins, _ = sb.minimize(matrix, domain="spin", agents=AGENTS, max_steps=steps, mode=mode, heated=heated, early_stopping=False, verbose=False)
        return cut_value(edges, spins.tolist())

    def seconds(steps: int) -> float:
        start = time.process_time()
        run(best, steps)
        return time.process_time() - start

    best = max(SETTINGS, key=lambda setting: run(setting, TRIAL_STEPS))
    return run(best, int(SECONDS * TRIAL_STEPS / (seconds(1 + TRIAL_STEPS) - seconds(1)))), best


def spin_glass(path: Path, vertices: int) -> Path:
    draw, pairs = random.Random(0), list(itertools.combinations(range(1, vertices + 1), 2))
    path.write_text(f"{vertices} {len(pairs)}\n" + "".join(f"{u} {v} {draw.choice([-1, 1])}\n" for u, v in pairs))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gset", type=Path, help="the folder of the G-set")
    parser.add_argument("binary", type=Path, help="polychoice")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    print_header("Graph", "Its cut", "Its settings", "Our time to that", "Ten seconds over ours")
    with tempfile.TemporaryDirectory() as scratch:
        for path in [*(options.gset / it for it in GRAPHS), spin_glass(Path(scratch) / "K2000", 2000)]:
            target, (mode, heated, time_step) = peer_cut(path)
            answers = [polychoice(options.binary, "cut", path, "--target", target, "--time-limit", SECONDS, "--seed", seed) for seed in range(5)]
            seconds = statistics.median(it["seconds"] if it["objective"] >= target else math.inf for it in answers)
            print_row(path.name, f"{target:.0f}", f"{mode}, {'heated, ' * heated}step {time_step}", f"{seconds:.3f} s", f"{SECONDS / seconds:.0f}")


if __name__ == "__main__":
    main()
