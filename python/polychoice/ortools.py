"""A solver for the models of OR-Tools' CP-SAT: `polychoice.ortools.CpSolver()` in place of `cp_model.CpSolver()`."""

from __future__ import annotations

import contextlib
import functools
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from . import _native
from ._adapters import Outcome, Search, Verdict, require
from ._habits import warn
from ._problem import Problem
from ._result import Answer, Result

require("ortools.sat.python.cp_model", "ortools")
from ortools.sat.python import cp_model, cp_model_helper

if not hasattr(cp_model_helper, "CpSolverResponse"):
    raise ImportError("this needs OR-Tools 9.15 or later: run `pip install --upgrade 'polychoice[ortools]'`")

__all__ = ["CpSolver", "Refusal"]

_STATUSES = {
    Verdict.OPTIMAL: cp_model.OPTIMAL,
    Verdict.FEASIBLE: cp_model.FEASIBLE,
    Verdict.INFEASIBLE: cp_model.INFEASIBLE,
    Verdict.UNKNOWN: cp_model.UNKNOWN,
}
_FOLLOWED = {
    "max_time_in_seconds", "max_deterministic_time", "num_workers", "num_search_workers", "random_seed", "relative_gap_limit", "absolute_gap_limit",
    "log_search_progress", "log_to_stdout", "log_to_response", "enumerate_all_solutions", "stop_after_first_solution", "catch_sigint_signal",
    "fix_variables_to_their_hinted_value",
}  # fmt: skip
_REFUSED = {
    "interval": "an interval", "no_overlap": "a no_overlap", "no_overlap_2d": "a no_overlap_2d", "cumulative": "a cumulative", "circuit": "a circuit",
    "routes": "a multiple circuit (routes)", "automaton": "an automaton", "reservoir": "a reservoir", "int_div": "a division (int_div)",
    "int_mod": "a modulo (int_mod)",
}  # fmt: skip
# So many solutions are sought at first. While all are found, the next search seeks so many times more, up to the most.
_FIRST_SOLUTIONS, _GROWTH, _MOST_SOLUTIONS = 64, 8, 32768


class Refusal(NotImplementedError, ValueError):
    """The model has something that polychoice does not take."""


class CpSolver(cp_model.CpSolver):  # type: ignore[misc]
    """It has CP-SAT's own methods and `parameters`. Keywords are polychoice's `Options`, such as `patience`.

    The status is OPTIMAL or INFEASIBLE only with a proof.
    """

    result: Result | None = None
    """That of the last solve, with its report and any conflict."""

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.options = options
        self._run: _Run | None = None

    def solve(self, model: Any, solution_callback: Any = None) -> Any:
        """Solves `model`, and calls `solution_callback` with better and better solutions."""
        self.result = None
        self._run = run = _Run(self, model, solution_callback)
        is_negative = not min(self.parameters.max_time_in_seconds, self.parameters.num_workers) >= 0
        if fault := "the time limit and the workers must be 0 or more" * is_negative or model.validate():
            run.response.status, run.response.solution_info = cp_model.MODEL_INVALID, fault
            run.write(f"invalid model: {fault}")
        else:
            self.result = run.solve()
        return run.response.status

    def stop_search(self) -> None:
        """Ends the search, from any thread."""
        if self._run is not None:
            self._run.stop()

    def status_name(self, status: Any = None) -> str:
        """That of `status`, or of the last solve."""
        return str((self._checked_response.status if status is None else status).name)

    @property
    def _checked_response(self) -> Any:
        if self._run is None:
            raise RuntimeError("solve() has not been called.")
        return self._run.response


def _instance(message: bytes, keeps_all: bool) -> _native.Instance:
    return _native.Instance.cp_sat(message, keeps_all)[0]


def _message_of(model: Any) -> bytes:
    """OR-Tools gives a model's bytes only to a file. Linux has files in memory, which take a fraction of the time."""
    if sys.platform == "linux" and hasattr(os, "memfd_create"):
        with contextlib.suppress(OSError), open(os.memfd_create("polychoice"), "rb") as file:
            if os.access(name := f"/proc/self/fd/{file.fileno()}", os.W_OK) and model.export_to_file(name):
                return file.read()
    with tempfile.TemporaryDirectory(prefix="polychoice-") as folder:
        if not model.export_to_file(str(path := Path(folder, "model.pb"))):
            raise OSError(f"OR-Tools could not write the model to {path}")
        return path.read_bytes()


def _hand_over(model: Any, keeps_all: bool) -> tuple[Problem, dict[str, Any]]:
    """The problem, and the `Facts` of the native half about it."""
    message = _message_of(model)
    advice = "stay with CP-SAT for this model"
    try:
        instance, facts = _native.Instance.cp_sat(message, keeps_all)
    except NotImplementedError as refusal:
        constraint = model.proto.constraints[refusal.args[0]]
        kind = next((text for name, text in _REFUSED.items() if getattr(constraint, f"has_{name}")()), "of a new kind")
        raise Refusal(f"constraint {constraint.name or refusal.args[0]!r} is {kind}, which polychoice does not take: {advice}") from None
    except ValueError as refusal:
        raise Refusal(f"{refusal}; or {advice}") from None
    return Problem(_instance, (message, keeps_all), instance=instance), facts


class _Run:
    """One call of `solve`."""

    def __init__(self, solver: CpSolver, model: Any, callback: Any) -> None:
        self.solver, self.parameters, self.model, self.callback = solver, solver.parameters, model, callback
        self.began, self.response, self.is_stopped = time.monotonic(), cp_model_helper.CpSolverResponse(), False
        self.has_objective = model.has_objective() or model.proto.has_floating_point_objective()
        self.lists_all = self.parameters.enumerate_all_solutions and not self.has_objective
        scale = model.proto.objective.scaling_factor if model.proto.has_objective() else 0
        self.sign = -1 if scale < 0 or model.proto.has_floating_point_objective() and model.proto.floating_point_objective.maximize else 1
        self.names: Sequence[str] = ()
        self.is_cut_off = self.is_over = False
        self.limit = solver.options.get("time_limit") or min(self.parameters.max_time_in_seconds, self.parameters.max_deterministic_time)
        self.reported: set[bytes] = set()

    def stop(self) -> None:
        self.is_stopped = True

    def write(self, line: str) -> None:
        if self.parameters.log_search_progress:
            if self.parameters.log_to_stdout:
                print(line, flush=True)
            if self.parameters.log_to_response:
                self.response.solve_log += line + "\n"
            if self.solver.log_callback is not None:
                self.solver.log_callback(line)

    def solve(self) -> Result | None:
        model, hint = self.model, self.model.proto.solution_hint if self.model.proto.has_solution_hint() else None
        hints = [] if hint is None else [(max(it, ~it), value if it >= 0 else -value) for it, value in zip(hint.vars, hint.values)]
        if self.parameters.fix_variables_to_their_hinted_value:
            model = model.clone()
            for number, value in hints:
                model.add(model.get_int_var_from_proto_index(number) == value)
        problem, facts = _hand_over(model, self.lists_all)
        self.names, self.is_cut_off, self.response.best_objective_bound = facts["names"], facts["is_cut_off"], facts["bound"]
        start = [(self.names[number], value) for number, value in hints]
        try:
            with self._lend():
                outcome = self._list_all(problem, start, facts["is_faithful"]) if self.lists_all else self._search().run(problem, start)
                self._report(outcome.result)
        except KeyboardInterrupt as interruption:
            if not self.parameters.catch_sigint_signal:
                raise
            result = vars(interruption).get("result")
            self._conclude(None if result is None else Outcome(result, Verdict.FEASIBLE if result.feasible else Verdict.UNKNOWN, "interrupted"))
            return result
        self._conclude(outcome)
        return outcome.result

    def _search(self, **own: Any) -> Search:
        given = self.parameters
        # Only their text tells which of the parameters have been set.
        written = [line.split(":")[0].split(" {")[0] for line in str(given).splitlines() if line[:1].isalpha()]
        options = dict.fromkeys((it for it in written if it not in _FOLLOWED), True) | {
            "time_limit": self.limit,
            "threads": given.num_workers or given.num_search_workers or None,
            "seed": given.random_seed % 2**32,
        }
        # CP-SAT's own absolute gap of 1e-4 is no request to stop short.
        gaps = given.relative_gap_limit, given.absolute_gap_limit if "absolute_gap_limit" in written else None
        is_followed = (self.callback is not None or given.stop_after_first_solution) and not self.lists_all
        write = self.write if given.log_search_progress else None
        return Search(options | self.solver.options | own, *gaps, write, self._report if is_followed else None, lambda: self.is_stopped, self._bound)

    def _list_all(self, problem: Problem, start: list[tuple[str, int]], is_faithful: bool) -> Outcome:
        """Only where every assignment has been tried are the solutions known to be all."""
        wanted, limit, began = _FIRST_SOLUTIONS, self.limit, time.monotonic()
        while True:
            outcome = self._search(top=wanted, time_limit=limit - (time.monotonic() - began)).run(problem, start)
            solutions = [it for it in outcome.result.top if it.feasible]
            for solution in solutions:
                self._report(solution)
            if len(solutions) < wanted or wanted >= _MOST_SOLUTIONS or self.is_stopped or time.monotonic() - began >= limit:
                break
            wanted *= _GROWTH
        has_tried_all = outcome.reason == "optimal" and any(it.name == "enumeration" for it in outcome.result.plan)
        if not self.reported or has_tried_all and is_faithful and len(solutions) < wanted and not self.is_stopped:
            return outcome
        if not self.is_stopped:
            warn(f"polychoice has found {len(self.reported)} solutions, and there may be more; CP-SAT lists all")
        return outcome._replace(verdict=Verdict.FEASIBLE)

    def _bound(self, bound: float) -> None:
        if self.has_objective and not self.is_cut_off and self.sign * bound > self.sign * self.response.best_objective_bound:
            self.response.best_objective_bound = bound
            if self.solver.best_bound_callback is not None:
                self.solver.best_bound_callback(float(bound))

    def _take(self, answer: Answer) -> None:
        self.response.solution.clear()
        self.response.solution.extend([int(answer.assignment[it]) for it in self.names])
        self.response.status, self.response.objective_value = cp_model.FEASIBLE, answer.objective
        self.response.wall_time = self.response.user_time = time.monotonic() - self.began

    def _report(self, answer: Answer) -> None:
        """Makes a new solution the response's, and tells the callback."""
        is_better = not self.reported or self.sign * answer.objective < self.sign * self.response.objective_value
        if answer.feasible and not self.is_stopped and (is_better or self.lists_all and answer._choices not in self.reported):
            self.reported.add(answer._choices)
            self._take(answer)
            self.is_stopped = self.parameters.stop_after_first_solution
            if self.callback is not None:
                self.callback.OnSolutionCallback()

    def _conclude(self, outcome: Outcome | None) -> None:
        response = self.response
        response.wall_time = response.user_time = time.monotonic() - self.began
        if outcome is None:
            return
        result, verdict = outcome.result, outcome.verdict
        # A callback that has stopped the search has seen the last solution.
        if result.feasible and not self.reported:
            self._take(result)
        if self.reported and (not result.feasible or response.objective_value != float(result.objective)):
            verdict = Verdict.FEASIBLE
        if self.is_cut_off and (self.has_objective or not result.feasible):
            verdict = Verdict.FEASIBLE if result.feasible else Verdict.UNKNOWN
        if result.bound is not None:
            self._bound(result.bound)
        if verdict is Verdict.OPTIMAL:
            response.best_objective_bound = response.objective_value
        response.status, response.solution_info = _STATUSES[verdict], "polychoice"
        if verdict is Verdict.INFEASIBLE:
            response.sufficient_assumptions_for_infeasibility.extend(list(self.model.proto.assumptions))

    @contextlib.contextmanager
    def _lend(self) -> Iterator[None]:
        """A callback's own methods ask CP-SAT. These stand before them, until CP-SAT itself gives it a response."""
        response, helper = self.response, cp_model_helper.ResponseHelper
        counts = ["NumBooleans", "NumBranches", "NumConflicts", "NumBinaryPropagations", "NumIntegerPropagations", "DeterministicTime"]
        methods: dict[str, Callable[..., Any]] = dict.fromkeys(counts, lambda: 0) | {
            "HasResponse": lambda: True,
            "Response": lambda: response,
            "Value": lambda it: helper.value(response, it),
            "FloatValue": lambda it: helper.float_value(response, it),
            "BooleanValue": lambda it: helper.boolean_value(response, it),
            "SolutionIntegerValue": lambda it: response.solution[it] if it >= 0 else -response.solution[~it],
            "SolutionBooleanValue": lambda it: bool(response.solution[it]) if it >= 0 else not response.solution[~it],
            "ObjectiveValue": lambda: response.objective_value,
            "BestObjectiveBound": lambda: response.best_objective_bound,
            "WallTime": lambda: response.wall_time,
            "UserTime": lambda: response.user_time,
            "StopSearch": self.stop,
        }

        def answer(name: str, *arguments: Any) -> Any:
            own = cp_model_helper.SolutionCallback
            return getattr(own, name)(callback, *arguments) if self.is_over and own.HasResponse(callback) else methods[name](*arguments)

        if (callback := self.callback) is not None:
            vars(callback).update({name: functools.partial(answer, name) for name in methods})
        try:
            yield
        finally:
            self.is_over = True
