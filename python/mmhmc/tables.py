"""Arrays, data frames, sparse matrices and graphs, as the files that the built-in models read.

None of their libraries is imported: a user who has such an object has the library.
"""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .errors import Error

Save = Callable[[str, bytes], str]
"""Keeps a file, given a name for it and its contents, and returns its path for the config."""

# A graph's weights count only if one of these keys says what they mean.
WEIGHT_KEYS = ("threshold", "threshold_below", "bins")

MOST_MATRIX_ENTRIES = 25_000_000


def _cell(value: Any) -> Any:
    if isinstance(value, (bool, np.bool_)):
        return int(value)
    if isinstance(value, (float, np.floating)):
        return "NA" if math.isnan(value) else float(value)
    return "NA" if value is None else value


def _csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Text is quoted, so that a name such as #1 is no comment."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "edges")


def _is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def _is_default(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))


def _frame(frame: Any, key: str) -> bytes:
    """The index goes first if it names the rows, or if it matches the columns."""
    columns, index = [str(name) for name in frame.columns], getattr(frame, "index", None)
    if index is None:  # not of pandas
        return _csv([columns, *frame.to_numpy().tolist()])
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    is_square = sorted(map(str, index)) == sorted(columns)
    is_by_name = key == "pair_covariates" or not _is_default(index)
    if (is_square and is_by_name) or key == "node_covariates":
        header = ["" if is_square else str(index.name or ""), *columns]
        return _csv([header, *([str(label), *row] for label, row in zip(index, rows))])
    return _csv(rows if _is_default(frame.columns) else [columns, *rows])


def _edges(graph: Any, weight: str | None) -> bytes:
    if len({str(node) for node in graph}) < len(graph):
        raise Error("two of the graph's nodes have the same name once they are written as text")
    rows = [["source", "target", *([weight] if weight else [])]]
    for a, b, attributes in graph.edges(data=True):
        if weight and weight not in attributes:
            raise Error(f"the edge from {a!r} to {b!r} has no attribute {weight!r}")
        rows.append([str(a), str(b), *([attributes[weight]] if weight else [])])
    return _csv(rows)


def _edge_list_keys(
    model: Mapping[str, Any], nodes: Iterable[Any], path: str, *, is_one_way: bool
) -> dict[str, Any]:
    if is_one_way and model.get("symmetrise", "none") == "none":
        raise Error(
            "the network is directed, and the model is not: set symmetrise to either or both"
        )
    keys = {"format": "edges", "header": True, "columns": [1, 2], "nodes": list(map(str, nodes))}
    return {**keys, **model, "network": path}


def _graph_keys(model: Mapping[str, Any], save: Save) -> dict[str, Any]:
    graph, score = model["network"], model.get("score")
    if score in (None, "auto"):
        has_meaning = any(model.get(key) is not None for key in WEIGHT_KEYS)
        score = "weight" if has_meaning or model.get("ties") == "ordinal" else "none"
    path = save("network.csv", _edges(graph, None if score == "none" else score))
    is_one_way = not all(graph.has_edge(b, a) for a, b in graph.edges())
    keys = _edge_list_keys(model, graph, path, is_one_way=is_one_way) | {"score": score}
    names = list(dict.fromkeys(name for _, own in graph.nodes(data=True) for name in own))
    if names and model.get("terms") and "node_covariates" not in model:
        rows = ([str(node), *map(own.get, names)] for node, own in graph.nodes(data=True))
        keys["node_covariates"] = save("nodes.csv", _csv([["", *map(str, names)], *rows]))
    return keys


def _sparse_keys(model: Mapping[str, Any], save: Save) -> dict[str, Any]:
    matrix = model["network"].tocoo(copy=True).astype(float)
    if matrix.shape[0] != matrix.shape[1]:
        raise Error(f"model.network: an adjacency matrix must be square, not {matrix.shape}")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    rows, columns = matrix.row.tolist(), matrix.col.tolist()
    pairs = set(zip(rows, columns))
    is_triangle = (matrix.row <= matrix.col).all() or (matrix.row >= matrix.col).all()
    is_one_way = not is_triangle and any((j, i) not in pairs for i, j in pairs)
    path = save(
        "network.csv", _csv([["source", "target", "value"], *zip(rows, columns, matrix.data)])
    )
    return _edge_list_keys(model, range(matrix.shape[0]), path, is_one_way=is_one_way)


def _matrix_keys(model: Mapping[str, Any], save: Save) -> dict[str, Any]:
    """The nodes count from 0, as those of a data frame of covariates do."""
    rows = model["network"].tolist()
    path = save(
        "network.csv", _csv([["", *range(len(rows))], *([i, *r] for i, r in enumerate(rows))])
    )
    return {"format": "matrix", "header": True, **model, "network": path}


def _as_setting(key: str, value: Any, save: Save) -> Any:
    if isinstance(value, Mapping):
        return {name: _as_setting(key, part, save) for name, part in value.items()}
    if _is_graph(value):
        return save(f"{key}.csv", _edges(value, "weight"))
    if _is_frame(value):
        return save(f"{key}.csv", _frame(value, key))
    if hasattr(value, "toarray"):
        if math.prod(value.shape) > MOST_MATRIX_ENTRIES:
            raise Error(
                f"model.{key}: a matrix may have {MOST_MATRIX_ENTRIES:,} entries, zeros included, "
                f"and this has the shape {value.shape}"
            )
        value = value.toarray()
    if isinstance(value, np.ndarray) and value.ndim > 2:
        raise Error(f"model.{key}: expected a vector or a matrix, not the shape {value.shape}")
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return save(f"{key}.csv", _csv(value.tolist()))
    return value


def as_section(model: Mapping[str, Any], save: Save) -> dict[str, Any]:
    """A config's section `model`, with a file in place of each such object."""
    network: Any = model.get("network")
    if _is_frame(network) and _is_default(network.columns) and len(set(network.shape)) == 1:
        network = network.to_numpy()
    if _is_graph(network):
        model = _graph_keys(model, save)
    elif hasattr(network, "tocoo"):
        model = _sparse_keys(model, save)
    elif isinstance(network, np.ndarray) and network.shape == network.shape[:1] * 2:
        model = _matrix_keys({**model, "network": network}, save)
    return {key: _as_setting(str(key), value, save) for key, value in model.items()}
