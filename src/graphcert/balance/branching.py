"""Closing the gap of one part, by best-first branching on its items."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from graphcert.balance.packing import Packing
from graphcert.balance.parts import Parts
from graphcert.balance.pool import Separation
from graphcert.balance.relaxation import PackingNode, Relaxation
from graphcert.core.arrays import Array
from graphcert.core.tree import BestFirstTree, pruned_proof

_NODES_PER_ANNEALING, _ANNEALING_SWEEPS = 32, 500
# Pentagons and cliques slow each node down, and stay in use only if they close this share of the
# root's gap. They are tried at once if the gap is this share of the cost.
_LEAST_GAIN_OF_STRONGER_ROWS, _WIDE_GAP = Fraction(1, 8), Fraction(1, 9)
# A branching is judged by its worse child, and a little by its better one. An item's record starts
# with this many branchings of the mean.
_WEIGHT_OF_THE_BETTER_CHILD, _WEIGHT_OF_THE_MEAN = 0.15, 0.25


class Branching:
    """`bound` is what the tree proves so far. `observe` is called at each step, and may raise."""

    def __init__(self, part: Parts, root: PackingNode, observe: Callable[[], None]) -> None:
        self.part, self.root, self._observe = part, root, observe
        self._separation = Separation(part)
        self._pseudocosts = _Pseudocosts(len(part.size))
        self._tree_bound = 0
        self.nodes = 0

    @property
    def bound(self) -> int:
        return min(max(self._tree_bound, int(self.root.bound)), self.part.total())

    def solve_root(self) -> None:
        self._relaxation(self.root).solve()

    def run(self, after_node: Callable[[], None]) -> None:
        part = self.part
        is_wide = part.total() - self.root.proved >= _WIDE_GAP * part.total()
        due: float = 0 if is_wide else part.nodes_before_stronger_rows

        def observe(bound: int | Fraction) -> None:
            nonlocal due
            self._tree_bound = int(bound)
            self._observe()
            if self.nodes >= due and self.bound < part.total():
                due = math.inf
                self._try_stronger_rows()
            after_node()

        BestFirstTree(self.root, self._branch, part.total).run(observe)

    def proof(self) -> tuple[int, list[tuple[PackingNode, bool]]]:
        bound, nodes = pruned_proof(self.root, self.part.total())
        return int(bound), nodes

    def _try_stronger_rows(self) -> None:
        part, root, before = self.part, self.root, self.root.proved
        self._separation.stronger = part.stronger_rows()
        if self._separation.stronger is not None:
            self.solve_root()
        if root.proved - before < _LEAST_GAIN_OF_STRONGER_ROWS * (part.total() - before):
            self._separation.stronger = None

    def _branch(self, parent: PackingNode) -> list[PackingNode]:
        if max(parent.bound, self.root.bound) >= self.part.total():
            return []
        if self.part.is_out_of_scale():
            self.part.rescale()
        restriction = self.part.restricted(parent.decided)
        if restriction.is_decided.all():
            return []
        scores = self.part.branching_scores(parent.price, restriction) * self._pseudocosts.factors()
        parent.item = int(np.where(restriction.is_decided, -1, scores).argmax())
        gap = self.part.total() - parent.proved
        children = [self._child(parent, is_paid) for is_paid in (False, True)]
        self._pseudocosts.learn(parent.item, [(c.proved - parent.proved) / gap for c in children])
        return children

    def _child(self, parent: PackingNode, is_paid: bool) -> PackingNode:
        child = PackingNode(
            decided={**parent.decided, parent.item: is_paid},
            packing=Packing.join([]),
            proved=Fraction(-1),
            bound=0,
            price=parent.price,
        )
        relaxation = self._relaxation(child)
        relaxation.inherit(parent.packing)
        relaxation.solve()
        self.nodes += 1
        if self.nodes % _NODES_PER_ANNEALING == 0:
            self.part.anneal(_ANNEALING_SWEEPS)
        return child

    def _relaxation(self, node: PackingNode) -> Relaxation:
        return Relaxation(self.part, self._separation, node, self._observe)


class _Pseudocosts:
    """What share of the gap a branching on each item has closed, against the mean of all."""

    def __init__(self, items: int) -> None:
        self._gains, self._counts = np.zeros((2, items))

    def learn(self, item: int, shares: list[Fraction]) -> None:
        low, high = sorted(float(min(max(share, Fraction(0)), Fraction(1))) for share in shares)
        self._gains[item] += low + _WEIGHT_OF_THE_BETTER_CHILD * high
        self._counts[item] += 1

    def factors(self) -> Array:
        in_means = self._gains * self._counts.sum() / (self._gains.sum() or 1)
        factors: Array = (in_means + _WEIGHT_OF_THE_MEAN) / (self._counts + _WEIGHT_OF_THE_MEAN)
        return factors
