"""Edmonds's contractions on a matrix of scores, by path growing and merging rows, in O(n²).

After Tarjan, "Finding optimum branchings". Row v holds the scores of the arcs that enter v; a cost
is a negated score. The matrix is read in place, and only a contracted set on the current path has
a row of its own. Built for both integer widths, and for the floats of `decode_heads`. Tested
against brute force and against the sparse kernel.

cells, row_stride, column_stride, size    the matrix at hand, with its strides in bytes.
loaded               the costs of the arcs that enter one single node.
row_cost, row_head   per contracted set and tail: the least reduced cost, and the node it enters.
component            for each node, the largest set so far that holds it.
ring                 for each node, the next one in that set, round and round.
state                where each set stands: NEW, ON_PATH or DONE.
path                 sets, each entered by a chosen arc from the next. `depth` counts them.
first_tail           1 while the arcs from token 0 are a last resort, else 0.
last_resorts         how many sets took such an arc. A single root allows one.
bad_score            whether a score was NaN or +inf.
parent, entered, choice, dual    as `forest.Forest` describes them; a choice is the arc's tail.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.mem import PyMem_RawCalloc, PyMem_RawFree, PyMem_RawMalloc
from cython.cimports.graphcert.arborescence._forest import expand
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstByteTable,
    ConstInts,
    ConstLongs,
    Ints,
    Longs,
    Weight,
    address_of,
    lowered,
)

NEW = cython.declare(cython.uchar, 0)
ON_PATH = cython.declare(cython.uchar, 1)
DONE = cython.declare(cython.uchar, 2)
# `choose` reads four costs at a time, so every row of costs ends with this many ABSENT.
PADDING = cython.declare(cython.int, 3)

# What `decode` reports.
DECODED, BAD_SCORE, NO_TREE = 0, 1, 2


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def edges_before(cells: ConstByteTable, row: cython.int, column: cython.int) -> cython.int:
    count: cython.int = 0
    for before in range(column):
        count += cells[row, before]
    return count


def row_starts(cells: ConstByteTable) -> Any:
    starts: Longs = np.zeros(cells.shape[0], np.int64)
    for row in range(1, cells.shape[0]):
        starts[row] = starts[row - 1] + edges_before(cells, row - 1, cells.shape[1])
    return starts


def edges_at(cells: ConstByteTable, rows: ConstInts, columns: ConstInts) -> Any:
    """The positions of these cells among the edges, which are numbered row by row."""
    starts: Longs = row_starts(cells)
    edges: Ints = np.empty(rows.shape[0], np.int32)
    for i in range(rows.shape[0]):
        edges[i] = starts[rows[i]] + edges_before(cells, rows[i], columns[i])
    return np.array(edges)


def tabulate(cells: ConstByteTable, weights: Any, sign: cython.int, transpose: cython.bint) -> Any:
    """The scores `sign * weights` as a matrix, from the weights of the `cells`, row by row."""
    size: cython.Py_ssize_t = cells.shape[0]
    table = np.empty((size, size), weights.dtype)
    scores: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(table))
    listed: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(weights))
    cursor: Longs = row_starts(cells)
    down: cython.Py_ssize_t = 1 if transpose else size
    across: cython.Py_ssize_t = size if transpose else 1
    with cython.nogil:
        for band in range(0, size, 32):
            for block in range(0, size, 64):  # A tile keeps the transposed writes in the cache.
                for row in range(band, min(band + 32, size)):
                    edge: cython.Py_ssize_t = cursor[row]
                    for column in range(block, min(block + 64, size)):
                        score: Weight = -ABSENT
                        if cells[row, column]:
                            score, edge = sign * listed[edge], edge + 1
                        scores[row * down + column * across] = score
                    cursor[row] = edge
    return table


def contract(table: Any, root: cython.int, deadline: Any) -> tuple[Any, Any, Any, Any]:
    """The forest for a matrix from `tabulate`. No arc enters `root`, which may be -1."""
    search: Dense = Dense(table, deadline)
    search.root = root
    with cython.nogil:
        search.choose_for_each_node()
        search.grow_all()
    parent, entered, choice, dual = (array[: search.sets] for array in search.forest)
    return parent, entered, choice, dual


def decode(
    scores: Any, lengths: ConstLongs, single_root: cython.bint, heads: Longs, deadline: Any
) -> tuple[int, int]:
    """Fill the flat `heads` for a batch. Returns an outcome, and the sentence that failed."""
    search: Dense = Dense(scores, deadline)
    first_cell: cython.p_char = search.cells
    sentence_stride: cython.Py_ssize_t = scores.strides[0]
    width: cython.Py_ssize_t = scores.shape[1]
    with cython.nogil:
        for sentence in range(lengths.shape[0]):
            search.cells = first_cell + sentence * sentence_stride
            search.size = lengths[sentence]
            if not search.parse(single_root):
                with cython.gil:
                    return BAD_SCORE if search.bad_score else NO_TREE, sentence
            for token in range(search.size):
                heads[sentence * width + token] = search.choice[token]
    return DECODED, -1


@cython.final
@cython.cclass
class Dense:
    cells: cython.p_char
    row_stride: cython.Py_ssize_t
    column_stride: cython.Py_ssize_t
    is_float32: cython.bint
    bad_score: cython.bint
    size: cython.int
    capacity: cython.Py_ssize_t
    root: cython.int
    first_tail: cython.int
    last_resorts: cython.int
    loaded: cython.pointer[Weight]
    row_cost: cython.pointer[cython.pointer[Weight]]
    component: Ints
    ring: Ints
    state: Bytes
    path: Ints
    depth: cython.int
    sets: cython.int
    parent: Ints
    entered: Ints
    choice: Ints
    dual: cython.pointer[Weight]
    forest: Any
    memory: Any
    watch: Watch

    def __init__(self, scores: Any, deadline: Any) -> None:
        self.cells = cython.cast(cython.p_char, cython.cast(cython.size_t, scores.ctypes.data))
        *_, self.row_stride, self.column_stride = scores.strides
        self.is_float32 = scores.itemsize == 4
        self.capacity = self.size = size = scores.shape[scores.ndim - 1]
        weight = np.float64 if self.is_float32 else scores.dtype
        self.memory = np.empty(size + PADDING, weight)
        self.loaded = cython.cast(cython.pointer[Weight], address_of(self.memory))
        self.row_cost = cython.cast(
            cython.pointer[cython.pointer[Weight]],
            PyMem_RawCalloc(2 * size, cython.sizeof(cython.p_void)),
        )
        if not self.row_cost:
            raise MemoryError
        self.component, self.ring, self.path = np.empty((3, size), np.int32)
        self.state = np.empty(2 * size, np.uint8)
        self.forest = [np.empty(2 * size, kind) for kind in (*[np.int32] * 3, weight)]
        self.parent, self.entered, self.choice = self.forest[:3]
        self.dual = cython.cast(cython.pointer[Weight], address_of(self.forest[3]))
        self.watch = Watch(deadline)

    def __dealloc__(self) -> None:
        if self.row_cost:
            for name in range(2 * self.capacity):
                PyMem_RawFree(self.row_cost[name])
            PyMem_RawFree(self.row_cost)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def parse(self, single_root: cython.bint) -> cython.int:
        """Leave each token's head in `choice`. False if there is no tree, or a bad score."""
        self.first_tail = self.last_resorts = 0
        self.choose_for_each_node()
        if self.bad_score:
            return False
        if not single_root or self.root_children() <= 1:
            if not self.grow_tree():
                return False
            if not single_root or self.root_children() <= 1:
                return True
            self.choose_for_each_node()
        # One arc from the root serves only the one set that no other token can head.
        self.first_tail = 1
        for token in range(1, self.size):
            if self.choice[token] == 0:
                self.load(token)
                self.choose(token, self.loaded)
        return self.grow_tree() and self.last_resorts == 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def root_children(self) -> cython.int:
        count: cython.int = 0
        for token in range(1, self.size):
            count += self.choice[token] == 0
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow_tree(self) -> cython.int:
        self.grow_all()
        for name in range(1, self.sets):
            if self.entered[name] < 0:
                return False
        expand(self.parent, self.entered, self.choice, self.sets, 0)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def choose_for_each_node(self) -> cython.int:
        self.sets = self.size
        node: cython.int
        for node in range(self.size):
            self.component[node] = self.ring[node] = node
            if node == self.root:
                self.open_set(node)
            else:
                self.load(node)
                self.choose(node, self.loaded)
            self.watch.spend(self.size)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self, node: cython.int) -> cython.void:
        """Put the costs of the arcs that enter a single node into `loaded`.

        A NaN becomes -ABSENT, as a score of +inf does.
        """
        row: cython.p_char = self.cells + node * self.row_stride
        stride: cython.Py_ssize_t = self.column_stride
        loaded: cython.pointer[Weight] = self.loaded
        if self.is_float32:
            for tail in range(self.size):
                score: cython.float = cython.cast(cython.p_float, row + tail * stride)[0]
                loaded[tail] = max(-ABSENT, -cython.cast(Weight, score))
        else:
            for tail in range(self.size):
                cost: Weight = -cython.cast(cython.pointer[Weight], row + tail * stride)[0]
                loaded[tail] = max(-ABSENT, cost)
        for tail in range(PADDING):
            loaded[self.size + tail] = ABSENT
        loaded[node] = ABSENT

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def open_set(self, name: cython.int) -> cython.void:
        self.parent[name] = self.entered[name] = self.choice[name] = -1
        self.dual[name], self.state[name] = 0, NEW

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, name: cython.int, costs: cython.pointer[Weight]) -> cython.void:
        """Choose the cheapest arc that enters a set, and raise its dual until that is tight."""
        self.open_set(name)
        least: Weight = ABSENT
        cheapest: cython.int = -1
        tail: cython.int
        for tail in range(self.first_tail, self.size, 4):
            of_four = min(min(costs[tail], costs[tail + 1]), min(costs[tail + 2], costs[tail + 3]))
            cheapest = tail if of_four < least else cheapest
            least = min(least, of_four)
        if cheapest >= 0:
            for _ in range(3):
                cheapest += costs[cheapest] > least
        self.bad_score |= name < self.size and least == -ABSENT
        if cheapest < 0 and self.first_tail and costs[0] < ABSENT:
            cheapest, least = 0, costs[0]
            self.last_resorts += 1
        if cheapest >= 0:
            self.entered[name] = name if name < self.size else self.row_head(name)[cheapest]
            self.choice[name], self.dual[name] = cheapest, least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow_all(self) -> cython.int:
        """Follow chosen arcs backwards, contracting cycles, until each path meets finished work."""
        for start in range(self.size):
            name: cython.int = self.component[start]
            self.depth = 0
            while self.state[name] == NEW:
                self.state[name], self.path[self.depth] = ON_PATH, name
                self.depth += 1
                if self.choice[name] < 0:
                    break
                name = self.component[self.choice[name]]
                if self.state[name] == ON_PATH:
                    name = self.contract_cycle(name)
            for step in range(self.depth):
                self.state[self.path[step]] = DONE
                self.free_row(self.path[step])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def contract_cycle(self, first: cython.int) -> cython.int:
        """Merge the path from `first` to its end into a new set, and return its number."""
        name: cython.int = self.sets
        self.sets += 1
        costs: cython.pointer[Weight] = cython.cast(
            cython.pointer[Weight],
            PyMem_RawMalloc(
                (self.size + PADDING) * (cython.sizeof(Weight) + cython.sizeof(cython.int))
            ),
        )
        if not costs:
            with cython.gil:
                raise MemoryError
        self.row_cost[name] = costs
        for tail in range(self.size + PADDING):
            costs[tail] = ABSENT
        member: cython.int = -1
        anchor: cython.int = self.entered[first]
        while member != first:
            self.depth -= 1
            member = self.path[self.depth]
            self.parent[member] = name
            self.merge_row(member, name)
            node: cython.int = self.entered[member]
            self.ring[node], self.ring[anchor] = self.ring[anchor], self.ring[node]
            self.watch.spend(self.size)
        node = anchor
        while self.component[node] != name:
            self.component[node], costs[node] = name, ABSENT
            node = self.ring[node]
        self.choose(name, costs)
        return name

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merge_row(self, member: cython.int, name: cython.int) -> cython.void:
        least: cython.pointer[Weight] = self.row_cost[name]
        heads: cython.p_int = self.row_head(name)
        is_node: cython.bint = member < self.size
        if is_node:
            self.load(member)
        costs: cython.pointer[Weight] = self.loaded if is_node else self.row_cost[member]
        own_heads: cython.p_int = heads if is_node else self.row_head(member)
        dual: Weight = self.dual[member]
        size: cython.int = self.size
        # As two loops, not one, the compiler turns them into vector instructions.
        for tail in range(size):
            own: cython.int = own_heads[tail]
            kept: cython.int = heads[tail]
            head: cython.int = member if is_node else own
            heads[tail] = head if lowered(costs[tail], dual) < least[tail] else kept
        for tail in range(size):
            least[tail] = min(least[tail], lowered(costs[tail], dual))
        self.free_row(member)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def row_head(self, name: cython.int) -> cython.p_int:
        return cython.cast(cython.p_int, self.row_cost[name] + self.size + PADDING)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def free_row(self, name: cython.int) -> cython.void:
        if self.row_cost[name]:
            PyMem_RawFree(self.row_cost[name])
            self.row_cost[name] = cython.NULL
