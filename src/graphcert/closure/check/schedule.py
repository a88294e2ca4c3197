"""The checker of schedules.

What a schedule has taken by the end of a period is a closed set within the capacities so far. Its
discounted value is the sum of those sets' values, each times the fall of the discount factor after
that period. So it is enough to bound each set.

Take one resource. In a layer with the rate r, a node weighs its value less r times its use. By
`flows`, the part of a closed set in that layer is worth at most the layer's positive nets, plus r
times what it uses there. That is most when the capacity goes to the layers of the highest rates.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from graphcert.closure.check.flows import FLOW_PARTS, Flow
from graphcert.closure.check.inputs import members, uses, values
from graphcert.closure.check.needs import Needs
from graphcert.core import checking
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.numbers import Numbers
from graphcert.core.result import status_of
from graphcert.core.wording import amount_text

if TYPE_CHECKING:
    from graphcert.closure.model import Model
    from graphcert.closure.schedule_result import ScheduleResult

_PARTS = ("resources", "layer", "rate_sizes", "rates", "flow_sizes", *FLOW_PARTS)
_MOST_PERIODS, _MOST_FACTOR_BITS = 1000, 12_000


def check_schedule(model: Model, result: ScheduleResult) -> Proof:
    question, value, needs = result.question, values(model, result), Needs(model)
    periods, rate = question.periods, checking.fraction(question.discount, "the discount")
    require(type(periods) is int and 1 <= periods <= _MOST_PERIODS, "the periods are out of range")
    require(0 <= rate <= 1, "the discount must lie between 0 and 1")
    require(
        periods * rate.denominator.bit_length() <= _MOST_FACTOR_BITS, "the discount is too fine"
    )
    names = question.resources
    require(isinstance(names, tuple | list) and names, "the resources must be a list of columns")
    use = [uses(model, name) for name in names or ()]
    amounts = checking.fractions(question.capacities, "capacities")
    require(len(amounts) == periods * len(use), "each resource needs a capacity for each period")
    capacities = [amounts[at : at + periods] for at in range(0, len(amounts), periods)]

    require_parts(result, *_PARTS, solved=True)
    period = checking.positions(result.period, "period", periods + 1, shape=(len(value),))
    taken = members(model, result.nodes, "nodes")
    require((taken == (period > 0)).all(), "nodes are not those that have a period")
    turn = np.where(taken, period - 1, periods).astype(np.int32)
    in_order = all((own >= needed).all() for own, needed in needs.pairs(turn.astype(np.int16)))
    require(in_order, "a node comes before one that it needs")
    for own, capacity in zip(use, capacities, strict=True):
        used = own.totals_by(turn, periods + 1).fractions()
        require(all(map(Fraction.__le__, used, capacity)), "a period passes its capacity")
    factors = [*((1 + rate) ** -earlier for earlier in range(periods)), Fraction(0)]
    worth = sum(
        map(Fraction.__mul__, factors, value.totals_by(turn, periods + 1).fractions()), Fraction(0)
    )

    gcd, bound = value.gcd() or 1, Fraction(0)
    for at, bounds in enumerate(zip(*_bounds(needs, result, value, use, capacities), strict=True)):
        bound += (factors[at] - factors[at + 1]) * (min(bounds) // gcd * gcd)
    statement = (
        "the schedule keeps the order and the capacities, and none is worth more than "
        f"{amount_text(bound)} (proved by flows)"
    )
    return Proof(
        status=status_of(worth, bound), statement=statement, exact=worth, exact_bound=bound
    )


def _bounds(
    needs: Needs,
    result: ScheduleResult,
    value: Numbers,
    use: list[Numbers],
    capacities: list[tuple[Fraction, ...]],
) -> Iterator[list[Fraction]]:
    """For each row of the certificate, the most that can be taken by the end of each period."""
    certificate, flow = result.certificate, Flow(needs, result.certificate)
    resources = checking.positions(certificate.resources, "resources", len(use))
    require(len(resources), "the certificate bounds no resource")
    rates = checking.fractions(certificate.rates, "rates")
    require(all(rate >= 0 for rate in rates), "a rate is negative")
    layers = checking.positions(
        certificate.layer, "layer", len(rates), shape=(len(resources), len(value))
    )
    rate_ends = _ends(certificate.rate_sizes, "rate_sizes", len(resources), len(rates))
    flow_ends = _ends(certificate.flow_sizes, "flow_sizes", len(resources), len(flow.sender))
    for row, (resource, layer) in enumerate(zip(resources.tolist(), layers, strict=True)):
        own = rates[rate_ends[row] : rate_ends[row + 1]]
        require(layer.max() < len(own), "a layer has no rate")
        ratios = np.array([rate.as_integer_ratio() for rate in own], object)
        weight = value * Numbers(ratios[:, 1])[layer] - use[resource] * Numbers(ratios[:, 0])[layer]
        nets = flow.part(flow_ends[row], flow_ends[row + 1]).nets_in_layers(layer, weight)
        is_positive = nets.signs() > 0
        surpluses = nets[is_positive].totals_by(layer[is_positive], len(own)).fractions()
        surplus = sum(total / rate.denominator for total, rate in zip(surpluses, own, strict=True))

        used = use[resource].totals_by(layer, len(own)).fractions()
        best_first = [
            *sorted(zip(own, used, strict=True), reverse=True),
            (Fraction(0), Fraction(0)),
        ]
        filled = [Fraction(0), *accumulate(amount for _, amount in best_first)]
        gained = [Fraction(0), *accumulate(rate * amount for rate, amount in best_first)]
        bounds = []
        for so_far in accumulate(capacities[resource]):
            full = min(max(bisect_left(filled, so_far) - 1, 0), len(own))
            bounds.append(surplus + gained[full] + best_first[full][0] * (so_far - filled[full]))
        yield bounds


def _ends(sizes: object, name: str, count: int, total: int) -> list[int]:
    ends = [0, *accumulate(checking.positions(sizes, name, total + 1, shape=(count,)).tolist())]
    require(ends[-1] == total, f"{name} must add up to {total}")
    return ends
