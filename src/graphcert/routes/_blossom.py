"""A perfect matching of least cost in a metric, by Edmonds's primal-dual blossom algorithm.

After Edmonds, "Maximum matching and a polyhedron with 0,1-vertices". All alternating trees grow on
one clock, and edges may be added between two runs. With n vertices and m edges a run makes n/2
augmentations, with O(n) events between two, so it takes O(n²m log m) at worst. On street maps the
trees stay small, and it is near linear. Memory is O(n + m), and the records of the events. Tested
against exhaustive search and networkx.

A blossom's dual is the width of a moat around it, and a vertex's *radius* is the sum of the duals
of the blossoms that hold it. An edge is *tight* when the radii of its ends add up to its length.
No dual falls below 0: when a vertex's would, its two neighbours in the tree touch, by the triangle
inequality, and get an edge. Lengths are even, so that all times are whole.

Blossoms 0 to n - 1 are the single vertices. A *top* blossom lies in no other. Any child of a
blossom may be its base, so the matching inside is settled only when it is split. Dart 2e leaves
the first end of edge e, and dart 2e + 1 the second.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import ABSENT, ConstInts, Ints, Weight, address_of
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve

Blossom = cython.struct(
    dual=Weight,  # As it was at the time `since`.
    since=Weight,
    rate=cython.int,  # Of the dual: 1 if it is outer in a tree, -1 if inner, 0 if in no tree.
    parent=cython.int,  # The blossom around it; -1 at the top, and -2 for a number not in use.
    mate=cython.int,  # The matched dart that leaves it, or -1.
    entry=cython.int,  # If it is inner: the dart to its parent in the tree.
    tree=cython.int,  # Named after the blossom that started it.
    last_record=cython.int,  # For the tree of this name: its newest in `tree_records`, or -1.
    largest_child=cython.int,
    sibling=cython.int,  # The next blossom on its parent's odd cycle.
    cycle_dart=cython.int,  # The dart to that sibling.
    group=cython.int,  # Its largest child's, so that only the smaller ones' vertices change.
    first=cython.int,  # Its vertices: `size` of them from `first` to `last`, by `next_vertex`.
    last=cython.int,
    size=cython.int,
    seen=cython.int,  # The `stamp` of the last search for a common ancestor that came by.
)
# A radius is the vertex's `offset`, plus its group's `shift`, plus the dual of its group's `top`.
Vertex = cython.struct(
    offset=Weight,
    shift=Weight,  # Of the group that is named after this vertex.
    group=cython.int,  # All vertices of a top blossom are in the same one.
    top=cython.int,  # The top blossom of the group that is named after this vertex.
    next_vertex=cython.int,
    first_dart=cython.int,  # Of those that leave it, or -1. The others follow by `next_dart`.
)
End = cython.struct(vertex=cython.int, next_dart=cython.int)
# `due` is the time for which the edge is queued, or ABSENT. Its other queue entries are stale.
Edge = cython.struct(length=Weight, due=Weight, one=End, other=End)


@cython.cclass
class LaminarFamily:
    """The nested blossoms with their duals, and the edges."""

    vertices: cython.int
    blossom: cython.pointer[Blossom]
    vertex: cython.pointer[Vertex]
    edge: cython.pointer[Edge]
    edges: cython.int
    edge_room: Stack  # The memory of `edge`.
    unused: Stack  # Numbers for new blossoms.
    now: Weight  # The clock: how far a dual has grown that was outer all along.
    arrays: object  # They own the memory of `blossom` and `vertex`.

    def __init__(self, vertices: cython.int) -> None:
        self.vertices = vertices
        self.arrays = blossoms, records = (
            np.zeros((2 * vertices, cython.sizeof(Blossom)), np.uint8),
            np.zeros((vertices, cython.sizeof(Vertex)), np.uint8),
        )
        self.blossom = cython.cast(cython.pointer[Blossom], address_of(blossoms))
        self.vertex = cython.cast(cython.pointer[Vertex], address_of(records))
        v: cython.int
        for v in range(vertices):
            own: cython.pointer[Blossom] = self.blossom + v
            own.parent = own.mate = self.vertex[v].first_dart = -1
            own.group = own.first = own.last = self.vertex[v].group = self.vertex[v].top = v
            own.size, self.blossom[vertices + v].parent = 1, -2
            append(cython.address(self.unused), vertices + v)

    def __dealloc__(self) -> None:
        release(cython.address(self.edge_room))
        release(cython.address(self.unused))

    def nesting(self, duals: Any, radii: Any) -> Any:
        """Fill in each blossom's dual and each vertex's radius. Returns the parents."""
        dual: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(duals))
        radius: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(radii))
        parent: Ints = np.empty(2 * self.vertices, np.int32)
        size: Ints = np.empty(2 * self.vertices, np.int32)
        at: cython.int
        for at in range(2 * self.vertices):
            dual[at], parent[at], size[at] = (
                self.blossom[at].dual,
                self.blossom[at].parent,
                self.blossom[at].size,
            )
        for at in range(self.vertices):
            radius[at] = self.radius(at)
        return np.asarray(parent), np.asarray(size)

    def partners(self) -> Any:
        """Each vertex's partner. This splits all blossoms."""
        partner: Ints = np.empty(self.vertices, np.int32)
        v: cython.int
        for v in range(self.vertices):
            while self.top(v) != v:
                self.split(self.top(v))
            partner[v] = self.tail(self.blossom[v].mate ^ 1)
        return np.asarray(partner)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def new_edge(self, u: cython.int, v: cython.int, length: Weight) -> cython.int:
        """Returns its first dart."""
        reserve(cython.address(self.edge_room), cython.sizeof(Edge) // 8)
        self.edge = cython.cast(cython.pointer[Edge], self.edge_room.items)
        edge: cython.pointer[Edge] = self.edge + self.edges
        edge.length, edge.due, edge.one.vertex, edge.other.vertex = length, ABSENT, u, v
        self.edges += 1
        return 2 * self.edges - 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def contract_cycle(self, base: cython.int) -> cython.int:
        """Make a blossom of the cycle through a blossom. The duals on it must be up to date."""
        self.unused.size -= 1
        number: cython.int = self.unused.items[self.unused.size]
        whole: cython.pointer[Blossom] = self.blossom + number
        largest: cython.int = base
        part: cython.int = self.blossom[base].sibling
        whole.first, whole.last, whole.size = (
            self.blossom[base].first,
            self.blossom[base].last,
            self.blossom[base].size,
        )
        while part != base:
            self.vertex[whole.last].next_vertex = self.blossom[part].first
            whole.last, whole.size = self.blossom[part].last, whole.size + self.blossom[part].size
            if self.blossom[part].size > self.blossom[largest].size:
                largest = part
            self.blossom[part].parent, part = number, self.blossom[part].sibling
        self.blossom[base].parent, whole.parent, whole.largest_child = number, -1, largest
        whole.dual, whole.rate, whole.mate, whole.group = (
            0,
            0,
            self.blossom[base].mate,
            self.blossom[largest].group,
        )
        shared: cython.pointer[Vertex] = self.vertex + whole.group
        shared.top, shared.shift = number, shared.shift + self.blossom[largest].dual
        part = self.blossom[largest].sibling
        while part != largest:
            self.regroup(part, whole.group, self.shared_radius(part) - shared.shift)
            part = self.blossom[part].sibling
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def split(self, number: cython.int) -> cython.int:
        """Undo a blossom and its dual, and match its parts. Returns the one that has its mate."""
        whole: cython.pointer[Blossom] = self.blossom + number
        shared: cython.pointer[Vertex] = self.vertex + whole.group
        part: cython.int = self.blossom[whole.largest_child].sibling
        while part != whole.largest_child:
            self.regroup(part, self.blossom[part].group, shared.shift - self.shared_radius(part))
            self.blossom[part].parent, part = -1, self.blossom[part].sibling
        self.blossom[part].parent, whole.parent, whole.rate = -1, -2, 0
        shared.top, shared.shift = part, shared.shift - self.blossom[part].dual
        base: cython.int = part if whole.mate < 0 else self.top(self.tail(whole.mate))
        self.blossom[base].mate, part = whole.mate, self.blossom[base].sibling
        while part != base:
            other: cython.pointer[Blossom] = self.blossom + self.blossom[part].sibling
            self.blossom[part].mate, other.mate = (
                self.blossom[part].cycle_dart,
                self.blossom[part].cycle_dart ^ 1,
            )
            part = other.sibling
        append(cython.address(self.unused), number)
        return base

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def regroup(self, part: cython.int, group: cython.int, change: Weight) -> cython.void:
        v: cython.int = self.blossom[part].first
        for _ in range(self.blossom[part].size):
            self.vertex[v].group, self.vertex[v].offset = group, self.vertex[v].offset + change
            v = self.vertex[v].next_vertex

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shared_radius(self, part: cython.int) -> Weight:
        """What its vertices have beyond their offsets, were it at the top."""
        return self.vertex[self.blossom[part].group].shift + self.blossom[part].dual

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def dual_of(self, number: cython.int) -> Weight:
        own: cython.pointer[Blossom] = self.blossom + number
        if not own.rate:
            return own.dual
        return own.dual + self.now - own.since if own.rate > 0 else own.dual + own.since - self.now

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def radius(self, v: cython.int) -> Weight:
        return (
            self.vertex[v].offset
            + self.vertex[self.vertex[v].group].shift
            + self.dual_of(self.top(v))
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def top(self, v: cython.int) -> cython.int:
        number: cython.int = self.vertex[self.vertex[v].group].top
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tail(self, dart: cython.int) -> cython.int:
        edge: cython.pointer[Edge] = self.edge + (dart >> 1)
        vertex: cython.int = edge.other.vertex if dart & 1 else edge.one.vertex
        return vertex

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def top_at_head(self, dart: cython.int) -> cython.int:
        return self.top(self.tail(dart ^ 1))


@cython.final
@cython.cclass
class Matching(LaminarFamily):
    """The alternating trees, and the events that change them."""

    heap: Heap  # By time: an edge that gets tight, or ~blossom whose dual gets to 0.
    heap_room: Stack  # Its memory.
    tree_records: Stack  # For each labelling: its tree's earlier record, and the blossom.
    pending: Stack  # Blossoms that grow faster than they did, whose edges must be scanned.
    stamp: cython.int  # Counts the searches for a common ancestor.

    def __dealloc__(self) -> None:
        release(cython.address(self.heap_room))
        release(cython.address(self.tree_records))
        release(cython.address(self.pending))

    def add(self, tails: ConstInts, heads: ConstInts, lengths: Any) -> None:
        """Add edges. Duals that are too large for one are lowered, at the cost of their mates."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(lengths))
        for at in range(tails.shape[0]):
            u: cython.int = tails[at]
            v: cython.int = heads[at]
            dart: cython.int = self.new_edge(u, v, length[at])
            self.edge[dart >> 1].one.next_dart, self.vertex[u].first_dart = (
                self.vertex[u].first_dart,
                dart,
            )
            self.edge[dart >> 1].other.next_dart, self.vertex[v].first_dart = (
                self.vertex[v].first_dart,
                dart + 1,
            )
            while self.top(u) == self.top(v):
                self.lower_dual(self.top(u), ABSENT)
            while self.slack(dart) < 0:
                self.lower_dual(
                    self.top(u if self.radius(u) > self.radius(v) else v), -self.slack(dart)
                )

    def complete(self, deadline: Any) -> None:
        """Match all. The edges must connect the vertices."""
        watch: Watch = Watch(deadline)
        unmatched: cython.int = 0
        v: cython.int
        with cython.nogil:
            self.now, self.heap.size, self.tree_records.size = 0, 0, 0
            for v in range(self.edges):
                self.edge[v].due = ABSENT
            for v in range(self.vertices):
                if self.blossom[self.top(v)].mate < 0 and not self.blossom[self.top(v)].rate:
                    unmatched += 1
                    self.start_tree(self.top(v))
            while unmatched:
                watch.spend(self.scan_pending() + 8)
                event: Entry = pop(cython.address(self.heap))
                self.now = event.key
                if event.item < 0:
                    self.on_zero_dual(~event.item)
                elif self.edge[event.item].due == self.now:
                    unmatched -= self.on_tight_edge(2 * event.item)
            self.pending.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def lower_dual(self, number: cython.int, by: Weight) -> cython.int:
        """Take this much from a top blossom's dual. A blossom that has less is split."""
        own: cython.pointer[Blossom] = self.blossom + number
        if own.mate >= 0 and own.dual != 0:
            self.blossom[self.top_at_head(own.mate)].mate, own.mate = -1, -1
        if own.dual < by and number >= self.vertices:
            return self.split(number)
        own.dual = own.dual - (by if by < own.dual else own.dual)
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def start_tree(self, root: cython.int) -> cython.int:
        """All roots start with even radii, so that the slack between two trees stays even."""
        while self.is_odd(self.radius(self.blossom[root].first)):
            root = self.lower_dual(root, 1)
        self.blossom[root].last_record = -1
        return self.grow(root, 1, root)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def on_tight_edge(self, dart: cython.int) -> cython.int:
        """Grow a tree, shrink a blossom, or augment. Returns how many roots are now matched."""
        self.edge[dart >> 1].due = ABSENT
        if self.blossom[self.top_at_head(dart ^ 1)].rate <= 0:
            dart ^= 1
        near: cython.pointer[Blossom] = self.blossom + self.top_at_head(dart ^ 1)
        far: cython.pointer[Blossom] = self.blossom + self.top_at_head(dart)
        if near == far or near.rate + far.rate <= 0 or self.slack(dart) > 0:
            return self.schedule_edge(dart)
        if not far.rate:
            far.entry = dart ^ 1
            self.grow(self.top_at_head(dart), -1, near.tree)
            return self.grow(self.top_at_head(far.mate), 1, near.tree)
        if near.tree == far.tree:
            return self.shrink(dart)
        self.augment(dart)
        self.augment(dart ^ 1)
        self.dissolve_tree(near.tree)
        self.dissolve_tree(far.tree)
        return 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def on_zero_dual(self, number: cython.int) -> cython.int:
        """An inner blossom is expanded. An inner vertex makes a triangle with its neighbours."""
        own: cython.pointer[Blossom] = self.blossom + number
        if own.rate >= 0 or self.dual_of(number) != 0:
            return 0
        if number >= self.vertices:
            return self.expand(number)
        length: Weight = self.edge[own.entry >> 1].length + self.edge[own.mate >> 1].length
        return self.shrink(self.new_edge(self.tail(own.entry ^ 1), self.tail(own.mate ^ 1), length))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def shrink(self, dart: cython.int) -> cython.int:
        """The dart closes an odd cycle in one tree, which becomes an outer blossom."""
        u: cython.int = self.top_at_head(dart ^ 1)
        v: cython.int = self.top_at_head(dart)
        base: cython.int = self.common_ancestor(u, v)
        self.blossom[u].sibling, self.blossom[u].cycle_dart = v, dart
        for side in range(2):
            part: cython.int = v if side else u
            while part != base:
                up: cython.int = (
                    self.blossom[part].mate
                    if self.blossom[part].rate > 0
                    else self.blossom[part].entry
                )
                above: cython.int = self.top_at_head(up)
                if side:
                    self.blossom[part].sibling, self.blossom[part].cycle_dart = above, up
                else:
                    self.blossom[above].sibling, self.blossom[above].cycle_dart = part, up ^ 1
                self.unlabel(part)
                part = above
        self.unlabel(base)
        number: cython.int = self.contract_cycle(base)
        self.label(number, 1, self.blossom[base].tree)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def common_ancestor(self, u: cython.int, v: cython.int) -> cython.int:
        self.stamp += 1
        while u < 0 or self.blossom[u].seen != self.stamp:
            if u >= 0:
                self.blossom[u].seen = self.stamp
                mate: cython.int = self.blossom[u].mate
                u = -1 if mate < 0 else self.top_at_head(self.blossom[self.top_at_head(mate)].entry)
            u, v = v, u
        return u

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def expand(self, number: cython.int) -> cython.int:
        """The even way round from the entry to the mate stays in the tree. The rest is free."""
        entry: cython.int = self.blossom[number].entry
        tree: cython.int = self.blossom[number].tree
        base: cython.int = self.split(number)
        entered: cython.int = self.top_at_head(entry ^ 1)
        is_forwards: cython.bint = (
            entered != base and self.blossom[entered].mate == self.blossom[entered].cycle_dart
        )
        part: cython.int = entered if is_forwards else base
        while part != (base if is_forwards else entered):
            outer: cython.int = self.blossom[part].sibling
            if is_forwards:
                self.blossom[self.blossom[outer].sibling].entry = self.blossom[outer].cycle_dart ^ 1
            else:
                self.blossom[part].entry = self.blossom[part].cycle_dart
            self.grow(part, -1, tree)
            self.label(outer, 1, tree)
            part = self.blossom[outer].sibling
        self.grow(part, -1, tree)
        self.blossom[entered].entry = entry
        for _ in range(self.vertices):
            part = self.blossom[part].sibling
            if self.blossom[part].rate >= 0:
                append(cython.address(self.pending), part)
            if part == (base if is_forwards else entered):
                break
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def augment(self, dart: cython.int) -> cython.void:
        """Match the dart's own blossom by it, and shift the matching from there to the root."""
        while True:
            outer: cython.pointer[Blossom] = self.blossom + self.top_at_head(dart ^ 1)
            former: cython.int = outer.mate
            outer.mate = dart
            if former < 0:
                return
            inner: cython.pointer[Blossom] = self.blossom + self.top_at_head(former)
            inner.mate, dart = inner.entry, inner.entry ^ 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def dissolve_tree(self, tree: cython.int) -> cython.int:
        record: cython.longlong = self.blossom[tree].last_record
        while record >= 0:
            number: cython.int = self.tree_records.items[record] & 0x7FFFFFFF
            if self.blossom[number].rate and self.blossom[number].tree == tree:
                self.unlabel(number)
            record = (self.tree_records.items[record] >> 32) - 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def unlabel(self, number: cython.int) -> cython.int:
        if self.blossom[number].rate < 0:
            append(cython.address(self.pending), number)
        self.blossom[number].dual, self.blossom[number].rate = self.dual_of(number), 0
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow(self, number: cython.int, rate: cython.int, tree: cython.int) -> cython.int:
        """Put a free blossom into a tree, and see to its events."""
        self.label(number, rate, tree)
        if rate > 0:
            return append(cython.address(self.pending), number)
        return self.schedule(self.now + self.blossom[number].dual, ~number)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def label(self, number: cython.int, rate: cython.int, tree: cython.int) -> cython.int:
        self.blossom[number].rate, self.blossom[number].since, self.blossom[number].tree = (
            rate,
            self.now,
            tree,
        )
        earlier: cython.longlong = self.blossom[tree].last_record + 1
        self.blossom[tree].last_record = self.tree_records.size
        return append(cython.address(self.tree_records), earlier << 32 | number)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def scan_pending(self) -> cython.longlong:
        work: cython.longlong = 0
        for at in range(self.pending.size):
            v: cython.int = self.blossom[self.pending.items[at]].first
            for _ in range(self.blossom[self.pending.items[at]].size):
                dart: cython.int = self.vertex[v].first_dart
                while dart >= 0:
                    self.schedule_edge(dart)
                    edge: cython.pointer[Edge] = self.edge + (dart >> 1)
                    dart, work = edge.other.next_dart if dart & 1 else edge.one.next_dart, work + 1
                v = self.vertex[v].next_vertex
        self.pending.size = 0
        return work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def schedule_edge(self, dart: cython.int) -> cython.int:
        """Queue the edge for when it will be tight, unless it is queued for sooner."""
        near: cython.int = self.top_at_head(dart ^ 1)
        far: cython.int = self.top_at_head(dart)
        rate: cython.int = self.blossom[near].rate + self.blossom[far].rate
        if near == far or rate <= 0:
            return 0
        due: Weight = self.now + (self.slack(dart) >> 1 if rate == 2 else self.slack(dart))
        if self.edge[dart >> 1].due <= due:
            return 0
        self.edge[dart >> 1].due = due
        return self.schedule(due, dart >> 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def schedule(self, time: Weight, event: cython.int) -> cython.int:
        self.heap_room.size = self.heap.size * (cython.sizeof(Entry) // 8)
        reserve(cython.address(self.heap_room), cython.sizeof(Entry) // 8)
        self.heap.entries = cython.cast(cython.pointer[Entry], self.heap_room.items)
        push(cython.address(self.heap), time, event)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def slack(self, dart: cython.int) -> Weight:
        """Of an edge between two top blossoms."""
        return (
            self.edge[dart >> 1].length
            - self.radius(self.tail(dart))
            - self.radius(self.tail(dart ^ 1))
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_odd(self, value: Weight) -> cython.bint:
        return bool((value >> 1) + (value >> 1) != value)
