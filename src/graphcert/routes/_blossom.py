"""A cheapest perfect matching in a metric, by Edmonds's blossoms, with edges added as it goes.

All unmatched sets grow their trees on one clock. A set's dual is the width of a moat around it, and
a point's `radius` is the sum over the sets that hold it. No dual falls below 0: when a point's
would, its two neighbours in the tree touch, by the triangle inequality, and get an edge. Lengths
are even, so that all times are whole. Tested against exhaustive search and networkx.

Sets 0 to n - 1 are the points. Dart 2e leaves the first end of edge e, and 2e + 1 the second.
rate     1 for an outer set of a tree, -1 for an inner one, else 0. The dual is as of `since`.
mate     the dart to its partner; `entry` that from an inner set to its parent.
after, link   the next set on its blossom's cycle, and the dart to it. Any of them may be the base,
         so the matching inside is settled only when the blossom is split.
group    a blossom takes over that of its largest part, so that only smaller ones are renamed.
         A point's radius is its `offset`, its group's `shift`, and the dual of the group's `top`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import ABSENT, ConstInts, Ints, Weight, address_of
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve

Set = cython.struct(
    dual=Weight,
    since=Weight,
    rate=cython.int,
    parent=cython.int,  # -1 at the top, and -2 for a number that is not in use.
    mate=cython.int,
    entry=cython.int,
    tree=cython.int,
    members=cython.int,  # For a tree's number: the last of its records in `joined`, or -1.
    child=cython.int,
    after=cython.int,
    link=cython.int,
    group=cython.int,
    first=cython.int,
    last=cython.int,
    size=cython.int,
    seen=cython.int,
)
Point = cython.struct(
    offset=Weight,
    shift=Weight,
    group=cython.int,
    top=cython.int,
    after=cython.int,
    darts=cython.int,
)
End = cython.struct(point=cython.int, following=cython.int)
Edge = cython.struct(length=Weight, due=Weight, one=End, other=End)


@cython.cclass
class Blossoms:
    """The nested sets, and the edges."""

    points: cython.int
    set: cython.pointer[Set]
    point: cython.pointer[Point]
    edge: cython.pointer[Edge]
    edges: cython.int
    edge_room: Stack
    unused: Stack
    now: Weight
    arrays: object

    def __init__(self, points: cython.int) -> None:
        self.points = points
        self.arrays = sets, records = (
            np.zeros((2 * points, cython.sizeof(Set)), np.uint8),
            np.zeros((points, cython.sizeof(Point)), np.uint8),
        )
        self.set = cython.cast(cython.pointer[Set], address_of(sets))
        self.point = cython.cast(cython.pointer[Point], address_of(records))
        v: cython.int
        for v in range(points):
            own: cython.pointer[Set] = self.set + v
            own.parent = own.mate = self.point[v].darts = -1
            own.group = own.first = own.last = self.point[v].group = self.point[v].top = v
            own.size, self.set[points + v].parent = 1, -2
            append(cython.address(self.unused), points + v)

    def __dealloc__(self) -> None:
        release(cython.address(self.edge_room))
        release(cython.address(self.unused))

    def nesting(self, duals: Any, radii: Any) -> Any:
        """Fill in each set's dual and each point's radius. Returns the parents."""
        dual: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(duals))
        radius: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(radii))
        parent: Ints = np.empty(2 * self.points, np.int32)
        size: Ints = np.empty(2 * self.points, np.int32)
        at: cython.int
        for at in range(2 * self.points):
            dual[at], parent[at], size[at] = (
                self.set[at].dual,
                self.set[at].parent,
                self.set[at].size,
            )
        for at in range(self.points):
            radius[at] = self.radius(at)
        return np.asarray(parent), np.asarray(size)

    def partners(self) -> Any:
        """Each point's partner. This splits all blossoms."""
        partner: Ints = np.empty(self.points, np.int32)
        v: cython.int
        for v in range(self.points):
            while self.top(v) != v:
                self.split(self.top(v))
            partner[v] = self.tail(self.set[v].mate ^ 1)
        return np.asarray(partner)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def new_edge(self, u: cython.int, v: cython.int, length: Weight) -> cython.int:
        """Returns its first dart."""
        reserve(cython.address(self.edge_room), cython.sizeof(Edge) // 8)
        self.edge = cython.cast(cython.pointer[Edge], self.edge_room.items)
        edge: cython.pointer[Edge] = self.edge + self.edges
        edge.length, edge.due, edge.one.point, edge.other.point = length, ABSENT, u, v
        self.edges += 1
        return 2 * self.edges - 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def wrap(self, base: cython.int) -> cython.int:
        """Make a blossom of the cycle through a set. The duals on it must be up to date."""
        self.unused.size -= 1
        number: cython.int = self.unused.items[self.unused.size]
        whole: cython.pointer[Set] = self.set + number
        largest: cython.int = base
        part: cython.int = self.set[base].after
        whole.first, whole.last, whole.size = (
            self.set[base].first,
            self.set[base].last,
            self.set[base].size,
        )
        while part != base:
            self.point[whole.last].after = self.set[part].first
            whole.last, whole.size = self.set[part].last, whole.size + self.set[part].size
            if self.set[part].size > self.set[largest].size:
                largest = part
            self.set[part].parent, part = number, self.set[part].after
        self.set[base].parent, whole.parent, whole.child = number, -1, largest
        whole.dual, whole.rate, whole.mate, whole.group = (
            0,
            0,
            self.set[base].mate,
            self.set[largest].group,
        )
        shared: cython.pointer[Point] = self.point + whole.group
        shared.top, shared.shift = number, shared.shift + self.set[largest].dual
        part = self.set[largest].after
        while part != largest:
            self.regroup(part, whole.group, self.depth_of(part) - shared.shift)
            part = self.set[part].after
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def split(self, number: cython.int) -> cython.int:
        """Undo a blossom and its dual, and match its parts. Returns the one that has its mate."""
        whole: cython.pointer[Set] = self.set + number
        shared: cython.pointer[Point] = self.point + whole.group
        part: cython.int = self.set[whole.child].after
        while part != whole.child:
            self.regroup(part, self.set[part].group, shared.shift - self.depth_of(part))
            self.set[part].parent, part = -1, self.set[part].after
        self.set[part].parent, whole.parent, whole.rate = -1, -2, 0
        shared.top, shared.shift = part, shared.shift - self.set[part].dual
        base: cython.int = part if whole.mate < 0 else self.top(self.tail(whole.mate))
        self.set[base].mate, part = whole.mate, self.set[base].after
        while part != base:
            other: cython.pointer[Set] = self.set + self.set[part].after
            self.set[part].mate, other.mate = self.set[part].link, self.set[part].link ^ 1
            part = other.after
        append(cython.address(self.unused), number)
        return base

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def regroup(self, part: cython.int, group: cython.int, change: Weight) -> cython.void:
        v: cython.int = self.set[part].first
        for _ in range(self.set[part].size):
            self.point[v].group, self.point[v].offset = group, self.point[v].offset + change
            v = self.point[v].after

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def depth_of(self, part: cython.int) -> Weight:
        return self.point[self.set[part].group].shift + self.set[part].dual

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def dual_of(self, number: cython.int) -> Weight:
        own: cython.pointer[Set] = self.set + number
        if not own.rate:
            return own.dual
        return own.dual + self.now - own.since if own.rate > 0 else own.dual + own.since - self.now

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def radius(self, v: cython.int) -> Weight:
        return (
            self.point[v].offset + self.point[self.point[v].group].shift + self.dual_of(self.top(v))
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def top(self, v: cython.int) -> cython.int:
        number: cython.int = self.point[self.point[v].group].top
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tail(self, dart: cython.int) -> cython.int:
        edge: cython.pointer[Edge] = self.edge + (dart >> 1)
        point: cython.int = edge.other.point if dart & 1 else edge.one.point
        return point

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def beyond(self, dart: cython.int) -> cython.int:
        return self.top(self.tail(dart ^ 1))


@cython.final
@cython.cclass
class Matching(Blossoms):
    """The trees, and their events: an edge that gets tight, or ~set whose dual gets to 0."""

    heap: Heap
    heap_room: Stack
    joined: Stack  # Records of a set that joined a tree: the earlier record, and the set.
    pending: Stack  # Sets that grow faster than they did, whose edges are to be timed again.
    stamp: cython.int

    def __dealloc__(self) -> None:
        release(cython.address(self.heap_room))
        release(cython.address(self.joined))
        release(cython.address(self.pending))

    def add(self, tails: ConstInts, heads: ConstInts, lengths: Any) -> None:
        """Add edges. Where moats overlap on one, they give way, and their sets lose their mates."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(lengths))
        for at in range(tails.shape[0]):
            u: cython.int = tails[at]
            v: cython.int = heads[at]
            dart: cython.int = self.new_edge(u, v, length[at])
            self.edge[dart >> 1].one.following, self.point[u].darts = self.point[u].darts, dart
            self.edge[dart >> 1].other.following, self.point[v].darts = (
                self.point[v].darts,
                dart + 1,
            )
            while self.top(u) == self.top(v):
                self.narrow(self.top(u), ABSENT)
            while self.slack(dart) < 0:
                self.narrow(
                    self.top(u if self.radius(u) > self.radius(v) else v), -self.slack(dart)
                )

    def complete(self, deadline: Any) -> None:
        """Match all. The edges must connect the points."""
        watch: Watch = Watch(deadline)
        unmatched: cython.int = 0
        v: cython.int
        with cython.nogil:
            self.now, self.heap.size, self.joined.size = 0, 0, 0
            for v in range(self.edges):
                self.edge[v].due = ABSENT
            for v in range(self.points):
                if self.set[self.top(v)].mate < 0 and not self.set[self.top(v)].rate:
                    unmatched += 1
                    self.start_tree(self.top(v))
            while unmatched:
                watch.spend(self.time_pending() + 8)
                event: Entry = pop(cython.address(self.heap))
                self.now = event.key
                if event.item < 0:
                    self.on_empty_moat(~event.item)
                elif self.edge[event.item].due == self.now:
                    unmatched -= self.on_edge(2 * event.item)
            self.pending.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def narrow(self, number: cython.int, by: Weight) -> cython.int:
        """Take this much from a top set's dual. A blossom that has less is split."""
        own: cython.pointer[Set] = self.set + number
        if own.mate >= 0 and own.dual != 0:
            self.set[self.beyond(own.mate)].mate, own.mate = -1, -1
        if own.dual < by and number >= self.points:
            return self.split(number)
        own.dual = own.dual - (by if by < own.dual else own.dual)
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def start_tree(self, root: cython.int) -> cython.int:
        """All roots start with even radii, so that the slack between two trees stays even."""
        while self.is_odd(self.radius(self.set[root].first)):
            root = self.narrow(root, 1)
        self.set[root].members = -1
        return self.join(root, 1, root)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def on_edge(self, dart: cython.int) -> cython.int:
        """Returns how many sets it has matched."""
        self.edge[dart >> 1].due = ABSENT
        if self.set[self.beyond(dart ^ 1)].rate <= 0:
            dart ^= 1
        near: cython.pointer[Set] = self.set + self.beyond(dart ^ 1)
        far: cython.pointer[Set] = self.set + self.beyond(dart)
        if near == far or near.rate + far.rate <= 0 or self.slack(dart) > 0:
            return self.time(dart)
        if not far.rate:
            far.entry = dart ^ 1
            self.join(self.beyond(dart), -1, near.tree)
            return self.join(self.beyond(far.mate), 1, near.tree)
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
    def on_empty_moat(self, number: cython.int) -> cython.int:
        own: cython.pointer[Set] = self.set + number
        if own.rate >= 0 or self.dual_of(number) != 0:
            return 0
        if number >= self.points:
            return self.expand(number)
        length: Weight = self.edge[own.entry >> 1].length + self.edge[own.mate >> 1].length
        return self.shrink(self.new_edge(self.tail(own.entry ^ 1), self.tail(own.mate ^ 1), length))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def shrink(self, dart: cython.int) -> cython.int:
        u: cython.int = self.beyond(dart ^ 1)
        v: cython.int = self.beyond(dart)
        base: cython.int = self.meeting(u, v)
        self.set[u].after, self.set[u].link = v, dart
        for side in range(2):
            part: cython.int = v if side else u
            while part != base:
                up: cython.int = (
                    self.set[part].mate if self.set[part].rate > 0 else self.set[part].entry
                )
                above: cython.int = self.beyond(up)
                if side:
                    self.set[part].after, self.set[part].link = above, up
                else:
                    self.set[above].after, self.set[above].link = part, up ^ 1
                self.freeze(part)
                part = above
        self.freeze(base)
        number: cython.int = self.wrap(base)
        self.enlist(number, 1, self.set[base].tree)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def meeting(self, u: cython.int, v: cython.int) -> cython.int:
        self.stamp += 1
        while u < 0 or self.set[u].seen != self.stamp:
            if u >= 0:
                self.set[u].seen = self.stamp
                mate: cython.int = self.set[u].mate
                u = -1 if mate < 0 else self.beyond(self.set[self.beyond(mate)].entry)
            u, v = v, u
        return u

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def expand(self, number: cython.int) -> cython.int:
        """The even way round from the entry to the mate stays in the tree. The rest is free."""
        entry: cython.int = self.set[number].entry
        tree: cython.int = self.set[number].tree
        base: cython.int = self.split(number)
        entered: cython.int = self.beyond(entry ^ 1)
        is_forwards: cython.bint = (
            entered != base and self.set[entered].mate == self.set[entered].link
        )
        part: cython.int = entered if is_forwards else base
        while part != (base if is_forwards else entered):
            outer: cython.int = self.set[part].after
            if is_forwards:
                self.set[self.set[outer].after].entry = self.set[outer].link ^ 1
            else:
                self.set[part].entry = self.set[part].link
            self.join(part, -1, tree)
            self.enlist(outer, 1, tree)
            part = self.set[outer].after
        self.join(part, -1, tree)
        self.set[entered].entry = entry
        for _ in range(self.points):
            part = self.set[part].after
            if self.set[part].rate >= 0:
                append(cython.address(self.pending), part)
            if part == (base if is_forwards else entered):
                break
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def augment(self, dart: cython.int) -> cython.void:
        """Match the dart's own set by it, and shift the matching from there to the root."""
        while True:
            outer: cython.pointer[Set] = self.set + self.beyond(dart ^ 1)
            former: cython.int = outer.mate
            outer.mate = dart
            if former < 0:
                return
            inner: cython.pointer[Set] = self.set + self.beyond(former)
            inner.mate, dart = inner.entry, inner.entry ^ 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def dissolve_tree(self, tree: cython.int) -> cython.int:
        record: cython.longlong = self.set[tree].members
        while record >= 0:
            number: cython.int = self.joined.items[record] & 0x7FFFFFFF
            if self.set[number].rate and self.set[number].tree == tree:
                self.freeze(number)
            record = (self.joined.items[record] >> 32) - 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def freeze(self, number: cython.int) -> cython.int:
        if self.set[number].rate < 0:
            append(cython.address(self.pending), number)
        self.set[number].dual, self.set[number].rate = self.dual_of(number), 0
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self, number: cython.int, rate: cython.int, tree: cython.int) -> cython.int:
        """Put a free set into a tree, and see to its events."""
        self.enlist(number, rate, tree)
        if rate > 0:
            return append(cython.address(self.pending), number)
        return self.schedule(self.now + self.set[number].dual, ~number)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def enlist(self, number: cython.int, rate: cython.int, tree: cython.int) -> cython.int:
        self.set[number].rate, self.set[number].since, self.set[number].tree = rate, self.now, tree
        earlier: cython.longlong = self.set[tree].members + 1
        self.set[tree].members = self.joined.size
        return append(cython.address(self.joined), earlier << 32 | number)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def time_pending(self) -> cython.longlong:
        work: cython.longlong = 0
        for at in range(self.pending.size):
            v: cython.int = self.set[self.pending.items[at]].first
            for _ in range(self.set[self.pending.items[at]].size):
                dart: cython.int = self.point[v].darts
                while dart >= 0:
                    self.time(dart)
                    edge: cython.pointer[Edge] = self.edge + (dart >> 1)
                    dart, work = edge.other.following if dart & 1 else edge.one.following, work + 1
                v = self.point[v].after
        self.pending.size = 0
        return work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def time(self, dart: cython.int) -> cython.int:
        """Queue the edge for when it will be tight, unless it is queued for sooner."""
        near: cython.int = self.beyond(dart ^ 1)
        far: cython.int = self.beyond(dart)
        rate: cython.int = self.set[near].rate + self.set[far].rate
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
        """Of an edge between two top sets."""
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
