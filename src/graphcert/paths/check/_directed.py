"""The checker's loops for a graph with one-way edges; `source` says what they prove.

Dijkstra's method on the double cover, once and then again below the ban of each case: O(m log n)
for each. All positions are in range. A state is twice a node, plus 1 for a negative path. A method
that returns text returns what is wrong, or "".
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    Longs,
    Weight,
    address_of,
)
from cython.cimports.graphcert.core.radix import (
    Event,
    Queue,
    close_queue,
    open_queue,
    pop,
    push,
    restart,
)
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve

from graphcert.core.deadline import Deadline

Saved = cython.struct(length=Weight, state=cython.int, before=cython.int)
# Once a ban cuts off this share of all states, it is quicker to search again from the source.
AFRESH_FROM_ONE_IN = cython.declare(cython.int, 6)


@cython.final
@cython.cclass
class Cases:
    ends: ConstInts  # A dart leaves ends[dart], and enters ends[dart ^ 1].
    negative: ConstBytes
    ways: ConstBytes
    length: cython.pointer[Weight]
    nodes: cython.int
    # Node v has three runs of `darts`, from start[3v] on: along arcs, along two-way edges, and
    # against arcs. So the first two leave it, and the last two, backwards, enter it.
    start: Ints
    darts: Ints
    walk: cython.pointer[Weight]  # For each state, a lower bound on the walks that avoid the bans.
    before: Ints  # The state from which that bound came.
    claim: cython.pointer[Weight]  # The bound to be proved.
    root: cython.int  # The source's positive state.
    is_banned: Bytes
    queue: Queue
    undo: Stack  # The bounds that bans have replaced.
    met: Stack  # States whose claims hold in a case, though not in the case above it.
    seen: Longs  # The `stamp` of the last marking of each state.
    stamp: cython.longlong
    frames: Stack  # The cases from the root to the present one.
    arrays: list[Any]  # Keeps the memory behind the pointers.
    watch: Watch

    def __init__(self, network: Any, lengths: Any) -> None:
        self.ends, self.negative, self.ways = network.ends, network.negative, network.ways
        self.nodes, self.arrays = len(network.graph.nodes), [lengths]
        self.length = cython.cast(cython.pointer[Weight], address_of(lengths))
        self.watch = Watch(Deadline())
        self.start = np.zeros(3 * self.nodes + 2, np.int32)
        self.darts = np.empty(self.ends.shape[0], np.int32)
        with cython.nogil:
            self.sort_darts()
        states: cython.Py_ssize_t = 2 * self.nodes
        self.walk = cython.cast(cython.pointer[Weight], self.allot(states, cython.sizeof(Weight)))
        self.claim = cython.cast(cython.pointer[Weight], self.allot(states, cython.sizeof(Weight)))
        self.before, self.seen = np.empty(states, np.int32), np.zeros(states, np.int64)
        open_queue(cython.address(self.queue))

    def __dealloc__(self) -> None:
        close_queue(cython.address(self.queue))
        release(cython.address(self.undo))
        release(cython.address(self.met))
        release(cython.address(self.frames))

    def paths(self, source: cython.int, darts: ConstInts, parents: ConstInts, blank: Any) -> Any:
        """Fill in the lengths of the empty path and of each step. Returns their states, or None."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(blank))
        state: Ints = np.empty(darts.shape[0] + 1, np.int32)
        child: Ints = np.zeros(darts.shape[0] + 1, np.int32)
        sibling: Ints = np.empty(darts.shape[0] + 1, np.int32)
        is_on_path: Bytes = np.zeros(self.nodes, np.uint8)
        step: cython.int
        with cython.nogil:
            for step in range(darts.shape[0], 0, -1):
                if parents[step - 1] + 1 >= step:
                    with cython.gil:
                        return None
                sibling[step], child[parents[step - 1] + 1] = child[parents[step - 1] + 1], step
            state[0], is_on_path[source], step = 2 * source, 1, 0
            while step or child[step]:
                if not child[step]:
                    is_on_path[state[step] >> 1], step = 0, parents[step - 1] + 1
                    continue
                down: cython.int = child[step]
                dart: cython.int = darts[down - 1]
                head: cython.int = self.ends[dart ^ 1]
                if not self.allows(dart) or self.ends[dart] != state[step] >> 1 or is_on_path[head]:
                    with cython.gil:
                        return None
                state[down] = self.across(state[step], dart)
                length[down] = length[step] + self.length[dart >> 1]
                is_on_path[head], child[step], step = 1, sibling[down], down
        return state.base

    def bounds(
        self,
        source: cython.int,
        branch: ConstInts,
        asked: ConstInts,
        states: ConstInts,
        claims: Any,
        finite: ConstBytes,
    ) -> str:
        """Whether no path to one of the `states` is shorter than its claim, and none exists to the
        other states that were `asked` for."""
        claimed: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(claims))
        self.is_banned = np.zeros(2 * self.nodes, np.uint8)
        is_too_short: cython.bint = False
        with cython.nogil:
            for state in range(2 * self.nodes):
                self.walk[state], self.claim[state], self.before[state] = ABSENT, 0, -1
            for at in range(asked.shape[0]):
                self.claim[asked[at]] = ABSENT
            for at in range(states.shape[0]):
                self.claim[states[at]] = claimed[at] if finite[at] else ABSENT
            self.undo.size = self.met.size = self.frames.size = 0
            self.root, self.is_banned[2 * source + 1] = 2 * source, 1
            restart(cython.address(self.queue))
            self.start_at_root()
            # Without cases, no walk matters that is as long as every claim.
            horizon: Weight = ABSENT
            if branch.shape[0] == 1:
                horizon = 0
                for at in range(asked.shape[0]):
                    if horizon < self.claim[asked[at]]:
                        horizon = self.claim[asked[at]]
            self.search(horizon)
            is_tree: cython.int = self.follow(branch)
            self.mark(0, self.met.size)
            for state in range(2 * self.nodes):
                if self.walk[state] < self.claim[state] and self.seen[state] != self.stamp:
                    is_too_short = True
        if not is_tree:
            return "the cases do not form a tree"
        return "a case leaves a walk that is shorter than the bound" if is_too_short else ""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sort_darts(self) -> cython.void:
        """A counting sort. An edge that no path can use is left out."""
        dart: cython.int
        for dart in range(self.ends.shape[0]):
            self.start[self.run_of(dart) + 2] += self.ways[dart >> 1] > 0
        for run in range(3 * self.nodes):
            self.start[run + 2] += self.start[run + 1]
        for dart in range(self.ends.shape[0]):
            if self.ways[dart >> 1]:
                self.darts[self.start[self.run_of(dart) + 1]] = dart
                self.start[self.run_of(dart) + 1] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def run_of(self, dart: cython.int) -> cython.int:
        run: cython.int = 1 if self.ways[dart >> 1] == 2 else 2 * (dart & 1)
        run += 3 * self.ends[dart]
        return run

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def follow(self, branch: ConstInts) -> cython.int:
        """A frame holds the ban, the height of `undo`, and where both cases start in `met`."""
        frame: cython.pointer[cython.longlong]
        for at in range(branch.shape[0]):
            if branch[at] >= 0:
                state: cython.int = 2 * branch[at]
                if self.is_banned[state] or self.is_banned[state + 1]:
                    return False
                frame = reserve(cython.address(self.frames), 4)
                frame[0], frame[1], frame[2] = state, self.undo.size, self.met.size
                self.ban(state)
                continue
            if not self.frames.size:
                return bool(at + 1 == branch.shape[0])
            frame = self.frames.items + self.frames.size - 4
            self.is_banned[frame[0]] = 0
            while self.undo.size > frame[1]:
                self.undo.size -= cython.sizeof(Saved) // 8
                saved = cython.cast(cython.pointer[Saved], self.undo.items + self.undo.size)
                self.walk[saved.state], self.before[saved.state] = saved.length, saved.before
            if frame[0] & 1:
                self.keep_common(frame[2], frame[3])
                self.frames.size -= 4
            else:
                frame[0], frame[3] = frame[0] + 1, self.met.size
                self.ban(frame[0])
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mark(self, first: cython.Py_ssize_t, last: cython.Py_ssize_t) -> cython.void:
        self.stamp += 1
        for at in range(first, last):
            self.seen[self.met.items[at]] = self.stamp

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_common(self, first: cython.Py_ssize_t, second: cython.Py_ssize_t) -> cython.void:
        self.mark(first, second)
        for at in range(second, self.met.size):
            if self.seen[self.met.items[at]] == self.stamp:
                self.seen[self.met.items[at]], self.met.items[first] = 0, self.met.items[at]
                first += 1
        self.met.size = first

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def ban(self, banned: cython.int) -> cython.int:
        """Search again for the states whose walks led through it. The others keep their bounds."""
        first: cython.Py_ssize_t = self.undo.size
        self.is_banned[banned] = 1
        restart(cython.address(self.queue))
        is_local: cython.int = self.forget_below(banned)
        if not is_local:
            for state in range(2 * self.nodes):
                if self.walk[state] != ABSENT:
                    self.forget(state)
            self.start_at_root()
        saved = cython.cast(cython.pointer[Saved], self.undo.items + first)
        count: cython.Py_ssize_t = (self.undo.size - first) // (cython.sizeof(Saved) // 8)
        if is_local:
            for at in range(1, count):
                self.reach_from_around(saved[at].state)
        self.search(ABSENT)
        for at in range(count):
            if saved[at].length < self.claim[saved[at].state] <= self.walk[saved[at].state]:
                append(cython.address(self.met), saved[at].state)
        return self.watch.spend(8 * count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def forget_below(self, banned: cython.int) -> cython.int:
        """Whether that is done. It gives up where a whole new search is quicker."""
        words: cython.Py_ssize_t = cython.sizeof(Saved) // 8
        at: cython.Py_ssize_t = self.undo.size
        most: cython.Py_ssize_t = at + words * (2 * self.nodes // AFRESH_FROM_ONE_IN)
        self.forget(banned)
        while at < self.undo.size <= most:
            state: cython.int = cython.cast(cython.pointer[Saved], self.undo.items + at).state
            for slot in range(self.start[3 * (state >> 1)], self.start[3 * (state >> 1) + 2]):
                if self.before[self.across(state, self.darts[slot])] == state:
                    self.forget(self.across(state, self.darts[slot]))
            at += words
        return bool(at == self.undo.size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def reach_from_around(self, state: cython.int) -> cython.int:
        for slot in range(self.start[3 * (state >> 1) + 1], self.start[3 * (state >> 1) + 3]):
            tail: cython.int = self.across(state, self.darts[slot])
            if self.walk[tail] != ABSENT:
                self.relax(tail, self.darts[slot] >> 1, state)
        if self.walk[state] != ABSENT:
            push(cython.address(self.queue), self.walk[state], state, 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def start_at_root(self) -> cython.int:
        self.walk[self.root] = 0
        push(cython.address(self.queue), self.walk[self.root], self.root, 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def forget(self, state: cython.int) -> cython.int:
        saved = cython.cast(
            cython.pointer[Saved], reserve(cython.address(self.undo), cython.sizeof(Saved) // 8)
        )
        saved.length, saved.state, saved.before = self.walk[state], state, self.before[state]
        self.walk[state], self.before[state] = ABSENT, -1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def search(self, horizon: Weight) -> cython.int:
        while self.queue.size:
            nearest: Event = pop(cython.address(self.queue))[0]
            if horizon <= nearest.key:
                break
            if nearest.key != self.walk[nearest.item]:
                continue
            runs: cython.int = 3 * (nearest.item >> 1)
            for slot in range(self.start[runs], self.start[runs + 2]):
                head: cython.int = self.across(nearest.item, self.darts[slot])
                if self.relax(nearest.item, self.darts[slot] >> 1, head):
                    push(cython.address(self.queue), self.walk[head], head, 0)
            self.watch.spend(16)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def across(self, state: cython.int, dart: cython.int) -> cython.int:
        head: cython.int = 2 * self.ends[dart ^ 1] + ((state & 1) ^ self.negative[dart >> 1])
        return head

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def relax(self, tail: cython.int, edge: cython.int, head: cython.int) -> cython.bint:
        length: Weight = self.walk[tail] + self.length[edge]
        if self.walk[head] <= length or self.is_banned[head]:
            return False
        self.walk[head], self.before[head] = length, tail
        return True

    @cython.cfunc
    def allot(self, count: cython.Py_ssize_t, size: cython.Py_ssize_t) -> cython.p_void:
        array = np.empty((count + 1, size), np.uint8)
        self.arrays.append(array)
        return address_of(array)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def allows(self, dart: cython.int) -> cython.bint:
        return bool(self.ways[dart >> 1] > dart & 1)
