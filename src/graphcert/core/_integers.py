"""Loops over exact integers that NumPy lacks: 128-bit arithmetic, and floats taken exactly.

A 128-bit array has the dtype `integers.INT128` and is contiguous. Callers rule out overflow.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import (
    ConstDoubles,
    ConstInts,
    Longs,
    address_of,
    int128,
    leading_zeros,
    trailing_zeros,
)
from cython.cimports.libc.math import ldexp
from cython.cimports.libc.string import memcpy

IMPLICIT_BIT = cython.declare(cython.ulonglong, 0x10000000000000)


@cython.cfunc
def wide(array: Any) -> cython.pointer[int128]:
    return cython.cast(cython.pointer[int128], address_of(array))


def add_multiple(left: Any, right: Any, factor: cython.longlong) -> Any:
    """left + factor * right."""
    result = np.empty_like(left)
    a, b, total = wide(left), wide(right), wide(result)
    count: cython.Py_ssize_t = len(left)
    with cython.nogil:
        for i in range(count):
            total[i] = a[i] + factor * b[i]
    return result


def multiply(left: Any, right: Any) -> Any:
    result = np.empty_like(left)
    a, b, product = wide(left), wide(right), wide(result)
    count: cython.Py_ssize_t = len(left)
    with cython.nogil:
        for i in range(count):
            product[i] = a[i] * b[i]
    return result


def add_at(result: Any, groups: ConstInts, array: Any) -> None:
    totals, values = wide(result), wide(array)
    with cython.nogil:
        for i in range(groups.shape[0]):
            totals[groups[i]] += values[i]


def running_totals(array: Any) -> Any:
    result = np.empty_like(array)
    values, totals = wide(array), wide(result)
    count: cython.Py_ssize_t = len(array)
    total: int128 = 0
    with cython.nogil:
        for i in range(count):
            total += values[i]
            totals[i] = total
    return result


def bit_length(array: Any) -> int:
    """The bits of the largest magnitude."""
    values = wide(array)
    count: cython.Py_ssize_t = len(array)
    union: int128 = 0
    with cython.nogil:
        for i in range(count):
            union |= -values[i] if values[i] < 0 else values[i]
    high: cython.ulonglong = union >> 64
    low: cython.ulonglong = union
    if high:
        return int(128 - leading_zeros(high))
    return int(64 - leading_zeros(low)) if low else 0


def binary_range(values: ConstDoubles) -> tuple[int, int]:
    """The least shift that makes all these finite floats whole, and the bits they then take."""
    lowest: cython.int = 0
    highest: cython.int = -1074
    bits: cython.ulonglong = 0
    with cython.nogil:
        for i in range(values.shape[0]):
            memcpy(cython.address(bits), cython.address(values[i]), 8)
            if bits << 1:
                # The magnitude is a whole number below 2**53, times 2**exponent.
                exponent: cython.int = max(cython.cast(cython.int, bits >> 52) & 0x7FF, 1) - 1075
                lowest = min(lowest, exponent + trailing_zeros(bits | IMPLICIT_BIT))
                highest = max(highest, exponent + 53)
    return -lowest, max(highest - lowest, 0)


def shift_floats(values: ConstDoubles, shift: cython.int, result: Any) -> None:
    """Write values * 2**shift into 64-bit or 128-bit integers. No step here rounds."""
    narrow: Longs = result.view(np.int64)
    shifted = wide(result)
    is_wide: cython.bint = result.itemsize == 16
    half, other_half = ldexp(1, shift // 2), ldexp(1, shift - shift // 2)  # 2**shift may overflow.
    with cython.nogil:
        for i in range(values.shape[0]):
            whole: cython.double = values[i] * half * other_half
            if is_wide:
                high: cython.longlong = cython.cast(cython.longlong, whole * 2.0**-63)
                low: cython.longlong = cython.cast(cython.longlong, whole - high * 2.0**63)
                shifted[i] = high * (cython.cast(int128, 1) << 63) + low
            else:
                narrow[i] = cython.cast(cython.longlong, whole)
