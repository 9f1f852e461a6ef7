"""The flash, stack and RAM of docs/embedded.md, as the linker and the boards report them."""

import re
from pathlib import Path

from tools import C_FLAGS, HOST_BUILD, M0, M4F, QEMU, ROOT, SCRATCH, attempt, build, c_library, hundred, link_c, polychoice, radios, run

FLOAT_HELPERS = re.compile(r"__aeabi_(?:c?[fd][a-z0-9]+|[a-z]+2[fd])\b|__[a-z]+[sd]f[a-z0-9]*\b")
# The most flash that each kind may add on the M4F, in KiB: from Rust, and from C.
MOST_FLASH = {
    "integer_cut": (10, 15),
    "chain_cut": (10, 14),
    "network": (15, 21),
    "cut": (13, 18),
    "polynomial": (28, 33),
    "chain_polynomial": (59, 63),
    "builder": (39, 46),
}


def sections(elf: Path) -> tuple[int, int]:
    """The bytes of flash and of RAM."""
    text, data, zeroed = map(int, run("arm-none-eabi-size", elf).splitlines()[1].split()[:3])
    return text + data, data + zeroed


def footprint(language: str, target: str, kind: str) -> tuple[int, int, set[str]]:
    """The flash, the stack and the floating-point helpers of a program."""
    if language == "Rust":
        elf, board = build("footprint", target, kind=kind), target
    else:
        elf, board = link_c(Path(__file__).with_name("footprint.c"), c_library(target), *C_FLAGS[target], f"-DKIND={kind}"), M4F
    return sections(elf)[0], int(run(*QEMU[board], elf), 16), set(FLOAT_HELPERS.findall(run("arm-none-eabi-nm", elf)))


def test_flash_and_stack_of_each_kind_of_problem() -> None:
    (SCRATCH / "hundred.h").write_text(polychoice("export", "-", "-k", 3, "--lang", "c", "--name", "hundred", stdin=hundred()))
    (SCRATCH / "radios.h").write_text(polychoice("export", "-", "--method", "chain", "--lang", "c", "--name", "radios", stdin=radios()))
    for column, language in enumerate(["Rust", "C"]):
        for target in (M4F, M0):
            empty, _, _ = footprint(language, target, "none")
            for kind, most in MOST_FLASH.items():
                flash, stack, helpers = footprint(language, target, kind)
                print(f"  {language} {target} {kind}: flash {flash - empty}, stack {stack}")
                assert 100 < stack < 4096 and flash - empty > 1024
                if target == M4F:
                    assert flash - empty <= 1024 * most[column]
                else:
                    assert bool(helpers) == (kind not in ("integer_cut", "chain_cut", "network")), helpers


def test_export_prints_what_the_linker_reports() -> None:
    for method, text in [("integer", radios()), ("integer", hundred()), ("inertial", hundred()), ("inertial", (ROOT / "examples/channels.poly").read_text())]:
        exported = attempt(HOST_BUILD / "polychoice", "export", "-", "--lang", "c", "--method", method, stdin=text)
        flash, ram, updatable = map(int, re.findall(r"(\d+) (?:bytes|with weights)", exported.stderr)[:3])
        for argument, expected in [("", ram), (", &copy", updatable)]:
            source = f"""{exported.stdout}
                static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[MODEL_MEMORY_BYTES];
                static model_weight_copy copy;
                int start(polychoice_solver **solver, polychoice_settings *settings) {{
                    return model_init{"_updatable" * bool(argument)}(solver, memory, sizeof memory, settings{argument});
                }}"""
            (SCRATCH / "model.c").write_text(source)
            run("arm-none-eabi-gcc", "-Os", *C_FLAGS[M4F], f"-I{ROOT}/core/capi/include", "-c", "model.c", cwd=SCRATCH)
            symbols = [line.split() for line in run("arm-none-eabi-nm", "-S", SCRATCH / "model.o").splitlines()]
            linked = [sum(int(it[1], 16) for it in symbols if it[2:3] == [section]) for section in "rb"]
            assert linked == [flash, expected], (exported.stderr, linked)
        assert text != radios() or max(flash, updatable) <= 4096
