"""A program over another framework's variables. It becomes the model that its LP file would."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .. import _matrices, _native
from .._numbers import NumPy
from .._problem import Problem
from .._terms import packed
from .._variables import names_of

# The lower and the upper bound, either of which may be None, and whether it is an integer.
Domain = tuple[Any, Any, bool]


def _instance(fields: dict[str, Any]) -> _native.Instance:
    return _native.Instance.program(fields)


def _side(bounds: Iterable[Any], none: float) -> list[Any]:
    return [none if it is None else it for it in bounds]


class Program:
    """Terms are added to the lists, and each `end_sum` ends one: first the objective, and then each row."""

    def __init__(self, maximize: bool) -> None:
        self.maximize = maximize
        self.weights: list[Any] = []
        # The variables of all terms, end to end. A term has one, unless it is among the others.
        self.factors: list[Any] = []
        self.other_degrees: dict[int, int] = {}
        self.ends: list[int] = []
        self.lower: list[Any] = []
        self.upper: list[Any] = []
        # Of each, at most one member is not 0.
        self.ordered_sets: list[tuple[str, list[Any]]] = []
        self.variables: list[Any] = []

    def add_term(self, weight: Any, factors: Sequence[Any]) -> None:
        if len(factors) != 1:
            self.other_degrees[len(self.weights)] = len(factors)
        self.weights.append(weight)
        self.factors += factors

    def end_sum(self, lower: Any = None, upper: Any = None) -> None:
        self.ends.append(len(self.weights))
        self.lower.append(lower)
        self.upper.append(upper)

    def close(self, key: Callable[[Any], int], domain: Callable[[Any], Domain], others: Sequence[Any] = ()) -> None:
        """Lists the `variables` as they first come, and then any `others` that are declared. The `key` tells them apart."""
        uses = self.factors + [it for _, members in self.ordered_sets for it in members] + list(others)
        _, firsts, numbers = np.unique(np.fromiter(map(key, uses), np.int64, len(uses)), return_index=True, return_inverse=True)
        self.variables = [uses[it] for it in np.sort(firsts).tolist()]
        self._numbers = np.argsort(np.argsort(firsts))[numbers]
        self._weights = _matrices.numbers(self.weights, "the coefficients")
        self._degrees = np.ones(len(self.weights), np.int64)
        self._degrees[list(self.other_degrees)] = list(self.other_degrees.values())
        lower, upper, is_integer = zip(*map(domain, self.variables)) if self.variables else ((), (), ())
        self._domains = np.array([_side(lower, -math.inf), _side(upper, math.inf), is_integer], np.float64).T
        self._used = len(self.factors)
        self._substitute()

    def _substitute(self) -> None:
        """A linear term of a fixed continuous variable becomes a constant, so that its row is recognised without it."""
        lower, upper, is_integer = self._domains.T
        terms, numbers = np.repeat(np.arange(len(self._degrees)), self._degrees), self._numbers[: self._used]
        is_constant = ((lower == upper) & np.isfinite(lower) & (is_integer == 0))[numbers] & (self._degrees[terms] == 1)
        if is_constant.any():
            self._weights = self._weights.astype(np.float64)
            self._weights[terms[is_constant]] *= lower[numbers[is_constant]]
            self._degrees[terms[is_constant]] = 0
            self._numbers, self._used = np.delete(self._numbers, np.flatnonzero(is_constant)), int(np.sum(~is_constant))

    def problem(self, names: Sequence[str], row_names: Sequence[str]) -> Problem:
        """It knows the variables by `names`, made distinct, which are then in `self.names`."""
        self.names = names_of(names) or []
        domains, used = self._domains.copy(), self._used
        lower, upper, is_integer = domains.T
        # A variable that counts nowhere takes a value near 0, whether or not it could be searched.
        is_idle = np.ones(len(domains), bool)
        is_idle[self._numbers[:used][np.repeat(self._weights != 0, self._degrees)]] = False
        is_idle[self._numbers[used : used + sum(len(it) for _, it in self.ordered_sets)]] = False
        is_idle &= np.where(is_integer, np.ceil(lower) <= np.floor(upper), lower <= upper)
        lower[is_idle] = upper[is_idle] = np.clip(0, np.where(is_integer, np.ceil(lower), lower), np.where(is_integer, np.floor(upper), upper))[
            is_idle
        ]
        # Bounds that cross are no fault of the input, but a row that cannot hold.
        crossed = np.flatnonzero(lower > upper)
        ceilings, upper[crossed] = upper[crossed].tolist(), lower[crossed]
        ones, members = np.ones(len(crossed), np.int64), iter(self._numbers[used:].tolist())
        sides = _side(self.lower[1:], -math.inf) + [-math.inf] * len(crossed), _side(self.upper[1:], math.inf) + ceilings
        fields = {
            "maximize": self.maximize,
            "names": self.names,
            "domains": domains.tobytes(),
            "lengths": _matrices.words(np.append(np.diff(self.ends, prepend=0), ones)),
            "degrees": _matrices.words(np.append(self._degrees, ones)),
            "factors": _matrices.words(np.append(self._numbers[:used], crossed)),
            "weights": packed(np.append(self._weights, ones)),
            "row_names": [*row_names, *(f"the bounds of {self.names[it]}" for it in crossed)],
            "bounds": (*(packed(_matrices.numbers(it, "the rows' bounds", allow_infinite=True)) for it in sides), False),
            "ordered_sets": [(name, [next(members) for _ in own]) for name, own in self.ordered_sets],
        }
        return Problem(_instance, (fields,))

    def values(self, assignment: dict[Any, Any]) -> list[float]:
        """Those of the `variables`."""
        return [float(assignment[it]) for it in self.names]

    def activities(self, values: Sequence[float]) -> NumPy:
        """The sum of each row, if all terms are linear or constant."""
        terms = self._weights.astype(np.float64)
        terms[self._degrees == 1] *= np.array(values)[self._numbers[: self._used]]
        return np.bincount(np.repeat(np.arange(len(self.ends)), np.diff(self.ends, prepend=0)), terms, len(self.ends))[1:]
