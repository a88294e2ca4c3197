"""Signed distances as CSV, one source at a time, so that a table of all pairs can be streamed."""

import re
from collections.abc import Iterator

import numpy as np

from graphcert.core.arrays import Positions, where
from graphcert.core.graph import Graph
from graphcert.core.labels import spelling
from graphcert.core.numbers import Numbers
from graphcert.core.wording import exact_text
from graphcert.formats.spreadsheet import BYTE_ORDER_MARK, guarded
from graphcert.paths.result import EFFECTS, InfluenceResult, effect_codes, shown_lengths

Lengths = tuple[Numbers, Numbers | None]  # Of the paths found, and their bounds if any are open.


def length_cells(length: Numbers, bound: Numbers | None) -> tuple[list[str], list[str]]:
    """A length is `inf` if no path exists, and empty if none is known. Open ones have a bound."""

    def texts(numbers: Numbers) -> list[str]:
        return ["inf" if isinstance(n, float) else exact_text(n) for n in numbers.tolist()]

    lengths, bounds = texts(length), [""] * len(length)
    if bound is not None:
        still_open = where(length.differs(bound))
        for at, text in zip(still_open.tolist(), texts(bound[still_open]), strict=True):
            bounds[at], lengths[at] = text, lengths[at].replace("inf", "")
    return lengths, bounds


class InfluenceTable:
    """A line for each ordered pair of different nodes."""

    def __init__(self, graph: Graph, sources: Positions, targets: Positions) -> None:
        self._sources, self._targets = sources, targets
        self._source_cells, self._target_cells = (
            list(map(_cell, graph._labels_at(nodes))) for nodes in (sources, targets)
        )
        self._without_effect = [f"{cell},inf,inf,none,,\r\n" for cell in self._target_cells]

    def header(self) -> bytes:
        is_ascii = all(map(str.isascii, self._source_cells + self._target_cells))
        names = b"source,target,positive,negative,effect,positive_bound,negative_bound\r\n"
        return names if is_ascii else BYTE_ORDER_MARK + names

    def lines(self, row: int, columns: Positions, positive: Lengths, negative: Lengths) -> bytes:
        """The lengths are those of the `columns`. No other target has a path."""
        lines = self._without_effect.copy()
        codes = effect_codes(shown_lengths(*positive), shown_lengths(*negative)).tolist()
        cells = zip(
            columns.tolist(), codes, *length_cells(*positive), *length_cells(*negative), strict=True
        )
        for at, code, plus, plus_bound, minus, minus_bound in cells:
            lines[at] = (
                f"{self._target_cells[at]},{plus},{minus},{EFFECTS[code]},{plus_bound},{minus_bound}\r\n"
            )
        return self._joined(row, lines)

    def unsearched(self, row: int) -> bytes:
        return self._joined(row, [f"{cell},,,unknown,0,0\r\n" for cell in self._target_cells])

    def _joined(self, row: int, lines: list[str]) -> bytes:
        for own in where(self._targets == self._sources[row]).tolist():
            del lines[own]
        return f"{self._source_cells[row]},".join(["", *lines]).encode(errors="backslashreplace")


def influence_csv(graph: Graph, result: InfluenceResult) -> Iterator[bytes]:
    assert result.rows is not None
    assert result.columns is not None
    sources, targets = (
        graph._index.find_all(nodes or ()) for nodes in (result.sources, result.targets)
    )
    table = InfluenceTable(graph, sources, targets)
    starts = result.rows.searchsorted(np.arange(len(sources) + 1))
    unsearched = set(np.asarray(result.unsearched).tolist())
    yield table.header()
    for row in range(len(sources)):
        own = slice(starts[row], starts[row + 1])
        plus, minus = (
            (length[own], None if bound is None else bound[own])
            for length, bound in map(result._lengths, (1, -1))
        )
        yield (
            table.unsearched(row)
            if row in unsearched
            else table.lines(row, result.columns[own], plus, minus)
        )


def _cell(label: object) -> str:
    text = guarded(spelling(label))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]|^([#%]|//)', text) else text
