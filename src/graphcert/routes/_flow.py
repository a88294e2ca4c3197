"""A cheapest circulation with convex costs, by successive shortest paths from a warm start.

After Ahuja, Magnanti and Orlin, "Network Flows", chapters 9 and 14. Each search is Dijkstra's, in
O(m log m) for m lanes, and sends at least one unit of the excess that the start leaves. It meets
only the nodes nearer than the deficits that it fills, so most are far quicker. Tested against
exhaustive search and an integer program.

A lane's flow x costs `forward` for each unit above `high`, `backward` for each below `low`, and
half their difference in between. A lane without a `backward` keeps x >= low = high. All amounts
sent are even if all excesses, and all distances from x to `low` and `high`, are.

Dart 2e raises the flow of lane e, and 2e + 1 lowers it. The darts that leave a node lie in a run of
*slots*. A dart *climbs* its head's potential less its tail's, and never more than it costs.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    ConstBytes,
    ConstInts,
    ConstLongs,
    Ints,
    Longs,
    Weight,
    address_of,
)

# A residual arc. `cost` is that of one more unit, or ABSENT.
Arc = cython.struct(cost=Weight, head=cython.int, dart=cython.int)
Lane = cython.struct(
    forward=Weight,
    backward=Weight,
    flow=cython.longlong,
    low=cython.longlong,
    high=cython.longlong,
)
# `distance` and `entry`, the dart from its parent, hold for the `search` that last reached it.
Node = cython.struct(potential=Weight, distance=Weight, search=cython.int, entry=cython.int)
UNLIMITED = cython.declare(cython.longlong, 1 << 62)
# A search from all sources at once settles every node. It is made when single searches have
# settled as many since the last one, and have grown to this size.
WIDE_SEARCH = cython.declare(cython.int, 256)


@cython.final
@cython.cclass
class Circulation:
    start: ConstInts  # Each node's first slot.
    ends: ConstInts  # Each dart's tail.
    slot_of: Ints  # By dart.
    arc: cython.pointer[Arc]  # By slot.
    lane: cython.pointer[Lane]
    node: cython.pointer[Node]
    excess: Longs  # What a node has still to send; negative for a deficit.
    origin: Ints  # The source at the root of a node's shortest-path tree.
    heap: Heap
    # This search's `count` nodes, in order of distance. Those at the present distance, `level`,
    # wait here rather than in the heap, so that a plateau is searched breadth first.
    settled: Ints
    count: cython.int
    level: Weight
    search: cython.int  # Counts the searches.
    watch: Watch
    arrays: object  # They own the memory of the pointers.

    def __init__(self, graph: Any, lengths: Any, is_two_way: ConstBytes) -> None:
        """`lengths` are even, and by dart."""
        self.start, self.ends, self.slot_of = graph.start, graph.ends, np.empty_like(graph.dart)
        self.settled, self.origin = np.empty((2, graph.nodes), np.int32)
        self.arrays = arcs, lanes, nodes, entries = (
            np.empty((2 * graph.edges, cython.sizeof(Arc)), np.uint8),
            np.empty((graph.edges, cython.sizeof(Lane)), np.uint8),
            np.zeros((graph.nodes, cython.sizeof(Node)), np.uint8),
            np.empty((2 * graph.edges, cython.sizeof(Entry)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.lane = cython.cast(cython.pointer[Lane], address_of(lanes))
        self.node = cython.cast(cython.pointer[Node], address_of(nodes))
        self.heap.entries = cython.cast(cython.pointer[Entry], address_of(entries))
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(lengths))
        dart: ConstInts = graph.dart
        for slot in range(dart.shape[0]):
            self.slot_of[dart[slot]] = slot
            self.arc[slot].dart, self.arc[slot].head = dart[slot], self.ends[dart[slot] ^ 1]
        for lane in range(is_two_way.shape[0]):
            self.lane[lane].forward = length[2 * lane]
            self.lane[lane].backward = length[2 * lane + 1] if is_two_way[lane] else ABSENT

    def solve(
        self,
        low: ConstLongs,
        high: ConstLongs,
        flow: Longs,
        supply: Longs,
        potentials: Any,
        order: ConstInts,
        deadline: Any,
    ) -> bool:
        """Whether there is a flow that leaves each node by its `supply`, which is used up.

        `flow` and `potentials` hold the start, and then the answer. At the start the flow may be
        any, and no dart may climb more than its length. Sources are served in this `order`.
        """
        potential: cython.pointer[Weight] = cython.cast(
            cython.pointer[Weight], address_of(potentials)
        )
        self.watch, self.excess = Watch(deadline), supply
        with cython.nogil:
            for v in range(supply.shape[0]):
                self.node[v].potential, self.node[v].search = potential[v], 0
            self.search = 0
            for lane in range(flow.shape[0]):
                self.lane[lane].low, self.lane[lane].high = low[lane], high[lane]
                self.start_lane(lane, flow[lane])
            is_feasible: cython.bint = self.serve(order) > 0
            for lane in range(flow.shape[0]):
                flow[lane] = self.lane[lane].flow
            for v in range(supply.shape[0]):
                potential[v] = self.node[v].potential
        return is_feasible

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def start_lane(self, number: cython.int, flow: cython.longlong) -> cython.void:
        """Take the flow nearest to this one that is cheapest at the potentials."""
        lane: cython.pointer[Lane] = self.lane + number
        tail: cython.int = self.ends[2 * number]
        head: cython.int = self.ends[2 * number + 1]
        climb: Weight = self.node[head].potential - self.node[tail].potential
        if climb < lane.forward:
            flow = min(flow, lane.high)
        if lane.backward == ABSENT or -climb < lane.backward:
            flow = max(flow, lane.low)
        if lane.backward != ABSENT:
            middle: Weight = (lane.forward - lane.backward) >> 1
            if climb > middle:
                flow = max(flow, lane.high)
            elif climb < middle:
                flow = min(flow, lane.low)
        self.excess[tail] -= flow
        self.excess[head] += flow
        self.set_flow(number, flow)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def set_flow(self, number: cython.int, flow: cython.longlong) -> cython.void:
        lane: cython.pointer[Lane] = self.lane + number
        up: cython.pointer[Arc] = self.arc + self.slot_of[2 * number]
        down: cython.pointer[Arc] = self.arc + self.slot_of[2 * number + 1]
        lane.flow, up.cost, down.cost = flow, lane.forward, lane.backward
        if flow < lane.high:
            up.cost = -lane.backward if flow < lane.low else (lane.forward - lane.backward) >> 1
        if flow > lane.low:
            down.cost = -lane.forward if flow > lane.high else (lane.backward - lane.forward) >> 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def serve(self, order: ConstInts) -> cython.int:
        """Whether every source could be emptied."""
        first: cython.int = 0
        work: cython.longlong = 0
        while first < order.shape[0]:
            if self.excess[order[first]] <= 0:
                first += 1
                continue
            is_wide: cython.bint = work > order.shape[0] and self.count > WIDE_SEARCH
            self.search += 1
            self.heap.size, self.count, self.level = 0, 0, 0
            for at in range(first, order.shape[0] if is_wide else first + 1):
                if self.excess[order[at]] > 0:
                    self.reach(order[at], 0, -1)
            if not self.fill_deficits(is_wide):
                return False
            for at in range(self.count):
                node: cython.pointer[Node] = self.node + self.settled[at]
                node.potential = node.potential + node.distance - self.level
            work = 0 if is_wide else work + self.count
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill_deficits(self, is_wide: cython.bint) -> cython.int:
        """Search on reduced costs, and send flow down the tree. Returns whether any was sent.

        A single source stops when it is empty, or when its tree fails to fill a deficit.
        """
        has_sent: cython.bint = False
        done: cython.int = 0
        while done < self.count or self.settle_next():
            v: cython.int = self.settled[done]
            done += 1
            entry: cython.int = self.node[v].entry
            self.origin[v] = v if entry < 0 else self.origin[self.ends[entry]]
            if self.excess[v] < 0:
                has_sent |= self.send(v)
                if not is_wide and (self.excess[v] < 0 or self.excess[self.origin[v]] == 0):
                    break
            here: Weight = self.level + self.node[v].potential
            for slot in range(self.start[v], self.start[v + 1]):
                arc: cython.pointer[Arc] = self.arc + slot
                if arc.cost != ABSENT:
                    self.reach(arc.head, here + arc.cost - self.node[arc.head].potential, arc.dart)
            if done & 0xFFF == 1:
                self.watch.spend(0xFFF)
        return has_sent

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, v: cython.int, distance: Weight, entry: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.node + v
        if node.search == self.search and node.distance <= distance:
            return
        node.search, node.distance, node.entry = self.search, distance, entry
        if distance == self.level:
            self.settled[self.count] = v
            self.count += 1
        else:
            push(cython.address(self.heap), distance, v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle_next(self) -> cython.bint:
        while self.heap.size:
            nearest: Entry = pop(cython.address(self.heap))
            if nearest.key == self.node[nearest.item].distance:
                self.level, self.settled[self.count] = nearest.key, nearest.item
                self.count += 1
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def send(self, sink: cython.int) -> cython.bint:
        """As much as the sink lacks, and as its path in the tree takes at the price it had."""
        source: cython.int = self.origin[sink]
        amount: cython.longlong = min(self.excess[source], -self.excess[sink])
        v: cython.int = sink
        while v != source and amount > 0:
            amount = min(amount, self.room(self.node[v].entry))
            v = self.ends[self.node[v].entry]
        if amount <= 0:
            return False
        self.excess[source] -= amount
        self.excess[sink] += amount
        v = sink
        while v != source:
            dart: cython.int = self.node[v].entry
            self.set_flow(dart >> 1, self.lane[dart >> 1].flow + (-amount if dart & 1 else amount))
            v = self.ends[dart]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def room(self, dart: cython.int) -> cython.longlong:
        """How much more a dart of the tree takes before its cost rises."""
        tail: cython.pointer[Node] = self.node + self.ends[dart]
        head: cython.pointer[Node] = self.node + self.ends[dart ^ 1]
        climb: Weight = head.distance + head.potential - tail.distance - tail.potential
        if self.arc[self.slot_of[dart]].cost != climb:
            return 0
        lane: cython.pointer[Lane] = self.lane + (dart >> 1)
        to_near: cython.longlong = lane.flow - lane.high if dart & 1 else lane.low - lane.flow
        to_far: cython.longlong = to_near + lane.high - lane.low
        return to_near if to_near > 0 else to_far if to_far > 0 else UNLIMITED
