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
    """The shortest positive or negative simple path from one node to another.

    A path is simple if it meets no node twice. Its sign is the product of its edges' signs.

    Parameters
    ----------
    graph : Graph, or a networkx graph, data frame or matrix
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Lengths must not be negative.
    source, target : label
        The ends of the path.
    sign : {1, -1, "positive", "negative", "+", "-"}, default 1
        Positive asks for an even number of negative edges, and negative for an odd number.
    parity : {"even", "odd"}, optional
        Ignore the signs, and ask for an even or odd number of edges instead.
    exclude : label or iterable of labels, optional
        Nodes to knock out.
    time_limit : float or None, default 60
        In seconds. With one-way edges the question is NP-hard. At the limit the result is
        "stopped", with a lower bound and any path found.
    progress : callable, optional
        Called with a `Progress`, about ten times a second at most.

    Returns
    -------
    PathResult
        The path's `nodes` and `edges`, with its length as `value`. It is "infeasible" if no such
        path exists.

    Raises
    ------
    InputError
        If a label is not a node, an end is excluded, a length is negative, or the
        graph's signs cannot be read.

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo".

    Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs".

    Examples
    --------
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
    """The shortest positive and negative simple paths from one node to all others.

    Parameters
    ----------
    graph : Graph, or a networkx graph, data frame or matrix
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Lengths must not be negative.
    source : label
        Where the paths start.
    targets : label or iterable of labels, optional
        Where they end. If omitted, at every node.
    parity : bool, default False
        Ignore the signs. Then `positive` is for an even number of edges, and `negative` for an odd
        one.
    exclude : label or iterable of labels, optional
        Nodes to knock out.
    time_limit : float or None, default 60
        In seconds. With one-way edges the question is NP-hard. At the limit the result is
        "stopped", with lower bounds and the paths found.
    progress : callable, optional
        Called with a `Progress`, about ten times a second at most.

    Returns
    -------
    DistancesResult
        `positive` and `negative` have a length for each target, or `inf` where no such path exists.
        `path(target, sign)` gives a path.

    Raises
    ------
    InputError
        If a label is not a node, the source is excluded, a length is negative, or the
        graph's signs cannot be read.

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo".

    Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs".

    Examples
    --------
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
