"""Numbers of every type, alone and in arrays, kept as exact as they were given."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

NumPy = NDArray[Any]
Real: TypeAlias = "float | Fraction | Decimal"
# Sums and products that stay below this fit 64 bits, and doubles hold whole numbers below the other.
LARGEST_WHOLE, WHOLE_DOUBLES = 2**62, 2**53


class Single(float):
    """A number that was computed from single-precision ones, and so is only as precise as they are."""

    __slots__ = ()

    def __add__(self, other: float) -> Single:
        return Single(float(self) + other)

    def __mul__(self, other: float) -> Single:
        return Single(float(self) * other)

    def __truediv__(self, other: float) -> Single:
        return Single(float(self) / other)

    def __rtruediv__(self, other: float) -> Single:
        return Single(other / float(self))

    __radd__ = __add__
    __rmul__ = __mul__


class Exact(float):
    """The float that is nearest to `fraction`. It is equal to that too."""

    fraction: Fraction

    @staticmethod
    def on_grid(value: float, denominator: int | None) -> float:
        """The multiple of 1 / `denominator` that `value` was added up to be, where that is beyond doubt."""
        if denominator in (None, 1) or isinstance(value, int) or abs(Fraction(value) * (denominator or 1)) > 2**40:
            return value
        fraction = Fraction(round(Fraction(value) * (denominator or 1)), denominator)
        exact = Exact(fraction)
        exact.fraction = fraction
        return exact

    def __eq__(self, other: object) -> bool:
        return self.fraction == other or float(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _beside(self, other: object) -> Any:
        return self.fraction if isinstance(other, (Fraction, Decimal)) else float(self)

    def __lt__(self, other: float) -> bool:
        return self._beside(other) < other  # type: ignore[no-any-return]

    def __le__(self, other: float) -> bool:
        return self._beside(other) <= other  # type: ignore[no-any-return]

    def __gt__(self, other: float) -> bool:
        return self._beside(other) > other  # type: ignore[no-any-return]

    def __ge__(self, other: float) -> bool:
        return self._beside(other) >= other  # type: ignore[no-any-return]

    __hash__ = float.__hash__


def scalar(value: object) -> Any:
    """`value` as a finite int, float or Fraction; None if it is no real number."""
    if isinstance(value, (int, np.integer, np.bool_)):
        return int(value)
    if isinstance(value, (Fraction, Exact)):
        return value if isinstance(value, Fraction) else value.fraction
    if not isinstance(value, (float, numbers.Real, Decimal)):
        return None
    if not math.isfinite(value):
        raise ValueError(f"a coefficient must be finite, not {value}")
    if isinstance(value, Decimal):
        return Fraction(value)
    return Single(value) if isinstance(value, (Single, np.float32)) else float(value)


def bound(value: object) -> Any:
    """The same, where it may be infinite."""
    return float(value) if isinstance(value, (float, np.floating, Decimal)) and math.isinf(value) else scalar(value)


def _reads_as_number(item: Any) -> bool:
    try:
        return isinstance(item, str) and math.isfinite(float(item))
    except ValueError:
        return False


def exactly(values: Any, what: str, allow_infinite: bool = False, place_of: Callable[[int], str] = lambda cell: "") -> tuple[NumPy, bool]:
    """`values` as int64, as float64, or where those would lose something, as objects; and whether any was a single.

    An error ends with the `place_of` the cell at fault.
    """
    if np.ma.is_masked(values):
        raise ValueError(f"{what} must not have masked entries")
    array = np.array(values, object) if isinstance(values, (list, tuple)) else np.asarray(values)
    has_singles = array.dtype == np.float32
    if array.dtype.kind == "u" and array.size and array.max() >= LARGEST_WHOLE:
        array = array.astype(object)
    if array.dtype.kind == "O":
        kinds = set(map(type, array.flat))
        if not kinds <= {int, float}:
            # A NaN is refused below, with its place.
            items = [math.nan if isinstance(item, float) and math.isnan(item) else bound(item) for item in array.flat]
            if cells := [cell for cell, number in enumerate(items) if number is None]:
                # One stray word makes pandas read its whole column as text.
                cell = min(cells, key=lambda it: _reads_as_number(array.flat[it]))
                raise TypeError(f"{what} must hold real numbers, not {array.flat[cell]!r}{place_of(cell)}")
            array, kinds = np.array(items, object).reshape(array.shape), set(map(type, items))
        has_singles = Single in kinds
        if Fraction not in kinds and (int not in kinds or np.abs(array.ravel()).max() < (LARGEST_WHOLE if kinds == {int} else WHOLE_DOUBLES)):
            array = array.astype(np.int64 if kinds <= {int} else np.float64)
    elif array.dtype.kind in "biuf":
        array = array.astype(np.float64 if array.dtype.kind == "f" else np.int64, copy=False)
    else:
        raise TypeError(f"{what} must hold real numbers, not {array.dtype}")
    if array.dtype.kind != "i":
        faults = (array != array) | (False if allow_infinite else abs(array) == math.inf)  # noqa: PLR0124
        if np.any(faults):
            raise ValueError(f"{what} must be finite, but holds {array[faults].flat[0]}{place_of(int(np.argmax(faults)))}")
    return array, has_singles


def magnitude(values: NumPy) -> int:
    """The greatest among whole numbers; 0 for any others."""
    return max(int(values.max()), -int(values.min())) if values.dtype.kind == "i" and values.size else 0


def product(one: NumPy, other: NumPy) -> NumPy:
    """Cell by cell, without overflow."""
    return np.asarray((one.astype(object) if magnitude(one) * magnitude(other) >= LARGEST_WHOLE else one) * other)


def sums(values: NumPy, starts: NumPy) -> NumPy:
    """The sum from each of `starts` to the next, without overflow."""
    values = values.astype(object) if magnitude(values) * len(values) >= LARGEST_WHOLE else values
    totals, is_filled = np.zeros(len(starts) - 1, values.dtype), np.diff(starts) > 0
    totals[is_filled] = np.add.reduceat(values, starts[:-1][is_filled]) if len(values) else 0
    return totals


def joined(arrays: list[NumPy]) -> NumPy:
    """End to end, with no whole number rounded."""
    is_mixed = any(it.dtype.kind == "f" for it in arrays) and any(magnitude(it) >= WHOLE_DOUBLES for it in arrays)
    return np.concatenate(arrays, dtype=object if is_mixed else None)


def each(change: Callable[[Any], Any], values: NumPy) -> NumPy:
    """`values` with each one changed, in the narrowest type."""
    return exactly([change(it) for it in values.tolist()], "the weights", allow_infinite=True)[0]


def denominator(*arrays: NumPy) -> int:
    """The least common one of all fractions in `arrays`."""
    return math.lcm(*{it.denominator for array in arrays if array.dtype.kind == "O" for it in array.flat if isinstance(it, Fraction)})
