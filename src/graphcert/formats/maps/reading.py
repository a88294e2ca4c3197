"""From a file to the graph that a question about routes takes."""

from typing import Any

from graphcert.conventions.build import assembled, interpreted
from graphcert.core.graph import Graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import load


def read_map(given: Any, nodes: Any, options: ReadOptions) -> Graph:
    """`given` is a `Source`, or another library's object."""
    records = interpreted(records_of(given, options), options)
    if nodes is not None:
        from graphcert.formats.maps.places import with_places

        records = with_places(records, load(nodes, options.encoding, may_be_table=True), options)
    return assembled(records, options, options.given())
