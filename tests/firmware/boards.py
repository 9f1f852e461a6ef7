"""The boards against the host, and against brute force."""

import itertools
import json
import math
import os
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tools import (
    BOARDS,
    C_FLAGS,
    CROSS_BUILD,
    FIRMWARE,
    M0,
    M4F,
    M33,
    M55,
    QEMU,
    RISC_V,
    ROOT,
    SCRATCH,
    answer,
    attempt,
    boot,
    c_library,
    link_c,
    polychoice,
    run,
)

TRIALS = 24
# The reference method takes thousands of steps, in software floating point on the M0.
REFERENCE_TRIALS = 2
Assignment = Sequence[int]


@dataclass
class Instance:
    name: str
    command: list[object]
    text: str
    sweeps: int
    # For those that are small enough: the sizes of the groups, and the value to maximise.
    sizes: list[int] | None = None
    value: Callable[[Assignment], float] | None = None
    with_reference: bool = False
    method: str = "inertial"
    is_compact: bool = False
    names_kinds: bool = False


def graph(draw: random.Random, name: str, vertices: int, parts: int, weights: list[float]) -> Instance:
    pairs = draw.sample(list(itertools.combinations(range(vertices), 2)), 3 * vertices)
    edges = [(u, v, draw.choice(weights)) for u, v in pairs]
    text = f"{vertices} {len(edges)}\n" + "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in edges)
    instance = Instance(name, ["cut", "-k", parts, "--format", "rudy"], text, 10)
    if vertices <= 10:
        instance.sizes, instance.with_reference = [parts] * vertices, True
        instance.value = lambda x: sum(w for u, v, w in edges if x[u] != x[v])
    return instance


def model(draw: random.Random, name: str, groups: int) -> Instance:
    sizes = [draw.randint(2, 4) for _ in range(groups)]

    def product(length: int) -> list[tuple[int, int, bool]]:
        return [(g, draw.randrange(sizes[g]), draw.random() < 0.3) for g in draw.sample(range(groups), length)]

    def written(literals: list[tuple[int, int, bool]]) -> str:
        return " ".join(f"g{g}{'!=' if negated else '='}{choice}" for g, choice, negated in literals)

    def holds(literals: list[tuple[int, int, bool]], x: Assignment) -> bool:
        return all((x[g] == choice) != negated for g, choice, negated in literals)

    terms = [(draw.randint(-9, 9), product(draw.randint(1, 5))) for _ in range(4 * groups)]
    forbidden, cells = product(3), [draw.randint(-5, 5) for _ in range(sizes[1] * sizes[2])]
    lines = ["poly 1", "maximize", *[f"group g{g} : 0..{size - 1}" for g, size in enumerate(sizes)]]
    lines += [f"{weight} {written(literals)}" for weight, literals in terms]
    lines += [f"forbid {written(forbidden)}", "table g1 g2 : " + " ".join(map(str, cells)), "fix g0=1"]

    def value(x: Assignment) -> float:
        total = cells[x[1] * sizes[2] + x[2]] + sum(weight for weight, literals in terms if holds(literals, x))
        return -math.inf if holds(forbidden, x) or x[0] != 1 else total

    return Instance(name, ["solve"], "\n".join(lines), 10, sizes if groups <= 6 else None, value)


def radios(draw: random.Random, name: str, count: int) -> Instance:
    lines = ["poly 1", f"group {' '.join(f'g{group}' for group in range(count))} : 0..4", "fix g0=2"]
    for u, v in draw.sample(list(itertools.combinations(range(count), 2)), 4 * count):
        weight = draw.randint(1, 9)
        lines.append(f"table g{u} g{v} : " + " ".join(str(weight * (8 >> abs(a - b))) for a in range(5) for b in range(5)))
    return Instance(name, ["solve"], "\n".join(lines), 10, method="integer")


def packing(draw: random.Random, name: str, jobs: int, method: str = "inertial") -> Instance:
    costs, sizes = ([[draw.randint(1, 9) for _ in range(3)] for _ in range(jobs)] for _ in range(2))
    capacity = 2 * jobs + 2
    lines = ["poly 1", "maximize", f"group {' '.join(f'g{job}' for job in range(jobs))} : 0..2"]
    lines += [f"table g{job} : {' '.join(map(str, costs[job]))}" for job in range(jobs)]
    loads = [" + ".join(f"{sizes[job][machine]} g{job}={machine}" for job in range(jobs)) for machine in range(3)]
    lines += [f"row : {loads[0]} <= {capacity}", f"row : 1 <= {loads[1]} <= {capacity}", f"soft 2 : {loads[2]} <= {jobs}"]
    if method.startswith("integer"):
        # It takes no soft row. A table on a pair, a forbidden pair and a fixed job stand in for that.
        lines[-1:] = ["table g0 g1 : 3 0 0  0 3 0  0 0 3", "forbid g1=2 g2=2", "fix g3=2"]

    def value(x: Assignment) -> float:
        first, second, third = (sum(sizes[job][machine] for job in range(jobs) if x[job] == machine) for machine in range(3))
        total: float = sum(costs[job][x[job]] for job in range(jobs))
        if method.startswith("integer"):
            total += 3 * (x[0] == x[1]) if x[3] == 2 and (x[1], x[2]) != (2, 2) else -math.inf
        else:
            total -= 2 * max(0, third - jobs)
        return total if first <= capacity and 1 <= second <= capacity else -math.inf

    return Instance(name, ["solve"], "\n".join(lines), 30, [3] * jobs if jobs <= 6 else None, value, method=method)


def points(draw: random.Random, name: str, count: int, axes: int) -> Instance:
    cloud = [[draw.randint(0, 99) / 99 for _ in range(axes)] for _ in range(count)]
    text = "".join(" ".join(map(repr, point)) + "\n" for point in cloud)
    return Instance(name, ["discrepancy", "--format", "points"], text, 4)


def instances(draw: random.Random) -> list[Instance]:
    small_weights = [-2.0, 1.0, 2.0, 3.0]
    return [
        graph(draw, "small_cut", 10, 2, small_weights),
        graph(draw, "small_three_cut", 8, 3, small_weights),
        graph(draw, "large_cut", 90, 2, [-1.0, 1.0]),
        graph(draw, "real_five_cut", 40, 5, [-0.3, 0.7, 1.9]),
        replace(graph(draw, "integer_cut", 90, 2, [-1.0, 1.0]), method="integer"),
        replace(graph(draw, "integer_heavy_cut", 40, 4, [-900.0, 17.0, 5000.0]), method="integer"),
        radios(draw, "radios", 16),
        replace(radios(draw, "chain_radios", 16), method="chain"),
        replace(graph(draw, "chain_cut", 50, 2, [-1.0, 3.0]), method="chain"),
        replace(graph(draw, "chain_heavy_cut", 40, 3, [-900.0, 17.0, 5000.0]), method="chain"),
        replace(graph(draw, "compact_two", 70, 2, [-1.0, 1.0, 3.0]), method="integer", is_compact=True),
        replace(graph(draw, "compact_three", 70, 3, [-1.0, 1.0, 3.0]), method="chain", is_compact=True),
        replace(graph(draw, "compact_five", 40, 5, [-2.0, 3.0]), method="chain", is_compact=True),
        replace(graph(draw, "compact_heavy", 30, 7, [-150.0, 17.0]), method="chain", is_compact=True),
        replace(radios(draw, "compact_radios", 16), method="chain", is_compact=True),
        replace(model(draw, "named_model", 16), method="chain", names_kinds=True),
        replace(packing(draw, "named_packing", 14), method="chain", names_kinds=True),
        packing(draw, "priced_small_packing", 6, "integer"),
        packing(draw, "priced_large_packing", 14, "integer"),
        packing(draw, "swapped_packing", 14, "integer-swaps"),
        model(draw, "small_model", 5),
        model(draw, "large_model", 24),
        replace(model(draw, "chain_small_model", 5), method="chain", sweeps=40),
        replace(model(draw, "chain_large_model", 16), method="chain"),
        packing(draw, "small_packing", 5),
        packing(draw, "large_packing", 14),
        replace(packing(draw, "chain_small_packing", 5), method="chain"),
        replace(packing(draw, "chain_large_packing", 14), method="chain"),
        points(draw, "small_points", 5, 2),
        points(draw, "large_points", 50, 4),
    ]


def write_source(all_instances: list[Instance], seeds: list[int]) -> None:
    source = f"const SEEDS: [u64; {len(seeds)}] = {seeds};\n"
    for it in all_instances:
        calls = ""
        exported = polychoice("export", "-", *it.command[1:], "--lang", "rust", "--method", it.method, stdin=it.text)
        source += f"#[allow(dead_code)]\nmod {it.name} {{\n{exported}}}\n"
        variant = f".only::<{{ {it.name}::KINDS }}>()" if it.names_kinds else ".with_swaps()" * it.method.endswith("swaps")
        method = f"{it.method.split('-')[0].title()}::new({it.sweeps}){variant}, {TRIALS}"
        if it.command[0] == "discrepancy":
            for boxes in ["Open", "Closed"]:
                problem = f"{it.name}::problem(&mut [0; {it.name}::INDEX_WORDS], Boxes::{boxes})?"
                calls += f'{{ solve("{it.name}/{boxes}", {problem}, &[], {method})?; }}\n'
        else:
            fixed = f"&{it.name}::FIXED" if it.command[0] == "solve" else "&[]"
            calls += f'solve("{it.name}", {it.name}{"::compact" * it.is_compact}::problem()?, {fixed}, {method})?;\n'
        if it.with_reference:
            calls += f'solve("{it.name}/reference", {it.name}::problem()?, &[], Reference::default(), {REFERENCE_TRIALS})?;\n'
        # In one frame, the problems would take a quarter of the M0's RAM.
        source += f"#[inline(never)]\nfn solve_{it.name}() -> Result<(), Error> {{\n{calls}Ok(())\n}}\n"
    calls = "".join(f"solve_{it.name}()?;\n" for it in all_instances)
    (SCRATCH / "instances.rs").write_text(f"{source}fn solve_all() -> Result<(), Error> {{\n{calls}Ok(())\n}}\n")


def compare_box(it: Instance, host: dict[str, object], ranks: Assignment) -> None:
    cloud = [[float(x) for x in line.split()] for line in it.text.splitlines()]
    grid = [sorted(axis) + [1.0] for axis in zip(*cloud)]
    assert [lines[rank] for lines, rank in zip(grid, ranks)] == host["corner"], it.name


def local_discrepancies(it: Instance) -> list[float]:
    cloud = [[float(x) for x in line.split()] for line in it.text.splitlines()]
    values = []
    for corner in itertools.product(*[[*axis, 1.0] for axis in zip(*cloud)]):
        values.append(math.prod(corner) - sum(all(map(float.__lt__, p, corner)) for p in cloud) / len(cloud))
        values.append(sum(all(map(float.__le__, p, corner)) for p in cloud) / len(cloud) - math.prod(corner))
    return values


def check_instance(it: Instance, seeds: list[int], board: dict[tuple[str, int], Assignment]) -> None:
    values = []
    for seed in seeds:
        command = [it.command[0], "-", *it.command[1:], "--seed", seed]
        host = answer(*command, "--method", it.method, "--sweeps", it.sweeps, "--trials", TRIALS, stdin=it.text)
        values.append(host["objective"])
        if "corner" in host:
            compare_box(it, host, board[f"{it.name}/{'Closed' if host['closed'] else 'Open'}", seed])
        else:
            assert board[it.name, seed] == list(host["assignment"].values()), it.name
        if it.with_reference:
            host = answer(*command, "--method", "reference", "--trials", REFERENCE_TRIALS, stdin=it.text)
            assert board[f"{it.name}/reference", seed] == list(host["assignment"].values()), it.name
    if it.sizes and it.value:
        optimum = max(map(it.value, itertools.product(*map(range, it.sizes))))
        assert max(it.value(board[it.name, seed]) for seed in seeds) == optimum, it.name
    elif it.name == "small_points":
        assert math.isclose(max(values), max(local_discrepancies(it))), it.name


def conformance(target: str, *arguments: str) -> list[str]:
    # Optimising the host's vector back ends, which this does not run, would take minutes.
    profile, folder = ("release", "release") if target in QEMU else ("dev", "debug")
    triple, features = (M33, M55) if target == M55 else (target, "")
    run("cargo", "build", "--locked", "--profile", profile, "-p", "conformance", "--target", triple, "--features", features, cwd=FIRMWARE)
    program = CROSS_BUILD / triple / folder / "conformance"
    assert target != M55 or "letp" in run("arm-none-eabi-objdump", "-d", "-marmv8.1-m.main", "-Mforce-thumb", program)
    return run(*QEMU.get(target, []), program, *arguments).splitlines()


def test_each_board_gives_the_hosts_answers_to_fresh_instances() -> None:
    key = int(os.environ.get("INSTANCE_SEED", random.randrange(10**6)))
    print(f"  INSTANCE_SEED={key}")
    draw = random.Random(key)
    all_instances, seeds = instances(draw), [0, 1, 2, draw.getrandbits(64)]
    # All forms together would not fit the flash of the M0.
    lean = [it for it in all_instances if it.is_compact or it.names_kinds or it.name.startswith(("priced", "swapped"))]
    compare_boards(lean, seeds, [*BOARDS, M55, RISC_V])
    # These have no Helium kernel, so the M55 would run the program of the M33.
    compare_boards([it for it in all_instances if it not in lean], seeds, [*BOARDS, RISC_V])


def compare_boards(all_instances: list[Instance], seeds: list[int], boards: list[str]) -> None:
    write_source(all_instances, seeds)
    on_host = conformance(run("rustc", "--print", "host-tuple").strip())
    for board in boards:
        differing = set(conformance(board)) ^ set(on_host)
        assert not differing, (board, sorted(differing)[:6])
    fields = [line.split(" ", 2) for line in on_host]
    for it in all_instances:
        check_instance(it, seeds, {(name, int(seed)): json.loads(choices) for name, seed, choices in fields})


def test_cuts_from_flash_and_from_messages() -> None:
    ring = [byte for u in range(31) for byte in (u, (u + 1) % 31, 5)]
    dense = [byte for u in range(30) for v in range(u) for byte in (u, v, 1)]
    messages = [([31, 2, *ring], "received: cut 150 "), ([30, 2, *dense], "refused, Full"), ([40, 200], "refused, WorkspaceTooSmall")]
    for board, (message, expected) in itertools.product(BOARDS, messages):
        (SCRATCH / "message.bin").write_bytes(bytes(message))
        petersen, _, wheel, oversized, last = boot("cuts", board)
        assert petersen.startswith("petersen: cut 12 ") and wheel.startswith("received: cut 22 "), (petersen, wheel)
        assert oversized == "received: refused, Full" and expected in last, (oversized, last)


def test_cargo_run_prints_the_decoded_log() -> None:
    assert "petersen: cut 12 " in run("cargo", "run", "--locked", "--release", cwd=FIRMWARE)


def test_the_control_loop_follows_changing_capacities_as_the_host_does() -> None:
    write_source([], [0])
    on_host = conformance(run("rustc", "--print", "host-tuple").strip(), "realtime")
    assert len(on_host) == 5 and len({line.split(",")[0] for line in on_host}) > 2, on_host
    for board in BOARDS:
        log = boot("realtime", board)
        assert [line.split(", busiest")[0] for line in log] == on_host, log
    for core in (M0, M4F):
        assert run(*QEMU[M4F], link_c(FIRMWARE / "c/realtime.c", c_library(core), *C_FLAGS[core])).splitlines() == on_host


def test_the_core_builds_with_defmt_for_risc_v() -> None:
    run("cargo", "build", "--locked", "-p", "polychoice-core", "--features", "defmt", "--target", RISC_V, cwd=ROOT)


def test_helium_is_refused_for_an_older_core() -> None:
    refusal = attempt("cargo", "check", "--locked", "-p", "polychoice-core", "--features", M55, "--target", M4F, cwd=ROOT)
    assert refusal.returncode != 0 and "needs a thumbv8m.main target" in refusal.stderr, refusal.stderr


def test_clippy_accepts_the_firmware() -> None:
    write_source(instances(random.Random(0)), [0])
    run("cargo", "clippy", "--locked", "--release", "--workspace", "--features", "provoke-panic", "--", "-D", "warnings", cwd=FIRMWARE)
    run("cargo", "clippy", "--locked", "--release", "-p", "conformance", "--target", M33, "--features", M55, "--", "-D", "warnings", cwd=FIRMWARE)


def test_the_toolchain_leaves_cargo_and_the_library_path_alone() -> None:
    seen = run("bash", "-c", '. ./toolchain; echo "$POLYCHOICE_CACHE"; command -v cargo git; echo "${LD_LIBRARY_PATH:-}"', cwd=FIRMWARE)
    cache, *rest = seen.splitlines()
    assert not any(cache in line for line in rest), seen
