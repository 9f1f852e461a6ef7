"""The C interface, on the host and on the M4F."""

import itertools
import re
from pathlib import Path

from tools import C_FLAGS, FIRMWARE, HOST_BUILD, INCLUDES, M0, M4F, QEMU, ROOT, SCRATCH, answer, c_library, link_c, polychoice, run

LIBRARY = "libpolychoice_c.a"


def build_example(name: str, library: Path, *options: str) -> Path:
    run("cmake", "-S", FIRMWARE / "c", "-B", SCRATCH / name, f"-DPOLYCHOICE_LIBRARY={library}", *options)
    run("cmake", "--build", SCRATCH / name)
    return SCRATCH / name / "example"


def compile_and_run(source: Path) -> str:
    options = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-pedantic", *INCLUDES]
    run("gcc", *options, source, HOST_BUILD / LIBRARY, "-lm", "-o", SCRATCH / source.stem)
    return run(SCRATCH / source.stem)


def test_the_example_prints_the_same_on_the_host_and_on_the_board() -> None:
    on_host = run(build_example("host", HOST_BUILD / LIBRARY))
    channels = answer("solve", "examples/channels.poly", "--sweeps", 50, "--trials", 16)
    assigned = " ".join(f"{name}={channel}" for name, channel in channels["assignment"].items())
    expected = ["cut 9", "cut after a change 17", f"interference {channels['objective']}: {assigned}"]
    assert on_host.splitlines() == [*expected, "open boxes 0.296875", "closed boxes 0.265625"], on_host

    elf = build_example("m4f", c_library(M4F), f"-DCMAKE_TOOLCHAIN_FILE={FIRMWARE}/c/cortex-m4f.cmake")
    assert run(*QEMU[M4F], elf) == on_host
    softfp = [flag.replace("=hard", "=softfp") for flag in C_FLAGS[M4F]]
    assert run(*QEMU[M4F], link_c(FIRMWARE / "c/example.c", c_library("thumbv7em-none-eabi"), *softfp)) == on_host


def test_no_function_of_the_library_can_panic() -> None:
    functions = set(re.findall(r"\b(polychoice_\w+)\(", (ROOT / "core/capi/include/polychoice.h").read_text()))
    forms = set(re.findall(r"\b(polychoice_form_\w+);", (ROOT / "core/capi/include/polychoice.h").read_text()))
    assert len(functions) > 25 and len(forms) > 10
    for target in (M0, M4F):
        every = [f"-Wl,--require-defined={function}" for function in functions | forms]
        link_c(FIRMWARE / "c/example.c", c_library(target, "--features", "prove-no-panic"), *C_FLAGS[target], *every)


def test_a_program_with_the_first_releases_header_and_export_still_runs() -> None:
    assert compile_and_run(ROOT / "tests/fixtures/version1/c/example.c") == run(build_example("host", HOST_BUILD / LIBRARY))


def test_a_program_with_the_header_and_the_rows_and_networks_of_b378126_still_runs() -> None:
    assert compile_and_run(ROOT / "tests/fixtures/b378126/c/example.c") == "16 optimal answers\n"


def test_a_program_with_the_first_prepared_forms_still_runs() -> None:
    changes = [("ring", "4 r=right", "30 r=right"), ("radios", "2 a=1", "-9 a=1"), ("jobs", "<= 6", "<= 3"), ("linked", "<= 6999", "<= 7002")]
    folder, optima = ROOT / "tests/fixtures/prepared", []
    for name, old, new in changes:
        text = (folder / f"models/{name}.poly").read_text()
        optima += [str(answer("solve", "-", stdin=it)["objective"]) for it in (text, text.replace(old, new))]
    assert compile_and_run(folder / "c/example.c").split() == optima and len(set(optima)) == 8, optima


def test_a_cell_of_an_exported_model_can_be_changed() -> None:
    for method, constraint in [("inertial", ""), ("integer", ""), ("chain", ""), ("chain", "forbid a=3 b=3 c=3")]:
        first, second = [5, 1, 7, 3, 9, 8, 2, 6, 4], [4, 0, 3, 5, 2, 7, 9, 8, 6]
        text = f"poly 1\ngroup a b c : 1..3\ntable a b : {' '.join(map(str, first))}\ntable b c : {' '.join(map(str, second))}\n{constraint}"
        header = polychoice("export", "-", "--lang", "c", "--method", method, stdin=text)
        (SCRATCH / "model.h").write_text(f"#define IS_NETWORK {int('polychoice_network ' in header)}\n{header}")
        lines = [list(map(int, line.split())) for line in compile_and_run(Path(__file__).with_name("updates.c")).splitlines()]
        assert len(lines) == 4
        for place, (value, a, b, c) in enumerate(lines):
            first[5] = 8 if place < 2 else -20
            assert value == first[3 * a + b] + second[3 * b + c], (method, lines)
            if place % 2:
                assert value == min(first[3 * a + b] + second[3 * b + c] for a, b, c in itertools.product(range(3), repeat=3))


def test_bad_arguments_get_a_status() -> None:
    assert compile_and_run(Path(__file__).with_name("statuses.c")) == "all checks passed\n"


def test_hostile_names_come_through_exported_source_unchanged() -> None:
    names = ['a"); exit(1); //', "*/ b /*", "c??/", "d\\", "é\u202e1", "{e}%s"]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    graph = "source,target,weight\n" + "".join(f"{u},{v},0.5\n" for u, v in itertools.pairwise(quoted))
    for language, file in [("c", "hostile.h"), ("rust", "hostile.rs")]:
        polychoice("export", "-", "--format", "edges", "--lang", language, "-o", SCRATCH / file, stdin=graph)

    loop = "for (int i = 0; i < MODEL_GROUPS; i++) puts(model_names[i]);"
    (SCRATCH / "names.c").write_text(f'#include <stdio.h>\n#include "hostile.h"\nint main(void) {{ {loop} }}\n')
    assert compile_and_run(SCRATCH / "names.c").splitlines() == names
    table = (SCRATCH / "hostile.rs").read_text().split("/// The name of each vertex.")[1]
    (SCRATCH / "names.rs").write_text(table + 'fn main() { for name in NAMES { println!("{name}"); } }')
    run("rustc", "names.rs", cwd=SCRATCH)
    assert run(SCRATCH / "names").splitlines() == names
