import csv
import pickle
import random
from itertools import combinations, product

import networkx
import numpy as np
import pandas
import pytest

from graphcert import (
    Graph,
    InputError,
    InputWarning,
    balanced_partition,
    frustration_index,
    read_graph,
    verify,
    vertex_frustration_index,
)
from graphcert.textbook.farley_proskurowski import farley_proskurowski
from graphcert.textbook.harary_kabell import harary_kabell
from tests.balance import oracle
from tests.balance.oracle import proved
from tests.damage import document_of, loaded


def hard_graph(nodes=150, edges=900):
    rng = np.random.default_rng(1)
    return Graph(*rng.integers(0, nodes, (2, edges)), sign=rng.choice([1, -1], edges))


def test_balance_agrees_with_brute_force_and_the_textbook():
    rng, answers = random.Random(1), set()
    for _ in range(400):
        graph = oracle.random_graph(rng)
        is_balanced = proved(graph, balanced_partition).status == "optimal"
        *_, last = harary_kabell(len(graph.nodes), oracle.rows(graph))
        assert is_balanced == (oracle.frustration(graph) == 0) == (last.kind == "done")
        answers.add(is_balanced)
    assert answers == {True, False}


@pytest.mark.parametrize("sizes", oracle.SIZES)
def test_the_index_is_that_of_brute_force(sizes):
    rng = random.Random(sizes)
    for _ in range(50):
        graph = oracle.random_graph(rng, oracle.SIZES[sizes])
        result = proved(graph)
        assert (result.status, result.certified) == ("optimal", True)
        assert result.exact == result.exact_bound == oracle.frustration(graph)


def test_switching_any_nodes_keeps_the_index():
    graph, rng = hard_graph(40, 160), np.random.default_rng(2)
    index = proved(graph).value
    for _ in range(5):
        marks = rng.choice([1, -1], len(graph.nodes))
        sign = graph.sign * marks[graph.source] * marks[graph.target]
        assert proved(Graph(graph.source, graph.target, sign=sign)).value == index


def test_with_all_edges_negative_it_is_what_a_maximum_cut_leaves():
    for seed in range(10):
        pairs = list(networkx.gnm_random_graph(9, 20, seed).edges)
        cut = max(sum(side[u] != side[v] for u, v in pairs) for side in product((0, 1), repeat=9))
        assert proved(oracle.all_negative(pairs)).value == len(pairs) - cut


@pytest.mark.parametrize("nodes", [5, 6, 2001])
def test_the_negative_fan_loses_every_other_spoke(nodes):
    pairs = [(0, v) for v in range(1, nodes)] + [(v, v + 1) for v in range(1, nodes - 1)]
    assert proved(oracle.all_negative(pairs)).value == (nodes - 1) // 2


def test_outerplanar_graphs_reduce_wholly_and_agree_with_the_textbook():
    rng = random.Random(3)
    for nodes in range(3, 200, 4):
        edges = oracle.outerplanar_edges(rng, nodes)
        weights = [rng.randint(1, 9) for _ in edges]
        source, target, sign = zip(*edges, strict=True)
        result = proved(Graph(source, target, sign=sign, weight=weights), time_limit=0)
        *_, last = farley_proskurowski(nodes, edges, weights)
        assert (result.status, result.value) == ("optimal", last.facts["value"])
        assert not len(result.certificate.cycle_sizes)


@pytest.mark.parametrize("sizes", ["floats", "near ties", "a few giants", "tenths as floats"])
def test_fine_weights_on_a_large_graph_are_proved_exactly(sizes, use_only):
    use_only()
    rng, edges = random.Random(sizes), list(networkx.grid_graph([4, 4, 4]).edges)
    weight = [oracle.SIZES[sizes](rng) * rng.choice([1, -1]) for _ in edges]
    result = proved(Graph(*zip(*edges, strict=True), weight=weight))
    assert (result.status, result.exact) == ("optimal", result.exact_bound)
    assert len(result.certificate.leaf_cycles) < 20


def test_blocks_whose_weights_are_600_digits_apart_are_each_exact():
    pairs = [(4 * k + u, 4 * k + v) for k in range(2) for u, v in combinations(range(5), 2)]
    weight = [1e300] * 10 + [-1e-300] * 10
    result = proved(Graph(*zip(*pairs, strict=True), weight=weight))
    assert result.value == result.bound == 4e-300


def test_the_vertex_index_is_that_of_brute_force():
    rng = random.Random(5)
    for _ in range(120):
        graph = oracle.random_graph(rng, most_nodes=7)
        result = proved(graph, vertex_frustration_index)
        assert (result.status, result.value) == ("optimal", oracle.vertex_frustration(graph))
        assert len(result.nodes) == result.value
        assert sorted(result.camps[0] + result.camps[1])[:1] == list(result.camps[0][:1])


def test_the_vertex_index_of_a_large_outerplanar_graph_needs_no_cycles():
    source, target, sign = zip(*oracle.outerplanar_edges(random.Random(6), 6000), strict=True)
    result = proved(Graph(source, target, sign=sign), vertex_frustration_index)
    assert (result.status, len(result.certificate.cycle_sizes)) == ("optimal", 0)


def test_the_vertex_index_has_a_bound_before_any_search():
    ring = np.arange(100_001)
    for graph in (hard_graph(), Graph(ring, np.roll(ring, 1), sign=np.full(len(ring), -1))):
        assert proved(graph, vertex_frustration_index, time_limit=0).bound > 0


@pytest.mark.parametrize("solver", [frustration_index, vertex_frustration_index])
@pytest.mark.parametrize(("gap", "share"), [(0.6, 0.6), ("50%", 0.5)])
def test_the_search_stops_at_the_gap(solver, gap, share):
    result = proved(hard_graph(), solver, gap=gap, time_limit=None)
    assert result.status == "stopped"
    assert result.value - result.bound <= share * result.value
    assert "stopped at a gap of" in str(result)


@pytest.mark.parametrize("solver", [frustration_index, vertex_frustration_index])
@pytest.mark.parametrize("limit", [0, 0.3])
def test_at_the_limit_there_are_camps_and_a_bound(solver, limit):
    graph = hard_graph()
    result = proved(graph, solver, time_limit=limit)
    assert result.status == "stopped"
    assert 0 <= result.bound < result.value
    assert verify(graph, loaded(document_of(result))).exact == result.exact


def test_a_search_that_is_stopped_at_once_does_no_worse_than_one_camp():
    graph = hard_graph()
    sign = np.where(np.arange(len(graph.sign)) % 5, 1, -1)
    result = proved(Graph(graph.source, graph.target, sign=sign), time_limit=0)
    assert result.value <= (sign < 0).sum()


@pytest.mark.parametrize("solver", [frustration_index, vertex_frustration_index])
def test_ctrl_c_keeps_the_best_so_far(solver):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if len(seen) == 4:
            raise KeyboardInterrupt

    result = proved(hard_graph(), solver, progress=interrupt)
    assert (result.status, result._interrupted) == ("stopped", True)
    assert result.value <= seen[3].value <= seen[0].value
    assert seen[0].bound <= seen[3].bound < result.value


def test_the_same_input_gives_the_same_file():
    graph = hard_graph(40, 250)
    first = frustration_index(graph)
    assert document_of(first) == document_of(frustration_index(graph))
    assert document_of(first) == document_of(pickle.loads(pickle.dumps(first)))


def test_signs_come_from_attributes_columns_and_matrices():
    triangle = [("a", "b", "+"), ("b", "c", "+"), ("c", "a", "Inhibits")]
    network = networkx.Graph([(u, v, {"sign": sign}) for u, v, sign in triangle])
    frame = pandas.DataFrame(triangle, columns=["source", "target", "effect"])
    matrix = np.array([[0, 1, -1], [0, 0, 1], [0, 0, 0]])
    assert [proved(graph).value for graph in (network, frame, matrix)] == [1, 1, 1]


def test_to_networkx_marks_camps_and_frustrated_edges():
    marked = frustration_index(Graph("abc", "bca", weight=[3, 1, -4])).to_networkx()
    assert dict(marked.nodes(data="camp")) == {"a": 0, "b": 0, "c": 1}
    assert [(u, v) for u, v, is_so in marked.edges(data="frustrated") if is_so] == [("b", "c")]


def test_an_edge_without_a_sign_is_left_out_with_a_warning():
    graph = Graph("abc", "bca", weight=[2, 0, -1])
    with pytest.warns(InputWarning, match="left out 1 row"):
        assert proved(graph, balanced_partition).status == "optimal"


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"weight": [1, np.inf]}, "row 1: an infinite weight"),
        ({"weight": [1, 0]}, "only 0 and 1"),
        ({"weight": [1, -2], "sign": [1, 1]}, "row 1: the weight is negative"),
    ],
)
def test_unusable_signs_are_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        frustration_index(Graph("ab", "bc", **columns))


def test_all_wars_graphs_have_their_known_index(public_data):
    with (public_data / "balance/wars-answers.csv").open() as file:
        answers = {row["file"]: int(row["frustration_index"]) for row in csv.DictReader(file)}
    assert len(answers) == 51
    for name, index in answers.items():
        result = proved(read_graph(public_data / "balance/wars" / name))
        assert (result.value, result.bound) == (index, index)
