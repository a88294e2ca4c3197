"""Signed paths beside SciPy's Dijkstra on the double cover, which finds only walks, and LEMON."""

import math
import sys
import tempfile
import warnings
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import graphcert
from benchmarks.harness import (
    DATA,
    agree,
    beside,
    faster,
    one_thread,
    row,
    run,
    seconds,
    timed,
    timed_command,
)
from benchmarks.lemon import beside_lemon

OMNIPATH = DATA / "paths/omnipath.tsv"
THREADS = {"one thread": one_thread, "all threads": nullcontext}


def signed(nodes, source, target):
    """Lengths from 1 to 100, and half the edges negative."""
    random = np.random.default_rng(1)
    return (
        nodes,
        source,
        target,
        random.integers(1, 101, len(source)),
        random.choice([1, -1], len(source)),
    )


def random_edges(nodes):
    """Five edges a node. None is parallel to another, since SciPy would add their lengths."""
    random = np.random.default_rng(0)
    pairs = np.sort(random.integers(0, nodes, (5 * nodes, 2)), axis=1)
    keys = np.unique(pairs[pairs[:, 0] != pairs[:, 1]] @ [nodes, 1])
    return signed(nodes, *np.divmod(random.permutation(keys), nodes))


def grid_edges(nodes):
    side = math.isqrt(nodes)
    at = np.arange(side * side).reshape(side, side)
    return signed(side * side, np.append(at[:-1], at[:, :-1]), np.append(at[1:], at[:, 1:]))


def cycle_edges(nodes):
    nodes, source, target, weight, sign = signed(
        nodes, np.arange(nodes), np.roll(np.arange(nodes), -1)
    )
    sign[0] *= -sign.prod()
    return nodes, source, target, weight, sign


def build(nodes, source, target, weight, sign, directed=False):
    return graphcert.Graph(source, target, weight=weight, sign=sign, directed=directed, nodes=nodes)


def double_cover(nodes, source, target, weight, sign, directed=False):
    source, target, is_negative = source.astype(np.int32), target.astype(np.int32), sign < 0
    tails = [2 * source, 2 * source + 1]
    heads = [2 * target + is_negative, 2 * target + ~is_negative]
    if not directed:
        tails, heads = tails + heads, heads + tails
    entries = (
        np.tile(weight.astype(float), len(tails)),
        (np.concatenate(tails), np.concatenate(heads)),
    )
    return csr_array(entries, (2 * nodes, 2 * nodes))


def solved(instance):
    return timed(lambda: graphcert.signed_distances(build(*instance), 0), 5)


def beside_verify(name, solving, result):
    beside(name, timed(lambda: graphcert.verify(result._graph, result))[0], "solve", solving)


def all_targets():
    for kind, make in (("Random", random_edges), ("Grid", grid_edges)):
        for power in (5, 6):
            instance = make(10**power)
            ours, result = solved(instance)
            theirs, walks = timed(
                lambda edges=instance: dijkstra(double_cover(*edges), indices=0), 5
            )
            shortest = np.minimum(result.positive, result.negative)
            agree(np.array_equal(shortest, walks.reshape(-1, 2).min(axis=1)), True)
            faster(f"{kind}, 10^{power} nodes, all targets", ours, "SciPy", theirs)
            if power == 6:
                with one_thread():
                    faster("On one thread", solved(instance)[0], "SciPy", theirs)
            beside_verify("`verify` on it", ours, result)
    beside_verify("`verify` on one cycle of 10^6 nodes", *solved(cycle_edges(10**6)))


def doubled(nodes, source, target, weight, sign, start, end):
    """The paper's reduction, with all lengths doubled so that their halves are whole."""
    is_split = sign > 0
    middles = nodes + np.arange(is_split.sum())
    tails = np.concatenate([source[~is_split], source[is_split], middles])
    heads = np.concatenate([target[~is_split], middles, target[is_split]])
    lengths = np.concatenate([2 * weight[~is_split], weight[is_split], weight[is_split]])
    every = np.arange(nodes + len(middles))
    tails, heads = (
        np.concatenate([2 * ends, 2 * ends + 1, 2 * every + side])
        for side, ends in enumerate((tails, heads))
    )
    lengths = np.concatenate([lengths, lengths, 0 * every])
    is_node = np.ones(2 * len(every), bool)
    is_node[[2 * end, 2 * start + 1]] = False
    kept, number = is_node[tails] & is_node[heads], is_node.cumsum() - 1
    return is_node.sum(), number[tails[kept]], number[heads[kept]], lengths[kept]


def one_pair():
    """To the farthest node that needs a blossom, so that stopping early saves least."""
    for kind, make in (("Random", random_edges), ("Grid", grid_edges)):
        instance = make(10**5)
        every = graphcert.signed_distances(build(*instance), 0)
        is_far = np.isfinite(every.positive) & (every.positive > every.negative)
        end = int(np.where(is_far, every.positive, 0).argmax())
        ours, result = timed(
            lambda edges=instance, end=end: graphcert.signed_path(build(*edges), 0, end), 5
        )
        name = f"{kind}, 10^5 nodes, one far pair"
        beside_lemon("matching", name, doubled(*instance, 0, end), ours, 2 * result.value)


def regulatory_network(file):
    """With unit lengths and no repeated arc, since SciPy would add their lengths."""
    with warnings.catch_warnings(action="ignore"):
        graph = graphcert.read_graph(file, problem="influence")
    arcs = np.unique(np.stack([graph.source, graph.target, graph.sign]), axis=1)
    return len(graph.nodes), arcs[0], arcs[1], np.ones(arcs.shape[1], int), arcs[2], True


def all_walks(instance):
    starts = 2 * np.arange(instance[0])
    return timed(lambda: dijkstra(double_cover(*instance), indices=starts))[0]


def all_pairs():
    instance = regulatory_network(DATA / "paths/trrust.tsv")

    def solve():
        result = graphcert.influence_matrix(build(*instance))
        return result, result.positive, result.negative

    theirs = all_walks(instance)
    for threads, limited in THREADS.items():
        with limited():
            ours, (result, *_) = timed(solve)
            beside(f"All pairs of TRRUST, to two full matrices, {threads}", ours, "SciPy", theirs)
            beside_verify("`verify` on it", ours, result)


def on_omnipath(command, *words):
    return timed_command([sys.executable, "-m", "graphcert", command, OMNIPATH, *words])


def influence():
    theirs = all_walks(regulatory_network(OMNIPATH))
    for threads, limited in THREADS.items():
        with limited():
            name = f"`influence` on OmniPath, verified, {threads}"
            beside(name, on_omnipath("influence"), "SciPy", theirs)


def influence_tables():
    with tempfile.TemporaryDirectory() as folder:
        for name, *words in (["x.csv"], ["x.csv", "--skip-none"], ["x.parquet", "--skip-none"]):
            table = Path(folder, name)
            ours = on_omnipath("influence", "--output", table, *words)
            size = f"{table.stat().st_size / 1e6:,.0f} MB"
            row(f"With `{' '.join(['--output', name, *words])}`: {size}", seconds(ours), "", "")


def loops():
    row("`loops` on OmniPath, every node, verified", seconds(on_omnipath("loops")), "", "")


if __name__ == "__main__":
    run(all_targets, one_pair, all_pairs, influence, influence_tables, loops)
