"""The table of a route's steps."""

import numpy as np

from graphcert.core.graph import Graph
from graphcert.formats.writers.columns import Columns, with_input
from graphcert.routes.result import WalkResult, pass_numbers, step_lengths, witness_sets


def route_steps(graph: Graph, result: WalkResult) -> Columns:
    if result.edges is None:
        sets = witness_sets(graph, result).items()
        return {
            "node": [graph.nodes[node] for _, nodes in sets for node in nodes.tolist()],
            "set": [name for name, nodes in sets for _ in nodes],
        }
    assert result.nodes is not None
    lengths = step_lengths(graph, result)
    columns: Columns = {
        "step": np.arange(1, len(result.edges) + 1),
        "source": result.nodes[:-1],
        "target": result.nodes[1:],
        "length": lengths.tolist(),
        "so_far": lengths.running_totals().tolist(),
        "pass": pass_numbers(result),
    }
    # A stored shape may run against the step. GPX and GeoJSON have it as driven.
    return {n: c for n, c in with_input(columns, graph, result.edges).items() if n != "geometry"}
