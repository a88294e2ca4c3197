"""The edges of dense and sparse adjacency matrices."""

import sys
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, first
from graphcert.core.errors import InputError, RowError, require_choice
from graphcert.core.exact import from_array
from graphcert.core.labels import MOST_ITEMS, Labels, number_ends
from graphcert.core.numbers import Numbers
from graphcert.core.tensors import as_array
from graphcert.core.wording import counted, quoted

Zeros: TypeAlias = Literal["absent", "edge"]
ZEROS = get_args(Zeros)


class CellError(InputError):
    """One cell of a matrix is bad. A reader adds the line of its `row`."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


def is_sparse(matrix: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # Without that module there is no such matrix.
    return sparse is not None and bool(sparse.issparse(matrix))


def sparse_entries(
    matrix: Any, zeros: str | None, nodes: Any
) -> tuple[Labels, tuple[Positions, Positions], Numbers]:
    labels = _labels(matrix.shape, nodes)
    _check_zeros(zeros)
    entries = matrix.tocoo()
    kept = entries.data != 0 if zeros == "absent" else np.ones(len(entries.data), bool)
    rows, columns = entries.row[kept].astype(np.int32), entries.col[kept].astype(np.int32)
    try:
        return labels, (rows, columns), from_array(entries.data[kept])
    except RowError as error:
        raise _cell_error(labels, rows[error.row], columns[error.row], error.cause) from None


def dense_cells(matrix: Any, zeros: str | None, nodes: Any) -> tuple[Labels, Flags, Numbers]:
    """The labels, which cells are edges, and their weights row by row."""
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):
        matrix, nodes = _from_frame(matrix, nodes)
    matrix = as_array(matrix)
    # As objects, nested lists keep a large integer exact beside a float.
    array = np.asarray(matrix) if hasattr(matrix, "__array__") else np.array(matrix, object)
    labels = _labels(array.shape, nodes)
    cells = np.ones(array.shape, bool)
    if np.ma.isMaskedArray(matrix):
        cells &= ~np.ma.getmaskarray(matrix)
    if array.dtype.kind == "f":
        cells &= ~np.isinf(array)
    elif array.dtype.kind == "b" and zeros is None:
        cells &= array
    elif array.dtype.kind in "OU":
        cells &= (array != None) & (array != "")  # noqa: E711
    np.fill_diagonal(cells, False)
    try:
        weight = from_array(array[cells])
    except RowError as error:
        raise error_in_cell(labels, cells, error.row, error.cause) from None
    return labels, *without_absent(labels, cells, weight, zeros)


def listed_cells(cells: Flags) -> tuple[Positions, Positions]:
    """The row and the column of each true cell, row by row."""
    numbers = np.arange(len(cells), dtype=np.int32)
    return np.repeat(numbers, cells.sum(axis=1)), np.broadcast_to(numbers, cells.shape)[cells]


def without_absent(
    labels: Labels, cells: Flags, weight: Numbers, zeros: str | None
) -> tuple[Flags, Numbers]:
    """Drop the infinite cells, and the zeros if those are absent. Changes `cells`."""
    _check_zeros(zeros)
    if len(weight) > MOST_ITEMS:
        raise InputError(f"a graph has at most {MOST_ITEMS:,} edges")
    absent = np.zeros(len(weight), bool) if weight.infinite is None else weight.infinite != 0
    if zeros != "edge":
        zero = weight.zeros()
        if zeros is None and (edge := first(zero)) is not None:
            raise error_in_cell(
                labels,
                cells,
                edge,
                "a zero may be a missing edge or a free one; say which with "
                '--zeros absent or --zeros edge (in Python, zeros="absent" or "edge")',
            )
        absent |= zero
    if absent.any():
        cells[cells.copy()] = ~absent
        weight = weight[~absent]
    return cells, weight


def error_in_cell(labels: Labels, cells: Flags, edge: int, cause: str) -> CellError:
    row, column = divmod(int(np.flatnonzero(cells)[edge]), len(labels))
    return _cell_error(labels, row, column, cause)


def _cell_error(labels: Labels, row: int, column: int, cause: str) -> CellError:
    return CellError(f"row {quoted(labels[row])}, column {quoted(labels[column])}: {cause}", row)


def _check_zeros(zeros: str | None) -> None:
    if zeros is not None:
        require_choice("zeros", zeros, ZEROS)


def _labels(shape: tuple[int, ...], nodes: Any) -> Labels:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, but its shape is {shape}")
    count = int(shape[0])
    labels = number_ends((), (), count if nodes is None else nodes)[2]
    if len(labels) != count:
        raise InputError(f"nodes has {counted(len(labels), 'label')} for {counted(count, 'row')}")
    return labels


def is_matrix_frame(frame: Any) -> bool:
    """Whether a data frame's rows and columns carry the same labels."""
    index = getattr(frame, "index", None)
    return (
        index is not None and len(index) == len(frame.columns) and set(index) == set(frame.columns)
    )


def _from_frame(frame: Any, nodes: Any) -> tuple[Array, Any]:
    if is_matrix_frame(frame):
        frame = frame.loc[:, list(frame.index)]
        nodes = list(frame.index) if nodes is None else nodes
    # Columns of several types would otherwise all be rounded to floats.
    return frame.to_numpy(dtype=object if len(set(frame.dtypes)) > 1 else None), nodes
