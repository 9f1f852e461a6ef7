"""A search as the frameworks expect one: it keeps its time limit, and claims only what is proven."""

from __future__ import annotations

import enum
import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .._habits import warn
from .._native import VERSION
from .._options import DEFAULTS, Progress, Watcher, settings_of
from .._problem import Problem
from .._result import Answer, Result

# If nothing is feasible after this share of the time limit, or so many seconds, a proof that nothing can be is tried.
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
        began, proofs = time.monotonic(), list[Result]()

        def run(share: float, watcher: Watcher, **own: Any) -> Result:
            seconds = None if limit == math.inf else max(share * (limit - (time.monotonic() - began)), LEAST_SECONDS)
            is_main = "trials" not in own
            own = settings | {"time_limit": seconds, "diagnose": False} | own
            return problem._search(own, watcher, self.write if is_main else None, self.found if is_main else None)[0]

        def refute(starts: list[bytes]) -> bool:
            """Tries once to prove that nothing is feasible."""
            if settings["diagnose"] and not proofs:
                watcher = Watcher(lambda _: self.is_stopped(), False)
                proofs.append(run(PROOF_SHARE, watcher, trials=1, starts=starts, top=1, diagnose=True, executor=None, log=False))
            return any(verdict_of(it) is Verdict.INFEASIBLE for it in proofs)

        # The search goes on beside a proof that is tried from here.
        due = min(PROOF_AFTER_SHARE * limit, PROOF_AFTER_SECONDS)
        follow = settings["callback"] or (lambda _: False)
        watcher = _Stopper(self, lambda it: follow(it) or it.best is None and it.seconds > due and refute([]), settings["progress"])
        result = run(1, watcher)
        if verdict_of(result) is Verdict.UNKNOWN and result.stop_reason not in ("time", "interrupted"):
            refute([result._choices])
        for proof in proofs if not result.feasible else ():
            result = replace(result, diagnosis=proof.diagnosis) if verdict_of(proof) is Verdict.UNKNOWN else proof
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
