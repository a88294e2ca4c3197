"""Whether a layer's columns of ends and lengths agree with its shapes."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from graphcert.conventions.records import Records
from graphcert.conventions.streets import earth
from graphcert.conventions.streets.columns import weight_name
from graphcert.conventions.streets.measuring import measured
from graphcert.conventions.streets.shapes import Lines, one_line_per_row, read_shapes
from graphcert.core.arrays import Array
from graphcert.core.columns import bare, role_of
from graphcert.core.errors import InputError
from graphcert.core.wording import either, quoted

_WEIGHT_NAMES = ("weight", "cost", "length", "distance")  # In a layer, `w` is a street's width.
# A length that is off by less is the same, but for the Earth's shape, a hill or rounding.
_SAME_LENGTH = 0.05
_MOST_LINES = 0.8  # The share that must agree. Short lines often do not, for rounding.
_UNITS = {"m": 1, "km": 1000, "feet": 0.3048, "miles": 1609.344}
_DEGREES, _OWN_UNIT, _UNRELATED = "degrees", "the projection's", "none"
_SAMPLE_ROWS = 500  # Enough to tell whether columns agree with the shapes.


def names_ends(records: Records) -> bool:
    """In a layer, `source` may name a surveyor, and `from` and `to` the crossing streets."""
    if "source" in records.roles or "target" in records.roles:
        return all(records.roles.get(role, 0) is not None for role in ("source", "target"))
    source, target = (
        next((at for at in records.free() if role_of(records.names[at]) == role), None)
        for role in ("source", "target")
    )
    if source is None or target is None:
        return False
    rows = np.arange(min(records.count, _SAMPLE_ROWS))
    labels = [records.columns[at].take(rows).values() for at in (source, target)]
    if not any(label is not None for side in labels for label in side):
        return False
    if (sample := _sample(records)) is None or _meet_as_named(*sample, labels):
        return True
    tail, head = (str(records.names[at]) for at in (source, target))
    records.places.warn(
        f"lines with the same {quoted(tail)} or {quoted(head)} do not meet, so they were joined by "
        f"their shapes; say which with --columns source={tail},target={head} or source=-"
    )
    return False


def _sample(records: Records) -> tuple[Lines, Array] | None:
    """The first rows' lines. A fault in them matters only once they are needed."""
    column = records.column("geometry")
    assert column is not None
    try:
        shapes = read_shapes(column.take(np.arange(min(records.count, _SAMPLE_ROWS))).stored())
    except InputError:
        return None
    return one_line_per_row(shapes) if len(shapes.rows) else None


def _meet_as_named(lines: Lines, rows: Array, labels: list[list[object]]) -> bool:
    """Whether, for most labels, the lines that have it end close to one point."""
    tips = np.stack(lines.ends(), axis=1)
    close = np.median(lines.lengths(on_earth=False)) / 4
    tips_of = defaultdict(list)
    for line, row in enumerate(rows.tolist()):
        for side in labels:
            tips_of[side[row]].append(tips[line])
    agree = []
    for first_tips, *others in tips_of.values():
        if others:
            gaps = np.linalg.norm(np.array(others)[:, :, None] - first_tips, axis=-1)
            agree.append(gaps.min(axis=1).max(axis=0).min() <= close)
    return 2 * sum(agree) >= len(agree)


def with_weight_column(records: Records, *, has_ends: bool) -> Records:
    """A layer's own lengths in feet or degrees give way to those that are measured in metres."""
    named = [at for at in records.free() if role_of(records.names[at]) == "weight"]
    named = [at for at in named if has_ends or bare(records.names[at]) in _WEIGHT_NAMES]
    if len(named) > 1 and "weight" not in records.roles:
        listed = either((quoted(records.names[at]) for at in named), "and")
        raise records.places.header_error(
            f"{listed} could each be the weight; choose with --columns weight=NAME, "
            "or give weight=- to measure the lines"
        )
    weighed = records.with_roles(weight=named[0]) if named else records
    if (at := weighed.roles.get("weight")) is None:
        return records
    unit, name = _unit_of(records, at), weight_name(weighed)
    if unit == "m":
        return replace(weighed, length_unit=unit)
    if "weight" in records.roles or bare(name) not in ("length", "distance"):
        return weighed
    if unit in (*_UNITS, _OWN_UNIT, _DEGREES) and not has_ends and not _is_windy(records):
        return records
    if unit == _DEGREES or (unit == _UNRELATED and not has_ends):
        cause = "is in degrees, which are shorter from east to west than from north to south"
        if unit == _UNRELATED:
            cause = "is not the lines' length, as happens when lines are cut, but it is used"
        records.places.warn(
            f"{quoted(name)} {cause}; to measure the lines give --columns weight=-, "
            f"or else weight={name}"
        )
    return weighed


def _is_windy(records: Records) -> bool:
    return records.roles.get("reverse_weight") is not None


def _unit_of(records: Records, at: int) -> str | None:
    """The unit in which a column holds the lines' own lengths. None if the lines cannot tell."""
    if (sample := _sample(records)) is None:
        return None
    lines, rows = sample
    try:
        measure = measured(records, lines)
        said = records.columns[at].take(rows).numbers("weight").to_floats()
    except InputError:
        return None
    metres, own = np.bincount(lines.owners(), measure.strides), lines.lengths(on_earth=False)
    if measure.unit is None or not (is_long := (metres > 0) & (own > 0) & np.isfinite(said)).any():
        return None
    lengths = {unit: metres / size for unit, size in _UNITS.items()}
    lengths[_OWN_UNIT if earth.is_projected(records.crs) else _DEGREES] = own
    for unit, true in lengths.items():
        if np.mean(np.abs(said - true)[is_long] < _SAME_LENGTH * true[is_long]) >= _MOST_LINES:
            return unit
    return _UNRELATED
