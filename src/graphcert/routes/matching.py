"""The cheapest streets to take again so that no node is odd: a matching of the odd nodes.

After Edmonds and Johnson, "Matching, Euler tours and the Chinese postman". Each node belongs to the
odd node whose moats reach furthest past it. Only pairs whose regions touch can be closer than their
moats allow, so one search finds all that the matching still has to know.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, repeat
from typing import Any

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.routes import _blossom, _search, _trees
from graphcert.routes.network import Network

# Sums in the kernels stay below this many times the longest path.
_HEADROOM = 64


@dataclass(frozen=True)
class Moats:
    """The matching's dual, as docs/results.md describes it."""

    parent: Positions
    dual: Numbers
    anchor: Positions
    height: Numbers

    def odd_sets(self, is_odd: Flags, most_members: int) -> Ragged:
        """The sets of nodes whose borders the moats pay for: the smallest, up to a total size."""
        if not len(self.parent):
            return Ragged()
        unit = self.dual.sum() or 1
        around, height = _around(self.parent, self.dual).floats(unit), self.height.floats(unit)
        nodes = where(height > 0)
        # A node's home is the outermost set of its anchor whose moat reaches it.
        home = self.anchor[nodes]
        for ancestor in reversed(list(_ancestors(self.parent))):
            home = np.where(around[ancestor[home]] >= height[nodes], ancestor[home], home)
        place, first_place = _trees.postorder(self.parent)
        order = np.lexsort((-height[nodes], place[home]))
        nodes, home = nodes[order], home[order]
        is_last = np.append((np.diff(home) != 0) | (np.diff(height[nodes]) != 0), True)[: len(home)]
        wide = where(self.dual.signs())
        starts = place[home].searchsorted(first_place[np.append(home[is_last], wide)])
        stops = np.append(where(is_last) + 1, place[home].searchsorted(place[wide]))
        odd_before = np.append(0, is_odd[nodes].cumsum())
        kept = where((odd_before[stops] - odd_before[starts]) % 2)
        kept = kept[np.argsort((stops - starts)[kept], kind="stable")]
        kept = kept[(stops - starts)[kept].cumsum() <= most_members]
        sets = Ragged((stops - starts)[kept].astype(np.int32))
        shifts = sets.spread(starts[kept] - sets.starts())
        return Ragged(sets.sizes, nodes[shifts + np.arange(len(shifts))])


class MatchingBound:
    """What moats prove, on lengths that were reduced by these potentials of the junctions."""

    def __init__(
        self, network: Network, moats: Moats, potential: Numbers | None, unit: Fraction | int = 1
    ) -> None:
        """The moats and the potentials are in multiples of `unit`."""
        self.moats, self._unit = moats, unit
        self.potential = None if potential is None else self._scaled(potential)
        self.bound = moats.dual.sum() * unit
        if self.potential is None:
            self.bound += network.required_length
        else:
            self.bound += reduced_lengths(network, network.length, self.potential)[
                network.is_required
            ].sum()
            self.bound -= (self.potential * Numbers(network.departures[: network.junctions])).sum()
        self.bound = network.rounded_up(self.bound)

    def certificate(self) -> dict[str, Any]:
        return {
            "parent": self.moats.parent,
            "dual": self._scaled(self.moats.dual),
            "anchor": self.moats.anchor,
            "height": self._scaled(self.moats.height),
            "potential": self.potential,
        }

    def _scaled(self, numbers: Numbers) -> Numbers:
        scale = Fraction(self._unit, numbers.denominator)
        return Numbers(numbers.numerators, scale.denominator) * scale.numerator


def reduced_lengths(network: Network, lengths: Numbers, potential: Numbers) -> Numbers:
    """For each street, the less of its darts' lengths after what they climb is taken off."""
    tails, heads = network.junction[network.tail], network.junction[network.head]
    return network.shorter(lengths + potential[tails] - potential[heads])


def cheapest_join(
    graph: Incidence, is_odd: Flags, lengths: Numbers, deadline: Deadline
) -> tuple[Flags, Moats]:
    """The edges that have an odd degree at just the odd nodes, which must be connected."""
    odd = where(is_odd)
    if not len(odd):
        none = Numbers.repeat(0, 0)
        return np.zeros(graph.edges, bool), Moats(odd, none, odd, none)
    # Doubled, since the matching halves them.
    doubled = kernels.weights_for(lengths * 2, (_HEADROOM * graph.nodes).bit_length())
    width, denominator = doubled.dtype, 2 * lengths.denominator

    def numbers(weights: Array) -> Numbers:
        return Numbers(kernels.integers_of(weights), denominator)

    searches: Any = kernels.build_for(_search, width)
    blossoms: Any = kernels.build_for(_blossom, width)
    paths, matching = searches.ShortestPaths(graph, doubled, deadline), blossoms.Matching(len(odd))
    heights, gaps = np.zeros(graph.nodes, width), np.empty(graph.edges, width)
    for is_first in chain([True], repeat(False)):
        parent, duals, radii = _laminar_family(matching, len(odd), width)
        anchor = paths.regions(odd, radii, heights)
        borders = paths.borders(anchor, heights, is_first, gaps)
        one, other = anchor[graph.ends[2 * borders]], anchor[graph.ends[2 * borders + 1]]
        pairs = one, other, _trees.smallest_common_sets(parent, one, other)
        if not len(new := where(searches.too_close(parent, duals, pairs, is_first, gaps))):
            break
        matching.add(one[new], other[new], gaps.take(new))
        matching.complete(deadline)
    partner = matching.partners()
    lower = where(partner > np.arange(len(odd)))
    is_joined = paths.join(odd[lower], odd[partner[lower]]).view(bool)
    return is_joined, Moats(parent, numbers(duals), anchor, numbers(heights))


def _laminar_family(matching: Any, vertices: int, width: Any) -> tuple[Positions, Array, Array]:
    """The sets in use, each before its parent, with their duals; and the vertices' radii."""
    duals, radii = np.zeros(2 * vertices, width), np.zeros(vertices, width)
    parent, size = matching.nesting(duals, radii)
    used = where(parent > -2)
    used = used[np.argsort(size[used], kind="stable")]
    number = np.full(2 * vertices + 1, -1, np.int32)
    number[used] = np.arange(len(used))
    return number[parent[used]], duals.take(used), radii


def _ancestors(parent: Positions) -> Iterator[Positions]:
    """The parents, grandparents, fourth ancestors and so on. One more set, -1, holds all."""
    ancestor = np.append(parent, np.int32(-1))
    while ancestor.max() >= 0:
        yield ancestor
        ancestor = ancestor[ancestor]


def _around(parent: Positions, dual: Numbers) -> Numbers:
    """For each set the sum of the duals of all that hold it, and last a 0 for the set -1."""
    sums = Numbers.join([dual, Numbers.repeat(0, 1)])
    for ancestor in _ancestors(parent):
        sums = sums + sums[ancestor]
    return sums
