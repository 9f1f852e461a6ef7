"""Draws docs/quality.svg: the gap to the best known cut against time. Needs `matplotlib`."""

import argparse
import json
import statistics
from pathlib import Path

import matplotlib
from common import polychoice, references
from matplotlib.figure import Figure

GRAPHS = ["G22", "G39", "G55", "G81"]
PEERS = ["dwave SA", "OpenJij SA", "BURER2002"]
LIMITS = [0.06, 0.1, 0.3, 1.0, 3.0]
SEEDS = range(1, 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("--binary", type=Path, required=True, help="polychoice")
    parser.add_argument("--results", type=Path, default=Path("target/cut_peers.json"), help="from cut_peers.py")
    options = parser.parse_args()
    peers = json.loads(options.results.read_text())
    known = {Path(row["file"]).name: float(row["best_known"]) for row in references(options.data, "gset") if row["k"] == "2"}
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "polychoice"})
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for graph in GRAPHS:
        path, best = options.data / "gset" / graph, known[graph]
        runs = [[polychoice(options.binary, "cut", path, "--time-limit", limit, "--seed", seed) for seed in SEEDS] for limit in LIMITS]
        gaps = [100 * (1 - statistics.median(it["objective"] for it in answers) / best) for answers in runs]
        [line] = axes.plot(LIMITS, gaps, marker="o", label=graph)
        peer = max(statistics.median(it for key, it in peers.items() if key.startswith(f"{name} {graph} ")) for name in PEERS)
        axes.plot([10], [100 * (1 - peer / best)], marker="x", markersize=9, color=line.get_color())
    axes.plot([], [], "kx", label="the best peer")
    axes.set(xscale="log", xlabel="seconds on one thread", ylabel="% below the best known cut (median)")
    # A run that ends before its first trial is tens of percent short, and a good one not at all.
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    axes.set_ylim(bottom=-0.002)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/quality.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
