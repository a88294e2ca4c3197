"""Which methods a network needs, from the quickest on, until its route is proved."""

import math

import numpy as np

from graphcert.core.arrays import where
from graphcert.core.deadline import Deadline
from graphcert.core.monitor import Monitor
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.routes.alternation import Alternation
from graphcert.routes.flow import Flow
from graphcert.routes.incumbent import Incumbent
from graphcert.routes.matching import MatchingBound, cheapest_join, reduced_lengths
from graphcert.routes.network import Network
from graphcert.routes.proof import Leaf, TreeBound
from graphcert.routes.reach import Reach
from graphcert.routes.tours import Tours, by_hubs, two_way_passes

# The first route may take this much longer than the limit, since the fallback is so poor.
_GRACE_SECONDS = 0.4
# Flow and matching take turns once for each so many streets, or until so many turns have closed
# less than this share of the gap. Past that the linear program gains more in the same time.
_STREETS_FOR_A_TURN, _PATIENCE = 500, (10, 0.1)
# The matching's odd sets start the linear program: with so many members, and entries, a street.
_SEED_MEMBERS, _SEED_ENTRIES = 100, 10


def solve(network: Network, reach: Reach, tours: Tours | None, monitor: Monitor) -> Incumbent:
    """Without `tours` no route is known, and there may be none."""
    incumbent = Incumbent(network, monitor, TreeBound.blank(network))
    with monitor.searching():
        found = None
        if tours is not None:
            found = _start(tours, reach, incumbent, monitor.deadline.with_overtime(_GRACE_SECONDS))
            incumbent.record()
            if not network.is_symmetric:
                found = _alternate(tours, incumbent, monitor.deadline)
        _branch_and_cut(network, tours, incumbent, found, monitor.deadline)
    if incumbent.passes is None and tours is not None:
        incumbent.offer(by_hubs(tours))
    return incumbent


def _start(
    tours: Tours, reach: Reach, incumbent: Incumbent, deadline: Deadline
) -> MatchingBound | None:
    """A first route. A map that is all two-way or all one-way seldom needs more."""
    network, found = tours.network, None
    guide = np.zeros(2 * len(network), np.int64)
    if not network.is_required.any() and incumbent.offer(guide):
        return None
    if network.is_symmetric:
        lengths, potential = network.length[::2], None
        if network.has_origin:  # Its links get too long to serve as shortcuts.
            potential = Numbers(-reach.condensation.depth) * (math.ceil(lengths.sum()) + 1)
            lengths = reduced_lengths(network, network.length, potential)
        is_doubled, moats = cheapest_join(network.street_map, network.is_odd, lengths, deadline)
        incumbent.proof = found = MatchingBound(network, moats, potential)
        guide = two_way_passes(network, network.is_required + is_doubled.astype(np.int64))
    elif not (network.is_two_way.any() or network.is_banned.any()):
        flow = Flow(network, network.length, network.is_open)
        guide = flow.completed(tours.first_passes(guide), deadline)
        if network.as_route(guide) is not None:
            nodes = where(flow.potentials().signs())
            leaf = Leaf(nodes, -flow.potentials()[nodes])
            incumbent.proof = TreeBound(network, network.cost(guide), [leaf])
    if not incumbent.offer(guide):
        incumbent.offer(tours.route(guide, deadline))
    return found


def _alternate(tours: Tours, incumbent: Incumbent, deadline: Deadline) -> MatchingBound | None:
    alternation, gaps = Alternation(tours, incumbent), []
    turns, share = _PATIENCE
    for _ in range(1 + len(tours.network) // _STREETS_FOR_A_TURN):
        alternation.step(deadline)
        gaps.append(incumbent.value - incumbent.proof.bound)
        if len(gaps) > turns and gaps[-1] / gaps[-1 - turns] > 1 - share:
            break
    return alternation.best


def _branch_and_cut(
    network: Network,
    tours: Tours | None,
    incumbent: Incumbent,
    found: MatchingBound | None,
    deadline: Deadline,
) -> None:
    from graphcert.routes.search import RouteSearch

    seeds = Ragged()
    if found is not None:
        seeds = found.moats.odd_sets(network.is_odd, _SEED_MEMBERS * len(network))
    RouteSearch(network, tours, incumbent, deadline).run(seeds, _SEED_ENTRIES * len(network))
