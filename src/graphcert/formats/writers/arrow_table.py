"""A solution as an Arrow table and as Parquet: the rows and columns of its CSV, with types."""

from typing import Any

import numpy as np
import pyarrow as pa

from graphcert.core.graph import Graph
from graphcert.core.instance import origin_of
from graphcert.core.result import Result
from graphcert.formats.writers.arrow_values import as_array, numbers_in_text, text_of, type_for
from graphcert.formats.writers.columns import Columns, Picked
from graphcert.formats.writers.influence_arrow import influence_arrow
from graphcert.formats.writers.solution_table import solution_columns
from graphcert.paths.result import InfluenceResult

_CHUNK_ROWS = 2**20  # One Arrow array holds at most 2 GB of text.


def arrow_table(graph: Any, result: Result, **shown: Any) -> pa.Table:
    if isinstance(result, InfluenceResult):
        return influence_arrow(graph, result, **shown)
    table = _table(solution_columns(graph, result, **shown))
    if origin_of(graph) is not None:
        for at, name in enumerate(table.column_names):
            is_label = isinstance(graph, Graph) and (at == 0 or name in ("source", "target"))
            if not is_label:
                table = table.set_column(at, name, numbers_in_text(table.column(at)))
    return table


def first_rows(graph: Any, result: Result, count: int) -> pa.Table:
    """Without converting the others."""
    if isinstance(result, InfluenceResult):
        return influence_arrow(graph, result, most_rows=count).slice(0, count)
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
    return pa.table(list(arrays.values()), names=list(map(text_of, arrays)))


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
    return as_array(values, pa.string() if as_text else type_for(values))
