"""What a user passes to a solver, as a `Graph`."""

import sys
from typing import Any

from graphcert.conventions.defaults import ARCS, EDITION, ReadDefaults
from graphcert.core import convert
from graphcert.core.graph import Graph
from graphcert.core.two_way import with_paired_streets


def as_graph(given: Any, defaults: ReadDefaults = ARCS, edition: int = EDITION) -> Graph:
    """A `Graph`, another library's graph, a matrix or a data frame, as a problem reads it."""
    graph = convert.as_graph(given, "absent" if defaults.signs == "balance" else None)
    networkx = sys.modules.get("networkx")
    is_map = defaults.streets and networkx is not None and isinstance(given, networkx.Graph)
    return with_paired_streets(graph) if is_map else graph
