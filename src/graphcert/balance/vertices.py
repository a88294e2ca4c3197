"""The vertex frustration index: the fewest nodes to delete."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.balance import _marking
from graphcert.balance.components import Components
from graphcert.balance.frustration import quick_camps
from graphcert.balance.packing import CYCLE, Rows
from graphcert.balance.parts import compacted, rising_order
from graphcert.balance.result import (
    DELETED,
    FrustrationQuestion,
    FrustrationResult,
    PackingCertificate,
)
from graphcert.balance.search import Effort, Search, tree_parts
from graphcert.balance.solve import signed_input
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.graph import Graph, labels_at
from graphcert.core.incidence import Incidence, paired
from graphcert.core.monitor import Monitor
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.result import bounded

# After this stage of the ascent, which has given a bound by then, the search starts again from the
# camps of the edge index. They are found with this effort, and annealed for so many sweeps.
_STAGE_OF_EDGE_CAMPS, _EFFORT_FOR_EDGE_CAMPS, _SWEEPS = 4, Effort(stages=4, nodes=0), 200


def vertex_frustration_index(
    graph: Any,
    *,
    time_limit: float | None = 60,
    gap: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> FrustrationResult:
    """Find the fewest nodes to delete to balance a signed graph.

    This is the vertex index of balance. If all edges are negative, the nodes are a least odd cycle
    transversal. It is NP-hard, so this is a search. Outerplanar graphs take linear time.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Direction is ignored. Each node costs 1, whatever the weights.
    time_limit : float or None, default 60
        Seconds after which the search stops. None means no limit. Ctrl-C stops it too.
    gap : float or str, optional
        Stop once the proved relative gap is at most this, such as 0.01 or "1%".
    progress : callable, optional
        Called with a `Progress` now and then, which has the best value and the bound so far.

    Returns
    -------
    FrustrationResult
        The `nodes` to delete, and the `camps` of the others. The status is "optimal" if the proved
        `bound` equals the `value`, and otherwise "stopped".

    Raises
    ------
    InputError
        If the signs are unclear, a weight is infinite, a negative weight has a positive sign, or
        `time_limit` or `gap` is out of range.

    References
    ----------
    Farley and Proskurowski, "Computing the line index of balance of signed outerplanar graphs",
    pose the problem in their conclusion.

    Examples
    --------
    >>> from graphcert import Graph
    >>> result = vertex_frustration_index(Graph("abcade", "bcadea", sign=[-1] * 6))
    >>> result.value, result.nodes, result.certified
    (1, ('a',), True)
    """
    monitor = Monitor("search", time_limit=time_limit, gap=gap, progress=progress)
    graph, signed = signed_input(graph)
    loops = where((graph.source == graph.target) & (signed.sign < 0))
    forced, one_each = np.unique(graph.source[loops], return_index=True)
    is_kept = np.ones(len(graph.nodes), bool)
    is_kept[forced] = False
    whole = _Simplified(graph, signed.sign, is_kept)
    none = np.empty(0, np.int32)
    parts: dict[str, Any] = {"cycle_amounts": Numbers.repeat(0, 0)}
    parts.update(branch=none, leaf_cycles=none, cycle_sizes=none, cycle_edges=none)
    bound, camp = len(forced), whole.camp
    if len(unbalanced := whole.unbalanced_blocks()):
        search = _VertexSearch(whole, unbalanced, monitor.deadline)
        with monitor.searching():
            search.run(lambda cost, least: monitor.record(len(forced) + cost, len(forced) + least))
        is_kept[search.deleted()] = False
        camp = whole.camps_of(is_kept)
        least, parts = search.proof()
        bound += least
    return FrustrationResult(
        question=FrustrationQuestion(vertices=True),
        **bounded(Fraction(int((~is_kept).sum())), Fraction(bound), certified=True),
        nodes=labels_at(graph, where(~is_kept)),
        camps=(
            labels_at(graph, where(is_kept & (camp == 0))),
            labels_at(graph, where(is_kept & (camp == 1))),
        ),
        certificate=PackingCertificate(**_with_loops(parts, loops[one_each])),
        _graph=graph,
        _interrupted=monitor.was_interrupted,
    )


def _with_loops(parts: dict[str, Any], loops: Positions) -> dict[str, Any]:
    """With one more tree, whose leaf has the negative loops."""
    if not len(loops):
        return parts
    more: dict[str, Any] = {
        "branch": [-1],
        "leaf_cycles": [len(loops)],
        "cycle_sizes": np.ones_like(loops),
        "cycle_edges": loops,
    }
    if "leaf_cliques" in parts:
        more["leaf_cliques"] = [0]
    joined = {name: np.append(parts[name], part).astype(np.int32) for name, part in more.items()}
    amounts = Numbers.join([parts["cycle_amounts"], Numbers.repeat(1, len(loops))])
    return {**parts, **joined, "cycle_amounts": amounts}


class _Simplified:
    """One edge of each sign between any two kept nodes, and the camps of a forest of those.

    `graph` has these `edges` and `nodes` of the input, in breadth-first order, so that neighbours
    lie close in memory. Each `camp` and flag that comes in or goes out is in the input's order.
    """

    def __init__(self, graph: Graph, sign: Array, is_kept: Flags) -> None:
        source, target = graph.source, graph.target
        edges = where((sign != 0) & (source != target) & is_kept[source] & is_kept[target])
        given = Incidence(paired(source[edges], target[edges]), len(is_kept))
        negative = (sign[edges] < 0).view(np.uint8)
        self.camp, _, self.nodes = _marking.mark(given, negative, Deadline())
        self._place = np.empty(given.nodes, np.int32)
        self._place[self.nodes] = np.arange(given.nodes, dtype=np.int32)
        one, other = self._place.take(given.ends).reshape(-1, 2).T
        low, far = np.minimum(one, other), np.maximum(one, other) << 1 | negative
        order = rising_order(far)
        order = order[rising_order(low[order])]
        low, far = low[order], far[order]
        is_first = (np.diff(low, prepend=-1) != 0) | (np.diff(far, prepend=-1) != 0)
        self.edges, low, far = edges[order[is_first]], low[is_first], far[is_first]
        self.negative = (far & 1).astype(np.uint8)
        self.graph = Incidence(paired(low, far >> 1), given.nodes)

    def unbalanced_blocks(self) -> Positions:
        """Of these edges, those of the blocks that have a negative cycle."""
        block = _marking.blocks(self.graph, Deadline())
        sides = self.camp.take(self.nodes).take(self.graph.ends)
        is_unbalanced = np.zeros(len(block), bool)
        is_unbalanced[block[sides[::2] ^ sides[1::2] != self.negative]] = True
        return where(is_unbalanced[block])

    def camps_of(self, is_kept: Flags) -> Array:
        at_ends = is_kept.take(self.nodes).take(self.graph.ends)
        edges = where(at_ends[::2] & at_ends[1::2])
        left = Incidence(self.graph.ends_of(edges), self.graph.nodes)
        camp: Array = _marking.mark(left, self.negative[edges], Deadline())[0].take(self._place)
        camp ^= camp[is_kept.argmax()]
        return camp


class _VertexSearch:
    def __init__(self, whole: _Simplified, edges: Positions, deadline: Deadline) -> None:
        core, names = compacted(whole.graph.ends_of(edges), whole.graph.nodes)
        self._parts, own_edges, own_nodes = Components.split(core, whole.negative[edges], deadline)
        self._edge_names, self._node_names = (
            whole.edges[edges[own_edges]],
            whole.nodes[names[own_nodes]],
        )
        self._search = Search(
            self._parts,
            lambda cost, bound: self._record(cost, bound),
            _start_from_edge_camps,
            self._start(),
        )

    def run(self, record: Callable[[int, int], None]) -> None:
        self._record = record
        self._search.run(Effort())

    def deleted(self) -> Array:
        nodes: Array = self._node_names[self._parts.camp == DELETED]
        return nodes

    def proof(self) -> tuple[int, dict[str, Any]]:
        forest, nodes = self._search.forest(), self._node_names
        named = tree_parts(forest, self._edge_names, nodes, nodes)
        if len(order := self._search.elimination.order):
            named["elimination_order"] = nodes[order].astype(np.int32)
        return forest.bound, named

    def _start(self) -> Rows:
        """Negative cycles that share no node, in linear time, so that the bound is never 0."""
        graph, negative = self._parts.graph, self._parts.negative
        camp, entry, _ = _marking.mark(graph, negative, Deadline())
        sides = camp.take(graph.ends)
        chords = where(sides[::2] ^ sides[1::2] != negative)
        return Rows.of(CYCLE, Ragged(*_marking.disjoint_cycles(chords, graph.ends, entry)))


def _start_from_edge_camps(parts: Components, stage: int | None, price: Array) -> None:
    if stage == _STAGE_OF_EDGE_CAMPS:
        graph, weight = parts.graph, Numbers(1 - 2 * parts.negative.astype(np.int64))
        camp = quick_camps(graph.ends, weight, graph.nodes, parts.deadline, _EFFORT_FOR_EDGE_CAMPS)
        sides = camp.take(graph.ends)
        parts.cover(sides[::2] ^ sides[1::2] != parts.negative, _SWEEPS)
