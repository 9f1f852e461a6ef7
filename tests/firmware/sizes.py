"""The flash, stack and RAM of docs/embedded.md, as the linker and the boards report them."""

import itertools
import re
from pathlib import Path

from tools import (
    C_FLAGS,
    HOST_BUILD,
    INCLUDES,
    M0,
    M4F,
    QEMU,
    ROOT,
    SCRATCH,
    attempt,
    build,
    c_library,
    forty,
    hundred,
    link_c,
    polychoice,
    radios,
    run,
)

FLOAT_HELPERS = re.compile(r"__aeabi_(?:c?[fd][a-z0-9]+|[a-z]+2[fd])\b|__[a-z]+[sd]f[a-z0-9]*\b")
# The most flash in KiB and the most stack in bytes that each kind may take on the M4F: from Rust, and from C if it has that kind.
LIMITS = {
    "compact_two": [(4, 640), (6, 448)],
    "compact_three": [(4, 640), (6, 448)],
    "compact_network": [(5, 704), (8, 448)],
    "rows": [(6, 896), (8, 832)],
    "linked_rows": [(7, 896), (8, 832)],
    "rows_swaps": [(7, 960), (8, 832)],
    "integer_cut": [(11, 1200), (13, 900)],
    "chain_cut": [(9, 1200), (12, 1000)],
    "network": [(13, 1600), (18, 1200)],
    "cut": [(13, 1500), (16, 900)],
    "polynomial": [(28, 2000), (31, 1400)],
    "chain_polynomial": [(54, 3500), (58, 3100)],
    "chain_tables": [(39, 3300)],
    "builder": [(39, 2700), (44, 1900)],
}
IN_FLOATS = ["cut", "polynomial", "chain_polynomial", "chain_tables", "builder"]


def sections(elf: Path) -> tuple[int, int]:
    """The bytes of flash and of RAM."""
    text, data, zeroed = map(int, run("arm-none-eabi-size", elf).splitlines()[1].split()[:3])
    return text + data, data + zeroed


def footprint(language: str, target: str, kind: str) -> tuple[int, int, set[str]]:
    """The flash, the stack and the floating-point helpers of a program."""
    if language == "Rust":
        elf = build("footprint", target, kind=kind)
        stack = run(*QEMU[target], elf)
    else:
        inputs = Path(__file__).with_name("footprint.c"), c_library(target)
        stack = run(*QEMU[M4F], link_c(*inputs, *C_FLAGS[target], f"-DKIND={kind}"))
        elf = SCRATCH / "bare.elf"
        bare = ["-Os", "-ffunction-sections", "-fdata-sections", "-nostartfiles", "-Wl,--gc-sections,-ebare,-z,noexecstack"]
        run("arm-none-eabi-gcc", *bare, *C_FLAGS[target], *INCLUDES, f"-DKIND={kind}", *inputs, "-o", elf)
    symbols = run("arm-none-eabi-nm", elf)
    assert kind != "none" or not re.search("mem(cpy|set|clr)", symbols), "a fresh project would take more"
    return sections(elf)[0], int(stack, 16), set(FLOAT_HELPERS.findall(symbols))


def test_flash_and_stack_of_each_kind_of_problem() -> None:
    exports = [("hundred", "inertial -k3", hundred()), ("three", "chain -k3", hundred()), ("two", "integer", hundred())]
    for name, method, text in [*exports, ("radios", "chain", radios()), ("forty", "integer", forty())]:
        (SCRATCH / f"{name}.h").write_text(polychoice("export", "-", "--lang", "c", "--name", name, "--method", *method.split(), stdin=text))
    excess = []
    for (column, language), target in itertools.product(enumerate(["Rust", "C"]), (M4F, M0)):
        empty, _, _ = footprint(language, target, "none")
        for kind, limits in (it for it in LIMITS.items() if column < len(it[1])):
            flash, stack, helpers = footprint(language, target, kind)
            print(f"  {language} {target} {kind}: flash {flash - empty}, stack {stack}")
            # A stack that has worn all the paint off may be deeper.
            assert 100 < stack < 4000 and flash - empty > 1024
            assert target == M4F or bool(helpers) == (kind in IN_FLOATS), helpers
            if target == M4F and (flash - empty > 1024 * limits[column][0] or stack > limits[column][1]):
                excess.append((language, kind))
    assert not excess, excess


def test_export_names_the_method_that_suits_and_the_limit_of_its_code() -> None:
    longer = "poly 1\nbinary a b c\n1 a b c"
    cases = [("compact_two", "integer", hundred()), ("compact_network", "chain", radios()), ("rows", "integer", forty()), ("chain_polynomial", "chain", longer)]
    for (kind, method, text), (column, language) in itertools.product(cases, enumerate(["rust", "c"])):
        notes = attempt(HOST_BUILD / "polychoice", "export", "-", "--lang", language, stdin=text).stderr
        assert re.search(rf"--method {method} suits it: .* about {LIMITS[kind][column][0]} KiB of code", notes), notes


def test_export_prints_what_the_linker_reports() -> None:
    for method, text in [("integer", radios()), ("chain", radios()), ("integer", hundred()), ("integer", forty()), ("inertial", hundred()), ("inertial", (ROOT / "examples/channels.poly").read_text())]:
        exported = attempt(HOST_BUILD / "polychoice", "export", "-", "--lang", "c", "--method", method, stdin=text)
        flash, ram, updatable = map(int, re.findall(r"(\d+) (?:bytes|with weights)", exported.stderr)[:3])
        own = "model_compact" if "model_compact_words" in exported.stdout else "model"
        for argument, expected in [("", ram), (", &copy", updatable)]:
            source = f"""{exported.stdout}
                static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[{own.upper()}_MEMORY_BYTES];
                static {own}_weight_copy copy;
                int start(polychoice_solver **solver, polychoice_settings *settings) {{
                    return {f"{own}_init_updatable" if argument else "model_init"}(solver, memory, sizeof memory, settings{argument});
                }}"""
            (SCRATCH / "model.c").write_text(source)
            run("arm-none-eabi-gcc", "-Os", *C_FLAGS[M4F], f"-I{ROOT}/core/capi/include", "-c", "model.c", cwd=SCRATCH)
            symbols = [line.split() for line in run("arm-none-eabi-nm", "-S", SCRATCH / "model.o").splitlines()]
            linked = [sum(int(it[1], 16) for it in symbols if it[2:3] == [section]) for section in "rb"]
            assert linked == [flash, expected], (exported.stderr, linked)
        assert text != radios() or max(flash, updatable) <= 4096
        assert text != forty() or updatable <= 2048
