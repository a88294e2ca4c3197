"""The checker of selections. Their bound comes from layers (see `flows`) or from a `tree`."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.closure.check.flows import FLOW_PARTS, Flow
from graphcert.closure.check.inputs import costs_and_incomes, members
from graphcert.closure.check.needs import Needs
from graphcert.closure.check.tree import TREE_PARTS, tree_bound
from graphcert.core import checking
from graphcert.core.arrays import where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.numbers import Numbers
from graphcert.core.result import status_of
from graphcert.core.wording import counted, number_text

if TYPE_CHECKING:
    from graphcert.closure.model import Model
    from graphcert.closure.result import (
        SelectionResult,
    )


def check_selection(model: Model, result: SelectionResult) -> Proof:
    question, needs = result.question, Needs(model)
    checking.word(question.mode, "the mode", ("whole", "fractional", "staged"))
    is_target = question.max_cost is None
    require(is_target or question.min_income is None, "the question has two budgets")
    budget = checking.fraction(
        question.min_income if is_target else question.max_cost, "the budget"
    )
    cost, income = costs_and_incomes(model, result)
    if result.status == "infeasible":
        return _out_of_reach(needs, result, cost, income, budget)
    if result.status == "stopped" and result.nodes is None:
        return checking.nothing_proved(result)

    spent, earned = _valid_selection(needs, result, cost, income)
    require(earned >= budget if is_target else spent <= budget, "the selection misses the budget")
    value = spent if is_target else earned
    if result.certificate.steps is None:
        bound, means = _bound_by_layers(needs, result, cost, income, budget), "a flow"
    else:
        require(question.mode != "fractional", "a fractional selection needs no tree")
        require_parts(result, *FLOW_PARTS, *TREE_PARTS, solved=True)
        bound, cases = tree_bound(needs, result, cost, income, budget, value)
        means = f"a search through {counted(cases, 'case')}"
    beats = "costs less" if is_target else "earns more"
    statement = (
        f"the selection is valid, and none {beats} than {number_text(bound)} (proved by {means})"
    )
    return Proof(
        status=status_of(value, bound), statement=statement, exact=value, exact_bound=bound
    )


def _bound_by_layers(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers, budget: Fraction
) -> Fraction:
    is_target = result.question.max_cost is None
    if not is_target and not result.certificate:
        bound = income.sum()
    else:
        require_parts(result, *FLOW_PARTS, "layer", "prices", "price", solved=True)
        price, profit = _most_profit(needs, result, cost, income)
        require(is_target or price > 0, "the price must be positive")
        bound = price * budget - profit if is_target else (profit + budget) / price
    if result.question.mode == "whole" and (gcd := (cost if is_target else income).gcd()):
        bound = (math.ceil if is_target else math.floor)(bound / gcd) * gcd
    return bound


def _valid_selection(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers
) -> tuple[Fraction, Fraction]:
    taken, partial = (members(needs.model, getattr(result, n), n) for n in ("nodes", "partial"))
    require((partial <= taken).all(), "a partial node is not among the nodes")
    share, mode = Fraction(1), result.question.mode
    if partial.any() or result.share is not None:
        share = checking.fraction(result.share, "the share")
        require(0 < share < 1 and partial.any(), "a share must lie between 0 and 1, and have nodes")
        require(mode != "whole", "a whole selection has a partial node")
    level = 2 * taken.view(np.int8) - partial
    for own, needed in needs.pairs(level):
        require((own <= needed).all(), "a node has a larger share than one that it needs")
        require(mode != "staged" or ((own == 0) | (needed == 2)).all(), "a node is begun too early")
    spent, earned = (c[taken].sum() - (1 - share) * c[where(partial)].sum() for c in (cost, income))
    claimed = [checking.fraction(getattr(result, name), name) for name in ("cost", "income")]
    require(claimed == [spent, earned], "the selection's cost or income is wrong")
    return spent, earned


def _most_profit(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers
) -> tuple[Fraction, Fraction]:
    """The certificate's price, and a bound on the profit at it."""
    certificate = result.certificate
    price = checking.fraction(certificate.price, "the price")
    prices = checking.fractions(certificate.prices, "prices")
    require(min((price, *prices)) >= 0, "a price is negative")
    layer = checking.positions(certificate.layer, "layer", len(prices), shape=(len(cost),))
    gains, loses = Flow(needs, certificate).layer_signs(layer, prices, cost, income)
    costs, incomes = (column.totals_by(layer, len(prices)).fractions() for column in (cost, income))
    profit = Fraction(0)
    for own, gain, loss, spent, earned in zip(prices, gains, loses, costs, incomes, strict=True):
        if not loss and own <= price:
            profit += price * earned - spent
        else:
            require(
                not gain and (own >= price or not earned),
                "a layer's nets prove nothing at the price",
            )
    return price, profit


def _out_of_reach(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers, budget: Fraction
) -> Proof:
    if result.question.max_cost is None:
        require_parts(result, "attainable", solved=False)
        attainable, statement = income.sum(), "all incomes together come to"
        require(attainable < budget, "all nodes together earn the income")
    else:
        require_parts(result, *FLOW_PARTS, "layer", "prices", "price", "attainable", solved=False)
        price, profit = _most_profit(needs, result, cost, income)
        attainable, statement = -profit, "a flow proves that no selection costs less than"
        require(price == 0 and attainable > budget, "the flow does not rule out the budget")
        cheapest = np.asarray(result.certificate.layer) == 0
        is_closed = all((a <= b).all() for a, b in needs.pairs(cheapest))
        require(is_closed and cost[cheapest].sum() == attainable, "layer 0 is not the cheapest set")
    claimed = checking.fraction(result.certificate.attainable, "attainable")
    require(claimed == attainable, "what can be attained is misstated")
    return Proof(status="infeasible", statement=f"{statement} {number_text(attainable)}")
