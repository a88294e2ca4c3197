"""The vertex frustration index: annealing, a packing of negative cycles, then HiGHS."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.balance import _ascent, _local, _marking
from graphcert.balance.blocks import rounded_up
from graphcert.balance.covering import Covering
from graphcert.balance.packing import Packing
from graphcert.balance.result import (
    DELETED,
    FrustrationQuestion,
    FrustrationResult,
    PackingCertificate,
)
from graphcert.balance.solve import signed_input
from graphcert.core import highs
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.graph import Graph, labels_at
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.result import bounded
from graphcert.core.simplex import Unsolved

_STEPS = 2**30  # Amounts are whole multiples of its inverse.


def vertex_frustration_index(
    graph: Any,
    *,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> FrustrationResult:
    """The fewest `nodes` to delete to balance a signed graph, and the `camps` of the others.

    Weights do not matter. The result is `certified` where a packing of negative cycles proves its
    bound, and not where only HiGHS does.

    >>> from graphcert import Graph
    >>> result = vertex_frustration_index(Graph("abcade", "bcadea", sign=[-1] * 6))
    >>> result.value, result.nodes, result.certified
    (1, ('a',), True)
    """
    deadline = Deadline(time_limit, progress)
    graph, signed = signed_input(graph)
    loops = where((graph.source == graph.target) & (signed.sign < 0))
    forced, one_each = np.unique(graph.source[loops], return_index=True)
    is_kept = np.ones(len(graph.nodes), bool)
    is_kept[forced] = False
    edges = _unbalanced_part(graph, signed.sign, is_kept)
    core, nodes = Incidence.compact(paired(graph.source[edges], graph.target[edges]))
    search = _Search(core, (signed.sign[edges] < 0).view(np.uint8), len(forced), deadline)
    search.run()
    is_kept[nodes] = search.is_kept
    _, camp = _marked(graph, signed.sign, is_kept)
    camp[~is_kept] = DELETED

    proved, packing = search.proved
    own_loops = Ragged(np.ones(len(forced), np.int32), loops[one_each])
    cycles = Ragged.join([own_loops, packing.cycles.mapped(edges)])
    value = len(forced) + search.value()
    bound = len(forced) + min(max(proved, search.claimed), search.value())
    return FrustrationResult(
        question=FrustrationQuestion(vertices=True),
        **bounded(Fraction(value), Fraction(bound), certified=bound == len(forced) + proved),
        nodes=labels_at(graph, where(~is_kept)),
        camps=(labels_at(graph, where(camp == 0)), labels_at(graph, where(camp == 1))),
        certificate=PackingCertificate(
            cycle_sizes=cycles.sizes,
            cycle_edges=cycles.members,
            cycle_amounts=Numbers.join([Numbers.repeat(1, len(forced)), packing.amounts]),
        ),
        _graph=graph,
        _interrupted=search.interrupted,
    )


def _marked(graph: Graph, sign: Array, is_kept: Flags) -> tuple[Positions, Array]:
    """One edge of each sign between any two kept nodes, and the camps of a forest of those."""
    source, target = graph.source, graph.target
    edges = where((sign != 0) & (source != target) & is_kept[source] & is_kept[target])
    low, high = np.minimum(source, target)[edges], np.maximum(source, target)[edges]
    keys = (low.astype(np.int64) << 31 | high) << 1 | (sign[edges] < 0)
    edges = edges[np.unique(keys, return_index=True)[1]]
    skeleton = Incidence(paired(source[edges], target[edges]), len(is_kept))
    return edges, _marking.mark(skeleton, (sign[edges] < 0).view(np.uint8), Deadline())[0]


def _unbalanced_part(graph: Graph, sign: Array, is_kept: Flags) -> Positions:
    """The edges of the blocks that have a negative cycle."""
    edges, camp = _marked(graph, sign, is_kept)
    source, target = graph.source[edges], graph.target[edges]
    block = _marking.blocks(Incidence(paired(source, target), len(camp)), Deadline())
    is_frustrated = (camp[source] != camp[target]) != (sign[edges] < 0)
    return edges[np.isin(block, block[is_frustrated])]


class _Search:
    def __init__(self, graph: Incidence, negative: Array, paid: int, deadline: Deadline) -> None:
        self._graph, self._negative, self._paid, self._deadline = graph, negative, paid, deadline
        self._degree = np.diff(graph.start)
        self.is_kept, self._camp = self._admitted(self._degree)
        self.proved = 0, Packing.join([])
        self.claimed = 0  # By HiGHS.
        self.interrupted = False

    def value(self) -> int:
        return int((~self.is_kept).sum())

    def run(self) -> None:
        try:
            if self.value():
                self._deadline.check()
                self._anneal(self._camp, 200)
                rows = Ragged()
                with suppress(Unsolved):
                    rows = self._pack()
                if self.value() > self.proved[0]:
                    self._anneal(self._camp, 5000)
                if self.value() > self.proved[0]:
                    self._finish(rows)
        except TimeUp:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def _admitted(self, *keys: Array) -> tuple[Flags, Array]:
        """A balanced set to which no node can be added. The last key orders the nodes first."""
        forest = _local.Forest(self._graph.nodes)
        is_kept = forest.admit(np.lexsort(keys).astype(np.int32), self._graph, self._negative)
        return is_kept, np.where(is_kept, forest.camps(), DELETED).astype(np.uint8)

    def _offer(self, reluctance: Array) -> Array:
        is_kept, camp = self._admitted(self._degree, reluctance)
        if is_kept.sum() > self.is_kept.sum():
            self.is_kept, self._camp = is_kept, camp
        self._report()
        return camp

    def _report(self) -> None:
        bound = min(max(self.proved[0], self.claimed), self.value())
        gap = Fraction(self._paid + self.value()), Fraction(self._paid + bound)
        self._deadline.report_gap("search", *gap)

    def _anneal(self, camp: Array, sweeps: int) -> None:
        camp = _local.anneal_deletions(self._graph, self._negative, camp, sweeps, self._deadline)
        self._offer(camp == DELETED)

    def _pack(self) -> Ragged:
        """Raise the proved bound. Returns the nodes of the cycles that were of use."""
        graph, ones = self._graph, np.ones(self._graph.nodes)
        covering = Covering(graph, ones, self._deadline, by_nodes=True)
        covering.set_signs(self._negative)
        sides = _marking.mark(graph, self._negative, self._deadline)[0][graph.ends]
        seeds = where(sides[::2] ^ sides[1::2] ^ self._negative)
        random, lengths = np.random.default_rng(0), np.zeros(graph.nodes)
        totals: list[float] = []
        while self.value() > self.proved[0] and covering.separate(
            lengths, random.permutation(seeds), most=graph.nodes
        ):
            lengths, cycles, duals = covering.solve()
            amounts = _ascent.trimmed(covering.rows_of(cycles), duals, ones)
            steps = np.floor(amounts * _STEPS).astype(np.int64)
            packing = Packing.of(cycles, Numbers(steps, _STEPS))
            by_nodes = Packing(covering.rows_of(packing.cycles), packing.amounts)
            net = packing.amounts.sum() - by_nodes.excess(Numbers.repeat(1, graph.nodes)).sum()
            if rounded_up(net) > self.proved[0]:
                self.proved = rounded_up(net), packing
            self._anneal(self._offer(lengths), 20)
            totals.append(float(net))
            if len(totals) > 10 and totals[-1] < 1.001 * totals[-11]:
                break
        return covering.rows_of(covering.cycles)

    def _finish(self, cycles: Ragged) -> None:
        """Column 2v + c says that node v is kept, in camp c."""
        graph = self._graph
        u, v = 2 * graph.ends[::2], 2 * graph.ends[1::2] + 1 - self._negative
        both = np.arange(2 * graph.nodes, dtype=np.int32)
        pairs = np.concatenate([both, paired(u, v), paired(u ^ 1, v ^ 1)])
        hub = int(self._degree.argmax())
        unused_camp = np.array([2 * hub + (self._camp[hub] == 0)], np.int32)  # Breaks the symmetry.
        rows = Ragged.join(
            [
                Ragged(np.full(len(pairs) // 2, 2, np.int32), pairs),
                Ragged(2 * cycles.sizes, paired(2 * cycles.members, 2 * cycles.members + 1)),
                Ragged(np.ones(1, np.int32), unused_camp),
            ]
        )
        program = highs.Program(
            objective=np.ones(len(both)),
            is_integer=np.ones(len(both), bool),
            starts=np.append(0, rows.sizes.cumsum()),
            columns=rows.members,
            factors=np.ones(len(rows.members)),
            limits=np.concatenate([np.ones(len(pairs) // 2), cycles.sizes - 1, [0]]),
            start=(self._camp.repeat(2) == both % 2).astype(float),
        )

        def found(outcome: highs.Outcome) -> None:
            if outcome.bound is not None:
                self.claimed = max(self.claimed, graph.nodes - math.floor(outcome.bound + 1e-6))
            if outcome.solution is not None:
                self._offer(outcome.solution.reshape(-1, 2).sum(axis=1) < 0.5)
            self._report()

        highs.maximize(program, self._deadline, found)
