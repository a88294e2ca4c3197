"""The bound of a whole or staged selection, from the steps of a search.

In a *case* some nodes are complete, some are dropped, and the others are free. At a price (p, q) a
node weighs p·income - q·cost. By `flows`, no selection in the case weighs more than W: the weight
of the complete nodes, plus the positive nets of the free ones. It weighs less by each negative net
that it takes, and by each positive net that it drops. A selection within the budget weighs at least
p·income - q·budget, or p·budget - q·cost, so W bounds its value.

A *fixing* shows in that way that no selection which begins a node, or leaves it unfinished, beats
the result. A *trim* decides nodes that can be decided at no loss. A *branching* splits the case:
a node is complete, or it is unfinished and so nothing that needs it is begun. A *leaf*
ends a case with its bound, and a `table` ends one that holds nothing better.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from graphcert.closure.check import _case
from graphcert.closure.check.flows import Flow
from graphcert.closure.check.needs import Needs
from graphcert.closure.check.table import MOST_WORK, Limits, work_to_refute
from graphcert.core import checking, integers
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers

if TYPE_CHECKING:
    from graphcert.closure.result import SelectionResult

TREE_PARTS = ("steps", "step_nodes", "income_factors", "cost_factors", "flow_sizes", "table_nodes")
_LEAF, _PRICE, _TRIM, _TABLE, _COMPLETE, _DROP, _BRANCH = range(7)
# A certificate's numbers may be this much wider than the product of a cost and an income.
_MOST_EXTRA_BITS = 256


def tree_bound(
    needs: Needs,
    result: SelectionResult,
    cost: Numbers,
    income: Numbers,
    budget: Fraction,
    value: Fraction,
) -> tuple[Fraction, int]:
    """The bound, and the number of leaves."""
    certificate = result.certificate
    steps = checking.positions(certificate.steps, "steps", _BRANCH + 1)
    named = int((steps > _TABLE).sum())
    nodes = checking.positions(certificate.step_nodes, "step_nodes", len(cost), shape=(named,))
    replay = _Replay(needs, result, cost, income, budget, value, int((steps == _PRICE).sum()))
    next_node = iter(nodes.tolist()).__next__
    for step in steps.tolist():
        require(not replay.is_finished, "the steps go on after the last leaf")
        if step == _PRICE:
            replay.price()
        elif step == _LEAF:
            replay.leaf()
        elif step == _TABLE:
            replay.table()
        elif step == _TRIM:
            replay.trim()
        elif step == _BRANCH:
            replay.branch(next_node())
        else:
            replay.fix(next_node(), completes=step == _COMPLETE)
    require(replay.is_finished, "the steps leave a case without a leaf")
    require(not len(replay.table_nodes), "table_nodes has nodes to spare")
    return replay.bound(), int((steps == _BRANCH).sum()) + 1


class _Replay:
    """Works in integers. The *gain* is the income or the negated cost; the *load* is the other."""

    def __init__(
        self,
        needs: Needs,
        result: SelectionResult,
        cost: Numbers,
        income: Numbers,
        budget: Fraction,
        value: Fraction,
        prices: int,
    ) -> None:
        certificate, flow = result.certificate, Flow(needs, result.certificate)
        sizes = checking.positions(
            certificate.flow_sizes, "flow_sizes", len(flow.sender) + 1, shape=(prices,)
        )
        require(sizes.sum() == len(flow.sender), "flow_sizes must add up to the number of flows")
        factors = Numbers.join(
            [checking.exact_values(certificate[name], name, prices) for name in TREE_PARTS[2:4]]
        )
        require((factors.signs() >= 0).all(), "a factor of a price is negative")

        allowed_bits = cost.bits + income.bits + _MOST_EXTRA_BITS
        allowed_bits += 2 * (cost.denominator * income.denominator).bit_length()
        scale = math.lcm(cost.denominator, income.denominator, flow.amount.denominator)
        require(
            max(factors.bits, flow.amount.bits, (scale * factors.denominator).bit_length())
            <= allowed_bits,
            "the certificate's numbers are far wider than the input's",
        )
        cost, income = cost.over(scale), income.over(scale)
        amounts = flow.amount.over(scale * factors.denominator)
        weight_bits = factors.bits + max(cost.bits, income.bits) + len(cost).bit_length()
        bits = max(weight_bits, amounts.bits + len(amounts).bit_length()) + 2
        self._case = _case.Case(
            needs, *(integers.as_limbs(c.numerators, bits) for c in (cost, income))
        )
        self._flow = flow.sender, flow.receiver, integers.as_limbs(amounts.numerators, bits)
        self._needs, self._columns, self._work_left = needs, (cost, income), MOST_WORK
        self.table_nodes = checking.positions(certificate.table_nodes, "table_nodes", len(cost))
        self._past_any_loss = (1 << bits) - 1
        wholes, ends = factors.whole_numerators(), sizes.cumsum().tolist()
        self._prices = zip(wholes[:prices], wholes[prices:], [0, *ends], ends, strict=False)

        self._is_target = result.question.max_cost is None
        self._is_whole = result.question.mode == "whole"
        self._unit = Fraction(-1 if self._is_target else 1, scale)
        self._capacity: Any = budget / self._unit
        self._gain: Any = value / self._unit
        self._gain_gcd = 0
        if self._is_whole:
            gain, load = (cost, income) if self._is_target else (income, cost)
            self._gain_gcd, load_gcd = (int(column.gcd() * scale) or 1 for column in (gain, load))
            self._capacity, self._gain = self._capacity // load_gcd * load_gcd, int(self._gain)
        self._most_gain = self._gain

        self._cost = self._income = 0  # Of the complete nodes.
        self._other_cases: list[tuple[int, int, int, int]] = []
        # While a price holds: its factors of gain and load, W, and how far W may fall and still
        # leave room for a better selection.
        self._priced: tuple[int, int, int, int] | None = None
        self.is_finished = False

    def bound(self) -> Fraction:
        bound: Fraction = self._most_gain * self._unit
        return bound

    def price(self) -> None:
        income_factor, cost_factor, first, end = next(self._prices)
        self._case.weigh(income_factor, cost_factor)
        senders, receivers, amounts = self._flow
        is_inside = first == end or self._case.send(
            senders[first:end], receivers[first:end], amounts[first:end]
        )
        require(is_inside, "a flow meets a node that its case has decided")
        weight = income_factor * self._income - cost_factor * self._cost + self._case.surplus()
        per_gain, per_load = income_factor, cost_factor
        if self._is_target:
            per_gain, per_load = per_load, per_gain
        needed = per_gain * (self._gain + self._gain_gcd) - per_load * self._capacity
        # Where gains have no step, a better selection weighs strictly more than `needed`.
        least = math.floor(needed) + 1 if per_gain and not self._is_whole else math.ceil(needed)
        self._priced = per_gain, per_load, weight, weight - least

    def leaf(self) -> None:
        per_gain, per_load, weight, allowance = self._last_price()
        if allowance >= 0:
            require(per_gain, "a leaf's price bounds nothing")
            most: Any = Fraction(weight + per_load * self._capacity, per_gain)
            if self._is_whole:
                most = most // self._gain_gcd * self._gain_gcd
            self._most_gain = max(self._most_gain, most)
        self._next_case()

    def table(self) -> None:
        require(self._is_whole, "only a whole selection has tables")
        count, allowance = self._case.free, self._last_price()[3]
        order, self.table_nodes = self.table_nodes[:count], self.table_nodes[count:]
        nodes = order.tolist()
        is_all = len(set(nodes)) == count and all(map(self._case.is_free, nodes))
        require(is_all, "a table must list each free node once")
        if allowance >= 0:
            costs, incomes = (column[order].whole_numerators() for column in self._columns)
            amounts = [
                (*self._load_and_gain(cost, income), self._case.net_of(node))
                for node, cost, income in zip(nodes, costs, incomes, strict=True)
            ]
            load, gain = self._load_and_gain(self._cost, self._income)
            limits = Limits(self._capacity - load, self._gain + self._gain_gcd - gain, allowance)
            self._work_left -= work_to_refute(self._needs, order, amounts, limits, self._work_left)
        self._next_case()

    def _load_and_gain(self, cost: int, income: int) -> tuple[int, int]:
        return (-income, -cost) if self._is_target else (cost, income)

    def _next_case(self) -> None:
        self._priced, self.is_finished = None, not self._other_cases
        if self._other_cases:
            node, self._case.free, self._cost, self._income = self._other_cases.pop()
            self._case.decide(node, False, self._is_whole)

    def branch(self, node: int) -> None:
        require(self._case.is_free(node), "a step names a node that is decided")
        self._other_cases.append((node, self._case.free, self._cost, self._income))
        self._priced = None
        self._complete(node)

    def fix(self, node: int, *, completes: bool) -> None:
        require(self._case.is_free(node), "a step names a node that is decided")
        allowance = min(self._last_price()[3], self._past_any_loss)
        require(
            allowance < 0 or self._case.loses_over(node, not completes, self._is_whole, allowance),
            "a node is fixed, though the other choice may be better",
        )
        if completes:
            self._complete(node)
        else:
            self._case.decide(node, False, True)

    def trim(self) -> None:
        before = self._case.free
        self._case.decide_dominated(True)
        self._count_as_complete(before)
        self._case.decide_dominated(False)

    def _last_price(self) -> tuple[int, int, int, int]:
        require(self._priced is not None, "a step needs a price, and its case has none")
        assert self._priced is not None
        return self._priced

    def _complete(self, node: int) -> None:
        before = self._case.free
        self._case.decide(node, True, True)
        self._count_as_complete(before)

    def _count_as_complete(self, free_before: int) -> None:
        cost, income = self._case.totals(self._case.free, free_before)
        self._cost, self._income = self._cost + cost, self._income + income
