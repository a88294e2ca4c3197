"""The shortest route over every street."""

from collections.abc import Callable
from fractions import Fraction
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.graph import Graph, labels_at
from graphcert.core.instance import input_error
from graphcert.core.labels import Label
from graphcert.core.naming import position_of
from graphcert.core.numbers import plain
from graphcert.core.result import INFEASIBLE, LP_TOLERANCE, bounded
from graphcert.core.wording import quoted
from graphcert.routes.euler import part_apart
from graphcert.routes.matching import matched
from graphcert.routes.proof import Leaf, certificate_of
from graphcert.routes.result import PostmanCertificate, PostmanQuestion, PostmanResult, walk_fields
from graphcert.routes.streets import Streets, as_street_map
from graphcert.routes.tours import Tours

_GRACE_SECONDS = 0.5


def postman_route(
    graph: Any,
    start: Label | None = None,
    end: Label | None = None,
    *,
    largest_component: bool = False,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> PostmanResult:
    """The shortest route that takes every street at least once, and one-way streets forwards.

    It is closed, unless `start` and `end` differ. `largest_component` drops the streets that
    cannot both be reached from most others and lead back to them. With both kinds of street the
    question is NP-hard: at the limit or on Ctrl-C the result has the best route and a certified
    bound. An OSMnx graph is taken as it is.

    >>> from graphcert import Graph
    >>> town = Graph("abca", "bcad", weight=[1, 1, 1, 2], directed=[True, True, True, False])
    >>> route = postman_route(town, "a")
    >>> route.value, route.repeated, route.uses.tolist()
    (7, 2, [1, 1, 1, 2])
    >>> postman_route(town, "a", "d").nodes
    ('a', 'b', 'c', 'a', 'd')
    """
    graph, deadline = as_street_map(graph), Deadline(time_limit, progress)
    named = {"start": start, "end": end}
    ends = {
        role: position_of(graph, label, role) for role, label in named.items() if label is not None
    }
    labels = {role: graph.nodes[ends[role]] if role in ends else None for role in named}
    question = PostmanQuestion(**labels, largest_component=bool(largest_component))
    streets = Streets.of(graph, ends.get("start"), ends.get("end"), costs=True)
    dropped = np.empty(0, np.int32)
    if largest_component:
        is_kept = streets.largest_component()
        dropped, streets = streets.edges_of(where(~is_kept)), streets.only(is_kept)
        _require_inside(graph, streets, ends)
    if (dead_end := _dead_end(streets)) is not None:
        certificate = PostmanCertificate(dead_end=dead_end)
        return PostmanResult(question=question, certificate=certificate, _graph=graph, **INFEASIBLE)
    # The first route may take a moment longer than the limit, since the fallback is so poor.
    tours = Tours(streets, soon := Deadline(deadline.seconds_left() + _GRACE_SECONDS))
    outcome = _solve(tours, deadline, soon)
    walk, total, again = (
        walk_fields(graph, streets, *tours.walk(outcome.passes)),
        streets.length.sum(),
        tours.cost(outcome.passes),
    )
    deadline.report_gap("route", total + again, total + outcome.bound)
    return PostmanResult(
        question=question,
        **bounded(total + again, total + outcome.bound, certified=True, tolerance=LP_TOLERANCE),
        **walk,
        uses=np.bincount(walk["edges"], minlength=len(graph.weight)).astype(np.int32),
        repeated=plain(again),
        dropped=dropped,
        dropped_ends=(
            labels_at(graph, graph.source[dropped]),
            labels_at(graph, graph.target[dropped]),
        ),
        certificate=PostmanCertificate(**outcome.certificate),
        _graph=graph,
        _interrupted=outcome.interrupted,
    )


class _Outcome(NamedTuple):
    passes: Array
    bound: Fraction  # On the length that is driven again.
    certificate: dict[str, Any]
    interrupted: bool = False


def _solve(tours: Tours, deadline: Deadline, soon: Deadline) -> _Outcome:
    streets = tours.streets
    try:
        if (tours.is_free | (streets.source == streets.target)).all():
            passes, certificate = matched(tours, soon)
            return _Outcome(passes, certificate["dual"].sum(), certificate)
        passes, potentials = tours.completed(tours.first_passes())
    except (TimeUp, KeyboardInterrupt) as cause:
        is_interrupted = isinstance(cause, KeyboardInterrupt)
        return _Outcome(
            tours.by_hubs(), Fraction(), certificate_of(streets, [Leaf.blank()]), is_interrupted
        )
    if not tours.is_free.any():
        nodes = where(potentials.signs())
        return _Outcome(
            passes, tours.cost(passes), certificate_of(streets, [Leaf(nodes, -potentials[nodes])])
        )
    from graphcert.routes.search import Search

    search = Search(tours, passes, deadline)
    search.run()
    return _Outcome(search.passes, *search.proof(), search.interrupted)


def _require_inside(graph: Graph, streets: Streets, ends: dict[str, int]) -> None:
    degrees = streets.degrees()
    for role, node in ends.items():
        if len(streets) and not degrees[node]:
            example = quoted(graph.nodes[streets.source[0]])
            cause = f"the {role} {quoted(graph.nodes[node])} lies outside the largest component"
            raise input_error(graph, f"{cause}; choose a node inside it, such as {example}")


def _dead_end(streets: Streets) -> Positions | None:
    """A set that rules out a route, if there is one.

    A route needs the strong components in a row, from its start to its end, with just one street
    from each to the next.
    """
    if (apart := part_apart(streets)) is not None or streets.is_two_way.all():
        return apart
    count, component = streets.components(closing=False)
    between = where(component[streets.source] != component[streets.target])
    if not len(between):
        return None
    tails, heads = component[streets.source[between]], component[streets.target[between]]
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        sorter.add(tail, head)
    last_first = list(sorter.static_order())
    net = np.bincount(heads, minlength=count) - np.bincount(tails, minlength=count)
    beyond_allowed = (net + np.bincount(component, streets.departures(), count))[
        last_first
    ].cumsum()
    if beyond_allowed.max() <= 0:
        return None
    return where(np.isin(component, last_first[: int((beyond_allowed > 0).argmax()) + 1]))
