"""Finds good schedules: one period after another by dives, and then by annealing.

Nothing here is exact but the capacities. Values are floats, and uses are integers that were rounded
up, if at all, so that what fits here fits in truth.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from graphcert.closure import _anneal
from graphcert.closure.knapsack import DROP, TAKE, Knapsack, Price
from graphcert.closure.precedence import Precedence
from graphcert.core import integers
from graphcert.core.arrays import Array, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers

_ROUGH_TOTAL = (
    2**29
)  # Values and uses are scaled to this in all, so that their products fit 64 bits.
# A dive ends at a shell this small, as a share of what fits: annealing fills the rest as well.
_NEGLIGIBLE_SHELL = 0.002
_BRANCHING_EFFORT = 6  # The arcs walked to choose a cell, for each arc of the shell.
_HOTTEST, _COLDEST = 0.25, 0.002  # Temperatures, in typical values of a node.
_SHORT_MOVES = 3_000_000  # Tried in a short annealing: enough to tell a good start from a poor one.
_LEAST_SWEEPS, _MOST_SWEEPS = 20, 10_000
_STARTS_PER_ROUND = 4  # More explores further; fewer leaves more time to anneal.
_LONGEST_HORIZON = 5  # The most periods that are first chosen together.
_MOST_NOISE = 0.08  # How far a start's values are blurred, so that starts differ.
_MOST_IDLE_ROUNDS = 8  # After so many rounds without a better schedule, no more are tried.


class _Split(NamedTuple):
    """Of the cells that a dive may still take: `taken` fits, and with `shell` it does not."""

    taken: Positions
    shell: Positions
    outer: Positions
    estimate: float


class Planner:
    """A *plan* gives each of `nodes` its period from 0, or the number of periods for never."""

    def __init__(
        self,
        precedence: Precedence,
        nodes: Positions,
        value: Numbers,
        uses: Sequence[Numbers],
        capacities: Sequence[Sequence[Fraction]],
        factors: Sequence[Fraction],
        deadline: Deadline,
    ) -> None:
        """`nodes` is a closed set without cycles. The columns are for those alone."""
        self._precedence, self._nodes, self._deadline = precedence, nodes, deadline
        self._cells, self._never = precedence.cell[nodes], len(factors) - 1
        self._slot = np.zeros(precedence.size, np.int32)
        self._slot[self._cells] = np.arange(len(nodes), dtype=np.int32)
        self._value = value.floats(abs(value).sum() or 1)
        scaled = [_in_64_bits(*resource) for resource in zip(uses, capacities, strict=True)]
        self._use, self._capacity = (np.stack([own[at] for own in scaled], 1) for at in (0, 1))
        self._factor = np.array(factors, float)
        self._annealer = _anneal.Annealer(
            precedence, self._cells, self._value, self._use, self._factor, deadline
        )
        self._random = np.random.default_rng(0)

    def worth(self, plan: Positions) -> float:
        return float(self._factor[plan] @ self._value)

    def in_order(self, rank: Array) -> Positions:
        """At once: fill the periods in the order of this rank, each node after its needs."""
        seeds = np.lexsort((-self._nodes, rank)).astype(np.int32)
        order = self._slot[
            self._precedence.cell[self._precedence.cones(self._nodes, seeds, Deadline())[0]]
        ]
        plan, first = np.full(len(order), self._never, np.int32), 0
        totals = np.vstack([self._use[:1] * 0, self._use[order].cumsum(axis=0)])
        for period, capacity in enumerate(self._capacity[:-1]):
            ends = (
                own.searchsorted(own[first] + most, "right")
                for own, most in zip(totals.T, capacity, strict=True)
            )
            end = min(ends) - 1
            plan[order[first:end]], first = period, end
        gains = np.append(0, (self._factor[plan] * self._value)[order].cumsum())
        plan[order[gains.argmax() :]] = self._never
        return plan

    def improvements(self, start: Positions) -> Iterator[Positions]:
        """Ever better plans, until the deadline or until many rounds have found none."""
        best, idle_rounds = start, 0
        short = min(max(_SHORT_MOVES // len(start), _LEAST_SWEEPS), _MOST_SWEEPS // 20)
        for turn in count():
            idle_rounds += 1
            for plan in self._round(best, turn, short):
                if self.worth(plan) > self.worth(best):
                    best, idle_rounds = plan.copy(), 0
                    yield best
            if idle_rounds >= _MOST_IDLE_ROUNDS:
                return

    def _round(self, best: Positions, turn: int, short: int) -> Iterator[Positions]:
        """Fresh starts, each annealed briefly; then the best of them or of all, for longer."""
        starts = []
        for attempt in range(_STARTS_PER_ROUND):
            is_first = turn == attempt == 0
            first = int(self._never * self._random.random() ** 4) if turn % 2 else 0
            horizon = 1 if is_first else int(self._random.integers(1, _LONGEST_HORIZON + 1))
            noise = 0 if is_first else _MOST_NOISE * self._random.random() ** 2
            yield (plan := self._by_dives(best, first, horizon, noise))
            starts.append(self._annealed(plan, short))
            yield starts[-1]
        plan = max(starts + [best] * (turn % 2), key=self.worth)
        yield self._annealed(plan, min(short * 6 * (turn + 1), _MOST_SWEEPS))

    def _annealed(self, start: Positions, sweeps: int) -> Positions:
        plan, room = start.copy(), self._capacity.copy()
        np.subtract.at(room, plan, self._use)
        typical = float(np.abs(self._value[self._value != 0]).mean())
        hottest = _HOTTEST * (0.3 + self._random.random())
        cooling = np.append(np.geomspace(hottest, _COLDEST, sweeps), np.zeros(_LEAST_SWEEPS // 2))
        self._annealer.anneal(plan, room, typical * cooling)
        return plan

    def _by_dives(self, plan: Positions, first: int, horizon: int, noise: float) -> Positions:
        """Keep the periods before the first, and fill each later one with the most that fits."""
        plan = np.where(plan < first, plan, np.int32(self._never))
        knapsacks = [self._knapsack(resource, noise) for resource in range(self._use.shape[1])]
        self._fill(plan, self._cells, range(first, self._never), horizon, knapsacks)
        return plan

    def _fill(
        self,
        plan: Positions,
        cells: Positions,
        periods: range,
        horizon: int,
        knapsacks: list[Knapsack],
    ) -> None:
        """From these cells only. The first periods, up to the horizon, are chosen together first.

        The best first period by itself may be a poor start for those that follow.
        """
        while periods:
            now, periods, horizon = periods[:horizon], periods[horizon:], 1
            cells = cells[plan[self._slot[cells]] == self._never]
            cells = cells[knapsacks[0].cut(cells, Price(1, 0))]
            room = np.minimum(
                self._capacity[now].astype(object).sum(axis=0), self._capacity[-1]
            ).astype(np.int64)
            starts = [(self._split(own, cells[:0], cells, room), own) for own in knapsacks]
            split, knapsack = max(starts, key=lambda start: start[0].estimate)
            taken = self._dive(knapsack, split, room)
            if len(now) == 1:
                plan[self._slot[taken]] = now[0]
            else:
                self._fill(
                    plan, taken, now[:-1], int(self._random.integers(1, len(now))), knapsacks
                )
                periods = range(now[-1], periods.stop)

    def _knapsack(self, resource: int, noise: float) -> Knapsack:
        """Its income is the value, and its cost is one resource with a little of the others."""
        shares = self._use / np.maximum(self._capacity[:-1].mean(axis=0), 1)
        weights = 1e-3 + noise * self._random.random(shares.shape[1])
        weights[resource] = 1
        value = self._value * (1 + noise * self._random.standard_normal(len(self._value)))
        columns = np.zeros((2, len(self._precedence.cell)), np.int64)
        for column, rough in zip(columns, (shares @ weights, value), strict=True):
            column[self._nodes] = np.rint(rough * (_ROUGH_TOTAL / (np.abs(rough).sum() or 1)))
        every = np.ones(columns.shape[1], bool)
        cost, income = map(Numbers, columns)
        return Knapsack(self._precedence, cost, income, every, self._deadline)

    def _dive(self, knapsack: Knapsack, split: _Split, room: Array) -> Positions:
        """Branch as a search would, but follow only the more promising side."""
        cones, degree = knapsack.cones, self._precedence.mean_degree()
        while len(shell := split.shell):
            cost, income = knapsack.totals(shell)
            if income < _NEGLIGIBLE_SHELL * knapsack.totals(split.taken).income:
                break
            cones.weigh(shell, cost, income)
            cell = cones.branching_cell(
                shell, int(_BRANCHING_EFFORT * degree * len(shell)) + 10_000
            )
            cone, dependants = (cones.reached(shell, cell, way) for way in (TAKE, DROP))
            sides = [
                self._split(
                    knapsack,
                    split.taken,
                    np.append(shell[~dependants], self._beyond(knapsack, split, cell)),
                    room,
                )
            ]
            if self._share_that_fits(split.taken, shell[cone], room) >= 1:
                sides.append(
                    self._split(knapsack, np.append(split.taken, shell[cone]), shell[~cone], room)
                )
            split = max(sides, key=lambda side: side.estimate)
        return split.taken

    def _beyond(self, knapsack: Knapsack, split: _Split, dropped: int) -> Positions:
        """The outer cells that do not need the dropped one."""
        cells = np.append(split.shell, split.outer)
        left: Positions = split.outer[
            ~knapsack.cones.reached(cells, dropped, DROP)[len(split.shell) :]
        ]
        return left

    def _split(self, knapsack: Knapsack, taken: Positions, free: Positions, room: Array) -> _Split:
        """Karzanov's iteration, until the shell in which a capacity runs out."""
        outer, share = [free[:0]], 0.0
        while len(free):
            self._deadline.check()
            cost, income = knapsack.totals(free)
            price = Price(cost, income) if income > 0 and cost > 0 else Price(1, 0)
            inside = knapsack.cut(free, price)
            share = self._share_that_fits(taken, free[inside], room)
            if share >= 1:
                taken, free = np.append(taken, free[inside]), free[~inside]
                if not price.cost_factor:
                    free = free[:0]
            elif inside.all():
                break
            else:
                outer.append(free[~inside])
                free = free[inside]
        estimate = knapsack.totals(taken).income + min(share, 1) * knapsack.totals(free).income
        return _Split(taken, free, np.concatenate(outer), estimate)

    def _share_that_fits(self, taken: Positions, more: Positions, room: Array) -> float:
        """1 only if all of it does."""
        used, wanted = (self._use[self._slot[cells]].sum(axis=0) for cells in (taken, more))
        room = room - used
        if (wanted <= room).all():
            return 1
        return min(float((room / np.maximum(wanted, 1))[wanted > room].min()), 0.999999)


def _in_64_bits(use: Numbers, capacities: Sequence[Fraction]) -> tuple[Array, Array]:
    """The uses and each period's capacity, with one more for "never" that holds everything."""
    total = int(use.sum() * use.denominator)
    shift = max(total.bit_length() - 60, 0)
    if shift:
        uses = np.array([-(-whole >> shift) for whole in use.whole_numerators()], np.int64)
    else:
        uses = integers.convert(use.numerators, integers.INT64)
    most = int(uses.sum())
    wholes = (math.floor(capacity * use.denominator) for capacity in capacities)
    return uses, np.array(
        [*(most if own >= total else own >> shift for own in wholes), most], np.int64
    )
