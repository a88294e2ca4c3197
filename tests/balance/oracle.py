"""Brute force over all camps, and the graphs that the tests share."""

from fractions import Fraction
from itertools import combinations, product

from graphcert import Graph

SIZES = {
    "unit": lambda rng: 1,
    "ties and zeros": lambda rng: rng.randint(0, 3),
    "decimals": lambda rng: Fraction(rng.randint(1, 999), 100),
    "floats": lambda rng: rng.random(),
    "huge": lambda rng: 2**62 + rng.randint(0, 3),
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
    edges = rows(graph)
    return min(
        marks.count(0)
        for marks in product((0, 1), *[(0, 1, -1)] * (len(graph.nodes) - 1))
        if all(marks[u] * marks[v] != -sign for u, v, sign in edges)
    )
