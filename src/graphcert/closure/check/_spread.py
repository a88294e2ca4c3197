"""The checker's depth-first search, in O(m). It trusts the ranges that `flows` has tested."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, ConstIntTable, Ints


def spread(seeds: Any, tail: ConstInts, head: ConstInts, needs: Any, backwards: cython.bint) -> Any:
    """Flag all that the seeds reach, along arcs and by the steps of a grid's `Needs`."""
    shape = needs.shape
    steps: ConstIntTable = -needs.steps if backwards else needs.steps
    rank: ConstInts = needs.rank
    holding: ConstInts = needs.holding
    flags = seeds.astype(np.uint8)
    reached: Bytes = flags
    first: Ints = np.full(len(flags), -1, np.int32)
    following: Ints = np.empty(tail.shape[0], np.int32)
    stack: Ints = np.empty(len(flags), np.int32)
    nx: cython.int = shape[0]
    ny: cython.int = shape[1]
    nz: cython.int = shape[2]
    depth: cython.int = 0
    with cython.nogil:
        for listed in range(tail.shape[0]):
            following[listed], first[tail[listed]] = first[tail[listed]], listed
        for seed in range(reached.shape[0]):
            if reached[seed]:
                stack[depth], depth = seed, depth + 1
        while depth:
            depth -= 1
            node: cython.int = stack[depth]
            arc: cython.int = first[node]
            while arc >= 0:
                if not reached[head[arc]]:
                    reached[head[arc]], stack[depth], depth = 1, head[arc], depth + 1
                arc = following[arc]
            x, y, z = node % nx, node // nx % ny, node // nx // ny
            for step in range(steps.shape[0]):
                i, j, k = x + steps[step, 0], y + steps[step, 1], z + steps[step, 2]
                if 0 <= i < nx and 0 <= j < ny and 0 <= k < nz:
                    other: cython.int = (k * ny + j) * nx + i
                    if not reached[other] and rank[other if backwards else node] < holding[step]:
                        reached[other], stack[depth], depth = 1, other, depth + 1
    return flags.view(bool)
