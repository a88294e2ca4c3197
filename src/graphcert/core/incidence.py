"""A multigraph as the lists of edges at each node, for kernels that ignore direction."""

import numpy as np

from graphcert.core._adjacency import group_by
from graphcert.core.arrays import Array, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError

MOST_EDGES = 2**30 - 1


def paired(source: Array, target: Array) -> Positions:
    """The ends of edge e, at 2e and 2e + 1. Such a position is a *dart*: an edge with a way."""
    if len(source) > MOST_EDGES:
        raise InputError(f"this problem takes at most {MOST_EDGES:,} edges")
    ends = np.empty(2 * len(source), np.int32)
    ends[::2], ends[1::2] = source, target
    return ends


class Incidence:
    """The darts that leave v are in the slots from start[v] to before start[v + 1]."""

    def __init__(self, ends: Positions, nodes: int) -> None:
        self.ends = ends
        self.nodes = nodes
        self.edges = len(ends) // 2
        self.start, self.dart = group_by(ends, nodes, Deadline())
        self.neighbour: Positions = ends.take(self.dart ^ 1)

    @classmethod
    def compact(cls, ends: Array) -> tuple["Incidence", Array]:
        """On just the nodes that have an edge, which are returned too."""
        nodes, renumbered = np.unique(ends, return_inverse=True)
        return cls(renumbered.ravel().astype(np.int32), len(nodes)), nodes

    def ends_of(self, edges: Array | slice) -> Positions:
        return self.ends.reshape(-1, 2)[edges].ravel()
