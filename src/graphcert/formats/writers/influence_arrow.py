"""The table of `influence` for Arrow and Parquet, in parts or whole."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import pyarrow as pa

from graphcert.core.graph import Graph, labels_at
from graphcert.formats.writers.arrow_values import LARGEST_WHOLE_FLOAT, as_array, type_for
from graphcert.formats.writers.influence_table import (
    NAMES,
    InfluenceTable,
    Pairs,
    pairs_in,
    table_of,
)
from graphcert.paths.result import InfluenceResult

_ROW_GROUP = 2**17  # Rows of Parquet. More compress better, and wait in memory.


class ArrowPairs:
    """Used as `CsvPairs` is. The types are fixed before any length is known."""

    def __init__(self, table: InfluenceTable) -> None:
        graph = table.graph
        sources, targets = (list(labels_at(graph, own)) for own in (table.sources, table.targets))
        label = type_for(sources + targets)
        self._sources, self._targets = as_array(sources, label), as_array([*targets, None], label)
        # No path is longer than all edges together. Text keeps the digits that a float would lose.
        total = abs(graph.weight[graph.weight.finite()]).sum()
        length = pa.float64() if total <= LARGEST_WHOLE_FLOAT else pa.string()
        types = (label, label, length, length, pa.string(), length, length)
        self.schema = pa.schema(zip(NAMES, types, strict=True))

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


def influence_arrow(
    graph: Graph, result: InfluenceResult, skip_none: bool = False, most_rows: float = math.inf
) -> pa.Table:
    """It ends with the source whose lines reach `most_rows`."""
    table = table_of(graph, result, skip_none)
    encoder, batches, rows = ArrowPairs(table), [], 0
    for pairs in pairs_in(result, table):
        batches.append(encoder.encode(pairs))
        if (rows := rows + len(pairs.picks)) >= most_rows:
            break
    return pa.Table.from_batches(batches, encoder.schema)
