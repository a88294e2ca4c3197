"""What a route can reach: the streets that may be dropped, and the sets that rule out a route."""

from collections import defaultdict
from graphlib import TopologicalSorter

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.checking import require
from graphcert.core.components import strong_components
from graphcert.routes.check.network import Network


def outside_largest_component(network: Network) -> Positions:
    """The required streets with no dart in the strong component that has most of them."""
    component = _components(network, closing=True)
    darts = where(_legal(network) & network.is_required.repeat(2))
    darts = darts[component[network.tail[darts]] == component[network.head[darts]]]
    home = component[network.tail[darts]]
    is_repeat = np.append(False, (np.diff(darts // 2) == 0) & (np.diff(home) == 0))[: len(darts)]
    merit = 2 * np.bincount(home[~is_repeat], minlength=network.nodes)
    if network.start is not None:
        merit[component[network.start]] += 1
    is_kept = np.zeros(len(network), bool)
    if len(darts):
        is_kept[darts[home == home[merit[home].argmax()]] // 2] = True
    return where(network.is_required & ~is_kept)


def most_on_a_chain(network: Network) -> int:
    """The most required streets on a chain of strong components from the start to the end."""
    component = _components(network, closing=False)
    tails, heads, is_legal = component[network.tail], component[network.head], _legal(network)
    is_inside = is_legal & (tails == heads)
    counts = np.zeros(len(tails), bool)
    streets = where(network.is_required)
    counts[2 * streets + (is_inside[1::2] & ~is_inside[::2])[streets]] = True
    held = np.bincount(tails[counts & is_inside], minlength=network.nodes).tolist()
    entries: dict[int, set[tuple[int, bool]]] = defaultdict(set)
    between = np.stack([tails, heads, counts], axis=1)[is_legal & ~is_inside]
    for tail, head, gain in between.tolist():
        entries[head].add((tail, gain))
    first, last = (int(component[node]) for node in (network.start, network.end))
    most = {first: held[first]}
    earlier = {head: {tail for tail, _ in own} for head, own in entries.items()}
    for head in TopologicalSorter(earlier).static_order():
        if reached := [most[tail] + gain for tail, gain in entries[head] if tail in most]:
            most[head] = max(reached) + held[head]
    return int(most.get(last, 0))


def require_dead_end(network: Network, nodes: object) -> None:
    """No dart leaves the set, so only the closing step can. A route would leave it more often."""
    inside = _node_set(network, nodes, "dead_end")
    tail, head = inside[network.tail], inside[network.head]
    require(not (network.is_open & tail & ~head).any(), "a street leaves the dead end")
    ends = inside[[node for node in (network.start, network.end) if node is not None]]
    closing_enters, closing_leaves = ends.tolist() == [True, False], ends.tolist() == [False, True]
    is_met = network.always(tail | head).any() or ends.any()
    is_rest_met = network.always(~tail | ~head).any() or not ends.all()
    entries = max(network.always(~tail & head).sum() + closing_enters, is_met and is_rest_met)
    can_enter = (network.is_open & ~tail & head).any()
    require(entries > (closing_leaves and can_enter), "a route can end in the dead end")


def require_two_dead_ends(network: Network, nodes: object, other_nodes: object) -> None:
    """Each of two required streets leads into a set that is never left, and lacks the other."""
    sets = _node_set(network, nodes, "dead_end"), _node_set(network, other_nodes, "other_dead_end")
    for inside in sets:
        leaves = _legal(network) & inside[network.tail] & ~inside[network.head]
        require(not leaves.any(), "a street leaves the dead end")
    one, other = (
        where(network.always(inside[network.head] & ~other[network.tail]))
        for inside, other in (sets, sets[::-1])
    )
    is_pair = len(one) and len(other) and len(np.union1d(one, other)) > 1
    require(is_pair, "the dead ends do not keep two required streets apart")


def _legal(network: Network) -> Flags:
    return network.is_open & ~network.is_banned.repeat(2)


def _components(network: Network, *, closing: bool) -> Array:
    tails, heads = network.tail[_legal(network)], network.head[_legal(network)]
    if closing and network.start is not None and network.end is not None:
        tails, heads = np.append(tails, network.end), np.append(heads, network.start)
    return strong_components(tails, heads, network.nodes)[1]


def _node_set(network: Network, nodes: object, name: str) -> Flags:
    counts = np.bincount(checking.positions(nodes, name, network.nodes), minlength=network.nodes)
    require(counts.max(initial=0) == 1, f"{name} must list some nodes, each once")
    flags: Flags = counts > 0
    return flags
