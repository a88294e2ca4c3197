"""Routes as numbers of passes, by dart: 2i along street i from its source, and 2i + 1 back."""

from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.routes import _search, _turns
from graphcert.routes.euler import first_node, oriented
from graphcert.routes.streets import Streets


class Tours:
    """Makes routes over streets that have one."""

    def __init__(self, streets: Streets, deadline: Deadline) -> None:
        self.streets = streets
        self.graph = Incidence(paired(streets.source, streets.target), streets.nodes)
        self.is_free = streets.is_two_way & (streets.source != streets.target)
        # Doubled, since the matching halves them.
        self.lengths = kernels.weights_for(streets.length * 2, (8 * streets.nodes**2).bit_length())
        build: Any = kernels.build_for(_search, self.lengths.dtype)
        self.search = build.Search(self.graph, self.lengths, deadline)
        self._order = np.random.default_rng(0).permutation(streets.nodes).astype(np.int32)

    def numbers(self, doubled: Array) -> Numbers:
        return Numbers(kernels.integers_of(doubled), 2 * self.streets.length.denominator)

    def cost(self, passes: Array) -> Fraction:
        """The length that is driven again."""
        again = passes[::2] + passes[1::2] - 1
        used = where(again)
        return (self.streets.length[used] * Numbers(again[used].astype(np.int64))).sum()

    def surplus(self, passes: Array) -> Array:
        """How often these passes leave each node beyond what a route must."""
        net, streets = passes[::2] - passes[1::2], self.streets
        out, back = (
            np.bincount(ends, net, streets.nodes) for ends in (streets.source, streets.target)
        )
        return np.asarray(np.rint(out - back), np.int64) - streets.departures()

    def orient(self, fixed: Array, free: Positions) -> Array:
        """Add to the `fixed` passes one over each `free` street, the way that balances best."""
        source, target = self.streets.source[free], self.streets.target[free]
        backwards, _ = oriented(source, target, source != target, self.surplus(fixed))
        passes: Array = fixed + np.bincount(2 * free + backwards, minlength=len(fixed))
        return passes

    def first_passes(self) -> Array:
        return self.orient(paired(~self.is_free, 0 * self.is_free), where(self.is_free))

    def completed(self, first_passes: Array) -> tuple[Array, Numbers]:
        """With the cheapest extra passes that make a route of these, and the flow's potentials."""
        supply = -self.surplus(first_passes).astype(np.int32)
        potentials = np.zeros(self.streets.nodes, self.lengths.dtype)
        flow = self.search.flow(
            self.streets.is_two_way.view(np.uint8), supply, self._order, potentials
        )
        return first_passes + flow, self.numbers(potentials)

    def by_hubs(self) -> Array:
        """A poor route at once: extra passes go by way of one node of their strong component."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import breadth_first_order

        streets, passes = self.streets, self.first_passes()
        nodes, ends, surplus = streets.nodes, self.graph.ends, self.surplus(passes)
        component = streets.components(closing=False)[1]
        darts = where(paired(np.ones(len(streets)), streets.is_two_way))
        darts = darts[component[ends[darts]] == component[ends[darts ^ 1]]]
        hubs = np.unique(component, return_index=True)[1]
        for outwards in (1, 0):
            near, far = ends[darts ^ (1 - outwards)], ends[darts ^ outwards]
            links = np.append(near, 0 * hubs + nodes), np.append(far, hubs)
            tree = coo_array((np.ones(len(links[0]), bool), links), (nodes + 1, nodes + 1))
            order, parent = breadth_first_order(tree, nodes)
            load, above = (
                [*np.maximum(surplus if outwards else -surplus, 0).tolist(), 0],
                parent.tolist(),
            )
            for node in order[:0:-1].tolist():
                load[above[node]] += load[node]
            in_tree = where(parent[far] == near)
            reached, one_each = np.unique(far[in_tree], return_index=True)
            passes[darts[in_tree[one_each]]] += np.array(load)[reached]
        there_and_back = np.minimum(passes[::2], passes[1::2]) - (passes[::2] == passes[1::2])
        passes -= np.maximum(there_and_back, 0).repeat(2)
        return passes

    def walk(self, passes: Array) -> tuple[Positions, Positions]:
        """The darts and the nodes in driving order."""
        streets, start = self.streets, first_node(self.streets)
        darts = np.arange(len(passes), dtype=np.int32).repeat(passes)
        if not len(darts):
            return darts, start
        ends = paired(self.graph.ends[darts], self.graph.ends[darts ^ 1])
        away = ends[np.arange(len(ends)) ^ 1]
        away[away == ends] = -1
        is_one_way = ~self.is_free[darts >> 1] & (away[::2] >= 0)
        if streets.end is not None:  # One more step closes the route, and is cut out again.
            ends, away = (
                np.append(ends, np.array([streets.end, start[0]], np.int32)),
                np.append(away, np.full(2, -1, np.int32)),
            )
            is_one_way = np.append(is_one_way, True)
        order = _turns.Turns(Incidence(ends, streets.nodes), away, is_one_way).order(start[0])
        if streets.end is not None:
            order = np.roll(order, -int((order >> 1).argmax()))[1:]
        ordered = darts[order >> 1] ^ (order & 1 & streets.is_two_way[darts[order >> 1] >> 1])
        return ordered, np.append(start, self.graph.ends[ordered ^ 1])
