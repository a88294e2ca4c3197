"""Numbers and whole-number labels straight from Arrow's strings, exactly. O(bytes).

Cell i of a chunk is data[offsets[i]:offsets[i + 1]].
"""

from typing import Any

import cython
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    Longs,
    address_of,
    int128,
)

# A plain decimal is digits * 10**exponent; `length` counts the digits, and none trails as a zero.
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


def survey(offsets: ConstInts, text: ConstBytes, odd: Bytes) -> tuple[int, int]:
    """The most digits before and after the point. Flags the cells that are no plain decimals."""
    number = cython.declare(Decimal)
    before: cython.int = 0
    after: cython.int = 0
    with cython.nogil:
        for cell in range(offsets.shape[0] - 1):
            odd[cell] = not parse(text, offsets[cell], offsets[cell + 1], cython.address(number))
            if not odd[cell]:
                before = max(before, number.length + number.exponent)
                after = max(after, -number.exponent)
    return before, after


def scale(offsets: ConstInts, text: ConstBytes, places: cython.int, result: Any) -> None:
    """Write each plain decimal times 10**places, and 0 for other cells, in 64 or 128 bits."""
    number = cython.declare(Decimal)
    narrow: Longs = result.view("i8")
    wide: cython.pointer[int128] = cython.cast(cython.pointer[int128], address_of(result))
    is_wide: cython.bint = result.itemsize == 16
    with cython.nogil:
        for cell in range(offsets.shape[0] - 1):
            scaled: int128 = 0
            if parse(text, offsets[cell], offsets[cell + 1], cython.address(number)):
                scaled = number.digits * POWERS_OF_TEN[number.exponent + places]
            if is_wide:
                wide[cell] = scaled
            else:
                narrow[cell] = scaled


def whole_labels(offsets: ConstInts, text: ConstBytes, result: Ints) -> bool:
    """Read cells such as 0 and 42. False at the first that would not be written back as it is."""
    for cell in range(offsets.shape[0] - 1):
        start, end = offsets[cell], offsets[cell + 1]
        if not 1 <= end - start <= 9 or (text[start] == ZERO and end - start > 1):
            return False
        label: cython.int = 0
        for at in range(start, end):
            digit: cython.uchar = text[at] - ZERO
            if digit > 9:
                return False
            label = 10 * label + digit
        result[cell] = label
    return True
