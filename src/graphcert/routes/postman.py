"""The shortest route over every required street."""

from collections.abc import Callable
from fractions import Fraction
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
from graphcert.core.naming import position_of
from graphcert.core.numbers import plain
from graphcert.core.result import INFEASIBLE, bounded
from graphcert.core.street_rules import StreetRules, street_rules
from graphcert.core.wording import quoted
from graphcert.routes.methods import solve
from graphcert.routes.network import Itinerary, Network
from graphcert.routes.ordering import in_order
from graphcert.routes.reach import Reach
from graphcert.routes.result import PostmanCertificate, PostmanQuestion, PostmanResult, walk_fields
from graphcert.routes.tours import Tours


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

    Every street is required unless `edge_data["required"]` says otherwise; the others may be used.
    `edge_data["reverse_weight"]` is a two-way street's length against its direction. The route
    takes none of the graph's `banned_turns`. An OSMnx graph is taken as it is.

    start, end, closed
        The route returns to its start unless `start` and `end` differ. With `closed=False`, an end
        that is not given lies wherever is best.
    largest_component
        Drop the required streets that no such route can take together with most others.
    time_limit, gap
        In general the question is NP-hard. After so many seconds, on Ctrl-C, or once the route is
        proved to be within this share of the best, the result is "stopped", with a certified bound.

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
    first, last = (
        None if label is None else position_of(graph, label, role)
        for role, label in (("start", start), ("end", end))
    )
    question = PostmanQuestion(
        start=None if first is None else graph.nodes[first],
        end=None if last is None else graph.nodes[last],
        largest_component=bool(largest_component),
        closed=bool(closed),
        street_rules=True,
    )
    rules = street_rules(graph)
    itinerary = Itinerary.asked(first, last, bool(closed) or not len(graph.nodes))
    network, dropped = Network.of(graph, rules, itinerary), np.empty(0, np.int32)
    reach = Reach(network)
    if largest_component:
        if network.has_origin and reach.corridor() is None:  # No choice of streets would help.
            rules = rules._replace(is_required=np.zeros(len(graph.weight), bool))
        else:
            dropped = _cut_off(graph, network, reach, {"start": first, "end": last})
        if len(dropped) or network.has_origin:
            reach = Reach(network := Network.of(graph, rules, itinerary, dropped))

    def result(certificate: dict[str, Any], **fields: Any) -> PostmanResult:
        parts = PostmanCertificate(**certificate)
        return PostmanResult(question=question, certificate=parts, _graph=graph, **fields)

    corridor, tours = reach.corridor(), None
    if corridor is not None and not len(corridor.lacks(network)):
        tours = Tours(network, corridor)
    elif dead_ends := reach.dead_ends(corridor):
        return result(dead_ends, **INFEASIBLE)
    best = solve(network, reach, tours, monitor)
    bound, certificate = best.proof.bound, best.proof.certificate()
    if best.passes is None:
        if best.is_optimal:
            return result(certificate, **INFEASIBLE)
        summary = {"status": "stopped", "bound": plain(bound), "exact_bound": bound}
        return result(certificate, **summary, certified=True, _interrupted=monitor.was_interrupted)
    monitor.deadline.report_gap("route", best.value, bound)
    return result(
        certificate,
        **bounded(best.value, bound, certified=True),
        **_solution(graph, rules, itinerary, in_order(network, best.passes), dropped),
        _interrupted=monitor.was_interrupted and bound < best.value,
    )


def _cut_off(
    graph: Graph, network: Network, reach: Reach, ends: dict[str, int | None]
) -> Positions:
    """The edges to drop. An end that would cost most of the map is refused."""
    (inside, is_kept), lacking = reach.largest_component(), reach.cut_off()
    if network.has_origin and len(lacking) <= (network.is_required & ~is_kept).sum():
        ends = {}
    met = network.junction[inside]
    strays = [role for role, node in ends.items() if node is not None and node not in met]
    if strays and (network.is_required & is_kept).any():
        node = int(ends[strays[0]] or 0)
        cause = f"the {strays[0]} {quoted(graph.nodes[node])} lies outside the largest component"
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
