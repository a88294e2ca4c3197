"""The checker's loops for a graph with one-way edges; `check` says what they prove.

All positions are in range. A state is twice a node, plus 1 for a negative path. A method that
returns text returns what is wrong, or "".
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
    Longs,
    Weight,
    address_of,
)
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve

from graphcert.core.deadline import Deadline

Saved = cython.struct(length=Weight, state=cython.int, before=cython.int)


@cython.final
@cython.cclass
class Cases:
    """`first` and `following` chain the darts that leave each node, whether allowed or not."""

    ends: ConstInts
    negative: ConstBytes
    ways: ConstBytes
    length: cython.pointer[Weight]
    nodes: cython.int
    arrays: list[Any]
    watch: Watch
    first: Ints
    following: Ints
    walk: cython.pointer[Weight]  # For each state, a lower bound on the walks that avoid the bans.
    claim: cython.pointer[Weight]
    before: Ints
    is_banned: Bytes
    seen: Longs
    stamp: cython.longlong
    heap: Heap
    undo: Stack
    met: Stack  # States whose claims hold in a case, though not in the case above it.
    frames: Stack

    def __init__(self, network: Any, lengths: Any) -> None:
        self.ends, self.negative, self.ways = network.ends, network.negative, network.ways
        self.nodes, self.arrays = len(network.graph.nodes), [lengths]
        self.length = cython.cast(cython.pointer[Weight], address_of(lengths))
        self.watch = Watch(Deadline())
        states: cython.Py_ssize_t = 2 * self.nodes
        self.first = np.full(self.nodes, -1, np.int32)
        self.following = np.empty(self.ends.shape[0], np.int32)
        dart: cython.int
        for dart in range(self.ends.shape[0]):
            self.following[dart], self.first[self.ends[dart]] = self.first[self.ends[dart]], dart
        self.walk = cython.cast(cython.pointer[Weight], self.allot(states, cython.sizeof(Weight)))
        self.claim = cython.cast(cython.pointer[Weight], self.allot(states, cython.sizeof(Weight)))
        entries: cython.p_void = self.allot(2 * self.ends.shape[0] + states, cython.sizeof(Entry))
        self.heap.entries = cython.cast(cython.pointer[Entry], entries)
        self.before, self.seen = np.empty(states, np.int32), np.zeros(states, np.int64)

    def __dealloc__(self) -> None:
        release(cython.address(self.undo))
        release(cython.address(self.met))
        release(cython.address(self.frames))

    def paths(self, source: cython.int, darts: ConstInts, parents: ConstInts, blank: Any) -> Any:
        """Fill in the lengths of the empty path and of each step. Returns their states, or None."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(blank))
        state: Ints = np.full(darts.shape[0] + 1, 2 * source, np.int32)
        child: Ints
        sibling: Ints
        child, sibling = np.zeros((2, darts.shape[0] + 1), np.int32)
        step: cython.int
        for step in range(darts.shape[0], 0, -1):
            if parents[step - 1] + 1 >= step:
                return None
            sibling[step], child[parents[step - 1] + 1] = child[parents[step - 1] + 1], step
        is_on_path: Bytes = np.zeros(self.nodes, np.uint8)
        is_on_path[source], step = 1, 0
        while step or child[step]:
            if not child[step]:
                is_on_path[state[step] >> 1], step = 0, parents[step - 1] + 1
                continue
            down: cython.int = child[step]
            dart: cython.int = darts[down - 1]
            head: cython.int = self.ends[dart ^ 1]
            if not self.allows(dart) or self.ends[dart] != state[step] >> 1 or is_on_path[head]:
                return None
            state[down] = 2 * head + ((state[step] & 1) ^ self.negative[dart >> 1])
            length[down] = length[step] + self.length[dart >> 1]
            is_on_path[head], child[step], step = 1, sibling[down], down
        return np.asarray(state)

    def bounds(
        self,
        source: cython.int,
        branch: ConstInts,
        states: ConstInts,
        claims: Any,
        finite: ConstBytes,
    ) -> str:
        """Whether no path to one of the states is shorter than its claim."""
        claimed: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(claims))
        self.is_banned = np.zeros(2 * self.nodes, np.uint8)
        with cython.nogil:
            for state in range(2 * self.nodes):
                self.walk[state], self.claim[state], self.before[state] = ABSENT, 0, -1
            for at in range(states.shape[0]):
                self.claim[states[at]] = claimed[at] if finite[at] else ABSENT
            self.heap.size = self.undo.size = self.met.size = self.frames.size = 0
            self.walk[2 * source], self.is_banned[2 * source + 1] = 0, 1
            push(cython.address(self.heap), self.walk[2 * source], 2 * source)
            # Without cases, no walk matters that is as long as every claim.
            horizon: Weight = ABSENT
            if branch.shape[0] == 1:
                horizon = 0
                for at in range(states.shape[0]):
                    if horizon < self.claim[states[at]]:
                        horizon = self.claim[states[at]]
            self.search(horizon)
            is_tree: cython.int = self.follow(branch)
        if not is_tree:
            return "the cases do not form a tree"
        self.mark(0, self.met.size)
        for state in range(2 * self.nodes):
            if self.walk[state] < self.claim[state] and self.seen[state] != self.stamp:
                return "a case leaves a walk that is shorter than the bound"
        return ""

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
        words: cython.Py_ssize_t = cython.sizeof(Saved) // 8
        first: cython.Py_ssize_t = self.undo.size
        at: cython.Py_ssize_t = first
        self.is_banned[banned] = 1
        self.forget(banned)
        while at < self.undo.size:
            state: cython.int = cython.cast(cython.pointer[Saved], self.undo.items + at).state
            dart: cython.int = self.first[state >> 1]
            while dart >= 0:
                if self.before[self.across(state, dart)] == state:
                    self.forget(self.across(state, dart))
                dart = self.following[dart]
            at += words
        saved = cython.cast(cython.pointer[Saved], self.undo.items + first)
        count: cython.Py_ssize_t = (self.undo.size - first) // words
        for at in range(1, count):
            state, dart = saved[at].state, self.first[saved[at].state >> 1]
            while dart >= 0:
                self.relax(self.across(state, dart), dart ^ 1, state)
                dart = self.following[dart]
            if self.walk[state] != ABSENT:
                push(cython.address(self.heap), self.walk[state], state)
        self.search(ABSENT)
        for at in range(count):
            if saved[at].length < self.claim[saved[at].state] <= self.walk[saved[at].state]:
                append(cython.address(self.met), saved[at].state)
        return self.watch.spend(8 * count)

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
        while self.heap.size and self.heap.entries[0].key < horizon:
            nearest: Entry = pop(cython.address(self.heap))
            is_stale: cython.bint = nearest.key != self.walk[nearest.item]
            dart: cython.int = -1 if is_stale else self.first[nearest.item >> 1]
            while dart >= 0:
                head: cython.int = self.across(nearest.item, dart)
                if self.relax(nearest.item, dart, head):
                    push(cython.address(self.heap), self.walk[head], head)
                dart = self.following[dart]
            self.watch.spend(16)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def across(self, state: cython.int, dart: cython.int) -> cython.int:
        head: cython.int = 2 * self.ends[dart ^ 1] + ((state & 1) ^ self.negative[dart >> 1])
        return head

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def relax(self, tail: cython.int, dart: cython.int, head: cython.int) -> cython.bint:
        if not self.allows(dart) or self.is_banned[head] or self.walk[tail] == ABSENT:
            return False
        length: Weight = self.walk[tail] + self.length[dart >> 1]
        if self.walk[head] <= length:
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
