"""A search as the frameworks expect one: it keeps its time limit, and claims only what is proven."""

from __future__ import annotations

import enum
import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .._habits import warn
from .._native import VERSION
from .._options import DEFAULTS, Progress, Watcher, settings_of
from .._problem import Problem
from .._result import Answer, Result

# If nothing is feasible after this share of the time limit, or so many seconds, a proof that nothing can be is tried beside the search.
PROOF_AFTER_SHARE, PROOF_AFTER_SECONDS = 0.5, 5.0
# That may take this share of the time that is left.
PROOF_SHARE = 0.75
# A run needs some time.
LEAST_SECONDS = 1e-6


class Verdict(enum.Enum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Outcome(NamedTuple):
    result: Result
    verdict: Verdict
    reason: str
    """The result's `stop_reason`, or "gap"."""


def verdict_of(result: Result) -> Verdict:
    if result.feasible:
        return Verdict.OPTIMAL if result.exact else Verdict.FEASIBLE
    return Verdict.INFEASIBLE if result.impossible or result.diagnosis and result.diagnosis.proven else Verdict.UNKNOWN


@dataclass
class Search:
    """`options` are polychoice's own. Those of the framework that mean nothing here are warned of."""

    options: Mapping[str, Any]
    relative_gap: float | None = None
    absolute_gap: float | None = None
    write: Callable[[str], object] | None = None
    """It gets the lines of the log."""
    found: Callable[[Answer], object] | None = None
    is_stopped: Callable[[], bool] = lambda: False
    on_bound: Callable[[float], object] | None = None
    _is_near: bool = field(default=False, init=False)

    def run(self, problem: Problem, start: Iterable[tuple[str, Any]] = ()) -> Outcome:
        """The `start` has values by name, which may be missing or out of range."""
        options = {name: it for name, it in self.options.items() if it is not None}
        if foreign := [name for name in options if name not in DEFAULTS]:
            warn(f"{', '.join(foreign)}: no effect on polychoice")
        options = {"progress": False} | {name: it for name, it in options.items() if name in DEFAULTS}
        limit = float(options.pop("time_limit", math.inf))
        settings = settings_of(options)
        settings["starts"] = problem._starts(settings["starts"])
        if labels := {name: str(round(it) if abs(it - round(it)) < 1e-5 else it) for name, it in start if it is not None and math.isfinite(it)}:
            settings["starts"].append(problem._instance.partial_choices(labels))
        write = self.write or (lambda _: None)
        write(f"polychoice {VERSION}: {problem._instance.describe()}")
        result = self._search(problem, settings, limit)
        outcome = Outcome(result, verdict_of(result), "gap" if self._is_near and not result.exact else result.stop_reason)
        for line in _summary(outcome):
            write(line)
        return outcome

    def _search(self, problem: Problem, settings: dict[str, Any], limit: float) -> Result:
        began, is_needless = time.monotonic(), threading.Event()
        proof: Future[Result] | None = None

        def left(share: float) -> dict[str, float | None]:
            return {"time_limit": None if limit == math.inf else max(share * (limit - (time.monotonic() - began)), LEAST_SECONDS)}

        def refute(starts: list[bytes]) -> Result:
            own = settings | left(PROOF_SHARE) | {"trials": 1, "starts": starts, "top": 1, "executor": None, "log": False}
            return problem._search(own, Watcher(lambda _: is_needless.is_set() or self.is_stopped(), False))[0]

        def is_over(progress: Progress) -> bool:
            nonlocal proof
            if progress.best is not None:
                is_needless.set()
            elif proof is None and settings["diagnose"] and progress.seconds > min(PROOF_AFTER_SHARE * limit, PROOF_AFTER_SECONDS):
                proof = beside.submit(refute, [])
            is_refuted = proof is not None and proof.done() and verdict_of(proof.result()) is Verdict.INFEASIBLE
            return is_refuted or settings["callback"] is not None and bool(settings["callback"](progress))

        with ThreadPoolExecutor(1) as beside:
            try:
                watcher = _Stopper(self, is_over, settings["progress"])
                result, warnings = problem._search(settings | left(1) | {"diagnose": False}, watcher, self.write, self.found)
                # The status tells of an infeasible answer, and of a search that was stopped.
                if result.feasible and result.stop_reason != "interrupted" and warnings:
                    warn("; ".join(warnings))
                if verdict_of(result) is Verdict.UNKNOWN and settings["diagnose"] and result.stop_reason not in ("time", "interrupted"):
                    proof = proof or beside.submit(refute, [result._choices])
                    proof.result()
            finally:
                is_needless.set()
        if proof is not None and not result.feasible:
            result = replace(result, diagnosis=proof.result().diagnosis) if verdict_of(proof.result()) is Verdict.UNKNOWN else proof.result()
        return replace(result, seconds=time.monotonic() - began)


class _Stopper(Watcher):
    """It also follows the bound."""

    def __init__(self, search: Search, callback: Callable[[Progress], object], progress: bool | None) -> None:
        super().__init__(callback, progress)
        self.search = search
        self.bound: float | None = None

    def __call__(self, seconds: float, spent: float, best: float | None, bound: float | None = None) -> bool:
        search = self.search
        if bound is not None and bound != self.bound and search.on_bound is not None:
            self.bound = bound
            search.on_bound(bound)
        if best is not None and bound is not None:
            search._is_near |= 0 < abs(best - bound) <= max(search.absolute_gap or 0, (search.relative_gap or 0) * abs(best))
        return search._is_near or search.is_stopped() or super().__call__(seconds, spent, best)


def _summary(outcome: Outcome) -> Iterable[str]:
    result = outcome.result
    value = f", objective {result.objective}" * result.feasible + f", bound {result.bound}" * (result.feasible and result.bound is not None)
    yield f"{outcome.verdict.value}{value}; stopped after {result.seconds:.3g} s ({outcome.reason})"
    if result.impossible:
        yield f"{result.impossible} can never hold"
    elif result.diagnosis and result.diagnosis.conflict:
        conflict = result.diagnosis.conflict
        yield f"{'proven' if result.diagnosis.proven else 'likely'} conflict: {'; '.join(conflict[:20])}{'; ...' * (len(conflict) > 20)}"
