"""Which way each edge runs."""

from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Column
from graphcert.conventions.records import Ends, Records
from graphcert.core import _labels
from graphcert.core.arrays import Array
from graphcert.core.columns import ONE_WAY_WORDS
from graphcert.core.graph import simplest_direction
from graphcert.core.wording import quoted

ASSUMED = "assumed, as the data does not say"
_UNSAID = 2


def way_of(value: Any) -> int:
    """1, 0 or -1 for a value of a `oneway` column."""
    if value is None:
        raise ValueError("oneway is empty; it must be yes or no")
    if (way := ONE_WAY_WORDS.get(str(value).strip().lower())) is None:
        raise ValueError(f"oneway must be yes, no, true, false, 1, 0 or -1, not {quoted(value)}")
    return way


def with_stated_directions(records: Records, choices: Choices) -> Records:
    """By the `oneway` column, and with each row's ends in the order in which it runs."""
    column = records.column("oneway")
    if column is not None and (ways := _ways(records, column)) is not None:
        directed, backwards = simplest_direction(ways != 0), ways < 0
        records = replace(records, directed=directed, backwards=backwards)
    if records.backwards is None or not records.backwards.any():
        return records
    ends = records.numbered()[0].turned(records.backwards)
    if records.container == "frame" and not choices.is_current:
        ends = _by_first_appearance(ends)
    return replace(records, ends=ends, backwards=None)


def _ways(records: Records, column: Column) -> Array | None:
    if records.container == "table" or records.directed is None:
        return column.mapped(way_of)
    if records.container != "markup":
        return None
    if records.directed is True:
        # Both arcs of a two-way street are there, and `oneway` tells which belong together.
        return column.mapped(lambda value: -1 if str(value) == "-1" else 1)
    said = column.mapped(lambda value: _UNSAID if value is None else way_of(value))
    return np.where(said == _UNSAID, records.directed, said)


def _by_first_appearance(ends: Ends) -> Ends:
    source, target = ends.source.copy(), ends.target.copy()
    order = _labels.renumber(source, target, len(ends.labels))
    return Ends(tuple(ends.labels[node] for node in order.tolist()), (source, target))


def with_settled_direction(records: Records, choices: Choices) -> Records:
    """The user's word comes first, then the data's, then the problem's default."""
    if choices.directed is not None:
        option = "--directed" if choices.directed else "--undirected"
        return replace(records, directed=choices.directed, direction_by=f"as {option} says")
    if records.directed is not None:
        return replace(records, direction_by=records.direction_by or "as the data says")
    if records.is_matrix:
        return replace(records, directed=True, direction_by="from each row to each column")
    return replace(records, directed=not choices.assumes_two_way, direction_by=ASSUMED)
