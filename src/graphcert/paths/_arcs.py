"""Adjacency lists that hold all that a search needs of an arc, by counting sort. O(n + m).

A row is one 64-bit word and then the limbs of the length. The word's low half is twice the other
end, plus 1 if the edge is negative; its high half is the dart.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import (
    ConstBytes,
    ConstInts,
    Ints,
    address_of,
    prefetch,
)

AHEAD = cython.declare(cython.int, 16)


def arcs_of(network: Any, lengths: Any, by_head: cython.bint) -> tuple[Any, Any]:
    """`start`, and the rows of the arcs that leave each node, or that enter it."""
    near: ConstInts = network.graph.target if by_head else network.graph.source
    far: ConstInts = network.graph.source if by_head else network.graph.target
    negative: ConstBytes = network.negative
    ways: ConstBytes = network.ways
    nodes: cython.int = len(network.graph.nodes)
    limbs: cython.Py_ssize_t = lengths.itemsize // 8
    starts = np.zeros(nodes + 2, np.int32)
    start: Ints = starts
    with cython.nogil:
        for edge in range(near.shape[0]):
            start[near[edge] + 2] += ways[edge] > 0
            start[far[edge] + 2] += ways[edge] > 1
        for node in range(nodes):
            start[node + 2] += start[node + 1]
    table = np.empty((start[nodes + 1], 1 + limbs), np.int64)
    rows = cython.cast(cython.pointer[cython.longlong], address_of(table))
    length = cython.cast(cython.pointer[cython.longlong], address_of(lengths))
    with cython.nogil:
        for edge in range(near.shape[0]):
            if edge + 2 * AHEAD < near.shape[0]:
                prefetch(cython.address(start[near[edge + 2 * AHEAD] + 1]))
                prefetch(cython.address(start[far[edge + 2 * AHEAD] + 1]))
                prefetch(rows + start[near[edge + AHEAD] + 1] * (1 + limbs))
                prefetch(rows + start[far[edge + AHEAD] + 1] * (1 + limbs))
            for way in range(ways[edge]):
                own: cython.int = far[edge] if way else near[edge]
                row: cython.pointer[cython.longlong] = rows + start[own + 1] * (1 + limbs)
                start[own + 1] += 1
                row[0] = (
                    (2 * edge + way) << 32 | 2 * (near[edge] ^ far[edge] ^ own) | negative[edge]
                )
                for limb in range(limbs):
                    row[1 + limb] = length[edge * limbs + limb]
    return starts[: nodes + 1], table
