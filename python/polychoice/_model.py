"""A model that is put together from variables, terms, tables and constraints."""

from __future__ import annotations

import math
import operator
import uuid
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _arrays, _native
from ._expression import Bit, Constraint, Expression, Group, Indicator, Single, Term, Variable, as_expression, common_owner, scalar
from ._options import Options
from ._problem import Problem, names_of
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The name of a method of the native builder, and its arguments.
Step = tuple[str, tuple[Any, ...]]
# A kind of variable, how many there are of it, their range, and the names of their choices.
Declaration = tuple[str, int, tuple[int, int], list[str]]
Kind = TypeVar("Kind", bound=Variable)
MOST_CHOICES = 1_000_000
MOST_VALUES = 2**32 - 1


def build(maximize: bool, declarations: list[Declaration], names: list[str] | None, steps: list[Step]) -> _native.Instance:
    builder, first = _native.Builder(maximize), 0
    for kind, count, extremes, choices in declarations:
        builder.add_variables(kind, count, names and names[first : first + count], extremes, choices)
        first += count
    for method, arguments in steps:
        getattr(builder, method)(*arguments)
    return builder.finish()


class Model:
    """A polynomial over groups, bits, spins and integers, under constraints. Labels may be anything hashable.

    Where a method takes `labels`, a number n stands for the next n whole numbers, counted through all variables.
    """

    def __init__(self) -> None:
        self._owner, self._maximize = uuid.uuid4().int, False
        self._variables: dict[Hashable, Variable | Group] = {}
        self._declarations: list[Declaration] = []
        self._objective: list[Term] = []
        self._steps: list[Step] = []

    def __getitem__(self, label: Hashable) -> Any:
        """The variable or group with this label."""
        return self._variables[label]

    def __repr__(self) -> str:
        return f"Model({len(self._variables)} variables, {sum(step[0] != 'add_terms' for step in self._steps)} tables and constraints)"

    def _fresh(self, labels: int | Iterable[Hashable]) -> Iterable[tuple[int, Hashable]]:
        first = len(self._variables)
        if isinstance(labels, (int, np.integer)):
            labels = range(first, first + labels)
        if isinstance(labels, range):
            _native.Instance.expect(len(labels), True)
        new: dict[Hashable, int] = {}
        for label in labels:
            if label in self._variables or label in new:
                raise ValueError(f"there is already a variable {label!r}")
            new[label] = first + len(new)
        return zip(new.values(), new)

    def _numeric(self, kind: str, make: type[Kind], labels: int | Iterable[Hashable], values: range) -> list[Kind]:
        added = [make(label, values, number, self._owner) for number, label in self._fresh(labels)]
        self._variables.update((variable.label, variable) for variable in added)
        self._declarations.append((kind, len(added), (values[0], values[-1]), []))
        return added

    def groups(self, labels: int | Iterable[Hashable], choices: int | Iterable[Hashable]) -> list[Group]:
        """Variables that each make one of `choices`; a number n stands for 0 to n - 1."""
        own = range(choices) if isinstance(choices, (int, np.integer)) else choices if isinstance(choices, range) else list(choices)
        places: dict[Hashable, int] = {choice: place for place, choice in enumerate(own[: MOST_CHOICES + 1])}
        if not 0 < len(places) == len(own) <= MOST_CHOICES:
            raise ValueError(f"a group needs from 1 to {MOST_CHOICES} choices, all different")
        added = [Group(label, own, places, number, self._owner) for number, label in self._fresh(labels)]
        self._variables.update((group.label, group) for group in added)
        names = names_of(own)
        self._declarations.append(("group" if names else "integer", len(added), (0, len(own) - 1), names or []))
        return added

    def bits(self, labels: int | Iterable[Hashable]) -> list[Bit]:
        """Variables that are 0 or 1."""
        return self._numeric("bit", Bit, labels, range(2))

    def spins(self, labels: int | Iterable[Hashable]) -> list[Variable]:
        """Variables that are -1 or 1."""
        return self._numeric("spin", Variable, labels, range(-1, 2, 2))

    def integers(self, labels: int | Iterable[Hashable], lower: int, upper: int) -> list[Variable]:
        """Variables that take a whole value from `lower` to `upper`, both included."""
        lower, upper = operator.index(lower), operator.index(upper)
        if not 0 <= upper - lower < MOST_VALUES or max(-lower, upper) >= 2**62:
            raise ValueError(f"an integer needs from 1 to {MOST_VALUES} values, which {lower} to {upper} are not")
        return self._numeric("integer", Variable, labels, range(lower, upper + 1))

    def group(self, label: Hashable, choices: int | Iterable[Hashable]) -> Group:
        return self.groups([label], choices)[0]

    def bit(self, label: Hashable) -> Bit:
        return self.bits([label])[0]

    def spin(self, label: Hashable) -> Variable:
        return self.spins([label])[0]

    def integer(self, label: Hashable, lower: int, upper: int) -> Variable:
        return self.integers([label], lower, upper)[0]

    def _terms(self, value: Expression | float) -> list[Term]:
        expression = as_expression(value)
        if expression is None:
            raise TypeError(f"{value!r} is neither an expression nor a number")
        common_owner(self._owner, expression._owner)
        return expression._terms

    def _numbers(self, variables: Iterable[Variable | Group]) -> list[int]:
        variables = list(variables)
        for variable in variables:
            if not isinstance(variable, (Variable, Group)):
                raise TypeError(f"{variable!r} is no variable")
            common_owner(self._owner, variable._owner)
        return [variable._number for variable in variables]

    def minimize(self, objective: Expression | float = 0) -> None:
        """Asks for the least sum of `objective`, which replaces an earlier one, and of all added costs and tables."""
        self._maximize, self._objective = False, self._terms(objective)

    def maximize(self, objective: Expression | float = 0) -> None:
        """The same for the greatest sum."""
        self._maximize, self._objective = True, self._terms(objective)

    def add_cost(self, cost: Expression | float) -> None:
        """Adds to the objective."""
        self._steps.append(("add_terms", (self._terms(cost),)))

    def add_table(self, variables: Sequence[Variable | Group], cells: Any) -> None:
        """Adds to the objective the cell that the `variables` pick, each along its own axis. An infinite cell is forbidden."""
        numbers, table = self._numbers(variables), _arrays.numbers(cells, "a table", allow_infinite=True)
        shape = tuple(len(variable.choices) for variable in variables)
        if table.shape != shape:
            raise ValueError(f"the table must have the shape {shape}, not {table.shape}")
        self._steps.append(("add_table", (numbers, *_arrays.packed(table))))

    def add(self, constraint: Constraint, name: Hashable | None = None, *, price: float | None = None, squared: bool = False) -> None:
        """Adds a row. With a `price` it is soft: each unit of its excess, or of the square of that, makes the objective worse by so much."""
        if not isinstance(constraint, Constraint):
            raise TypeError(f"{constraint!r} is no constraint: compare an expression by <=, == or >=")
        limits = [None if it is None or it == none else scalar(it) for it, none in [(constraint.lower, -math.inf), (constraint.upper, math.inf)]]
        if price is not None and not 0 < price < math.inf or squared and price is None:
            raise ValueError(f"a price must be above 0 and finite, not {price}")
        terms = self._terms(constraint.expression)
        has_singles = any(isinstance(weight, Single) for weight, _ in terms) or any(isinstance(limit, Single) for limit in limits)
        self._steps.append(("add_row", (None if name is None else str(name), terms, [*limits, scalar(price)], bool(squared), has_singles)))

    def forbid(self, *indicators: Indicator) -> None:
        """Forbids that all of `indicators` are 1."""
        if not indicators or not all(isinstance(indicator, Indicator) for indicator in indicators):
            raise TypeError("`forbid` takes bits, choices such as `group[choice]`, and their negations by `~`")
        self._steps.append(("forbid", ([self._terms(indicator)[0][1][0] for indicator in indicators],)))

    def all_different(self, variables: Iterable[Variable | Group]) -> None:
        """Demands that no two of `variables` make the same choice."""
        self._steps.append(("all_different", (self._numbers(variables),)))

    def problem(self) -> Problem:
        """The model as it now stands, ready to be solved many times."""
        labels, steps = list(self._variables), [("add_terms", (self._objective,)), *self._steps]
        choices = {place: it.choices for place, it in enumerate(self._variables.values()) if isinstance(it, Group)}
        return Problem(build, (self._maximize, list(self._declarations), names_of(labels), steps), labels, choices)

    def solve(self, **options: Unpack[Options]) -> Result:
        """Searches for the best answer."""
        return self.problem().solve(**options)

    def export(self, language: str, method: str = "inertial", name: str = "model") -> str:
        """Source code for firmware, in "rust" or "c"."""
        return self.problem().export(language, method, name)
