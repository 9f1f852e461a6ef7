"""A program over another framework's variables. It becomes the model that its LP file would."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from .. import _native
from .._problem import Problem
from .._variables import names_of

# The lower and the upper bound, either of which may be None, and whether it is an integer.
Domain = tuple[Any, Any, bool]


def _instance(fields: dict[str, Any]) -> _native.Instance:
    return _native.Instance.program(fields)


class Program:
    """Terms are added to the lists, and each `end_sum` ends one: first the objective, and then each row."""

    def __init__(self, maximize: bool) -> None:
        self.maximize = maximize
        self.weights: list[Any] = []
        # The variables of all terms, end to end. A term has one, unless it is among the others.
        self.factors: list[Any] = []
        self.other_degrees: dict[int, int] = {}
        self.ends: list[int] = []
        self.lower: list[Any] = []
        self.upper: list[Any] = []
        # Of each, at most one member is not 0.
        self.ordered_sets: list[tuple[str, list[Any]]] = []

    def add_term(self, weight: Any, factors: Sequence[Any]) -> None:
        if len(factors) != 1:
            self.other_degrees[len(self.weights)] = len(factors)
        self.weights.append(weight)
        self.factors += factors

    def end_sum(self, lower: Any = None, upper: Any = None) -> None:
        self.ends.append(len(self.weights))
        self.lower.append(lower)
        self.upper.append(upper)


class Numbered:
    """A program over numbers. Its `variables` are in the order in which they first come, and then any `others`."""

    def __init__(self, program: Program, domain: Callable[[Any], Domain], others: Sequence[Any] = ()) -> None:
        uses = [*program.factors, *(it for _, members in program.ordered_sets for it in members), *others]
        keys = list(map(id, uses))
        by_key = dict(zip(keys, uses))
        numbers = dict(zip(by_key, range(len(by_key))))
        self.variables = list(by_key.values())
        # The native half's `Lists` has these names. They are no arrays, since NumPy takes longer to begin than a small model takes to build.
        self.fields: dict[str, Any] = vars(program) | {
            "domains": list(map(domain, self.variables)),
            "factors": list(map(numbers.__getitem__, keys[: len(program.factors)])),
            "ordered_sets": [(name, [numbers[id(it)] for it in members]) for name, members in program.ordered_sets],
        }

    def problem(self, names: Sequence[str], row_names: Sequence[str]) -> tuple[Problem, list[str]]:
        """The problem, and the `names` made distinct, by which it knows the variables."""
        distinct = names_of(names) or []
        return Problem(_instance, (self.fields | {"names": distinct, "row_names": row_names},)), distinct

    def activities(self, values: Sequence[float]) -> list[float]:
        """The sum of each row, if all their terms are linear."""
        ends, factors = self.fields["ends"], self.fields["factors"]
        weights = self.fields["weights"][ends[0] :]
        terms = (float(weight) * values[it] for weight, it in zip(weights, factors[len(factors) - len(weights) :]))
        return [math.fsum(itertools.islice(terms, end - first)) for first, end in itertools.pairwise(ends)]
