import gzip
import random
import re
import sys
from itertools import pairwise

import networkx
import pytest

import graphcert
from graphcert import InputError, InputWarning
from graphcert.core.graph import two_way_flags
from graphcert.routes.geography import Geography
from tests.conventions.rows import rows
from tests.maps.samples import (
    CROSS,
    GRID,
    STEP,
    STREET,
    as_pbf,
    osm_xml,
    overpass_json,
    restriction,
    streets,
)

HIGHWAYS = ["residential"] * 6 + ["primary", "footway", "cycleway", "service", "steps", "proposed"]
MORE_TAGS = [
    *[{}] * 8,
    *({"oneway": value} for value in ("yes", "-1", "no", "true", "reverse")),
    {"junction": "roundabout"},
    {"access": "private"},
    {"area": "yes"},
    {"motor_vehicle": "no"},
    {"foot": "no"},
    {"bicycle": "no"},
    {"service": "driveway"},
    {"sidewalk": "separate"},
]


@pytest.fixture
def read(write):
    return lambda *parts, **options: streets(write(osm_xml(*parts), "a.osm"), **options)


def random_town(seed, side=7):
    """Each row and column of a bent grid is cut into ways of a few blocks."""
    draws = random.Random(seed)
    nodes = {
        side * y + x + 1: (
            10 + (x + draws.random() / 2) * STEP,
            50 + (y + draws.random() / 2) * STEP,
        )
        for y in range(side)
        for x in range(side)
    }
    ids, ways = list(nodes), []
    for at in range(side):
        for line in (ids[at::side], ids[at * side : (at + 1) * side]):
            while len(line) > 1:
                size = draws.randint(2, 4)
                tags = {"highway": draws.choice(HIGHWAYS), "name": draws.choice(["A", "B"])}
                refs = line[:size][:: draws.choice([1, -1])]
                ways.append((len(ways) + 1, refs, tags | draws.choice(MORE_TAGS)))
                line = line[size - 1 :]
    return nodes, ways


def passes_overpass_filter(tags, conditions):
    """OSMnx leaves the choice of ways to the server, as conditions like ["foot"!~"no"]."""
    refused = re.findall(r'\["([^"]+)"!~"([^"]+)"\]', conditions)
    return not any(re.search(words, tags.get(key, "")) for key, words in refused)


def stretches(graph):
    """Each directed stretch from one point of a shape to the next."""
    found = []
    for edge, is_two_way in enumerate(two_way_flags(graph)):
        for way in (1, -1)[: 1 + is_two_way]:
            line = Geography(graph).line(edge, way).round(7).tolist()
            found += pairwise(line)
    return sorted(found)


@pytest.mark.parametrize("network", ["drive", "bike", "walk", "all"])
def test_a_town_reads_as_osmnx_reads_it(write, network):
    osmnx = pytest.importorskip("osmnx")
    conditions = osmnx._overpass._get_network_filter(network)
    for seed in range(3):
        nodes, ways = random_town(seed)
        ours = streets(write(osm_xml(nodes, ways), "all.osm"), network=network)
        chosen = [way for way in ways if passes_overpass_filter(way[2], conditions)]
        path = write(osm_xml(nodes, chosen), "chosen.osm")
        theirs = osmnx.graph_from_xml(path, bidirectional=network == "walk", retain_all=True)
        theirs.remove_nodes_from(list(networkx.isolates(theirs)))
        theirs = streets(theirs)
        assert stretches(ours) == stretches(theirs)
        assert float(ours.weight.sum()) == pytest.approx(float(theirs.weight.sum()), abs=0.05)


def test_every_format_gives_the_same_graph(write):
    nodes, ways = random_town(5)
    ways += [(100 + way, [100 + node for node in refs], tags) for way, refs, tags in CROSS]
    nodes |= {100 + node: place for node, place in GRID.items()}
    parts = nodes, ways, [restriction("no_left_turn", 112, 105, 114)]
    xml = write(osm_xml(*parts), "a.osm")
    others = [
        as_pbf(xml),
        write(gzip.compress(xml.read_bytes()), "map.gz"),
        write(overpass_json(*parts), "a.json"),
        write(overpass_json(*parts, with_geometry=True), "interpreter"),
    ]
    expected = streets(xml)
    assert len(expected.banned_turns) == 1
    for graph in map(streets, others):
        assert rows(graph) == rows(expected)
        assert graph.banned_turns.tolist() == expected.banned_turns.tolist()
        assert list(graph.edge_data["geometry"]) == list(expected.edge_data["geometry"])


@pytest.mark.parametrize(
    ("tags", "drive", "bike"),
    [
        ({"oneway": "-1"}, "2>1", "2>1"),
        ({"junction": "roundabout"}, "1>2", "1>2"),
        ({"junction": "roundabout", "oneway": "no"}, "1-2", "1-2"),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "1>2", "1-2"),
        ({"oneway": "yes", "cycleway:left": "opposite_lane"}, "1>2", "1-2"),
    ],
)
def test_directions_depend_on_the_traveller(read, tags, drive, bike):
    for network, expected in {"drive": drive, "bike": bike, "walk": "1-2"}.items():
        graph = read(GRID, [(1, [1, 2], STREET | tags)], network=network)
        assert rows(graph) == [f"{expected} 22239/200"]


def test_a_reversible_street_is_two_way_with_a_warning(read):
    with pytest.warns(InputWarning, match="way 7: 1 reversible street"):
        assert read(GRID, [(7, [1, 2], STREET | {"oneway": "reversible"})]).directed is False


def test_ways_of_one_name_and_direction_are_one_street(read):
    ring = STREET | {"name": "Ring", "oneway": "yes"}
    ways = [(1, [2, 3], ring), (2, [1, 2], ring), (3, [6, 3], ring | {"oneway": "-1"})]
    ways += [(4, [9, 6], ring), (5, [9, 8], ring | {"name": "Other"})]
    assert [row.split()[0] for row in rows(read(GRID, ways))] == ["1>6", "9>6", "9>8"]
    loop = read(GRID, [(1, [1, 2, 5], ring), (2, [5, 4, 1], ring)])
    assert rows(loop) == ["1>1 22239/50"]


def bans(graph):
    def far_end(edge, node):
        return graph.nodes[graph.source[edge] + graph.target[edge] - node]

    turns = graph.banned_turns.tolist()
    return sorted(far_end(one, node) + far_end(other, node) for one, node, other in turns)


@pytest.mark.parametrize(
    ("relation", "network", "expected"),
    [
        (restriction("no_left_turn", 12, 5, 14), "drive", ["24"]),
        (restriction("no_u_turn", 12, 5, 12), "drive", ["22"]),
        (restriction("only_straight_on", 12, 5, 18), "drive", ["22", "24", "26"]),
        (restriction("no_left_turn", 12, 5, 14), "walk", []),
        (restriction("no_left_turn", 12, 5, 14, **{"except": "bus; bicycle"}), "bike", []),
        (restriction("no_left_turn", 12, 5, 14, **{"except": "bicycle"}), "drive", ["24"]),
        (restriction("", 12, 5, 14, **{"restriction:hgv": "no_left_turn"}), "drive", []),
        (restriction("", 12, 5, 14, **{"restriction:bicycle": "no_left_turn"}), "bike", ["24"]),
        (restriction("no_left_turn", 12, 5, 14, type="restriction:bus"), "drive", []),
        (restriction("no_left_turn", 12, 5, 99), "drive", []),
    ],
)
def test_restrictions_ban_turns(read, relation, network, expected):
    assert bans(read(GRID, CROSS, [relation], network=network)) == expected
    assert bans(read(GRID, CROSS, [relation], network=network, no_turn_bans=True)) == []


def test_a_restriction_finds_its_way_at_the_end_of_a_merged_street(read):
    named = STREET | {"name": "South"}
    ways = [(1, [1, 2], named), (12, [2, 5], named), *CROSS[1:]]
    assert bans(read(GRID, ways, [restriction("no_left_turn", 12, 5, 14)])) == ["14"]


def test_restrictions_that_are_not_applied_are_counted(run, write):
    relations = [
        restriction("no_left_turn", 12, 5, 14),
        restriction("no_left_turn", 14, 5, 18, hour_on="7"),
        restriction("", 16, 5, 12, **{"restriction:conditional": "no_left_turn @ (Mo-Fr)"}),
        restriction("no_u_turn", 12, ("way", 14, "via"), 18),
        restriction("only_left_turn", 18, 5, 99),
    ]
    done = run("postman", write(osm_xml(GRID, CROSS, relations), "a.osm"))
    assert "1 of 5 turn restrictions applied" in done.stdout
    assert (
        "4 turn restrictions that could not be applied: 2 conditional, 1 via a way" in done.stderr
    )


def test_the_route_obeys_the_bans_and_its_result_verifies(run, write, tmp_path):
    relations = [restriction("only_straight_on", 12, 5, 18), restriction("no_u_turn", 18, 5, 12)]
    relations += [restriction("no_right_turn", 18, 5, 14)]
    path, saved = write(osm_xml(GRID, CROSS, relations), "a.osm"), tmp_path / "r.json"
    assert run("postman", path, "--start", 2, "--network", "bike", "-o", saved).exit_code == 0
    assert "".join(graphcert.load_result(saved).nodes) == "258565452"
    assert "--network bike" in run("verify", saved, path).stdout


def test_what_an_editor_has_deleted_or_added_is_read_so(write):
    drafts = {-node: place for node, place in GRID.items()}
    xml = osm_xml(drafts, [(-1, [-1, -2, -2], STREET), (-2, [-2, -3], STREET)])
    assert len(streets(as_pbf(write(xml, "a.osm"))).weight) == 2
    edited = write(xml.replace('<way id="-2"', '<way action="delete" id="-2"'), "a.osm")
    assert rows(streets(edited)) == ["-1--2 22239/200"]


def test_missing_nodes_cut_a_way_and_are_named(read):
    with pytest.warns(InputWarning, match=r"way 1: its node 77 is missing .*2 nodes of 1 way"):
        graph = read(GRID, [(1, [1, 2, 77, 3, 6, 78, 9], STREET)])
    assert [row.split()[0] for row in rows(graph)] == ["1-2", "3-6"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (osm_xml({}, CROSS), "nodes of the ways are missing"),
        (osm_xml(GRID, [(1, [], STREET)]), "nodes of the ways are missing"),
        (osm_xml(GRID, [(1, [1, 2], {"highway": "path"})]), "no street .* another --network"),
        (osm_xml(GRID, CROSS)[:-40], "line 15: the XML is not well formed"),
        (osm_xml(GRID, CROSS).replace('lat="0.0020000"', 'lat="x"'), "line 9: this node has an"),
        (osm_xml(GRID, CROSS).replace('lat="0.0020000"', 'lat="95"'), "node 7: it has no longi"),
        ('<!DOCTYPE osm [<!ENTITY a "b">]><osm></osm>', "entities"),
        ("<osm><remark> runtime error: Query timed out</remark></osm>", "download is incomplete"),
        ('{"osm3s": {}, "remark": "runtime error", "elements": []}', "download is incomplete"),
        ('{"osm3s": {}, "elements": [{"type": "node", "id": 1}]}', "element 1: it has no 'lon'"),
        ('<osmChange version="0.6"></osmChange>', "does not read OpenStreetMap change"),
        (b"\0\0\0\x0d\n\tOSMHeader\x18\x7f", "PBF file is damaged"),
    ],
)
def test_a_bad_extract_says_why(write, text, message):
    with pytest.raises(InputError, match=message):
        streets(write(text, "map"))


def test_only_the_binary_format_needs_the_extra(write, monkeypatch):
    xml = write(osm_xml(GRID, CROSS), "a.osm")
    pbf = as_pbf(xml)
    for name in ("osmium", "pyogrio", "pyproj", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)
    assert len(streets(xml).weight) == 4
    with pytest.raises(InputError, match="needs the maps extra: pip install osmium"):
        streets(pbf)


def test_an_extract_needs_no_problem_to_be_read_right(write):
    path = write(osm_xml(GRID, CROSS, [restriction("no_u_turn", 12, 2, 12)]), "a.osm")
    assert graphcert.postman_route(graphcert.read_graph(path), "5").status == "infeasible"


def test_network_is_refused_for_other_maps(write):
    with pytest.raises(InputError, match="give --undirected"):
        streets(write("source,target\na,b\n"), network="walk")
