"""The cycles through a node, as paths from it to a copy of it that takes its entering edges.

One two-way edge there and back is no cycle, so each such edge stays or moves to the copy. A cycle
leaves by one edge and returns by another, and their numbers differ in some bit. So one *split* for
each bit, either way round, misses none.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Flags, Positions, where
from graphcert.core.components import strong_components
from graphcert.core.graph import assemble_graph
from graphcert.paths.network import Network


class Components:
    """The strong components, numbered by `level` so that no edge leads to a lower one."""

    def __init__(self, network: Network) -> None:
        self._network, graph, ways = network, network.graph, network.ways
        tails = np.append(graph.source[ways > 0], graph.target[ways > 1])
        heads = np.append(graph.target[ways > 0], graph.source[ways > 1])
        count, level = strong_components(tails, heads, len(graph.nodes))
        # SciPy numbers them against the edges, but does not promise to.
        orders = (count - 1 - level, level, np.zeros_like(level))
        self.level: Positions = next(each for each in orders if (each[tails] <= each[heads]).all())
        inner = where((ways > 0) & (self.level[graph.source] == self.level[graph.target]))
        self._edges = inner[np.argsort(self.level[graph.source[inner]], kind="stable")]
        self._starts = self.level[graph.source[self._edges]].searchsorted(np.arange(count + 1))

    def have_edges(self, nodes: Positions) -> Flags:
        return np.isin(nodes, self._network.ends.reshape(-1, 2)[self._edges])

    def component(self, level: int) -> "Component":
        return Component(self._network, self._edges[self._starts[level] : self._starts[level + 1]])


class Split(NamedTuple):
    """A network in a component's own numbers. Its last node is the copy of `source`."""

    network: Network
    source: int


class Component:
    """`edges` and `nodes` say which of the graph's each of its own is. The copy comes last."""

    def __init__(self, network: Network, edges: Positions) -> None:
        graph = network.graph
        nodes, ends = np.unique(network.ends.reshape(-1, 2)[edges].T, return_inverse=True)
        self.edges, self.nodes = edges, np.append(nodes, len(graph.nodes)).astype(np.int32)
        self._ends = ends.reshape(2, -1).astype(np.int32)
        self._length, self._sign = network.length[edges], network.signs.of_rows[edges]
        self._is_arc = network.ways[edges] == 1
        self.is_undirected = not self._is_arc.any()

    def splits(self, node: int) -> Iterator[Split]:
        source, copy = int(self.nodes.searchsorted(node)), len(self.nodes) - 1
        is_at = self._ends == source
        entering = is_at[1] & self._is_arc
        two_way = where(is_at.any(axis=0) & ~self._is_arc)
        numbers = np.arange(len(two_way))
        if not len(two_way):
            choices = [two_way]
        elif self.is_undirected:
            choices = [two_way[numbers >> bit & 1 == 1] for bit in range(_bits(two_way))]
        else:
            bits = range(max(_bits(two_way), 1))
            choices = [two_way[numbers >> bit & 1 == value] for bit in bits for value in (1, 0)]
        for moved in choices:
            ends = self._ends.copy()
            ends[1, entering] = copy
            ends[:, moved] = np.where(is_at[:, moved], copy, ends[:, moved])
            graph = assemble_graph(
                range(copy + 1),
                self._length,
                ends=(ends[0], ends[1]),
                sign=self._sign,
                directed=self._is_arc,
            )
            yield Split(Network(graph), source)

    def darts(self, own: Positions) -> Positions:
        """As the whole graph numbers them."""
        darts: Positions = 2 * self.edges[own >> 1] + (own & 1)
        return darts


def _bits(edges: Positions) -> int:
    return (len(edges) - 1).bit_length()
