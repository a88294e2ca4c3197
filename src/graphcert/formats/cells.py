"""Columns of text cells, held by Arrow.

Arrow's own conversions from and to Python load pandas where that is installed, which would double
the command's start-up. These go through buffers instead.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from graphcert.core.arrays import Array, Flags, Positions
from graphcert.formats import _names
from graphcert.formats.writers.spreadsheet import unguarded

Cells: TypeAlias = Any  # A pyarrow.ChunkedArray of strings. A null is a cell that its row lacks.

_CELLS_PER_CHUNK = 1 << 16


class TextColumn(Sequence[Any]):
    """A leftover column. It stays in Arrow, since most of it is never looked at."""

    def __init__(self, column: Cells) -> None:
        self._cells = column

    def __len__(self) -> int:
        return len(self._cells)

    def __iter__(self) -> Iterator[str]:
        for chunk in self._cells.chunks:
            yield from (unguarded(cell or "") for cell in chunk.to_pylist())

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        return unguarded(self._cells[index].as_py() or "")


def from_strings(strings: Sequence[str | None]) -> Cells:
    chunks = []
    for start in range(0, len(strings), _CELLS_PER_CHUNK):
        part = strings[start : start + _CELLS_PER_CHUNK]
        encoded = [b"" if cell is None else cell.encode() for cell in part]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        present = np.packbits([cell is not None for cell in part], bitorder="little")
        chunks.append(chunk_of(offsets, b"".join(encoded), pa.py_buffer(present)))
    return pa.chunked_array(chunks, pa.string())


def chunk_of(offsets: Array, data: Any, present: Any = None) -> Any:
    parts = [present, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, parts)


def joined(columns: Sequence[Cells]) -> Cells:
    return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())


def buffers(cells: Cells) -> Iterator[tuple[slice, Array, Array]]:
    """For each chunk: its rows, the offsets of its cells, and its bytes."""
    start = 0
    for chunk in cells.chunks:
        if len(chunk):
            _, offsets, data = chunk.buffers()
            offsets = np.frombuffer(offsets, np.int32, len(chunk) + 1, 4 * chunk.offset)
            yield slice(start, start + len(chunk)), offsets, np.frombuffer(data or b"\0", np.uint8)
            start += len(chunk)


def empty(cells: Cells) -> Flags:
    result = np.empty(len(cells), bool)
    for rows, offsets, _ in buffers(cells):
        np.equal(offsets[1:], offsets[:-1], out=result[rows])
    return result


def absent(cells: Cells) -> Flags:
    return as_flags(cells.is_null()) if cells.null_count else np.zeros(len(cells), bool)


def initials(cells: Cells) -> Array:
    """The first byte of each cell, or 0 for an empty one."""
    result = np.empty(len(cells), np.uint8)
    for rows, offsets, text in buffers(cells):
        result[rows] = text.take(offsets[:-1], mode="clip") * (offsets[1:] > offsets[:-1])
    return result


def as_numpy(values: Any, kind: type[np.generic]) -> Array:
    """A chunked array of fixed-width values without nulls."""
    size = np.dtype(kind).itemsize
    chunks = [chunk for chunk in values.chunks if len(chunk)]
    parts = [np.frombuffer(c.buffers()[1], kind, len(c), size * c.offset) for c in chunks]
    return np.concatenate([np.empty(0, kind), *parts])


def as_flags(booleans: Any) -> Flags:
    return as_numpy(booleans.cast(pa.uint8()), np.uint8).view(bool)


def take(cells: Cells, rows: Array) -> Cells:
    positions = np.ascontiguousarray(rows, np.int64)
    return cells.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(positions)]))


def take_or(cells: Cells, rows: Array, otherwise: str | None) -> Cells:
    """As `take`, where a row of -1 stands for that cell."""
    return take(joined([cells, from_strings([otherwise])]), np.where(rows < 0, len(cells), rows))


def trimmed(cells: Cells) -> Cells:
    import pyarrow.compute

    return pyarrow.compute.utf8_trim_whitespace(cells)


def holds_any(cells: Cells, strings: Sequence[str]) -> bool:
    import pyarrow.compute

    return bool(as_flags(pyarrow.compute.is_in(cells, from_strings(strings).chunk(0))).any())


def numbered(left: Cells, right: Cells) -> tuple[Positions, Positions, list[str]]:
    """A number for each cell of two columns, by first appearance, and the text of each number."""
    batches = pa.Table.from_arrays([left, right], ["left", "right"]).to_batches(1 << 13)
    codes = np.empty((2, len(left)), np.int32)
    numbering = _names.Numbering()
    sides = (pa.chunked_array([batch[side] for batch in batches], pa.string()) for side in (0, 1))
    for pair in zip(*map(buffers, sides), strict=True):
        numbering.add([(at, text, codes[side, rows]) for side, (rows, at, text) in enumerate(pair)])
    return codes[0], codes[1], numbering.names()
