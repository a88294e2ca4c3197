"""The data frames of pandas, Polars and Arrow, and any library's matrices, as records."""

from typing import Any

import numpy as np

from graphcert.conventions import r
from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values, is_empty
from graphcert.conventions.matrices import (
    EDGE_LIST_WIDTH,
    column_labels,
    looks_like_matrix,
    matrix_records,
)
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array
from graphcert.core.columns import role_of
from graphcert.core.errors import InputError
from graphcert.core.matrices import dense_cells, is_matrix_frame, is_sparse, sparse_entries
from graphcert.core.tensors import is_tensor


def array_records(
    given: Any, choices: Choices, name: str | None, nodes: Any = None
) -> Records | None:
    if is_sparse(given):
        labels, listed, weight = sparse_entries(given, choices.zeros, nodes)
        ends = Ends(labels, listed)
    elif hasattr(given, "__array__") or is_tensor(given):
        labels, cells, weight = dense_cells(given, choices.dense_zeros, nodes)
        ends = Ends(labels, cells=cells)
    else:
        return None
    places = Places(name, range(len(weight)), unit="edge")
    return matrix_records("a matrix whose rows are the sources", places, ends, weight, choices)


def frame_records(frame: Any, choices: Choices, name: str | None) -> Records | None:
    if not hasattr(frame, "columns"):
        return None
    names = list(getattr(frame, "column_names", None) or frame.columns)
    if len(set(names)) < len(names):
        raise InputError("the data frame has two columns of the same name")
    columns = {key: frame[key] for key in names}
    if not choices.columns and (matrix := _matrix(frame, columns, choices)) is not None:
        return array_records(matrix[0], choices, name, matrix[1])
    index = getattr(frame, "index", None)
    if index is not None and not {"source", "target"} <= set(map(role_of, names)):
        # OSMnx keeps u, v and key in the index, as does any frame that was grouped by its ends.
        levels = [key for key in index.names if key is not None and key not in columns]
        if {"source", "target"} <= set(map(role_of, levels)):
            columns = {key: index.get_level_values(key) for key in levels} | columns
    crs = getattr(frame, "crs", None) if "crs" not in columns else None
    return Records(
        "a data frame",
        "frame",
        Places(name, range(len(frame)), unit="row"),
        len(frame),
        list(columns),
        list(map(Values, columns.values())),
        crs=None if crs is None else str(crs),
    )


def _matrix(frame: Any, columns: dict[Any, Any], choices: Choices) -> tuple[Array, Any] | None:
    """The cells and the labels, if the frame is a matrix rather than a list of edges."""
    names = list(columns)
    if not len(frame) or len(names) - len(frame) not in (0, 1):
        return None
    if len(names) > len(frame):  # As a CSV file reads, unless its first column is made the index.
        rows, names = np.asarray(columns[names[0]]).tolist(), names[1:]
        kinds = {str, int} if next(iter(columns)) in r.CORNERS else {str}
        if len(rows) < 2 or not set(map(type, rows)) <= kinds or any(map(role_of, columns)):
            return None
        if r.are_column_numbers(names) and len(names) <= EDGE_LIST_WIDTH:
            is_blank = all(_is_blank(np.asarray(columns[n])[at]) for at, n in enumerate(names))
            if not is_blank:
                return None
    else:
        rows = list(getattr(frame, "index", range(len(frame))))
        if rows == list(range(len(rows))):
            return _unlabelled(frame, columns)
    labels = column_labels(rows, names)
    if set(labels) != set(rows) or len(set(rows)) < len(rows):
        return None
    column_of = dict(zip(labels, names, strict=True))
    return _cells([columns[column_of[label]] for label in rows]), rows


def _unlabelled(frame: Any, columns: dict[Any, Any]) -> tuple[Array, Any] | None:
    """A square frame whose rows have no names."""
    names = list(columns)
    is_numbered = is_matrix_frame(frame)
    if is_numbered and (len(names) > EDGE_LIST_WIDTH or names != sorted(names)):
        return _cells([columns[at] for at in range(len(names))]), list(range(len(names)))
    is_numeric = all(np.asarray(column).dtype.kind in "iuf" for column in columns.values())
    if not is_numeric or {"source", "target"} <= set(map(role_of, names)):
        return None
    cells = _cells(list(columns.values()))
    has_blank_diagonal = all(map(_is_blank, np.ma.getdata(cells).diagonal()))
    if is_numbered and not has_blank_diagonal:
        raise InputError(
            "this square data frame may be a matrix or a list of edges; "
            "use Graph.from_matrix(frame), or name its columns source, target and weight"
        )
    is_symmetric = bool(np.ma.allequal(cells, cells.T))
    is_matrix = is_numbered or looks_like_matrix(len(names), has_blank_diagonal, is_symmetric)
    return (cells, names) if is_matrix else None


def _is_blank(cell: Any) -> bool:
    return is_empty(cell) or (not isinstance(cell, str) and (cell == 0 or abs(cell) == np.inf))


def _cells(columns: list[Any]) -> Array:
    """In a data frame NaN is an empty cell. Columns of several types are not rounded to one."""
    arrays = [np.asarray(column) for column in columns]
    kind = object if len({array.dtype for array in arrays}) > 1 else arrays[0].dtype
    cells = np.stack([array.astype(kind, copy=False) for array in arrays], axis=1)
    if cells.dtype.kind == "f":
        return np.ma.masked_array(cells, np.isnan(cells))
    if cells.dtype.kind == "O":
        is_absent = np.frompyfunc(lambda cell: is_empty(cell) or cell == r.MISSING, 1, 1)(cells)
        return np.where(is_absent.astype(bool), np.array(None), cells)
    return cells
