"""Checks the lengths of the signed paths from one source.

**Undirected.** The tree gives each node v a path of length d(v) and sign p(v), and no edge shortens
d. The *key* of an edge uv is the length of a negative closed walk through it: d(u) + w + d(v) if
its sign disagrees with p, else the lesser of q(u) + w + d(v) and d(u) + w + q(v). A blossom is a
subtree, and its base is its top. A merge of key h unites the blossoms on the cycle through its
edge, and gives each base x that it swallows q(x) = h - d(x). That is the length of a path of the
sign -p(x), round the cycle the other way. It is simple, since it crosses each blossom once, by a
path to the base that stays inside. The keys of merges never fall, and each edge's ends share a
blossom by its key's time.

Then no path W to t of the sign -p(t) is shorter than q(t). Else take one with the least time θ =
|W| + d(t), and then the fewest edges. At θ, t is still the base of a blossom B, which lacks the
source. Let uv be the last edge by which W enters B; we show that its key is at most θ, so that u
would be in B. Note that d(v) ≤ d(t) + |W from v|. That settles an edge that disagrees with p. If it
agrees and W reaches u with the sign -p(u), then q(u) ≤ |W to u| by the choice of W. Otherwise the
tree path to t and then W backwards is a path to v of the sign -p(v), at a time of at most θ. Were
it shorter than q(v), its time would be below that of v's merge, hence below θ, against the choice
of W.

For one pair, all this is needed only before the time of its own path, and a node that the tree
lacks must be at least half that time away.

**Directed and mixed.** The paths are walked. A path meets each node with at most one sign, so it
survives in one of the two cases of any branching. A bound therefore holds in a case if no walk
there is shorter, or if it holds in both cases of one of its branchings.
"""

import math
from typing import Any

import numpy as np

from graphcert.core import checking, kernels
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers
from graphcert.paths.check import _directed, _undirected
from graphcert.paths.check.network import Network

_UNDIRECTED_PARTS = ("tree", "merges")
_DIRECTED_PARTS = ("steps", "parents", "last_steps", "branch")
_WRONG_LENGTH = "a length is not that of the certificate's path"


class Checker:
    """Checks what is claimed from one source after another. A state is 2·node, +1 if negative."""

    def __init__(self, network: Network, by_walks: bool = False) -> None:
        """`by_walks`, an undirected network too is proved by cases."""
        self.network, self._has_blossoms = network, network.is_undirected and not by_walks
        self.parts = _UNDIRECTED_PARTS if self._has_blossoms else _DIRECTED_PARTS
        self._raw = network.raw_lengths
        kernel: Any = _undirected if self._has_blossoms else _directed
        build = kernels.build_for(kernel, self._raw.dtype)
        self._kernel = (build.Blossoms if self._has_blossoms else build.Cases)(network, self._raw)

    def check(
        self, source: int, states: Positions, length: Numbers, bound: Numbers, certificate: Any
    ) -> None:
        """Paths of these lengths exist, and none are shorter than the bounds."""
        if self._has_blossoms:
            found = self._check_merges(source, states, length, bound, certificate)
        else:
            found = self._check_steps(source, states, length, certificate)
            self._check_branch(source, states, states, bound, certificate)
        require(not found.differs(length).any(), _WRONG_LENGTH)

    def check_bounds(
        self, source: int, states: Positions, bound: Numbers, certificate: Any
    ) -> None:
        """No paths are shorter than the bounds."""
        if not self._has_blossoms:
            self._check_branch(source, states, states, bound, certificate)
            return
        least = self._check_merges(source, states, bound, bound, certificate)
        slack = least.finite_part() - bound.finite_part()
        holds = ~least.finite() | bound.finite() & (slack.signs() >= 0)
        require(holds.all(), "the blossoms leave a path that is shorter than the bound")

    def check_row(
        self,
        source: int,
        states: Positions,
        columns: Positions,
        length: Numbers,
        bound: Numbers,
        certificate: Any,
    ) -> None:
        """Likewise, with lengths for the targets in `columns` alone, and no path to the others."""
        places = states_of(columns)
        if self._has_blossoms:
            lengths = _spread(length, places, len(states))
            bounds = lengths if bound is length else _spread(bound, places, len(states))
            self.check(source, states, lengths, bounds, certificate)
            return
        listed = states.take(places)
        found = self._check_steps(source, listed, length, certificate)
        require(not found.differs(length).any(), _WRONG_LENGTH)
        self._check_branch(source, states, listed, bound, certificate)

    def _darts(self, certificate: Any, name: str) -> Positions:
        return checking.positions(certificate[name], name, 2 * len(self._raw))

    def _check_merges(
        self, source: int, states: Positions, length: Numbers, bound: Numbers, certificate: Any
    ) -> Numbers:
        require(
            bound is length or not bound.differs(length).any(), "an undirected search never stops"
        )
        tree, merges = (self._darts(certificate, name) for name in self.parts)
        fault = self._kernel.replay(source, tree, merges)
        fault = fault or self._kernel.is_complete(states[0] if len(states) == 1 else -1)
        require(not fault, fault)
        raw = np.zeros(len(states), self._raw.dtype)
        return self.network.numbers(raw, self._kernel.lengths(states, raw))

    def _check_steps(
        self, source: int, states: Positions, length: Numbers, certificate: Any
    ) -> Numbers:
        """The lengths of the certificate's paths, one for each finite `length`."""
        steps = self._darts(certificate, "steps")
        parents = checking.positions(
            certificate["parents"], "parents", len(steps), least=-1, shape=steps.shape
        )
        is_found = length.finite()
        last = 1 + checking.positions(
            certificate["last_steps"],
            "last_steps",
            len(steps),
            least=-1,
            shape=(int(np.count_nonzero(is_found)),),
        )
        along = np.zeros(len(steps) + 1, self._raw.dtype)
        reached = self._kernel.paths(source, steps, parents, along)
        require(reached is not None, "the steps do not form simple paths from the source")
        is_right = np.array_equal(reached.take(last), states[is_found])
        require(is_right, "a path has the wrong end or sign")
        raw = np.zeros(len(states), self._raw.dtype)
        raw[is_found] = along.take(last)
        return self.network.numbers(raw, is_found)

    def _check_branch(
        self, source: int, asked: Positions, states: Positions, bound: Numbers, certificate: Any
    ) -> None:
        """The bounds are those of the `states`. The others that were `asked` for have no path."""
        nodes = len(self.network.graph.nodes)
        branch = checking.positions(certificate["branch"], "branch", nodes, least=-1)
        claims, is_finite = self._in_units(bound), bound.finite().view(np.uint8)
        fault = self._kernel.bounds(source, branch, asked, states, claims, is_finite)
        require(not fault, fault)

    def _in_units(self, bound: Numbers) -> Array:
        """The same claims, as whole multiples of the lengths' unit that the kernel can hold."""
        require((bound.signs() >= 0).all(), "a bound is negative")
        length = self.network.length
        most_bits = length.bits + (2 * len(self.network.graph.nodes)).bit_length()
        if bound.denominator != length.denominator or bound.bits > most_bits:
            wholes = (math.ceil(claim * length.denominator) for claim in bound.fractions())
            past_any_walk = (1 << most_bits) - 1
            bound = Numbers(np.array([min(whole, past_any_walk) for whole in wholes], object))
        return kernels.in_width(bound.numerators, self._raw.dtype)


def states_of(nodes: Positions) -> Positions:
    states = np.empty(2 * len(nodes), np.int32)
    states[::2], states[1::2] = 2 * nodes, 2 * nodes + 1
    return states


def _spread(values: Numbers, places: Positions, count: int) -> Numbers:
    """These values at these places, and infinity elsewhere."""
    numerators, infinite = np.zeros(count, values.numerators.dtype), np.ones(count, np.int8)
    numerators[places], infinite[places] = values.numerators, ~values.finite()
    return Numbers(numerators, values.denominator, infinite, values.bits)
