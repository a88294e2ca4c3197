"""The table of a route's steps."""

import numpy as np

from graphcert.conventions.streets.shapes import SHAPE_NAMES
from graphcert.core.columns import bare
from graphcert.core.graph import Graph, with_edges
from graphcert.formats.writers.columns import Columns, with_input
from graphcert.routes.cues import Stages, darts_of, stage_numbers
from graphcert.routes.result import WalkResult, pass_numbers, step_lengths, witness_sets
from graphcert.routes.turns import turn_words


def route_steps(graph: Graph, result: WalkResult, stages: Stages = None) -> Columns:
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
    cues: Columns = {}
    if (turns := turn_words(graph, darts_of(result))) is not None:
        cues["turn"] = turns
    if stages is not None:
        cues["stage"] = stage_numbers(graph, result, stages)
    # A stored shape may run against the step. GPX and GeoJSON have it as it is taken.
    data = {name: own for name, own in graph.edge_data.items() if bare(name) not in SHAPE_NAMES}
    columns = with_input(columns | cues, with_edges(graph, None, edge_data=data), result.edges)
    # The cues go last, so that the input's columns have the same places with and without them.
    return {name: own for name, own in columns.items() if name not in cues} | cues
