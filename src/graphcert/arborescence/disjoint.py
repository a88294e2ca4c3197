"""Arc-disjoint arborescences."""

from collections.abc import Callable
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from graphcert.arborescence import _lovasz
from graphcert.arborescence.arcs import arcs_of, require_nodes
from graphcert.arborescence.result import DisjointCertificate, DisjointQuestion, DisjointResult
from graphcert.conventions.objects import as_graph
from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.labels import Label
from graphcert.core.naming import position_of
from graphcert.core.result import INFEASIBLE, STOPPED, proved_optimal
from graphcert.core.wording import quoted

MOST_TREES = 10**6


def disjoint_arborescences(
    graph: Any,
    root: Label,
    k: int,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> DisjointResult:
    """`k` arborescences out of `root` that share no arc, or a set that fewer than `k` arcs enter.

    The value is `k`. Weights play no part, except that an edge of infinite weight is absent. A
    two-way edge is two opposite arcs.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Parallel edges count separately.
    root : label
        The root of every tree.
    k : int
        How many trees, from 1 to a million.
    time_limit : float, optional
        Seconds, after which the status is "stopped", with no trees.
    progress : callable, optional
        Called now and then with an object that has `stage`, `done`, `total` and `seconds`.

    Returns
    -------
    DisjointResult
        The trees, or the status "infeasible" and the set that rules them out.

    Raises
    ------
    InputError
        If the graph is empty, the root is not a node, or `k` or the time limit is out of range.

    References
    ----------
    Edmonds, "Edge-disjoint branchings", proves that either the trees or such a set exist. Lovász,
    "On two minimax theorems in graph", builds them.

    Examples
    --------
    >>> from graphcert import Graph
    >>> graph = Graph("rrab", "abba")
    >>> disjoint_arborescences(graph, "r", 2).trees.tolist()
    [[0, 2], [3, 1]]
    >>> disjoint_arborescences(graph, "r", 3).status
    'infeasible'
    """
    graph, deadline = as_graph(graph), Deadline(time_limit, progress)
    if not isinstance(k, Integral) or not 1 <= int(k) <= MOST_TREES:
        raise InputError(f"the number of trees must be from 1 to {MOST_TREES:,}, not {quoted(k)}")
    require_nodes(graph)
    position = position_of(graph, root, "root")
    try:
        answer = _pack(graph, position, int(k), deadline)
    except TimeUp:
        answer = {**STOPPED, "certificate": DisjointCertificate()}
    question = DisjointQuestion(root=graph.nodes[position], count=int(k))
    return DisjointResult(question=question, _graph=graph, **answer)


def _pack(graph: Graph, root: int, k: int, deadline: Deadline) -> dict[str, Any]:
    deadline.check()
    arcs = arcs_of(graph)
    packing = _lovasz.Packing(arcs.tail, arcs.head, arcs.nodes, root, deadline)
    thin = packing.thin_set(k)
    if thin is not None:
        return {**INFEASIBLE, "certificate": DisjointCertificate(thin_set=thin.astype(np.int32))}
    trees = np.empty((k, arcs.nodes), np.int32)
    for done in range(k):
        deadline.report("trees", done, k)
        trees[done] = packing.take_tree(k - done - 1)
    deadline.report("trees", k, k)
    return {
        **proved_optimal(Fraction(k)),
        "nodes": graph.nodes,
        "parents": np.append(arcs.tail, np.int32(-1))[trees],
        "edges": arcs.edges(trees[trees >= 0]),
        "certificate": DisjointCertificate(),
    }
