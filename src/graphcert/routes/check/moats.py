"""A lower bound from potentials and a matching's dual.

Potentials change every route's length by the same amount, so let each street be as long as its
shorter reduced dart. The passes beyond the first over each required street have odd degree at just
the odd junctions. Draw nested sets of those as a tree, whose edge above each set has the set's dual
as its length: its *moat*. Put every junction somewhere on that tree, each odd one at its own leaf.
If no street is shorter than the way between its ends on the tree, those passes are at least as long
as the tree's edges that they cross, and they cross the edge above every odd set.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import where
from graphcert.core.checking import require
from graphcert.core.nesting import Nesting
from graphcert.core.numbers import Numbers
from graphcert.routes.check.network import Network

if TYPE_CHECKING:
    from graphcert.routes.result import PostmanCertificate


def bound_by_moats(network: Network, certificate: PostmanCertificate) -> Fraction:
    reduced, change = network.length, Fraction()
    if certificate.potential is not None:
        given = checking.exact_values(certificate.potential, "potential", network.junctions)
        potential = given[network.junction]
        reduced = reduced + potential[network.tail] - potential[network.head]
        require((reduced.signs()[network.is_open] >= 0).all(), "a reduced length is negative")
        change = -(potential * Numbers(network.departures())).sum()
    length = network.shorter_way(reduced)
    return length[network.is_required].sum() + _moats(network, length, certificate) + change


def _moats(network: Network, length: Numbers, certificate: PostmanCertificate) -> Fraction:
    odd = where(network.odd_junctions())
    parent = checking.positions(certificate.parent, "parent", 2 * len(odd), least=-1)
    require(len(odd) <= len(parent) > parent.max(initial=-1), "the sets must hold the odd nodes")
    dual = checking.exact_values(certificate.dual, "dual", len(parent))
    count = network.junctions if len(odd) else 0
    anchor = checking.positions(certificate.anchor, "anchor", len(odd), shape=(count,))
    height = checking.exact_values(certificate.height, "height", count)
    if not len(odd):
        return Fraction()
    require((dual.signs() >= 0).all(), "a moat has a negative width")
    laminar = Nesting(parent, dual, len(odd))
    parts = np.bincount(parent[parent >= 0], minlength=len(parent))[len(odd) :]
    require((parts % 2).all(), "a set has an even number of odd nodes")
    is_own_anchor = anchor[odd] == np.arange(len(odd))
    is_at_leaf = is_own_anchor & ~height[odd].differs(laminar.around[: len(odd)])
    require(is_at_leaf.all(), "an odd node is not at its own leaf")

    # On the tree two nodes are |r - r'| apart, or r + r' - 2z if their ways fork lower, at z.
    source, target = network.street_ends()
    one, other = height[source], height[target]
    require(((length - abs(one - other)).signs() >= 0).all(), "a street is shorter than its moats")
    forks = where(anchor[source] != anchor[target])
    shared = laminar.shared(anchor[source[forks]], anchor[target[forks]])
    slack = length[forks] - one[forks] - other[forks] + shared * 2
    require((slack.signs() >= 0).all(), "a street is shorter than its moats")
    return dual.sum()
