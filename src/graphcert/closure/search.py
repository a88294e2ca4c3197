"""Whole and staged selections: a first one from the shells, fixing by their bound, then HiGHS."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from graphcert.closure import _walk
from graphcert.closure.chain import Chain
from graphcert.closure.cutting import Cutter
from graphcert.closure.precedence import Precedence
from graphcert.closure.subproblem import MOST_ENUMERATED, Knapsack, Selection, Subproblem
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.numbers import Numbers

# Under a time limit, HiGHS gets no program with more arcs than this.
MOST_ARCS = 2_000_000
_FIRST_WINDOW = 600
_TILTS = (1.25, 1.6, 2.5)
_FIXING_ROUNDS, _MOST_NODES_FIXED_AGAIN = 3, 50_000
_APEX_TRIES, _APEXES = 60, 256


class Search:
    """Holds the `best` selection so far, and a `bound` on the gain of any."""

    best: Selection

    def __init__(self, knapsack: Knapsack, bound: Fraction, deadline: Deadline, sense: int) -> None:
        self.knapsack, self.bound, self.deadline, self.sense = knapsack, bound, deadline, sense
        self.precedence = knapsack.precedence
        self.cutter = Cutter(self.precedence, deadline)
        self.interrupted = False

    def run(self, chain: Chain, pivot: int, cost: Numbers, income: Numbers) -> None:
        unit = Fraction(1 << max(cost.bits, income.bits), cost.denominator)
        self.cost, self.income = cost.floats(unit), income.floats(unit)
        base, nodes = chain.layer < pivot, where(chain.layer == pivot)
        side = base if self.sense > 0 else chain.layer <= pivot
        self.best = Selection(self.knapsack.gain[side].sum(), side)
        try:
            self.grow_cones(base, nodes)
            for tilt in _TILTS:
                self.grow_cones(*self.narrowed(base, nodes, tilt))
            if len(nodes) > _FIRST_WINDOW:
                self.try_apexes(base, nodes)
            if self.best.gain < self.bound:
                self.finish(*self.open_nodes(chain, pivot, unit), chain.layer)
        except TimeUp:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def offer(self, found: Selection) -> None:
        if found.gain > self.best.gain:
            self.best, self.bound = found, max(self.bound, found.gain)
        self.deadline.report_gap("search", self.sense * self.best.gain, self.sense * self.bound)

    def limit(self, bound: Fraction) -> None:
        self.bound = min(self.bound, max(bound, self.best.gain))
        self.offer(self.best)

    def grow_cones(self, base: Flags, nodes: Positions) -> None:
        """Add the richest nodes with all that they need, as far as the budget goes."""
        knapsack = self.knapsack
        order, is_closed = self.precedence.cones(nodes, self.by_richness(nodes), Deadline())
        room = knapsack.capacity - knapsack.load[base].sum()
        loads = knapsack.load[order].running_totals() * room.denominator
        fits = (loads - Numbers.repeat(1, len(order)) * room.numerator).signs() <= 0
        ends, end = where(fits & is_closed), 0
        if len(ends):
            end = int(ends[knapsack.gain[order].running_totals()[ends].argmax()]) + 1
        complete = base.copy()
        complete[order[:end]] = True
        if end or room >= 0:
            self.offer(Selection(knapsack.gain[complete].sum(), complete))
        self.solve_window(base, order, is_closed, end, MOST_ENUMERATED, Deadline())

    def try_apexes(self, base: Flags, nodes: Positions) -> None:
        """Where the budget buys little of a shell, the best selection lies in one part of it."""
        knapsack, draws = self.knapsack, np.random.default_rng(0)
        room = knapsack.capacity - knapsack.load[base].sum()
        enough = Deadline(self.deadline.seconds_left() / 2)
        chances = self.income[nodes] + 1e-300
        for _ in range(_APEX_TRIES):
            if enough.has_passed() or self.bound - self.best.gain <= abs(self.bound) / 50:
                return
            # The apexes are near each other in the order of the nodes, and so as a rule in space.
            centre = draws.choice(len(nodes), p=chances / chances.sum())
            distance = np.abs(np.arange(len(nodes)) - centre)
            apexes = distance.argsort(kind="stable")[:_APEXES].astype(np.int32)
            for count in (2**power for power in range(_APEXES.bit_length())):
                cone, _ = self.precedence.cones(nodes, apexes[:count], self.deadline)
                if (knapsack.load[cone].sum() > room) == (self.sense > 0):
                    self.grow_cones(*self.narrowed(base, np.sort(cone), 1))
                    break

    def by_richness(self, nodes: Positions) -> Positions:
        angle = np.arctan2(self.cost[nodes], self.income[nodes])
        return np.lexsort((-self.income[nodes], angle)).astype(np.int32)

    def narrowed(self, base: Flags, nodes: Positions, tilt: float) -> tuple[Flags, Positions]:
        """A shell cannot be split at true incomes. Overrate its rich nodes, and it often can."""
        self.deadline.check()
        knapsack, base = self.knapsack, base.copy()
        room = knapsack.capacity - knapsack.load[base].sum()
        while len(nodes) > MOST_ENUMERATED and self.best.gain < self.bound:
            income = (self.income[nodes] / (self.income[nodes].max() or 1)) ** tilt
            weight = income * self.cost[nodes].sum() / (income.sum() or 1) - self.cost[nodes]
            whole = (weight / (np.abs(weight).max() or 1) * 2**30).astype(np.int64)
            inside = self.cutter.cut(nodes, Numbers(whole), largest=False)
            load = knapsack.load[nodes[inside]].sum()
            if inside.all() or not inside.any():
                if (tilt := tilt * 1.5) > 20:
                    break
            elif (load > room) == (self.sense > 0):
                nodes = nodes[inside]
            else:
                base[nodes[inside]], room, nodes = True, room - load, nodes[~inside]
        return base, nodes

    def open_nodes(self, chain: Chain, pivot: int, unit: Fraction) -> tuple[Flags, Positions]:
        """The nodes that any selection as good as the best must hold, and those left open.

        Such a selection gives each of a few weightings at least a known total. To leave out a
        positive weight, or to take a negative one, is a loss that it can bear only so far.
        """
        held, left_out = np.zeros((2, len(chain.layer)), bool)
        weightings = list(self.weightings(chain, pivot, unit))
        every = np.arange(len(held), dtype=np.int32)
        needs, needed_by = self.precedence, self.precedence.reversed()
        downwards, upwards = (
            way.cones(every, every, self.deadline)[0] for way in (needs, needed_by)
        )
        for _ in range(_FIXING_ROUNDS):
            before = held.sum() + left_out.sum()
            for weight, least in weightings:
                loose = np.where(held | left_out, 0, weight)
                error = 1e-9 * (np.abs(weight).sum() + abs(least)) + 1e-300
                allowance = max(weight[held].sum() + loose[loose > 0].sum() - least, 0) + error
                left_out |= self.too_dear(needs, needed_by, downwards, -loose, allowance)
                held |= self.too_dear(needed_by, needs, upwards, loose, allowance)
            if held.sum() + left_out.sum() == before or len(held) > _MOST_NODES_FIXED_AGAIN:
                break
        return held, where(~held & ~left_out)

    def weightings(self, chain: Chain, pivot: int, unit: Fraction) -> Iterator[tuple[Array, float]]:
        """The nets that the flows leave at the pivot's price; the cost alone; the income alone."""
        capacity, gain = self.knapsack.capacity / unit, self.best.gain / unit
        most_cost, least_income = (capacity, gain) if self.sense > 0 else (-gain, -capacity)
        price, flow = chain.prices[pivot], chain.flow
        if 1e-100 < price < 1e100 and max(p.denominator for p in chain.prices) < 1e250:
            scale = np.array([float(p.denominator) for p in chain.prices])
            sent = flow["flow"].floats(unit) / scale[chain.layer[flow["flow_from"]]]
            net = float(price) * self.income - self.cost
            net += np.bincount(flow["flow_to"], sent, len(net))
            net -= np.bincount(flow["flow_from"], sent, len(net))
            rounding = 1e-9 * (float(price) * self.income.sum() + np.abs(self.cost).sum())
            yield net, float(price * least_income - most_cost) - rounding
        if len(chain.layer) <= _MOST_NODES_FIXED_AGAIN:
            yield -self.cost, float(-most_cost)
            yield self.income, float(least_income)

    def too_dear(
        self, way: Precedence, back: Precedence, order: Positions, loss: Array, allowance: float
    ) -> Flags:
        """The nodes from which `way` leads to too much positive `loss`. `order` follows `way`."""
        losses, whole = np.maximum(loss[order], 0), not self.knapsack.staged
        is_dear = _walk.too_dear(way, way.cell[order], losses, allowance, whole, self.deadline)
        every = np.arange(len(loss), dtype=np.int32)
        flags = np.zeros(len(loss), bool)
        flags[back.cones(every, order[is_dear], self.deadline)[0]] = True
        return flags

    def finish(self, base: Flags, nodes: Positions, layer: Positions) -> None:
        """Ever wider windows around the edge of the best selection, and last all open nodes."""
        width = _FIRST_WINDOW
        per_node = self.precedence.arcs_at(nodes) / max(len(nodes), 1)
        is_limited = self.deadline.seconds_left() < np.inf
        is_too_large = is_limited and per_node * len(nodes) > MOST_ARCS
        while is_limited and (1 if is_too_large else 8) * width < len(nodes):
            if per_node * width > MOST_ARCS or self.best.gain == self.bound:
                break
            self.deadline.check()
            taken, rich = self.best.taken()[nodes], self.by_richness(nodes)
            seeds = rich[np.lexsort((layer[nodes[rich]], ~taken[rich]))]
            order, is_closed = self.precedence.cones(nodes, seeds, self.deadline)
            seconds = self.deadline.seconds_left() / (2 if is_too_large else 8)
            self.solve_window(base, order, is_closed, int(taken.sum()), width, Deadline(seconds))
            width *= 3
        if not is_too_large and self.best.gain < self.bound:
            if len(nodes) > MOST_ENUMERATED:
                self.deadline.check()
            everything = Subproblem(self.knapsack, base, nodes)
            everything.solve(self.best, self.deadline, self.offer, self.limit)

    def solve_window(
        self,
        base: Flags,
        order: Positions,
        is_closed: Flags,
        middle: int,
        width: int,
        deadline: Deadline,
    ) -> None:
        cuts = np.append(0, where(is_closed) + 1)
        start = cuts[cuts.searchsorted(min(middle - width // 2, int(cuts[-1])))]
        end = cuts[cuts.searchsorted(start + width, "right") - 1]
        fixed = base.copy()
        fixed[order[:start]] = True
        Subproblem(self.knapsack, fixed, order[start:end]).solve(self.best, deadline, self.offer)
