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
    """Test a signed graph for structural balance, in linear time.

    A graph is balanced if its nodes split into two camps, with the positive edges inside the camps
    and the negative edges between them. It is so just when no cycle has an odd number of negative
    edges.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Direction is ignored.

    Returns
    -------
    BalanceResult
        If the graph is balanced, the status is "optimal" and `camps` holds the two camps.
        Otherwise it is "infeasible", and `certificate.cycle` lists the edges of a negative cycle.

    Raises
    ------
    InputError
        If the signs are unclear, a weight is infinite, or a negative weight has a positive sign.

    References
    ----------
    Harary and Kabell, "A simple algorithm to detect balance in signed graphs".

    Examples
    --------
    >>> from graphcert import Graph
    >>> balanced_partition(Graph("abc", "bca", sign=[1, -1, -1])).camps
    (('a', 'b'), ('c',))
    >>> balanced_partition(Graph("abc", "bca", sign=[1, 1, -1])).certificate.cycle.tolist()
    [0, 1, 2]
    """
    graph, signed = signed_input(graph)
    edges = where(signed.sign)
    skeleton = Incidence(paired(graph.source[edges], graph.target[edges]), len(graph.nodes))
    camp, entry, _ = _marking.mark(skeleton, (signed.sign[edges] < 0).view(np.uint8), Deadline())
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
    """Find the least weight of edges to delete, or equally to flip, to balance a signed graph.

    This is the frustration index, or line index of balance. It is NP-hard, so this is a search.
    Series-parallel graphs, outerplanar ones among them, take linear time.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Direction is ignored. Every edge counts, parallel and opposite ones too, and costs
        the absolute value of its weight. A negative loop is always frustrated.
    time_limit : float or None, default 60
        Seconds after which the search stops. None means no limit. Ctrl-C stops it too.
    gap : float or str, optional
        Stop once the proved relative gap is at most this, such as 0.01 or "1%".
    progress : callable, optional
        Called with a `Progress` now and then, which has the best value and the bound so far.

    Returns
    -------
    FrustrationResult
        The best `camps` found, and the `edges` that they frustrate. The status is "optimal" if the
        proved `bound` equals the `value`, and otherwise "stopped".

    Raises
    ------
    InputError
        If the signs are unclear, a weight is infinite, a negative weight has a positive sign, or
        `time_limit` or `gap` is out of range.

    References
    ----------
    Farley and Proskurowski, "Computing the line index of balance of signed outerplanar graphs".

    Aref, Mason and Wilson, "A modeling and computational study of the frustration index in signed
    networks".

    Examples
    --------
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

    def record(cost: Fraction, bound: Fraction) -> None:
        monitor.record(of_loops + cost, of_loops + bound)

    with monitor.searching():
        # Weighing each step exactly would cost a small graph a tenth of its time.
        search.run(Effort(), None if progress is None and gap is None else record)
    if monitor.deadline.has_passed():
        search.offer_one_camp()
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
