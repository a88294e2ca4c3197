"""Good routes without proof, as numbers of passes, from a *guide*: passes that are nearly a route.

Each required street gets the direction that the guide prefers. A tree of shortest paths joins up
those that lie apart, and a cheapest flow or matching balances the nodes. After Frederickson,
"Approximation algorithms for some postman problems".
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from graphcert.core.arrays import Array, Flags, where
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.routes import _search, _trees
from graphcert.routes.flow import CoarseLengths, Flow
from graphcert.routes.matching import cheapest_join
from graphcert.routes.network import Network
from graphcert.routes.reach import Corridor

# The net flow of a guide that settles a street's direction. The others are oriented to balance.
_DECIDED = 0.98
_Completion = Callable[[Array, Deadline], Array]  # Adds passes that balance the nodes.


class Tours:
    """Makes routes along a corridor that lacks no required street."""

    def __init__(self, network: Network, corridor: Corridor) -> None:
        self.network, self.corridor = network, corridor

    @cached_property
    def lengths(self) -> CoarseLengths:
        return CoarseLengths(self.network)

    def route(self, guide: Array, deadline: Deadline, rounds: int = 1) -> Array:
        """Each further round takes the last route as its guide, for as long as that pays."""
        best, least = guide, np.inf
        presence = np.minimum(np.maximum(guide[::2], guide[1::2]) + abs(_net(guide)) / 2, 1)
        for _ in range(rounds):
            passes = self._rounded(best, presence, deadline)
            if (length := passes @ self.lengths.whole.astype(float)) >= least:
                break
            best, least, presence = passes, length, _net(passes) != 0
        return best

    def hasty_route(self) -> Array:
        """For when the time is up before the first good one: its flow ignores the lengths."""
        network, nothing = self.network, np.zeros(2 * len(self.network))
        flow = Flow(network, Numbers.repeat(0, len(nothing)), self.corridor.is_usable)
        return self._built(nothing, nothing[::2], flow.completed, Deadline())[1]

    def first_passes(self, guide: Array) -> Array:
        """One over each required street."""
        network, corridor = self.network, self.corridor
        # A connector is there to be taken, and a dart outside the corridor cannot be.
        merit = np.where(corridor.is_inside, guide, np.where(corridor.is_connector, np.inf, -1))
        is_backwards = merit[1::2] > merit[::2]
        is_free = network.is_reversible & (abs(_net(guide)) < _DECIDED)
        is_free &= network.is_required & (network.tail[::2] != network.head[::2])
        is_set = network.is_required & ~is_free
        first = paired(is_set & ~is_backwards, is_set & is_backwards).astype(np.int64)
        extra = np.rint(np.maximum(guide - first, 0) * ~is_free.repeat(2)).astype(np.int64)
        passes: Array = network.oriented(first + extra, where(is_free)) - extra
        return passes

    def _rounded(self, guide: Array, presence: Array, deadline: Deadline) -> Array:
        network = self.network
        fixed, passes = self._built(guide, presence, self._completed, deadline)
        if not network.is_symmetric:
            least = self._covering.least_alike(passes, fixed)
            with suppress(TimeUp):  # The caller looks at the clock once it has the route.
                if (
                    route := network.as_route(self._covering.covering(least, deadline))
                ) is not None:
                    return route
        return passes

    def _built(
        self, guide: Array, presence: Array, completed: _Completion, deadline: Deadline
    ) -> tuple[Array, Array]:
        """Connected passes over the required streets, and a route that includes them."""
        fixed = self._joined(self.first_passes(guide), presence, deadline)
        route = self.network.as_route(passes := completed(fixed, deadline))
        if route is None:  # It has taken a way past some of the streets.
            is_connector = (passes > 0) & ~self.corridor.is_inside
            is_taken = passes[::2] + passes[1::2] > 0
            fixed = self._joined(np.maximum(fixed, is_connector), is_taken, deadline)
            route = self.network.as_route(completed(fixed, deadline))
        assert route is not None
        return fixed, route

    def _joined(self, fixed: Array, presence: Array, deadline: Deadline) -> Array:
        """With paths that join these passes up within each strong component.

        A street costs the less, the more of it is present already.
        """
        network, (darts, graph) = self.network, self._inner_darts
        is_centre = np.zeros(network.nodes, bool)
        is_centre[network.tail[fixed > 0]] = is_centre[network.head[fixed > 0]] = True
        if not network.has_origin:
            is_centre[network.closing_step] = True
        centres = where(is_centre)
        part = network.parts(fixed > 0)[centres]
        if not len(part) or part.min() == part.max():
            return fixed
        lengths = (self.lengths.whole[darts] * (1.001 - presence[darts >> 1])).astype(np.int64)
        heights = np.zeros(network.nodes, np.int64)
        paths = _search.ShortestPaths(graph, lengths, deadline)
        region = part[paths.regions(centres, np.zeros(len(centres), np.int64), heights)]
        entry = paths.entries()
        tails, heads = graph.ends[::2], graph.ends[1::2]
        is_reached = (is_centre | (entry >= 0))[tails]
        borders = where(is_reached & (region[tails] != region[heads]))
        distances = lengths[borders] - heights[tails[borders]] - heights[heads[borders]]
        borders = borders[np.argsort(distances, kind="stable")]
        is_taken = _trees.spanning_paths(graph.ends, entry, region, borders).reshape(-1, 2)
        turns_round = is_taken[:, 1] & network.is_reversible[darts >> 1]
        taken = (darts + turns_round)[is_taken.any(axis=1)]
        joined: Array = fixed + np.bincount(taken, minlength=len(fixed))
        return joined

    def _completed(self, fixed: Array, deadline: Deadline) -> Array:
        network = self.network
        if not network.is_symmetric:
            return self._completing.completed(fixed, deadline)
        streets, graph, lengths = self._matchable
        counts = fixed[::2] + fixed[1::2]
        is_odd = network.odd_after(counts % 2 == 1)
        counts[streets] += cheapest_join(graph, is_odd, lengths, deadline)[0]
        return two_way_passes(network, counts)

    @cached_property
    def _completing(self) -> Flow:
        return Flow(self.network, Numbers(self.lengths.whole), self.corridor.is_usable)

    @cached_property
    def _covering(self) -> Flow:
        return Flow(self.network, Numbers(self.lengths.whole), self.corridor.is_usable)

    @cached_property
    def _inner_darts(self) -> tuple[Array, Incidence]:
        """Those inside the corridor's components, and only one of a reversible street."""
        network = self.network
        is_twin: Flags = paired(0 * network.is_reversible, network.is_reversible) > 0
        darts = where(self.corridor.is_inside & ~is_twin)
        return darts, Incidence(paired(network.tail[darts], network.head[darts]), network.nodes)

    @cached_property
    def _matchable(self) -> tuple[Array, Incidence, Numbers]:
        """The usable streets of a symmetric map. A link is too long to serve as a shortcut."""
        network, lengths = self.network, self.lengths.whole[::2]
        streets = where(self.corridor.is_usable[::2])
        lengths = np.where(streets < network.first_link, lengths[streets], lengths.sum() + 1)
        graph = Incidence(network.street_map.ends_of(streets), network.junctions)
        return streets, graph, Numbers(lengths)


def two_way_passes(network: Network, counts: Array) -> Array:
    """On a symmetric map, passes that take each street so many times, in balance if they can."""
    is_link = ~network.is_two_way
    fixed = paired(np.where(is_link, counts, counts // 2), counts // 2).astype(np.int64)
    return network.oriented(fixed, where((counts % 2 == 1) & ~is_link))


def _net(passes: Array) -> Array:
    net: Array = passes[::2] - passes[1::2]
    return net
