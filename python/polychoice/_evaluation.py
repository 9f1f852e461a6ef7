"""The values of expressions, conditions and arrays in an answer."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from . import _native, _numbers
from ._arrays import Conditions, Selection, shaped
from ._expression import Condition, Indicator, common_owner
from ._numbers import NumPy
from ._terms import NONE, VALUE, Terms, formulas_in_order, packed_bounds


class Evaluator:
    """It has the choice and the value of each variable, by number."""

    def __init__(self, choices: bytes, values: list[Any], owner: int | None) -> None:
        self.choices, self.owner = np.frombuffer(choices, np.uint32), owner
        self.values = np.array([it if type(it) is int and abs(it) < 2**63 else 0 for it in values], np.int64)

    def __call__(self, key: Any) -> Any:
        """In the shape, and with the labels, of `key`."""
        array = shaped(key)
        common_owner(self.owner, array._owner)
        if isinstance(array, Selection):
            self._check(array._numbers)
            chosen = self.choices[array._numbers]
            if isinstance(array.choices, range):
                return array._layout.wrap(array.choices.start + array.choices.step * chosen.astype(np.int64))
            options = np.fromiter(array.choices, object, len(array.choices))
            return array._layout.wrap((np.array(array.choices) if all(type(it) is int for it in options) else options)[chosen])
        values = self._sums(array._terms)
        is_truth = isinstance(array, Conditions) and not isinstance(key, Indicator) or isinstance(key, Condition)
        return array._layout.wrap(values.astype(bool) if is_truth else values)

    def _check(self, numbers: NumPy) -> None:
        if numbers.size and numbers.max() >= len(self.choices):
            raise KeyError("a variable was added after this answer was found")

    def _substituted(self, terms: Terms) -> Terms:
        """The same with only formulas as factors."""
        self._check(terms.numbers)
        weights = terms.weights
        for numbers, codes in zip(terms.numbers.T, terms.codes.T):
            is_variable = numbers >= 0
            if is_variable.any():
                own = np.where(is_variable, numbers, 0)
                truths = np.where(codes >= 0, self.choices[own] == codes, self.choices[own] != VALUE - 1 - codes)
                weights = _numbers.product(weights, np.where(is_variable, np.where(codes == VALUE, self.values[own], truths), 1))
        return replace(terms, numbers=np.minimum(terms.numbers, NONE))._weighed(weights, False)

    def _sums(self, terms: Terms) -> NumPy:
        # The native half decides comparisons, so that they come out as they do in the model's rows.
        builder = _native.Builder(False)
        for it in formulas_in_order(terms, set()):
            builder.add_formula(int(it), it.function, self._substituted(it.terms).packed(), it.width, packed_bounds(it.bounds))
        terms = self._substituted(terms)
        weights, known = terms.weights, sorted(terms.formulas)
        if known:
            cells = [builder.constants(it) for it in known] + [[1]]
            firsts, values = np.cumsum([0, *map(len, cells)]), _numbers.exactly([it for own in cells for it in own], "the values")[0]
            for numbers, codes in zip(terms.numbers.T, terms.codes.T):
                weights = _numbers.product(weights, values[firsts[np.searchsorted(known, numbers)] + np.where(numbers == NONE, 0, codes)])
        return _numbers.sums(weights, terms.starts)
