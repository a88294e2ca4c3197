"""Whether a signed graph is balanced, and its frustration index."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.balance import _marking, _reduce
from graphcert.balance.blocks import Blocks
from graphcert.balance.packing import Packing
from graphcert.balance.result import (
    BalanceQuestion,
    BalanceResult,
    CycleCertificate,
    FrustrationQuestion,
    FrustrationResult,
    PackingCertificate,
)
from graphcert.balance.search import Search
from graphcert.balance.signed import Signed, as_signed_graph
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions, first, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.graph import Graph, labels_at
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.core.result import INFEASIBLE, LP_TOLERANCE, bounded, proved_optimal
from graphcert.core.signs import warn_of_unsigned


def balanced_partition(graph: Any) -> BalanceResult:
    """Two camps with the positive edges inside and the negative ones between, in linear time.

    Where there are none the status is "infeasible", and `certificate.cycle` is a negative cycle.
    Signs come from `sign`, else from an attribute or column of that name, else from the weights.

    >>> from graphcert import Graph
    >>> balanced_partition(Graph("abc", "bca", sign=[1, -1, -1])).camps
    (('a', 'b'), ('c',))
    >>> balanced_partition(Graph("abc", "bca", sign=[1, 1, -1])).certificate.cycle.tolist()
    [0, 1, 2]
    """
    graph, signed = signed_input(graph)
    edges = where(signed.sign)
    skeleton = Incidence(paired(graph.source[edges], graph.target[edges]), len(graph.nodes))
    camp, entry = _marking.mark(skeleton, (signed.sign[edges] < 0).view(np.uint8), Deadline())
    shared: dict[str, Any] = {"question": BalanceQuestion(), "_graph": graph}
    if (chord := first(signed.frustrated(graph, camp)[edges])) is not None:
        cycle = edges[_marking.cycle_through(chord, skeleton.ends, entry)]
        return BalanceResult(certificate=CycleCertificate(cycle=cycle), **INFEASIBLE, **shared)
    return BalanceResult(
        **proved_optimal(Fraction()),
        **_solution(graph, camp, edges[:0].copy()),
        certificate=CycleCertificate(),
        **shared,
    )


def frustration_index(
    graph: Any,
    *,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> FrustrationResult:
    """The least weight of edges to delete, or equally to flip, to balance a signed graph.

    Direction is ignored, and every edge counts: parallel and opposite ones too. A negative loop
    is always frustrated. At the limit or on Ctrl-C the result has the best camps so far and a
    certified bound. Series-parallel graphs, outerplanar ones among them, take linear time.

    >>> from graphcert import Graph
    >>> result = frustration_index(Graph("abc", "bca", weight=[3, 1, -4]))
    >>> result.value, result.edges.tolist(), result.camps, result.normalized
    (1, [1], (('a', 'b'), ('c',)), 0.75)
    """
    deadline = Deadline(time_limit, progress)
    graph, signed = signed_input(graph)
    reduced = _Reduced(graph, signed)
    camp = np.zeros(len(graph.nodes), np.uint8)
    outcome = reduced.search(camp, deadline)
    reduced.kernel.expand(camp)
    edges = where(signed.frustrated(graph, camp))
    value, total = signed.size[edges].sum(), signed.size.sum()
    cycles, amounts = outcome.packing
    return FrustrationResult(
        question=FrustrationQuestion(vertices=False),
        **bounded(value, value - outcome.gap, certified=True, tolerance=LP_TOLERANCE),
        **_solution(graph, camp ^ camp[:1], edges),
        normalized=float(1 - 2 * value / total) if total else 1.0,
        certificate=PackingCertificate(
            kept=reduced.kept,
            merged=reduced.merged,
            branch=outcome.branch,
            leaf_cycles=outcome.leaf_cycles,
            cycle_sizes=cycles.sizes,
            cycle_edges=cycles.members,
            cycle_amounts=amounts,
        ),
        _graph=graph,
        _interrupted=outcome.interrupted,
    )


def signed_input(given: Any) -> tuple[Graph, Signed]:
    graph = as_signed_graph(given)
    signed = Signed.of(graph)
    warn_of_unsigned(graph, signed.signs)
    return graph, signed


def _solution(graph: Graph, camp: Array, frustrated: Positions) -> dict[str, Any]:
    camps = labels_at(graph, where(camp == 0)), labels_at(graph, where(camp == 1))
    return {"camps": camps, "nodes": camps[0], "edges": frustrated}


class _Outcome(NamedTuple):
    gap: Fraction
    branch: Positions
    leaf_cycles: Positions
    packing: Packing
    interrupted: bool


class _Reduced:
    def __init__(self, graph: Graph, signed: Signed) -> None:
        self._graph, self._signed = graph, signed
        weight = signed.weight().where(graph.source != graph.target)
        self._rows = integers.as_limbs(weight.numerators, weight.bits + len(weight).bit_length())
        self._rows = self._rows.copy()
        self._ends = paired(graph.source, graph.target)
        self.kernel = _reduce.Reduction(self._ends, self._rows, len(graph.nodes))
        # Linear work goes on past the limit, so that there always are camps.
        self.kept, self.merged, self._is_gone = self.kernel.run(Deadline())

    def search(self, camp: Array, deadline: Deadline) -> _Outcome:
        """Fill in the camps of the nodes that are left."""
        if self._is_gone.all():
            none = np.empty(0, np.int32)
            return _Outcome(Fraction(), none, none, Packing.join([]), False)
        edges, negative, size, grain = self._rest()
        core, nodes = Incidence.compact(self._ends.reshape(-1, 2)[edges])
        blocks, order = Blocks.split(core, negative, size, deadline)

        def spread_camps() -> None:
            flipped = negative.view(np.uint8).copy()
            flipped[order] ^= blocks.frustrated()
            camp[nodes] = _marking.mark(core, flipped, Deadline())[0]

        spread_camps()
        self.kernel.expand(camp)
        paid = self._signed.size[self._signed.frustrated(self._graph, camp)].sum()
        paid -= grain * blocks.total()

        def report(cost: int, bound: int) -> None:
            deadline.report_gap("search", paid + grain * cost, paid + grain * min(bound, cost))

        search = Search(blocks, report)
        search.run()
        spread_camps()
        bound, branch, leaf_cycles, (cycles, amounts) = search.proof()
        cost = int(blocks.size[blocks.frustrated()].sum())
        report(cost, bound)
        edges = edges[order]
        amounts = Numbers(amounts.numerators, amounts.denominator * grain.denominator)
        packing = Packing(cycles.mapped(edges), amounts * grain.numerator)
        branch = np.where(branch < 0, branch, edges[branch])
        return _Outcome(grain * (cost - bound), branch, leaf_cycles, packing, search.interrupted)

    def _rest(self) -> tuple[Positions, Flags, Numbers, Fraction]:
        """The edges that are left, which are negative, and their sizes in multiples of a grain."""
        self._rows[self.merged] = 0
        weight = Numbers(integers.from_limbs(self._rows))
        grain, sign = int(weight.grain()), weight.signs()
        edges = where((sign != 0) & ~self._is_gone[self._ends].reshape(-1, 2).any(axis=1))
        size = abs(weight[edges])
        if grain > 1:
            size = Numbers(integers.convert(size.numerators, integers.UNBOUNDED) // grain)
        return edges, sign[edges] < 0, size, Fraction(grain, self._signed.size.denominator)
