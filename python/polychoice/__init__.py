"""Pick one option in each group so that a polynomial is least: cuts, QUBO, assignment, star discrepancy."""

from ._expression import Constraint, Expression, Group, Indicator, Variable, dot
from ._jobs import cut, discrepancy, ising, qubo, read, solve
from ._model import Model
from ._native import VERSION as __version__
from ._options import Options, Progress
from ._problem import Problem
from ._result import Answer, Box, Breach, Result

__all__ = [
    "Answer",
    "Box",
    "Breach",
    "Constraint",
    "Expression",
    "Group",
    "Indicator",
    "Model",
    "Options",
    "Problem",
    "Progress",
    "Result",
    "Variable",
    "__version__",
    "cut",
    "discrepancy",
    "dot",
    "ising",
    "qubo",
    "read",
    "solve",
]
