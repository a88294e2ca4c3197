"""The bound at a leaf: amounts on rows, each of which every solution must meet often enough.

Flip the edges that the leaf takes as frustrated; its solutions then satisfy every decided edge.
They frustrate an edge of each negative cycle. Of a pentagon's five corners, switched by their
sides, four pairs or more share a camp, and the walk between such a pair has a frustrated edge. For
the vertex index, each negative cycle has a deleted node, which is not one that the leaf keeps. Of a
clique's corners, the camps agree with at most one and disagree with at most one, so all but two are
deleted.

So each amount times its row's worth (1, 4, or the corners less 2) adds up to at most the load on
the undecided items that a solution pays for. That is at most their size, plus whatever any
undecided item is loaded beyond its size.
"""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from graphcert.balance.check import _replay
from graphcert.balance.check.network import Network, negative_walks
from graphcert.balance.check.trees import Trees
from graphcert.core import checking
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

if TYPE_CHECKING:
    from graphcert.balance.result import PackingCertificate

_FROM, _TO = np.array(list(combinations(range(5), 2))).T


class Packing(NamedTuple):
    """Rows of items; and for each row its amount, what it gains, and its leaf."""

    items: Ragged
    amount: Numbers
    gain: Numbers
    leaf: Array

    def joined(self, other: Packing) -> Packing:
        return Packing(
            Ragged.join([self.items, other.items]),
            Numbers.join([self.amount, other.amount]),
            Numbers.join([self.gain, other.gain]),
            np.append(self.leaf, other.leaf),
        )

    def bounds(self, trees: Trees, size: Numbers) -> Numbers:
        """The bound at each leaf."""
        keys = self.items.spread(self.leaf).astype(np.int64) * len(size) + self.items.members
        pairs, pair = np.unique(keys, return_inverse=True)
        leaf, item = np.divmod(pairs, max(len(size), 1))
        load = self.amount[self.items.owners()].totals_by(pair.astype(np.int32), len(pairs))
        excess = load - size[item]
        excess = excess.where((excess.signs() > 0) & ~trees.decided(item, leaf)[0])
        bounds = trees.paid(size) + self.gain.totals_by(self.leaf, trees.leaves)
        return bounds - excess.totals_by(leaf.astype(np.int32), trees.leaves)


def cycles_by_edges(network: Network, certificate: PackingCertificate, trees: Trees) -> Packing:
    cycles, amount = _cycles(network, certificate)
    leaf = trees.leaf_of(certificate.leaf_cycles, "leaf_cycles", len(cycles))
    negative_walks(cycles, network.ends, _signs_at(network, trees, cycles, leaf))
    return Packing(cycles, amount, amount, leaf)


def cycles_by_nodes(network: Network, certificate: PackingCertificate, trees: Trees) -> Packing:
    cycles, amount = _cycles(network, certificate)
    counts = [len(cycles)] if certificate.leaf_cycles is None else certificate.leaf_cycles
    leaf = trees.leaf_of(counts, "leaf_cycles", len(cycles))
    nodes = negative_walks(cycles, network.ends, network.sign[cycles.members])
    return Packing(Ragged(cycles.sizes, nodes), amount, amount, leaf)


def cliques(network: Network, certificate: PackingCertificate, trees: Trees) -> Packing:
    corners = checking.positions(certificate.clique_corners, "clique_corners", 2 * network.nodes)
    rows = checking.lists(certificate.clique_sizes, "clique_sizes", corners)
    amount = _amounts(certificate.clique_amounts, "clique_amounts", len(rows))
    leaf = trees.leaf_of(certificate.leaf_cliques, "leaf_cliques", len(rows))
    is_joined = (network.sign != 0) & (network.ends[::2] != network.ends[1::2])
    one, other = 2 * network.pairs()[is_joined].T
    clashes = np.unique(np.append(_pair(one, other + (network.sign[is_joined] > 0)), 2**63 - 1))
    at, end = np.arange(len(corners)), rows.spread(rows.sizes.cumsum())
    for apart in range(1, rows.sizes.max(initial=0)):
        at = at[at + apart < end[at]]
        one, other = corners[at], corners[at + apart]
        keys = _pair(one, other)
        do_clash = (one ^ other == 1) | (clashes[clashes.searchsorted(keys)] == keys)
        require(do_clash.all(), "two corners of a clique do not clash")
    worth = Numbers(rows.sizes.astype(np.int64) - 2)
    return Packing(Ragged(rows.sizes, corners >> 1), amount, amount * worth, leaf)


def pentagons(network: Network, certificate: PackingCertificate, trees: Trees) -> Packing:
    edges = checking.positions(certificate.walk_edges, "walk_edges", len(network.sign))
    walks = checking.lists(certificate.walk_sizes, "walk_sizes", edges)
    count = len(walks) // 10
    require(len(walks) == 10 * count, "each pentagon must have ten walks")
    corners = checking.positions(
        certificate.pentagon_corners, "pentagon_corners", 2 * network.nodes, shape=(5 * count,)
    ).reshape(-1, 5)
    amount = _amounts(certificate.pentagon_amounts, "pentagon_amounts", count)
    leaf = trees.leaf_of(certificate.leaf_pentagons, "leaf_pentagons", count)
    start, end = corners[:, _FROM].ravel(), corners[:, _TO].ravel()
    arrival = _replay.walk_ends(start >> 1, walks.sizes, walks.members, network.ends)
    require((arrival == end >> 1).all(), "a walk of a pentagon does not join its corners")
    sign = walks.reduce(np.multiply, _signs_at(network, trees, walks, leaf.repeat(10)))
    is_right = sign == np.where((start ^ end) & 1, 1, -1)
    require(is_right.all(), "a walk of a pentagon has the wrong sign")
    sizes: Positions = walks.sizes.reshape(-1, 10).sum(axis=1, dtype=np.int32)
    return Packing(Ragged(sizes, edges), amount, amount * 4, leaf)


def _pair(one: Array, other: Array) -> Array:
    """A key for two corners: their nodes, and whether their sides differ."""
    low, high = np.minimum(one, other) >> 1, np.maximum(one, other) >> 1
    keys: Array = (low.astype(np.int64) << 31 | high) << 1 | (one ^ other) & 1
    return keys


def _cycles(network: Network, certificate: PackingCertificate) -> tuple[Ragged, Numbers]:
    edges = checking.positions(certificate.cycle_edges, "cycle_edges", len(network.sign))
    cycles = checking.lists(certificate.cycle_sizes, "cycle_sizes", edges)
    return cycles, _amounts(certificate.cycle_amounts, "cycle_amounts", len(cycles))


def _amounts(given: Any, name: str, count: int) -> Numbers:
    amount = checking.exact_values(given, name, count)
    require((amount.signs() > 0).all(), f"one of {name} is not positive")
    return amount


def _signs_at(network: Network, trees: Trees, walks: Ragged, leaf: Array) -> Array:
    """The sign of each step, flipped if its walk's leaf takes the edge as frustrated."""
    sign = network.sign[walks.members]
    return np.where(trees.decided(walks.members, walks.spread(leaf))[1], -sign, sign)
