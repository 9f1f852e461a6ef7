"""Measures tables of the manual again, and writes each into its page under a line with the machine and the commit.

A page marks a table by `<!-- NAME -->` and `<!-- end -->`. The Python package must be installed from this commit.
"""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# What prints each table. A word in braces is the option of that name, or the program that is built here.
TABLES = {
    "quality": "suites.py {data} {binary}",
    "paper": "suites.py {data} {binary} gset --against paper_ode --options '--method reference --trials 100'",
    "release": "releases.py {data} {binary} {old}",
    "everyday": "everyday.py {data} {binary}",
    "programs": "programs.py {binary}",
    "language": "language.py",
    "adapters": "adapters.py {data}",
    "rows": "row_peers.py {binary} {data}",
    "penalties": "penalty_peers.py",
    "clauses": "model_peers.py {data} {binary} {nuwls}",
    "cuts": "cut_peers.py {data}/gset {mqlib} --binary {binary} --jobs 2 --peer-seeds 3",
    "plot": "quality_plot.py {data} {mqlib} --binary {binary} --jobs 2",
    "bifurcation": "bifurcation_peer.py {data}/gset {binary}",
    "machine": "releases.py {data} {binary} {old} --machine",
    "discrepancy": "discrepancy_peer.py {data} {ta}/TA_improved_delta {ta}/TA_improved_bardelta --binary {binary}",
    "python": "python_costs.py",
    "kernels": "cargo bench --quiet --bench kernels",
    "scale": "scaling.py {binary}",
    "forms": "forms.py {binary} 3",
    "techniques": "techniques.py {data} {binary}",
    "device-cuts": "device/race.py {binary}",
    "device-rows": "device/rows.py {binary}",
}
INPUTS = {
    "data": "the folder with reference.csv and the instances",
    "old": "the program of the last release",
    "nuwls": "a NuWLS program",
    "mqlib": "an MQLib program",
    "ta": "the folder with the two programs of TA_improved",
}


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def heading() -> str:
    if output("git", "status", "--porcelain", "--", ".", ":!docs", ":!*.md"):
        sys.exit("error: commit the code first, so that the figures are of a commit")
    facts = Path("/proc/cpuinfo").read_text() if os.path.exists("/proc/cpuinfo") else ""
    name = next(iter(re.findall(r"model name\s*: (.*)", facts)), platform.machine())
    unit = " with AVX-512" if "avx512bw" in facts else " with AVX2" if "avx2" in facts else ""
    return f"*{name}{unit}, {os.cpu_count()} threads; Rust {output('rustc', '--version').split()[1]}; commit {output('git', 'rev-parse', '--short=7', 'HEAD')}.*"


def place_of(name: str) -> tuple[Path, re.Pattern[str]]:
    pattern = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    return next(((it, pattern) for it in sorted(ROOT.glob("docs/*.md")) if pattern.search(it.read_text())), None) or sys.exit(f"error: no page marks `{name}`")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="+", choices=list(TABLES))
    for name, text in INPUTS.items():
        parser.add_argument(f"--{name}", type=lambda it: Path(it).resolve(), help=text)
    options = parser.parse_args()
    words = {name: it for name, it in vars(options).items() if it is not None} | {"binary": ROOT / "target/release/polychoice"}
    try:
        commands = {name: ([it.format_map(words) for it in shlex.split(TABLES[name])], *place_of(name)) for name in options.names}
    except KeyError as missing:
        parser.error(f"this needs --{missing.args[0]}")
    line = heading()
    output("cargo", "build", "--quiet", "--release", "--locked", "--target-dir", "target")
    for (program, *arguments), page, pattern in commands.values():
        table = output(*([sys.executable, "-B", f"benches/{program}"] if program.endswith(".py") else [program]), *arguments)
        before, after = pattern.split(page.read_text(), 1)
        page.write_text(f"{before}{line}\n\n{table}\n{after}")


if __name__ == "__main__":
    main()
