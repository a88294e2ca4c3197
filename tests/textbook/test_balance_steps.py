import math
import random

import pytest

from graphcert import Graph
from graphcert.textbook.farley_proskurowski import farley_proskurowski
from graphcert.textbook.harary_kabell import harary_kabell
from tests.balance import oracle


def test_marking_ends_with_camps_or_a_negative_cycle():
    rng = random.Random(0)
    for _ in range(300):
        graph = oracle.random_graph(rng)
        edges = oracle.rows(graph)
        *_, last = harary_kabell(len(graph.nodes), edges)
        if last.kind == "done":
            assert all(last.facts["marks"][u] * last.facts["marks"][v] == s for u, v, s in edges)
            continue
        cycle, nodes = [edges[edge] for edge in last.facts["edges"]], last.facts["nodes"]
        assert math.prod(sign for *_, sign in cycle) == -1
        assert [{u, v} for u, v, _ in cycle] == list(
            map(set, zip(nodes, nodes[1:] + nodes[:1], strict=True))
        )


def test_pruning_finds_the_index_of_brute_force():
    rng = random.Random(1)
    for _ in range(200):
        nodes = rng.randint(3, 9)
        edges = oracle.outerplanar_edges(rng, nodes)
        tree, *_, last = farley_proskurowski(nodes, edges)
        source, target, sign = zip(*edges, strict=True)
        index = oracle.frustration(Graph(source, target, sign=sign))
        assert last.facts["value"] == len(last.facts["frustrated"]) == index
        rim, pairs = tree.facts["rim"], [{u, v} for u, v, _ in edges]
        assert all({rim[at - 1], rim[at]} in pairs for at in range(nodes))


@pytest.mark.parametrize(
    "pairs",
    ["01 12 23 30", "01 02 12 03 13 04 14", "01 02 03 12 13 23 34", "01 01 12", "01 12 22"],
)
def test_other_graphs_are_not_pruned(pairs):
    edges = [(int(u), int(v), -1) for u, v in pairs.split()]
    steps = farley_proskurowski(max(max(edge) for edge in edges) + 1, edges)
    assert [step.kind for step in steps] == ["not_outerplanar"]
