import random
from fractions import Fraction

import networkx
import numpy as np
import pytest

from graphcert import Graph, InputError, postman_route, verify
from graphcert.routes import search
from tests.damage import document_of, loaded
from tests.routes import oracle
from tests.routes.oracle import proved, street_map


@pytest.mark.parametrize("lengths", oracle.LENGTHS)
@pytest.mark.parametrize("way", oracle.ONE_WAY_SHARES)
def test_closed_and_open_routes_are_those_of_exhaustive_search(way, lengths):
    rng, statuses = random.Random(way + lengths), set()
    for _ in range(15):
        graph = oracle.random_map(rng, oracle.LENGTHS[lengths], oracle.ONE_WAY_SHARES[way])
        ends = [rng.choice([None, rng.choice(graph.nodes)]) for _ in range(2)]
        result = proved(graph, *ends)
        assert result.exact == result.exact_bound == oracle.shortest_route(graph, *ends)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("mixture", oracle.MIXTURES)
def test_every_mixture_of_rules_agrees_with_exhaustive_search(mixture):
    rng, statuses = random.Random(mixture), set()
    for lengths in 7 * list(oracle.LENGTHS.values()):
        graph, arguments = oracle.random_question(rng, mixture, lengths)
        result = proved(graph, **arguments)
        assert result.exact == result.exact_bound == oracle.shortest_route(graph, **arguments)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("lengths", [(0, 2), (1, 4), (1, 1000)])
def test_two_way_towns_agree_with_networkx(lengths):
    for seed in range(8):
        graph = oracle.town(8, seed, 0, lengths)
        result = proved(graph, largest_component=True)
        assert result.value == oracle.by_matching(graph, np.flatnonzero(result.uses))


def test_large_two_way_towns_are_proved():
    for seed in range(12):
        graph = oracle.town(40, seed, 0, [(0, 2), (1, 3), (1, 10**6)][seed % 3])
        assert proved(graph, largest_component=True).status == "optimal"


@pytest.mark.parametrize("one_way", [0.15, 0.5, 1])
def test_towns_agree_with_the_plain_integer_program(one_way):
    for seed in range(4):
        graph = oracle.town(6, seed, one_way)
        result = proved(graph, largest_component=True)
        assert (
            result.value
            == result.bound
            == oracle.by_integer_program(graph, np.flatnonzero(result.uses))
        )


def test_where_odd_sets_leave_a_gap_other_cuts_or_branching_close_it(monkeypatch):
    graph = oracle.hard_map(oracle.HARD_SEED)
    cut = proved(graph, largest_component=True)
    monkeypatch.setattr(search, "_GOMORY_CUTS", 0)
    branched = proved(graph, largest_component=True)
    assert len(cut.certificate.cut_sizes)
    assert len(branched.certificate.branch) > 1
    best = oracle.by_integer_program(graph, np.flatnonzero(cut.uses))
    assert cut.value == cut.bound == branched.value == branched.bound == best


@pytest.mark.parametrize("fine", [Fraction(1, 10**9), Fraction(1, 10**40), Fraction(1, 10**300)])
def test_ties_that_floats_cannot_see_are_broken_under_branching(fine, monkeypatch):
    """The small parts only choose among the best routes, as they do when they are 1e-4."""
    monkeypatch.setattr(search, "_GOMORY_CUTS", 0)

    def tied(unit):
        rng = random.Random(0)
        return oracle.hard_map(oracle.HARD_SEED, lambda whole: whole + unit * rng.randint(0, 9))

    result = proved(tied(fine), largest_component=True)
    scaled = oracle.reweighted(coarse := tied(Fraction(1, 10**4)), coarse.weight * 10**4)
    whole, small = divmod(oracle.by_integer_program(scaled, np.flatnonzero(result.uses)), 10**4)
    assert result.exact == result.exact_bound == whole + small * fine
    assert len(result.certificate.branch) > 1


@pytest.mark.parametrize("lengths", ["floats", "a few giants", "near ties", "far apart"])
def test_a_town_is_proved_exactly_whatever_its_lengths(lengths):
    rng, plain = random.Random(0), oracle.town(10, 1)
    graph = oracle.reweighted(plain, [oracle.LENGTHS[lengths](rng) for _ in plain.weight])
    result = proved(graph, largest_component=True)
    assert (result.status, result.exact) == ("optimal", result.exact_bound)


def test_a_search_stops_at_its_gap():
    graph = oracle.town(30, 0)
    loose, tight = (proved(graph, largest_component=True, gap=gap) for gap in ("5%", 0.002))
    assert (loose.status, loose.certified) == ("stopped", True)
    assert 0.95 * loose.value <= loose.bound < 0.998 * loose.value
    assert 0.998 * tight.value <= tight.bound
    assert "a gap of" in str(loose)


def test_at_the_limit_there_is_a_route_and_a_bound():
    graph = oracle.town(20, 0)
    result = proved(graph, largest_component=True, time_limit=0)
    assert (result.status, result.certified) == ("stopped", True)
    assert result.bound < proved(graph, largest_component=True).value < result.value
    assert verify(graph, loaded(document_of(result))).exact == result.exact


def test_ctrl_c_keeps_the_best_route():
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if len(seen) == 2:
            raise KeyboardInterrupt

    result = proved(oracle.town(60, 0, 0.3), largest_component=True, progress=interrupt)
    assert (result.status, result._interrupted) == ("stopped", True)
    assert seen[0].bound <= result.bound < result.value <= seen[1].value


def test_a_search_that_is_stopped_at_once_has_a_route(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("graphcert.routes.methods._start", interrupted)
    rng, stopped = random.Random(1), 0
    for _ in range(60):
        graph, arguments = oracle.random_question(rng, rng.choice(oracle.MIXTURES))
        result, best = proved(graph, **arguments), oracle.shortest_route(graph, **arguments)
        stopped += result.status == "stopped"
        if not len(graph.banned_turns):
            assert (result.exact is None) == (best is None)
    assert stopped > 8
    for one_way in (0, 0.3):
        hasty = proved(oracle.town(40, 0, one_way), largest_component=True)
        assert hasty.bound < hasty.value < 2 * hasty.bound


def test_a_cut_off_street_is_counted_then_dropped():
    graph = Graph("abcc", "bcad", weight=[1, 2, 3, 4])
    assert "Cut off from the largest component: 1 street. Use --largest-component" in str(
        proved(graph)
    )
    result = proved(graph, largest_component=True)
    assert (result.value, result.dropped.tolist(), result.dropped_ends) == (
        6,
        [3],
        (("c",), ("d",)),
    )
    assert "It drops 1 street outside the largest component, of length 4." in str(result)
    assert proved(graph, "c", "d").value == 10
    with pytest.raises(InputError, match="the start 'd' lies outside the largest component"):
        postman_route(graph, "d", largest_component=True)


def test_an_osmnx_graph_pairs_its_two_way_records_by_length():
    streets = networkx.MultiDiGraph()
    for u, v, length in [
        (1, 2, 10),
        (1, 2, 30),
        (2, 1, 30.0000001),
        (2, 1, 10),
        (2, 2, 5),
        (2, 2, 5),
    ]:
        streets.add_edge(u, v, length=length, oneway=False)
    streets.add_edges_from([(2, 3), (3, 2)], length=1, oneway=True)
    result = proved(streets)
    assert (result.value, len(result.uses)) == (47, 5)
    assert result.to_networkx().number_of_edges() == 5


def test_a_negative_length_is_refused():
    with pytest.raises(InputError, match="row 1: the length is negative"):
        postman_route(Graph("ab", "ba", weight=[1, -1]))


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ({"reverse_weight": [1, -1]}, "row 1: the reverse_weight is negative"),
        ({"reverse_weight": ["x", 1]}, "row 0: the reverse_weight 'x' is not a number"),
        ({"required": [1, None]}, "row 1: required must be yes or no, not None"),
        ({"required": np.array([2, 0])}, "row 0: required must be yes or no, not 2"),
    ],
)
def test_a_bad_rule_is_refused_with_its_row(column, cause):
    with pytest.raises(InputError, match=cause):
        postman_route(street_map([0, 1], [1, 0], [1, 1], **column))


def test_a_reverse_weight_counts_only_where_it_is_given_for_a_two_way_street():
    graph = street_map(
        [0, 0, 1, 1],
        [1, 1, 2, 3],
        [1, 2, 4, 8],
        [1, 0, 0, 0],
        reverse_weight=[-1, 16, None, np.nan],
    )
    assert proved(graph).value == 1 + 16 + 2 * 4 + 2 * 8


def test_a_round_trip_may_start_in_a_banned_turn_but_takes_none():
    ring = [0, 1, 2], [1, 2, 0], [1, 1, 1], True
    once = street_map(*ring, bans=[(0, 1, 1)])
    for drops in (False, True):
        assert proved(once, largest_component=drops).nodes == (1, 2, 0, 1)
    assert "the legal turns leave no way out" in str(proved(once, 0))
    twice = street_map(*ring, bans=[(0, 1, 1), (1, 2, 2)])
    assert proved(twice).status == "infeasible"


@pytest.mark.parametrize("mixture", ["optional", "banned", "optional windy banned"])
def test_streets_are_dropped_only_if_no_route_takes_them_all(mixture):
    rng, drops = random.Random(mixture), 0
    for _ in range(70):
        graph, arguments = oracle.random_question(rng, mixture)
        whole = oracle.shortest_route(graph, **arguments)
        try:
            result = proved(graph, **arguments, largest_component=True)
        except InputError:
            assert whole is None
            continue
        dropped = [] if result.dropped is None else result.dropped.tolist()
        assert whole is None or not dropped
        assert result.exact == oracle.shortest_route(graph, **arguments, dropped=dropped)
        drops += bool(dropped)
    assert drops


def test_an_open_route_keeps_the_streets_that_lead_into_and_out_of_the_largest_component():
    graph = street_map([4, 0, 1, 0, 1, 3], [0, 1, 0, 2, 3, 5], [1] * 6, True)
    result = proved(graph, closed=False, largest_component=True)
    assert (result.nodes, result.dropped.tolist()) == ((4, 0, 1, 0, 1, 3, 5), [3])
    assert "or one into" in str(proved(street_map([0, 2], [1, 3], [1, 1]), closed=False))


@pytest.mark.parametrize("one_way", [0, 0.3])
@pytest.mark.parametrize("windy", [False, True])
def test_towns_with_streets_apart_agree_with_an_integer_program(one_way, windy):
    for seed in range(3):
        rng, plain = random.Random(seed), oracle.town(5, seed, one_way)
        rules = {"required": [rng.random() < 0.3 for _ in plain.weight]}
        if windy:
            rules["reverse_weight"] = [rng.randint(1, 99) for _ in plain.weight]
        graph = street_map(plain.source, plain.target, plain.weight, plain.directed, **rules)
        result = proved(graph, largest_component=True)
        kept = np.setdiff1d(np.arange(len(plain.weight)), result.dropped)
        assert result.value == result.bound == oracle.by_integer_program(graph, kept)


def test_flow_and_matching_alone_come_near_on_a_city(monkeypatch):
    monkeypatch.setattr(search.RouteSearch, "run", lambda _: None)
    result = proved(oracle.town(70, 0, 0.3), largest_component=True)
    assert "potential" in result.certificate
    assert result.bound > 0.99 * result.value
