"""One path of an undirected graph, from the tree and the merges of its certificate.

After Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs". O(n log n) to
prepare, and then each path in proportion to its number of edges. Tested against brute force.

The far path of a node that a merge took in is a path to the merge's other end, then the edge, then
the path from the node to the edge's own end, backwards. That needs no recursion, only a stack.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstBytes, ConstInts, Ints


@cython.final
@cython.cclass
class Unfolder:
    ends: ConstInts  # A dart leaves ends[dart], and enters ends[dart ^ 1].
    entry: Ints  # The tree's dart into each node.
    turn: Ints  # For a node that has a far path, the merge's dart on that path.
    is_negative: Bytes  # The sign of each node's near path.
    far_end: Ints  # For the node's merge: the end that takes its far path, or -1.
    source: cython.int

    def __init__(
        self,
        ends: ConstInts,
        negative: ConstBytes,
        nodes: int,
        source: cython.int,
        tree: ConstInts,
        merges: ConstInts,
    ) -> None:
        self.ends, self.source = ends, source
        self.entry, self.turn, self.far_end = np.full((3, nodes), -1, np.int32)
        self.is_negative = np.zeros(nodes, np.uint8)
        rank: Ints = np.zeros(nodes, np.int32)
        link: Ints = np.arange(nodes, dtype=np.int32)
        for at in range(tree.shape[0]):
            v: cython.int = ends[tree[at] ^ 1]
            self.entry[v], rank[v] = tree[at], at + 1
            self.is_negative[v] = self.is_negative[ends[tree[at]]] ^ negative[tree[at] >> 1]
        for at in range(merges.shape[0]):
            dart: cython.int = merges[at]
            u: cython.int = ends[dart]
            v = ends[dart ^ 1]
            disagrees: cython.bint = self.is_negative[u] ^ self.is_negative[v] ^ negative[dart >> 1]
            far_end: cython.int = -1 if disagrees else u
            u, v = base_of(link, u), base_of(link, v)
            while u != v:
                if rank[u] > rank[v]:
                    u, v, dart = v, u, dart ^ 1
                self.turn[v], self.far_end[v] = dart, far_end
                link[v] = base_of(link, ends[self.entry[v]])
                v = link[v]

    def darts(self, target: cython.int, is_negative: cython.bint) -> Any:
        """The darts of a path that exists."""
        path: Ints = np.empty(self.entry.shape[0], np.int32)
        size: cython.int = 0
        # A task is a dart, or the stretch of a node's path after a stop, perhaps backwards.
        tasks: list[Any] = [(target, self.is_negative[target] != is_negative, self.source, False)]
        while tasks:
            task = tasks.pop()
            if not isinstance(task, tuple):
                path[size] = task
                size += 1
                continue
            v: cython.int
            stop: cython.int
            is_backwards: cython.bint
            v, is_far, stop, is_backwards = task
            if is_far:
                dart: cython.int = self.turn[v]
                tail, head = self.ends[dart], self.ends[dart ^ 1]
                before = tail, tail == self.far_end[v], stop, is_backwards
                after = head, head == self.far_end[v], v, not is_backwards
                tasks += (before, dart ^ 1, after) if is_backwards else (after, dart, before)
                continue
            first: cython.int = size
            while v != stop:
                path[size], v = self.entry[v] ^ is_backwards, self.ends[self.entry[v]]
                size += 1
            for at in range(0 if is_backwards else (size - first) // 2):
                path[first + at], path[size - 1 - at] = path[size - 1 - at], path[first + at]
        return np.array(path[:size])


@cython.cfunc
@cython.exceptval(check=False)
def base_of(link: Ints, v: cython.int) -> cython.int:
    while link[v] != v:
        link[v] = link[link[v]]
        v = link[v]
    return v
