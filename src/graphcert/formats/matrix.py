"""Tables that are adjacency matrices: a row for each source, a column for each target."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.errors import RowError
from graphcert.core.graph import Graph, assemble_graph
from graphcert.core.labels import look
from graphcert.core.matrices import CellError, error_in_cell, without_absent
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.dialect import filled, looks_numeric, names_ends
from graphcert.formats.options import ReadOptions
from graphcert.formats.table import Table
from graphcert.formats.writers.spreadsheet import unguarded

_BLANK_DIAGONAL = ("", "0", "0.0", "inf", "-inf", "-")


class _EdgeLines(Sequence[int]):
    """The line of each edge, from the number of edges in each row."""

    def __init__(self, lines: Sequence[int] | Array, present: Array) -> None:
        self._lines, self._ends = lines, present.sum(axis=1).cumsum()

    def __len__(self) -> int:
        return int(self._ends[-1])

    def __getitem__(self, edge: Any) -> Any:
        return self._lines[int(self._ends.searchsorted(edge, "right"))]


def is_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether the table is a matrix rather than an edge list. An error where it may be either."""
    table = _without_margin(table)
    top = _top_row(table)
    if options.columns or not len(table.lines):
        return False
    if names_ends(top, options):
        return not top[0] and _has_row_labels(table, top)
    if not top[0] and table.header is not False:
        return True
    # A short row of numbers after a name is a first edge, whatever follows it.
    may_be_edge = looks_numeric(top[0]) or (len(top) <= 3 and looks_numeric(top[-1]))
    if _has_row_labels(table, top) and not may_be_edge:
        return True
    is_row = table.dialect.first.number > 0  # Parquet keeps its names apart.
    numeric_top = is_row and all(looks_numeric(cell) or not cell for cell in top)
    size = len(top)
    if size < 3 or size != len(table.lines) + numeric_top or size > len(table.columns):
        return False
    rows = table.with_first_row() if numeric_top else table
    sample = [cell for column in rows.columns[:3] for cell in column[:100].to_pylist()]
    diagonal = [rows.columns[at][at].as_py() for at in range(size)]
    if not all(looks_numeric(cell) for cell in sample if cell):
        return False
    if size > 3 or all(cell in _BLANK_DIAGONAL for cell in diagonal):
        raise table.error_in_first_row(
            "this square table may be an adjacency matrix or a list of edges; "
            "say which with --format matrix or --format edges"
        )
    return False


def read_matrix(table: Table, options: ReadOptions) -> Graph:
    table, labels, order = _labelled(_without_margin(table))
    size = len(labels)
    by_column = cells.joined([table.columns[at] for at in order])
    present = ~cells.empty(by_column).reshape(size, size).T.copy()
    np.fill_diagonal(present, False)
    rows, columns = np.nonzero(present)
    try:
        try:
            listed = cells.take(by_column, columns * size + rows)
            weight = table.numbers(listed, "weight", options.decimal)
        except RowError as error:
            raise error_in_cell(labels, present, error.row, error.cause) from None
        present, weight = without_absent(labels, present, weight, options.dense_zeros)
    except CellError as error:
        raise table.error(error.row, str(error)) from None
    if options.unweighted and not options.defaults.signs:
        weight = Numbers.repeat(1, len(weight))
    layout = ", ".join([*table.in_sheet(), "a matrix whose rows are the sources"])
    origin = Origin(table.file, options.given(), layout, _EdgeLines(table.lines, present))
    directed = options.directed is not False
    return assemble_graph(labels, weight, cells=present, directed=directed, origin=origin)


def _top_row(table: Table) -> list[str]:
    return table.dialect.first_cells[: filled(table.dialect.first_cells)]


def _without_margin(table: Table) -> Table:
    """A labelled matrix without the empty columns to its left."""
    top, at = table.dialect.first_cells, 0
    while at < min(len(top), len(table.columns)) - 1 and not top[at]:
        if not cells.empty(table.columns[at]).all():
            break
        at += 1
    dialect = replace(table.dialect, first_cells=top[at:])
    moved = replace(table, dialect=dialect, columns=table.columns[at:])
    return moved if at and _has_row_labels(moved, _top_row(moved)) else table


def _has_row_labels(table: Table, top: list[str]) -> bool:
    """Whether the first column repeats the top row, which may start with a corner cell."""
    if len(table.lines) > 2 * len(top):
        return False
    names = {(name or "").casefold() for name in table.columns[0].to_pylist()}
    top = [name.casefold() for name in top]
    return len(set(table.columns[0].to_pylist())) > 1 and (
        names == set(top[1:]) or (names == set(top) and len(table.columns) > len(top))
    )


def _labelled(table: Table) -> tuple[Table, tuple[str, ...], list[int]]:
    """The rows of the matrix, their labels, and which column of the table each label has."""
    top = _top_row(table)
    blank_corner = not top[0] and len(top) == len(table.lines) + 1
    numeric_top = all(looks_numeric(cell) or cell in _BLANK_DIAGONAL for cell in top)
    has_rows = table.header is not False and (
        _has_row_labels(table, top) or (not numeric_top and (blank_corner or not top[0]))
    )
    if has_rows:
        names = [name or "" for name in table.columns[0].to_pylist()]
        top = top if top[0] in names[: len(top)] and len(top) == len(names) else top[1:]
    elif table.header or (table.header is None and not numeric_top):
        names = top
    else:
        table = table.with_first_row()
        names = top = [str(at) for at in range(len(table.lines))]
    if set(top) != set(names):  # A header may differ from its row's label in case alone.
        row_named = {look(name).casefold(): name for name in names}
        top = [row_named.get(look(name).casefold(), name) for name in top]
    _require_same_labels(table, names, top)
    width = len(top) + has_rows
    if len(table.columns) < width:
        raise table.error(0, f"the row is too short: a square matrix needs {width} cells here")
    table = table.narrowed(width)
    table.require_cells(width)
    column_of = {name: at + has_rows for at, name in enumerate(top)}
    return table, tuple(map(unguarded, names)), [column_of[name] for name in names]


def _require_same_labels(table: Table, rows: list[str], columns: list[str]) -> None:
    for name, count in Counter(columns).items():
        if count > 1 or not name:
            fault = f"two columns named {quoted(name)}" if name else "a column without a name"
            raise table.error_in_first_row(f"the matrix has {fault}")
    if len(table.lines) != len(columns):
        shape = f"{counted(len(table.lines), 'row')} and {counted(len(columns), 'column')}"
        raise table.error_in_first_row(f"a matrix must be square, but this one has {shape}")
    unused = set(columns)
    for row, name in enumerate(rows):
        if name not in unused:
            fault = "comes twice" if name in columns else "has no column of that name"
            raise table.error(row, f"the matrix's row {quoted(name)} {fault}")
        unused.remove(name)
