"""Exhaustive search over all walks, and the maps that the tests share."""

import heapq
from fractions import Fraction
from itertools import pairwise

import networkx
import numpy as np

from graphcert import Graph
from graphcert.core.graph import two_way_flags

LENGTHS = {
    "ties and zeros": lambda rng: rng.randint(0, 3),
    "decimals": lambda rng: Fraction(rng.randint(1, 999), 100),
    "floats": lambda rng: rng.random(),
    "huge": lambda rng: 2**62 + rng.randint(0, 3),
    "far apart": lambda rng: rng.choice([1e-300, 3e-300, 1, 1e30]),
}
ONE_WAY_SHARES = {"two-way": 0, "mixed": 0.4, "one-way": 1}


def random_map(rng, length=LENGTHS["ties and zeros"], one_way=0.4, most_edges=9):
    """A walk, often closed, and a few edges besides."""
    nodes = rng.randint(1, 6)
    walk = [rng.randrange(nodes) for _ in range(rng.randint(1, most_edges - 2))]
    pairs = list(pairwise(walk + walk[: rng.random() < 0.7]))
    pairs += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(rng.choice([0, 1, 2, 2]))]
    pairs = [pair[:: rng.choice([1, 1, 1, -1])] for pair in pairs]
    return Graph(
        [u for u, _ in pairs],
        [v for _, v in pairs],
        weight=[length(rng) for _ in pairs],
        directed=[rng.random() < one_way for _ in pairs],
        nodes=nodes,
    )


def town(side, seed, one_way=0.5, lengths=(1, 100)):
    """A grid with some streets missing."""
    rng = np.random.default_rng(seed)
    at = np.arange(side * side).reshape(side, side)
    pairs = np.stack([np.append(at[:-1], at[:, :-1]), np.append(at[1:], at[:, 1:])], axis=1)
    pairs = rng.permuted(pairs[rng.random(len(pairs)) < 0.85], axis=1)
    weight, directed = rng.integers(*lengths, len(pairs)), rng.random(len(pairs)) < one_way
    return Graph(*pairs.T, weight=weight, directed=directed, nodes=side * side)


def rows(graph):
    return list(
        zip(
            graph.source.tolist(),
            graph.target.tolist(),
            (~two_way_flags(graph)).tolist(),
            strict=True,
        )
    )


def shortest_route(graph, start=None, end=None, once=False):
    """Dijkstra over the node and the edges covered so far. None if there is no route."""
    edges, lengths = rows(graph), graph.weight.whole_numerators()
    start = next(node for node in (start, end, edges[0][0] if edges else 0) if node is not None)
    goal, seen, waiting = (
        (start if end is None else end, 2 ** len(edges) - 1),
        set(),
        [(0, start, 0)],
    )
    while waiting:
        length, node, covered = heapq.heappop(waiting)
        if (node, covered) == goal:
            return Fraction(length, graph.weight.denominator)
        if (node, covered) in seen:
            continue
        seen.add((node, covered))
        for edge, (u, v, is_arc) in enumerate(edges):
            if (node == u or (node == v and not is_arc)) and not (once and covered >> edge & 1):
                heapq.heappush(waiting, (length + lengths[edge], u + v - node, covered | 1 << edge))
    return None


def by_matching(graph, edges):
    """The shortest closed route over these two-way edges, from networkx's matching."""
    streets = networkx.MultiGraph()
    streets.add_weighted_edges_from(
        (graph.source[e], graph.target[e], graph.weight[e]) for e in edges
    )
    odd = [node for node, degree in streets.degree if degree % 2]
    distance = dict(networkx.all_pairs_dijkstra_path_length(streets))
    pairs = networkx.Graph([(u, v, {"weight": distance[u][v]}) for u in odd for v in odd if u < v])
    return streets.size("weight") + sum(
        distance[u][v] for u, v in networkx.min_weight_matching(pairs)
    )


def by_integer_program(graph, edges):
    """The same for any map, from SciPy's solver on the plain model."""
    from scipy.optimize import LinearConstraint, milp

    is_arc, count = ~two_way_flags(graph)[edges], len(edges)
    leaving = np.zeros((len(graph.nodes), count))
    np.add.at(leaving, (graph.source[edges], range(count)), 1)
    np.add.at(leaving, (graph.target[edges], range(count)), -1)
    constraints = [
        LinearConstraint(np.hstack([leaving, -leaving]), 0, 0),
        LinearConstraint(np.tile(np.eye(count), 2), 1),
    ]
    upper = np.append(np.full(count, np.inf), np.where(is_arc, 0, np.inf))
    cost = np.tile(np.asarray(graph.weight)[edges], 2)
    found = milp(
        cost, constraints=constraints, integrality=1, bounds=(0, upper), options={"mip_rel_gap": 0}
    )
    return round(found.fun)


def u_turns(nodes):
    return sum(a == c != b for a, b, c in zip(nodes, nodes[1:], nodes[2:], strict=False))
