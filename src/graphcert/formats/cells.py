"""Columns of text cells, held by Arrow.

Arrow's own conversions from and to Python load pandas where that is installed, which would double
the command's start-up. These go through buffers instead.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from graphcert.core.arrays import Array, Flags

Cells: TypeAlias = Any  # A pyarrow.ChunkedArray of strings. A null is a cell that its row lacks.

_CELLS_PER_CHUNK = 1 << 16


def from_strings(strings: Sequence[str | None]) -> Cells:
    chunks = []
    for start in range(0, len(strings), _CELLS_PER_CHUNK):
        part = strings[start : start + _CELLS_PER_CHUNK]
        encoded = [b"" if cell is None else cell.encode() for cell in part]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        present = np.packbits([cell is not None for cell in part], bitorder="little")
        parts = [pa.py_buffer(data) for data in (present, offsets, b"".join(encoded))]
        chunks.append(pa.Array.from_buffers(pa.string(), len(part), parts))
    return pa.chunked_array(chunks, pa.string())


def joined(columns: Sequence[Cells]) -> Cells:
    return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())


def buffers(cells: Cells) -> Iterator[tuple[slice, Array, Array]]:
    """For each chunk: its rows, the offsets of its cells, and its bytes."""
    start = 0
    for chunk in cells.chunks:
        if len(chunk):
            _, offsets, data = chunk.buffers()
            offsets = np.frombuffer(offsets, np.int32, len(chunk) + 1, 4 * chunk.offset)
            yield slice(start, start + len(chunk)), offsets, np.frombuffer(data or b"", np.uint8)
            start += len(chunk)


def empty(cells: Cells) -> Flags:
    result = np.empty(len(cells), bool)
    for rows, offsets, _ in buffers(cells):
        np.equal(offsets[1:], offsets[:-1], out=result[rows])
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


def encoded(cells: Cells) -> tuple[Array, list[str]]:
    """A code for each cell, and the text of each code."""
    chunks = cells.dictionary_encode().chunks
    if not chunks:
        return np.empty(0, np.int32), []
    codes = as_numpy(pa.chunked_array([chunk.indices for chunk in chunks]), np.int32)
    return codes, chunks[-1].dictionary.to_pylist()
