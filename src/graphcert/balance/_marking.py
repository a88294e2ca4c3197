"""Marking a spanning forest with camps, its cycles, and biconnected blocks. Each is O(n + m).

After Harary and Kabell, "A simple algorithm to detect balance in signed graphs", and Hopcroft and
Tarjan, "Efficient algorithms for graph manipulation". Tested against brute force and the textbook.

A *dart* is an edge in one direction: edge e has the darts 2e and 2e + 1, which leave the nodes
`ends[2e]` and `ends[2e + 1]`. A *chord* is an edge outside the forest.

entry    by node: the dart by which the forest enters it, or -1 at a root.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstBytes, ConstInts, Ints


def mark(graph: Any, negative: ConstBytes, deadline: Any) -> tuple[Any, Any, Any]:
    """Camps that satisfy a breadth-first forest, each node's `entry`, and the nodes as met."""
    watch: Watch = Watch(deadline)
    start: ConstInts = graph.start
    dart: ConstInts = graph.dart
    neighbour: ConstInts = graph.neighbour
    nodes: cython.int = graph.nodes
    camp: Bytes = np.full(nodes, 2, np.uint8)
    entry: Ints = np.full(nodes, -1, np.int32)
    queue: Ints = np.empty(nodes, np.int32)
    done: cython.int = 0
    size: cython.int = 0
    with cython.nogil:
        for root in range(nodes):
            if camp[root] == 2:
                camp[root], queue[size] = 0, root
                size += 1
            while done < size:
                v: cython.int = queue[done]
                done += 1
                for slot in range(start[v], start[v + 1]):
                    w: cython.int = neighbour[slot]
                    if camp[w] == 2:
                        camp[w] = camp[v] ^ negative[dart[slot] >> 1]
                        entry[w], queue[size] = dart[slot], w
                        size += 1
                watch.spend(1 + start[v + 1] - start[v])
    return np.asarray(camp), np.asarray(entry), np.asarray(queue)


def cycle_through(chord: cython.int, ends: ConstInts, entry: ConstInts) -> Any:
    """The edges of the cycle that a chord closes in the forest, in order."""
    edges: Ints = np.empty(2 * entry.shape[0] + 1, np.int32)
    middle: cython.int = entry.shape[0]
    low: cython.int = middle
    high: cython.int = middle
    edges[middle] = chord
    with cython.nogil:
        v: cython.int = ends[2 * chord]
        while entry[v] >= 0:
            low -= 1
            edges[low], v = entry[v] >> 1, ends[entry[v]]
        v = ends[2 * chord + 1]
        while entry[v] >= 0:
            high += 1
            edges[high], v = entry[v] >> 1, ends[entry[v]]
        while low < high and edges[low] == edges[high]:
            low, high = low + 1, high - 1
    return np.array(edges[low : high + 1])


def disjoint_cycles(chords: ConstInts, ends: ConstInts, entry: ConstInts) -> tuple[Any, Any]:
    """The sizes and edges of some cycles that these chords close in the forest, sharing no node.

    Each tree with a chord gets at least one. The two ends climb by turns, until one of them meets
    the other's trail, or until both are stopped by the root or by an earlier trail.
    """
    trail: Ints = np.full(entry.shape[0], -1, np.int32)
    sizes: Ints = np.empty(entry.shape[0], np.int32)
    edges: Ints = np.empty(entry.shape[0], np.int32)
    found: cython.int = 0
    used: cython.int = 0
    with cython.nogil:
        for at in range(chords.shape[0]):
            u, v = ends[2 * chords[at]], ends[2 * chords[at] + 1]
            if trail[u] >= 0 or trail[v] >= 0:
                continue
            trail[u] = trail[v] = at
            top: cython.int = -1
            stopped: cython.int = 0
            while top < 0 and stopped < 2:
                above: cython.int = u if entry[u] < 0 else ends[entry[u]]
                stopped += 1
                if trail[above] < 0:
                    trail[above], u, stopped = at, above, 0
                elif trail[above] == at and above != u:
                    top = above
                u, v = v, u
            if top < 0:
                continue
            first: cython.int = used
            for end in range(2):
                v = ends[2 * chords[at] + end]
                while v != top:
                    edges[used], v = entry[v] >> 1, ends[entry[v]]
                    used += 1
                if not end:
                    for step in range((used - first) // 2):
                        low, high = first + step, used - 1 - step
                        edges[low], edges[high] = edges[high], edges[low]
                    edges[used] = chords[at]
                    used += 1
            sizes[found] = used - first
            found += 1
    return np.array(sizes[:found]), np.array(edges[:used])


def nodes_on(sizes: ConstInts, edges: ConstInts, ends: ConstInts) -> Any:
    """The nodes of these simple cycles, one for each edge."""
    nodes: Ints = np.empty(edges.shape[0], np.int32)
    first: cython.Py_ssize_t = 0
    with cython.nogil:
        for cycle in range(sizes.shape[0]):
            last: cython.Py_ssize_t = first + sizes[cycle] - 1
            v: cython.int = ends[2 * edges[first]]
            if v != ends[2 * edges[last]] and v != ends[2 * edges[last] + 1]:
                v = ends[2 * edges[first] + 1]
            for at in range(first, last + 1):
                nodes[at] = v
                v ^= ends[2 * edges[at]] ^ ends[2 * edges[at] + 1]
            first = last + 1
    return np.asarray(nodes)


def blocks(graph: Any, deadline: Any) -> Any:
    """For each edge of a graph without loops, the number of its biconnected block."""
    watch: Watch = Watch(deadline)
    start: ConstInts = graph.start
    dart: ConstInts = graph.dart
    ends: ConstInts = graph.ends
    nodes: cython.int = graph.nodes
    cursor: Ints = graph.start.copy()
    depth: Ints = np.zeros(nodes, np.int32)
    reach: Ints = np.zeros(nodes, np.int32)  # The least depth that a node's subtree has an edge to.
    entry: Ints = np.full(nodes, -1, np.int32)
    block: Ints = np.empty(graph.edges, np.int32)
    waiting: Ints = np.empty(graph.edges, np.int32)
    height: cython.int = 0
    count: cython.int = 0
    with cython.nogil:
        for root in range(nodes):
            v: cython.int = root
            depth[v] = max(depth[v], 1)
            while cursor[v] < start[v + 1] or v != root:
                watch.spend(4)
                if cursor[v] == start[v + 1]:
                    above: cython.int = ends[entry[v]]
                    reach[above] = min(reach[above], reach[v])
                    if reach[v] >= depth[above]:
                        while True:
                            height -= 1
                            block[waiting[height]] = count
                            if waiting[height] == entry[v] >> 1:
                                break
                        count += 1
                    v = above
                    continue
                out: cython.int = dart[cursor[v]]
                w: cython.int = ends[out ^ 1]
                cursor[v] += 1
                if depth[w] > depth[v] or out ^ 1 == entry[v]:
                    continue
                waiting[height] = out >> 1
                height += 1
                if depth[w]:
                    reach[v] = min(reach[v], depth[w])
                else:
                    depth[w] = reach[w] = depth[v] + 1
                    entry[w], v = out, w
    return np.asarray(block)
