import random

import pytest

from graphcert import frustration_index, vertex_frustration_index
from tests.balance import oracle
from tests.balance.techniques import SAMPLES, sample, use_only
from tests.specification.agreement import assert_agreement
from tests.specification.balance import check


@pytest.mark.parametrize("name", SAMPLES)
def test_the_page_agrees_with_verify_on_each_technique(name):
    assert_agreement(check, *sample(name), most=120)


@pytest.mark.parametrize("techniques", [["elimination"], ["parity", "pentagons", "cliques"]])
def test_the_page_agrees_with_verify_on_random_graphs(techniques, monkeypatch):
    use_only(monkeypatch, "dominance", *techniques)
    rng = random.Random(len(techniques))
    for size in oracle.SIZES.values():
        for make in (oracle.random_graph, oracle.dense_graph):
            graph = make(rng, size, most_nodes=7)
            for solver in (frustration_index, vertex_frustration_index):
                assert_agreement(check, graph, solver(graph), most=10)
