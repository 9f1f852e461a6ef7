"""The steps by which the native builder gets a model. They are plain data, so they pickle."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from . import _native
from ._arrays import Array, Cases, Conditions, Constants, as_array, broadcast
from ._terms import Term, Terms, formulas_in_order, packed, packed_bounds
from ._variables import names_along

# The name of a method of the native builder, and its arguments.
Step = tuple[str, tuple[Any, ...]]
# A kind of variable, how many there are of it, their range, and the names of their choices. For an array, also its
# name and those along its axes.
Declaration = tuple[Any, ...]


def build(maximize: bool, declarations: list[Declaration], names: list[str] | None, steps: list[Step]) -> _native.Instance:
    """`names` are those of the variables that are in no array."""
    builder, first = _native.Builder(maximize), 0
    for kind, count, extremes, choices, *array in declarations:
        if array:
            builder.add_array(kind, count, array[0], extremes, choices)
        else:
            builder.add_variables(kind, count, names and names[first : first + count], extremes, choices)
            first += count
    for method, arguments in steps:
        getattr(builder, method)(*arguments)
    return builder.finish()


def is_plain(terms: Sequence[Term]) -> bool:
    """Whether the builder takes them as they are listed."""
    return not any(type(weight) is Fraction or any(number < 0 for number, _ in factors) for weight, factors in terms)


def of_formulas(terms: Terms, known: set[int]) -> list[Step]:
    """Those for the formulas in `terms` that are not yet `known`."""
    return [("add_formula", (int(it), it.function, it.terms.packed(), it.width, packed_bounds(it.bounds))) for it in formulas_in_order(terms, known)]


def common_grid(*grids: int | None) -> int | None:
    """A number that makes a sum whole, from those of its addends; None where there is none."""
    return None if None in grids else math.lcm(*(it or 1 for it in grids))


def grid_of(*numbers: Any) -> int | None:
    """The same for plain numbers."""
    return common_grid(*{it.denominator if type(it) is Fraction else None if it % 1 else 1 for it in numbers if it is not None})


def products(parts: Sequence[Conditions]) -> Array | None:
    """For each cell, the products of choices in which all `parts` hold; None unless all are conditions on choices."""
    if not all(isinstance(it, Cases) for it in parts):
        return None
    parts = broadcast(*parts)
    cases = [it._different if it._is_negated else it._same for it in parts if isinstance(it, Cases)]
    return Array(functools.reduce(Terms.times, cases), parts[0]._layout, None)


def of_rows(conditions: Conditions, name: str | None, price: Any, squared: bool, premises: Sequence[Any]) -> tuple[Step, list[Terms], int | None]:
    """The step for an array of rows, the terms whose formulas it needs, and the grid of what it adds to the objective."""
    negations, dimensions = [as_array(it)._conditions()._negated() for it in premises], conditions.ndim
    conditions, *others = broadcast(conditions, *negations)
    if conditions.ndim and not dimensions:
        raise ValueError("one row takes no array of premises: write `only_if=pc.any(...)` or `pc.all(...)`")
    if price is not None:
        shape = conditions.shape
        conditions, *others = broadcast(conditions, *others, as_array(price))
        if conditions.shape != shape:
            raise ValueError(f"prices of the shape {np.shape(price)} do not fit rows of the shape {shape}")
    names = None if name is None else (name, names_along(conditions._layout))
    if isinstance(conditions, Cases) and not others:
        failures = conditions._same if conditions._is_negated else conditions._different
        return ("forbid_terms", (names, failures.packed())), [], 1
    bounded = conditions._bounded()
    sums, bounds, divisor = bounded._sums.made_whole(bounded._bounds)
    prices, grid = None, 1
    if price is not None:
        given = others.pop()
        if not isinstance(given, Constants) or not np.all(given._numbers()[0] > 0):
            raise ValueError(f"a price must be a number above 0, not {price}")
        own = common_grid(sums.denominator(), *(grid_of(*np.unique(it[abs(it) != math.inf]).tolist()) for it in bounds[:2] if it is not None))
        prices, of_prices = (packed(given._values), bool(squared)), grid_of(*np.unique(given._values).tolist())
        grid = own and of_prices and of_prices * divisor ** (1 + squared)  # type: ignore[assignment]
    lapses = Terms.interleaved([it._alternatives()._terms for it in others]).grouped(np.arange(conditions.size + 1) * len(others)) if others else None
    row = sums.packed(), packed_bounds(bounds), divisor if divisor > 1 else None, bounded._is_any
    return ("add_rows", (names, row, prices, None if lapses is None else lapses.packed())), [sums, *([] if lapses is None else [lapses])], grid
