"""Draws docs/quality.svg: the gap to the best known cut against time, beside the peers of cut_peers.py. Needs `matplotlib` too."""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import matplotlib
from common import polychoice, references
from cut_peers import Task, run_peer
from matplotlib.figure import Figure

GRAPHS = {"G22": "random, 2,000 vertices", "G39": "planar, 2,000 vertices", "G81": "torus, 20,000 vertices"}
OURS = "polychoice"
STYLES = {OURS: ("#0b5cad", "o"), "dwave SA": ("#d9730d", "s"), "OpenJij SA": ("#2e8b57", "^"), "BURER2002": ("#777777", "D")}
LIMITS = [0.03, 0.1, 0.3, 1.0, 3.0, 10.0]
SEEDS = range(1, 4)


def cut(task: Task, binary: Path) -> float:
    if task.peer == OURS:
        return float(polychoice(binary, "cut", task.path, "--time-limit", task.seconds, "--seed", task.seed)["objective"])
    return run_peer(task) or 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("mqlib", type=Path, help="an MQLib binary")
    parser.add_argument("--binary", type=Path, required=True, help="polychoice")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; at most the number of cores")
    options = parser.parse_args()
    known = {Path(row["file"]).name: float(row["best_known"]) for row in references(options.data, "gset") if row["k"] == "2"}
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "polychoice"})
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = figure.subplots(1, len(GRAPHS), sharey=True)
    with ProcessPoolExecutor(options.jobs) as pool:
        for axes, (graph, kind) in zip(panels, GRAPHS.items()):
            for solver, (colour, marker) in STYLES.items():
                tasks = [[Task(solver, options.data / "gset" / graph, seed, options.mqlib, limit) for seed in SEEDS] for limit in LIMITS]
                runs = [[pool.submit(cut, it, options.binary) for it in own] for own in tasks]
                gaps = [100 * (1 - statistics.median(it.result() for it in own) / known[graph]) for own in runs]
                axes.plot(LIMITS, gaps, color=colour, marker=marker, markersize=4, linewidth=2.2 if solver == OURS else 1.2, label=solver)
            axes.set(xscale="log", xlabel="seconds on one thread", title=f"{graph}: {kind}")
            axes.xaxis.set_major_formatter("{x:g}")
            axes.grid(alpha=0.3)
    # A run that ends before its first trial is tens of percent short, and a good one not at all.
    panels[0].set_yscale("symlog", linthresh=0.01, linscale=0.5)
    panels[0].set(ylabel="% below the best known cut", ylim=(-0.002, None))
    panels[0].yaxis.set_major_formatter("{x:g}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(STYLES), frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/quality.svg", metadata={"Date": None, "Creator": None})
    print("![The gap to the best known cut against time, for polychoice and three peers on three graphs](quality.svg)")


if __name__ == "__main__":
    main()
