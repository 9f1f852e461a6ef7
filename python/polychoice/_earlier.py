"""Earlier answers and starts, in the shapes in which people hold them."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ._arrays import Selection
from ._axes import aligned, is_table, listed
from ._expression import Group, Variable
from ._variables import Block


def by_label(given: Any, blocks: Mapping[Hashable, Block]) -> dict[Hashable, Any]:
    """The value of each label in an answer, a Series, or a mapping from labels, variables, arrays or their names."""
    if hasattr(given, "assignment"):
        return dict(given.assignment)
    if not isinstance(given, Mapping) and not (is_table(given) and given.ndim == 1):
        hint = "; `read` it with `json`, and give its `assignment`" if isinstance(given, (str, os.PathLike)) else ""
        raise TypeError(f"an earlier answer is a result, or a mapping from variables or labels to values, not {type(given).__name__}{hint}")
    values: dict[Hashable, Any] = {}
    for key, value in given.items():
        array = blocks[key].array() if not isinstance(key, (Variable, Group, Selection)) and key in blocks else key
        if not isinstance(array, Selection):
            values[key.label if isinstance(key, (Variable, Group)) else key] = value
            continue
        cells = np.asarray(aligned(value, [listed(it.labels) for it in array._layout.axes]), object)
        if cells.shape != array.shape:
            raise ValueError(f"values of the shape {cells.shape} do not fit an array of the shape {array.shape}")
        values.update(zip((it.label for it in array._items().flat), cells.flat))
    return values
