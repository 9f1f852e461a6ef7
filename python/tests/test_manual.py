import importlib
import inspect
import re
import runpy
from pathlib import Path

import polychoice as pc
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/adapters.md", "docs/tutorial.md"])
def test_snippets_run_as_written(page, tmp_path, monkeypatch):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert snippets and all("assert" in snippet for snippet in snippets)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "page.py").write_text("\n".join(snippets))
    monkeypatch.chdir(tmp_path)
    runpy.run_path("page.py")


@pytest.mark.parametrize("module", ["", ".dimod", ".ortools", ".pulp", ".pyomo"])
def test_each_public_item_has_a_docstring(module):
    module = importlib.import_module(f"polychoice{module}")
    items = {name: it for name, it in vars(module).items() if name[0] != "_" and (name in module.__all__ or module is pc and inspect.isfunction(it))}
    for name, kind in list(items.items()):
        members = (it for base in getattr(kind, "__mro__", ()) if base.__module__.startswith("polychoice") for it in vars(base).items())
        items |= {
            f"{name}.{own}": it for own, it in members if own[0] != "_" and (inspect.isfunction(it) or isinstance(it, (property, staticmethod)))
        }
    assert module.__doc__ and [name for name, it in items.items() if not it.__doc__] == []


@pytest.mark.parametrize("example", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_worked_examples_pass_their_own_checks(example):
    assert runpy.run_path(str(ROOT / "examples" / example))["result"].feasible
