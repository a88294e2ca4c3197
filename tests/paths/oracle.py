"""All simple paths, the reduction to a matching, and the graphs that the tests share."""

import math
from fractions import Fraction

import networkx

from graphcert import Graph
from graphcert.core.graph import two_way_flags

LENGTHS = {
    "unit": lambda rng: 1,
    "ties and zeros": lambda rng: rng.randint(0, 2),
    "decimals": lambda rng: Fraction(rng.randint(0, 999), 100),
    "huge": lambda rng: 2**62 + rng.randint(0, 3),
    "far apart": lambda rng: rng.choice([1e-300, 0.1, 1, 1e300, math.inf]),
}
ONE_WAY_SHARES = {"undirected": 0, "mixed": 0.4, "directed": 1}
# Only walks that meet b twice are negative at a, and only there and back is positive at c.
_LOLLIPOP = "abbcdae", "bacdbee"
LOLLIPOPS = {
    "directed": Graph(*_LOLLIPOP, sign=[1, 1, 1, 1, -1, 1, -1]),
    "undirected": Graph(*_LOLLIPOP, sign=[1, 1, 1, 1, -1, 1, -1], directed=False),
    "mixed": Graph(*_LOLLIPOP, sign=[1, 1, 1, 1, -1, 1, -1], directed=[1, 0, 0, 0, 0, 0, 1]),
}


def random_graph(rng, length=LENGTHS["ties and zeros"], one_way=0, nodes=None):
    """Sparse, and often nearly balanced, since there walks and paths differ most."""
    nodes = nodes or rng.randint(1, 10)
    count = rng.randint(nodes - 1, int(nodes * (1.7 + one_way)))
    source, target = ([rng.randrange(nodes) for _ in range(count)] for _ in range(2))
    marks, noise = [rng.choice([1, -1]) for _ in range(nodes)], rng.choice([0.1, 0.2, 0.5])
    return Graph(
        source,
        target,
        sign=[
            marks[u] * marks[v] * (-1 if rng.random() < noise else 1)
            for u, v in zip(source, target, strict=True)
        ],
        weight=[length(rng) for _ in source],
        directed=[rng.random() < one_way for _ in source],
        nodes=nodes,
    )


def rows(graph):
    columns = graph.source.tolist(), graph.target.tolist(), graph.sign.tolist(), graph.weight
    return list(zip(*columns, strict=True))


def distances(graph, source, exclude=()):
    """The least length for each node and sign."""
    arcs = rows(graph)
    arcs += [
        (v, u, s, w)
        for (u, v, s, w), is_so in zip(arcs, two_way_flags(graph), strict=True)
        if is_so
    ]
    best = {(node, sign): math.inf for node in range(len(graph.nodes)) for sign in (1, -1)}

    def extend(node, sign, length, visited):
        best[node, sign] = min(best[node, sign], length)
        for u, v, edge_sign, weight in arcs:
            if u == node and v not in visited and weight != math.inf:
                extend(v, sign * edge_sign, length + weight, visited | {v})

    extend(source, 1, 0, {source, *exclude})
    return best


def by_matching(graph, source, target):
    """The length of the shortest positive path, from networkx's matching in the doubled graph."""
    even = networkx.MultiGraph()
    even.add_nodes_from(graph.nodes)
    for edge, (u, v, sign, weight) in enumerate(rows(graph)):
        halves = [(u, f"{edge}", weight), (f"{edge}", v, weight)]
        even.add_weighted_edges_from([] if u == v else halves if sign > 0 else [(u, v, 2 * weight)])
    doubled = networkx.Graph([((v, 0), (v, 1), {"gain": 10**9}) for v in even])
    for u, v, weight in sorted(even.edges(data="weight"), key=lambda edge: -edge[2]):
        doubled.add_edges_from([((u, c), (v, c)) for c in (0, 1)], gain=10**9 - weight)
    doubled.remove_nodes_from([(target, 0), (source, 1)])
    matching = networkx.max_weight_matching(doubled, weight="gain")
    if 2 * len(matching) < len(doubled):
        return math.inf
    return sum(10**9 - doubled.edges[pair]["gain"] for pair in matching) // 2


def assert_is_path(graph, path, source, target, sign, length):
    assert (path.nodes[0], path.nodes[-1], path.exact) == (source, target, length)
    assert len(set(path.nodes)) == len(path.nodes) == len(path.edges) + 1
    _assert_is_walk(graph, path, sign)


def _assert_is_walk(graph, path, sign):
    assert math.prod(graph.sign[path.edges].tolist()) == sign
    for edge, *step in zip(path.edges, path.nodes, path.nodes[1:], strict=False):
        ends = [graph.source[edge], graph.target[edge]]
        assert step == ends or (two_way_flags(graph)[edge] and step == ends[::-1])


def loops(graph, node, exclude=()):
    """The least length of a simple cycle through the node, for each sign."""
    arcs = [(edge, *row) for edge, row in enumerate(rows(graph))]
    arcs += [(edge, v, u, s, w) for edge, u, v, s, w in arcs if two_way_flags(graph)[edge]]
    best = {1: math.inf, -1: math.inf}

    def extend(here, sign, length, visited, last):
        for edge, u, v, edge_sign, weight in arcs:
            if u == here and edge != last and weight != math.inf:
                if v == node:
                    best[sign * edge_sign] = min(best[sign * edge_sign], length + weight)
                elif v not in visited:
                    extend(v, sign * edge_sign, length + weight, visited | {v}, edge)

    if node not in exclude:
        extend(node, 1, 0, {node, *exclude}, None)
    return best


def assert_is_cycle(graph, cycle, node, sign, length):
    assert (cycle.nodes[0], cycle.nodes[-1], cycle.exact) == (node, node, length)
    assert len(set(cycle.nodes)) == len(set(cycle.edges)) == len(cycle.edges)
    _assert_is_walk(graph, cycle, sign)
