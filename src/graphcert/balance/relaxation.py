"""The linear relaxation of one part at a branch-and-bound node, refined until its bound is exact.

Floats resolve about nine digits, and weights may have hundreds. So the amounts are kept exactly.
All of an amount beyond a few hundred times the gap is frozen, and the floats work on the
*residual*: the free amounts, and the capacity that the frozen ones leave. As the gap shrinks, so
does their unit (after Gleixner, Steffy and Wolter, "Iterative refinement for linear programming").
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from graphcert.balance import _ascent
from graphcert.balance.ascent import with_margin
from graphcert.balance.packing import Packing, Rows, at_most, positive_part
from graphcert.balance.parts import Parts, Restriction, unit_for
from graphcert.balance.pool import Pool, Separation
from graphcert.core.arrays import Array
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.simplex import Simplex, Unsolved
from graphcert.core.tree import Node

# An amount may move by this many gaps. More reaches the optimum more surely, and gains fewer
# digits.
_REACH = 256
# While refining, prices answer to overloads of this many gaps. With more they hardly move.
_SCALE_IN_GAPS = 1
_REFINING_FACTOR = 8  # The floats are made again if their scale can shrink by this much.
# The ascent ends when so many turns leave this share of the gap.
_PATIENCE, _SHARE_LEFT = 2, 0.9
_ROUNDING_SWEEPS = 20
# The simplex method is slower, and is asked only where it may close the gap: where every price is
# this near to 0 or 1, or the gap is this share of the floats' scale.
_NEARLY_INTEGRAL, _SMALL_GAP = 0.05, 1e-4
_MOST_EDGES_FOR_SIMPLEX = 20_000


@dataclass(eq=False, kw_only=True)
class PackingNode(Node):
    """`decided` is True for an item that is paid for. `bound` is `proved`, rounded up."""

    decided: dict[int, bool]
    packing: Packing
    proved: Fraction
    price: Array
    item: int = -1  # To branch on.


class Relaxation:
    """Raises one node's bound. `on_progress` is called after each step, and may raise."""

    def __init__(
        self,
        part: Parts,
        separation: Separation,
        node: PackingNode,
        on_progress: Callable[[], None],
    ) -> None:
        self._part, self._separation, self._node = part, separation, node
        self._on_progress = on_progress
        self.restriction = part.restricted(node.decided)
        self._paid = part.size[self.restriction.is_paid].sum()

    def inherit(self, packing: Packing) -> None:
        """Start from those of a parent's rows that still hold."""
        self._offer(packing.where(self._part.still_hold(packing.rows, self.restriction)))

    def is_pruned(self) -> bool:
        return self._node.bound >= self._part.total()

    def solve(self) -> None:
        part, node = self._part, self._node
        node.price = np.where(self.restriction.is_decided, 0, node.price)
        while not self.is_pruned():
            residual = _Residual(part, self.restriction, node.packing, self._reach())
            pool = Pool(part, residual.free.rows, residual.amounts.copy(), node.price)
            self._ascend(residual, pool)
            self._round()
            if not self.is_pruned() and self._deserves_simplex(residual):
                with suppress(Unsolved):
                    self._pivot(residual, pool)
                self._round()
            if self._reach() * _REFINING_FACTOR > residual.reach:
                return

    def _gap(self) -> Fraction:
        return self._part.total() - self._node.proved

    def _reach(self) -> int:
        return min(math.ceil(_REACH * self._gap()), 2 * self._part.total() + 1)

    def _ascend(self, residual: "_Residual", pool: Pool) -> None:
        part, restriction, capacity = self._part, self.restriction, residual.capacity
        modulus = float(min(int(part.moduli()[0]), residual.reach) / residual.unit)
        aim, scale = capacity, math.inf
        if residual.is_refining:
            scale = _SCALE_IN_GAPS * float(self._gap() / residual.unit)
        else:
            aim = with_margin(aim, part.paid_by(part.camp) & ~restriction.is_decided, modulus)
        seeds = part.seeds(restriction)
        enough = residual.net + float(self._gap() / residual.unit) - 0.98 * modulus
        best, most, gaps = (pool.rows, residual.amounts), residual.net, [math.inf] * _PATIENCE
        reached = -math.inf
        while True:
            stage = 2 * len(gaps)
            pool.add(self._separation.some(pool.price, restriction, seeds, stage))
            rows, amounts, load = pool.ascend(aim, stage, scale)
            net = _net(rows, amounts, load, capacity)
            if net > most:
                best, most = (rows, amounts), net
            reached = max(reached, net)
            gaps.append(enough - reached)
            if gaps[-1] < 0 or gaps[-1] >= _SHARE_LEFT * gaps[-1 - _PATIENCE]:
                break
        self._offer(residual.packing(*best))

    def _deserves_simplex(self, residual: "_Residual") -> bool:
        is_integral = np.abs(self._node.price - 0.5).min() > 0.5 - _NEARLY_INTEGRAL
        is_close = self._gap() < residual.reach * Fraction(_SMALL_GAP)
        is_small = self._part.graph.edges <= _MOST_EDGES_FOR_SIMPLEX
        return is_small and bool(is_integral or is_close)

    def _pivot(self, residual: "_Residual", pool: Pool) -> None:
        """Minimise the capacities times the prices, with each row as long as its worth."""
        part, program, new = (
            self._part,
            Simplex(residual.capacity, np.ones(len(pool.price))),
            pool.rows,
        )
        seeds = part.seeds(self.restriction)
        while True:
            items, factors = _counted(part.items_in(new), len(part.size))
            program.add_rows(items, new.worth(), factors)
            program.solve(part.deadline)
            self._node.price = price = np.maximum(program.values, 0)
            items, worth = part.items_in(pool.rows), pool.rows.worth()
            amounts = _ascent.trimmed(items, worth, program.duals, residual.capacity)
            self._offer(residual.packing(pool.rows, amounts))
            if self.is_pruned():
                return
            if not len(new := pool.add(self._separation.every(price, self.restriction, seeds))):
                return

    def _round(self) -> None:
        """The decided items count as the most decided."""
        if not self.is_pruned():
            is_decided, is_paid, _ = self.restriction
            price = np.where(is_decided, 2.0 * is_paid - 0.5, np.minimum(self._node.price, 1))
            self._part.round(price, _ROUNDING_SWEEPS)

    def _offer(self, packing: Packing) -> None:
        part, node = self._part, self._node
        excess = packing.load(part.items_in(packing.rows), len(part.size)) - part.size
        is_counted = (excess.signs() > 0) & ~self.restriction.is_decided
        if (net := packing.gain() - excess[is_counted].sum()) <= 0:
            packing, net = Packing.join([]), Fraction()
        if (proved := self._paid + net) > node.proved:
            # One step, so that no interruption can part a packing from its bound.
            vars(node).update(packing=packing, proved=proved, bound=part.rounded_up([proved])[0])
        self._on_progress()


class _Residual:
    """What is `free` of a packing, and the `capacity` for it, in multiples of `unit`."""

    def __init__(self, part: Parts, restriction: Restriction, start: Packing, reach: int) -> None:
        self.reach, self.unit = reach, unit_for(reach)
        self.free = Packing(start.rows, at_most(start.amounts, reach))
        self._frozen = Packing.of(start.rows, start.amounts - self.free.amounts)
        self.is_refining = len(self._frozen.rows) > 0
        self.amounts = self.free.amounts.floats(self.unit)
        items, count = part.items_in(start.rows), len(part.size)
        load = _ascent.loads(items, self.amounts, count)
        spare: Numbers = part.size - start.load(items, count)
        most = reach * (len(start.rows) + 1) * 64  # No free load is greater.
        above = at_most(positive_part(spare), reach).floats(self.unit)
        below = at_most(positive_part(-spare), most).floats(self.unit)
        spare_floats = np.where(restriction.is_decided, float(reach / self.unit), above - below)
        self.capacity = np.maximum(load + spare_floats, 0)
        self.net = _net(start.rows, self.amounts, load, self.capacity)

    def packing(self, rows: Rows, amounts: Array) -> Packing:
        return Packing.rounded_down(rows, amounts, self.unit).plus(self._frozen)


def _net(rows: Rows, amounts: Array, load: Array, capacity: Array) -> float:
    return float((amounts * rows.worth()).sum() - np.maximum(load - capacity, 0).sum())


def _counted(items: Ragged, count: int) -> tuple[Ragged, Array]:
    """Each row's items once, and how often it has them."""
    keys = items.owners().astype(np.int64) * count + items.members
    keys, times = np.unique(keys, return_counts=True)
    row, item = np.divmod(keys, count)
    sizes = np.bincount(row, minlength=len(items)).astype(np.int32)
    return Ragged(sizes, item.astype(np.int32)), times.astype(float)
