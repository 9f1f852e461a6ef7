"""Committed files that a tool writes must be current. Set UPDATE=1 to write them again."""

import os
from pathlib import Path

from tools import FIRMWARE, ROOT, forty, hundred, polychoice, radios, run


def keep_current(path: Path, contents: str) -> None:
    if os.environ.get("UPDATE"):
        path.write_text(contents)
    assert path.read_text() == contents, f"{path} is out of date: run UPDATE=1 firmware/test"


def test_exported_models_are_current() -> None:
    models = FIRMWARE / "src/models"
    keep_current(models / "petersen.rs", polychoice("export", "examples/petersen.rudy", "--lang", "rust"))
    keep_current(models / "channels.rs", polychoice("export", "examples/channels.poly", "--lang", "rust"))
    keep_current(models / "tasks.rs", polychoice("export", "examples/tasks.poly", "--method", "integer", "--lang", "rust"))
    keep_current(models / "hundred.rs", polychoice("export", "-", "-k", 3, "--lang", "rust", stdin=hundred()))
    keep_current(models / "hundred_in_three.rs", polychoice("export", "-", "-k", 3, "--method", "chain", "--lang", "rust", stdin=hundred()))
    keep_current(models / "hundred_in_two.rs", polychoice("export", "-", "--method", "integer", "--lang", "rust", stdin=hundred()))
    keep_current(models / "forty.rs", polychoice("export", "-", "--method", "integer", "--lang", "rust", stdin=forty()))
    keep_current(models / "radios.rs", polychoice("export", "-", "--method", "chain", "--lang", "rust", stdin=radios()))
    keep_current(FIRMWARE / "c/tasks.h", polychoice("export", "examples/tasks.poly", "--method", "integer", "--lang", "c", "--name", "tasks"))
    keep_current(FIRMWARE / "c/channels.h", polychoice("export", "examples/channels.poly", "--lang", "c", "--name", "channels"))


def test_the_c_header_is_current() -> None:
    capi = ROOT / "core/capi"
    keep_current(capi / "include/polychoice.h", run("cbindgen", "--config", "cbindgen.toml", "src/lib.rs", cwd=capi))
