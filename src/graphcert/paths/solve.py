"""The shortest positive or negative simple path: to one node, or to all."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.conventions.defaults import PARITY_PATHS, SIGNED_PATHS
from graphcert.conventions.doubts import warn_if_against_rows
from graphcert.conventions.objects import as_graph
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.incidence import paired
from graphcert.core.labels import Label
from graphcert.core.naming import position_of
from graphcert.core.numbers import plain
from graphcert.core.result import INFEASIBLE, bounded
from graphcert.paths.asking import Parity, Sign, chosen_nodes, network_for, wanted_sign
from graphcert.paths.lengths import length_fields, shown_lengths
from graphcert.paths.result import (
    DistancesQuestion,
    DistancesResult,
    PathCertificate,
    PathQuestion,
    PathResult,
)
from graphcert.paths.search import searcher
from graphcert.paths.tracing import Path, path_along, trace, unfolder

_MOST_PATHS_LOOKED_AT = 200  # Of each sign, to see if one runs against the rows of a table.


def signed_path(
    graph: Any,
    source: Label,
    target: Label,
    sign: Sign = 1,
    *,
    parity: Parity | None = None,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> PathResult:
    """The shortest simple path with an even (`sign=1`) or odd (-1) number of negative edges.

    Signs come from `sign`, else from an attribute or column of that name, else from the weights.
    With `parity` "even" or "odd", signs are ignored and it is all the edges that are counted. The
    path avoids the nodes in `exclude`. With one-way edges the question is NP-hard; at the limit the
    result is "stopped", with a bound and any path found.

    >>> from graphcert import Graph
    >>> graph = Graph("sabc", "abca", sign=[-1, 1, 1, -1], directed=False)
    >>> signed_path(graph, "s", "b").nodes
    ('s', 'a', 'c', 'b')
    >>> signed_path(graph, "s", "a").status  # Only a walk that repeats a is positive.
    'infeasible'
    """
    graph = as_graph(graph, SIGNED_PATHS if parity is None else PARITY_PATHS)
    deadline = Deadline(time_limit, progress)
    wanted = wanted_sign(sign, parity)
    start, end = position_of(graph, source, "source"), position_of(graph, target, "target")
    network, excluded = network_for(graph, exclude, [start, end], parity is not None)
    question = PathQuestion(
        source=graph.nodes[start],
        target=graph.nodes[end],
        sign=wanted,
        exclude=excluded,
        parity=parity is not None,
    )
    answer = searcher(network)().run(start, np.array([2 * end + (wanted < 0)], np.int32), deadline)
    certificate, (_, bounds) = PathCertificate(**answer.parts), answer.numbers(network)
    shared = {"question": question, "certificate": certificate, "_graph": graph}
    fields: dict[str, Any] = {**shared, "_interrupted": answer.interrupted}
    if not bounds.finite()[0]:
        return PathResult(**fields, **INFEASIBLE)
    bound = Fraction(bounds[0])
    if not answer.is_found[0]:
        return PathResult(
            status="stopped", certified=True, bound=plain(bound), exact_bound=bound, **fields
        )
    if network.is_undirected:
        darts = unfolder(network, start, certificate).darts(end, wanted < 0)
    else:
        darts = trace(certificate, answer.parts["last_steps"][0])
    path = path_along(network, start, darts)
    warn_if_against_rows(graph, [path])
    return PathResult(
        nodes=path.nodes, edges=path.edges, **bounded(path.exact, bound, certified=True), **fields
    )


def signed_distances(
    graph: Any,
    source: Label,
    *,
    targets: Any = None,
    parity: bool = False,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> DistancesResult:
    """The shortest positive and negative simple paths to every node, or to the `targets`.

    `positive` and `negative` are aligned with those, and are `inf` where no such path exists.
    `path(target, sign)` gives a path. With `parity`, the two are the paths with an even and with
    an odd number of edges. The other arguments are those of `signed_path`.

    >>> from graphcert import Graph
    >>> result = signed_distances(Graph("sabc", "abca", sign=[-1, 1, 1, -1], directed=False), "s")
    >>> result.positive, result.negative
    (array([ 0., inf,  3.,  2.]), array([inf,  1.,  2.,  3.]))
    >>> result.path("c", -1).nodes
    ('s', 'a', 'b', 'c')
    """
    graph = as_graph(graph, PARITY_PATHS if parity else SIGNED_PATHS)
    deadline = Deadline(time_limit, progress)
    start = position_of(graph, source, "source")
    network, excluded = network_for(graph, exclude, [start], bool(parity))
    nodes, labels = chosen_nodes(graph, targets, "target")
    answer = searcher(network)().run(start, paired(2 * nodes, 2 * nodes + 1), deadline)
    lengths = length_fields(*answer.numbers(network))
    result = DistancesResult(
        question=DistancesQuestion(
            source=graph.nodes[start], targets=labels, exclude=excluded, parity=bool(parity)
        ),
        status="stopped" if answer.is_open.any() else "optimal",
        certified=True,
        certificate=PathCertificate(**answer.parts),
        nodes=graph.nodes if labels is None else labels,
        positive=shown_lengths(lengths["exact_positive"], lengths.get("positive_bound")),
        negative=shown_lengths(lengths["exact_negative"], lengths.get("negative_bound")),
        **lengths,
        _graph=graph,
        _interrupted=answer.interrupted,
    )
    warn_if_against_rows(graph, _some_paths(result))
    return result


def _some_paths(result: DistancesResult) -> Iterator[Path | None]:
    """The result's paths or, of many, a sample from the longest to the shortest."""
    for sign, lengths in zip((1, -1), result._floats().T, strict=True):
        found = np.argsort(lengths, kind="stable")[: np.isfinite(lengths).sum()]
        for at in found[:: -(1 + len(found) // _MOST_PATHS_LOOKED_AT)]:
            yield result.path((result.nodes or ())[at], sign)
