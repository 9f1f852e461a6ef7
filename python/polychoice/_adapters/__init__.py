"""What the adapters for PuLP, Pyomo and OR-Tools share."""

from __future__ import annotations

import importlib

from .program import Numbered, Program
from .search import Outcome, Search, Verdict

__all__ = ["Numbered", "Outcome", "Program", "Search", "Verdict", "require"]


def require(module: str, extra: str) -> None:
    """Says what to install if a framework is missing or too old."""
    try:
        importlib.import_module(module)
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError(f"{missing}: run `pip install 'polychoice[{extra}]'`", name=missing.name) from missing
