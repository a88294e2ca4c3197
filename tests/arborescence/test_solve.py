import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx
import numpy as np
import pytest

from graphcert import (
    Graph,
    InputError,
    max_arborescence,
    max_branching,
    min_arborescence,
    verify,
)
from graphcert.core import threads
from tests.arborescence import oracle

METHODS = ("auto", "chu-liu-edmonds", "frank")
SENSES = ((min_arborescence, min, math.inf), (max_arborescence, max, -math.inf))


def proof_of(result):
    return {name: part.tolist() for name, part in result.certificate.items()}


def connected_graph(seed, nodes, arcs, top):
    generator = np.random.default_rng(seed)
    ring = generator.permutation(nodes)
    tail, head = generator.integers(0, nodes, (2, arcs))
    weight = generator.integers(0, top, nodes + arcs)
    return Graph(
        np.append(ring, tail), np.append(np.roll(ring, 1), head), weight=weight, nodes=nodes
    )


@pytest.mark.parametrize("weights", oracle.WEIGHTS)
def test_every_method_matches_brute_force_with_one_certificate(weights):
    draws = random.Random(weights)
    statuses = set()
    for _ in range(250):
        solve, best, absent = draws.choice(SENSES)
        graph = oracle.random_graph(draws, oracle.WEIGHTS[weights], absent)
        root = draws.choice([None, draws.choice(graph.nodes)])
        asked = {
            "direction": draws.choice(("out", "in")),
            "reachable": root is not None and draws.random() < 0.4,
        }
        expected = oracle.best_tree(graph, root, best, **asked)
        results = [solve(graph, root, method=method, **asked) for method in METHODS]
        for result in results:
            assert result.exact == result.exact_bound == verify(graph, result).exact == expected
            assert result.status == ("infeasible" if expected is None else "optimal")
            if expected is not None or root is not None:
                assert proof_of(result) == proof_of(results[0])
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("weights", oracle.WEIGHTS)
def test_branchings_match_brute_force(weights):
    draws = random.Random(weights)
    for _ in range(80):
        graph = oracle.random_graph(draws, oracle.WEIGHTS[weights], -math.inf, most_nodes=5)
        result = max_branching(graph)
        assert result.exact == verify(graph, result).exact == oracle.best_branching(graph)


@pytest.mark.parametrize("weights", oracle.WEIGHTS)
def test_a_matrix_gives_what_its_arcs_give(weights):
    draws = random.Random(weights)
    for _ in range(60):
        size, density = draws.choice((1, 2, 4, 6, 9, 70)), draws.choice((0.3, 0.7, 1))
        rows = [
            [
                oracle.WEIGHTS[weights](draws) if draws.random() < density else None
                for _ in range(size)
            ]
            for _ in range(size)
        ]
        matrix = Graph.from_matrix(rows, zeros="edge")
        solve, root = draws.choice(SENSES)[0], draws.choice([None, draws.randrange(size)])
        asked = {"direction": draws.choice(("out", "in")), "reachable": root == 0}
        result = solve(matrix, root, **asked)
        listed = Graph(matrix.source, matrix.target, weight=matrix.weight, nodes=size)
        assert verify(listed, result).exact == solve(listed, root, **asked).exact
        assert proof_of(result) == proof_of(solve(listed, root, **asked))


@pytest.mark.parametrize(
    ("nodes", "arcs", "top"), [(300, 900, 20), (60, 12_000, 10**6), (90, 9000, 4)]
)
@pytest.mark.parametrize("root", [0, None])
def test_the_kernel_agrees_with_the_textbook_on_long_lists(nodes, arcs, top, root):
    for seed in range(3):
        graph = connected_graph(seed, nodes, arcs, top)
        results = [min_arborescence(graph, root, method=method) for method in METHODS]
        assert len({verify(graph, result).exact for result in results}) == 1
        assert proof_of(results[0]) == proof_of(results[1]) == proof_of(results[2])


@pytest.mark.parametrize("scale", [1, 2**70])
def test_long_lists_that_are_scanned_often_agree_with_the_matrix(scale):
    points = np.random.default_rng(0).integers(0, 1000, (150, 2))
    lengths = ((points[:, None] - points) ** 2).sum(axis=2).astype(object) * scale
    matrix = Graph.from_matrix(lengths, zeros="edge")
    listed = Graph(matrix.source, matrix.target, weight=matrix.weight, nodes=150)
    result = min_arborescence(listed, 0)
    assert verify(listed, result).status == "optimal"
    assert proof_of(result) == proof_of(min_arborescence(matrix, 0))


@pytest.mark.parametrize("step", [2**60, 2**124])
def test_one_heap_may_be_lowered_past_the_width_of_the_weights(step):
    """Each node joins the cycle of all earlier ones, which then pays twice `step` for the next."""
    later = list(range(1, 60))
    earlier = [node - 1 for node in later]
    graph = Graph(
        earlier + later + later[1:],
        later + earlier + earlier[:-1],
        weight=[-step] * 59 + [step] * 59 + [2 * step - 1] * 58,
        nodes=60,
    )
    result = min_arborescence(graph, 59)
    assert verify(graph, result).status == "optimal"
    assert proof_of(result) == proof_of(min_arborescence(graph, 59, method="frank"))


@pytest.mark.parametrize("hubs", [40_000, 3])
def test_the_number_of_threads_does_not_change_a_tree_among_ties(hubs, monkeypatch):
    uniform = connected_graph(0, 40_000, 360_000, 30)
    head = np.append(uniform.target[:40_000], uniform.target[40_000:] % hubs)
    graph = Graph(uniform.source, head, weight=uniform.weight, nodes=40_000)
    results = []
    for count in (1, 2, 5):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        results.append(min_arborescence(graph))
    assert verify(graph, results[0]).status == "optimal"
    assert all(np.array_equal(result.edges, results[0].edges) for result in results)


def test_agrees_with_networkx():
    graph = connected_graph(1, 60, 300, 100)
    peer = networkx.MultiDiGraph()
    peer.add_weighted_edges_from(arc for arc in oracle.arcs_of(graph) if arc[1] != 0)
    assert min_arborescence(graph, 0).value == networkx.minimum_spanning_arborescence(peer).size(
        "weight"
    )
    assert max_branching(peer).value == networkx.maximum_branching(peer).size("weight")


@pytest.mark.parametrize(
    ("nodes", "method", "scale"),
    [
        (200_000, "auto", 1),
        (5000, "auto", 2**200),
        (1100, "chu-liu-edmonds", 1),
        (1100, "frank", 1),
    ],
)
def test_deep_nesting_needs_no_recursion(nodes, method, scale):
    inner = list(range(1, nodes - 1))
    later = [node + 1 for node in inner]
    weight = [scale * cost for cost in [1] * len(inner) + inner + [10 * nodes]]
    graph = Graph([*inner, *later, 0], [*later, *[1] * len(inner), 1], weight=weight, nodes=nodes)
    result = min_arborescence(graph, 0, method=method)
    assert verify(graph, result).exact == scale * (11 * nodes - 2)
    assert len(result.certificate.parent) > 1.9 * nodes


@pytest.mark.parametrize("step", [2**60, 2**124])
def test_duals_may_sum_past_the_width_of_the_weights(step):
    forward = list(range(99))
    back = [node + 1 for node in forward]
    graph = Graph(forward + back, back + forward, weight=[step] * 99 + [-step] * 99, nodes=100)
    result = min_arborescence(graph)
    assert (result.root, verify(graph, result).exact) == (99, -99 * step)


def test_cheap_arcs_back_towards_the_only_root_do_not_hide_the_tree():
    result = min_arborescence(Graph("pqrrs", "qrsqr", weight=[7, 7, 7, 2, 2]))
    assert (result.root, result.value) == ("p", 21)


def test_the_order_of_the_edges_does_not_matter():
    graph = connected_graph(2, 40, 200, 3)
    order = np.random.default_rng(0).permutation(240)
    shuffled = Graph(graph.source[order], graph.target[order], weight=graph.weight[order], nodes=40)
    assert proof_of(min_arborescence(graph, 0)) == proof_of(min_arborescence(shuffled, 0))


def test_tiny_differences_beside_huge_weights_decide():
    graph = Graph("rra", "aab", weight=[Fraction(1e300) + Fraction(1e-300), 1e300, 1e-300])
    assert min_arborescence(graph, "r").edges.tolist() == [1, 2]


def test_no_tree_is_an_answer_that_names_nodes_and_the_way_out():
    result = min_arborescence(Graph("rxy", "ayx"), "r")
    assert (result.status, result.value, result.edges, result.certified) == (
        "infeasible",
        None,
        None,
        True,
    )
    assert "2 nodes (x, y)" in str(result)
    assert "--reachable" in str(result)
    assert "--reachable" in str(min_arborescence(Graph("rxy", "ayx")))


def test_an_unknown_root_gets_near_names():
    with pytest.raises(InputError, match="did you mean 'Lisbon'"):
        min_arborescence(Graph(["Lisbon"], ["Porto"]), "lisboa")


def test_a_root_may_be_spelled_as_text_or_as_a_number():
    assert min_arborescence(Graph([0], [1]), "0").root == 0
    assert min_arborescence(Graph(["0"], ["1"]), 0).root == "0"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: min_arborescence(Graph([], [])), "empty"),
        (lambda: max_branching(Graph([], [])), "empty"),
        (lambda: min_arborescence(Graph("a", "b"), direction="up"), "'out' or 'in'"),
        (lambda: min_arborescence(Graph("a", "b"), method="prim"), "'frank'"),
        (lambda: min_arborescence(Graph("a", "b"), reachable=True), "name a root"),
        (lambda: min_arborescence(Graph("a", "b"), ["a"]), "not a node"),
        (lambda: min_arborescence(Graph("a", "b", weight=[-math.inf])), "row 0.*no minimum"),
        (lambda: max_arborescence(Graph("a", "b", weight=[math.inf])), "row 0.*no maximum"),
        (lambda: min_arborescence(Graph("a", "b"), time_limit=-1), "time limit"),
    ],
)
def test_bad_questions_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_limit_gives_a_stopped_result_that_claims_nothing():
    graph = connected_graph(0, 50, 100, 9)
    for result in (min_arborescence(graph, time_limit=0), max_branching(graph, time_limit=0)):
        assert (result.status, result.value, result.certified) == ("stopped", None, False)
        assert not verify(graph, result).certified


def test_results_are_frozen_and_pickle():
    graph = connected_graph(0, 20, 50, 9)
    result = pickle.loads(pickle.dumps(min_arborescence(graph, 0), protocol=4))
    assert verify(graph, result).value == result.value
    assert repr(result) == f"<ArborescenceResult: optimal, value {result.value}, certified>"
    with pytest.raises(AttributeError):
        result.value = 0
    with pytest.raises(ValueError, match="read-only"):
        result.edges[0] = 0


def test_threads_can_share_a_graph():
    graph = connected_graph(0, 5000, 30_000, 100)
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda root: min_arborescence(graph, root).value, range(8)))
    assert values == [min_arborescence(graph, root).value for root in range(8)]
