"""Feedback loops: the shortest positive and negative simple cycles through a node."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from graphcert.conventions.defaults import INFLUENCE
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Positions, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.labels import Label, Labels
from graphcert.core.naming import position_of
from graphcert.core.numbers import Entry, Numbers, plain
from graphcert.core.result import INFEASIBLE, bounded
from graphcert.core.wording import quoted
from graphcert.paths.asking import Sign, chosen_nodes, network_for, wanted_sign
from graphcert.paths.forecast import Forecast
from graphcert.paths.lengths import length_fields, shown_lengths
from graphcert.paths.loop_result import (
    CycleQuestion,
    CycleResult,
    LoopCertificate,
    LoopsQuestion,
    LoopsResult,
)
from graphcert.paths.network import Network
from graphcert.paths.result import PathCertificate
from graphcert.paths.search import QUICK_ROUNDS, searcher
from graphcert.paths.splitting import Component, Components, Split
from graphcert.paths.tracing import path_along, trace, unfolder

_NONE = np.empty(0, np.int32)


def signed_cycle(
    graph: Any,
    node: Label,
    sign: Sign = 1,
    *,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> CycleResult:
    """The shortest positive or negative feedback loop through a node.

    A feedback loop is a simple cycle. A loop edge is one, and so are two parallel edges that can be
    taken in opposite ways. One edge there and back is not.

    Parameters
    ----------
    graph : Graph, or a networkx graph, data frame or matrix
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Lengths must not be negative.
    node : label
        Where the loop begins and ends.
    sign : {1, -1, "positive", "negative", "+", "-"}, default 1
        Positive asks for an even number of negative edges, and negative for an odd number.
    exclude : label or iterable of labels, optional
        Nodes to knock out.
    time_limit : float or None, default 60
        In seconds. With one-way edges the question is NP-hard. At the limit the result is
        "stopped", with a lower bound and any loop found.
    progress : callable, optional
        Called with a `Progress`, about ten times a second at most.

    Returns
    -------
    CycleResult
        The loop's `nodes` and `edges`, with its length as `value`. It is "infeasible" if no such
        loop exists.

    Raises
    ------
    InputError
        If a label is not a node, the node is excluded, a length is negative, or the
        graph's signs cannot be read.

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo".

    Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs".

    Examples
    --------
    >>> from graphcert import Graph
    >>> graph = Graph(["TP53", "MDM2"], ["MDM2", "TP53"], sign=[1, -1])
    >>> signed_cycle(graph, "TP53", -1).nodes
    ('TP53', 'MDM2', 'TP53')
    >>> signed_cycle(graph, "TP53", 1).status
    'infeasible'
    """
    graph, deadline = as_graph(graph, INFLUENCE), Deadline(time_limit, progress)
    wanted, start = wanted_sign(sign, None), position_of(graph, node, "node")
    network, excluded = _network(graph, exclude, [start])
    sweep = _LoopSweep(network, np.array([start], np.int32), [int(wanted < 0)], deadline)
    loops = sweep.loops.get(0)
    shared: dict[str, Any] = {
        "question": CycleQuestion(node=graph.nodes[start], sign=wanted, exclude=excluded),
        "certificate": sweep.certificate(),
        "_graph": graph,
        "_interrupted": deadline.was_interrupted,
    }
    if loops is None or loops.bound(wanted < 0) == math.inf:
        return CycleResult(**shared, **INFEASIBLE)
    bound, darts = Fraction(loops.bound(wanted < 0)), loops.darts[wanted < 0]
    if not len(darts):
        return CycleResult(
            status="stopped", certified=True, bound=plain(bound), exact_bound=bound, **shared
        )
    cycle = path_along(network, start, darts)
    return CycleResult(
        nodes=cycle.nodes,
        edges=cycle.edges,
        **bounded(cycle.exact, bound, certified=True),
        **shared,
    )


def feedback_loops(
    graph: Any,
    nodes: Any = None,
    *,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> LoopsResult:
    """The shortest positive and negative feedback loop through each node.

    A feedback loop is a simple cycle, as for `signed_cycle`.

    Parameters
    ----------
    graph : Graph, or a networkx graph, data frame or matrix
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Lengths must not be negative.
    nodes : label or iterable of labels, optional
        Whose loops to find. If omitted, those of every node.
    exclude : label or iterable of labels, optional
        Nodes to knock out.
    time_limit : float or None, default 60
        In seconds. With one-way edges the question is NP-hard. At the limit the result is
        "stopped", with lower bounds and the loops found.
    progress : callable, optional
        Called with a `Progress`, about ten times a second at most.

    Returns
    -------
    LoopsResult
        `positive` and `negative` have a length for each node, or `inf` where no such loop exists.
        `cycle(node, sign)` gives a loop.

    Raises
    ------
    InputError
        If a label is not a node, one of `nodes` is excluded, a length is negative, or the
        graph's signs cannot be read.

    Warns
    -----
    InputWarning
        After a few seconds, if the nodes cannot all be searched within the limit.

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo".

    Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs".

    Examples
    --------
    >>> from graphcert import Graph
    >>> result = feedback_loops(Graph("abbcc", "bacad", sign=[1, -1, 1, 1, 1]))
    >>> result.positive, result.negative
    (array([ 3.,  3.,  3., inf]), array([ 2.,  2., inf, inf]))
    >>> result.cycle("b", 1).nodes
    ('b', 'c', 'a', 'b')
    """
    graph, deadline = as_graph(graph, INFLUENCE), Deadline(time_limit, progress)
    asked, labels = chosen_nodes(graph, nodes, "node")
    network, excluded = _network(graph, exclude, [] if labels is None else asked.tolist())
    sweep = _LoopSweep(network, asked, [0, 1], deadline)
    found = [(loops, side) for loops in sweep.loops.values() for side in (0, 1)]
    places = [2 * row + side for row in sweep.loops for side in (0, 1)]
    lengths = [loops.length[side] for loops, side in found]
    bounds = [loops.bound(side) for loops, side in found]
    length = _spread(lengths, places, 2 * len(asked), network.length.denominator)
    bound = (
        length if bounds == lengths else _spread(bounds, places, len(length), length.denominator)
    )
    fields = length_fields(length, bound)
    cycles = [loops.darts[side] for loops, side in found if len(loops.darts[side])]
    return LoopsResult(
        question=LoopsQuestion(nodes=labels, exclude=excluded),
        status="optimal" if bound is length else "stopped",
        certified=True,
        certificate=sweep.certificate(),
        nodes=graph.nodes if labels is None else labels,
        positive=shown_lengths(fields["exact_positive"], fields.get("positive_bound")),
        negative=shown_lengths(fields["exact_negative"], fields.get("negative_bound")),
        cycle_sizes=np.array(list(map(len, cycles)), np.int32),
        cycle_darts=np.concatenate([_NONE, *cycles]),
        **fields,
        _graph=graph,
        _interrupted=deadline.was_interrupted,
    )


def _network(graph: Graph, exclude: Any, asked: list[int]) -> tuple[Network, Labels | None]:
    excluded, labels = chosen_nodes(graph, () if exclude is None else exclude, "excluded node")
    for node in sorted(set(asked) & set(excluded.tolist())):
        raise InputError(
            f"the loop must pass {quoted(graph.nodes[node])}, so it cannot be excluded"
        )
    return network_for(graph, labels, [], parity=False)


def _spread(values: Sequence[Entry], places: list[int], count: int, denominator: int) -> Numbers:
    """These values at these places, and infinity elsewhere."""
    numerators, infinite = np.zeros(count, object), np.ones(count, np.int8)
    for place, value in zip(places, values, strict=True):
        if value != math.inf:
            numerators[place], infinite[place] = int(value * denominator), 0
    return Numbers(numerators, denominator, infinite)


class _SplitProof:
    """For each side, 0 for positive and 1 for negative, a `bound` on the paths of one split."""

    def __init__(self) -> None:
        self.bound: list[Entry] = [0, 0]
        self.branch, self.tree, self.merges = np.array([-1], np.int32), _NONE, _NONE


class _NodeLoops:
    """The shortest cycles so far through one node, by side: their `darts` and their `length`."""

    def __init__(self, node: int, sides: list[int], needs_search: bool) -> None:
        self.node, self._sides = node, sides
        self.darts = [_NONE, _NONE]
        self.length: list[Entry] = [math.inf, math.inf]
        self.proofs: list[_SplitProof] | None = None if needs_search else []

    def bound(self, side: int) -> Entry:
        if self.proofs is None:
            return 0
        return min([self.length[side], *(proof.bound[side] for proof in self.proofs)])

    def is_open(self) -> bool:
        return any(self.bound(side) < self.length[side] for side in self._sides)

    def needed_proofs(self) -> list[_SplitProof]:
        return self.proofs if self.proofs and any(map(self.bound, self._sides)) else []

    def offer(self, side: int, length: Entry, darts: Positions) -> None:
        if length < self.length[side]:
            self.length[side], self.darts[side] = length, darts

    def search(self, component: Component, rounds: int, deadline: Deadline) -> None:
        """Walks alone first, so that no split is branched for a cycle that another one beats."""
        splits = list(component.splits(self.node))
        if self.proofs is None:
            proofs = [_SplitProof() for _ in splits]
            for split, proof in zip(splits, proofs, strict=True):
                self._by_walks(component, split, proof, 0, deadline)
            self.proofs = proofs
        for split, proof in zip(splits, self.proofs, strict=True):
            if component.is_undirected:
                self._by_blossoms(component, split, proof)
            elif not deadline.has_passed():
                self._by_walks(component, split, proof, rounds, deadline)

    def _open_sides(self, proof: _SplitProof) -> list[int]:
        return [side for side in self._sides if proof.bound[side] < self.length[side]]

    def _by_walks(
        self,
        component: Component,
        split: Split,
        proof: _SplitProof,
        rounds: int,
        deadline: Deadline,
    ) -> None:
        if not (sides := self._open_sides(proof)):
            return
        network, source = split
        search = searcher(network, by_walks=True)()
        answer = search.run(source, _copy_states(network, sides), deadline.part(1), rounds)
        lengths, bounds = (numbers.tolist() for numbers in answer.numbers(network))
        paths, last_steps = PathCertificate(**answer.parts), iter(answer.parts["last_steps"])
        for side, length in zip(sides, lengths, strict=True):
            if length != math.inf:
                darts = trace(paths, next(last_steps))
                self.offer(side, length, component.darts(darts))
        if any(bound > proof.bound[side] for side, bound in zip(sides, bounds, strict=True)):
            branch = answer.parts["branch"]
            named = np.where(branch < 0, branch, component.nodes[branch])
            proof.branch = np.append(proof.branch[:-1], named)
            for side, bound in zip(sides, bounds, strict=True):
                proof.bound[side] = max(proof.bound[side], bound)

    def _by_blossoms(self, component: Component, split: Split, proof: _SplitProof) -> None:
        """Exact and near linear, but its certificate lists the whole component."""
        if not self._open_sides(proof):
            return
        network, source = split
        answer = searcher(network)().run(source, _copy_states(network, [0, 1]), Deadline())
        paths = unfolder(network, source, PathCertificate(**answer.parts))
        proof.bound = answer.numbers(network)[0].tolist()
        for side in self._open_sides(proof):
            darts = paths.darts(len(network.graph.nodes) - 1, side == 1)
            self.offer(side, proof.bound[side], component.darts(darts))
        proof.branch = _NONE
        proof.tree, proof.merges = (component.darts(answer.parts[n]) for n in ("tree", "merges"))


def _copy_states(network: Network, sides: list[int]) -> Positions:
    return np.array([2 * len(network.graph.nodes) - 2 + side for side in sides], np.int32)


class _LoopSweep:
    """`loops` has an entry for the row of each of the `nodes` that may lie on a cycle."""

    def __init__(
        self, network: Network, nodes: Positions, sides: list[int], deadline: Deadline
    ) -> None:
        graph = network.graph
        self._components, self._deadline, self._asked = Components(network), deadline, len(nodes)
        needs_search = self._components.have_edges(nodes)
        rows = where(needs_search | np.isin(nodes, graph.source[network.loops])).tolist()
        self.loops = {row: _NodeLoops(int(nodes[row]), sides, needs_search[row]) for row in rows}
        by_node = {loops.node: loops for loops in self.loops.values()}
        for edge, length in zip(network.loops, network.length[network.loops], strict=True):
            if loops := by_node.get(graph.source[edge]):
                loops.offer(int(network.negative[edge]), length, np.array([2 * edge], np.int32))
        with deadline.ending_on_interrupt():
            try:
                self._run()
            except KeyboardInterrupt:
                deadline.was_interrupted = True

    def certificate(self) -> LoopCertificate:
        proofs = [proof for loops in self.loops.values() for proof in loops.needed_proofs()]
        names = "branch", "tree", "merges"
        parts = {n: np.concatenate([_NONE, *(getattr(p, n) for p in proofs)]) for n in names}
        sizes = np.array(
            [len(getattr(proof, name)) for proof in proofs for name in names], np.int32
        )
        return LoopCertificate(level=self._components.level, sizes=sizes, **parts)

    def _run(self) -> None:
        """A single node's first search ignores the limit, so that it always has bounds."""
        level, deadline, total = self._components.level, self._deadline, len(self.loops)
        left = sorted(self.loops.values(), key=lambda loops: level[loops.node])
        own_level, component = -1, None
        searches = sum(loops.is_open() for loops in left)
        forecast = Forecast(deadline, self._asked, "nodes", searches)
        for rounds in count(QUICK_ROUNDS):
            if not (left := [loops for loops in left if loops.is_open()]):
                break
            done = total - len(left)
            for loops in left:
                if deadline.has_passed() and (total > 1 or rounds > QUICK_ROUNDS):
                    return
                deadline.report("nodes", done, total)
                if component is None or level[loops.node] != own_level:
                    own_level = level[loops.node]
                    component = self._components.component(own_level)
                loops.search(component, rounds, deadline)
                done += not loops.is_open()
                if rounds == QUICK_ROUNDS:
                    forecast.advance(1)
        deadline.report("nodes", total, total)
