"""Adjacency lists by counting sort, and breadth-first search over them. O(n + m)."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints


def group_by(ends: ConstInts, nodes: cython.int, deadline: Any) -> tuple[Any, Any]:
    """`start` and `arcs`: the arcs with the end v are arcs[start[v]:start[v + 1]], in order."""
    watch: Watch = Watch(deadline)
    starts = np.zeros(nodes + 2, np.int32)
    grouped = np.empty(ends.shape[0], np.int32)
    start: Ints = starts
    arcs: Ints = grouped
    with cython.nogil:
        for arc in range(ends.shape[0]):
            start[ends[arc] + 2] += 1
        for node in range(nodes):
            start[node + 2] += start[node + 1]
        for arc in range(ends.shape[0]):
            arcs[start[ends[arc] + 1]] = arc
            start[ends[arc] + 1] += 1
            if arc & 0xFFFF == 0xFFFF:
                watch.spend(0xFFFF)
    return starts[: nodes + 1], grouped


def reached_from(
    root: cython.int, tail: ConstInts, head: ConstInts, nodes: cython.int, deadline: Any
) -> Any:
    """A flag for each node that a path from `root` reaches."""
    watch: Watch = Watch(deadline)
    start: ConstInts
    leaving: ConstInts
    start, leaving = group_by(tail, nodes, deadline)
    flags = np.zeros(nodes, np.uint8)
    reached: Bytes = flags
    queue: Ints = np.empty(nodes, np.int32)
    queue[0], reached[root] = root, 1
    done: cython.int = 0
    size: cython.int = 1
    with cython.nogil:
        while done < size:
            node: cython.int = queue[done]
            done += 1
            for slot in range(start[node], start[node + 1]):
                neighbour: cython.int = head[leaving[slot]]
                if not reached[neighbour]:
                    reached[neighbour], queue[size] = 1, neighbour
                    size += 1
            watch.spend(1 + start[node + 1] - start[node])
    return flags.view(bool)
