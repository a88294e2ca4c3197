"""The shared table reader: delimited text becomes columns of trimmed cells, with their lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from graphcert.conventions.records import Places
from graphcert.core.arrays import Array, first
from graphcert.core.errors import InputError, error_at
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.decimals import read_numbers
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables import dialect
from graphcert.formats.tables.body import Body, too_long
from graphcert.formats.tables.dialect import SPACES, Dialect
from graphcert.formats.text_cells import TextCells

MOST_COLUMNS = 100_000
_START = 4096
# networkx's write_edgelist ends each row with a dictionary.
_NETWORKX_DATA = re.compile(rb"(?m) \{(?:'weight': ([^,{}\s]+))?\}$")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """The first row is kept apart in `dialect`, since only a reader can tell if it is a header."""

    file: str
    dialect: Dialect
    columns: list[Cells]
    lines: Sequence[int] | Array
    header: bool | None = None  # Whether the first row names the columns, where that is known.
    sheet: str | None = None

    def with_first_row(self) -> "Table":
        """The table with its first row as data."""
        if (title := self.dialect.title) is not None:
            cause = (
                f"the row {quoted(title.text)} has only 1 cell; if it is a title, start it with #"
            )
            raise self._error_on(title.number, cause)
        row = [*self.dialect.first_cells, *[None] * len(self.columns)]
        columns = [
            cells.joined([cells.from_strings([cell]), column])
            for cell, column in zip(row, self.columns, strict=False)
        ]
        lines, number = self.lines, self.dialect.first.number
        if isinstance(lines, range) and lines.start == number + 1:
            return replace(self, columns=columns, lines=range(number, lines.stop))
        return replace(self, columns=columns, lines=np.append(number, np.asarray(lines, np.int64)))

    def numbers(self, column: Cells, name: str, decimal: str | None) -> Numbers:
        """Some of the table's cells as numbers. Semicolons go with decimal commas as a rule."""
        return read_numbers(column, name, decimal, commas_likely=self.dialect.delimiter == ";")

    def column(self, at: int, decimal: str | None) -> TextCells:
        return TextCells(self.columns[at], decimal, self.dialect.delimiter == ";")

    def places(self) -> Places:
        unit, header = "line" if self.dialect.delimiter else "row", self.dialect.first.number
        return Places(self.file, self.lines, header or None, unit, "".join(self.in_sheet()))

    def sample(self, column: int) -> list[str]:
        """The first cells of a column."""
        if column >= len(self.columns):
            return []
        return [cell or "" for cell in self.columns[column][:100].to_pylist()]

    def error(self, row: int, cause: str) -> InputError:
        return self._error_on(int(self.lines[row]), cause)

    def error_in_first_row(self, cause: str) -> InputError:
        return self._error_on(self.dialect.first.number, cause)

    def _error_on(self, line: int, cause: str) -> InputError:
        return replace(self.places(), header=line or None).header_error(cause)

    def in_sheet(self) -> list[str]:
        """Words for a message or a layout, if there are any."""
        return [] if self.sheet is None else [f"sheet {quoted(self.sheet)}"]

    def require_cells(self, needed: int) -> None:
        """No row is too short to have that many cells."""
        if (last := self.columns[needed - 1]).null_count:
            row = int(cells.as_flags(last.is_null()).argmax())
            present = sum(column[row].is_valid for column in self.columns)
            cause = f"the row is too short: it has {counted(present, 'cell')}, not {needed}"
            raise self.error(row, cause)

    def narrowed(self, width: int) -> "Table":
        """The table without the columns past `width`, which must be empty."""
        for column in self.columns[width:]:
            if (row := first(~cells.empty(column))) is not None:
                raise self.error(row, too_long(column[row].as_py(), width))
        return replace(self, columns=self.columns[:width])


def read_text_table(source: Source, options: ReadOptions) -> Table:
    if b" {'weight': " in source.text[:_START] or b" {}\n" in source.text[:_START]:
        source = replace(source, text=_NETWORKX_DATA.sub(rb" \1", source.text))
    found = dialect.detect(source, options)
    if found is None:
        raise error_at(source.name, None, "the graph is empty: the file has no rows")
    return replace(split_body(source, found), header=options.header)


def split_body(source: Source, found: Dialect) -> Table:
    width = max(found.width, dialect.filled(found.first_cells))
    if width > MOST_COLUMNS:
        raise error_at(source.name, found.first.number, f"more than {MOST_COLUMNS:,} columns")
    text, start = _without_comments(source, found)
    if found.delimiter == SPACES:
        text, start = _single_spaced(text, start)
    body = Body(source.name, text, start, found.first.number + 1, found.delimiter, width)
    return without_blank_rows(Table(source.name, found, *body.parse(source.is_ascii)))


def _without_comments(source: Source, found: Dialect) -> tuple[bytes, int]:
    """The text with the comments after the first row blanked, and the offset of the second."""
    text, start = source.text, min(found.first.end, len(source.text))
    pattern = found.comment
    if pattern is None or all(text.find(mark, start) < 0 for mark in (b"#", b"%", b"/")):
        return text, start
    body = text[start:]
    for comment in pattern.finditer(body):
        if dialect.looks_like_row(comment[0].decode(), found.delimiter, found.width, text):
            number = found.first.number + 1 + body.count(b"\n", 0, comment.start())
            dialect.warn_of_skipped_row(source.name, number)
            break
    return pattern.sub(b"", body), 0


def _single_spaced(text: bytes, start: int) -> tuple[bytes, int]:
    is_tidy = all(text.find(gap, max(start - 1, 0)) < 0 for gap in (b"  ", b"\t", b"\n ", b" \n"))
    if is_tidy and not text.endswith(b" ") and not text.startswith(b" ", start):
        return text, start
    if b'"' in text:
        body = re.sub(rb'("[^"\n]*")|[ \t]+', lambda match: match[1] or b" ", text[start:])
    else:
        body = re.sub(rb"[ \t]+", b" ", text[start:])
    return body.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" "), 0


def without_blank_rows(table: Table) -> Table:
    blank = cells.empty(table.columns[0])
    for column in table.columns[1:]:
        if blank.any():
            blank &= cells.empty(column)
    if not blank.any():
        return table
    kept = np.flatnonzero(~blank)
    columns = [cells.take(column, kept) for column in table.columns]
    return replace(table, columns=columns, lines=np.asarray(table.lines, np.int64)[kept])
