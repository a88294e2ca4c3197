"""Matrix Market files. SciPy's reader rounds decimals, and allocates what the header declares."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute

from graphcert.conventions.matrices import matrix_records
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.arrays import Array, first, where
from graphcert.core.errors import RowError, error_at
from graphcert.core.matrices import CellError, without_absent
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, numbered_labels
from graphcert.formats.tables.dialect import SPACES, Dialect, Line
from graphcert.formats.tables.table import Table, split_body

_BANNER = re.compile(
    rb"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    rb"(real|double|(?:unsigned-)?integer|pattern)[ \t]+(general|symmetric|skew-symmetric)[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)
_COMMENT = re.compile(rb"^[ \t]*%.*", re.MULTILINE)
_SIZES = re.compile(rb"^[ \t]*[^%\s].*", re.MULTILINE)


class _Header(NamedTuple):
    is_dense: bool
    has_values: bool
    symmetry: str
    size: int
    entries: int
    line: Line


def read(source: Source, options: ReadOptions) -> Records:
    header = _header(source)
    labels = numbered_labels(source, header.line.number, header.size)
    width = header.has_values + 2 * (not header.is_dense)
    table = split_body(source, Dialect(SPACES, _COMMENT, header.line, [], width, None))
    if len(table.lines) != header.entries:
        declared = f"this line announces {counted(header.entries, 'row')} of entries"
        raise table.error_in_first_row(f"{declared}, but the file has {len(table.lines):,}")
    table.require_cells(width)
    rows, columns = _dense_places(header) if header.is_dense else _listed_places(table, header)
    weight = Numbers.repeat(1, len(rows))
    if header.has_values:
        try:
            weight = table.numbers(table.columns[-1], "weight", options.decimal)
        except RowError as error:
            raise table.error(error.row, error.cause) from None
    entries: Array = np.arange(len(rows))
    if header.is_dense:
        entries = _present(table, labels, rows, columns, weight, options)
    elif options.zeros == "absent":
        entries = where(~weight.zeros())
    rows, columns, weight = rows[entries], columns[entries], weight[entries]
    is_directed = header.symmetry != "symmetric" if options.directed is None else options.directed
    if header.symmetry == "skew-symmetric" or (header.symmetry == "symmetric" and is_directed):
        twins = where(rows != columns)
        rows, columns = np.append(rows, columns[twins]), np.append(columns, rows[twins])
        mirrored = weight[twins] if header.symmetry == "symmetric" else -weight[twins]
        weight, entries = Numbers.join([weight, mirrored]), np.append(entries, entries[twins])
    form = f"a {header.symmetry} matrix in Matrix Market, its nodes numbered from 1"
    places = Places(source.name, np.asarray(table.lines)[entries])
    ends = Ends(labels, (rows.astype(np.int32), columns.astype(np.int32)))
    records = matrix_records(form, places, ends, weight, options)
    return records if header.symmetry == "general" else replace(records, directed=is_directed)


def _header(source: Source) -> _Header:
    banner = _BANNER.match(source.text)
    if banner is None or (banner[1] + banner[2]).lower() == b"arraypattern":
        cause = "expected a line such as %%MatrixMarket matrix coordinate real general"
        raise error_at(source.name, 1, f"{cause}; complex numbers and vectors make no graph")
    layout, kind, symmetry = (word.decode().lower() for word in banner.groups())
    if (found := _SIZES.search(source.text, banner.end())) is None:
        raise error_at(source.name, None, "the line with the matrix's size is missing")
    line = Line(source.text.count(b"\n", 0, found.start()) + 1, found[0].decode(), found.end() + 1)
    words, is_dense = found[0].split(), layout == "array"
    if len(words) != 3 - is_dense or not all(word.isdigit() and len(word) < 30 for word in words):
        wanted = "rows and columns" if is_dense else "rows, columns and entries"
        cause = f"expected the numbers of {wanted}, not {quoted(line.text)}"
        raise error_at(source.name, line.number, cause)
    size, width, *entries = map(int, words)
    if size != width or not size:
        shape = f"{counted(size, 'row')} and {counted(width, 'column')}"
        raise error_at(source.name, line.number, f"a matrix must be square, but this has {shape}")
    stored = {"general": 2 * size, "symmetric": size + 1, "skew-symmetric": size - 1}[symmetry]
    count = entries[0] if entries else size * stored // 2
    return _Header(is_dense, kind != "pattern", symmetry, size, count, line)


def _dense_places(header: _Header) -> tuple[Array, Array]:
    """Column by column; of a matrix with a symmetry, only the lower triangle."""
    if header.symmetry == "general":
        columns, rows = np.divmod(np.arange(header.entries), header.size)
    else:
        columns, rows = np.triu_indices(header.size, header.symmetry != "symmetric")
    return rows, columns


def _listed_places(table: Table, header: _Header) -> tuple[Array, Array]:
    places = []
    for column in table.columns[:2]:
        is_bad = ~cells.as_flags(compute.match_substring_regex(column, "^[0-9]{1,18}$"))
        if not is_bad.any():
            places.append(cells.as_numpy(column.cast(pa.int64()), np.int64) - 1)
            is_bad = (places[-1] < 0) | (places[-1] >= header.size)
        if (row := first(is_bad)) is not None:
            cause = f"{quoted(column[row].as_py())} is not an index from 1 to {header.size:,}"
            raise table.error(row, cause)
    return places[0], places[1]


def _present(
    table: Table,
    labels: tuple[str, ...],
    rows: Array,
    columns: Array,
    weight: Numbers,
    options: ReadOptions,
) -> Array:
    """The entries of a dense matrix that are edges, row by row."""
    entry = np.full((len(labels), len(labels)), -1)
    entry[rows, columns] = np.arange(len(rows))
    np.fill_diagonal(entry, -1)
    present = entry >= 0
    try:
        present, _ = without_absent(labels, present, weight[entry[present]], options.dense_zeros)
    except CellError as error:
        raise error_at(table.file, None, str(error)) from None
    return entry[present]
