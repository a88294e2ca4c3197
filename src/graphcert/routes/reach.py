"""Where a route can go: the strong components that it passes, or the reason that there is none."""

from collections import defaultdict
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.components import strong_components
from graphcert.core.incidence import paired
from graphcert.routes import _cuts
from graphcert.routes.network import Network

# Without bans the first street that a corridor lacks shows why. Each try costs two searches.
_MOST_TRIES = 20


class Corridor(NamedTuple):
    """A chain of strong components. All four arrays but `component` are by dart."""

    component: Positions
    is_inside: Flags  # In one of the chain's components.
    is_connector: Flags  # One dart from each to the next.
    is_usable: Flags  # Those, and the others from each to the next.

    def lacks(self, network: Network) -> Positions:
        """The required streets that a route along the corridor cannot take."""
        is_covered = (self.is_inside | self.is_connector).reshape(-1, 2).any(axis=1)
        return where(network.is_required & ~is_covered)


class Condensation:
    """The strong components of these darts, numbered so that no dart leads to a lower one."""

    def __init__(self, tails: Array, heads: Array, nodes: int) -> None:
        count, component = strong_components(tails, heads, nodes)
        tails, heads = component[tails], component[heads]
        arcs = np.unique((tails.astype(np.int64) * count + heads)[tails != heads])
        earlier = defaultdict(list)
        for tail, head in zip(*np.divmod(arcs, max(count, 1)), strict=True):
            earlier[int(head)].append(int(tail))
        # For each component, the most darts on a chain of components that leads to it.
        depth = np.zeros(count, np.int64)
        for head in TopologicalSorter(earlier).static_order():
            depth[head] = max((depth[tail] + 1 for tail in earlier.get(head, ())), default=0)
        order = np.argsort(depth, kind="stable")
        self.component: Positions = order.argsort().astype(np.int32)[component]
        self.depth: Array = depth[component]


class Reach:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._darts = where(network.is_legal)
        arcs = network.tail[self._darts], network.head[self._darts]
        self.condensation = Condensation(*arcs, network.nodes)

    @cached_property
    def covers_all(self) -> bool:
        """Whether the corridor has every required street. If not, bans may yet allow a route."""
        return self.corridor is not None and not len(self.corridor.lacks(self.network))

    @cached_property
    def corridor(self) -> Corridor | None:
        """One with most of the required streets; None if the start does not lead to the end."""
        network, component = self.network, self.condensation.component
        tails, heads = component[network.tail], component[network.head]
        is_inside = network.is_legal & (tails == heads)
        connectors: list[int] = []
        if network.start is None:
            chain = [self._largest(component)]
        elif (found := self._best_chain(tails, heads, is_inside)) is None:
            return None
        else:
            chain, connectors = found
        place = np.full(network.nodes + 1, -2)
        place[chain] = np.arange(len(chain))
        is_inside &= place[tails] >= 0
        is_onward = network.is_legal & (place[tails] >= 0) & (place[heads] == place[tails] + 1)
        is_connector = np.zeros(len(tails), bool)
        is_connector[connectors] = True
        return Corridor(component, is_inside, is_connector, is_inside | is_onward)

    def largest_component(self) -> tuple[Flags, Flags]:
        """Its nodes and its streets. A given end leads back to a given start."""
        network, component = self.network, self.condensation.component
        if network.start != network.end and not network.has_origin:
            component = strong_components(*self._closed(self._darts), network.nodes)[1]
        inside = component == self._largest(component)
        darts = network.is_legal & inside[network.tail] & inside[network.head]
        return inside, darts[::2] | darts[1::2]

    def cut_off(self) -> Positions:
        """The required streets outside the largest component or, with an origin, the corridor."""
        network = self.network
        if not network.has_origin:
            return where(network.is_required & ~self.largest_component()[1])
        corridor = self.corridor
        return np.empty(0, np.int32) if corridor is None else corridor.lacks(network)

    def _largest(self, component: Positions) -> int:
        """By required streets. Of equals, the start's or else the earliest street's; -1 if none."""
        network = self.network
        tails, heads = component[network.tail], component[network.head]
        home = np.where(
            network.is_legal & (tails == heads) & network.is_required.repeat(2), tails, -1
        )
        homes = paired(home[::2], np.where(home[::2] == home[1::2], -1, home[1::2]))
        if not len(homes := homes[homes >= 0]):
            return -1
        sizes = np.bincount(homes, minlength=network.nodes)
        if network.start is not None and sizes[component[network.start]] == sizes.max():
            return int(component[network.start])
        return int(homes[sizes[homes].argmax()])

    def _best_chain(
        self, tails: Array, heads: Array, is_inside: Flags
    ) -> tuple[list[int], list[int]] | None:
        """Its components and connectors. Each street counts at one dart, an inner one if it can."""
        network = self.network
        counts = np.zeros((len(network), 2), bool)
        counts[:, 1] = network.is_required & is_inside[1::2] & ~is_inside[::2]
        counts[:, 0] = network.is_required & ~counts[:, 1]
        gains = counts.ravel()
        held = np.bincount(tails[gains & is_inside], minlength=network.nodes)
        last, first = self.condensation.component[network.closing_step].tolist()
        darts = where(network.is_legal & ~is_inside)
        darts = darts[np.argsort(tails[darts], kind="stable")]
        # For each component: the most streets on the way to it, minus the fewest connectors.
        best, entry = {first: (0, 0)}, {}
        for dart, tail, head, gain in np.column_stack(
            [darts, tails[darts], heads[darts], gains[darts] + held[heads[darts]]]
        ).tolist():
            if tail in best:
                merit = best[tail][0] + gain, best[tail][1] - 1
                if head not in best or merit > best[head]:
                    best[head], entry[head] = merit, dart
        if last not in best:
            return None
        chain, connectors = [last], []
        while chain[-1] != first:
            connectors.append(entry[chain[-1]])
            chain.append(int(tails[connectors[-1]]))
        return chain[::-1], connectors

    @cached_property
    def dead_ends(self) -> dict[str, Positions]:
        """The parts of a certificate that there is no route, if a simple one is found."""
        if self.covers_all:
            return {}
        if (inside := self._dead_end()) is not None:
            return {"dead_end": self._listed(inside)}
        network, corridor = self.network, self.corridor
        tails, heads = network.tail[self._darts], network.head[self._darts]
        for street in [] if corridor is None else corridor.lacks(network)[:_MOST_TRIES].tolist():
            after = self._reached(tails, heads, network.head[self._darts_of(street)])
            before = self._reached(heads, tails, network.tail[self._darts_of(street)])
            is_comparable = network.is_open & (after[network.tail] | before[network.head])
            others = where(network.is_required & ~is_comparable.reshape(-1, 2).any(axis=1))
            for other in others[others != street][:1].tolist():
                beyond = self._reached(tails, heads, network.head[self._darts_of(other)])
                return {"dead_end": self._listed(after), "other_dead_end": self._listed(beyond)}
        return {}

    def _dead_end(self) -> Flags | None:
        """A set that a route must meet and could not leave, not even by the closing step."""
        network = self.network
        tails, heads = self._closed(where(network.is_open))
        component = Condensation(tails, heads, network.nodes).component
        # What a route must meet: for each required street and each end, one of two pairs of nodes.
        streets = where(network.is_required)
        darts = np.stack([2 * streets, 2 * streets + network.is_two_way[streets]])
        ends = np.tile(network.closing_step, (2, 1))
        arrivals, departures = (
            np.hstack([side[darts], ends]).astype(np.int32) for side in (network.head, network.tail)
        )
        if not arrivals.size:
            return None
        # Of parts that no street joins, the smallest is the easiest for a reader to find.
        ends_in_pairs = np.stack([tails, heads], axis=1).astype(np.int32).ravel()
        part = _cuts.components(network.nodes, ends_in_pairs, np.ones(len(tails), np.uint8))[1]
        smallest = np.bincount(part)[part[arrivals]].max(axis=0).argmin()
        last = component[arrivals].min(axis=0).argmax()
        for candidate in (last, smallest) if np.ptp(part[arrivals]) == 0 else (smallest, last):
            inside = self._reached(tails, heads, arrivals[:, candidate])
            if (~inside[departures]).all(axis=0).any():
                return inside
        return None

    def _closed(self, darts: Positions) -> tuple[Array, Array]:
        """The tails and heads of these darts and of the closing step."""
        network = self.network
        tail, head = network.closing_step[:1], network.closing_step[1:]
        return np.append(network.tail[darts], tail), np.append(network.head[darts], head)

    def _darts_of(self, street: int) -> list[int]:
        return [2 * street, 2 * street + int(self.network.is_two_way[street])]

    def _reached(self, tails: Array, heads: Array, sources: Array) -> Flags:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import breadth_first_order

        root = self.network.nodes
        arcs = np.append(tails, np.full(len(sources), root)), np.append(heads, sources)
        graph = coo_array((np.ones(len(arcs[0]), bool), arcs), (root + 1, root + 1))
        inside = np.zeros(root + 1, bool)
        inside[breadth_first_order(graph, root, return_predecessors=False)] = True
        return inside[:root]

    def _listed(self, inside: Flags) -> Positions:
        """With the junctions of its ports, which no dart touches, so that a user can be told."""
        inside[self.network.junction[inside]] = True
        return where(inside)
