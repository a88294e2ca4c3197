"""Tables that are adjacency matrices: a row for each source, a column for each target."""

from collections import Counter
from dataclasses import replace

import numpy as np

from graphcert.conventions import r
from graphcert.conventions.column import SAMPLE_ROWS
from graphcert.conventions.matrices import (
    EDGE_LIST_WIDTH,
    column_labels,
    looks_like_matrix,
    matrix_records,
)
from graphcert.conventions.records import Ends, Records
from graphcert.core.errors import RowError
from graphcert.core.matrices import CellError, error_in_cell, without_absent
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.matrix import edge_lines
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.any_table import read_table
from graphcert.formats.tables.dialect import filled, looks_numeric, names_a_role, names_ends
from graphcert.formats.tables.table import Table
from graphcert.formats.text_cells import TextCells
from graphcert.formats.writers.spreadsheet import unguarded

_BLANK_DIAGONAL = ("", "0", "0.0", "inf", "-inf", "-", r.MISSING)


def read(source: Source, options: ReadOptions) -> Records:
    return matrix_of(read_table(source, options), options)


def is_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether the table is a matrix rather than an edge list. An error where it may be either."""
    table = _without_margin(table)
    top = _top_row(table)
    if options.named_columns or not len(table.lines):
        return False
    if names_ends(top, options):
        return not top[0] and _has_row_labels(table, top)
    if not top[0] and table.header is not False:
        is_square = len(table.lines) == len(top) - 1
        return is_square or not (r.are_column_numbers(top[1:]) and len(top) <= EDGE_LIST_WIDTH + 1)
    # A short row of numbers after a name is a first edge, whatever follows it.
    may_be_edge = looks_numeric(top[0]) or (len(top) <= 3 and looks_numeric(top[-1]))
    if _has_row_labels(table, top) and not may_be_edge:
        return True
    is_row = table.dialect.first.number > 0  # Parquet keeps its names apart.
    numeric_top = is_row and all(map(_is_cell, top))
    size = len(top)
    if size < 3 or size != len(table.lines) + numeric_top or size > len(table.columns):
        return False
    rows = table.with_first_row() if numeric_top else table
    sample = [cell for column in rows.columns[:3] for cell in column[:100].to_pylist()]
    diagonal = [rows.columns[at][at].as_py() for at in range(size)]
    is_blank = all(cell in (*_BLANK_DIAGONAL, options.missing) for cell in diagonal)
    is_wide = size > EDGE_LIST_WIDTH
    # Labels above the columns, and none beside the rows.
    has_labels = not numeric_top and not any(map(looks_numeric, top)) and not names_a_role(top)
    if has_labels and is_wide and is_blank and any(diagonal):
        return True  # A bad cell is then reported as that.
    if not all(_is_cell(cell) or cell == options.missing for cell in sample):
        return False
    if has_labels and looks_like_matrix(size, is_blank, _is_symmetric(table, size)):
        return True
    if is_wide or is_blank:
        raise table.error_in_first_row(
            "this square table may be an adjacency matrix or a list of edges; "
            "say which with --format matrix or --format edges"
        )
    return False


def _is_cell(text: str | None) -> bool:
    return not text or text == r.MISSING or looks_numeric(text)


def _is_symmetric(table: Table, size: int) -> bool:
    columns = [tuple(table.sample(at)) for at in range(min(size, SAMPLE_ROWS))]
    return columns == list(zip(*columns, strict=True))


def matrix_of(table: Table, options: ReadOptions) -> Records:
    table, labels, order = _labelled(_without_margin(table))
    size = len(labels)
    by_column = cells.joined([table.columns[at] for at in order])
    is_absent = cells.empty(by_column)
    if options.missing is not None:
        is_absent |= TextCells(by_column).holds(options.missing)
    if (cells.initials(by_column) == ord(r.MISSING[0])).any():
        is_absent |= TextCells(by_column).holds(r.MISSING)
    present = ~is_absent.reshape(size, size).T.copy()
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
    places = replace(table.places(), lines=edge_lines(table.lines, present))
    form, ends = "a matrix whose rows are the sources", Ends(labels, cells=present)
    layer = table.sheet if options.sheet is None and options.layer is not None else None
    return replace(matrix_records(form, places, ends, weight, options), layer=layer)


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
    names = [name or "" for name in table.columns[0].to_pylist()]
    if len(set(names)) < 2:
        return False
    if len(table.columns) > len(top) and set(column_labels(names, top)) == set(names):
        return True
    return not r.are_column_numbers(top[1:]) and set(column_labels(names, top[1:])) == set(names)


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
        has_corner = len(top) != len(names) or column_labels(names, top)[0] not in names
        top = top[1:] if has_corner else top
    elif table.header or (table.header is None and not numeric_top):
        names = top
    else:
        table = table.with_first_row()
        names = top = [str(at) for at in range(len(table.lines))]
    top = column_labels(names, top)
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
