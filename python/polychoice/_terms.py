"""Many polynomials in a few NumPy arrays, and the formulas that are factors in them."""

from __future__ import annotations

import itertools
import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from . import _numbers
from ._habits import warn
from ._numbers import NumPy, Single

# A variable's number, and a choice of it, VALUE for its value, or below that a choice that it does not make.
# Or a node, and one of its cells.
Factor = tuple[int, int]
Term = tuple[Any, tuple[Factor, ...]]
VALUE = -1
# The number that fills up a term of fewer factors.
NONE = -1
# Fractions are made whole as long as no number then passes this.
LARGEST_SCALED = 10**26
# Like terms are merged where both addends come of so many additions, since their number may double with each.
MOST_ADDITIONS = 4


class Node(int):
    """A factor that is no variable. As an int it is negative, and unique also among pickles from other processes."""

    _numbers: Iterable[int]
    terms: Terms

    @classmethod
    def reseed(cls) -> None:
        Node._numbers = itertools.count(-2 - secrets.randbits(62), -1)

    @staticmethod
    def next_number() -> int:
        return next(iter(Node._numbers))


Node.reseed()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=Node.reseed)


class Bundle(Node):
    """A long sum, which stays packed while it is part of an expression."""

    @staticmethod
    def of(terms: Terms) -> Bundle:
        bundle = Bundle(Node.next_number())
        bundle.terms = terms
        return bundle


# The lower and the upper bound of each cell, and whether the comparison is negated.
Bounds = tuple["NumPy | None", "NumPy | None", bool]


class Formula(Node):
    """Values that the solver derives: in each cell, a `function` of the next `width` cells of `terms`."""

    function: str
    width: int
    bounds: Bounds
    is_whole: bool

    @staticmethod
    def values(function: str, terms: Terms, width: int = 1, bounds: Bounds = (None, None, False)) -> Terms:
        formula = Formula(Node.next_number())
        formula.terms, formula.bounds, divisor = terms.made_whole(bounds)
        formula.function, formula.width = function, width
        formula.is_whole = function == "condition" or formula.terms.denominator() == 1
        count = len(terms) // width
        values = replace(Terms.of_factors(np.full(count, int(formula)), np.arange(count)), formulas={int(formula): formula})
        return values if divisor == 1 or function == "condition" else values.scaled(np.array(Fraction(1, divisor), object))


def _spans(firsts: NumPy, counts: NumPy) -> tuple[NumPy, NumPy]:
    """Where each run starts, and the runs of `counts` numbers from `firsts`, end to end."""
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
    return starts, np.repeat(firsts - starts[:-1], counts) + np.arange(starts[-1])


@dataclass(frozen=True, eq=False)
class Terms:
    """A polynomial in each cell. Its terms are the lines of the other arrays from one of `starts` to the next."""

    starts: NumPy
    weights: NumPy
    numbers: NumPy
    codes: NumPy
    formulas: Mapping[int, Formula] = field(default_factory=dict)
    has_singles: bool = False
    additions: int = 0

    def __len__(self) -> int:
        return len(self.starts) - 1

    @staticmethod
    def of_factors(numbers: NumPy, codes: NumPy | int) -> Terms:
        """One factor in each cell."""
        count = len(numbers)
        return Terms(np.arange(count + 1), np.ones(count, np.int64), numbers.reshape(-1, 1), np.full(count, codes, np.int32).reshape(-1, 1))

    @staticmethod
    def of_constants(values: NumPy, has_singles: bool = False) -> Terms:
        count = len(values)
        ones = Terms(np.arange(count + 1), np.ones(count, np.int64), np.zeros((count, 0), np.int64), np.zeros((count, 0), np.int32))
        return ones.scaled(values, has_singles)

    @staticmethod
    def of_lists(cells: Sequence[Sequence[Term]]) -> Terms:
        """A list of terms for each cell. Bundles are opened."""
        terms = [term for cell in cells for term in cell]
        degree = max((len(factors) for _, factors in terms), default=0)
        padded = [factors + ((NONE, 0),) * (degree - len(factors)) for _, factors in terms]
        both = np.array(padded, np.int64).reshape(len(terms), degree, 2)
        if (both[..., 1] != both[..., 1].astype(np.int32)).any():
            raise ValueError("only the first 2**31 values of an integer can be named: compare it instead")
        nodes = {int(it): it for term, place in np.argwhere(both[..., 0] < NONE).tolist() if isinstance(it := padded[term][place][0], Node)}
        weights, has_singles = _numbers.exactly([weight for weight, _ in terms], "the weights")
        formulas = {number: node for number, node in nodes.items() if isinstance(node, Formula)}
        single = Terms(np.arange(len(terms) + 1), weights, both[..., 0], both[..., 1].astype(np.int32), formulas, has_singles)
        if len(formulas) < len(nodes):
            single = single._opened([node for node in nodes.values() if isinstance(node, Bundle)])
        return single.grouped(np.cumsum([0, *map(len, cells)]))

    def _opened(self, bundles: list[Bundle]) -> Terms:
        """The same with each bundle multiplied out. Each cell has one term."""
        known = np.array(sorted(bundles))
        sums = Terms.joined([*(it.terms for it in sorted(bundles)), Terms.of_constants(np.ones(1, np.int64))])
        is_bundle = np.isin(self.numbers, known)
        opened = replace(self, numbers=np.where(is_bundle, NONE, self.numbers))._compacted()
        for column in np.flatnonzero(is_bundle.any(axis=0)):
            opened = opened.times(sums.take(np.where(is_bundle[:, column], np.searchsorted(known, self.numbers[:, column]), len(known))))
        return opened

    def _compacted(self) -> Terms:
        """The same without the places that no term needs."""
        is_empty = self.numbers == NONE
        if not is_empty.any():
            return self
        order = np.argsort(is_empty, axis=1, kind="stable")[:, : (~is_empty).sum(axis=1).max()]
        return replace(self, numbers=np.take_along_axis(self.numbers, order, 1), codes=np.take_along_axis(self.codes, order, 1))

    def cell(self, cell: int) -> list[Term]:
        lines = slice(self.starts[cell], self.starts[cell + 1])
        weights = [Single(it) if self.has_singles and isinstance(it, float) else it for it in self.weights[lines].tolist()]
        pairs = map(zip, self.numbers[lines].tolist(), self.codes[lines].tolist())
        return list(zip(weights, (tuple((self.formulas.get(it, it), code) for it, code in own if it != NONE) for own in pairs)))

    def _lines(self, starts: NumPy, lines: NumPy) -> Terms:
        return replace(self, starts=starts, weights=self.weights[lines], numbers=self.numbers[lines], codes=self.codes[lines])

    def take(self, cells: NumPy | None) -> Terms:
        """These cells, in this order; with None, all as they are."""
        if cells is None:
            return self
        firsts = self.starts[cells]
        counts = self.starts[cells + 1] - firsts
        return self._lines(*((np.arange(len(cells) + 1), firsts) if (counts == 1).all() else _spans(firsts, counts)))

    def grouped(self, starts: NumPy) -> Terms:
        """The sum of the cells from each of `starts` to the next."""
        return replace(self, starts=self.starts[starts])

    def _weighed(self, weights: NumPy, has_singles: bool) -> Terms:
        is_kept = weights != 0
        weighed = replace(self, weights=weights, has_singles=self.has_singles or has_singles)
        return weighed if is_kept.all() else weighed._lines(np.concatenate([[0], np.cumsum(is_kept)])[self.starts], is_kept)

    def _by_term(self, values: NumPy) -> NumPy:
        return values.reshape(1) if values.ndim == 0 else np.repeat(values, np.diff(self.starts))

    def scaled(self, factors: NumPy, has_singles: bool = False) -> Terms:
        """Times one number, or one for each cell."""
        return self._weighed(_numbers.product(self.weights, self._by_term(factors)), has_singles)

    def divided(self, divisors: NumPy, has_singles: bool = False) -> Terms:
        if np.any(divisors == 0):
            raise ZeroDivisionError("an expression is divided by 0")
        return self._weighed(self.weights / self._by_term(divisors), has_singles)

    @staticmethod
    def joined(parts: Sequence[Terms]) -> Terms:
        """The cells of all `parts`, end to end."""
        ends, degree = np.cumsum([0, *(len(it.weights) for it in parts)]), max(it.numbers.shape[1] for it in parts)
        numbers, codes = np.full((ends[-1], degree), NONE, np.int64), np.zeros((ends[-1], degree), np.int32)
        for part, first, end in zip(parts, ends, ends[1:]):
            numbers[first:end, : part.numbers.shape[1]], codes[first:end, : part.numbers.shape[1]] = part.numbers, part.codes
        starts = np.concatenate([[0], *(part.starts[1:] + first for part, first in zip(parts, ends))])
        formulas = {number: formula for part in parts for number, formula in part.formulas.items()}
        weights, additions = _numbers.joined([it.weights for it in parts]), max(it.additions for it in parts)
        return Terms(starts, weights, numbers, codes, formulas, any(it.has_singles for it in parts), additions)

    @staticmethod
    def interleaved(parts: Sequence[Terms]) -> Terms:
        """The first cell of each part, then the second of each, and so on."""
        return Terms.joined(parts).take(np.arange(len(parts) * len(parts[0])).reshape(len(parts), -1).T.ravel())

    def plus(self, other: Terms) -> Terms:
        total = Terms.interleaved([self, other]).grouped(np.arange(0, 2 * len(self) + 1, 2))
        if min(self.additions, other.additions) >= MOST_ADDITIONS:
            return total.merged()
        return replace(total, additions=self.additions + other.additions + 1)

    def times(self, other: Terms) -> Terms:
        repeats = self._by_term(np.diff(other.starts))
        starts, theirs = _spans(self._by_term(other.starts[:-1]), repeats)
        own = np.repeat(np.arange(len(self.weights)), repeats)
        numbers, codes = (np.hstack([getattr(self, part)[own], getattr(other, part)[theirs]]) for part in ("numbers", "codes"))
        weights, formulas = _numbers.product(self.weights[own], other.weights[theirs]), {**self.formulas, **other.formulas}
        return Terms(starts[self.starts], weights, numbers, codes, formulas, self.has_singles or other.has_singles)._compacted()

    def merged(self) -> Terms:
        """The same with like terms added up."""
        order = np.lexsort((self.codes, self.numbers), axis=1) if self.numbers.size else np.zeros(self.numbers.shape, np.int64)
        numbers, codes = np.take_along_axis(self.numbers, order, 1), np.take_along_axis(self.codes, order, 1)
        keys = np.column_stack([self._by_term(np.arange(len(self))), numbers, np.where(numbers == NONE, 0, codes)])
        lines = np.lexsort(keys.T[::-1])
        firsts = np.flatnonzero(np.concatenate([[True], (np.diff(keys[lines], axis=0) != 0).any(axis=1)])[: len(lines)])
        weights, kept = _numbers.sums(self.weights[lines], np.append(firsts, len(lines))), lines[firsts]
        starts = np.searchsorted(keys[kept, 0], np.arange(len(self) + 1))
        return replace(self._lines(starts, kept), additions=0)._weighed(weights, False)

    def denominator(self) -> int | None:
        """A number that makes every value whole; None if floats may leave none."""
        floats = self.weights[[isinstance(it, float) for it in self.weights]] if self.weights.dtype.kind == "O" else self.weights
        if (floats.dtype.kind != "i" and np.any(floats % 1)) or not all(it.is_whole for it in self.formulas.values()):
            return None
        return _numbers.denominator(self.weights)

    def made_whole(self, bounds: Bounds = (None, None, False)) -> tuple[Terms, Bounds, int]:
        """The same and its `bounds` without fractions, and what both have been multiplied by."""
        arrays = [it for it in (self.weights, *bounds[:2]) if isinstance(it, np.ndarray)]
        if all(it.dtype.kind != "O" for it in arrays):
            return self, bounds, 1
        divisor = _numbers.denominator(*arrays)
        if divisor > 1 and divisor * max([1, *(abs(it) for array in arrays for it in array.tolist() if abs(it) != np.inf)]) > LARGEST_SCALED:
            warn("the fractions have too many digits to add up exactly, so they count as rounded")
            divisor = 1

        def whole(number: Any) -> Any:
            scaled = number * divisor
            return scaled if not isinstance(scaled, Fraction) else scaled.numerator if scaled.denominator == 1 else float(scaled)

        lower, upper = (None if it is None else _numbers.each(whole, it) for it in bounds[:2])
        return replace(self, weights=_numbers.each(whole, self.weights)), (lower, upper, bounds[2]), divisor

    def packed(self) -> tuple[Any, ...]:
        """As the native half takes it. Fractions become floats."""
        return self.starts.astype(np.int64).tobytes(), packed(self.weights), self.numbers.tobytes(), self.codes.tobytes(), self.has_singles


def packed(values: NumPy) -> Any:
    return values.tolist() if values.dtype.kind == "O" else (values.tobytes(), values.dtype.kind == "i")


def packed_bounds(bounds: Bounds) -> tuple[Any, Any, bool]:
    lower, upper, is_negated = bounds
    return None if lower is None else packed(lower), None if upper is None else packed(upper), is_negated


def formulas_in_order(terms: Terms, known: set[int]) -> list[Formula]:
    """Those that `terms` need and that are not yet `known`, each after its own. They become known."""
    found: list[Formula] = []
    # Without recursion, since a chain of them may be long.
    stack = [(it, False) for it in reversed(list(terms.formulas.values()))]
    while stack:
        formula, is_ready = stack.pop()
        if is_ready:
            found.append(formula)
        elif formula not in known:
            known.add(int(formula))
            stack += [(formula, True), *((it, False) for it in reversed(list(formula.terms.formulas.values())))]
    return found
