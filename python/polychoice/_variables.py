"""A model's variables by label and by number. Those of an array are made only when they are asked for."""

from __future__ import annotations

import functools
import itertools
import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Groups, Variables
from ._axes import Axis, Layout, is_default, is_table, listed
from ._expression import Bit, Group, Variable


def names_of(labels: Sequence[Hashable]) -> list[str] | None:
    """A distinct name for each label, for files and messages; None if they are their own numbers."""
    if isinstance(labels, range) and labels == range(len(labels)):
        return None
    names = [str(label).encode(errors="replace").decode() for label in labels]
    while len(set(names)) < len(names):
        counts = Counter(names)
        names = [f"{name}#{place}" if counts[name] > 1 else name for place, name in enumerate(names)]
    return names


def names_along(layout: Layout) -> list[list[str]]:
    """Those of the labels on each axis."""
    return [names_of([_plain(it) for it in listed(axis.labels)]) or [] for axis in layout.axes]


def _plain(label: Hashable) -> str:
    return ",".join(map(_plain, label)) if isinstance(label, tuple) else str(label).removesuffix(" 00:00:00")


def layout_of(shape: Any) -> Layout:
    """That of a length or labels, of several of those, or of a Series or DataFrame."""
    if is_table(shape):
        if shape.ndim == 1 and is_default(shape.index):
            raise TypeError("this Series has no labels for a shape: give its `.index`, or for its values, `pd.Index(series)`")
        shape = tuple(shape.axes)
    if isinstance(shape, list) and shape and all(isinstance(it, (int, np.integer)) for it in shape):
        raise TypeError(f"{reprlib.repr(shape)} may be lengths or labels: give lengths as a tuple, and labels as `(labels,)`")
    is_several = (
        isinstance(shape, tuple) or isinstance(shape, list) and any(isinstance(it, Iterable) and not isinstance(it, (str, tuple)) for it in shape)
    )
    sides = list(shape) if is_several else [shape]
    if not sides or any(isinstance(it, str) or not isinstance(it, (int, np.integer)) and not hasattr(it, "__iter__") for it in sides):
        raise TypeError(f"a shape has a length or a list of labels for each axis, unlike {shape!r}")
    layout = Layout(tuple(map(Axis.of, sides)))
    for axis in (it for it in layout.axes if it.is_named and len(it.places) < len(it)):
        raise ValueError(f"the label {Counter(listed(axis.labels)).most_common(1)[0][0]!r} comes more than once on an axis")
    return layout


@dataclass(eq=False)
class Block:
    """The variables of an array. Each has the label `(name, *indices)`."""

    name: Hashable
    kind: str
    choices: Sequence[Any]
    layout: Layout
    first: int
    owner: int
    made: dict[int, Variable | Group] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.layout.size

    def __iter__(self) -> Iterator[Hashable]:
        return itertools.product([self.name], *self._indices)

    @functools.cached_property
    def _indices(self) -> list[list[Hashable]]:
        return [listed(axis.labels) for axis in self.layout.axes]

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {choice: place for place, choice in enumerate(self.choices)}

    def array(self) -> Any:
        make = Groups if self.kind == "group" else Variables
        return make(np.arange(self.first, self.first + len(self)), self.choices, self.variable, self.layout, self.owner)

    def variable(self, number: int) -> Variable | Group:
        # Groups are keys by their identity, so each is made once.
        if number not in self.made:
            rest, indices = number - self.first, []
            for labels in reversed(self._indices):
                rest, place = divmod(rest, len(labels))
                indices.append(labels[place])
            label, choices = (self.name, *reversed(indices)), self.choices
            if self.kind == "group":
                self.made[number] = Group(label, choices, self._places, number, self.owner)
            else:
                self.made[number] = (Bit if self.kind == "bit" else Variable)(label, choices, number, self.owner)  # type: ignore[arg-type]
        return self.made[number]

    def number(self, indices: Sequence[Hashable]) -> int | None:
        if len(indices) != len(self.layout.axes) or not all(it in axis.places for it, axis in zip(indices, self.layout.axes)):
            return None
        return self.first + int(np.ravel_multi_index([axis.places[it] for it, axis in zip(indices, self.layout.axes)], self.layout.shape))


class Labels(Sequence[Hashable]):
    """Those of all variables, in order. They are listed only when they are needed."""

    def __init__(self, singles: Sequence[Hashable], blocks: Sequence[Block]) -> None:
        self.singles, self.blocks = singles, blocks

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.singles, self.blocks)

    @functools.cached_property
    def _all(self) -> list[Hashable]:
        labels: list[Hashable] = []
        singles = iter(self.singles)
        for block in self.blocks:
            labels += itertools.chain(itertools.islice(singles, block.first - len(labels)), block)
        return labels + list(singles)

    def __len__(self) -> int:
        return len(self.singles) + sum(map(len, self.blocks))

    def __getitem__(self, place: Any) -> Any:
        return self._all[place]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._all)
