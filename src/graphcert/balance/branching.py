"""Closing the gap of one block: best-first branching on edges, over the covering program."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graphcert.balance import _ascent, _local, _separate
from graphcert.balance.blocks import Blocks, rounded_up
from graphcert.balance.covering import Covering
from graphcert.balance.packing import Packing, Pool
from graphcert.core.arrays import Array, Flags, where
from graphcert.core.cases import pruned
from graphcert.core.numbers import Numbers
from graphcert.core.result import LP_TOLERANCE

# A block this small is searched until its bound is exact, unless that takes too many cases.
_MOST_EDGES_FOR_EXACTNESS, _MOST_CASES_FOR_EXACTNESS = 100, 2000


@dataclass(eq=False)
class Case:
    """Some edges are decided: True if frustrated. `bound` holds for all camps that agree."""

    decided: dict[int, bool]
    packing: Packing
    bound: Fraction
    price: Array  # How far the relaxation frustrates each edge.
    edge: int = -1  # The edge to branch on.
    children: tuple["Case", ...] = ()

    def proof(self) -> tuple[int, list[int], list[Packing]]:
        """The best bound of this tree, and the least of the tree that proves it, in preorder."""
        cases = pruned(self, lambda case: rounded_up(case.bound))
        leaves = [case for case, is_leaf in cases if is_leaf]
        branch = [-1 if is_leaf else case.edge for case, is_leaf in cases]
        return (
            min(rounded_up(leaf.bound) for leaf in leaves),
            branch,
            [leaf.packing for leaf in leaves],
        )


def is_settled(block_edges: int, cost: int, bound: int, cases: int = 0) -> bool:
    is_small = block_edges <= _MOST_EDGES_FOR_EXACTNESS and cases < _MOST_CASES_FOR_EXACTNESS
    return cost - bound <= (0 if is_small else cost * LP_TOLERANCE)


class Branching:
    """Coordinate ascent bounds a case quickly. Where it leaves doubt, HiGHS decides."""

    def __init__(self, block: Blocks, root: Case) -> None:
        self._block, self.root = block, root
        self._separator = _separate.Separator(block.graph, block.deadline)
        self._covering: Covering | None = None
        self._floor = root.bound
        self._cases = 0

    def run(self, report: Callable[[Fraction], None]) -> None:
        self._report = report
        self._solve(self.root, self.root)
        waiting = [(self.root.bound, 0, self.root)]
        while waiting and not self._is_settled(waiting[0][0]):
            self._floor, _, case = heapq.heappop(waiting)
            if self._block.is_out_of_scale():
                self._block.rescale()
                self._covering = None
            case.children = self._child(case, False), self._child(case, True)
            for number, child in enumerate(case.children):
                if child.edge >= 0:
                    bound = max(child.bound, self._floor)
                    heapq.heappush(waiting, (bound, -self._cases - number, child))

    def _is_settled(self, bound: Fraction) -> bool:
        block = self._block
        return is_settled(block.graph.edges, block.total(), rounded_up(bound), self._cases)

    def _child(self, parent: Case, is_frustrated: bool) -> Case:
        decided = {**parent.decided, parent.edge: is_frustrated}
        child = Case(decided, Packing.join([]), Fraction(-1), parent.price)
        self._solve(child, parent)
        return child

    def _solve(self, case: Case, parent: Case) -> None:
        """Give the case its packing and bound, and an edge to branch on unless it is settled."""
        block = self._block
        self._cases += 1
        view = _View.of(block, case.decided)
        is_doubtful = self._ascend(case, view, parent.packing)
        if not self._is_settled(case.bound):
            block.round(view.shares(case.price), 20)
        if is_doubtful and not self._is_settled(case.bound):
            self._pivot(case, view)
            block.round(view.shares(case.price), 20)
        if self._cases % 32 == 0:
            block.anneal(500)
        if not self._is_settled(case.bound):
            case.edge = self._choose(case.price, view)

    def _ascend(self, case: Case, view: "_View", start: Packing) -> bool:
        """Whether the linear program might settle what this leaves open."""
        block, price = self._block, np.where(view.is_decided, 0, case.price)
        pool = Pool(self._separator, start.cycles, start.amounts.floats(block.unit), price)
        pool.keep(pool.cycles.reduce(np.bitwise_xor, view.negative[pool.cycles.members]) == 1)
        paid, gaps = block.size[view.is_flipped].sum(), [math.inf, math.inf]
        best = pool.cycles, np.zeros(len(pool.cycles))
        while True:
            seeds = block.frustrated() ^ view.is_flipped
            amounts = pool.turn(view.negative, view.capacity, seeds, 2 * len(gaps), block.deadline)
            if amounts.sum() > best[1].sum():
                best = pool.cycles, amounts
            gaps.append(float((block.total() - 1 - paid) / block.unit) - best[1].sum())
            if gaps[-1] < 0 or gaps[-1] >= 0.9 * gaps[-3]:
                break
        case.price = price
        self._improve(case, Packing.of(best[0], block.in_grains(best[1])), view)
        is_integral = np.abs(price - 0.5).min() > 0.45
        return bool(is_integral or gaps[-1] < 1e-4 * float(block.total() / block.unit))

    def _pivot(self, case: Case, view: "_View") -> None:
        block = self._block
        if self._covering is None:
            self._covering = Covering(block.graph, block.capacity, block.deadline, by_nodes=False)
        covering, upper = self._covering, np.where(view.is_decided, 0, math.inf)
        covering.program.set_bounds(np.zeros(len(upper)), upper)
        covering.set_signs(view.negative)
        covering.add(case.packing.cycles)
        while not self._is_contradictory(case, view, covering):
            case.price, cycles, duals = covering.solve()
            amounts = block.in_grains(_ascent.trimmed(cycles, duals, view.capacity))
            self._improve(case, Packing.of(cycles, amounts), view)
            seeds = where(block.frustrated() ^ view.is_flipped)
            if self._is_settled(case.bound) or not covering.separate(case.price, seeds):
                return

    def _improve(self, case: Case, packing: Packing, view: "_View") -> None:
        size = self._block.size
        net = packing.amounts.sum() - packing.excess(size)[~view.is_decided].sum()
        if net <= 0:
            packing, net = Packing.join([]), Fraction()
        if (bound := size[view.is_flipped].sum() + net) > case.bound:
            # One step, so that Ctrl-C cannot part a packing from its bound.
            vars(case).update(packing=packing, bound=bound)
        self._report(max(self._floor, self.root.bound))

    def _is_contradictory(self, case: Case, view: "_View", covering: Covering) -> bool:
        """No camps fit a case whose own edges form a negative cycle, which bears any load."""
        cycles = covering.cycles
        is_closed = cycles.reduce(np.logical_and, view.is_decided[cycles.members])
        if not len(found := where(is_closed & covering.is_negative)):
            return False
        plenty = Numbers(np.array([self._block.total()], object))
        self._improve(case, Packing(cycles.take(found[:1]), plenty), view)
        return True

    def _choose(self, price: Array, view: "_View") -> int:
        """An edge in doubt between two weighty parts; else a frustrated one, to count it."""
        graph, capacity = self._block.graph, self._block.capacity
        forest = _local.Forest(graph.nodes)
        forest.satisfy(where(view.is_decided), graph.ends, view.negative)
        part = forest.roots()[graph.ends]
        strength = np.bincount(part, capacity.repeat(2))[part]
        doubt = np.minimum(price, 1 - price)
        score = np.where(price > 0.5, 1 + capacity, 0)
        if doubt.max() > 1e-6:
            score = doubt * (1e-30 + strength[::2] * strength[1::2]) * (part[::2] != part[1::2])
            score += doubt * 1e-40
        score[view.is_decided] = -1
        return int(score.argmax()) if score.max() >= 0 else -1


class _View(NamedTuple):
    """A block under a case: the frustrated edges are flipped, and the decided ones unbounded."""

    is_decided: Flags
    is_flipped: Flags
    negative: Array
    capacity: Array

    @classmethod
    def of(cls, block: Blocks, decided: dict[int, bool]) -> "_View":
        is_decided, is_flipped = np.zeros((2, block.graph.edges), bool)
        is_decided[list(decided)] = True
        is_flipped[list(decided)] = list(decided.values())
        capacity = np.where(is_decided, float(4 * block.total() / block.unit), block.capacity)
        return cls(is_decided, is_flipped, block.negative ^ is_flipped, capacity)

    def shares(self, price: Array) -> Array:
        """Prices in which the decided edges are the most decided."""
        return np.where(self.is_decided, self.is_flipped * 2.0 - 0.5, np.minimum(price, 1))
