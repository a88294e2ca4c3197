"""Flows, which bound what a closed set can weigh.

Let nodes send amounts to nodes that they need, and call a node's weight, plus what it gets, less
what it sends, its net. Take shares x in [0, 1] of which none exceeds that of a node it needs. No
flow goes from a larger share to a smaller, so the weight of x is at most its net, hence at most the
sum of the positive nets. A closed set that weighs that much is optimal.

With a price λ = p/q the weight is p·income - q·cost. A layer with a flow of its own, whose nets are
all at least 0 at its price, has such nets at any higher price too, as no income is negative. One
whose nets are at most 0 keeps them so at any lower price, or at all prices if it has no income. So
the layers bound the profit λ·income - cost of any x, and with it the cost of a given income or the
income of a given cost. Shells are layers whose nets are all 0 at their breakpoints. All that
still holds if a block goes to whichever process is best at the price, since its weight never falls.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.closure.check.needs import Needs
from graphcert.core import checking
from graphcert.core.arrays import Flags, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers

if TYPE_CHECKING:
    from graphcert.closure.result import (
        FlowCertificate,
    )

FLOW_PARTS = ("flow_from", "flow_to", "flow")


class Flow:
    """A certificate's flow, once it is known to run from nodes to nodes that they need."""

    def __init__(self, needs: Needs, certificate: FlowCertificate) -> None:
        nodes = len(needs.model.nodes)
        self.sender = checking.positions(certificate.flow_from, "flow_from", nodes)
        self.receiver = checking.positions(
            certificate.flow_to, "flow_to", nodes, shape=self.sender.shape
        )
        self.amount = checking.exact_values(certificate.flow, "flow", len(self.sender))
        require((self.amount.signs() > 0).all(), "a flow is not positive")
        require(
            needs.hold(self.sender, self.receiver), "a node sends flow to one that it does not need"
        )

    def nets(self, weight: Numbers) -> Numbers:
        both = Numbers.join([self.amount, -self.amount])
        return weight + both.totals_by(np.append(self.receiver, self.sender), len(weight))

    def part(self, first: int, end: int) -> Flow:
        part = copy(self)
        part.sender, part.receiver = self.sender[first:end], self.receiver[first:end]
        part.amount = self.amount[first:end]
        return part

    def nets_in_layers(self, layer: Positions, weight: Numbers) -> Numbers:
        require((layer[self.sender] == layer[self.receiver]).all(), "a flow leaves its layer")
        return self.nets(weight)

    def layer_signs(
        self,
        layer: Positions,
        prices: tuple[Fraction, ...],
        cost: Numbers,
        income: Numbers,
        processes: Sequence[tuple[Numbers, Numbers]] = (),
    ) -> tuple[Flags, Flags]:
        """Which layers have a positive net somewhere, and which a negative one.

        Each node may add the cost and the income of one of the `processes`, and takes the best.
        """
        ratios = np.array([price.as_integer_ratio() for price in prices], object)
        top, bottom = Numbers(ratios[:, 0])[layer], Numbers(ratios[:, 1])[layer]
        weight = base = income * top - cost * bottom
        for own_cost, own_income in processes:
            more = base + own_income * top - own_cost * bottom - weight
            weight += more.where(more.signs() > 0)
        signs = self.nets_in_layers(layer, weight).signs()
        gains, loses = (
            np.bincount(layer[signs == sign], minlength=len(prices)) > 0 for sign in (1, -1)
        )
        return gains, loses
