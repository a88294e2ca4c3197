"""Nested shells, and Karzanov's search for the one in which a budget runs out.

After Karzanov, "On closed sets of a directed graph". Between two nested optima lies a set Z. At the
price cost(Z) / income(Z) both are equally good. Either they are optimal there, and Z is a shell,
or the best closure within Z splits it.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from graphcert.closure.chain import Chain
from graphcert.closure.cutting import Cutter, Flow
from graphcert.closure.economics import as_model, column, costs_and_incomes, processes_of
from graphcert.closure.model import labels_of
from graphcert.closure.precedence import precedence_of
from graphcert.closure.result import FlowCertificate, ShellsQuestion, ShellsResult
from graphcert.conventions.mines.valuation import Process, best_destinations
from graphcert.core.arrays import Flags, Positions, where
from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.numbers import Numbers
from graphcert.core.result import STOPPED, proved_optimal


def closure_shells(
    graph: Any,
    cost: str = "cost",
    income: str = "income",
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> ShellsResult:
    """The nested closed sets that maximise λ·income - cost as the price λ grows from 0.

    `cost` and `income` name columns of `node_data`; an income is never negative. Given only a
    "value", those are its negative and its positive part, and λ is a mine's profit factor. For
    blocks that were valued by `economics`, λ is the revenue factor instead.

    >>> from graphcert import Graph
    >>> jobs = Graph("ab", "bc", node_data={"cost": [3, 1, 5], "income": [0, 6, 2]})
    >>> shells = closure_shells(jobs)
    >>> shells.breakpoints, shells.shell.tolist()
    ((Fraction(2, 3), Fraction(5, 2)), [1, 1, 2])
    >>> shells.select(min_income=7).exact
    Fraction(13, 2)
    """
    model, deadline = as_model(graph), Deadline(time_limit, progress)
    processes = processes_of(model) if (cost, income) == ("cost", "income") else {}
    question = ShellsQuestion(cost=cost, income=income)
    weights: Linear | ByProcess
    if processes:
        question = ShellsQuestion(cost="cost", income="revenue", processes=tuple(processes))
        weights = ByProcess(column(model, "mining_cost"), list(processes.values()))
        ends = weights.mining_cost, best_destinations(weights.processes, 1, 0)[2]
        _, costs, incomes = best_destinations(weights.processes, 1, 1)
        costs += weights.mining_cost
    else:
        costs, incomes = ends = weights = Linear(*costs_and_incomes(model, cost, income))
    asked: dict[str, Any] = {"question": question, "_graph": model}
    try:
        deadline.check()
        shell, prices, flow = _all_shells(Cutter(precedence_of(model), deadline), *ends, weights)
    except TimeUp:
        return ShellsResult(**asked, **STOPPED, certificate=FlowCertificate())
    taken = where(shell >= 0)
    cost_of, income_of = (
        amounts[taken].totals_by(shell[taken], len(prices) + 1).running_totals()
        for amounts in (costs, incomes)
    )
    return ShellsResult(
        **asked,
        **proved_optimal(Fraction(len(prices))),
        nodes=labels_of(model, taken),
        shell=shell,
        breakpoints=prices,
        cost=cost_of,
        income=income_of,
        certificate=FlowCertificate(**flow._asdict()),
    )


def _free_nodes(cutter: Cutter, cost: Numbers) -> Flags:
    """The largest of the cheapest closed sets: the optimum at the price 0."""
    return cutter.cut(None, -cost, largest=True)


def _paying_nodes(
    cutter: Cutter, cost: Numbers, income: Numbers, free: Flags
) -> tuple[Positions, list[Flow]]:
    """What an endless price adds to the `free` nodes; and the flow that keeps the others out."""
    rest = where(~free)
    paying = np.zeros(len(free), bool)
    paying[cutter.precedence.cones(rest, where(income.signs()[rest]), cutter.deadline)[0]] = True
    rest = where(~free & ~paying)
    if not (cost.signs()[rest] < 0).any():
        return where(paying), []
    gains = cutter.cut(rest, -cost[rest], largest=False)
    paying[rest[gains]] = True
    return where(paying), [cutter.flow(~gains)]


class Linear(NamedTuple):
    """Nodes that weigh λ·income - cost at the price λ."""

    cost: Numbers
    income: Numbers

    def break_even(self, nodes: Positions, group: Positions) -> tuple[list[Fraction], Numbers]:
        """The price at which each group weighs 0, and the nodes' weights at their group's price."""
        return _break_even(self.cost[nodes], self.income[nodes], group)


class ByProcess(NamedTuple):
    """Blocks that go to whichever process is best at the price, or to waste."""

    mining_cost: Numbers
    processes: list[Process]

    def break_even(self, nodes: Positions, group: Positions) -> tuple[list[Fraction], Numbers]:
        """Newton's method, from an endless price down: a group's weight is convex in the price."""
        mining_cost, processes = self.mining_cost[nodes], [p.of(nodes) for p in self.processes]
        _, cost, revenue = best_destinations(processes, 1, 0)
        prices: list[Fraction] = []
        while True:
            former, (prices, weight) = prices, _break_even(mining_cost + cost, revenue, group)
            if prices == former:
                return prices, weight
            top, bottom = _ratios(prices)
            _, cost, revenue = best_destinations(processes, top[group], bottom[group])


def _break_even(cost: Numbers, income: Numbers, group: Positions) -> tuple[list[Fraction], Numbers]:
    costs, incomes = (own.totals_by(group, group[-1] + 1).fractions() for own in (cost, income))
    prices = [spent / earned for spent, earned in zip(costs, incomes, strict=True)]
    top, bottom = _ratios(prices)
    return prices, income * top[group] - cost * bottom[group]


def _ratios(prices: list[Fraction]) -> tuple[Numbers, Numbers]:
    ratios = np.array([price.as_integer_ratio() for price in prices], object)
    return Numbers(ratios[:, 0]), Numbers(ratios[:, 1])


def _all_shells(
    cutter: Cutter, cost: Numbers, income: Numbers, weights: Linear | ByProcess
) -> tuple[Positions, tuple[Fraction, ...], Flow]:
    """`cost` is that at the price 0, and `income` that at an endless one."""
    free = _free_nodes(cutter, cost)
    free_flow = cutter.flow(free)
    nodes, outside = _paying_nodes(cutter, cost, income, free)
    found, prices, flows = split_into_shells(cutter, nodes, weights)
    shell = np.where(free, np.int32(0), np.int32(-1))
    shell[nodes] = 1 + found
    return shell, prices, Flow.join([free_flow, *flows, *outside])


def split_into_shells(
    cutter: Cutter, nodes: Positions, weights: Linear | ByProcess
) -> tuple[Positions, tuple[Fraction, ...], list[Flow]]:
    """The shell of each of the nodes between two optima, from 0; the shells' prices; their flows.

    Every open set is split in each round, so that a round is one call of the kernel.
    """
    found, slots = np.zeros(len(nodes), np.int32), np.arange(len(nodes), dtype=np.int32)
    prices: list[Fraction] = []
    sizes, flows = np.array([len(nodes)]), []
    while len(slots):
        cutter.deadline.check()
        cutter.deadline.report("shells", len(nodes) - len(slots), len(nodes))
        group = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        even, weight = weights.break_even(nodes[slots], group)
        bounds = np.append(0, sizes.cumsum()).astype(np.int32)
        inside = cutter.cut(nodes[slots], weight, largest=True, bounds=bounds)

        inner = np.add.reduceat(inside, bounds[:-1], dtype=np.int64)
        is_shell = inner == sizes
        settled = is_shell[group]
        flows.append(cutter.flow(settled))
        found[slots[settled]] = (len(prices) - 1 + is_shell.cumsum())[group[settled]]
        prices += [even[at] for at in where(is_shell)]
        slots = np.append(slots[inside & ~settled], slots[~inside])
        sizes = np.append(inner[~is_shell], (sizes - inner)[~is_shell])
    cutter.deadline.report("shells", len(nodes), len(nodes))
    order = sorted(range(len(prices)), key=prices.__getitem__)
    return np.argsort(order).astype(np.int32)[found], tuple(prices[at] for at in order), flows


def chain_for(
    cutter: Cutter,
    cost: Numbers,
    income: Numbers,
    is_past: Callable[[Fraction, Fraction], bool],
    deadline: Deadline,
) -> Chain:
    """Split only the set in which a total cost and income first get past the budget.

    After the `deadline` no further cut is begun. The chain is then coarser, but still sound.
    Raises `TimeUp` if the cutter's own deadline passes before there is any.
    """
    free = _free_nodes(cutter, cost)
    lower = [(where(free), Fraction(0))]
    upper: list[tuple[Positions, Fraction]] = []
    spent, earned = cost[free].sum(), income[free].sum()
    if is_past(spent, earned):
        return _chain(lower, [cutter.flow()], cost, income)
    flows = [cutter.flow(free)]
    nodes, outside = _paying_nodes(cutter, cost, income, free)
    costs, incomes = cost[nodes], income[nodes]
    if not is_past(spent + costs.sum(), earned + incomes.sum()):
        return _chain([*lower, (nodes, Fraction(0))], flows, cost, income)
    total, coarse = len(nodes), None
    while True:
        deadline.report("cuts", total - len(nodes), total)
        price = costs.sum() / incomes.sum()
        weight = incomes * price.numerator - costs * price.denominator
        try:
            inside = cutter.cut(nodes, weight, largest=True)
        except TimeUp:
            if coarse is None:
                raise
            return coarse()
        more = spent + costs[inside].sum(), earned + incomes[inside].sum()
        goes_in = is_past(*more)
        kept = inside if goes_in else ~inside
        if not kept.all():
            (upper if goes_in else lower).append((nodes[~kept], price))
        layers = [*lower, (nodes[kept], price), *reversed(upper)]
        coarse = partial(
            _chain, layers, [*flows, cutter.flow(), *outside], cost, income, not goes_in
        )
        if kept.all() or deadline.has_passed():
            return coarse()
        flows.append(cutter.flow(~kept))
        spent, earned = (spent, earned) if goes_in else more
        nodes, costs, incomes = nodes[kept], costs[kept], incomes[kept]


def _chain(
    layers: list[tuple[Positions, Fraction]],
    flows: list[Flow],
    cost: Numbers,
    income: Numbers,
    pivot_loses: bool = False,
) -> Chain:
    layer = np.full(len(cost), len(layers), np.int32)
    for number, (nodes, _) in enumerate(layers):
        layer[nodes] = number
    costs, incomes = (
        list(accumulate(own[nodes].sum() for nodes, _ in layers)) for own in (cost, income)
    )
    prices = (*(price for _, price in layers), Fraction(0))
    return Chain(layer, prices, costs, incomes, Flow.join(flows)._asdict(), pivot_loses)
