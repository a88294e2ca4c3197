import random
from dataclasses import replace

import numpy as np
import pytest

from graphcert import CertificateError, Graph, euler_circuit, postman_route, verify
from graphcert.core.numbers import Numbers
from graphcert.routes.check import bounds
from graphcert.routes.streets import Streets
from tests.damage import document_of, junk_rejections, loaded, survivors
from tests.routes import oracle

K4 = {"source": [0, 0, 0, 1, 1, 2], "target": [1, 2, 3, 2, 3, 3], "weight": [9, 2, 2, 9, 9, 2]}
GOOD = {
    "circuit": (Graph([0, 2, 0], [1, 1, 2], directed=[1, 0, 0]), euler_circuit),
    "odd": (Graph([0, 1], [1, 2]), euler_circuit),
    "apart": (Graph([0, 1, 2], [1, 0, 2]), euler_circuit),
    "trapped": (Graph([0, 0, 1], [1, 2, 2], directed=[1, 1, 0]), euler_circuit),
    "two-way": (Graph(**K4, directed=False), postman_route),
    "one-way": (Graph([0, 0, 1, 2], [1, 2, 2, 0], weight=[1, 2, 3, 4]), postman_route),
    "mixed": (Graph(**K4, directed=[1, 0, 0, 1, 0, 0]), postman_route),
    "open": (Graph(**K4, directed=[1, 0, 0, 1, 0, 0]), lambda graph: postman_route(graph, 1, 0)),
    "branched": (
        Graph([0, 1], [1, 0], weight=[3**40, 3**40 + 1], directed=[1, 0]),
        lambda graph: postman_route(graph, 0, 1),
    ),
    "no route": (Graph([0, 1, 1], [1, 0, 2]), postman_route),
}


@pytest.mark.parametrize("case", GOOD)
def test_no_damaged_field_proves_a_falsehood(case):
    graph, solve = GOOD[case]
    good = solve(graph)
    assert verify(graph, loaded(document_of(good))).exact == good.exact
    for path, result, proof in survivors(graph, good):
        ends = (
            None if node is None else int(node)
            for node in (result.question.start, result.question.end)
        )
        assert proof.exact == oracle.shortest_route(graph, *ends, once=solve is euler_circuit), path


@pytest.mark.parametrize("case", GOOD)
def test_junk_in_any_field_never_crashes(case):
    graph, solve = GOOD[case]
    assert junk_rejections(graph, solve(graph)) > 200


def test_the_branched_case_has_a_tree():
    graph, solve = GOOD["branched"]
    assert len(solve(graph).certificate.branch) > 1


def test_dropped_streets_must_be_those_outside_the_largest_component():
    graph = Graph([0, 1, 2, 2, 3, 4], [1, 2, 0, 3, 4, 3])
    good = postman_route(graph, largest_component=True)
    assert all(proof.exact == 3 for _, _, proof in survivors(graph, good))
    with pytest.raises(CertificateError, match="misses a street"):
        verify(graph, replace(good, question=replace(good.question, largest_component=False)))


def proved_bound(graph, result, **parts):
    check = bounds.by_moats if "parent" in result.certificate else bounds.by_cuts
    streets = Streets.of(graph, None, None, costs=True)
    return streets.length.sum() + check(streets, replace(result.certificate, **parts))[0]


def test_no_cuts_and_duals_at_all_bound_a_route_too_high():
    rng, random_integers, tight = random.Random(0), np.random.default_rng(0).integers, 0
    for _ in range(60):
        graph = oracle.random_map(rng)
        good = postman_route(graph)
        if good.exact is None or "duals" not in good.certificate:
            continue
        given = good.certificate
        rows = len(graph.nodes) + len(graph.weight) + len(given.set_sizes)
        for _ in range(8):
            bound = proved_bound(
                graph,
                good,
                cut_sizes=[3, 3],
                cut_rows=[*random_integers(0, rows, 5), rows],
                cut_multipliers=random_integers(0, 3, 6),
                cut_divisors=random_integers(1, 4, 2),
                branch=[-1],
                branch_limits=[],
                dual_sizes=[len(given.duals) + 1],
                dual_rows=[*np.minimum(given.dual_rows, rows + 1), rows + 1],
                duals=Numbers.join([given.duals, Numbers(random_integers(0, 3, 1), 2)]),
            )
            assert bound <= good.exact
            tight += bound == good.exact
    assert tight > 10


def test_moats_do_not_hold_once_a_street_is_shorter():
    graph = oracle.town(5, 1, 0)
    good = postman_route(graph, largest_component=True)
    for edge in np.flatnonzero(good.uses > 1):
        weight = np.asarray(graph.weight) - (np.arange(len(good.uses)) == edge)
        shorter = Graph(graph.source, graph.target, weight=weight, directed=False, nodes=25)
        with pytest.raises(CertificateError, match="shorter than its moats"):
            verify(shorter, replace(good, repeated=good.repeated - 1))
    assert good.repeated > 0
