"""A model that is put together from variables, terms, tables and constraints."""

from __future__ import annotations

import copy
import functools
import itertools
import math
import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np

from . import _containers, _earlier, _habits, _matrices, _native, _steps
from ._arrays import Array, Groups, Selection, Shaped, Variables, as_array, shaped
from ._axes import aligned, is_table
from ._containers import name_of
from ._expression import Bit, Constraint, Expression, Group, Indicator, Logical, Owner, Value, Variable, as_expression, common_owner
from ._habits import warn
from ._numbers import Real, Single, bound, scalar
from ._options import Options
from ._problem import Problem
from ._result import Result
from ._steps import Declaration, Step, build
from ._terms import VALUE, Term, Terms
from ._variables import Block, Labels, layout_of, names_along, names_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Stored pickles look for `build` here.
__all__ = ["Model", "build"]

Kind = TypeVar("Kind", bound=Variable)
MOST_CHOICES = 1_000_000
MOST_VALUES = 2**32 - 1
CHANGES, PRICE_OF_CHANGES = "changes", "price of changes"


class Model(_habits.Adder):
    """A polynomial over groups, bits, spins and integers, under constraints. Labels may be anything hashable.

    Where a method takes `labels`, a number n stands for the next n whole numbers, counted through all variables.
    With a `shape` it gives an array, and `labels` is the array's name. A shape has a length, a list of labels or a pandas
    index for each axis; or it is a Series or DataFrame, whose labels are taken.
    """

    def __init__(self) -> None:
        self._owner: int = Owner.after(None)
        self._maximize = False
        self._variables: dict[Hashable, Variable | Group] = {}
        self._blocks: dict[Hashable, Block] = {}
        self._declarations: list[Declaration] = []
        # The formulas come first, then the objective, all else, and last what `replan` has asked for.
        self._formulas: list[Step] = []
        self._known_formulas: set[int] = set()
        self._objective_steps: list[Step] = []
        self._steps: list[Step] = []
        self._replanning: tuple[Step, Expression, Any, int | None] | None = None
        # What makes the objective whole, and all that is added to it.
        self._grids: tuple[int | None, int | None] = 1, 1
        self._goal_grids: dict[str, int | None] = {}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_objective" in state:
            state = state | {"_objective_steps": [("add_terms", (state["_objective"],))], "_grids": (None, None)}
            del state["_objective"]
        vars(self).update(vars(Model()) | state)

    def copy(self) -> Model:
        """A model with the same variables, objective and constraints, which can be changed on its own."""
        twin = Model()
        vars(twin).update({name: copy.copy(it) if isinstance(it, (list, dict, set)) else it for name, it in vars(self).items()})
        twin._owner, self._owner = Owner.after(self._owner), Owner.after(self._owner)
        return twin

    __copy__ = copy

    def __getitem__(self, label: Hashable) -> Any:
        """The variable, group or array with this label."""
        found = self._blocks[label].array() if label in self._blocks else self._find(label)
        if found is None:
            raise KeyError(label)
        return found

    def _find(self, label: Hashable) -> Variable | Group | None:
        if label not in self._variables and isinstance(label, tuple) and label and label[0] in self._blocks:
            number = self._blocks[label[0]].number(label[1:])
            return None if number is None else self._blocks[label[0]].variable(number)
        return self._variables.get(label)

    def _count(self) -> int:
        return len(self._variables) + sum(map(len, self._blocks.values()))

    def __repr__(self) -> str:
        return f"Model({self._count()} variables, {sum(step[0] not in ('add_terms', 'add_costs') for step in self._steps)} tables and constraints)"

    def _fresh(self, labels: int | Iterable[Hashable] | None) -> Iterable[tuple[int, Hashable]]:
        first = self._count()
        if labels is None:
            raise TypeError("give a number, labels, or a `shape`")
        if isinstance(labels, (int, np.integer)):
            labels = range(first, first + labels)
        if isinstance(labels, range):
            _native.Instance.expect(len(labels), True)
        new: dict[Hashable, int] = {}
        for label in labels:
            if label in new or label in self._blocks or self._find(label) is not None:
                raise ValueError(f"there is already a variable {label!r}")
            new[label] = first + len(new)
        return zip(new.values(), new)

    def _array(self, kind: str, name: Any, shape: Any, choices: Sequence[Any]) -> Any:
        if name is None:
            defaults = (f"{kind}s{number if number > 1 else ''}" for number in itertools.count(1))
            name = next(it for it in defaults if it not in self._blocks and it not in self._variables)
        if not isinstance(name, str):
            raise TypeError(f"with a `shape`, the first argument is the array's name, not {name!r}")
        block = Block(name, kind, choices, layout_of(shape), self._count(), self._owner)
        _native.Instance.expect(len(block), True)
        is_taken = any(isinstance(it, tuple) and it[:1] == (name,) and block.number(it[1:]) is not None for it in self._variables)
        if is_taken or name in self._blocks or name in self._variables:
            raise ValueError(f"there is already a variable {name!r}")
        self._blocks[name] = block
        self._declarations.append((*_declaration(kind, len(block), choices), (name, names_along(block.layout))))
        return block.array()

    def _numeric(self, kind: str, make: type[Kind], labels: Any, shape: Any, values: range) -> Any:
        if shape is not None:
            return self._array(kind, labels, shape, values)
        added = [make(label, values, number, self._owner) for number, label in self._fresh(labels)]
        self._variables.update((variable.label, variable) for variable in added)
        self._declarations.append(_declaration(kind, len(added), values))
        return added

    @overload
    def groups(self, labels: int | Iterable[Hashable], choices: int | Iterable[Hashable]) -> list[Group]: ...
    @overload
    def groups(self, labels: str | None = None, choices: int | Iterable[Hashable] = 0, *, shape: Any) -> Groups: ...
    def groups(self, labels: Any = None, choices: Any = 0, *, shape: Any = None) -> Any:
        """Variables that each make one of `choices`; a number n stands for 0 to n - 1."""
        own = range(choices) if isinstance(choices, (int, np.integer)) else choices if isinstance(choices, range) else list(choices)
        places: dict[Hashable, int] = {choice: place for place, choice in enumerate(own[: MOST_CHOICES + 1])}
        if not 0 < len(places) == len(own) <= MOST_CHOICES:
            raise ValueError(f"a group needs from 1 to {MOST_CHOICES} choices, all different")
        if shape is not None:
            return self._array(
                "group", labels, shape, own if isinstance(own, range) else [it.item() if isinstance(it, np.number) else it for it in own]
            )
        added = [Group(label, own, places, number, self._owner) for number, label in self._fresh(labels)]
        self._variables.update((group.label, group) for group in added)
        self._declarations.append(_declaration("group", len(added), own))
        return added

    @overload
    def bits(self, labels: int | Iterable[Hashable]) -> list[Bit]: ...
    @overload
    def bits(self, labels: str | None = None, *, shape: Any) -> Variables: ...
    def bits(self, labels: Any = None, *, shape: Any = None) -> Any:
        """Variables that are 0 or 1."""
        return self._numeric("bit", Bit, labels, shape, range(2))

    @overload
    def spins(self, labels: int | Iterable[Hashable]) -> list[Variable]: ...
    @overload
    def spins(self, labels: str | None = None, *, shape: Any) -> Variables: ...
    def spins(self, labels: Any = None, *, shape: Any = None) -> Any:
        """Variables that are -1 or 1."""
        return self._numeric("spin", Variable, labels, shape, range(-1, 2, 2))

    @overload
    def integers(self, labels: int | Iterable[Hashable], lower: int, upper: int) -> list[Variable]: ...
    @overload
    def integers(self, labels: str | None = None, lower: int = 0, upper: int | None = None, *, shape: Any) -> Variables: ...
    def integers(self, labels: Any = None, lower: Any = 0, upper: Any = None, *, shape: Any = None) -> Any:
        """Variables that take a whole value from `lower` to `upper`, both included."""
        if upper is None or np.ndim(lower) or np.ndim(upper):
            raise TypeError("integers need one `lower` and one `upper` bound; add rows for bounds that differ")
        lower, upper = operator.index(lower), operator.index(upper)
        if not 0 <= upper - lower < MOST_VALUES or max(-lower, upper) >= 2**62:
            raise ValueError(f"an integer needs from 1 to {MOST_VALUES} values, which {lower} to {upper} are not")
        return self._numeric("integer", Variable, labels, shape, range(lower, upper + 1))

    def group(self, label: Hashable, choices: int | Iterable[Hashable]) -> Group:
        """One of what `groups` gives."""
        return self.groups([label], choices)[0]

    def bit(self, label: Hashable) -> Bit:
        """One of what `bits` gives."""
        return self.bits([label])[0]

    def spin(self, label: Hashable) -> Variable:
        """One of what `spins` gives."""
        return self.spins([label])[0]

    def integer(self, label: Hashable, lower: int, upper: int) -> Variable:
        """One of what `integers` gives."""
        return self.integers([label], lower, upper)[0]

    def _check(self, *items: Any) -> None:
        for item in items:
            if common_owner(self._owner, item._owner) != self._owner:
                raise ValueError("these variables belong to different models")

    def _terms(self, value: object) -> list[Term]:
        expression = as_expression(value)
        if expression is None:
            hint = ": take its `sum`" if isinstance(value, (Shaped, np.ndarray)) or is_table(value) else ""
            raise TypeError(f"{value!r} is neither an expression nor a number{hint}")
        _habits.warn_if_decided(value)
        self._check(expression)
        return expression._terms

    def _numbers(self, variables: Any) -> list[int]:
        variables = [variables] if isinstance(variables, Selection) else list(variables)
        for variable in variables:
            if not isinstance(variable, (Variable, Group, Selection)):
                raise TypeError(f"{variable!r} is no variable")
        self._check(*variables)
        return [number for it in variables for number in (it._numbers.tolist() if isinstance(it, Selection) else [it._number])]

    def _need(self, terms: Terms) -> Terms:
        """Writes the formulas in `terms`."""
        self._formulas += _steps.of_formulas(terms, self._known_formulas)
        return terms

    def _costs(self, cost: Any, name: Hashable | None) -> tuple[list[Step], int | None]:
        """The steps that add `cost`, and what makes it whole."""
        if isinstance(cost, Mapping) and name is None:
            parts = [self._costs(part, own) for own, part in cost.items()]
            return [step for steps, _ in parts for step in steps], _steps.common_grid(*(grid for _, grid in parts))
        listed_terms = self._terms(cost)
        if name is None and _steps.is_plain(listed_terms):
            return [("add_terms", (listed_terms,))], _steps.grid_of(*{weight for weight, _ in listed_terms})
        terms = self._need(Terms.of_lists([listed_terms]))
        return [("add_costs", (name_of(name), terms.packed()))], terms.denominator()

    def _append(self, steps: list[Step], grid: int | None = 1) -> None:
        self._steps += steps
        self._grids = self._grids[0], _steps.common_grid(self._grids[1], grid)

    def minimize(self, objective: Any = 0, name: Hashable | None = None) -> None:
        """Asks for the least sum of `objective`, which replaces an earlier one, and of all added costs and tables.

        Answers list it among their `costs` under its `name`. It may also be a mapping from names to costs.
        """
        self._objective_steps, grid = self._costs(objective, name)
        self._maximize, self._grids = False, (grid, self._grids[1])

    def maximize(self, objective: Any = 0, name: Hashable | None = None) -> None:
        """The same for the greatest sum."""
        self.minimize(objective, name)
        self._maximize = True

    def add_cost(self, cost: Any, name: Hashable | None = None) -> None:
        """Adds to the objective, with arguments as for `minimize`."""
        self._append(*self._costs(cost, name))

    def add_goal(self, value: Value | Real, name: Hashable, *, maximize: bool = False) -> None:
        """Adds a value to be made least, or greatest. Goals rank in the order in which they are added, and all before the objective."""
        if str(name_of(name)) in self._goal_grids:
            raise ValueError(f"there is already a goal {name!r}")
        terms, _, divisor = self._need(Terms.of_lists([self._terms(value)])).made_whole()
        self._goal_grids[str(name)] = divisor if terms.denominator() == 1 else None
        self._append([("add_goal", (str(name), bool(maximize), terms.packed(), divisor if divisor > 1 else None))])

    def add_table(self, variables: Sequence[Variable | Group], cells: Any, name: Hashable | None = None) -> None:
        """Adds to the objective the cell that the `variables` pick, each along its own axis. An infinite cell is forbidden."""
        variables = list(variables)
        if any(isinstance(it, Shaped) for it in variables):
            raise TypeError("a table is over single variables; for arrays of them, add a `pc.lookup` as a cost")
        numbers, choices = self._numbers(variables), [it.choices for it in variables]
        given = aligned(cells, choices, is_lenient=True)
        table, shape = _matrices.numbers(given, "a table", allow_infinite=True), tuple(map(len, choices))
        if table.shape != shape:
            raise ValueError(f"the table must have the shape {shape}, not {table.shape}")
        exact = np.asarray(given)[np.isfinite(table)]
        grid = _steps.grid_of(*map(scalar, exact.tolist())) if exact.dtype.kind == "O" else None if np.any(exact % 1) else 1
        self._append([("add_table", (numbers, *_matrices.packed(table), name_of(name)))], grid)

    def add(self, constraint: Any, name: Any = None, *, price: Any = None, squared: bool = False, only_if: Any = None) -> None:
        """Demands a condition or a bit, or each one in an array, a list or a mapping, whose rows are then called `name[index]`.

        They may also have a list of names, and without any, the keys of a mapping are their names.
        With a `price` it is soft: each unit of its excess, or of the square of that, makes the objective worse by so much.
        A condition other than `<=`, `==` and `>=` costs the price once. It need hold `only_if` a condition does,
        or each in a list. For many rows, a price and a condition may be arrays or lists too, which go cell by cell.
        """
        if squared and price is None:
            raise ValueError("a squared excess needs a price")
        constraint = _containers.recovered(constraint)
        _habits.warn_if_decided(constraint, only_if)
        if not isinstance(constraint, (Logical, Shaped, bool, np.bool_)) or _containers.is_many_names(name):
            for item, own, (own_price, premise) in _containers.each(constraint, name, price, only_if):
                self.add(item, own, price=own_price, squared=squared, only_if=premise)
            return
        name = name_of(name)
        if isinstance(constraint, Constraint) and not constraint.negated and only_if is None and self._add_plain(constraint, name, price, squared):
            return
        premises = _containers.premises_of(only_if, constraint)
        conditions = as_array(constraint)._conditions()
        self._check(conditions, *map(shaped, premises))
        step, needed, grid = _steps.of_rows(conditions, name, price, squared, premises)
        for terms in needed:
            self._need(terms)
        self._append([step], grid)

    def _add_plain(self, constraint: Constraint, name: str | None, price: Any, squared: bool) -> bool:
        """Adds a row of variables and floats, which is far quicker without arrays."""
        limits = [None if it is None or it == none else scalar(it) for it, none in [(constraint.lower, -math.inf), (constraint.upper, math.inf)]]
        terms, own_price = self._terms(constraint.expression), bound(price)
        if (own_price is None) != (price is None) or not _steps.is_plain(terms) or Fraction in map(type, [*limits, own_price]):
            return False
        if price is not None and not 0 < price < math.inf:
            raise ValueError(f"a price must be above 0 and finite, not {price}")
        has_singles = any(isinstance(weight, Single) for weight, _ in terms) or any(isinstance(limit, Single) for limit in limits)
        grid = 1 if price is None else _steps.grid_of(own_price, *limits, *{weight for weight, _ in terms})
        self._append([("add_row", (name, terms, [*limits, own_price], bool(squared), has_singles))], grid)
        return True

    def forbid(self, *indicators: Logical | Array, name: Hashable | None = None) -> None:
        """Forbids that all of `indicators` hold: bits, choices or conditions, or cell by cell, arrays of them."""
        if not indicators or not all(isinstance(it, (Logical, Array)) for it in indicators):
            raise TypeError("`forbid` takes bits, conditions, choices such as `group[choice]`, and their negations by `~`")
        if name is None and all(isinstance(it, Indicator) for it in indicators):
            self._append([("forbid", ([self._terms(indicator)[0][1][0] for indicator in indicators],))])
            return
        name, parts = name_of(name), [as_array(it)._conditions() for it in indicators]
        self._check(*parts)
        products = _steps.products(parts)
        if products is None:
            self.add(sum(parts) <= len(parts) - 1, name)
        else:
            self._append([("forbid_terms", (None if name is None else (name, names_along(products._layout)), products._terms.packed()))])

    def all_different(self, variables: Iterable[Value | Group] | Shaped, name: Hashable | None = None) -> None:
        """Demands that no two of `variables` make the same choice, or of expressions, have the same value."""
        items = _containers.variables_in(variables)
        if name is None and all(isinstance(it, (Variable, Group, Selection)) for it in items):
            self._append([("all_different", (self._numbers(items),))])
            return
        cells = shaped([it for item in items for it in (item.ravel() if isinstance(item, Shaped) else [item])])
        first, second = np.triu_indices(len(cells), 1)
        self.add(cells[first] != cells[second], name)

    def replan(self, earlier: Any, *, pin: Any = (), price: Real | None = None, most: int | None = None, among: Any = None) -> Expression:
        """Plans again from an `earlier` answer, its file, or a mapping from variables, arrays or labels to values. It replaces an earlier call.

        The search starts there, and the variables in `pin` stay as they were. Each other one that changes makes the objective
        worse by `price`, and at `most` so many may change. Only those `among` some variables count, if they are given, and
        none that the earlier answer lacks. Returns the number of changes, for a goal or a row of your own.
        """
        choices, lost = {}, []
        by_name = functools.cache(lambda: dict(zip(map(str, self.problem()._instance.names()), self._labels())))
        for label, value in _earlier.by_label(earlier, self._blocks).items():
            variable = self._find(label)
            # A file knows variables by their names.
            variable = self._find(by_name().get(label)) if variable is None and isinstance(label, str) else variable
            if variable is None or (choice := _earlier.choice_of(variable, value)) is None:
                lost.append(label)
            else:
                choices[variable._number] = choice
        if not choices:
            raise ValueError("the earlier answer has no variable of this model")
        if lost:
            warn(f"{len(lost)} of the earlier values fit no variable of the model, first that of {lost[0]!r}")
        pinned = self._numbers_by_name(pin)
        for number in (it for it in pinned if it not in choices):
            raise ValueError(f"{self._labels()[number]!r} is pinned, but has no earlier value")
        if price is not None and not 0 <= price < math.inf or most is not None and operator.index(most) < 0:
            raise ValueError("the `price` of a change and the `most` changes must be 0 or more")
        counted = choices if among is None else dict.fromkeys(self._numbers_by_name(among))
        changes = Expression([(1, ((it, VALUE - 1 - choices[it]),)) for it in counted if it in choices], self._owner)
        self._replanning = ("set_earlier", (list(choices.items()), pinned)), changes, price, most
        return changes

    def _numbers_by_name(self, given: Any) -> list[int]:
        items = list(_containers.variables_in(given))
        for name in (it for it in items if isinstance(it, str) and it not in self._blocks and self._find(it) is None):
            raise KeyError(f"no variable or array is called {name!r}; a cell of an array is given as `x[{name!r}]`")
        return self._numbers(self[it] if isinstance(it, str) else it for it in items)

    def _labels(self) -> Sequence[Hashable]:
        return Labels(list(self._variables), list(self._blocks.values())) if self._blocks else list(self._variables)

    def problem(self) -> Problem:
        """The model as it now stands, ready to be solved many times."""
        steps, grid = [*self._formulas, *self._objective_steps, *self._steps], _steps.common_grid(*self._grids)
        if self._replanning is not None:
            step, changes, price, most = self._replanning
            costs, own = ([], 1) if price is None else self._costs((-price if self._maximize else price) * changes, PRICE_OF_CHANGES)
            cap: list[Step] = [] if most is None else [("add_row", (CHANGES, changes._terms, [None, most, None], False))]
            steps, grid = [*steps, step, *costs, *cap], _steps.common_grid(grid, own)
        choices = {it._number: it.choices for it in self._variables.values() if isinstance(it, Group)}
        for block in (it for it in self._blocks.values() if it.kind == "group"):
            choices |= dict.fromkeys(range(block.first, block.first + len(block)), block.choices)
        recipe = self._maximize, list(self._declarations), names_of(list(self._variables)), steps
        return Problem(build, recipe, self._labels(), choices, (self._owner, grid, dict(self._goal_grids)))

    def solve(self, **options: Unpack[Options]) -> Result:
        """Searches for the best answer."""
        return self.problem().solve(**options)

    def export(self, language: str, method: str = "inertial", name: str = "model") -> str:
        """Source code for firmware, in "rust" or "c"."""
        return self.problem().export(language, method, name)


def _declaration(kind: str, count: int, choices: Sequence[Any]) -> Declaration:
    if kind != "group":
        return kind, count, (choices[0], choices[-1]), []
    # Two numbered choices would be taken for a bit.
    names = names_of(choices) or (["0", "1"] if len(choices) == 2 else None)
    return "group" if names else "numbered", count, (0, len(choices) - 1), names or []
