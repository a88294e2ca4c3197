import random

import pytest

from graphcert import disjoint_arborescences, max_arborescence, max_branching, min_arborescence
from tests.arborescence import oracle
from tests.specification.agreement import assert_agreement
from tests.specification.arborescence import check

QUESTIONS = {
    "given root": lambda graph: min_arborescence(graph, 0),
    "free root": lambda graph: min_arborescence(graph, direction="in"),
    "reachable": lambda graph: max_arborescence(graph, 0, reachable=True),
    "stopped": lambda graph: min_arborescence(graph, 0, time_limit=0),
    "branching": max_branching,
    "disjoint": lambda graph: disjoint_arborescences(graph, 0, 2),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_page_and_verify_agree(question):
    draws = random.Random(question)
    absent = float("-inf" if question in ("reachable", "branching") else "inf")
    for _ in range(8):
        graph = oracle.random_graph(draws, lambda draws: draws.randint(-3, 9), absent, 5, 4)
        assert_agreement(check, graph, QUESTIONS[question](graph), most=120)
