"""Euler circuits in mixed graphs."""

from typing import Any

import numpy as np

from graphcert.conventions.defaults import STREETS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Flags, Positions, first, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.graph import two_way_flags
from graphcert.core.incidence import MOST_EDGES, paired
from graphcert.core.instance import input_error
from graphcert.core.labels import Label
from graphcert.core.result import INFEASIBLE, proved_optimal
from graphcert.routes import _cuts, _euler
from graphcert.routes.ends import end_position
from graphcert.routes.orientation import oriented
from graphcert.routes.result import EulerCertificate, EulerQuestion, EulerResult, walk_fields


def euler_circuit(graph: Any, start: Label | None = None) -> EulerResult:
    """A closed walk that takes every edge once, and each one-way edge forwards.

    It exists just if the edges are connected, every degree is even, and no set of nodes has more
    one-way exits than entries of either kind. Optional streets, reverse lengths and banned turns
    count only for `postman_route`.

    Parameters
    ----------
    graph : Graph, networkx graph, data frame or matrix
        Any mixture of one-way and two-way edges. One of infinite weight is absent.
    start : label, optional
        The node where the walk starts and ends, or "LAT,LON" for the nearest.

    Returns
    -------
    EulerResult
        Its value is the total weight. If it is "infeasible", `print` tells which condition fails.

    Raises
    ------
    InputError
        If `start` is no node or is far from the map, or a weight is minus infinity.

    References
    ----------
    Ford and Fulkerson, "Flows in Networks".

    Examples
    --------
    >>> from graphcert import Graph
    >>> result = euler_circuit(Graph("aca", "bbc", directed=[True, False, False]))
    >>> result.nodes, result.edges.tolist(), result.directions.tolist()
    (('a', 'b', 'c', 'a'), [0, 1, 2], [1, -1, -1])
    >>> print(euler_circuit(Graph("ab", "bc")))
    No Euler circuit: 2 nodes (a, c) have an odd degree.
    """
    graph = as_graph(graph, STREETS)
    begin = None if start is None else end_position(graph, start, "start")
    weight = graph.weight
    if (edge := first((weight.signs() < 0) & ~weight.finite())) is not None:
        raise input_error(graph, "the length is minus infinity", edge)
    if len(weight) > MOST_EDGES or len(graph.nodes) > MOST_EDGES:
        raise InputError(f"routes take at most {MOST_EDGES:,} nodes, and as many edges")
    edges = slice(None) if weight.infinite is None else where(weight.finite())
    ends = graph.source[edges], graph.target[edges]
    walk, witness = _circuit(*ends, two_way_flags(graph)[edges], len(graph.nodes), begin)
    shared: dict[str, Any] = {
        "question": EulerQuestion(start=None if begin is None else graph.nodes[begin]),
        "certificate": EulerCertificate(**witness),
        "_graph": graph,
    }
    if walk is None:
        return EulerResult(**shared, **INFEASIBLE)
    darts, visits = walk
    if not isinstance(edges, slice):
        darts = 2 * edges[darts >> 1] + (darts & 1)
    total = proved_optimal(weight[edges].sum())
    return EulerResult(**shared, **total, **walk_fields(graph, darts, visits))


def _circuit(
    source: Positions, target: Positions, is_two_way: Flags, nodes: int, start: int | None
) -> tuple[tuple[Positions, Positions] | None, dict[str, Positions]]:
    """Its darts and nodes, or else the parts of a certificate."""
    if not len(source):
        return (source.copy(), np.array([start or 0] * bool(nodes), np.int32)), {}
    is_free = is_two_way & (source != target)
    surplus, is_odd = _euler.surpluses(source, target, is_free.view(np.uint8), nodes)
    if is_odd.any():
        return None, {"odd_nodes": where(is_odd)}
    start = int(source[0]) if start is None else start
    backwards, trapped = oriented(source, target, is_free, surplus)
    if trapped is None:
        walk = _euler.circuit(source, target, backwards, nodes, start, Deadline())
        if len(walk[0]) == len(source):
            return walk, {}
    apart = _part_apart(paired(source, target), nodes, start)
    return None, {"trapped": trapped} if apart is None else {"apart": apart}


def _part_apart(ends: Positions, nodes: int, start: int) -> Positions | None:
    """The smallest of several components that a circuit would have to meet."""
    component = _cuts.components(nodes, ends, np.ones(len(ends) // 2, np.uint8))[1]
    is_met = np.zeros(nodes, bool)
    is_met[ends] = is_met[start] = True
    names, sizes = np.unique(component[is_met], return_counts=True)
    return where(component == names[sizes.argmin()]) if len(names) > 1 else None
