"""Whether a signed graph is balanced, and its frustration index."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.balance import _marking
from graphcert.balance.frustration import FrustrationSearch
from graphcert.balance.result import (
    BalanceQuestion,
    BalanceResult,
    CycleCertificate,
    FrustrationQuestion,
    FrustrationResult,
    PackingCertificate,
)
from graphcert.balance.search import Effort
from graphcert.balance.signed import Signed
from graphcert.conventions.defaults import CAMPS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions, first, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.graph import Graph, labels_at
from graphcert.core.incidence import Incidence, paired
from graphcert.core.monitor import Monitor
from graphcert.core.result import INFEASIBLE, bounded, proved_optimal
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
    gap: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> FrustrationResult:
    """The least weight of edges to delete, or equally to flip, to balance a signed graph.

    Direction is ignored, and every edge counts: parallel and opposite ones too. A negative loop
    is always frustrated. Series-parallel graphs, outerplanar ones among them, take linear time.

    The search stops after `time_limit` seconds, once the proved relative gap is at most `gap` (such
    as 0.01 or "1%"), or on Ctrl-C. The result then has the best camps so far and a certified bound.

    >>> from graphcert import Graph
    >>> result = frustration_index(Graph("abc", "bca", weight=[3, 1, -4]))
    >>> result.value, result.edges.tolist(), result.camps, result.normalized
    (1, [1], (('a', 'b'), ('c',)), 0.75)
    """
    monitor = Monitor("search", time_limit=time_limit, gap=gap, progress=progress)
    graph, signed = signed_input(graph)
    is_loop = graph.source == graph.target
    of_loops = signed.size[is_loop & (signed.sign < 0)].sum()
    ends, weight = paired(graph.source, graph.target), signed.weight().where(~is_loop)
    search = FrustrationSearch(ends, weight, len(graph.nodes), monitor.deadline)
    with monitor.searching():
        search.run(Effort(), lambda cost, bound: monitor.record(of_loops + cost, of_loops + bound))
    camp, (unproved, parts) = search.camps(), search.proof()
    edges = where(signed.frustrated(graph, camp))
    value, total = signed.size[edges].sum(), signed.size.sum()
    return FrustrationResult(
        question=FrustrationQuestion(vertices=False),
        **bounded(value, value - unproved, certified=True),
        **_solution(graph, camp ^ camp[:1], edges),
        normalized=float(1 - 2 * value / total) if total else 1.0,
        certificate=PackingCertificate(**parts),
        _graph=graph,
        _interrupted=monitor.was_interrupted,
    )


def signed_input(given: Any) -> tuple[Graph, Signed]:
    graph = as_graph(given, CAMPS)
    signed = Signed.of(graph)
    warn_of_unsigned(graph, signed.signs)
    return graph, signed


def _solution(graph: Graph, camp: Array, frustrated: Positions) -> dict[str, Any]:
    camps = labels_at(graph, where(camp == 0)), labels_at(graph, where(camp == 1))
    return {"camps": camps, "nodes": camps[0], "edges": frustrated}
