"""Python's values as an Arrow array, in a type that changes no whole number."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import pyarrow as pa

from graphcert.core.labels import spelling
from graphcert.core.wording import exact_text

LARGEST_WHOLE_FLOAT = 2**53
_WHOLE = r"0|-?[1-9]\d{0,17}"
_DECIMAL = r"-?(0|[1-9]\d{0,14})(\.\d+)?"
_PERHAPS_THOUSANDS = r"0|-?[1-9]\d{0,2}(\.\d{3})?"  # To much of the world, 1.234 is 1,234.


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


def numbers_in_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A file's column that no solver read, as numbers if every cell plainly is one."""
    import pyarrow.compute as pc

    if column.type != pa.string():
        return column
    cells = pc.if_else(pc.equal(column, ""), None, column)

    def all_match(pattern: str) -> bool:
        return bool(pc.all(pc.match_substring_regex(cells, f"^({pattern})$")).as_py())

    if all_match(_WHOLE):
        return cells.cast(pa.int64())
    if all_match(_DECIMAL) and not all_match(_PERHAPS_THOUSANDS):
        return cells.cast(pa.float64())
    return column


def text_of(value: Any) -> str:
    text = exact_text(value) if isinstance(value, Fraction) else spelling(value)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
