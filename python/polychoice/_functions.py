"""Functions of expressions and conditions, single or in arrays."""

from __future__ import annotations

import builtins
import functools
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import NUMPY_FUNCTIONS, Array, Selection, Shaped, as_array, shaped
from ._axes import Axis, Layout, Numbering, aligned, is_table, listed, order
from ._expression import Expression, Group, Variable, as_expression, common_owner
from ._numbers import scalar
from ._terms import Term


def array(items: Any) -> Any:
    """An array of the variables, expressions, conditions or numbers in a list, a NumPy array, a Series, a DataFrame or a mapping.

    It keeps the labels of the last three.
    """
    made = shaped(items)
    # Numbers stay a table, which is matched by its labels with every part of an axis.
    return made._settled() if isinstance(made, _arrays.Constants) else made._at(None, Layout(tuple(it.kept() for it in made._layout.axes)))


def _operands(values: tuple[Any, ...], axis: Any) -> tuple[Any, Any]:
    """One argument is reduced along `axis`, and several cell by cell."""
    if len(values) == 1:
        return as_array(values[0]), axis
    if not values or axis is not None:
        raise TypeError("give one array or list, with an `axis` if you like, or several values without")
    return as_array(_arrays.stacked(values) if builtins.any(np.ndim(it) for it in values) else list(values)), 0


def _reduction(method: str, values: tuple[Any, ...], axis: Any) -> Any:
    operands, own_axis = _operands(values, axis)
    return getattr(operands, method)(own_axis)


def max(*values: Any, axis: Any = None) -> Any:
    """The greatest in one array or list, along `axis` or of all; or of several values or arrays, cell by cell."""
    return _reduction("max", values, axis)


def min(*values: Any, axis: Any = None) -> Any:
    """The least, as `max` gives the greatest."""
    return _reduction("min", values, axis)


def sum(values: Any, axis: Any = None) -> Any:
    """The sum of an array or a list, along `axis` or of all."""
    return as_array(values).sum(axis)


def count(*conditions: Any, axis: Any = None) -> Any:
    """How many conditions or bits hold, with arguments as for `max`."""
    operands, own_axis = _operands(conditions, axis)
    return operands._conditions().sum(own_axis)


def any(*conditions: Any, axis: Any = None) -> Any:
    """The condition that some of the conditions or bits hold, with arguments as for `max`."""
    return _reduction("any", conditions, axis)


def all(*conditions: Any, axis: Any = None) -> Any:
    """The condition that each of them does."""
    return _reduction("all", conditions, axis)


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """`then` where `condition` holds, and `otherwise` where not."""
    conditions = as_array(condition)._conditions()
    return as_array(conditions * then) + conditions._negated() * otherwise


def lookup(table: Any, *variables: Any) -> Any:
    """The cell of `table` that groups or integers pick, each along one of its last axes, whose labels are choices.

    For arrays of variables it gives an array, and the first axes of `table`, if it has more, go with theirs. Cells may be expressions.
    """
    pickers = [shaped(it) for it in variables]
    if not pickers or not builtins.all(isinstance(it, Selection) for it in pickers):
        raise TypeError("`lookup` takes a table, and then groups or integers, or arrays of them")
    cells, count = as_array(table), len(pickers)
    if cells.ndim < count:
        raise ValueError(f"a table of the shape {cells.shape} has no axis for each of {count} variables")
    product: Any = None
    for place, picker in enumerate(_arrays.broadcast(*pickers)):
        own = picker.indicators
        # The choices are labels here, also where they are numbers.
        choices = [Axis.of(picker.choices if it == place else 1) for it in range(count)]
        own = own._take(None, Layout((*own._layout.axes[:-1], *choices)))
        product = own if product is None else product * own
    for given, wanted in zip(cells.shape[-count:], product.shape[-count:]):
        if given != wanted and not builtins.any(it.is_named for it in cells._layout.axes[-count:]):
            raise ValueError(f"a table of the shape {cells.shape} does not fit {wanted} choices")
    return (product * cells).sum(tuple(range(-count, 0)))


def dot(weights: Any, items: Any) -> Expression:
    """The sum of each weight times its item. For groups, `weights` has a row for each, and a column for each choice.

    The labels of a Series, a DataFrame or a mapping are matched with those of the items and their choices.
    """
    if isinstance(weights, Shaped) and not isinstance(items, Shaped):
        weights, items = items, weights
    if not isinstance(items, Shaped):
        return _dot_of_list(weights, items)
    table = as_array(weights)
    is_lookup = isinstance(items, Selection) and (table.ndim > items.ndim or not isinstance(items, Array))
    if not is_lookup and table.size != items.size:
        (table * items).sum()
        raise ValueError(f"weights of the shape {table.shape} do not fit items of the shape {items.shape}: write `@` or `*`")
    return sum(lookup(table, items) if is_lookup else table * items)  # type: ignore[no-any-return]


def _dot_of_list(weights: Any, items: Any) -> Expression:
    labels: Any = list(items.keys()) if is_table(items) or isinstance(items, Mapping) else None
    items = list(items.values() if isinstance(items, Mapping) else items)
    if is_table(weights) or isinstance(weights, Mapping):
        if not labels:
            labels = [getattr(it, "label", place) for place, it in enumerate(items)]
            is_numbering = builtins.all(getattr(it, "label", None) == getattr(it, "_number", None) for it in items)
            labels = Numbering(labels) if is_numbering else labels
        own: list[Sequence[Any]] = [labels]
        choices = [it.choices for it in items if isinstance(it, (Group, Variable))]
        has_choices = len(choices) == len(items) > 0 and (shaped(weights).ndim == 2 or isinstance(items[0], Group))
        if has_choices and builtins.any(listed(it) != listed(choices[0]) for it in choices if it is not choices[0]):
            return sum([lookup(row, item) for row, item in zip(_rows(weights, own[0]), items)])  # type: ignore[no-any-return]
        weights = aligned(weights, own + choices[:1] * has_choices, is_lenient=True)
    if np.ma.is_masked(weights):
        raise ValueError("the weights must not have masked entries")
    terms: list[Term] = []
    owner, table = None, np.asarray(weights)
    if table.shape[:1] != (len(items),):
        raise ValueError(f"there are {len(items)} items, but the weights have the shape {table.shape}")
    for row, item in zip(table if table.dtype == np.float32 else table.tolist(), items):
        if isinstance(item, (Group, Variable)) and table.shape[1:] == (len(item.choices),):
            terms += [(_weight(weight), ((item._number, choice),)) for choice, weight in enumerate(row) if weight != 0]
        elif not isinstance(item, Group) and (value := as_expression(item)) is None:
            raise TypeError(f"{item!r} is neither a variable nor an expression")
        elif not isinstance(item, Group) and table.ndim == 1:
            item = value * row
            terms += item._terms
        else:
            raise ValueError(f"weights of the shape {table.shape} do not fit {item!r}")
        owner = common_owner(owner, item._owner)
    return Expression(terms, owner)


def _rows(table: Any, labels: Sequence[Any]) -> Iterable[Any]:
    """The rows of a table, in the order of `labels`, each with the labels of the columns."""
    cells = shaped(table)
    places = order(cells._layout.axes[0].labels, labels, is_lenient=True)
    return cells if places is None else cells.iloc[places]  # type: ignore[no-any-return]


def _weight(value: object) -> Any:
    weight = scalar(value)
    if weight is None:
        raise TypeError(f"a weight must be a real number, not {value!r}")
    return weight


def _concatenate(arrays: Sequence[Any], axis: Any = 0) -> Any:
    parts = [shaped(it) for it in arrays]
    number = parts[0]._layout.number(axis)
    turned = [number, *(it for it in range(parts[0].ndim) if it != number)]
    parts = [it.transpose(turned) for it in parts]
    # The other axes are matched with those of the first.
    rest = parts[0]._layout.axes[1:]
    parts = [
        _arrays.broadcast(_arrays.Constants(np.zeros(len(it) * Layout(rest).size), False, Layout((Axis.of(len(it)), *rest))), it.iloc[:])[1]
        for it in parts
    ]
    return _arrays.joined(parts, Layout((Axis.of(builtins.sum(map(len, parts))), *rest))).transpose(np.argsort(turned).tolist())


def _stack(arrays: Sequence[Any], axis: int = 0) -> Any:
    whole = _arrays.stacked(arrays)
    turned = list(range(1, whole.ndim))
    turned.insert(axis % whole.ndim, 0)
    return whole.transpose(turned)


def _diff(values: Array, n: int = 1, axis: int = -1) -> Any:
    before = (slice(None),) * values._layout.number(axis)
    return functools.reduce(lambda it, _: it.iloc[(*before, slice(1, None))] - it.iloc[(*before, slice(-1))], range(n), values)


def _roll(values: Shaped, shift: int, axis: int | None = None) -> Any:
    return values._take(np.roll(values._layout.cells, shift, axis).ravel(), values._layout)


def _method(name: str) -> Callable[..., Any]:
    return lambda values, *arguments, **options: getattr(values, name)(*arguments, **options)


def _compare(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Groups compare themselves with choices, which are no numbers."""
    return lambda one, other: operation(other, one) if isinstance(other, _arrays.Groups) else operation(shaped(one), other)


def _operator(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: operation(*map(shaped, operands))


_OPERATORS: dict[Any, Callable[..., Any]] = {
    np.add: operator.add, np.subtract: operator.sub, np.multiply: operator.mul, np.true_divide: operator.truediv, np.negative: operator.neg,
    np.absolute: operator.abs, np.matmul: operator.matmul, np.dot: operator.matmul, np.square: lambda it: it**2,
    np.less_equal: operator.le, np.greater_equal: operator.ge, np.less: operator.lt, np.greater: operator.gt,
    np.logical_and: operator.and_, np.logical_or: operator.or_, np.logical_not: operator.invert,
    np.bitwise_and: operator.and_, np.bitwise_or: operator.or_, np.invert: operator.invert,
}  # fmt: skip
_METHODS = ["sum", "mean", "cumsum", "max", "min", "any", "all", "transpose", "reshape", "ravel", "diagonal"]
NUMPY_FUNCTIONS.update({function: _operator(operation) for function, operation in _OPERATORS.items()})
NUMPY_FUNCTIONS.update({getattr(np, name): _method(name) for name in _METHODS})
NUMPY_FUNCTIONS.update({getattr(np, name): operator.attrgetter(name) for name in ("shape", "ndim", "size")})
NUMPY_FUNCTIONS.update({np.equal: _compare(operator.eq), np.not_equal: _compare(operator.ne), np.amax: _method("max"), np.amin: _method("min")})
NUMPY_FUNCTIONS.update(
    {np.maximum: max, np.minimum: min, np.where: where, np.concatenate: _concatenate, np.stack: _stack, np.diff: _diff, np.roll: _roll}
)
NUMPY_FUNCTIONS[np.hstack] = lambda parts: _concatenate(parts, builtins.min(np.ndim(parts[0]) - 1, 1))
NUMPY_FUNCTIONS[np.vstack] = lambda parts: _concatenate([shaped(it)[None] if np.ndim(it) == 1 else it for it in parts])
NUMPY_FUNCTIONS[np.count_nonzero] = lambda conditions, axis=None: count(conditions, axis=axis)
