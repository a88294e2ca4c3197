"""Turns, stages, tracks and the map."""

import csv
import json
import re
from itertools import pairwise
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest

import graphcert
from graphcert.routes.turns import count_turns, turn_words
from tests.maps.samples import GRID, STREET, osm_xml


@pytest.fixture
def village(example):
    return [example.with_name("village.osm"), "--network", "walk", "--start", 1]


def star(*places):
    """Street 0 comes from the south to a corner, and the others lead from it to these places."""
    x, y = zip((0, 0), (0, -100), *places, strict=True)
    source, target = [1, *[0] * len(places)], [0, *range(2, len(x))]
    return graphcert.Graph(source, target, nodes=len(x), node_data={"x": x, "y": y})


@pytest.mark.parametrize(
    ("places", "word"),
    [
        ([(100, 300), (-300, 0)], "straight"),
        ([(-300, 0)], "left"),
        ([(300, 100)], "right"),
        ([(-100, -300)], "sharp left"),
        ([(100, 300), (-100, 300)], "keep right"),
        ([(0, 300), (70, 300)], "keep left"),
        ([(0, 300), (250, 300)], "straight"),
    ],
)
def test_a_turn_has_its_word(places, word):
    darts = np.array([0, 2, 3])
    assert turn_words(star(*places), darts) == ["start", word, "U-turn"]
    assert count_turns(star(*places), darts) == 1 + (word.split()[0] not in ("straight", "keep"))


def test_a_turn_follows_the_shapes_and_narrowing_meridians():
    shapes = ["LINESTRING (0 70, 0 70.001)", "LINESTRING (0 70.001, 0.002 70.002, 0.1 70.002)"]
    graph = graphcert.Graph("ab", "bc", edge_data={"geometry": shapes})
    assert turn_words(graph, np.array([0, 2])) == ["start", "straight"]


def test_the_route_points_are_the_turns_of_the_table(run, write, tmp_path):
    names = "A & <B>", "A & <B>", "=C", "D\x85"
    lines = [1, 2], [2, 3], [3, 9, 7], [7, 1]
    ways = [
        (way, refs, STREET | {"oneway": "yes", "name": name})
        for way, (refs, name) in enumerate(zip(lines, names, strict=True))
    ]
    outputs = "-o", tmp_path / "x.gpx", "-o", tmp_path / "x.csv"
    done = run("postman", write(osm_xml(GRID, ways), "a.osm"), "--start", 1, *outputs)
    assert "length 890 m" in done.stdout
    steps = list(csv.DictReader((tmp_path / "x.csv").read_text("utf-8-sig").split("\n")))
    assert [step["turn"] for step in steps] == ["start", "left", "left"]
    (route,) = gpxpy.parse((tmp_path / "x.gpx").read_text("utf-8")).routes
    assert [(point.name, point.longitude, point.latitude) for point in route.points] == [
        ("Start on A & <B>", 0, 0),
        ("Left onto =C", 0.002, 0),
        (r"Left onto D\x85", 0, 0.002),
        ("Finish", 0, 0),
    ]
    assert route.points[1].description == "Left onto =C, for 445 m"


def test_stages_cut_every_output_alike(run, village, tmp_path):
    paths = [tmp_path / f"x.{ending}" for ending in ("gpx", "csv", "geojson")]
    outputs = [word for path in paths for word in ("-o", path)]
    done = run("postman", *village, "--stages", "2.4km", *outputs, "--plot", tmp_path / "x.html")
    assert re.findall(r"Stage (\d)\. Start", (tmp_path / "x.html").read_text()) == ["1", "2", "3"]
    assert "stage 3" in done.stdout
    assert "driv" not in done.stdout
    gpx = gpxpy.parse(paths[0].read_text())
    steps = list(csv.DictReader(paths[1].read_text().splitlines()))
    assert [track.name for track in gpx.tracks] == [f"Stage {n} of 3" for n in (1, 2, 3)]
    for number, (track, route) in enumerate(zip(gpx.tracks, gpx.routes, strict=True), 1):
        length = sum(float(step["length"]) for step in steps if step["stage"] == str(number))
        assert track.length_2d() == pytest.approx(length, rel=0.005)
        assert length == pytest.approx(2400, rel=0.2)
        assert route.points[-1].distance_2d(track.segments[0].points[-1]) == 0
    for one, other in pairwise(track.segments[0].points for track in gpx.tracks):
        assert one[-1].distance_2d(other[0]) == 0
    features = json.loads(paths[2].read_text())["features"]
    assert [str(each["properties"]["stage"]) for each in features] == [s["stage"] for s in steps]


def test_verify_gives_a_length_its_unit(run, village, tmp_path):
    run("postman", *village, "-o", tmp_path / "x.json")
    said = run("verify", tmp_path / "x.json", village[0]).stdout
    assert re.search(r"Value: (695\d\.\d+) m\nBound: \1 m, a gap of 0%", said)


def test_stages_that_meet_differ_in_colour():
    ring = np.linspace(0, 6, 7)
    places = {"x": np.cos(ring), "y": np.sin(ring)}
    graph = graphcert.Graph(range(7), [*range(1, 7), 0], nodes=7, node_data=places)
    (axes,) = graphcert.draw(graphcert.postman_route(graph), stages=1).axes
    steps = next(drawn for drawn in axes.collections if drawn.get_array() is not None)
    colours = steps.to_rgba(steps.get_array())
    assert len(colours) == 7
    assert (colours != np.roll(colours, 1, axis=0)).any(axis=1).all()


@pytest.mark.parametrize(
    ("stages", "message"), [("far", "such as 10km"), ("0km", "such as 10km"), ("3", "such as 3km")]
)
def test_bad_stages_are_refused_before_solving(run, village, monkeypatch, stages, message):
    monkeypatch.setattr(graphcert, "postman_route", lambda *_, **__: pytest.fail("it solved"))
    assert message in run("postman", *village, "--stages", stages).stderr


def test_stages_without_metres_are_in_the_unit_of_the_lengths(run, write):
    path = write("from,to,length\na,b,2\nb,c,2\nc,d,2\nd,a,2\n")
    assert "as a bare number" in run("postman", path, "--stages", "4km").stderr
    assert "stage 2  4  c -> a" in run("postman", path, "--start", "a", "--stages", 4).stdout


def test_the_map_has_a_scale_and_the_distance_so_far(run, village, tmp_path):
    assert run("postman", *village, "--plot", tmp_path / "x.svg").exit_code == 0
    words = set(map(str.strip, ElementTree.parse(tmp_path / "x.svg").getroot().itertext()))
    assert {"200 m", "km from the start", "start and end"} <= words


def test_a_projected_graph_of_osmnx_gives_the_same_track(run, example, tmp_path):
    osmnx = pytest.importorskip("osmnx")
    town = osmnx.graph_from_xml(example.with_name("village.osm"), bidirectional=True)
    tracks = []
    for graph in (town, osmnx.project_graph(town)):
        osmnx.save_graphml(graph, tmp_path / "a.graphml")
        done = run(
            "postman", tmp_path / "a.graphml", "--start", "52.0023,-1.5", "-o", tmp_path / "x.gpx"
        )
        assert (done.exit_code, done.stderr) == (0, "")
        points = gpxpy.parse((tmp_path / "x.gpx").read_text()).walk(only_points=True)
        tracks.append({(round(point.latitude, 6), round(point.longitude, 6)) for point in points})
    assert tracks[0] == tracks[1]
