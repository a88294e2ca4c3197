"""Two linear searches: Harary and Kabell's marking, and Hopcroft and Tarjan's blocks."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstBytes, ConstInts, Ints


def mark(graph: Any, negative: ConstBytes, deadline: Any) -> tuple[Any, Any]:
    """Camps that satisfy a breadth-first forest, and the dart by which it enters each node."""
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
    return np.asarray(camp), np.asarray(entry)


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
