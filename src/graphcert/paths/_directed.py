"""Shortest simple paths of each sign from one source, in a directed or mixed graph.

Branch and bound over Dijkstra's method on the double cover, which is Algorithm 1 of Albuquerque,
Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo". The problem is NP-hard: each
subproblem takes O(m log n), and there may be exponentially many. Tested against brute force.

A *state* is a node of the double cover: twice a node, plus 1 if the way there is negative. A *goal*
is a state that was asked for. Dijkstra finds shortest walks. Where one meets a node with both
signs, one subproblem bans the node's positive state and the other its negative one. Goals whose
walks first repeat the same node form a *group* and share that branching. As a rule a ban searches
again only below the banned state.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstInts,
    Ints,
    Weight,
    address_of,
)
from cython.cimports.graphcert.core.radix import Queue, close_queue, open_queue, pop, push, restart
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve, sort_from

Arc = cython.struct(head=cython.int, dart=cython.int, length=Weight)  # See `_arcs`.
# The shortest walk to a state.
Label = cython.struct(
    length=Weight,
    dart=cython.int,  # Its last one.
    before=cython.int,  # The state that this dart leaves.
    depth=cython.int,  # Its number of edges, or UNSETTLED or BANNED.
    jump=cython.int,  # An earlier state, chosen so that any of them is found in O(log n) hops.
    repeat=cython.int,  # The first node that it meets twice, or -1 for a path.
    step=cython.int,  # Its place among the `steps`, or -1.
)
Saved = cython.struct(label=Label, state=cython.longlong)
# A subproblem: a node of the branch-and-bound tree. Its places are those of `goals`.
Frame = cython.struct(
    first=cython.Py_ssize_t,  # The group that it branches on.
    last=cython.Py_ssize_t,
    base=cython.Py_ssize_t,  # From here on lie the goals that are still open under its ban.
    cursor=cython.Py_ssize_t,  # The first of them that is yet to be branched on.
    undo=cython.Py_ssize_t,  # The height of `undo` before its ban.
    banned=cython.int,
)
UNSETTLED = cython.declare(cython.int, -1)
BANNED = cython.declare(cython.int, -2)
NO_PATH = cython.declare(cython.int, -2)  # As a last step. That of the empty path is -1.
LOW_HALF = cython.declare(cython.longlong, 0x7FFFFFFF)
# Once a ban cuts off this share of all states, it is quicker to search again from the source.
AFRESH_FROM_ONE_IN = cython.declare(cython.int, 6)
# A tree that only raises a bound is not worth more room than this in a certificate.
MOST_SUBPROBLEMS_FOR_A_BOUND = cython.declare(cython.longlong, 1 << 14)


@cython.final
@cython.cclass
class BranchingSearch:
    start: ConstInts  # The arcs that leave v are arc[start[v]:start[v + 1]].
    arc: cython.pointer[Arc]
    entering_start: ConstInts  # Likewise those that enter it, each with its tail as `head`.
    entering: cython.pointer[Arc]
    label: cython.pointer[Label]
    queue: Queue
    below: Ints  # Room for a list of states.
    root: cython.int  # The source's positive state.
    wanted: ConstInts
    best: cython.pointer[Weight]  # For each goal, the length of the shortest path so far.
    last_step: Ints  # Where that path ends among the `steps`.
    lower: cython.pointer[Weight]  # The proved lower bound.
    cut: cython.pointer[Weight]  # The least length at which the goal was given up in this round.
    undo: Stack  # The labels that bans have replaced.
    goals: Stack  # The open goals, each with its repeated node in the high half.
    steps: Stack  # The paths found, as a tree: a dart, and 1 + the step before in the high half.
    branch: Stack  # The proof. A subproblem is any number of a node and its two children, then -1.
    proved: cython.Py_ssize_t  # How much of `branch` is whole.
    frames: cython.pointer[Frame]  # From the root to the present subproblem.
    watch: Watch
    arrays: object  # Keeps the memory behind the pointers.

    def __init__(self, leaving: tuple[Any, Any], entering: tuple[Any, Any]) -> None:
        (self.start, arcs), (self.entering_start, back) = leaving, entering
        states = 2 * (self.start.shape[0] - 1)
        self.arrays = arcs, back, labels, bounds, frames = (
            arcs,
            back,
            np.empty((states, cython.sizeof(Label)), np.uint8),
            np.empty((3 * states, cython.sizeof(Weight)), np.uint8),
            np.empty((states // 2 + 1, cython.sizeof(Frame)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.entering = cython.cast(cython.pointer[Arc], address_of(back))
        self.label = cython.cast(cython.pointer[Label], address_of(labels))
        self.best = cython.cast(cython.pointer[Weight], address_of(bounds))
        self.below, self.last_step = np.empty((2, states), np.int32)
        self.lower = self.best + self.below.shape[0]
        self.cut = self.lower + self.below.shape[0]
        self.frames = cython.cast(cython.pointer[Frame], address_of(frames))
        open_queue(cython.address(self.queue))

    def __dealloc__(self) -> None:
        close_queue(cython.address(self.queue))
        release(cython.address(self.undo))
        release(cython.address(self.goals))
        release(cython.address(self.steps))
        release(cython.address(self.branch))

    def begin(self, source: cython.int, wanted: ConstInts, deadline: Any) -> int:
        """Search for walks to the `wanted` states. Returns how many of them are left open."""
        self.root, self.wanted, self.watch = 2 * source, wanted, Watch(deadline)
        with cython.nogil:
            for state in range(self.below.shape[0]):
                self.label[state].length, self.label[state].depth = ABSENT, UNSETTLED
                self.label[state].before = self.label[state].repeat = -1
                self.best[state], self.last_step[state] = ABSENT, NO_PATH
            self.undo.size = self.steps.size = self.branch.size = self.proved = 0
            self.label[self.root].length, self.label[self.root + 1].depth = 0, BANNED
            self.best[self.root], self.last_step[self.root] = 0, -1
            restart(cython.address(self.queue))
            self.enqueue(self.root)
            self.search(0 < wanted.shape[0] <= 2)
            for at in range(wanted.shape[0]):
                self.lower[wanted[at]] = self.label[wanted[at]].length
                self.is_open(wanted[at])
            self.list_open()
        return self.goals.size

    def improve(self, depth: cython.int, subproblems: cython.longlong, deadline: Any) -> int:
        """Branch on each group, within these limits. Returns how many goals are left open.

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
                self.keep_or_drop(first, last, self.explore(first, last, depth, subproblems))
                first = last
            self.list_open()
        return self.goals.size

    def reached(self) -> Any:
        """Of wanted states that come in twos, the twos in which a path exists or may exist."""
        twos: Ints = np.empty(self.wanted.shape[0] // 2, np.int32)
        count: cython.int = 0
        with cython.nogil:
            for at in range(twos.shape[0]):
                twos[count] = at
                count += (self.lower[self.wanted[2 * at]] != ABSENT) | (
                    self.lower[self.wanted[2 * at + 1]] != ABSENT
                )
        return np.array(twos[:count])

    def answer(self, goals: ConstInts, lengths: Any, bounds: Any) -> tuple[Any, Any, Any]:
        """Fill in both for some wanted states. Returns which have a path, which are open, and the
        last steps of those paths."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(lengths))
        bound: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(bounds))
        flags = np.zeros((2, goals.shape[0]), bool)
        is_found: Bytes
        is_open: Bytes
        is_found, is_open = flags.view(np.uint8)
        last_steps: Ints = np.empty(goals.shape[0], np.int32)
        found: cython.int = 0
        with cython.nogil:
            for at in range(goals.shape[0]):
                goal: cython.int = goals[at]
                if self.last_step[goal] != NO_PATH:
                    length[at], is_found[at] = self.best[goal], 1
                    last_steps[found] = self.last_step[goal]
                    found += 1
                if self.lower[goal] < self.best[goal]:
                    bound[at], is_open[at] = self.lower[goal], 1
        return flags[0], flags[1], np.array(last_steps[:found])

    def proof(self) -> tuple[Any, Any, Any]:
        """The steps' darts, their parents, and the tree of subproblems."""
        darts: Ints = np.empty(self.steps.size, np.int32)
        parents: Ints = np.empty(self.steps.size, np.int32)
        branch: Ints = np.empty(self.proved + 1, np.int32)
        for at in range(self.steps.size):
            darts[at], parents[at] = (
                self.steps.items[at] & LOW_HALF,
                (self.steps.items[at] >> 32) - 1,
            )
        for at in range(self.proved):
            branch[at] = self.branch.items[at]
        branch[self.proved] = -1
        return darts.base, parents.base, branch.base

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def explore(
        self,
        first: cython.Py_ssize_t,
        last: cython.Py_ssize_t,
        most_depth: cython.int,
        most_subproblems: cython.longlong,
    ) -> cython.longlong:
        """Depth first through the subproblems of one group. Returns their number."""
        count: cython.longlong = 1
        frame: cython.pointer[Frame] = self.frames
        self.enter(frame, first, last, -1)
        while frame >= self.frames:
            if frame - self.frames + 1 >= most_depth or count >= most_subproblems:
                self.give_up(frame)
            if frame.cursor < self.goals.size:
                first = frame.cursor
                frame.cursor = self.group_end(first, self.goals.size)
                self.enter(frame + 1, first, frame.cursor, -1)
                frame, count = frame + 1, count + 1
                continue
            self.leave(frame)
            if frame.banned & 1:
                frame -= 1
            else:
                self.enter(frame, frame.first, frame.last, frame.banned + 1)
                count += 1
        return count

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
        """Open a subproblem. Without a state to ban, it is the first of the group's two."""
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
        self, first: cython.Py_ssize_t, last: cython.Py_ssize_t, subproblems: cython.longlong
    ) -> cython.void:
        """The group's tree stays in the proof if it has raised a bound."""
        is_small: cython.bint = subproblems <= MOST_SUBPROBLEMS_FOR_A_BOUND
        for at in range(first, last):
            state: cython.int = self.goals.items[at] & LOW_HALF
            is_settled: cython.bint = self.best[state] <= self.cut[state]
            bound: Weight = self.best[state] if is_settled else self.cut[state]
            if self.lower[state] < bound and (is_settled or is_small):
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
        self.best[goal], self.last_step[goal] = self.label[goal].length, self.label[goal].step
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
        self.label[banned].depth = BANNED
        restart(cython.address(self.queue))
        while done < count:
            if count > self.below.shape[0] // AFRESH_FROM_ONE_IN:
                return self.search_afresh()
            state: cython.int = self.below[done]
            done += 1
            for slot in range(self.start[state >> 1], self.start[(state >> 1) + 1]):
                head: cython.int = self.arc[slot].head ^ (state & 1)
                if self.label[head].before == state and self.label[head].depth > 0:
                    self.below[count] = head
                    self.forget(head)
                    count += 1
        for at in range(1, count):
            state = self.below[at]
            for slot in range(
                self.entering_start[state >> 1], self.entering_start[(state >> 1) + 1]
            ):
                tail: cython.int = self.entering[slot].head ^ (state & 1)
                if self.label[tail].depth >= 0:
                    self.relax(tail, state, self.entering + slot)
            if self.label[state].length != ABSENT:
                self.enqueue(state)
        self.watch.spend(8 * count)
        return self.search(False)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def search_afresh(self) -> cython.int:
        for state in range(self.below.shape[0]):
            if self.label[state].depth > 0:
                self.forget(state)
        self.label[self.root].depth = UNSETTLED
        self.enqueue(self.root)
        self.watch.spend(self.below.shape[0])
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
        while self.queue.size:
            state: cython.int = pop(cython.address(self.queue)).item
            if self.label[state].depth != UNSETTLED:
                continue
            self.settle(state)
            if may_stop and self.has_path(0) and self.has_path(self.wanted.shape[0] - 1):
                break
            for slot in range(self.start[state >> 1], self.start[(state >> 1) + 1]):
                head: cython.int = self.arc[slot].head ^ (state & 1)
                if self.relax(state, head, self.arc + slot):
                    self.enqueue(head)
            self.watch.spend(4 + self.start[(state >> 1) + 1] - self.start[state >> 1])
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def enqueue(self, state: cython.int) -> cython.int:
        push(cython.address(self.queue), self.label[state].length, state, 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_path(self, at: cython.Py_ssize_t) -> cython.bint:
        label: cython.pointer[Label] = self.label + self.wanted[at]
        return bool(label.depth >= 0 and label.repeat < 0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def relax(self, tail: cython.int, head: cython.int, arc: cython.pointer[Arc]) -> cython.bint:
        """Whether the walk gets shorter. Of equal walks, one that extends a path is taken."""
        label: cython.pointer[Label] = self.label + head
        length: Weight = self.label[tail].length + arc.length
        # One branch instead of several that the processor could not predict.
        is_better: cython.bint = (length < label.length) | (
            (length == label.length) & (label.repeat >= 0)
        )
        if not is_better or label.depth != UNSETTLED:
            return False
        is_shorter: cython.bint = length < label.length
        label.length, label.dart, label.before = length, arc.dart, tail
        label.repeat = self.label[tail].repeat
        return is_shorter

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, state: cython.int) -> cython.void:
        """The walk repeats this node if it passes the other state, which the jumps find out."""
        label: cython.pointer[Label] = self.label + state
        label.step = -1
        if label.before < 0:
            label.depth, label.jump = 0, state
            return
        before: cython.pointer[Label] = self.label + label.before
        far: cython.pointer[Label] = self.label + before.jump
        is_even: cython.bint = before.depth - far.depth == far.depth - self.label[far.jump].depth
        label.jump = far.jump if is_even else label.before
        label.depth = before.depth + 1
        depth: cython.int = self.label[state ^ 1].depth
        if label.repeat >= 0 or depth < 0:
            return
        above: cython.int = label.before
        while self.label[above].depth > depth:
            jump: cython.int = self.label[above].jump
            above = jump if self.label[jump].depth >= depth else self.label[above].before
        if above == state ^ 1:
            label.repeat = state >> 1
