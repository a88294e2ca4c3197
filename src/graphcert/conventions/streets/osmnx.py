"""OSMnx's maps, which store each two-way street twice, or else undirected with `from` and `to`."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.conventions.streets.columns import either_of, is_map, named, weight_name
from graphcert.conventions.streets.shapes import coordinate
from graphcert.core.arrays import Array, Flags, Floats, first, where
from graphcert.core.columns import ONE_WAY_WORDS
from graphcert.core.errors import RowError
from graphcert.core.labels import LabelIndex
from graphcert.core.wording import quoted

# Twins' lengths are sums of the same floats in opposite orders, and some releases of OSMnx round
# them to millimetres. A larger difference is meant, as on a hill.
_ROUNDING_SHARE, _ROUNDING_METRES = 1e-9, 0.0011


def true_ends(records: Records, choices: Choices) -> Records | None:
    """After `to_undirected`, a one-way street runs from `from` to `to`, whatever its ends."""
    said = named(records, "oneway", "oneway")
    if not choices.is_current or said is None or records.directed is True:
        return None
    tail, head = records.find("from"), records.find("to")
    if records.ends is None:
        is_ours = tail is not None and head is not None and _is_edge_table(records)
        return records.with_roles(source=tail, target=head) if is_ours else None
    if records.directed is not False:
        return None
    if records.container != "markup" and not choices.defaults.streets:
        return None
    is_one_way = records.columns[said].mapped(lambda value: _way(value) == 1, bool)
    if tail is None or head is None:
        if is_one_way.any() and records.find("osmid") is not None and choices.directed is None:
            _warn_of_lost_directions(records)
        return None
    starts = LabelIndex(records.ends.labels).find_all(tuple(records.columns[tail].values()))
    is_forwards, is_backwards = starts == records.ends.source, starts == records.ends.target
    if not (is_forwards | is_backwards).any():  # These columns mean something else.
        return None
    if (row := first(is_one_way & ~is_forwards & ~is_backwards)) is not None:
        start = quoted(records.columns[tail].values()[row])
        raise RowError(row, f"'from' is {start}, which is no end of this one-way street")
    return records.with_ways(np.where(is_forwards, 1, -1) * is_one_way, [said, tail, head])


def _warn_of_lost_directions(records: Records) -> None:
    if records.container == "markup":
        records.places.warn(
            "this undirected map has one-way streets, but no 'from' and 'to' to tell which way "
            "they run; use the directed map, or give --undirected to make them two-way"
        )


def _is_edge_table(records: Records) -> bool:
    has_key = all(records.find(name) is not None for name in ("u", "v", "key"))
    return has_key or "osmid" in records.names or records.find("reversed") is not None


def _way(value: Any) -> int | None:
    return ONE_WAY_WORDS.get(str(value).strip().lower())


def paired_streets(records: Records, choices: Choices) -> Records | None:
    """Each pair of opposite records whose `oneway` says no becomes one two-way edge."""
    if (ways := _stored_ways(records, choices)) is None:
        return None
    twin, is_kept = _twins(records, ways, choices)
    is_one_way = np.array([way != 0 for way in ways], bool) & (twin == np.arange(len(ways)))
    if is_one_way.all():
        return None
    records = replace(records, directed=is_one_way)
    if choices.is_current and is_map(records, choices):
        records = _with_twins_data(records, twin)
    return records.take(where(is_kept))


def _stored_ways(records: Records, choices: Choices) -> list[int | None] | None:
    """What each record's `oneway` says, where a two-way street has two records."""
    if records.container in ("table", "frame"):
        has_twins = _is_edge_table(records) and records.find("from") is None
        if not (has_twins and is_map(records, choices)) or records.directed is None:
            return None
        is_one_way = np.broadcast_to(records.directed, records.count)
        return None if choices.directed else is_one_way.astype(int).tolist()
    applies = choices.directed is not True
    if records.container != "markup":
        applies &= records.container in ("json", "network") and choices.defaults.streets
        applies &= choices.directed is None or choices.is_current
    if not applies or records.directed is not True or (said := records.column("oneway")) is None:
        return None
    return list(map(_way, said.values()))


def _twins(records: Records, ways: list[int | None], choices: Choices) -> tuple[Array, Flags]:
    """The twin of each record that stays, or itself; and which records stay.

    Between two nodes they pair off in order of length, since their keys need not agree. A record
    that says neither yes nor no is two-way if it has a twin.
    """
    ends, weight = records.numbered()
    source, target = ends.source.tolist(), ends.target.tolist()
    lengths = _lengths(records) if choices.is_current else weight.to_floats()
    sides: dict[Any, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for edge in np.argsort(lengths, kind="stable").tolist():
        if not ways[edge]:
            u, v = source[edge], target[edge]
            sides[min(u, v), max(u, v), ways[edge]][u > v].append(edge)
    twin, is_kept = np.arange(len(ways)), np.ones(len(ways), bool)
    for (u, v, _), (there, back) in sides.items():
        more, fewer = sorted(
            (there[::2], there[1::2]) if u == v else (there, back), key=len, reverse=True
        )
        if len(more) > len(fewer):  # Those left over are the ones least like any twin.
            more.sort(
                key=lambda edge: min((abs(lengths[edge] - lengths[f]) for f in fewer), default=0)
            )
            more = sorted(more[: len(fewer)], key=lengths.__getitem__)
        is_kept[fewer], twin[more] = False, fewer
    return twin, is_kept


def _lengths(records: Records) -> Floats:
    """Twins have one length, even where their weights are times that differ."""
    weights = records.numbered()[1].to_floats()
    if (at := records.find("length")) is None or at == records.roles.get("weight"):
        return weights
    lengths = records.columns[at].mapped(coordinate, float)
    return np.where(np.isnan(lengths), weights, lengths)


def _with_twins_data(records: Records, twin: Array) -> Records:
    """A street is required if either record is, and its twin's weight is its reverse weight."""
    if (required := records.column("required")) is not None:
        flags = required.stored()
        consulted = records.derived_from.get("required", ())
        records = records.with_derived("required", Values(flags | flags[twin]), consulted)
    weight = records.numbered()[1]
    there, back = weight.to_floats(), weight[twin].to_floats()
    slack = _ROUNDING_METRES if weight_name(records) == "length" else 0
    with np.errstate(all="ignore"):
        is_windy = ~np.isclose(there, back, _ROUNDING_SHARE, slack)
    if weight.denominator == 1:  # Whole numbers have no rounding.
        is_windy = weight.differs(weight[twin])
    if not is_windy.any() or "reverse_weight" in records.roles:
        return records
    reverse = Values(either_of(is_windy, weight[twin], weight))
    return records.with_derived("reverse_weight", reverse).with_note("twins as reverse weights")
