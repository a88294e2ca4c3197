import random
from itertools import pairwise, permutations

import numpy as np
import pytest

from graphcert import Graph, postman_route
from graphcert.routes.cues import darts_of
from graphcert.routes.turns import count_turns
from tests.routes import oracle
from tests.routes.oracle import proved


def test_a_two_way_map_turns_round_only_at_dead_ends():
    for seed in range(10):
        graph = oracle.town(12, seed, 0)
        result = proved(graph, largest_component=True)
        kept = np.flatnonzero(result.uses)
        dead_ends = (np.bincount(np.append(graph.source[kept], graph.target[kept])) == 1).sum()
        assert oracle.u_turns(result.nodes) <= dead_ends


def test_no_other_order_of_the_same_passes_has_fewer_u_turns():
    rng = random.Random(2)
    for _ in range(60):
        pairs = [rng.sample(range(4), 2) for _ in range(3)] + [[0, 1], [1, 2], [2, 3]][
            : rng.randint(0, 1)
        ]
        graph = Graph(*zip(*pairs, *(pair[::-1] for pair in pairs[:3]), strict=True))
        nodes = postman_route(graph, largest_component=True).nodes
        steps = list(pairwise(nodes))
        walks = (
            [steps[0], *rest]
            for rest in permutations(steps[1:8])
            if all(a[1] == b[0] for a, b in zip([steps[0], *rest], rest, strict=False))
        )
        fewest = min(oracle.u_turns([tail for tail, _ in walk + walk[:2]]) for walk in walks)
        assert len(steps) > 8 or oracle.u_turns(nodes + nodes[1:2]) == fewest


def placed(graph, side):
    """On a square grid."""
    y, x = np.divmod(np.arange(side * side), side)
    parts = {"weight": graph.weight, "directed": graph.directed, "nodes": side * side}
    return Graph(graph.source, graph.target, **parts, node_data={"x": 500 * x, "y": 500 * y})


@pytest.mark.parametrize("directed", [False, True])
def test_a_figure_of_eight_goes_straight_over_its_crossing(directed):
    walk = [4, 1, 0, 3, 4, 5, 8, 7, 4]
    for seed in range(8):
        pairs = random.Random(seed).sample(list(pairwise(walk)), 8)
        graph = placed(Graph(*zip(*pairs, strict=True), directed=directed, nodes=9), 3)
        assert count_turns(graph, darts_of(proved(graph, 0))) == 5


@pytest.mark.parametrize("one_way", [0, 0.2])
def test_coordinates_save_turns_and_cost_no_length(one_way):
    plain = oracle.town(12, 0, one_way)
    graph = placed(plain, 12)
    blind, seeing = (proved(each, largest_component=True) for each in (plain, graph))
    assert seeing.value == blind.value
    assert oracle.u_turns(seeing.nodes) <= oracle.u_turns(blind.nodes)
    assert count_turns(graph, darts_of(seeing)) < 0.95 * count_turns(graph, darts_of(blind))


@pytest.mark.parametrize("share", [0.03, 0.2])
def test_reordering_takes_no_banned_turn(share):
    for seed in range(3):
        graph = oracle.with_bans(random.Random(seed), oracle.town(7, seed, 0.2), share)
        result = proved(graph, largest_component=True, gap="5%")
        steps = zip(result.edges, result.nodes[1:], result.edges[1:], strict=False)
        assert set(steps).isdisjoint(map(tuple, graph.banned_turns))
