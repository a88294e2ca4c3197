"""Small random precedence graphs, and their answers by trying every closed set."""

import itertools
import math
from fractions import Fraction

import numpy as np

from graphcert import Graph
from tests.arborescence.oracle import WEIGHTS, arcs_of

NUMBERS = {
    **WEIGHTS,
    "ties": lambda random: random.randint(-1, 1),
    "near ties": lambda random: 10**15 + random.randint(0, 9),
    "giants": lambda random: 10**12 if random.random() < 0.2 else random.randint(1, 999),
    "wild": lambda random: random.random() * 10.0 ** random.randint(-200, 200),
}


def random_graph(random, draw, least_nodes=1, most_nodes=7):
    nodes = random.randint(least_nodes, most_nodes)
    arcs = [random.choices(range(nodes), k=2) for _ in range(random.randint(0, 3 * nodes // 2))]
    arcs = [arc if random.random() < 0.2 else sorted(arc) for arc in arcs]
    data = {
        "value": [draw(random) for _ in range(nodes)],
        "cost": [
            draw(random) if random.random() < 0.3 else abs(draw(random)) for _ in range(nodes)
        ],
        "income": [abs(draw(random)) * (random.random() < 0.7) for _ in range(nodes)],
    }
    directed = [random.random() < 0.95 for _ in arcs]
    source, target = ([arc[end] for arc in arcs] for end in (0, 1))
    return Graph(source, target, directed=directed, nodes=nodes, node_data=data)


def closed_sets(graph):
    sets = np.array(list(itertools.product((0, 1), repeat=len(graph.nodes))))
    for before, after, _ in arcs_of(graph):
        sets = sets[sets[:, before] >= sets[:, after]]
    return [frozenset(np.flatnonzero(row).tolist()) for row in sets]


def total(graph, name, nodes):
    return sum((Fraction(graph.node_data[name][node]) for node in nodes), Fraction(0))


def best_selection(graph, mode, min_income=None, max_cost=None):
    """An optimum is a closed set, or lies on the budget between two nested ones."""
    sets = {
        nodes: (total(graph, "cost", nodes), total(graph, "income", nodes))
        for nodes in closed_sets(graph)
    }
    points, loops = list(sets.values()), {arc[0] for arc in arcs_of(graph) if arc[0] == arc[1]}
    axis, budget = (1, min_income) if max_cost is None else (0, max_cost)
    pairs = []
    if mode == "fractional":
        pairs = [(small, large) for small in sets for large in sets if small < large]
    elif mode == "staged":
        pairs = [(small, small | {node}) for small in sets for node in set(graph.nodes) - loops]
    for low, high in ((sets[small], sets[large]) for small, large in pairs if large in sets):
        if (
            low[axis] != high[axis]
            and 0 < (t := (budget - low[axis]) / (high[axis] - low[axis])) < 1
        ):
            points.append(tuple(a + t * (b - a) for a, b in zip(low, high, strict=True)))
    if max_cost is None:
        return min((cost for cost, income in points if income >= min_income), default=None)
    return max((income for cost, income in points if cost <= max_cost), default=None)


def random_budget(random, graph):
    name, column = random.choice([("min_income", "income"), ("max_cost", "cost")])
    some = total(graph, column, [node for node in graph.nodes if random.random() < 0.6])
    return {
        name: some * random.choice((1, 1, Fraction(2, 3), Fraction(7, 5)))
        - random.choice((0, 0, 1))
    }


def with_all_arcs(model):
    """A block model as a graph that has an arc for every pair of blocks in a cone."""
    blocks, (sx, sy, sz) = list(model.nodes), model.block_size
    azimuths, angles = zip(*model.slope, strict=True)
    arcs = []
    for low, high in itertools.product(blocks, repeat=2):
        east, north, levels = (high[0] - low[0]) * sx, (high[1] - low[1]) * sy, high[2] - low[2]
        if 1 <= levels <= model.benches:
            slope = np.interp(math.degrees(math.atan2(east, north)), azimuths, angles, period=360)
            if math.degrees(math.atan2(levels * sz, math.hypot(east, north))) >= slope - 1e-9:
                arcs.append((high, low))
    source, target = ([arc[end] for arc in arcs] for end in (0, 1))
    return Graph(source, target, nodes=blocks)
