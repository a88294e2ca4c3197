"""What the reductions leave, cut into blocks, with the best camps so far."""

import math
from fractions import Fraction

import numpy as np

from graphcert.balance import _local, _marking
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.numbers import Numbers

_COST_BITS = 20  # In floats the best cost is about 2**this, which suits HiGHS's tolerances.


class Blocks:
    """Each block has nodes of its own, and its edges are consecutive.

    `size` is in whole grains. `capacity` is the same in floats, in multiples of `unit`, and cut off
    where an edge is too heavy ever to be worth frustrating. `cost` is that of `camp`, by block.
    """

    def __init__(
        self, graph: Incidence, negative: Flags, size: Numbers, block: Positions, deadline: Deadline
    ) -> None:
        self.graph, self.size, self.block, self.deadline = graph, size, block, deadline
        self.negative = negative.view(np.uint8)
        self.count = int(block[-1]) + 1
        self.first_edge = block.searchsorted(np.arange(self.count + 1))
        self.node_block = np.empty(graph.nodes, np.int32)
        self.node_block[graph.ends] = block.repeat(2)
        self.camp: Array = _marking.mark(graph, self.negative, Deadline())[0]
        self.cost = self._costs(self.camp)
        self.rescale()

    @classmethod
    def split(
        cls, graph: Incidence, negative: Flags, size: Numbers, deadline: Deadline
    ) -> tuple["Blocks", Array]:
        """The blocks of a graph, and for each of their edges which of the graph's it is."""
        block = _marking.blocks(graph, Deadline())
        order = np.argsort(block, kind="stable")
        copies = block[order].repeat(2).astype(np.int64) * graph.nodes + graph.ends_of(order)
        apart = Incidence.compact(copies)[0]
        return cls(apart, negative[order], size[order], block[order], deadline), order

    def only(self, block: int) -> tuple["Blocks", Array]:
        """One block, and which of these nodes it has."""
        edges = slice(*self.first_edge[block : block + 2])
        graph, nodes = Incidence.compact(self.graph.ends_of(edges))
        zeros = np.zeros(graph.edges, np.int32)
        one = Blocks(graph, self.negative[edges].view(bool), self.size[edges], zeros, self.deadline)
        one.offer(self.camp[nodes])
        one.rescale()
        return one, nodes

    def total(self) -> int:
        return int(self.cost.sum())

    def rescale(self) -> None:
        limit = 2 * self.total() + 1
        self.unit = Fraction(2) ** (limit.bit_length() - _COST_BITS)
        ceiling = Numbers(np.array([limit], object))[np.zeros(self.graph.edges, np.intp)]
        excess = self.size - ceiling
        self.capacity = (self.size - excess.where(excess.signs() > 0)).floats(self.unit)
        heat = np.bincount(self.block, self.capacity) / np.diff(self.first_edge)
        weight = np.where(self.negative, -self.capacity, self.capacity)
        self._local = _local.LocalSearch(self.graph, weight, heat[self.node_block], self.deadline)

    def is_out_of_scale(self) -> bool:
        return 0 < self.total() < self.unit * 2 ** (_COST_BITS - 8)

    def frustrated(self, camp: Array | None = None) -> Flags:
        sides = (self.camp if camp is None else camp).take(self.graph.ends)
        flags: Flags = (sides[::2] ^ sides[1::2] ^ self.negative).view(bool)
        return flags

    def offer(self, camp: Array) -> None:
        """Take these camps in each block where they are no worse."""
        cost = self._costs(camp)
        is_taken = (cost - self.cost).signs() <= 0
        self.camp = np.where(is_taken[self.node_block], camp, self.camp)
        self.cost = cost if is_taken.all() else self._costs(self.camp)

    def anneal(self, sweeps: int) -> None:
        self._cross(self._local.anneal(self.camp, sweeps, 2.0, 0.15))

    def round(self, price: Array, sweeps: int = 0) -> None:
        """Follow the prices along a spanning tree of the edges where they are most decided."""
        order = np.argsort(-np.abs(price - 0.5), kind="stable").astype(np.int32)
        forest = _local.Forest(self.graph.nodes)
        forest.satisfy(order, self.graph.ends, self.negative ^ (price > 0.5))
        self.offer(camp := forest.camps())
        self._cross(self._local.anneal(camp, sweeps, 0.6, 0.1))

    def in_grains(self, amounts: Array) -> Numbers:
        """Floats in multiples of `unit`, rounded down to exact numbers of modest length."""
        step = max(self.unit * Fraction(2) ** (_COST_BITS - 52), Fraction(1, 2**24))
        steps = np.floor(amounts * float(self.unit / step)).astype(np.int64)
        return Numbers(steps, step.denominator) * step.numerator

    def _cross(self, camp: Array) -> None:
        former = self.camp
        self.offer(camp)
        self.offer(self._local.fuse(self.camp, camp ^ former ^ self.camp))

    def _costs(self, camp: Array) -> Numbers:
        edges = np.flatnonzero(self.frustrated(camp))
        return self.size[edges].totals_by(self.block[edges], self.count)


def rounded_up(bound: Fraction) -> int:
    return max(math.ceil(bound), 0)
