"""Kahn's test for a cycle, in O(n). It trusts the range that trees.py has tested."""

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import ConstInts, Ints


def has_cycle(parents: ConstInts) -> bool:
    """Strip leaves until none is left: what stays lies on a cycle."""
    children: Ints = np.zeros(parents.shape[0], np.int32)
    stripped: cython.Py_ssize_t = 0
    with cython.nogil:
        for node in range(parents.shape[0]):
            if parents[node] >= 0:
                children[parents[node]] += 1
        for start in range(parents.shape[0]):
            leaf: cython.int = start
            while leaf >= 0 and children[leaf] == 0:
                children[leaf] = -1
                stripped += 1
                leaf = parents[leaf]
                if leaf >= 0:
                    children[leaf] -= 1
    return bool(stripped < parents.shape[0])
