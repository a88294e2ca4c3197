"""Packings of negative cycles, and a first one for all blocks by coordinate ascent."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from graphcert.balance import _ascent, _separate
from graphcert.balance.blocks import Blocks
from graphcert.core.arrays import Array, Flags, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

_MOST_EDGES_FOR_SIMPLEX = 20_000
_STIFFNESS = 0.2  # How much a load of twice the capacity raises a price in one round.


class Packing(NamedTuple):
    """Cycles with exact amounts, in grains."""

    cycles: Ragged
    amounts: Numbers

    @classmethod
    def of(cls, cycles: Ragged, amounts: Numbers) -> "Packing":
        is_used = amounts.signs() > 0
        return cls(cycles.where(is_used), amounts[is_used])

    @classmethod
    def join(cls, parts: Sequence["Packing"]) -> "Packing":
        amounts = Numbers.join([Numbers.repeat(0, 0), *(part.amounts for part in parts)])
        return cls(Ragged.join([part.cycles for part in parts]), amounts)

    def excess(self, size: Numbers) -> Numbers:
        """How far each edge is overloaded. Floats leave a trace of that."""
        load = self.amounts[self.cycles.owners()].totals_by(self.cycles.members, len(size))
        return (over := load - size).where(over.signs() > 0)


class Pool:
    """Cycles with amounts, and a price for each edge, in floats. `turn` improves all three."""

    def __init__(
        self, separator: _separate.Separator, cycles: Ragged, amounts: Array, price: Array
    ) -> None:
        self._separator = separator
        self.cycles, self.amounts, self.price = cycles, amounts, price

    def turn(
        self, negative: Array, capacity: Array, seeds: Flags, stage: int, deadline: Deadline
    ) -> Array:
        """Returns amounts that overload nothing. A later `stage` works more finely, and longer."""
        noise, effort = max(1e-2 * 0.8**stage, 1e-4), 2000 + 400 * stage
        short = where(seeds & (self.price < 0.999))
        found = Ragged(*self._separator.find(negative, self.price, short, noise, effort))
        self.cycles = Ragged.join([self.cycles, found.without(self.cycles)])
        self.amounts = np.append(self.amounts, np.zeros(len(self.cycles) - len(self.amounts)))
        stiffness, rounds = _STIFFNESS / np.maximum(capacity, 1e-12), min(5 + 2 * stage, 30)
        _ascent.ascend(self.cycles, self.amounts, self.price, capacity, stiffness, rounds, deadline)
        is_near = self.cycles.reduce(np.add, self.price[self.cycles.members]) < 1.05
        self.keep((self.amounts > 0) | is_near)
        trimmed: Array = _ascent.trimmed(self.cycles, self.amounts, capacity)
        return trimmed

    def keep(self, flags: Flags) -> None:
        self.cycles, self.amounts = self.cycles.where(flags), self.amounts[flags]


class Ascent:
    """Alternates between packing cycles and rounding the prices to camps, in all blocks at once."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self.price = np.zeros(blocks.graph.edges)
        # The best packing so far in each block, and its totals, in floats.
        self._best = Ragged(), np.empty(0), np.zeros(blocks.count)

    def packing(self) -> Packing:
        """The best packing, block by block."""
        cycles, amounts, _ = self._best
        order = np.argsort(self._block_of(cycles), kind="stable")
        return Packing.of(cycles.take(order), self._blocks.in_grains(amounts[order]))

    def run(self, report: Callable[[Fraction], None]) -> None:
        """Until every block is proved, or the simplex method would do better."""
        blocks = self._blocks
        blocks.anneal(20)
        blocks.rescale()
        separator = _separate.Separator(blocks.graph, blocks.deadline)
        pool = Pool(separator, Ragged(), np.empty(0), self.price)
        gaps: list[float] = []
        is_open = blocks.cost.signs() > 0
        for stage in count():
            seeds = blocks.frustrated() & is_open[blocks.block]
            amounts = pool.turn(blocks.negative, blocks.capacity, seeds, stage, blocks.deadline)
            self._keep_if_better(pool.cycles, amounts)
            blocks.round(pool.price, 0 if stage % 2 else 10)
            if stage % 8 == 7:
                blocks.anneal(10 * stage)
            cost, bound = blocks.cost.floats(blocks.unit), self._best[2]
            report(Fraction(bound.sum()) * blocks.unit)
            is_open = self._is_open(cost, bound)
            gaps.append(float((cost - bound)[is_open].sum()))
            if not is_open.any() or self._has_stalled(gaps, is_open):
                return
            pool.keep(is_open[self._block_of(pool.cycles)])

    def _block_of(self, cycles: Ragged) -> Array:
        return self._blocks.block[cycles.members[cycles.starts()]]

    def _keep_if_better(self, cycles: Ragged, amounts: Array) -> None:
        old_cycles, old_amounts, old_totals = self._best
        block = self._block_of(cycles)
        totals = np.bincount(block, amounts, len(old_totals))
        is_better = totals > old_totals
        new, old = is_better[block] & (amounts > 0), ~is_better[self._block_of(old_cycles)]
        self._best = (
            Ragged.join([old_cycles.where(old), cycles.where(new)]),
            np.append(old_amounts[old], amounts[new]),
            np.maximum(totals, old_totals),
        )

    def _is_open(self, cost: Array, bound: Array) -> Flags:
        grain = float(1 / self._blocks.unit)
        flags: Flags = cost - bound > np.maximum(0.98 * grain, 5e-10 * cost)
        return flags

    def _has_stalled(self, gaps: list[float], is_open: Flags) -> bool:
        is_large = np.diff(self._blocks.first_edge)[is_open].max() > _MOST_EDGES_FOR_SIMPLEX
        turns, share = (100, 0.999) if is_large else (6, 0.9)
        return len(gaps) > turns and gaps[-1] >= share * gaps[-1 - turns]
