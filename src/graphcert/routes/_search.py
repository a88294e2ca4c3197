"""Dijkstra's search on a street map, for the cheapest flow and for the matching of odd nodes.

The flow is by successive shortest paths. Each search ends at the nearest node that lacks flow, and
only the nodes that it settled change their potential. Once those searches grow wide, one from all
sources together serves many at a time. Tested against exhaustive search.

The caller leaves room for a longest path, eight times over for each node.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    Weight,
    address_of,
)

Label = cython.struct(
    distance=Weight,
    potential=Weight,
    entry=cython.int,
    search=cython.int,
    origin=cython.int,
    cancels=cython.bint,  # Its entry takes back flow.
)


@cython.final
@cython.cclass
class Search:
    start: ConstInts
    dart: ConstInts
    neighbour: ConstInts
    ends: ConstInts
    length: cython.pointer[Weight]
    label: cython.pointer[Label]
    heap: Heap
    settled: Ints
    count: cython.int
    search: cython.int
    watch: Watch
    arrays: object

    def __init__(self, graph: Any, lengths: Any, deadline: Any) -> None:
        self.start, self.dart, self.neighbour = graph.start, graph.dart, graph.neighbour
        self.ends, self.watch = graph.ends, Watch(deadline)
        labels = np.zeros((graph.nodes, cython.sizeof(Label)), np.uint8)
        entries = np.empty((len(graph.dart) + graph.nodes, cython.sizeof(Entry)), np.uint8)
        self.arrays = lengths, labels, entries
        self.length = cython.cast(cython.pointer[Weight], address_of(lengths))
        self.label = cython.cast(cython.pointer[Label], address_of(labels))
        self.heap.entries = cython.cast(cython.pointer[Entry], address_of(entries))
        self.settled = np.empty(graph.nodes, np.int32)

    def flow(self, is_two_way: ConstBytes, supply: Ints, order: ConstInts, potentials: Any) -> Any:
        """The cheapest flow by dart that uses up `supply`, which must be possible.

        Fills in potentials that no allowed dart climbs by more than its length.
        """
        flow: Ints = np.zeros(self.ends.shape[0], np.int32)
        potential: cython.pointer[Weight] = cython.cast(
            cython.pointer[Weight], address_of(potentials)
        )
        with cython.nogil:
            for v in range(supply.shape[0]):
                self.label[v].potential = 0
            first: cython.int = 0
            work: cython.longlong = 0
            while first < order.shape[0]:
                if supply[order[first]] <= 0:
                    first += 1
                    continue
                is_wide: cython.bint = work > supply.shape[0] and self.count > 256
                self.begin()
                for at in range(first, order.shape[0] if is_wide else first + 1):
                    if supply[order[at]] > 0:
                        self.reach(order[at], 0, -1)
                self.find_demand(is_two_way, supply, flow, is_wide)
                for at in range(0 if is_wide else self.count - 1, self.count):
                    self.send(self.settled[at], supply, flow)
                work = 0 if is_wide else work + self.count
            for v in range(supply.shape[0]):
                potential[v] = self.label[v].potential
        return np.asarray(flow)

    def regions(self, centres: ConstInts, radii: Any, heights: Any) -> Any:
        """For each node the centre whose radius reaches furthest past it, and by how much.

        A centre always has itself.
        """
        radius: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(radii))
        height: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(heights))
        owner: Ints = np.zeros(self.settled.shape[0], np.int32)
        is_centre: Bytes = np.zeros(self.settled.shape[0], np.uint8)
        with cython.nogil:
            self.begin()
            for at in range(centres.shape[0]):
                owner[centres[at]], is_centre[centres[at]] = at, 1
                self.reach(centres[at], -radius[at], -1)
            v: cython.int = self.settle_next()
            while v >= 0:
                height[v] = -self.label[v].distance
                for slot in range(self.start[v], self.start[v + 1]):
                    w: cython.int = self.neighbour[slot]
                    distance: Weight = self.label[v].distance + self.length[self.dart[slot] >> 1]
                    if not is_centre[w] and self.reach(w, distance, self.dart[slot]):
                        owner[w] = owner[v]
                v = self.settle_next()
        return np.asarray(owner)

    def join(self, sources: ConstInts, targets: ConstInts) -> Any:
        """Flag the edges that lie on an odd number of the shortest paths between these pairs."""
        is_used: Bytes = np.zeros(self.ends.shape[0] // 2, np.uint8)
        with cython.nogil:
            for pair in range(sources.shape[0]):
                self.begin()
                self.reach(sources[pair], 0, -1)
                v: cython.int = self.settle_next()
                while v != targets[pair]:
                    for slot in range(self.start[v], self.start[v + 1]):
                        distance: Weight = (
                            self.label[v].distance + self.length[self.dart[slot] >> 1]
                        )
                        self.reach(self.neighbour[slot], distance, self.dart[slot])
                    v = self.settle_next()
                while self.label[v].entry >= 0:
                    is_used[self.label[v].entry >> 1] ^= 1
                    v = self.ends[self.label[v].entry]
        return np.asarray(is_used)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def find_demand(
        self, is_two_way: ConstBytes, supply: Ints, flow: Ints, wants_all: cython.bint
    ) -> cython.int:
        """Search on reduced lengths, and move the potentials so that the tree's become 0."""
        v: cython.int = self.settle_next()
        while v >= 0:
            own: cython.pointer[Label] = self.label + v
            own.origin = v if own.entry < 0 else self.label[self.ends[own.entry]].origin
            own.cancels = own.entry >= 0 and flow[own.entry ^ 1] > 0
            if supply[v] < 0 and not wants_all:
                break
            here: Weight = own.distance + own.potential
            for slot in range(self.start[v], self.start[v + 1]):
                dart: cython.int = self.dart[slot]
                there: Weight = here - self.label[self.neighbour[slot]].potential
                if flow[dart ^ 1]:
                    self.reach(self.neighbour[slot], there - self.length[dart >> 1], dart)
                elif is_two_way[dart >> 1] or not dart & 1:
                    self.reach(self.neighbour[slot], there + self.length[dart >> 1], dart)
            v = self.settle_next()
        furthest: Weight = self.label[self.settled[self.count - 1]].distance
        for at in range(self.count):
            own = self.label + self.settled[at]
            own.potential = own.potential + own.distance - furthest
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def send(self, sink: cython.int, supply: Ints, flow: Ints) -> cython.void:
        """As much as the sink lacks and its path in the tree still allows."""
        source: cython.int = self.label[sink].origin
        amount: cython.int = min(supply[source], -supply[sink])
        v: cython.int = sink
        while v != source and amount > 0:
            if self.label[v].cancels:
                amount = min(amount, flow[self.label[v].entry ^ 1])
            v = self.ends[self.label[v].entry]
        if amount <= 0:
            return
        supply[source], supply[sink], v = supply[source] - amount, supply[sink] + amount, sink
        while v != source:
            dart: cython.int = self.label[v].entry
            flow[dart ^ self.label[v].cancels] += -amount if self.label[v].cancels else amount
            v = self.ends[dart]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def begin(self) -> cython.void:
        self.search += 1
        self.heap.size = self.count = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, v: cython.int, distance: Weight, entry: cython.int) -> cython.bint:
        label: cython.pointer[Label] = self.label + v
        if label.search != self.search:
            label.search, label.distance = self.search, ABSENT
        if label.distance <= distance:
            return False
        label.distance, label.entry = distance, entry
        push(cython.address(self.heap), distance, v)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def settle_next(self) -> cython.int:
        while self.heap.size:
            nearest: Entry = pop(cython.address(self.heap))
            if nearest.key == self.label[nearest.item].distance:
                self.settled[self.count] = nearest.item
                self.count += 1
                self.watch.spend(8)
                v: cython.int = nearest.item
                return v
        return -1
