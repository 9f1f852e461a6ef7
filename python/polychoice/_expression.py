"""Single variables, and the polynomials and conditions that operators make of them."""

from __future__ import annotations

import functools
import math
import operator
import uuid
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from . import _habits
from ._axes import is_table
from ._numbers import Single, bound, scalar
from ._terms import VALUE, Factor, Formula, Term, Terms

# Stored pickles look for `Single` here.
__all__ = [
    "Bit",
    "Condition",
    "Constraint",
    "Expression",
    "Group",
    "Indicator",
    "Match",
    "Owner",
    "Single",
    "Variable",
    "as_expression",
    "common_owner",
]

Operand: TypeAlias = Any
# The highest power that is multiplied out.
MOST_POWER = 16


class Owner(int):
    """Tells the variables of one model from another's. A copy of a model shares those of its `ancestors`."""

    ancestors: frozenset[int]

    @staticmethod
    def after(parent: int | None) -> Owner:
        owner = Owner(uuid.uuid4().int)
        owner.ancestors = frozenset() if parent is None else getattr(parent, "ancestors", frozenset()) | {int(parent)}
        return owner


def common_owner(one: int | None, other: int | None) -> int | None:
    if one is None or other is None or one == other:
        return other if one is None else one
    for younger, older in (one, other), (other, one):
        if older in getattr(younger, "ancestors", ()):
            return younger
    raise ValueError("these variables belong to different models")


def _with_array(operation: Callable[[Any, Any], Any], one: object, other: object) -> Any:
    """`operation` on each cell, if `other` is a NumPy array or a pandas table."""
    if not isinstance(other, np.ndarray) and not is_table(other):
        _habits.note_decision()
        return NotImplemented
    # Arrays are made of what this module defines.
    from ._arrays import shaped

    return operation(shaped(one), other)


def _merged(terms: Iterable[Term]) -> list[Term]:
    merged: dict[tuple[Factor, ...], Any] = {}
    for weight, factors in terms:
        if len(factors) > 1:
            counts = [it for it in factors if it[1] == VALUE or it[0] < 0]
            factors = tuple(sorted(counts + list(set(factors).difference(counts))))
        merged[factors] = merged.get(factors, 0) + weight
    return [(weight, factors) for factors, weight in merged.items()]


class Value:
    """The operators of all that has one value in an answer."""

    __slots__ = ()
    __array_ufunc__ = None
    __pandas_priority__ = 5000
    __hash__ = object.__hash__

    def _expression(self) -> Expression:
        raise NotImplementedError

    def __add__(self, other: Operand) -> Expression:
        addend = as_expression(other)
        return _with_array(operator.add, self, other) if addend is None else self._expression()._plus(addend)

    def __mul__(self, other: Operand) -> Expression:
        own, factor = self._expression(), as_expression(other)
        if factor is None:
            return _with_array(operator.mul, self, other)  # type: ignore[no-any-return]
        products = [(a * b, left + right) for a, left in own._terms for b, right in factor._terms]
        return Expression(_merged(products) if min(own._count, factor._count) > 1 else products, common_owner(own._owner, factor._owner))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self._expression()

    def __abs__(self) -> Expression:
        own = self._expression()
        return Expression(Formula.values("abs", Terms.of_lists([own._terms])).cell(0), own._owner)

    def __sub__(self, other: Operand) -> Expression:
        subtrahend = as_expression(other)
        return _with_array(operator.sub, self, other) if subtrahend is None else self + -subtrahend

    def __rsub__(self, other: Operand) -> Expression:
        return (-self).__add__(other)

    def __truediv__(self, other: Operand) -> Expression:
        own, divisor = self._expression(), scalar(other)
        if divisor is None:
            return _with_array(operator.truediv, self, other)  # type: ignore[no-any-return]
        return Expression([(weight / divisor, factors) for weight, factors in own._terms], own._owner)

    def __pow__(self, exponent: int) -> Expression:
        if exponent not in range(MOST_POWER + 1):
            raise ValueError(f"a power must be a whole number from 0 to {MOST_POWER}, not {exponent!r}")
        own = self._expression()
        return math.prod([own] * int(exponent), start=Expression([(1, ())], own._owner))

    def between(self, lower: Operand, upper: Operand) -> Constraint:
        """The condition that it is at least `lower` and at most `upper`, which are numbers or None."""
        for limit in (it for it in (lower, upper) if it is not None and bound(it) is None):
            raise TypeError(f"`between` takes numbers, not {limit!r}: compare with each side on its own")
        return Constraint(self._expression(), lower, upper)

    def _compare(self, other: object, operation: Callable[[Any, Any], Any]) -> Constraint:
        side, limit = (self - other, 0) if isinstance(other, Value) else (self._expression(), bound(other))
        if limit is None:
            return _with_array(operation, self, other)  # type: ignore[no-any-return]
        has_lower, has_upper, is_negated = RELATIONS[operation]
        # Conditions have always been found in lists by their identity.
        are_objects = isinstance(self, Condition) and has_lower and has_upper
        verdict = (self is other) != is_negated if are_objects else None
        return Constraint(side, limit if has_lower else None, limit if has_upper else None, negated=is_negated, _verdict=verdict)

    def __le__(self, other: Operand) -> Constraint:
        return self._compare(other, operator.le)

    def __ge__(self, other: Operand) -> Constraint:
        return self._compare(other, operator.ge)

    def __lt__(self, other: Operand) -> Constraint:
        return self._compare(other, operator.lt)

    def __gt__(self, other: Operand) -> Constraint:
        return self._compare(other, operator.gt)

    def __eq__(self, other: object) -> Constraint:  # type: ignore[override]
        return self._compare(other, operator.eq)

    def __ne__(self, other: object) -> Constraint:  # type: ignore[override]
        return self._compare(other, operator.ne)


# Whether the other side is a lower bound and an upper one, and whether the comparison is negated.
RELATIONS: dict[Callable[[Any, Any], Any], tuple[bool, bool, bool]] = {
    operator.le: (False, True, False),
    operator.ge: (True, False, False),
    operator.eq: (True, True, False),
    operator.gt: (False, True, True),
    operator.lt: (True, False, True),
    operator.ne: (True, True, True),
}


class Expression(Value):
    """A polynomial over a model's variables and derived values. It never changes: operators make new ones."""

    # Its terms are the first `_count` of a list that longer sums may share, which makes a running sum linear.
    __slots__ = ("_count", "_owner", "_shared")

    def __init__(self, terms: list[Term], owner: int | None) -> None:
        self._shared, self._count, self._owner = terms, len(terms), owner

    @property
    def _terms(self) -> list[Term]:
        return self._shared[: self._count]

    def _expression(self) -> Expression:
        return self

    def _plus(self, addend: Expression) -> Expression:
        long, short = (self, addend) if self._count >= addend._count else (addend, self)
        owner, added = common_owner(self._owner, addend._owner), short._terms
        # Sums of about the same length may well be of the same terms, whose number would double each time.
        if 2 * short._count > max(long._count, 8):
            return Expression(_merged(long._terms + added), owner)
        total = Expression(long._shared, owner)
        total._count = long._count + short._count
        if len(long._shared) == long._count > 1:
            long._shared.extend(added)
            # Another thread may have extended the list first.
            if len(long._shared) == total._count:
                return total
        total._shared = long._terms + added
        return total

    def __bool__(self) -> bool:
        raise TypeError("an expression has no value until the model is solved")

    def __repr__(self) -> str:
        count = len(Terms.of_lists([self._terms]).merged().weights)
        return f"Expression({count} term{'s' * (count != 1)})"


def as_expression(value: object) -> Expression | None:
    if isinstance(value, Value):
        return value._expression()
    number = scalar(value)
    return None if number is None else Expression([(number, ())] if number else [], None)


class Logical(Value):
    """What is 1 or 0. `~` negates it, and `&` and `|` join it with another."""

    __slots__ = ()

    def __invert__(self) -> Logical:
        raise NotImplementedError

    def _alternatives(self) -> Expression:
        """A sum that is at least 1 where it holds, and else 0."""
        return self._expression()

    def __or__(self, other: Operand) -> Constraint:
        if not isinstance(other, Logical):
            return _with_array(operator.or_, self, other)  # type: ignore[no-any-return]
        return Constraint(self._alternatives() + other._alternatives(), 1, None, _is_any=True)

    def __and__(self, other: Operand) -> Constraint:
        return ~(~self | ~other) if isinstance(other, Logical) else _with_array(operator.and_, self, other)

    __ror__ = __or__
    __rand__ = __and__


class Indicator(Expression, Logical):
    """1 where a variable makes a choice, and 0 where not. `~` negates it."""

    __slots__ = ()

    def __invert__(self) -> Indicator:
        [(_, ((number, code),))] = self._terms
        return Indicator([(1, ((number, VALUE - 1 - code),))], self._owner)


class Variable(Expression):
    """A spin or an integer, which counts as its value. `variable[value]` is 1 where it has that value."""

    __slots__ = ("_number", "choices", "label")
    __iter__ = None

    def __init__(self, label: Hashable, choices: range, number: int, owner: int) -> None:
        super().__init__([(1, ((number, 1 if isinstance(self, Indicator) else VALUE),))], owner)
        self.label, self.choices, self._number = label, choices, number

    def __getitem__(self, value: int) -> Indicator:
        number = scalar(value)
        if number is None or number % 1 or int(number) not in self.choices:
            raise KeyError(f"{self.label!r} has no value {value!r}")
        return Indicator([(1, ((self._number, self.choices.index(int(number))),))], self._owner)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.label!r})"


class Bit(Variable, Indicator):
    """A variable that is 0 or 1."""

    __slots__ = ()


class Condition(Logical):
    """What a comparison gives. `Model.add` demands it, and in an expression it is 1 where it holds and 0 where not."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Constraint(Condition):
    """The condition that an expression is between bounds, or if it is `negated`, that it is not."""

    expression: Expression
    lower: float | Fraction | None
    upper: float | Fraction | None
    negated: bool = field(default=False, kw_only=True)
    _is_any: bool = field(default=False, kw_only=True, repr=False)
    _verdict: bool | None = field(default=None, kw_only=True, repr=False)

    def _expression(self) -> Expression:
        # All its uses share one derived value.
        if "_truth" not in vars(self):
            from ._arrays import as_array

            vars(self)["_truth"] = Expression(as_array(self)._terms.cell(0), self.expression._owner)
        return vars(self)["_truth"]  # type: ignore[no-any-return]

    def _alternatives(self) -> Expression:
        return self.expression if self._is_any and not self.negated else self._expression()

    def __invert__(self) -> Constraint:
        return replace(self, negated=not self.negated, _verdict=None)

    def __bool__(self) -> bool:
        use = _habits.put_aside(self)
        if use == "added":
            return True
        if self._verdict is not None:
            _habits.note_decision()
            return self._verdict
        if use:
            raise TypeError("NumPy and pandas cannot compare arrays of variables: make one with `shape=`, or with `pc.array`")
        raise TypeError(
            "a condition has no truth value: give it to `Model.add`, write a range as `between(low, high)`, "
            "and use `&`, `|`, `~`, `pc.any`, `pc.all`, `pc.max` and `pc.min` in place of Python's own"
        )


class Match(Condition):
    """The condition that a group makes a choice, or the same as another; or if it is negated, that it does not."""

    __slots__ = ("_find_cases", "_is_negated", "_verdict")

    def __init__(self, find_cases: Callable[[], tuple[Expression, Expression]], is_negated: bool, verdict: bool | None) -> None:
        """`find_cases` gives the products in which they match, and those in which they do not. Groups that are only
        looked up in a list never need them. The `verdict` is its bool."""
        self._find_cases, self._is_negated, self._verdict = find_cases, is_negated, verdict

    @staticmethod
    def of(same: Expression, different: Expression, is_negated: bool = False) -> Match:
        return Match(functools.partial(tuple, (same, different)), is_negated, None)  # type: ignore[arg-type]

    def _expression(self) -> Expression:
        same, different = self._find_cases()
        return same if not self._is_negated else different if different._count == 1 else 1 - same

    def __invert__(self) -> Match:
        return type(self)(self._find_cases, not self._is_negated, None if self._verdict is None else not self._verdict)

    def __bool__(self) -> bool:
        use = _habits.put_aside(self)
        if use == "added":
            return True
        if self._verdict is None:
            raise TypeError(f"what a group chooses is not known yet: give the condition to `Model.add`, and {_habits.OPERATORS_HINT}")
        _habits.note_decision()
        return self._verdict

    def __repr__(self) -> str:
        return f"Match({'!=' if self._is_negated else '=='})"


class _Sought(Match):
    """A group and one of its choices, compared by `in` or the like."""

    __slots__ = ()

    def __bool__(self) -> bool:
        _habits.warn("a group is never found among its choices: `group.isin(choices)` is the condition")
        return super().__bool__()


class Group:
    """A variable that makes one of its named choices. `group[choice]` is 1 where it makes that one.

    `==` and `!=` with a choice or another group are conditions. As a bool, they say whether two groups are the same object;
    a comparison with a choice has none.
    """

    __slots__ = ("_number", "_owner", "_places", "choices", "label")
    __iter__ = None
    __hash__ = object.__hash__

    def __init__(self, label: Hashable, choices: Sequence[Hashable], places: dict[Hashable, int], number: int, owner: int) -> None:
        self.label, self.choices, self._places, self._number, self._owner = label, choices, places, number, owner

    def __getitem__(self, choice: Hashable) -> Indicator:
        if choice not in self._places:
            raise KeyError(f"{self.label!r} has no choice {choice!r}")
        return Indicator([(1, ((self._number, self._places[choice]),))], self._owner)

    def isin(self, choices: Iterable[Hashable]) -> Match:
        """The condition that it makes one of `choices`."""
        chosen = {self[choice]._terms[0][1][0][1] for choice in choices}
        cases: list[list[Term]] = [
            [(1, ((self._number, it),)) for it in range(len(self.choices)) if (it in chosen) == is_in] for is_in in (True, False)
        ]
        return Match.of(Expression(cases[0], self._owner), Expression(cases[1], self._owner))

    def _cases(self, other: Any) -> tuple[Expression, Expression]:
        if not isinstance(other, (Group, Variable)):
            if not isinstance(other, Hashable) or isinstance(other, Value):
                raise TypeError(f"a group is compared with a choice or a variable, not with {other!r}; `pc.lookup` gives it a value")
            return self[other], ~self[other]
        places: dict[Any, int] = (
            other._places
            if isinstance(other, Group)
            else {it: other.choices.index(it) for it in self.choices if isinstance(it, int) and it in other.choices}
        )
        twins = [((self._number, own), places.get(choice)) for choice, own in self._places.items()]
        same: list[Term] = [(1, (own, (other._number, twin))) for own, twin in twins if twin is not None]
        different: list[Term] = [(1, (own,) if twin is None else (own, (other._number, VALUE - 1 - twin))) for own, twin in twins]
        owner = common_owner(self._owner, other._owner)
        return Expression(same, owner), Expression(different, owner)

    def __eq__(self, other: object) -> Match:  # type: ignore[override]
        if hasattr(other, "_layout"):
            return NotImplemented
        is_choice = _is_in(other, self._places)
        if is_choice and _habits.is_written_comparison():
            return Match(functools.partial(self._cases, other), False, None)
        return (_Sought if is_choice else Match)(functools.partial(self._cases, other), False, self is other)

    def __ne__(self, other: object) -> Match:  # type: ignore[override]
        return NotImplemented if hasattr(other, "_layout") else ~(self == other)

    def __repr__(self) -> str:
        return f"Group({self.label!r})"


def _is_in(label: Any, places: dict[Hashable, int]) -> bool:
    try:
        return label in places
    except TypeError:
        return False
