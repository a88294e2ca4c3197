"""The checkers of arborescences, branchings and disjoint arborescences.

Let a cost be the weight, negated for a maximum, and turn the arcs round for an in-arborescence.

Optimal. Take values y on sets of nodes, with y ≥ 0 on all but the single nodes, such that no arc
costs less than the sum of y over the sets that it enters. A tree out of r enters each single node
but r exactly once, and each other set without r at least once. So it costs at least the sum of y
over the sets without r: the sum of all y, less the sum around r. For a free root the least of these
bounds holds for every tree. A tree that costs just that is optimal.

Branching. Also let the sum around each node be at most 0. Then y stays feasible when an extra root
gets a free arc to each node, and with those arcs every branching is a tree of the same cost.

Infeasible. A tree enters every set without its root, so k disjoint trees need k entering arcs. Of
two disjoint sets, one is without the root, whichever node that is.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.arborescence.check import _cycles
from graphcert.arborescence.check.digraph import Digraph
from graphcert.core import checking
from graphcert.core.arrays import Flags, Positions, first, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.nesting import Nesting
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, number_text, shown

if TYPE_CHECKING:
    from graphcert.arborescence.result import (
        ArborescenceResult,
        BranchingResult,
        DisjointResult,
        TreeCertificate,
        TreesResult,
    )


def check_arborescence(graph: Graph, result: ArborescenceResult) -> Proof:
    question = result.question
    checking.word(question.direction, "the direction", ("out", "in"))
    checking.word(question.method, "the method", ("auto", "chu-liu-edmonds", "frank"))
    digraph = Digraph(
        graph, question.direction == "in", checking.flag(question.maximize, "maximize")
    )
    digraph.require_bounded()
    reachable = checking.flag(question.reachable, "reachable")
    given_root = None
    if question.root is not None or reachable:
        given_root = checking.node(question.root, "the root", graph)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    if result.status == "infeasible":
        require(not reachable, "the nodes that the root reaches always have an arborescence")
        return _no_tree(digraph, result, given_root)

    require_parts(result, "parent", "dual", solved=True)
    nodes, edges, roots = _forests(digraph, result)
    root = checking.node(result.root, "the root", graph)
    require(roots.tolist() == [root], "the solution must have one root, the one that it names")
    require(given_root in (None, root), "the solution's root is not the one that was asked for")
    spanned = np.zeros(len(graph.nodes), bool)
    spanned[nodes] = True
    if not spanned.all():
        require(reachable, "the tree does not span every node")
        require(not digraph.entering(~spanned), "the tree leaves out a node that the root reaches")

    # With a given root, the dual speaks only of the nodes that need an arc.
    needy = spanned.copy()
    if given_root is not None:
        needy[root] = False
    total, around = _feasible_dual(digraph, result.certificate, spanned, needy)
    saved = around[[around.argmax() if given_root is None else root]].sum()
    return _optimal(digraph, edges, total - saved, "arborescence")


def check_branching(graph: Graph, result: BranchingResult) -> Proof:
    digraph = Digraph(graph, maximize=True)
    digraph.require_bounded()
    if result.status == "stopped":
        return checking.nothing_proved(result)
    require_parts(result, "parent", "dual", solved=True)
    nodes, edges, _ = _forests(digraph, result)
    require(len(nodes) == len(graph.nodes), "a branching must list every node")
    every = np.ones(len(nodes), bool)
    total, around = _feasible_dual(digraph, result.certificate, every, every)
    require((around.signs() <= 0).all(), "the duals around a node sum to more than 0")
    return _optimal(digraph, edges, total, "branching")


def check_disjoint(graph: Graph, result: DisjointResult) -> Proof:
    digraph, count = Digraph(graph), result.question.count
    require(type(count) is int and 1 <= count < 2**31, "the count must be a positive integer")
    root = checking.node(result.question.root, "the root", graph)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    if result.status == "infeasible":
        require_parts(result, "thin_set", solved=False)
        thin = checking.node_set(result.certificate.thin_set, "thin_set", graph)
        require(not thin[root], "thin_set holds the root")
        entering = digraph.entering(thin)
        require(entering < count, f"thin_set has {counted(entering, 'entering arc')}: enough")
        statement = (
            f"a set of {counted(int(thin.sum()), 'node')} without the root has "
            f"{counted(entering, 'entering arc')}, and each tree needs one of its own"
        )
        return Proof(status="infeasible", statement=statement)

    require_parts(result, solved=True)
    nodes, edges, roots = _forests(digraph, result, count)
    require(len(nodes) == len(graph.nodes), "the trees do not span every node")
    require(roots.tolist() == [root] * count, "each tree must have the given root, and no other")
    heads = np.tile(nodes[nodes != root], count)
    arcs = 2 * edges.astype(np.int64) + (graph.target[edges] == heads)
    require(len(np.unique(arcs)) == len(arcs), "two trees share an arc")
    statement = f"{counted(count, 'arborescence')} of the graph, and no arc lies in two"
    return Proof(
        status="optimal", statement=statement, exact=Fraction(count), exact_bound=Fraction(count)
    )


def _no_tree(digraph: Digraph, result: ArborescenceResult, root: int | None) -> Proof:
    names = ("unentered",) if root is not None else ("unentered", "also_unentered")
    require_parts(result, *names, solved=False)
    sets = [checking.node_set(result.certificate[name], name, digraph.graph) for name in names]
    crosses = "leaves" if digraph.backwards else "enters"
    for name, inside in zip(names, sets, strict=True):
        require(not digraph.entering(inside), f"an edge {crosses} the set {name}")
    if root is None:
        require(not (sets[0] & sets[1]).any(), "the two sets overlap")
        what = "either of two disjoint sets"
    else:
        require(not sets[0][root], "the set unentered holds the root")
        what = f"a set of {counted(int(sets[0].sum()), 'node')} without the root"
    return Proof(status="infeasible", statement=f"no edge {crosses} {what}, so there is no tree")


def _forests(
    digraph: Digraph, result: TreesResult, count: int | None = None
) -> tuple[Positions, Positions, Positions]:
    """The solution is a forest in the graph, or `count` of them. Its nodes, edges and roots."""
    graph = digraph.graph
    nodes = checking.distinct_nodes(result.nodes, "nodes", graph)
    shape = (len(nodes),) if count is None else (count, len(nodes))
    rows = np.atleast_2d(
        checking.positions(result.parents, "parents", len(nodes), least=-1, shape=shape)
    )
    require(not any(map(_cycles.has_cycle, rows)), "the solution has a cycle")
    has_parent, listed = rows >= 0, np.broadcast_to(nodes, rows.shape)
    children, parents = listed[has_parent], nodes.take(rows[has_parent])
    edges = checking.positions(result.edges, "edges", len(graph.weight), shape=children.shape)

    tail, head = (ends.take(edges) for ends in digraph.ends())
    joins = (tail == parents) & (head == children)
    if graph.directed is not True:
        joins |= two_way_flags(graph)[edges] & (tail == children) & (head == parents)
    if (wrong := first(~joins)) is not None:
        child = shown(graph.nodes[children[wrong]])
        raise CertificateError(f"edge {edges[wrong]} does not join {child} to its parent")
    infinite = graph.weight.infinite
    require(infinite is None or not infinite[edges].any(), "the solution uses an absent edge")
    return nodes, edges, listed[~has_parent]


def _feasible_dual(
    digraph: Digraph, certificate: TreeCertificate, spanned: Flags, needy: Flags
) -> tuple[Fraction, Numbers]:
    """No arc from a spanned node to a needy one is overpaid. The sum of y, and of y by node."""
    labels, nodes = digraph.graph.nodes, len(needy)
    parent = checking.positions(certificate.parent, "parent", 2 * nodes + 1, least=-1)
    require(nodes <= len(parent) <= min(2 * nodes, 2**30 - 2), "there must be from n to 2n sets")
    require(parent.max() < len(parent), "a set's parent is no set")
    dual = checking.exact_values(certificate.dual, "dual", len(parent))
    signs = dual.signs()
    require((signs[nodes:] >= 0).all(), "a set of several nodes has a negative dual")
    stays_out = (parent[:nodes] == -1) & (signs[:nodes] == 0)
    require((needy | stays_out).all(), "the dual includes the root, or a node outside the tree")

    nesting = Nesting(parent, dual, nodes)
    around = nesting.around[:nodes]
    for tail, head, weight in digraph.arcs():
        # The sets around the head that an arc does not enter are those that hold its tail too.
        # They add at least 0, so an arc that covers all the sets around its head needs no more.
        slack = (-weight if digraph.maximize else weight) - around[head]
        doubtful = where((slack.signs() < 0) & (tail != head))
        tail, head = tail.take(doubtful), head.take(doubtful)
        overpaid = where((slack[doubtful] + nesting.shared(tail, head)).signs() < 0)
        if (wrong := first(spanned[tail[overpaid]] & needy[head[overpaid]])) is not None:
            ends = [shown(labels[end[overpaid[wrong]]]) for end in (tail, head)]
            edge = " -> ".join(reversed(ends) if digraph.backwards else ends)
            raise CertificateError(f"the dual is infeasible: it charges {edge} more than its cost")
    return dual.sum(), around


def _optimal(digraph: Digraph, edges: Positions, cost_bound: Fraction, kind: str) -> Proof:
    weight = digraph.graph.weight[edges].sum()
    bound = -cost_bound if digraph.maximize else cost_bound
    require(weight == bound, f"the dual's bound is not the {kind}'s weight, {number_text(weight)}")
    statement = (
        f"the {kind} is valid, and a feasible dual proves that none weighs "
        f"{'more' if digraph.maximize else 'less'} than {number_text(bound)}"
    )
    return Proof(status="optimal", statement=statement, exact=weight, exact_bound=bound)
