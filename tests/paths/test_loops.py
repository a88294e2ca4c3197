import math
import pickle
import random
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from graphcert import (
    CertificateError,
    Graph,
    InputError,
    InputWarning,
    feedback_loops,
    read_graph,
    signed_cycle,
    verify,
)
from graphcert.paths import forecast
from tests.damage import document_of, junk_rejections, loaded, survivors
from tests.paths import oracle
from tests.paths.oracle import LOLLIPOPS


@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
@pytest.mark.parametrize("lengths", oracle.LENGTHS)
def test_loops_are_those_of_enumeration(way, lengths):
    rng = random.Random(way + lengths)
    for _ in range(12):
        graph = oracle.random_graph(rng, oracle.LENGTHS[lengths], oracle.ONE_WAY_SHARES[way])
        exclude = rng.sample(graph.nodes, rng.random() < 0.3)
        result = feedback_loops(graph, exclude=exclude)
        assert verify(graph, result).status == result.status == "optimal"
        for node in graph.nodes:
            best = oracle.loops(graph, node, exclude)
            assert (result.exact_positive[node], result.exact_negative[node]) == (best[1], best[-1])
            for sign in (1, -1):
                if loop := result.cycle(node, sign):
                    oracle.assert_is_cycle(graph, loop, node, sign, best[sign])
        node, sign = rng.choice(graph.nodes), rng.choice([1, -1])
        one, least = signed_cycle(graph, node, sign), oracle.loops(graph, node)[sign]
        assert verify(graph, one).status == ("infeasible" if least == math.inf else "optimal")
        if least < math.inf:
            oracle.assert_is_cycle(graph, one, node, sign, least)


@pytest.mark.parametrize(
    ("source", "target", "directed", "sign", "expected"),
    [
        ("a", "a", True, [-1], (math.inf, 1)),
        ("a", "a", False, [1], (1, math.inf)),
        ("a", "b", False, [-1], (math.inf, math.inf)),
        ("aa", "bb", False, [-1, -1], (2, math.inf)),
        ("aa", "bb", True, [1, -1], (math.inf, math.inf)),
        ("aa", "bb", [True, False], [1, -1], (math.inf, 2)),
        ("ab", "ba", True, [1, -1], (math.inf, 2)),
    ],
)
def test_loop_edges_and_parallel_edges_are_cycles(source, target, directed, sign, expected):
    graph = Graph(source, target, sign=sign, directed=directed)
    result = feedback_loops(graph, "a")
    assert (result.positive[0], result.negative[0]) == expected
    assert verify(graph, result).status == "optimal"


def test_any_two_edges_of_a_hub_can_form_its_loop():
    for one in range(1, 7):
        for other in range(1, one):
            graph = Graph([0] * 6 + [one], [*range(1, 7), other], sign=[1] * 7, directed=False)
            assert verify(graph, signed_cycle(graph, 0)).exact == 3


@pytest.mark.parametrize("way", LOLLIPOPS)
@pytest.mark.parametrize("sign", [None, -1])
def test_no_damaged_field_proves_a_falsehood(way, sign):
    graph = LOLLIPOPS[way]
    good = feedback_loops(graph, ["a"]) if sign is None else signed_cycle(graph, "a", sign)
    assert junk_rejections(graph, good) > 100
    for path, result, proof in survivors(graph, good):
        excluded = [graph.nodes.index(label) for label in result.question.exclude or ()]
        if sign is None:
            truth = [oracle.loops(graph, graph.nodes.index(v), excluded) for v in result.nodes]
            assert result.exact_positive.tolist() == [best[1] for best in truth], path
            assert result.exact_negative.tolist() == [best[-1] for best in truth], path
        else:
            least = oracle.loops(graph, 0, excluded)[result.question.sign]
            assert least == (math.inf if proof.exact is None else proof.exact), path


@pytest.mark.parametrize("way", LOLLIPOPS)
def test_a_proof_for_a_graph_without_the_shortcut_is_rejected(way):
    directed = {"directed": True, "undirected": False, "mixed": [True, *[False] * 5]}[way]
    for shortcut, message in (("c", "shorter than the bound"), ("a", "a loop edge is shorter")):
        ends = [*"abcde", shortcut], [*"bcdea", "a"]
        long, short = (
            Graph(*ends, sign=[1] * 6, weight=[1] * 5 + [last], directed=directed)
            for last in (9, 2)
        )
        with pytest.raises(CertificateError, match=message):
            verify(short, signed_cycle(long, "a"))


def test_a_walk_that_is_no_cycle_needs_cases_or_blossoms():
    assert signed_cycle(LOLLIPOPS["directed"], "a", -1).certificate.branch.max() >= 0
    result = signed_cycle(LOLLIPOPS["undirected"], "a", -1)
    assert (result.status, len(result.certificate.tree) > 0) == ("infeasible", True)


def test_at_the_limit_there_are_bounds():
    graph = LOLLIPOPS["directed"]
    one, every = signed_cycle(graph, "a", -1, time_limit=0), feedback_loops(graph, time_limit=0)
    assert (verify(graph, one).status, one.bound, one.value) == ("stopped", 5, None)
    assert verify(graph, loaded(document_of(every))).status == "stopped"
    assert np.isnan(every.negative[0])
    assert every.negative[-1] == 1
    with pytest.raises(InputError, match="stopped before"):
        every.cycle("a", -1)


def test_too_many_nodes_are_announced_early(monkeypatch):
    monkeypatch.setattr(forecast, "time", SimpleNamespace(monotonic=count(step=30).__next__))
    with pytest.warns(InputWarning, match="all 4 nodes would take about 90 s"):
        feedback_loops(Graph("abcc", "bcad", sign=[1] * 4), time_limit=50)


def test_ctrl_c_keeps_what_was_found():
    def interrupt(_):
        raise KeyboardInterrupt

    result = feedback_loops(LOLLIPOPS["mixed"], progress=interrupt)
    assert (verify(LOLLIPOPS["mixed"], result).status, result._interrupted) == ("stopped", True)


def test_results_pickle_and_become_graphs():
    result = feedback_loops(LOLLIPOPS["directed"])
    assert result.cycle("a").nodes == ("a", "b", "a")
    assert pickle.loads(pickle.dumps(result)).cycle("c", -1).nodes == tuple("cdbc")
    assert result.to_networkx().nodes["c"] == {"positive": math.inf, "negative": 3}
    cycle = signed_cycle(LOLLIPOPS["directed"], "c", "negative").to_networkx()
    assert sorted(cycle.edges(data="sign")) == [("b", "c", 1), ("c", "d", 1), ("d", "b", -1)]


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda graph: signed_cycle(graph, "z"), "the node 'z' is not a node"),
        (lambda graph: signed_cycle(graph, "a", 0), "the sign must be 1 or -1"),
        (lambda graph: signed_cycle(graph, "a", exclude=["a"]), "cannot be excluded"),
        (lambda graph: feedback_loops(graph, ["a"]).cycle("b"), "not among the nodes"),
    ],
)
def test_a_wrong_question_is_refused(ask, cause):
    with pytest.raises(InputError, match=cause):
        ask(LOLLIPOPS["directed"])


@pytest.mark.filterwarnings("ignore::graphcert.InputWarning")
def test_tp53_has_a_negative_loop_in_omnipath(public_data):
    graph = read_graph(public_data / "paths/omnipath.tsv", problem="loops")
    result = signed_cycle(graph, "TP53", -1)
    assert verify(graph, result).exact == 2
