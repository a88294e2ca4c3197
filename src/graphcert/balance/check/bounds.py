"""The lower bounds: the sum of what reductions pay, of the trees, and of an elimination.

The trees and the elimination each bound what a solution pays for items of their own. A cost is a
multiple of the sizes' greatest common divisor, so a tree's bound is rounded up to one.

Parity rounds further. Moving a node to the other camp changes the cost of a set of edges by the
node's total size in that set, less twice some sizes. So modulo the greatest common divisor of those
totals and of twice each size, all camps cost what one camp for all does: the negative edges.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.balance.check import elimination, packing, reductions
from graphcert.balance.check.network import Network
from graphcert.balance.check.trees import Trees
from graphcert.core import checking, integers
from graphcert.core.arrays import Array
from graphcert.core.checking import require, require_parts
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.wording import either

if TYPE_CHECKING:
    from graphcert.balance.result import FrustrationResult, PackingCertificate

_CYCLES = ("cycle_sizes", "cycle_edges", "cycle_amounts")
_TREES = ("branch", "leaf_cycles")
_CONTRACTION = ("live_edges", "round_sizes", "dominating_edges", "dominated_nodes")
_PENTAGONS = ("leaf_pentagons", "pentagon_corners", "walk_sizes", "walk_edges", "pentagon_amounts")
_CLIQUES = ("leaf_cliques", "clique_sizes", "clique_corners", "clique_amounts")
_PARITY = ("block_sizes", "block_edges")
_ELIMINATION = ("eliminated_edges", "eliminated_ends")
_NOBODY, _ELIMINATED = -1, -2  # Owners of an item, beside the trees.


def edge_bound(network: Network, result: FrustrationResult) -> tuple[Fraction, str]:
    """The bound on the frustration index, and its means in words."""
    certificate = result.certificate
    optional = _CONTRACTION, _PENTAGONS, _PARITY, _ELIMINATION
    _require_groups(result, ("kept", "merged", *_TREES, *_CYCLES), *optional)
    bound, network = reductions.merged(network, certificate)
    trees = Trees(certificate.branch, len(network.sign))
    is_solved = not trees.leaves and certificate.eliminated_edges is None
    gcd = Fraction(1) if is_solved else network.size.gcd() or Fraction(1)
    if certificate.live_edges is not None:
        paid, network = reductions.contracted(network, certificate)
        bound += paid
    rows = packing.cycles_by_edges(network, certificate, trees)
    if certificate.leaf_pentagons is not None:
        rows = rows.joined(packing.pentagons(network, certificate, trees))

    owner = np.full(len(network.sign), _NOBODY, np.int32)
    blocks = _blocks(certificate, trees, owner)
    is_outside = owner == _NOBODY
    used, tree = _claim_used(owner, trees, rows, "an edge")
    require(not (is_outside[used] & (blocks.sizes[tree] > 0)).any(), "a tree leaves its block")
    if certificate.eliminated_edges is not None:
        least, edges = elimination.eliminated_edges(network, certificate, gcd)
        _claim_once(owner, edges, _ELIMINATED, "an eliminated edge")
        bound += least
    bound += _rounded_up(trees, rows.bounds(trees, network.size), gcd, blocks, network)
    return bound, _means(certificate, trees)


def vertex_bound(network: Network, result: FrustrationResult) -> tuple[Fraction, str]:
    """The bound on the vertex index, and its means in words."""
    certificate = result.certificate
    _require_groups(result, _CYCLES, _TREES, _CLIQUES, ("elimination_order",))
    trees = Trees([-1] if certificate.branch is None else certificate.branch, network.nodes)
    rows = packing.cycles_by_nodes(network, certificate, trees)
    if certificate.leaf_cliques is not None:
        rows = rows.joined(packing.cliques(network, certificate, trees))
    is_deleted = trees.decided(rows.items.members, rows.items.spread(rows.leaf))[1]
    require(not is_deleted.any(), "a row has a node that its leaf deletes")
    owner = np.full(network.nodes, _NOBODY, np.int32)
    _claim_used(owner, trees, rows, "a node")
    bounds = rows.bounds(trees, Numbers.repeat(1, network.nodes))
    bound = sum(-(-least // bounds.denominator) for least in trees.least(bounds))
    if certificate.elimination_order is not None:
        least, nodes = elimination.eliminated_nodes(network, certificate)
        _claim_once(owner, nodes, _ELIMINATED, "an eliminated node")
        bound += least
    return Fraction(bound), _means(certificate, trees)


def _require_groups(
    result: FrustrationResult, needed: tuple[str, ...], *optional: tuple[str, ...]
) -> None:
    held = set(result.certificate)
    begun = (part for group in optional if held & set(group) for part in group)
    require_parts(result, *needed, *begun, solved=True)


def _blocks(certificate: PackingCertificate, trees: Trees, owner: Array) -> Ragged:
    """For each tree, the edges that it lists as its block. It may list none."""
    if certificate.block_sizes is None:
        return Ragged(np.zeros(len(trees), np.int32))
    edges = checking.positions(certificate.block_edges, "block_edges", len(owner))
    sizes = checking.positions(
        certificate.block_sizes, "block_sizes", len(edges) + 1, shape=(len(trees),)
    )
    require(sizes.sum() == len(edges), f"block_sizes must add up to {len(edges)}")
    blocks = Ragged(sizes, edges)
    _claim_once(owner, edges, blocks.owners(), "an edge of a block")
    return blocks


def _claim_once(owner: Array, items: Array, by: Array | int, name: str) -> None:
    free = int((owner == _NOBODY).sum())
    owner[items] = by
    require(free - (owner == _NOBODY).sum() == len(items), f"{name} is counted twice")


def _claim_used(
    owner: Array, trees: Trees, rows: packing.Packing, name: str
) -> tuple[Array, Array]:
    """Give each tree the items that it loads or branches on. Returns them, and their trees."""
    used = np.append(rows.items.members, trees.item)
    tree = np.append(rows.items.spread(trees.tree_of(rows.leaf)), trees.tree_of(trees.start))
    is_free = owner[used] == _NOBODY
    owner[used[is_free]] = tree[is_free]
    require((owner[used] == tree).all(), f"two trees share {name}")
    return used, tree


def _rounded_up(
    trees: Trees, bounds: Numbers, gcd: Fraction, blocks: Ragged, network: Network
) -> Fraction:
    """The sum over the trees of the least cost that is possible, and no less than their bound."""
    top, bottom = (gcd * bounds.denominator).as_integer_ratio()
    least = [-(-bound * bottom // top) for bound in trees.least(bounds)]
    if len(blocks.members):
        divisor = int(gcd * network.size.denominator) or 1
        for tree, modulus, residue in _parities(blocks, network):
            if modulus:
                least[tree] += (residue // divisor - least[tree]) % (modulus // divisor)
    return gcd * sum(least)


def _parities(blocks: Ragged, network: Network) -> list[tuple[int, int, int]]:
    """Each tree with a block, and its modulus and residue as numerators of the sizes."""
    edges, tree = blocks.members, blocks.owners()
    size, listed = network.size[edges], np.flatnonzero(blocks.sizes)
    keys = tree.repeat(2).astype(np.int64) * network.nodes + network.pairs()[edges].ravel()
    places, place = np.unique(keys, return_inverse=True)
    totals = size[np.arange(len(edges)).repeat(2)].totals_by(place.astype(np.int32), len(places))
    of_totals = np.gcd.reduceat(_whole(totals), places.searchsorted(listed * network.nodes))
    of_sizes = np.gcd.reduceat(_whole(size), blocks.starts()[listed])
    residues = size.where(network.sign[edges] < 0).totals_by(tree, len(blocks))[listed]
    moduli = np.gcd(of_totals, 2 * of_sizes)
    return list(zip(listed.tolist(), moduli.tolist(), residues.whole_numerators(), strict=True))


def _whole(numbers: Numbers) -> Array:
    return integers.convert(numbers.numerators, integers.UNBOUNDED)


def _means(certificate: PackingCertificate, trees: Trees) -> str:
    used = {
        "negative cycles": trees.leaves,
        "pentagonal rows": certificate.leaf_pentagons is not None,
        "cliques": certificate.leaf_cliques is not None,
        "parity": certificate.block_sizes is not None,
        "elimination": {"eliminated_edges", "elimination_order"} & set(certificate),
        f"{trees.leaves:,} cases": trees.leaves > len(trees),
    }
    return either([means for means, is_used in used.items() if is_used] or ["reductions"], "and")
