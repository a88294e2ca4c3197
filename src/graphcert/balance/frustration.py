"""The search for the frustration index: reductions, blocks, and better camps by contraction."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from graphcert.balance import _local, _marking, _reduce
from graphcert.balance.blocks import Blocks
from graphcert.balance.dominance import Dominance, Edges
from graphcert.balance.packing import Rows
from graphcert.balance.parts import compacted
from graphcert.balance.search import Effort, Search, tree_parts
from graphcert.core import integers
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers

# From this stage of the ascent on, and then at these intervals, the edges whose prices are within
# one of these distances of the camps are contracted, and the rest is searched with this effort.
_FIRST_CONTRACTION, _STAGES_PER_CONTRACTION = 12, 4
_DISTANCES = (0.02, 0.005, 0.001, 0.0002)
_EFFORT_AFTER_CONTRACTION = Effort(stages=_FIRST_CONTRACTION, nodes=0)
_LEAST_EDGES_BEFORE_BRANCHING = 2000  # A smaller block finds its camps sooner by branching.
_MOST_NODES_LEFT = 0.5  # A contraction that leaves a greater share is as hard as the whole.


class FrustrationSearch:
    """The best camps of a graph with signed weights. Loops must have the weight 0."""

    def __init__(self, ends: Positions, weight: Numbers, nodes: int, deadline: Deadline) -> None:
        """Linear work goes on past the limit, so that there always are camps."""
        self._given, self._nodes, self._deadline = (ends, weight), nodes, deadline
        limbs = integers.as_limbs(weight.numerators, weight.bits + len(weight).bit_length()).copy()
        ends = ends.copy()
        self._reduction = _reduce.Reduction(ends, limbs, nodes)
        self._kept, self._merged, is_gone = self._reduction.run(Deadline())
        self._dominance: Dominance | None = None
        self._search: Search[Blocks] | None = None
        if is_gone.all():
            return
        limbs[self._merged] = 0
        left = Numbers(integers.from_limbs(limbs))
        divisor, pairs = int(left.gcd()), ends.reshape(-1, 2)
        self._gcd = Fraction(divisor, weight.denominator)
        self._live = where(~left.zeros() & ~is_gone[pairs[:, 0]] & ~is_gone[pairs[:, 1]])
        left = left[self._live]
        if divisor > 1:
            left = Numbers(integers.convert(left.numerators, integers.UNBOUNDED) // divisor)
        self._dominance = Dominance(Edges(self._live, pairs[self._live], left), nodes, deadline)
        if len(self._dominance.left.pairs):
            self._split(self._dominance.left)

    def offer_one_camp(self) -> None:
        """Where most edges are positive, that beats the camps of a spanning tree by far."""
        if self._search is not None:
            self._blocks.offer(np.zeros_like(self._blocks.camp))

    def run(
        self, effort: Effort, record: Callable[[Fraction, Fraction], None] | None = None
    ) -> None:
        """`record` takes the cost of the best camps and a proved bound, and may raise.

        Without it, only the deadline stops the search.
        """
        if self._search is None:
            return
        self._record_whole = record
        self._search.run(effort)

    def camps(self) -> Array:
        camp = np.zeros(self._nodes, np.uint8)
        if self._search is not None:
            camp[self._core_nodes] = self._core_camps()
        if self._dominance is not None and self._dominance.rounds:
            camp = self._dominance.expand(camp)
        self._reduction.expand(camp)
        return camp

    def proof(self) -> tuple[Fraction, dict[str, Any]]:
        """How far the bound is below the cost of the camps, and the parts of the certificate."""
        none = np.empty(0, np.int32)
        named: dict[str, Any] = {"kept": self._kept, "merged": self._merged}
        named.update(branch=none, leaf_cycles=none, cycle_sizes=none, cycle_edges=none)
        named.update(cycle_amounts=Numbers.repeat(0, 0))
        if self._dominance is not None and (rounds := self._dominance.rounds):
            named.update(
                live_edges=self._live,
                round_sizes=np.array([len(edges) for edges, _ in rounds], np.int32),
                dominating_edges=np.concatenate([edges for edges, _ in rounds]),
                dominated_nodes=np.concatenate([nodes for _, nodes in rounds]),
            )
        if self._search is None:
            return Fraction(), named
        blocks, edges, nodes = self._blocks, self._edge_names, self._node_names
        forest = self._search.forest()
        amounts = forest.packing.amounts
        top, bottom = self._gcd.as_integer_ratio()
        amounts = Numbers(amounts.numerators, amounts.denominator * bottom) * top
        in_weights = forest._replace(packing=forest.packing._replace(amounts=amounts))
        named.update(tree_parts(in_weights, edges, nodes, edges))
        if forest.needs_parity.any():
            listed = [edges[blocks.edges_of(part)] for part in forest.part[forest.needs_parity]]
            sizes = np.diff(blocks.first_edge)[forest.part] * forest.needs_parity
            named.update(block_sizes=sizes.astype(np.int32), block_edges=np.concatenate(listed))
        if len(order := self._search.elimination.order):
            eliminated, turns = self._search.elimination.turns(order)
            one, other = nodes[order[turns]].T
            turns = np.where((one < other)[:, None], turns, turns[:, ::-1])
            named.update(eliminated_edges=edges[eliminated], eliminated_ends=turns.flatten())
        return self._gcd * (blocks.total() - forest.bound), named

    def _core_camps(self) -> Array:
        """Blocks that share a node may disagree on its camp, so they are marked again as one."""
        blocks = self._blocks
        if blocks.graph is self._core:
            return blocks.camp
        apart = np.empty(self._core.edges, np.uint8)
        apart[self._core_edges] = blocks.negative ^ blocks.paid_by(blocks.camp)
        camp: Array = _marking.mark(self._core, apart, Deadline())[0]
        return camp

    def _split(self, left: Edges) -> None:
        self._core, self._core_nodes = compacted(left.pairs.ravel(), self._nodes)
        is_negative, size = left.weight.signs() < 0, abs(left.weight)
        self._blocks, self._core_edges, nodes = Blocks.split(
            self._core, is_negative, size, self._deadline
        )
        self._edge_names = left.positions[self._core_edges]
        self._node_names = self._core_nodes[nodes]
        self._search = Search(self._blocks, self._record, _improve, Rows())

    def _record(self, cost: int, bound: int) -> None:
        if self._record_whole is None:
            self._deadline.check()
        else:
            self._record_whole(self._paid + self._gcd * cost, self._paid + self._gcd * bound)

    @cached_property
    def _paid(self) -> Fraction:
        """What any camps pay outside the blocks."""
        (ends, weight), camp = self._given, self.camps()
        is_frustrated = (camp[ends[::2]] != camp[ends[1::2]]) != (weight.signs() < 0)
        cost: Fraction = abs(weight[is_frustrated]).sum()
        return cost - self._gcd * self._blocks.total()


def _improve(blocks: Blocks, stage: int | None, price: Array) -> None:
    if stage is None:
        if blocks.graph.edges >= _LEAST_EDGES_BEFORE_BRANCHING:
            search_contracted(blocks, price, _DISTANCES[0])
        return
    turn, rest = divmod(stage - _FIRST_CONTRACTION, _STAGES_PER_CONTRACTION)
    if turn >= 0 and not rest:
        search_contracted(blocks, price, _DISTANCES[turn % len(_DISTANCES)])


def search_contracted(blocks: Blocks, price: Array, distance: float) -> None:
    """Keep each edge as the camps have it if its price is that near, and search for the rest."""
    graph, is_frustrated = blocks.graph, blocks.paid_by(blocks.camp)
    forest = _local.Forest(graph.nodes)
    agreed = where(np.abs(np.minimum(price, 1) - is_frustrated) <= distance)
    forest.satisfy(agreed, graph.ends, np.zeros(graph.edges, np.uint8))
    pieces, piece = np.unique(forest.roots(), return_inverse=True)
    if len(pieces) > _MOST_NODES_LEFT * graph.nodes:
        return
    ends = piece[graph.ends].astype(np.int32)
    weight = blocks.size.negated_at(is_frustrated).where(ends[::2] != ends[1::2])
    moves = quick_camps(ends, weight, len(pieces), blocks.deadline, _EFFORT_AFTER_CONTRACTION)
    blocks.cross(blocks.camp ^ moves[piece])


def quick_camps(
    ends: Positions, weight: Numbers, nodes: int, deadline: Deadline, effort: Effort
) -> Array:
    """Good camps, without a proof."""
    search = FrustrationSearch(ends, weight, nodes, deadline)
    search.offer_one_camp()
    search.run(effort)
    return search.camps()
