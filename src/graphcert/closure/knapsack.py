"""A selection problem in integers, and the operations on its undecided nodes.

Both questions become one: the most *gain* for a *load* within a capacity. Under `max_cost` these
are the income and the cost; under `min_income`, the negated cost and the negated income. Nodes are
cells of the `Precedence`, and amounts are numerators over the columns' one denominator.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graphcert.closure import _cones, _pseudoflow
from graphcert.closure.pareto import Items
from graphcert.closure.precedence import Precedence
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.tree import Exact

TAKE, DROP = 0, 1  # The kernel's two ways.


class Price(NamedTuple):
    """At this price a node weighs income_factor·income - cost_factor·cost."""

    income_factor: int
    cost_factor: int


CHEAPEST, RICHEST = Price(0, 1), Price(1, 0)


class Totals(NamedTuple):
    cost: int
    income: int

    def plus(self, other: tuple[int, int], times: int = 1) -> "Totals":
        return Totals(self.cost + times * other[0], self.income + times * other[1])

    def weight(self, price: Price) -> int:
        return price.income_factor * self.income - price.cost_factor * self.cost


class CellFlow(NamedTuple):
    senders: Positions
    receivers: Positions
    amounts: Array  # A row of limbs for each.


@dataclass(frozen=True)
class Budget:
    is_target: bool  # It is `min_income`.
    capacity: Exact
    gain_gcd: int  # Every gain is a multiple of it. 0 where nodes may be taken in part.

    def gain(self, totals: Totals) -> int:
        return -totals.cost if self.is_target else totals.income

    def room(self, totals: Totals) -> Exact:
        return self.capacity + totals.income if self.is_target else self.capacity - totals.cost

    def is_past(self, totals: Totals) -> bool:
        """Whether a growing set has met the income, or passed the cost."""
        return (self.room(totals) >= 0) == self.is_target

    def factors(self, price: Price) -> tuple[int, int]:
        """The weight is the first times the gain, less the second times the load."""
        return price[::-1] if self.is_target else price

    def least_weight(self, price: Price, gain: Exact) -> int:
        """No bound on the weight that is below this leaves room for a better gain."""
        per_gain, per_load = self.factors(price)
        weight = per_gain * (gain + self.gain_gcd) - per_load * self.capacity
        return math.floor(weight) + 1 if per_gain and not self.gain_gcd else math.ceil(weight)

    def most_gain(self, price: Price, weight: int) -> Exact | None:
        """What a bound on the weight allows. None if it allows no selection."""
        per_gain, per_load = self.factors(price)
        if not per_gain:
            return None
        if not self.gain_gcd:
            return Fraction(weight + per_load * self.capacity, per_gain)
        return (weight + per_load * self.capacity) // (per_gain * self.gain_gcd) * self.gain_gcd


def budget_of(
    cost: Numbers,
    income: Numbers,
    min_income: Fraction | None,
    max_cost: Fraction | None,
    mode: str,
) -> Budget:
    scale = cost.denominator
    gain, load = (cost, income) if max_cost is None else (income, cost)
    capacity = -scale * (min_income or Fraction(0)) if max_cost is None else scale * max_cost
    if mode != "whole":
        return Budget(max_cost is None, capacity if capacity % 1 else int(capacity), 0)
    gain_gcd, load_gcd = (int(column.gcd() * scale) or 1 for column in (gain, load))
    return Budget(max_cost is None, capacity // load_gcd * load_gcd, gain_gcd)


class Knapsack:
    def __init__(
        self,
        precedence: Precedence,
        cost: Numbers,
        income: Numbers,
        is_indivisible: Flags,
        deadline: Deadline,
    ) -> None:
        self.precedence, self._deadline = precedence, deadline
        scale = cost.denominator
        # No factor of a price passes these, so no sum of weights passes twice their product.
        self.largest_price = Price(*(int(abs(c).sum() * scale) + 1 for c in (cost, income)))
        self.limbs = (8 * math.prod(self.largest_price)).bit_length() // 64 + 1
        bits = 64 * self.limbs - 3
        self.cones = _cones.Cones(
            precedence,
            self._by_cell(integers.as_limbs(cost.numerators, bits)),
            self._by_cell(integers.as_limbs(income.numerators, bits)),
            self._by_cell(is_indivisible),
            deadline,
        )
        unit = Fraction(1 << max(cost.bits, income.bits), scale)
        self._poverty = self._by_cell(np.arctan2(cost.floats(unit), income.floats(unit)))
        self._pseudoflow = _pseudoflow.Pseudoflow(precedence)
        self._bounds = np.zeros(2, np.int32)

    def _by_cell(self, values: Array) -> Array:
        table = np.zeros((self.precedence.size, *values.shape[1:]), values.dtype)
        table[self.precedence.cell] = values
        return table

    def totals(self, cells: Positions) -> Totals:
        return Totals(*self.cones.totals(cells))

    def items(self, cells: Positions, is_target: bool) -> Items:
        """With the nets of the last price and flow."""
        rows = [self.cones.amounts(cell) for cell in cells.tolist()]
        cost, income, net = ([row[at] for row in rows] for at in range(3))
        gain, load = ([-c for c in cost], [-i for i in income]) if is_target else (income, cost)
        nodes = self.precedence.cell.searchsorted(cells).astype(np.int32)
        return Items(gain, load, net, *self.precedence.arcs_within(nodes))

    def richest_first(self, cells: Positions) -> Positions:
        return cells[self._poverty[cells].argsort(kind="stable")]

    def cut(self, cells: Positions, price: Price) -> Flags:
        """The largest of the heaviest closed sets among these cells."""
        weights = self.cones.weigh(cells, *price)
        self._bounds[1] = len(cells)
        inside: Flags = self._pseudoflow.cut(
            cells, self._bounds, weights, self.limbs, True, self._deadline
        )
        return inside

    def last_flow(self, cells: Positions) -> CellFlow:
        senders, receivers, amounts = self._pseudoflow.flows(np.ones(len(cells), np.uint8))
        return CellFlow(cells[senders], cells[receivers], amounts)

    def fitted(self, price: Price) -> Price:
        """A price near this one whose factors are small enough."""
        excess = max(
            own.bit_length() - most.bit_length() + 1
            for own, most in zip(price, self.largest_price, strict=True)
        )
        if all(own <= most for own, most in zip(price, self.largest_price, strict=True)):
            return price
        fitted = Price(price.income_factor >> excess, price.cost_factor >> excess)
        return fitted if any(fitted) else CHEAPEST
