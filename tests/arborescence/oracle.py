"""Small random multigraphs, and their answers by trying every choice of entering arcs."""

import itertools
import math
from fractions import Fraction

from graphcert import Graph

WEIGHTS = {
    "ties": lambda random: random.randint(0, 2),
    "signed": lambda random: random.randint(-20, 20),
    "edge of 64 bits": lambda random: random.choice((-1, 1)) * (2**61 - random.randint(1, 9)),
    "128 bits": lambda random: random.randint(-3, 3) * 2**100 + random.randint(0, 5),
    "edge of 128 bits": lambda random: random.choice((-1, 1)) * (2**125 - random.randint(1, 9)),
    "unbounded": lambda random: random.choice((1e-300, 1.0, -3.4e38, 1e300)) * random.randint(0, 3),
    "floats": lambda random: random.gauss(0, 1),
    "fractions": lambda random: Fraction(random.randint(-9, 9), random.randint(1, 7)),
}


def random_graph(random, draw, absent=math.inf, most_nodes=6, most_degree=3):
    nodes = random.randint(1, most_nodes)
    edges = range(random.randint(0, most_degree * nodes))
    mixed = random.random() < 0.2
    return Graph(
        [random.randrange(nodes) for _ in edges],
        [random.randrange(nodes) for _ in edges],
        weight=[absent if random.random() < 0.05 else draw(random) for _ in edges],
        directed=[not mixed or random.random() < 0.7 for _ in edges],
        nodes=nodes,
    )


def arcs_of(graph, direction="out"):
    ends = (graph.source, graph.target) if direction == "out" else (graph.target, graph.source)
    arcs = []
    for edge, (tail, head, weight) in enumerate(zip(*ends, graph.weight, strict=True)):
        if not isinstance(weight, float):
            arcs.append((int(tail), int(head), weight))
            if graph.directed is False or (graph.directed is not True and not graph.directed[edge]):
                arcs.append((int(head), int(tail), weight))
    return arcs


def reach(arcs, root):
    reached = {root}
    while new := {arc[1] for arc in arcs if arc[0] in reached} - reached:
        reached |= new
    return reached


def trees(nodes, arcs, root):
    """Every arborescence over these nodes, as positions in `arcs`."""
    entering = [
        [at for at, arc in enumerate(arcs) if arc[1] == node != arc[0] and arc[0] in nodes]
        for node in nodes
        if node != root
    ]
    for choice in itertools.product(*entering):
        if len(reach([arcs[at] for at in choice], root)) == len(nodes):
            yield choice


def best_tree(graph, root, best=min, direction="out", reachable=False):
    arcs = arcs_of(graph, direction)
    nodes = reach(arcs, root) if reachable else set(graph.nodes)
    roots = nodes if root is None else [root]
    weights = (sum(arcs[at][2] for at in tree) for r in roots for tree in trees(nodes, arcs, r))
    return best(weights, default=None)


def best_branching(graph):
    top = len(graph.nodes)
    arcs = arcs_of(graph) + [(top, node, 0) for node in graph.nodes]
    return max(sum(arcs[at][2] for at in tree) for tree in trees(range(top + 1), arcs, top))


def has_disjoint_trees(graph, root, count):
    every = [frozenset(tree) for tree in trees(set(graph.nodes), arcs_of(graph), root)]

    def extends(used, start, left):
        return not left or any(
            extends(used | tree, at, left - 1)
            for at, tree in enumerate(every[start:], start)
            if not used & tree
        )

    return extends(frozenset(), 0, count)
