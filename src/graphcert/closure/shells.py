"""Nested shells, and Karzanov's search for the one in which a budget runs out.

After Karzanov, "On closed sets of a directed graph". Between two nested optima lies a set Z. At the
price cost(Z) / income(Z) both are equally good. Either they are optimal there, and Z is a shell,
or the best closure within Z splits it.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from graphcert.closure.chain import Chain
from graphcert.closure.cutting import Cutter, Flow
from graphcert.closure.economics import as_model, costs_and_incomes
from graphcert.closure.model import labels_of
from graphcert.closure.precedence import precedence_of
from graphcert.closure.result import FlowCertificate, ShellsQuestion, ShellsResult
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
    "value", those are its negative and its positive part, and λ is a mine's profit factor.

    >>> from graphcert import Graph
    >>> jobs = Graph("ab", "bc", node_data={"cost": [3, 1, 5], "income": [0, 6, 2]})
    >>> shells = closure_shells(jobs)
    >>> shells.breakpoints, shells.shell.tolist()
    ((Fraction(2, 3), Fraction(5, 2)), [1, 1, 2])
    >>> shells.select(min_income=7).exact
    Fraction(13, 2)
    """
    model, deadline = as_model(graph), Deadline(time_limit, progress)
    costs, incomes = costs_and_incomes(model, cost, income)
    asked: dict[str, Any] = {"question": ShellsQuestion(cost=cost, income=income), "_graph": model}
    try:
        deadline.check()
        shell, prices, flow = _all_shells(Cutter(precedence_of(model), deadline), costs, incomes)
    except TimeUp:
        return ShellsResult(**asked, **STOPPED, certificate=FlowCertificate())
    taken = where(shell >= 0)
    cost_of, income_of = (
        column[taken].totals_by(shell[taken], len(prices) + 1).running_totals()
        for column in (costs, incomes)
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


def _all_shells(
    cutter: Cutter, cost: Numbers, income: Numbers
) -> tuple[Positions, tuple[Fraction, ...], Flow]:
    """Split every open set in each round, so that a round is one call of the kernel."""
    free = _free_nodes(cutter, cost)
    flows = [cutter.flow(free)]
    nodes, outside = _paying_nodes(cutter, cost, income, free)
    found = np.where(free, np.int32(0), np.int32(-1))
    prices, sizes, total = [Fraction(0)], np.array([len(nodes)]), len(nodes)
    while len(nodes):
        cutter.deadline.check()
        cutter.deadline.report("shells", total - len(nodes), total)
        group = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        costs, incomes = cost[nodes], income[nodes]
        sums = (
            column.totals_by(group, len(sizes)).whole_numerators() for column in (costs, incomes)
        )
        even = list(map(Fraction, *sums))
        tops, bottoms = (
            Numbers(np.array(p, object))
            for p in zip(*map(Fraction.as_integer_ratio, even), strict=True)
        )
        bounds = np.append(0, sizes.cumsum()).astype(np.int32)
        weight = incomes * tops[group] - costs * bottoms[group]
        inside = cutter.cut(nodes, weight, largest=True, bounds=bounds)

        inner = np.add.reduceat(inside, bounds[:-1], dtype=np.int64)
        is_shell = inner == sizes
        settled = is_shell[group]
        flows.append(cutter.flow(settled))
        found[nodes[settled]] = (len(prices) - 1 + is_shell.cumsum())[group[settled]]
        prices += [even[at] for at in where(is_shell)]
        nodes = np.append(nodes[inside & ~settled], nodes[~inside])
        sizes = np.append(inner[~is_shell], (sizes - inner)[~is_shell])
    cutter.deadline.report("shells", total, total)
    order = sorted(range(len(prices)), key=prices.__getitem__)
    rank = np.append(np.argsort(order), -1).astype(np.int32)
    return rank[found], tuple(prices[at] for at in order[1:]), Flow.join(flows + outside)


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
        list(accumulate(column[nodes].sum() for nodes, _ in layers)) for column in (cost, income)
    )
    prices = (*(price for _, price in layers), Fraction(0))
    return Chain(layer, prices, costs, incomes, Flow.join(flows)._asdict(), pivot_loses)
