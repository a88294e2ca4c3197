"""Putting a route's passes in an order that is legal, and easy to follow."""

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence, paired
from graphcert.routes import _euler, _turns
from graphcert.routes.network import Network
from graphcert.routes.turns import STRAIGHT_DEGREES

# For each street, on average. Past that, improving the order would take longer than the search.
_MOST_PASSES = 8


def in_order(network: Network, passes: Array, bearings: Array | None) -> Positions:
    """The graph's darts, from the route's start to its end. `bearings` are by those darts."""
    darts = _legal_order(network, passes)
    if not 0 < len(darts) <= _MOST_PASSES * len(network):
        return network.graph_darts[darts]
    ports = paired(network.tail[darts], network.head[darts])
    ends = network.junction[ports]
    away = ends[np.arange(len(ends)) ^ 1]
    away[away == ends] = -1
    own: Positions = network.graph_darts[paired(darts, darts ^ 1)]
    bearing = np.full(len(ends), np.nan) if bearings is None else bearings[own].astype(float)
    is_fixed = ~(network.is_reversible & ~network.is_windy)[darts >> 1]
    ports[ports < network.junctions] = -1
    has_joint = network.start is not None or passes[::2][network.is_banned].any()
    if has_joint:  # One more step, which makes no turns, closes the route and is cut out again.
        ends = np.append(ends, ends[[-1, 0]])
        away, ports = (np.pad(array, (0, 2), constant_values=-1) for array in (away, ports))
        bearing, is_fixed = np.append(bearing, [np.nan, np.nan]), np.append(is_fixed, True)

    links = 2 * (network.first_link + where(~network.is_banned[network.first_link :]))
    legal = np.sort(network.tail[links].astype(np.int64) << 32 | network.head[links])
    steps = Incidence(ends, network.junctions)
    is_whole = np.bincount(network.junction) == 1
    # Should bans keep two circuits apart, the split junctions keep their turns, which join all.
    for is_open_to_change in (np.ones(network.junctions, bool), is_whole):
        turns = _turns.Turns(steps, is_fixed, (away, bearing, STRAIGHT_DEGREES), (ports, legal))
        if len(order := turns.order(is_open_to_change.view(np.uint8))) == steps.edges:
            break
    if has_joint:
        order = np.roll(order, -int(order.argmax()))[1:]
    return own.take(np.asarray(order))


def _legal_order(network: Network, passes: Array) -> Positions:
    """The darts of the streets that are no links, in the order of some walk over the network."""
    darts = np.arange(len(passes), dtype=np.int32).repeat(passes)
    if not len(darts):
        return darts
    tails = np.append(network.tail[darts], network.closing_step[:1])
    heads = np.append(network.head[darts], network.closing_step[1:])
    forwards = np.zeros(len(tails), np.uint8)
    order = _euler.circuit(tails, heads, forwards, network.nodes, tails[0], Deadline())[0] >> 1
    is_joint = np.append(network.is_banned[darts >> 1], True)[order]
    order = np.roll(order, -int(is_joint.argmax()))
    ordered: Positions = darts.take(order[order < len(darts)])
    return ordered.take(where(ordered < 2 * network.first_link))
