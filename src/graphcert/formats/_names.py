"""Numbering the names in Arrow's string columns in order of first appearance. O(bytes) expected.

Arrow's own dictionary encoding waits for memory at every cell. Here the look-ups are
prefetched, and a name of up to 12 bytes lies in its slot, so that one cache miss settles it.

slots        open addressing, at most half full. A `code` of 0 is free; others are the number + 1.
             A longer name has its hash in `low` and LONG in `high`, which no UTF-8 text has.
direct       the same codes for names that are small integers, in a table that the cache can hold.
starts, lengths   where each name's bytes are. The caller keeps those buffers alive.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.graphcert.core.kernel import (
    ConstBytes,
    ConstInts,
    Ints,
    Longs,
    address_of,
    prefetch,
)
from cython.cimports.libc.string import memcmp, memcpy

Slot = cython.struct(low=cython.ulonglong, high=cython.uint, code=cython.int)
Name = cython.struct(
    key=Slot, home=cython.ulonglong, start=cython.p_uchar, length=cython.int, value=cython.int
)

LONG = cython.declare(cython.uint, 0xFFFFFFFF)
MIXER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
ZEROS = cython.declare(cython.ulonglong, 0x3030303030303030)
SIXES = cython.declare(cython.ulonglong, 0x0606060606060606)
HIGH_HALVES = cython.declare(cython.ulonglong, 0xF0F0F0F0F0F0F0F0)
PAIRS = cython.declare(cython.ulonglong, 0x00FF00FF00FF00FF)
QUARTETS = cython.declare(cython.ulonglong, 0x0000FFFF0000FFFF)
DIRECT = cython.declare(cython.int, 10**7)


@cython.final
@cython.cclass
class Numbering:
    slots: cython.pointer[Slot]
    memory: Any
    bits: cython.int
    count: cython.int
    starts: Longs
    lengths: Ints
    direct: Ints

    def __init__(self) -> None:
        self.starts, self.lengths = np.empty(0, np.int64), np.empty(0, np.int32)
        self.direct = np.zeros(DIRECT, np.int32)
        self.resize(10)

    def add(self, columns: list[tuple[Any, Any, Any]]) -> None:
        """Number the cells of two columns row by row. Each is its offsets, bytes and codes."""
        left_offsets: ConstInts
        right_offsets: ConstInts
        left_text: ConstBytes
        right_text: ConstBytes
        left_codes: Ints
        right_codes: Ints
        (left_offsets, left_text, left_codes), (right_offsets, right_text, right_codes) = columns
        ahead = cython.declare(Name[32])  # A ring of the rows that are prefetched.
        rows: cython.int = left_codes.shape[0]
        while self.count + 2 * rows > self.starts.shape[0]:
            self.resize(self.bits + 2)
        with cython.nogil:
            for row in range(rows + 16):
                pair: cython.pointer[Name] = ahead + 2 * (row & 15)
                if row >= 16:
                    left_codes[row - 16] = self.number(pair)
                    right_codes[row - 16] = self.number(pair + 1)
                if row < rows:
                    self.prepare(left_offsets, left_text, row, pair)
                    self.prepare(right_offsets, right_text, row, pair + 1)

    def names(self) -> list[str]:
        return [
            PyUnicode_DecodeUTF8(
                cython.cast(cython.p_char, self.starts[code]), self.lengths[code], cython.NULL
            )
            for code in range(self.count)
        ]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def prepare(
        self, offsets: ConstInts, text: ConstBytes, row: cython.int, name: cython.pointer[Name]
    ) -> cython.void:
        start: cython.int = offsets[row]
        length: cython.int = offsets[row + 1] - start
        name.start = cython.cast(cython.p_uchar, cython.address(text[0])) + start
        name.length = length
        low: cython.ulonglong = 0
        high: cython.ulonglong = 0
        if 0 < length <= 12:
            if start + 16 <= text.shape[0]:  # Reading too much and masking beats a loop.
                memcpy(cython.address(low), name.start, 8)
                memcpy(cython.address(high), name.start + 8, 8)
            else:
                memcpy(cython.address(low), name.start, min(length, 8))
                memcpy(cython.address(high), name.start + 8, max(length - 8, 0))
            low = low << (64 - 8 * min(length, 8))
            high &= (cython.cast(cython.ulonglong, 1) << (8 * max(length - 8, 0))) - 1
        elif length:
            for word in range((length + 7) // 8):
                memcpy(cython.address(high), name.start + min(8 * word, length - 8), 8)
                low = mixed(low + length, high)
            high = LONG
        name.value = small_integer(low, length) if 0 < length <= 7 else -1
        if name.value >= 0:
            prefetch(cython.address(self.direct[name.value]))
            return
        name.key.low, name.key.high = low, high
        name.home = mixed(low, high) >> (64 - self.bits)
        prefetch(self.slots + name.home)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def number(self, name: cython.pointer[Name]) -> cython.int:
        code: cython.p_int
        if name.value >= 0:
            code = cython.address(self.direct[name.value])
        else:
            slot: cython.pointer[Slot] = self.slots + name.home
            while slot.code and not self.holds(slot, name):
                slot = self.after(slot)
            if not slot.code:
                slot.low, slot.high = name.key.low, name.key.high
            code = cython.address(slot.code)
        if not code[0]:
            self.starts[self.count] = cython.cast(cython.longlong, name.start)
            self.lengths[self.count] = name.length
            self.count += 1
            code[0] = self.count
        found: cython.int = code[0] - 1
        return found

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def holds(self, slot: cython.pointer[Slot], name: cython.pointer[Name]) -> cython.bint:
        if slot.low != name.key.low or slot.high != name.key.high:
            return False
        if slot.high != LONG:
            return True
        known: cython.p_char = cython.cast(cython.p_char, self.starts[slot.code - 1])
        same_length: cython.bint = self.lengths[slot.code - 1] == name.length
        return same_length and not memcmp(known, name.start, name.length)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def after(self, slot: cython.pointer[Slot]) -> cython.pointer[Slot]:
        return self.slots if (slot + 1 - self.slots) >> self.bits else slot + 1

    @cython.cfunc
    def resize(self, bits: cython.int) -> None:
        capacity: cython.longlong = cython.cast(cython.longlong, 1) << bits
        old: cython.pointer[Slot] = self.slots
        old_memory, self.memory = self.memory, np.zeros((capacity, cython.sizeof(Slot)), np.uint8)
        self.slots, self.bits = cython.cast(cython.pointer[Slot], address_of(self.memory)), bits
        self.starts = np.resize(self.starts, capacity // 2)
        self.lengths = np.resize(self.lengths, capacity // 2)
        old_capacity: cython.Py_ssize_t = 0 if old_memory is None else len(old_memory)
        for at in range(old_capacity):
            if old[at].code:
                slot = self.slots + (mixed(old[at].low, old[at].high) >> (64 - bits))
                while slot.code:
                    slot = self.after(slot)
                slot[0] = old[at]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def mixed(low: cython.ulonglong, high: cython.ulonglong) -> cython.ulonglong:
    product: cython.ulonglong = (low ^ (low >> 32)) * MIXER
    return ((product ^ (product >> 29)) + high) * MIXER


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def small_integer(word: cython.ulonglong, length: cython.int) -> cython.int:
    """The value of a name such as 0 or 42 in the top bytes of `word`; -1 for 007 and all else."""
    shift: cython.int = 64 - 8 * length
    digits: cython.ulonglong = word ^ (ZEROS << shift)
    # All eight bytes at once: a digit stays below 16 when 6 is added.
    not_digits: cython.ulonglong = (digits | (digits + SIXES)) & HIGH_HALVES
    if not_digits or (length > 1 and not (digits >> shift) & 0xFF):
        return -1
    digits = (digits * 10 + (digits >> 8)) & PAIRS
    digits = (digits * 100 + (digits >> 16)) & QUARTETS
    value: cython.int = (digits * 10000 + (digits >> 32)) & 0x7FFFFFFF
    return value
