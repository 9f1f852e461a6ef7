"""Lists, mappings, NumPy arrays and pandas tables that hold single conditions or variables."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _habits
from ._arrays import Constants, Selection, broadcast, shaped
from ._axes import Axis, Layout, is_table, unlabelled
from ._expression import Group, Value, Variable
from ._variables import names_along


def variables_in(given: Any) -> list[Any]:
    """Single variables and arrays of them, from any nesting."""
    if isinstance(given, (Variable, Group, Selection, str)) or not isinstance(given, Iterable):
        return [given]
    parts = given.values() if isinstance(given, Mapping) else unlabelled(given)[0] if is_table(given) else given
    return [it for part in parts for it in variables_in(part)]


def recovered(constraint: Any) -> Any:
    """The conditions of a comparison that NumPy or pandas has turned into bools. Anything else stays as it is."""
    aside = _habits.take_aside()
    if not (isinstance(constraint, (np.ndarray, np.bool_)) or is_table(constraint)) or np.asarray(constraint).dtype != bool:
        return aside[0] if aside and isinstance(constraint, bool) else constraint
    verdicts = np.asarray(constraint)
    if not aside and verdicts.size:
        raise TypeError("NumPy has decided this comparison itself: make arrays of variables with `shape=`, or with `pc.array`")
    if len(aside) < verdicts.size:
        return [*aside, *[False] * (not verdicts.all())]
    if is_table(constraint) and verdicts.ndim == 1 and constraint.index.is_unique:
        return dict(zip(constraint.index, aside))
    return _Unordered(aside) if verdicts.ndim > 1 else aside


class _Unordered(list[Any]):
    """The cells of an array of several axes, in whatever order it was compared in."""


def each(container: Any, name: Hashable | None, *others: Any) -> Iterator[tuple[Any, str | None, list[Any]]]:
    """Each item, its name, and its own of each of `others`, which are single values or go with the container."""
    if isinstance(container, (str, bytes, Value, Group)) or not isinstance(container, Iterable):
        raise TypeError(f"{container!r} is no constraint: compare an expression by <=, == or >=")
    if isinstance(container, np.ndarray) or is_table(container):
        values, layout = unlabelled(container)
        items = list(values.flat)
    else:
        items = list(container.values() if isinstance(container, Mapping) else container)
        layout = Layout((Axis.foreign(list(container)) if isinstance(container, Mapping) else Axis.of(len(items)),))
    layout = Layout(tuple(it.kept() for it in layout.axes))
    columns: list[Iterable[Any]] = []
    for other in others:
        if not isinstance(other, Iterable) or isinstance(other, Value):
            columns.append(itertools.repeat(other))
            continue
        cells, own = broadcast(Constants(np.arange(len(items)), False, layout), shaped(other))
        if cells.shape != layout.shape or isinstance(container, _Unordered):
            raise ValueError(f"an array of the shape {own.shape} does not fit these rows: make them with `pc.array`")
        columns.append(own._values.tolist() if isinstance(own, Constants) else own._items().flat)
    names = (None if name is None else f"{name}[{','.join(labels)}]" for labels in itertools.product(*names_along(layout)))
    return ((item, own_name, own) for item, own_name, *own in zip(items, names, *columns))
