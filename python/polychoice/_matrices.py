"""Arrays and matrices of any type, order and stride, as the native half takes them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from . import _native
from ._axes import listed, order
from ._numbers import NumPy, denominator, exactly

# Two weights of one edge may differ by this share, as when a symmetric matrix was computed in doubles or singles.
ROUNDING = {np.dtype(np.float32): 1e-5, np.dtype(np.float64): 1e-12}


def numbers(values: Any, what: str, allow_infinite: bool = False) -> NumPy:
    """`values` as int64 if they are integers, and else as finite float64."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} must not have masked entries")
    array = np.asarray(values)
    if array.dtype.kind == "O" and not any(item is None or isinstance(item, (str, bytes)) for item in array.flat):
        whole = all(isinstance(item, (int, np.integer)) and abs(int(item)) < 2**63 for item in array.flat)
        array = array.astype(np.int64 if whole else np.float64)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must hold real numbers, not {array.dtype}")
    if array.dtype.kind != "f" and not (array.dtype.kind == "u" and array.size and array.max() >= 2**63):
        return array.astype(np.int64, copy=False)
    array = array.astype(np.float64, copy=False)
    faults = np.isnan(array) if allow_infinite else ~np.isfinite(array)
    if faults.any():
        raise ValueError(f"{what} must be finite, but holds {array[faults].flat[0]}")
    return array


def exact_numbers(values: Any, what: str) -> NumPy:
    """The same, but that fractions and decimals among whole numbers stay as they are."""
    rounded, array = numbers(values, what), np.asarray(values)
    is_exact = (
        array.dtype.kind == "O" and rounded.dtype.kind == "f" and all(isinstance(it, (int, np.integer, Fraction, Decimal)) for it in array.flat)
    )
    return exactly(array, what)[0] if is_exact else rounded


def grid(*arrays: NumPy) -> int | None:
    """A number that makes all results of `exact_numbers` whole; None if floats may leave none."""
    return None if any(it.dtype.kind == "f" for it in arrays) else denominator(*arrays)


def packed(weights: NumPy) -> tuple[bytes, bool]:
    """Either's result as bytes, and whether it is whole."""
    return (weights.astype(np.float64) if weights.dtype.kind == "O" else weights).tobytes(), weights.dtype.kind == "i"


def words(indices: Any) -> bytes:
    return np.asarray(indices).astype(np.uint32, copy=False).tobytes()


def is_matrix(value: Any) -> bool:
    return isinstance(value, np.ndarray) or hasattr(value, "tocsr") or hasattr(value, "columns")


def entries(matrix: Any) -> tuple[Sequence[Hashable], NumPy, NumPy, NumPy]:
    """The labels of a square matrix, and the rows, columns and values of its entries that are not 0, row by row."""
    dense = None if hasattr(matrix, "tocsr") else matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix)
    shape = (matrix if dense is None else dense).shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix must be square, but its shape is {shape}")
    _native.Instance.expect(shape[0], False)
    labels: Sequence[Hashable] = range(shape[0])
    if hasattr(matrix, "columns"):
        labels, lines = listed(matrix.columns), listed(getattr(matrix, "index", range(shape[0])))
        if len(set(labels)) < len(labels):
            raise ValueError(f"the column {next(it for place, it in enumerate(labels) if it in labels[:place])!r} comes more than once")
        # A table from a CSV file has text for its columns, and one from an array has no labels on them.
        lines = list(map(str, lines)) if all(isinstance(it, str) for it in labels) else lines
        is_plain = list(map(str, lines)) == list(map(str, range(shape[0]))) and set(lines) != set(labels)
        is_plain |= labels == list(range(shape[0])) and set(lines).isdisjoint(labels)
        places = None if is_plain else order(lines, labels)
        dense = np.asarray(matrix)[slice(None) if places is None else places]
    if dense is not None:
        dense = exact_numbers(dense, "the matrix")
        rows, columns = np.nonzero(dense)
        return labels, rows, columns, dense[rows, columns]
    if not getattr(matrix, "has_canonical_format", False) or matrix.format != "csr":
        # Repeats add up, which a narrow type could not hold. The caller's matrix stays as it is.
        own = matrix.tocoo()
        matrix = type(own)((numbers(own.data, "the matrix"), (own.row, own.col)), shape=shape).tocsr()
        matrix.sum_duplicates()
    rows, columns, values = np.repeat(np.arange(shape[0], dtype=np.int32), np.diff(matrix.indptr)), matrix.indices, numbers(matrix.data, "the matrix")
    kept = slice(None) if values.all() else values != 0
    return labels, rows[kept], columns[kept], values[kept]


def edges(matrix: Any) -> tuple[Sequence[Hashable], NumPy, NumPy, NumPy]:
    """The same for an adjacency matrix, in which a symmetric pair or a lone entry is one edge."""
    labels, rows, columns, values = entries(matrix)
    upper, lower = np.flatnonzero(rows < columns), np.flatnonzero(rows > columns)
    if hasattr(matrix, "tocsr") and len(upper) == len(lower):
        # SciPy transposes in linear time, which spares the usual symmetric matrix the sorting below.
        own, mirror = matrix.tocsr(), matrix.T.tocsr()
        if all(np.array_equal(getattr(own, part), getattr(mirror, part)) for part in ("indptr", "indices", "data")):
            lower = lower[:0]
    if len(lower):
        keys = rows[upper].astype(np.int64) * len(labels) + columns[upper]
        _, above, below = np.intersect1d(keys, columns[lower].astype(np.int64) * len(labels) + rows[lower], True, True)
        one, other = values[upper[above]], values[lower[below]]
        share = ROUNDING.get(getattr(matrix, "dtype", values.dtype), ROUNDING.get(values.dtype, 0))
        differs = one != other if not share else abs(one - other) > share * abs(values).max()
        for at, mirrored in zip(*(side[differs][:1] for side in (upper[above], lower[below]))):
            u, v = labels[rows[at]], labels[columns[at]]
            raise ValueError(f"the edge between {u!r} and {v!r} weighs {values[at]} one way and {values[mirrored]} the other")
        upper = np.concatenate([upper, np.delete(lower, below)])
    return labels, rows[upper], columns[upper], values[upper]
