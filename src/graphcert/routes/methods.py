"""Which methods a network needs, from the quickest on, until its route is proved."""

import math

import numpy as np

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.monitor import Monitor
from graphcert.core.numbers import Numbers
from graphcert.routes.alternation import Alternation
from graphcert.routes.flow import Flow
from graphcert.routes.incumbent import Incumbent
from graphcert.routes.matching import MatchingBound, cheapest_join, reduced_lengths
from graphcert.routes.proof import Leaf, TreeBound
from graphcert.routes.reach import Reach
from graphcert.routes.tours import Tours, two_way_passes

# The first route may take this much longer than the limit, since a hasty one is a tenth longer.
_GRACE_SECONDS = 0.3
# Streets are dropped if no route over all of them is found in this time.
_HIDDEN_ROUTE_SECONDS = 5
# Flow and matching take turns once for each so many required streets, or until so many turns have
# closed less than this share of the gap. Past that the linear program gains more.
_STREETS_FOR_A_TURN, _PATIENCE = 500, (10, 0.1)


def solve(reach: Reach, monitor: Monitor, known: Array | None = None) -> Incumbent:
    """From these `known` passes, if any. Only where the corridor lacks streets can it find none."""
    network, deadline = reach.network, monitor.deadline
    incumbent = Incumbent(network, monitor, TreeBound.blank(network))
    tours = Tours(network, reach.corridor) if reach.corridor and reach.covers_all else None
    if known is not None:
        incumbent.offer(known)
    with monitor.searching():
        found = None
        if tours is not None:
            found = _start(tours, reach, incumbent, deadline.with_overtime(_GRACE_SECONDS))
            incumbent.record()
            if not network.is_symmetric:
                found = _alternate(tours, reach, incumbent, deadline)
        from graphcert.routes.search import RouteSearch  # It loads SciPy and HiGHS.

        RouteSearch(network, tours, incumbent, found, deadline).run()
    if incumbent.passes is None and tours is not None:
        incumbent.offer(tours.hasty_route())
    return incumbent


def any_route(reach: Reach, monitor: Monitor) -> Array | None:
    """A short search for the passes of a route that bans have hidden from the corridor."""
    if not reach.network.has_ports or reach.dead_ends:
        return None
    seconds = min(_HIDDEN_ROUTE_SECONDS, monitor.deadline.seconds_left() / 2)
    brief = Monitor("route", time_limit=seconds, gap=1, progress=None)
    passes = solve(reach, brief).passes
    if brief.was_interrupted:
        monitor.deadline.was_interrupted = True
        monitor.deadline.end()
    return passes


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


def _alternate(
    tours: Tours, reach: Reach, incumbent: Incumbent, deadline: Deadline
) -> MatchingBound | None:
    alternation, gaps = Alternation(reach, tours, incumbent), []
    turns, share = _PATIENCE
    for _ in range(1 + int(tours.network.is_required.sum()) // _STREETS_FOR_A_TURN):
        alternation.step(deadline)
        gaps.append(incumbent.value - incumbent.proof.bound)
        if len(gaps) > turns and gaps[-1] / gaps[-1 - turns] > 1 - share:
            break
    return alternation.best
