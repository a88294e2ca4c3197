"""Euler circuits beside OR-Tools' maximum flow; routes beside SCIP and PyMatching."""

import math

import numpy as np

import graphcert
from benchmarks.harness import DATA, agree, at_most, faster, peak_bytes, row, run, seconds, timed


def disguised(nodes, source, target):
    """Half of a balanced digraph stays one-way. The other half is two-way, listed either way."""
    random = np.random.default_rng(1)
    is_arc = random.random(len(source)) < 0.5
    is_turned = ~is_arc & (random.random(len(source)) < 0.5)
    return nodes, np.where(is_turned, target, source), np.where(is_turned, source, target), is_arc


def torus(edges):
    side = math.isqrt(edges // 2)
    at = np.arange(side * side).reshape(side, side)
    return disguised(
        side * side, np.tile(at.ravel(), 2), np.append(np.roll(at, 1, 0), np.roll(at, 1, 1))
    )


def random_walk(edges):
    """One closed walk that meets each node about five times, its edges shuffled."""
    random = np.random.default_rng(0)
    walk, order = random.integers(0, edges // 5, edges), random.permutation(edges)
    return disguised(edges // 5, walk[order], np.roll(walk, -1)[order])


def circuit(nodes, source, target, is_arc):
    return graphcert.euler_circuit(graphcert.Graph(source, target, directed=is_arc, nodes=nodes))


def or_tools(nodes, source, target, is_arc):
    """The seconds of `solve` alone, on the network without a node for each edge."""
    from ortools.graph.python import max_flow

    surplus = (np.bincount(source, minlength=nodes) - np.bincount(target, minlength=nodes)) // 2
    rich, poor = np.flatnonzero(surplus > 0), np.flatnonzero(surplus < 0)
    tails = np.concatenate([source[~is_arc], 0 * rich + nodes, poor])
    heads = np.concatenate([target[~is_arc], rich, 0 * poor + nodes + 1])
    capacities = np.concatenate([np.ones((~is_arc).sum(), int), surplus[rich], -surplus[poor]])
    times = []
    for _ in range(3):
        flow = max_flow.SimpleMaxFlow()
        flow.add_arcs_with_capacity(tails, heads, capacities)
        times.append(timed(lambda flow=flow: flow.solve(nodes, nodes + 1), 1)[0])
        agree(flow.optimal_flow(), surplus[rich].sum())
    return min(times)


def euler():
    for kind, make in (("torus", torus), ("random", random_walk)):
        small, large = make(10**6), make(10**7)
        ours, result = timed(lambda edges=small: circuit(*edges))
        agree(graphcert.verify(result._graph, result).status, "optimal")
        faster(f"Euler, {kind}, 10^6 edges", ours, "OR-Tools' flow alone", or_tools(*small), 1)
        at_most("10^7 edges", timed(lambda edges=large: circuit(*edges))[0], "10^6", ours, 30)
        memory = peak_bytes(lambda edges=large: circuit(*edges)) / len(large[1])
        row("Its memory, `Graph` included", f"{memory:.1f} bytes an edge", "", "", "at most 80")


def load(name, **options):
    return graphcert.read_graph(DATA / "routes" / name, problem="postman", **options)


def route(graph):
    columns = {"weight": graph.weight, "directed": graph.directed, "nodes": len(graph.nodes)}
    return graphcert.postman_route(
        graphcert.Graph(graph.source, graph.target, **columns), largest_component=True
    )


def scip(graph, edges):
    """The plain model: whole passes each way, conservation, and a pass over each street."""
    import pyscipopt

    model, balance = pyscipopt.Model(), [[] for _ in graph.nodes]
    model.hideOutput()
    lengths, is_two_way = np.asarray(graph.weight), graph._two_way()
    for edge in edges:
        passes = [model.addVar(vtype="I", obj=lengths[edge]) for _ in range(1 + is_two_way[edge])]
        model.addCons(pyscipopt.quicksum(passes) >= 1)
        for way, count in zip((1, -1), passes, strict=False):
            balance[graph.source[edge]].append(way * count)
            balance[graph.target[edge]].append(-way * count)
    for terms in filter(None, balance):
        model.addCons(pyscipopt.quicksum(terms) == 0)
    return timed(model.optimize, 1)[0], model.getObjVal()


def towns():
    for name, file in (
        ("Lower Manhattan", "lowermanhattan.graphml.gz"),
        ("paris-4896", "paris-4896.csv.gz"),
    ):
        graph = load(file)
        ours, result = timed(lambda graph=graph: route(graph))
        theirs, value = scip(graph, np.flatnonzero(result.uses))
        agree((result.status, round(result.value, 2)), ("optimal", round(value, 2)))
        faster(f"{name}, {np.count_nonzero(result.uses):,} streets", ours, "SCIP", theirs, 5)


def paris():
    time_taken, result = timed(lambda: route(load("paris-17958.csv.gz")), 1)
    found = f"{result.bound:,} to {result.value:,} in {seconds(time_taken)}"
    row(
        "paris-17958", found, "", f"a gap of {1 - result.bound / result.value:.4%}", "at most 0.05%"
    )


def two_way():
    import pymatching
    from scipy.sparse import csc_array

    graph = load("paris-17958.csv.gz", directed=False)
    ours, result = timed(lambda: route(graph), 5)

    def match():
        ends = np.append(graph.source, graph.target), np.tile(np.arange(len(graph.weight)), 2)
        incidence = csc_array((np.ones(len(ends[0]), np.uint8), ends))
        matching = pymatching.Matching.from_check_matrix(incidence, np.asarray(graph.weight))
        return matching.decode(incidence.sum(axis=1) % 2, return_weight=True)[1]

    theirs, repeated = timed(match, 5)
    agree(result.repeated, round(repeated))
    at_most("paris-17958 as two-way, proved and ordered", ours, "PyMatching", theirs, 5)


if __name__ == "__main__":
    run(euler, towns, paris, two_way)
