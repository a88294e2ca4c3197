"""Arborescences beside LEMON, networkx, ufal.chu_liu_edmonds and pandas.

Our times run from NumPy arrays to a result with its certificate, `Graph` included.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import graphcert
from benchmarks.harness import (
    PROJECT,
    agree,
    beside,
    faster,
    one_thread,
    peak_bytes,
    row,
    run,
    seconds,
    timed,
    timed_command,
)
from benchmarks.lemon import beside_lemon

# Few cycles nest on the first seed. On the second, as on most, LEMON goes quadratic.
KIND_SEED, HARSH_SEED = 3, 0


def random_arcs(nodes, arcs, seed):
    """A random tree out of node 0, so that there is an answer, and uniform arcs besides."""
    random = np.random.default_rng(seed)
    later = np.arange(1, nodes)
    extra = arcs - len(later)
    tail = np.concatenate([random.integers(0, later), random.integers(0, nodes, extra)])
    head = np.concatenate([later, random.integers(0, nodes, extra)])
    order = random.permutation(arcs)
    return nodes, tail[order], head[order], random.integers(1, 10**6, arcs)


def neighbour_arcs(nodes):
    """Each random point to and from its 9 nearest, with lengths that differ by up to 2%."""
    from scipy.spatial import KDTree

    random = np.random.default_rng(0)
    points = random.random((nodes, 2))
    distance, nearest = KDTree(points).query(points, 10)
    own, other = np.repeat(np.arange(nodes), 9), nearest[:, 1:].ravel()
    length = np.tile(distance[:, 1:].ravel(), 2) * random.uniform(0.98e9, 1.02e9, 2 * len(own))
    return nodes, np.concatenate([own, other]), np.concatenate([other, own]), length.astype(int)


def nested_arcs(nodes):
    """Node v joins the cycle of all earlier ones, and the root has a dear arc to each."""
    inner, every = np.arange(1, nodes - 1), np.arange(1, nodes)
    tail = np.concatenate([inner, inner + 1, np.zeros_like(every)])
    head = np.concatenate([inner + 1, np.ones_like(inner), every])
    return nodes, tail, head, np.concatenate([np.ones_like(inner), inner, 10 * nodes + every])


def build(nodes, tail, head, weight):
    return graphcert.Graph(tail, head, weight=weight, nodes=nodes)


def solve(*instance):
    return graphcert.min_arborescence(build(*instance), 0)


def on_one_thread(work, ours, repeats=3):
    with one_thread():
        alone, _ = timed(work, repeats)
    beside("On one thread", alone, "all", ours)


def solve_and_verify(name, instance, *, with_lemon=False):
    ours, result = timed(lambda: solve(*instance))
    if with_lemon:
        beside_lemon("arborescence", name, instance, ours, result.value)
    else:  # It would take minutes.
        row(name, seconds(ours), "", "")
    on_one_thread(lambda: solve(*instance), ours)
    graph = build(*instance)
    checking, _ = timed(lambda: graphcert.verify(graph, result))
    beside("`verify` on it", checking, "solve", ours)
    return ours


def random_graph():
    instance = nodes, tail, head, weight = random_arcs(10**6, 10**7, KIND_SEED)
    ours = solve_and_verify("Random, 10^6 nodes, 10^7 arcs", instance, with_lemon=True)
    per_arc = peak_bytes(lambda: solve(*instance)) / len(tail)
    row("Its memory above the input", f"{per_arc:.1f} bytes an arc", "", "")
    # Floats that order the arcs as the integers did, so that the cycles are the same.
    jittered = weight + np.random.default_rng(0).random(len(weight))
    floats, _ = timed(lambda: solve(nodes, tail, head, jittered))
    beside("With float64 weights (128 bits)", floats, "integers", ours)


def harsh_random_graph():
    instance = random_arcs(10**6, 10**7, HARSH_SEED)
    solve_and_verify("Random, on a seed where cycles nest deeply", instance)


def neighbours():
    solve_and_verify("9 nearest neighbours, 10^6 nodes", neighbour_arcs(10**6))
    instance = neighbour_arcs(10**5)
    ours, result = timed(lambda: solve(*instance))
    beside_lemon("arborescence", "9 nearest neighbours, 10^5 nodes", instance, ours, result.value)


def complete():
    matrix = np.random.default_rng(0).integers(1, 10**6, (2000, 2000))
    ours, result = timed(lambda: graphcert.min_arborescence(graphcert.Graph.from_matrix(matrix), 0))
    graphcert.verify(matrix, result)
    tail, head = np.nonzero(~np.eye(len(matrix), dtype=bool))
    instance = len(matrix), tail, head, matrix[tail, head]
    beside_lemon("arborescence", "Complete, 2,000 nodes, as a matrix", instance, ours, result.value)


def nested():
    small, large = nested_arcs(10**5), nested_arcs(10**6)
    base, _ = timed(lambda: solve(*small), 10)
    ours, result = timed(lambda: solve(*large), 10)
    graphcert.verify(build(*large), result)
    beside("A chain of nested cycles, 10^6 nodes", ours, "10^5 nodes", base)


def small_graph():
    import networkx

    instance = _, tail, head, weight = random_arcs(1000, 10**4, 0)
    graph = networkx.MultiDiGraph()
    arcs = zip(tail.tolist(), head.tolist(), weight.tolist(), strict=True)
    graph.add_weighted_edges_from(arc for arc in arcs if arc[1] != 0)
    theirs, tree = timed(lambda: networkx.minimum_spanning_arborescence(graph))
    ours, result = timed(lambda: solve(*instance), 50)
    agree(result.value, tree.size("weight"))
    faster("Random, 1,000 nodes, 10^4 arcs", ours, "networkx", theirs)


def sentences():
    from ufal.chu_liu_edmonds import chu_liu_edmonds

    scores = np.random.default_rng(0).normal(size=(10_000, 30, 30))
    theirs, trees = timed(lambda: [chu_liu_edmonds(sentence)[0] for sentence in scores])
    ours, heads = timed(lambda: graphcert.decode_heads(scores, single_root=False), 10)
    agree(heads.tolist(), trees)
    faster("10,000 matrices of 30x30", ours, "ufal", theirs)
    on_one_thread(lambda: graphcert.decode_heads(scores, single_root=False), ours, 10)
    ours, _ = timed(lambda: graphcert.decode_heads(scores), 10)
    faster("With a single root, which ufal does not enforce", ours, "ufal", theirs)


def disjoint():
    random = np.random.default_rng(0)
    cycles = [random.permutation(1000) for _ in range(3)]
    tail = np.concatenate([*cycles, random.integers(0, 1000, 7000)])
    head = np.concatenate([*(np.roll(c, 1) for c in cycles), random.integers(0, 1000, 7000)])
    graph = graphcert.Graph(tail, head, nodes=1000)
    ours, result = timed(lambda: graphcert.disjoint_arborescences(graph, 0, 3))
    agree(graphcert.verify(graph, result).value, 3)
    row("3 disjoint trees, 1,000 nodes, 10^4 arcs", seconds(ours), "", "")


def reading():
    import pandas
    import pyarrow
    import pyarrow.csv

    _, tail, head, weight = random_arcs(10**6, 10**7, KIND_SEED)
    names = np.char.add("n", np.arange(10**6).astype(str))
    tables = {
        "Reading a CSV of 10^7 arcs": (tail, head, weight),
        "With weights of 17 digits": (tail, head, np.random.default_rng(0).random(len(tail))),
        "With named nodes and decimal weights": (names[tail], names[head], weight / 1000),
    }
    for name, columns in tables.items():
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            file.write(b"source,target,weight\n")
            plain = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
            pyarrow.csv.write_csv(pyarrow.table(list(columns), names=list("uvw")), file, plain)
            file.flush()
            theirs, _ = timed(lambda: pandas.read_csv(file.name))
            ours, _ = timed(lambda: graphcert.read_graph(file.name, problem="arborescence"))
        beside(name, ours, "pandas", theirs)


def start_up():
    command = [Path(sys.executable).with_name("graphcert"), "arborescence"]
    ours = timed_command([*command, PROJECT / "examples" / "irrigation.csv"], 10)
    base = timed_command([sys.executable, "-c", "import numpy, pyarrow"], 10)
    beside("A small file through the command", ours, "importing NumPy and pyarrow", base)


if __name__ == "__main__":
    run(
        random_graph,
        harsh_random_graph,
        neighbours,
        complete,
        nested,
        small_graph,
        sentences,
        disjoint,
        reading,
        start_up,
    )
