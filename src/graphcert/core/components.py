"""Strong components, by SciPy."""

import numpy as np

from graphcert.core.arrays import Array, Positions


def strong_components(tails: Array, heads: Array, nodes: int) -> tuple[int, Positions]:
    """How many there are, and each node's."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not nodes:
        return 0, np.empty(0, np.int32)
    arcs = coo_array((np.ones(len(tails), bool), (tails, heads)), (nodes, nodes))
    count, component = connected_components(arcs, connection="strong")
    return count, component
