"""What the families' tables share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from graphcert.core.arrays import Array
from graphcert.core.columns import role_of
from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.result import Result

Columns = dict[str, Any]


class Picked(NamedTuple):
    """A long column of a few values, so that each is spelled or converted once."""

    values: Sequence[Any]
    picks: Array  # Positions in `values`, where -1 is the last.


def with_input(columns: Columns, graph: Graph, edges: Array) -> Columns:
    for name, values in graph.edge_data.items():
        # A second column with a role's name would make the file ambiguous to read back.
        roles = ("source", "target", "weight", "oneway", "sign" if "sign" in columns else "")
        is_taken = name in columns or role_of(name) in roles
        columns[f"input_{name}" if is_taken else name] = values_at(values, edges)
    return columns


def witness_rows(graph: Graph, result: Result) -> Columns:
    """Where there is no solution: the nodes of the sets that show why."""
    sets = result.certificate.items()
    return {
        "node": [graph.nodes[node] for _, nodes in sets for node in nodes.tolist()],
        "set": [name for name, nodes in sets for _ in range(len(nodes))],
    }
