"""The parts of the frustration index: biconnected blocks, whose items are their edges."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from graphcert.balance import _local, _marking, _pentagons
from graphcert.balance.packing import PENTAGON_WORTH, Rows
from graphcert.balance.parts import Parts, Restriction, decisions, separated
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

# First and last temperatures, in mean sizes: to start afresh, and to mend rounded prices.
_HOT, _WARM = (2.0, 0.15), (0.6, 0.1)
_INTEGRAL = 1e-6  # A price this near to 0 or 1 is no reason to branch.
_MOST_NODES_FOR_PENTAGONS = 160  # Their separation takes all distances.
# For each node: how many pentagons are tried in a separation, and how many of the best are taken.
_PENTAGON_TRIES, _PENTAGONS_TAKEN = 40, 8
_LEAST_VIOLATION = 0.02  # A pentagon that is short by less would hardly raise the bound.
_LENGTH_OF_A_STEP = 1e-4  # Added to each price, which favours walks of few edges.


class Blocks(Parts):
    states, nodes_before_stronger_rows = 2, 40

    def __init__(
        self, graph: Incidence, negative: Array, size: Numbers, block: Positions, deadline: Deadline
    ) -> None:
        super().__init__(graph, negative, block, deadline)
        self.size, self.item_part = size, block
        self._take(_marking.mark(graph, self.negative, Deadline())[0])
        self.rescale()

    @classmethod
    def split(
        cls, graph: Incidence, negative: Flags, size: Numbers, deadline: Deadline
    ) -> tuple["Blocks", Array, Array]:
        """The blocks of a graph, and which of its edges and nodes each of theirs is."""
        block = _marking.blocks(graph, Deadline())
        if not block.any():
            whole = cls(graph, negative, size, block, deadline)
            return whole, np.arange(graph.edges), np.arange(graph.nodes)
        apart, edges, nodes = separated(graph.ends, block, graph.nodes)
        return cls(apart, negative[edges], size[edges], block[edges], deadline), edges, nodes

    def only(self, part: int) -> "Blocks":
        edges, graph = self.edges_of(part), self.graph_of(part)
        zeros = np.zeros(graph.edges, np.int32)
        one = Blocks(graph, self.negative[edges], self.size[edges], zeros, self.deadline)
        one.offer(self.camp[self.nodes_of(part)])
        one.rescale()
        return one

    def rescale(self) -> None:
        super().rescale()
        vars(self).pop("_local", None)

    def moduli(self) -> Array:
        return self._moduli

    def items_of(self, part: int) -> slice:
        return self.edges_of(part)

    def items_in(self, rows: Rows) -> Ragged:
        return rows.lists

    def paid_by(self, camp: Array) -> Flags:
        sides = camp.take(self.graph.ends)
        flags: Flags = (sides[::2] ^ sides[1::2] ^ self.negative).view(bool)
        return flags

    def edge_sizes(self) -> Numbers:
        return self.size

    def restricted(self, decided: dict[int, bool]) -> Restriction:
        is_decided, is_paid = decisions(decided, self.graph.edges)
        return Restriction(is_decided, is_paid, self.negative ^ is_paid)

    def still_hold(self, rows: Rows, restriction: Restriction) -> Flags:
        return rows.hold_under(restriction.negative)

    def stronger_rows(self) -> Callable[[Array, Restriction], Rows] | None:
        nodes = self.graph.nodes
        if not 5 <= nodes <= _MOST_NODES_FOR_PENTAGONS:
            return None
        pentagons = _pentagons.Pentagons(self.graph, self.deadline)

        def broken(price: Array, restriction: Restriction) -> Rows:
            pentagons.measure(restriction.negative, price + _LENGTH_OF_A_STEP)
            corners, length = pentagons.search(_PENTAGON_TRIES * nodes)
            # Tries of the same length have mostly found the same pentagon.
            length, first = np.unique(length.round(10), return_index=True)
            best = corners[first[length < PENTAGON_WORTH - _LEAST_VIOLATION]]
            best = best[: _PENTAGONS_TAKEN * nodes]
            return Rows.of_pentagons(best, Ragged(*pentagons.walks(best)))

        return broken

    def lengths(self, price: Array, restriction: Restriction) -> Array:
        return price

    def seeds(self, restriction: Restriction) -> Flags:
        return self.paid_by(self.camp) ^ restriction.is_paid

    def anneal(self, sweeps: int) -> None:
        self.cross(self._local.anneal(self.camp, sweeps, *_HOT))

    def round(self, price: Array, sweeps: int) -> None:
        """Follow the prices along a spanning tree of the edges where they are most decided."""
        order = np.argsort(-np.abs(price - 0.5), kind="stable").astype(np.int32)
        forest = _local.Forest(self.graph.nodes)
        forest.satisfy(order, self.graph.ends, self.negative ^ (price > 0.5))
        self.offer(camp := forest.camps())
        self.cross(self._local.anneal(camp, sweeps, *_WARM))

    def cross(self, camp: Array) -> None:
        """Offer these camps, and then the best of them and the former ones, piece by piece."""
        former = self.camp
        self.offer(camp)
        self.offer(self._local.fuse(self.camp, camp ^ former ^ self.camp))

    def branching_scores(self, price: Array, restriction: Restriction) -> Array:
        """Fractional edges between heavy pieces; if there are none, frustrated ones."""
        graph, capacity = self.graph, self.capacity
        forest = _local.Forest(graph.nodes)
        forest.satisfy(where(restriction.is_decided), graph.ends, restriction.negative)
        piece = forest.roots()[graph.ends]
        strength = np.bincount(piece, capacity.repeat(2))[piece]
        fractionality = np.clip(np.minimum(price, 1 - price), 0, None)
        score = np.where(price > 0.5, 1 + capacity, 0)
        if fractionality.max() > _INTEGRAL:
            between = strength[::2] * strength[1::2] * (piece[::2] != piece[1::2])
            score = fractionality * (between + np.finfo(np.float32).tiny)
        return score

    @cached_property
    def _local(self) -> _local.LocalSearch:
        heat = np.bincount(self.edge_part, self.capacity) / np.diff(self.first_edge)
        weight = np.where(self.negative, -self.capacity, self.capacity)
        return _local.LocalSearch(self.graph, weight, heat[self.node_part], self.deadline)

    @cached_property
    def _moduli(self) -> Array:
        """A node that changes camp changes the cost by its total size, less twice some sizes."""
        totals = size_at_nodes(self.size, self.graph.ends, self.graph.nodes)
        width = integers.INT64 if totals.bits <= 61 else integers.UNBOUNDED
        sizes, sums = (integers.convert(each.numerators, width) for each in (self.size, totals))
        of_sizes = np.gcd.reduceat(sizes, self.first_edge[:-1])
        moduli: Array = np.gcd(np.gcd.reduceat(sums, self.first_node[:-1]), 2 * of_sizes)
        return moduli


def size_at_nodes(size: Numbers, ends: Positions, nodes: int) -> Numbers:
    return Numbers.join([size, size]).totals_by(np.append(ends[::2], ends[1::2]), nodes)
