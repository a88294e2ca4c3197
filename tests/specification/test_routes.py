import random

import pytest

from graphcert import InputError, postman_route
from graphcert.routes import search
from tests.routes import oracle
from tests.routes.samples import SAMPLES
from tests.specification import routes
from tests.specification.agreement import assert_agreement, plain_graph


def agree(graph, result, most):
    plain = plain_graph(graph, banned_turns=graph.banned_turns.tolist())
    assert_agreement(routes.check, graph, result, plain=plain, most=most)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_page_agrees_with_verify_on_each_kind_of_certificate(name):
    agree(SAMPLES[name].graph, SAMPLES[name].solve(), most=100)


@pytest.mark.parametrize("part", ["cut_sizes", "branch_limits"])
def test_the_page_agrees_on_gomory_cuts_and_on_trees(part, monkeypatch):
    if part == "branch_limits":
        monkeypatch.setattr(search, "_GOMORY_CUTS", 0)
    graph = oracle.hard_map(oracle.HARD_SEED)
    result = postman_route(graph, largest_component=True)
    assert len(result.certificate[part])
    agree(graph, result, most=40)


def test_the_page_agrees_on_every_mixture():
    rng = random.Random(0)
    for _ in range(80):
        graph, arguments = oracle.random_question(rng, rng.choice(oracle.MIXTURES))
        arguments.update(largest_component=rng.random() < 0.3, time_limit=rng.choice([0, 9, 9]))
        try:
            agree(graph, postman_route(graph, **arguments), most=3)
        except InputError:
            assert arguments["largest_component"]
