"""A problem that is ready to solve, with the user's own labels."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _earlier, _native, _rounds
from ._axes import is_default, is_table
from ._habits import warn
from ._numbers import Exact
from ._options import Options, Watcher, log_line, settings_of
from ._result import Answer, Box, Breach, Diagnosis, Improvement, Loosening, PlanStep, Result, TechniqueUse, positions
from ._variables import names_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem:
    """What `read` and `Model.problem` give. It pickles, and can be solved any number of times."""

    def __init__(
        self,
        build: Callable[..., _native.Instance],
        arguments: tuple[Any, ...],
        labels: Sequence[Hashable] | None = None,
        choices: Mapping[int, Sequence[Hashable]] | None = None,
        origin: tuple[int | None, int | None, Mapping[str, int | None] | None] = (None, None, None),
        instance: _native.Instance | None = None,
    ) -> None:
        """The `origin` is the owner of a model's variables, and what makes its objective and each goal whole. An `instance` is built already."""
        self._recipe = build, arguments, labels, choices, origin
        self._instance = build(*arguments) if instance is None else instance
        self._labels, self._choices, (self._owner, self._grid, self._goal_grids) = labels, choices or {}, origin
        self._blocks = tuple(getattr(labels, "blocks", ()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, self._recipe

    def __repr__(self) -> str:
        return f"Problem({self._instance.describe()})"

    def export(self, language: str, method: str = "inertial", name: str = "model") -> str:
        """Source code for firmware, in "rust" or "c", as `polychoice export` writes it."""
        return self._instance.export(language, method, name)

    def solve(self, **options: Unpack[Options]) -> Result:
        """Searches for the best answer. If the search fails on its way, the exception has the best so far as its `result`."""
        settings = settings_of(options)
        settings["starts"] = self._starts(settings["starts"])
        result, warnings = self._search(settings, Watcher(settings["callback"], settings["progress"]))
        if settings["exact"] and result.box is None:
            warn("`exact` has no effect, since it is for point sets; `Result.exact` says whether a value is proven")
        for warning in warnings:
            warn(warning)
        return result

    def _starts(self, starts: Any) -> list[bytes]:
        if is_table(starts) and starts.ndim == 2:
            starts = [dict(zip(starts.columns, row)) for row in starts.itertuples(index=False)]
        is_single = isinstance(starts, (Answer, Mapping, str, os.PathLike)) or is_table(starts)
        return [self._start(it) for it in ([starts] if is_single else starts)]

    def _search(
        self,
        settings: Mapping[str, Any],
        watcher: Watcher,
        write: Callable[[str], object] | None = None,
        found: Callable[[Answer], object] | None = None,
    ) -> tuple[Result, list[str]]:
        """The result, and what to warn of. Without an executor, `write` gets the improvements as lines, and `found` some as answers."""
        own = {name: it for name, it in settings.items() if name not in ("callback", "progress", "executor")}
        try:
            if settings["executor"] is not None:
                solution = _rounds.run(self, own, settings["executor"], watcher)
            else:
                tell = None if found is None else lambda fields: found(self._answer(fields))
                solution = self._instance.solve(own, watcher, write or (log_line if own["log"] else None), tell)
        except BaseException as error:
            if "_solution" in vars(error):
                vars(error)["result"] = self._result(vars(error).pop("_solution"))
            raise
        finally:
            watcher.close()
        return self._result(solution), solution.warnings()

    def _result(self, solution: _native.Solution) -> Result:
        top, facts = [self._answer(fields) for fields in solution.answers()], solution.facts()
        facts["weak_penalties"] = [Breach(*it) for it in facts["weak_penalties"]]
        facts["plan"] = tuple(PlanStep(*it) for it in facts["plan"])
        facts["techniques"] = tuple(TechniqueUse(*it) for it in facts["techniques"])
        facts["improvements"] = tuple(Improvement(*it) for it in facts["improvements"])
        if diagnosis := facts["diagnosis"]:
            facts["diagnosis"] = Diagnosis(diagnosis[0], diagnosis[1], [Loosening(*it) for it in diagnosis[2]])
        facts["bound"] = top[0].objective if facts["exact"] and facts["bound"] is not None else facts["bound"]
        return Result(**vars(top[0]), top=top, **facts, _source=solution)

    def _answer(self, fields: Mapping[str, Any]) -> Answer:
        names, values = self._instance.labels(fields["choices"], self._labels is None)
        numbers = memoryview(fields["choices"]).cast("I")
        for place, choices in self._choices.items():
            values[place] = choices[numbers[place]]
        assignment = dict(zip(names if self._labels is None else self._labels, values))
        broken, box = [Breach(*it) for it in fields["broken"]], fields["box"] and Box(*fields["box"])
        goals, costs, tight = fields["explanation"]
        goals = [(name, Exact.on_grid(it, (self._goal_grids or {}).get(name))) for name, it in goals]
        costs = [(name, Exact.on_grid(it, self._grid)) for name, it in costs]
        objective, explanation = Exact.on_grid(fields["objective"], self._grid), (goals, costs, tight)
        return Answer(
            objective, fields["feasible"], assignment, broken, box, fields["choices"], _explanation=explanation, _origin=(self._owner, self._blocks)
        )

    def _start(self, start: Any) -> bytes:
        if isinstance(start, (str, os.PathLike)):
            return self._instance.saved_choices(start)
        if isinstance(start, Answer):
            return start._choices if start.box else self._start(start.assignment)
        if is_table(start) and is_default(start.index) and self._labels is not None and set(start.index) != set(self._labels):
            start = start.tolist()
        if isinstance(start, Mapping) or is_table(start):
            start = _earlier.by_label(start, {it.name: it for it in self._blocks})
        if self._labels is None:
            if not isinstance(start, Mapping):
                raise TypeError("a start for a file is an answer, a path, or a mapping from names to values")
            return self._instance.choices([(str(name), _written(value)) for name, value in start.items()])
        if isinstance(start, Mapping):
            for label in start.keys() ^ set(self._labels):
                raise ValueError(f"a start has the unknown label {label!r}" if label in start else f"a start has no value for {label!r}")
            start = [start[label] for label in self._labels]
        elif np.isscalar(start) or len(start) != len(self._labels):
            raise ValueError(f"`starts` is a list of starts, and each needs {len(self._labels)} values")
        elif positions(list(self._labels)):
            start = [start[int(label)] for label in self._labels]  # type: ignore[call-overload]
        spellings = {id(choices): names_of(choices) for choices in {id(it): it for it in self._choices.values()}.values()}
        written = [_written(value) for value in start]
        for place, choices in self._choices.items():
            if start[place] not in choices:
                raise ValueError(f"{self._labels[place]!r} has no choice {start[place]!r}")
            number = choices.index(start[place])
            written[place] = (spellings[id(choices)] or {number: str(number)})[number]
        return self._instance.choices(list(zip(map(str, self._instance.names()), written)))


def _written(value: object) -> str:
    return str(int(value)) if isinstance(value, (bool, np.bool_)) else str(value)
