"""What a run gives back."""

from __future__ import annotations

import functools
import html
import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Shaped
from ._axes import is_table
from ._evaluation import Evaluator
from ._expression import Group, Value, Variable
from ._habits import warn
from ._variables import Block


class Breach(NamedTuple):
    """A constraint that is broken, and for a row, by how much."""

    constraint: str
    excess: float | None


class Box(NamedTuple):
    """The box from the origin to `corner`: closed if it holds too many points, and open if too few."""

    corner: list[float]
    closed: bool


class PlanStep(NamedTuple):
    """What one step on the way to the search recognised, removed or chose."""

    name: str
    finding: str


class TechniqueUse(NamedTuple):
    """What one technique did in a run."""

    name: str
    jobs: int
    share: float
    """Its part of the work, from 0 to 1."""
    improvements: int


class Improvement(NamedTuple):
    """A new best answer, and who found it."""

    seconds: float
    objective: float
    violations: int
    technique: str


class Loosening(NamedTuple):
    """A row's bound, and what it would have to be. Any other constraint has neither, and would have to go."""

    constraint: str
    bound: float | None
    needed: float | None


class Diagnosis(NamedTuple):
    """Why nothing feasible was found."""

    conflict: list[str]
    """Constraints that do not all hold together."""
    proven: bool
    """Whether that is proven, or only likely."""
    loosening: list[Loosening]
    """The cheapest changes that were found to give a feasible answer."""


class Comparison(NamedTuple):
    """What changes from one answer to another."""

    moves: dict[Any, tuple[Any, Any]]
    """The two values of each variable that differs."""
    objective: float
    goals: dict[str, float]
    costs: dict[str, float]


def positions(labels: list[Any]) -> list[int] | None:
    """Where the labels 0 to n - 1 are, if `labels` are just those in another order. A file's may be written out."""
    numbers = [int(it) if isinstance(it, str) and it.isascii() and it.isdigit() and len(it) < 12 and str(int(it)) == it else it for it in labels]
    are_numbers = all(isinstance(it, (int, np.integer)) for it in numbers)
    is_shuffled = are_numbers and numbers != list(range(len(labels))) and sorted(numbers) == list(range(len(labels)))
    return np.argsort(numbers).tolist() if is_shuffled else None


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """An assignment and its value.

    Index it by a label, a variable, an expression or a condition, or by an array, a list or a mapping of them.
    """

    objective: float
    feasible: bool
    assignment: dict[Any, Any]
    broken: list[Breach]
    box: Box | None
    """For a point set, its worst box."""
    _choices: bytes
    # The goals, the costs and the tight rows; and the model's owner and arrays. A pickle of an earlier release finds the defaults.
    _explanation: tuple[Any, Any, Any] = field(default=((), (), ()), kw_only=True)
    _origin: tuple[int | None, tuple[Block, ...]] = field(default=(None, ()), kw_only=True)

    @property
    def goals(self) -> dict[str, float]:
        """The value of each goal, by rank."""
        return dict(self._explanation[0])

    @property
    def costs(self) -> dict[str, float]:
        """The objective, split by the names of costs and of soft rows. It is empty if nothing has a name."""
        return dict(self._explanation[1])

    @property
    def tight(self) -> list[str]:
        """The names of the inequalities that hold with nothing to spare."""
        return list(self._explanation[2])

    def compare(self, other: Answer) -> Comparison:
        """What moves from this answer to `other`, and by how much the objective, each goal and each cost go up."""
        values = ((label, self.assignment.get(label), other.assignment.get(label)) for label in self.assignment | other.assignment)
        goals, costs = (
            {name: new.get(name, 0) - old.get(name, 0) for name in old | new} for old, new in [(self.goals, other.goals), (self.costs, other.costs)]
        )
        return Comparison({label: (old, new) for label, old, new in values if old != new}, other.objective - self.objective, goals, costs)

    @property
    def x(self) -> NDArray[Any]:
        """The values as an array, in the order of the variables; or if their labels are 0 to n - 1, in the order of those."""
        values = list(self.assignment.values())
        values = [values[it] for it in order] if (order := positions(list(self.assignment))) else values
        return np.array(values) if all(type(value) is int for value in values) else np.fromiter(values, object, len(values))

    @functools.cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._choices, list(self.assignment.values()), self._origin[0])

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, (Variable, Group)):
            return self.assignment[key.label]
        if isinstance(key, Mapping):
            return {label: self[it] for label, it in key.items()}
        if isinstance(key, (Value, Shaped, list, np.ndarray)) or is_table(key):
            return self._evaluator(key)
        for block in (it for it in self._origin[1] if isinstance(key, str) and it.name == key):
            return self._evaluator(block.array())
        if isinstance(key, tuple) and key and all(isinstance(it, (Value, Group, Shaped)) for it in key):
            return tuple(self[it] for it in key)
        return self.assignment[key]

    def _describe(self) -> str:
        state = "feasible" if self.feasible else f"infeasible, broken={reprlib.repr([it.constraint for it in self.broken])}"
        first = ", ".join(f"{label!r}: {value!r}" for (label, value), _ in zip(self.assignment.items(), range(8)))
        shown = f"box={self.box}" if self.box else f"assignment={{{first}{', ...' * (len(self.assignment) > 8)}}}"
        return f"{f'goals={self.goals}, ' if self.goals else ''}objective={self.objective}, {state}, {shown}"

    def __repr__(self) -> str:
        return f"Answer({self._describe()})"


@dataclass(frozen=True, repr=False, eq=False)
class Result(Answer):
    """The best answer of a run, and what is known about it."""

    top: list[Answer]
    """The best distinct answers, this one first."""
    exact: bool
    bound: float | None
    """A value that no feasible answer can beat, where one is known."""
    gap: float | None
    stop_reason: str
    seconds: float
    seconds_to_best: float
    trials: int
    seed: int
    problem: str
    """The problem, its size, and what it was recognised to be."""
    impossible: str | None
    """A constraint that can never hold."""
    weak_penalties: list[Breach]
    """The constraints that a QUBO seems to hold as penalties, and that the answer breaks."""
    _source: _native.Solution | tuple[str, ...] = field(repr=False)
    # A pickle of an earlier release has none of these, and finds the defaults.
    plan: tuple[PlanStep, ...] = ()
    techniques: tuple[TechniqueUse, ...] = ()
    improvements: tuple[Improvement, ...] = ()
    statistics: str = ""
    """The plan and the techniques as text."""
    diagnosis: Diagnosis | None = None
    """If nothing feasible was found: constraints that conflict, and how to loosen them."""

    def to_json(self) -> str:
        """The answer as the command line writes it."""
        return self._source[0] if isinstance(self._source, tuple) else self._source.json()

    def to_html(self) -> str:
        """A self-contained page about the run."""
        return self._source[1] if isinstance(self._source, tuple) else self._source.html()

    def to_csv(self) -> str:
        """A table with a row for each variable, and a column for each answer."""
        if not isinstance(self._source, tuple):
            return self._source.csv()
        if len(self._source) < 3:
            raise ValueError("a result that an earlier release has stored holds no table: save it as JSON")
        return self._source[2]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the JSON answer, the table if `path` ends in .csv, or the page if it ends in .html. The file is replaced whole or not at all."""
        target, suffix = Path(path).resolve(), Path(path).suffix.lower()
        if suffix in (".xlsx", ".xls", ".ods"):
            warn(f"{os.fspath(path)} gets JSON, which no spreadsheet opens: end the name in .csv")
        scratch = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            write = {".html": self.to_html, ".htm": self.to_html, ".csv": self.to_csv}.get(suffix, self.to_json)
            scratch.write_text(write(), encoding="utf-8")
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)

    def _repr_html_(self) -> str:
        # A frame keeps the page's style out of the notebook.
        return f'<iframe srcdoc="{html.escape(self.to_html())}" sandbox style="width: 100%; height: 32rem; border: 0"></iframe>'

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_source": self._source if isinstance(self._source, tuple) else (self.to_json(), self.to_html(), self.to_csv())}

    def __repr__(self) -> str:
        proof = "proven optimal, " if self.exact else "" if self.bound is None or not self.feasible else f"bound={self.bound}, "
        return f"Result({self._describe()}, {proof}{self.trials} trials in {self.seconds:.3g} s)"
