"""Splitting the nodes between two optima into shells, exactly.

After Karzanov, "On closed sets of a directed graph". At the price at which such a set weighs 0,
both optima are equally good. Either they are optimal there, and the set is a shell, or the best
closure within it splits it. Every open set is split in each round, by a cut that starts from
the last round's forest.

Wide numbers are slow, so for those a first pass in floats suggests the shells. The exact pass then
mostly confirms them in one round.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graphcert.closure.cutting import Cutter, Flow
from graphcert.conventions.mines.valuation import Process, amounts_at, best_destinations, best_gains
from graphcert.core import integers
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.numbers import Numbers

_MOST_BITS_FOR_FLOATS = 400  # Wider numbers may overflow a float's products.
_MOST_ROUGH_NEWTON_STEPS = 8  # In floats the method may never quite settle.
_ROUGH_SCALE = 2.0**58  # What a group's rough weights add up to, in size.


class Weights(NamedTuple):
    """At the price λ a node weighs λ·income - cost, plus the best of any `processes` that gain."""

    cost: Numbers
    income: Numbers
    processes: tuple[Process, ...] = ()

    def of(self, nodes: Array) -> "Weights":
        processes = tuple(process.of(nodes) for process in self.processes)
        return Weights(self.cost[nodes], self.income[nodes], processes)

    def columns(self) -> list[Numbers]:
        """Costs and incomes by turns."""
        return [self.cost, self.income, *(own for process in self.processes for own in process)]

    def break_even(self, group: Positions, near: Array | None) -> tuple[list[Fraction], Numbers]:
        """The price at which each group weighs 0, and the nodes' weights at their group's price.

        With processes this is Newton's method, as a group's weight is convex in the price. It
        starts from each node's process `near` that price, or else at an endless one.
        """
        if not self.processes:
            prices, top, bottom = _prices(self.cost, self.income, group)
            return prices, self.income * top - self.cost * bottom
        if near is None or not np.bincount(group, near > 0).all():
            best, cost, revenue = best_destinations(self.processes, 1, 0)
        else:
            best, cost, revenue = near, *amounts_at(self.processes, near)
        earlier: list[Fraction] = []
        while True:
            prices, top, bottom = _prices(self.cost + cost, revenue, group)
            former, (best, gain) = best, best_gains(self.processes, top, bottom)
            if prices == earlier or np.array_equal(best, former):
                return prices, gain - self.cost * bottom
            cost, revenue = amounts_at(self.processes, best)
            earlier = prices


def _prices(
    cost: Numbers, income: Numbers, group: Positions
) -> tuple[list[Fraction], Numbers, Numbers]:
    """Each group's cost over its income; and for each node that price's two integers."""
    spent, earned = (own.totals_by(group, group[-1] + 1).fractions() for own in (cost, income))
    prices = list(map(Fraction.__truediv__, spent, earned))
    ratios = np.array([price.as_integer_ratio() for price in prices], object)
    rows = group.astype(np.intp)
    return prices, Numbers(ratios[:, 0])[rows], Numbers(ratios[:, 1])[rows]


class Shells(NamedTuple):
    shell: Positions  # For each node, from 0.
    prices: tuple[Fraction, ...]  # They rise.
    flows: list[Flow]


def split_into_shells(cutter: Cutter, nodes: Positions, all_weights: Weights) -> Shells:
    weights, part = all_weights.of(nodes), np.zeros(len(nodes), np.int32)
    bits = max(max(own.bits, own.denominator.bit_length()) for own in weights.columns())
    is_narrow = integers.width_for(2 * bits + len(nodes).bit_length()) != integers.UNBOUNDED
    if not len(nodes) or bits > _MOST_BITS_FOR_FLOATS or (is_narrow and not weights.processes):
        return _exact_shells(cutter, nodes, weights, part, None)
    part, near = _rough_shells(cutter, nodes, weights)
    try:
        shells = _exact_shells(cutter, nodes, weights, part, near)
    except ZeroDivisionError:  # Rounding has parted some nodes from all the income that they serve.
        return _exact_shells(cutter, nodes, weights, 0 * part, None)
    # The parts are nested closed sets. They were optimal if their prices never fall.
    highest, lowest = np.zeros(part.max() + 1, int), np.full(part.max() + 1, len(shells.prices))
    np.maximum.at(highest, part, shells.shell)
    np.minimum.at(lowest, part, shells.shell)
    is_cut = np.maximum.accumulate(highest)[:-1] <= np.minimum.accumulate(lowest[::-1])[::-1][1:]
    if is_cut.all():
        return shells
    merged = np.append(0, is_cut.cumsum()).astype(np.int32)[part]
    return _exact_shells(cutter, nodes, weights, merged, near)


def _exact_shells(
    cutter: Cutter, nodes: Positions, weights: Weights, part: Positions, near: Array | None
) -> Shells:
    """Splits each `part` by itself."""
    found, slots = np.zeros(len(nodes), np.int32), part.argsort(kind="stable")
    prices: list[Fraction] = []
    sizes, flows, kept = np.bincount(part), [], cutter.no_forest()
    while len(slots):
        cutter.deadline.check()
        cutter.deadline.report("shells", len(nodes) - len(slots), len(nodes))
        group = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        even, weight = weights.of(slots).break_even(group, None if near is None else near[slots])
        bounds = np.append(0, sizes.cumsum()).astype(np.int32)
        inside = cutter.cut(nodes[slots], weight, largest=True, bounds=bounds, kept=kept)

        inner = np.add.reduceat(inside, bounds[:-1], dtype=np.int32)
        is_shell = inner == sizes
        settled = is_shell.repeat(sizes)
        flows.append(cutter.flow(settled))
        found[slots[settled]] = (len(prices) + np.arange(is_shell.sum())).repeat(sizes[is_shell])
        prices += [even[at] for at in where(is_shell)]
        slots = np.append(slots[inside & ~settled], slots[~inside])
        sizes = np.append(inner[~is_shell], (sizes - inner)[~is_shell])
    cutter.deadline.report("shells", len(nodes), len(nodes))
    distinct, rank = np.unique(np.array(prices, object), return_inverse=True)
    return Shells(rank.astype(np.int32)[found], tuple(distinct), flows)


def _rough_shells(cutter: Cutter, nodes: Positions, weights: Weights) -> tuple[Positions, Array]:
    """Each node's part, in the order of their prices; and its best process there, from 1."""
    columns = np.array([own.floats() for own in weights.columns()])
    costs, incomes = columns[::2] + columns[0], columns[1::2]
    costs[0] = columns[0]
    best = incomes.argmax(axis=0)
    # A part is named by how many nodes come before it.
    first, slots = np.zeros(len(nodes), np.int32), np.arange(len(nodes), dtype=np.int32)
    sizes, kept = np.array([len(nodes)]), cutter.no_forest()
    while len(slots):
        cutter.deadline.check()
        group = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        weight, best[slots] = _rough_break_even(
            costs.take(slots, 1), incomes.take(slots, 1), group, best[slots]
        )
        weight *= (_ROUGH_SCALE / np.maximum(np.bincount(group, np.abs(weight)), 1e-200))[group]
        bounds = np.append(0, sizes.cumsum()).astype(np.int32)
        whole = Numbers(np.rint(weight).astype(np.int64), bits=59)
        inside = cutter.cut(nodes[slots], whole, largest=True, bounds=bounds, kept=kept)

        inner = np.add.reduceat(inside, bounds[:-1], dtype=np.int64)
        is_split = (inner > 0) & (inner < sizes)
        outside = ~inside & is_split[group]
        first[slots[outside]] += inner[group[outside]].astype(np.int32)
        slots = np.append(slots[inside & is_split[group]], slots[outside])
        sizes = np.append(inner[is_split], (sizes - inner)[is_split])
    return np.unique(first, return_inverse=True)[1].astype(np.int32), best


def _rough_break_even(
    costs: Array, incomes: Array, group: Positions, best: Array
) -> tuple[Array, Array]:
    """As `Weights.break_even`, with a row for each choice. Returns the weights, and the choices."""
    every = np.arange(len(group))
    for _ in range(_MOST_ROUGH_NEWTON_STEPS):
        chosen = best * len(group) + every
        spent, earned = (np.bincount(group, own.take(chosen)) for own in (costs, incomes))
        # A group that earns nothing by its present choices goes on from a high price.
        price = np.where(earned > 0, spent / np.where(earned > 0, earned, 1), 1e30).take(group)
        weight, former, best = incomes[0] * price - costs[0], best, np.zeros_like(best)
        for choice in range(1, len(costs)):
            own = incomes[choice] * price - costs[choice]
            best[own > weight] = choice
            np.maximum(weight, own, out=weight)
        if np.array_equal(best, former):
            break
    return weight, best
