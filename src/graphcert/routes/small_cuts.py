"""Sets of nodes whose borders a fractional solution crosses too seldom."""

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.ragged import Ragged
from graphcert.routes import _cuts
from graphcert.routes.program import SLACK

# A row must be broken by this much to be added. Less would add rounds that gain next to nothing.
LEAST_VIOLATION = 1e-3


class Support:
    """The edges that have capacity, between the *blocks* that the contracted edges form."""

    def __init__(self, ends: Positions, nodes: int, capacity: Array, is_contracted: Flags) -> None:
        self.blocks, self.block = _cuts.components(nodes, ends, is_contracted.view(np.uint8))
        pairs = self.block[ends].reshape(-1, 2)
        self.edges = where((capacity > SLACK) & (pairs[:, 0] != pairs[:, 1]))
        self.graph = Incidence(pairs[self.edges].ravel(), self.blocks)
        self._capacity = capacity[self.edges]
        every = np.ones(len(self.edges), np.uint8)
        count, self.component = _cuts.components(self.blocks, self.graph.ends, every)
        self.components = grouped(self.component, count)

    def small_cuts(
        self, is_searched: Flags, is_odd: Flags, limits: tuple[float, float], deadline: Deadline
    ) -> Ragged:
        """Sets of blocks within these components. The `limits` are for odd sets and even ones."""
        trees = _cuts.CutTrees(self.graph, self._capacity, deadline)
        groups = self.components.where(is_searched & (self.components.sizes > 1))
        below = (limit - LEAST_VIOLATION for limit in limits)
        return Ragged(*trees.small_cuts(groups, is_odd.view(np.uint8), *below))

    def nodes_of(self, sets: Ragged) -> Ragged:
        nodes = grouped(self.block, self.blocks).take(sets.members)
        return Ragged(sets.reduce(np.add, nodes.sizes).astype(np.int32), nodes.members)


def grouped(group: Array, count: int) -> Ragged:
    """The members of each group."""
    return Ragged(
        np.bincount(group, minlength=count).astype(np.int32),
        np.argsort(group, kind="stable").astype(np.int32),
    )


def shortest_distinct(rows: Ragged, most_entries: int) -> Positions:
    """Long rows slow every pivot, so only the shortest go in at once, and no row twice."""
    filled = where(rows.sizes)
    prints = Ragged(rows.sizes[filled], rows.members).fingerprints()
    distinct = np.append(
        filled[np.unique(prints, return_index=True)[1]], where(rows.sizes == 0)[:1]
    )
    distinct = distinct[np.argsort(rows.sizes[distinct], kind="stable")]
    sizes = rows.sizes[distinct]
    return np.sort(distinct[sizes.cumsum() - sizes <= most_entries])
