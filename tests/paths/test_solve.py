import math
import os
import pickle
import random
import signal
from itertools import count, product
from types import SimpleNamespace

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from graphcert import (
    Graph,
    InputError,
    InputWarning,
    influence_matrix,
    read_graph,
    signed_distances,
    signed_path,
    solution_table,
    verify,
)
from graphcert.paths import forecast, sweep
from tests.damage import document_of, loaded
from tests.paths import oracle


def proved(solver, graph, *arguments, **options):
    result = solver(graph, *arguments, **options)
    assert verify(graph, result).status == result.status
    return result


@pytest.mark.parametrize("lengths", oracle.LENGTHS)
@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
def test_lengths_and_paths_are_those_of_brute_force(way, lengths):
    rng = random.Random(way + lengths)
    for _ in range(60):
        graph = oracle.random_graph(rng, oracle.LENGTHS[lengths], oracle.ONE_WAY_SHARES[way])
        exclude = [node for node in graph.nodes[1:] if rng.random() < 0.05]
        best = oracle.distances(graph, 0, exclude)
        result = proved(signed_distances, graph, 0, exclude=exclude)
        for (node, sign), length in best.items():
            assert (result.exact_positive if sign > 0 else result.exact_negative)[node] == length
            path = result.path(node, sign)
            assert (path is None) == (length == math.inf)
            if path is not None:
                oracle.assert_is_path(graph, path, 0, node, sign, length)
        for node, sign in rng.choices([goal for goal in best if goal[0] not in exclude], k=3):
            one = proved(signed_path, graph, 0, node, sign, exclude=exclude)
            assert (math.inf if one.status == "infeasible" else one.exact) == best[node, sign]


@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
def test_the_influence_matrix_is_that_of_brute_force(way):
    rng = random.Random(way)
    names = {(0, 0): "none", (1, 0): "activator", (0, 1): "inhibitor", (1, 1): "ambivalent"}
    for _ in range(25):
        graph = oracle.random_graph(rng, one_way=oracle.ONE_WAY_SHARES[way])
        sources = rng.choice([None, rng.sample(graph.nodes, len(graph.nodes) // 2)])
        result = proved(influence_matrix, graph, sources, graph.nodes[::-1])
        for (row, source), (column, target) in product(
            *map(enumerate, (result.sources, result.targets))
        ):
            lengths = [oracle.distances(graph, source)[target, sign] for sign in (1, -1)]
            assert [result.positive[row, column], result.negative[row, column]] == lengths
            exists = tuple(length < math.inf and source != target for length in lengths)
            assert result.effects[row, column] == names[exists]


def test_large_graphs_agree_with_the_reduction_to_a_matching():
    rng = random.Random(1)
    for _ in range(3):
        graph = oracle.random_graph(rng, lambda rng: rng.randint(0, 9), nodes=200)
        source = int(np.bincount(graph.source).argmax())
        result = proved(signed_distances, graph, source)
        for target in np.argsort(np.where(np.isinf(result.negative), 0, result.negative))[-2:]:
            assert result.positive[target] == oracle.by_matching(graph, source, int(target))


def test_branching_agrees_with_blossoms_where_both_apply():
    rng = random.Random(2)
    for _ in range(40):
        graph = oracle.random_graph(rng, nodes=30)
        ends = np.append(graph.source, graph.target), np.append(graph.target, graph.source)
        both_ways = Graph(*ends, sign=np.tile(graph.sign, 2), weight=[*graph.weight] * 2, nodes=30)
        one, other = (proved(signed_distances, each, 0) for each in (graph, both_ways))
        assert np.array_equal([one.positive, one.negative], [other.positive, other.negative])


def test_a_positive_path_decides_a_path_through_a_given_node():
    for seed in range(40):
        digraph = networkx.gnm_random_graph(7, 13, seed, directed=True)
        exists = any(2 in path for path in networkx.all_simple_paths(digraph, 0, 1))
        arcs = [("start", 0), *digraph.edges]
        sign = [-1 if tail in ("start", 2) else 1 for tail, _ in arcs]
        graph = Graph(*zip(*arcs, strict=True), sign=sign, nodes=["start", *digraph])
        assert (proved(signed_path, graph, "start", 1).status == "optimal") == exists


@pytest.mark.parametrize("directed", [False, True])
def test_a_path_of_a_million_edges(directed):
    last = 10**6
    sign = np.ones(last + 1, np.int8)
    sign[last // 2] = -1
    tails = np.arange(last + 1)
    ring = Graph(tails, (tails + 1) % (last + 1), sign=sign, directed=directed, nodes=last + 1)
    assert proved(signed_path, ring, 0, last, -1).value == last


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("longest", [1, 100, 2**40])
def test_the_queue_orders_keys_of_any_spread_as_scipy_does(directed, longest):
    rng, nodes = np.random.default_rng(longest), 20_000
    source, target = np.divmod(np.unique(rng.integers(0, nodes**2, 4 * nodes)), nodes)
    weight, sign = rng.integers(1, longest + 1, len(source)), rng.choice([1, -1], len(source))
    graph = Graph(source, target, weight=weight, sign=sign, directed=directed, nodes=nodes)
    result = proved(signed_distances, graph, int(source[0]))
    matrix = csr_array((weight.astype(float), (source, target)), (nodes, nodes))
    unsigned = dijkstra(matrix, directed, indices=source[0])
    assert np.array_equal(np.minimum(result.positive, result.negative), unsigned)


def test_threads_change_no_answer_and_no_proof(monkeypatch):
    graph = oracle.random_graph(random.Random(4), one_way=1, nodes=150)
    monkeypatch.setattr("graphcert.paths.check.lengths._PAIRS_FOR_THREADS", 0)
    on_all = document_of(proved(influence_matrix, graph))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert document_of(proved(influence_matrix, graph)) == on_all


def test_too_many_sources_are_announced_once_and_early(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(sweep, "_MOST_ROWS_PER_WAVE", 1)
    monkeypatch.setattr(forecast, "time", SimpleNamespace(monotonic=count(step=30).__next__))
    # Ten sources take 30 s each by this clock, and ten dead ends take nothing.
    graph = Graph(range(10), range(10, 20), sign=[1] * 10, nodes=20)
    with pytest.warns(InputWarning, match=r"all 20 sources would take about 300 s \(5 min") as said:
        influence_matrix(graph, time_limit=100)
    assert len(said) == 1
    assert influence_matrix(graph, time_limit=None).status == "optimal"


def test_the_table_of_a_result_can_skip_the_pairs_without_an_effect():
    table = solution_table(influence_matrix(Graph([1, 2], [2, 3], sign=[1, -1])), skip_none=True)
    assert table.select(["source", "target", "effect"]).to_pydict() == {
        "source": [1, 1, 2],
        "target": [2, 3, 3],
        "effect": ["activator", "inhibitor", "inhibitor"],
    }


def test_dags_and_balanced_graphs_never_branch():
    rng = np.random.default_rng(3)
    source, target, marks = *rng.integers(0, 60, (2, 400)), rng.choice([1, -1], 60)
    acyclic = Graph(
        np.minimum(source, target), np.maximum(source, target), sign=rng.choice([1, -1], 400)
    )
    for graph in (acyclic, Graph(source, target, sign=marks[source] * marks[target])):
        assert (influence_matrix(graph).certificate.branch == -1).all()


def test_one_pair_stops_early():
    tails = np.arange(1000)
    line = Graph([*tails, 0], [*tails + 1, 2], sign=[1] * 1000 + [-1], directed=False)
    assert len(proved(signed_path, line, 0, 1, -1).certificate.tree) < 5


def test_from_a_node_to_itself_only_the_empty_path_counts():
    for directed in (False, True):
        graph = Graph("aab", "aba", sign=[-1, 1, -1], directed=directed)
        empty, none = (proved(signed_path, graph, "a", "a", sign) for sign in (1, -1))
        assert (empty.value, empty.nodes, none.status) == (0, ("a",), "infeasible")


def test_parity_counts_edges_of_a_graph_without_signs():
    ring = networkx.cycle_graph(5)
    networkx.set_edge_attributes(ring, 0, "weight")
    even, odd = (proved(signed_path, ring, 0, 1, parity=word) for word in ("even", "odd"))
    assert (even.nodes, odd.nodes) == ((0, 4, 3, 2, 1), (0, 1))
    assert list(even.to_networkx().edges()) == [(0, 4), (4, 3), (3, 2), (2, 1)]


def hard_graph():
    """Only the long way round is negative, and the grid hides that behind countless walks."""
    grid = networkx.grid_2d_graph(9, 9)
    arcs = [((0, 0), "in", 1), *((u, v, 1) for u, v in grid.edges)]
    source, target, sign = zip(*arcs, ((8, 8), (0, 8), -1), ((8, 0), "out", 1), strict=True)
    return Graph(source, target, sign=sign, directed=[False] * len(arcs) + [True, True])


def test_at_the_limit_a_pair_has_a_bound_and_is_not_called_infeasible():
    graph = hard_graph()
    at_once, later = (proved(signed_path, graph, "in", "out", -1, time_limit=t) for t in (0, 0.2))
    assert (later.status, later.value, later.certified) == ("stopped", None, True)
    assert 0 < at_once.bound <= later.bound
    assert verify(graph, loaded(document_of(later))).bound == later.bound


def test_a_hard_target_starves_no_other():
    graph = hard_graph()
    result = proved(signed_distances, graph, "in", time_limit=0.3)
    out, near = graph.nodes.index("out"), graph.nodes.index((1, 8))
    assert (result.status, result.positive[out], np.isnan(result.negative[out])) == (
        "stopped",
        10,
        True,
    )
    assert result.negative[near] == result.negative_bound[near] == 19
    assert verify(graph, loaded(document_of(result))).status == "stopped"
    with pytest.raises(InputError, match="stopped before"):
        result.path("out", -1)


@pytest.mark.parametrize("limit", [0, 0.3])
def test_a_stopped_matrix_calls_open_pairs_unknown(limit):
    graph = hard_graph()
    result = proved(influence_matrix, graph, ["in", "out"], ["out"], time_limit=limit)
    assert (result.status, result.effects[0, 0]) == ("stopped", "unknown")
    assert verify(graph, loaded(document_of(result))).status == "stopped"


@pytest.mark.parametrize("solver", [signed_distances, influence_matrix])
def test_ctrl_c_keeps_what_is_known(solver):
    signals = [signal.SIGINT]

    def interrupt(_):
        if signals:
            os.kill(os.getpid(), signals.pop())

    source = "in" if solver is signed_distances else ["in", "out"]
    result = proved(solver, hard_graph(), source, progress=interrupt)
    assert (result.status, result._interrupted) == ("stopped", True)


def test_results_pickle_after_use():
    result = signed_distances(Graph("ab", "bc", sign=[1, -1], directed=False), "a")
    assert result.path("c", -1).nodes == pickle.loads(pickle.dumps(result)).path("c", -1).nodes


@pytest.mark.parametrize(
    ("columns", "arguments", "cause"),
    [
        ({"sign": [1, 1]}, {"target": "TP35"}, "did you mean 'TP53'"),
        ({"sign": [1, 1]}, {"exclude": ["mdm2"]}, "did you mean 'MDM2'"),
        ({"sign": [1, 1]}, {"exclude": "TP53"}, "cannot be excluded"),
        ({"sign": [1, 1]}, {"sign": 0}, "must be 1 or -1"),
        ({"sign": [1, 1], "weight": [1, -2]}, {}, "row 1: the length is negative.*NP-hard"),
        ({"weight": [0, -2]}, {}, "row 0: a weight of 0 has no sign"),
        ({"weight": ["1e-700", 1]}, {}, "more than 640 digits"),
    ],
)
def test_bad_questions_say_why(columns, arguments, cause):
    graph = Graph(["ATM", "MDM2"], ["MDM2", "TP53"], **columns)
    with pytest.raises(InputError, match=cause):
        signed_path(graph, **{"source": "ATM", "target": "TP53", **arguments})


@pytest.mark.filterwarnings("ignore:.*left out 4,325 rows")
@pytest.mark.parametrize(
    ("name", "paths", "total"),
    [("t-cell.sif", 6501, 54713), ("egfr.sif", 36478, 445782), ("trrust.tsv", 1065093, None)],
)
@pytest.mark.filterwarnings("ignore:.*differ only by case")
def test_all_pairs_have_their_published_totals(public_data, name, paths, total):
    graph = read_graph(public_data / "paths" / name, problem="influence")
    result = influence_matrix(graph) if total is None else proved(influence_matrix, graph)
    lengths = np.concatenate([result.exact_positive.to_floats(), result.exact_negative.to_floats()])
    assert np.isfinite(lengths).sum() - len(graph.nodes) == paths
    assert total in (None, lengths[np.isfinite(lengths)].sum())
