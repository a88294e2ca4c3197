"""The bound of a schedule: the shells of value against each resource.

After Chicoisne, Espinoza, Goycoolea, Moreno and Rubio, "A new algorithm for the open-pit mine
production scheduling problem". What is taken by the end of a period is a closed set within the
capacities so far. It is worth no more than the best shells that use up one of them.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.closure.cutting import Cutter, Flow
from graphcert.closure.splitting import Weights, split_into_shells
from graphcert.core.arrays import Positions
from graphcert.core.numbers import Numbers


class Pit(NamedTuple):
    """The smallest closed set of the greatest value. No schedule gains by taking more."""

    nodes: Positions
    value: Fraction
    flow: Flow


class Shells(NamedTuple):
    """Parts of the pit, the richest first. Each gives `rates[k]` of value for a unit of `uses[k]`.

    Shell 0 uses nothing, and has the rate 0. `flow` has the flows inside and outside the pit.
    """

    shell: Positions  # For each node of the pit.
    rates: list[Fraction]
    uses: list[Fraction]
    free_value: Fraction
    flow: Flow

    def most_value(self, capacity: Fraction) -> Fraction:
        value = self.free_value
        for rate, use in zip(self.rates, self.uses, strict=True):
            value, capacity = value + rate * min(use, capacity), capacity - use
            if capacity <= 0:
                break
        return value


def shells_against(cutter: Cutter, pit: Pit, value: Numbers, use: Numbers) -> Shells:
    nodes = pit.nodes
    is_free = cutter.cut(nodes, -use[nodes], largest=True)
    gains = cutter.cut(nodes[is_free], value[nodes[is_free]], largest=True)
    is_free[is_free], free_flow = gains, cutter.flow(gains)
    shell = np.zeros(len(nodes), np.int32)
    found, prices, flows = split_into_shells(cutter, nodes[~is_free], Weights(use, value))
    shell[~is_free] = 1 + found
    is_in_pit = np.zeros(len(value), bool)
    is_in_pit[nodes] = True
    kept = ~is_in_pit[pit.flow.flow_from]
    outside = Flow(pit.flow.flow_from[kept], pit.flow.flow_to[kept], pit.flow.flow[kept])
    return Shells(
        shell,
        [Fraction(0), *(1 / price for price in prices)],
        use[nodes].totals_by(shell, len(prices) + 1).fractions(),
        value[nodes[is_free]].sum(),
        Flow.join([free_flow, *flows, outside]),
    )


def schedule_bound(
    value: Numbers,
    shells: Sequence[tuple[Shells, Sequence[Fraction]]],
    factors: Sequence[Fraction],
) -> Fraction:
    """From some resources' shells and capacities."""
    bound, gcd = Fraction(0), value.gcd() or 1
    for period, factor in enumerate(factors[:-1]):
        so_far = (
            own.most_value(sum(capacity[: period + 1], Fraction(0))) for own, capacity in shells
        )
        bound += (factor - factors[period + 1]) * (min(so_far) // gcd * gcd)
    return bound


def bound_certificate(nodes: int, pit: Pit | None, shells: dict[int, Shells]) -> dict[str, Any]:
    """A layering for each resource that has its shells; else one with the pit's flow, or none."""
    layers = np.zeros((len(shells) or 1, nodes), np.int32)
    flows, rates = [own.flow for own in shells.values()], [Fraction(0)]
    if pit is None or not shells:
        flows = [Flow.none() if pit is None else pit.flow]
    else:
        rates = []
        for row, own in zip(layers, shells.values(), strict=True):
            row[pit.nodes] = own.shell
            rates += own.rates
    return {
        "resources": np.array(list(shells) or [0], np.int32),
        "layer": layers,
        "rate_sizes": np.array([len(own.rates) for own in shells.values()] or [1], np.int32),
        "rates": tuple(rates),
        "flow_sizes": np.array([len(flow.flow) for flow in flows], np.int32),
        **Flow.join(flows)._asdict(),
    }
