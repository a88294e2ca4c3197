"""Ordering a balanced set of steps into one circuit with few U-turns, in near linear time.

At each node every arriving step is given a leaving one, with as few U-turns as swaps can reach.
That makes several circuits. Two that meet exchange their turns there, first where that adds no
U-turn. A circuit without one-way steps may be reversed for it. Tested against exhaustive search.

Step i has the ends 2i, where it leaves, and 2i + 1, where it arrives.
partner  the end that follows or precedes an end at its node.
away     the node at an end's far side. A turn between two ends with the same one is a U-turn.
link, is_flipped, is_fixed   disjoint sets of circuits: whether one runs against its parent, and
         whether a set has a one-way step.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints
from cython.cimports.graphcert.core.sides import find_side

WINDOW = cython.declare(cython.int, 6)  # How many other turns of its node a turn is tried with.


@cython.final
@cython.cclass
class Turns:
    start: ConstInts
    end_at: ConstInts
    away: ConstInts
    partner: Ints
    circuit: Ints
    link: Ints
    is_flipped: Bytes
    is_fixed: Bytes
    turns: Ints

    def __init__(self, graph: Any, away: Any, is_one_way: Any) -> None:
        self.start, self.end_at, self.away = graph.start, graph.dart, away
        self.partner, self.turns = np.empty((2, 2 * graph.edges), np.int32)
        self.circuit = np.full(graph.edges, -1, np.int32)
        self.link = np.arange(graph.edges, dtype=np.int32)
        self.is_flipped = np.zeros(graph.edges, np.uint8)
        self.is_fixed = is_one_way.astype(np.uint8)

    def order(self, first_node: cython.int) -> Any:
        """The ends by which the circuit leaves, from a U-turn of this node if it has one."""
        v: cython.int
        allowed: cython.int
        steps: Ints = np.empty(self.circuit.shape[0], np.int32)
        with cython.nogil:
            for v in range(self.start.shape[0] - 1):
                self.pair(v)
            self.number_circuits()
            for allowed in range(3):
                for v in range(self.start.shape[0] - 1):
                    self.join_circuits(v, allowed)
            end: cython.int = -1
            for at in range(self.list_turns(first_node)):
                if end < 0 or self.is_u_turn(self.turns[at], self.partner[self.turns[at]]):
                    end = self.partner[self.turns[at]]
            for at in range(steps.shape[0]):
                steps[at], end = end, self.partner[end ^ 1]
        return np.asarray(steps)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pair(self, v: cython.int) -> cython.void:
        leaving: cython.int = self.start[v]
        count: cython.int = self.list_turns(v)
        for at in range(count):
            while self.end_at[leaving] & 1:
                leaving += 1
            self.connect(self.turns[at], self.end_at[leaving])
            leaving += 1
        other: cython.int = 0
        for at in range(count):
            a: cython.int = self.turns[at]
            for _ in range(min(count, 64) if self.is_u_turn(a, self.partner[a]) else 0):
                other = (other + 1) % count
                if self.added(a, self.turns[other], self.partner[self.turns[other]]) < 0:
                    self.exchange(a, self.turns[other], self.partner[self.turns[other]])
                    break

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def number_circuits(self) -> cython.void:
        first: cython.int
        for first in range(self.circuit.shape[0]):
            step: cython.int = first
            while self.circuit[step] < 0:
                self.circuit[step] = first
                self.is_fixed[first] |= self.is_fixed[step]
                step = self.partner[2 * step + 1] >> 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join_circuits(self, v: cython.int, allowed: cython.int) -> cython.void:
        for at in range(1, self.list_turns(v)):
            for earlier in range(max(at - WINDOW, 0), at):
                a: cython.int = self.arriving(self.turns[at])
                c: cython.int = self.arriving(self.turns[earlier])
                one: cython.int = self.find(a) >> 1
                other: cython.int = self.find(c) >> 1
                if one == other:
                    continue
                if self.is_fixed[one]:
                    one, other = other, one
                d: cython.int = self.partner[c]
                reverses: cython.bint = not self.is_fixed[one] and self.added(a, d, c) < self.added(
                    a, c, d
                )
                if reverses:
                    c, d = d, c
                if self.added(a, c, d) <= allowed:
                    self.exchange(a, c, d)
                    self.turns[at], self.turns[earlier] = a, c
                    self.link[one], self.is_flipped[one] = other, reverses

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_turns(self, v: cython.int) -> cython.int:
        """Put the ends that now arrive at v into `turns`."""
        count: cython.int = 0
        for slot in range(self.start[v], self.start[v + 1]):
            self.turns[count] = self.end_at[slot]
            count += self.find(self.end_at[slot]) & 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def arriving(self, end: cython.int) -> cython.int:
        own: cython.int = end if self.find(end) & 1 else self.partner[end]
        return own

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def added(self, a: cython.int, c: cython.int, d: cython.int) -> cython.int:
        """The U-turns that `exchange` would add."""
        b: cython.int = self.partner[a]
        return (
            self.is_u_turn(a, d)
            + self.is_u_turn(c, b)
            - self.is_u_turn(a, b)
            - self.is_u_turn(c, d)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def exchange(self, a: cython.int, c: cython.int, d: cython.int) -> cython.void:
        """The turns a-b and c-d become a-d and c-b."""
        self.connect(c, self.partner[a])
        self.connect(a, d)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def connect(self, one: cython.int, other: cython.int) -> cython.void:
        self.partner[one], self.partner[other] = other, one

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_u_turn(self, one: cython.int, other: cython.int) -> cython.int:
        return bool(self.away[one] == self.away[other] and self.away[one] >= 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, end: cython.int) -> cython.int:
        """Twice the end's set of circuits, plus 1 if the end now arrives."""
        own: cython.int = self.circuit[end >> 1]
        if own < 0:
            return 2 * own + (end & 1)
        side: cython.int = find_side(
            cython.address(self.link[0]), cython.address(self.is_flipped[0]), own
        )
        return side ^ (end & 1)
