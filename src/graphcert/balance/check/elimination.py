"""Elimination: the exact index of a part of the graph, from an order of its nodes.

All costs that involve the first node are added into one table. The least over that node's states,
for each choice of the others', then stands for them all. Any order gives the index; a good one
keeps the tables small. For edges, a node may go in several turns, each time with some of its edges.
It may then be in several camps at once, which can only lower the bound.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.balance.check import _tables
from graphcert.balance.check.network import Network
from graphcert.core import checking, integers
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers

if TYPE_CHECKING:
    from graphcert.balance.result import PackingCertificate

# The cap on the tables, in 64-bit words: a few seconds and 2 GB, and linear on narrow graphs.
MOST_WORDS, MORE_WORDS_PER_TURN = 2**28, 256
MOST_ADDITIONS_PER_WORD = 16


def eliminated_edges(
    network: Network, certificate: PackingCertificate, gcd: Fraction
) -> tuple[Fraction, Positions]:
    """A lower bound on what any camps pay for some edges, and those edges."""
    edges = checking.positions(certificate.eliminated_edges, "eliminated_edges", len(network.sign))
    count = 2 * len(edges)
    turns = checking.positions(
        certificate.eliminated_ends, "eliminated_ends", count, shape=(count,)
    ).reshape(-1, 2)
    ends = np.sort(network.pairs()[edges], axis=1)
    node_at = np.empty(turns.max(initial=-1) + 1, np.int32)
    node_at[turns] = ends
    require((node_at[turns] == ends).all(), "two nodes are eliminated in one turn")
    require((ends[:, 0] != ends[:, 1]).all(), "an eliminated edge is a loop, or is gone")
    size = network.size[edges]
    whole = size.numerators
    if (divisor := int(gcd * size.denominator)) > 1:
        whole = integers.convert(whole, integers.UNBOUNDED) // divisor
    return gcd * _least(turns, len(node_at), 2, network.sign[edges] < 0, Numbers(whole)), edges


def eliminated_nodes(network: Network, certificate: PackingCertificate) -> tuple[int, Positions]:
    """How many of some nodes any solution deletes at least, and those nodes."""
    order = checking.positions(certificate.elimination_order, "elimination_order", network.nodes)
    turn = np.full(network.nodes, -1, np.int32)
    turn[order] = np.arange(len(order))
    require((turn >= 0).sum() == len(order), "elimination_order lists a node twice")
    turns = turn.take(network.pairs())
    one, other = turns.T
    is_inside = (one >= 0) & (other >= 0) & (one != other) & (network.sign != 0)
    # To frustrate an edge costs 1 here, as it does to delete one of its ends instead.
    ones = Numbers.repeat(1, int(is_inside.sum()))
    return _least(turns[is_inside], len(order), 3, network.sign[is_inside] < 0, ones), order


def _least(turns: Array, count: int, states: int, is_negative: Flags, size: Numbers) -> int:
    earlier, later = np.minimum(*turns.T), np.maximum(*turns.T)
    # The edges are put in the order of their use, which only saves time.
    order = np.sort(earlier.astype(np.int64) << 32 | np.arange(len(earlier))).astype(np.int32)
    is_negative, size = is_negative[order], size[order]
    tables = _tables.Tables(earlier[order], later[order], count, states)
    cells, additions = tables.measure()
    bits = int(size.sum()).bit_length()
    words, cap = (bits + 66) // 64, MOST_WORDS + MORE_WORDS_PER_TURN * count
    require(
        cells * words <= cap and additions * words <= MOST_ADDITIONS_PER_WORD * cap,
        f"the elimination asks for more than the checker's cap of {cap:,} words of tables",
    )
    limbs = np.ascontiguousarray(integers.as_limbs(size.numerators, bits))
    least = tables.least_cost(is_negative.view(np.uint8), limbs)
    return int.from_bytes(least.tobytes(), "little")
