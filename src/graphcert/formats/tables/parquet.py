"""A Parquet file as a table of text, so that it follows the rules of every other table."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as compute
import pyarrow.parquet

from graphcert.core.errors import InputError, error_at, warn
from graphcert.core.wording import printable, quoted
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, unpacking_limit, unpacks_too_far
from graphcert.formats.tables.dialect import Dialect, Line
from graphcert.formats.tables.table import Table

_LEAST_BYTES_PER_CELL = 4


def read(source: Source, options: ReadOptions) -> Table:
    return text_table(source, stored_table(source), options)


def stored_table(source: Source) -> Any:
    """The file as Arrow's table, with its own types."""
    with _blaming_damage(source):
        return _unpacked(source)


@contextmanager
def _blaming_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = printable(str(error).partition("\n")[0][:200])
        raise error_at(source.name, None, f"the Parquet file is damaged: {cause}") from None


def text_table(source: Source, stored: Any, options: ReadOptions) -> Table:
    with _blaming_damage(source):
        columns = [_as_text(source, *named, options.is_current) for named in _in_order(stored)]
    kept = [column for column in columns if column is not None]
    names = [name for name, _ in kept]
    if not any(names):
        raise error_at(source.name, None, "the graph is empty: the file has no columns")
    dialect = Dialect("", None, Line(0, ",".join(names), 0), names, len(names), None)
    rows = range(1, stored.num_rows + 1)
    return Table(source.name, dialect, [column for _, column in kept], rows, header=True)


def _unpacked(source: Source) -> Any:
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(source.text), pre_buffer=False)
    limit = unpacking_limit(len(source.text))
    size = file.metadata.num_rows * file.metadata.num_columns * _LEAST_BYTES_PER_CELL
    batches, unpacked = [], 0
    # Arrow aborts the process if memory runs out as it starts a thread.
    for batch in file.iter_batches(1 << 14, use_threads=False) if size <= limit else ():
        batches.append(batch)
        if (unpacked := unpacked + batch.nbytes) > 2 * limit:
            break
    if size > limit or unpacked > 2 * limit:
        raise unpacks_too_far(source.name, len(source.text), "save it as CSV")
    table = pa.Table.from_batches(batches, file.schema_arrow)
    table.validate(full=True)
    return table


def _in_order(stored: Any) -> list[tuple[str, Any]]:
    """pandas stores its index last. Here it comes first, as it does in a CSV file."""
    index = []
    with suppress(KeyError, TypeError, ValueError, RecursionError):
        index = list(json.loads(stored.schema.metadata[b"pandas"])["index_columns"])
    named = zip(stored.column_names, stored.columns, strict=True)
    return [
        ("" if name.startswith("__index_level_") else name.strip(), column)
        for name, column in sorted(named, key=lambda pair: pair[0] not in index)
    ]


def _as_text(source: Source, name: str, column: Any, is_current: bool) -> tuple[str, Cells] | None:
    """A float becomes the shortest decimal that stands for it."""
    if pa.types.is_nested(column.type):
        return name, cells.from_strings(["" if v is None else str(v) for v in column.to_pylist()])
    try:
        text = _whole_floats(column) if is_current else None
        text = column.cast(pa.string()) if text is None else text
        return name, cells.trimmed(compute.fill_null(text, ""))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        warn(f"{source.name}: the column {quoted(name)} is neither text nor numbers; left out")
        return None


def _whole_floats(column: Any) -> Cells | None:
    """Whole ones are spelled as integers are, since pandas turns ids with a gap into floats."""
    if column.type not in (pa.float32(), pa.float64()):
        return None
    exact_up_to = 2.0 ** (53 if column.type == pa.float64() else 24)
    is_whole = compute.equal(column, compute.floor(column))
    is_whole = compute.and_(is_whole, compute.less_equal(compute.abs(column), exact_up_to))
    whole = column.cast(pa.int64(), safe=False).cast(pa.string())
    return compute.if_else(is_whole, whole, column.cast(pa.string()))
