"""Building C programs for the emulated boards and for the host, and running them."""

import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# The target, the features, the C flags and the board. The M0's code runs on the M4's board, which has more memory.
CORES = {
    "M0": ("thumbv6m-none-eabi", "", "-mcpu=cortex-m0 -mthumb", "mps2-an386"),
    "M4F": ("thumbv7em-none-eabihf", "", "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16", "mps2-an386"),
    "M55": ("thumbv8m.main-none-eabihf", "helium", "-mcpu=cortex-m55 -mthumb -mfloat-abi=hard", "mps3-an547"),
}
QEMU = "-display none -monitor none -serial null -icount shift=0,sleep=off -semihosting -kernel"


def run(*command: object, cwd: Path = ROOT, stdin: str = "") -> str:
    result = subprocess.run(list(map(str, command)), cwd=cwd, input=stdin, capture_output=True, text=True, check=False)
    assert result.returncode == 0, f"{command}: {result.stdout}{result.stderr}"
    return result.stdout


def library(core: str | None) -> Path:
    """The C library as the manual builds it; without a core, for the host."""
    build = ["cargo", "build", "-p", "polychoice-capi", "--target-dir", "firmware/target"]
    if core is None:
        run(*build, "--release")
        return ROOT / "firmware/target/release/libpolychoice_c.a"
    target, features, *_ = CORES[core]
    run(*build, "--profile", "embedded", "--target", target, "--features", features)
    return ROOT / f"firmware/target/{target}/embedded/libpolychoice_c.a"


def program(path: Path, core: str | None, *inputs: object) -> list[object]:
    """Compiles `inputs`, with the headers beside `path`, and returns the command that runs the program."""
    common = ["-O2", f"-I{path.parent}", f"-I{ROOT}/core/capi/include", f"-I{ROOT}/firmware/c", "-o", path, *inputs]
    if core is None:
        run("gcc", *common, "-lm")
        return [path]
    *_, flags, board = CORES[core]
    link = "--specs=rdimon.specs -Wl,--gc-sections,--section-start=.vectors=0,--undefined=vectors,-z,noexecstack"
    run("arm-none-eabi-gcc", *flags.split(), ROOT / "firmware/c/startup.c", *common, *link.split())
    return ["qemu-system-arm", "-M", board, *QEMU.split(), path]
