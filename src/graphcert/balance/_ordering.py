"""Elimination orders: minimum degree for large graphs; minimum fill and annealing for small ones.

After Bodlaender and Koster, "Treewidth computations I. Upper bounds", and Kjærulff, "Optimal
decomposition of probabilistic networks by simulated annealing". Each class gives its running time.
Tested through the eliminations.

A node that goes makes a clique of its neighbours, and the new edges are the *fill*. Its *width* is
the number of those neighbours; its table has states ** (width + 1) cells.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ConstInts,
    Doubles,
    Ints,
    Longs,
    address_of,
    prefetch,
    trailing_zeros,
    uniform,
)
from cython.cimports.graphcert.core.limbs import Limb
from cython.cimports.graphcert.core.stack import Stack, append, release
from cython.cimports.libc.math import log, pow
from cython.cimports.libc.string import memcpy, memset

AHEAD = cython.declare(cython.int, 16)  # How many edges ahead memory is fetched.
TOO_WIDE = cython.declare(cython.double, 1e9)  # As a fill.
# The annealing accepts a move that multiplies the cells by about 1 + this, at first and at last.
HOT = cython.declare(cython.double, 0.05)
COLD = cython.declare(cython.double, 0.005)


@cython.final
@cython.cclass
class LeastDegree:
    """Always a node of the least degree, in expected O(n·widest²). Exact up to a width of two.

    pairs    open addressing: the pairs of nodes that are or were adjacent.
    links    each node's neighbours, gone or not: a node, and in the high half the link before.
             `last_link` has each node's newest.
    waiting  likewise the nodes that had each degree, from `first_waiting`.
    around   the neighbours of the node that is going.
    """

    degree: Ints  # -1 for a node that has gone.
    last_link: Ints
    links: Stack
    pairs: Longs
    first_waiting: Ints
    waiting: Stack
    around: Ints

    def __init__(self, nodes: int, room: int, widest: int) -> None:
        """`room` is the most edges that there may ever be, fill included."""
        self.degree = np.zeros(nodes, np.int32)
        self.last_link = np.full(nodes, -1, np.int32)
        self.pairs = np.zeros(room * 3 // 2 + widest * widest + 1, np.int64)
        self.first_waiting = np.full(widest + 1, -1, np.int32)
        self.around = np.empty(widest, np.int32)

    def __dealloc__(self) -> None:
        release(cython.address(self.links))
        release(cython.address(self.waiting))

    def run(self, ends: ConstInts, room: cython.longlong, deadline: Any) -> tuple[Any, Any]:
        """The nodes that can go, in order, and their widths."""
        watch: Watch = Watch(deadline)
        order: Ints = np.empty(self.degree.shape[0], np.int32)
        widths: Ints = np.empty(self.degree.shape[0], np.int32)
        gone: cython.int = 0
        width: cython.int = 0
        v: cython.int
        with cython.nogil:
            for edge in range(ends.shape[0] // 2):
                if 2 * (edge + AHEAD) < ends.shape[0]:
                    self.expect(ends[2 * (edge + AHEAD)], ends[2 * (edge + AHEAD) + 1])
                self.join(ends[2 * edge], ends[2 * edge + 1])
                watch.spend(8)
            for v in range(self.degree.shape[0]):
                self.enlist(v)
            while width < self.first_waiting.shape[0] and self.links.size <= 2 * room:
                if self.first_waiting[width] < 0:
                    width += 1
                    continue
                entry: cython.longlong = self.waiting.items[self.first_waiting[width]]
                v, self.first_waiting[width] = cython.cast(cython.int, entry), entry >> 32
                if self.degree[v] == width:
                    self.eliminate(v)
                    order[gone], widths[gone] = v, width
                    watch.spend(8 + 4 * width * width)
                    gone, width = gone + 1, max(width - 1, 0)
        return np.array(order[:gone]), np.array(widths[:gone])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def eliminate(self, v: cython.int) -> cython.int:
        count: cython.int = 0
        link: cython.longlong = self.last_link[v]
        self.degree[v] = -1
        while link >= 0:
            w: cython.int = cython.cast(cython.int, self.links.items[link])
            link = self.links.items[link] >> 32
            if self.degree[w] >= 0:
                self.degree[w] -= 1
                for at in range(count):
                    self.join(w, self.around[at])
                self.around[count] = w
                count += 1
        for at in range(count):
            self.enlist(self.around[at])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self, u: cython.longlong, v: cython.longlong) -> cython.int:
        pair: cython.longlong = min(u, v) << 32 | max(u, v)
        slots: Limb = self.pairs.shape[0]
        slot: Limb = self.home(pair)
        while self.pairs[slot] and self.pairs[slot] != pair:
            slot = 0 if slot + 1 == slots else slot + 1
        if not self.pairs[slot]:
            self.pairs[slot] = pair
            for _ in range(2):
                before: cython.longlong = self.last_link[u]
                self.last_link[u] = self.links.size
                self.degree[u] += 1
                append(cython.address(self.links), before << 32 | v)
                u, v = v, u
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expect(self, u: cython.longlong, v: cython.longlong) -> cython.void:
        prefetch(cython.address(self.pairs[self.home(min(u, v) << 32 | max(u, v))]))
        prefetch(cython.address(self.last_link[v]))
        prefetch(cython.address(self.degree[v]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def home(self, pair: Limb) -> cython.longlong:
        odd: Limb = 0x1E3779B97F4A7C15
        mixed: Limb = ((pair * odd ^ pair * odd >> 32) * odd) >> 32
        return cython.cast(cython.longlong, mixed * self.pairs.shape[0] >> 32)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def enlist(self, v: cython.int) -> cython.int:
        if self.degree[v] < self.first_waiting.shape[0]:
            before: cython.longlong = self.first_waiting[self.degree[v]]
            self.first_waiting[self.degree[v]] = self.waiting.size
            append(cython.address(self.waiting), before << 32 | v)
        return 0


@cython.final
@cython.cclass
class SmallGraph:
    """Sets of nodes as rows of `words` 64-bit words.

    Minimum fill takes O(n² + n·width²·words), and a move of the annealing O(n·(words + width)).

    adjacent   a row for each node: its neighbours. `start` and `neighbour` list the same.
    filled     likewise, with the fill of the order in hand.
    remaining  one row: the nodes that have not gone.
    bits       the array that holds those three.
    rank       each node's place in the order in hand.
    random     the state of the random numbers.
    """

    nodes: cython.int
    words: cython.int
    start: ConstInts
    neighbour: ConstInts
    adjacent: cython.pointer[Limb]
    filled: cython.pointer[Limb]
    remaining: cython.pointer[Limb]
    cells_at: Doubles  # By width.
    rank: Ints
    random: cython.ulonglong
    watch: Watch
    bits: Any

    def __init__(self, graph: Any, states: int, deadline: Any) -> None:
        self.nodes, self.words = graph.nodes, graph.nodes // 64 + 1
        self.start, self.neighbour = graph.start, graph.neighbour
        self.bits = bits = np.zeros((2 * self.nodes + 1, self.words), np.uint64)
        self.adjacent = cython.cast(cython.pointer[Limb], address_of(bits))
        self.filled = self.adjacent + self.nodes * self.words
        self.remaining = self.filled + self.nodes * self.words
        self.cells_at = float(states) ** np.minimum(np.arange(1, self.nodes + 2), 100)
        self.rank = np.empty(self.nodes, np.int32)
        self.watch = Watch(deadline)
        v: cython.int
        for v in range(self.nodes):
            for slot in range(self.start[v], self.start[v + 1]):
                insert(self.adjacent + v * self.words, self.neighbour[slot])

    def least_fill(self, widest: cython.int, noise: cython.double) -> Any:
        """Nodes of the least fill, give or take a share of `noise`, until one passes this width."""
        order: Ints = np.empty(self.nodes, np.int32)
        fill: Doubles = np.empty(self.nodes)
        v: cython.int
        memcpy(self.filled, self.adjacent, 8 * self.nodes * self.words)
        for v in range(self.nodes):
            fill[v] = self.fill_of(v, widest, noise)
        for at in range(self.nodes):
            v = 0
            for other in range(self.nodes):
                v = other if fill[other] < fill[v] else v
            if fill[v] >= TOO_WIDE:
                return np.array(order[:at])
            order[at], fill[v] = v, 2 * TOO_WIDE
            own: cython.pointer[Limb] = self.filled + v * self.words
            w: cython.int = following(own, self.words, -1)
            while w >= 0:
                for word in range(self.words):
                    self.filled[w * self.words + word] |= own[word]
                remove(self.filled + w * self.words, v)
                remove(self.filled + w * self.words, w)
                w = following(own, self.words, w)
            w = following(own, self.words, -1)
            while w >= 0:
                fill[w], w = self.fill_of(w, widest, noise), following(own, self.words, w)
            self.watch.spend(self.nodes * widest)
        return np.asarray(order)

    def peel(self, widest: int) -> tuple[Any, Any, Any]:
        """Eliminate up to this width. Returns the order, the other nodes, and their adjacency."""
        order = self.least_fill(widest, 0)
        rest = np.setdiff1d(np.arange(self.nodes, dtype=np.int32), order)
        rows = self.bits[self.nodes + rest].view(np.uint8)
        return order, rest, np.unpackbits(rows, axis=1, bitorder="little")[:, rest]

    def cells(self, order: Ints) -> float:
        return self.count_cells(order, 1e300)

    def anneal(self, given: Any, moves: cython.int) -> Any:
        """The best order that is met by moving one node at a time beside a neighbour."""
        order: Ints = given.copy()
        best: Ints = given.copy()
        cells: cython.double = self.count_cells(order, 1e300)
        least: cython.double = cells
        with cython.nogil:
            for move in range(moves):
                here: cython.int = self.below(self.nodes)
                v: cython.int = order[here]
                slot: cython.int = self.start[v] + self.below(self.start[v + 1] - self.start[v])
                there: cython.int = self.rank[self.neighbour[slot]]
                temperature: cython.double = HOT * pow(COLD / HOT, move / (1.0 * moves))
                luck: cython.double = -log(1 - uniform(cython.address(self.random)))
                allowed: cython.double = cells * (1 + temperature * luck)
                self.move(order, here, there)
                found: cython.double = self.count_cells(order, allowed)
                if found > allowed:
                    self.move(order, there, here)
                    continue
                cells = found
                if cells < least:
                    least = cells
                    best[:] = order
        return np.asarray(best)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, order: Ints, here: cython.int, there: cython.int) -> cython.void:
        v: cython.int = order[here]
        step: cython.int = 1 if there > here else -1
        while here != there:
            order[here] = order[here + step]
            self.rank[order[here]] = here
            here += step
        order[there], self.rank[v] = v, there

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def count_cells(self, order: Ints, enough: cython.double) -> cython.double:
        """Each node hands its neighbours on to the first of them. Stops once past `enough`."""
        words: cython.int = self.words
        cells: cython.double = 0
        at: cython.int
        self.watch.spend(4 * self.nodes * words)
        memcpy(self.filled, self.adjacent, 8 * self.nodes * words)
        memset(self.remaining, 255, 8 * words)
        for at in range(self.nodes):
            self.rank[order[at]] = at
        for at in range(self.nodes):
            own: cython.pointer[Limb] = self.filled + order[at] * words
            remove(self.remaining, order[at])
            width: cython.int = 0
            first: cython.int = self.nodes
            for word in range(words):
                bits: Limb = own[word] & self.remaining[word]
                while bits:
                    first = min(first, self.rank[64 * word + trailing_zeros(bits)])
                    bits, width = bits & (bits - 1), width + 1
            cells += self.cells_at[width]
            if cells > enough:
                break
            for word in range(words if width else 0):
                self.filled[order[first] * words + word] |= own[word]
        return cells

    @cython.cfunc
    @cython.exceptval(check=False)
    def fill_of(self, v: cython.int, widest: cython.int, noise: cython.double) -> cython.double:
        """Twice the fill, plus the width to break ties."""
        own: cython.pointer[Limb] = self.filled + v * self.words
        missing: cython.int = 0
        width: cython.int = 0
        w: cython.int = following(own, self.words, -1)
        while w >= 0 and width <= widest:
            for word in range(self.words):
                bits: Limb = own[word] & ~self.filled[w * self.words + word]
                while bits:
                    bits, missing = bits & (bits - 1), missing + 1
            width, w = width + 1, following(own, self.words, w)
        luck: cython.double = 1 + noise * uniform(cython.address(self.random))
        return missing * luck if width <= widest else TOO_WIDE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def below(self, limit: cython.int) -> cython.int:
        return cython.cast(cython.int, limit * uniform(cython.address(self.random)))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def insert(bits: cython.pointer[Limb], v: cython.int) -> cython.void:
    bits[v >> 6] |= cython.cast(Limb, 1) << (v & 63)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def remove(bits: cython.pointer[Limb], v: cython.int) -> cython.void:
    bits[v >> 6] &= ~(cython.cast(Limb, 1) << (v & 63))


@cython.cfunc
@cython.exceptval(check=False)
def following(bits: cython.pointer[Limb], words: cython.int, v: cython.int) -> cython.int:
    """The first member after v, or -1."""
    v += 1
    for word in range(v >> 6, words):
        rest: Limb = bits[word] >> (v & 63) << (v & 63) if word == v >> 6 else bits[word]
        if rest:
            return cython.cast(cython.int, 64 * word + trailing_zeros(rest))
    return -1
