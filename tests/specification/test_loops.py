import random

import pytest

from graphcert import feedback_loops, signed_cycle
from tests.paths import oracle
from tests.specification.agreement import assert_agreement
from tests.specification.loops import check

QUESTIONS = {
    "positive": lambda graph: signed_cycle(graph, 0),
    "negative": lambda graph: signed_cycle(graph, 0, -1, exclude=[1]),
    "open cycle": lambda graph: signed_cycle(graph, 0, -1, time_limit=0),
    "loops": feedback_loops,
    "open loops": lambda graph: feedback_loops(graph, [2, 0], time_limit=0),
}


@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_page_and_verify_agree(question, way):
    draws = random.Random(question + way)
    for _ in range(3):
        graph = oracle.random_graph(draws, one_way=oracle.ONE_WAY_SHARES[way], nodes=5)
        assert_agreement(check, graph, QUESTIONS[question](graph), most=40)


@pytest.mark.parametrize("way", oracle.LOLLIPOPS)
def test_they_agree_where_a_walk_is_no_cycle(way):
    graph = oracle.LOLLIPOPS[way]
    assert_agreement(check, graph, signed_cycle(graph, "a", -1), most=150)
