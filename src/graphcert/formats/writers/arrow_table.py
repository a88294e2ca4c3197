"""A solution as an Arrow table and as Parquet: the rows and columns of its CSV, with types."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa

from graphcert.core.labels import spelling
from graphcert.core.result import Result
from graphcert.core.wording import exact_text
from graphcert.formats.writers.columns import Columns, Picked
from graphcert.formats.writers.path_table import all_pairs
from graphcert.formats.writers.solution_table import solution_columns
from graphcert.paths.result import InfluenceResult

_CHUNK_ROWS = 2**20  # One Arrow array holds at most 2 GB of text.
_LARGEST_WHOLE_FLOAT = 2**53


def arrow_table(graph: Any, result: Result, **shown: Any) -> pa.Table:
    if isinstance(result, InfluenceResult):
        return _table(all_pairs(result))
    return _table(solution_columns(graph, result, **shown))


def first_rows(graph: Any, result: Result, count: int) -> pa.Table:
    """Without converting the others."""
    if isinstance(result, InfluenceResult):
        columns = all_pairs(result, count + 1)  # One source may be the only target.
    else:
        columns = solution_columns(graph, result)
    return _table(
        {
            name: own._replace(picks=own.picks[:count]) if isinstance(own, Picked) else own[:count]
            for name, own in columns.items()
        }
    )


def parquet_bytes(table: pa.Table) -> bytes:
    import pyarrow.parquet

    file = pa.BufferOutputStream()
    pyarrow.parquet.write_table(table, file)
    return bytes(file.getvalue())


def _table(columns: Columns) -> pa.Table:
    arrays = {name: _array(column) for name, column in columns.items()}
    if {"source", "target"} <= arrays.keys() and arrays["source"].type != arrays["target"].type:
        # Labels of several kinds. A node must look the same in both columns.
        arrays |= {name: _array(columns[name], as_text=True) for name in ("source", "target")}
    return pa.table(list(arrays.values()), names=list(map(_text, arrays)))


def _array(column: Any, as_text: bool = False) -> Any:
    if isinstance(column, Picked):
        # A value that no row picks must not decide the type.
        is_used = np.zeros(len(column.values), bool)
        is_used[column.picks] = True
        used = [own if flag else None for own, flag in zip(column.values, is_used, strict=True)]
        values, starts = _array(used, as_text), range(0, len(column.picks), _CHUNK_ROWS)
        parts = (column.picks[start : start + _CHUNK_ROWS] for start in starts)
        chunks = [values.take(part.astype(np.int64) % len(values)) for part in parts]
        return pa.chunked_array(chunks, values.type)
    if isinstance(column, np.ndarray) and column.dtype.kind in "iufb" and not as_text:
        # A user's sum of 8-bit flags would wrap round.
        return pa.array(column.astype(np.int64) if column.dtype.kind == "i" else column)
    values = column.tolist() if isinstance(column, np.ndarray) else list(column)
    if any(issubclass(kind, np.generic) for kind in set(map(type, values))):
        values = [own.item() if isinstance(own, np.generic) else own for own in values]
    kind = pa.string() if as_text else _type_for(values)
    convert: Any = {pa.string(): _text, pa.float64(): float}.get(kind)
    if convert is not None:
        values = [None if own is None else convert(own) for own in values]
    return pa.array(values, kind)


def _type_for(values: Sequence[Any]) -> pa.DataType:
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
    return pa.string() if overflows or largest_whole > _LARGEST_WHOLE_FLOAT else pa.float64()


def _text(value: Any) -> str:
    text = exact_text(value) if isinstance(value, Fraction) else spelling(value)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
