import pickle
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from graphcert import (
    CertificateError,
    Graph,
    frustration_index,
    load_result,
    verify,
    vertex_frustration_index,
)
from graphcert.balance.check import reductions
from graphcert.balance.check.network import Network
from graphcert.core.numbers import Numbers, plain
from tests.balance import oracle
from tests.balance.techniques import SAMPLES, sample
from tests.damage import document_of, junk_rejections, loaded, survivors

RELEASED = Path(__file__).with_name("released")


@pytest.mark.parametrize("name", SAMPLES)
def test_no_damaged_field_proves_a_falsehood(name):
    graph, good = sample(name)
    assert verify(graph, loaded(document_of(good))).exact == good.exact
    best = (oracle.vertex_frustration if "vertices" in name else oracle.frustration)(graph)
    for path, _, proof in survivors(graph, good):
        assert path[0] in ("certificate", "solution", "value", "bound"), path
        assert best > 0 if proof.exact is None else proof.exact_bound <= best <= proof.exact


@pytest.mark.parametrize("name", SAMPLES)
def test_junk_in_any_field_never_crashes(name):
    assert junk_rejections(*sample(name)) > 150


@pytest.mark.parametrize("name", [name for name in SAMPLES if "balanced" not in name])
def test_a_solution_that_is_worse_by_one_node_is_not_optimal(name):
    graph, good = sample(name)
    camp = np.array([(v in good.camps[0]) - (v in good.camps[1]) for v in graph.nodes])
    forgeries = 0
    for node in graph.nodes:
        worse = camp.copy()
        worse[node] *= 0 if "vertices" in name else -1
        first, second, deleted = (tuple(np.flatnonzero(worse == c).tolist()) for c in (1, -1, 0))
        fields, value = {"nodes": deleted}, Fraction(len(deleted))
        if "vertices" not in name:
            edges = np.flatnonzero(worse[graph.source] * worse[graph.target] != graph.sign)
            value = graph.weight[edges].sum()
            normalized = float(1 - 2 * value / graph.weight.sum())
            fields = {"nodes": first, "edges": edges, "normalized": normalized}
        if value > good.exact:
            honest = replace(
                good,
                camps=(first, second),
                status="stopped",
                value=plain(value),
                exact=value,
                **fields,
            )
            assert verify(graph, honest).exact_bound == good.exact
            for claims in ({}, {"bound": plain(value), "exact_bound": value}):
                with pytest.raises(CertificateError, match="the check finds"):
                    verify(graph, replace(honest, status="optimal", **claims))
            forgeries += 1
    assert forgeries


def test_a_bound_that_is_short_by_one_in_10_to_the_15_is_not_optimal(use_only):
    use_only()
    graph = oracle.all_negative(
        [(u, v) for u in range(4) for v in range(u)], [10**15] * 5 + [10**15 + 1]
    )
    good = frustration_index(graph)
    amounts = good.certificate.cycle_amounts
    less = amounts - Numbers(np.eye(1, len(amounts), dtype=np.int64)[0])
    short = replace(good, certificate=replace(good.certificate, cycle_amounts=less))
    short = replace(short, bound=good.value - 1, exact_bound=good.exact - 1)
    assert verify(graph, replace(short, status="stopped")).status == "stopped"
    with pytest.raises(CertificateError, match="status"):
        verify(graph, short)


@pytest.mark.parametrize(
    ("name", "status", "certified"),
    [("tolerance", "stopped", True), ("highs", "stopped", False), ("tree", "optimal", True)],
)
def test_released_results_get_the_status_that_they_prove(name, status, certified):
    graph, pickled = pickle.loads((RELEASED / f"{name}.pickle").read_bytes())
    for result in (pickled, load_result(RELEASED / f"{name}.json")):
        proof = verify(graph, result)
        assert (result.status, proof.status, proof.certified) == ("optimal", status, certified)
        assert proof.exact == result.exact


def forged(result, **parts):
    arrays = {name: np.array(values, np.int32) for name, values in parts.items()}
    arrays |= {n: Numbers(a.astype(np.int64)) for n, a in arrays.items() if n.endswith("amounts")}
    return replace(result, certificate=replace(result.certificate, **arrays))


TRIANGLE = {"cycle_sizes": [3, 3], "cycle_edges": [0, 3, 1] * 2, "cycle_amounts": [1, 1]}
NO_CYCLES = {"cycle_sizes": [], "cycle_edges": [], "cycle_amounts": []}
K4_ENDS = [0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3]


def contraction(live, edges, nodes):
    named = {"live_edges": live, "dominating_edges": edges, "dominated_nodes": nodes}
    return {**named, "round_sizes": [len(edges)]}


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({**TRIANGLE, "branch": [-1, -1], "leaf_cycles": [1, 1]}, "two trees share an edge"),
        ({**TRIANGLE, "branch": [-1], "leaf_cycles": [2]}, "the check finds"),
        ({**TRIANGLE, "branch": [0, -1, -1], "leaf_cycles": [1, 1]}, "a cycle is not negative"),
        ({**NO_CYCLES, "branch": [0, -1], "leaf_cycles": [0]}, "lacks a case"),
        ({**NO_CYCLES, "branch": [0, 0, -1, -1, -1], "leaf_cycles": [0] * 3}, "has decided"),
        ({"kept": [0], "merged": [5]}, "neither parallel nor in a row"),
        ({"kept": [0, 2], "merged": [1, 1]}, "reduction 1"),
        ({"block_sizes": [1], "block_edges": [5]}, "a tree leaves its block"),
        ({"block_sizes": [7], "block_edges": [0, 1, 2, 3, 4, 5, 5]}, "counted twice"),
        ({"block_sizes": [6]}, "the certificate must hold"),
        ({"eliminated_edges": range(6), "eliminated_ends": K4_ENDS}, "counted twice"),
        ({"eliminated_edges": [0, 5], "eliminated_ends": [0, 1, 0, 1]}, "two nodes are eliminated"),
        (contraction(range(6), [0], [0]), "does not dominate"),
        (contraction([0, 1, 3], [0, 3, 1], [0, 1, 2]), "form a cycle"),
        (contraction([0, 1, 3], [0, 1], [0, 0]), "lists a node twice"),
        (contraction([0, 1, 3], [0], [3]), "is not an end"),
        (contraction([0, 1, 3], [2], [0]), "is not live"),
        (
            {**contraction([0], [0] * 257, [0] * 257), "round_sizes": [1] * 257},
            "at most 256 rounds",
        ),
    ],
)
def test_forged_proofs_name_the_broken_condition(parts, cause):
    graph = oracle.clique(4)
    with pytest.raises(CertificateError, match=cause):
        verify(graph, forged(frustration_index(graph), **parts))


@pytest.mark.parametrize(
    ("name", "parts", "cause"),
    [
        ("pentagons", {"pentagon_corners": [1, 2, 4, 6, 8]}, "a walk of a pentagon"),
        ("vertices, cliques", {"clique_corners": [1, 2, 4, 6, 8]}, "do not clash"),
        ("vertices, cliques", {"clique_corners": [0, 0, 4, 6, 8]}, "do not clash"),
        ("vertices", {"branch": [0, -1, -1], "leaf_cycles": [0, 2]}, "its leaf deletes"),
        ("vertices", {"elimination_order": [0, 1, 2]}, "counted twice"),
        ("vertices, eliminated", {"elimination_order": [0, 1, 1]}, "lists a node twice"),
    ],
)
def test_forged_rows_name_the_broken_condition(name, parts, cause):
    graph, good = sample(name)
    with pytest.raises(CertificateError, match=cause):
        verify(graph, forged(good, **parts))


@pytest.mark.parametrize("nodes", [29, 60])
def test_an_elimination_past_the_cap_is_refused_before_any_table(nodes):
    graph = oracle.clique(nodes)
    ends = np.stack([graph.source, graph.target], axis=1).ravel()
    for solver, parts in (
        (frustration_index, {"eliminated_edges": range(len(ends) // 2), "eliminated_ends": ends}),
        (vertex_frustration_index, {"elimination_order": range(nodes)}),
    ):
        with pytest.raises(CertificateError, match="more than the checker's cap"):
            verify(graph, forged(solver(graph, time_limit=0), **parts))


def test_no_reductions_in_any_order_raise_the_bound_past_the_index():
    rng, steps = np.random.default_rng(0), 0
    graph = Graph(*rng.integers(0, 5, (2, 14)), weight=rng.choice([-3, -1, 1, 2], 14), nodes=5)
    good = frustration_index(graph)
    for _ in range(30):
        kept, merged = [], []
        for one, other in rng.integers(0, 14, (40, 2)).tolist():
            trial = forged(good, kept=[*kept, one], merged=[*merged, other])
            try:
                paid, left = reductions.merged(Network.of(graph), trial.certificate)
            except CertificateError:
                continue
            kept, merged, steps = [*kept, one], [*merged, other], steps + 1
            sign = np.where(left.sign < 0, -1, 1)
            rest = Graph(*left.pairs().T, weight=left.size, sign=sign, nodes=5)
            assert paid + oracle.frustration(rest) <= good.exact
    assert steps > 100
