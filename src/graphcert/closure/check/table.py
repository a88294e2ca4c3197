"""Confirms by dynamic programming that a case holds no better whole selection.

The free nodes are decided one by one, in the certificate's order. A *state* is a way to decide
those so far. It is given up once no way of going on can keep the budget, or beat the result, or
make up for the nets that it has lost. The *frontier* is the decided nodes with an undecided
neighbour. Two states that agree on it can go on in the same ways, so one with no more load and no
less gain stands for both. If no state is left at the end, there is no better selection.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from graphcert.closure.check.needs import Needs
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require

MOST_WORK = 1 << 28  # In all tables together: the states, and 200 for each pattern of a frontier.
_MOST_STATES = 1 << 22


class Limits(NamedTuple):
    """What the free nodes of a better selection must keep to."""

    most_load: int
    least_gain: int
    most_loss: int


def work_to_refute(
    needs: Needs,
    order: Positions,
    amounts: list[tuple[int, int, int]],
    limits: Limits,
    most_work: int,
) -> int:
    """`amounts` holds the load, gain and net of each node in `order`."""
    turn_of = np.full(len(needs.model.nodes), -1, np.int32)
    turn_of[order] = np.arange(len(order))
    needed, needing = defaultdict(set), defaultdict(set)
    for own, other in needs.pairs(turn_of):
        is_free = (own >= 0) & (other >= 0) & (own != other)
        for u, v in zip(own[is_free].tolist(), other[is_free].tolist(), strict=True):
            needed[u].add(v)
            needing[v].add(u)
    last_turn = [max(needed[turn] | needing[turn], default=0) for turn in range(len(order))]

    # Nodes that are still to come can only lighten the load, or add to the gain, so far.
    most_load = limits.most_load - sum(min(load, 0) for load, _, _ in amounts)
    least_gain = limits.least_gain - sum(max(gain, 0) for _, gain, _ in amounts)
    shift = max(limits.most_loss.bit_length() - 60, 0)  # Losses are rounded down, to fit 64 bits.
    span = (
        sum(abs(load) + abs(gain) for load, gain, _ in amounts) + abs(most_load) + abs(least_gain)
    )
    # For each set of taken nodes of the frontier, rows of load, gain and loss.
    start = np.zeros((3, int(most_load >= 0 >= least_gain)), np.int64 if span < 2**63 else object)
    states, work = {frozenset[int](): start}, 0
    for turn, (load, gain, net) in enumerate(amounts):
        most_load, least_gain = most_load + min(load, 0), least_gain + max(gain, 0)
        loss = min(abs(net), 2 * limits.most_loss + 1) >> shift
        dropping = np.array([[0], [0], [loss * (net > 0)]], start.dtype)
        taking = np.array([[load], [gain], [loss * (net < 0)]], start.dtype)
        earlier_needs, following = {u for u in needed[turn] if u < turn}, defaultdict(list)
        for taken, table in states.items():
            frontier = frozenset(u for u in taken if last_turn[u] > turn)
            if not needing[turn] & taken:
                following[frontier].append(table + dropping)
            if earlier_needs <= taken:
                following[frontier | {turn} if last_turn[turn] > turn else frontier].append(
                    table + taking
                )
        left = Limits(most_load, least_gain, limits.most_loss >> shift)
        tables = ((taken, _hopeful(parts, left)) for taken, parts in following.items())
        states = {taken: table for taken, table in tables if table.size}
        count = sum(table.shape[1] for table in states.values())
        work += count + 200 * len(states)
        require(count <= _MOST_STATES and work <= most_work, "a table needs too many states")
    require(not any(table.size for table in states.values()), "a case holds a better selection")
    return work


def _hopeful(parts: list[Array], limits: Limits) -> Array:
    """The states within the limits for which no other stands."""
    load, gain, loss = table = np.hstack(parts)
    is_within = (
        (load <= limits.most_load) & (gain >= limits.least_gain) & (loss <= limits.most_loss)
    )
    kept = np.flatnonzero(is_within)
    if len(kept) > 1:
        kept = kept[load[kept].argsort(kind="stable")]
        best = np.maximum.accumulate(gain[kept])
        kept = kept[np.append(True, best[1:] > best[:-1])]
        kept = kept[np.append(load[kept[:-1]] < load[kept[1:]], True)]
    return table.take(kept, axis=1)
