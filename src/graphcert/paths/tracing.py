"""From a certificate to a path. A dart is twice an edge, plus 1 if it is taken backwards."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Positions
from graphcert.core.graph import labels_at
from graphcert.core.labels import Labels
from graphcert.core.numbers import plain
from graphcert.paths import _unfold
from graphcert.paths.network import Network


class Path(NamedTuple):
    """One path or loop.

    Attributes
    ----------
    nodes : sequence of labels
        In order. A loop begins and ends with its node.
    edges : array of int
        Their positions in the graph, in order.
    value : int or float
        The length.
    exact : Fraction
        The length with every digit.
    """

    nodes: Labels
    edges: Positions
    value: int | float
    exact: Fraction


def trace(certificate: Any, last_step: int) -> Positions:
    """The darts of the path that ends with this step."""
    path = []
    while last_step >= 0:
        path.append(last_step)
        last_step = certificate.parents[last_step]
    darts: Positions = certificate.steps[path[::-1]]
    return darts


def unfolder(network: Network, source: int, certificate: Any) -> _unfold.Unfolder:
    """Gives the darts of any path that an undirected certificate holds."""
    nodes = len(network.graph.nodes)
    return _unfold.Unfolder(
        network.ends, network.negative, nodes, source, certificate.tree, certificate.merges
    )


def path_along(network: Network, source: int, darts: Positions) -> Path:
    graph, edges = network.graph, darts >> 1
    heads = np.where(darts & 1, graph.source[edges], graph.target[edges])
    length = network.length[edges].sum()
    return Path(labels_at(graph, np.append(source, heads)), edges, plain(length), length)
