import math
import random
from dataclasses import replace

import numpy as np
import pytest

from graphcert import (
    CertificateError,
    Graph,
    influence_matrix,
    signed_distances,
    signed_path,
    verify,
)
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of
from tests.damage import JUNK, document_of, loaded, survivors, with_junk
from tests.paths import oracle

EDGES = {"source": [0, 1, 2, 3, 1], "target": [1, 2, 3, 1, 4], "sign": [-1, 1, 1, -1, 1]}
TWO_WAY, ONE_WAY = (Graph(**EDGES, weight=[1, 2, 1, 3, 1], directed=way) for way in (False, True))
GOOD = {
    "path": (TWO_WAY, lambda graph: signed_path(graph, 0, 2)),
    "no path": (TWO_WAY, lambda graph: signed_path(graph, 0, 4)),
    "distances": (TWO_WAY, lambda graph: signed_distances(graph, 0)),
    "influence": (TWO_WAY, lambda graph: influence_matrix(graph, [0, 2], [3, 4])),
    "directed path": (ONE_WAY, lambda graph: signed_path(graph, 0, 3, -1, exclude=[4])),
    "no directed path": (ONE_WAY, lambda graph: signed_path(graph, 0, 4)),
    "open path": (ONE_WAY, lambda graph: signed_path(graph, 0, 4, time_limit=0)),
    "directed distances": (ONE_WAY, lambda graph: signed_distances(graph, 0)),
    "open distances": (ONE_WAY, lambda graph: signed_distances(graph, 0, time_limit=0)),
    "directed influence": (ONE_WAY, lambda graph: influence_matrix(graph, [0, 2], [3, 4])),
}


def assert_true(graph, result):
    """Whatever a result that verifies says agrees with brute force."""
    question = result.question

    def truth(source, target, sign):
        asked = Graph(**{**EDGES, "sign": [-1] * 5}, weight=graph.weight, directed=graph.directed)
        exclude = map(int, question.exclude or ())
        return oracle.distances(asked if question.parity else graph, int(source), exclude)[
            int(target), sign
        ]

    if result.problem == "path":
        least, most = (math.inf if n is None else n for n in (result.bound, result.value))
        assert least <= truth(question.source, question.target, question.sign) <= most
    for sign in (1, -1) if result.problem == "distances" else ():
        length, bound = result._lengths(sign)
        for at, node in enumerate(result.nodes):
            assert (bound or length)[at] <= truth(question.source, node, sign) <= length[at]
    if result.problem == "influence":
        for sign, matrix in ((1, result.positive), (-1, result.negative)):
            assert matrix.tolist() == [
                [truth(s, t, sign) for t in result.targets] for s in result.sources
            ]


@pytest.mark.parametrize("case", GOOD)
def test_no_damaged_field_proves_a_falsehood(case):
    graph, solve = GOOD[case]
    good = solve(graph)
    assert verify(graph, loaded(document_of(good))).status == good.status
    assert_true(graph, good)
    for _, result, _ in survivors(graph, good):
        assert_true(graph, result)


@pytest.mark.parametrize("case", GOOD)
def test_junk_in_any_field_never_crashes(case):
    graph, solve = GOOD[case]
    good, rejected = solve(graph), 0
    for damaged in with_junk(good, JUNK):
        try:
            assert verify(graph, damaged).certified
        except CertificateError:
            rejected += 1
    assert rejected > 300


@pytest.mark.parametrize("way", ["undirected", "directed"])
def test_a_proof_holds_for_no_graph_with_a_shorter_path(way):
    """One edge more leaves the old certificate well formed, so only the lower bounds can object."""
    rng, outcomes = random.Random(way), set()
    for _ in range(300):
        graph = oracle.random_graph(rng, one_way=oracle.ONE_WAY_SHARES[way], nodes=7)
        extra = (rng.randrange(7), rng.randrange(7), rng.choice([1, -1]), rng.randint(0, 3))
        # Among many idle nodes, no ban is large enough for a search afresh.
        nodes, rows = rng.choice([7, 50]), list(oracle.rows(graph))
        graph, larger = (
            Graph(u, v, sign=sign, weight=weight, directed=way == "directed", nodes=nodes)
            for u, v, sign, weight in (zip(*own, strict=True) for own in (rows, [*rows, extra]))
        )
        before, after, goal = oracle.distances(graph, 0), oracle.distances(larger, 0), (6, extra[2])
        claims = {
            signed_distances(graph, 0): before == after,
            influence_matrix(graph, [0]): before == after,
            signed_path(graph, 0, *goal): before[goal] == after[goal],
        }
        for result, is_still_true in claims.items():
            try:
                verify(larger, result)
            except CertificateError:
                outcomes.add("rejected")
            else:
                outcomes.add("accepted")
                assert is_still_true
    assert len(outcomes) == 2


@pytest.mark.parametrize("pairs_for_threads", [0, 1000])
def test_the_last_of_many_sources_is_checked_too(monkeypatch, pairs_for_threads):
    monkeypatch.setattr("graphcert.paths.check.lengths._PAIRS_FOR_THREADS", pairs_for_threads)
    result = influence_matrix(Graph([0], [1], sign=[1], nodes=150))
    with pytest.raises(CertificateError, match="shorter than the bound"):
        verify(Graph([0, 149], [1, 2], sign=[1, 1], nodes=150), result)


def test_merges_in_any_order_prove_only_true_lengths():
    rng, accepted = random.Random(0), 0
    for _ in range(300):
        graph = oracle.random_graph(rng, nodes=6)
        checker = Checker(Network(graph, (), parity=False))
        tree = signed_distances(graph, 0).certificate.tree
        merges = []
        for dart in rng.choices(range(2 * len(graph.weight)), k=40):
            if not checker._kernel.replay(0, tree, np.array([*merges, dart], np.int32)):
                merges.append(dart)
        checker._kernel.replay(0, tree, np.array(merges, np.int32))
        lengths, best = np.zeros(12, np.int64), list(oracle.distances(graph, 0).values())
        is_found = checker._kernel.lengths(states_of(np.arange(6, dtype=np.int32)), lengths)
        claimed = np.where(is_found, lengths, math.inf)
        assert (claimed >= best).all()
        if not checker._kernel.is_complete(-1):
            accepted += bool(merges)
            assert claimed.tolist() == best
    assert 30 < accepted < 300


def test_a_walk_is_not_passed_as_a_path():
    good = signed_path(ONE_WAY, 0, 4, -1)
    question = replace(good.question, sign=1)
    walk = replace(good, question=question, nodes=(0, 1, 2, 3, 1, 4), edges=np.arange(5))
    with pytest.raises(CertificateError, match="the path lists too many nodes"):
        verify(ONE_WAY, walk)
