"""The network: a map on which the legal routes are just the closed walks.

A junction with a banned turn is split into *ports*, and *links* of length 0 join those where the
turn is legal. Where an end of the route is free or split, an origin and a destination are linked
to the nodes that may serve. A *closing step* leads from the route's end back to its start.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, dart_ends
from graphcert.core.numbers import Numbers
from graphcert.core.street_rules import StreetRules
from graphcert.routes.check.walk import Ends

_ARRIVING, _LEAVING = 0, 1
_OTHERS = -1  # In place of a street: the port of all streets that no ban names.
_Port = tuple[int, int, int]  # A junction, a side and a street.
_Link = tuple[int, int, bool]  # Two nodes, and whether the turn is banned.


@dataclass(frozen=True)
class Network:
    """Street i has the darts 2i, which is open, and 2i + 1. The links are its last streets."""

    edges: Positions  # The graph's edge for each street that is no link.
    junctions: int  # The graph's nodes, and the origin and the destination if it has them.
    junction: Positions  # By node.
    tail: Positions
    head: Positions
    length: Numbers
    is_open: Flags
    is_required: Flags  # By street, like the next.
    is_banned: Flags
    start: int | None
    end: int | None
    has_origin: bool

    def __len__(self) -> int:
        return len(self.is_required)

    @property
    def nodes(self) -> int:
        return len(self.junction)

    def departures(self) -> Array:
        """How often a route leaves each node, less how often it arrives."""
        net = np.zeros(self.nodes, np.int64)
        if self.start != self.end:
            net[self.start], net[self.end] = 1, -1
        return net

    def street_ends(self) -> tuple[Positions, Positions]:
        """The two junctions of each street."""
        return self.junction[self.tail[::2]], self.junction[self.head[::2]]

    def odd_junctions(self) -> Flags:
        """Where a route that took just the required streets, once each, could not go on."""
        ends = np.concatenate([side[self.is_required] for side in self.street_ends()])
        degrees = np.bincount(ends, minlength=self.junctions)
        flags: Flags = (degrees + self.departures()[: self.junctions]) % 2 == 1
        return flags

    def always(self, holds: Flags) -> Flags:
        """The required streets for all of whose open darts something `holds`."""
        flags: Flags = self.is_required & holds[::2] & (holds[1::2] | ~self.is_open[1::2])
        return flags

    def shorter_way(self, lengths: Numbers) -> Numbers:
        """For each street, the less of these lengths of its open darts."""
        is_back = self.is_open[1::2] & ((lengths[1::2] - lengths[::2]).signs() < 0)
        return lengths[2 * np.arange(len(self)) + is_back]

    def required_length(self) -> Fraction:
        return self.shorter_way(self.length)[self.is_required].sum()


def network_of(graph: Graph, rules: StreetRules, ends: Ends, is_dropped: Flags) -> Network:
    is_open = rules.length.finite()
    edges = where((is_open[::2] | is_open[1::2]) & ~is_dropped)
    darts = ((2 * edges + ~is_open[2 * edges])[:, None] ^ np.arange(2)).ravel()
    tail, head = dart_ends(graph)[darts], dart_ends(graph)[darts ^ 1]
    bans = _bans_among(edges, rules)

    split = {junction for _, junction, _ in bans}
    is_free = not ends.is_closed and None in (ends.start, ends.end)
    has_origin = is_free or ends.start in split or ends.end in split
    junctions = len(graph.nodes) + 2 * has_origin
    ports = _ports(bans, first=junctions)
    junction = np.append(np.arange(junctions), [port[0] for port in ports]).astype(np.int32)
    for side, nodes in ((_ARRIVING, head), (_LEAVING, tail)):
        for dart in where(np.isin(nodes, list(split))).tolist():
            at = int(nodes[dart])
            nodes[dart] = ports.get((at, side, dart // 2), ports[at, side, _OTHERS])

    # Where a round trip may start anywhere, it may start in the midst of a banned turn.
    may_wrap = ends.is_closed and ends.start is None
    turns = [link for link in _turns(ports, bans) if may_wrap or not link[2]]
    links = np.array(turns, np.int32).reshape(-1, 3)
    start, end = ends.start, ends.end
    if has_origin:
        start, end = junctions - 2, junctions - 1
        firsts, lasts = (
            where(junction < len(graph.nodes) if given is None else junction == given)
            for given in (ends.start, ends.end)
        )
        from_origin = np.stack([0 * firsts + start, firsts, 0 * firsts], axis=1)
        to_destination = np.stack([lasts, 0 * lasts + end, 0 * lasts], axis=1)
        links = np.concatenate([links, from_origin, to_destination])

    lengths = rules.length[darts].where(is_open[darts])
    return Network(
        edges=edges,
        junctions=junctions,
        junction=junction,
        tail=np.append(tail, links[:, [0, 1]]),
        head=np.append(head, links[:, [1, 0]]),
        length=Numbers.join([lengths, Numbers.repeat(0, 2 * len(links))]),
        is_open=np.append(is_open[darts], np.tile([True, False], len(links))),
        is_required=np.append(rules.is_required[edges], np.zeros(len(links), bool)),
        is_banned=np.append(np.zeros(len(edges), bool), links[:, 2] == 1),
        start=start,
        end=end,
        has_origin=has_origin,
    )


def _bans_among(edges: Positions, rules: StreetRules) -> set[tuple[int, int, int]]:
    """The bans between these edges, which are numbered as streets."""
    street = np.full(len(rules.is_required), -1)
    street[edges] = np.arange(len(edges))
    entering, junctions, leaving = rules.banned_turns.T
    bans = zip(street[entering].tolist(), junctions.tolist(), street[leaving].tolist(), strict=True)
    return {ban for ban in bans if min(ban) >= 0}


def _ports(bans: set[tuple[int, int, int]], first: int) -> dict[_Port, int]:
    """Each port's number as a node."""
    ports = set()
    for entering, at, leaving in bans:
        ports |= {(at, _ARRIVING, _OTHERS), (at, _ARRIVING, entering)}
        ports |= {(at, _LEAVING, _OTHERS), (at, _LEAVING, leaving)}
    return {port: number for number, port in enumerate(sorted(ports), first)}


def _turns(ports: dict[_Port, int], bans: set[tuple[int, int, int]]) -> list[_Link]:
    """From each arriving port to each leaving port of its junction."""
    sides: dict[int, tuple[list[_Port], list[_Port]]] = defaultdict(lambda: ([], []))
    for port in ports:
        sides[port[0]][port[1]].append(port)
    return [
        (ports[arriving], ports[leaving], (arriving[2], at, leaving[2]) in bans)
        for at, both in sides.items()
        for arriving, leaving in product(*both)
    ]
