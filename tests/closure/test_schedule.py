import itertools
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from graphcert import CertificateError, Graph, InputError, schedule_closure, verify
from graphcert.closure import planner
from tests.arborescence.oracle import arcs_of
from tests.closure import oracle
from tests.damage import JUNK, survivors, with_junk


@pytest.fixture(autouse=True)
def _short_search(monkeypatch):
    monkeypatch.setattr(planner, "_MOST_IDLE_ROUNDS", 1)
    monkeypatch.setattr(planner, "_MOST_SWEEPS", 1000)


def best_schedule(graph, question):
    factors, never, arcs = question.factors(), question.periods, arcs_of(graph)
    value, *uses = (list(map(Fraction, graph.node_data[n])) for n in ("value", *question.resources))
    return max(
        sum(factors[own] * amount for own, amount in zip(plan, value, strict=True))
        for plan in itertools.product(range(never + 1), repeat=len(value))
        if all(plan[before] <= plan[after] for before, after, _ in arcs)
        and all(
            sum(amount for own, amount in zip(plan, use, strict=True) if own == period) <= most
            for use, capacities in zip(uses, question.by_resource(), strict=True)
            for period, most in enumerate(capacities)
        )
    )


def random_case(draws, numbers):
    graph = oracle.random_graph(draws, oracle.NUMBERS[numbers], 2, 6)
    crews = [draws.randint(0, 3) for _ in graph.nodes]
    data = {**graph.node_data, "crews": crews}
    graph = Graph(
        graph.source, graph.target, directed=graph.directed, nodes=len(crews), node_data=data
    )
    periods = draws.randint(1, 3)
    capacity = {"crews": [draws.randint(0, 5) for _ in range(periods)]}
    if draws.random() < 0.5:
        capacity["income"] = oracle.total(graph, "income", graph.nodes) / 2
    return graph, {
        "periods": periods,
        "discount": draws.choice([0, 0.1, "50%"]),
        "capacity": capacity,
    }


@pytest.mark.parametrize("numbers", ["ties", "signed", "fractions", "floats", "giants", "wild"])
def test_the_schedule_and_its_bound_enclose_brute_force(numbers):
    draws, found = random.Random(numbers), []
    for _ in range(25):
        graph, question = random_case(draws, numbers)
        result = schedule_closure(graph, **question, time_limit=None)
        proof, best = verify(graph, result), best_schedule(graph, result.question)
        assert proof.exact <= best <= proof.exact_bound
        found.append(proof.exact >= best * (1 - Fraction(1, 10**6)))
    assert sum(found) >= 24


JOBS = Graph(
    [0, 0, 2, 1],
    [1, 2, 3, 4],
    nodes=5,
    node_data={"value": [-4, 9, -1, 7, 3], "crews": [2, 1, 1, 2, 2]},
)
QUESTION = {"periods": 2, "discount": 0.25, "capacity": {"crews": 3}}


def test_there_is_a_schedule_and_a_bound_from_the_first_moment():
    proof = verify(JOBS, schedule_closure(JOBS, **QUESTION, time_limit=0))
    assert proof.certified
    assert 0 <= proof.exact <= Fraction(49, 5) <= proof.exact_bound


def test_no_damaged_field_proves_a_falsehood():
    good = schedule_closure(JOBS, **QUESTION)
    assert (good.exact, good.period.tolist()) == (Fraction(49, 5), [1, 1, 2, 2, 0])
    for _, result, proof in survivors(JOBS, good):
        assert proof.exact <= best_schedule(JOBS, result.question) <= proof.exact_bound
    for result in with_junk(good, (*JUNK[7:11], [[]], {})):
        with pytest.raises(CertificateError):
            verify(JOBS, result)


@pytest.mark.parametrize(
    ("period", "cause"),
    [([2, 1, 2, 2, 0], "before one that it needs"), ([1, 1, 1, 2, 0], "capacity")],
)
def test_an_invalid_schedule_is_rejected(period, cause):
    with pytest.raises(CertificateError, match=cause):
        verify(JOBS, replace(schedule_closure(JOBS, **QUESTION), period=np.array(period)))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"periods": None}, "needs its --periods"),
        ({"periods": 0}, "from 1 to 1,000"),
        ({"discount": 10}, "as in 0.1 or 10%"),
        ({"capacity": {"crew": 1}}, "no column 'crew' .* there are value, crews"),
        ({"capacity": {"value": 1}}, "node 0: the value is negative"),
        ({"capacity": {"crews": [1, 2, 3]}}, "3 amounts for 2 periods"),
        ({"capacity": {"crews": -1}}, "negative"),
    ],
)
def test_a_senseless_question_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        schedule_closure(JOBS, **QUESTION | change)
