"""Simulated annealing for camps, in O(n + m) a sweep; and a union-find that knows sides.

After Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing". It works in floats, and
the caller weighs what it finds exactly. Tested through the indices, against brute force.

start, neighbour   the graph, as `Incidence` has it.
pull     by slot: the edge's size, negated if the edge is negative.
spin     1 or -1 by camp.
field    the sum over a node's edges of the pull times the spin at the other end. A node that
         changes camp adds spin·field to the cost.
heat     each node's unit of temperature.
random   the state of the random numbers.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstDoubles,
    ConstInts,
    Doubles,
    Ints,
    uniform,
)
from cython.cimports.graphcert.core.sides import find_side
from cython.cimports.libc.math import exp, fabs

MOST_PASSES = cython.declare(cython.int, 50)  # Of a descent, which rounding could keep going.
# A move that loses this many times the temperature is refused without drawing a number.
HOPELESS = cython.declare(cython.double, 12)
# The first and last temperatures of the deletions, and the most nodes that one move evicts.
DELETIONS_HOT = cython.declare(cython.double, 0.35)
DELETIONS_COLD = cython.declare(cython.double, 0.08)
MOST_EVICTED = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class LocalSearch:
    nodes: cython.int
    start: ConstInts
    neighbour: ConstInts
    pull: ConstDoubles
    heat: ConstDoubles
    spin: Doubles
    field: Doubles
    random: cython.ulonglong
    watch: Watch

    def __init__(self, graph: Any, weight: Any, heat: Any, deadline: Any) -> None:
        self.nodes, self.start, self.neighbour = graph.nodes, graph.start, graph.neighbour
        self.pull, self.heat = weight[graph.dart >> 1], heat
        self.field = np.empty(graph.nodes)
        self.watch = Watch(deadline)

    def anneal(self, camp: Any, sweeps: cython.int, hot: cython.double, cold: cython.double) -> Any:
        """Cool from `hot` to `cold`, then move single nodes for as long as that helps."""
        self.spin = 1.0 - 2.0 * camp
        sweep: cython.int
        with cython.nogil:
            self.measure()
            for sweep in range(sweeps):
                self.sweep(hot + (cold - hot) * sweep / sweeps)
            for _ in range(MOST_PASSES):
                if not self.sweep(0):
                    break
        return (np.asarray(self.spin) < 0).view(np.uint8)

    def fuse(self, camp: Any, other: ConstBytes) -> Any:
        """Move, where that helps, whole connected parts on which two splits agree."""
        own: ConstBytes = camp
        self.spin = 1.0 - 2.0 * camp
        part: Ints = np.full(self.nodes, -1, np.int32)
        order: Ints = np.empty(self.nodes, np.int32)
        done: cython.int = 0
        size: cython.int = 0
        root: cython.int
        with cython.nogil:
            for root in range(self.nodes):
                if part[root] < 0:
                    part[root], order[size] = root, root
                    size += 1
                while done < size:
                    v: cython.int = order[done]
                    done += 1
                    for slot in range(self.start[v], self.start[v + 1]):
                        w: cython.int = self.neighbour[slot]
                        if part[w] < 0 and own[v] ^ other[v] == own[w] ^ other[w]:
                            part[w], order[size] = root, w
                            size += 1
            for _ in range(MOST_PASSES):
                if not self.move_parts(part, order):
                    break
        return (np.asarray(self.spin) < 0).view(np.uint8)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def move_parts(self, part: Ints, order: Ints) -> cython.int:
        moved: cython.int = 0
        first: cython.int = 0
        while first < self.nodes:
            last: cython.int = first
            loss: cython.double = 0
            scale: cython.double = 0
            while last < self.nodes and part[order[last]] == order[first]:
                v: cython.int = order[last]
                last += 1
                for slot in range(self.start[v], self.start[v + 1]):
                    if part[self.neighbour[slot]] != part[v]:
                        loss += self.pull[slot] * self.spin[v] * self.spin[self.neighbour[slot]]
                        scale += fabs(self.pull[slot])
            if loss < -1e-14 * scale:
                moved += 1
                for at in range(first, last):
                    self.spin[order[at]] *= -1
            first = last
        self.watch.spend(self.pull.shape[0])
        return moved

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self) -> cython.void:
        for v in range(self.nodes):
            total: cython.double = 0
            for slot in range(self.start[v], self.start[v + 1]):
                total += self.pull[slot] * self.spin[self.neighbour[slot]]
            self.field[v] = total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def sweep(self, temperature: cython.double) -> cython.int:
        moved: cython.int = 0
        for v in range(self.nodes):
            loss: cython.double = self.spin[v] * self.field[v]
            warmth: cython.double = temperature * self.heat[v]
            if loss >= 0 and (
                loss >= HOPELESS * warmth
                or uniform(cython.address(self.random)) >= exp(-loss / warmth)
            ):
                continue
            moved += 1
            self.spin[v] *= -1
            for slot in range(self.start[v], self.start[v + 1]):
                self.field[self.neighbour[slot]] += 2 * self.spin[v] * self.pull[slot]
        self.watch.spend(self.pull.shape[0])
        return moved


@cython.final
@cython.cclass
class Forest:
    """Disjoint sets of nodes. `is_apart` says that a node and its parent are in different camps."""

    parent: Ints
    is_apart: Bytes

    def __init__(self, nodes: int) -> None:
        self.parent = np.arange(nodes, dtype=np.int32)
        self.is_apart = np.zeros(nodes, np.uint8)

    def camps(self) -> Any:
        return (self.places() & 1).astype(np.uint8)

    def roots(self) -> Any:
        return self.places() >> 1

    def places(self) -> Any:
        place: Ints = np.empty(self.parent.shape[0], np.int32)
        v: cython.int
        for v in range(place.shape[0]):
            place[v] = self.find(v)
        return np.asarray(place)

    def satisfy(self, order: ConstInts, ends: ConstInts, apart: ConstBytes) -> None:
        """Part or unite the ends of each edge in turn, unless the earlier ones have decided it."""
        with cython.nogil:
            for at in range(order.shape[0]):
                self.unite(ends[2 * order[at]], ends[2 * order[at] + 1], apart[order[at]])

    def admit(self, order: ConstInts, graph: Any, negative: ConstBytes) -> Any:
        """Take each node in turn, unless it closes a negative cycle. Flags those taken."""
        start: ConstInts = graph.start
        neighbour: ConstInts = graph.neighbour
        dart: ConstInts = graph.dart
        taken: Bytes = np.zeros(graph.nodes, np.uint8)
        asked_by: Ints = np.full(2 * graph.nodes, -1, np.int32)
        with cython.nogil:
            for at in range(order.shape[0]):
                v: cython.int = order[at]
                fits: cython.bint = True
                for slot in range(start[v], start[v + 1]):
                    if taken[neighbour[slot]]:
                        side: cython.int = self.find(neighbour[slot]) ^ negative[dart[slot] >> 1]
                        asked_by[side] = v
                        fits &= asked_by[side ^ 1] != v
                taken[v] = fits
                for slot in range(start[v], start[v + 1]):
                    if fits and taken[neighbour[slot]]:
                        self.unite(v, neighbour[slot], negative[dart[slot] >> 1])
        return np.asarray(taken).view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def unite(self, u: cython.int, v: cython.int, apart: cython.int) -> cython.void:
        u, v = self.find(u), self.find(v)
        if u >> 1 != v >> 1:
            self.parent[u >> 1], self.is_apart[u >> 1] = v >> 1, (u ^ v ^ apart) & 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, v: cython.int) -> cython.int:
        """Twice the root, plus 1 if v is apart from it."""
        return find_side(cython.address(self.parent[0]), cython.address(self.is_apart[0]), v)


def anneal_deletions(
    graph: Any, negative: ConstBytes, camps: Any, sweeps: cython.int, seed: int, deadline: Any
) -> Any:
    """Camps in which 2 marks a deleted node. Such a node joins a camp, and evicts its opponents."""
    watch: Watch = Watch(deadline)
    start: ConstInts = graph.start
    neighbour: ConstInts = graph.neighbour
    dart: ConstInts = graph.dart
    camp: Bytes = camps.copy()
    random: cython.ulonglong = seed
    with cython.nogil:
        for sweep in range(sweeps):
            temperature: cython.double = (
                DELETIONS_HOT + (DELETIONS_COLD - DELETIONS_HOT) * sweep / sweeps
            )
            for v in range(camp.shape[0]):
                if camp[v] != 2:
                    continue
                side: cython.int = uniform(cython.address(random)) < 0.5
                allowed: cython.int = 1
                luck: cython.double = uniform(cython.address(random))
                while luck < exp(-allowed / temperature) and allowed < MOST_EVICTED:
                    allowed += 1
                slot: cython.int = start[v]
                while slot < start[v + 1] and allowed >= 0:
                    allowed -= camp[neighbour[slot]] == side ^ negative[dart[slot] >> 1] ^ 1
                    slot += 1
                if allowed >= 0:
                    camp[v] = side
                    for slot in range(start[v], start[v + 1]):
                        if camp[neighbour[slot]] == side ^ negative[dart[slot] >> 1] ^ 1:
                            camp[neighbour[slot]] = 2
            watch.spend(dart.shape[0])
    return np.asarray(camp)
