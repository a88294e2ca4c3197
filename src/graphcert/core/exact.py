"""Taking users' numbers exactly: integers, floats, decimal text, `Decimal` and `Fraction`."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Rational
from typing import Any

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array, first
from graphcert.core.errors import InputError, RowError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

# Every float fits, and every total stays below the 4,300 digits that Python will print.
MOST_DIGITS = 1100
MOST_DENOMINATOR_DIGITS = 2500
_TOO_LARGE = 10**MOST_DIGITS
_TOO_FINE = 10**MOST_DENOMINATOR_DIGITS
_TOO_LONG = f"has more than {MOST_DIGITS:,} digits before or after the point"

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?(?P<exponent>\d+))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|∞)", re.IGNORECASE)


class _Unusable(Exception):
    """Why a value is no number, as the end of a sentence about it."""


def to_numbers(values: Any, name: str = "weight") -> Numbers:
    """A column of `values`, which are never changed or kept. A bad one raises `RowError`.

    >>> to_numbers(["0.1", 2, 0.25]).tolist()
    [Fraction(1, 10), 2, Fraction(1, 4)]
    """
    if isinstance(values, Numbers):
        return values
    if np.ma.isMaskedArray(values) and (row := first(np.ma.getmaskarray(values))) is not None:
        raise RowError(row, f"the {name} is masked")
    if not hasattr(values, "__array__"):
        return _from_objects(list(values), name)
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{name} must hold one number per row, but its shape is {array.shape}")
    if array.dtype != np.int64:
        return from_array(array, name)
    copy, least, most = integers.copy_with_range(array, np.int64)
    bits = max(most, -least).bit_length()
    return Numbers(integers.convert(copy, integers.width_for(bits)), bits=bits)


def from_array(array: Array, name: str = "weight") -> Numbers:
    """As `to_numbers`, for a flat array. One of int64 is taken over rather than copied."""
    if array.dtype.kind in "iub":
        return Numbers(array if array.itemsize == 8 else array.astype(np.int64))
    if array.dtype.kind == "f" and array.itemsize <= 8:
        return _from_floats(np.ascontiguousarray(array, np.float64), name)
    return _from_objects(list(array), name)


def _from_floats(values: Array, name: str) -> Numbers:
    infinite = None
    finite = np.isfinite(values)
    if not finite.all():
        if (row := first(np.isnan(values))) is not None:
            raise RowError(row, f"the {name} is NaN, not a number")
        infinite = np.where(finite, 0, np.sign(values)).astype(np.int8)
        values = np.where(finite, values, 0.0)
    numerators, denominator, bits = integers.from_floats(values)
    return Numbers(numerators, denominator, infinite, bits)


def _from_objects(values: Sequence[Any], name: str) -> Numbers:
    kinds = set(map(type, values))
    if kinds <= {int, float}:
        largest = max((abs(value) for value in values if type(value) is int), default=0)
        if largest < 2**53:
            return from_array(np.array(values, np.float64 if float in kinds else np.int64), name)

    ratios = []
    infinite = np.zeros(len(values), np.int8)
    common = 1
    for row, value in enumerate(values):
        try:
            top, bottom = _ratio(value)
        except _Unusable as cause:
            raise RowError(row, f"the {name} {cause}") from None
        if bottom == 0:
            infinite[row], top, bottom = top, 0, 1
        if common % bottom and (common := math.lcm(common, bottom)) >= _TOO_FINE:
            raise RowError(
                row,
                f"with this {name} the common denominator passes "
                f"{MOST_DENOMINATOR_DIGITS:,} digits; round the fractions",
            )
        ratios.append((top, bottom))
    numerators = np.array([top * (common // bottom) for top, bottom in ratios], object)
    return Numbers(numerators, common, infinite)


def _ratio(value: Any) -> tuple[int, int]:
    """Numerator and denominator; (±1, 0) for an infinity."""
    if isinstance(value, str):
        top, bottom = _text_ratio(value.strip())
    elif isinstance(value, Decimal):
        top, bottom = _text_ratio(str(value))
    elif isinstance(value, Rational):
        top, bottom = int(value.numerator), int(value.denominator)
    elif isinstance(value, np.bool_):
        top, bottom = int(value), 1
    elif isinstance(value, float | np.floating):
        top, bottom = value.as_integer_ratio() if np.isfinite(value) else _text_ratio(str(value))
    else:
        raise _Unusable("is missing" if value is None else f"{quoted(value)} is not a number")
    if bottom and abs(top) >= _TOO_LARGE and abs(top) // bottom >= _TOO_LARGE:
        raise _Unusable(_TOO_LONG)
    return top, bottom


def _text_ratio(text: str) -> tuple[int, int]:
    if len(text) > 2 * MOST_DIGITS + 20:
        raise _Unusable(f"{quoted(text)} is too long to be a number")
    if match := _DECIMAL.fullmatch(text):
        if len((match["exponent"] or "").lstrip("0")) <= 4:
            number = Decimal(text)
            if -int(number.as_tuple().exponent) <= MOST_DIGITS > number.adjusted():
                return number.as_integer_ratio()
        raise _Unusable(f"{quoted(text)} {_TOO_LONG}")
    if match := _FRACTION.fullmatch(text):
        return int(match[1]), int(match[2])
    if _INFINITY.fullmatch(text):
        return -1 if text.startswith("-") else 1, 0
    if text.lower().lstrip("+-") == "nan":
        raise _Unusable("is NaN, not a number")
    raise _Unusable(f"{quoted(text)} is not a number" if text else "is empty")
