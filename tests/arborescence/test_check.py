import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from graphcert import (
    CertificateError,
    Graph,
    disjoint_arborescences,
    max_arborescence,
    max_branching,
    min_arborescence,
    verify,
)
from graphcert.core.exact import to_numbers
from graphcert.core.graph import two_way_flags
from graphcert.core.nesting import Nesting
from tests.arborescence import oracle
from tests.damage import JUNK, document_of, loaded, survivors, with_junk

# The cycle a-b lies inside a-b-c. No two weights tie, and only r reaches r.
NESTED = Graph("rrabbccd", "acbacada", weight=[20, 31, 1, 2, 4, 8, 3, 50])
HUGE = Graph("rrab", "abba", weight=[Fraction(2**70, 3), 2**71, 1, 2])
APART = Graph("rxy", "ayx")
TWICE = Graph("rrab", "abba")
GOOD = {
    "minimum": (NESTED, lambda graph: min_arborescence(graph, "r")),
    "maximum": (NESTED, lambda graph: max_arborescence(graph, "r")),
    "in": (NESTED, lambda graph: min_arborescence(graph, "d", direction="in")),
    "free root": (NESTED, lambda graph: min_arborescence(graph, direction="in")),
    "reachable": (NESTED, lambda graph: min_arborescence(graph, "c", reachable=True)),
    "128 bits": (HUGE, lambda graph: min_arborescence(graph, "r")),
    "no tree": (APART, lambda graph: min_arborescence(graph, "r")),
    "no root": (APART, min_arborescence),
    "stopped": (APART, lambda graph: min_arborescence(graph, time_limit=0)),
    "branching": (NESTED, max_branching),
    "disjoint": (TWICE, lambda graph: disjoint_arborescences(graph, "r", 2)),
    "too few arcs": (APART, lambda graph: disjoint_arborescences(graph, "r", 1)),
}


def truth(graph, result):
    question = result.question
    if result.problem == "branching":
        return oracle.best_branching(numbered(graph))
    root = None if question.root is None else graph.nodes.index(question.root)
    if result.problem == "disjoint":
        return (
            question.count
            if oracle.has_disjoint_trees(numbered(graph), root, question.count)
            else None
        )
    best = max if question.maximize else min
    return oracle.best_tree(numbered(graph), root, best, question.direction, question.reachable)


def numbered(graph):
    ends = graph.source, graph.target
    return Graph(*ends, weight=graph.weight, directed=graph.directed, nodes=len(graph.nodes))


# Changes that can leave a proof: another question with the same answer, or another witness.
MAY_SURVIVE = {
    "minimum": {"question"},
    "maximum": {"question"},
    "in": {"question"},
    "128 bits": {"question"},
    "free root": {"certificate"},
    "no tree": {"question"},
    "no root": {"question"},
    "stopped": {"question"},
    "too few arcs": {"question"},
}


@pytest.mark.parametrize("name", GOOD)
def test_damage_to_any_field_of_the_file_is_caught(name):
    graph, solve = GOOD[name]
    good = solve(graph)
    assert verify(graph, loaded(document_of(good))).status == good.status
    for path, result, proof in survivors(graph, good):
        assert path[0] in MAY_SURVIVE.get(name, ()), path
        assert not proof.certified or proof.exact == truth(graph, result), path


@pytest.mark.parametrize("name", GOOD)
def test_junk_in_any_field_of_the_object_is_caught(name):
    graph, solve = GOOD[name]
    for result in with_junk(solve(graph), JUNK[7:]):
        with pytest.raises(CertificateError):
            verify(graph, result)


def test_a_result_passes_on_a_changed_graph_only_if_it_is_still_right():
    draws = random.Random(0)
    outcomes = set()
    for _ in range(1200):
        graph = oracle.random_graph(draws, oracle.WEIGHTS["signed"], absent=0, most_nodes=5)
        root = draws.choice([None, 0])
        result = draws.choice(
            [
                min_arborescence(graph, root, reachable=root == 0 and draws.random() < 0.5),
                max_arborescence(graph, root, direction="in"),
                max_branching(graph),
            ]
        )
        tail, head = draws.choice(graph.nodes), draws.choice(graph.nodes)
        changed = Graph(
            [*graph.source, tail],
            [*graph.target, head],
            weight=[*graph.weight, draws.randint(-20, 20)],
            directed=[*~two_way_flags(graph), draws.random() < 0.8],
            nodes=len(graph.nodes),
        )
        try:
            assert verify(changed, result).exact == truth(changed, result)
            outcomes.add("passed")
        except CertificateError:
            outcomes.add("rejected")
    assert outcomes == {"passed", "rejected"}


@pytest.mark.parametrize(
    ("parent", "dual", "condition"),
    [
        ([-1, -1, -1], [0, 5, 6], "charges a -> b"),
        ([-1, -1, -1, -1], [0, 1, 1, 9], "two or more"),
        ([3, 3, -1, -1], [0, 1, 1, 9], "includes the root"),
        ([-1, -1, -1], [9, 1, 1], "includes the root"),
        ([-1, 3, 3, -1], [0, 6, 6, -1], "negative dual"),
        ([-1, 3, 3, 3], [0, 1, 1, 9], "later set"),
        ([-1, 2, -1], [0, 1, 10], "later set"),
        ([-1, 3, 3, -1], [0, 1, 1, 4], "bound is not"),
    ],
)
def test_no_forged_dual_proves_a_poor_tree(parent, dual, condition):
    graph = Graph("rrab", "abba", weight=[5, 6, 1, 1])
    poor = min_arborescence(Graph("rrab", "abba", weight=[5, 6, 99, 99]), "r")
    forged = replace(poor.certificate, parent=np.array(parent), dual=to_numbers(dual))
    with pytest.raises(CertificateError, match=condition):
        verify(graph, replace(poor, certificate=forged))


def test_a_cycle_is_no_tree():
    graph = Graph("rrab", "abba", weight=[5, 6, 1, 1])
    cycle = replace(min_arborescence(graph, "r"), edges=[3, 2], parents=[-1, 2, 1])
    with pytest.raises(CertificateError, match="cycle"):
        verify(graph, cycle)


def test_two_trees_may_not_share_an_arc():
    good = disjoint_arborescences(TWICE, "r", 2)
    doubled = replace(good, edges=np.tile(good.trees[0], 2), parents=good.parents[[0, 0]])
    with pytest.raises(CertificateError, match="share an arc"):
        verify(TWICE, doubled)


def test_a_tree_may_not_use_an_absent_edge():
    result = min_arborescence(Graph("r", "a", weight=[0]), "r")
    with pytest.raises(CertificateError, match="absent"):
        verify(Graph("r", "a", weight=[math.inf]), result)


def test_every_batch_of_arcs_is_checked():
    weight = np.full(300_000, 5)
    ends = np.zeros(300_000, int), np.ones(300_000, int)
    result = min_arborescence(Graph(*ends, weight=weight), 0)
    weight[-1] = 4
    with pytest.raises(CertificateError, match="infeasible"):
        verify(Graph(*ends, weight=weight), result)


def test_nesting_sums_what_explicit_sets_sum():
    draws = random.Random(0)
    for _ in range(200):
        nodes = draws.randint(2, 20)
        parent, members, tops = [-1] * nodes, [{node} for node in range(nodes)], set(range(nodes))
        for name in range(nodes, nodes + draws.randint(0, nodes)):
            if len(tops) == 1:
                break
            parts = draws.sample(sorted(tops), min(len(tops), draws.randint(2, 3)))
            parent = [name if at in parts else above for at, above in enumerate(parent)] + [-1]
            members.append(set().union(*(members[part] for part in parts)))
            tops = tops - set(parts) | {name}
        dual = [draws.randint(0, 99) for _ in parent]
        nesting = Nesting(np.array(parent, np.int32), to_numbers(dual), nodes)
        pairs = np.argwhere(~np.eye(nodes, dtype=bool)).astype(np.int32)
        sums = [
            sum(y for y, s in zip(dual, members, strict=True) if {*pair} <= s) for pair in pairs
        ]
        assert nesting.shared(*pairs.T.copy()).tolist() == sums
