"""Python's values as an Arrow array, in a type that changes no whole number."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import pyarrow as pa

from graphcert.core.labels import spelling
from graphcert.core.wording import exact_text

LARGEST_WHOLE_FLOAT = 2**53


def as_array(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    convert: Any = {pa.string(): text_of, pa.float64(): float}.get(kind)
    if convert is not None:
        values = [None if own is None else convert(own) for own in values]
    return pa.array(values, kind)


def type_for(values: Sequence[Any]) -> pa.DataType:
    """Text, where a number's type would change a whole number: it may be an identifier."""
    kinds = set(map(type, values)) - {type(None)}
    if not kinds:
        return pa.null()
    if kinds == {bool}:
        return pa.bool_()
    if not kinds <= {int, float, Fraction}:
        return pa.string()
    largest_whole = max((abs(own) for own in values if type(own) is int), default=0)
    if kinds == {int}:
        return pa.int64() if largest_whole < 2**63 else pa.string()
    overflows = any(type(own) is Fraction and abs(own) > sys.float_info.max for own in values)
    return pa.string() if overflows or largest_whole > LARGEST_WHOLE_FLOAT else pa.float64()


def text_of(value: Any) -> str:
    text = exact_text(value) if isinstance(value, Fraction) else spelling(value)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
