"""Expanding and pruning a contraction forest, each pass in O(n).

The expansion is that of Camerini, Fratta and Maffioli, "A note on finding optimum branchings".
`forest.Forest` describes the arrays. Tested against brute force, through the solvers.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import ConstBytes, ConstInts, Ints, address_of, int128


def expand(
    parent: Ints, entered: Ints, choice: Ints, sets: cython.int, root: cython.int
) -> cython.void:
    """Leave in `choice` each node's arc of the tree, and -1 at the root. Uses up `entered`.

    Outermost first, a set's arc replaces the choices of the smaller sets that it also enters.
    """
    inner: cython.int = root
    while inner >= 0:
        entered[inner], inner = -1, parent[inner]
    choice[root] = -1
    outer: cython.int
    for outer in range(sets - 1, -1, -1):
        inner = entered[outer]
        if inner >= 0:
            choice[inner] = choice[outer]
            while inner != outer:
                entered[inner], inner = -1, parent[inner]


def outermost(parent: ConstInts) -> Any:
    """For each set, the largest set that holds it."""
    result = np.empty(parent.shape[0], np.int32)
    top: Ints = result
    with cython.nogil:
        for inner in range(parent.shape[0] - 1, -1, -1):
            top[inner] = inner if parent[inner] < 0 else top[parent[inner]]
    return result


def add_enclosing(parent: ConstInts, totals: Any) -> None:
    """Add to each set's 128-bit or Python integer those of all the sets around it, in place."""
    wide: cython.pointer[int128] = cython.NULL
    if not totals.dtype.hasobject:
        wide = cython.cast(cython.pointer[int128], address_of(totals))
    for inner in range(parent.shape[0] - 1, -1, -1):
        if parent[inner] >= 0 and wide:
            wide[inner] += wide[parent[inner]]
        elif parent[inner] >= 0:
            totals[inner] += totals[parent[inner]]


def prune(parent: ConstInts, nodes: cython.int, keep: ConstBytes) -> tuple[Any, Any]:
    """Keep the single nodes and the flagged sets: their old numbers, and their new parents.

    The sets are ordered by their last node, inner ones first, whatever order they were found in.
    """
    sets: cython.int = parent.shape[0]
    last: Ints = np.zeros(sets, np.int32)
    slot: Ints = np.zeros(nodes, np.int32)
    count: cython.int = nodes
    with cython.nogil:
        for old in range(sets):
            if old < nodes:
                last[old] = old
            elif keep[old]:
                slot[last[old]] += 1
            if parent[old] >= 0:
                last[parent[old]] = max(last[parent[old]], last[old])
        for node in range(nodes):
            count += slot[node]
            slot[node] = count

    old_numbers, new_parents = np.empty(count, np.int32), np.empty(count, np.int32)
    old_number: Ints = old_numbers
    new_parent: Ints = new_parents
    nearest_kept: Ints = last  # Each entry is read once more, just before it is replaced.
    with cython.nogil:
        for old in range(sets - 1, -1, -1):
            around: cython.int = nearest_kept[parent[old]] if parent[old] >= 0 else -1
            new: cython.int = old
            if old >= nodes and not keep[old]:
                nearest_kept[old] = around
                continue
            if old >= nodes:
                slot[last[old]] -= 1
                new = slot[last[old]]
            old_number[new], new_parent[new], nearest_kept[old] = old, around, new
    return old_numbers, new_parents
