"""The signed paths of many pairs: who activates or inhibits whom."""

from collections.abc import Callable
from typing import Any

import numpy as np

from graphcert.core.arrays import Positions, where
from graphcert.core.deadline import Deadline, Progress
from graphcert.paths.lengths import length_fields
from graphcert.paths.result import (
    DIRECTED_PARTS,
    UNDIRECTED_PARTS,
    InfluenceResult,
    PathCertificate,
)
from graphcert.paths.search import Answer
from graphcert.paths.sweep import Sweep


def influence_matrix(
    graph: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    exclude: Any = None,
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> InfluenceResult:
    """Which nodes activate or inhibit which: the dependency matrix of a signed network.

    A source is an "activator" of a target if all its simple paths there are positive, an
    "inhibitor" if all are negative, and "ambivalent" if there are both. Without a path, and on
    itself, its effect is "none".

    Parameters
    ----------
    graph : Graph, or a networkx graph, data frame or matrix
        Signs come from `sign`, else from an attribute or column of that name, else from the
        weights. Lengths must not be negative.
    sources, targets : label or iterable of labels, optional
        The rows and the columns. If omitted, every node.
    exclude : label or iterable of labels, optional
        Nodes to knock out.
    time_limit : float or None, default 60
        In seconds. With one-way edges the question is NP-hard. At the limit the result is
        "stopped", and effects that are still open are "unknown".
    progress : callable, optional
        Called with a `Progress`, about ten times a second at most.

    Returns
    -------
    InfluenceResult
        The matrix of `effects`, and those of the `positive` and `negative` lengths.

    Raises
    ------
    InputError
        If a label is not a node, a length is negative, or the
        graph's signs cannot be read.

    Warns
    -----
    InputWarning
        After a few seconds, if the sources cannot all be searched within the limit.

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo".

    Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs".

    Examples
    --------
    >>> from graphcert import Graph
    >>> result = influence_matrix(Graph("aab", "bcc", sign=[-1, 1, 1]))
    >>> result.effects[0].tolist(), result.negative[0]
    (['none', 'inhibitor', 'ambivalent'], array([inf,  1.,  2.]))
    """
    sweep = Sweep(graph, sources, targets, exclude, Deadline(time_limit, progress))
    searched = dict(sorted(sweep.rows(lambda _, row: row), key=lambda found: found[0]))
    network, graph = sweep.network, sweep.network.graph
    columns = [row.columns for row in searched.values()]
    answers = [row.answer for row in searched.values()]
    joined = Answer.join(answers, network)
    names = UNDIRECTED_PARTS if network.is_undirected else DIRECTED_PARTS
    parts = {name: _joined([answer.parts[name] for answer in answers]) for name in names}
    sizes = np.array([len(answer.parts[name]) for answer in answers for name in names], np.int32)
    unsearched = where(~sweep.is_searched)
    question = sweep.question
    return InfluenceResult(
        question=question,
        status="stopped" if len(unsearched) or joined.is_open.any() else "optimal",
        certified=True,
        certificate=PathCertificate(**parts, sizes=sizes),
        sources=graph.nodes if question.sources is None else question.sources,
        targets=graph.nodes if question.targets is None else question.targets,
        rows=np.repeat(np.array(list(searched), np.int32), list(map(len, columns)) or 0),
        columns=_joined(columns),
        unsearched=unsearched,
        **length_fields(*joined.numbers(network)),
        _graph=graph,
        _interrupted=sweep.deadline.was_interrupted,
    )


def _joined(arrays: list[Positions]) -> Positions:
    return np.concatenate([np.empty(0, np.int32), *arrays])
