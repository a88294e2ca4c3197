"""The loops of `nesting`, which has tested the ranges."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import (
    ConstInts,
    ConstIntTable,
    Ints,
    leading_zeros,
)


def walk_around(parent: ConstInts) -> tuple[Any, Any]:
    """When a walk around the nested sets enters each one, and when it leaves it.

    Each set comes before its parent, and the last one holds all the others.
    """
    sets: cython.int = parent.shape[0]
    entry_times, exit_times = np.zeros(sets, np.int32), np.ones(sets, np.int32)
    enter: Ints = entry_times
    leave: Ints = exit_times
    with cython.nogil:
        # First as times since the parent's entry and since the set's own.
        for inner in range(sets - 1):
            enter[inner] = leave[parent[inner]]
            leave[parent[inner]] += leave[inner] + 1
        for inner in range(sets - 2, -1, -1):
            enter[inner] += enter[parent[inner]]
            leave[inner] += enter[inner]
    return entry_times, exit_times


def range_maxima(rank: ConstInts, table: ConstIntTable, tail: ConstInts, head: ConstInts) -> Any:
    """For each arc, the maximum of table[0] from the lower rank of its ends to before the higher.

    table[j, i] is the maximum of table[0, i : i + 2**j]. No arc is a loop.
    """
    arcs: cython.Py_ssize_t = tail.shape[0]
    result, other = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    low: Ints = result
    high: Ints = other
    with cython.nogil:
        for arc in range(arcs):
            low[arc] = min(rank[tail[arc]], rank[head[arc]])
            high[arc] = max(rank[tail[arc]], rank[head[arc]])
        for arc in range(arcs):
            level: cython.int = 63 - leading_zeros(high[arc] - low[arc])
            low[arc] = max(table[level, low[arc]], table[level, high[arc] - (1 << level)])
    return result
