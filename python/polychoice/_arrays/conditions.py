"""Arrays of conditions. Each becomes a derived value only if an expression needs it."""

from __future__ import annotations

import functools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _numbers
from .._axes import Layout
from .._expression import (
    Constraint,
    Expression,
    Indicator,
    Match,
)
from .._numbers import NumPy
from .._terms import VALUE, Bounds, Formula, Terms
from .base import Shaped
from .values import MINUS_ONE, Array, expression_at


class Conditions(Array):
    """An array of conditions, for `Model.add`. In expressions, each is 1 where it holds and 0 where not."""

    _KIND = "Conditions"

    def _conditions(self) -> Conditions:
        return self

    def _alternatives(self) -> Array:
        return Array(self._terms, self._layout, self._owner)

    def _negated(self) -> Conditions:
        raise NotImplementedError

    def _bounded(self) -> Bounded:
        return self._alternatives()._any()


class Bounded(Conditions):
    """Sums within bounds."""

    def __init__(self, sums: Terms, bounds: Bounds, layout: Layout, owner: int | None, is_any: bool = False) -> None:
        Shaped.__init__(self, layout, owner)
        self._sums, self._bounds, self._is_any = sums, bounds, is_any

    @staticmethod
    def of(array: Array, lower: Any, upper: Any, is_negated: bool = False) -> Bounded:
        """Its bounds are `Constants` or None."""
        for limit, unreachable in (lower, math.inf), (upper, -math.inf):
            if limit is not None and limit._values.dtype.kind != "i" and np.any(limit._values == unreachable):
                raise ValueError(f"a bound must be finite, not {unreachable}")
        has_singles = array._terms.has_singles or any(it._has_singles for it in (lower, upper) if it is not None)
        bounds = None if lower is None else lower._values, None if upper is None else upper._values, is_negated
        return Bounded(replace(array._terms, has_singles=has_singles), bounds, array._layout, array._owner)

    @functools.cached_property
    def _terms(self) -> Terms:  # type: ignore[override]
        return Formula.values("condition", self._sums, 1, self._bounds)

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        lower, upper = (it if it is None or cells is None else it[cells] for it in self._bounds[:2])
        return _Part(self, cells, self._sums.take(cells), (lower, upper, self._bounds[2]), layout)

    def _item(self, cell: int) -> Any:
        lower, upper = (None if it is None else it[cell : cell + 1].tolist()[0] for it in self._bounds[:2])
        lower, upper = (_numbers.Single(it) if isinstance(it, float) and self._sums.has_singles else it for it in (lower, upper))
        return Constraint(expression_at(self._sums, cell, self._owner), lower, upper, negated=self._bounds[2], _is_any=self._is_any)

    def _alternatives(self) -> Array:
        return Array(self._sums if self._is_any and not self._bounds[2] else self._terms, self._layout, self._owner)

    def _negated(self) -> Conditions:
        return Bounded(self._sums, (*self._bounds[:2], not self._bounds[2]), self._layout, self._owner, self._is_any)

    def _bounded(self) -> Bounded:
        return self


class _Part(Bounded):
    """Some cells of an array of conditions, which share its derived values."""

    def __init__(self, whole: Bounded, cells: NumPy | None, sums: Terms, bounds: Bounds, layout: Layout) -> None:
        super().__init__(sums, bounds, layout, whole._owner, whole._is_any)
        self._whole, self._cells = whole, cells

    @functools.cached_property
    def _terms(self) -> Terms:  # type: ignore[override]
        return self._whole._terms.take(self._cells)


class Cases(Conditions):
    """Conditions on choices: the products in which each holds, and those in which it fails, but for a negation."""

    def __init__(self, same: Terms, different: Terms, is_negated: bool, layout: Layout, owner: int | None) -> None:
        Shaped.__init__(self, layout, owner)
        self._same, self._different, self._is_negated = same, different, is_negated

    @staticmethod
    def of_choices(numbers: NumPy, codes: NumPy | int, layout: Layout, owner: int | None) -> Cases:
        return Cases(Terms.of_factors(numbers, codes), Terms.of_factors(numbers, VALUE - 1 - codes), False, layout, owner)

    @functools.cached_property
    def _terms(self) -> Terms:  # type: ignore[override]
        if not self._is_negated or (np.diff(self._different.starts) == 1).all():
            return self._different if self._is_negated else self._same
        return Terms.of_constants(np.ones(self.size, np.int64)).plus(self._same.scaled(MINUS_ONE))

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        return Cases(self._same.take(cells), self._different.take(cells), self._is_negated, layout, self._owner)

    def _item(self, cell: int) -> Any:
        same, different = (Expression(it.cell(cell), self._owner) for it in (self._same, self._different))
        if same._count == different._count == len(same._terms[0][1]) == len(different._terms[0][1]) == 1:
            return Indicator((different if self._is_negated else same)._terms, self._owner)
        return Match.of(same, different, self._is_negated)

    def _negated(self) -> Conditions:
        return Cases(self._same, self._different, not self._is_negated, self._layout, self._owner)
