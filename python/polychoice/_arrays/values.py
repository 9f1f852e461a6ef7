"""Arrays of expressions and of numbers, and their operators."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .._axes import Axis, Layout
from .._expression import (
    MOST_POWER,
    RELATIONS,
    Expression,
)
from .._numbers import NumPy
from .._terms import Bundle, Formula, Terms
from .base import Shaped, broadcast, owner_of

# A longer sum stays packed when it leaves its array.
MOST_LISTED = 32
MINUS_ONE = np.array(-1)


class Array(Shaped):
    """An array of expressions. It is indexed, broadcast and summed as in NumPy, and axes with labels are matched by them."""

    def __init__(self, terms: Terms, layout: Layout, owner: int | None) -> None:
        super().__init__(layout, owner)
        self._terms = terms

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        return Array(self._terms.take(cells), layout, self._owner)

    def _item(self, cell: int) -> Any:
        return expression_at(self._terms, cell, self._owner)

    def _with(self, terms: Terms, *others: Shaped) -> Any:
        return Array(terms, self._layout, owner_of(self, *others))._settled()

    def __add__(self, other: Any) -> Any:
        own, addend = broadcast(self, conversion.as_array(other))
        return own._with(own._terms.plus(addend._terms), addend)

    def __mul__(self, other: Any) -> Any:
        own, factor = broadcast(self, conversion.as_array(other))
        own, factor = (factor, own) if isinstance(own, Constants) else (own, factor)
        return own._with(own._terms.scaled(*factor._numbers()) if isinstance(factor, Constants) else own._terms.times(factor._terms), factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self._with(self._terms.scaled(MINUS_ONE))

    def __pos__(self) -> Any:
        return self._with(self._terms)

    def __abs__(self) -> Any:
        return self._with(Formula.values("abs", self._terms))

    def __sub__(self, other: Any) -> Any:
        own, subtrahend = broadcast(self, conversion.as_array(other))
        return own._with(own._terms.plus(subtrahend._terms.scaled(MINUS_ONE)), subtrahend)

    def __rsub__(self, other: Any) -> Any:
        return conversion.as_array(-self) + other

    def __truediv__(self, other: Any) -> Any:
        own, divisor = broadcast(self, conversion.as_array(other))
        if not isinstance(divisor, Constants):
            raise TypeError("an expression can only be divided by numbers")
        return own._with(own._terms.divided(*divisor._numbers()))

    def __pow__(self, exponent: int) -> Any:
        if exponent not in range(MOST_POWER + 1):
            raise ValueError(f"a power must be a whole number from 0 to {MOST_POWER}, not {exponent!r}")
        ones = Terms.of_constants(np.ones(self.size, np.int64))
        return self._with(functools.reduce(lambda so_far, _: so_far.times(self._terms).merged(), range(int(exponent)), ones))

    def __matmul__(self, other: Any) -> Any:
        if hasattr(other, "tocoo"):
            return _sparse_product(other.T, self.T).T
        right = conversion.as_array(other)
        if self.ndim == 0 or right.ndim not in (1, 2):
            raise ValueError(f"`@` cannot join arrays of the shapes {self.shape} and {right.shape}: multiply them, and sum along an axis")
        inner, first = self._layout.axes[-1], right._layout.axes[0]
        _, own, theirs = inner.pair(first)
        if len(inner) != len(first):
            raise ValueError(f"`@` cannot join arrays of the shapes {self.shape} and {right.shape}")
        layout = Layout(tuple(it.kept() for it in (*self._layout.axes[:-1], *right._layout.axes[1:])))
        lines = self._layout.cells.reshape(math.prod(self.shape[:-1]), 1, len(inner))[..., slice(None) if own is None else own]
        columns = right._layout.cells.reshape(len(first), math.prod(right.shape[1:])).T[None, :, slice(None) if theirs is None else theirs]
        lines, columns = np.broadcast_arrays(lines, columns)
        # Most weights of a matrix may be 0.
        is_kept = np.ones(lines.shape, bool)
        for side, cells in (self, lines), (right, columns):
            is_kept &= (side._values != 0)[cells] if isinstance(side, Constants) else True
        flat = Layout.plain([int(is_kept.sum())])
        products = self._take(lines[is_kept], flat) * right._take(columns[is_kept], flat)
        return Array(products._terms.grouped(np.append(0, np.cumsum(is_kept.sum(axis=-1)))), layout, products._owner)._settled()

    def __rmatmul__(self, other: Any) -> Any:
        return _sparse_product(other, self) if hasattr(other, "tocoo") else conversion.as_array(other) @ self

    def dot(self, other: Any) -> Any:
        """The same as `@`."""
        return self @ other

    def _reduced(self, axis: Any, keepdims: bool) -> tuple[Terms, int, Layout]:
        cells, width, layout = self._layout.reduce(axis, keepdims)
        return self._terms.take(cells), width, layout

    def _summed(self, axis: Any, keepdims: bool) -> Array:
        terms, width, layout = self._reduced(axis, keepdims)
        return Array(terms.grouped(np.arange(layout.size + 1) * width), layout, self._owner)

    def sum(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The sum along one axis, several, or all. An axis is given by its number, or by the name of its pandas index."""
        return self._summed(axis, keepdims)._settled()

    def mean(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The mean along `axis`."""
        return self._summed(axis, keepdims) / self._layout.reduce(axis)[1]

    def cumsum(self, axis: Any = None) -> Any:
        """The running sums along `axis`."""
        array, number = (self if self.ndim == 1 else self.ravel(), 0) if axis is None else (self, self._layout.number(axis))
        counts = np.indices(array.shape)[number].ravel() + 1
        starts, stride = np.append(0, np.cumsum(counts)), math.prod(array.shape[number + 1 :])
        back = np.repeat(starts[1:] - 1, counts) - np.arange(starts[-1])
        return array._with(array._terms.take(np.repeat(np.arange(array.size), counts) - stride * back).grouped(starts))

    def _extreme(self, function: str, axis: Any, keepdims: bool) -> Any:
        terms, width, layout = self._reduced(axis, keepdims)
        if not width:
            raise ValueError(f"`{function}` needs at least one value")
        return Array(Formula.values(function, terms, width), layout, self._owner)._settled()

    def max(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The greatest value along `axis`."""
        return self._extreme("max", axis, keepdims)

    def min(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The least value along `axis`."""
        return self._extreme("min", axis, keepdims)

    def _conditions(self) -> conditions.Conditions:
        raise TypeError("this needs conditions or bits: compare the values, as in `x > 0`")

    def _alternatives(self) -> Array:
        """Sums that are at least 1 where its conditions hold, and else 0."""
        return self._conditions()._alternatives()

    def _any(self) -> conditions.Bounded:
        return conditions.Bounded(self._terms, (np.ones(self.size, np.int64), None, False), self._layout, self._owner, is_any=True)

    def any(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The condition that some condition or bit along `axis` holds."""
        return self._alternatives()._summed(axis, keepdims)._any()._settled()

    def all(self, axis: Any = None, *, keepdims: bool = False) -> Any:
        """The condition that each does."""
        return ~self._conditions()._negated().any(axis, keepdims=keepdims)

    def __invert__(self) -> Any:
        return self._conditions()._negated()._settled()

    def __or__(self, other: Any) -> Any:
        return conversion.as_array(self._alternatives() + conversion.as_array(other)._alternatives())._any()._settled()

    def __and__(self, other: Any) -> Any:
        return ~(self._conditions()._negated() | conversion.as_array(other)._conditions()._negated())

    __ror__ = __or__
    __rand__ = __and__

    def between(self, lower: Any, upper: Any) -> Any:
        """The conditions that each cell is at least `lower` and at most `upper`, which are numbers, arrays of them, or None."""
        own, *limits = broadcast(self, *(conversion.as_array(none if it is None else it) for it, none in [(lower, -math.inf), (upper, math.inf)]))
        if not all(isinstance(it, Constants) for it in limits):
            raise TypeError("`between` takes numbers: compare with each side on its own")
        return conditions.Bounded.of(own, None if lower is None else limits[0], None if upper is None else limits[1])._settled()

    def _compare(self, other: Any, operation: Callable[[Any, Any], Any]) -> Any:
        own, limit = broadcast(self, conversion.as_array(other))
        has_lower, has_upper, is_negated = RELATIONS[operation]
        if isinstance(own, Constants):
            own, limit, has_lower, has_upper = limit, own, has_upper, has_lower
        if not isinstance(limit, Constants):
            own, limit = broadcast(conversion.as_array(own - limit), conversion.as_array(0))
        return conditions.Bounded.of(own, limit if has_lower else None, limit if has_upper else None, is_negated)._settled()

    def __le__(self, other: Any) -> Any:
        return self._compare(other, operator.le)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, operator.ge)

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, operator.lt)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, operator.gt)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, operator.ne)

    __hash__ = object.__hash__


def expression_at(terms: Terms, cell: int, owner: int | None) -> Expression:
    if terms.starts[cell + 1] - terms.starts[cell] <= MOST_LISTED:
        return Expression(terms.cell(cell), owner)
    return Expression([(1, ((Bundle.of(terms.take(None if len(terms) == 1 else np.array([cell]))), 0),))], owner)


def _sparse_product(matrix: Any, array: Array) -> Any:
    """A SciPy matrix times `array`."""
    lines = matrix.tocsr()
    if array.ndim not in (1, 2) or lines.shape[1] != len(array):
        raise ValueError(f"`@` cannot join a sparse matrix of the shape {lines.shape} and an array of the shape {array.shape}")
    products = array.iloc[lines.indices].T * lines.data
    starts = np.append((np.arange(math.prod(array.shape[1:]))[:, None] * lines.nnz + lines.indptr[:-1]).ravel(), products.size)
    return Array(products._terms.grouped(starts), Layout((*array._layout.axes[1:], Axis.of(lines.shape[0]))), array._owner).T


class Constants(Array):
    """Numbers, which may be infinite as long as they are only bounds."""

    def __init__(self, values: NumPy, has_singles: bool, layout: Layout) -> None:
        Shaped.__init__(self, layout, None)
        self._values, self._has_singles = values, has_singles

    def _numbers(self) -> tuple[NumPy, bool]:
        if self._values.dtype.kind != "i" and np.any(abs(self._values) == math.inf):
            raise ValueError("a coefficient must be finite, not inf")
        return self._values, self._has_singles

    @functools.cached_property
    def _terms(self) -> Terms:  # type: ignore[override]
        return Terms.of_constants(*self._numbers())

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        return Constants(self._values if cells is None else self._values[cells], self._has_singles, layout)

    def _conditions(self) -> conditions.Conditions:
        if not np.isin(self._values, (0, 1)).all():
            return super()._conditions()
        return conditions.Cases(self._terms, Terms.of_constants(1 - self._values), False, self._layout, None)


# These build on the classes above, whose operators give theirs.
from . import conditions, conversion
