"""A poor route at once, for when the time is up before the first good one."""

from contextlib import suppress

import numpy as np

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.numbers import Numbers
from graphcert.routes.flow import Flow
from graphcert.routes.network import Network
from graphcert.routes.reach import Corridor
from graphcert.routes.tours import Tours

# This is past the limit. Without the flow, a city's route is many times longer.
_FLOW_SECONDS = 0.4


def hasty_route(tours: Tours) -> Array:
    """Balanced by a flow that ignores lengths, as far as there is time for that."""
    network, corridor = tours.network, tours.corridor
    passes = np.maximum(tours.first_passes(np.zeros(2 * len(network))), corridor.is_connector)
    flow = Flow(network, Numbers.repeat(0, 2 * len(network)), corridor.is_usable)
    with suppress(TimeUp):
        passes = flow.completed(passes, Deadline(_FLOW_SECONDS))
    route = network.as_route(passes)
    return _by_hubs(network, corridor, passes) if route is None else route


def _by_hubs(network: Network, corridor: Corridor, passes: Array) -> Array:
    """With extra passes that go by way of one node of their strong component."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    nodes = network.nodes
    surplus, darts = network.surplus(passes), where(corridor.is_inside)
    met = np.append(network.tail[passes > 0], network.head[passes > 0])
    met = met if network.start is None else np.append(met, network.start)
    hubs = met[np.unique(corridor.component[met], return_index=True)[1]]
    # Each piece of the passes so far is visited from its hub.
    piece = network.parts((passes > 0) & corridor.is_inside)
    visits = np.bincount(met[np.unique(piece[met], return_index=True)[1]], minlength=nodes)
    for near, far, need in (
        (network.tail[darts], network.head[darts], surplus),
        (network.head[darts], network.tail[darts], -surplus),
    ):
        links = np.append(near, 0 * hubs + nodes), np.append(far, hubs)
        tree = coo_array((np.ones(len(links[0]), bool), links), (nodes + 1, nodes + 1))
        order, parent = breadth_first_order(tree, nodes)
        load, above = [*(np.maximum(need, 0) + visits).tolist(), 0], parent.tolist()
        for node in order[:0:-1].tolist():
            load[above[node]] += load[node]
        in_tree = where(parent[far] == near)
        reached, one_each = np.unique(far[in_tree], return_index=True)
        passes[darts[in_tree[one_each]]] += np.array(load)[reached]
    there_and_back = np.minimum(passes[::2], passes[1::2]) - (passes[::2] == passes[1::2])
    passes -= (np.maximum(there_and_back, 0) * network.is_reversible).repeat(2)
    return passes
