"""Euler circuits beside OR-Tools' maximum flow; routes beside SCIP and PyMatching."""

import math
import signal
import sys
import tempfile
import threading
import time

import numpy as np

import graphcert
from benchmarks.harness import (
    DATA,
    agree,
    beside,
    faster,
    peak_bytes,
    row,
    run,
    seconds,
    timed,
    timed_command,
)
from benchmarks.routes_scip import scip
from graphcert.routes.cues import darts_of
from graphcert.routes.turns import count_turns

RULES = ("required", "reverse_weight")
SCIP_SECONDS = 15  # For each rural instance. It needs far longer for most.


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
        faster(f"Euler, {kind}, 10^6 edges", ours, "OR-Tools' flow alone", or_tools(*small))
        beside("10^7 edges", timed(lambda edges=large: circuit(*edges))[0], "10^6", ours)
        memory = peak_bytes(lambda edges=large: circuit(*edges)) / len(large[1])
        row("Its memory, `Graph` included", f"{memory:.1f} bytes an edge", "", "")


def load(name, **options):
    return graphcert.read_graph(DATA / "routes" / name, problem="postman", **options)


def route(graph, **options):
    rules = {key: graph.edge_data[key] for key in RULES if key in graph.edge_data}
    columns = {"weight": graph.weight, "directed": graph.directed, "nodes": len(graph.nodes)}
    streets = graphcert.Graph(graph.source, graph.target, **columns, edge_data=rules)
    return graphcert.postman_route(streets, largest_component=True, **options)


def checked(name, result):
    """The name, with the time that `verify` takes."""
    taken, proof = timed(lambda: graphcert.verify(result._graph, result))
    agree(proof.status, result.status)
    return f"{name} (`verify` {seconds(taken)})"


def towns():
    files = {"Lower Manhattan": "lowermanhattan.graphml.gz", "paris-4896": "paris-4896.csv.gz"}
    for name, file in files.items():
        graph = load(file)
        ours, result = timed(lambda graph=graph: route(graph))
        theirs, value = scip(graph, np.flatnonzero(result.uses))
        agree((result.status, round(result.value, 2)), ("optimal", round(value, 2)))
        faster(checked(name, result), ours, "SCIP", theirs)


def proofs():
    """Float lengths, as OSMnx computes them; a district; and a whole command with turn bans."""
    for name, file in (("Piedmont", "piedmont"), ("Lower Manhattan", "lowermanhattan")):
        graph = load(f"{file}.graphml.gz")
        noise = np.random.default_rng(0).uniform(1, 1.001, len(graph.weight))
        columns = {"weight": np.asarray(graph.weight) * noise, "directed": graph.directed}
        proof(f"{name}, float lengths", graphcert.Graph(graph.source, graph.target, **columns))
    proof("The Manhattan district", load("manhattan-district.csv.gz"))
    with tempfile.TemporaryDirectory() as folder:
        command = sys.executable, "-m", "graphcert", "postman", DATA / "routes" / "helsinki.osm.pbf"
        taken = timed_command([*command, "--largest-component", "-o", f"{folder}/route.gpx"])
    row("helsinki.osm.pbf to GPX, with its bans: the whole command", seconds(taken), "", "")


def proof(name, graph):
    ours, result = timed(lambda: route(graph))
    agree(result.status, "optimal")
    row(checked(name, result), seconds(ours), "", "")


def turns():
    """Without its coordinates, a route can avoid only U-turns."""
    graph = load("piedmont.graphml.gz")
    placed, blind = graphcert.postman_route(graph, largest_component=True), route(graph)
    agree(placed.exact, blind.exact)
    ours, plain = (count_turns(graph, darts_of(result)) for result in (placed, blind))
    row("Piedmont's turns of over 45°", f"{ours}", f"avoiding only U-turns {plain}", "")


def rural():
    ours = theirs = 0
    for name in ("UR532", "UR567", "UR732", "UR135", "UR152"):
        graph = load(f"{name}.csv.gz")
        own, result = timed(lambda graph=graph: route(graph))
        peer, value = scip(graph, np.arange(len(graph.weight)), SCIP_SECONDS)
        agree((result.status, result.value), ("optimal", round(value or result.value)))
        faster(checked(name, result), own, "SCIP" if value else "SCIP, unfinished at", peer)
        ours, theirs = ours + own, theirs + peer
    faster("The five together", ours, "SCIP at least", theirs)


def stopped(name, graph, **options):
    taken, result = timed(lambda: route(graph, **options), 1)
    gap = f"a gap of {100 * (1 - result.bound / result.value):.2g}%"
    row(checked(f"{name}, {len(graph.weight):,} streets", result), seconds(taken), "", gap)


def cities():
    route(sydney := load("sydney.csv.gz"), time_limit=0)  # Imports are not to be timed.
    stopped("Sydney", sydney, time_limit=1)
    stopped("Sydney", sydney, time_limit=10)
    stopped("Austin", load("austin.csv.gz"), time_limit=10)
    stopped("Paris", load("paris-17958.csv.gz"), time_limit=10)


def grid(side):
    """With 15% of its streets missing, and 30% of the others one-way."""
    random, at = np.random.default_rng(0), np.arange(side * side).reshape(side, side)
    pairs = np.stack([np.append(at[:-1], at[:, :-1]), np.append(at[1:], at[:, 1:])], axis=1)
    pairs = random.permuted(pairs[random.random(len(pairs)) < 0.85], axis=1)
    weight, is_arc = random.integers(1, 100, len(pairs)), random.random(len(pairs)) < 0.3
    return graphcert.Graph(*pairs.T, weight=weight, directed=is_arc, nodes=side * side)


def grids():
    stopped("A mixed grid", large := grid(320), gap=0.01)
    for graph in (grid(160), large):
        memory = peak_bytes(lambda graph=graph: route(graph, gap=0.025)) / len(graph.weight)
        row(f"Memory at {len(graph.weight):,} streets", f"{memory:.0f} bytes a street", "", "")


def past_the_limit(graph, limit):
    return timed(lambda: route(graph, time_limit=limit), 1)[0] - limit


def past_ctrl_c(graph, moment):
    signalling = threading.Timer(moment, signal.raise_signal, [signal.SIGINT])
    due = time.perf_counter() + moment
    signalling.start()
    agree(route(graph).status, "stopped")
    return time.perf_counter() - due


def stopping():
    """The worst of some moments, which fall in the flows, the matchings and the linear program."""
    for name, graph, moments in (
        ("Sydney", load("sydney.csv.gz"), (0.5, 2)),
        ("Paris", load("paris-17958.csv.gz"), (1, 4, 6, 7)),
        ("the mixed grid", grid(320), (0.5, 1, 3)),
    ):
        route(graph, time_limit=0)
        worst = (
            seconds(max(late(graph, moment) for moment in moments))
            for late in (past_the_limit, past_ctrl_c)
        )
        row(f"Stopping {name}: past the limit; past Ctrl-C", "; ".join(worst), "", "")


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
    faster("Paris as two-way, proved and ordered", ours, "PyMatching", theirs)


if __name__ == "__main__":
    run(euler, two_way, towns, proofs, turns, rural, cities, grids, stopping)
