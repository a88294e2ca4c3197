import os
import random
import subprocess
import sys
import tomllib
from decimal import Decimal
from importlib.metadata import EntryPoint
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from tests.backend.harness import COVERED, TREES, is_circuit

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def outcome(name, graph, **options):
    try:
        return getattr(nx, name)(graph, **options)
    except nx.NetworkXException as error:
        return type(error)


def random_graph(rng, kind):
    graph = kind()
    nodes = [("n", at) for at in range(rng.randint(0, 4))]
    graph.add_nodes_from(nodes)
    for _ in range(rng.randint(0, 7) if nodes else 0):
        graph.add_edge(rng.choice(nodes), rng.choice(nodes), weight=rng.randint(-3, 5))
    return graph


def test_the_tests_of_networkx_pass_and_reach_us(tmp_path):
    modules = ("tree.tests.test_branchings", "tests.test_euler")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.backend.harness", "--pyargs"]
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    settings = {
        "NETWORKX_TEST_BACKEND": "graphcert",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "PYTHONPATH": os.pathsep.join(paths),
        "REACHED": str(tmp_path / "reached"),
    }
    done = subprocess.run(
        [*command, *(f"networkx.algorithms.{module}" for module in modules)],
        cwd=tmp_path,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:]
    assert set((tmp_path / "reached").read_text().split()) == set(COVERED)


@pytest.mark.parametrize("name", TREES)
def test_trees_are_as_good_as_those_of_networkx(name):
    rng = random.Random(name)
    for _ in range(150):
        graph = random_graph(rng, rng.choice([nx.DiGraph, nx.MultiDiGraph]))
        ours, theirs = outcome(name, graph, backend="graphcert"), outcome(name, graph.copy())
        if isinstance(ours, type):
            assert ours is theirs
            continue
        assert (type(ours), set(ours)) == (type(graph), set(graph))
        assert all(edge in graph.edges(data="weight") for edge in ours.edges(data="weight"))
        assert not ours or (nx.is_branching if "branching" in name else nx.is_arborescence)(ours)
        # networkx misses some spanning trees, since it shifts the weights by too little.
        assert theirs is nx.NetworkXException or ours.size("weight") == theirs.size("weight")


def test_a_minimal_branching_earns_as_much_as_that_of_networkx():
    rng = random.Random(2)
    for _ in range(300):
        graph = random_graph(rng, rng.choice([nx.DiGraph, nx.MultiDiGraph]))
        if not graph:
            continue
        weights = [weight for *_, weight in graph.edges(data="weight")] or [0]
        reward = 2 * max(weights) - min(weights) + 1
        ours = nx.tree.minimal_branching(graph, backend="graphcert")
        theirs = nx.tree.minimal_branching(graph.copy())
        assert nx.is_branching(ours)
        assert all(edge in graph.edges(data="weight") for edge in ours.edges(data="weight"))
        assert len({reward * tree.size() - tree.size("weight") for tree in (ours, theirs)}) == 1


@pytest.mark.parametrize(
    ("low", "high"),
    [
        (np.uint8(1), np.uint8(255)),
        (np.uint64(2**64 - 2), np.uint64(2**64 - 1)),
        (np.int8(-128), np.int8(127)),
        (np.int64(-(2**63)), np.int64(-1)),
        (np.float16(-60_000), np.float16(60_000)),
        (Decimal(-(10**40) - 1), Decimal(-(10**40))),
    ],
)
def test_weights_neither_wrap_round_nor_are_rounded(low, high):
    for edges in ([(0, 1, low), (1, 0, high)], [(1, 0, high), (0, 1, low)]):
        (graph := nx.DiGraph()).add_weighted_edges_from(edges)
        assert list(nx.tree.minimal_branching(graph, backend="graphcert").edges) == [(0, 1)]
        least = nx.minimum_branching(graph, backend="graphcert")
        assert list(least.edges(data="weight")) == [(0, 1, low)] * bool(low < 0)


def test_the_entry_point_lists_what_is_covered():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    group = "networkx.backend_info"
    info = EntryPoint("graphcert", project["entry-points"][group]["graphcert"], group).load()()
    assert set(info["functions"]) == set(COVERED)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_circuits_exist_where_networkx_says(kind):
    rng = random.Random(1)
    for _ in range(200):
        graph = random_graph(rng, kind)
        expected = outcome("is_eulerian", graph)
        assert outcome("is_eulerian", graph, backend="graphcert") is expected
        if expected is True:
            walk = list(nx.eulerian_circuit(graph, keys=True, backend="graphcert"))
            assert is_circuit(walk, graph)
            assert all(graph.has_edge(*edge) for edge in walk)


def test_attributes_are_kept_and_the_graph_is_read_afresh():
    graph = nx.DiGraph([("r", "a", {"km": 2, "name": "High St"}), ("a", "r", {"km": 3})])
    graph.nodes["a"]["town"] = True
    tree = nx.minimum_spanning_arborescence(graph, "km", preserve_attrs=True, backend="graphcert")
    assert list(tree.edges.data()) == [("r", "a", {"km": 2, "name": "High St"})]
    assert tree.nodes["a"] == {"town": True}
    graph["a"]["r"]["km"] = 1
    tree = nx.minimum_spanning_arborescence(graph, "km", backend="graphcert")
    assert list(tree.edges.data()) == [("a", "r", {"km": 1})]


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.path_graph(2), {}),
        (nx.DiGraph([(0, 1)]), {"partition": "part"}),
        (nx.DiGraph([(0, 1)]), {"default": float("inf")}),
        (nx.DiGraph([(0, 1, {"weight": "3"})]), {}),
    ],
)
def test_what_is_not_covered_is_declined(graph, options):
    with pytest.raises(NotImplementedError):
        nx.maximum_branching(graph, **options, backend="graphcert")
