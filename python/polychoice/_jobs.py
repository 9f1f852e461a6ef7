"""One call for each common job."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _graphs, _inputs, _matrices
from ._axes import is_default, is_table, listed, order
from ._habits import warn
from ._model import Model
from ._options import Options
from ._problem import Problem
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

UNBALANCED = "without an `imbalance`, a smallest cut may leave every vertex in one part"


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    kind: str | None = None,
    parts: int | None = None,
    imbalance: float | None = None,
    maximize: bool | None = None,
    vartype: str | None = None,
    evidence: str | os.PathLike[str] | None = None,
) -> Problem:
    """Any file that the command line reads. `kind` is "graph", "model" or "points", where the file does not tell."""
    if parts is not None and parts < 2:
        raise ValueError(f"a cut needs at least 2 parts, not {parts}")
    if kind not in (None, "graph") and (parts is not None or imbalance is not None):
        raise ValueError(f"`parts` and `imbalance` are for graphs, not for the kind {kind!r}")
    kind = kind or ("graph" if parts is not None else None)
    reading = {"format": format, "kind": kind, "parts": parts, "imbalance": imbalance, "maximize": maximize, "vartype": vartype, "evidence": evidence}
    try:
        problem = _inputs.file_problem(path, reading)
    except ValueError as refusal:
        # A plain matrix is only recognised once it is known to be a model.
        if kind is not None or "--format matrix" not in str(refusal):
            raise
        problem = _inputs.file_problem(path, reading | {"kind": "model"})
    for warning in problem._instance.warnings():
        warn(warning)
    if vartype is not None and not problem._instance.takes_a_vartype():
        warn("`vartype` has no effect, since it is for a matrix or a coo file")
    if maximize is False and imbalance is None and kind == "graph":
        warn(UNBALANCED)
    return problem


def solve(problem: Model | Problem | str | os.PathLike[str], **options: Unpack[Options]) -> Result:
    """Solves a model, a problem, or the file at a path."""
    if isinstance(problem, (str, os.PathLike)):
        problem = read(problem)
    if not isinstance(problem, (Model, Problem)):
        raise TypeError(
            f"`solve` takes a Model, a Problem or a path, not {type(problem).__name__}: see `cut`, `qubo`, `ising` and `polychoice.dimod`"
        )
    return problem.solve(**options)


def cut(
    graph: Any,
    parts: int = 2,
    *,
    minimize: bool = False,
    imbalance: float | None = None,
    weight: Hashable | None = "weight",
    vertex_weights: Any = None,
    **options: Unpack[Options],
) -> Result:
    """The largest cut into `parts` parts, or the smallest. No part weighs more than 1 + `imbalance` times an even share.

    `graph` is a networkx graph, a list of `(u, v)` or `(u, v, weight)`, a mapping from pairs to weights, an adjacency matrix, or a path.
    `weight` names the attribute or the column that holds the weights; with None, each edge weighs 1.
    `vertex_weights` are a sequence, a mapping, a Series, or the name of a networkx attribute.
    """
    if parts < 2:
        raise ValueError(f"a cut needs at least 2 parts, not {parts}")
    if vertex_weights is not None and imbalance is None:
        warn("`vertex_weights` have no effect without an `imbalance`")
    if isinstance(graph, (str, os.PathLike)):
        if weight != "weight":
            raise ValueError("`weight` is not for a file, which says itself where its weights are")
        problem = read(graph, parts=parts, imbalance=imbalance, maximize=not minimize)
        if vertex_weights is not None:
            weights = _graphs.vertex_weights(vertex_weights, graph, problem._instance.names())
            problem = Problem(_inputs.parse, (*problem._recipe[1], weights))
        return problem.solve(**options)
    if minimize and imbalance is None:
        warn(UNBALANCED)
    edges = _graphs.edges(graph, weight)
    own = None if vertex_weights is None else _graphs.vertex_weights(vertex_weights, graph, edges[0])
    return _inputs.cut_problem(edges, (parts, not minimize, imbalance), own).solve(**options)


def qubo(Q: Any, offset: float = 0, *, maximize: bool = False, **options: Unpack[Options]) -> Result:
    """The least x'Qx + `offset` over bits. `Q` is a square matrix, or a mapping from pairs of labels; (i, j) and (j, i) both count."""
    couplings = _inputs.pairs(Q) if _inputs.is_pairs(Q) else _matrices.entries(Q)
    return _inputs.quadratic_problem("bit", couplings, None, offset, maximize).solve(**options)


def ising(h: Any, J: Any, offset: float = 0, *, maximize: bool = False, **options: Unpack[Options]) -> Result:
    """The least h.s + s'Js + `offset` over spins. `h` is a sequence, a mapping or None, and `J` is as `Q` is for `qubo`."""
    if h is not None and np.ndim(h) > 1:
        raise ValueError(f"h must have one dimension, but its shape is {np.shape(h)}")
    fields = {} if h is None else dict(h.items() if hasattr(h, "items") else enumerate(h))
    couplings = _inputs.pairs(J, fields) if _inputs.is_pairs(J) else _matrices.entries(J)
    labels = couplings[0]
    if is_table(h) and is_default(h.index) and len(h) == len(labels) and fields.keys() != set(labels) and not _inputs.is_pairs(J):
        fields = dict(zip(labels, h))
    if is_table(h) and not h.index.is_unique:
        order(listed(h.index), list(fields))
    for label in fields.keys() - set(labels):
        raise ValueError(f"h must have a field for each of the {len(labels)} rows of J, and none for {label!r}")
    if not _inputs.is_pairs(J) and not hasattr(h, "items") and len(fields) not in (0, len(labels)):
        raise ValueError(f"h must have a field for each of the {len(labels)} rows of J, and no other")
    linear = _matrices.exact_numbers([fields.get(label, 0) for label in labels], "h") if fields else None
    return _inputs.quadratic_problem("spin", couplings, linear, offset, maximize).solve(**options)


def discrepancy(points: Any, **options: Unpack[Options]) -> Result:
    """The star discrepancy of an array with a row for each point in the unit cube, or of a file: a lower bound, unless it is `exact`."""
    problem = read(points, kind="points") if isinstance(points, (str, os.PathLike)) else _inputs.points_problem(points)
    return problem.solve(**options)
