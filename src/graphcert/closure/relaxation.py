"""The linear relaxation of a branch-and-bound node: Karzanov's iteration, from a nearby price."""

import math
from typing import NamedTuple

import numpy as np

from graphcert.closure.knapsack import CHEAPEST, RICHEST, Budget, Knapsack, Price, Totals
from graphcert.core.arrays import Positions
from graphcert.core.tree import Exact

# The prices tried, in 64ths above or below the last, until the budget lies between two sets. Near
# ones keep the sets between them small; far ones need fewer cuts.
_PRICE_STEPS = (4, 16, 64)
_NO_CELLS = np.empty(0, np.int32)


class Relaxation(NamedTuple):
    """At `price` the best closed sets weigh `weight`, with what is taken already.

    They include `inner`, and `inner` with `shell`. The budget runs out between those two, unless
    the weight is too low to matter or the shell is empty.
    """

    price: Price
    weight: int
    inner: Positions
    shell: Positions
    outer: Positions


def relax(
    knapsack: Knapsack, budget: Budget, free: Positions, taken: Totals, price: Price, best: Exact
) -> Relaxation:
    """Stops early at a price that shows the gain `best` to be out of reach."""
    inner, outer, shell = [_NO_CELLS], [_NO_CELLS], free
    steps, has_lower, has_upper, is_break_even = iter(_PRICE_STEPS), False, False, False
    while True:
        inside = knapsack.cut(shell, price)
        chosen = shell[inside]
        totals = taken.plus(knapsack.cones.totals(chosen))
        weight = totals.weight(price)
        if is_break_even and len(chosen) == len(shell):
            break
        if weight < budget.least_weight(price, best):
            break
        if is_past := budget.is_past(totals):
            outer.append(shell[~inside])
            shell, upper, has_upper = chosen, totals, True
        else:
            inner.append(chosen)
            shell, taken, has_lower = shell[~inside], totals, True
        if not price[not is_past]:  # No price lies beyond this one, so the budget does not bind.
            (inner if is_past else outer).append(shell)
            shell = _NO_CELLS
            break
        if is_break_even := has_lower and has_upper:
            cost, income = upper.plus(taken, -1)
            common = math.gcd(cost, income)
            price = Price(cost // common, income // common)
        else:
            price = _next_price(knapsack, price, next(steps, 0), is_past)
    return Relaxation(price, weight, np.concatenate(inner), shell, np.concatenate(outer))


def _next_price(knapsack: Knapsack, price: Price, step: int, is_lower: bool) -> Price:
    more, less = (64, 64 + step) if is_lower else (64 + step, 64)
    moved = knapsack.fitted(Price(price.income_factor * more, price.cost_factor * less))
    rise = moved.income_factor * price.cost_factor - price.income_factor * moved.cost_factor
    if step and (rise < 0 if is_lower else rise > 0):
        return moved
    return CHEAPEST if is_lower else RICHEST
