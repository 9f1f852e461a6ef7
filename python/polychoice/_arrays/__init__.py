"""Arrays of variables, expressions and conditions, with NumPy's operators and pandas' labels."""

# `values` imports the others once its own classes exist, so it comes first.
from .values import Array, Constants

# isort: split
from .base import NUMPY_FUNCTIONS, Shaped, broadcast
from .conditions import Cases, Conditions
from .conversion import as_array, joined, shaped, stacked
from .selections import Groups, Selection, Variables

__all__ = [
    "NUMPY_FUNCTIONS",
    "Array",
    "Cases",
    "Conditions",
    "Constants",
    "Groups",
    "Selection",
    "Shaped",
    "Variables",
    "as_array",
    "broadcast",
    "joined",
    "shaped",
    "stacked",
]
