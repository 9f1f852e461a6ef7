"""Edges, quadratic forms and files, in the shapes in which people hold them, as problems."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _matrices, _native
from ._axes import is_table
from ._numbers import NumPy
from ._problem import Problem
from ._steps import Step, build
from ._terms import VALUE
from ._variables import names_of

Triples = tuple[Sequence[Hashable], NumPy, NumPy, NumPy]


# Functions of the native half do not pickle by name.
def _cut(*arguments: Any) -> _native.Instance:
    return _native.Instance.cut(*arguments)


def _points(coordinates: bytes, dimensions: int) -> _native.Instance:
    return _native.Instance.points(coordinates, dimensions)


def cut_problem(edges: Triples, goal: tuple[int, bool, float | None], vertex_weights: bytes | None) -> Problem:
    labels, first, second, weights = edges
    packed = _matrices.words(first), _matrices.words(second), *_matrices.packed(weights)
    return Problem(_cut, ((len(labels), names_of(labels), vertex_weights), packed, goal), labels, origin=(None, _matrices.grid(weights), None))


def parse(name: str, contents: bytes, reading: Mapping[str, Any], vertex_weights: bytes | None = None) -> _native.Instance:
    keys = ("format", "kind", "parts", "maximize", "imbalance", "vartype", "evidence")
    instance = _native.Instance.read(name, contents, dict.fromkeys(keys) | dict(reading))
    return instance if vertex_weights is None else instance.with_vertex_weights(vertex_weights)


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
        weights.append(1 if len(item) == 2 else item[2])
    for label in (it for it in numbers if it is not None and _is_missing(it)):
        raise ValueError(f"a label is missing: one is {label!r}")
    both = np.array(ends, np.int64)
    return list(numbers), both[::2], both[1::2], _matrices.exact_numbers(weights, "the weights")


def _is_missing(label: Any) -> bool:
    return isinstance(label, (float, np.floating)) and bool(np.isnan(label)) or type(label).__name__ in ("NAType", "NaTType")


def is_pairs(value: Any) -> bool:
    """Whether it is a mapping, or a Series over pairs of labels."""
    return isinstance(value, Mapping) and not _matrices.is_matrix(value) or is_table(value) and value.ndim == 1


def pairs(mapping: Mapping[Any, Any], labels: Iterable[Hashable] = ()) -> Triples:
    """A mapping from pairs of labels to weights."""
    for key in dict(mapping.items()):
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the key {key!r} is no pair of labels")
    return triples(((*key, weight) for key, weight in mapping.items()), labels)


def products(weights: NumPy, groups: Sequence[NumPy], codes: Sequence[NumPy] | int) -> Step:
    """The step that adds, for each weight, its product of one factor from each array of groups."""
    numbers = np.stack(groups, axis=1, dtype=np.uint32, casting="unsafe")
    choices = np.full(numbers.shape, codes, np.int32) if isinstance(codes, int) else np.stack(codes, axis=1, dtype=np.int32, casting="unsafe")
    return "add_products", (*_matrices.packed(weights), numbers.tobytes(), choices.tobytes(), len(groups))


def quadratic_problem(kind: str, couplings: Triples, linear: NumPy | None, offset: float, maximize: bool) -> Problem:
    """A model of bits or spins, in which each of `couplings` counts once."""
    labels, first, second, weights = couplings
    code, exact = 1 if kind == "bit" else VALUE, _matrices.exact_numbers(offset, "the offset")
    constant, grid = _matrices.numbers(exact, "the offset").item(), _matrices.grid(weights, exact, *([] if linear is None else [linear]))
    steps: list[Step] = [("add_terms", ([(constant, ())] if constant else [],))]
    if linear is not None:
        steps.append(products(linear[linear != 0], [np.flatnonzero(linear)], code))
    is_diagonal = first == second
    if kind == "bit" and is_diagonal.any():
        steps.append(products(weights[is_diagonal], [first[is_diagonal]], code))
        first, second, weights = first[~is_diagonal], second[~is_diagonal], weights[~is_diagonal]
    steps.append(products(weights, [first, second], code))
    return Problem(build, (maximize, [(kind, len(labels), (0, 0), [])], names_of(labels), steps), labels, origin=(None, grid, None))


def points_problem(points: Any) -> Problem:
    array = _matrices.numbers(points, "the points").astype(np.float64, copy=False)
    if array.ndim not in (1, 2):
        raise ValueError(f"the points must have the shape (points, dimensions), not {array.shape}")
    return Problem(_points, (array.tobytes(), array.shape[1] if array.ndim == 2 else 1))
