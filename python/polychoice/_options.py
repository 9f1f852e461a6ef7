"""The options of a run, and following its progress."""

from __future__ import annotations

import contextlib
import operator
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, NamedTuple, TypedDict

from ._habits import warn


class Progress(NamedTuple):
    """How far a run has come."""

    seconds: float
    spent: float
    """The share of the budget, from 0 to 1."""
    best: float | None
    """The best objective; None while nothing is feasible."""


class Options(TypedDict, total=False):
    """What every solving call takes as keywords. With no budget, a run ends when it has converged, or after about a second's work."""

    time_limit: float | None
    """A budget of seconds."""
    trials: int | None
    """A budget of work, with which the answer is the same on every machine."""
    patience: float | None
    """Stop after so many seconds without a better answer."""
    patience_trials: int | None
    """Stop after so many trials without a better answer, which is then the same on every machine."""
    seed: int
    target: float | None
    """Stop at a feasible answer that is this good."""
    threads: int | None
    starts: Iterable[Any]
    """Answers, mappings from labels to values, sequences of values, or paths of saved answers."""
    top: int
    """How many of the best distinct answers to keep."""
    distance: int
    """The least number of variables in which any two of those differ."""
    diagnose: bool
    """Whether to look for constraints that conflict, if nothing feasible is found."""
    method: str
    only: str | Iterable[str]
    """Names of techniques or rewrites: no others of their sort are used."""
    without: str | Iterable[str]
    """Names of techniques and rewrites that are not used."""
    log: bool
    """Whether to print each improvement to standard error."""
    sweeps: int | None
    simd: str
    recognition: bool
    """Whether to look for constraints among a QUBO's penalties."""
    exact: bool
    """For a point set: go on until the value is proven."""
    callback: Callable[[Progress], object] | None
    """Called about every 10 ms; a true result stops the run."""
    progress: bool | None
    """Whether to show a bar; by default, in terminals and notebooks."""
    executor: Executor | None
    """Where to run `rounds` rounds of `searches` differently seeded searches, each round with its share of the budget."""
    searches: int
    rounds: int


DEFAULTS: Mapping[str, Any] = dict.fromkeys(Options.__annotations__) | {
    "seed": 0,
    "starts": (),
    "top": 1,
    "distance": 1,
    "diagnose": True,
    "method": "auto",
    "only": (),
    "without": (),
    "log": False,
    "simd": "auto",
    "recognition": True,
    "exact": False,
    "searches": 4,
    "rounds": 3,
}
_LEAST = {"trials": 1, "patience_trials": 1, "seed": 0, "threads": 1, "top": 1, "distance": 1, "sweeps": 1, "searches": 1, "rounds": 1}


def settings_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """All options, checked as far as the native half does not."""
    settings = dict(DEFAULTS)
    for name, value in options.items():
        if name not in settings:
            raise TypeError(f"there is no option {name!r}: choose from {', '.join(settings)}")
        if value is not None and name in _LEAST and not _LEAST[name] <= operator.index(value) < 2 ** (32 if name == "sweeps" else 64):
            raise ValueError(f"{name} must be at least {_LEAST[name]}, and not huge: {value} is out of range")
        if isinstance(value, (str, bytes)) and name in ("time_limit", "patience", "target"):
            raise TypeError(f"{name} must be a number{'' if name == 'target' else ' of seconds'}, not {value!r}")
        if value is not None:
            settings[name] = value
    for name in ("only", "without"):
        settings[name] = settings[name].split(",") if isinstance(settings[name], str) else list(settings[name])
    settings["log"], settings["diagnose"] = bool(settings["log"]), bool(settings["diagnose"])
    idle = {
        "searches": settings["executor"] is None and "there is no `executor`",
        "rounds": settings["executor"] is None and "there is no `executor`",
        "sweeps": str(settings["method"]).lower() == "reference" and "the reference method has none",
    }
    for name, reason in idle.items():
        if reason and options.get(name) is not None:
            warn(f"`{name}` has no effect, since {reason}")
    if settings["log"] and settings["executor"] is not None:
        raise ValueError("searches on an executor keep no common log: use a callback")
    return settings


def log_line(line: str) -> None:
    """Through Python's own stream, which a notebook shows. A closed one must not end the search."""
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(line + "\n")


class Watcher:
    """Tells the user's callback of the progress, and draws the bar once a run has lasted a while."""

    DELAY, PERIOD, WIDTH = 0.3, 0.1, 30

    def __init__(self, callback: Callable[[Progress], object] | None, progress: bool | None) -> None:
        self.callback, self.has_bar = callback, progress
        self.due, self.drawn = 0.0 if progress else self.DELAY, 0

    def __call__(self, seconds: float, spent: float, best: float | None, bound: float | None = None) -> bool:
        if seconds >= self.due:
            self.due = seconds + self.PERIOD
            if self.has_bar is None:
                self.has_bar = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
            if self.has_bar:
                state = "nothing feasible yet" if best is None else f"best {best}"
                self._draw(f"[{'#' * round(spent * self.WIDTH):{self.WIDTH}}] {spent:4.0%}  {seconds:.1f} s  {state}")
        return self.callback is not None and bool(self.callback(Progress(seconds, spent, best)))

    def _draw(self, line: str) -> None:
        print("\r" + line.ljust(self.drawn), end="" if line else "\r", file=sys.stderr, flush=True)
        self.drawn = len(line)

    def close(self) -> None:
        if self.drawn:
            self._draw("")
