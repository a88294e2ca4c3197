"""Tables with a row for each edge."""

import re
from dataclasses import replace

from graphcert.conventions import r
from graphcert.conventions.records import Records
from graphcert.core.wording import quoted
from graphcert.formats import cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.any_table import read_table
from graphcert.formats.tables.dialect import DELIMITER_NAMES, filled
from graphcert.formats.tables.header import has_header
from graphcert.formats.tables.matrix import is_matrix, matrix_of
from graphcert.formats.tables.table import Table
from graphcert.formats.writers.spreadsheet import unguarded

_OPENING_COMMENT = re.compile(rb"(?:[#%].*\n\s*)*")
_MOST_COMMENT_BYTES = 1 << 14
_FORMS = {None: "a table", "workbook": "a workbook", "parquet": "a Parquet table"}


def read(source: Source, options: ReadOptions) -> Records:
    return edge_list_of(read_table(source, options), source, options)


def read_either(source: Source, options: ReadOptions) -> Records:
    """As a matrix or as a list of edges, whichever the table is."""
    table = read_table(source, options)
    if is_matrix(table, options):
        return matrix_of(table, options)
    return edge_list_of(table, source, options)


def edge_list_of(table: Table, source: Source, options: ReadOptions) -> Records:
    is_named = has_header(table, options)
    table, names = _with_header(table) if is_named else _without_header(table)
    delimiter = table.dialect.delimiter
    split = f"split by {DELIMITER_NAMES.get(delimiter, quoted(delimiter))}"
    comment = _OPENING_COMMENT.match(source.text[:_MOST_COMMENT_BYTES])
    return Records(
        _FORMS[source.container],
        "table",
        table.places(),
        len(table.lines),
        names,
        [table.column(at, options.decimal) for at in range(len(names))],
        has_header=is_named,
        comment=comment[0].decode(errors="replace") if comment else "",
        layer=table.sheet if options.sheet is None and options.layer is not None else None,
        notes=() if delimiter in (",", "") else (split,),
    )


def _with_header(table: Table) -> tuple[Table, list[str]]:
    top = table.dialect.first_cells
    names = list(map(unguarded, top[: filled(top)]))
    is_wider = len(table.columns) == len(names) + 1 and not cells.empty(table.columns[-1]).all()
    if is_wider and table.dialect.first.text.startswith('"') and r.are_row_numbers(table.sample(0)):
        return replace(table, columns=table.columns[1:]), names  # R gives its row names no header.
    return table.narrowed(min(len(top), len(table.columns))), names


def _without_header(table: Table) -> tuple[Table, list[str]]:
    table = table.with_first_row()
    used = [at for at, column in enumerate(table.columns) if not cells.empty(column).all()]
    width = max(used[-1] + 1, min(len(table.columns), 3) if len(used) < 2 else 0)
    return table, [str(at + 1) for at in range(width)]
