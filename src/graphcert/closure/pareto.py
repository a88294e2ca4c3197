"""Whole selections by dynamic programming, for the ties that defeat a linear bound.

After Nemhauser and Ullmann, "Discrete dynamic programming and capital allocation". The nodes are
decided one by one. The *frontier* is the decided nodes with an undecided neighbour. Of two partial
selections that agree on it, one with no more load and no less gain makes the other needless. Equal
jobs, round costs and near ties leave few such states, where a tree would have millions of leaves.
"""

from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Positions
from graphcert.core.deadline import Deadline

_MOST_FRONTIER = 62  # Its decisions are the bits of one integer.
# These keep the checker's work within its own limits, and each round within a tenth of a second.
_MOST_STATES, _MOST_WORK = 1 << 19, 1 << 26
_WORK_PER_PATTERN = 200  # The checker takes each pattern of the frontier by itself.


class TooManyStates(Exception):
    """The effort is spent."""


class Items(NamedTuple):
    """The undecided nodes, numbered from 0. Node `after[i]` needs `before[i]`."""

    gain: list[int]
    load: list[int]
    net: list[int]
    before: Positions
    after: Positions


class _States(NamedTuple):
    pattern: Array  # Which nodes of the frontier are taken.
    load: Array
    gain: Array
    loss: Array  # The negative nets taken and the positive ones dropped, in coarse units.


def narrow_order(items: Items) -> list[int]:
    """Greedily keep the frontier small. Large nets go first, as they split few states."""
    waiting: list[set[int]] = [set() for _ in items.net]
    for u, v in zip(items.before.tolist(), items.after.tolist(), strict=True):
        waiting[u].add(v)
        waiting[v].add(u)
    neighbours, order = list(map(frozenset, waiting)), dict[int, None]()

    def growth(v: int) -> tuple[int, int]:
        closed = sum(len(waiting[u]) == 1 for u in neighbours[v] - waiting[v])
        return bool(waiting[v]) - closed, len(waiting[v])

    for first in sorted(range(len(waiting)), key=lambda v: -abs(items.net[v])):
        candidates = set() if first in order else {first}
        while candidates:
            order[v := min(candidates, key=growth)] = None
            candidates = (candidates - {v}) | waiting[v]
            for u in neighbours[v]:
                waiting[u].discard(v)
            if len(candidates) > 8 * _MOST_FRONTIER:
                raise TooManyStates
    return list(order)


def best_subset(
    items: Items,
    order: list[int],
    *,
    room: int,
    least_gain: int,
    allowance: int,
    effort: int,
    deadline: Deadline,
) -> list[int] | None:
    """The closed set of most gain within the room, if one gains enough and loses little enough."""
    is_narrow = max(sum(map(abs, items.gain + items.load)), abs(room), abs(least_gain)) < 2**61
    zero = np.zeros(1, np.int64)
    nothing = zero if is_narrow else zero.astype(object)
    states = _States(zero, nothing, nothing, zero)
    shift = max(allowance.bit_length() - 60, 0)
    room -= sum(min(load, 0) for load in items.load)
    least_gain -= sum(max(gain, 0) for gain in items.gain)
    work_left, history = min(effort, _MOST_WORK), []
    for v, (bit, needed, needing, kept) in zip(order, _frontier_bits(items, order), strict=True):
        deadline.check()
        room, least_gain = room + min(items.load[v], 0), least_gain + max(items.gain[v], 0)
        loss = min(abs(items.net[v]), 2 * allowance + 1) >> shift
        pattern, count = states.pattern, len(states.pattern)
        both = _States(
            np.append(pattern, pattern | bit) & kept,
            np.append(states.load, states.load + items.load[v]),
            np.append(states.gain, states.gain + items.gain[v]),
            np.append(*(states.loss + loss * (sign * items.net[v] > 0) for sign in (1, -1))),
        )
        is_closed = np.append(pattern & needing == 0, pattern & needed == needed)
        is_hopeful = (both.load <= room) & (both.gain >= least_gain)
        alive = np.flatnonzero(is_closed & is_hopeful & (both.loss <= allowance >> shift))
        if not len(alive):
            return None
        alive = alive[_undominated(*(column[alive] for column in both[:3]))]
        states = _States(*(column[alive] for column in both))
        history.append((count, alive.astype(np.int32)))
        patterns = 1 + int(np.count_nonzero(np.diff(states.pattern)))
        work_left -= len(alive) * (1 if is_narrow else 8) + _WORK_PER_PATTERN * patterns
        if work_left < 0 or len(alive) > _MOST_STATES >> (0 if is_narrow else 3):
            raise TooManyStates
    state, chosen = int(states.gain.argmax()), []
    for v, (count, origins) in zip(reversed(order), reversed(history), strict=True):
        is_taken, state = divmod(int(origins[state]), count)
        chosen += [v] * is_taken
    return chosen


def _frontier_bits(items: Items, order: list[int]) -> list[tuple[int, int, int, int]]:
    """For each turn: its node's bit; those it needs; those that need it; those that are left."""
    turn_of = np.argsort(order)
    needs: list[list[int]] = [[] for _ in order]
    needed_by: list[list[int]] = [[] for _ in order]
    for u, v in zip(turn_of[items.before].tolist(), turn_of[items.after].tolist(), strict=True):
        needs[v].append(u)
        needed_by[u].append(v)
    bits: dict[int, int] = {}
    last_turn = [max(one + other, default=0) for one, other in zip(needs, needed_by, strict=True)]
    turns = []
    for turn in range(len(order)):
        needed, needing = (sum({bits.get(u, 0) for u in way[turn]}) for way in (needs, needed_by))
        used = sum(bits.values())
        bit = bits[turn] = ~used & (used + 1)
        if bit >> _MOST_FRONTIER:
            raise TooManyStates
        bits = {u: own for u, own in bits.items() if last_turn[u] > turn}
        turns.append((bit, needed, needing, sum(bits.values())))
    return turns


def _undominated(pattern: Array, load: Array, gain: Array) -> Array:
    """Their positions, by pattern and then by load."""
    pattern = _ranks(pattern) << 31
    by_load, by_gain = pattern | _ranks(load), pattern | _ranks(gain)
    order = by_load.argsort(kind="stable")
    best = np.maximum.accumulate(by_gain[order])
    order = order[np.append(True, best[1:] > best[:-1])]
    kept: Array = order[np.append(np.diff(by_load[order]) > 0, True)]
    return kept


def _ranks(values: Array) -> Array:
    """Integers below 2**31 in the same order."""
    ranks: Array = values - values.min()
    return (
        ranks.astype(np.int64) if ranks.max() < 2**31 else np.unique(ranks, return_inverse=True)[1]
    )
