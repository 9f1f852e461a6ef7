"""The project that the manual lists builds and runs as it is written."""

import re
import shutil
import tempfile
from pathlib import Path

from tools import FIRMWARE, ROOT, answer, polychoice, run


def test_the_manuals_own_project_gives_the_hosts_value() -> None:
    section = (ROOT / "docs/embedded.md").read_text().split("### A project of your own")[1].split("\n### ")[0]
    files = dict(re.findall(r"```\S+\n\S+ (\S+)[^\n]*\n(.*?)```", section, re.DOTALL))
    files["src/tasks.rs"] = polychoice("export", "examples/tasks.poly", "--method", "integer", "--lang", "rust")
    # Outside the repository, so that none of its settings apply.
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "controller"
        for name, text in files.items():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            (project / name).write_text(text)
        (Path(folder) / "polychoice").symlink_to(ROOT)
        shutil.copy(FIRMWARE / "Cargo.lock", project)
        printed = run("cargo", "run", "--release", cwd=project)
    expected = answer("solve", "examples/tasks.poly", "--method", "integer", "--sweeps", 100, "--trials", 4)
    assert printed.startswith(f"energy {expected['objective']} with ["), printed
