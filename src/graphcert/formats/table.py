"""The shared table reader: delimited text becomes columns of trimmed cells, with their lines."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute
import pyarrow.csv

from graphcert.core.arrays import Array, first
from graphcert.core.errors import InputError, error_at
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells, dialect
from graphcert.formats.cells import Cells
from graphcert.formats.dialect import SPACES, Dialect
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

MOST_COLUMNS = 100_000
_START = 4096
# networkx's write_edgelist ends each row with a dictionary.
_NETWORKX_DATA = re.compile(rb"(?m) \{(?:'weight': ([^,{}\s]+))?\}$")
_NEWLINE = ord("\n")


@dataclass(frozen=True)
class Table:
    """The first row is kept apart in `dialect`, since only a reader can tell if it is a header."""

    file: str
    dialect: Dialect
    columns: list[Cells]
    lines: Sequence[int] | Array

    def with_first_row(self) -> "Table":
        """The table with its first row as data."""
        if (title := self.dialect.title) is not None:
            cause = (
                f"the row {quoted(title.text)} has only 1 cell; if it is a title, start it with #"
            )
            raise error_at(self.file, title.number, cause)
        row = [*self.dialect.first_cells, *[None] * len(self.columns)]
        columns = [
            cells.joined([cells.from_strings([cell]), column])
            for cell, column in zip(row, self.columns, strict=False)
        ]
        lines, number = self.lines, self.dialect.first.number
        if isinstance(lines, range) and lines.start == number + 1:
            return replace(self, columns=columns, lines=range(number, lines.stop))
        return replace(self, columns=columns, lines=np.append(number, np.asarray(lines, np.int64)))

    def error(self, row: int, cause: str) -> InputError:
        return error_at(self.file, int(self.lines[row]), cause)

    def error_in_first_row(self, cause: str) -> InputError:
        return error_at(self.file, self.dialect.first.number, cause)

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
                raise self.error(row, _too_long(column[row].as_py(), width))
        return replace(self, columns=self.columns[:width])


def read_table(source: Source, options: ReadOptions) -> Table:
    if b" {'weight': " in source.text[:_START] or b" {}\n" in source.text[:_START]:
        source = replace(source, text=_NETWORKX_DATA.sub(rb" \1", source.text))
    found = dialect.detect(source, options)
    if found is None:
        raise error_at(source.name, None, "the graph is empty: the file has no rows")
    width = max(found.width, dialect.filled(found.first_cells))
    if width > MOST_COLUMNS:
        raise error_at(source.name, found.first.number, f"more than {MOST_COLUMNS:,} columns")
    text, start = _without_comments(source, found)
    if found.delimiter == SPACES:
        text, start = _single_spaced(text, start)
    line = found.first.number + 1
    columns, lines = _by_arrow(text, start, line, found.delimiter, width) or _row_by_row(
        source.name, text[start:], line, found.delimiter, width
    )
    padding = {b" ", b"\t"} - {found.delimiter.encode()}
    if b'"' in text or any(mark in text for mark in padding) or not text.isascii():
        columns = [compute.utf8_trim_whitespace(column) for column in columns]
    return _without_blank_rows(Table(source.name, found, columns, lines))


def _without_comments(source: Source, found: Dialect) -> tuple[bytes, int]:
    """The text with the comments after the first row blanked, and the offset of the second."""
    text, start = source.text, min(found.first.end, len(source.text))
    if all(text.find(mark, start) < 0 for mark in (b"#", b"%", b"/")):
        return text, start
    body, pattern = text[start:], dialect.comment_pattern(found.comment_marks)
    for comment in pattern.finditer(body):
        if dialect.looks_like_row(comment[0].decode(), found.delimiter, found.width):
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


def _by_arrow(
    text: bytes, start: int, line: int, delimiter: str, width: int
) -> tuple[list[Cells], Sequence[int] | Array] | None:
    """The fast way, for a body with one full row on each line that is not empty."""
    if text.find(b'"', start) >= 0:
        # Arrow is lenient with stray quotes. It gets only bodies in which each wraps a whole cell.
        mark = re.escape(delimiter).encode()
        whole_cell = rb'"(?<![^\n%b]")[^"\n]*"(?![^\n%b])' % (mark, mark)
        if b'"' in re.sub(whole_cell, b"", text[start:]):
            return None
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text).slice(start)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=max(1 << 22, width << 12)),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    is_end = np.frombuffer(text, np.uint8, offset=start) == _NEWLINE
    if np.count_nonzero(is_end) + (not is_end[-1]) == len(table):
        return table.columns, range(line, line + len(table))
    ends = np.concatenate([[-1], np.flatnonzero(is_end), [len(is_end)]])
    return table.columns, line + np.flatnonzero(np.diff(ends) > 1)


def _row_by_row(
    file: str, body: bytes, line: int, delimiter: str, width: int
) -> tuple[list[Cells], Array]:
    """For ragged rows, line breaks inside quotes, and telling just what is wrong."""
    text = body.decode()
    if '"' in text and delimiter not in " \t":  # Padding after a closing quote.
        text = re.sub(rf'"[ \t]+(?=$|{re.escape(delimiter)})', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    columns: list[list[str | None]] = [[] for _ in range(width)]
    lines = []
    number = line
    try:
        for row in reader:
            if extra := next((cell for cell in row[width:] if cell.strip()), None):
                raise error_at(file, number, _too_long(extra, width))
            if row:
                for at, column in enumerate(columns):
                    column.append(row[at] if at < len(row) else None)
                lines.append(number)
            number = line + reader.line_num
    except csv.Error as error:
        cause = "a quoted cell is not closed, or text follows its closing quote"
        if "field limit" in str(error):
            cause = f"a cell has over {csv.field_size_limit():,} characters, or its quote is open"
        raise error_at(file, number, cause) from None
    return list(map(cells.from_strings, columns)), np.array(lines, np.int64)


def _too_long(extra: str, width: int) -> str:
    return (
        f"the row is too long: {quoted(extra)} stands past its {counted(width, 'cell')}; "
        "put a cell that holds the delimiter in double quotes"
    )


def _without_blank_rows(table: Table) -> Table:
    blank = cells.empty(table.columns[0])
    for column in table.columns[1:]:
        if not blank.any():
            return table
        blank &= cells.empty(column)
    kept = np.flatnonzero(~blank)
    columns = [cells.take(column, kept) for column in table.columns]
    return replace(table, columns=columns, lines=np.asarray(table.lines, np.int64)[kept])
