"""The rows of a table after its first, as columns of trimmed cells with their line numbers.

The parsers give the same cells. Each declines what it cannot do, and the next is slower.
"""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa

from graphcert.core.arrays import Array
from graphcert.core.errors import error_at
from graphcert.core.threads import in_parallel, thread_count
from graphcert.core.wording import counted, quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.tables import _split

Parsed = tuple[list[Cells], Sequence[int] | Array]
_BLOCK = 1 << 20
_WHOLLY_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')


class _NotPlain(Exception):
    """Ends the splitting of all blocks, once one has quotes, padding or a ragged row."""


@dataclass(frozen=True, eq=False, repr=False)
class Body:
    file: str
    text: bytes
    start: int  # Where the body begins in `text`, which is too large to slice.
    line: int
    delimiter: str
    width: int

    def parse(self, is_ascii: bool) -> Parsed:
        plain = self.plain_cells()
        columns, lines = plain or self.by_arrow() or self.with_stray_quotes() or self.row_by_row()
        return (columns if plain and is_ascii else list(map(cells.trimmed, columns))), lines

    def plain_cells(self) -> Parsed | None:
        """A full row on each line, without quotes or padding."""
        cuts = [self.start]
        while cuts[-1] < len(self.text):
            cuts.append(self.text.find(b"\n", cuts[-1] + self._block) + 1 or len(self.text))
        if len(cuts) < 2 or np.diff(cuts).max() >= 2**30:
            return None
        view, mark = memoryview(self.text), ord(self.delimiter)

        def split(block: memoryview) -> list[pa.Array]:
            if (parts := _split.split(block, mark, self.width, pa.allocate_buffer)) is None:
                raise _NotPlain
            return [cells.chunk_of(offsets, data) for offsets, data in parts]

        try:
            blocks = in_parallel(split, [view[start:end] for start, end in pairwise(cuts)])
        except _NotPlain:
            return None
        columns = [pa.chunked_array(chunks) for chunks in zip(*blocks, strict=True)]
        return columns, range(self.line, self.line + len(columns[0]))

    def by_arrow(self) -> Parsed | None:
        """A full row on each line that is not empty."""
        import pyarrow.csv

        if self.text.find(b'"', self.start) >= 0:
            # Arrow is lenient with stray quotes. It gets only those that wrap a whole cell.
            mark = re.escape(self.delimiter).encode()
            whole_cell = rb'"(?<![^\n%b]")[^"\n]*"(?![^\n%b])' % (mark, mark)
            if b'"' in re.sub(whole_cell, b"", self.text[self.start :]):
                return None
        types = dict.fromkeys(map(str, range(self.width)), pa.string())
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(self.text).slice(self.start)),
                pyarrow.csv.ReadOptions(
                    column_names=list(types), block_size=self._block, use_threads=thread_count() > 1
                ),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter),
                pyarrow.csv.ConvertOptions(column_types=types, check_utf8=False),
            )
        except pa.ArrowInvalid:
            return None
        body = np.frombuffer(self.text, np.uint8, offset=self.start)
        ends = np.concatenate([[-1], np.flatnonzero(body == ord("\n")), [len(body)]])
        return table.columns, self.line + np.flatnonzero(np.diff(ends) > 1)

    def with_stray_quotes(self) -> Parsed | None:
        """A full row on each line between tabs, where a quote may be part of a sentence."""
        if self.delimiter != "\t" or self.text.find(b'"', self.start) < 0:
            return None
        lines = self.text[self.start :].decode().split("\n")
        rows = {at: line.split("\t") for at, line in enumerate(lines, self.line) if line}
        if not rows or any(len(row) != self.width for row in rows.values()):
            return None
        columns = ([*map(_unwrapped, column)] for column in zip(*rows.values(), strict=True))
        return list(map(cells.from_strings, columns)), np.array(list(rows), np.int64)

    def row_by_row(self) -> Parsed:
        """Ragged rows, line breaks inside quotes, and telling just what is wrong."""
        text, mark = self.text[self.start :].decode(), self.delimiter
        if '"' in text and mark not in " \t":  # Padding after a closing quote.
            quoted_cell = rf'((?:^|(?<={re.escape(mark)}))[ \t]*"(?:[^"]|"")*")[ \t]*'
            text = re.sub(quoted_cell, r"\1", text, flags=re.MULTILINE)
        reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True, strict=True)
        columns: list[list[str | None]] = [[] for _ in range(self.width)]
        lines = []
        number = self.line
        try:
            for row in reader:
                if extra := next((cell for cell in row[self.width :] if cell.strip()), None):
                    raise error_at(self.file, number, too_long(extra, self.width))
                if row:
                    for at, column in enumerate(columns):
                        column.append(row[at] if at < len(row) else None)
                    lines.append(number)
                number = self.line + reader.line_num
        except csv.Error as error:
            cause = "a quoted cell is not closed, or text follows its closing quote"
            if "field limit" in str(error):
                cause = f"a quote is not closed within {csv.field_size_limit():,} characters"
            raise error_at(self.file, number, cause) from None
        return list(map(cells.from_strings, columns)), np.array(lines, np.int64)

    @property
    def _block(self) -> int:
        return max(_BLOCK, self.width << 12)


def _unwrapped(cell: str) -> str:
    whole = _WHOLLY_QUOTED.fullmatch(cell.strip()) if '"' in cell else None
    return cell if whole is None else whole[1].replace('""', '"')


def too_long(extra: str, width: int) -> str:
    return (
        f"the row is too long: {quoted(extra)} stands past its {counted(width, 'cell')}; "
        "put a cell that holds the delimiter in double quotes"
    )
