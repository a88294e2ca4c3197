"""The parts of the vertex index: connected components, whose items are their nodes."""

from collections.abc import Callable

import numpy as np

from graphcert.balance import _cliques, _local, _marking
from graphcert.balance.packing import CLIQUE, CYCLE, Rows
from graphcert.balance.parts import Parts, Restriction, decisions, rising_order, separated
from graphcert.balance.result import DELETED
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

_SWEEP_FACTOR = 5  # A sweep here tries only the deleted nodes, so it takes more of them.
_INTEGRAL = 1e-3  # Added to each fractionality, so that degrees decide where there is none.


class Components(Parts):
    """There are no loops. In `camp`, a node may be `DELETED`."""

    states, nodes_before_stronger_rows = 3, 0

    def __init__(
        self, graph: Incidence, negative: Array, component: Positions, deadline: Deadline
    ) -> None:
        super().__init__(graph, negative, component, deadline)
        self.size, self.item_part = Numbers.repeat(1, graph.nodes), self.node_part
        self._degree = np.diff(graph.start)
        self._annealings = 0
        self._take(self._admitted(rising_order(self._degree)))
        self.rescale()

    @classmethod
    def split(
        cls, graph: Incidence, negative: Array, deadline: Deadline
    ) -> tuple["Components", Array, Array]:
        """The components of a graph, and which of its edges and nodes each of theirs is."""
        forest = _local.Forest(graph.nodes)
        forest.satisfy(np.arange(graph.edges, dtype=np.int32), graph.ends, negative)
        root = forest.roots()
        number = (root == np.arange(graph.nodes)).cumsum(dtype=np.int32) - 1
        if not number[-1]:
            whole = cls(graph, negative, np.zeros(graph.edges, np.int32), deadline)
            return whole, np.arange(graph.edges), np.arange(graph.nodes)
        component = number[root[graph.ends[::2]]]
        apart, edges, nodes = separated(graph.ends, component, graph.nodes)
        return cls(apart, negative[edges], component[edges], deadline), edges, nodes

    def only(self, part: int) -> "Components":
        graph, negative = self.graph_of(part), self.negative[self.edges_of(part)]
        one = Components(graph, negative, np.zeros(graph.edges, np.int32), self.deadline)
        one.offer(self.camp[self.nodes_of(part)])
        return one

    def items_of(self, part: int) -> slice:
        return self.nodes_of(part)

    def items_in(self, rows: Rows) -> Ragged:
        if not rows.kind.any():
            return Ragged(rows.lists.sizes, self._nodes_on(rows.lists))
        is_cycle, nodes = rows.kind == CYCLE, rows.lists.members >> 1
        nodes[rows.lists.spread(is_cycle)] = self._nodes_on(rows.lists.where(is_cycle))
        return Ragged(rows.lists.sizes, nodes)

    def paid_by(self, camp: Array) -> Flags:
        flags: Flags = camp == DELETED
        return flags

    def edge_sizes(self) -> Numbers:
        """More than it costs to delete an end, so that no best solution frustrates an edge."""
        return Numbers.repeat(2, self.graph.edges)

    def restricted(self, decided: dict[int, bool]) -> Restriction:
        return Restriction(*decisions(decided, self.graph.nodes), self.negative)

    def still_hold(self, rows: Rows, restriction: Restriction) -> Flags:
        nodes = self.items_in(rows)
        return ~nodes.reduce(np.logical_or, restriction.is_paid[nodes.members])

    def stronger_rows(self) -> Callable[[Array, Restriction], Rows]:
        cliques = _cliques.Cliques(self.graph, self.negative, self.deadline)

        def broken(price: Array, restriction: Restriction) -> Rows:
            kept = np.where(restriction.is_paid, -1, np.maximum(1 - price, 0))
            return Rows.of(CLIQUE, Ragged(*cliques.find(kept)))

        return broken

    def lengths(self, price: Array, restriction: Restriction) -> Array:
        """Half of each end's price. An edge of a deleted node is too long for any cycle."""
        halves = np.where(restriction.is_paid, 1, price / 2)[self.graph.ends]
        lengths: Array = halves[::2] + halves[1::2]
        return lengths

    def seeds(self, restriction: Restriction) -> Flags:
        """The edges that are frustrated if each deleted node joins the camp that suits it more."""
        ends, camp = self.graph.ends, self.camp
        far = camp[ends].reshape(-1, 2)[:, ::-1]
        vote = np.where(far == DELETED, 0, 2.0 * (far ^ self.negative[:, None]) - 1)
        side = np.where(camp == DELETED, np.bincount(ends, vote.ravel()) > 0, camp)[ends]
        flags: Flags = (side[::2] ^ side[1::2] ^ self.negative) == 1
        return flags

    def anneal(self, sweeps: int) -> None:
        self._anneal_from(self.camp, sweeps)

    def round(self, price: Array, sweeps: int) -> None:
        self.offer(camp := self._admitted(np.lexsort((self._degree, price))))
        if sweeps:
            self._anneal_from(camp, sweeps)

    def cover(self, is_frustrated: Flags, sweeps: int) -> None:
        """Start from camps that frustrate these edges, by deleting an end of each."""
        blame = np.bincount(self.graph.ends[is_frustrated.repeat(2)], minlength=self.graph.nodes)
        self.round(blame.astype(float), sweeps)

    def branching_scores(self, price: Array, restriction: Restriction) -> Array:
        fractionality = np.clip(np.minimum(price, 1 - price), 0, None)
        scores: Array = (fractionality + _INTEGRAL) * self._degree
        return scores

    def _nodes_on(self, cycles: Ragged) -> Positions:
        nodes: Positions = _marking.nodes_on(cycles.sizes, cycles.members, self.graph.ends)
        return nodes

    def _anneal_from(self, camp: Array, sweeps: int) -> None:
        self._annealings += 1
        camp = _local.anneal_deletions(
            self.graph, self.negative, camp, _SWEEP_FACTOR * sweeps, self._annealings, self.deadline
        )
        self.offer(self._admitted(np.lexsort((self._degree, camp == DELETED))))

    def _admitted(self, order: Array) -> Array:
        """The camps of a balanced set to which no node can be added, taken in this order."""
        forest = _local.Forest(self.graph.nodes)
        is_kept = forest.admit(order.astype(np.int32), self.graph, self.negative)
        return np.where(is_kept, forest.camps(), DELETED).astype(np.uint8)
