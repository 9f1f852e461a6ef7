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
# The frameworks add constants up in doubles, and leave the noise to their solvers' tolerances. A number
# that is this near to a decimal of so many places is taken for it.
NOISE, PLACES = 1e-9, 6
# Another solver's value of an integer may be this far from whole.
INTEGRALITY = 1e-6


def _instance(fields: dict[str, Any]) -> _native.Instance:
    return _native.Instance.program(fields)


def _side(bounds: Iterable[Any], none: float) -> list[Any]:
    return [none if it is None else it for it in bounds]


def _denoised(numbers: NumPy) -> tuple[NumPy, NumPy]:
    """The nearest short decimals, and whether each differs by no more than noise."""
    is_small = abs(numbers) < 2**52 / 10**PLACES
    short = np.where(is_small, np.round(np.where(is_small, numbers, 0), PLACES), numbers)
    return short, np.isclose(short, numbers, 0, NOISE)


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

    def add_term(self, weight: Any, factors: Sequence[Any]) -> None:
        if len(factors) != 1:
            self.other_degrees[len(self.weights)] = len(factors)
        self.weights.append(weight)
        self.factors += factors

    def end_sum(self, lower: Any = None, upper: Any = None) -> None:
        self.ends.append(len(self.weights))
        self.lower.append(lower)
        self.upper.append(upper)


class Numbered:
    """A program in arrays. Its `variables` are in the order in which they first come, and then any `others`. The `key` tells them apart."""

    def __init__(self, program: Program, key: Callable[[Any], int], domain: Callable[[Any], Domain], others: Sequence[Any] = ()) -> None:
        uses = [*program.factors, *(it for _, members in program.ordered_sets for it in members), *others]
        _, firsts, numbers = np.unique(np.fromiter(map(key, uses), np.int64, len(uses)), return_index=True, return_inverse=True)
        numbers = np.argsort(np.argsort(firsts))[numbers]
        self.variables, self.maximize = [uses[it] for it in np.sort(firsts).tolist()], program.maximize
        self.factors, members = numbers[: len(program.factors)], iter(numbers[len(program.factors) :].tolist())
        self.ordered_sets = [(name, [next(members) for _ in own]) for name, own in program.ordered_sets]
        self.weights, self.lengths = _matrices.numbers(program.weights, "the coefficients"), np.diff(program.ends, prepend=0)
        self.degrees = np.ones(len(self.weights), np.int64)
        self.degrees[list(program.other_degrees)] = list(program.other_degrees.values())
        # The first of each side is the objective's, which has none.
        sides = _side(program.lower, -math.inf), _side(program.upper, math.inf)
        self.sides = [_matrices.numbers(it, "the rows' bounds", allow_infinite=True) for it in sides]
        lower, upper, is_integer = zip(*map(domain, self.variables)) if self.variables else ((), (), ())
        self.bounds, self.is_integer = np.array([_side(lower, -math.inf), _side(upper, math.inf)], np.float64), np.array(is_integer, bool)
        self._round_bounds()
        self._substitute()
        self._denoise_rows()
        self._fix_idle_variables()

    def _sums_of_terms(self) -> NumPy:
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    def _round_bounds(self) -> None:
        short, is_near = _denoised(self.bounds)
        self.bounds = np.where(is_near & (short != 0), short, self.bounds)
        whole = np.array([np.ceil(self.bounds[0] - INTEGRALITY), np.floor(self.bounds[1] + INTEGRALITY)])
        self.bounds = np.where(self.is_integer, whole, self.bounds)

    def _substitute(self) -> None:
        """A linear term of a fixed continuous variable becomes a constant, so that its row is recognised without it."""
        (lower, upper), terms = self.bounds, np.repeat(np.arange(len(self.degrees)), self.degrees)
        is_constant = ((lower == upper) & np.isfinite(lower) & ~self.is_integer)[self.factors] & (self.degrees[terms] == 1)
        if is_constant.any():
            self.weights = self.weights.astype(np.float64)
            self.weights[terms[is_constant]] *= lower[self.factors[is_constant]]
            self.degrees[terms[is_constant]], self.factors = 0, self.factors[~is_constant]

    def _denoise_rows(self) -> None:
        """100.4 - 100.1 is 0.3 only to 13 digits. A row whose numbers are all that near to short decimals has those."""
        sums, (weights, is_near) = self._sums_of_terms(), _denoised(self.weights.astype(np.float64))
        is_near &= (weights != 0) | (self.weights == 0) | (self.degrees == 0)
        is_short = np.bincount(sums, ~is_near, len(self.lengths)) == 0
        is_short[0] = False
        if self.weights.dtype.kind == "f":
            self.weights = np.where(is_short[sums], weights, self.weights)
        for side in self.sides:
            short, is_near = _denoised(side)
            # A tiny bound that is written short, such as 1e-10, is meant.
            is_near[[it for it in np.flatnonzero(is_near & (short != side)) if side[it] == float(f"{side[it]:.11g}")]] = False
            side[is_short & is_near] = short[is_short & is_near]

    def _fix_idle_variables(self) -> None:
        """One that counts nowhere takes a value near 0, whether or not it could be searched."""
        is_idle = self.bounds[0] <= self.bounds[1]
        is_idle[self.factors[np.repeat(self.weights != 0, self.degrees)]] = False
        is_idle[[it for _, members in self.ordered_sets for it in members]] = False
        self.bounds[:, is_idle] = np.clip(0, *self.bounds[:, is_idle])

    def problem(self, names: Sequence[str], row_names: Sequence[str]) -> tuple[Problem, list[str]]:
        """The problem, and the `names` made distinct, by which it knows the variables."""
        distinct, (lower, upper) = names_of(names) or [], self.bounds
        # Bounds that cross are no fault of the input, but a row that cannot hold.
        crossed = np.flatnonzero(lower > upper)
        ones = np.ones(len(crossed), np.int64)
        sides = np.append(self.sides[0][1:], -math.inf * ones), np.append(self.sides[1][1:], upper[crossed])
        fields = {
            "maximize": self.maximize,
            "names": distinct,
            "domains": np.column_stack([lower, np.maximum(lower, upper), self.is_integer]).tobytes(),
            "lengths": _matrices.words(np.append(self.lengths, ones)),
            "degrees": _matrices.words(np.append(self.degrees, ones)),
            "factors": _matrices.words(np.append(self.factors, crossed)),
            "weights": packed(np.append(self.weights, ones)),
            "row_names": [*row_names, *(f"the bounds of {distinct[it]}" for it in crossed)],
            "bounds": (*map(packed, sides), False),
            "ordered_sets": self.ordered_sets,
        }
        return Problem(_instance, (fields,)), distinct

    def activities(self, values: Sequence[float]) -> NumPy:
        """The sum of each row, if all terms are linear or constant."""
        terms = self.weights.astype(np.float64)
        terms[self.degrees == 1] *= np.array(values)[self.factors]
        return np.bincount(self._sums_of_terms(), terms, len(self.lengths))[1:]
