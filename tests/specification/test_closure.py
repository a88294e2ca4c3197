import random
from fractions import Fraction

import numpy as np
import pytest

from graphcert import (
    BlockModel,
    closure_shells,
    max_closure,
    optimal_closures,
    schedule_closure,
    select_closure,
)
from graphcert.closure import search
from tests.closure import oracle
from tests.closure.test_check import GOOD
from tests.closure.test_economics import ECONOMICS, graded
from tests.closure.test_schedule import random_case
from tests.specification.agreement import assert_agreement
from tests.specification.closure import check
from tests.specification.common import Graph


def plain_model(model):
    data = {name: array.ravel("F").tolist() for name, array in model.node_data.items()}
    more = {name: getattr(model, name) for name in ("shape", "slope", "benches", "block_size")}
    return Graph(list(map(list, model.nodes)), [], data, {}, more)


def assert_agreed(graph, result, most):
    plain = plain_model(graph) if isinstance(graph, BlockModel) else None
    assert_agreement(check, graph, result, plain=plain, most=most)


@pytest.mark.parametrize("name", GOOD)
def test_the_page_and_verify_agree_on_each_kind_of_result(name):
    graph, solve = GOOD[name]
    assert_agreed(graph, solve(graph), 300)


@pytest.mark.parametrize("solve", [max_closure, optimal_closures, closure_shells])
def test_they_agree_on_graphs_with_ties(solve):
    draws = random.Random(0)
    for _ in range(8):
        graph = oracle.random_graph(draws, oracle.NUMBERS["ties"], 4)
        assert_agreed(graph, solve(graph), 80)


@pytest.mark.parametrize(("mode", "first_table"), [("whole", 1), ("whole", 99), ("staged", 99)])
def test_they_agree_on_trees(monkeypatch, mode, first_table):
    monkeypatch.setattr(search, "_FIRST_TABLE", first_table)
    draws, steps = random.Random(mode), set()
    for _ in range(25):
        graph = oracle.random_graph(draws, lambda d: Fraction(d.randint(-20, 90), 4), 7, 9)
        result = select_closure(graph, mode=mode, **oracle.random_budget(draws, graph))
        if "steps" in result.certificate:
            assert_agreed(graph, result, 100)
            steps.update(result.certificate.steps.tolist())
    assert steps >= {0, 1, 2, 4, 5, 3 if first_table == 1 else 6}


def test_they_agree_on_the_tree_of_a_block_model():
    cost, income = np.random.default_rng(1).integers(1, 30, (2, 3, 2, 2))
    model = BlockModel({"cost": cost, "income": income}, slope={0: 40, 180: 55})
    result = select_closure(model, max_cost=90)
    assert "steps" in result.certificate
    assert_agreed(model, result, 100)


@pytest.mark.parametrize("seed", range(3))
def test_they_agree_on_revenue_shells_with_a_slope_for_each_block(seed):
    data = {**graded(seed, (4, 1, 2)), "angle": np.array([[[25, 45]], [[45, 25]]] * 2)}
    model = BlockModel(data, slope="angle", economics=ECONOMICS)
    assert_agreed(model, closure_shells(model), 200)


def test_they_agree_on_schedules():
    draws = random.Random(0)
    for _ in range(10):
        graph, question = random_case(draws, "signed")
        assert_agreed(graph, schedule_closure(graph, **question, gap=0.3, time_limit=0.1), 150)
