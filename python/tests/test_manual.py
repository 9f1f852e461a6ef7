import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/adapters.md"])
def test_snippets_run_as_written(page, tmp_path, monkeypatch):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert snippets and all("assert" in snippet for snippet in snippets)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "page.py").write_text("\n".join(snippets))
    monkeypatch.chdir(tmp_path)
    runpy.run_path("page.py")


@pytest.mark.parametrize("example", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_worked_examples_pass_their_own_checks(example):
    assert runpy.run_path(str(ROOT / "examples" / example))["result"].feasible
