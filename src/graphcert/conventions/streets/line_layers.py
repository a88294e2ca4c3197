"""Layers of lines, whose shapes give the streets' ends and lengths where no column does."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Ends, Records
from graphcert.conventions.streets import earth, junctions
from graphcert.conventions.streets.columns import SHARE, weight_name
from graphcert.conventions.streets.shapes import Lines, Shapes, one_line_per_row, read_shapes
from graphcert.core.arrays import Array, Floats, first, where
from graphcert.core.columns import bare, role_of
from graphcert.core.errors import InputError, RowError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either, quoted

_WEIGHT_NAMES = ("weight", "cost", "length", "distance")  # In a layer, `w` is a street's width.
# A projection that stretches lengths by less is one for measuring. Web Mercator is not.
_MOST_STRETCH = 0.01
# A length that is off by less is the same, but for the Earth's shape, a hill or rounding.
_SAME_LENGTH = 0.05
_UNITS, _DEGREES = {"m": 1, "km": 1000, "feet": 0.3048, "miles": 1609.344}, "degrees"
_LONGEST_USUAL_STREET = 20_000  # In metres. Longer ones suggest coordinates that are no degrees.
_SAMPLE_ROWS = 500  # Enough to tell whether columns agree with the shapes.
_WHOLE = 10**6  # The parts into which a line's weight is shared out.


class _Measure(NamedTuple):
    plane: Lines  # In metres, near enough to tell which points meet.
    strides: Floats  # As `Lines.strides`.
    unit: str | None
    words: str


def streets(records: Records, choices: Choices) -> Records | None:
    if records.column("geometry") is None or records.container not in ("table", "frame"):
        return None
    has_ends = _has_ends(records)
    records = _with_weight_column(records, has_ends=has_ends)
    is_weighed = records.roles.get("weight") is not None
    if has_ends and (is_weighed or choices.unweighted):
        return records
    shapes = _lines_of(records, may_drop=not has_ends)
    records = replace(records, crs=records.crs or shapes.crs)
    measure = _measured(records, shapes.lines)
    if has_ends:
        lengths: Array = np.bincount(shapes.rows[shapes.lines.owners()], measure.strides)
    else:
        records, lengths = _joined(records, shapes, measure)
    if is_weighed or choices.unweighted:
        return records
    if measure.unit and not records.crs and np.median(lengths) > _LONGEST_USUAL_STREET:
        records.places.warn(
            "no coordinate system is given, and as longitude and latitude a usual street is "
            f"{np.median(lengths) / 1000:,.0f} km long; if that is wrong, save the layer with its "
            "system, or name a column of lengths with --columns weight=NAME"
        )
    weight = earth.in_thousandths(lengths) if measure.unit else _in_own_unit(lengths)
    records = records.with_derived("weight", Values(weight)).with_note(measure.words)
    return replace(records, has_own_weights=True, length_unit=measure.unit)


def pieces(records: Records, choices: Choices) -> Records | None:
    """The pieces of a line share the weights in its columns, in proportion to their lengths."""
    if (column := records.column(SHARE)) is None:
        return None
    share, records = column.stored(), records.with_direction(False)
    if weight_name(records) and (share != _WHOLE).any():
        records = replace(records, weight=_part(records.numbered()[1], share))
        if (back := records.column("reverse_weight")) is not None:
            part, consulted = _part(back.stored(), share), records.derived_from["reverse_weight"]
            records = records.with_derived("reverse_weight", Values(part), consulted)
    return records


def _part(whole: Numbers, share: Array) -> Numbers:
    part = whole * Numbers(share, _WHOLE)
    return Numbers(part.numerators, part.denominator, whole.infinite)


def _in_own_unit(lengths: Floats) -> Numbers:
    """To nine digits of the longest."""
    scale = 10 ** int(np.clip(9 - np.log10(lengths.max() or 1), 0, 30))
    return Numbers(np.rint(lengths * float(scale)).astype(np.int64), scale)


def _has_ends(records: Records) -> bool:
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


def _with_weight_column(records: Records, *, has_ends: bool) -> Records:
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
    if unit is None or "weight" in records.roles or bare(name) not in ("length", "distance"):
        return weighed
    if not has_ends and records.roles.get("reverse_weight") is None:
        return records
    if unit == _DEGREES:
        records.places.warn(
            f"{quoted(name)} is in degrees, which are shorter from east to west than from north "
            "to south; to measure the lines in metres give --columns weight=-"
        )
    return weighed


def _unit_of(records: Records, at: int) -> str | None:
    """Where a column holds the lines' own lengths: "m", or a word for another unit."""
    if (sample := _sample(records)) is None:
        return None
    lines, rows = sample
    try:
        measure = _measured(records, lines)
        said = records.columns[at].take(rows).numbers("weight").to_floats()
    except InputError:
        return None
    metres, own = np.bincount(lines.owners(), measure.strides), lines.lengths(on_earth=False)
    if measure.unit is None or not (is_long := (metres > 0) & (own > 0) & np.isfinite(said)).any():
        return None
    lengths = {unit: metres / size for unit, size in _UNITS.items()}
    lengths["the projection's unit" if earth.is_projected(records.crs) else _DEGREES] = own
    for unit, true in lengths.items():
        if np.median(np.abs(said - true)[is_long] / true[is_long]) < _SAME_LENGTH:
            return unit
    return None


def _lines_of(records: Records, *, may_drop: bool) -> Shapes:
    column = records.column("geometry")
    assert column is not None
    shapes = read_shapes(column.stored())
    has_line = np.bincount(shapes.rows, minlength=records.count) > 0
    if (row := first(~has_line)) is None:
        return shapes
    kinds = Counter(shapes.others.get(at, "empty shape") for at in where(~has_line).tolist())
    listed = either((counted(count, kind.lower()) for kind, count in kinds.items()), "and")
    if not has_line.any():
        advice = "; a district's outline goes with --area" * ("polygon" in listed)
        raise records.places.error(f"this layer holds {listed}, but no lines{advice}")
    if not may_drop:
        raise RowError(row, "the street has no line to measure, and no column gives its length")
    records.places.warn(f"only lines are streets; left out: {listed}", row)
    return shapes


def _measured(records: Records, lines: Lines) -> _Measure:
    crs, degrees, own = records.crs or "", lines, lines.strides(on_earth=False)
    try:
        if earth.is_projected(crs):
            degrees = lines._replace(points=earth.in_degrees(lines.points, crs))
        factor = earth.metres_per_unit(crs) if earth.is_projected(crs) else None
    except InputError as error:
        raise records.places.error(str(error)) from None
    if (stray := first(~earth.are_degrees(degrees.points))) is not None:
        if crs:
            point = " ".join(f"{value:.10g}" for value in lines.points[stray])
            cause = f"the point {point} lies outside the coordinate system {quoted(crs)}"
            raise records.places.error(f"{cause}; save the layer again with its true one")
        words = "lengths measured in the unit of the coordinates, whose system is not given"
        return _Measure(lines, own, None, words)
    strides, plane = degrees.strides(on_earth=True), earth.on_plane(degrees.points)
    if factor and abs(own.sum() * factor - strides.sum()) < _MOST_STRETCH * strides.sum():
        strides = own * factor
    words = "lengths measured in metres" + ", from longitude and latitude" * (not crs)
    return _Measure(lines._replace(points=plane), strides, "m", words)


def _joined(records: Records, shapes: Shapes, measure: _Measure) -> tuple[Records, Floats]:
    """With a row for each street, and the streets' lengths."""
    lines, network = shapes.lines, junctions.joined(measure.plane)
    rows = shapes.rows[lines.owners()[network.firsts]]
    # Each stride counts for the street that it ends in.
    street = network.lasts.searchsorted(np.arange(len(lines.points)))
    lengths: Array = np.bincount(street, measure.strides, len(rows))
    cuts = len(rows) - len(shapes.rows)
    is_whole = len(rows) == records.count and (rows == np.arange(len(rows))).all()
    if not is_whole:
        texts = Values(lines.between(network.firsts, network.lasts).texts())
        consulted = [at for at in [records.roles["geometry"]] if at is not None]
        records = records.take(rows).with_derived("geometry", texts, consulted)
    if measure.unit:
        _warn_of_near_misses(records, measure.plane, network)
    labels = tuple(map(str, range(1, len(network.node_points) + 1)))
    x, y = lines.points[network.node_points].T
    records = replace(
        records.with_derived(SHARE, Values(_shares(rows, lengths))),
        ends=Ends(labels, (network.source, network.target)),
        node_columns={"x": Values(x), "y": Values(y)},
    )
    inner = f" and at {counted(cuts, 'inner point')}" * bool(cuts)
    return records.with_note(f"lines joined at their ends{inner}"), lengths


def _shares(rows: Array, lengths: Floats) -> Array:
    """Whole numbers, which add up to `_WHOLE` for each row."""
    sizes = np.rint(lengths / (np.bincount(rows, lengths)[rows] + 1e-300) * _WHOLE).astype(np.int64)
    order = np.lexsort((-sizes, rows))
    longest = order[np.diff(rows[order], prepend=-1) > 0]
    sizes[longest] += _WHOLE - np.bincount(rows, sizes).astype(np.int64)[rows[longest]]
    shares: Array = sizes
    return shares


def _warn_of_near_misses(records: Records, plane: Lines, network: junctions.Network) -> None:
    missed = junctions.near_misses(
        plane.between(network.firsts, network.lasts), network, plane.points
    )
    if len(missed):
        records.places.warn(
            f"this line ends within {junctions.NEAR_MISS:g} m of another but shares no point with "
            f"it, so they are not joined ({counted(len(missed), 'such line')} in all); "
            "if they should meet, snap them together in a GIS program",
            int(missed[0]),
        )
