import math
import random

from graphcert import signed_distances
from graphcert.textbook.path_by_matching import path_by_matching
from graphcert.textbook.signed_dijkstra import signed_dijkstra
from tests.paths import oracle


def test_signed_dijkstra_is_wrong_only_where_it_says_that_it_is_fooled():
    rng, wrong = random.Random(0), 0
    for _ in range(300):
        graph = oracle.random_graph(rng)
        first, *steps, last = signed_dijkstra(len(graph.nodes), oracle.rows(graph), 0)
        fooled = {
            (s.facts["node"], s.facts["sign"]): s.facts["nodes"]
            for s in steps
            if s.kind == "fooled"
        }
        assert all(len(set(walk)) < len(walk) for walk in fooled.values())
        assert first.kind == "unbalanced" or not fooled
        for (node, sign), length in oracle.distances(graph, 0).items():
            found = last.facts["positive" if sign > 0 else "negative"][node]
            if length != (math.inf if found is None else found):
                wrong += 1
                assert (node, sign) in fooled
    assert wrong > 50


def test_the_matching_is_perfect_and_gives_the_shortest_path():
    rng = random.Random(1)
    for _ in range(300):
        graph, sign = oracle.random_graph(rng), rng.choice([1, -1])
        target = len(graph.nodes) - 1
        steps = path_by_matching(len(graph.nodes), oracle.rows(graph), 0, target, sign)
        facts = {step.kind: step.facts for step in steps}
        path = signed_distances(graph, 0).path(target, sign)
        assert ("no_path" in facts) == (path is None)
        if "matching" in facts:
            doubled, done = facts["doubled_graph"], facts["done"]
            matched = [end for at in facts["matching"]["edges"] for end in doubled["edges"][at][:2]]
            assert sorted(matched) == doubled["nodes"]
            found = path._replace(nodes=done["nodes"], edges=done["edges"], exact=done["length"])
            oracle.assert_is_path(graph, found, 0, target, sign, path.exact)
