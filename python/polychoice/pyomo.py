"""A solver for Pyomo. Once this module is imported, both of Pyomo's factories know `SolverFactory("polychoice")`."""

from __future__ import annotations

import contextlib
import datetime
import functools
import time
from collections.abc import Iterator, Sequence
from typing import Any

from ._adapters import Numbered, Outcome, Program, Search, Verdict, require
from ._adapters.program import Domain
from ._habits import warn
from ._native import VERSION
from ._problem import Problem
from ._result import Result

require("pyomo.contrib.solver.common.base", "pyomo")
from pyomo import core
from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import base, config, factory, results, solution_loader, util
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn.util import categorize_valid_components

from ._adapters.pyomo_expressions import add_terms, fixed_value

__all__ = ["Refusal", "Solver"]

_Condition, _Status = results.TerminationCondition, results.SolutionStatus
_PROVEN = {Verdict.OPTIMAL: _Condition.convergenceCriteriaSatisfied, Verdict.INFEASIBLE: _Condition.provenInfeasible}
_LIMITS = {
    "time": _Condition.maxTimeLimit,
    "gap": _Condition.objectiveLimit,
    "target": _Condition.objectiveLimit,
    "interrupted": _Condition.interrupted,
}
_STATUSES = {Verdict.OPTIMAL: _Status.optimal, Verdict.FEASIBLE: _Status.feasible}
_PLAIN = (int, float, type(None))
_DATA = {core.Block, core.Expression, core.Var, core.Param, core.Set, core.RangeSet, core.SetOf, core.Suffix, core.BooleanVar, core.ExternalFunction}


class Refusal(util.IncompatibleModelError, ValueError):  # type: ignore[misc]
    """The model has something that polychoice does not take."""


class _Loader(solution_loader.SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: Any, variables: Sequence[Any], values: Sequence[float] | None) -> None:
        self._pyomo_model, self._values = model, None if values is None else [it for it in zip(variables, values) if not it[0].fixed]

    def get_number_of_solutions(self) -> int:
        return int(self._values is not None)

    def _pairs(self, variables: Sequence[Any] | None) -> list[tuple[Any, float]]:
        if self._values is None:
            raise util.NoSolutionError
        wanted = None if variables is None else set(map(id, variables))
        return self._values if wanted is None else [it for it in self._values if id(it[0]) in wanted]

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return ComponentMap(self._pairs(vars_to_load))

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        for variable, value in self._pairs(vars_to_load):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_duals(self, cons_to_load: Any = None) -> Any:
        raise util.NoDualsError

    def get_reduced_costs(self, vars_to_load: Any = None) -> Any:
        raise util.NoReducedCostsError


class Solver(base.SolverBase):  # type: ignore[misc]
    """Takes Pyomo's usual settings, and as `solver_options` polychoice's own `Options`, such as `seed` and `patience`.

    An answer that is not proven is `feasible`, and its termination condition is the limit that ended the search.
    """

    CONFIG = config.BranchAndBoundConfig()
    CONFIG.declare("warmstart_discrete_vars", ConfigValue(False, Bool, "Whether to start from the values that the variables have."))
    result: Result | None = None
    """That of the last solve, with its report and any conflict. It has the model's names under `symbolic_solver_labels`."""

    def available(self) -> Any:
        """It always is."""
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """That of polychoice."""
        return tuple(map(int, VERSION.split(".")))

    def solve(self, model: Any, **settings: Any) -> Any:
        """Solves `model`, and gives Pyomo's `Results`."""
        now, began, self.result = datetime.datetime.now(datetime.timezone.utc), time.perf_counter(), None
        own = self.config(value=settings, preserve_implicit=True)
        timer = own.timer = own.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "hand over"):
            program, problem, names, has_objective = _hand_over(model, own.symbolic_solver_labels)
        lines: list[str] = []

        def write(line: str) -> None:
            lines.append(line + "\n")
            for stream in own.tee:
                print(line, file=stream, flush=True)

        options = {"time_limit": own.time_limit, "threads": own.threads or None} | own.solver_options.value()
        gaps = options.pop("rel_gap", own.rel_gap), options.pop("abs_gap", own.abs_gap)
        start = zip(names, (it.value for it in program.variables)) if own.warmstart_discrete_vars else ()
        with _timed(timer, "search"):
            outcome = Search(options, *gaps, write).run(problem, start)
        self.result = outcome.result
        report = _report(outcome, has_objective)
        values = [float(self.result.assignment[it]) for it in names] if self.result.feasible else None
        report.solution_loader = _Loader(model, program.variables, values)
        report.solver_name, report.solver_version, report.solver_config, report.solver_log = self.name, self.version(), own, "".join(lines)
        if own.raise_exception_on_nonoptimal_result and outcome.verdict is not Verdict.OPTIMAL:
            raise util.NoOptimalSolutionError(f"{lines[-1].strip()}. With raise_exception_on_nonoptimal_result=False, a result needs no proof.")
        if own.load_solutions and self.result.feasible:
            report.solution_loader.load_solution()
        elif own.load_solutions:
            self._lack_a_solution()
        report.timing_info.start_timestamp, report.timing_info.wall_time, report.timing_info.timer = now, time.perf_counter() - began, timer
        return report

    def _lack_a_solution(self) -> None:
        raise util.NoFeasibleSolutionError


class _LegacySolver(base.LegacySolverWrapper, Solver):  # type: ignore[misc]
    def _lack_a_solution(self) -> None:
        # Programs that were written for CBC or GLPK look at the results.
        warn("there is no solution to load: see `results.solver.termination_condition`")

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, *arguments: Any, warmstart: bool | None = None, **settings: Any) -> Any:
        # Pyomo's wrapper writes a call's settings into the solver's own.
        usual = {name: self.config[name] for name in ("warmstart_discrete_vars", "time_limit")}
        if warmstart is not None:
            self.config.warmstart_discrete_vars = warmstart
        try:
            return super().solve(model, *arguments, **settings)
        finally:
            for name, value in usual.items():
                self.config[name] = value


@contextlib.contextmanager
def _timed(timer: Any, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


def _report(outcome: Outcome, has_objective: bool) -> Any:
    report, result = results.Results(), outcome.result
    report.termination_condition = _PROVEN.get(outcome.verdict) or _LIMITS.get(outcome.reason, _Condition.iterationLimit)
    report.solution_status = _STATUSES.get(outcome.verdict, _Status.noSolution)
    if has_objective:
        report.incumbent_objective, report.objective_bound = result.objective if result.feasible else None, result.bound
    return report


def _parts(model: Any) -> list[list[Any]]:
    """The active objectives, constraints and ordered sets."""
    if not isinstance(model, core.base.block.BlockData) or not model.parent_component().is_constructed():
        raise ValueError(f"a concrete model or block is needed, not this {type(model).__name__}: an abstract one has `create_instance`")
    kinds = [core.Objective, core.Constraint, core.SOSConstraint]
    for kind, components in categorize_valid_components(model, active=True, valid=_DATA, targets=set(kinds))[1].items():
        # Other components, such as ports and build actions, demand nothing.
        if hasattr(kind, "deactivate"):
            raise ValueError(f"`{components[0].name}` is a {kind.__name__}: transform it into constraints first, or deactivate it")
    return [list(model.component_data_objects(it, active=True, descend_into=True)) for it in kinds]


def _program(objectives: list[Any], rows: list[Any], sets: list[Any]) -> Numbered:
    if len(objectives) > 1:
        raise ValueError(f"both `{objectives[0].name}` and `{objectives[1].name}` are active objectives")
    program, part = Program(any(it.sense == core.maximize for it in objectives)), None
    try:
        for part in objectives:
            add_terms(program, part.expr)
        program.end_sum()
        for part in rows:
            lower, body, upper = part.to_bounded_expression(evaluate_bounds=True)
            add_terms(program, body)
            program.end_sum(lower, upper)
    except ValueError as fault:
        raise ValueError(f"in `{part}`: {fault}") from None
    for part in sets:
        if part.level != 1:
            raise ValueError(f"`{part.name}` is an SOS{part.level}, which polychoice does not take")
        program.ordered_sets.append((part.name, list(part.get_variables())))
    return Numbered(program, functools.partial(_domain, {}))


def _domain(intervals: dict[int, Domain], variable: Any) -> Domain:
    """`intervals` keeps those of the sets that variables share."""
    if variable.fixed:
        return fixed_value(variable), fixed_value(variable), False
    if id(variable.domain) not in intervals:
        least, most, step = variable.domain.get_interval()
        if step not in (0, 1) or step and (least or most or 0) % 1:
            raise ValueError(f"the domain of `{variable.name}` is no interval of integers or reals")
        intervals[id(variable.domain)] = least, most, step == 1
    (least, most, is_integer), lower, upper = intervals[id(variable.domain)], variable._lb, variable._ub
    # Pyomo's own `bounds` takes several times as long.
    if lower.__class__ not in _PLAIN or upper.__class__ not in _PLAIN:
        return variable.lb, variable.ub, is_integer
    lower = least if lower is None or least is not None and least > lower else lower
    return lower, most if upper is None or most is not None and most < upper else upper, is_integer


def _hand_over(model: Any, with_names: bool) -> tuple[Numbered, Problem, list[str], bool]:
    try:
        objectives, rows, sets = _parts(model)
        program = _program(objectives, rows, sets)
        if not with_names:
            # Names take Pyomo longer than all else, so they are made only for a refusal.
            try:
                names = [f"x{it}" for it in range(len(program.variables))], [f"c{it}" for it in range(len(rows))]
                return program, *program.problem(*names), bool(objectives)
            except ValueError:
                pass
        return program, *program.problem([it.name for it in program.variables], [it.name for it in rows]), bool(objectives)
    except ValueError as refusal:
        raise Refusal(str(refusal)) from None


factory.SolverFactory.register("polychoice", doc="Local search for polynomial integer programs")(Solver, _LegacySolver)
