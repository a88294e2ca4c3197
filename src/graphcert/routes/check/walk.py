"""A result's steps are a walk on the graph, between the nodes that the question names."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.checking import require
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import LabelsAt

if TYPE_CHECKING:
    from graphcert.routes.result import WalkResult


class Ends(NamedTuple):
    """None leaves an end free. A closed route has the same `start` and `end`."""

    start: int | None
    end: int | None
    is_closed: bool

    @classmethod
    def of(cls, graph: Graph, start_label: object, end_label: object, closed: bool) -> Ends:
        start, end = (
            None if label is None else checking.node(label, name, graph)
            for name, label in (("the start", start_label), ("the end", end_label))
        )
        if start is not None and end is not None:
            return cls(start, end, start == end)
        if closed or not len(graph.nodes):
            start = end = end if start is None else start
            return cls(start, end, True)
        return cls(start, end, False)


class Walk(NamedTuple):
    edges: Positions
    is_backwards: Flags
    visits: Array


def walk_of(graph: Graph, result: WalkResult, ends: Ends) -> Walk:
    edges = checking.positions(result.edges, "edges", len(graph.weight))
    ways = checking.positions(result.directions, "directions", 2, least=-1, shape=edges.shape)
    require(ways.all(), "a direction must be 1 or -1")
    require(two_way_flags(graph)[edges[ways < 0]].all(), "the route goes against a one-way street")
    source, target = graph.source.take(edges), graph.target.take(edges)
    tails, heads = np.where(ways > 0, source, target), np.where(ways > 0, target, source)
    require((tails[1:] == heads[:-1]).all(), "a step does not start where the last one ended")
    if len(edges):
        visits = np.append(tails[0], heads)
    else:
        stay = next(node for node in (ends.start, ends.end, 0) if node is not None)
        visits = np.arange(len(graph.nodes))[stay : stay + 1]
    require_labels(graph, result.nodes, visits, "nodes")
    for first, last in zip(visits[:1], visits[-1:], strict=True):
        require(ends.start in (None, first), "the route has the wrong start")
        require(ends.end in (None, last), "the route has the wrong end")
        require(first == last or not ends.is_closed, "the route does not end where it starts")
    return Walk(edges, ways < 0, visits)


def require_labels(graph: Graph, labels: object, nodes: Array, name: str) -> None:
    if isinstance(labels, LabelsAt) and labels.labels is graph.nodes:
        found = labels.positions
    else:
        found = checking.node_list(
            tuple(labels) if isinstance(labels, LabelsAt) else labels, name, graph, len(nodes)
        )
    require(np.array_equal(found, nodes), f"{name} must be those of the edges")
