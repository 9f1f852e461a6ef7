"""A solver for PuLP 3 and 4: `problem.solve(polychoice.pulp.Solver(timeLimit=1))`."""

from __future__ import annotations

import contextlib
import copy
import gc
from collections.abc import Callable, Iterator
from typing import Any

from ._adapters import Numbered, Outcome, Program, Search, Verdict, require
from ._habits import warn
from ._result import Result

require("pulp", "pulp")
import pulp

__all__ = ["Refusal", "Solver"]

# The previews of PuLP 4 have its model, but the statuses of PuLP 3.
_IS_VERSION_3, _HAS_STATS = not hasattr(pulp.LpProblem, "has_sos"), hasattr(pulp.LpSolver, "buildStats")
# PuLP 4 says why a solver stopped without a proof.
_LIMITS = {"time": "TimeLimit", "gap": "GapLimit", "target": "GapLimit", "interrupted": "Interrupted"}


class Refusal(pulp.PulpSolverError, ValueError):  # type: ignore[misc]
    """The problem has something that polychoice does not take."""


class Solver(pulp.LpSolver):  # type: ignore[misc]
    """Takes PuLP's usual arguments, and polychoice's own `Options`, such as `seed` and `patience`.

    An answer that is not proven has the statuses that CBC gives one on a time limit.
    """

    name = "polychoice"
    result: Result | None = None
    """That of the last solve, with its report and any conflict."""

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        logPath: str | None = None,
        options: list[str] | None = None,
        **others: Any,
    ) -> None:
        super().__init__(mip, msg, options, timeLimit, gapRel=gapRel, gapAbs=gapAbs, threads=threads, warmStart=warmStart, logPath=logPath, **others)

    def available(self) -> bool:
        """It always is."""
        return True

    def copy(self) -> Solver:
        """A solver with the same settings."""
        twin = copy.copy(self)
        twin.optionsDict, twin.options = dict(self.optionsDict), list(self.options)
        return twin

    def actualSolve(self, lp: Any, **options: Any) -> Any:
        """Solves `lp`, and writes back its values, slacks and status."""
        began, self.result = pulp.apis.core.clocks() if _HAS_STATS else None, None
        own = {"time_limit": self.timeLimit} | self.optionsDict | options
        if self.options:
            warn(f"the options {self.options} are another solver's: give polychoice's as keywords")
        with _collector_paused():
            rows = _rows(lp)
            program = _program(lp, [row for _, row in rows])
        if not self.mip and any(it.cat == pulp.LpInteger for it in program.variables):
            raise Refusal("polychoice solves no relaxation: leave `mip` on, or use a linear solver")
        try:
            problem, names = program.problem([it.name for it in program.variables], [name for name, _ in rows])
        except ValueError as refusal:
            raise Refusal(str(refusal)) from None
        start = zip(names, (it.varValue for it in program.variables)) if own.pop("warmStart", False) else ()
        gaps, path, own["threads"] = (own.pop("gapRel", None), own.pop("gapAbs", None)), own.pop("logPath", None), own.get("threads") or None
        with _log(self.msg, path) as write:
            outcome = Search(own, *gaps, write).run(problem, start)
        self.result = result = outcome.result
        values = [float(result.assignment[it]) for it in names]
        for variable, value in zip(program.variables, values):
            variable.varValue = value if result.feasible else None
        for (_, row), activity in zip(rows, program.activities(values)):
            row.slack = -row.constant - activity if result.feasible else None
        if not _HAS_STATS:
            lp.assignStatus(*_statuses(outcome.verdict))
            return lp.status
        return self.buildStats(lp, _status(outcome), result.feasible, start=began, best_bound=result.bound)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """PuLP 4 makes an object for each row and variable. None is garbage, but so many would set off passes over the whole heap."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _rows(lp: Any) -> list[tuple[str, Any]]:
    if not _IS_VERSION_3:
        return [(it.name, it) for it in lp.constraints()]
    # From 3.3 on, the mapping warns that it will go.
    return list((lp._constraints if hasattr(lp, "_constraints") else lp.constraints).items())


def _program(lp: Any, rows: list[Any]) -> Numbered:
    program, objective = Program(lp.sense == pulp.LpMaximize), lp.objective
    # PuLP 4 makes a new object each time that it names a variable. One for each is enough, and far quicker.
    by_id = {} if _IS_VERSION_3 else {it.id: it for it in lp.variables()}

    def same(variable: Any) -> Any:
        return variable if _IS_VERSION_3 else by_id.setdefault(variable.id, variable)

    for variable, weight in () if objective is None else objective.items():
        program.add_term(weight, [same(variable)])
    program.add_term(0 if objective is None else objective.constant, [])
    program.end_sum()
    factors, weights = program.factors, program.weights
    for row in rows:
        if by_id and hasattr(row, "_constr"):
            for handle, weight in row._constr.items():
                factors.append(by_id[handle.id()])
                weights.append(weight)
        else:
            for variable, weight in row.items():
                factors.append(same(variable))
                weights.append(weight)
        bound, sense = -row.constant, row.sense
        program.end_sum(None if sense == pulp.LpConstraintLE else bound, None if sense == pulp.LpConstraintGE else bound)
    first_kind, second_kind = (lp.sos1, lp.sos2) if _IS_VERSION_3 else lp._sos_dicts_for_xpress() if lp.has_sos() else ({}, {})
    for name in second_kind:
        raise Refusal(f"the set {name!r} is an SOS2, which polychoice does not take")
    program.ordered_sets = [(f"SOS {name}", list(map(same, members))) for name, members in first_kind.items()]
    declared = lp._variables if _IS_VERSION_3 else list(by_id.values())
    return Numbered(program, lambda it: (it.lowBound, it.upBound, it.cat != pulp.LpContinuous), declared)


@contextlib.contextmanager
def _log(is_shown: bool, path: str | None) -> Iterator[Callable[[str], object] | None]:
    """As with PuLP's own solvers, a file takes the place of the console."""
    with open(path, "w", encoding="utf-8") if path else contextlib.nullcontext() as file:
        yield (lambda line: print(line, file=file, flush=True)) if is_shown or path else None


def _statuses(verdict: Verdict) -> tuple[int, int]:
    return {
        Verdict.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
        Verdict.FEASIBLE: (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
        Verdict.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
        Verdict.UNKNOWN: (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
    }[verdict]


def _status(outcome: Outcome) -> Any:
    proven = {Verdict.OPTIMAL: "Optimal", Verdict.INFEASIBLE: "Infeasible"}
    return pulp.LpSolveStatus[proven.get(outcome.verdict) or _LIMITS.get(outcome.reason, "IterationLimit")]


# So that `getSolver` and stored settings find it.
if hasattr(pulp, "addSolver"):
    pulp.addSolver(Solver)
else:
    pulp.apis._all_solvers.append(Solver)
