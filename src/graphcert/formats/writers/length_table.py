"""Signed distances as CSV, one source at a time, so that a table of all pairs can be streamed."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import spelling
from graphcert.core.numbers import Numbers
from graphcert.core.wording import exact_text
from graphcert.formats.writers.spreadsheet import BYTE_ORDER_MARK, guarded
from graphcert.paths.result import EFFECTS, InfluenceResult, effect_codes, shown_lengths

Lengths = tuple[Numbers, Numbers | None]  # Of the paths found, and their bounds if any are open.


def length_values(length: Numbers, bound: Numbers | None) -> tuple[list[Any], list[Any]]:
    """A length is `inf` if no path exists, and None if none is known. Open ones have a bound."""
    lengths: list[Any] = length.tolist()
    bounds: list[Any] = [None] * len(length)
    if bound is not None:
        still_open = where(length.differs(bound))
        for at, least in zip(still_open.tolist(), bound[still_open], strict=True):
            bounds[at], lengths[at] = least, None if lengths[at] == math.inf else lengths[at]
    return lengths, bounds


def length_cells(length: Numbers, bound: Numbers | None) -> list[list[str]]:
    return [
        ["" if n is None else "inf" if isinstance(n, float) else exact_text(n) for n in values]
        for values in length_values(length, bound)
    ]


class InfluenceTable:
    """A line for each ordered pair of different nodes."""

    def __init__(self, graph: Graph, sources: Positions, targets: Positions) -> None:
        self._sources, self._targets = sources, targets
        self._source_cells, self._target_cells = (
            list(map(_cell, labels_at(graph, nodes))) for nodes in (sources, targets)
        )
        self._target_column = np.array(self._target_cells, object)

    def header(self) -> bytes:
        is_ascii = all(map(str.isascii, self._source_cells + self._target_cells))
        names = b"source,target,positive,negative,effect,positive_bound,negative_bound\r\n"
        return names if is_ascii else BYTE_ORDER_MARK + names

    def lines(self, row: int, columns: Positions, positive: Lengths, negative: Lengths) -> bytes:
        """The lengths are those of the `columns`. No other target has a path."""
        # As a rule many targets have the same lengths, which are then spelled once.
        kinds = np.zeros(len(columns), np.int64)
        for numbers in (*positive, *negative):
            if numbers is not None:
                kinds = _ranks(
                    kinds * (2 * len(kinds)) + 2 * _ranks(numbers.numerators) + numbers.finite()
                )
        one_each = np.empty(kinds.max(initial=-1) + 1, np.intp)
        one_each[kinds] = np.arange(len(kinds))
        positive, negative = picked(positive, one_each), picked(negative, one_each)
        codes = effect_codes(shown_lengths(*positive), shown_lengths(*negative)).tolist()
        cells = zip(codes, *length_cells(*positive), *length_cells(*negative), strict=True)
        endings = [
            f",{plus},{minus},{EFFECTS[code]},{plus_bound},{minus_bound}\r\n"
            for code, plus, plus_bound, minus, minus_bound in cells
        ]
        picks = np.full(len(self._targets), len(endings))
        picks[columns] = kinds
        return self._joined(row, np.array([*endings, ",inf,inf,none,,\r\n"], object)[picks])

    def unsearched(self, row: int) -> bytes:
        return self._joined(row, ",,,unknown,0,0\r\n")

    def _joined(self, row: int, endings: Any) -> bytes:
        parts = np.empty((len(self._targets), 3), object)
        parts[:, 0], parts[:, 1], parts[:, 2] = (
            f"{self._source_cells[row]},",
            self._target_column,
            endings,
        )
        parts[self._targets == self._sources[row]] = ""
        return "".join(parts.ravel().tolist()).encode(errors="backslashreplace")


def picked(lengths: Lengths, places: Array | slice) -> Lengths:
    return lengths[0][places], None if lengths[1] is None else lengths[1][places]


def _ranks(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def influence_csv(graph: Graph, result: InfluenceResult) -> Iterator[bytes]:
    assert result.rows is not None
    assert result.columns is not None
    sources, targets = (
        label_index(graph).find_all(nodes or ()) for nodes in (result.sources, result.targets)
    )
    table = InfluenceTable(graph, sources, targets)
    starts = result.rows.searchsorted(np.arange(len(sources) + 1))
    unsearched = set(np.asarray(result.unsearched).tolist())
    yield table.header()
    for row in range(len(sources)):
        own = slice(starts[row], starts[row + 1])
        plus, minus = (picked(result._lengths(sign), own) for sign in (1, -1))
        yield (
            table.unsearched(row)
            if row in unsearched
            else table.lines(row, result.columns[own], plus, minus)
        )


def _cell(label: object) -> str:
    text = guarded(spelling(label))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]|^([#%]|//)', text) else text
