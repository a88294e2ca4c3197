"""Putting a route's passes in order."""

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.incidence import Incidence, paired
from graphcert.routes import _turns
from graphcert.routes.network import Network


def in_order(network: Network, passes: Array) -> Positions:
    """The graph's darts, from the route's start to its end."""
    darts = np.arange(len(passes), dtype=np.int32).repeat(passes)
    if not len(darts):
        return darts
    ends = paired(network.tail[darts], network.head[darts])
    away = ends[np.arange(len(ends)) ^ 1]
    away[away == ends] = -1
    is_fixed = ~(network.is_reversible & ~network.is_windy)[darts >> 1]
    start = network.tail[darts[0] & ~1 if not is_fixed[0] else darts[0]]
    start = start if network.start is None else network.start
    joint = where(network.is_banned[darts >> 1])
    if network.start != network.end:  # One more step closes the route, and is cut out again.
        joint = np.array([len(darts)])
        ends = np.append(ends, np.array([network.end, start], np.int32))
        away, is_fixed = np.append(away, np.full(2, -1, np.int32)), np.append(is_fixed, True)
    order = _turns.Turns(Incidence(ends, network.nodes), away, is_fixed).order(start)
    if len(joint):
        order = np.roll(order, -int((order >> 1 == joint[0]).argmax()))[1:]
    ordered: Array = darts[order >> 1] ^ (order & 1)
    return network.graph_darts.take(ordered[ordered < len(network.graph_darts)])
