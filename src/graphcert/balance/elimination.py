"""Solving narrow parts exactly, by eliminating their nodes one by one."""

import math

import numpy as np

from graphcert.balance import _buckets, _ordering
from graphcert.balance.parts import Parts, rising_order
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence

# What all eliminations of a search may take together, in 64-bit words of tables, and in additions
# to each. It is within the checker's cap, and about a second and a gigabyte.
_MOST_WORDS, _MORE_WORDS_PER_NODE, _MOST_ADDITIONS_PER_WORD = 2**27, 256, 16
_FILL_PER_EDGE, _MORE_FILL = 1, 100_000  # The least degree is followed until it has made this much.
# Better orders are sought in bit sets, on parts of up to so many nodes. Those of at most the first
# width go first and for good. A part that then passes the second width is given up.
_MOST_NODES_TO_ORDER, _PEELED_WIDTH, _WIDEST = 3000, 5, 40
_MOST_GAIN = 2**7  # No better order is sought if the tables must shrink by more than this factor.
_FILL_NOISE = 1.5  # Of the restarts. More of it finds other orders, and mostly worse ones.
# Steps are a rough measure of time. Those for a word of a table; and for each node, those of a move
# of the annealing and of a restart.
_STEPS_PER_WORD, _STEPS_PER_MOVE, _STEPS_PER_RESTART = 8, 100, 20_000


class OrderSearch:
    """Looks for an order of one part's nodes with few `cells`, a little more at each call."""

    def __init__(self, graph: Incidence, states: int, deadline: Deadline) -> None:
        self.cells = math.inf
        if graph.nodes > _MOST_NODES_TO_ORDER:
            return
        whole = _ordering.SmallGraph(graph, states, deadline)
        self._peeled, self._rest, adjacent = whole.peel(_PEELED_WIDTH)
        ends = np.argwhere(np.triu(adjacent)).astype(np.int32).ravel()
        self._core = _ordering.SmallGraph(Incidence(ends, len(self._rest)), states, deadline)
        self._offer(self._core.least_fill(_WIDEST, 0))

    def order(self) -> Positions:
        return np.append(self._peeled, self._rest[self._best])

    def improve(self, steps: int) -> None:
        nodes = len(self._rest)
        for _ in range(steps // (_STEPS_PER_RESTART * nodes)):
            self._offer(self._core.least_fill(_WIDEST, _FILL_NOISE))
        self._offer(self._core.anneal(self._best, min(steps // (_STEPS_PER_MOVE * nodes), 2**30)))

    def _offer(self, order: Positions) -> None:
        if len(order) == len(self._rest) and (cells := self._core.cells(order)) < self.cells:
            self._best, self.cells = order, cells


class Elimination:
    """`is_done` flags the parts that it has solved, and `order` lists their nodes."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self.is_done = np.zeros(parts.count, bool)
        self._orders: list[Positions] = []
        self._bits = int(parts.edge_sizes().sum() + parts.graph.nodes).bit_length()
        self._words_per_cell = (self._bits + 66) // 64
        self._words_left = float(_MOST_WORDS)
        self._searches: dict[int, OrderSearch] = {}

    @property
    def order(self) -> Positions:
        return np.concatenate([np.empty(0, np.int32), *self._orders])

    def solve_narrow(self, is_open: Flags, widest: int) -> None:
        """Each open part in which there always is a node of at most this degree. Linear time."""
        parts, graph = self._parts, self._parts.graph
        nodes = np.diff(parts.first_node)
        # Each node takes at most so many edges with it; for vertices, one of each sign.
        is_open = is_open & (np.diff(parts.first_edge) <= (parts.states - 1) * widest * nodes)
        if not is_open.any():
            return
        ends = graph.ends if is_open.all() else graph.ends_of(where(is_open[parts.edge_part]))
        room = (1 + _FILL_PER_EDGE) * (len(ends) // 2) + min(_MORE_FILL, widest * len(ends))
        search = _ordering.LeastDegree(graph.nodes, room, widest)
        order, widths = search.run(ends, room, parts.deadline)
        part = parts.node_part[order]
        is_whole = is_open & (np.bincount(part, minlength=parts.count) == nodes)
        cells = np.bincount(
            part, (float(parts.states) ** np.arange(1, widest + 2))[widths], len(nodes)
        )
        extra = np.where(is_whole, cells * self._words_per_cell - _MORE_WORDS_PER_NODE * nodes, 0)
        is_chosen = is_whole & (np.maximum(extra, 0).cumsum() <= self._words_left)
        if is_chosen.any():
            self._solve(order[is_chosen[part]])

    def attempt(self, part: int, steps: int) -> None:
        """Solve one part, if about so many steps are enough to find an order and to follow it."""
        parts = self._parts
        if part not in self._searches:
            self._searches = {part: OrderSearch(parts.graph_of(part), parts.states, parts.deadline)}
        search = self._searches[part]
        allowed = min(steps / _STEPS_PER_WORD, self._words_left) / self._words_per_cell
        if allowed < search.cells <= _MOST_GAIN * allowed:
            search.improve(min(steps, _STEPS_PER_WORD * _MOST_WORDS))
        if search.cells <= allowed:
            self._solve(search.order() + parts.nodes_of(part).start)

    def turns(self, order: Positions) -> tuple[Positions, Array]:
        """The edges among these nodes, as they go, and the places of their ends in the order."""
        graph = self._parts.graph
        turn = np.full(graph.nodes, -1, np.int32)
        turn[order] = np.arange(len(order))
        turns = turn.take(graph.ends).reshape(-1, 2)
        first = np.minimum(turns[:, 0], turns[:, 1])
        edges = rising_order(first)[np.count_nonzero(first < 0) :]
        return edges, turns.take(edges, axis=0)

    def _solve(self, order: Positions) -> None:
        parts = self._parts
        edges, turns = self.turns(order)
        buckets = _buckets.Buckets(
            Incidence(turns.ravel(), len(order)), parts.states, parts.deadline
        )
        cells, messages = buckets.plan()
        words = max(cells.sum(), (cells * (1 + messages)).sum() / _MOST_ADDITIONS_PER_WORD)
        words = words * self._words_per_cell - _MORE_WORDS_PER_NODE * len(order)
        if words > self._words_left:
            return
        sizes = integers.as_limbs(parts.edge_sizes()[edges].numerators, self._bits)
        camp = parts.camp.copy()
        camp[order] = buckets.solve(parts.negative[edges], np.ascontiguousarray(sizes))
        parts.offer(camp)
        self._words_left -= words
        self._orders.append(order)
        self.is_done[parts.node_part[order]] = True
