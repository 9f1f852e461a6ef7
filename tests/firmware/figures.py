"""What the linker proves, and the figures of docs/embedded.md. Instruction counts do not vary."""

import itertools
import re
from collections.abc import Callable

from tools import FIRMWARE, M0, M4F, answer, attempt, boot, build, hundred, run

DOUBLE_HELPERS = re.compile(r"__aeabi_(?:c?d[a-z0-9]+|[a-z]+2d)\b|__[a-z]+df[a-z0-9]*\b")


# What each `opt-level` may multiply a bound by.
OPT_LEVELS = {"2": 1.0, "3": 1.0, "s": 1.5, "z": 2.0}
# The most instructions for each line of the program `measure`, from the numbers before its count.
BOUNDS: dict[str, Callable[..., int]] = {
    "step": lambda v, k, d: 600 + v * (200 + 16 * d + k * (130 + 12 * d)),
    "polynomial_step": lambda v, c, f, e: 600 + v * (200 + 200 * c + 400 * f + 80 * e),
    "integer_step": lambda v, n, k, d: 600 + 3 * n + v * (200 + 30 * d + k * (130 + 10 * d)),
    "network_step": lambda v, n, c, d: 600 + 3 * n + v * (200 + 100 * c + c * d * (80 + 8 * c)),
    "edge": lambda d: 2500 + 400 * d,
    "integer_edge": lambda k, d: 2000 + 150 * d + k * (350 + 55 * d),
    "link": lambda c, d: 2000 + c * d * (600 + 64 * c),
    "term": lambda f, e: 2000 + 400 * f + 100 * e,
    "fix": lambda d: 600 + 50 * d,
}


def test_the_solving_path_links_without_a_panic_handler() -> None:
    for board, kind in itertools.product((M0, M4F), ["inertial", "reference", "integers", "chain"]):
        build("no_panic", board, kind=kind)
    provoked = attempt("cargo", "build", "--release", "--bin", "no_panic", "--features", "provoke-panic", cwd=FIRMWARE)
    assert provoked.returncode != 0 and "the_solving_path_can_panic" in provoked.stderr


def test_the_cut_firmware_has_no_double_precision_helper() -> None:
    assert not DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("cuts", M4F)))
    # This one counts discrepancies in doubles, which shows that the pattern finds them.
    assert DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("no_panic", M4F, kind="inertial")))


def measure(opt_level: str) -> dict[str, list[list[int]]]:
    measured: dict[str, list[list[int]]] = {}
    for name, *numbers in map(str.split, boot("measure", M4F, opt_level)):
        measured.setdefault(name, []).append(list(map(int, numbers)))
    [[known, counted]] = measured["calibration"]
    assert abs(counted - known) < known / 100, "the timer does not count instructions"
    return measured


def test_a_trial_of_the_float_method() -> None:
    measured = measure("2")
    [[sweep]] = measured["sweep"]
    best = answer("cut", "-", "-k", 3, "--trials", 500, stdin=hundred())["objective"]
    values, counts = zip(*measured["run"])
    print(f"  {sweep} instructions a sweep; cuts {min(values)} to {max(values)} of {best}, in at most {max(counts)} instructions")
    assert sweep <= 50_000 and min(values) >= 0.99 * best and max(counts) <= 10_000_000


def test_steps_and_changes_keep_their_bounds_at_every_opt_level() -> None:
    excess = []
    for opt_level, factor in OPT_LEVELS.items():
        measured = measure(opt_level)
        shares = {name: max((count / factor / bound(*shape), shape) for *shape, count in measured[name]) for name, bound in BOUNDS.items()}
        print(f"  opt-level {opt_level}:", ", ".join(f"{name} {share:.0%}" for name, (share, _) in shares.items()))
        excess += [(opt_level, name, worst) for name, worst in shares.items() if worst[0] > 1]
    assert not excess, excess
