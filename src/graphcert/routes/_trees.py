"""Walks over trees, for the matching's laminar family and for joining up a route.

In a laminar family, given as a `parent` array, each set comes before its parent. Each function
takes O(log n) for each set, pair or edge that it is given. Tested through the routes and the bounds
that they lead to.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints


def smallest_common_sets(parent: ConstInts, one: ConstInts, other: ConstInts) -> Any:
    """For each pair of sets the smallest that holds both, or -1: their lowest common ancestor.

    By the heavy paths of Sleator and Tarjan, "A data structure for dynamic trees".
    """
    sets: cython.int = parent.shape[0]
    size: Ints = np.ones(sets, np.int32)
    top: Ints = np.arange(sets, dtype=np.int32)
    common: Ints = np.empty(one.shape[0], np.int32)
    with cython.nogil:
        for inner in range(sets):
            if parent[inner] >= 0:
                size[parent[inner]] += size[inner]
        for inner in range(sets - 1, -1, -1):
            if parent[inner] >= 0 and 2 * size[inner] > size[parent[inner]]:
                top[inner] = top[parent[inner]]
        for pair in range(one.shape[0]):
            u: cython.int = one[pair]
            v: cython.int = other[pair]
            while u >= 0 and top[u] != top[v]:
                if top[u] > top[v]:
                    u, v = v, u
                u = parent[top[u]]
            common[pair] = -1 if u < 0 else max(u, v)
    return np.asarray(common)


def postorder(parent: ConstInts) -> tuple[Any, Any]:
    """Each set's place when it follows all that it holds, and the first place of those."""
    sets: cython.int = parent.shape[0]
    size: Ints = np.ones(sets, np.int32)
    first: Ints = np.empty(sets, np.int32)
    filled: cython.int = 0
    with cython.nogil:
        for inner in range(sets):  # First as a place within the parent.
            if parent[inner] >= 0:
                first[inner] = size[parent[inner]] - 1
                size[parent[inner]] += size[inner]
            else:
                first[inner], filled = filled, filled + size[inner]
        for inner in range(sets - 1, -1, -1):
            if parent[inner] >= 0:
                first[inner] += first[parent[inner]]
    return np.asarray(first) + np.asarray(size) - 1, np.asarray(first)


def spanning_paths(ends: ConstInts, entry: ConstInts, region: ConstInts, borders: ConstInts) -> Any:
    """Flag the darts of paths that join up all regions, by Kruskal's method on these `borders`.

    Each node lies in a `region`, and following the darts in `entry` backwards leads to its centre.
    After Mehlhorn, "A faster approximation algorithm for the Steiner problem in graphs".
    """
    link: Ints = np.arange(region.shape[0], dtype=np.int32)
    is_taken: Bytes = np.zeros(ends.shape[0], np.uint8)
    with cython.nogil:
        for at in range(borders.shape[0]):
            border: cython.int = 2 * borders[at]
            one: cython.int = root_of(link, region[ends[border]])
            other: cython.int = root_of(link, region[ends[border + 1]])
            if one == other:
                continue
            link[one], is_taken[border] = other, 1
            for side in range(2):
                dart: cython.int = entry[ends[border + side]]
                while dart >= 0 and not is_taken[dart] and not is_taken[dart ^ 1]:
                    is_taken[dart ^ side], dart = 1, entry[ends[dart]]
    return np.asarray(is_taken)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def root_of(link: Ints, item: cython.int) -> cython.int:
    while link[item] != item:
        link[item] = link[link[item]]
        item = link[item]
    return item
