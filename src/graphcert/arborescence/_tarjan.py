"""Edmonds's contractions by path growing, in O(m log² m) at worst and near O(m) as a rule.

After Tarjan, "Finding optimum branchings", and Gabow, Galil, Spencer and Tarjan, "Efficient
algorithms for finding minimum spanning trees in undirected and directed graphs". As in path-based
searches for strong components, each set on the path is a run of consecutive visits, so there is no
union-find. Tested against brute force and against the textbook's methods.

arcs, lists  the arcs that enter each node, as lists.pxd describes them.
visit        how many nodes were visited before each node. Until its visit, -2 less the tail of its
             cheapest arc, or -1 if it has none: so a step along the path reads one word.
path         the numbers of sets, each entered by a chosen arc from the next. `depth` counts them.
components   the contracted sets among those, in the same order. `stacked` counts them.
parent, entered, choice, dual    the result, as `forest.Forest` describes it. `sets` counts them.

A reduced cost lies between 0 and the spread of the costs, however deep the sets nest. That is at
most ABSENT / 2, so no key overflows.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.arborescence.lists import (
    Arc,
    ArcList,
    Heap,
    drop_top,
    lower,
    meld,
    push,
    release,
    replace_top,
)
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    ConstInts,
    Ints,
    Weight,
    address_of,
    prefetch,
)

# While it ends the path, a component holds just the nodes from its first visit on.
Component = cython.struct(entering=Heap, first_visit=cython.int)

# A longer list is halved whenever it is scanned: more lists in the heap, but shorter scans.
LONG_LIST = cython.declare(cython.int, 32)
# In a larger heap a list waits so long that its arcs are fetched only as it nears the top.
SMALL_HEAP = cython.declare(cython.int, 1024)
AHEAD = cython.declare(cython.int, 16)  # How many paths ahead a first step is fetched.
THIRD_LEVEL = cython.declare(cython.int, 21)  # Its first place, after 1 + 4 + 16.


def contract(head: ConstInts, grouped: tuple[Any, ...], deadline: Any) -> tuple[Any, ...]:
    """The forest for the arcs from `_entering.group`, which it uses up."""
    search: PathGrowing = PathGrowing(grouped, deadline)
    with cython.nogil:
        for node in range(search.nodes):
            if node + AHEAD < search.nodes:
                prefetch(cython.address(search.visit[max(-2 - search.visit[node + AHEAD], 0)]))
            if search.visit[node] < 0:
                search.grow(node)
        search.find_entered(head)
    return tuple([array[: search.sets] for array in search.forest])


@cython.final
@cython.cclass
class PathGrowing:
    nodes: cython.int
    arcs: cython.pointer[Arc]
    lists: cython.pointer[ArcList]
    visit: Ints
    visits: cython.int
    path: Ints
    depth: cython.int
    components: cython.pointer[Component]
    stacked: cython.int
    sets: cython.int
    parent: Ints
    entered: Ints
    choice: Ints
    dual: cython.pointer[Weight]
    forest: Any
    memory: Any
    watch: Watch

    def __init__(self, grouped: tuple[Any, ...], deadline: Any) -> None:
        arcs, lists, came_from, choice, dual = grouped
        self.nodes = self.sets = len(lists)
        components = np.empty((self.nodes // 2 + 1, cython.sizeof(Component)), np.uint8)
        self.memory = arcs, lists, components
        self.arcs = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.lists = cython.cast(cython.pointer[ArcList], address_of(lists))
        self.components = cython.cast(cython.pointer[Component], address_of(components))
        self.visit = np.subtract(-2, came_from, out=came_from)
        self.path = np.empty(self.nodes, np.int32)
        self.forest = np.empty_like(choice), np.empty_like(choice), choice, dual
        self.parent, self.entered, self.choice = self.forest[:3]
        self.parent[: self.nodes] = -1
        self.dual = cython.cast(cython.pointer[Weight], address_of(dual))
        self.watch = Watch(deadline)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow(self, tail: cython.int) -> cython.int:
        """Follow chosen arcs backwards, contracting cycles, until the path meets finished work."""
        first_visit: cython.int = self.visits
        try:
            while tail >= 0 and not 0 <= self.visit[tail] < first_visit:
                if self.visit[tail] < 0:
                    tail = self.extend_path(tail)
                else:
                    self.contract_cycle(self.visit[tail])
                    tail = self.choose(self.components + self.stacked - 1)
                self.watch.spend(16)
        finally:
            for step in range(self.stacked):
                release(cython.address(self.components[step].entering))
            self.depth = self.stacked = 0
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def extend_path(self, node: cython.int) -> cython.int:
        """Visit a new node. Returns the tail of its cheapest arc, or -1."""
        tail: cython.int = -2 - self.visit[node]
        self.visit[node], self.path[self.depth] = self.visits, node
        self.visits += 1
        self.depth += 1
        if self.stacked:  # Most paths close no cycle, and never need the lists.
            prefetch(self.lists + node)
        return tail

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def contract_cycle(self, visit: cython.int) -> cython.int:
        """Merge the path, from the set with this visit to its end, into a new set."""
        merged: cython.pointer[Component] = self.components + self.stacked
        merged[0] = Component(Heap(cython.NULL, 0, 0, 0), self.visits)
        self.stacked += 1
        end: cython.int = self.depth
        while merged.first_visit > visit:
            self.depth -= 1
            member: cython.int = self.path[self.depth]
            self.parent[member] = self.sets
            if member < self.nodes:
                merged.first_visit = self.visit[member]
            else:
                merged -= 1
                meld(cython.address(merged.entering), cython.address(merged[1].entering))
                self.stacked -= 1
        for step in range(self.depth, end):
            if self.path[step] < self.nodes:
                self.add_list(cython.address(merged.entering), self.lists[self.path[step]])
        self.parent[self.sets], self.path[self.depth] = -1, self.sets
        self.depth += 1
        self.sets += 1
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def add_list(self, heap: cython.pointer[Heap], own: ArcList) -> cython.int:
        if own.key < ABSENT:
            push(heap, own.key, own.start, own.end)
            if heap.size <= SMALL_HEAP:
                self.prefetch_arcs(own)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def choose(self, component: cython.pointer[Component]) -> cython.int:
        """Choose the cheapest arc that enters the newest set, and raise the set's dual until that
        arc is tight. Returns its tail, or -1 if there is none."""
        name: cython.int = self.sets - 1
        heap: cython.pointer[Heap] = cython.address(component.entering)
        while heap.size:
            top: ArcList = heap.lists[0]
            self.watch.spend(top.end - top.start)
            first: cython.pointer[Arc] = self.arcs + top.start
            paid: Weight = first.cost - (top.key - heap.offset)  # By the sets around its head.
            end: cython.int = self.keep_outer_arcs(top.start, top.end, component.first_visit)
            if end == top.start:
                self.prefetch_risen(heap, drop_top(heap))
                continue
            if end - top.start > LONG_LIST:
                middle: cython.int = top.start + (end - top.start) // 2
                self.bring_cheapest_first(middle, end)
                push(heap, self.arcs[middle].cost - paid, middle, end)
                end = middle
            runner_up: Weight = self.bring_cheapest_first(top.start, end)
            reduced: Weight = first.cost - paid
            self.prefetch_risen(heap, replace_top(heap, reduced, top.start, end))
            if heap.lists[0].start != top.start:
                continue
            if runner_up < ABSENT:
                first.cost = runner_up
                self.prefetch_risen(heap, replace_top(heap, runner_up - paid, top.start, end))
            else:
                self.prefetch_risen(heap, drop_top(heap))
            lower(heap, reduced)
            self.choice[name], self.dual[name] = first.position, reduced
            return cython.cast(cython.int, first.tail)
        self.choice[name], self.dual[name] = -1, 0
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_outer_arcs(
        self, start: cython.int, end: cython.int, first_visit: cython.int
    ) -> cython.int:
        """Drop the arcs from inside the last set of the path. Returns the list's new end."""
        kept: cython.int = start
        for slot in range(start, end):
            self.arcs[kept] = arc = self.arcs[slot]
            kept += self.visit[arc.tail] < first_visit
        return kept

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def bring_cheapest_first(self, start: cython.int, end: cython.int) -> Weight:
        """Returns the cost of the next cheapest, or ABSENT."""
        least: Weight = ABSENT
        runner_up: Weight = ABSENT
        cheapest: cython.int = start
        slot: cython.int
        for slot in range(start, end):
            cost: Weight = self.arcs[slot].cost
            wins: cython.int = -cython.cast(cython.int, cost < least)
            cheapest = (slot & wins) | (cheapest & ~wins)
            least, runner_up = min(least, cost), min(runner_up, max(least, cost))
        self.arcs[start], self.arcs[cheapest] = self.arcs[cheapest], self.arcs[start]
        return runner_up

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def prefetch_risen(self, heap: cython.pointer[Heap], place: cython.Py_ssize_t) -> cython.void:
        """The lists above `place` have just risen. Fetch the arcs of the one that is now two levels
        below the top, and the tails' visits for the one next to the top."""
        if heap.size > SMALL_HEAP and place >= THIRD_LEVEL:
            while place >= THIRD_LEVEL:
                place = (place - 1) >> 2
            self.prefetch_arcs(heap.lists[place])
            near: ArcList = heap.lists[(place - 1) >> 2]
            for slot in range(near.start, near.start + min(near.end - near.start, LONG_LIST)):
                prefetch(cython.address(self.visit[self.arcs[slot].tail]))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def prefetch_arcs(self, listed: ArcList) -> cython.void:
        for slot in range(0, min(listed.end - listed.start, LONG_LIST), 4):  # By cache lines.
            prefetch(self.arcs + listed.start + slot)
        prefetch(self.arcs + listed.end - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_entered(self, head: ConstInts) -> cython.void:
        for name in range(self.sets):
            if self.choice[name] < 0:
                self.entered[name] = -1
            else:
                self.entered[name] = name if name < self.nodes else head[self.choice[name]]
