import random

import pytest

from graphcert import influence_matrix, signed_distances, signed_path
from tests.paths import oracle
from tests.specification.agreement import assert_agreement
from tests.specification.paths import check

QUESTIONS = {
    "path": lambda graph: signed_path(graph, 0, 4, -1),
    "parity": lambda graph: signed_path(graph, 0, 4, parity="even", exclude=[1]),
    "open path": lambda graph: signed_path(graph, 0, 4, time_limit=0),
    "distances": lambda graph: signed_distances(graph, 0),
    "open distances": lambda graph: signed_distances(graph, 0, time_limit=0),
    "influence": lambda graph: influence_matrix(graph, [0, 2], [3, 4]),
}


@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_page_and_verify_agree(question, way):
    draws = random.Random(question + way)
    for _ in range(4):
        graph = oracle.random_graph(draws, one_way=oracle.ONE_WAY_SHARES[way], nodes=6)
        assert_agreement(check, graph, QUESTIONS[question](graph), most=100)
