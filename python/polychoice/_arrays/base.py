"""What all arrays have: a shape, labels, indexing and broadcasting."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from .. import _habits
from .._axes import Axis, Layout
from .._expression import (
    common_owner,
)
from .._numbers import NumPy

# What NumPy's functions do with arrays of variables.
NUMPY_FUNCTIONS: dict[Any, Callable[..., Any]] = {}


class _Indexer:
    def __init__(self, array: Shaped, by_label: bool) -> None:
        self.array, self.by_label = array, by_label

    def __getitem__(self, key: Any) -> Any:
        return self.array._at(*self.array._layout.select(key, self.by_label))


class Shaped:
    """What all arrays have: a shape, labels, and indexing. One without axes comes out as a single item."""

    _KIND = "Array"
    __pandas_priority__ = 5000
    __hash__ = object.__hash__

    def __init__(self, layout: Layout, owner: int | None) -> None:
        self._layout, self._owner = layout, owner

    def _take(self, cells: NumPy | None, layout: Layout) -> Any:
        raise NotImplementedError

    def _item(self, cell: int) -> Any:
        raise NotImplementedError

    def _at(self, cells: NumPy | None, layout: Layout) -> Any:
        return self._take(cells, layout) if layout.axes else self._item(0 if cells is None else int(cells[0]))

    def _settled(self) -> Any:
        return self if self._layout.axes else self._item(0)

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self._layout.shape

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of cells."""
        return self._layout.size

    @property
    def labels(self) -> tuple[Sequence[Hashable] | None, ...]:
        """Those along each axis, or None where it has only a length."""
        return tuple(it.labels if it.is_named else None for it in self._layout.axes)

    @property
    def loc(self) -> _Indexer:
        """Indexing by labels alone. A slice holds both its ends."""
        return _Indexer(self, True)

    @property
    def iloc(self) -> _Indexer:
        """Indexing by positions alone."""
        return _Indexer(self, False)

    def __getitem__(self, key: Any) -> Any:
        return self._at(*self._layout.select(key, None))

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        inner = Layout(self._layout.axes[1:])
        return (self._at(cells, inner) for cells in self._layout.cells.reshape(len(self), inner.size))

    def transpose(self, *axes: Any) -> Any:
        """The same with its axes in this order, or reversed."""
        given = axes[0] if len(axes) == 1 and not isinstance(axes[0], (int, str)) else axes
        numbers = [self._layout.number(it) for it in given or reversed(range(self.ndim))]
        return self._at(self._layout.cells.transpose(numbers).ravel(), Layout(tuple(self._layout.axes[it] for it in numbers)))

    @property
    def T(self) -> Any:
        """The same with its axes reversed."""
        return self.transpose()

    def reshape(self, *shape: Any) -> Any:
        """The same cells in another shape, without labels."""
        return self._at(None, Layout.plain(self._layout.cells.reshape(*shape).shape))

    def ravel(self) -> Any:
        """The same cells along one axis."""
        return self.reshape(-1)

    flatten = ravel

    def to_numpy(self) -> Any:
        """The same without labels, so that it is matched by position."""
        return self.reshape(self.shape)

    def to_pandas(self) -> Any:
        """Its items in a Series or a DataFrame with its labels."""
        return Layout(tuple(Axis.of(it.labels) for it in self._layout.axes)).wrap(self._items().ravel())

    def diagonal(self) -> Any:
        """The cells of a square array whose two labels, or positions, are the same."""
        if self.ndim != 2 or self.shape[0] != self.shape[1]:
            raise ValueError(f"an array of the shape {self.shape} has no diagonal")
        axis, _, columns = self._layout.axes[0].pair(self._layout.axes[1])
        lines = np.arange(len(axis))
        return self._take(self._layout.cells[lines, lines if columns is None else columns], Layout((axis,)))

    def tolist(self) -> list[Any]:
        """Its items in nested lists."""
        return list(self._items().tolist())

    def _items(self) -> NumPy:
        return np.fromiter(map(self._item, range(self.size)), object, self.size).reshape(self.shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NumPy:
        # SciPy leaves `@` to an operand that is no array, and pandas would match it by position.
        package, left = _habits.asker_of_array()
        if package == "scipy" and left is not None:
            return np.empty((), object)
        if package == "pandas" and left is None and any(it.is_named for it in self._layout.axes):
            raise TypeError("pandas would drop the labels of this array: use operators, `x.to_pandas()`, or for positions `x.to_numpy()`")
        if package != "pandas" or left is None:
            return np.asarray(self._items(), dtype)
        _, own, theirs = self._layout.axes[0].pair(Axis.foreign(left.axes[-1]))
        if own is not None or any(it.is_named for it in self._layout.axes[1:]):
            raise ValueError("pandas would drop the labels of this product: write `pc.array(table) @ x`")
        return self._items() if theirs is None else self._items()[np.argsort(theirs)]

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        return NUMPY_FUNCTIONS[function](*operands) if method == "__call__" and function in NUMPY_FUNCTIONS and not options else NotImplemented

    def __array_function__(self, function: Any, _types: Any, operands: Sequence[Any], options: dict[str, Any]) -> Any:
        return NUMPY_FUNCTIONS[function](*operands, **options) if function in NUMPY_FUNCTIONS else NotImplemented

    def __bool__(self) -> bool:
        raise TypeError(
            "an array has no truth value: give it to `Model.add`, write a range as `between(low, high)`, and use `&`, `|`, `any` and `all`"
        )

    def __repr__(self) -> str:
        return f"{self._KIND}(shape={self.shape})"


def broadcast(*arrays: Any) -> list[Any]:
    """The same arrays in one layout."""
    done = [arrays[0]]
    for array in arrays[1:]:
        layout, own, theirs = done[0]._layout.broadcast(array._layout)
        done = [*(done if own is None else (it._take(own, layout) for it in done)), array._take(theirs, layout)]
        done[0] = done[0]._take(None, layout)
    return done


def owner_of(*arrays: Any) -> int | None:
    return functools.reduce(common_owner, (it._owner for it in arrays), None)
