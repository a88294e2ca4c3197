"""Euler circuits in mixed graphs."""

from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.incidence import MOST_EDGES, paired
from graphcert.core.labels import Label
from graphcert.core.naming import position_of
from graphcert.core.result import INFEASIBLE, proved_optimal
from graphcert.routes import _cuts, _euler
from graphcert.routes.result import EulerCertificate, EulerQuestion, EulerResult, walk_fields
from graphcert.routes.streets import Streets, as_street_map


def euler_circuit(graph: Any, start: Label | None = None) -> EulerResult:
    """A closed walk that takes every edge once, and each one-way edge forwards.

    Where there is none the status is "infeasible", and `print` puts the certificate in words.

    >>> from graphcert import Graph
    >>> result = euler_circuit(Graph("aca", "bbc", directed=[True, False, False]))
    >>> result.nodes, result.edges.tolist(), result.directions.tolist()
    (('a', 'b', 'c', 'a'), [0, 1, 2], [1, -1, -1])
    >>> print(euler_circuit(Graph("ab", "bc")))
    No Euler circuit: 2 nodes (a, c) have an odd degree.
    """
    graph = as_street_map(graph)
    first = None if start is None else position_of(graph, start, "start")
    streets = Streets.of(graph, first, None, costs=False)
    question = EulerQuestion(start=None if first is None else graph.nodes[first])
    walk, witness = _circuit(streets)
    shared: dict[str, Any] = {
        "question": question,
        "certificate": EulerCertificate(**witness),
        "_graph": graph,
    }
    if walk is None:
        return EulerResult(**shared, **INFEASIBLE)
    return EulerResult(
        **shared, **proved_optimal(streets.length.sum()), **walk_fields(graph, streets, *walk)
    )


def _circuit(streets: Streets) -> tuple[tuple[Positions, Positions] | None, dict[str, Positions]]:
    if len(streets) > MOST_EDGES or streets.nodes > MOST_EDGES:
        raise InputError(f"routes take at most {MOST_EDGES:,} nodes, and as many edges")
    if not len(streets):
        return (streets.source[:0].copy(), first_node(streets)), {}
    is_free = streets.is_two_way & (streets.source != streets.target)
    surplus, is_odd = _euler.surpluses(
        streets.source, streets.target, is_free.view(np.uint8), streets.nodes
    )
    if is_odd.any():
        return None, {"odd_nodes": where(is_odd)}
    backwards, trapped = oriented(streets.source, streets.target, is_free, surplus)
    if trapped is None:
        ends = streets.source, streets.target
        walk = _euler.circuit(*ends, backwards, streets.nodes, first_node(streets)[0], Deadline())
        if len(walk[0]) == len(streets):
            return walk, {}
    apart = part_apart(streets)
    return None, {"trapped": trapped} if apart is None else {"apart": apart}


def oriented(
    source: Positions, target: Positions, is_free: Flags, surplus: Array
) -> tuple[Array, Any]:
    """Which free edges run backwards to balance the nodes best, and a trapped set if that fails."""
    surplus = surplus.astype(np.int32, copy=False)
    return _euler.Orientation(source, target, is_free.view(np.uint8), surplus, Deadline()).balance()


def first_node(streets: Streets) -> Positions:
    """The start, or else any node that suits; none if there are no nodes."""
    if streets.start is None and len(streets):
        return streets.source[:1]
    return np.array([streets.start or 0] * bool(streets.nodes), np.int32)


def part_apart(streets: Streets) -> Positions | None:
    """The smallest of several components that a route would have to meet."""
    ends = paired(streets.source, streets.target)
    component = _cuts.components(streets.nodes, ends, np.ones(len(streets), np.uint8))[1]
    names, sizes = np.unique(component[streets.needed()], return_counts=True)
    return where(component == names[sizes.argmin()]) if len(names) > 1 else None
