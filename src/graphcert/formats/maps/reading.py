"""From a file to the graph that a question about routes takes."""

from dataclasses import replace
from typing import Any

from graphcert.conventions.build import assembled, interpreted
from graphcert.conventions.records import Records
from graphcert.conventions.streets.openstreetmap import WAY
from graphcert.core.arrays import where
from graphcert.core.graph import Graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import load


def read_map(given: Any, nodes: Any, options: ReadOptions) -> Graph:
    """`given` is a `Source`, or another library's object."""
    # An Euler circuit knows no banned turns, and ignoring the signs leaves none.
    is_free = options.problem == "euler" or options.directed is False
    records = records_of(given, replace(options, no_turn_bans=True) if is_free else options)
    if options.network is not None and records.places.unit != WAY:
        raise records.places.error(
            "--network chooses among the ways of an OpenStreetMap file, which this is not; "
            "to ignore its one-way signs give --undirected"
        )
    records = interpreted(records, options)
    if nodes is not None:
        from graphcert.formats.maps.places import with_places

        records = with_places(records, load(nodes, options.encoding, may_be_table=True), options)
    if options.area is not None:
        records = _in_area(records, options.area, options)
    return assembled(records, options, options.given())


def _in_area(records: Records, area: str, options: ReadOptions) -> Records:
    """An Euler circuit has no optional streets, so it gets only those inside."""
    from graphcert.formats.maps.area import with_area

    records = with_area(records, assembled(records, options, {}), area)
    required = records.column("required")
    assert required is not None
    return records.take(where(required.stored())) if options.problem == "euler" else records
