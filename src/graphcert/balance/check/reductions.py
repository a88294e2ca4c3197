"""Reductions, which leave a smaller graph whose index, plus what they pay, is no greater.

Parallel edges cost what their sum does, plus the lesser size if their signs differ. Two edges in a
row cost at least what one does that joins their outer ends, with the lesser size and the product of
the signs. An edge that is left out costs at least nothing.

An edge *dominates* an end if it has at least half of the size there. If camps frustrate it, moving
that end to the other camp costs nothing. In a round each such end points along its edge, and the
pointers form trees. Moving ends from the roots outwards satisfies all those edges. So some best
camps satisfy them, and each tree may be contracted into its root.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.balance.check import _replay
from graphcert.balance.check.network import Network
from graphcert.core import checking, integers
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers

if TYPE_CHECKING:
    from graphcert.balance.result import PackingCertificate

MOST_ROUNDS = 256  # Each takes a sort of the edges.


def merged(network: Network, certificate: PackingCertificate) -> tuple[Fraction, Network]:
    """What loops and the series and parallel reductions pay, and what they leave."""
    edges, ends = len(network.sign), network.ends.copy()
    kept = checking.positions(certificate.kept, "kept", edges)
    gone = checking.positions(certificate.merged, "merged", edges, shape=kept.shape)
    is_loop = ends[::2] == ends[1::2]
    weight = network.weight().where(~is_loop)
    rows = integers.as_limbs(weight.numerators, weight.bits + edges.bit_length()).copy()
    cancelled = np.zeros((1, rows.shape[1]), np.uint64)
    step = _replay.replay(kept, gone, ends, rows, cancelled)
    require(step < 0, f"reduction {step} merges edges that are neither parallel nor in a row")
    paid = Numbers(integers.from_limbs(cancelled), weight.denominator).sum()
    paid += network.size[is_loop & (network.sign < 0)].sum()
    left = Numbers(integers.from_limbs(rows), weight.denominator)
    return paid, Network.weighted(network.nodes, ends, left)


def contracted(network: Network, certificate: PackingCertificate) -> tuple[Fraction, Network]:
    """What the rounds of dominating edges pay, and what they leave."""
    count = len(network.sign)
    live = checking.positions(certificate.live_edges, "live_edges", count)
    require((np.diff(live) > 0).all(), "live_edges must rise")
    edges = checking.positions(certificate.dominating_edges, "dominating_edges", count)
    nodes = checking.positions(
        certificate.dominated_nodes, "dominated_nodes", network.nodes, shape=edges.shape
    )
    rounds = checking.lists(certificate.round_sizes, "round_sizes", edges)
    require(len(rounds) <= MOST_ROUNDS, f"the checker replays at most {MOST_ROUNDS} rounds")
    rest = _Contraction(network, live)
    for start, size in zip(rounds.starts().tolist(), rounds.sizes.tolist(), strict=True):
        rest.contract(edges[start : start + size], nodes[start : start + size])
    ends, place = network.ends.copy(), np.full(count, len(rest.live))
    ends.reshape(-1, 2)[rest.live] = rest.names[rest.pairs]
    place[rest.live] = np.arange(len(rest.live))
    weight = Numbers.join([rest.weight, Numbers.repeat(0, 1)])[place]
    return rest.paid, Network.weighted(network.nodes, ends, weight)


class _Contraction:
    """The `live` edges, with their `weight`, and their ends as positions in `names`."""

    def __init__(self, network: Network, live: Positions) -> None:
        self.live, self.weight, self.paid = live, network.weight()[live], Fraction()
        self.names, ends = np.unique(network.pairs()[live], return_inverse=True)
        self.pairs: Array = ends.reshape(-1, 2).astype(np.int32)

    def contract(self, edges: Positions, nodes: Positions) -> None:
        at = self.live.searchsorted(edges)
        is_live = (at < len(self.live)).all() and (self.live[at] == edges).all()
        require(is_live, "a dominating edge is not live")
        one, other = self.pairs[at].T
        is_first = self.names[one] == nodes
        require((is_first | (self.names[other] == nodes)).all(), "a dominated node is not an end")
        tail, head = np.where(is_first, one, other), np.where(is_first, other, one)
        require(len(np.unique(tail)) == len(tail), "a round lists a node twice")
        size, count = abs(self.weight), len(self.names)
        total = size.totals_by(self.pairs[:, 0].copy(), count)
        total += size.totals_by(self.pairs[:, 1].copy(), count)
        require(((size[at] * 2 - total[tail]).signs() >= 0).all(), "an edge does not dominate")

        root, is_switched = np.arange(count, dtype=np.int32), np.zeros(count, bool)
        root[tail], is_switched[tail] = head, self.weight[at].signs() < 0
        for _ in range(len(tail).bit_length()):
            root, is_switched = root[root], is_switched ^ is_switched[root]
        require(not np.isin(root[tail], tail).any(), "the dominating edges of a round form a cycle")
        is_flipped = is_switched[self.pairs[:, 0]] ^ is_switched[self.pairs[:, 1]]
        self._merge(root[self.pairs], self.weight.negated_at(is_flipped))

    def _merge(self, pairs: Array, weight: Numbers) -> None:
        """Parallel edges go into the first of them. Loops and edges of weight 0 go."""
        one, other = pairs.T.astype(np.int64)
        keys = np.minimum(one, other) << 32 | np.maximum(one, other)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        summed = weight.totals_by(first[group].astype(np.int32), len(weight))
        is_left = (one != other) & ~summed.zeros()
        self.live, self.pairs, self.weight = self.live[is_left], pairs[is_left], summed[is_left]
        # With every node in one camp the negative edges are frustrated, before as after.
        self.paid += self.weight[self.weight.signs() < 0].sum() - weight[weight.signs() < 0].sum()
