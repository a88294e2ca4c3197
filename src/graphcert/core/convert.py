"""Solutions as networkx graphs, and a graph's data as plain Python values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Positions
from graphcert.core.graph import Graph, labels_at
from graphcert.core.numbers import Numbers, plain


def values_at(column: Any, positions: Positions) -> list[Any]:
    """Some entries of a data column, as plain Python values."""
    if isinstance(column, Numbers):
        return [plain(entry) for entry in column[positions]]
    if isinstance(column, np.ndarray):
        return list(column[positions].tolist())
    return [column[at] for at in positions.tolist()]


def attributes(columns: Mapping[str, Any], positions: Positions) -> list[dict[str, Any]]:
    """For each of these nodes or edges, the data that it has."""
    records: list[dict[str, Any]] = [{} for _ in range(len(positions))]
    for name, column in columns.items():
        for record, value in zip(records, values_at(column, positions), strict=True):
            if value is not None:
                record[name] = value
    return records


def to_multigraph(
    graph: Graph,
    nodes: Positions,
    edges: Positions,
    node_marks: Mapping[str, Array],
    edge_marks: Mapping[str, Array],
    darts: tuple[Array, Array] | None = None,
) -> Any:
    """Part of a graph for networkx, with its data and these marks, one for each node or edge.

    It is a `MultiGraph` keyed by position or, given the tails and heads, a `MultiDiGraph` keyed
    by the order of `edges`.
    """
    import networkx

    node_data = attributes(graph.node_data, nodes)
    edge_data = attributes({**graph.edge_data, "weight": graph.weight}, edges)
    for records, marks in ((node_data, node_marks), (edge_data, edge_marks)):
        for name, column in marks.items():
            for record, value in zip(records, column.tolist(), strict=True):
                record[name] = value
    part = networkx.MultiGraph() if darts is None else networkx.MultiDiGraph()
    part.add_nodes_from(zip(labels_at(graph, nodes), node_data, strict=True))
    ends = darts or (graph.source[edges], graph.target[edges])
    tails, heads = (labels_at(graph, end) for end in ends)
    keys = edges.tolist() if darts is None else range(len(edges))
    part.add_edges_from(zip(tails, heads, keys, edge_data, strict=True))
    return part
