"""Nested shells, and Karzanov's search for the one in which a budget runs out."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate
from operator import add
from typing import Any

import numpy as np

from graphcert.closure.chain import Chain
from graphcert.closure.cutting import Cutter, Flow
from graphcert.closure.economics import as_model, column, costs_and_incomes, processes_of
from graphcert.closure.model import labels_of
from graphcert.closure.precedence import precedence_of
from graphcert.closure.result import FlowCertificate, ShellsQuestion, ShellsResult
from graphcert.closure.splitting import Weights, split_into_shells
from graphcert.conventions.mines.valuation import best_destinations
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

    For a mine they are the pit shells. There λ is the revenue factor if the blocks were valued by
    `economics`, and otherwise the profit factor, which scales the positive values.

    Parameters
    ----------
    graph : Graph, BlockModel or networkx graph
        An arc v → w says that v comes first: a closed set that holds w holds v. Cycles are legal.
    cost, income : str
        The columns of `node_data` that hold them. An income is never negative. Given only a
        "value", they are its negative and its positive part.
    time_limit : float, optional
        Seconds. At the limit the status is "stopped", without an answer.
    progress : callable, optional
        Called up to ten times a second, with the `stage` and how much is `done` of its `total`.

    Returns
    -------
    ShellsResult
        Each node's `shell`, and the exact `breakpoints` at which the best set grows.

    Raises
    ------
    InputError
        If a column is missing, an amount is not a finite number, or an income is negative.

    References
    ----------
    Karzanov, "On closed sets of a directed graph", Remark 3.

    Lerchs and Grossmann, "Optimum design of open-pit mines".

    Examples
    --------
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
    if processes:
        question = ShellsQuestion(cost="cost", income="revenue", processes=tuple(processes))
        mining_cost = column(model, "mining_cost")
        weights = Weights(
            mining_cost, Numbers.repeat(0, len(mining_cost)), tuple(processes.values())
        )
        ends = mining_cost, reduce(add, (process.revenue for process in weights.processes))
        _, costs, incomes = best_destinations(weights.processes, 1, 1)
        costs += mining_cost
    else:
        costs, incomes = ends = costs_and_incomes(model, cost, income)
        weights = Weights(costs, incomes)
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
    paying[cutter.precedence.cones(rest, where(~income.zeros()[~free]), cutter.deadline)[0]] = True
    is_left = ~free & ~paying
    if not (is_left & (cost.signs() < 0)).any():
        return where(paying), []
    rest = where(is_left)
    gains = cutter.cut(rest, -cost[rest], largest=False)
    paying[rest[gains]] = True
    return where(paying), [cutter.flow(~gains)]


def _all_shells(
    cutter: Cutter, cost: Numbers, income: Numbers, weights: Weights
) -> tuple[Positions, tuple[Fraction, ...], Flow]:
    """`cost` is that at the price 0, and `income` is above 0 where a node can earn any."""
    free = _free_nodes(cutter, cost)
    free_flow = cutter.flow(free)
    nodes, outside = _paying_nodes(cutter, cost, income, free)
    found, prices, flows = split_into_shells(cutter, nodes, weights)
    shell = np.where(free, np.int32(0), np.int32(-1))
    shell[nodes] = 1 + found
    return shell, prices, Flow.join([free_flow, *flows, *outside])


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
    total, coarse, forest = len(nodes), None, cutter.no_forest()
    while True:
        deadline.report("cuts", total - len(nodes), total)
        price = costs.sum() / incomes.sum()
        weight = incomes * price.numerator - costs * price.denominator
        try:
            inside = cutter.cut(nodes, weight, largest=True, kept=forest)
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
