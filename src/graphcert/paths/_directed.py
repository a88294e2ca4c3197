"""Shortest simple paths of each sign in a directed or mixed graph, by branch and bound.

Dijkstra on the double cover finds shortest walks. Where a walk meets a node with both signs, one
case bans the node's positive copy and the other its negative one. Goals whose walks first repeat
the same node share that branching, and a ban searches again only below the banned copy. Tested
against brute force. A copy, or state, is twice a node plus 1 if the way there is negative.

label    for each state, its walk: the length, the last dart and state, the first node that it
         repeats or -1, and its place among the `steps` or -1. `jump` finds ancestors in O(log n).
undo     the labels that bans have replaced.
goals    a stack of the states still open, each with its repeated node in the high half.
best     the shortest path so far to each goal; `end` is its last step, `lower` the proved bound.
steps    a tree of the paths found: the dart and the earlier step of each.
branch   the proof. A case is any number of a node and its two cases, and then -1.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstInts,
    Ints,
    Weight,
    address_of,
)
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve, sort_from
from cython.cimports.libc.string import memcpy

Arc = cython.struct(head=cython.int, dart=cython.int, length=Weight)
Label = cython.struct(
    length=Weight,
    dart=cython.int,
    before=cython.int,
    depth=cython.int,
    jump=cython.int,
    repeat=cython.int,
    step=cython.int,
)
Saved = cython.struct(label=Label, state=cython.longlong)
# A group of goals, from `first` to `last`, in the case that bans `banned`. Its own open goals end
# at `end`, and those from `cursor` on are still to be branched.
Frame = cython.struct(
    first=cython.Py_ssize_t,
    last=cython.Py_ssize_t,
    cursor=cython.Py_ssize_t,
    base=cython.Py_ssize_t,
    undo=cython.Py_ssize_t,
    banned=cython.int,
)
UNSETTLED = cython.declare(cython.int, -1)  # As a depth.
BANNED = cython.declare(cython.int, -2)
LOW_HALF = cython.declare(cython.longlong, 0x7FFFFFFF)
# A tree that only raises a bound is not worth more room than this in a certificate.
MOST_CASES_FOR_A_BOUND = cython.declare(cython.longlong, 1 << 14)


@cython.final
@cython.cclass
class Search:
    start: ConstInts
    arc: cython.pointer[Arc]
    entering_start: ConstInts
    entering: cython.pointer[Arc]
    label: cython.pointer[Label]
    heap: Heap
    below: Ints
    best: cython.pointer[Weight]
    lower: cython.pointer[Weight]
    cut: cython.pointer[Weight]  # The least length at which a goal was given up in this round.
    end: Ints
    wanted: ConstInts
    undo: Stack
    goals: Stack
    steps: Stack
    branch: Stack
    proved: cython.Py_ssize_t  # How much of `branch` is whole.
    frames: cython.pointer[Frame]
    watch: Watch
    arrays: object

    def __init__(self, leaving: tuple[Any, Any], entering: tuple[Any, Any]) -> None:
        (self.start, arcs), (self.entering_start, back) = leaving, entering
        states = 2 * (self.start.shape[0] - 1)
        self.arrays = arcs, back, labels, entries, bounds, frames = (
            arcs,
            back,
            np.empty((states, cython.sizeof(Label)), np.uint8),
            np.empty((2 * len(arcs) + states, cython.sizeof(Entry)), np.uint8),
            np.empty((3 * states, cython.sizeof(Weight)), np.uint8),
            np.empty((states // 2 + 1, cython.sizeof(Frame)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.entering = cython.cast(cython.pointer[Arc], address_of(back))
        self.label = cython.cast(cython.pointer[Label], address_of(labels))
        self.heap.entries = cython.cast(cython.pointer[Entry], address_of(entries))
        self.best = cython.cast(cython.pointer[Weight], address_of(bounds))
        self.below, self.end = np.empty((2, states), np.int32)
        self.lower = self.best + self.end.shape[0]
        self.cut = self.lower + self.end.shape[0]
        self.frames = cython.cast(cython.pointer[Frame], address_of(frames))

    def __dealloc__(self) -> None:
        release(cython.address(self.undo))
        release(cython.address(self.goals))
        release(cython.address(self.steps))
        release(cython.address(self.branch))

    def begin(self, source: cython.int, wanted: ConstInts, deadline: Any) -> int:
        """Search for walks to the `wanted` states. Returns how many of them are left open."""
        self.wanted, self.watch = wanted, Watch(deadline)
        with cython.nogil:
            for state in range(self.end.shape[0]):
                self.label[state].length, self.label[state].depth = ABSENT, UNSETTLED
                self.best[state], self.end[state] = ABSENT, -2
            self.undo.size = self.steps.size = self.branch.size = self.heap.size = self.proved = 0
            self.label[2 * source + 1].depth = BANNED
            self.label[2 * source].length, self.label[2 * source].before = 0, -1
            self.best[2 * source], self.end[2 * source] = 0, -1
            push(cython.address(self.heap), self.best[2 * source], 2 * source)
            self.search(0 < wanted.shape[0] <= 2)
            for at in range(wanted.shape[0]):
                self.lower[wanted[at]] = self.label[wanted[at]].length
                self.is_open(wanted[at])
            self.list_open()
        return self.goals.size

    def improve(self, depth: cython.int, cases: cython.longlong, deadline: Any) -> int:
        """Branch on each group, to this depth and for this many cases. Returns how many are left.

        After an exception, `answer` still holds, but only `begin` may follow.
        """
        self.watch = Watch(deadline)
        count: cython.Py_ssize_t = self.goals.size
        first: cython.Py_ssize_t = 0
        with cython.nogil:
            while first < count:
                last: cython.Py_ssize_t = self.group_end(first, count)
                for at in range(first, last):
                    self.cut[self.goals.items[at] & LOW_HALF] = ABSENT
                self.keep_or_drop(first, last, self.explore(first, last, depth, cases))
                first = last
            self.list_open()
        return self.goals.size

    def answer(self, lengths: Any, bounds: Any) -> tuple[Any, ...]:
        """Fill in both for each wanted state. Returns their last steps (-2 for none), which are
        open, the steps' darts and parents, and the cases."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(lengths))
        bound: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(bounds))
        is_open: Bytes = np.zeros(self.wanted.shape[0], np.uint8)
        for at in range(self.wanted.shape[0]):
            if self.best[self.wanted[at]] != ABSENT:
                length[at] = self.best[self.wanted[at]]
            if self.lower[self.wanted[at]] < self.best[self.wanted[at]]:
                bound[at], is_open[at] = self.lower[self.wanted[at]], 1
        steps = copied(self.steps, self.steps.size)
        parts = steps & LOW_HALF, (steps >> 32) - 1, np.append(copied(self.branch, self.proved), -1)
        ends = np.asarray(self.end).take(self.wanted)
        return ends, np.asarray(is_open).view(bool), *[part.astype(np.int32) for part in parts]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def explore(
        self,
        first: cython.Py_ssize_t,
        last: cython.Py_ssize_t,
        most_depth: cython.int,
        most_cases: cython.longlong,
    ) -> cython.longlong:
        """Depth first through the cases of one group. Returns their number."""
        cases: cython.longlong = 1
        frame: cython.pointer[Frame] = self.frames
        self.enter(frame, first, last, -1)
        while frame >= self.frames:
            if frame - self.frames + 1 >= most_depth or cases >= most_cases:
                self.give_up(frame)
            if frame.cursor < self.goals.size:
                first = frame.cursor
                frame.cursor = self.group_end(first, self.goals.size)
                self.enter(frame + 1, first, frame.cursor, -1)
                frame, cases = frame + 1, cases + 1
                continue
            self.leave(frame)
            if frame.banned & 1:
                frame -= 1
            else:
                self.enter(frame, frame.first, frame.last, frame.banned + 1)
                cases += 1
        return cases

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def enter(
        self,
        frame: cython.pointer[Frame],
        first: cython.Py_ssize_t,
        last: cython.Py_ssize_t,
        banned: cython.int,
    ) -> cython.int:
        """Open a case. Without a state to ban, it is the first of the group's repeated node."""
        if banned < 0:
            append(cython.address(self.branch), self.goals.items[first] >> 32)
            banned = 2 * (self.goals.items[first] >> 32)
        frame.first, frame.last, frame.banned, frame.undo = first, last, banned, self.undo.size
        frame.base = frame.cursor = self.goals.size
        self.ban(banned)
        for at in range(first, last):
            state: cython.int = self.goals.items[at] & LOW_HALF
            if self.is_open(state):
                self.list_goal(state)
        sort_from(cython.address(self.goals), frame.base)
        return self.watch.spend(last - first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def leave(self, frame: cython.pointer[Frame]) -> cython.int:
        self.goals.size = frame.base
        while self.undo.size > frame.undo:
            self.undo.size -= cython.sizeof(Saved) // 8
            saved = cython.cast(cython.pointer[Saved], self.undo.items + self.undo.size)
            self.label[saved.state] = saved.label
        return append(cython.address(self.branch), -1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def give_up(self, frame: cython.pointer[Frame]) -> cython.void:
        for at in range(frame.cursor, self.goals.size):
            state: cython.int = self.goals.items[at] & LOW_HALF
            if self.label[state].length < self.cut[state]:
                self.cut[state] = self.label[state].length
        frame.cursor = self.goals.size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_or_drop(
        self, first: cython.Py_ssize_t, last: cython.Py_ssize_t, cases: cython.longlong
    ) -> cython.void:
        """The group's tree stays in the proof if it has raised a bound."""
        for at in range(first, last):
            state: cython.int = self.goals.items[at] & LOW_HALF
            is_settled: cython.bint = self.best[state] <= self.cut[state]
            bound: Weight = self.best[state] if is_settled else self.cut[state]
            if self.lower[state] < bound and (is_settled or cases <= MOST_CASES_FOR_A_BOUND):
                self.lower[state], self.proved = bound, self.branch.size
        self.branch.size = self.proved

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def list_open(self) -> cython.int:
        self.goals.size = 0
        for at in range(self.wanted.shape[0]):
            if self.lower[self.wanted[at]] < self.best[self.wanted[at]]:
                self.list_goal(self.wanted[at])
        sort_from(cython.address(self.goals), 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def list_goal(self, state: cython.int) -> cython.int:
        repeat: cython.longlong = self.label[state].repeat
        return append(cython.address(self.goals), repeat << 32 | state)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def group_end(self, first: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
        last: cython.Py_ssize_t = first + 1
        while last < end and self.goals.items[last] >> 32 == self.goals.items[first] >> 32:
            last += 1
        return last

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def is_open(self, goal: cython.int) -> cython.int:
        """Whether its walk beats its best path, yet is none. A path that does so is recorded."""
        if self.best[goal] <= self.label[goal].length:
            return False
        if self.label[goal].repeat >= 0:
            return True
        count: cython.int = 0
        state: cython.int = goal
        while self.label[state].step < 0 and self.label[state].depth:
            self.below[count], state = state, self.label[state].before
            count += 1
        for at in range(count - 1, -1, -1):
            label: cython.pointer[Label] = self.label + self.below[at]
            earlier: cython.longlong = self.label[label.before].step + 1
            label.step = self.steps.size
            append(cython.address(self.steps), earlier << 32 | label.dart)
        self.best[goal], self.end[goal] = self.label[goal].length, self.label[goal].step
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def ban(self, banned: cython.int) -> cython.int:
        """Forget the walks through a state, and find others from the states around them."""
        count: cython.int = 1
        done: cython.int = 0
        self.below[0] = banned
        self.forget(banned)
        while done < count:
            state: cython.int = self.below[done]
            done += 1
            for slot in range(self.start[state >> 1], self.start[(state >> 1) + 1]):
                head: cython.int = self.arc[slot].head ^ (state & 1)
                if self.label[head].depth > 0 and self.label[head].before == state:
                    self.below[count] = head
                    self.forget(head)
                    count += 1
        self.label[banned].depth = BANNED
        for at in range(1, count):
            state = self.below[at]
            for slot in range(
                self.entering_start[state >> 1], self.entering_start[(state >> 1) + 1]
            ):
                tail: cython.int = self.entering[slot].head ^ (state & 1)
                if self.label[tail].depth >= 0:
                    self.relax(tail, state, self.entering + slot)
            if self.label[state].length != ABSENT:
                push(cython.address(self.heap), self.label[state].length, state)
        self.watch.spend(8 * count)
        return self.search(False)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def forget(self, state: cython.int) -> cython.int:
        saved = cython.cast(
            cython.pointer[Saved], reserve(cython.address(self.undo), cython.sizeof(Saved) // 8)
        )
        saved.label, saved.state = self.label[state], state
        self.label[state].length, self.label[state].depth = ABSENT, UNSETTLED
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def search(self, may_stop: cython.bint) -> cython.int:
        """Dijkstra. For one or two wanted states, it may stop once their walks are paths."""
        while self.heap.size:
            state: cython.int = pop(cython.address(self.heap)).item
            if self.label[state].depth != UNSETTLED:
                continue
            self.settle(state)
            if may_stop and self.has_path(0) and self.has_path(self.wanted.shape[0] - 1):
                break
            for slot in range(self.start[state >> 1], self.start[(state >> 1) + 1]):
                head: cython.int = self.arc[slot].head ^ (state & 1)
                if self.label[head].depth == UNSETTLED and self.relax(state, head, self.arc + slot):
                    push(cython.address(self.heap), self.label[head].length, head)
            self.watch.spend(4 + self.start[(state >> 1) + 1] - self.start[state >> 1])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_path(self, at: cython.Py_ssize_t) -> cython.bint:
        label: cython.pointer[Label] = self.label + self.wanted[at]
        return bool(label.depth >= 0 and label.repeat < 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def relax(self, tail: cython.int, head: cython.int, arc: cython.pointer[Arc]) -> cython.bint:
        """Whether the walk gets shorter. Of equal walks, one that extends a path is taken."""
        label: cython.pointer[Label] = self.label + head
        length: Weight = self.label[tail].length + arc.length
        is_shorter: cython.bint = length < label.length
        if is_shorter or (length == label.length and self.label[label.before].repeat >= 0):
            label.length, label.dart, label.before = length, arc.dart, tail
        return is_shorter

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, state: cython.int) -> cython.void:
        label: cython.pointer[Label] = self.label + state
        label.step = -1
        if label.before < 0:
            label.depth, label.jump, label.repeat = 0, state, -1
            return
        before: cython.pointer[Label] = self.label + label.before
        far: cython.pointer[Label] = self.label + before.jump
        is_even: cython.bint = before.depth - far.depth == far.depth - self.label[far.jump].depth
        label.jump = far.jump if is_even else label.before
        label.depth, label.repeat = before.depth + 1, before.repeat
        depth: cython.int = self.label[state ^ 1].depth
        if label.repeat >= 0 or depth < 0:
            return
        above: cython.int = label.before
        while self.label[above].depth > depth:
            jump: cython.int = self.label[above].jump
            above = jump if self.label[jump].depth >= depth else self.label[above].before
        if above == state ^ 1:
            label.repeat = state >> 1


@cython.cfunc
def copied(stack: Stack, size: cython.Py_ssize_t) -> Any:
    items = np.empty(size, np.int64)
    if size:
        memcpy(address_of(items), stack.items, 8 * size)
    return items
