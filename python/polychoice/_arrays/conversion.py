"""Anything that holds numbers, variables, expressions or conditions, as an array."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import _numbers
from .._axes import Axis, Layout, unlabelled
from .._expression import (
    Constraint,
    Expression,
    Group,
    Indicator,
    Logical,
    Match,
    Value,
    Variable,
    as_expression,
)
from .._terms import Terms
from .base import Shaped, broadcast, owner_of
from .conditions import Bounded, Cases, Conditions
from .selections import Groups, Selection, Variables
from .values import Array, Constants


def _of_items(items: list[Any], layout: Layout) -> Shaped:
    owner = owner_of(*(it for it in items if isinstance(it, (Group, Expression))))
    first = items[0]
    if isinstance(first, (Group, Variable)) and all(
        type(it) is type(first) and (it.choices is first.choices or it.choices == first.choices) for it in items
    ):
        kind, numbers = Groups if isinstance(first, Group) else Variables, [it._number for it in items]
        return kind(np.array(numbers), first.choices, dict(zip(numbers, items)).__getitem__, layout, owner)
    if len(items) == 1 and isinstance(first, Constraint):
        lower, upper = (None if it is None else shaped([it]) for it in (first.lower, first.upper))
        sums = Array(Terms.of_lists([first.expression._terms]), layout, first.expression._owner)
        bounded = Bounded.of(sums, lower, upper, first.negated)
        bounded._is_any = first._is_any
        return bounded
    if all(isinstance(it, (Match, Indicator)) for it in items):
        cases = [(it, ~it) if isinstance(it, Indicator) else it._find_cases() for it in items]
        negations = {isinstance(it, Match) and it._is_negated for it in items}
        if len(negations) == 1:
            same, different = (Terms.of_lists([case[side]._terms for case in cases]) for side in (0, 1))
            return Cases(same, different, negations.pop(), layout, owner_of(*(it for it, _ in cases)))
    expressions = []
    for item in items:
        if (expression := as_expression(item)) is None:
            hint = ": groups have no values, but `group[choice]` and `pc.lookup` do" if isinstance(item, Group) else ""
            raise TypeError(f"{item!r} is neither an expression nor a number{hint}")
        expressions.append(expression)
    terms, owner = Terms.of_lists([it._terms for it in expressions]), owner_of(*expressions)
    if not all(isinstance(it, (Logical, bool, np.bool_)) for it in items):
        return Array(terms, layout, owner)
    conditions = Array(terms, layout, owner)._any()
    vars(conditions)["_terms"] = terms
    return conditions


def _opened(value: Any) -> Any:
    """Nested lists in place of any iterables and arrays of variables."""
    if isinstance(value, Shaped):
        return value.tolist()
    return [_opened(it) for it in value] if isinstance(value, (list, tuple, range, Iterator)) or hasattr(value, "mapping") else value


def shaped(value: Any) -> Any:
    """Any number, variable, expression or condition, or any array, list, mapping or table of them, as an array."""
    if isinstance(value, Shaped):
        return value
    if isinstance(value, (Value, Group)):
        return _of_items([value], Layout())
    if isinstance(value, (list, tuple, Iterator)) and (value := list(value)) and all(isinstance(it, Shaped) for it in value):
        return stacked(value)
    values, layout = unlabelled(_opened(value))
    if values.dtype.kind == "O" and any(isinstance(it, (Value, Group)) for it in values.flat):
        return _of_items(values.ravel().tolist(), layout)
    numbers, has_singles = _numbers.exactly(values, "an array", allow_infinite=True, place_of=layout.place_of)
    # A copy, since the caller may fill the same buffer again.
    return Constants(numbers.flatten(), has_singles, layout)


def as_array(value: Any) -> Any:
    """The same for what has values."""
    array = shaped(value)
    if not isinstance(array, Array):
        raise TypeError("groups have no values: compare them, or use `indicators` or `pc.lookup`")
    return array


def joined(arrays: Sequence[Any], layout: Layout) -> Any:
    """The cells of `arrays`, end to end, of the most special kind that they all are."""
    first, owner = arrays[0], owner_of(*arrays)
    if isinstance(first, Selection) and all(type(it) is type(first) for it in arrays):
        if all(it._find == first._find for it in arrays):
            return type(first)(np.concatenate([it._numbers for it in arrays]), first.choices, first._find, layout, owner)
        return _of_items(list(itertools.chain.from_iterable(it._items().flat for it in arrays)), layout)
    array = Array(Terms.joined([as_array(it)._terms for it in arrays]), layout, owner)
    if not all(isinstance(it, Conditions) or isinstance(it, Variables) and it._are_bits for it in arrays):
        return array
    conditions = array._any()
    vars(conditions)["_terms"] = array._terms
    return conditions


def stacked(values: Sequence[Any]) -> Any:
    """`values` in one layout, along a new first axis."""
    arrays = broadcast(*map(shaped, values))
    return joined(arrays, Layout((Axis.of(len(arrays)), *arrays[0]._layout.axes)))
