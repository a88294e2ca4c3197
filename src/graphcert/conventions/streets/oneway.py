"""The letters and words by which street maps mark one-way streets."""

from collections.abc import Sequence
from typing import Any

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Column
from graphcert.conventions.records import Records
from graphcert.conventions.streets.columns import is_map, named
from graphcert.core.arrays import Array, first, where
from graphcert.core.columns import ONE_WAY_WORDS
from graphcert.core.wording import counted, quoted

CLOSED, REVERSIBLE = 2, 3
_DIRECTION_NAMES = ("dir", "dirtravel", "traveldir", "trafdir", "onewaydir", "direction")
# F and T are "from" and "to" the line's first point, as in HERE's and Geofabrik's layers.
_LETTERS = {"b": 0, "f": 1, "t": -1, "ft": 1, "tf": -1}
_WORDS = {
    **ONE_WAY_WORDS,
    **dict.fromkeys(("", "b", "both", "bd", "tw", "unknown", "none", "null", "nan", "na"), 0),
    **dict.fromkeys(("[false, true]", "[true, false]"), 0),  # OSMnx, for a merged street.
    **dict.fromkeys(("ft", "forward"), 1),
    **dict.fromkeys(("tf", "reverse", "reversed", "backward"), -1),
    **dict.fromkeys(("reversible", "alternating"), REVERSIBLE),
}
_ONLY_DIRECTIONS = {"b", "ft", "tf", "both", "forward", "backward"}  # No other column holds these.


def street_directions(records: Records, choices: Choices) -> Records | None:
    """Plain yes and no are left to the rule for all graphs."""
    if not is_map(records, choices) or not records.has_header or records.directed is True:
        return None
    is_chosen = records.roles.get("dir") is not None
    at = records.roles.get("dir") if is_chosen else named(records, "oneway", "oneway")
    if at is None and "oneway" not in records.roles and "dir" not in records.roles:
        return _by_direction_column(records)
    if at is None or (records.container in ("json", "network") and not is_chosen):
        return None
    words = _words(records.columns[at])
    if not is_chosen and words <= set(ONE_WAY_WORDS):
        if "t" in words and words <= {"f", "t"} and "oneway" not in records.roles:
            name = str(records.names[at])
            records.places.warn(
                f"T and F in {quoted(name)} were read as true and false; to say so give --columns "
                f"oneway={name}, and if they mean to and from give --columns dir={name}"
            )
        return None
    return _with_ways(records, at, is_lettered=is_chosen)


def _by_direction_column(records: Records) -> Records | None:
    """Such a name may also head compass points, so the cells must bear it out."""
    for name in _DIRECTION_NAMES:
        if (at := named(records, "dir", name)) is None:
            continue
        words = _words(records.columns[at]) - {""}
        is_numbered = name == "dir" and words <= {"0", "1", "-1"}  # As in TransCAD.
        if words and (words <= {*_LETTERS, "n", *_ONLY_DIRECTIONS} or is_numbered):
            if words != {"n"}:
                return _with_ways(records, at, is_lettered=True)
        elif words & _ONLY_DIRECTIONS:
            called = str(records.names[at])
            records.places.warn(
                f"{quoted(called)} may give the streets' directions, but not all of its cells do, "
                f"so it is unused; say which with --columns dir={called} or dir=-"
            )
    return None


def _with_ways(records: Records, at: int, *, is_lettered: bool) -> Records:
    ways = ways_in(records, records.columns[at], is_lettered=is_lettered)
    return with_open_ways(records, ways, [at])


def ways_in(records: Records, column: Column, *, is_lettered: bool = False) -> Array:
    """1 forwards, -1 backwards, 0 both ways, or `CLOSED`."""
    words, meanings = _words(column), _WORDS
    if is_lettered or words & {"b", "ft", "tf"}:
        meanings = _WORDS | _LETTERS
        if not words & {"y", "yes"}:  # As in ArcGIS and HERE.
            meanings |= {"n": CLOSED}

    def meaning(value: Any) -> int:
        if (way := meanings.get(_word(value))) is None:
            raise ValueError(
                f"oneway must be yes, no, -1, B, F, T, FT, TF or empty, not {quoted(value)}"
            )
        return way

    ways = column.mapped(meaning)
    if "n" in words and meanings["n"] == CLOSED and not words & {"", "b"}:
        ways[ways == CLOSED] = 0  # Nothing else marks the two-way streets, so N is "no".
        records.places.warn("N was read as not one-way; delete those rows if it means closed")
    return two_way_if_reversible(records, ways)


def two_way_if_reversible(records: Records, ways: Array) -> Array:
    is_reversible = ways == REVERSIBLE
    if (row := first(is_reversible)) is not None:
        streets = counted(int(is_reversible.sum()), "reversible street")
        records.places.warn(f"{streets}, whose direction changes, read as two-way", row)
        ways[is_reversible] = 0
    return ways


def with_open_ways(records: Records, ways: Array, consulted: Sequence[int]) -> Records:
    """With these directions, and without the streets that are `CLOSED`."""
    records = records.with_ways(ways, consulted)
    if not (count := int((ways == CLOSED).sum())):
        return records
    if count == records.count:
        raise records.places.error("every street is closed in both directions")
    note = f"{counted(count, 'street')} closed both ways and left out"
    return records.take(where(ways != CLOSED)).with_note(note)


def _words(column: Column) -> set[str]:
    return set(map(_word, column.distinct()[1]))


def _word(value: Any) -> str:
    return "" if value is None else str(value).strip().lower()
