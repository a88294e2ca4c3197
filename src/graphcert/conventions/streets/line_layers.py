"""Layers of lines, whose shapes give the streets' ends and lengths where no column does."""

from collections import Counter
from dataclasses import replace

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Ends, Records
from graphcert.conventions.streets import earth, junctions
from graphcert.conventions.streets.columns import SHARE, weight_name
from graphcert.conventions.streets.layer_columns import names_ends, with_weight_column
from graphcert.conventions.streets.measuring import Measure, measured
from graphcert.conventions.streets.shapes import Lines, Shapes, read_shapes
from graphcert.core.arrays import Array, Floats, first, where
from graphcert.core.errors import RowError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either

_LONGEST_USUAL_STREET = 20_000  # In metres. Longer ones suggest coordinates that are no degrees.
_WHOLE = 10**6  # The parts into which a line's weight is shared out.


def streets(records: Records, choices: Choices) -> Records | None:
    if records.column("geometry") is None or records.container not in ("table", "frame"):
        return None
    has_ends = names_ends(records)
    records = with_weight_column(records, has_ends=has_ends)
    is_weighed = records.roles.get("weight") is not None
    if has_ends and (is_weighed or choices.unweighted):
        return records
    shapes = _lines_of(records, may_drop=not has_ends)
    records = replace(records, crs=records.crs or shapes.crs)
    measure = measured(records, shapes.lines)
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
    part = whole.finite_part() * Numbers(share, _WHOLE)
    return Numbers(part.numerators, part.denominator, whole.infinite)


def _in_own_unit(lengths: Floats) -> Numbers:
    """To nine digits of the longest."""
    scale = 10 ** int(np.clip(9 - np.log10(lengths.max() or 1), 0, 30))
    return Numbers(np.rint(lengths * float(scale)).astype(np.int64), scale)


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


def _joined(records: Records, shapes: Shapes, measure: Measure) -> tuple[Records, Floats]:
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
