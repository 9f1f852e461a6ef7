"""Time to the best known discrepancy, beside one trial of TA_improved. One thread each."""

import argparse
import math
import statistics
import subprocess
import time
from pathlib import Path

from common import polychoice, print_header, print_row, references

SEEDS = range(5)
# The best known values are rounded.
ROUNDING = 1e-7


def trial_seconds(programs: list[Path], path: Path) -> float:
    """One trial of 100,000 iterations, for open and for closed boxes."""
    rows = path.read_text().splitlines()
    start = time.monotonic()
    for program in programs:
        command = [program, "-iter", 100_000, "-trials", 1, len(rows[0].split()), len(rows), path]
        subprocess.run(list(map(str, command)), capture_output=True, check=True)
    return time.monotonic() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference.csv and the instances")
    parser.add_argument("peers", type=Path, nargs=2, help="the binaries TA_improved_delta and TA_improved_bardelta")
    parser.add_argument("--binary", type=Path, required=True, help="polychoice")
    options = parser.parse_args()
    print_header("Set", "One TA_improved trial", "Our median time", "Slowest seed", "The trial over our median")
    for row in references(options.data, "discrepancy"):
        path, target = options.data / row["file"], float(row["best_known"]) - ROUNDING
        if not path.name.startswith("glp_"):
            continue
        limits = ["--target", target, "--time-limit", 10]
        answers = [polychoice(options.binary, "discrepancy", path, *limits, "--seed", seed) for seed in SEEDS]
        times = [it["seconds"] if it["objective"] >= target else math.inf for it in answers]
        peer, ours = trial_seconds(options.peers, path), statistics.median(times)
        print_row(path.stem, f"{peer:.1f} s", f"{ours:.3f} s", f"{max(times):.3f} s", f"{peer / ours:.0f}")


if __name__ == "__main__":
    main()
