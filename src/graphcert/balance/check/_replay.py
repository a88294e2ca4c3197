"""The checker's loops: a replay of the series and parallel reductions, and walks along edges.

Each is linear in the lists that it follows, and `reductions` says why the replay holds. Edge e has
the ends at 2e and 2e + 1. Every position has been checked to be in range.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import ConstInts, Ints, address_of, prefetch
from cython.cimports.graphcert.core.limbs import Limb, add, copy, is_below, negate, sign

AHEAD = cython.declare(cython.int, 16)


def replay(kept: ConstInts, merged: ConstInts, ends: Ints, weights: Any, paid: Any) -> int:
    """Merge the edges in place, adding to `paid`. Returns the first step that is wrong, or -1.

    An edge that is gone has the weight 0 and two equal ends.
    """
    limbs: cython.Py_ssize_t = weights.shape[1]
    weight: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(weights))
    total: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(paid))
    for step in range(kept.shape[0]):
        if step + AHEAD < kept.shape[0]:
            prefetch(cython.address(ends[2 * kept[step + AHEAD]]))
            prefetch(cython.address(ends[2 * merged[step + AHEAD]]))
            prefetch(weight + kept[step + AHEAD] * limbs)
            prefetch(weight + merged[step + AHEAD] * limbs)
        a: cython.int = kept[step]
        b: cython.int = merged[step]
        u, v, x, y = ends[2 * a], ends[2 * a + 1], ends[2 * b], ends[2 * b + 1]
        if v == x or v == y:  # noqa: SIM109
            u, v = v, u
        if u == y:
            x, y = y, x
        if a == b or u == v or x == y or u != x:
            return step
        one: cython.pointer[Limb] = weight + a * limbs
        other: cython.pointer[Limb] = weight + b * limbs
        is_negative: cython.bint = made_positive(one, limbs)
        is_other_negative: cython.bint = made_positive(other, limbs)
        is_lighter: cython.bint = is_below(other, one, limbs)
        if v != y:
            if is_lighter:
                copy(one, limbs, other, limbs)
            is_negative ^= is_other_negative
            ends[2 * a], ends[2 * a + 1] = v, y
        else:
            if is_negative != is_other_negative:
                add(total, other if is_lighter else one, limbs)
                negate(other, limbs)
            add(one, other, limbs)
        if is_negative:
            negate(one, limbs)
        ends[2 * b] = ends[2 * b + 1]
        for limb in range(limbs):
            other[limb] = 0
    return -1


@cython.cfunc
@cython.exceptval(check=False)
def made_positive(value: cython.pointer[Limb], limbs: cython.int) -> cython.bint:
    if sign(value, limbs) >= 0:
        return False
    negate(value, limbs)
    return True


def walked_nodes(sizes: ConstInts, edges: ConstInts, ends: ConstInts) -> Any:
    """The node from which each edge of each closed walk is taken; None if one is no such walk."""
    nodes: Ints = np.empty(edges.shape[0], np.int32)
    first: cython.Py_ssize_t = 0
    for walk in range(sizes.shape[0]):
        is_closed: cython.bint = False
        for way in range(2):
            v: cython.int = ends[2 * edges[first] + way]
            at: cython.Py_ssize_t = first
            while at < first + sizes[walk]:
                x, y = ends[2 * edges[at]], ends[2 * edges[at] + 1]
                if v != x and v != y:
                    break
                nodes[at], v = v, x ^ y ^ v
                at += 1
            is_closed = at == first + sizes[walk] and v == nodes[first]
            if is_closed:
                break
        if not is_closed:
            return None
        first += sizes[walk]
    return np.asarray(nodes)


def walk_ends(starts: ConstInts, sizes: ConstInts, edges: ConstInts, ends: ConstInts) -> Any:
    """Where each walk arrives from its start; -1 if its edges do not join up."""
    arrivals: Ints = np.empty(sizes.shape[0], np.int32)
    first: cython.Py_ssize_t = 0
    for walk in range(sizes.shape[0]):
        v: cython.int = starts[walk]
        for at in range(first, first + sizes[walk]):
            x, y = ends[2 * edges[at]], ends[2 * edges[at] + 1]
            v = y if v == x else x if v == y else -1
        arrivals[walk] = v
        first += sizes[walk]
    return np.asarray(arrivals)
