"""What the linker proves, and the figures of docs/embedded.md. Instruction counts do not vary."""

import itertools
import re
from collections.abc import Callable

from tools import FIRMWARE, M0, M4F, answer, attempt, boot, build, hundred, run

DOUBLE_HELPERS = re.compile(r"__aeabi_(?:c?d[a-z0-9]+|[a-z]+2d)\b|__[a-z]+df[a-z0-9]*\b")


def priced_visit(n: int, r: int, k: int, e: int, d: int) -> int:
    return 400 + 6 * n + 250 * r + 100 * e + (k + 4) * (25 + 30 * e + 95 * d)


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
    "compact_step": lambda v, n, k, d: 900 + 8 * n + v * (150 + 20 * k + d * (12 + 2 * k)),
    "compact_change": lambda k, d: 600 + 40 * k + 50 * d,
    "rows_step": lambda v, n, r, k, e, d: 900 + v * priced_visit(n, r, k, e, d),
    "swaps_step": lambda v, n, r, k, e, d: 900 + v * (priced_visit(n, r, k, e, d) + 5000 + 2500 * e + 3000 * d),
    "rows_change": lambda d: 500 + 80 * d,
    "rows_costs": lambda k: 500 + 30 * k,
    "rows_fix": lambda n, r, e, d: 800 + 100 * r + n * (120 + 30 * e + 130 * d),
    "chain_step": lambda v, s, e: 80_000 + 250 * s + v * (2500 + 500 * e),
    "chain_terms_step": lambda v, n, k, f, e: 15_000 + 250 * n * (k + f) + 100 * e + v * (1500 + 20 * e),
    "inertial_rows_step": lambda v, k, e, s: 1500 + 80 * s + v * (600 + 250 * k + 300 * e),
    "bounds": lambda s: 12_000 + 130 * s,
}


def test_the_solving_path_links_without_a_panic_handler() -> None:
    for board, kind in itertools.product((M0, M4F), ["inertial", "reference", "integers", "chain", "prepared"]):
        build("no_panic", board, kind=kind)
    provoked = attempt("cargo", "build", "--release", "--bin", "no_panic", "--features", "provoke-panic", cwd=FIRMWARE)
    assert provoked.returncode != 0 and "the_solving_path_can_panic" in provoked.stderr


def test_the_cut_firmware_has_no_double_precision_helper() -> None:
    assert not DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("cuts", M4F)))
    # This one counts discrepancies in doubles, which shows that the pattern finds them.
    assert DOUBLE_HELPERS.findall(run("arm-none-eabi-nm", build("no_panic", M4F, kind="inertial")))


def measure(opt_level: str, *programs: str) -> dict[str, list[list[int]]]:
    measured: dict[str, list[list[int]]] = {}
    for name, *numbers in (line.split() for program in programs for line in boot(program, M4F, opt_level)):
        measured.setdefault(name, []).append(list(map(int, numbers)))
    assert all(abs(counted - known) < known / 100 for known, counted in measured["calibration"]), "the timer does not count instructions"
    return measured


def test_a_trial_of_the_float_method() -> None:
    measured = measure("2", "measure")
    [[sweep]] = measured["sweep"]
    best = answer("cut", "-", "-k", 3, "--trials", 500, stdin=hundred())["objective"]
    values, counts = zip(*measured["run"])
    print(f"  {sweep} instructions a sweep; cuts {min(values)} to {max(values)} of {best}, in at most {max(counts)} instructions")
    assert sweep <= 50_000 and min(values) >= 0.99 * best and max(counts) <= 10_000_000


def test_a_visit_to_forty_tasks_is_short() -> None:
    counts = [count for *shape, count in measure("2", "measure_prepared")["rows_step"] if shape == [1, 40, 6, 6, 1, 0]]
    print(f"  at most {counts[0]} instructions")
    assert counts[0] <= 3000


def test_steps_and_changes_keep_their_bounds_at_every_opt_level() -> None:
    excess = []
    for opt_level, factor in OPT_LEVELS.items():
        measured = measure(opt_level, "measure", "measure_prepared")
        shares = {name: max((count / factor / bound(*shape), shape) for *shape, count in measured[name]) for name, bound in BOUNDS.items()}
        print(f"  opt-level {opt_level}:", ", ".join(f"{name} {share:.0%}" for name, (share, _) in shares.items()))
        excess += [(opt_level, name, worst) for name, worst in shares.items() if worst[0] > 1]
    assert not excess, excess
