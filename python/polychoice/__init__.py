"""Pick one option in each group so that a polynomial is least: cuts, QUBO, assignment, star discrepancy."""

import importlib
from types import ModuleType

from ._arrays import Array, Conditions, Groups, Variables
from ._expression import Condition, Constraint, Expression, Group, Indicator, Variable

# These five stay out of `__all__`, so that `import *` leaves Python's own alone.
from ._functions import all as all
from ._functions import any as any
from ._functions import array, count, dot, lookup, where
from ._functions import max as max
from ._functions import min as min
from ._functions import sum as sum
from ._jobs import cut, discrepancy, ising, qubo, read, solve
from ._model import Model
from ._native import VERSION as __version__
from ._options import Options, Progress
from ._problem import Problem
from ._result import Answer, Box, Breach, Comparison, Diagnosis, Improvement, Loosening, PlanStep, Result, TechniqueUse

__all__ = [
    "Answer",
    "Array",
    "Box",
    "Breach",
    "Comparison",
    "Condition",
    "Conditions",
    "Constraint",
    "Diagnosis",
    "Expression",
    "Group",
    "Groups",
    "Improvement",
    "Indicator",
    "Loosening",
    "Model",
    "Options",
    "PlanStep",
    "Problem",
    "Progress",
    "Result",
    "TechniqueUse",
    "Variable",
    "Variables",
    "__version__",
    "array",
    "count",
    "cut",
    "discrepancy",
    "dot",
    "ising",
    "lookup",
    "qubo",
    "read",
    "solve",
    "where",
]


def __getattr__(name: str) -> ModuleType:
    """An adapter imports its framework, so it is loaded only when it is named."""
    if name not in ("dimod", "ortools", "pulp", "pyomo"):
        raise AttributeError(f"module 'polychoice' has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
