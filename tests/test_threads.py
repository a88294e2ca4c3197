from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import graphcert
from graphcert import Graph, verify

NODES, EDGES = 40, 130


def questions():
    """Each graph is new, so that the threads also race for what it works out when first asked."""
    draws = np.random.default_rng(0)
    ring = np.arange(NODES)
    source, target = np.hstack(
        [[ring, np.roll(ring, 1)], draws.integers(0, NODES, (2, EDGES - NODES))]
    )
    costs = {name: draws.integers(1, 50, NODES) for name in ("cost", "income")}
    weight, sign = draws.integers(1, 20, EDGES), draws.choice([-1, 1], EDGES)
    make = partial(Graph, source, target, weight=weight, sign=sign)
    arcs, two_way, mixed = make(), make(directed=False), make(directed=draws.random(EDGES) < 0.5)
    jobs = Graph(ring[: NODES // 2], ring[NODES // 2 :], nodes=NODES, node_data=costs)
    return [
        (arcs, graphcert.min_arborescence),
        (jobs, graphcert.closure_shells),
        (jobs, partial(graphcert.select_closure, max_cost=300)),
        (two_way, graphcert.frustration_index),
        (two_way, partial(graphcert.signed_distances, source=0)),
        (mixed, partial(graphcert.signed_path, source=0, target=9, sign=-1)),
        (two_way, graphcert.postman_route),
        (mixed, graphcert.postman_route),
    ]


def answer(question):
    graph, solve = question
    result = solve(graph)
    return str(verify(graph, result)), result.status, result.exact, result.nodes


def test_threads_that_share_graphs_get_the_answers_of_one_thread():
    with ThreadPoolExecutor(6) as threads:
        together = list(threads.map(answer, [each for each in questions() for _ in range(4)]))
    assert together == [alone for alone in map(answer, questions()) for _ in range(4)]
