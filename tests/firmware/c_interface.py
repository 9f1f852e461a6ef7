"""The C interface, on the host and on the M4F."""

from pathlib import Path

from tools import CROSS_BUILD, FIRMWARE, HOST_BUILD, M4F, ROOT, SCRATCH, answer, polychoice, run

LIBRARY = "libpolychoice_c.a"


def build_example(name: str, library: Path, *options: str) -> Path:
    run("cmake", "-S", FIRMWARE / "c", "-B", SCRATCH / name, f"-DPOLYCHOICE_LIBRARY={library}", *options)
    run("cmake", "--build", SCRATCH / name)
    return SCRATCH / name / "example"


def compile_and_run(source: Path) -> str:
    options = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{ROOT}/core/capi/include", f"-I{SCRATCH}"]
    run("gcc", *options, source, HOST_BUILD / LIBRARY, "-lm", "-o", SCRATCH / source.stem)
    return run(SCRATCH / source.stem)


def test_the_example_prints_the_same_on_the_host_and_on_the_board() -> None:
    on_host = run(build_example("host", HOST_BUILD / LIBRARY))
    channels = answer("solve", "examples/channels.poly", "--sweeps", 50, "--trials", 16)
    assigned = " ".join(f"{name}={channel}" for name, channel in channels["assignment"].items())
    expected = ["cut 9", "cut after a change 17", f"interference {channels['objective']}: {assigned}"]
    assert on_host.splitlines() == [*expected, "open boxes 0.296875", "closed boxes 0.265625"], on_host

    run("cargo", "build", "--locked", "-p", "polychoice-capi", "--profile", "embedded", "--target", M4F)
    elf = build_example("m4f", CROSS_BUILD / M4F / "embedded" / LIBRARY, f"-DCMAKE_TOOLCHAIN_FILE={FIRMWARE}/c/cortex-m4f.cmake")
    qemu = "qemu-system-arm -M mps2-an386 -display none -monitor none -serial null -semihosting-config enable=on,target=native"
    assert run(*qemu.split(), "-kernel", elf) == on_host


def test_bad_arguments_get_a_status() -> None:
    assert compile_and_run(Path(__file__).with_name("statuses.c")) == "all checks passed\n"


def test_hostile_names_come_through_exported_source_unchanged() -> None:
    names = ['a"); exit(1); //', "*/ b /*", "c??/", "d\\", "é\u202e1", "{e}%s"]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    graph = "source,target,weight\n" + "".join(f"{u},{v},0.5\n" for u, v in zip(quoted, quoted[1:]))
    for language, file in [("c", "hostile.h"), ("rust", "hostile.rs")]:
        polychoice("export", "-", "--format", "edges", "--lang", language, "-o", SCRATCH / file, stdin=graph)

    loop = "for (int i = 0; i < MODEL_GROUPS; i++) puts(model_names[i]);"
    (SCRATCH / "names.c").write_text(f'#include <stdio.h>\n#include "hostile.h"\nint main(void) {{ {loop} }}\n')
    assert compile_and_run(SCRATCH / "names.c").splitlines() == names
    table = (SCRATCH / "hostile.rs").read_text().split("/// The name of each vertex.")[1]
    (SCRATCH / "names.rs").write_text(table + 'fn main() { for name in NAMES { println!("{name}"); } }')
    run("rustc", "names.rs", cwd=SCRATCH)
    assert run(SCRATCH / "names").splitlines() == names
