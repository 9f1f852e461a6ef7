"""Graphs in the shapes in which people hold them, as edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _matrices
from ._axes import is_table, listed, order
from ._habits import warn
from ._inputs import Triples, is_pairs, pairs, triples
from ._result import positions

DEFAULT_WEIGHT = "weight"


def _key(wanted: Hashable, keys: Iterable[Hashable]) -> Hashable | None:
    """The one of `keys` that is `wanted`, or failing that, is so in another letter case."""
    keys = list(keys)
    return wanted if wanted in keys else next((it for it in keys if isinstance(it, str) and it.strip().lower() == str(wanted).lower()), None)


def _weight_key(weight: Hashable | None, keys: Iterable[Hashable]) -> Hashable | None:
    keys = list(keys)
    key = None if weight is None else _key(weight, keys)
    if key is None and weight not in (None, DEFAULT_WEIGHT):
        raise ValueError(f"no edge has a weight called {weight!r}" + f"; they have {', '.join(map(repr, keys))}" * bool(keys))
    if key is None and weight is not None and keys:
        warn(f"each edge weighs 1, though they have {keys[0]!r}: name the `weight`, or give None")
    return key


def _with_attributes(edges: list[Any], weight: Hashable | None) -> list[Any]:
    """`edges` with each mapping of attributes replaced by its weight."""
    tables = [it[2] for it in edges if hasattr(it, "__len__") and len(it) == 3 and isinstance(it[2], Mapping)]
    keys = dict.fromkeys(key for table in tables for key, value in table.items() if not isinstance(value, (str, tuple, list)) or key == weight)
    key = _weight_key(weight, keys) if tables or edges and weight != DEFAULT_WEIGHT else None
    if not tables:
        return edges
    return [(it[0], it[1], 1 if key is None else it[2].get(key, 1)) if len(it) == 3 and isinstance(it[2], Mapping) else it for it in edges]


def _refuse_adjacency(rows: list[Any]) -> None:
    """Lists of neighbours look like edges if each vertex has two or three."""
    if not all(isinstance(row, list) and all(isinstance(it, (int, np.integer)) and 0 <= it < len(rows) for it in row) for row in rows):
        return
    arcs = {(vertex, it) for vertex, row in enumerate(rows) for it in row}
    is_adjacency = len(arcs) == sum(map(len, rows)) and all(u != v and (v, u) in arcs for u, v in arcs)
    if is_adjacency and sorted(sorted(row) for row in rows) != sorted([u, v] for u, v in arcs if u < v):
        raise ValueError("these lists may be edges, or each vertex's neighbours: give edges as tuples, or use `networkx.from_dict_of_lists`")


def edges(graph: Any, weight: Hashable | None) -> Triples:
    """The labels of the vertices, and the ends and the weight of each edge."""
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return triples(_with_attributes(list(graph.edges(data=True)), weight), graph.nodes)
    ends = [_key(it, graph.columns) for it in ("source", "target")] if hasattr(graph, "columns") else [None]
    if None not in ends:
        if graph[ends].isna().to_numpy().any():
            raise ValueError(f"the edge in row {graph.index[graph[ends].isna().any(axis=1)][0]!r} lacks a vertex")
        key = _weight_key(weight, (it for it in graph.columns if it not in ends and (graph[it].dtype.kind in "iuf" or _key(weight, [it]))))
        return triples(graph[ends + [key] * (key is not None)].itertuples(index=False))
    if isinstance(graph, np.ndarray) or _matrices.is_matrix(graph) or is_pairs(graph):
        _weight_key(weight, ())
        found = _of_numbers(graph)
    else:
        rows = list(graph)
        is_square = bool(rows) and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
        is_matrix = is_square and (len(rows) > 3 or all(row[place] == 0 for place, row in enumerate(rows)))
        if not is_matrix:
            _refuse_adjacency(rows)
        rows = _with_attributes(rows, weight)
        found = _matrices.edges(np.asarray(rows)) if is_matrix else triples(rows)
    return found if weight is not None else (*found[:3], np.ones(len(found[3]), np.int64))


def _of_numbers(graph: Any) -> Triples:
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and graph.shape[0] != graph.shape[1] in (2, 3):
        table = _matrices.numbers(graph, "the edge list")
        if (table[:, :2] % 1).any():
            raise ValueError(f"an array of the shape {graph.shape} is an edge list, whose vertices must be whole numbers")
        labels, ends = np.unique(table[:, :2].astype(np.int64).ravel(), return_inverse=True)
        return labels.tolist(), ends[::2], ends[1::2], table[:, 2] if table.shape[1] == 3 else np.ones(len(table), np.int64)
    return _matrices.edges(graph) if _matrices.is_matrix(graph) else pairs(graph)


def vertex_weights(given: Any, graph: Any, labels: Sequence[Any]) -> bytes:
    """In the order of `labels`."""
    if isinstance(given, str):
        if not hasattr(graph, "nodes") or not any(given in attributes for _, attributes in graph.nodes(data=True)):
            raise ValueError(f"no vertex has an attribute {given!r}")
        given = dict(graph.nodes(data=given, default=1))
    if is_table(given):
        if not given.index.is_unique:
            order(listed(given.index), list(dict.fromkeys(given.index)))
        is_plain = listed(given.index) == list(range(len(labels))) and set(given.index) != set(labels)
        given = given.to_numpy() if is_plain else given.to_dict()
    if isinstance(given, Mapping):
        # The names in a file are text.
        own = given if all(it in given for it in labels) else {str(label): it for label, it in given.items()} | dict(given)
        keys = [label if label in own else str(label) for label in labels]
        for label in (label for label, key in zip(labels, keys) if key not in own):
            raise KeyError(f"the vertex {label!r} has no weight")
        if len(given) > len(labels):
            known = set(map(str, labels))
            warn(f"the vertex weights of labels such as {next(it for it in given if str(it) not in known)!r} are of no vertex")
        given = [own[it] for it in keys]
    elif np.shape(given) == (len(labels),) and positions(list(labels)):
        by_label = [given[int(it)] for it in labels]
        if hasattr(graph, "nodes") and by_label != list(given):
            warn("the vertex weights are taken in the order of the graph's nodes, which is not 0 to n - 1; a mapping goes by label")
        given = given if hasattr(graph, "nodes") else by_label
    weights = _matrices.numbers(given, "the vertex weights")
    if weights.shape != (len(labels),) or ((weights < 0) | (weights >= 2**32) | (weights % 1 != 0)).any():
        raise ValueError(f"the vertex weights must be {len(labels)} whole numbers from 0 to 2**32")
    return _matrices.words(weights)
