"""The maximum closure, and the lattice of all optimal closures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from graphcert.closure.cutting import Cutter
from graphcert.closure.economics import as_model, values
from graphcert.closure.model import labels_of
from graphcert.closure.precedence import of_arcs, precedence_of
from graphcert.closure.result import (
    ClosureQuestion,
    ClosureResult,
    FlowCertificate,
    LatticeQuestion,
    LatticeResult,
)
from graphcert.core.arrays import Positions, where
from graphcert.core.components import strong_components
from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.result import STOPPED, proved_optimal


def max_closure(
    graph: Any,
    value: str = "value",
    *,
    largest: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> ClosureResult:
    """The closed set of the greatest total value: for a `BlockModel`, the ultimate pit.

    A set is closed if with each node it holds all that must come before that node.

    Parameters
    ----------
    graph : Graph, BlockModel or networkx graph
        An arc v → w says that v comes first: a closed set that holds w holds v. Cycles are legal.
    value : str
        The column of `node_data` that holds the values. If there is no "value", it is the income
        less the cost.
    largest : bool
        Of several optimal sets, return the largest and not the smallest.
    time_limit : float, optional
        Seconds. At the limit the status is "stopped", without an answer.
    progress : callable, optional
        Called up to ten times a second, with the `stage` and how much is `done` of its `total`.

    Returns
    -------
    ClosureResult
        Its `nodes` are the set, and its `mask` flags them.

    Raises
    ------
    InputError
        If the column is missing, or a value is not a finite number.

    References
    ----------
    Picard, "Maximal closure of a graph and applications to combinatorial problems".

    Hochbaum, "The pseudoflow algorithm: a new algorithm for the maximum-flow problem".

    Examples
    --------
    >>> from graphcert import Graph
    >>> jobs = Graph(["road", "road"], ["mill", "shed"], node_data={"value": [-4, 7, 0]})
    >>> result = max_closure(jobs)
    >>> result.value, result.nodes
    (3, ('road', 'mill'))
    >>> max_closure(jobs, largest=True).nodes
    ('road', 'mill', 'shed')
    """
    model, deadline = as_model(graph), Deadline(time_limit, progress)
    weight = values(model, value)
    question = ClosureQuestion(value=value, largest=bool(largest))
    cutter = Cutter(precedence_of(model), deadline)
    try:
        deadline.check()
        inside = where(cutter.cut(None, weight, largest=question.largest, reports=True))
    except TimeUp:
        return ClosureResult(
            question=question, certificate=FlowCertificate(), _graph=model, **STOPPED
        )
    return ClosureResult(
        question=question,
        **proved_optimal(weight[inside].sum()),
        nodes=labels_of(model, inside),
        certificate=FlowCertificate(**cutter.flow()._asdict()),
        _graph=model,
    )


def optimal_closures(graph: Any, value: str = "value") -> LatticeResult:
    """All closed sets of the greatest value, as the smallest and the groups that may be added.

    There may be exponentially many. Iterating over the result makes them one at a time.

    Parameters
    ----------
    graph : Graph, BlockModel or networkx graph
        An arc v → w says that v comes first: a closed set that holds w holds v. Cycles are legal.
    value : str
        The column of `node_data` that holds the values. If there is no "value", it is the income
        less the cost.

    Returns
    -------
    LatticeResult
        Its `nodes` are the smallest optimal set.

    Raises
    ------
    InputError
        If the column is missing, or a value is not a finite number.

    References
    ----------
    Karzanov, "On closed sets of a directed graph", Remark 2.

    Examples
    --------
    >>> from graphcert import Graph
    >>> jobs = Graph("ab", "bc", node_data={"value": [-1, 1, 0]})
    >>> [sorted(closure) for closure in optimal_closures(jobs)]
    [[], ['a', 'b'], ['a', 'b', 'c']]
    """
    model = as_model(graph)
    weight = values(model, value)
    cutter = Cutter(precedence_of(model), Deadline())
    largest = cutter.cut(None, weight, largest=True)
    smallest = cutter.cut(None, weight, largest=False)
    flow = cutter.flow()
    is_optional = largest & ~smallest
    optional = where(is_optional)
    before, after = cutter.precedence.arcs_within(optional)
    # No optimum parts the two ends of a flow, so there each needs the other.
    tied = is_optional[flow.flow_from]
    senders, receivers = (
        optional.searchsorted(end[tied]) for end in (flow.flow_from, flow.flow_to)
    )
    group, arcs = _condensed(len(optional), np.append(before, senders), np.append(after, receivers))
    return LatticeResult(
        question=LatticeQuestion(value=value),
        **proved_optimal(weight[smallest].sum()),
        nodes=labels_of(model, where(smallest)),
        optional=labels_of(model, optional),
        group=group,
        group_arcs=arcs,
        certificate=FlowCertificate(**flow._asdict()),
        _graph=model,
    )


def _condensed(nodes: int, before: Positions, after: Positions) -> tuple[Positions, Positions]:
    """Each node's strong component, numbered so that arcs go upwards, and the arcs among them."""
    if not nodes:
        return np.empty(0, np.int32), np.empty((0, 2), np.int32)
    count, component = strong_components(before, after, nodes)
    among, every = (
        of_arcs(component[before], component[after], count),
        np.arange(count, dtype=np.int32),
    )
    rank = among.cones(every, every, Deadline())[0].argsort()
    lower, upper = among.arcs_within(every)
    keys = np.unique(rank[lower] * count + rank[upper])
    return rank[component].astype(np.int32), np.stack(np.divmod(keys, count), 1).astype(np.int32)
