"""Text with a few words on each line, as columns, without a step of Python for each line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from graphcert.core.arrays import Array, Flags
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.decimals import read_counts

_BLOCK = 1 << 20  # Small enough that its work arrays stay in the cache.


@dataclass(frozen=True)
class Words:
    """Row i is a line that holds something: `sizes[i]` words, from `cells[starts[i]]` on."""

    cells: Cells
    starts: Array
    sizes: Array
    lines: Array

    @classmethod
    def blocks(
        cls, text: bytes, start: int, end: int, line: int, comment: bytes, size: int = _BLOCK
    ) -> Iterator["Words"]:
        """Of `text[start:end]`, which starts on this `line`, in blocks of about this `size`.

        Lines whose first letter is the `comment` are left out. There is at least one block.
        """
        while True:
            cut = text.find(b"\n", min(start + size, end), end) + 1 or end
            letters = np.frombuffer(text, np.uint8, cut - start, start)
            is_in_word = letters > ord(" ")
            changes = np.flatnonzero(np.diff(is_in_word, prepend=False, append=False))
            offsets = np.zeros(len(changes) // 2 + 1, np.int32)
            np.cumsum(changes[1::2] - changes[::2], out=offsets[1:])
            words = pa.chunked_array([cells.chunk_of(offsets, letters[is_in_word])])
            breaks = np.flatnonzero(letters == ord("\n"))
            bounds = np.concatenate([[0], changes[::2].searchsorted(breaks), [len(offsets) - 1]])
            filled = np.flatnonzero(np.diff(bounds))
            filled = filled[letters[changes[2 * bounds[filled]]] != ord(comment)]
            yield cls(
                words, bounds[filled], np.diff(bounds)[filled], (filled + line).astype(np.int32)
            )
            if cut == end:
                return
            start, line = cut, line + len(breaks)

    def __len__(self) -> int:
        return len(self.starts)

    def only(self, rows: Flags) -> "Words":
        if rows.all():
            return self
        return Words(self.cells, self.starts[rows], self.sizes[rows], self.lines[rows])

    def without_first(self, rows: Flags | bool = True) -> "Words":
        """Without the first word of these rows."""
        return replace(self, starts=self.starts + rows, sizes=self.sizes - rows)

    def at(self, place: int) -> Array:
        """The position of each row's word in this place, or -1."""
        return np.where(self.sizes > place, self.starts + place, -1)

    def after(self, place: int) -> tuple[Array, Array]:
        """The positions of all the words from this place on, and their rows."""
        counts = np.maximum(self.sizes - place, 0)
        rows = np.arange(len(self)).repeat(counts)
        return (self.starts + place - counts.cumsum() + counts)[rows] + np.arange(len(rows)), rows

    def text(self, word: int) -> str:
        return str(self.cells[int(word)].as_py())

    @cached_property
    def counts(self) -> Array:
        """The value of each word that is a count, and -1 for any other."""
        return read_counts(self.cells)

    @cached_property
    def initials(self) -> Array:
        return cells.initials(self.cells)
