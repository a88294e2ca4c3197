"""A first packing for all parts at once, whose prices lead to better camps."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from graphcert.balance.packing import CYCLE, Packing, Rows, at_most, step_for
from graphcert.balance.parts import Parts
from graphcert.balance.pool import Pool, SeedRota, Separation
from graphcert.core.arrays import Array, Flags
from graphcert.core.numbers import Numbers

# Where weights are finer than floats resolve, the paid items get this share of the mean capacity
# more. Overloading them costs just what it gains, so a packing that fills them to within the margin
# proves the cost exactly. More would end sooner, but would hide more of the near ties.
_MARGIN = 1e-6
_MARGIN_PATIENCE = 3, 0.9  # Ties keep such a gap open, so it is given up as the ascent is below.
_HEADROOM = 2.0**-40  # The other items get this share less, to be safe from rounding.
_RESOLUTION = 1e-13  # The relative error of a sum of floats.
_FIRST_SWEEPS, _ROUNDING_SWEEPS = 20, 10
_STAGES_PER_ANNEALING = 8  # Each takes ten sweeps for each stage so far.
# The ascent has stalled when so many stages leave this share of the gap. A large part waits
# longer, since branching would do little for it, unless its gap is so fine as to need refinement.
_LARGE_EDGES = 20_000
_PATIENCE, _LARGE_PATIENCE = (6, 0.9), (30, 0.99)


def with_margin(capacity: Array, is_paid: Flags, modulus: float) -> Array:
    """The capacities to aim at, if costs differ by multiples of this `modulus`."""
    paid = capacity[is_paid]
    if _MARGIN * paid.sum() <= modulus:
        return capacity
    return np.where(is_paid, capacity + _MARGIN * paid.mean(), capacity * (1 - _HEADROOM))


class Ascent:
    """`is_open` flags the parts that it works on. It keeps the best packing of each, in floats."""

    def __init__(self, parts: Parts, is_open: Flags, start: Rows) -> None:
        """`start` has cycles that share no item."""
        self._parts, self._is_wanted = parts, is_open
        self.price = np.zeros(len(parts.size))
        self._unit = parts.unit
        amounts = np.full(len(start), float(1 / self._unit)) if len(start) else np.empty(0)
        totals = np.bincount(parts.part_of(start), amounts, parts.count)
        self._best: tuple[Rows, Array, Array] = start, amounts, totals

    def packing(self) -> Packing:
        """The best packing, part by part."""
        rows, amounts, _ = self._best
        order = np.argsort(self._parts.part_of(rows), kind="stable")
        cycles = Rows.of(CYCLE, rows.lists.take(order))
        return Packing.rounded_down(cycles, amounts[order], self._unit)

    def bound(self) -> int:
        """No more than the `packing` proves."""
        rows, _, totals = self._best
        if not len(rows):
            return 0
        proved = float(totals.sum()) - len(rows) * float(step_for(self._unit) / self._unit)
        return max(math.ceil(Fraction(proved * (1 - 8 * _RESOLUTION)) * self._unit), 0)

    def run(self, stages: int, after_stage: Callable[[int, Array], None]) -> None:
        """Until every part is proved, or the ascent stalls."""
        parts, is_open = self._parts, self._is_wanted
        parts.anneal(_FIRST_SWEEPS)
        self._rescale()
        whole, separation = parts.restricted({}), Separation(parts)
        pool, rota = Pool(parts, Rows(), np.empty(0), self.price), SeedRota(parts.graph.edges)
        gaps: list[float] = []
        has_margin = True
        for stage in range(stages):
            seeds = rota.due(parts.seeds(whole) & is_open[parts.edge_part], stage)
            pool.add(found := separation.some(pool.price, whole, seeds, stage))
            rota.learn(found, stage)
            aim = parts.capacity
            if has_margin:
                aim = with_margin(aim, parts.paid_by(parts.camp), self._modulus.min())
            self._keep_if_better(*pool.ascend(aim, stage))
            if self._gaps().any():
                parts.round(pool.price, 0 if stage % 2 else _ROUNDING_SWEEPS)
                if (stage + 1) % _STAGES_PER_ANNEALING == 0:
                    parts.anneal(10 * stage)
            gap = self._gaps()
            is_open, was_open = gap > 0, is_open
            gaps.append(float(gap.sum()))
            if not is_open.any() or self._has_stalled(gaps, is_open):
                return
            if self._is_fine(gaps) and _is_slow(gaps, *_MARGIN_PATIENCE):
                has_margin = False
            after_stage(stage, pool.price)
            if (is_open != was_open).any():
                pool.keep(is_open[parts.part_of(pool.rows)])

    def _rescale(self) -> None:
        parts, (rows, amounts, totals) = self._parts, self._best
        parts.rescale()
        factor = float(self._unit / parts.unit) if len(rows) else 1.0
        self._best, self._unit = (rows, amounts * factor, totals * factor), parts.unit
        self._cost: tuple[Numbers, Array] = parts.cost, parts.cost.floats(parts.unit)
        self._modulus = at_most(Numbers(parts.moduli()), parts.total() + 1).floats(parts.unit)

    def _keep_if_better(self, rows: Rows, amounts: Array, load: Array) -> None:
        parts, (old_rows, old_amounts, old_totals) = self._parts, self._best
        part, excess = parts.part_of(rows), np.maximum(load - parts.capacity, 0)
        totals = _sums(part, amounts, parts.count) - _sums(parts.item_part, excess, parts.count)
        is_better = totals > old_totals
        new, old = is_better[part] & (amounts > 0), ~is_better[parts.part_of(old_rows)]
        self._best = (
            Rows.join([old_rows.where(old), rows.where(new)]),
            np.append(old_amounts[old], amounts[new]),
            np.maximum(totals, old_totals),
        )

    def _gaps(self) -> Array:
        """For each part; 0 where the bound rounds up to the cost, or floats can tell no more."""
        if self._cost[0] is not self._parts.cost:
            self._cost = self._parts.cost, self._parts.cost.floats(self._unit)
        cost = self._cost[1]
        gap = cost - self._best[2]
        enough = np.maximum(0.98 * self._modulus, _RESOLUTION * cost)
        return np.where(self._is_wanted & (gap > enough), gap, 0)

    def _has_stalled(self, gaps: list[float], is_open: Flags) -> bool:
        is_large = np.diff(self._parts.first_edge)[is_open].max() > _LARGE_EDGES
        return _is_slow(
            gaps, *_LARGE_PATIENCE if is_large and not self._is_fine(gaps) else _PATIENCE
        )

    def _is_fine(self, gaps: list[float]) -> bool:
        return gaps[-1] < _MARGIN * float(self._parts.total() / self._unit)


def _is_slow(gaps: list[float], stages: int, share: float) -> bool:
    return len(gaps) > stages and gaps[-1] >= share * gaps[-1 - stages]


def _sums(groups: Array, values: Array, count: int) -> Array:
    """By group. NumPy's plain sum is the more exact."""
    return values.sum(keepdims=True) if count == 1 else np.bincount(groups, values, count)
