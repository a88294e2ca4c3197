import random
from dataclasses import replace
from fractions import Fraction

import pytest

from graphcert import (
    BlockModel,
    CertificateError,
    Graph,
    InputError,
    closure_shells,
    max_closure,
    min_arborescence,
    optimal_closures,
    select_closure,
    verify,
)
from graphcert.closure import search
from graphcert.core.exact import to_numbers
from graphcert.core.result import proved_optimal
from tests.closure import oracle
from tests.damage import JUNK, document_of, loaded, survivors, with_junk

DATA = {"cost": [4, 1, 2, 6, 3, 2, 1], "income": [0, 9, 1, 3, 0, 2, 1]}
JOBS = Graph([0, 0, 2, 3, 1, 5], [1, 2, 3, 4, 5, 6], nodes=7, node_data=DATA)
MINE = BlockModel({"value": [[[-1, -1]], [[9, -2]], [[1, -3]], [[-1, -4]]]}, slope=45)
GOOD = {
    "closure": (JOBS, max_closure),
    "largest": (JOBS, lambda graph: max_closure(graph, largest=True)),
    "pit": (MINE, max_closure),
    "lattice": (JOBS, optimal_closures),
    "shells": (JOBS, closure_shells),
    "pit shells": (MINE, closure_shells),
    "fractional": (JOBS, lambda graph: select_closure(graph, min_income=13, mode="fractional")),
    "whole": (JOBS, lambda graph: select_closure(graph, min_income=5)),
    "staged": (JOBS, lambda graph: select_closure(graph, max_cost=4.5, mode="staged")),
    "all": (JOBS, lambda graph: select_closure(graph, max_cost=99)),
    "too much": (JOBS, lambda graph: select_closure(graph, min_income=99)),
    "too little": (JOBS, lambda graph: select_closure(graph, max_cost=-1)),
}


def assert_true(graph, result, proof):
    """Whatever a proof says agrees with brute force."""
    question = result.question
    if result.problem == "select":
        best = oracle.best_selection(graph, question.mode, question.min_income, question.max_cost)
        assert (best is None) == (proof.status == "infeasible")
        assert best is None or min(proof.exact, proof.exact_bound) <= best <= max(
            proof.exact, proof.exact_bound
        )
    elif result.problem == "shells":
        assert result.breakpoints == closure_shells(graph).breakpoints
    else:
        sets = oracle.closed_sets(graph)
        assert proof.exact == max(
            oracle.total(graph, "income", s) - oracle.total(graph, "cost", s) for s in sets
        )


@pytest.mark.parametrize("name", GOOD)
def test_damage_to_any_field_of_the_file_is_caught(name):
    graph, solve = GOOD[name]
    good = solve(graph)
    assert verify(graph, loaded(document_of(good))).certified == good.certified
    for path, result, proof in survivors(graph, good):
        # Another flow may prove the same, and another budget may have the same answer.
        assert path[0] in ("certificate", "question"), path
        assert proof.exact == good.exact
        if graph is JOBS:
            assert_true(graph, result, proof)


@pytest.mark.parametrize("name", GOOD)
def test_junk_in_any_field_of_the_object_is_caught(name):
    graph, solve = GOOD[name]
    for result in with_junk(solve(graph), (*JUNK[7:11], [[]], {})):
        with pytest.raises(CertificateError):
            verify(graph, result)


def test_a_result_passes_on_a_changed_graph_only_if_it_is_still_right():
    draws = random.Random(0)
    outcomes = []
    for _ in range(700):
        graph = oracle.random_graph(draws, lambda draws: draws.randint(-3, 4), 2, 5)
        data = {name: list(graph.node_data[name]) for name in ("cost", "income")}
        ends, nodes = (graph.source, graph.target), len(graph.nodes)
        graph = Graph(*ends, nodes=nodes, node_data=data)
        mode = draws.choice(("whole", "fractional", "staged"))
        selection = select_closure(graph, mode=mode, **oracle.random_budget(draws, graph))
        results = [selection, draws.choice((max_closure, optimal_closures, closure_shells))(graph)]
        if draws.random() < 0.5:
            data[draws.choice(list(data))][draws.randrange(nodes)] = draws.randint(0, 4)
        else:
            ends = [[*end[1:], draws.randrange(nodes)] for end in ends]
        changed = Graph(*ends, nodes=nodes, node_data=data)
        for result in results:
            try:
                assert_true(changed, result, verify(changed, result))
                outcomes.append("passed")
            except CertificateError:
                outcomes.append("rejected")
    assert min(outcomes.count("passed"), outcomes.count("rejected")) > 100


def test_the_checker_holds_a_pit_to_its_own_slope():
    pit = max_closure(MINE)
    with pytest.raises(CertificateError, match="not closed"):
        verify(BlockModel(MINE.node_data, slope=25), pit)
    with pytest.raises(CertificateError, match="does not need"):
        verify(BlockModel(MINE.node_data, slope=60), pit)
    with pytest.raises(InputError, match="not BlockModel"):
        verify(MINE, min_arborescence(JOBS))


def test_a_negative_flow_proves_nothing():
    graph = Graph("a", "b", node_data={"value": [5, -5]})
    empty = max_closure(Graph("a", "b", node_data={"value": [-5, 5]}))
    forged = replace(empty.certificate, flow=to_numbers([-5]))
    with pytest.raises(CertificateError, match="not positive"):
        verify(graph, replace(empty, certificate=forged))


@pytest.mark.parametrize("first_table", [1, 99])
@pytest.mark.parametrize("numbers", ["signed", "near ties", "giants"])
def test_a_tree_does_not_prove_the_second_best_optimal(monkeypatch, numbers, first_table):
    monkeypatch.setattr(search, "_FIRST_TABLE", first_table)
    draws, forged = random.Random(numbers), 0
    for _ in range(60):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers], 6, 9)
        budget = oracle.total(graph, "cost", graph.nodes) / 2
        best = select_closure(graph, max_cost=budget)
        worse = [
            (income, cost, tuple(sorted(nodes)))
            for nodes in oracle.closed_sets(graph)
            if (cost := oracle.total(graph, "cost", nodes)) <= budget
            and (income := oracle.total(graph, "income", nodes)) < best.exact
        ]
        if worse:
            income, cost, nodes = max(worse)
            claims = proved_optimal(income) | {"nodes": nodes, "cost": cost, "income": income}
            with pytest.raises(CertificateError):
                verify(graph, replace(best, **claims))
            forged += "steps" in best.certificate
    assert forged > 15


def test_a_bound_may_not_claim_one_unit_more_than_its_proof():
    result = select_closure(JOBS, min_income=5, gap=1)
    assert (result.status, verify(JOBS, result).bound) == ("stopped", 3)
    for certified in (True, False):
        with pytest.raises(CertificateError):
            verify(JOBS, replace(result, bound=4, exact_bound=Fraction(4), certified=certified))
