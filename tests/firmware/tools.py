"""Running the programs that the firmware checks need."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FIRMWARE = ROOT / "firmware"
HOST_BUILD = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
CROSS_BUILD = FIRMWARE / "target"
SCRATCH = CROSS_BUILD / "scratch"
M0, M4F, M33 = BOARDS = ["thumbv6m-none-eabi", "thumbv7em-none-eabihf", "thumbv8m.main-none-eabihf"]


def attempt(*command: object, cwd: Path = ROOT, stdin: str = "") -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"CARGO_TARGET_DIR": str(CROSS_BUILD), "POLYCHOICE_INSTANCES": str(SCRATCH / "instances.rs")}
    arguments = list(map(str, command))
    return subprocess.run(arguments, cwd=cwd, env=environment, input=stdin, capture_output=True, text=True, timeout=900)


def run(*command: object, cwd: Path = ROOT, stdin: str = "") -> str:
    """The standard output of a command that must succeed."""
    result = attempt(*command, cwd=cwd, stdin=stdin)
    assert result.returncode == 0, f"{result.args} ended with {result.returncode}\n{result.stdout}{result.stderr}"
    return result.stdout


def polychoice(*arguments: object, stdin: str = "") -> str:
    return run(HOST_BUILD / "polychoice", *arguments, stdin=stdin)


def answer(*arguments: object, stdin: str = "") -> Any:
    return json.loads(polychoice(*arguments, "--json", stdin=stdin))


def build(program: str, target: str, features: str = "") -> Path:
    run("cargo", "build", "--locked", "--release", "--bin", program, "--target", target, "--features", features, cwd=FIRMWARE)
    return CROSS_BUILD / target / "release" / program


def boot(program: str, target: str, features: str = "") -> list[str]:
    """The log of a program that must end with success. Its files are in the scratch folder."""
    return run(FIRMWARE / "run", build(program, target, features), cwd=SCRATCH).splitlines()


def hundred() -> str:
    """The graph that the figures are about."""
    return polychoice("generate", "random", "-n", 100, "-m", 300)
