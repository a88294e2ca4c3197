"""The shortest positive or negative simple path: to one node, or to all."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.conventions.defaults import PARITY_PATHS, SIGNED_PATHS
from graphcert.conventions.doubts import warn_if_against_rows
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Positions
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.errors import InputError, require_choice
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.incidence import paired
from graphcert.core.labels import Label, Labels
from graphcert.core.naming import position_of
from graphcert.core.numbers import Numbers, plain
from graphcert.core.result import INFEASIBLE, bounded
from graphcert.core.signs import warn_of_unsigned
from graphcert.core.wording import quoted
from graphcert.paths.network import Network
from graphcert.paths.result import (
    DistancesQuestion,
    DistancesResult,
    Path,
    PathCertificate,
    PathQuestion,
    PathResult,
    path_along,
    shown_lengths,
    trace,
    unfolder,
)
from graphcert.paths.search import searcher

_MOST_PATHS_LOOKED_AT = 200  # Of each sign, to see if one runs against the rows of a table.
_SIGNS: dict[Any, int] = {1: 1, -1: -1, "positive": 1, "negative": -1, "+": 1, "-": -1}


def signed_path(
    graph: Any,
    source: Label,
    target: Label,
    sign: int | str = 1,
    *,
    parity: str | None = None,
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
        darts = trace(network, start, certificate, answer.parts["last_steps"][0])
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


def length_fields(length: Numbers, bound: Numbers) -> dict[str, Any]:
    fields = {"exact_positive": length[::2], "exact_negative": length[1::2]}
    if bound is not length:
        fields.update(positive_bound=bound[::2], negative_bound=bound[1::2])
    return fields


def chosen_nodes(graph: Graph, labels: Any, role: str) -> tuple[Positions, Labels | None]:
    """One label or several, without repeats. None stands for all nodes, and stays None."""
    if labels is None:
        return np.arange(len(graph.nodes), dtype=np.int32), None
    is_one = isinstance(labels, str) or not hasattr(labels, "__iter__")
    if is_one or (
        isinstance(labels, tuple) and labels and label_index(graph).find(labels) is not None
    ):
        labels = [labels]
    labels = list(labels)
    try:
        found = label_index(graph).find_all(labels)
    except TypeError:
        raise InputError(f"each {role} must be a node's label") from None
    if len(found) and found.min() < 0:
        position_of(graph, labels[int(found.argmin())], role)
    nodes = np.array(list(dict.fromkeys(found.tolist())), np.int32)
    return nodes, labels_at(graph, nodes)


def network_for(
    graph: Graph, exclude: Any, ends: list[int], parity: bool
) -> tuple[Network, Labels | None]:
    excluded, labels = chosen_nodes(graph, () if exclude is None else exclude, "excluded node")
    for end in set(ends) & set(excluded.tolist()):
        raise InputError(
            f"{quoted(graph.nodes[end])} is an end of the path, so it cannot be excluded"
        )
    network = Network(graph, excluded, parity)
    warn_of_unsigned(graph, network.signs)
    return network, labels or None


def wanted_sign(sign: Any, parity: str | None) -> int:
    if isinstance(sign, bool) or not np.isscalar(sign) or sign not in _SIGNS:
        raise InputError(f"the sign must be 1 or -1, not {quoted(sign)}")
    if parity is None:
        return _SIGNS[sign]
    require_choice("parity", parity, ("even", "odd"))
    if _SIGNS[sign] < 0:
        raise InputError("ask for a sign or for a parity, not both")
    return 1 if parity == "even" else -1
