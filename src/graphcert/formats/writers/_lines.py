"""Lines of text that are made of a few recurring pieces, in time proportional to their bytes."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstBytes, ConstInts, Longs
from cython.cimports.libc.string import memcpy


@cython.final
@cython.cclass
class Pieces:
    text: ConstBytes  # Piece i is text[start[i]:start[i + 1]]. None is empty.
    start: Longs

    def __init__(self, pieces: list[bytes]) -> None:
        self.text = b"".join(pieces)
        self.start = np.cumsum([0, *map(len, pieces)], dtype=np.int64)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def size(self, piece: cython.int) -> cython.Py_ssize_t:
        size: cython.Py_ssize_t = self.start[piece + 1] - self.start[piece]
        return size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def copy(self, piece: cython.int, to: cython.p_uchar) -> cython.Py_ssize_t:
        memcpy(to, cython.address(self.text[self.start[piece]]), self.size(piece))
        return self.size(piece)


def joined(
    first: Pieces,
    first_picks: ConstInts,
    second: Pieces,
    second_picks: ConstInts,
    third: Pieces,
    third_picks: ConstInts,
) -> Any:
    """An array of bytes. Each line picks a piece of each kind."""
    size: cython.Py_ssize_t = 0
    for line in range(first_picks.shape[0]):
        size += first.size(first_picks[line]) + second.size(second_picks[line])
        size += third.size(third_picks[line])
    text: Bytes = np.empty(size, np.uint8)
    size = 0
    with cython.nogil:
        for line in range(first_picks.shape[0]):
            size += first.copy(first_picks[line], cython.address(text[size]))
            size += second.copy(second_picks[line], cython.address(text[size]))
            size += third.copy(third_picks[line], cython.address(text[size]))
    return text.base
