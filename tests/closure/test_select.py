import itertools
import json
import random
from fractions import Fraction

import networkx
import numpy as np
import pytest
from scipy.optimize import linprog

from graphcert import BlockModel, Graph, select_closure, verify
from graphcert.closure import search, subproblem
from graphcert.core import highs
from tests.closure import oracle

MODES = ("whole", "fractional", "staged")


def assert_optimal(graph, mode, budget):
    result, expected = (
        select_closure(graph, mode=mode, **budget),
        oracle.best_selection(graph, mode, **budget),
    )
    assert verify(graph, result).exact == result.exact == result.exact_bound == expected
    assert result.status == ("infeasible" if expected is None else "optimal")
    assert result.certified or mode != "fractional"


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("numbers", oracle.NUMBERS)
def test_matches_brute_force(mode, numbers):
    draws = random.Random(numbers + mode)
    for _ in range(70):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers])
        assert_optimal(graph, mode, oracle.random_budget(draws, graph))


@pytest.mark.parametrize("mode", ["whole", "staged"])
@pytest.mark.parametrize("numbers", ["ties", "signed", "fractions", "floats"])
def test_fixing_and_highs_match_brute_force(monkeypatch, mode, numbers):
    monkeypatch.setattr(subproblem, "MOST_ENUMERATED", 0)
    monkeypatch.setattr(search, "MOST_ENUMERATED", 0)
    draws = random.Random(numbers + mode)
    for _ in range(60):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers], 5, 9)
        assert_optimal(graph, mode, oracle.random_budget(draws, graph))


def test_a_budget_finer_than_the_tolerance_of_highs_is_still_kept():
    data = {
        "cost": [10**15 + node for node in range(14)],
        "income": [node + 1 for node in range(14)],
    }
    assert_optimal(Graph([], [], nodes=14, node_data=data), "whole", {"max_cost": 2 * 10**15 + 20})


@pytest.mark.parametrize("mode", ["whole", "staged"])
def test_a_sentinel_does_not_blind_highs_to_the_other_numbers(monkeypatch, mode):
    monkeypatch.setattr(subproblem, "MOST_ENUMERATED", 0)
    monkeypatch.setattr(search, "MOST_ENUMERATED", 0)
    draws = random.Random(mode)
    for _ in range(80):
        graph = oracle.random_graph(draws, oracle.NUMBERS["signed"], 6, 9)
        budget = oracle.random_budget(draws, graph)
        cost = [*graph.node_data["cost"][:-1], 536 * 10**17]
        data = {"cost": cost, "income": graph.node_data["income"]}
        graph = Graph(graph.source, graph.target, nodes=len(cost), node_data=data)
        result = select_closure(graph, mode=mode, **budget)
        assert result.status != "stopped"
        expected = oracle.best_selection(graph, mode, **budget)
        assert result.exact == (expected and pytest.approx(expected, rel=1e-9))


@pytest.mark.parametrize("mode", ["whole", "staged"])
def test_a_large_program_runs_in_a_process_of_its_own(monkeypatch, mode):
    data = {"cost": [9, 9, 1, 1, 7, 3], "income": [0, 0, 15, 16, 4, 1]}
    monkeypatch.setattr(highs, "MOST_ENTRIES_IN_PROCESS", 0)
    monkeypatch.setattr(highs, "_solve", None)
    monkeypatch.setattr(subproblem, "MOST_ENUMERATED", 2)
    monkeypatch.setattr(search, "MOST_ENUMERATED", 2)
    assert_optimal(Graph([0, 1], [2, 3], nodes=6, node_data=data), mode, {"max_cost": 8})


def test_fractional_agrees_with_an_lp_solver():
    draws = random.Random(0)
    for _ in range(25):
        graph = oracle.random_graph(draws, oracle.NUMBERS["signed"], 30, 120)
        cost, income = (np.array(graph.node_data[name]) for name in ("cost", "income"))
        unit = np.eye(len(cost))
        rows = [unit[after] - unit[before] for before, after, _ in oracle.arcs_of(graph)]
        target = draws.randint(0, income.sum())
        program = linprog(cost, [*rows, -income], [0] * len(rows) + [-target], bounds=(0, 1))
        result = select_closure(graph, min_income=target, mode="fractional")
        assert verify(graph, result).value == pytest.approx(program.fun)
        assert result.shares @ cost == pytest.approx(program.fun)


@pytest.mark.parametrize("mode", ["whole", "staged"])
def test_the_reduction_from_clique(mode):
    for seed in range(4):
        peer = networkx.gnp_random_graph(9, 0.45, seed=seed)
        edges = list(peer.edges)
        data = {"cost": [1] * 9 + [0] * len(edges), "income": [1] * (9 + len(edges))}
        ends = [end for edge in edges for end in edge]
        graph = Graph(
            ends, [edge for edge in edges for _ in edge], nodes=[*peer, *edges], node_data=data
        )
        largest = max(map(len, networkx.find_cliques(peer)))
        for size in (largest, largest + 1):
            result = select_closure(graph, min_income=size * (size + 1) // 2, mode=mode)
            assert (verify(graph, result).value <= size) == (size == largest)


def test_the_small_public_instances(public_data):
    for case in json.loads((public_data / "closure" / "small.json").read_text())["instances"]:
        data = {"cost": case["a"], "income": case["b"]}
        graph = Graph(*zip(*case["arcs"], strict=True), nodes=case["n"], node_data=data)
        for mode, problem in zip(MODES, ("I", "II", "III"), strict=True):
            result = select_closure(graph, min_income=case["B"], mode=mode)
            assert verify(graph, result).exact == Fraction(case[problem]["value"])


def test_a_budget_out_of_reach_says_how_much_can_be_had():
    graph = Graph("a", "b", node_data={"cost": [2, -5], "income": [1, 3]})
    assert "all together give 4" in str(select_closure(graph, min_income=5))
    assert "the cheapest costs -3" in str(select_closure(graph, max_cost=-4))


def mine():
    x, y, z = np.ogrid[:24, :24, :10]
    grade = np.exp(-((x - 12) ** 2 + (y - 11) ** 2 + 3 * (z - 3) ** 2) / 30)
    income = (grade * np.random.default_rng(0).integers(0, 900, grade.shape)).astype(int)
    return BlockModel({"cost": np.full(grade.shape, 10), "income": income}, slope=45)


@pytest.mark.parametrize(
    ("mode", "budget"), [*itertools.product(MODES, [{"max_cost": 2005}, {"min_income": 9000}])]
)
def test_at_the_limit_there_is_a_selection_and_a_certified_bound(mode, budget):
    result = select_closure(mine(), mode=mode, time_limit=0, **budget)
    proof = verify(mine(), result)
    assert (proof.status, proof.certified, proof.exact) == ("stopped", True, result.exact)
    optimum = select_closure(mine(), mode="fractional", **budget).value
    assert min(result.value, result.bound) - 10 < optimum < max(result.value, result.bound) + 10


def test_a_mine_too_large_for_highs_is_searched_in_windows(monkeypatch):
    monkeypatch.setattr(search, "MOST_ARCS", 1000)
    monkeypatch.setattr(search, "_FIRST_WINDOW", 30)
    reports = []
    result = select_closure(mine(), max_cost=2005, progress=reports.append)
    assert (result.status, verify(mine(), result).certified) == ("stopped", True)
    assert result.value >= select_closure(mine(), max_cost=2005, time_limit=0).value > 0
    assert reports[0].stage == "cuts"


def small_mine():
    data = {name: array[7:17, 7:17, 3:] for name, array in mine().node_data.items()}
    return BlockModel(data, slope=45)


def test_ctrl_c_returns_the_best_so_far(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(search.Search, "limit", interrupt)
    monkeypatch.setattr(search, "_FIRST_WINDOW", 10**6)
    result = select_closure(small_mine(), max_cost=205)
    assert (result.status, verify(small_mine(), result).value) == ("stopped", result.value)
