"""Separation of cycle inequalities, by a bidirectional Dijkstra on the double cover.

After Barahona and Mahjoub, "On the cut polytope". It finds negative cycles of length under 1, in
O(m log n) for each seed, or until it has scanned as many arcs as it may.

Each search closes one seed edge to a negative cycle. Every negative cycle has a frustrated edge,
whatever the camps, so those seeds miss nothing. Tested through the bounds that it leads to.

A state is twice a node, plus 1 if the way there is negative. Lengths are multiples of 1/ONE.
arc      by slot: the state that it leads to from a positive one, and its length with the noise.
label    by twice the state, plus the side: the search that set it, the distance, the last slot.
slot_of  by dart: its slot. `start`, `dart` and `ends` are the graph, as `Incidence` has it.
heaps    one for each side of the search.
search   the number of the search in hand, so that labels need no clearing.
shortest, meeting   the length of the best walk so far, and the state where its sides meet, or -1.
walk     the darts of that walk.
arrays   keeps alive what the pointers point to.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import (
    ConstBytes,
    ConstDoubles,
    ConstInts,
    Ints,
    address_of,
    uniform,
)

Arc = cython.struct(head=cython.int, length=cython.int)
Label = cython.struct(search=cython.int, distance=cython.int, slot=cython.int)
ONE = cython.declare(cython.int, 1 << 29)


@cython.final
@cython.cclass
class Separator:
    start: ConstInts
    dart: ConstInts
    ends: ConstInts
    slot_of: Ints
    negative: ConstBytes
    arc: cython.pointer[Arc]
    label: cython.pointer[Label]
    heaps: cython.pointer[Heap]
    search: cython.int
    shortest: cython.int
    meeting: cython.int
    walk: Ints
    place: Ints  # For a node on the walk: twice its place there, plus its sign; else -1.
    random: cython.ulonglong
    watch: Watch
    arrays: object

    def __init__(self, graph: Any, deadline: Any) -> None:
        self.start, self.dart, self.ends = graph.start, graph.dart, graph.ends
        slots = len(graph.dart)
        slot_of = np.empty(slots, np.int32)
        slot_of[graph.dart] = np.arange(slots)
        self.slot_of = slot_of
        self.arrays = arcs, labels, heaps, near, far = (
            np.empty((slots, cython.sizeof(Arc)), np.uint8),
            np.zeros((4 * graph.nodes, cython.sizeof(Label)), np.uint8),
            np.empty((2, cython.sizeof(Heap)), np.uint8),
            np.empty((2 * slots + 1, cython.sizeof(Entry)), np.uint8),
            np.empty((2 * slots + 1, cython.sizeof(Entry)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.label = cython.cast(cython.pointer[Label], address_of(labels))
        self.heaps = cython.cast(cython.pointer[Heap], address_of(heaps))
        self.heaps[0].entries = cython.cast(cython.pointer[Entry], address_of(near))
        self.heaps[1].entries = cython.cast(cython.pointer[Entry], address_of(far))
        self.walk = np.empty(4 * graph.nodes + 2, np.int32)
        self.place = np.full(graph.nodes, -1, np.int32)
        self.watch = Watch(deadline)

    def find(
        self,
        negative: ConstBytes,
        length: ConstDoubles,
        seeds: ConstInts,
        noise: cython.double,
        effort: cython.longlong,
    ) -> tuple[Any, Any]:
        """The sizes and edges of the cycles. A search gives up after scanning `effort` arcs.

        Each edge grows by about `noise`, which favours few edges, and again whenever it is used.
        """
        self.negative = negative
        room: cython.Py_ssize_t = min(64 * seeds.shape[0], 1 << 26) + 2 * self.walk.shape[0]
        sizes: Ints = np.empty(seeds.shape[0], np.int32)
        edges: Ints = np.empty(room, np.int32)
        found: cython.int = 0
        used: cython.Py_ssize_t = 0
        step: cython.int = cython.cast(cython.int, noise * ONE)
        with cython.nogil:
            self.set_lengths(length, noise)
            for at in range(seeds.shape[0]):
                seed: cython.int = seeds[at]
                if used + self.walk.shape[0] > room:
                    break
                if self.close(seed, self.rounded(1 - 1e-6 - length[seed]), effort):
                    sizes[found] = self.negative_part(self.trace(seed), edges, used)
                    for member in range(used, used + sizes[found]):
                        self.lengthen(edges[member], step)
                    used += sizes[found]
                    found += 1
        return np.array(sizes[:found]), np.array(edges[:used])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rounded(self, length: cython.double) -> cython.int:
        return cython.cast(cython.int, ONE * min(max(length, 0.0), 1.0))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def set_lengths(self, length: ConstDoubles, noise: cython.double) -> cython.void:
        edge: cython.int
        out: cython.int
        for edge in range(length.shape[0]):
            extra: cython.double = noise * (0.5 + uniform(cython.address(self.random)))
            for out in range(2 * edge, 2 * edge + 2):
                arc: cython.pointer[Arc] = self.arc + self.slot_of[out]
                arc.head = 2 * self.ends[out ^ 1] + self.negative[edge]
                arc.length = self.rounded(length[edge] + extra) + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def lengthen(self, edge: cython.int, step: cython.int) -> cython.void:
        out: cython.int
        for out in range(2 * edge, 2 * edge + 2):
            arc: cython.pointer[Arc] = self.arc + self.slot_of[out]
            arc.length = min(arc.length + step, ONE)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def close(self, seed: cython.int, limit: cython.int, effort: cython.longlong) -> cython.int:
        """Whether a walk shorter than `limit` closes the seed to a negative one."""
        self.search += 1
        self.shortest, self.meeting = limit, -1
        self.heaps[0].size = self.heaps[1].size = 0
        self.reach(0, 2 * self.ends[2 * seed], 0, -1)
        self.reach(1, 2 * self.ends[2 * seed + 1] + 1 - self.negative[seed], 0, -1)
        work: cython.longlong = 0
        lead: cython.longlong = 0  # How much more the first side has scanned than the second.
        while self.heaps[0].size and self.heaps[1].size and work < effort:
            if self.heaps[0].entries[0].key + self.heaps[1].entries[0].key >= self.shortest:
                break
            side: cython.int = lead + self.next_degree(0) > self.next_degree(1)
            scanned: cython.int = self.next_degree(side)
            self.scan(side)
            lead += -scanned if side else scanned
            work += scanned * (1 if self.meeting < 0 else 8)
        self.watch.spend(work + 16)
        return self.meeting >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_degree(self, side: cython.int) -> cython.int:
        v: cython.int = self.heaps[side].entries[0].item >> 1
        degree: cython.int = self.start[v + 1] - self.start[v]
        return degree

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def scan(self, side: cython.int) -> cython.void:
        nearest: Entry = pop(self.heaps + side)
        here: cython.int = cython.cast(cython.int, nearest.key)
        if here > self.label[2 * nearest.item + side].distance:
            return
        beyond: cython.int = cython.cast(cython.int, self.heaps[1 - side].entries[0].key)
        slot: cython.int
        for slot in range(self.start[nearest.item >> 1], self.start[(nearest.item >> 1) + 1]):
            distance: cython.int = here + self.arc[slot].length
            if distance >= self.shortest:
                continue
            state: cython.int = self.arc[slot].head ^ (nearest.item & 1)
            own: cython.pointer[Label] = self.label + 2 * state + side
            other: cython.pointer[Label] = self.label + 2 * state + 1 - side
            if own.search == self.search and own.distance <= distance:
                continue
            if other.search == self.search and distance + other.distance < self.shortest:
                self.shortest, self.meeting = distance + other.distance, state
                self.reach(side, state, distance, slot)
            elif distance + beyond < self.shortest:
                self.reach(side, state, distance, slot)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(
        self, side: cython.int, state: cython.int, distance: cython.int, slot: cython.int
    ) -> cython.void:
        label: cython.pointer[Label] = self.label + 2 * state + side
        label.search, label.distance, label.slot = self.search, distance, slot
        push(self.heaps + side, distance, state)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def trace(self, seed: cython.int) -> cython.int:
        """Put the darts of the closed walk into `walk`, from the meeting on. Returns how many."""
        back: cython.int = self.climb(1, 0)
        self.walk[back] = 2 * seed + 1
        size: cython.int = self.climb(0, back + 1)
        low: cython.int = back + 1
        high: cython.int = size - 1
        while low <= high:
            self.walk[low], self.walk[high] = self.walk[high] ^ 1, self.walk[low] ^ 1
            low, high = low + 1, high - 1
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def climb(self, side: cython.int, size: cython.int) -> cython.int:
        state: cython.int = self.meeting
        while self.label[2 * state + side].slot >= 0:
            entry: cython.int = self.dart[self.label[2 * state + side].slot]
            self.walk[size] = entry ^ 1
            size += 1
            state = 2 * self.ends[entry] + ((state & 1) ^ self.negative[entry >> 1])
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def negative_part(self, size: cython.int, edges: Ints, used: cython.Py_ssize_t) -> cython.int:
        """Write the first negative simple cycle of the walk to `edges`, and return its size."""
        height: cython.int = 0
        parity: cython.int = 0
        again: cython.int = 0
        at: cython.int
        for at in range(size):
            out: cython.int = self.walk[at]
            self.walk[height], self.place[self.ends[out]] = out, 2 * height + parity
            height += 1
            parity ^= self.negative[out >> 1]
            again = self.place[self.ends[out ^ 1]]
            if again >= 0 and again & 1 != parity:
                break
            while again >= 0 and height > again >> 1:
                height -= 1
                self.place[self.ends[self.walk[height]]] = -1
        for at in range(height):
            self.place[self.ends[self.walk[at]]] = -1
            if at >= again >> 1:
                edges[used + at - (again >> 1)] = self.walk[at] >> 1
        return height - (again >> 1)
