"""Branching trees. They decide *items*: edges, or for the vertex index nodes.

Any solution agrees with the decisions on the way to one leaf of a tree. It pays for the items that
this leaf takes as frustrated or deleted. So on the tree's items it costs at least the least bound
of a leaf. Trees share no item, so their bounds add up.
"""

from typing import Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Flags
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers


class Trees:
    """Leaves are numbered in order, and each decision holds for a range of them.

    Branching i is on `item[i]`. It is free from leaf `start[i]` on, and paid for from `middle[i]`
    to before `end[i]`.
    """

    def __init__(self, branch: Any, items: int) -> None:
        self.leaves = 0
        self.first_leaves: list[int] = []
        spans: list[list[int]] = []
        above: list[list[int]] = []
        for item in checking.positions(branch, "branch", items, least=-1).tolist():
            if not above:
                self.first_leaves.append(self.leaves)
            if item >= 0:
                above.append([item, self.leaves])
                continue
            self.leaves += 1
            while above:
                above[-1].append(self.leaves)
                if len(above[-1]) < 4:
                    break
                spans.append(above.pop())
        require(not above, "a tree lacks a case")
        self.item, self.start, self.middle, self.end = np.array(sorted(spans), int).reshape(-1, 4).T
        is_nested = (self.item[1:] == self.item[:-1]) & (self.start[1:] < self.end[:-1])
        require(not is_nested.any(), "a tree branches on what it has decided")

    def __len__(self) -> int:
        return len(self.first_leaves)

    def tree_of(self, leaves: Array) -> Array:
        return np.searchsorted(self.first_leaves, leaves, "right") - 1

    def leaf_of(self, counts: Any, name: str, rows: int) -> Array:
        """Each row's leaf, from the untrusted number of rows at each leaf."""
        counts = checking.positions(counts, name, rows + 1, shape=(self.leaves,))
        require(counts.sum() == rows, f"{name} must add up to {rows}")
        return np.arange(self.leaves, dtype=np.int32).repeat(counts)

    def decided(self, items: Array, leaves: Array) -> tuple[Flags, Flags]:
        """Whether each item is decided at its leaf, and whether it is paid for there."""
        if not len(self.item):
            return np.zeros(len(items), bool), np.zeros(len(items), bool)
        keys = items.astype(np.int64) * self.leaves + leaves
        span = np.searchsorted(self.item * self.leaves + self.start, keys, "right") - 1
        is_decided = (span >= 0) & (self.item[span] == items) & (leaves < self.end[span])
        return is_decided, is_decided & (leaves >= self.middle[span])

    def paid(self, size: Numbers) -> Numbers:
        """For each leaf, the size of the items that it pays for."""
        paid = size[np.asarray(self.item)]
        steps = Numbers.join([paid, -paid])
        places = np.append(self.middle, self.end).astype(np.int32)
        return steps.totals_by(places, self.leaves + 1).running_totals()[: self.leaves]

    def least(self, bounds: Numbers) -> list[int]:
        """For each tree, the numerator of the least of its leaves' bounds, and at least 0."""
        numerators = np.array(bounds.whole_numerators(), object)
        least = np.minimum.reduceat(numerators, self.first_leaves) if len(self) else numerators
        return [max(bound, 0) for bound in least.tolist()]
