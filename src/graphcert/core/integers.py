"""Arrays of exact integers in three widths: 64 bits, 128 bits, and Python's own.

Each fixed width keeps two bits spare, so a sum or a difference of two entries never overflows and
a kernel has room for a value that means "absent".
"""

from itertools import chain
from typing import Any

import numpy as np

from graphcert.core import _integers
from graphcert.core.arrays import Array
from graphcert.core.threads import in_parallel, spans

INT64 = np.dtype(np.int64)
INT128 = np.dtype([("low", "<u8"), ("high", "<i8")])
UNBOUNDED = np.dtype(object)
# So many stay in the cache from one NumPy call to the next.
_CACHED_ENTRIES = 2**17


def width_for(bits: int) -> np.dtype[Any]:
    """The narrowest width for magnitudes below 2**bits."""
    return INT64 if bits <= 61 else INT128 if bits <= 125 else UNBOUNDED


def bit_length(array: Array) -> int:
    """The bits of the largest magnitude."""
    if array.dtype == INT128:
        return _integers.bit_length(array)
    return max(int(array.max()), -int(array.min())).bit_length() if len(array) else 0


def copy_with_range(array: Array, kind: type[np.integer[Any]]) -> tuple[Array, int, int]:
    """A copy as this kind of integer, which may wrap round; the least and greatest entry, or 0."""
    copy = np.empty(len(array), kind)

    def copy_span(span: tuple[int, int]) -> list[int]:
        extremes: list[int] = []
        for start in range(*span, _CACHED_ENTRIES):
            part = array[start : min(start + _CACHED_ENTRIES, span[1])]
            extremes += int(part.min()), int(part.max())
            copy[start : start + len(part)] = part
        return extremes

    found = in_parallel(copy_span, spans(len(array), 4 * _CACHED_ENTRIES))
    extremes = [*chain.from_iterable(found)] or [0]
    return copy, min(extremes), max(extremes)


def convert(array: Array, width: np.dtype[Any]) -> Array:
    """The same integers in another width, which must hold them. No copy if it is the same."""
    if array.dtype == width:
        return array
    if array.dtype == INT128:
        if width == INT64:
            return array["low"].astype(np.int64)
        whole: Array = (array["high"].astype(object) << 64) + array["low"].astype(object)
        return whole
    if width != INT128:
        return array.astype(width)
    wide = np.empty(len(array), INT128)
    if array.dtype == UNBOUNDED:
        wide["low"], wide["high"] = array & (2**64 - 1), array >> 64
    else:
        wide["low"], wide["high"] = array, array >> 63 if array.dtype.kind == "i" else 0
    return wide


def as_limbs(array: Array, bits: int) -> Array:
    """A row of 64-bit limbs for each entry, with room for magnitudes below 2**bits."""
    if width_for(bits) != UNBOUNDED:
        array = convert(array, width_for(bits))
        return array.view(np.uint64).reshape(-1, array.itemsize // 8)
    limbs = bits // 64 + 1
    if array.dtype != UNBOUNDED:
        low = array.view(np.int64).reshape(-1, array.itemsize // 8)
        extension = (low[:, -1:] >> 63).repeat(limbs - low.shape[1], axis=1)
        return np.hstack([low, extension]).view(np.uint64)
    wholes = array.tolist()
    parts = [whole.to_bytes(8 * limbs, "little", signed=True) for whole in wholes]
    return np.frombuffer(b"".join(parts), np.uint64).reshape(-1, limbs)


def from_limbs(rows: Array) -> Array:
    if rows.shape[1] <= 2:
        return rows.ravel().view(INT64 if rows.shape[1] == 1 else INT128)
    chunks = rows.ravel().view(f"V{8 * rows.shape[1]}").tolist()
    return np.array([int.from_bytes(chunk, "little", signed=True) for chunk in chunks], object)


def add_multiple(left: Array, right: Array, factor: int) -> Array:
    """left + factor * right, in the width that both have."""
    total: Array
    if left.dtype == INT128:
        total = _integers.add_multiple(left, right, factor)
    else:
        total = left - right if factor == -1 else left + factor * right
    return total


def multiply(left: Array, right: Array) -> Array:
    product: Array = _integers.multiply(left, right) if left.dtype == INT128 else left * right
    return product


def totals_by(groups: Array, array: Array, count: int) -> Array:
    """The sum of the entries in each of `count` groups."""
    totals = np.zeros(count, array.dtype)
    add_at: Any = _integers.add_at if array.dtype == INT128 else np.add.at
    add_at(totals, groups, array)
    return totals


def running_totals(array: Array) -> Array:
    totals: Array = _integers.running_totals(array) if array.dtype == INT128 else array.cumsum()
    return totals


def total(array: Array) -> int:
    """The sum of fewer than 2**32 entries."""
    if array.dtype == UNBOUNDED:
        return sum(array.tolist())
    if array.dtype == INT128:
        return (total(array["high"]) << 64) + total(array["low"])
    return (int((array >> 32).sum()) << 32) + int((array & 0xFFFFFFFF).sum(dtype=np.uint64))


def signs(array: Array) -> Array:
    """-1, 0 or 1 for each entry."""
    if array.dtype == INT128:
        array = array["high"] | (array["low"] != 0)
    result: Array = (array > 0).view(np.int8) - (array < 0).view(np.int8)
    return result


def zeros(array: Array) -> Array:
    flags: Array = (
        (array["high"] == 0) & (array["low"] == 0) if array.dtype == INT128 else array == 0
    )
    return flags


def argmax(array: Array) -> int:
    if array.dtype != INT128:
        return int(array.argmax())
    leaders = np.flatnonzero(array["high"] == array["high"].max())
    return int(leaders[array["low"][leaders].argmax()])


def remainders(array: Array, modulus: int) -> Array:
    """Each entry modulo a number below 2**31."""
    if array.dtype == INT128:
        high, low = remainders(array["high"], modulus), remainders(array["low"], modulus)
        array = high * (2**64 % modulus) + low
    result: Array = (array % modulus).astype(np.int64)
    return result


def to_floats(array: Array) -> Array:
    """Fixed-width integers as floats, to within a rounding or two."""
    if array.dtype != INT128:
        return array.astype(np.float64)
    low = array["low"].astype(np.int64)
    floats: Array = (array["high"] + (low < 0)) * 2.0**64 + low
    return floats


def from_floats(values: Array) -> tuple[Array, int, int]:
    """Finite float64 values as integers over a power of two: those, that power, and their bits."""
    shift, bits = _integers.binary_range(values)
    if width_for(bits) == UNBOUNDED:
        fractions, exponents = np.frexp(values)
        mantissas = np.ldexp(fractions, 53).astype(np.int64).astype(object)
        scaled = (mantissas << np.maximum(exponents + shift, 0).astype(object)) >> 53
    else:
        scaled = np.empty(len(values), width_for(bits))
        _integers.shift_floats(values, shift, scaled)
    return scaled, 1 << shift, bits
