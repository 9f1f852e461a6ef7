"""Arrays of variables and of groups."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._axes import Axis, Layout, unlabelled
from .._expression import (
    Group,
    Indicator,
    Value,
    Variable,
)
from .._numbers import NumPy
from .._terms import NONE, VALUE, Terms
from . import conversion
from .base import Shaped, broadcast, owner_of
from .conditions import Cases, Conditions
from .values import Array, Constants


class Selection(Shaped):
    """Variables by their numbers, all with the same choices."""

    def __init__(self, numbers: NumPy, choices: Sequence[Hashable], find: Callable[[int], Any], layout: Layout, owner: int | None) -> None:
        Shaped.__init__(self, layout, owner)
        self._numbers, self.choices, self._find = numbers, choices, find

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        return type(self)(self._numbers if cells is None else self._numbers[cells], self.choices, self._find, layout, self._owner)

    def _item(self, cell: int) -> Any:
        return self._find(int(self._numbers[cell]))

    @property
    def indicators(self) -> Conditions:
        """An array with one more axis, over the choices, that is 1 where a variable makes that choice."""
        count = len(self.choices)
        axis = Axis.of(count if self.choices == range(count) else self.choices)
        codes = np.tile(np.arange(count, dtype=np.int32), self.size)
        return Cases.of_choices(np.repeat(self._numbers, count), codes, Layout((*self._layout.axes, axis)), self._owner)


class Variables(Selection, Array):
    """An array of bits, spins or integers."""

    @property
    def _are_bits(self) -> bool:
        return self.size > 0 and isinstance(self._item(0), Indicator)

    @functools.cached_property
    def _terms(self) -> Terms:  # type: ignore[override]
        return Terms.of_factors(self._numbers, 1 if self._are_bits else VALUE)

    def _conditions(self) -> Conditions:
        return Cases.of_choices(self._numbers, 1, self._layout, self._owner) if self._are_bits or not self.size else super()._conditions()


class Groups(Selection):
    """An array of groups. `==` and `!=` compare them with choices or with other groups, and `indicators` has an axis for the choices."""

    _KIND = "Groups"

    def _codes(self, choices: Iterable[Hashable]) -> NumPy:
        places = {choice: place for place, choice in enumerate(self.choices)}
        try:
            return np.array([places[choice] for choice in choices], np.int32)
        except KeyError as missing:
            raise KeyError(f"these groups have no choice {missing}") from None

    def _among(self, codes: NumPy) -> Terms:
        singles = Terms.of_factors(np.repeat(self._numbers, len(codes)), np.tile(codes, self.size))
        return singles.grouped(np.arange(self.size + 1) * len(codes))

    def isin(self, choices: Iterable[Hashable]) -> Any:
        """The conditions that each makes one of `choices`."""
        codes = np.unique(self._codes(choices))
        others = np.setdiff1d(np.arange(len(self.choices)), codes)
        return Cases(self._among(codes), self._among(others), False, self._layout, self._owner)._settled()

    def _same_as(self, other: Selection) -> Cases:
        places = {choice: place for place, choice in enumerate(other.choices)}
        twins = np.array([places.get(choice, NONE) for choice in self.choices], np.int32)
        own, twin = self._among(np.arange(len(twins))), np.tile(twins, self.size)
        theirs = np.where(twin == NONE, NONE, np.repeat(other._numbers, len(twins)))
        same, different = (
            replace(own, numbers=np.column_stack([own.numbers, theirs]), codes=np.column_stack([own.codes, it])) for it in (twin, VALUE - 1 - twin)
        )
        return Cases(same._weighed((twin != NONE).astype(np.int64), False), different, False, self._layout, owner_of(self, other))

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Hashable) and not isinstance(other, (Shaped, Group, Value)):
            return Cases.of_choices(self._numbers, int(self._codes([other])[0]), self._layout, self._owner)._settled()
        values, layout = (np.zeros(0), Layout()) if isinstance(other, (Shaped, Group, Value)) else unlabelled(other)
        if values.size == 0 and not layout.axes or values.size and isinstance(values.flat[0], (Group, Variable)):
            own, theirs = broadcast(self, conversion.shaped(other))
            if not isinstance(theirs, Selection):
                raise TypeError("groups are compared with choices or variables, not with expressions; `pc.lookup` gives them values")
            return own._same_as(theirs)._settled()
        own, codes = broadcast(self, Constants(self._codes(values.ravel().tolist()), False, layout))
        return Cases.of_choices(own._numbers, codes._values, own._layout, self._owner)._settled()

    def __ne__(self, other: object) -> Any:
        return ~(self == other)

    __hash__ = object.__hash__
