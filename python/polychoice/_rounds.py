"""Rounds of searches on an executor, whose answers are merged here between the rounds."""

from __future__ import annotations

import math
import pickle
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import TYPE_CHECKING, Any

from . import _native
from ._habits import warn
from ._lease import Lease

if TYPE_CHECKING:
    from ._problem import Problem

# The trials, and the share of a round's time, with which its answers are crossed and reheated.
MERGE_TRIALS, MERGE_SHARE = 32, 0.1
# The answers with which each search of a later round starts.
HANDED_ON = 4
# How long after the time limit a search is still waited for.
GRACE = 2.0
POLL = 0.02
Report = tuple[list[bytes], dict[str, Any]]
Watch = Callable[[float, float, "float | None"], bool]


def search(pickled: bytes, settings: dict[str, Any], lease: Lease) -> Report:
    """One search, on a worker."""
    solution = pickle.loads(pickled)._instance.solve(settings, lease.watcher())
    return [answer["choices"] for answer in solution.answers()], solution.facts()


class Rounds:
    def __init__(self, problem: Problem, settings: dict[str, Any], executor: Executor, lease: Lease, watch: Watch) -> None:
        self.executor, self.lease = executor, lease
        self.problem, self.pickled, self.settings, self.watch = problem, pickle.dumps(problem), settings, watch
        self.began, self.limit = time.monotonic(), settings["time_limit"] or math.inf
        self.answers: list[bytes] = list(settings["starts"])
        self.failures: list[BaseException] = []
        self.trials, self.reports, self.found_after = 0, 0, 0.0
        self.best: float | None = None
        self.is_over = self.was_stopped = False

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def submit(self, number: int) -> list[Future[Report]]:
        searches, rounds, trials = (self.settings[name] for name in ("searches", "rounds", "trials"))
        seconds = max((1 - MERGE_SHARE) * (self.limit - self.elapsed()) / (rounds - number), 1e-3)
        budget = {"time_limit": seconds if self.limit < math.inf else None, "trials": trials and -(-trials // (searches * rounds))}
        futures: list[Future[Report]] = []
        for own in range(searches):
            # All get the best answer, and each gets others beside it.
            starts = self.answers[:1] + self.answers[1 + own :: searches][: HANDED_ON - 1]
            seed = (self.settings["seed"] + 0x9E3779B97F4A7C15 * (1 + number * searches + own)) % 2**64
            try:
                futures.append(
                    self.executor.submit(
                        search, self.pickled, self.settings | budget | {"seed": seed, "starts": starts, "diagnose": False}, self.lease
                    )
                )
            except Exception as failure:  # noqa: BLE001 - each kind of executor has its own way to say that it is closed
                self.failures.append(failure)
                self.is_over = True
                break
        return futures

    def collect(self, futures: list[Future[Report]], number: int) -> None:
        waiting, is_ended = set(futures), False
        try:
            while waiting and not is_ended:
                # A future that is cancelled before it starts may never wake `wait`.
                wait(waiting, POLL, FIRST_COMPLETED)
                done = {it for it in waiting if it.done()}
                waiting -= done
                is_ended = any(not it.cancelled() and not it.exception() and it.result()[1]["stop_reason"] in ("optimal", "target") for it in done)
                spent = (number + 1 - len(waiting) / len(futures)) / self.settings["rounds"]
                self.was_stopped = self.watch(self.elapsed(), min(1.0, max(spent, self.elapsed() / self.limit)), self.best)
                is_ended |= self.was_stopped or self.elapsed() > self.limit + GRACE
                if waiting and getattr(getattr(self.executor, "_client", None), "status", None) in ("closing", "closed"):
                    self.failures += [RuntimeError("the client was closed")] * len(waiting)
                    is_ended = True
        finally:
            for future in waiting:
                future.cancel()
        self.is_over |= is_ended or self.elapsed() >= self.limit
        # In the order of their seeds, so that the outcome does not depend on which came first.
        for future in (it for it in futures if it not in waiting):
            failure = RuntimeError("a search was cancelled") if future.cancelled() else future.exception()
            if failure is not None:
                self.failures.append(failure)
                continue
            answers, facts = future.result()
            self.answers += [answer for answer in answers if answer not in self.answers]
            self.trials, self.reports = self.trials + facts["trials"], self.reports + 1

    def merge(self, is_last: bool) -> _native.Solution:
        """A short search from all answers so far, which is no worse than any of them."""
        seconds = max(MERGE_SHARE * self.limit / self.settings["rounds"], 1e-3) if self.limit < math.inf else None
        budget = {"time_limit": seconds, "trials": MERGE_TRIALS, "patience": None, "patience_trials": None}
        solution = self.problem._instance.solve(
            self.settings | budget | {"starts": self.answers, "diagnose": self.settings["diagnose"] and is_last}, None
        )
        best, facts = solution.answers()[0], solution.facts()
        kept = [answer["choices"] for answer in solution.answers()]
        self.answers = [*kept, *(answer for answer in reversed(self.answers) if answer not in kept)]
        del self.answers[HANDED_ON * self.settings["searches"] + self.settings["top"] :]
        if best["feasible"] and best["objective"] != self.best:
            self.best, self.found_after = best["objective"], self.elapsed()
        self.trials += facts["trials"]
        self.is_over |= facts["stop_reason"] in ("optimal", "target", "infeasible", "exhausted")
        return solution


def run(problem: Problem, settings: dict[str, Any], executor: Executor, watch: Watch) -> _native.Solution:
    if settings["time_limit"] is not None and not 0 < settings["time_limit"] < math.inf:
        raise ValueError(f"the time limit must be a positive number of seconds, not {settings['time_limit']}")
    with Lease.granted(executor) as lease:
        rounds = Rounds(problem, settings, executor, lease, watch)
        for number in range(settings["rounds"]):
            rounds.collect(rounds.submit(number), number)
            if rounds.failures and not rounds.reports:
                raise rounds.failures[0]
            solution = rounds.merge(rounds.is_over or number + 1 == settings["rounds"])
            if rounds.is_over:
                break
    if rounds.failures:
        warn(f"{len(rounds.failures)} searches were lost, the first to {rounds.failures[0]!r}; the others' answers are kept")
    return solution.extended(rounds.elapsed(), rounds.found_after, rounds.trials, settings["seed"], rounds.was_stopped)
