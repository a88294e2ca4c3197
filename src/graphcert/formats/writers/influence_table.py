"""The table of `influence`, one source at a time, so that it can be streamed."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from graphcert.core.arrays import Array, Positions
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import spelling
from graphcert.core.numbers import Numbers
from graphcert.core.wording import exact_text
from graphcert.formats.writers.arrow_values import LARGEST_WHOLE_FLOAT, as_array, type_for
from graphcert.formats.writers.spreadsheet import BYTE_ORDER_MARK, guarded
from graphcert.paths.effects import EFFECTS, effect_codes
from graphcert.paths.lengths import Lengths, length_values, picked
from graphcert.paths.result import InfluenceResult

_NAMES = ("source", "target", "positive", "negative", "effect", "positive_bound", "negative_bound")
_NO_PATH = (math.inf, math.inf, "none", None, None)
_NOT_SEARCHED = (None, None, "unknown", 0, 0)
_UNSEARCHED_LINES = 2**14  # Made at once. More are quicker, and take more memory.
_ROW_GROUP = 2**17  # Rows of Parquet. More compress better, and wait in memory.


class Pairs(NamedTuple):
    """Some lines of the table. As a rule many end alike, so each picks one of the `endings`."""

    rows: Array  # Places among the sources.
    columns: Array  # Places among the targets. The one after the last stands for an empty cell.
    picks: Array
    endings: list[tuple[Any, ...]]


class InfluenceTable:
    """A row for each ordered pair of different nodes.

    `skip_none` leaves out those without an effect. A source that was not searched then has a single
    row, without a target.
    """

    def __init__(
        self, graph: Graph, sources: Positions, targets: Positions, skip_none: bool
    ) -> None:
        self.graph, self.sources, self.targets = graph, sources, targets
        self._skip_none = skip_none

    def searched(self, row: int, columns: Positions, positive: Lengths, negative: Lengths) -> Pairs:
        """The lengths are those of the `columns`. No other target has a path."""
        examples, picks = _alike([own for own in (*positive, *negative) if own is not None])
        positive, negative = picked(positive, examples), picked(negative, examples)
        (plus, plus_bound), (minus, minus_bound) = (
            length_values(*positive),
            length_values(*negative),
        )
        effects = [EFFECTS[code] for code in effect_codes(positive, negative).tolist()]
        endings = list(zip(plus, minus, effects, plus_bound, minus_bound, strict=True))
        if not self._skip_none:
            listed, columns = columns, np.arange(len(self.targets), dtype=np.int32)
            all_picks = np.full(len(columns), len(endings))
            all_picks[listed] = picks
            picks, endings = all_picks, [*endings, _NO_PATH]
        is_other = self.targets.take(columns) != self.sources[row]
        columns = columns[is_other]
        return Pairs(np.full(len(columns), row), columns, picks[is_other], endings)

    def unsearched(self, rows: Array) -> Iterator[Pairs]:
        size = _UNSEARCHED_LINES // (1 if self._skip_none else len(self.targets) + 1) + 1
        for first in range(0, len(rows), size):
            own = rows[first : first + size]
            if self._skip_none:
                columns = np.full(len(own), len(self.targets))
            else:
                places, columns = np.nonzero(self.sources[own, None] != self.targets)
                own, columns = own[places], np.ascontiguousarray(columns)
            yield Pairs(own, columns, np.zeros_like(columns), [_NOT_SEARCHED])


def _alike(columns: Sequence[Numbers]) -> tuple[Array, Array]:
    """One place for each combination of values, and for each place the number of its own."""
    keys, count = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        values, size = column.numerators, 2**column.bits
        if size > len(keys):
            values, size = _ranks(values)
        keys, count = _ranks((keys * size + values) * 2 + column.finite())
    examples = np.empty(count, np.intp)
    examples[keys] = np.arange(len(keys))
    return examples, keys


def _ranks(values: Array) -> tuple[Array, int]:
    """Equal values get equal numbers from 0. Also, how many there are."""
    if values.dtype == np.int64:  # Arrow hashes, which is quicker than sorting.
        coded = pa.array(values).dictionary_encode()
        return coded.indices.to_numpy().astype(np.int64), len(coded.dictionary)
    distinct, ranks = np.unique(values, return_inverse=True)
    return ranks, len(distinct)


class CsvPairs:
    """`encode` may run on any thread. The function that `writing` gives takes what it returns."""

    def __init__(self, table: InfluenceTable) -> None:
        sources, targets = (
            list(map(_label_cell, labels_at(table.graph, nodes)))
            for nodes in (table.sources, table.targets)
        )
        self._sources = pa.array(sources, pa.large_binary())
        self._targets = pa.array([*targets, b","], pa.large_binary())
        is_ascii = all(map(bytes.isascii, sources + targets))
        self.header = BYTE_ORDER_MARK * (not is_ascii) + ",".join(_NAMES).encode() + b"\r\n"

    def encode(self, pairs: Pairs) -> Any:
        kind = pa.large_binary()
        endings = [",".join(map(_value_cell, ending)) + "\r\n" for ending in pairs.endings]
        lines = pc.binary_join_element_wise(
            self._sources.take(pairs.rows),
            self._targets.take(pairs.columns),
            pa.array(endings, kind).take(pairs.picks),
            pa.scalar(b"", kind),
        )
        return lines.buffers()[2][: lines.total_values_length] if len(lines) else b""

    @contextmanager
    def writing(self, file: BinaryIO) -> Iterator[Any]:
        file.write(self.header)
        yield file.write


def _label_cell(label: object) -> bytes:
    """With the comma after it."""
    text = guarded(spelling(label))
    if re.search(r'[",\r\n]|^([#%]|//)', text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="backslashreplace") + b","


def _value_cell(value: Any) -> str:
    if value is None:
        return ""
    return str(value) if isinstance(value, str | float) else exact_text(value)


class ArrowPairs:
    """Likewise, to Parquet. The types are fixed before any length is known."""

    def __init__(self, table: InfluenceTable) -> None:
        graph = table.graph
        sources, targets = (list(labels_at(graph, own)) for own in (table.sources, table.targets))
        label = type_for(sources + targets)
        self._sources, self._targets = as_array(sources, label), as_array([*targets, None], label)
        # No path is longer than all edges together. Text keeps the digits that a float would lose.
        total = abs(graph.weight[graph.weight.finite()]).sum()
        length = pa.float64() if total <= LARGEST_WHOLE_FLOAT else pa.string()
        types = (label, label, length, length, pa.string(), length, length)
        self.schema = pa.schema(zip(_NAMES, types, strict=True))

    def encode(self, pairs: Pairs) -> pa.RecordBatch:
        picks = pa.array(pairs.picks)
        endings = (
            as_array([ending[at] for ending in pairs.endings], kind).take(picks)
            for at, kind in enumerate(self.schema.types[2:])
        )
        ends = self._sources.take(pairs.rows), self._targets.take(pairs.columns)
        return pa.record_batch([*ends, *endings], schema=self.schema)

    @contextmanager
    def writing(self, file: BinaryIO) -> Iterator[Any]:
        import pyarrow.parquet

        waiting: list[pa.RecordBatch] = []
        rows = 0

        def write(batch: pa.RecordBatch) -> None:
            nonlocal rows
            if len(batch):
                waiting.append(batch)
                rows += len(batch)
            # A batch takes far more room than a row, so many short ones do not wait either.
            if rows >= _ROW_GROUP or len(waiting) >= _ROW_GROUP // 32:
                flush()

        def flush() -> None:
            nonlocal rows
            if waiting:
                writer.write_table(pa.Table.from_batches(waiting))
            waiting.clear()
            rows = 0

        with pyarrow.parquet.ParquetWriter(file, self.schema) as writer:
            yield write
            flush()


ENCODERS: dict[str, type[CsvPairs | ArrowPairs]] = {".csv": CsvPairs, ".parquet": ArrowPairs}


def influence_csv(graph: Graph, result: InfluenceResult, skip_none: bool = False) -> bytes:
    table = _table_of(graph, result, skip_none)
    encoder = CsvPairs(table)
    return b"".join([encoder.header, *map(encoder.encode, _pairs_in(result, table))])


def influence_arrow(
    graph: Graph, result: InfluenceResult, skip_none: bool = False, most_rows: float = math.inf
) -> pa.Table:
    """It ends with the source whose lines reach `most_rows`."""
    table = _table_of(graph, result, skip_none)
    encoder, batches, rows = ArrowPairs(table), [], 0
    for pairs in _pairs_in(result, table):
        batches.append(encoder.encode(pairs))
        if (rows := rows + len(pairs.picks)) >= most_rows:
            break
    return pa.Table.from_batches(batches, encoder.schema)


def _table_of(graph: Graph, result: InfluenceResult, skip_none: bool) -> InfluenceTable:
    sources, targets = (
        label_index(graph).find_all(nodes or ()) for nodes in (result.sources, result.targets)
    )
    return InfluenceTable(graph, sources, targets, skip_none)


def _pairs_in(result: InfluenceResult, table: InfluenceTable) -> Iterator[Pairs]:
    assert result.rows is not None
    assert result.columns is not None
    starts = result.rows.searchsorted(np.arange(len(table.sources) + 1, dtype=np.int32))
    unsearched = set(np.asarray(result.unsearched).tolist())
    for row in range(len(table.sources)):
        own = slice(starts[row], starts[row + 1])
        if row in unsearched:
            yield from table.unsearched(np.array([row]))
        else:
            positive, negative = (picked(result._lengths(sign), own) for sign in (1, -1))
            yield table.searched(row, result.columns[own], positive, negative)
