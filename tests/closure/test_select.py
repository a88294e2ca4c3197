import itertools
import json
import random
import signal
from fractions import Fraction

import networkx
import numpy as np
import pytest
from scipy.optimize import linprog

from graphcert import BlockModel, Graph, select_closure, verify
from graphcert.closure import search, select
from graphcert.core.deadline import TimeUp
from tests.closure import oracle

MODES = ("whole", "fractional", "staged")


def assert_optimal(graph, mode, budget):
    result, expected = (
        select_closure(graph, mode=mode, **budget),
        oracle.best_selection(graph, mode, **budget),
    )
    assert verify(graph, result).exact == result.exact == result.exact_bound == expected
    assert result.status == ("infeasible" if expected is None else "optimal")
    assert result.certified


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("numbers", oracle.NUMBERS)
def test_matches_brute_force(mode, numbers):
    draws = random.Random(numbers + mode)
    for _ in range(70):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers])
        assert_optimal(graph, mode, oracle.random_budget(draws, graph))


@pytest.mark.parametrize("numbers", oracle.NUMBERS)
def test_dynamic_programming_matches_brute_force(monkeypatch, numbers):
    monkeypatch.setattr(search, "_FIRST_TABLE", 1)
    draws = random.Random(numbers)
    for _ in range(40):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers], 6, 9)
        assert_optimal(graph, "whole", oracle.random_budget(draws, graph))


@pytest.mark.parametrize("mode", ["whole", "staged"])
def test_a_block_model_matches_brute_force(monkeypatch, mode):
    monkeypatch.setattr(search, "_LARGE_SHELL", 2)
    draws = random.Random(mode)
    for seed in range(12):
        cost, income = np.random.default_rng(seed).integers(0, 30, (2, 3, 1, 3))
        model = BlockModel({"cost": cost - 3, "income": income * (income > 12)}, slope=45)
        arcs = oracle.with_all_arcs(model)
        data = {name: array.ravel("F").tolist() for name, array in model.node_data.items()}
        graph = Graph(arcs.source, arcs.target, nodes=cost.size, node_data=data)
        budget = oracle.random_budget(draws, graph)
        proof = verify(model, select_closure(model, mode=mode, **budget))
        assert proof.exact == proof.exact_bound == oracle.best_selection(graph, mode, **budget)


@pytest.mark.parametrize(
    "draw",
    [
        lambda draws: draws.choice([(30, 50), (41, 69), (57, 95)]),
        lambda draws: (cost := draws.randint(1, 99), cost + 10),
        lambda draws: (1000 + draws.randint(0, 3), 10**15 + draws.randint(0, 99)),
    ],
    ids=["equal jobs", "correlated", "near ties"],
)
def test_ties_that_defeat_the_linear_bound_are_settled(draw):
    draws = random.Random(0)
    cost, income = zip(*(draw(draws) for _ in range(50)), strict=True)
    budget = sum(cost) * 2 // 5 + 503
    best = {0: 0}
    for own, more in zip(cost, income, strict=True):
        best |= {c + own: max(best.get(c + own, 0), b + more) for c, b in best.items()}
    graph = Graph([], [], nodes=50, node_data={"cost": cost, "income": income})
    proof = verify(graph, select_closure(graph, max_cost=budget, time_limit=None))
    assert proof.exact == proof.exact_bound == max(b for c, b in best.items() if c <= budget)


@pytest.mark.parametrize("mode", ["whole", "staged"])
def test_a_sentinel_does_not_hide_the_other_numbers(mode):
    draws = random.Random(mode)
    for _ in range(40):
        graph = oracle.random_graph(draws, oracle.NUMBERS["signed"], 6, 9)
        budget = oracle.random_budget(draws, graph)
        cost = [*graph.node_data["cost"][:-1], 536 * 10**17]
        data = {"cost": cost, "income": graph.node_data["income"]}
        assert_optimal(
            Graph(graph.source, graph.target, nodes=len(cost), node_data=data), mode, budget
        )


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
def test_at_the_limit_there_is_a_selection_and_a_certified_bound(monkeypatch, mode, budget):
    monkeypatch.setattr(select, "_OVERTIME_SECONDS", 1000)
    result = select_closure(mine(), mode=mode, time_limit=0, **budget)
    proof = verify(mine(), result)
    assert (proof.status, proof.certified, proof.exact) == ("stopped", True, result.exact)
    optimum = select_closure(mine(), mode="fractional", **budget).value
    assert min(result.value, result.bound) - 10 < optimum < max(result.value, result.bound) + 10


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("budget", [{"max_cost": 2005}, {"min_income": 9000}])
def test_a_limit_that_cuts_the_first_cut_short_still_gives_a_proof(monkeypatch, mode, budget):
    def time_up(*_):
        raise TimeUp

    monkeypatch.setattr(select, "chain_for", time_up)
    proof = verify(mine(), select_closure(mine(), mode=mode, **budget))
    assert (proof.status, proof.certified) == ("stopped", True)


def small_mine():
    data = {name: array[7:17, 7:17, 3:] for name, array in mine().node_data.items()}
    return BlockModel(data, slope=45)


@pytest.mark.parametrize("gap", [0.2, "5%"])
def test_the_search_stops_at_its_gap(gap):
    reports = []
    result = select_closure(small_mine(), max_cost=405, gap=gap, progress=reports.append)
    proof = verify(small_mine(), result)
    assert proof.status == "stopped"
    assert 0 < proof.gap <= (0.05 if gap == "5%" else gap)
    assert reports[0].stage == "cuts"


def test_ctrl_c_returns_the_best_so_far_with_its_tree(monkeypatch):
    branch, calls = search.SelectionSearch._branch, itertools.count()

    def interrupting(*arguments):
        if next(calls) == 3:
            signal.raise_signal(signal.SIGINT)
        return branch(*arguments)

    monkeypatch.setattr(search.SelectionSearch, "_branch", interrupting)
    result = select_closure(small_mine(), max_cost=405)
    assert (result.status, verify(small_mine(), result).value) == ("stopped", result.value)
    assert "steps" in result.certificate
