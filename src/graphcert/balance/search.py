"""The best camps of a reduced graph, and the trees that bound them."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from graphcert.balance.blocks import Blocks, rounded_up
from graphcert.balance.branching import Branching, Case, is_settled
from graphcert.balance.packing import Ascent, Packing
from graphcert.core.arrays import Array
from graphcert.core.deadline import TimeUp
from graphcert.core.ragged import Ragged
from graphcert.core.simplex import Unsolved


class Search:
    """All blocks are packed together, then each that has a gap is branched, the smallest first."""

    def __init__(self, blocks: Blocks, report: Callable[[int, int], None]) -> None:
        self._blocks, self._report = blocks, report
        self._ascent = Ascent(blocks)
        self._trees: dict[int, Branching] = {}
        self.interrupted = False

    def run(self) -> None:
        blocks = self._blocks
        self._until_stopped(self._pack)
        self._packing = self._ascent.packing()
        cycles = self._packing.cycles
        self._block_of = blocks.block[cycles.members[cycles.starts()]]
        net = self._packing.amounts.totals_by(self._block_of, blocks.count)
        net -= self._packing.excess(blocks.size).totals_by(blocks.block, blocks.count)
        self._bounds = net.fractions()
        if not self.interrupted:
            self._until_stopped(self._branch)

    def proof(self) -> tuple[int, Array, Array, Packing]:
        """The bound in grains, the trees, the number of cycles at each leaf, and those cycles."""
        is_plain = np.array([bound > 0 for bound in self._bounds])
        is_plain[list(self._trees)] = False
        total = sum(rounded_up(self._bounds[block]) for block in np.flatnonzero(is_plain))
        counts = np.bincount(self._block_of, minlength=len(is_plain))[is_plain].tolist()
        branch, kept = [-1] * len(counts), is_plain[self._block_of]
        packings = [Packing(self._packing.cycles.where(kept), self._packing.amounts[kept])]
        for block, tree in self._trees.items():
            bound, edges, leaves = tree.root.proof()
            first = int(self._blocks.first_edge[block])
            total += bound
            branch += [edge if edge < 0 else edge + first for edge in edges]
            counts += [len(leaf.cycles) for leaf in leaves]
            packings.append(_shifted(Packing.join(leaves), first))
        return total, np.array(branch, np.int32), np.array(counts, np.int32), Packing.join(packings)

    def _until_stopped(self, work: Callable[[], None]) -> None:
        try:
            self._blocks.deadline.check()
            work()
        except TimeUp:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def _pack(self) -> None:
        if self._blocks.total():
            self._ascent.run(lambda bound: self._report(self._blocks.total(), rounded_up(bound)))

    def _branch(self) -> None:
        blocks = self._blocks
        sizes, costs = np.diff(blocks.first_edge).tolist(), blocks.cost.whole_numerators()
        bounds = list(map(rounded_up, self._bounds))
        self._cost, self._bound = sum(costs), sum(bounds)
        self._starts = np.append(self._packing.cycles.starts(), len(self._packing.cycles.members))
        for block in sorted(range(blocks.count), key=sizes.__getitem__):
            if not is_settled(sizes[block], costs[block], bounds[block]):
                self._branch_block(block)

    def _branch_block(self, block: int) -> None:
        blocks, (cycles, amounts) = self._blocks, self._packing
        one, nodes = blocks.only(block)
        low, high = self._block_of.searchsorted([block, block + 1])
        own = Ragged(cycles.sizes[low:high], cycles.members[self._starts[low] : self._starts[high]])
        first, end = blocks.first_edge[block : block + 2].tolist()
        packing = _shifted(Packing(own, amounts[low:high]), -first)
        price = self._ascent.price[first:end]
        self._cost -= one.total()
        self._bound -= rounded_up(self._bounds[block])

        def report(bound: Fraction) -> None:
            cost = one.total()
            self._report(self._cost + cost, self._bound + min(rounded_up(bound), cost))

        tree = self._trees[block] = Branching(one, Case({}, packing, self._bounds[block], price))
        try:
            with suppress(Unsolved):
                tree.run(report)
        finally:
            blocks.camp[nodes] = one.camp
        self._cost += one.total()
        self._bound += tree.root.proof()[0]


def _shifted(packing: Packing, by: int) -> Packing:
    return Packing(Ragged(packing.cycles.sizes, packing.cycles.members + by), packing.amounts)
