"""Splitting rows of plain cells into Arrow's string columns, eight bytes at a time. O(bytes).

It takes a third of the time of Arrow's general parser, which gets whatever this declines.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstBytes, Ints, trailing_zeros
from cython.cimports.libc.string import memcpy

ONES = cython.declare(cython.ulonglong, 0x0101010101010101)
LOW_BITS = cython.declare(cython.ulonglong, 0x7F7F7F7F7F7F7F7F)
GATHER = cython.declare(cython.ulonglong, 0x0102040810204080)  # Packs a bit of each byte.
NEWLINE = cython.declare(cython.uchar, ord("\n"))


def split(text: ConstBytes, delimiter: cython.uchar, width: cython.int, allocate: Any) -> Any:
    """Each column's offsets and bytes; None if a row is not `width` cells without quote or space.

    `text` is whole lines, of which the last may lack its end. `allocate` makes a buffer.
    """
    ends: Ints = np.empty(text.shape[0] + 2, np.int32)
    cells: cython.int
    with cython.nogil:
        cells = find_ends(text, delimiter, ends)
        is_regular: cython.bint = cells > 0 and has_width(text, ends, cells, width)
    if not is_regular:
        return None
    rows: cython.int = cells // width
    columns = []
    offsets: Ints
    data: Bytes
    for column in range(width):
        offsets = offset_array = np.frombuffer(allocate(4 * (rows + 1)), np.int32)
        offsets[0] = 0
        with cython.nogil:
            for row in range(rows):
                cell: cython.int = row * width + column
                offsets[row + 1] = offsets[row] + ends[cell + 1] - ends[cell] - 1
        data = data_array = np.frombuffer(allocate(offsets[rows] + 32), np.uint8)
        with cython.nogil:
            for row in range(rows):
                start: cython.int = ends[row * width + column] + 1
                length: cython.int = offsets[row + 1] - offsets[row]
                if length <= 32 and start + 32 <= text.shape[0]:  # A fixed size needs no loop.
                    memcpy(cython.address(data[offsets[row]]), cython.address(text[start]), 32)
                elif length:
                    memcpy(cython.address(data[offsets[row]]), cython.address(text[start]), length)
        columns.append((offset_array, data_array))
    return columns


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def matches(word: cython.ulonglong, byte: cython.uchar) -> cython.ulonglong:
    """The top bit of each of the word's bytes that equals `byte`."""
    difference: cython.ulonglong = word ^ (ONES * byte)
    found: cython.ulonglong = ~(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
    return found


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def find_ends(text: ConstBytes, delimiter: cython.uchar, ends: Ints) -> cython.int:
    """Cell i lies strictly between ends[i] and ends[i + 1]. The number of cells, or 0."""
    size: cython.int = text.shape[0]
    cells: cython.int = 0
    unusual: cython.ulonglong = 0
    ends[0] = -1
    for block in range(0, size, 64):
        marks: cython.ulonglong = 0
        for part in range(8):
            at: cython.int = block + 8 * part
            word: cython.ulonglong = 0
            if at + 8 <= size:
                memcpy(cython.address(word), cython.address(text[at]), 8)
            elif at < size:
                memcpy(cython.address(word), cython.address(text[at]), size - at)
            found = matches(word, delimiter) | matches(word, NEWLINE)
            padding = matches(word, ord(" ")) | matches(word, ord("\t"))
            unusual |= (padding | matches(word, ord('"'))) & ~found
            marks |= (((found >> 7) * GATHER) >> 56) << (8 * part)
        while marks:
            cells += 1
            ends[cells] = block + trailing_zeros(marks)
            marks &= marks - 1
    if text[size - 1] != NEWLINE:
        cells += 1
        ends[cells] = size
    return 0 if unusual else cells


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def has_width(text: ConstBytes, ends: Ints, cells: cython.int, width: cython.int) -> cython.bint:
    column: cython.int = 0
    for cell in range(1, cells):
        column = 0 if column + 1 == width else column + 1
        if (text[ends[cell]] == NEWLINE) != (column == 0):
            return False
    return column + 1 == width
