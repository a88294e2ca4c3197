import pickle
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from graphcert import CertificateError, InputError, load_result, postman_route, read_graph, verify
from graphcert.core.numbers import Numbers
from graphcert.core.street_rules import street_rules
from graphcert.routes.check.leaves import bound_by_leaves
from graphcert.routes.check.network import network_of
from graphcert.routes.check.walk import Ends
from graphcert.routes.result import PostmanCertificate
from tests.damage import JUNK, damages, document_of, junk_rejections, loaded, with_damage
from tests.routes import oracle
from tests.routes.oracle import street_map
from tests.routes.samples import K4, LOOPS, MIXED_K4, SAMPLES, STUBS

ARCHIVE = Path(__file__).parent.parent / "formats" / "archive" / "1" / "routes"
NO_PROOF = {
    **dict.fromkeys(("set_sizes", "set_nodes", "cut_sizes", "cut_rows", "cut_multipliers"), ()),
    **dict.fromkeys(("cut_divisors", "branch_limits", "dual_rows"), ()),
    "branch": [-1],
    "dual_sizes": [0],
    "duals": Numbers.repeat(0, 0),
}


def near_misses(graph, good):
    """The files that still verify after a small change to one field. Junk has its own tests."""
    document = document_of(good)
    for path, change in damages(document):
        if type(change) is bool or change not in JUNK or change == -1:
            with suppress(CertificateError, InputError):
                result = loaded(with_damage(document, path, change))
                yield path, result, verify(graph, result)


@pytest.mark.parametrize("name", SAMPLES)
def test_no_damaged_field_proves_a_falsehood(name):
    sample = SAMPLES[name]
    graph, good = sample.graph, sample.solve()
    assert sample.part is None or len(good.certificate[sample.part])
    assert verify(graph, loaded(document_of(good))).exact == good.exact
    truths = {}
    for path, result, proof in near_misses(graph, good):
        if (question := result.question) not in truths:
            ends = (None if node is None else int(node) for node in (question.start, question.end))
            is_plain = not getattr(question, "street_rules", False)
            truths[question] = oracle.shortest_route(
                oracle.with_rules(None, graph, ()) if is_plain else graph,
                *ends,
                closed=getattr(question, "closed", True),
                once=sample.arguments is None,
                dropped=[] if getattr(good, "dropped", None) is None else good.dropped.tolist(),
            )
        assert proof.exact == truths[question], path


@pytest.mark.parametrize("name", ["circuit", "trapped", "mixed", "two dead ends"])
def test_junk_in_any_field_never_crashes(name):
    assert junk_rejections(SAMPLES[name].graph, SAMPLES[name].solve()) > 200


def claiming(result, value, bound):
    status = "optimal" if value == bound else "stopped"
    return replace(
        result, status=status, value=value, exact=value, bound=bound, exact_bound=Fraction(bound)
    )


@pytest.mark.parametrize("name", ["two-way", "one-way", "mixed", "streets apart", "banned"])
def test_a_bound_that_is_one_unit_too_high_is_rejected(name):
    """The longer map's proof must fail on the shorter one, whose best route is one unit less."""
    graph, arguments = SAMPLES[name].graph, SAMPLES[name].arguments
    rejected = 0
    for edge in range(len(graph.weight)):
        weight = [10**15 * w + (e == edge) for e, w in enumerate(graph.weight)]
        longer = postman_route(oracle.reweighted(graph, weight), **arguments)
        shorter = oracle.reweighted(graph, [10**15 * w for w in graph.weight])
        true = postman_route(shorter, **arguments)
        if longer.value > true.value:
            forged = replace(true, certificate=longer.certificate)
            with pytest.raises(CertificateError):
                verify(shorter, claiming(forged, true.value, true.value + 1))
            rejected += 1
    assert rejected


def test_a_giant_street_hides_no_needless_passes():
    graph = street_map([0, 0, 1], [0, 1, 0], [10**12, 1, 1], [0, 1, 0])
    good = postman_route(graph, 0)
    edges = np.append(good.edges, [1, 2] * 450)
    wasteful = replace(
        good,
        edges=edges,
        directions=np.append(good.directions, np.ones(900, int)),
        nodes=good.nodes + (1, 0) * 450,
        uses=np.bincount(edges),
        repeated=900,
        certificate=PostmanCertificate(**NO_PROOF),
    )
    honest = claiming(wasteful, good.value + 900, good.value)
    assert verify(graph, honest).status == "stopped"
    with pytest.raises(CertificateError, match="gives its status as 'optimal'"):
        verify(graph, replace(honest, status="optimal"))


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"bans": [(0, 1, 1), (1, 2, 2)]}, "takes a banned turn"),
        ({"required": [1, 1, 1, 1]}, "misses a street"),
        ({"reverse_weight": [1, 1, np.inf, 1]}, "direction that is closed"),
    ],
)
def test_a_route_must_keep_the_rules_of_the_map(rules, cause):
    streets = [0, 1, 0, 0], [1, 2, 2, 3], [1, 1, 1, 1], [1, 1, 0, 0]
    good = postman_route(street_map(*streets, required=[1, 1, 1, 0]), 0)
    forged = replace(good, certificate=PostmanCertificate(**NO_PROOF))
    with pytest.raises(CertificateError, match=cause):
        verify(street_map(*streets, **{"required": [1, 1, 1, 0], **rules}), forged)


def test_a_result_may_drop_no_more_than_it_must():
    closed = postman_route(STUBS, largest_component=True)
    with pytest.raises(CertificateError, match="could cover more"):
        verify(STUBS, replace(closed, question=replace(closed.question, closed=False)))
    forged = replace(closed, certificate=PostmanCertificate(**NO_PROOF))
    with pytest.raises(CertificateError, match="misses a street"):
        verify(STUBS, replace(forged, question=replace(closed.question, largest_component=False)))


def test_the_undirected_program_is_only_for_maps_that_are_the_same_both_ways():
    good = postman_route(LOOPS)
    windy = street_map(
        LOOPS.source, LOOPS.target, LOOPS.weight, reverse_weight=[1] * 8, **LOOPS.edge_data
    )
    with pytest.raises(CertificateError, match="not the same in both directions"):
        verify(windy, good)


def test_no_set_at_all_rules_out_a_route_that_exists():
    rng, infeasible = random.Random(0), postman_route(STUBS)
    for _ in range(60):
        graph, arguments = oracle.random_question(rng, rng.choice(oracle.MIXTURES))
        if oracle.shortest_route(graph, **arguments) is None:
            continue
        nodes = checkers_network(graph, arguments).nodes
        claim = replace(infeasible, question=replace(infeasible.question, **arguments))
        for _ in range(12):
            names = ("dead_end", "other_dead_end")[: rng.randint(1, 2)]
            sets = {name: rng.sample(range(nodes), rng.randint(1, nodes)) for name in names}
            with pytest.raises(CertificateError):
                verify(graph, replace(claim, certificate=PostmanCertificate(**sets)))


def checkers_network(graph, arguments):
    ends = Ends.of(graph, arguments["start"], arguments["end"], arguments["closed"])
    return network_of(graph, street_rules(graph), ends, np.zeros(len(graph.weight), bool))


def test_no_partitions_cuts_and_duals_at_all_bound_a_route_too_high():
    """For random rows, the best duals that a linear program finds."""
    from scipy.optimize import linprog

    from graphcert.routes.check.rows import Program

    rng, raised = random.Random(0), 0
    for _ in range(70):
        graph, arguments = oracle.random_question(rng, rng.choice(oracle.MIXTURES))
        best, network = (
            oracle.shortest_route(graph, **arguments),
            checkers_network(graph, arguments),
        )
        if not best or network.nodes < 2:
            continue
        counts, sizes, members, witnesses = [], [], [], []
        for _ in range(30):
            nodes = rng.sample(range(network.nodes), rng.randint(1, network.nodes))
            borders = sorted(
                rng.sample(range(1, len(nodes)), rng.randint(0, min(2, len(nodes) - 1)))
            )
            counts.append(len(borders) + 1)
            sizes += np.diff([0, *borders, len(nodes)]).tolist()
            members += nodes
            witnesses += rng.choices([-1, *np.flatnonzero(network.is_required)], k=counts[-1] + 1)
        rows = network.nodes + len(network) + len(counts)
        parts = {
            **NO_PROOF,
            "part_counts": counts,
            "part_sizes": sizes,
            "part_nodes": members,
            "witnesses": witnesses,
            "cut_sizes": [4] * 9,
            "cut_divisors": [2, 2, 3] * 3,
            "cut_rows": rng.choices(range(rows), k=36),
            "cut_multipliers": rng.choices([1, 2], k=36),
        }
        is_alike = graph.directed is False and "reverse_weight" not in graph.edge_data
        if is_alike and not len(graph.banned_turns):
            parts.update(flip_sizes=(), flip_streets=())
        program = Program(network, PostmanCertificate(**parts))
        matrix, sides, equations = program.matrix, program.right_hand_sides, network.nodes
        found = linprog(
            program.cost.floats(),
            *(-matrix[equations:], -sides[equations:], matrix[:equations], sides[:equations]),
            bounds=[(0, most) for most in program.upper],
        )
        duals = np.append(found.eqlin.marginals, -found.ineqlin.marginals.clip(max=0))
        parts.update(dual_sizes=[len(duals)], dual_rows=np.arange(len(duals)))
        parts["duals"] = Numbers(np.rint(duals * 720).astype(np.int64), 720)
        bound = bound_by_leaves(network, PostmanCertificate(**parts))
        assert bound <= best
        raised += found.ineqlin.marginals[len(network) :].any()
    assert raised > 2


def test_moats_do_not_hold_once_a_street_is_shorter():
    graph = oracle.town(5, 1, 0)
    good = postman_route(graph, largest_component=True)
    for edge in np.flatnonzero(good.uses > 1):
        weight = np.asarray(graph.weight) - (np.arange(len(good.uses)) == edge)
        with pytest.raises(CertificateError, match="shorter than its moats"):
            verify(oracle.reweighted(graph, weight), replace(good, repeated=good.repeated - 1))
    assert good.repeated > 0


def test_potentials_may_not_climb_more_than_a_street_is_long():
    good = postman_route(MIXED_K4)
    steep = replace(good.certificate, potential=Numbers(np.array([0, 10, 0, 0])))
    with pytest.raises(CertificateError, match="reduced length is negative"):
        verify(MIXED_K4, replace(good, certificate=steep))


def test_what_was_optimal_within_the_old_tolerance_verifies_as_stopped():
    graph = read_graph(ARCHIVE / "giant-streets.csv", problem="postman")
    old = load_result(ARCHIVE / "giant-streets-near.json")
    proof = verify(graph, old)
    assert (old.status, proof.status) == ("optimal", "stopped")
    assert proof.exact_bound < postman_route(graph).exact <= proof.exact


def test_a_released_pickle_answers_the_question_that_it_answered():
    old = pickle.loads((ARCHIVE / "optional-streets.pickle").read_bytes())
    graph = street_map(*K4, [1, 0, 0, 1, 0, 0], required=[1, 0, 0, 0, 0, 0])
    proof = verify(graph, old)
    assert (proof.status, proof.exact) == ("optimal", postman_route(MIXED_K4).exact)
    assert "optional or not" in proof.question
    assert "over 6 streets" in str(old)
    assert postman_route(graph).exact < old.exact
