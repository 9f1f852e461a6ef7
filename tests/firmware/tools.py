"""Running the programs that the firmware checks need."""

import itertools
import json
import os
import random
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FIRMWARE = ROOT / "firmware"
HOST_BUILD = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
CROSS_BUILD = FIRMWARE / "target"
SCRATCH = CROSS_BUILD / "scratch"
M0, M4F, M33 = BOARDS = ["thumbv6m-none-eabi", "thumbv7em-none-eabihf", "thumbv8m.main-none-eabihf"]
C_FLAGS = {M0: ["-mcpu=cortex-m0", "-mthumb"], M4F: ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]}
INCLUDES = [f"-I{folder}" for folder in (ROOT / "core/capi/include", FIRMWARE / "c", SCRATCH)]
RISC_V = "riscv32imac-unknown-none-elf"
# The M33's target with the feature `helium`.
M55 = "helium"
MACHINES = {M55: "arm -M mps3-an547", M0: "arm -M microbit", M4F: "arm -M mps2-an386", M33: "arm -M mps2-an505", RISC_V: "riscv32 -M virt -bios none"}
QEMU_OPTIONS = "-display none -monitor none -serial null -icount shift=0,sleep=off -semihosting-config enable=on,target=native"
# The command that boots an ELF on each target's board.
QEMU = {target: f"qemu-system-{machine} {QEMU_OPTIONS} -kernel".split() for target, machine in MACHINES.items()}


def attempt(*command: object, cwd: Path = ROOT, stdin: str = "", **variables: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | variables | {"CARGO_TARGET_DIR": str(CROSS_BUILD), "POLYCHOICE_INSTANCES": str(SCRATCH / "instances.rs")}
    arguments = list(map(str, command))
    return subprocess.run(arguments, cwd=cwd, env=environment, input=stdin, capture_output=True, text=True, timeout=900, check=False)


def run(*command: object, cwd: Path = ROOT, stdin: str = "", **variables: str) -> str:
    """The standard output of a command that must succeed."""
    result = attempt(*command, cwd=cwd, stdin=stdin, **variables)
    assert result.returncode == 0, f"{result.args} ended with {result.returncode}\n{result.stdout}{result.stderr}"
    return result.stdout


def polychoice(*arguments: object, stdin: str = "") -> str:
    return run(HOST_BUILD / "polychoice", *arguments, stdin=stdin)


def answer(*arguments: object, stdin: str = "") -> Any:
    return json.loads(polychoice(*arguments, "--json", stdin=stdin))


def build(program: str, target: str, opt_level: str = "2", kind: str = "") -> Path:
    profile = "release" if opt_level == "2" else f"opt-{opt_level}"
    run("cargo", "build", "--locked", "--profile", profile, "--bin", program, "--target", target, cwd=FIRMWARE, KIND=kind)
    return CROSS_BUILD / target / profile / program


def boot(program: str, target: str, opt_level: str = "2") -> list[str]:
    """The log of a program that must end with success. Its files are in the scratch folder."""
    return run(FIRMWARE / "run", build(program, target, opt_level), cwd=SCRATCH).splitlines()


def c_library(target: str, *options: str) -> Path:
    """The library as the manual builds it."""
    run("cargo", "build", "--locked", "-p", "polychoice-capi", "--profile", "embedded", "--target", target, *options)
    return CROSS_BUILD / target / "embedded/libpolychoice_c.a"


def link_c(source: Path, library: Path, *options: str) -> Path:
    """A program for the M4's board. `options` name the core."""
    link = "--specs=rdimon.specs -Wl,--gc-sections,--section-start=.vectors=0,--undefined=vectors,-z,noexecstack"
    elf = SCRATCH / f"{source.stem}.elf"
    run("arm-none-eabi-gcc", "-Os", "-fdata-sections", *options, *INCLUDES, source, FIRMWARE / "c/startup.c", library, *link.split(), "-o", elf)
    return elf


def hundred() -> str:
    """The graph that the figures are about."""
    return polychoice("generate", "random", "-n", 100, "-m", 300)


def radios() -> str:
    """24 radios on 8 channels. In 100 pairs they interfere, by half as much for each channel between them."""
    draw, lines = random.Random(1), ["poly 1", f"group {' '.join(f'r{radio}' for radio in range(24))} : 1..8"]
    pairs = sorted(itertools.combinations(range(24), 2), key=lambda _: draw.random())
    for u, v in pairs[:100]:
        weight = 1 + int(5 * draw.random())
        lines.append(f"table r{u} r{v} : " + " ".join(str(weight * (8 >> abs(a - b))) for a in range(8) for b in range(8)))
    return "\n".join(lines)


def forty() -> str:
    """40 tasks on 6 processors."""
    draw, lines = random.Random(2), ["poly 1", f"group {' '.join(f't{task}' for task in range(40))} : 0..5"]
    lines += [f"table t{task} : " + " ".join(str(10 + int(41 * draw.random())) for _ in range(6)) for task in range(40)]
    loads = [" + ".join(f"{5 + int(21 * draw.random())} t{task}={processor}" for task in range(40)) for processor in range(6)]
    return "\n".join(lines + [f"row : {load} <= 80" for load in loads])
