"""Decimal numbers straight from Arrow's strings, exactly. O(bytes).

Cell i of a chunk is data[offsets[i]:offsets[i + 1]].
"""

from typing import Any

import cython
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Longs,
    Shorts,
    address_of,
    int128,
)

# A plain decimal is digits * 10**exponent, and has at most `length` digits.
Decimal = cython.struct(digits=int128, exponent=cython.int, length=cython.int)

MOST_DIGITS = cython.declare(cython.int, 37)
ZERO = cython.declare(cython.uchar, ord("0"))
POWERS_OF_TEN = cython.declare(int128[38])
POWERS_OF_TEN[0] = 1
for _power in range(1, 38):
    POWERS_OF_TEN[_power] = 10 * POWERS_OF_TEN[_power - 1]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def parse_short(
    text: ConstBytes, at: cython.int, end: cython.int, number: cython.pointer[Decimal]
) -> cython.bint:
    """The usual cell, in 64 bits: at most 18 digits after any leading zeros, and no exponent."""
    negative: cython.bint = at < end and text[at] == ord("-")
    at += negative
    start: cython.int = at
    digits: cython.ulonglong = 0
    point: cython.int = -1
    while at < end:
        digit: cython.uchar = text[at] - ZERO
        if digit < 10:
            digits = 10 * digits + digit
        elif text[at] == ord(".") and point < 0:
            point = at
        else:
            return False
        at += 1
    length: cython.int = end - start - (point >= 0)
    if not 0 < length <= 100:
        return False
    while length > 18 and (text[start] == ZERO or start == point):
        length, start = length - (start != point), start + 1
    number.length, number.exponent = length, point + 1 - end if point >= 0 else 0
    number.digits = -cython.cast(int128, digits) if negative else cython.cast(int128, digits)
    return length <= 18


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def parse(
    text: ConstBytes, at: cython.int, end: cython.int, number: cython.pointer[Decimal]
) -> cython.bint:
    """False for all but a plain decimal of at most MOST_DIGITS digits."""
    negative: cython.bint = at < end and text[at] == ord("-")
    at += at < end and (negative or text[at] == ord("+"))
    digits: int128 = 0
    length: cython.int = 0
    zeros: cython.int = 0
    point: cython.int = -1
    start: cython.int = at
    while at < end:
        digit: cython.uchar = text[at] - ZERO
        if digit == 0:
            zeros += length > 0
        elif digit < 10:
            length += zeros + 1
            if length > MOST_DIGITS:
                return False
            digits, zeros = digits * POWERS_OF_TEN[zeros + 1] + digit, 0
        elif text[at] == ord(".") and point < 0:
            point = at
        else:
            break
        at += 1
    if at - start == (point >= 0) or at - start > 100:
        return False
    number.digits, number.length = -digits if negative else digits, length
    number.exponent = zeros - (at - point - 1 if point >= 0 else 0)
    if at < end and not add_exponent(text, at, end, number):
        return False
    number.exponent *= length > 0
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def add_exponent(
    text: ConstBytes, at: cython.int, end: cython.int, number: cython.pointer[Decimal]
) -> cython.bint:
    if (text[at] != ord("e") and text[at] != ord("E")) or at + 1 == end:
        return False
    negative: cython.bint = text[at + 1] == ord("-")
    at += 1 + (negative or text[at + 1] == ord("+"))
    if not 1 <= end - at <= 3:
        return False
    exponent: cython.int = 0
    for place in range(at, end):
        digit: cython.uchar = text[place] - ZERO
        if digit > 9:
            return False
        exponent = 10 * exponent + digit
    number.exponent += -exponent if negative else exponent
    return True


def read(
    offsets: ConstInts, text: ConstBytes, digits: Any, exponents: Shorts, odd: Bytes
) -> tuple[int, int, int]:
    """Split each cell into digits and exponent, or flag it as no plain decimal.

    Returns the most digits in all, before the point and after it. If the first does not fit the
    width of `digits`, those are of no use.
    """
    number = cython.declare(Decimal)
    narrow: Longs = digits.view("i8")
    wide: cython.pointer[int128] = cython.cast(cython.pointer[int128], address_of(digits))
    is_wide: cython.bint = digits.itemsize == 16
    longest: cython.int = 0
    before: cython.int = 0
    after: cython.int = 0
    with cython.nogil:
        for cell in range(offsets.shape[0] - 1):
            start, end = offsets[cell], offsets[cell + 1]
            is_plain: cython.bint = parse_short(text, start, end, cython.address(number))
            is_plain = is_plain or parse(text, start, end, cython.address(number))
            if not is_plain:
                number.digits = number.exponent = number.length = 0
            odd[cell], exponents[cell] = not is_plain, number.exponent
            if is_wide:
                wide[cell] = number.digits
            else:
                narrow[cell] = number.digits
            longest = max(longest, number.length)
            before = max(before, number.length + number.exponent)
            after = max(after, -number.exponent)
    return longest, before, after


def scale(digits: Any, exponents: Shorts, places: cython.int, result: Any) -> None:
    """Write digits * 10**(exponents + places) into `result`, which may be `digits` itself."""
    narrow: Longs = digits.view("i8")
    narrow_result: Longs = result.view("i8")
    wide: cython.pointer[int128] = cython.cast(cython.pointer[int128], address_of(digits))
    wide_result: cython.pointer[int128] = cython.cast(cython.pointer[int128], address_of(result))
    is_wide: cython.bint = digits.itemsize == 16
    becomes_wide: cython.bint = result.itemsize == 16
    with cython.nogil:
        for cell in range(exponents.shape[0]):
            scaled: int128 = POWERS_OF_TEN[exponents[cell] + places]
            scaled *= wide[cell] if is_wide else cython.cast(int128, narrow[cell])
            if becomes_wide:
                wide_result[cell] = scaled
            else:
                narrow_result[cell] = scaled
