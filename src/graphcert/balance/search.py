"""The search for either index: the best camps of each part, and what bounds them."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from graphcert.balance.ascent import Ascent
from graphcert.balance.branching import Branching
from graphcert.balance.elimination import Elimination
from graphcert.balance.packing import CLIQUE, CYCLE, PENTAGON, Packing, Rows, positive_part
from graphcert.balance.parts import Parts
from graphcert.balance.relaxation import PackingNode
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.ragged import Ragged

# A graph of so many edges is first tried for parts of this width, on which the ascent would be
# slower than the tables. What the ascent leaves open is tried for a greater one, in cells.
_MANY_EDGES, _FIRST_WIDTH = 5000, 4
_MOST_CELLS_OF_A_QUICK_TABLE = 2**16
# A part's elimination is attempted before branching, and again whenever the tree has grown by this
# factor. It may take as many steps as the tree has: so many for a node, and for each edge of a row.
_GROWTH_BETWEEN_ATTEMPTS, _STEPS_PER_NODE, _STEPS_PER_ENTRY = 3, 3_000_000, 5000
_NAMES = {
    CYCLE: ("leaf_cycles", "cycle_sizes", "cycle_edges", "cycle_amounts"),
    PENTAGON: ("leaf_pentagons", "walk_sizes", "walk_edges", "pentagon_amounts"),
    CLIQUE: ("leaf_cliques", "clique_sizes", "clique_corners", "clique_amounts"),
}
_Parts = TypeVar("_Parts", bound=Parts)


class Effort(NamedTuple):
    """Limits that, unlike time, give the same result on every run."""

    stages: int = 2**62  # Of the ascent.
    nodes: int = 2**62  # Of each tree.


class Forest(NamedTuple):
    """The trees in preorder, with -1 for a leaf. Those of one leaf come first, in one packing."""

    bound: int  # With that of the eliminated parts.
    branch: Positions
    packing: Packing
    leaf: Positions  # Of each row.
    part: Positions  # Of each tree.
    needs_parity: Flags  # Of each tree: its bound is rounded up past the next whole number.


class _EnoughNodes(Exception):
    pass


class Search(Generic[_Parts]):
    """All parts are packed together. Each that keeps a gap is eliminated, or else branched.

    `record` takes the cost and a proved bound, and may raise. `improve` may offer some parts better
    camps from their prices: after a numbered stage of the ascent, or with None before branching.
    `forest` holds whenever the search is left.
    """

    def __init__(
        self,
        parts: _Parts,
        record: Callable[[int, int], None],
        improve: Callable[[_Parts, int | None, Array], None],
        start: Rows,
    ) -> None:
        self._parts, self._record, self._improve = parts, record, improve
        self.elimination = Elimination(parts)
        self._is_open = parts.cost.signs() > 0
        self._ascent = Ascent(parts, self._is_open, start)
        self._packing: Packing | None = None
        self._trees: dict[int, Branching] = {}

    def run(self, effort: Effort) -> None:
        parts, elimination = self._parts, self.elimination
        self._record(parts.total(), self._ascent.bound())
        if parts.graph.edges >= _MANY_EDGES and self._is_open.any():
            elimination.solve_narrow(self._is_open, _FIRST_WIDTH)
            self._is_open &= ~elimination.is_done
        if self._is_open.any():
            self._ascent.run(effort.stages, self._after_stage)
        self._record(parts.total(), bound := sum(self._bounds()))
        if bound < parts.total():
            width = int(math.log(_MOST_CELLS_OF_A_QUICK_TABLE, parts.states))
            elimination.solve_narrow(self._open_parts(), width)
            left, bound = where(self._open_parts()), sum(self._bounds())
            for part in left[np.argsort(np.diff(parts.first_edge)[left], kind="stable")].tolist():
                bound = self._close(part, bound, effort)
            self._record(parts.total(), bound)

    def forest(self) -> Forest:
        parts, packing, bounds = self._parts, self._first_packing(), self._bounds()
        is_done = self.elimination.is_done
        is_plain = np.array([bound > 0 for bound in bounds]) & ~is_done
        is_plain[list(self._trees)] = False
        is_kept = is_plain[self._row_part]
        packings = [packing.where(is_kept)]
        leaves = [(is_plain.cumsum() - 1)[self._row_part[is_kept]]]
        owners = where(is_plain).tolist()
        needs_parity = [bounds[part] > math.ceil(self._proved[part]) for part in owners]
        branch, count = [-1] * len(owners), len(owners)
        for part, tree in self._trees.items():
            if is_done[part]:
                continue
            bounds[part], nodes = tree.proof()
            first = parts.items_of(part).start
            branch += [-1 if is_leaf else first + node.item for node, is_leaf in nodes]
            own = [node for node, is_leaf in nodes if is_leaf]
            rows, amounts = Packing.join([node.packing for node in own])
            names = np.r_[parts.edges_of(part)], np.r_[parts.nodes_of(part)]
            packings.append(Packing(rows.mapped(*names), amounts))
            leaves.append(count + np.arange(len(own)).repeat([len(n.packing.rows) for n in own]))
            count += len(own)
            owners.append(part)
            needs_parity.append(bounds[part] > math.ceil(min(node.proved for node in own)))
        return Forest(
            sum(bounds),
            np.array(branch, np.int32),
            Packing.join(packings),
            np.concatenate(leaves).astype(np.int32),
            np.array(owners, np.int32),
            np.array(needs_parity, bool),
        )

    def _after_stage(self, stage: int, price: Array) -> None:
        parts = self._parts
        is_done = self.elimination.is_done
        eliminated = int(parts.cost[is_done].sum()) if is_done.any() else 0
        self._record(parts.total(), max(self._ascent.bound(), eliminated))
        self._improve(parts, stage, price)

    def _first_packing(self) -> Packing:
        """The ascent's, made exact. That ends the ascent."""
        if self._packing is None:
            parts, packing = self._parts, self._ascent.packing()
            self._row_part = parts.part_of(packing.rows)
            load = packing.load(parts.items_in(packing.rows), len(parts.size))
            excess = positive_part(load - parts.size).totals_by(parts.item_part, parts.count)
            net = packing.amounts.totals_by(self._row_part, parts.count) - excess
            self._proved = net.fractions()
            self._rounded = parts.rounded_up(self._proved)
            self._row_starts = np.append(
                packing.rows.lists.starts(), len(packing.rows.lists.members)
            )
            self._packing = packing
        return self._packing

    def _bounds(self) -> list[int]:
        """Of each part, before any branching."""
        self._first_packing()
        costs, is_done = self._parts.cost.whole_numerators(), self.elimination.is_done.tolist()
        rows = zip(costs, self._rounded, is_done, strict=True)
        return [cost if is_so else bound for cost, bound, is_so in rows]

    def _open_parts(self) -> Flags:
        pairs = zip(self._parts.cost.whole_numerators(), self._bounds(), strict=True)
        return np.array([cost > bound for cost, bound in pairs])

    def _close(self, part: int, bound: int, effort: Effort) -> int:
        """Work on one part. Takes and returns the bound of all."""
        parts, one = self._parts, self._parts.only(part)
        other_cost, other_bound = parts.total() - one.total(), bound - self._rounded[part]

        def observe() -> None:
            self._record(other_cost + one.total(), other_bound + tree.bound)

        attempts = 0

        def attempt_elimination() -> None:
            nonlocal attempts
            if tree.bound == one.total():
                return
            if tree.nodes >= _GROWTH_BETWEEN_ATTEMPTS**attempts - 1:
                attempts += 1
                each = _STEPS_PER_NODE + _STEPS_PER_ENTRY * len(
                    tree.root.packing.rows.lists.members
                )
                self.elimination.attempt(part, (1 + tree.nodes) * each)
            if self.elimination.is_done[part] or tree.nodes >= effort.nodes:
                raise _EnoughNodes

        tree = self._trees[part] = Branching(one, self._root(part), observe)
        try:
            with suppress(_EnoughNodes):
                tree.solve_root()
                if tree.bound < one.total():
                    self._improve(one, None, tree.root.price)
                tree.run(attempt_elimination)
        finally:
            camp = parts.camp.copy()
            camp[parts.nodes_of(part)] = one.camp
            parts.offer(camp)
        is_done = self.elimination.is_done[part]
        return other_bound + (int(parts.cost[part]) if is_done else tree.bound)

    def _root(self, part: int) -> PackingNode:
        parts, (rows, amounts) = self._parts, self._first_packing()
        low, high = self._row_part.searchsorted([part, part + 1])
        edges = rows.lists.members[self._row_starts[low] : self._row_starts[high]]
        cycles = Ragged(rows.lists.sizes[low:high], edges - parts.edges_of(part).start)
        return PackingNode(
            decided={},
            packing=Packing(Rows.of(CYCLE, cycles), amounts[low:high]),
            proved=self._proved[part],
            bound=self._rounded[part],
            price=self._ascent.price[parts.items_of(part)],
        )


def tree_parts(forest: Forest, edges: Array, nodes: Array, items: Array) -> dict[str, object]:
    """The trees and their rows as parts of a certificate, with these names for what they list."""
    rows, amounts = forest.packing
    rows, branch = rows.mapped(edges, nodes), forest.branch
    named: dict[str, object] = {
        "branch": np.where(branch < 0, branch, items[branch]).astype(np.int32)
    }
    for kind, (counts, sizes, members, own_amounts) in _NAMES.items():
        if (is_own := rows.kind == kind).any() or kind == CYCLE:
            lists, leaves = rows.lists.where(is_own), int((branch < 0).sum())
            named[counts] = np.bincount(forest.leaf[is_own], minlength=leaves).astype(np.int32)
            named.update({sizes: lists.sizes, members: lists.members, own_amounts: amounts[is_own]})
    if len(rows.shapes):
        named["pentagon_corners"] = rows.shapes[:, :5].flatten()
        named["walk_sizes"] = rows.shapes[:, 5:].flatten()
    return named
