"""Reading a fractional answer off a chain of nested closed sets."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from graphcert.core.arrays import Flags, Positions
from graphcert.core.labels import Labels
from graphcert.core.result import INFEASIBLE, bounded

Fields = dict[str, Any]


@dataclass(frozen=True)
class Chain:
    """Layers 0 to k form a closed set, whose totals are `cost[k]` and `income[k]`.

    One more layer, without totals, holds the nodes that are never taken. Each layer has a flow at
    its own price. At that price the layer in which the budget runs out breaks even, unless the
    search was cut short: it may then gain or, if `pivot_loses`, lose.
    """

    layer: Positions
    prices: tuple[Fraction, ...]
    cost: list[Fraction]
    income: list[Fraction]
    flow: Fields
    pivot_loses: bool = False

    def pivot(self, min_income: Fraction | None, max_cost: Fraction | None) -> int:
        """The layer in which the budget runs out; one past the totals if it does not."""
        if min_income is not None:
            return bisect_left(self.income, min_income)
        assert max_cost is not None
        return bisect_right(self.cost, max_cost)

    def fractional(
        self,
        min_income: Fraction | None,
        max_cost: Fraction | None,
        labels: Callable[[Flags], Labels],
    ) -> tuple[Fields, Fields]:
        """The fields of the result, and those of its certificate."""
        pivot, last = self.pivot(min_income, max_cost), len(self.cost) - 1
        price = self.prices[pivot]
        proof = {"layer": self.layer, "prices": self.prices, "price": price, **self.flow}
        if min_income is not None and pivot > last:
            return dict(INFEASIBLE), {"attainable": self.income[last]}
        if max_cost is not None and pivot == 0:
            return dict(INFEASIBLE), {**proof, "attainable": self.cost[0]}

        full, share = min(pivot, last), Fraction(0)
        if 0 < pivot <= last:
            totals = self.income if max_cost is None else self.cost
            budget = min_income or max_cost or 0
            share = (budget - totals[pivot - 1]) / (totals[pivot] - totals[pivot - 1])
            full, share = (pivot, Fraction(0)) if share == 1 else (pivot - 1, share)
        cost, income = (
            totals[full] + (share and share * (totals[pivot] - totals[full]))
            for totals in (self.cost, self.income)
        )
        if pivot > last:
            bound, proof = income, {}
        else:
            gaining = pivot - self.pivot_loses
            profit = price * self.income[gaining] - self.cost[gaining]
            bound = (
                price * (min_income or 0) - profit
                if max_cost is None
                else (profit + max_cost) / price
            )
        answer = {
            **bounded(cost if max_cost is None else income, bound, certified=True),
            "nodes": labels(self.layer <= full + bool(share)),
            "partial": labels(self.layer == (pivot if share else -1)),
            "share": share or None,
            "cost": cost,
            "income": income,
        }
        return answer, proof
