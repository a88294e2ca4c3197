"""The checkers of closures, their lattice and shells. `flows` has the bound.

The optimal sets are just those that hold every positive net, no negative one, and both ends or
neither of each flow. That gives the smallest, the largest, and the groups between them.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.closure.check.flows import FLOW_PARTS, Flow
from graphcert.closure.check.inputs import costs_and_incomes, members, never_negative, values
from graphcert.closure.check.needs import Needs
from graphcert.core import checking
from graphcert.core.arrays import Array, Flags
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.components import strong_components
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, number_text

if TYPE_CHECKING:
    from graphcert.closure.model import Model
    from graphcert.closure.result import (
        ClosureResult,
        LatticeResult,
        ShellsResult,
    )


def check_closure(model: Model, result: ClosureResult) -> Proof:
    largest = checking.flag(result.question.largest, "largest")
    weight = values(model, result)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    needs, inside, flow, signs, value = _optimal_set(model, result, weight)
    if largest:
        excluded = needs.spread(signs < 0, flow.sender, flow.receiver, backwards=True)
        require((inside | excluded).all(), "a larger set is optimal too")
    else:
        forced = needs.spread(signs > 0, flow.sender, flow.receiver, backwards=False)
        require((inside == forced).all(), "a smaller set is optimal too")
    statement = (
        f"the set is closed, and a flow proves that none is worth more than {number_text(value)}"
    )
    return Proof(status="optimal", statement=statement, exact=value, exact_bound=value)


def check_lattice(model: Model, result: LatticeResult) -> Proof:
    needs, inside, flow, signs, value = _optimal_set(model, result, values(model, result))
    forced = needs.spread(signs > 0, flow.sender, flow.receiver, backwards=False)
    excluded = needs.spread(signs < 0, flow.sender, flow.receiver, backwards=True)
    require((inside == forced).all(), "a smaller set is optimal too")
    optional = members(model, result.optional, "optional")
    require((optional == ~(forced | excluded)).all(), "the optional nodes are others")
    count = int(optional.sum())
    group = checking.positions(result.group, "group", count, shape=(count,)).astype(np.int64)

    slot = np.where(optional, optional.cumsum(dtype=np.int32) - 1, np.int32(-1))
    ends = slot[flow.sender], slot[flow.receiver]
    pairs = [*needs.pairs(slot), ends, ends[::-1]]
    after, before = np.hstack([[a[(a >= 0) & (b >= 0)], b[(a >= 0) & (b >= 0)]] for a, b in pairs])
    groups = strong_components(before, after, count)[0]
    # Arcs never go down, so no cycle spans two groups; and there are as many groups as components.
    require((group[before] <= group[after]).all(), "a group needs a later one")
    require(np.array_equal(np.unique(group), np.arange(groups)), "a group need not be taken whole")
    arcs = np.unique((group[before] << 32 | group[after])[group[before] != group[after]])
    listed: Any = result.group_arcs
    shape = (0,) if not len(arcs) and getattr(listed, "shape", None) == (0,) else (len(arcs), 2)
    listed = checking.positions(listed, "group_arcs", count, shape=shape).reshape(-1, 2)
    require((listed.astype(np.int64) @ [1 << 32, 1] == arcs).all(), "the groups' arcs are others")
    statement = f"these are all the closed sets worth {number_text(value)}, and none is worth more"
    return Proof(status="optimal", statement=statement, exact=value, exact_bound=value)


def check_shells(model: Model, result: ShellsResult) -> Proof:
    cost, income, processes = _shell_columns(model, result)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    require_parts(result, *FLOW_PARTS, solved=True)
    prices = (Fraction(0), *checking.fractions(result.breakpoints, "breakpoints"))
    require(
        all(low < high for low, high in pairwise(prices)), "the breakpoints must rise from above 0"
    )
    never = len(prices)
    shell = checking.positions(result.shell, "shell", never, least=-1, shape=(len(cost),))
    require(
        (members(model, result.nodes, "nodes") == (shell >= 0)).all(), "nodes are not the shells"
    )
    layer, needs = np.where(shell < 0, np.int32(never), shell), Needs(model)
    require(all((a >= b).all() for a, b in needs.pairs(layer)), "a node needs one of a later shell")

    flow = Flow(needs, result.certificate)
    gains, loses = flow.layer_signs(layer, (*prices, Fraction(0)), cost, income, processes)
    require(not loses[:never].any(), "a shell does not pay for itself at its breakpoint")
    require(not gains[1:].any(), "some nodes are worth taking before their breakpoint")
    if processes:
        # A shell that costs something to mine is worth less than 0 before its breakpoint.
        require(cost.totals_by(layer, never + 1).signs()[1:never].all(), "a shell costs nothing")
        is_sold = np.any([revenue.signs() for _, revenue in processes], axis=0)
        require(not is_sold[shell < 0].any(), "revenue lies outside the shells")
        cost, income = _at_best_destinations(cost, income, processes)
    costs, incomes = (column.totals_by(layer, never + 1) for column in (cost, income))
    require(
        processes or (incomes.signs()[1:] == [*[1] * (never - 1), 0]).all(),
        "income lies outside the shells, or a shell has none",
    )
    for name, totals in (("cost", costs), ("income", incomes)):
        claimed = checking.exact_values(getattr(result, name), name, never)
        require(
            (claimed - totals[:never].running_totals()).zeros().all(), f"the total {name} is wrong"
        )
    statement = (
        f"the shells are closed, and flows prove each the best between its breakpoints; "
        f"there are {counted(never - 1, 'breakpoint')} and no others"
    )
    count = Fraction(never - 1)
    return Proof(status="optimal", statement=statement, exact=count, exact_bound=count)


def _shell_columns(
    model: Model, result: ShellsResult
) -> tuple[Numbers, Numbers, list[tuple[Numbers, Numbers]]]:
    """Each node's cost and income; and what each process would add to them."""
    question, names = result.question, result.question.processes
    if names is None:
        return *costs_and_incomes(model, result), []
    is_text = isinstance(names, tuple | list) and all(isinstance(name, str) for name in names)
    require(is_text and names, "the processes must be a list of names")
    require(result.edges is None, "a closed set has no edges")
    require(all(isinstance(n, str) for n in (question.cost, question.income)), "a name is no text")
    processes = [
        (
            never_negative(model, f"{name}:{question.cost}"),
            never_negative(model, f"{name}:{question.income}"),
        )
        for name in names
    ]
    return never_negative(model, "mining_cost"), Numbers.repeat(0, len(model.nodes)), processes


def _at_best_destinations(
    cost: Numbers, income: Numbers, processes: list[tuple[Numbers, Numbers]]
) -> tuple[Numbers, Numbers]:
    """At the price 1. Of equals, waste comes first, and then the earlier process."""
    spent = earned = income
    for own_cost, own_income in processes:
        is_better = (own_income - own_cost - (earned - spent)).signs() > 0
        spent += (own_cost - spent).where(is_better)
        earned += (own_income - earned).where(is_better)
    return cost + spent, earned


def _optimal_set(
    model: Model, result: Any, weight: Numbers
) -> tuple[Needs, Flags, Flow, Array, Fraction]:
    require_parts(result, *FLOW_PARTS, solved=True)
    needs, inside = Needs(model), members(model, result.nodes, "nodes")
    require(all((a <= b).all() for a, b in needs.pairs(inside)), "the set is not closed")
    flow = Flow(needs, result.certificate)
    nets = flow.nets(weight)
    signs, value = nets.signs(), weight[inside].sum()
    require(
        nets[signs > 0].sum() == value,
        f"the flow's bound is not the set's value, {number_text(value)}",
    )
    return needs, inside, flow, signs, value
