import random

import networkx
import numpy as np
import pytest

from graphcert import Graph, InputError, disjoint_arborescences, verify
from tests.arborescence import oracle


def test_matches_brute_force():
    draws = random.Random(0)
    found = 0
    for _ in range(600):
        graph = oracle.random_graph(draws, oracle.WEIGHTS["ties"], most_nodes=4, most_degree=5)
        root, count = draws.choice(graph.nodes), draws.randint(1, 3)
        result = disjoint_arborescences(graph, root, count)
        exists = oracle.has_disjoint_trees(graph, root, count)
        assert verify(graph, result).status == ("optimal" if exists else "infeasible")
        found += exists and count > 1 and len(graph.nodes) > 2
    assert found > 10


@pytest.mark.parametrize(("nodes", "count", "extra"), [(12, 4, 0), (60, 3, 0), (1000, 3, 7000)])
def test_finds_planted_trees_even_where_no_arc_is_spare(nodes, count, extra):
    for seed in range(5):
        generator = np.random.default_rng(seed)
        arcs = generator.integers(0, nodes, (extra, 2)).tolist()
        for _ in range(count):
            order = [0, *generator.permutation(range(1, nodes))]
            arcs += [(order[generator.integers(at)], order[at]) for at in range(1, nodes)]
        graph = Graph(*generator.permutation(arcs).T, nodes=nodes)
        result = disjoint_arborescences(graph, 0, count)
        assert verify(graph, result).value == count
        assert result.trees.shape == (count, nodes - 1)


def test_the_most_trees_is_the_least_flow_to_any_node():
    for seed in range(10):
        peer = networkx.gnp_random_graph(15, 0.4, seed=seed, directed=True)
        most = min(networkx.edge_connectivity(peer, 0, node) for node in range(1, 15))
        for count in range(1, most + 2):
            status = verify(peer, disjoint_arborescences(peer, 0, count)).status
            assert status == ("optimal" if count <= most else "infeasible")


def test_reports_progress_and_heeds_its_limit():
    graph, reports = Graph("rrab", "abba"), []
    disjoint_arborescences(graph, "r", 2, progress=reports.append)
    assert (reports[0].done, reports[-1].done, reports[-1].total) == (0, 2, 2)
    assert disjoint_arborescences(graph, "r", 2, time_limit=0).status == "stopped"


def test_each_tree_is_a_key_in_networkx():
    trees = disjoint_arborescences(Graph("rrab", "abba"), "r", 2).to_networkx()
    assert sorted(trees.edges) == [("a", "b", 0), ("b", "a", 1), ("r", "a", 0), ("r", "b", 1)]


@pytest.mark.parametrize("count", [0, -1, 1.5, "2", 10**12])
def test_the_count_must_be_a_sensible_integer(count):
    with pytest.raises(InputError, match="number of trees"):
        disjoint_arborescences(Graph("r", "a"), "r", count)
