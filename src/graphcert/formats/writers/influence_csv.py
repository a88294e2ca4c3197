"""The table of `influence` as CSV, in parts or whole."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from graphcert.core.graph import Graph, labels_at
from graphcert.core.labels import spelling
from graphcert.core.wording import exact_text
from graphcert.formats.writers._lines import Pieces, joined
from graphcert.formats.writers.influence_table import (
    NAMES,
    InfluenceTable,
    Pairs,
    pairs_in,
    table_of,
)
from graphcert.formats.writers.spreadsheet import BYTE_ORDER_MARK, guarded
from graphcert.paths.result import InfluenceResult


class CsvPairs:
    """`encode` may run on any thread. The function that `writing` gives takes what it returns."""

    def __init__(self, table: InfluenceTable) -> None:
        sources, targets = (
            list(map(_label_cell, labels_at(table.graph, nodes)))
            for nodes in (table.sources, table.targets)
        )
        self._sources, self._targets = Pieces(sources), Pieces([*targets, b","])
        is_ascii = all(map(bytes.isascii, sources + targets))
        self.header = BYTE_ORDER_MARK * (not is_ascii) + ",".join(NAMES).encode() + b"\r\n"

    def encode(self, pairs: Pairs) -> Any:
        endings = [",".join(map(_value_cell, ending)) + "\r\n" for ending in pairs.endings]
        ends = Pieces([ending.encode() for ending in endings])
        return joined(self._sources, pairs.rows, self._targets, pairs.columns, ends, pairs.picks)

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


def influence_csv(graph: Graph, result: InfluenceResult, skip_none: bool = False) -> bytes:
    table = table_of(graph, result, skip_none)
    encoder = CsvPairs(table)
    return b"".join([encoder.header, *map(encoder.encode, pairs_in(result, table))])
