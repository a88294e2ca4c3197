"""Reordering a circuit so that it goes straight on and avoids U-turns, by local search.

At each node, two turns swap partners while that lowers their penalty. That breaks the circuit into
several. Two that meet then swap to become one, first where that costs least. A stretch without
fixed steps may be reversed for a swap. A swap is the transformation of Kotzig, "Eulerian lines in
finite 4-valent graphs and their transformations". The constants below bound the work for each step,
so m steps take O(m log m). Tested against exhaustive search.

Step i has the ends 2i and 2i + 1. A *turn* is two ends of one node that follow each other.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstDoubles,
    ConstInts,
    ConstLongs,
    Ints,
)
from cython.cimports.graphcert.core.sides import find_side

# Penalties. No saving of plain turns makes up for a U-turn.
TURN = cython.declare(cython.int, 1)
U_TURN = cython.declare(cython.int, 8)
BANNED = cython.declare(cython.int, 1000)
# How many other turns of its node a turn is tried with. It bounds the work at a huge junction.
WINDOW = cython.declare(cython.int, 16)
# The most steps that are reversed for one swap. Longer stretches save few turns, and cost time.
LONGEST_REVERSAL = cython.declare(cython.int, 1000)
SWEEPS = cython.declare(cython.int, 3)  # Over all nodes, since one swap can allow another.


@cython.final
@cython.cclass
class Turns:
    start: ConstInts  # Each node's first slot in `end_at`.
    end_at: ConstInts
    away: ConstInts  # The node at an end's far side. Two ends with the same one make a U-turn.
    bearing: ConstDoubles  # In which an end's street leaves its node, in degrees; NaN if unknown.
    straight: cython.double  # The most degrees of a turn that is straight on.
    port: ConstInts  # At a split junction an end's port, and else -1.
    legal: ConstLongs  # The pairs of ports that a link joins, in order.
    is_fixed: ConstBytes  # Whether a step must keep its direction.
    has_fixed: cython.bint
    partner: Ints  # The other end of an end's turn.
    arrives: Bytes  # Whether the circuit comes to its node by this end.
    turns: Ints  # One end of each turn of the node in hand.
    circuit: Ints  # Each step's, once the swaps have broken the whole.
    link: Ints  # The circuits' union-find forest: each one's parent.
    is_flipped: Bytes  # Whether a circuit runs against its parent.
    is_pinned: Bytes  # Whether a set of circuits has a fixed step.

    def __init__(
        self, graph: Any, is_fixed: Any, sights: tuple[Any, Any, float], ports: tuple[Any, Any]
    ) -> None:
        """The graph's edges are the steps of a legal circuit, in order and in its direction.

        `sights` are `away`, `bearing` and `straight`, and `ports` are `port` and `legal`.
        """
        self.start, self.end_at, self.is_fixed = graph.start, graph.dart, is_fixed.view(np.uint8)
        self.away, self.bearing, self.straight = sights
        self.port, self.legal = ports
        self.has_fixed = is_fixed.sum() > 1  # One alone only chooses its circuit's direction.
        ends = np.arange(2 * graph.edges, dtype=np.int32)
        self.partner = (ends + 2 * (ends & 1) - 1) % len(ends)
        self.arrives, self.turns = (ends & 1).astype(np.uint8), np.empty_like(ends)
        self.circuit, self.link = np.empty((2, graph.edges), np.int32)
        self.is_flipped, self.is_pinned = np.empty((2, graph.edges), np.uint8)

    def order(self, is_open_to_change: ConstBytes) -> Any:
        """The ends by which the circuit leaves, from its worst turn on.

        Only the flagged nodes change. If bans keep circuits apart there, some steps are missing.
        """
        nodes: cython.int = is_open_to_change.shape[0]
        v: cython.int
        with cython.nogil:
            for _ in range(SWEEPS):
                for v in range(nodes):
                    if is_open_to_change[v]:
                        self.improve(v, True)
            self.number_circuits()
            allowed: cython.int = 0
            while allowed <= 2 * U_TURN:
                for v in range(nodes):
                    if is_open_to_change[v]:
                        self.join_circuits(v, allowed)
                allowed = allowed + TURN if allowed < 2 * TURN else allowed * 2
            for v in range(self.arrives.shape[0]):
                self.arrives[v] = self.find(v) & 1
            self.has_fixed = True
            for v in range(nodes):
                if is_open_to_change[v]:
                    self.improve(v, False)
        return self.from_worst_turn()

    @cython.cfunc
    def from_worst_turn(self) -> Any:
        steps: Ints = np.empty(self.circuit.shape[0], np.int32)
        worst: cython.int = 1 if self.arrives[1] else 0
        end: cython.int
        for end in range(self.partner.shape[0]):
            if self.arrives[end] and self.penalty(end, self.partner[end]) > self.penalty(
                worst, self.partner[worst]
            ):
                worst = end
        count: cython.int = 0
        end = worst
        while count == 0 or end != worst:
            steps[count], end, count = self.partner[end], self.partner[end] ^ 1, count + 1
        return np.asarray(steps)[:count]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def improve(self, v: cython.int, may_break: cython.bint) -> cython.void:
        """Swap the partners of turns. Unless it `may_break` the circuit, only by reversals."""
        count: cython.int = self.list_turns(v)
        for at in range(count):
            for ahead in range(1, min(count, WINDOW + 1)):
                other: cython.int = (at + ahead) % count
                a: cython.int = self.arriving(self.turns[at])
                c: cython.int = self.arriving(self.turns[other])
                if not self.penalty(a, self.partner[a]):
                    break
                d: cython.int = self.partner[c]
                crossed: cython.int = self.added(a, c, d) if may_break else 0
                if self.added(a, d, c) < min(crossed, 0) and self.reverse_between(a, c):
                    self.turns[at], self.turns[other] = a, d
                    self.swap(a, d, c)
                elif crossed < 0:
                    self.turns[at], self.turns[other] = a, c
                    self.swap(a, c, d)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reverse_between(self, a: cython.int, c: cython.int) -> cython.bint:
        """Reverse what follows one of these arrivals up to the next of them, if that may be."""
        if not self.has_fixed:  # Directions are given afresh when the circuits are numbered.
            return True
        for side in range(2):
            first: cython.int = self.partner[c if side else a]
            end: cython.int = first
            for steps in range(1, LONGEST_REVERSAL):
                if self.is_fixed[end >> 1]:
                    break
                if end ^ 1 == a or end ^ 1 == c:
                    for _ in range(steps):
                        self.arrives[first], self.arrives[first ^ 1] = 1, 0
                        first = self.partner[first ^ 1]
                    return True
                end = self.partner[end ^ 1]
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def number_circuits(self) -> cython.void:
        """Each is named after a step of it, a fixed one if it can, and takes its direction."""
        first: cython.int
        for first in range(self.circuit.shape[0]):
            self.circuit[first], self.link[first] = -1, first
            self.is_flipped[first], self.is_pinned[first] = 0, self.is_fixed[first]
        for is_fixed in range(1, -1, -1):
            for first in range(self.circuit.shape[0]):
                end: cython.int = 2 * first
                while self.is_fixed[first] == is_fixed and self.circuit[end >> 1] < 0:
                    self.circuit[end >> 1], self.arrives[end], self.arrives[end ^ 1] = first, 0, 1
                    end = self.partner[end ^ 1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join_circuits(self, v: cython.int, allowed: cython.int) -> cython.void:
        for at in range(1, self.list_turns(v)):
            for earlier in range(max(at - WINDOW, 0), at):
                a: cython.int = self.turns[at]
                c: cython.int = self.turns[earlier]
                a = a if self.find(a) & 1 else self.partner[a]
                c = c if self.find(c) & 1 else self.partner[c]
                one: cython.int = self.find(a) >> 1
                other: cython.int = self.find(c) >> 1
                if one == other:
                    continue
                if self.is_pinned[one]:
                    one, other = other, one
                d: cython.int = self.partner[c]
                is_reversal_better: cython.bint = self.added(a, d, c) < self.added(a, c, d)
                reverses: cython.bint = is_reversal_better and not self.is_pinned[one]
                if reverses:
                    c, d = d, c
                if self.added(a, c, d) <= allowed:
                    self.swap(a, c, d)
                    self.turns[at], self.turns[earlier] = a, c
                    self.link[one], self.is_flipped[one] = other, reverses

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_turns(self, v: cython.int) -> cython.int:
        """Put one end of each of the node's turns into `turns`."""
        count: cython.int = 0
        for slot in range(self.start[v], self.start[v + 1]):
            self.turns[count] = self.end_at[slot]
            count += self.end_at[slot] < self.partner[self.end_at[slot]]
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def arriving(self, end: cython.int) -> cython.int:
        own: cython.int = end if self.arrives[end] else self.partner[end]
        return own

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def added(self, a: cython.int, c: cython.int, d: cython.int) -> cython.int:
        """The penalty that `swap` would add."""
        b: cython.int = self.partner[a]
        return self.penalty(a, d) + self.penalty(c, b) - self.penalty(a, b) - self.penalty(c, d)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def swap(self, a: cython.int, c: cython.int, d: cython.int) -> cython.void:
        """The turns a-b and c-d become a-d and c-b."""
        b: cython.int = self.partner[a]
        self.partner[a], self.partner[d], self.partner[c], self.partner[b] = d, a, b, c

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def penalty(self, one: cython.int, other: cython.int) -> cython.int:
        """For arriving by one end and leaving by the other."""
        if self.port[one] >= 0 and self.port[other] >= 0 and not self.is_legal(one, other):
            return BANNED
        if self.away[one] == self.away[other] and self.away[one] >= 0:
            return U_TURN
        bend: cython.double = abs(abs(self.bearing[one] - self.bearing[other]) - 180)
        return TURN if bend > self.straight else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_legal(self, one: cython.int, other: cython.int) -> cython.bint:
        key: cython.longlong = cython.cast(cython.longlong, self.port[one]) << 32 | self.port[other]
        low: cython.Py_ssize_t = 0
        high: cython.Py_ssize_t = self.legal.shape[0]
        while low < high:
            if self.legal[(low + high) // 2] < key:
                low = (low + high) // 2 + 1
            else:
                high = (low + high) // 2
        return bool(low < self.legal.shape[0] and self.legal[low] == key)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, end: cython.int) -> cython.int:
        """Twice the end's set of circuits, plus 1 if the end arrives once those are turned."""
        side: cython.int = find_side(
            cython.address(self.link[0]), cython.address(self.is_flipped[0]), self.circuit[end >> 1]
        )
        turned: cython.int = side ^ self.arrives[end]
        return turned
