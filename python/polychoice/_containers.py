"""Lists, mappings, NumPy arrays and pandas tables that hold single conditions or variables."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _habits
from ._arrays import Constants, Shaped, broadcast, shaped
from ._axes import Axis, Layout, is_table, unlabelled
from ._expression import Group, Value
from ._variables import names_along


def variables_in(given: Any) -> list[Any]:
    """Single variables and arrays of them, from any nesting."""
    if isinstance(given, (Value, Group, Shaped, str)) or not isinstance(given, Iterable):
        return [given]
    parts = given.values() if isinstance(given, Mapping) else unlabelled(given)[0] if is_table(given) else given
    return [it for part in parts for it in variables_in(part)]


def recovered(constraint: Any) -> Any:
    """The conditions of a comparison that NumPy or pandas has turned into bools. Anything else stays as it is."""
    aside = _habits.take_aside()
    if aside and isinstance(constraint, bool):
        raise TypeError("Python has decided this comparison of lists itself: make one side an array with `pc.array`")
    if not (isinstance(constraint, (np.ndarray, np.bool_)) or is_table(constraint)) or np.asarray(constraint).dtype != bool:
        return constraint
    verdicts = np.asarray(constraint)
    if not aside and verdicts.size:
        if verdicts.ndim == 0:
            return constraint
        raise TypeError("NumPy has decided this comparison itself: make arrays of variables with `shape=`, or with `pc.array`")
    if len(aside) < verdicts.size:
        return _Unordered([*aside, *[False] * (not verdicts.all())])
    # A comparison that failed on its way may have left some before.
    aside = aside[len(aside) - verdicts.size :]
    if is_table(constraint):
        return _Labelled(zip(constraint.index, aside)) if verdicts.ndim == 1 and constraint.index.is_unique else _Unordered(aside)
    # NumPy has compared the cells in the order in which it laid out the verdicts.
    conditions = np.empty_like(verdicts, object)
    conditions.ravel("K")[:] = aside
    return conditions


class _Labelled(dict[Any, Any]):
    """The cells of a Series, whose labels are no names of rows."""


class _Unordered(list[Any]):
    """Conditions whose cells are not known."""


def name_of(name: Any) -> str | None:
    """That of a row, a cost or a goal."""
    if isinstance(name, (Value, Group, Shaped)):
        raise TypeError(f"{name!r} is no name: give several conditions as a list, and add several costs up")
    return None if name is None else str(name)


def is_many_names(name: Any) -> bool:
    return isinstance(name, (list, np.ndarray)) or hasattr(name, "nlevels") or is_table(name)


def premises_of(only_if: Any, constraint: Any) -> list[Any]:
    """Those that must all hold for a row to count. A list of single conditions goes cell by cell with an array of rows."""
    is_list = isinstance(only_if, (list, tuple))
    if is_list and (not isinstance(constraint, Shaped) or any(isinstance(it, Shaped) for it in only_if)):
        return list(only_if)
    return [] if only_if is None else [only_if]


def each(container: Any, name: Any, *others: Any) -> Iterator[tuple[Any, str | None, list[Any]]]:
    """Each item, its name, and its own of each of `others`, which are single values or go with the container."""
    if isinstance(container, (str, bytes, Value, Group)) or not isinstance(container, Iterable):
        raise TypeError(f"{container!r} is no constraint: compare an expression by <=, == or >=")
    if isinstance(container, Shaped):
        items, layout = list(container._items().flat), container._layout
    elif isinstance(container, np.ndarray) or is_table(container):
        values, layout = unlabelled(container)
        items = list(values.flat)
    else:
        items = list(container.values() if isinstance(container, Mapping) else container)
        layout = Layout((Axis.foreign(list(container)) if isinstance(container, Mapping) else Axis.of(len(items)),))
    layout = Layout(tuple(it.kept() for it in layout.axes))

    def matched(other: Shaped) -> Any:
        cells, own = broadcast(Constants(np.arange(len(items)), False, layout), other)
        if cells.shape != layout.shape or isinstance(container, _Unordered):
            raise ValueError(f"an array of the shape {own.shape} does not fit these rows: make them with `pc.array`")
        return own._values.tolist() if isinstance(own, Constants) else own._items().flat

    columns = [matched(shaped(it)) if isinstance(it, Iterable) and not isinstance(it, Value) else itertools.repeat(it) for it in others]
    indices = (",".join(labels) for labels in itertools.product(*names_along(layout)))
    names: Iterable[str | None]
    if is_many_names(name):
        given, own = unlabelled(name)
        if given.size != len(items):
            raise ValueError(f"there are {given.size} names for {len(items)} rows")
        names = (name_of(given.flat[it]) for it in matched(Constants(np.arange(given.size), False, own)))
    elif name is None:
        names = indices if isinstance(container, Mapping) and not isinstance(container, _Labelled) else itertools.repeat(None)
    else:
        names = (f"{name_of(name)}[{it}]" for it in indices)
    return ((item, own_name, own) for item, own_name, *own in zip(items, names, *columns))
