"""A graph as a question about routes sees it: which streets are to be covered, and from where."""

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, first, where
from graphcert.core.components import strong_components
from graphcert.core.convert import as_graph
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.instance import input_error
from graphcert.core.numbers import Numbers
from graphcert.core.two_way import with_paired_streets


def as_street_map(given: Any) -> Graph:
    """A directed networkx graph with a `oneway` attribute is a map as OSMnx stores it."""
    networkx, graph = sys.modules.get("networkx"), as_graph(given)
    return with_paired_streets(graph) if networkx and isinstance(given, networkx.Graph) else graph


@dataclass(frozen=True)
class Streets:
    """Street i is the graph's edge `edges[i]`. An open route has both a `start` and an `end`."""

    nodes: int
    edges: Positions | None  # None for all of them.
    source: Positions
    target: Positions
    is_two_way: Flags
    length: Numbers
    start: int | None
    end: int | None

    @classmethod
    def of(cls, graph: Graph, start: int | None, end: int | None, *, costs: bool) -> "Streets":
        """An edge of infinite length is absent. As `costs`, lengths must not be negative."""
        length = graph.weight
        is_bad = length.signs() < 0 if costs else (length.signs() < 0) & ~length.finite()
        if (edge := first(is_bad)) is not None:
            cause = "the length is negative, so driving that street again and again would pay"
            raise input_error(graph, cause if costs else "the length is minus infinity", edge)
        is_open = start is not None and end is not None and start != end
        start, end = (start, end) if is_open else (end if start is None else start, None)
        two_way = np.ascontiguousarray(two_way_flags(graph))
        every = cls(len(graph.nodes), None, graph.source, graph.target, two_way, length, start, end)
        return every if length.infinite is None else every.only(length.finite())

    def __len__(self) -> int:
        return len(self.source)

    def only(self, flags: Flags) -> "Streets":
        return replace(
            self,
            edges=self.edges_of(where(flags)),
            source=self.source[flags],
            target=self.target[flags],
            is_two_way=self.is_two_way[flags],
            length=self.length[flags],
        )

    def edges_of(self, streets: Positions) -> Positions:
        return streets if self.edges is None else self.edges[streets]

    def degrees(self) -> Array:
        return np.bincount(self.source, minlength=self.nodes) + np.bincount(
            self.target, minlength=self.nodes
        )

    def needed(self) -> Flags:
        """The nodes that a route must meet."""
        flags: Flags = self.degrees() > 0
        flags[[node for node in (self.start, self.end) if node is not None]] = True
        return flags

    def departures(self) -> Array:
        """How often a route leaves each node, less how often it arrives."""
        net = np.zeros(self.nodes, np.int64)
        if self.end is not None:
            net[self.start], net[self.end] = 1, -1
        return net

    def odd_nodes(self) -> Flags:
        """Where a route that took each street once could not go on."""
        flags: Flags = (self.degrees() + self.departures()) % 2 == 1
        return flags

    def components(self, *, closing: bool) -> tuple[int, Positions]:
        """The strong ones. With `closing`, an open route has an arc from its end to its start."""
        back = (
            [[self.end], [self.start]]
            if closing and self.end is not None
            else np.empty((2, 0), int)
        )
        tails = np.concatenate([self.source, self.target[self.is_two_way], back[0]])
        heads = np.concatenate([self.target, self.source[self.is_two_way], back[1]])
        return strong_components(tails, heads, self.nodes)

    def largest_component(self) -> Flags:
        """The most streets that can all be reached from each other; of equals, the earliest."""
        if not len(self):
            return np.zeros(0, bool)
        count, component = self.components(closing=True)
        own = np.where(
            component[self.source] == component[self.target], component[self.source], count
        )
        sizes = np.bincount(own, minlength=count + 1)
        sizes[count] = 0
        flags: Flags = (own == own[sizes[own].argmax()]) & (own < count)
        return flags
