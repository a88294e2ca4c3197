"""Between a graph's positions and the names that users write and read."""

from graphcert.core.arrays import Array
from graphcert.core.graph import Graph, label_index, two_way_flags
from graphcert.core.instance import input_error
from graphcert.core.labels import Label
from graphcert.core.wording import counted, quoted, shown, some


def position_of(graph: Graph, label: Label, role: str) -> int:
    """The position of the node that a user named as the `role`."""
    index = label_index(graph)
    if (position := index.find(label)) is None:
        cause = f"the {role} {quoted(label)} is not a node of the graph; {index.advice(label)}"
        raise input_error(graph, cause)
    return position


def some_nodes(graph: Graph, positions: Array) -> str:
    return some((graph.nodes[node] for node in positions), len(positions))


def counted_nodes(graph: Graph, positions: Array) -> str:
    return f"{counted(len(positions), 'node')} ({some_nodes(graph, positions)})"


def edge_name(graph: Graph, edge: int) -> str:
    tail, head = (shown(graph.nodes[ends[edge]]) for ends in (graph.source, graph.target))
    return f"{tail} {'--' if two_way_flags(graph)[edge] else '->'} {head}"
