"""Exhaustive search over all walks, and the maps that the tests share."""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product

import networkx
import numpy as np

from graphcert import Graph, postman_route, verify
from graphcert.core.graph import two_way_flags

LENGTHS = {
    "ties and zeros": lambda rng: rng.randint(0, 3),
    "decimals": lambda rng: Fraction(rng.randint(1, 999), 100),
    "floats": lambda rng: rng.random(),
    "huge": lambda rng: 2**62 + rng.randint(0, 3),
    "near ties": lambda rng: 10**15 + rng.randint(0, 9),
    "a few giants": lambda rng: rng.randint(1, 99) + 10**12 * (rng.random() < 0.2),
    "far apart": lambda rng: rng.choice([1e-300, 3e-300, 1, 1e30]),
}
ONE_WAY_SHARES = {"two-way": 0, "mixed": 0.4, "one-way": 1}
MIXTURES = [
    " ".join(filter(None, kinds)) or "plain"
    for kinds in product(("", "optional"), ("", "windy"), ("", "banned"))
]
HARD_SEED = 18  # Odd sets leave a gap on this `hard_map`.


def proved(graph, *ends, **options):
    result = postman_route(graph, *ends, **options)
    assert verify(graph, result).status == result.status
    return result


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


def shortest_route(graph, start=None, end=None, *, closed=True, once=False, dropped=()):
    """Dijkstra over the node, the last edge and the edges covered. None if there is no route."""
    data, count = graph.edge_data, len(graph.weight)
    exits = defaultdict(list)
    for edge, (u, v, is_arc) in enumerate(rows(graph)):
        back = math.inf if is_arc else data.get("reverse_weight", graph.weight)[edge]
        for tail, head, length in ((u, v, graph.weight[edge]), (v, u, back)):
            if length != math.inf and edge not in dropped:
                exits[tail].append((edge, head, Fraction(length)))
    present = {edge for own in exits.values() for edge, _, _ in own}
    required = sum(1 << edge for edge in present if data.get("required", [1] * count)[edge])
    bans = set(map(tuple, graph.banned_turns.tolist()))
    if closed:
        start, end = end if start is None else start, start if end is None else end
    starts = range(len(graph.nodes)) if start is None else [start]
    if closed and start is None and required and not bans:
        starts = [int(graph.source[required.bit_length() - 1])]
    waiting = [(0, first, -1, 0, first if closed and end is None else end) for first in starts]
    seen = set()
    while waiting:
        length, *state = heapq.heappop(waiting)
        node, last, covered, goal = state = tuple(state)
        if covered == required and goal in (None, node):
            return length
        if state in seen:
            continue
        seen.add(state)
        for edge, head, step in exits[node]:
            if (last, node, edge) not in bans and not (once and covered >> edge & 1):
                after = head, edge if bans else -1, covered | (1 << edge) & required, goal
                heapq.heappush(waiting, (length + step, *after))
    return None


def street_map(source, target, weight, directed=False, *, nodes=None, bans=(), **edge_data):
    nodes = nodes or max([*source, *target]) + 1
    rules = {"edge_data": edge_data, "banned_turns": bans}
    return Graph(source, target, weight=weight, directed=directed, nodes=nodes, **rules)


def reweighted(graph, weight):
    rules = {"nodes": len(graph.nodes), "bans": graph.banned_turns.tolist(), **graph.edge_data}
    return street_map(graph.source, graph.target, weight, graph.directed, **rules)


def with_rules(rng, graph, mixture, length=LENGTHS["ties and zeros"]):
    """The same streets, with random rules of the kinds in the `mixture` and no others."""
    edges, rules = rows(graph), {"nodes": len(graph.nodes)}
    if "optional" in mixture:
        share = rng.choice([0.3, 0.6])
        rules["required"] = [rng.random() < share for _ in edges]
    if "windy" in mixture:
        rules["reverse_weight"] = [math.inf if rng.random() < 0.1 else length(rng) for _ in edges]
    made = street_map(graph.source, graph.target, graph.weight, graph.directed, **rules)
    return with_bans(rng, made, rng.choice([0.1, 0.25, 0.5])) if "banned" in mixture else made


def with_bans(rng, graph, share):
    bans = [
        (one, node, other)
        for (one, a), (other, b) in product(enumerate(rows(graph)), repeat=2)
        for node in set(a[:2]) & set(b[:2])
        if rng.random() < share
    ]
    rules = {"nodes": len(graph.nodes), "bans": bans, **graph.edge_data}
    return street_map(graph.source, graph.target, graph.weight, graph.directed, **rules)


def random_question(rng, mixture, length=LENGTHS["ties and zeros"], most_edges=8):
    """A map, and the arguments of `postman_route` and of `shortest_route`."""
    streets = random_map(rng, length, rng.choice([0, 0, 0.3, 0.3, 1]), most_edges)
    start, end = (rng.choice([None, None, rng.choice(streets.nodes)]) for _ in range(2))
    arguments = {"start": start, "end": end, "closed": rng.random() < 0.6}
    return with_rules(rng, streets, mixture, length), arguments


def hard_map(seed, length=lambda whole: whole):
    rng = np.random.default_rng(seed)
    source, target = rng.integers(0, 30, (2, 75))
    weight = list(map(length, rng.integers(1, 20, 75).tolist()))
    return Graph(source, target, weight=weight, directed=rng.random(75) < 0.45, nodes=30)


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
    """The same for any map without bans, from SciPy's solver on the plain model.

    While its route falls apart, each piece with a required street must be left.
    """
    from scipy.optimize import LinearConstraint, milp

    is_arc, count, data = ~two_way_flags(graph)[edges], len(edges), graph.edge_data
    source, target = graph.source[edges], graph.target[edges]
    tails, heads = np.append(source, target), np.append(target, source)
    is_required = np.array(data.get("required", np.ones(len(graph.weight))))[edges] > 0
    at = np.arange(len(graph.nodes))[:, None]
    constraints = [
        LinearConstraint((tails == at) * 1 - (heads == at), 0, 0),
        LinearConstraint(np.tile(np.eye(count), 2), is_required * 1),
    ]
    upper = np.append(np.full(count, np.inf), np.where(is_arc, 0, np.inf))
    back = np.asarray(data.get("reverse_weight", graph.weight))
    cost = np.append(np.asarray(graph.weight)[edges], back[edges])
    while True:
        found = milp(
            cost,
            constraints=constraints,
            integrality=1,
            bounds=(0, upper),
            options={"mip_rel_gap": 0},
        )
        taken = networkx.Graph(zip(tails[found.x > 0.5], heads[found.x > 0.5], strict=True))
        pieces = [
            list(p) for p in networkx.connected_components(taken) if p & {*source[is_required]}
        ]
        if len(pieces) < 2:
            return round(found.fun)
        leaving = [np.isin(tails, piece) & ~np.isin(heads, piece) for piece in pieces]
        constraints.append(LinearConstraint(np.array(leaving) * 1, 1))


def u_turns(nodes):
    return sum(a == c != b for a, b, c in zip(nodes, nodes[1:], nodes[2:], strict=False))
