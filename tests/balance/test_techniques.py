"""Each technique alone, and all together, against brute force."""

import random
from itertools import combinations

import networkx
import numpy as np
import pytest

from graphcert import Graph, vertex_frustration_index
from graphcert.balance import frustration, search
from graphcert.balance.blocks import Blocks
from graphcert.balance.packing import CYCLE, Rows
from graphcert.balance.pool import SeedRota
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from tests.balance import oracle
from tests.balance.oracle import proved

# The part of a certificate that shows each technique at work.
TRACES = {
    "dominance": "dominating_edges",
    "elimination": "eliminated_edges",
    "ordering": "eliminated_edges",
    "parity": "block_edges",
    "pentagons": "pentagon_amounts",
    "contraction": "cycle_edges",
}


def exact_results(seed, sizes, count):
    rng = random.Random(seed)
    for turn in range(count):
        graph = oracle.dense_graph(rng, oracle.SIZES[sizes[turn % len(sizes)]], most_nodes=8)
        result = proved(graph)
        assert result.exact == result.exact_bound == oracle.frustration(graph)
        yield result


@pytest.mark.parametrize("sizes", oracle.SIZES)
def test_cycles_and_branching_alone_are_exact(sizes, use_only):
    use_only()
    results = list(exact_results(sizes, [sizes], 4))
    assert all(result.status == "optimal" for result in results)
    if sizes in ("unit", "huge"):
        assert any((result.certificate.branch >= 0).any() for result in results)


@pytest.mark.parametrize("technique", TRACES)
def test_each_technique_alone_is_exact(technique, use_only):
    use_only(technique)
    # Parity has something to round only where the weights are few and small.
    sizes = [*oracle.SIZES, *["unit"] * (30 if technique == "parity" else 3)]
    results = list(exact_results(technique, sizes, len(sizes) + 5))
    assert any(TRACES[technique] in result.certificate for result in results)


@pytest.mark.parametrize("techniques", [TRACES, ["dominance", "parity", "pentagons"]])
def test_techniques_together_are_exact(techniques, use_only):
    use_only(*techniques)
    assert len(list(exact_results(1, list(oracle.SIZES), 30))) == 30


@pytest.mark.parametrize(
    ("techniques", "trace"),
    [
        ([], "branch"),
        (["cliques"], "clique_amounts"),
        (["elimination"], "elimination_order"),
        (["ordering"], "elimination_order"),
        (["cliques", "elimination"], "elimination_order"),
    ],
)
def test_each_technique_of_the_vertex_index_is_exact(techniques, trace, use_only):
    use_only(*techniques)
    rng, traces = random.Random(trace), 0
    for turn in range(20):
        graph = (oracle.dense_graph if turn % 2 else oracle.random_graph)(rng, most_nodes=7)
        result = proved(graph, vertex_frustration_index)
        assert result.value == result.bound == oracle.vertex_frustration(graph)
        traces += np.size(result.certificate.get(trace, ())) > 1
    assert traces


def test_the_negative_clique_of_seven_needs_a_tree_or_more_than_cycles(use_only):
    assert len(proved(oracle.clique(7)).certificate.leaf_cycles) == 0
    use_only()
    result = proved(oracle.clique(7))
    assert (result.value, result.bound) == (9, 9)
    assert len(result.certificate.leaf_cycles) > 1


@pytest.mark.parametrize("techniques", [[], ["elimination"], ["parity"], ["pentagons"]])
def test_each_block_is_proved_by_itself(techniques, use_only):
    use_only(*techniques)
    pairs = [(4 * k + u, 4 * k + v) for k in range(6) for u, v in combinations(range(5), 2)]
    result = proved(oracle.all_negative(pairs, [3] * 50 + [4] * 10))
    assert (result.value, result.status) == (5 * 12 + 16, "optimal")


def test_elimination_and_branching_agree_past_brute_force(use_only, monkeypatch):
    rng = random.Random(2)
    graphs = []
    for seed in range(2):
        pairs = list(networkx.gnm_random_graph(18, 90, seed).edges)
        graphs.append(oracle.all_negative(pairs, [oracle.SIZES["huge"](rng) for _ in pairs]))
    solvers = (oracle.frustration_index, vertex_frustration_index)
    use_only("ordering")
    monkeypatch.setattr(search, "_STEPS_PER_NODE", 10**8)
    eliminated = [proved(graph, solver) for graph in graphs for solver in solvers]
    assert any("eliminated_edges" in result.certificate for result in eliminated)
    use_only()
    branched = [proved(graph, solver) for graph in graphs for solver in solvers]
    assert [r.exact_bound for r in eliminated] == [r.exact for r in branched]


def test_contraction_moves_a_region_that_no_single_node_would_leave():
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(8, 8))
    source, target = np.array(grid.edges).T
    graph = Incidence(paired(source, target), 64)
    ones = Numbers.repeat(1, graph.edges)
    blocks = Blocks.split(graph, np.zeros(graph.edges, bool), ones, Deadline())[0]
    blocks._take((np.arange(64) < 32).astype(np.uint8))
    assert blocks.total() == 8
    frustration.search_contracted(blocks, np.zeros(graph.edges), 0.02)
    assert blocks.total() == 0


def test_seeds_that_find_no_cycle_take_turns_and_none_is_forgotten():
    seeds = np.arange(9000) % 3 == 0
    rota, tries = SeedRota(len(seeds)), np.zeros(len(seeds), int)
    found = Rows.of(CYCLE, Ragged(np.array([3], np.int32), np.array([3, 4, 5], np.int32)))
    assert np.array_equal(rota.due(seeds, 10), seeds)
    for stage in range(10, 14):
        rota.learn(found, stage)
        tries += rota.due(seeds, stage + 1)
    assert np.array_equal(tries, np.where(np.arange(9000) == 3, 4, seeds))


def test_a_long_chain_of_dominating_edges_stays_within_the_rounds_allowed(use_only):
    use_only("dominance", "elimination")
    spokes = [(hub, v, 1) for v in range(2, 400) for hub in (0, 1)]
    chain = [(v, v + 1, -(2**v)) for v in range(2, 399)]
    source, target, weight = zip(*spokes, *chain, strict=True)
    assert proved(Graph(source, target, weight=weight)).status == "optimal"
