"""Brute force over all camps, and the graphs that the tests share."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np

from graphcert import Graph, frustration_index, verify

SIZES = {
    "unit": lambda rng: 1,
    "ties and zeros": lambda rng: rng.randint(0, 3),
    "decimals": lambda rng: Fraction(rng.randint(1, 999), 100),
    "floats": lambda rng: rng.random(),
    "huge": lambda rng: 2**62 + rng.randint(0, 3),
    "near ties": lambda rng: 10**15 + rng.randint(0, 9),
    "a few giants": lambda rng: rng.choice([0, 0, 10**12]) + rng.randint(1, 99),
    "tenths as floats": lambda rng: rng.randint(1, 4) / 10,
    "wild": lambda rng: rng.random() * 10.0 ** rng.randint(-30, 30),
    "far apart": lambda rng: rng.choice([1e-300, 3e-300, 1, 2, 10**30]),
}


def random_graph(rng, size=SIZES["unit"], most_nodes=8):
    nodes = rng.randint(1, most_nodes)
    edges = range(rng.choice([rng.randint(0, 2 * nodes), rng.randint(0, 5 * nodes)]))
    hostility = rng.choice([0.1, 0.5, 0.9])
    return Graph(
        [rng.randrange(nodes) for _ in edges],
        [rng.randrange(nodes) for _ in edges],
        weight=[size(rng) for _ in edges],
        sign=[-1 if rng.random() < hostility else 1 for _ in edges],
        directed=[rng.random() < 0.5 for _ in edges],
        nodes=nodes,
    )


def dense_graph(rng, size=SIZES["unit"], most_nodes=9):
    """Mostly negative, so that cycles alone seldom prove the index."""
    nodes = rng.randint(5, most_nodes)
    pairs = [pair for pair in combinations(range(nodes), 2) if rng.random() < 0.97]
    pairs += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(rng.randint(0, 3))]
    marks = [rng.choice([1, -1]) for _ in range(nodes)]
    sign = [marks[u] * marks[v] * (1 if rng.random() < 0.03 else -1) for u, v in pairs]
    weight = [size(rng) for _ in pairs]
    return Graph(*zip(*pairs, strict=True), weight=weight, sign=sign, nodes=nodes)


def all_negative(pairs, weight=None):
    return Graph(*zip(*pairs, strict=True), sign=[-1] * len(pairs), weight=weight)


def clique(nodes):
    return all_negative(list(combinations(range(nodes), 2)))


def outerplanar_edges(rng, nodes):
    """A random maximal outerplanar graph, with signs."""
    pairs, rim = [(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0)]
    for node in range(3, nodes):
        u, v = rim.pop(rng.randrange(len(rim)))
        rim += [(u, node), (node, v)]
        pairs += rim[-2:]
    rng.shuffle(pairs)
    return [(u, v, rng.choice([1, -1])) for u, v in pairs]


def rows(graph):
    return list(zip(graph.source.tolist(), graph.target.tolist(), graph.sign.tolist(), strict=True))


def frustration(graph):
    edges = list(zip(rows(graph), graph.weight.whole_numerators(), strict=True))
    least = min(
        sum(size for (u, v, sign), size in edges if marks[u] * marks[v] != sign)
        for marks in product([1], *[(1, -1)] * (len(graph.nodes) - 1))
    )
    return Fraction(least, graph.weight.denominator)


def vertex_frustration(graph):
    marks = np.array(list(product((0, 1), *[(0, 1, -1)] * (len(graph.nodes) - 1))), np.int8)
    is_balanced = (marks[:, graph.source] * marks[:, graph.target] != -graph.sign).all(axis=1)
    return int((marks[is_balanced] == 0).sum(axis=1).min())


def proved(graph, solver=frustration_index, **options):
    result = solver(graph, **options)
    assert verify(graph, result).exact == result.exact
    return result
