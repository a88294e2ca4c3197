"""The network on which a route is sought. docs/results.md defines it, and how it is numbered.

A junction with a banned turn is split into ports, and links of length 0 stand for its legal turns.
Links from an origin and to a destination stand for the choice of a route's ends. So every question
becomes one: the shortest walk from `start` to `end` that takes the required streets.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, dart_ends
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.street_rules import StreetRules
from graphcert.routes import _cuts
from graphcert.routes.orientation import oriented


class Itinerary(NamedTuple):
    """Where a route must start and end; None for wherever is best."""

    start: int | None
    end: int | None
    is_closed: bool

    @classmethod
    def asked(cls, start: int | None, end: int | None, closed: bool) -> "Itinerary":
        if closed:
            start, end = end if start is None else start, start if end is None else end
        return cls(start, end, start == end and (closed or start is not None))


@dataclass(frozen=True)
class Network:
    """Street i has the darts 2i, which is always open, and 2i + 1. *Passes* count by dart."""

    graph_darts: Positions  # For each dart but the links', which come last.
    junctions: int
    junction: Positions  # By node. The junctions are the first nodes, and the ports the others.
    tail: Positions
    head: Positions
    length: Numbers  # 0 for a closed dart.
    is_two_way: Flags
    is_required: Flags
    is_banned: Flags  # A link that only the joint between a round trip's end and start may take.
    start: int | None
    end: int | None
    has_origin: bool

    @classmethod
    def of(
        cls, graph: Graph, rules: StreetRules, itinerary: Itinerary, dropped: Array | None = None
    ) -> "Network":
        is_open = rules.length.finite().reshape(-1, 2)
        is_street = is_open[:, 0] | is_open[:, 1]
        is_street[[] if dropped is None else dropped] = False
        edges = where(is_street)
        forwards = np.where(is_open[edges, 0], 2 * edges, 2 * edges + 1)
        darts = paired(forwards, forwards ^ 1)
        bans = rules.banned_turns[is_street[rules.banned_turns[:, ::2]].all(axis=1)]
        start, end, is_closed = itinerary
        has_origin = any(
            not is_closed if node is None else node in bans[:, 1] for node in (start, end)
        )
        junctions = len(graph.nodes) + 2 * has_origin
        ports = _Ports(bans, len(graph.weight), junctions)
        junction = np.append(np.arange(junctions), ports.junction).astype(np.int32)
        tails, heads, is_banned = ports.turns(with_banned=is_closed and start is None)
        if has_origin:
            is_real = junction < len(graph.nodes)
            firsts = where(is_real if start is None else junction == start)
            lasts = where(is_real if end is None else junction == end)
            start, end = junctions - 2, junctions - 1
            tails = np.concatenate([tails, np.full(len(firsts), start), lasts])
            heads = np.concatenate([heads, firsts, np.full(len(lasts), end)])
        ends, no_link = dart_ends(graph), np.zeros(len(tails), bool)
        lengths = Numbers(rules.length.numerators, rules.length.denominator)[darts]
        return cls(
            graph_darts=darts,
            junctions=junctions,
            junction=junction,
            tail=np.append(ports.node(ends[darts], 1, darts >> 1), paired(tails, heads)),
            head=np.append(ports.node(ends[darts ^ 1], 0, darts >> 1), paired(heads, tails)),
            length=Numbers.join([lengths, Numbers.repeat(0, 2 * len(tails))]),
            is_two_way=np.append(is_open[edges].all(axis=1), no_link),
            is_required=np.append(rules.is_required[edges], no_link),
            is_banned=np.pad(is_banned, (len(edges), len(tails) - len(is_banned))),
            start=start,
            end=end,
            has_origin=has_origin,
        )

    def __len__(self) -> int:
        return len(self.is_required)

    @property
    def nodes(self) -> int:
        return len(self.junction)

    @property
    def first_link(self) -> int:
        return len(self.graph_darts) // 2

    @property
    def has_ports(self) -> bool:
        return self.nodes > self.junctions

    @property
    def closing_step(self) -> Positions:
        """The end and the start; nothing for a round trip from anywhere."""
        return np.array([node for node in (self.end, self.start) if node is not None], np.int32)

    def without_bans(self) -> "Network":
        """With each junction in one piece, so that its turns are loops."""
        if not self.has_ports:
            return self
        return replace(
            self,
            junction=self.junction[: self.junctions],
            tail=self.junction[self.tail],
            head=self.junction[self.head],
        )

    @cached_property
    def is_open(self) -> Flags:
        return np.stack([np.ones(len(self), bool), self.is_two_way], axis=1).ravel()

    @cached_property
    def is_legal(self) -> Flags:
        return self.is_open & ~self.is_banned.repeat(2)

    @cached_property
    def is_reversible(self) -> Flags:
        """The two-way streets whose darts join the same two nodes."""
        same = (self.tail[::2] == self.head[1::2]) & (self.head[::2] == self.tail[1::2])
        flags: Flags = self.is_two_way & same
        return flags

    @cached_property
    def is_windy(self) -> Flags:
        flags: Flags = self.is_two_way & self.length[::2].differs(self.length[1::2])
        return flags

    @cached_property
    def is_symmetric(self) -> bool:
        """Every street is the same in both directions."""
        is_alike = self.is_two_way[: self.first_link].all() and not self.is_windy.any()
        return bool(is_alike and not self.has_ports)

    @cached_property
    def street_map(self) -> Incidence:
        """The streets between the junctions."""
        return Incidence(self.junction[paired(self.tail[::2], self.head[::2])], self.junctions)

    @cached_property
    def departures(self) -> Array:
        """How often a route leaves each node, less how often it arrives."""
        net = np.zeros(self.nodes, np.int64)
        if self.start != self.end:
            net[self.closing_step] = -1, 1
        return net

    @cached_property
    def is_odd(self) -> Flags:
        return self.odd_after(self.is_required)

    def odd_after(self, streets: Flags) -> Flags:
        """The junctions where a route that took these streets once each could not go on."""
        degrees = np.bincount(self.street_map.ends_of(streets), minlength=self.junctions)
        flags: Flags = (degrees + self.departures[: self.junctions]) % 2 == 1
        return flags

    @cached_property
    def gcd(self) -> Fraction:
        """Every route's length is a multiple of this."""
        return self.length.gcd() or Fraction(1)

    @cached_property
    def shares(self) -> Array:
        """Each dart's length as a share of them all: in floats, for guidance only."""
        return self.length.floats(self.length.sum() or 1)

    def shorter(self, lengths: Numbers) -> Numbers:
        """For each street, the less of these lengths of its open darts."""
        back_is_less = (lengths[1::2] - lengths[::2]).signs() < 0
        return lengths[np.arange(0, 2 * len(self), 2) + (back_is_less & self.is_two_way)]

    @cached_property
    def required_length(self) -> Fraction:
        return self.shorter(self.length)[self.is_required].sum()

    def rounded_up(self, bound: Fraction) -> Fraction:
        """The least length from this bound on that a route can have."""
        return max(math.ceil(bound / self.gcd) * self.gcd, self.required_length)

    def cost(self, passes: Array) -> Fraction:
        used = where(passes)
        return (self.length[used] * Numbers(passes[used].astype(np.int64))).sum()

    def surplus(self, passes: Array) -> Array:
        """How often these passes leave each node beyond what a route must."""
        out, back = (np.bincount(ends, passes, self.nodes) for ends in (self.tail, self.head))
        surplus: Array = np.rint(out - back).astype(np.int64) - self.departures
        return surplus

    def oriented(self, fixed: Array, free: Positions) -> Array:
        """Add to the `fixed` passes one over each `free` street, the way that balances best."""
        tails, heads = self.tail[2 * free], self.head[2 * free]
        backwards, _ = oriented(tails, heads, tails != heads, self.surplus(fixed))
        passes: Array = fixed + np.bincount(2 * free + backwards, minlength=len(fixed))
        return passes

    def parts(self, is_taken: Flags) -> Positions:
        """For each node, its component in these darts."""
        part: Positions = _cuts.components(self.nodes, self.dart_ends, is_taken.view(np.uint8))[1]
        return part

    @cached_property
    def dart_ends(self) -> Positions:
        return paired(self.tail, self.head)

    def as_route(self, passes: Array) -> Array | None:
        """Those of these passes that make a route, if some do."""
        if self.surplus(passes).any() or passes[::2][self.is_banned].sum() > 1:
            return None
        required = 2 * where(self.is_required)
        part = self.parts(passes > 0)
        start = self.start
        if start is None and len(required):
            start = self.tail[required[0] + (passes[required[0]] == 0)]
        route: Array = passes * (start is not None and part[self.tail] == part[start])
        return route if (route[required] + route[required + 1]).all() else None


class _Ports:
    """A port's key orders it by junction, then arriving (0) before leaving (1), then by edge.

    Each edge that a ban names has its own port, and the others share that of the edge -1.
    """

    def __init__(self, bans: Positions, edges: int, first_node: int) -> None:
        self._span, self._first_node = edges + 1, first_node
        entering, at, leaving = bans.T
        self._bans = self._key(at, 0, entering), self._key(at, 1, leaving)
        shared = self._key(at, 0, -1), self._key(at, 1, -1)
        self._keys = np.unique(np.concatenate([*self._bans, *shared]))
        self.junction = self._keys // (2 * self._span)

    def _key(self, junctions: Array, side: int, edges: Array | int) -> Array:
        keys: Array = (2 * junctions.astype(np.int64) + side) * self._span + edges + 1
        return keys

    def node(self, junctions: Positions, side: int, edges: Positions) -> Positions:
        """Where these edges meet these junctions."""
        nodes, split = junctions.copy(), where(np.isin(junctions, self.junction))
        own, shared = (self._key(junctions[split], side, edge) for edge in (edges[split], -1))
        keys = np.where(np.isin(own, self._keys), own, shared)
        nodes[split] = self._first_node + self._keys.searchsorted(keys)
        return nodes

    def turns(self, *, with_banned: bool) -> tuple[Array, Array, Flags]:
        """The tails and heads of the links inside junctions, and which of them are banned."""
        side = self._keys // self._span
        arriving = where(side % 2 == 0)
        first, beyond = (side.searchsorted(side[arriving] + step) for step in (1, 2))
        exits = Ragged(beyond - first, np.arange((beyond - first).sum()))
        tails, heads = exits.spread(arriving), exits.members + exits.spread(first - exits.starts())
        entering, leaving = (self._keys.searchsorted(keys) for keys in self._bans)
        is_banned = np.isin(np.int64(len(side)) * tails + heads, len(side) * entering + leaving)
        kept = where(~is_banned | with_banned)
        return self._first_node + tails[kept], self._first_node + heads[kept], is_banned[kept]
