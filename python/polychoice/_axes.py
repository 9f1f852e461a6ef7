"""The shape and the labels of an array: how it is indexed, and how it is matched with another."""

from __future__ import annotations

import functools
import itertools
import math
import operator
import reprlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._habits import warn
from ._numbers import NumPy


def is_table(value: object) -> bool:
    """Whether it is a Series or a DataFrame."""
    return hasattr(value, "axes") and hasattr(value, "iloc") and hasattr(value, "to_numpy")


def listed(labels: Sequence[Hashable]) -> list[Any]:
    return list(labels.tolist() if hasattr(labels, "tolist") else labels)


class Numbering(list[Any]):
    """Labels that no one gave: the numbers of variables, or the positions along an axis."""


def is_default(labels: Any) -> bool:
    """Whether they are a pandas index of 0 to n - 1, which it has in place of labels."""
    return not isinstance(labels, list) and listed(labels) == list(range(len(labels)))


def order(given: Sequence[Hashable], wanted: Sequence[Hashable], is_lenient: bool = False) -> NumPy | None:
    """Where each of `wanted` is among `given`; None if they pair off as they stand.

    So they do if `given` is a default index, unless its numbers are true labels on the other side. If it `is_lenient`,
    so do labels that cannot be about each other, with a warning.
    """
    own, theirs = listed(given), listed(wanted)
    if own == theirs:
        return None
    places = {label: place for place, label in enumerate(own)}
    are_alike, is_plain = len(places) == len(own) == len(theirs) and places.keys() == set(theirs), len(own) == len(theirs) and is_default(given)
    if are_alike and not (is_plain and isinstance(wanted, Numbering)):
        return np.array([places[label] for label in theirs], np.int64)
    if is_plain and not (are_alike and is_lenient):
        return None
    if is_lenient and len(own) == len(theirs) and (isinstance(wanted, (Numbering, range)) or places.keys().isdisjoint(theirs)):
        warn(f"the labels {reprlib.repr(own)} do not go with {reprlib.repr(theirs)}, so positions are matched; `.to_numpy()` says so")
        return None
    known = set(theirs)
    spare, lacking = [it for it in own if it not in known], [it for it in theirs if it not in places]
    if spare and lacking:
        fault = f"{spare[0]!r} is on one side only, and {lacking[0]!r} on the other"
    elif spare or lacking:
        fault = f"{(spare + lacking)[0]!r} is on one side only"
    else:
        fault = next((f"{label!r} comes more than once" for place, label in enumerate(own) if places[label] != place), "some come more than once")
    # Where some labels agree, the others are more likely mistyped than meant as positions.
    advice = "; to match by position, use `.to_numpy()`" if len(spare) == len(own) or not (spare or lacking) else ""
    raise ValueError(f"the labels do not match: {fault}{advice}")


def _has_tuples(labels: Sequence[Hashable], length: int) -> bool:
    return len(labels) > 0 and all(isinstance(it, tuple) and len(it) == length for it in labels)


def aligned(table: Any, axes: Sequence[Sequence[Hashable]], is_lenient: bool = False) -> Any:
    """The values of a Series, a DataFrame or a mapping in the order of the labels along `axes`. Anything else stays as it is."""
    if not isinstance(table, Mapping) and not is_table(table):
        return table
    values, layout = unlabelled(table)
    if len(layout.axes) == 1 < len(axes) and _has_tuples(layout.axes[0].labels, len(axes)):
        places = order(layout.axes[0].labels, list(itertools.product(*axes)))
        return (values if places is None else values[places]).reshape([len(it) for it in axes])
    if (
        len(axes) == values.ndim == 2
        and not layout.axes[0].has_labels(axes[0])
        and layout.axes[0].has_labels(axes[1])
        and layout.axes[1].has_labels(axes[0])
    ):
        values, layout = values.T, Layout(layout.axes[::-1])
    for axis, (own, wanted) in enumerate(zip(layout.axes, axes)):
        places = order(own.labels, wanted, is_lenient)
        values = values if places is None else values.take(places, axis)
    return values


def unlabelled(value: Any) -> tuple[NumPy, Layout]:
    """The values of an array, a list, a mapping, a Series or a DataFrame, and their layout."""
    if isinstance(value, Mapping):
        values, inner = unlabelled(list(value.values()))
        if values.size and isinstance(first := values.flat[0], Mapping):
            return unlabelled([aligned(it, [list(first)]) for it in value.values()])[0], Layout(
                (Axis.foreign(list(value)), Axis.foreign(list(first)))
            )
        return values, Layout((Axis.foreign(list(value)), *inner.axes[1:]))
    if is_table(value):
        return value.to_numpy(), Layout(tuple(Axis.foreign(it) for it in value.axes))
    array = value if isinstance(value, np.ndarray) else np.array(value, object)
    return array, Layout.plain(array.shape)


@dataclass(frozen=True, eq=False)
class Axis:
    """An axis without names has its first positions as labels. Parts of the same `whole` pair off by position."""

    labels: Sequence[Hashable]
    is_named: bool = False
    whole: Sequence[Hashable] | None = None
    """None for the axis of a Series or a DataFrame."""
    is_picked: bool = False
    """Whether a list of labels made it, which may be meant as positions or as labels."""

    @staticmethod
    def of(labels: Any) -> Axis:
        if isinstance(labels, (int, np.integer)):
            if labels < 0:
                raise ValueError(f"an axis cannot have the length {labels}")
            return Axis(range(labels), False, range(labels))
        own = labels if isinstance(labels, range) or hasattr(labels, "nlevels") else listed(labels)
        return Axis(own, True, own)

    @staticmethod
    def foreign(labels: Any) -> Axis:
        return Axis(labels, True, None)

    def __len__(self) -> int:
        return len(self.labels)

    def kept(self) -> Axis:
        """The same as an axis of a result."""
        return self if self.whole is not None else Axis.of(self.labels)

    @functools.cached_property
    def places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(listed(self.labels))}

    def has_labels(self, labels: Sequence[Hashable]) -> bool:
        return len(self) == len(labels) and self.places.keys() == set(listed(labels))

    @functools.cached_property
    def has_numbers(self) -> bool:
        """Whether a whole number is a label here, and no position."""
        return self.is_named and listed(self.labels) != list(range(len(self))) and any(isinstance(it, (int, np.integer)) for it in self.places)

    def place(self, label: Hashable) -> int:
        if label in self.places:
            return self.places[label]
        # pandas knows a date by its text too.
        index: Any = self.labels
        if hasattr(index, "get_loc") and label in index and isinstance(place := index.get_loc(label), int):
            return place
        raise KeyError(f"there is no label {label!r} on this axis")

    @property
    def wanted(self) -> Sequence[Hashable]:
        """Its labels, as a table is matched with them."""
        return self.labels if self.is_named else Numbering(self.labels)

    def positions(self, key: Any, by_label: bool | None) -> tuple[Any, bool]:
        """`key` as NumPy takes it, and whether it held labels. With None, it does where it cannot hold positions."""
        if isinstance(key, slice):
            ends = [it for it in (key.start, key.stop) if it is not None]
            if not ends or not (by_label or by_label is None and not all(isinstance(it, (int, np.integer)) for it in ends)):
                return key, False
            last = None if key.stop is None else self.place(key.stop) + (-1 if (key.step or 1) < 0 else 1)
            return slice(None if key.start is None else self.place(key.start), None if last == -1 else last, key.step), False
        if is_table(key) and key.ndim == 1 and key.dtype == bool:
            return aligned(key, [self.wanted]), False
        is_many = isinstance(key, (list, range)) or np.ndim(key) > 0 and not isinstance(key, tuple)
        items = listed(key) if is_many else [key]
        if is_many and (items and isinstance(items[0], list) or all(isinstance(it, (bool, np.bool_)) for it in items)):
            return np.asarray(key, None if items else np.int64), False
        if by_label or by_label is None and (self.has_numbers or not all(isinstance(it, (int, np.integer)) for it in items)):
            return np.array([self.place(it) for it in items], np.int64) if is_many else self.place(key), True
        return np.asarray(key) if is_many else operator.index(key), False

    def part(self, key: slice | NumPy, is_picked: bool = False, is_own_whole: bool = False) -> Axis:
        is_direct = isinstance(key, slice) or hasattr(self.labels, "nlevels")
        labels: Any = self.labels[key] if is_direct else [self.labels[it] for it in np.arange(len(self))[key].tolist()]  # type: ignore[index]
        return Axis(labels, self.is_named, labels if is_own_whole else self.whole, is_picked or self.is_picked)

    def is_part_with(self, other: Axis) -> bool:
        return self.whole is not None and other.whole is not None and (self.whole is other.whole or listed(self.whole) == listed(other.whole))

    def is_shuffle_of(self, other: Axis) -> bool:
        return (
            self.is_named
            and other.is_named
            and len(self.places) == len(self)
            and self.has_labels(other.labels)
            and list(self.places) != list(other.places)
        )

    def pair(self, other: Axis) -> tuple[Axis, NumPy | None, NumPy | None]:
        """The common axis, and for each of the two the positions that go with it, unless they stay as they are."""
        if self.whole is None and other.whole is not None:
            axis, theirs, own = other.pair(self)
            return axis, own, theirs
        by_label = other.whole is None or self.is_named and other.is_named and not self.is_part_with(other)
        if len(self) == 1 != len(other) and not (by_label and self.is_named):
            return other, np.zeros(len(other), np.int64), None
        if len(other) == 1 != len(self) and not by_label:
            return self, None, np.zeros(len(self), np.int64)
        if by_label:
            return self, None, order(other.labels, self.wanted)
        if (self.is_picked or other.is_picked) and self.is_shuffle_of(other):
            raise ValueError(
                "these axes have the same labels in another order: pick with `.loc` to match labels, or add `.to_numpy()` to match positions"
            )
        if len(self) != len(other):
            raise ValueError(f"an axis of length {len(self)} does not fit one of length {len(other)}")
        return other if other.is_named and not self.is_named else self, None, None


_UNIT = Axis.of(1)


@dataclass(frozen=True, eq=False)
class Layout:
    """The axes of an array whose cells are numbered with the last one changing fastest."""

    axes: tuple[Axis, ...] = field(default=())

    @staticmethod
    def plain(shape: Sequence[int]) -> Layout:
        return Layout(tuple(map(Axis.of, shape)))

    @functools.cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @functools.cached_property
    def cells(self) -> NumPy:
        return np.arange(self.size).reshape(self.shape)

    def __getstate__(self) -> dict[str, Any]:
        return {"axes": self.axes}

    def place_of(self, cell: int) -> str:
        """Words for an error, which give the labels of a cell."""
        labels = [listed(axis.labels)[place] for axis, place in zip(self.axes, np.unravel_index(cell, self.shape))] if self.axes else []
        return f" at {labels}" if labels else ""

    def number(self, axis: Any) -> int:
        """That of an axis which is given by its number or by the name of its pandas index."""
        for number in (number for number, it in enumerate(self.axes) if isinstance(axis, str) and getattr(it.labels, "name", None) == axis):
            return number
        if not isinstance(axis, (int, np.integer)) or not -len(self.axes) <= axis < len(self.axes):
            raise ValueError(f"an array of the shape {self.shape} has no axis {axis!r}")
        return int(axis) % len(self.axes)

    def select(self, key: Any, by_label: bool | None) -> tuple[NumPy, Layout]:
        """The cells that `key` picks, as in NumPy, and their layout."""
        is_label = (
            isinstance(key, tuple)
            and self.axes
            and self.axes[0].is_named
            and all(isinstance(it, (str, int)) for it in key)
            and key in self.axes[0].places
        )
        keys = list(key) if isinstance(key, tuple) and not is_label else [key]
        if len(keys) == 1 and getattr(keys[0], "ndim", 0) > 1:
            picks = np.asarray(aligned(keys[0], [it.wanted for it in self.axes]))
            cells = self.cells[picks]
            if picks.dtype == bool and cells.ndim == 1 and any(it.is_named for it in self.axes):
                labels = itertools.product(*(listed(it.labels) for it in self.axes))
                return cells, Layout((Axis.of(list(itertools.compress(labels, picks.flat))),))
            return cells.ravel(), Layout.plain(cells.shape)
        spare = len(self.axes) - sum(it is not None and it is not ... for it in keys)
        if spare < 0:
            raise IndexError(f"there are too many indices for an array of the shape {self.shape}")
        dots = next((place for place, it in enumerate(keys) if it is ...), len(keys))
        keys[dots : dots + 1] = [slice(None)] * spare
        plain: list[Any] = []
        axes: list[Axis] = []
        remaining = iter(self.axes)
        for own in keys:
            axis = _UNIT if own is None else next(remaining)
            positions, has_labels = (None, False) if own is None else axis.positions(own, by_label)
            plain.append(positions)
            if is_table(own) and own.dtype != bool and not by_label:
                # As in `start[links.before] + links.lag`, each cell goes with a line of the key's table.
                axes.append(Axis.of(own.index))
            elif positions is None or np.ndim(positions) > 1:
                axes.append(axis)
            elif not isinstance(positions, int):
                axes.append(axis.part(positions, has_labels and not by_label, has_labels and bool(by_label)))
        cells = np.asarray(self.cells[tuple(plain)])
        lists = [it for it in plain if isinstance(it, np.ndarray)]
        is_regular = (
            len(lists) <= 1 and cells.shape == tuple(map(len, axes)) and not (lists and any(isinstance(it, int) for it in plain) and len(axes) > 1)
        )
        return cells.ravel(), Layout(tuple(axes)) if is_regular else Layout.plain(cells.shape)

    def reduce(self, axis: Any, keepdims: bool = False) -> tuple[NumPy | None, int, Layout]:
        """The cells with those together that differ only along `axis`, how many those are, and the layout that is left."""
        gone = range(len(self.axes)) if axis is None else sorted({self.number(it) for it in (axis if isinstance(axis, tuple) else [axis])})
        kept = [it for it in range(len(self.axes)) if it not in gone]
        cells = None if kept == list(range(len(kept))) else self.cells.transpose([*kept, *gone]).ravel()
        axes = (_UNIT if number in gone else it for number, it in enumerate(self.axes) if keepdims or number in kept)
        return cells, math.prod(self.shape[it] for it in gone), Layout(tuple(axes))

    def broadcast(self, other: Layout) -> tuple[Layout, NumPy | None, NumPy | None]:
        """The common layout, and the cells of each that go with it."""
        if len(other.axes) > len(self.axes):
            layout, theirs, own = other.broadcast(self)
            return layout, own, theirs
        if len(other.axes) == 1 < len(self.axes) and other.axes[0].is_named and _has_tuples(other.axes[0].labels, len(self.axes)):
            return self, None, order(other.axes[0].labels, list(itertools.product(*(listed(it.labels) for it in self.axes))))
        usual = list(range(len(self.axes) - len(other.axes), len(self.axes)))
        places = [self._partner(it, place) for it, place in zip(other.axes, usual)]
        return self._paired(other, places if len(set(places)) == len(places) else usual)

    def _partner(self, axis: Axis, usual: int) -> int:
        """Axes pair off from the last, as in NumPy, unless that one lacks the labels and just one other has them."""
        own = self.axes[usual]
        if len(self.axes) == 1 or not axis.is_named or own.is_part_with(axis) or own.has_labels(axis.labels) or len(own) == 1 and not own.is_named:
            return usual
        others = [number for number, it in enumerate(self.axes) if it.has_labels(axis.labels)]
        if len(others) == 1 and not self.axes[others[0]].is_named and len(own) == len(axis):
            raise ValueError(f"labels from 0 fit both axis {others[0]} and, as positions, axis {usual}: use `.to_numpy()` and NumPy's rules")
        return others[0] if len(others) == 1 else usual

    def _paired(self, other: Layout, places: list[int]) -> tuple[Layout, NumPy | None, NumPy | None]:
        partners = dict(zip(places, other.axes))
        pairs = [
            own.pair(partners[at]) if at in partners else (own, None, None if len(own) == 1 else np.zeros(len(own), np.int64))
            for at, own in enumerate(self.axes)
        ]
        layout = Layout(tuple(it.kept() for it, _, _ in pairs))
        theirs = other.cells.transpose(np.argsort(places)).reshape([len(partners.get(at, _UNIT)) for at in range(len(self.axes))])

        def gathered(cells: NumPy, positions: list[NumPy | None]) -> NumPy:
            for axis, own in enumerate(positions):
                cells = cells if own is None else cells.take(own, axis)
            return cells.ravel()

        own = None if all(it[1] is None for it in pairs) else gathered(self.cells, [it[1] for it in pairs])
        return layout, own, None if all(it[2] is None for it in pairs) and places == sorted(places) else gathered(theirs, [it[2] for it in pairs])

    def wrap(self, values: NumPy) -> Any:
        """`values` in this shape: a number, an array, or where axes have labels and pandas is there, a Series or a DataFrame."""
        if not self.axes:
            return values.item()
        try:
            if not any(it.is_named for it in self.axes):
                return values.reshape(self.shape)
            import pandas as pd
        except ImportError:
            return values.reshape(self.shape)
        indexes = [it.labels if isinstance(it.labels, pd.Index) else pd.Index(it.labels) for it in self.axes]
        if len(indexes) == 2:
            return pd.DataFrame(values.reshape(self.shape), *indexes)
        return pd.Series(values, indexes[0] if len(indexes) == 1 else pd.MultiIndex.from_product(indexes))
