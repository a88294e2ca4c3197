"""Numbering whole-number labels in order of first appearance, through a direct table. O(m)."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Ints, prefetch

AHEAD = cython.declare(cython.Py_ssize_t, 16)


def renumber(source: Ints, target: Ints, span: cython.int) -> Any:
    """Replace labels in 0..span-1 by positions, in place. Returns the label at each position."""
    position: Ints = np.full(span, -1, np.int32)
    found = np.empty(span, np.int32)
    labels: Ints = found
    count: cython.int = 0
    edges: cython.Py_ssize_t = source.shape[0]
    with cython.nogil:
        for edge in range(edges):
            if edge + AHEAD < edges:
                prefetch(cython.address(position[source[edge + AHEAD]]))
                prefetch(cython.address(position[target[edge + AHEAD]]))
            for side in range(2):
                end: cython.p_int = (
                    cython.address(target[edge]) if side else cython.address(source[edge])
                )
                if position[end[0]] < 0:
                    position[end[0]], labels[count] = count, end[0]
                    count += 1
                end[0] = position[end[0]]
    return found[:count]
