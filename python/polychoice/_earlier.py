"""Earlier answers and starts, in the shapes in which people hold them."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._arrays import Selection
from ._axes import aligned, is_table
from ._expression import Group, Variable
from ._variables import Block, names_of


def by_label(given: Any, blocks: Mapping[Hashable, Block]) -> dict[Hashable, Any]:
    """The value of each label in an answer, its file, a Series, or a mapping from labels, variables, arrays or their names."""
    if hasattr(given, "assignment"):
        return dict(given.assignment)
    if isinstance(given, (str, os.PathLike)):
        return dict(_native.Instance.saved_values(given).items())
    if not isinstance(given, Mapping) and not (is_table(given) and given.ndim == 1):
        raise TypeError(f"an earlier answer is a result, a path, or a mapping such as `{{x: values}}`, not {type(given).__name__}")
    values: dict[Hashable, Any] = {}
    for key, value in given.items():
        array = blocks[key].array() if not isinstance(key, (Variable, Group, Selection)) and key in blocks else key
        if not isinstance(array, Selection):
            values[key.label if isinstance(key, (Variable, Group)) else key] = value
            continue
        cells = np.asarray(aligned(value, [it.wanted for it in array._layout.axes]), object)
        if cells.shape != array.shape:
            raise ValueError(f"values of the shape {cells.shape} do not fit an array of the shape {array.shape}")
        values.update(zip((it.label for it in array._items().flat), cells.flat))
    return values


def choice_of(variable: Variable | Group, value: Any) -> int | None:
    """The number of the choice that `value` is, or that a file writes so."""
    if isinstance(value, str) and isinstance(variable.choices, range):
        value = int(value) if value.removeprefix("-").isdecimal() else None
    elif isinstance(value, str) and value not in variable.choices:
        names = names_of(variable.choices) or []
        return names.index(value) if value in names else None
    try:
        return variable[value]._terms[0][1][0][1]
    except (KeyError, TypeError, ValueError):
        return None
