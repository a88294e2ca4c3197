"""Signed paths beside SciPy's Dijkstra on the double cover, which finds only walks, and LEMON."""

import math
import warnings

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import graphcert
from benchmarks.harness import DATA, agree, at_most, faster, row, run, seconds, timed
from benchmarks.lemon import beside_lemon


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


def beside_verify(name, instance):
    ours, result = timed(lambda: graphcert.signed_distances(build(*instance), 0), 5)
    checking, _ = timed(lambda: graphcert.verify(result._graph, result), 5)
    return ours, result, lambda: at_most(name, checking, "solve", ours, 3)


def all_targets():
    for kind, make in (("Random", random_edges), ("Grid", grid_edges)):
        for power in (5, 6):
            instance = make(10**power)
            ours, result, print_verify = beside_verify("`verify` on it", instance)
            theirs, walks = timed(
                lambda edges=instance: dijkstra(double_cover(*edges), indices=0), 5
            )
            shortest = np.minimum(result.positive, result.negative)
            agree(np.array_equal(shortest, walks.reshape(-1, 2).min(axis=1)), True)
            faster(f"{kind}, 10^{power} nodes, all targets", ours, "SciPy", theirs, 1)
            print_verify()
    beside_verify("`verify` on one cycle of 10^6 nodes", cycle_edges(10**6))[2]()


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
        beside_lemon("matching", name, doubled(*instance, 0, end), ours, 2 * result.value, 10)


def all_pairs():
    with warnings.catch_warnings(action="ignore"):
        graph = graphcert.read_graph(DATA / "paths/trrust.tsv", problem="influence")
    arcs = np.unique(np.stack([graph.source, graph.target, graph.sign]), axis=1)
    instance = len(graph.nodes), arcs[0], arcs[1], np.ones(arcs.shape[1], int), arcs[2], True

    def solve():
        result = graphcert.influence_matrix(build(*instance))
        return result, result.positive, result.negative

    ours, (result, *_) = timed(solve)
    starts = 2 * np.arange(len(graph.nodes))
    theirs, _ = timed(lambda: dijkstra(double_cover(*instance), indices=starts))
    at_most("All pairs of TRRUST, to two full matrices", ours, "SciPy", theirs, 5)
    row(
        "`verify` on it",
        seconds(timed(lambda: graphcert.verify(result._graph, result))[0]),
        "",
        "",
        "",
    )


if __name__ == "__main__":
    run(all_targets, one_pair, all_pairs)
