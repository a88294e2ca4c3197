"""Each node's list of entering arcs, and its cheapest, by a radix sort in two passes. O(n + m).

A *block* is a run of nodes whose arcs fit the processor's cache. The first pass deals the arcs out
to their heads' blocks, and the second sorts one block at a time. Both are stable, so threads can
share them without changing the order. Tested through `_tarjan`.

tail, head, weights, sign    the input. An arc's cost is `sign * weight`.
shift        a block has 2**shift nodes. Between the passes, the low `shift` bits of an arc's `tail`
             say which of them is its head.
block_start  where each block's arcs start.
arcs, lists  the result, as lists.pxd describes it. A list's key is ABSENT if it has no second
             arc to choose.
came_from, choice, dual    the tail, position and cost of each node's cheapest arc; or -1, -1 and 0.
             The last two have room for the sets that `_tarjan` adds.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.arborescence.lists import Arc, ArcList
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    ConstInts,
    Ints,
    Weight,
    address_of,
    lowered,
    prefetch,
)
from cython.cimports.libc.string import memcpy

from graphcert.core.threads import in_parallel, spans

# One node in the second pass. `rank` is the place of its cheapest arc among its own, or -1.
Tally = cython.struct(cheapest=Weight, runner_up=Weight, rank=cython.int, cursor=cython.int)

# Larger blocks slow the second pass, and more blocks the first.
ARCS_IN_A_BLOCK = 2**14
# Fewer do not repay the start of a thread.
ARCS_FOR_A_THREAD = 2**16
# A thread reads the input again at most so often. More would shrink its copy of a block.
MOST_REREADS = 4
STRETCH = cython.declare(cython.Py_ssize_t, 1 << 16)  # Arcs between looks at the deadline.
# How many arcs ahead each pass fetches memory. Further would evict what is still needed.
WRITE_AHEAD = cython.declare(cython.int, 8)
READ_AHEAD = cython.declare(cython.int, 128)


def group(
    tail: Any, head: Any, weights: Any, sign: int, nodes: int, root: int, deadline: Any
) -> tuple[Any, ...]:
    """`arcs`, `lists`, `came_from`, `choice` and `dual`. No arc enters `root`, which may be -1."""
    sort = RadixSort(tail, head, weights, sign, nodes, deadline)
    sort.run()
    *_, came_from, choice, dual = sort.result
    if root >= 0:
        came_from[root], choice[root], dual[root] = -1, -1, 0
    return sort.result


@cython.final
@cython.cclass
class RadixSort:
    tail: ConstInts
    head: ConstInts
    weights: cython.pointer[Weight]
    sign: cython.int
    shift: cython.int
    block_start: Ints
    arcs: cython.pointer[Arc]
    lists: cython.pointer[ArcList]
    came_from: Ints
    choice: Ints
    dual: cython.pointer[Weight]
    result: tuple[Any, ...]
    deadline: Any

    def __init__(
        self, tail: Any, head: Any, weights: Any, sign: int, nodes: int, deadline: Any
    ) -> None:
        self.tail, self.head, self.sign, self.deadline = tail, head, sign, deadline
        self.weights = cython.cast(cython.pointer[Weight], address_of(weights))
        block_nodes = max(ARCS_IN_A_BLOCK * nodes // max(len(tail), nodes), 1)
        self.shift = min(min(block_nodes, nodes).bit_length() - 1, 31 - nodes.bit_length())
        self.block_start = np.zeros(((nodes - 1) >> self.shift) + 2, np.int32)
        self.result = arcs, lists, self.came_from, self.choice, dual = (
            np.empty((len(tail), cython.sizeof(Arc)), np.uint8),
            np.empty((nodes, cython.sizeof(ArcList)), np.uint8),
            np.empty(nodes, np.int32),
            np.empty(2 * nodes, np.int32),
            np.empty(2 * nodes, weights.dtype),
        )
        self.arcs = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.lists = cython.cast(cython.pointer[ArcList], address_of(lists))
        self.dual = cython.cast(cython.pointer[Weight], address_of(dual))

    def run(self) -> None:
        starts = np.asarray(self.block_start)
        parts = spans(len(self.head), max(ARCS_FOR_A_THREAD, len(starts)))
        counts = np.array(in_parallel(lambda part: self.count(*part), parts))
        starts[1:] = counts.sum(axis=0).cumsum()
        cursors = counts.cumsum(axis=0, dtype=np.int32) - counts + starts[: len(starts) - 1]
        in_parallel(lambda at: self.deal(*parts[at], cursors[at]), range(len(parts)))
        cuts = [*starts.searchsorted([start for start, _ in parts]), len(starts) - 1]
        in_parallel(lambda at: self.sort_blocks(cuts[at], cuts[at + 1]), range(len(parts)))

    def count(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> Any:
        """How many of these arcs each block has."""
        watch: Watch = Watch(self.deadline)
        counts = np.zeros(len(self.block_start) - 1, np.int32)
        count: Ints = counts
        head, shift = self.head, self.shift
        with cython.nogil:
            for position in range(start, end):
                count[head[position] >> shift] += 1
                if position % STRETCH == 0:
                    watch.spend(STRETCH)
        return counts

    def deal(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, cursor: Ints) -> None:
        """The first pass. `cursor` says where in each block these arcs go."""
        watch: Watch = Watch(self.deadline)
        with cython.nogil:
            for position in range(start, end):
                block: cython.int = self.head[position] >> self.shift
                arc: cython.pointer[Arc] = self.arcs + cursor[block]
                cursor[block] += 1
                prefetch(arc + WRITE_AHEAD)
                arc[0] = self.arc_at(position)
                if position % STRETCH == 0:
                    watch.spend(STRETCH)

    def sort_blocks(self, first: cython.int, last: cython.int) -> None:
        """The second pass. A block too large to copy, for its hubs, is read from the input."""
        watch: Watch = Watch(self.deadline)
        sizes = np.diff(self.block_start[first : last + 1])
        most_copied = max(sizes.sum() // MOST_REREADS, 2 * ARCS_IN_A_BLOCK)
        room: cython.int = sizes[sizes <= most_copied].max(initial=0)
        copies = np.empty((room, cython.sizeof(Arc)), np.uint8)
        counters = np.empty((1 << self.shift, cython.sizeof(Tally)), np.uint8)
        copy = cython.cast(cython.pointer[Arc], address_of(copies))
        tallies = cython.cast(cython.pointer[Tally], address_of(counters))
        block: cython.int
        with cython.nogil:
            for block in range(first, last):
                size: cython.int = self.block_start[block + 1] - self.block_start[block]
                self.tally_arcs(block, tallies)
                self.open_lists(block, tallies)
                if size <= room:
                    memcpy(copy, self.arcs + self.block_start[block], size * cython.sizeof(Arc))
                    for slot in range(size):
                        self.append(copy[slot], tallies)
                else:
                    for position in range(self.head.shape[0]):
                        if self.head[position] >> self.shift == block:
                            self.append(self.arc_at(position), tallies)
                self.choose_cheapest(block, tallies)
                watch.spend(self.head.shape[0] if size > room else size + (1 << self.shift))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def arc_at(self, position: cython.Py_ssize_t) -> Arc:
        within: cython.int = self.head[position] & ((1 << self.shift) - 1)
        tail: cython.int = self.tail[position] << self.shift | within
        return Arc(self.sign * self.weights[position], tail, position)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tally_arcs(self, block: cython.int, tallies: cython.pointer[Tally]) -> cython.void:
        """Count each node's arcs in `cursor`, and find its two cheapest."""
        arcs: cython.pointer[Arc] = self.arcs
        shift: cython.int = self.shift
        for node in range(1 << shift):
            tallies[node] = Tally(ABSENT, ABSENT, -1, 0)
        for slot in range(self.block_start[block], self.block_start[block + 1]):
            prefetch(arcs + slot + READ_AHEAD)
            arc = arcs[slot]
            within: cython.int = arc.tail & ((1 << shift) - 1)
            tally: cython.pointer[Tally] = tallies + within
            if arc.tail >> shift != (block << shift) + within:  # A loop is never chosen.
                # A mask, not a branch: which arc wins is a coin toss.
                wins: cython.int = -cython.cast(cython.int, arc.cost < tally.cheapest)
                tally.rank = (tally.cursor & wins) | (tally.rank & ~wins)
                tally.runner_up = min(tally.runner_up, max(tally.cheapest, arc.cost))
                tally.cheapest = min(tally.cheapest, arc.cost)
            tally.cursor += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def open_lists(self, block: cython.int, tallies: cython.pointer[Tally]) -> cython.void:
        """Turn each count into the place where the node's list starts."""
        start: cython.int = self.block_start[block]
        for node in range(1 << self.shift):
            tallies[node].cursor, start = start, start + tallies[node].cursor
            if tallies[node].rank < 0:
                tallies[node].cheapest = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def append(self, arc: Arc, tallies: cython.pointer[Tally]) -> cython.void:
        tally: cython.pointer[Tally] = tallies + (arc.tail & ((1 << self.shift) - 1))
        arc.cost, arc.tail = arc.cost - tally.cheapest, arc.tail >> self.shift
        self.arcs[tally.cursor] = arc
        tally.cursor += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose_cheapest(self, block: cython.int, tallies: cython.pointer[Tally]) -> cython.void:
        """Record each node's choice, and bring that arc to the front of its list."""
        start: cython.int = self.block_start[block]
        first: cython.int = block << self.shift
        for node in range(first, min(first + (1 << self.shift), self.came_from.shape[0])):
            tally = tallies[node - first]
            gap: Weight = lowered(tally.runner_up, tally.cheapest)
            self.lists[node] = ArcList(gap, start, tally.cursor)
            if tally.rank < 0:
                self.came_from[node], self.choice[node], self.dual[node] = -1, -1, 0
            else:
                chosen = self.arcs[start + tally.rank]
                self.came_from[node], self.choice[node] = chosen.tail, chosen.position
                self.dual[node], chosen.cost = tally.cheapest, gap
                self.arcs[start + tally.rank] = self.arcs[start]
                self.arcs[start] = chosen
            start = tally.cursor
