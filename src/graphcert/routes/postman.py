"""The shortest route over every required street."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from graphcert.conventions.defaults import STREETS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions
from graphcert.core.deadline import Progress
from graphcert.core.graph import Graph, dart_ends, labels_at
from graphcert.core.instance import input_error
from graphcert.core.labels import Label
from graphcert.core.monitor import Monitor
from graphcert.core.numbers import plain
from graphcert.core.result import INFEASIBLE, bounded
from graphcert.core.street_rules import StreetRules, street_rules
from graphcert.core.wording import quoted
from graphcert.routes.ends import end_position
from graphcert.routes.geography import Geography
from graphcert.routes.methods import any_route, solve
from graphcert.routes.network import Itinerary, Network
from graphcert.routes.ordering import in_order
from graphcert.routes.reach import Reach
from graphcert.routes.result import PostmanCertificate, PostmanQuestion, PostmanResult, walk_fields


def postman_route(
    graph: Any,
    start: Label | None = None,
    end: Label | None = None,
    *,
    closed: bool = True,
    largest_component: bool = False,
    time_limit: float | None = 60,
    gap: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> PostmanResult:
    """The shortest route that takes every required street, and one-way streets only forwards.

    This is the Chinese postman problem, or route inspection, with its mixed, rural and windy
    forms. Every street is required unless `edge_data["required"]` says otherwise; the others may be
    used. `edge_data["reverse_weight"]` is a two-way street's length against its direction. The
    route takes none of the graph's `banned_turns`.

    Parameters
    ----------
    graph : Graph, networkx graph, data frame or matrix
        The streets, with lengths of 0 or more. An OSMnx graph or a GeoDataFrame is taken as it is.
    start, end : label, optional
        A node, or "LAT,LON" for the nearest. The route returns to its start unless both are given
        and differ, or `closed` is false.
    closed : bool, default True
        If false, an end that is not given lies wherever is best.
    largest_component : bool, default False
        Drop the required streets that are cut off from most others, as at the border of a map.
    time_limit : float or None, default 60
        Seconds, since in general the problem is NP-hard. After them, or on Ctrl-C, the result is
        "stopped", with the best route so far and a certified bound.
    gap : float or str, optional
        Stop once the route is proved to be within this share of the best, such as 0.01 or "1%".
    progress : callable, optional
        Gets a `Progress` with the best length and the bound, up to ten times a second.

    Returns
    -------
    PostmanResult
        Its value is the route's length. It is "infeasible" if no route takes every required street.

    Raises
    ------
    InputError
        If a length is negative, or `required` is neither yes nor no; or if an end is no node, is
        far from the map, or lies outside the largest component that is asked for.

    References
    ----------
    Edmonds and Johnson, "Matching, Euler tours and the Chinese postman".

    Corberán, Plana and Sanchis, "A branch & cut algorithm for the windy general routing problem
    and special cases".

    Examples
    --------
    >>> from graphcert import Graph
    >>> town = Graph("abca", "bcad", weight=[1, 1, 1, 2], directed=[True, True, True, False])
    >>> route = postman_route(town, "a")
    >>> route.value, route.repeated, route.uses.tolist()
    (7, 2, [1, 1, 1, 2])
    >>> postman_route(town, "a", closed=False).nodes
    ('a', 'b', 'c', 'a', 'd')
    """
    monitor = Monitor("route", time_limit=time_limit, gap=gap, progress=progress)
    graph = as_graph(graph, STREETS)
    rules = street_rules(graph)
    among = partial(_round_trip_nodes, graph, rules) if largest_component else None
    first, last = (
        None if given is None else end_position(graph, given, role, among)
        for role, given in (("start", start), ("end", end))
    )
    question = PostmanQuestion(
        start=None if first is None else graph.nodes[first],
        end=None if last is None else graph.nodes[last],
        largest_component=bool(largest_component),
        closed=bool(closed),
        street_rules=True,
    )

    def result(certificate: dict[str, Any], **fields: Any) -> PostmanResult:
        parts = PostmanCertificate(**certificate)
        return PostmanResult(question=question, certificate=parts, _graph=graph, **fields)

    itinerary = Itinerary.asked(first, last, bool(closed) or not len(graph.nodes))
    reach = Reach(Network.of(graph, rules, itinerary))
    dropped, known = np.empty(0, np.int32), None
    if largest_component and not reach.covers_all:
        if reach.network.has_origin and reach.corridor is None:  # No choice of streets would help.
            optional = rules._replace(is_required=np.zeros(len(graph.weight), bool))
            reach = Reach(Network.of(graph, optional, itinerary))
        elif (known := any_route(reach, monitor)) is None:
            dropped = _cut_off(graph, reach, {"start": first, "end": last})
            reach = Reach(Network.of(graph, rules, itinerary, dropped))
    if reach.dead_ends:
        return result(reach.dead_ends, **INFEASIBLE)
    best = solve(reach, monitor, known)
    bound, certificate = best.proof.bound, best.proof.certificate()
    if best.passes is None:
        if best.is_optimal:
            return result(certificate, **INFEASIBLE)
        summary = {"status": "stopped", "bound": plain(bound), "exact_bound": bound}
        return result(certificate, **summary, certified=True, _interrupted=monitor.was_interrupted)
    monitor.deadline.report_gap("route", best.value, bound)
    darts = in_order(reach.network, best.passes, Geography(graph).bearings())
    return result(
        certificate,
        **bounded(best.value, bound, certified=True),
        **_solution(graph, rules, itinerary, darts, dropped),
        _interrupted=monitor.was_interrupted and bound < best.value,
    )


def _round_trip_nodes(graph: Graph, rules: StreetRules) -> Array:
    """Those of the largest component."""
    reach = Reach(Network.of(graph, rules, Itinerary(None, None, is_closed=True)))
    return reach.network.junction[reach.largest_component()[0]]


def _cut_off(graph: Graph, reach: Reach, ends: dict[str, int | None]) -> Positions:
    """The edges to drop. An end that would cost the largest component is refused."""
    network, lacking = reach.network, reach.cut_off()
    inside, is_kept = reach.largest_component()
    largest, met = (network.is_required & is_kept).sum(), network.junction[inside]
    is_chain_enough = network.has_origin and network.is_required.sum() - len(lacking) >= largest
    for role, node in ends.items():
        if node is not None and node not in met and largest and not is_chain_enough:
            cause = f"the {role} {quoted(graph.nodes[node])} lies outside the largest component"
            example = quoted(graph.nodes[int(met[0])])
            raise input_error(graph, f"{cause}; choose a node inside it, such as {example}")
    return network.graph_darts[2 * lacking] >> 1


def _solution(
    graph: Graph, rules: StreetRules, itinerary: Itinerary, darts: Array, dropped: Positions
) -> dict[str, Any]:
    ends = dart_ends(graph)
    visits = np.append(ends[darts[:1]], ends[darts ^ 1])
    if not len(darts):
        stay = itinerary.end if itinerary.start is None else itinerary.start
        visits = np.arange(len(graph.nodes), dtype=np.int32)[stay or 0 :][:1]
    is_repeat = np.ones(len(darts), bool)
    is_repeat[np.unique(darts >> 1, return_index=True)[1]] = False
    repeated: Fraction = rules.length[darts[is_repeat]].sum()
    return {
        **walk_fields(graph, darts, visits),
        "uses": np.bincount(darts >> 1, minlength=len(graph.weight)).astype(np.int32),
        "repeated": plain(repeated),
        "dropped": dropped,
        "dropped_ends": tuple(
            labels_at(graph, own[dropped]) for own in (graph.source, graph.target)
        ),
    }
