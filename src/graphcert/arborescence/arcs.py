"""A graph as the solvers see it: arcs away from the root, each at a cost to be minimised."""

from dataclasses import dataclass, replace

import numpy as np

from graphcert.core.arrays import Flags, Positions, first, where
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.instance import input_error
from graphcert.core.naming import edge_name
from graphcert.core.numbers import Numbers

# Contracted sets are numbered after the nodes, in 32 bits.
MOST_NODES = 2**29


@dataclass(frozen=True, eq=False, repr=False)
class Arcs:
    nodes: int
    tail: Positions
    head: Positions
    weight: Numbers
    sign: int  # A cost is sign * weight.
    edge: Positions | None = None  # Each arc's position in the graph, unless that is its own.

    def cost(self) -> Numbers:
        return self.weight if self.sign > 0 else -self.weight

    def only(self, keep: Flags) -> "Arcs":
        kept = where(keep)
        tail, head, weight = self.tail[kept], self.head[kept], self.weight[kept]
        return Arcs(self.nodes, tail, head, weight, self.sign, self.edges(kept))

    def edges(self, arcs: Positions) -> Positions:
        return arcs if self.edge is None else self.edge[arcs]


def require_nodes(graph: Graph) -> int:
    if not graph.nodes:
        raise input_error(graph, "the graph is empty: it has no nodes")
    if len(graph.nodes) > MOST_NODES:
        raise InputError(f"an arborescence can have at most {MOST_NODES:,} nodes")
    return len(graph.nodes)


def refuse_infinitely_good(graph: Graph, maximize: bool) -> None:
    if graph.weight.infinite is None:
        return
    edge = first(graph.weight.infinite == (1 if maximize else -1))
    if edge is not None:
        good, bad, best = ("inf", "-inf", "maximum") if maximize else ("-inf", "inf", "minimum")
        raise input_error(
            graph,
            f"the weight of {edge_name(graph, edge)} is {good}, so there is no {best}; "
            f"here an absent edge is written {bad}",
            edge,
        )


def arcs_of(graph: Graph, *, direction: str = "out", maximize: bool = False) -> Arcs:
    """An edge of infinite weight gives no arc, and a two-way edge gives two."""
    tail, head = graph.source, graph.target
    if direction == "in":
        tail, head = head, tail
    arcs = Arcs(len(graph.nodes), tail, head, graph.weight, -1 if maximize else 1)
    if graph.directed is not True:
        back = where(two_way_flags(graph))
        edge = np.concatenate([np.arange(len(tail), dtype=np.int32), back])
        tail, head = np.concatenate([tail, head[back]]), np.concatenate([head, tail[back]])
        arcs = replace(arcs, tail=tail, head=head, weight=graph.weight[edge], edge=edge)
    return arcs if arcs.weight.infinite is None else arcs.only(arcs.weight.infinite == 0)
