"""The checker's own bucket elimination. Time and memory are in proportion to the cells.

After Dechter, "Bucket elimination: a unifying framework for reasoning".

Nodes are numbered in the order in which they go, and every position is in range. A node's *scope*
is the later nodes that share an edge or a table with it. Its table has a cell for each choice of
states for itself and its scope: that node is the lowest digit of the cell's number, and the scope
follows in order. The least over its own states is left as a table for the first node of its scope.

States 0 and 1 are the camps. State 2, if there is one, deletes the node at a cost of 1.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import ConstBytes, ConstInts, Ints, Longs, address_of
from cython.cimports.graphcert.core.limbs import Limb, add, copy, is_below
from cython.cimports.graphcert.core.stack import Stack, append, release, reserve
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy, memset

from graphcert.core.deadline import Deadline

WIDEST_SCOPE = cython.declare(cython.int, 40)  # Far past any cap on the cells.
RUN = cython.declare(cython.int, 1024)  # The most cells whose places in a table are listed at once.


@cython.final
@cython.cclass
class Tables:
    """`first_edge`, `next_edge`, `first_child` and `next_child` chain what each node receives.

    later_end  by edge: the end that goes last.
    scopes     one after another, each in rising order, from `scope_start`.
    table      that of the node in hand, with `limbs` words in a cell.
    place      for each cell of a run, where the child's table has the same states.
    """

    states: cython.int
    later_end: ConstInts
    first_edge: Ints
    next_edge: Ints
    first_child: Ints
    next_child: Ints
    scope_start: Longs
    scopes: Stack
    left: Longs  # The address of the table that each node has left, until it is used.
    table: Stack
    stride: Longs  # For each digit of a cell, how far a step of it moves in a child's table.
    place: Longs
    limbs: cython.int
    watch: Watch

    def __init__(
        self, earlier_end: ConstInts, later_end: ConstInts, nodes: int, states: int
    ) -> None:
        self.states, self.later_end = states, later_end
        self.first_edge, self.first_child, self.next_child = np.full((3, nodes), -1, np.int32)
        self.next_edge = np.empty(earlier_end.shape[0], np.int32)
        self.scope_start, self.left = np.zeros((2, nodes + 1), np.int64)
        self.stride, self.place = np.empty((2, RUN), np.int64)
        self.watch = Watch(Deadline())
        edge: cython.int
        for edge in range(earlier_end.shape[0]):
            self.next_edge[edge] = self.first_edge[earlier_end[edge]]
            self.first_edge[earlier_end[edge]] = edge

    def __dealloc__(self) -> None:
        release(cython.address(self.scopes))
        release(cython.address(self.table))

    def measure(self) -> tuple[float, float]:
        """Find the scopes. Returns the number of cells, and of additions to them."""
        cells: cython.double = 0
        additions: cython.double = 0
        v: cython.int
        for v in range(self.first_edge.shape[0]):
            edge: cython.int = self.first_edge[v]
            while edge >= 0:
                self.include(v, self.later_end[edge])
                edge = self.next_edge[edge]
            terms: cython.int = 1
            child: cython.int = self.first_child[v]
            while child >= 0:
                for at in range(self.scope_start[child] + 1, self.scope_start[child + 1]):
                    self.include(v, self.scopes.items[at])
                terms, child = terms + 1, self.next_child[child]
            self.scope_start[v + 1] = self.scopes.size
            if self.width(v) > WIDEST_SCOPE:
                return float("inf"), float("inf")
            if self.width(v):
                parent: cython.longlong = self.scopes.items[self.scope_start[v]]
                self.next_child[v], self.first_child[parent] = self.first_child[parent], v
            own: cython.double = 1
            for _ in range(self.width(v) + 1):
                own *= self.states
            cells, additions = cells + own, additions + own * terms
        return cells, additions

    def least_cost(self, negative: ConstBytes, sizes: Any) -> Any:
        """In limbs, as the sizes are. They must have room for the cost of everything."""
        self.limbs = sizes.shape[1]
        answer = np.zeros((1, self.limbs), np.uint64)
        size: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(sizes))
        total: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(answer))
        v: cython.int
        try:
            with cython.nogil:
                for v in range(self.first_edge.shape[0]):
                    cells: cython.longlong = self.fill_with_edges(v, negative, size)
                    child: cython.int = self.first_child[v]
                    while child >= 0:
                        self.add_table(v, child, cells)
                        self.discard(child)
                        child = self.next_child[child]
                    self.leave_least(v, cells)
                    if not self.width(v):
                        add(total, self.left_by(v), self.limbs)
                        self.discard(v)
        finally:
            for v in range(self.first_edge.shape[0]):
                self.discard(v)
        return answer

    @cython.cfunc
    @cython.exceptval(-1)
    def include(self, v: cython.int, other: cython.longlong) -> cython.int:
        """Put a node into the scope that is being listed, in order and once."""
        first: cython.longlong = self.scope_start[v]
        at: cython.longlong = self.scopes.size
        if at - first > WIDEST_SCOPE:
            return 0
        while at > first and self.scopes.items[at - 1] > other:
            at -= 1
        if at == first or self.scopes.items[at - 1] != other:
            append(cython.address(self.scopes), 0)
            for moved in range(self.scopes.size - 1, at, -1):
                self.scopes.items[moved] = self.scopes.items[moved - 1]
            self.scopes.items[at] = other
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill_with_edges(
        self, v: cython.int, negative: ConstBytes, size: cython.pointer[Limb]
    ) -> cython.longlong:
        """Start the table with what the node and its edges cost. Returns the number of cells."""
        limbs: cython.longlong = self.limbs
        states: cython.int = self.states
        cells: cython.longlong = states
        for _ in range(self.width(v)):
            cells *= states
        self.table.size = 0
        reserve(cython.address(self.table), (cells + 2) * limbs)
        cell: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], self.table.items)
        cost: cython.pointer[Limb] = cell + cells * limbs  # Of ends apart, then of ends together.
        memset(cell, 0, 8 * states * limbs)
        if states == 3:
            cell[2 * limbs] = 1
        filled: cython.longlong = states
        for at in range(self.scope_start[v], self.scope_start[v + 1]):
            for state in range(1, states):
                memcpy(cell + state * filled * limbs, cell, 8 * filled * limbs)
            memset(cost, 0, 16 * limbs)
            edge: cython.int = self.first_edge[v]
            while edge >= 0:
                if self.later_end[edge] == self.scopes.items[at]:
                    add(cost + negative[edge] * limbs, size + edge * limbs, self.limbs)
                edge = self.next_edge[edge]
            first: cython.longlong = 0
            while first < filled:
                add(cell + first * limbs, cost + limbs, self.limbs)
                add(cell + (first + 1) * limbs, cost, self.limbs)
                add(cell + (filled + first) * limbs, cost, self.limbs)
                add(cell + (filled + first + 1) * limbs, cost + limbs, self.limbs)
                first += states
            filled *= states
            self.watch.spend(filled)
        return cells

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add_table(self, v: cython.int, child: cython.int, cells: cython.longlong) -> cython.int:
        """Add to each cell the one of the child's table that has the same states."""
        stride: cython.pointer[cython.longlong] = cython.address(self.stride[0])
        own: cython.pointer[cython.longlong] = self.scopes.items + self.scope_start[v]
        at: cython.longlong = self.scope_start[child] + 1
        stride[0] = 1
        step: cython.longlong = self.states
        for digit in range(self.width(v)):
            stride[digit + 1] = 0
            if at < self.scope_start[child + 1] and self.scopes.items[at] == own[digit]:
                stride[digit + 1], step, at = step, step * self.states, at + 1
        run: cython.longlong = 1
        listed: cython.int = 0
        place: cython.pointer[cython.longlong] = cython.address(self.place[0])
        place[0] = 0
        while run < cells and run * self.states <= RUN:
            for i in range(run, run * self.states):
                place[i] = place[i - run] + stride[listed]
            run, listed = run * self.states, listed + 1
        limbs: cython.int = self.limbs
        cell: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], self.table.items)
        for number in range(cells // run):
            theirs: cython.pointer[Limb] = self.left_by(child)
            rest: cython.longlong = number
            for digit in range(listed, self.width(v) + 1):
                theirs += rest % self.states * stride[digit] * limbs
                rest //= self.states
            for i in range(run):
                add(cell + (number * run + i) * limbs, theirs + place[i] * limbs, limbs)
        return self.watch.spend(cells)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def leave_least(self, v: cython.int, cells: cython.longlong) -> cython.int:
        limbs: cython.int = self.limbs
        self.left[v] = cython.cast(cython.longlong, malloc(8 * cells // self.states * limbs))
        if not self.left[v]:
            with cython.gil:
                raise MemoryError
        cell: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], self.table.items)
        left: cython.pointer[Limb] = self.left_by(v)
        for number in range(cells // self.states):
            least: cython.pointer[Limb] = cell
            for _ in range(self.states):
                least = cell if is_below(cell, least, limbs) else least
                cell += limbs
            copy(left + number * limbs, limbs, least, limbs)
        return self.watch.spend(cells)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def discard(self, v: cython.int) -> cython.void:
        free(self.left_by(v))
        self.left[v] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def left_by(self, v: cython.int) -> cython.pointer[Limb]:
        return cython.cast(cython.pointer[Limb], self.left[v])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def width(self, v: cython.int) -> cython.int:
        return cython.cast(cython.int, self.scope_start[v + 1] - self.scope_start[v])
