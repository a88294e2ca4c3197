"""What the searches for both indices work on: independent parts of a graph, and their camps."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from graphcert.balance.packing import Rows, at_most
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

_FLOAT_BITS = 20  # In floats the largest capacity is about 2**this, which suits HiGHS's tolerances.
_STALE_BITS = 8  # The floats are made again once the cost has fallen by a factor of 2**this.


class Restriction(NamedTuple):
    """A part at a branch-and-bound node: its decided items, and what they do to its edges."""

    is_decided: Flags
    is_paid: Flags  # Taken as frustrated, or as deleted.
    negative: Array  # The frustrated edges are flipped.


class Parts(ABC):
    """Each part has nodes of its own, and its nodes and its edges are consecutive.

    A solution pays for *items*: edges for the frustration index, and nodes for the vertex index.
    Their `size` is whole. `capacity` is the same in floats, in multiples of `unit`, and cut off
    where an item is too dear ever to be paid for. `cost` is that of `camp`, the best so far, in
    each part.
    """

    states: ClassVar[int]  # Of a node: two camps, and perhaps deleted.
    nodes_before_stronger_rows: ClassVar[int]  # A smaller tree is quicker without them.
    size: Numbers
    item_part: Positions
    camp: Array
    cost: Numbers
    _total: int

    def __init__(
        self, graph: Incidence, negative: Array, edge_part: Positions, deadline: Deadline
    ) -> None:
        self.graph, self.edge_part, self.deadline = graph, edge_part, deadline
        self.negative = negative.view(np.uint8)
        self.count = int(edge_part[-1]) + 1
        self.first_edge = edge_part.searchsorted(np.arange(self.count + 1))
        self.node_part = edge_part[graph.dart[graph.start[:-1]] >> 1]
        self.first_node = self.node_part.searchsorted(np.arange(self.count + 1))

    def total(self) -> int:
        return self._total

    def edges_of(self, part: int) -> slice:
        return slice(*self.first_edge[part : part + 2].tolist())

    def nodes_of(self, part: int) -> slice:
        return slice(*self.first_node[part : part + 2].tolist())

    def graph_of(self, part: int) -> Incidence:
        if self.count == 1:
            return self.graph
        nodes = self.nodes_of(part)
        ends = self.graph.ends_of(self.edges_of(part)) - nodes.start
        return Incidence(ends, nodes.stop - nodes.start)

    def part_of(self, rows: Rows) -> Positions:
        """Of each of these cycles."""
        return self.edge_part[rows.lists.members[rows.lists.starts()]]

    def rescale(self) -> None:
        ceiling = 2 * self.total() + 1
        self.unit = unit_for(ceiling)
        self.capacity = at_most(self.size, ceiling).floats(self.unit)

    def is_out_of_scale(self) -> bool:
        return 0 < self.total() < self.unit * 2 ** (_FLOAT_BITS - _STALE_BITS)

    def offer(self, camp: Array) -> None:
        """Take these camps in each part where they are no worse."""
        if np.array_equal(camp, self.camp):
            return
        cost = self._costs(camp)
        is_taken = _are_at_most(cost, self.cost)
        if is_taken.all():
            self._take(camp, cost)
        elif is_taken.any():
            self._take(np.where(is_taken[self.node_part], camp, self.camp))

    def rounded_up(self, bounds: list[Fraction]) -> list[int]:
        """For each part, the least cost at or above its bound that parity allows."""
        least = [max(math.ceil(bound), 0) for bound in bounds]
        rows = zip(least, self.cost.whole_numerators(), self.moduli().tolist(), strict=True)
        return [bound + (cost - bound) % modulus for bound, cost, modulus in rows]

    def moduli(self) -> Array:
        """For each part, a whole number that divides the difference of any two of its costs."""
        return np.ones(self.count, np.int64)

    def _take(self, camp: Array, cost: Numbers | None = None) -> None:
        cost = self._costs(camp) if cost is None else cost
        vars(self).update(camp=camp, cost=cost, _total=int(cost.sum()))

    def _costs(self, camp: Array) -> Numbers:
        is_paid, size = self.paid_by(camp), self.size
        bits = size.bits + len(size).bit_length()
        if integers.width_for(bits) == size.numerators.dtype == integers.INT64:
            return Numbers(np.add.reduceat(size.numerators * is_paid, self._first_item), bits=bits)
        items = np.flatnonzero(is_paid)
        return size[items].totals_by(self.item_part[items], self.count)

    @cached_property
    def _first_item(self) -> Array:
        return self.item_part.searchsorted(np.arange(self.count))

    @abstractmethod
    def only(self, part: int) -> Self:
        """One part, with its camps."""

    @abstractmethod
    def items_of(self, part: int) -> slice: ...

    @abstractmethod
    def items_in(self, rows: Rows) -> Ragged:
        """The items that each row loads."""

    @abstractmethod
    def paid_by(self, camp: Array) -> Flags: ...

    @abstractmethod
    def edge_sizes(self) -> Numbers:
        """What it costs to frustrate each edge."""

    @abstractmethod
    def restricted(self, decided: dict[int, bool]) -> Restriction:
        """Under these decisions: True for an item that is paid for."""

    @abstractmethod
    def still_hold(self, rows: Rows, restriction: Restriction) -> Flags: ...

    @abstractmethod
    def stronger_rows(self) -> Callable[[Array, Restriction], Rows] | None:
        """What finds rows beyond the cycles that some prices break, if this part suits them."""

    @abstractmethod
    def lengths(self, price: Array, restriction: Restriction) -> Array:
        """A length for each edge, such that a cycle is as long as its items' prices."""

    @abstractmethod
    def seeds(self, restriction: Restriction) -> Flags:
        """Few edges, of which every negative cycle has one."""

    @abstractmethod
    def anneal(self, sweeps: int) -> None: ...

    @abstractmethod
    def round(self, price: Array, sweeps: int) -> None:
        """Offer camps that follow the prices, and anneal them."""

    @abstractmethod
    def branching_scores(self, price: Array, restriction: Restriction) -> Array:
        """How promising each item looks. None is below 0."""


def _are_at_most(one: Numbers, other: Numbers) -> Flags:
    """For whole numbers."""
    is_narrow = one.numerators.dtype == other.numerators.dtype == integers.INT64
    flags: Flags = one.numerators <= other.numerators if is_narrow else (one - other).signs() <= 0
    return flags


def unit_for(ceiling: int) -> Fraction:
    """The unit of floats that stand for numbers up to this."""
    return Fraction(2) ** (ceiling.bit_length() - _FLOAT_BITS)


def decisions(decided: dict[int, bool], items: int) -> tuple[Flags, Flags]:
    is_decided, is_paid = np.zeros((2, items), bool)
    is_decided[list(decided)] = True
    is_paid[list(decided)] = list(decided.values())
    return is_decided, is_paid


def separated(ends: Array, edge_part: Positions, nodes: int) -> tuple[Incidence, Array, Array]:
    """The parts of a graph, apart. Returns them, and which edge and node each of theirs is.

    Every node has an edge.
    """
    order = rising_order(edge_part)
    pairs, part = ends.reshape(-1, 2).take(order, axis=0), edge_part[order]
    # Most nodes are in one part, so only the others' ends need sorting out.
    home = np.zeros(nodes, np.int32)
    home[pairs] = part[:, None]
    is_away = home.take(pairs) != part[:, None]
    keys = (part.astype(np.int64)[:, None] * nodes + pairs)[is_away]
    copies, copy = np.unique(keys, return_inverse=True)
    pairs[is_away] = nodes + copy
    by_part = rising_order(np.append(home, copies // nodes))
    place = np.empty(len(by_part), np.int32)
    place[by_part] = np.arange(len(by_part))
    names = np.append(np.arange(nodes), copies % nodes)[by_part]
    return Incidence(place.take(pairs.ravel()), len(names)), order, names


def compacted(ends: Array, nodes: int) -> tuple[Incidence, Positions]:
    """The graph on just the nodes that have an edge, and those nodes. Linear time."""
    is_met = np.zeros(nodes, bool)
    is_met[ends] = True
    names = where(is_met)
    if len(names) < nodes:
        ends = (is_met.cumsum(dtype=np.int32) - 1).take(ends)
    return Incidence(ends, len(names)), names


def rising_order(keys: Array) -> Positions:
    """A stable `argsort` of 32-bit keys, several times as fast."""
    return np.sort(keys.astype(np.int64) << 32 | np.arange(len(keys))).astype(np.int32)
