"""Graphs, quadratic forms and files, in the shapes in which people hold them, as problems."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _arrays, _native
from ._arrays import Array
from ._expression import VALUE
from ._model import Step, build
from ._problem import Problem, names_of

Triples = tuple[Sequence[Hashable], Array, Array, Array]


# Functions of the native half do not pickle by name.
def _cut(*arguments: Any) -> _native.Instance:
    return _native.Instance.cut(*arguments)


def _points(coordinates: bytes, dimensions: int) -> _native.Instance:
    return _native.Instance.points(coordinates, dimensions)


def parse(name: str, contents: bytes, reading: Mapping[str, Any]) -> _native.Instance:
    keys = ("format", "kind", "parts", "maximize", "imbalance", "vartype", "evidence")
    return _native.Instance.read(name, contents, dict.fromkeys(keys) | dict(reading))


def file_problem(path: str | os.PathLike[str], reading: Mapping[str, Any]) -> Problem:
    # The contents go with a pickle, since a worker may not have the file.
    with open(path, "rb") as file:
        return Problem(parse, (os.fsdecode(path), file.read(), reading))


def triples(listed: Iterable[Sequence[Any]], labels: Iterable[Hashable] = ()) -> Triples:
    """Items `(u, v)` or `(u, v, weight)`, with their labels numbered as they first come."""
    numbers = {label: number for number, label in enumerate(labels)}
    ends, weights = [], []
    for item in listed:
        if isinstance(item, str) or not hasattr(item, "__len__") or len(item) not in (2, 3):
            raise ValueError(f"{item!r} is neither (u, v) nor (u, v, weight); give a matrix as a NumPy array")
        ends += [numbers.setdefault(item[0], len(numbers)), numbers.setdefault(item[1], len(numbers))]
        weights.append(1 if len(item) == 2 else item[2].get("weight", 1) if isinstance(item[2], dict) else item[2])
    both = np.array(ends, np.int64)
    return list(numbers), both[::2], both[1::2], _arrays.numbers(weights, "the weights")


def pairs(mapping: Mapping[Any, Any], labels: Iterable[Hashable] = ()) -> Triples:
    """A mapping from pairs of labels to weights."""
    for key in mapping:
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the key {key!r} is no pair of labels")
    return triples(((*key, weight) for key, weight in mapping.items()), labels)


def _edges(graph: Any, weight: Hashable | None) -> Triples:
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        listed = graph.edges() if weight is None else graph.edges(data=weight, default=1)
        return triples(listed, graph.nodes)
    if hasattr(graph, "columns") and {"source", "target"} <= set(graph.columns):
        return triples(graph[["source", "target", *[weight] * (weight in graph.columns)]].itertuples(index=False))
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and graph.shape[0] != graph.shape[1] in (2, 3):
        table = _arrays.numbers(graph, "the edge list")
        if (table[:, :2] % 1).any():
            raise ValueError(f"an array of the shape {graph.shape} is an edge list, whose vertices must be whole numbers")
        labels, ends = np.unique(table[:, :2].astype(np.int64).ravel(), return_inverse=True)
        return labels.tolist(), ends[::2], ends[1::2], table[:, 2] if table.shape[1] == 3 else np.ones(len(table), np.int64)
    if _arrays.is_matrix(graph):
        return _arrays.edges(graph)
    if isinstance(graph, Mapping):
        return pairs(graph)
    listed = list(graph)
    is_square = bool(listed) and all(isinstance(row, list) and len(row) == len(listed) for row in listed)
    if is_square and (len(listed) > 3 or all(row[place] == 0 for place, row in enumerate(listed))):
        return _arrays.edges(np.asarray(listed))
    return triples(listed)


def cut_problem(graph: Any, goal: tuple[int, bool, float | None], weight: Hashable | None, vertex_weights: Any) -> Problem:
    labels, first, second, weights = _edges(graph, weight)
    if isinstance(vertex_weights, str):
        vertex_weights = dict(graph.nodes(data=vertex_weights, default=1))
    if isinstance(vertex_weights, Mapping):
        vertex_weights = [vertex_weights[label] for label in labels]
    if vertex_weights is not None:
        own = _arrays.numbers(vertex_weights, "the vertex weights")
        if own.shape != (len(labels),) or ((own < 0) | (own >= 2**32) | (own % 1 != 0)).any():
            raise ValueError(f"the vertex weights must be {len(labels)} whole numbers from 0 to 2**32")
        vertex_weights = _arrays.words(own)
    edges = _arrays.words(first), _arrays.words(second), *_arrays.packed(weights)
    return Problem(_cut, ((len(labels), names_of(labels), vertex_weights), edges, goal), labels)


def products(weights: Array, groups: Sequence[Array], codes: Sequence[Array] | int) -> Step:
    """The step that adds, for each weight, its product of one factor from each array of groups."""
    numbers = np.stack(groups, axis=1, dtype=np.uint32, casting="unsafe")
    choices = np.full(numbers.shape, codes, np.int32) if isinstance(codes, int) else np.stack(codes, axis=1, dtype=np.int32, casting="unsafe")
    return "add_products", (*_arrays.packed(weights), numbers.tobytes(), choices.tobytes(), len(groups))


def quadratic_problem(kind: str, couplings: Triples, linear: Array | None, offset: float, maximize: bool) -> Problem:
    """A model of bits or spins, in which each of `couplings` counts once."""
    labels, first, second, weights = couplings
    code, constant = 1 if kind == "bit" else VALUE, _arrays.numbers(offset, "the offset").item()
    steps: list[Step] = [("add_terms", ([(constant, ())] if constant else [],))]
    if linear is not None:
        steps.append(products(linear[linear != 0], [np.flatnonzero(linear)], code))
    is_diagonal = first == second
    if kind == "bit" and is_diagonal.any():
        steps.append(products(weights[is_diagonal], [first[is_diagonal]], code))
        first, second, weights = first[~is_diagonal], second[~is_diagonal], weights[~is_diagonal]
    steps.append(products(weights, [first, second], code))
    return Problem(build, (maximize, [(kind, len(labels), (0, 0), [])], names_of(labels), steps), labels)


def points_problem(points: Any) -> Problem:
    array = _arrays.numbers(points, "the points").astype(np.float64, copy=False)
    if array.ndim not in (1, 2):
        raise ValueError(f"the points must have the shape (points, dimensions), not {array.shape}")
    return Problem(_points, (array.tobytes(), array.shape[1] if array.ndim == 2 else 1))
