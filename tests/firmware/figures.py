"""What the linker proves, and the figures of docs/embedded.md. Instruction counts do not vary."""

import re
import statistics
from pathlib import Path

from tools import BOARDS, FIRMWARE, M4F, answer, attempt, boot, build, hundred, run

DOUBLE_HELPERS = re.compile(r"__aeabi_(?:c?d[a-z0-9]+|[a-z]+2d)\b|__[a-z]+df[a-z0-9]*\b")


def cut_step_bound(visits: int, parts: int, degree: int) -> int:
    return 600 + visits * (200 + 16 * degree + parts * (130 + 12 * degree))


def polynomial_step_bound(visits: int, choices: int, factors: int, entries: int) -> int:
    return 600 + visits * (200 + 200 * choices + 400 * factors + 80 * entries)


def flash_bytes(elf: Path) -> int:
    text, data = run("arm-none-eabi-size", elf).splitlines()[1].split()[:2]
    return int(text) + int(data)


def test_the_solving_path_links_without_a_panic_handler() -> None:
    for board in BOARDS:
        build("no_panic", board)
    provoked = attempt("cargo", "build", "--release", "--bin", "no_panic", "--features", "provoke-panic", cwd=FIRMWARE)
    assert provoked.returncode != 0 and "the_solving_path_can_panic" in provoked.stderr


def test_the_cut_firmware_has_no_double_precision_helper() -> None:
    assert not DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("cuts", M4F)))
    # This one counts discrepancies in doubles, which shows that the pattern finds them.
    assert DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("no_panic", M4F)))


def test_the_cut_solver_fits_ten_kibibytes_of_flash() -> None:
    added = flash_bytes(build("footprint", M4F, "solver")) - flash_bytes(build("footprint", M4F))
    print(f"  flash {added} bytes")
    assert 1024 < added <= 10 * 1024


def test_memory_instructions_and_the_bound_on_a_step() -> None:
    measured: dict[str, list[list[int]]] = {}
    for name, *numbers in map(str.split, boot("measure", M4F)):
        measured.setdefault(name, []).append(list(map(int, numbers)))
    [[workspace]], [[stack]], [[sweep]] = measured["workspace"], measured["stack"], measured["sweep"]
    best = answer("cut", "-", "-k", 3, "--trials", 500, stdin=hundred())["objective"]
    values, counts = zip(*measured["run"])
    shares = [count / cut_step_bound(*shape) for *shape, count in measured["step"]]
    shares += [count / polynomial_step_bound(*shape) for *shape, count in measured["polynomial_step"]]
    print(f"  workspace {workspace} bytes, stack {stack} bytes, {sweep} instructions a sweep")
    print(f"  cuts {min(values)} to {max(values)} (median {statistics.median(values)}) of {best}, in at most {max(counts)} instructions")
    print(f"  steps take {min(shares):.0%} to {max(shares):.0%} of their bound")
    assert workspace <= 4096 and 0 < stack <= 1024 and sweep <= 50_000
    assert min(values) >= 0.99 * best and max(counts) <= 10_000_000
    assert max(shares) <= 1, list(zip(measured["step"] + measured["polynomial_step"], shares))
