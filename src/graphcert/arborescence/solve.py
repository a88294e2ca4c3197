"""Minimum and maximum arborescences, and maximum branchings."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, get_args

import numpy as np

from graphcert.arborescence import _dense
from graphcert.arborescence.arcs import Arcs, arcs_of, refuse_infinitely_good, require_nodes
from graphcert.arborescence.forest import NoTree, Tree
from graphcert.arborescence.methods import span, span_matrix
from graphcert.arborescence.result import (
    ArborescenceQuestion,
    ArborescenceResult,
    BranchingQuestion,
    BranchingResult,
    Direction,
    Method,
    TreeCertificate,
)
from graphcert.conventions.objects import as_graph
from graphcert.core import _adjacency, integers
from graphcert.core.arrays import Flags, Positions, where
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.errors import InputError, require_choice
from graphcert.core.graph import Graph, matrix_cells
from graphcert.core.labels import Label
from graphcert.core.naming import position_of
from graphcert.core.numbers import Numbers
from graphcert.core.result import INFEASIBLE, STOPPED, proved_optimal
from graphcert.core.threads import in_parallel, spans

# Fewer do not repay the start of a thread.
_LOOKUPS_FOR_A_THREAD = 2**17


def min_arborescence(
    graph: Any,
    root: Label | None = None,
    *,
    direction: Direction = "out",
    reachable: bool = False,
    method: Method = "auto",
    time_limit: float | None = None,
) -> ArborescenceResult:
    """The cheapest arborescence, or minimum directed spanning tree.

    An arborescence is a tree in which exactly one path leads from the root to each node.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Weights may be negative. An edge of weight `inf` is absent. A two-way edge serves either
        way.
    root : label, optional
        If omitted, the root that makes the tree cheapest.
    direction : {"out", "in"}
        Whether the tree's paths lead out of the root or into it.
    reachable : bool
        Span only the nodes that have such a path, instead of answering "infeasible". Needs a root.
    method : {"auto", "chu-liu-edmonds", "frank"}
        "auto" is the compiled kernel. The other two are the textbook's, in plain Python.
    time_limit : float, optional
        Seconds, after which the status is "stopped", with no tree.

    Returns
    -------
    ArborescenceResult
        The tree, its weight and the proof. If there is no tree, the status is "infeasible".

    Raises
    ------
    InputError
        If the graph is empty, a weight is `-inf`, the root is not a node, or another argument is
        invalid.

    References
    ----------
    Edmonds, "Optimum branchings". Tarjan, "Finding optimum branchings". The certificate is the dual
    of Fulkerson, "Packing rooted directed cuts in a weighted directed graph".

    Examples
    --------
    >>> from graphcert import Graph
    >>> graph = Graph(["r", "r", "a", "b"], ["a", "b", "b", "a"], weight=[5, 6, 1, 2])
    >>> result = min_arborescence(graph, "r")
    >>> result.value, result.edges.tolist()
    (6, [0, 2])
    >>> min_arborescence(graph, "a").status
    'infeasible'
    >>> min_arborescence(graph, "a", reachable=True).nodes
    ('a', 'b')
    """
    question = ArborescenceQuestion(
        root=root, direction=direction, maximize=False, reachable=bool(reachable), method=method
    )
    return _answer(as_graph(graph), question, time_limit)


def max_arborescence(
    graph: Any,
    root: Label | None = None,
    *,
    direction: Direction = "out",
    reachable: bool = False,
    method: Method = "auto",
    time_limit: float | None = None,
) -> ArborescenceResult:
    """The heaviest arborescence, or maximum directed spanning tree.

    An arborescence is a tree in which exactly one path leads from the root to each node.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Weights may be negative. An edge of weight `-inf` is absent. A two-way edge serves either
        way.
    root : label, optional
        If omitted, the root that makes the tree heaviest.
    direction : {"out", "in"}
        Whether the tree's paths lead out of the root or into it.
    reachable : bool
        Span only the nodes that have such a path, instead of answering "infeasible". Needs a root.
    method : {"auto", "chu-liu-edmonds", "frank"}
        "auto" is the compiled kernel. The other two are the textbook's, in plain Python.
    time_limit : float, optional
        Seconds, after which the status is "stopped", with no tree.

    Returns
    -------
    ArborescenceResult
        The tree, its weight and the proof. If there is no tree, the status is "infeasible".

    Raises
    ------
    InputError
        If the graph is empty, a weight is `inf`, the root is not a node, or another argument is
        invalid.

    References
    ----------
    Edmonds, "Optimum branchings". Tarjan, "Finding optimum branchings". The certificate is the dual
    of Fulkerson, "Packing rooted directed cuts in a weighted directed graph".

    Examples
    --------
    >>> from graphcert import Graph
    >>> result = max_arborescence(Graph("ab", "ba", weight=[1, 2]))
    >>> result.root, result.value
    ('b', 2)
    """
    question = ArborescenceQuestion(
        root=root, direction=direction, maximize=True, reachable=bool(reachable), method=method
    )
    return _answer(as_graph(graph), question, time_limit)


def max_branching(graph: Any, *, time_limit: float | None = None) -> BranchingResult:
    """The heaviest branching: edges without a cycle, of which at most one enters each node.

    Parameters
    ----------
    graph : Graph, networkx graph, matrix or data frame
        Only edges of positive weight are taken. A two-way edge serves either way.
    time_limit : float, optional
        Seconds, after which the status is "stopped", with no branching.

    Returns
    -------
    BranchingResult
        The branching, its weight and the proof.

    Raises
    ------
    InputError
        If the graph is empty, a weight is `inf`, or the time limit is negative.

    References
    ----------
    Edmonds, "Optimum branchings". Tarjan, "Finding optimum branchings".

    Examples
    --------
    >>> from graphcert import Graph
    >>> max_branching(Graph("abc", "bad", weight=[3, 4, -1])).edges.tolist()
    [1]
    """
    graph, deadline = as_graph(graph), Deadline(time_limit)
    nodes = require_nodes(graph)
    refuse_infinitely_good(graph, maximize=True)
    arcs = arcs_of(graph, maximize=True)
    arcs = arcs.only(arcs.weight.signs() > 0)
    # A node that the branching leaves without an arc takes a free one from an extra root.
    rooted = Arcs(
        nodes + 1,
        np.concatenate([arcs.tail, np.full(nodes, nodes, np.int32)]),
        np.concatenate([arcs.head, np.arange(nodes, dtype=np.int32)]),
        Numbers.join([arcs.weight, Numbers.repeat(0, nodes)]),
        sign=-1,
    )
    asked: dict[str, Any] = {"question": BranchingQuestion(), "_graph": graph}
    try:
        deadline.check()
        tree = span(rooted, nodes, "auto", deadline)
    except TimeUp:
        return BranchingResult(**asked, **STOPPED, certificate=TreeCertificate())
    assert isinstance(tree, Tree)
    chosen = tree.arcs[:nodes]
    is_real = chosen < len(arcs.tail)
    edges = arcs.edges(chosen[is_real])
    sets = np.delete(np.arange(len(tree.parent)), nodes)
    return BranchingResult(
        **asked,
        **proved_optimal(graph.weight[edges].sum()),
        edges=edges,
        nodes=graph.nodes,
        parents=np.where(is_real, rooted.tail[chosen], np.int32(-1)),
        certificate=TreeCertificate(
            parent=tree.parent[sets] - (tree.parent[sets] >= 0), dual=tree.dual[sets]
        ),
    )


def _answer(
    graph: Graph, question: ArborescenceQuestion, time_limit: float | None
) -> ArborescenceResult:
    deadline = Deadline(time_limit)
    require_choice("direction", question.direction, get_args(Direction))
    require_choice("method", question.method, get_args(Method))
    require_nodes(graph)
    refuse_infinitely_good(graph, question.maximize)
    root = None
    if question.root is not None:
        root = position_of(graph, question.root, "root")
        question = replace(question, root=graph.nodes[root])
    elif question.reachable:
        raise InputError("to span only what the root reaches (--reachable), name a root (--root)")
    try:
        deadline.check()
        answer = _on_matrix(graph, question, root, deadline) or _on_arcs(
            graph, question, root, deadline
        )
    except TimeUp:
        answer = {**STOPPED, "certificate": TreeCertificate()}
    return ArborescenceResult(question=question, _graph=graph, **answer)


def _on_matrix(
    graph: Graph, question: ArborescenceQuestion, root: int | None, deadline: Deadline
) -> dict[str, Any] | None:
    """The answer, if the graph is a dense matrix and has a spanning tree."""
    cells, out = matrix_cells(graph), question.direction == "out"
    if cells is None or graph.directed is not True or question.method != "auto":
        return None
    if graph.weight.numerators.dtype == integers.UNBOUNDED:
        return None
    tree = span_matrix(
        cells, graph.weight, root, maximize=question.maximize, out=out, deadline=deadline
    )
    if isinstance(tree, NoTree):
        return None
    children = where(tree.arcs >= 0)
    rows, columns = (tree.arcs[children], children) if out else (children, tree.arcs[children])
    return _solved(graph, tree, _dense.edges_at(cells.view(np.uint8), rows, columns), tree.arcs)


def _on_arcs(
    graph: Graph, question: ArborescenceQuestion, root: int | None, deadline: Deadline
) -> dict[str, Any]:
    arcs = arcs_of(graph, direction=question.direction, maximize=question.maximize)
    tree = span(arcs, root, question.method, deadline)
    reached = None
    if isinstance(tree, NoTree) and root is not None:
        reached = _adjacency.reached_from(root, arcs.tail, arcs.head, arcs.nodes, deadline)
        if not question.reachable:
            return {**INFEASIBLE, "certificate": TreeCertificate(unentered=where(~reached))}
        arcs = arcs.only(reached[arcs.tail])
        tree = span(arcs, root, question.method, deadline, reached)
    if isinstance(tree, NoTree):
        one, other = tree.unentered
        return {**INFEASIBLE, "certificate": TreeCertificate(unentered=one, also_unentered=other)}
    has_arc = tree.arcs >= 0
    chosen = tree.arcs[has_arc]
    parents = np.full(arcs.nodes, -1, np.int32)
    parents[has_arc] = np.concatenate(_by_parts(arcs.tail.take, chosen))
    return _solved(graph, tree, arcs.edges(chosen), parents, reached)


def _solved(
    graph: Graph, tree: Tree, edges: Positions, parents: Positions, reached: Flags | None = None
) -> dict[str, Any]:
    nodes = graph.nodes
    if reached is not None:
        nodes = tuple(map(nodes.__getitem__, where(reached).tolist()))
        rank = reached.cumsum(dtype=np.int32) - 1
        parents = np.where(parents >= 0, rank[parents], parents)[reached]
    weights = _by_parts(lambda part: graph.weight[part].sum(), edges)
    return {
        **proved_optimal(sum(weights, Fraction())),
        "root": graph.nodes[tree.root],
        "nodes": nodes,
        "parents": parents.copy(),
        "edges": edges,
        "certificate": TreeCertificate(parent=tree.parent, dual=tree.dual),
    }


def _by_parts(look_up: Callable[[Positions], Any], positions: Positions) -> list[Any]:
    """Scattered reads wait for memory, and threads can wait side by side."""
    parts = spans(len(positions), _LOOKUPS_FOR_A_THREAD)
    return in_parallel(look_up, [positions[start:end] for start, end in parts])
