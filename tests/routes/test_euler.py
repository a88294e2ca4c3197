import pickle
import random

import numpy as np
import pytest

from graphcert import Graph, euler_circuit, verify
from graphcert.textbook.mixed_euler import mixed_euler
from tests.damage import document_of, loaded
from tests.routes import oracle


def test_circuits_agree_with_exhaustive_search_and_the_textbook():
    rng, seen = random.Random(0), set()
    for _ in range(700):
        graph = oracle.random_map(rng, one_way=rng.choice([0, 0.4, 0.7, 1]))
        start = rng.choice([None, None, *graph.nodes])
        result = euler_circuit(graph, start)
        assert verify(graph, result).exact == oracle.shortest_route(graph, start, once=True)
        *_, last = mixed_euler(len(graph.nodes), oracle.rows(graph), start)
        kind = next(iter(result.certificate), "done")
        assert last.kind == kind.removesuffix("_nodes")
        seen.add(kind)
    assert seen == {"done", "odd_nodes", "apart", "trapped"}


@pytest.mark.parametrize(
    ("source", "target", "directed", "words"),
    [
        ("ab", "bc", False, "2 nodes (a, c) have an odd degree"),
        ("abccd", "bacdc", False, "not connected; no edge joins 2 nodes (a, b)"),
        ("aab", "bcc", [1, 1, 0], "has 2 one-way exits, more than its 0 one-way and 0 two-way"),
    ],
)
def test_each_witness_is_put_in_words(source, target, directed, words):
    assert words in str(euler_circuit(Graph(source, target, directed=directed)))


@pytest.mark.parametrize("turned", [0, 3, 300])
def test_large_graphs_are_oriented_or_shown_to_be_trapped(turned):
    rng, outcomes = np.random.default_rng(turned), set()
    for nodes in (30, 3000, 40_000):
        walk = np.concatenate([rng.permutation(nodes) for _ in range(3)])
        ends, is_arc = np.stack([walk, np.roll(walk, -1)]), rng.random(len(walk)) < 0.6
        is_turned = np.where(is_arc, np.arange(len(walk)) < turned, rng.random(len(walk)) < 0.5)
        graph = Graph(*np.where(is_turned, ends[::-1], ends), directed=is_arc, nodes=nodes)
        result = euler_circuit(graph)
        outcomes.add(verify(graph, result).status)
    assert ("infeasible" if turned else "optimal") in outcomes
    assert (
        turned or verify(graph, loaded(document_of(pickle.loads(pickle.dumps(result))))).certified
    )


def test_absent_edges_and_isolated_nodes_do_not_matter():
    graph = Graph("abb", "bac", weight=[-1, 3, np.inf], nodes="xabc")
    assert (euler_circuit(graph).value, euler_circuit(graph, "b").nodes) == (2, ("b", "a", "b"))
    assert euler_circuit(graph, "x").status == "infeasible"
