"""The table of a route's steps."""

import numpy as np

from graphcert.core.graph import Graph
from graphcert.formats.writers.columns import Columns, with_input, witness_rows
from graphcert.routes.result import WalkResult


def route_steps(graph: Graph, result: WalkResult) -> Columns:
    if result.status == "infeasible":
        return witness_rows(graph, result)
    assert result.edges is not None
    assert result.nodes is not None
    lengths = graph.weight[result.edges]
    columns: Columns = {
        "step": np.arange(1, len(result.edges) + 1),
        "source": result.nodes[:-1],
        "target": result.nodes[1:],
        "length": lengths.tolist(),
        "so_far": lengths.running_totals().tolist(),
        "pass": result._passes(),
    }
    # A stored shape may run against the step. GPX and GeoJSON have it as driven.
    return {n: c for n, c in with_input(columns, graph, result.edges).items() if n != "geometry"}
