"""Bucket elimination, exact, in time proportional to its cells: O(n·states^(width + 1)).

After Dechter, "Bucket elimination: a unifying framework for reasoning".

Nodes are numbered in the order in which they go. A node's *scope* is its later neighbours, fill
included, and the first of them is its parent. Its *message* gives, for each choice of states on the
scope, the least cost of all that has gone into it. Tested against brute force.

States 0 and 1 are the camps; state 2, if there is one, deletes the node at a cost of 1.
members   the scopes one after another, each in rising order, from `scope_start`.
offset    where each node's entries start in `message` and `choice`. The first member is fastest.
choice    the state that attains each entry of a message.
work      a plane for each state of the node in hand, laid out as its message is.
odometer  the state of each member of the scope in hand, then the jumps that `receive` explains.
limbs     the 64-bit words of one cost.
start, neighbour, dart   the graph, as `Incidence` has it.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Doubles,
    Ints,
    Longs,
    address_of,
)
from cython.cimports.graphcert.core.limbs import Limb, add, copy, is_below
from cython.cimports.graphcert.core.stack import Stack, append, release, sort_from
from cython.cimports.libc.string import memset


@cython.final
@cython.cclass
class Buckets:
    nodes: cython.int
    states: cython.int
    start: ConstInts
    neighbour: ConstInts
    dart: ConstInts
    members: Stack
    scope_start: Longs
    offset: Longs
    eldest: Ints  # A node's first child; `sibling` gives the next.
    sibling: Ints
    limbs: cython.int
    message: cython.pointer[Limb]
    work: cython.pointer[Limb]
    choice: Bytes
    odometer: Longs
    watch: Watch

    def __init__(self, graph: Any, states: int, deadline: Any) -> None:
        """The order must be known to be narrow."""
        self.nodes, self.states = graph.nodes, states
        self.start, self.neighbour, self.dart = graph.start, graph.neighbour, graph.dart
        self.scope_start, self.offset = np.zeros((2, graph.nodes + 1), np.int64)
        self.eldest, self.sibling = np.full((2, graph.nodes), -1, np.int32)
        self.odometer = np.empty(2 * 64, np.int64)
        self.watch = Watch(deadline)

    def __dealloc__(self) -> None:
        release(cython.address(self.members))

    def plan(self) -> tuple[Any, Any]:
        """Find the scopes. Returns each node's cells, and how many messages it receives."""
        listed_by: Ints = np.full(self.nodes, -1, np.int32)
        received: Doubles = np.zeros(self.nodes)
        v: cython.int
        with cython.nogil:
            for v in range(self.nodes):
                for slot in range(self.start[v], self.start[v + 1]):
                    self.list_member(v, self.neighbour[slot], listed_by)
                child: cython.int = self.eldest[v]
                while child >= 0:
                    for at in range(self.scope_start[child], self.scope_start[child + 1]):
                        self.list_member(v, self.members.items[at], listed_by)
                    child = self.sibling[child]
                sort_from(cython.address(self.members), self.scope_start[v])
                self.scope_start[v + 1] = self.members.size
                entries: cython.longlong = 1
                for _ in range(self.scope_start[v], self.members.size):
                    entries *= self.states
                self.offset[v + 1] = self.offset[v] + entries
                if entries > 1:
                    parent: cython.longlong = self.members.items[self.scope_start[v]]
                    self.sibling[v], self.eldest[parent] = self.eldest[parent], v
                    received[parent] += 1
                self.watch.spend(32)
        return np.diff(self.offset) * float(self.states), np.asarray(received)

    def solve(self, negative: ConstBytes, sizes: Any) -> Any:
        """The best state for each node. The limbs of the sizes must have room for any cost."""
        self.limbs = sizes.shape[1]
        messages = np.empty((self.offset[self.nodes], self.limbs), np.uint64)
        planes = np.empty((self.states * np.diff(self.offset).max() + 3, self.limbs), np.uint64)
        self.message = cython.cast(cython.pointer[Limb], address_of(messages))
        self.work = cython.cast(cython.pointer[Limb], address_of(planes))
        self.choice = np.zeros(len(messages), np.uint8)
        size: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(sizes))
        state: Bytes = np.empty(self.nodes, np.uint8)
        v: cython.int
        with cython.nogil:
            for v in range(self.nodes):
                self.weigh_edges(v, negative, size)
                child: cython.int = self.eldest[v]
                while child >= 0:
                    self.receive(v, child)
                    child = self.sibling[child]
                self.minimise(v)
            for v in range(self.nodes - 1, -1, -1):
                entry: cython.longlong = 0
                for at in range(self.scope_start[v + 1] - 1, self.scope_start[v] - 1, -1):
                    entry = entry * self.states + state[self.members.items[at]]
                state[v] = self.choice[self.offset[v] + entry]
        return np.asarray(state)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def list_member(self, v: cython.int, w: cython.longlong, listed_by: Ints) -> cython.int:
        if w > v and listed_by[w] != v:
            listed_by[w] = v
            append(cython.address(self.members), w)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def weigh_edges(
        self, v: cython.int, negative: ConstBytes, size: cython.pointer[Limb]
    ) -> cython.int:
        """Fill each plane with the cost of the node's edges, one member of the scope at a time."""
        limbs: cython.int = self.limbs
        entries: cython.longlong = self.offset[v + 1] - self.offset[v]
        cost: cython.pointer[Limb] = self.work + self.states * entries * limbs  # By their state.
        for own in range(self.states):
            plane: cython.pointer[Limb] = self.work + own * entries * limbs
            memset(plane, 0, 8 * limbs)
            plane[0] = own == 2
            done: cython.longlong = 1
            for at in range(self.scope_start[v], self.scope_start[v + 1]):
                memset(cost, 0, 24 * limbs)
                for slot in range(self.start[v], self.start[v + 1] if own < 2 else 0):
                    if self.neighbour[slot] == self.members.items[at]:
                        edge: cython.longlong = self.dart[slot] >> 1
                        add(cost + (own ^ negative[edge] ^ 1) * limbs, size + edge * limbs, limbs)
                for theirs in range(self.states - 1, -1, -1):
                    part: cython.pointer[Limb] = plane + theirs * done * limbs
                    for entry in range(done):
                        copy(part + entry * limbs, limbs, plane + entry * limbs, limbs)
                        add(part + entry * limbs, cost + theirs * limbs, limbs)
                done *= self.states
            self.watch.spend(2 * entries + 16)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def receive(self, v: cython.int, child: cython.int) -> cython.int:
        """Add a child's message, counting through the scope's states as an odometer does."""
        limbs: cython.int = self.limbs
        states: cython.int = self.states
        width: cython.longlong = self.scope_start[v + 1] - self.scope_start[v]
        entries: cython.longlong = self.offset[v + 1] - self.offset[v]
        wheel: cython.pointer[cython.longlong] = cython.address(self.odometer[0])
        # How far the child's entry moves when a wheel steps on and those before it go back to 0.
        jump: cython.pointer[cython.longlong] = wheel + 64
        at: cython.longlong = self.scope_start[child] + 1
        step: cython.longlong = states
        for digit in range(width):
            member: cython.longlong = self.members.items[self.scope_start[v] + digit]
            wheel[digit], jump[digit] = 0, states - step
            if at < self.scope_start[child + 1] and self.members.items[at] == member:
                jump[digit], step, at = states, step * states, at + 1
        wheel[width], jump[width] = 0, 0
        theirs: cython.pointer[Limb] = self.message + self.offset[child] * limbs
        for entry in range(entries):
            for own in range(states):
                add(self.work + (own * entries + entry) * limbs, theirs + own * limbs, limbs)
            turned: cython.int = 0
            while wheel[turned] == states - 1:
                wheel[turned], turned = 0, turned + 1
            wheel[turned] += 1
            theirs += jump[turned] * limbs
        return self.watch.spend(states * entries)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def minimise(self, v: cython.int) -> cython.int:
        limbs: cython.int = self.limbs
        entries: cython.longlong = self.offset[v + 1] - self.offset[v]
        message: cython.pointer[Limb] = self.message + self.offset[v] * limbs
        choice: cython.pointer[cython.uchar] = cython.address(self.choice[self.offset[v]])
        for entry in range(entries):
            best: cython.longlong = 0
            for own in range(1, self.states):
                rival: cython.pointer[Limb] = self.work + (own * entries + entry) * limbs
                is_less = is_below(rival, self.work + (best * entries + entry) * limbs, limbs)
                best = own if is_less else best
            choice[entry] = best
            least: cython.pointer[Limb] = self.work + (best * entries + entry) * limbs
            copy(message + entry * limbs, limbs, least, limbs)
        return self.watch.spend(self.states * entries)
