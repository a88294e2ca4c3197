import itertools
import pickle
import random
from fractions import Fraction

import networkx
import numpy as np
import pytest

from graphcert import (
    BlockModel,
    Graph,
    InputError,
    closure_shells,
    max_closure,
    optimal_closures,
    select_closure,
    verify,
)
from graphcert.closure.slopes import Grid
from graphcert.core.instance import node_columns
from tests.closure import oracle


@pytest.mark.parametrize("numbers", oracle.NUMBERS)
def test_closures_and_their_lattice_match_brute_force(numbers):
    draws = random.Random(numbers)
    for _ in range(150):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers])
        values = {nodes: oracle.total(graph, "value", nodes) for nodes in oracle.closed_sets(graph)}
        best = max(values.values())
        optima = [nodes for nodes, value in values.items() if value == best]
        for largest, pick in ((False, min), (True, max)):
            result = max_closure(graph, largest=largest)
            assert (verify(graph, result).exact, set(result.nodes)) == (best, pick(optima, key=len))
        lattice = optimal_closures(graph)
        assert verify(graph, lattice).exact == best
        assert sorted(map(sorted, lattice)) == sorted(map(sorted, optima))


@pytest.mark.parametrize("numbers", oracle.NUMBERS)
def test_shells_trace_the_envelope_of_all_closed_sets(numbers):
    draws = random.Random(numbers)
    for _ in range(100):
        graph = oracle.random_graph(draws, oracle.NUMBERS[numbers])
        shells = closure_shells(graph)
        assert verify(graph, shells).value == len(shells.breakpoints)
        points = [
            [oracle.total(graph, name, nodes) for name in ("cost", "income")]
            for nodes in oracle.closed_sets(graph)
        ]
        for at, price in enumerate(shells.breakpoints):
            best = max(price * income - cost for cost, income in points)
            assert [price * shells.income[k] - shells.cost[k] for k in (at, at + 1)] == [best, best]
        budget = oracle.random_budget(draws, graph)
        expected = oracle.best_selection(graph, "fractional", **budget)
        assert verify(graph, shells.select(**budget)).exact == expected


def test_larger_graphs_agree_with_the_minimum_cut_of_networkx():
    draws = random.Random(0)
    for _ in range(30):
        graph = oracle.random_graph(draws, oracle.NUMBERS["signed"], 100, 400)
        values, network = graph.node_data["value"], networkx.DiGraph()
        network.add_edges_from((after, before) for before, after, _ in oracle.arcs_of(graph))
        for node, value in enumerate(values):
            network.add_edge(*(("s", node) if value > 0 else (node, "t")), capacity=abs(value))
        expected = sum(max(value, 0) for value in values) - networkx.minimum_cut_value(
            network, "s", "t"
        )
        assert verify(graph, max_closure(graph, largest=draws.random() < 0.5)).value == expected


def test_the_lattice_is_enumerated_lazily():
    lattice = optimal_closures(Graph([], [], nodes=200, node_data={"value": [0] * 200}))
    assert len(set(itertools.islice(lattice, 50))) == 50


def test_a_long_chain_needs_no_recursion():
    nodes = np.arange(200_000)
    value = np.where(nodes == nodes[-1], len(nodes), -1)
    graph = Graph(nodes[:-1], nodes[1:], nodes=len(nodes), node_data={"value": value})
    assert verify(graph, max_closure(graph)).value == 1
    assert closure_shells(graph).breakpoints == (Fraction(len(nodes) - 1, len(nodes)),)


@pytest.mark.parametrize(
    "geometry",
    [
        {"slope": 45},
        {"slope": 45, "benches": 1},
        {"slope": 62, "benches": 3},
        {"slope": 20, "block_size": (10, 25, 5)},
        {"slope": {0: 30, 100: 80, 200: 45, 250: 70}},
        {"slope": [(45, 15), (60, 85), (30, 85), (225, 50)], "benches": 4},
        {"slope": 89.9},
    ],
)
@pytest.mark.parametrize("shape", [(6, 5, 6), (9, 1, 7), (2, 7, 5), (3, 3, 1)])
@pytest.mark.filterwarnings("ignore:with --benches")
def test_a_block_model_is_the_graph_of_all_its_cones(geometry, shape):
    generator = np.random.default_rng(0)
    graph = oracle.with_all_arcs(BlockModel({"value": np.zeros(shape)}, **geometry))
    for _ in range(4):
        value = generator.choice([-2, -1, -1, -1, -1, 0, 0, 3, 14], shape)
        model = BlockModel({"value": value}, **geometry)
        assert (model.node_data["value"] == value).all()
        graph = Graph(graph.source, graph.target, nodes=value.size, node_data=node_columns(model))
        for largest in (False, True):
            pit = max_closure(model, largest=largest)
            assert verify(model, pit).value == value[pit.mask].sum()
            assert (pit.mask.ravel("F") == max_closure(graph, largest=largest).mask).all()
        shells, lattice = closure_shells(model), optimal_closures(model)
        assert verify(model, shells).value == len(closure_shells(graph).breakpoints)
        assert shells.shell.tolist() == closure_shells(graph).shell.tolist()
        assert verify(model, lattice).value == pit.value
        assert len(lattice.groups) == len(optimal_closures(graph).groups)
    for mode in ("whole", "fractional", "staged"):
        selection = select_closure(model, max_cost=9.5, mode=mode)
        assert (
            verify(model, selection).exact == select_closure(graph, max_cost=9.5, mode=mode).exact
        )


def test_cubes_at_45_degrees_need_17_steps():
    steps = Grid((20, 20, 20), (1, 1, 1), 8).cones([((0, 45),)]).steps(0, 0)
    assert len(steps) == 17
    assert {tuple(step) for step in np.abs(steps)} == {
        (0, 0, 1),
        (1, 0, 1),
        (0, 1, 1),
        (2, 2, 3),
        (3, 4, 5),
        (4, 3, 5),
    }


def test_azimuth_0_is_north_and_90_east():
    value = np.full((7, 7, 2), -1)
    value[3, 3, 0] = 99
    pit = max_closure(
        BlockModel({"value": value}, slope={0: 25, 90: 45, 180: 80, 270: 80, 45: 80, 315: 80})
    )
    assert list(pit.nodes) == [(3, 3, 0), (3, 3, 1), (4, 3, 1), (3, 4, 1), (3, 5, 1)]


def test_networkx_attributes_come_and_go_and_results_pickle():
    graph = networkx.DiGraph([("road", "mill", {"why": "access"}), ("road", "pier", {})])
    networkx.set_node_attributes(graph, {"road": -1, "mill": 2.5, "pier": -1}, "npv")
    chosen = pickle.loads(pickle.dumps(max_closure(graph, "npv"))).to_networkx()
    assert dict(chosen.nodes) == {"road": {"npv": -1}, "mill": {"npv": 2.5}}
    assert list(chosen.edges(data=True)) == [("road", "mill", {"why": "access"})]
    model = pickle.loads(pickle.dumps(BlockModel({"value": np.ones((1, 1, 2))}, slope=45)))
    assert list(pickle.loads(pickle.dumps(max_closure(model))).to_networkx()) == [
        (0, 0, 0),
        (0, 0, 1),
    ]


def test_long_solves_report_progress_and_heed_a_limit():
    model = BlockModel({"value": np.random.default_rng(0).integers(-9, 9, (30, 30, 12))}, slope=45)
    for solve in (max_closure, closure_shells):
        reports = []
        solve(model, progress=reports.append)
        assert reports[0].done < reports[0].total
        assert reports[-1].done == reports[-1].total
        assert verify(model, solve(model, time_limit=0)).status == "stopped"


def jobs(**data):
    return Graph("a", "b", node_data=data)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: max_closure(jobs()), "no 'value'"),
        (lambda: max_closure(jobs(value=[1, None])), "node 'b': the value is missing"),
        (lambda: max_closure(jobs(value=[np.inf, 1])), "node 'a': the value is infinite"),
        (lambda: closure_shells(jobs(cost=[1, 1], income=[1, -2])), "node 'b': the income -2"),
        (lambda: closure_shells(jobs(cost=[1, 1], value=[2, 2])), "no 'income'"),
        (lambda: select_closure(jobs(value=[1, 1])), "either --min-income or --max-cost"),
        (lambda: select_closure(jobs(value=[1, 1]), min_income=1, max_cost=1), "either"),
        (lambda: select_closure(jobs(value=[1, 1]), max_cost="much"), "not a number"),
        (lambda: select_closure(jobs(value=[1, 1]), max_cost=1, mode="half"), "'staged'"),
        (lambda: BlockModel({"value": np.ones((2, 2))}, slope=45), "one shape"),
        (lambda: BlockModel({"value": [[[1, np.nan]]]}, slope=45), r"block \(0, 0, 1\): .*NaN"),
        (lambda: BlockModel({"value": [[[1]]]}, slope=90), "between 0 and 90"),
        (lambda: BlockModel({"value": [[[1]]]}, slope={0: 45, 360: 40}), "two slopes"),
        (lambda: BlockModel({"value": [[[1]]]}, slope="steep"), "must be an angle"),
        (lambda: BlockModel({"value": [[[1]]]}, slope=45, benches=0), "benches"),
        (lambda: BlockModel({"value": [[[1]]]}, slope=45, block_size=(1, 0, 1)), "block size"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_threads_change_neither_the_shells_nor_their_flow(monkeypatch):
    values = np.random.default_rng(0).integers(-9, 6, (50, 50, 12))
    model = BlockModel({"value": values}, slope=45)
    found = []
    for threads in (1, 3):
        monkeypatch.setattr("graphcert.core.threads.thread_count", lambda count=threads: count)
        found.append(closure_shells(model))
    alone, shared = found
    assert verify(model, shared).certified
    assert alone.breakpoints == shared.breakpoints
    assert np.array_equal(alone.shell, shared.shell)
    assert np.array_equal(alone.certificate.flow_to, shared.certificate.flow_to)
    assert alone.certificate.flow.tolist() == shared.certificate.flow.tolist()


@pytest.mark.parametrize("gains", [15, 16, 17, 31, 32, 33])
def test_sums_at_the_edge_of_64_bits_stay_exact(gains):
    values = [-(2**58), *[2**58] * gains]
    graph = Graph([0] * gains, range(1, gains + 1), node_data={"value": values})
    result = max_closure(graph)
    assert result.exact == sum(values)
    assert verify(graph, result).certified
