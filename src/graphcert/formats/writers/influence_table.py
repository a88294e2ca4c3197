"""The rows of the table of `influence`, one source at a time, so that it can be streamed."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Positions
from graphcert.core.graph import Graph, label_index
from graphcert.core.numbers import Numbers
from graphcert.paths.effects import EFFECTS, effect_codes
from graphcert.paths.lengths import Lengths, length_values, picked
from graphcert.paths.result import InfluenceResult

NAMES = ("source", "target", "positive", "negative", "effect", "positive_bound", "negative_bound")
_NO_PATH = (math.inf, math.inf, "none", None, None)
_NOT_SEARCHED = (None, None, "unknown", 0, 0)
_UNSEARCHED_LINES = 2**14  # Made at once. More are quicker, and take more memory.


class Pairs(NamedTuple):
    """Some lines of the table. As a rule many end alike, so each picks one of the `endings`."""

    rows: Positions  # Places among the sources.
    columns: Positions  # Places among the targets. The one after the last stands for an empty cell.
    picks: Positions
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
            all_picks = np.full(len(columns), len(endings), np.int32)
            all_picks[listed] = picks
            picks, endings = all_picks, [*endings, _NO_PATH]
        is_other = self.targets.take(columns) != self.sources[row]
        columns = columns[is_other]
        return Pairs(np.full(len(columns), row, np.int32), columns, picks[is_other], endings)

    def unsearched(self, rows: Positions) -> Iterator[Pairs]:
        size = _UNSEARCHED_LINES // (1 if self._skip_none else len(self.targets) + 1) + 1
        for first in range(0, len(rows), size):
            own = rows[first : first + size]
            if self._skip_none:
                columns = np.full(len(own), len(self.targets), np.int32)
            else:
                places, others = np.nonzero(self.sources[own, None] != self.targets)
                own, columns = own[places], others.astype(np.int32)
            yield Pairs(own, columns, np.zeros_like(columns), [_NOT_SEARCHED])


def _alike(columns: Sequence[Numbers]) -> tuple[Array, Positions]:
    """One place for each combination of values, and for each place the number of its own."""
    kinds, count = np.zeros(len(columns[0]), np.int32), 1
    for column in columns:
        values, size = column.numerators, 2**column.bits
        if size > len(kinds):
            values, size = _ranks(values, size)
        keys = (kinds.astype(np.int64) * size + values) * 2 + column.finite()
        kinds, count = _ranks(keys, 2 * count * size)
    examples = np.empty(count, np.intp)
    examples[kinds] = np.arange(len(kinds))
    return examples, kinds


def _ranks(values: Array, limit: int) -> tuple[Positions, int]:
    """Numbers from 0 for values from 0 to below `limit`, equal where those are; and how many."""
    if limit > len(values):
        distinct, ranks = np.unique(values, return_inverse=True)
        return ranks.astype(np.int32), len(distinct)
    is_used = np.zeros(limit, bool)  # Quicker than sorting.
    is_used[values] = True
    return (is_used.cumsum(dtype=np.int32) - 1).take(values), int(is_used.sum())


def table_of(graph: Graph, result: InfluenceResult, skip_none: bool) -> InfluenceTable:
    sources, targets = (
        label_index(graph).find_all(nodes or ()) for nodes in (result.sources, result.targets)
    )
    return InfluenceTable(graph, sources, targets, skip_none)


def pairs_in(result: InfluenceResult, table: InfluenceTable) -> Iterator[Pairs]:
    assert result.rows is not None
    assert result.columns is not None
    starts = result.rows.searchsorted(np.arange(len(table.sources) + 1, dtype=np.int32))
    unsearched = set(np.asarray(result.unsearched).tolist())
    for row in range(len(table.sources)):
        own = slice(starts[row], starts[row + 1])
        if row in unsearched:
            yield from table.unsearched(np.array([row], np.int32))
        else:
            positive, negative = (picked(result._lengths(sign), own) for sign in (1, -1))
            yield table.searched(row, result.columns[own], positive, negative)
