import csv
import json
from itertools import pairwise
from xml.etree import ElementTree

import gpxpy
import networkx
import pytest

import graphcert


@pytest.fixture
def town(example):
    return [example.with_name("town.csv"), "--nodes", example.with_name("town-places.csv")]


def saved_map(path, crs="epsg:4326"):
    """As OSMnx saves it: a curved two-way street, stored both ways, and a one-way street back."""
    streets = networkx.MultiDiGraph(crs=crs)
    streets.add_nodes_from([(1, {"x": "0.0", "y": "0.0"}), (2, {"x": "2e-05", "y": "0.0"})])
    curve = {"length": "5.5", "oneway": "False", "name": "=Bow <Lane>"}
    streets.add_edge(1, 2, **curve, geometry="LINESTRING (0 0, 0.5e-05 1, 1e-05 1, 2e-05 0)")
    streets.add_edge(2, 1, **curve, geometry="LINESTRING (2e-05 0, 1e-05 1, 0.5e-05 1, 0 0)")
    streets.add_edge(1, 2, length="2", oneway="True", name="Short Cut")
    networkx.write_graphml(streets, path)
    return path


def test_tracks_follow_the_geometry_in_the_direction_taken(run, tmp_path):
    path, outputs = (
        saved_map(tmp_path / "map.graphml"),
        [tmp_path / f"x.{e}" for e in ("gpx", "geojson", "csv")],
    )
    done = run("postman", path, "--start", 1, *(word for name in outputs for word in ("-o", name)))
    assert "length 7.5 m over 2 streets" in done.stdout
    taken = [[0, 0], [2e-05, 0], [1e-05, 1], [0.5e-05, 1], [0, 0]]
    (segment,) = gpxpy.parse(outputs[0].read_text()).tracks[0].segments
    assert [[point.longitude, point.latitude] for point in segment.points] == taken
    assert "e-0" not in outputs[0].read_text()
    features = json.loads(outputs[1].read_text())["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [taken[:2], taken[1:]]
    assert features[1]["properties"]["name"] == "=Bow <Lane>"
    steps = list(csv.DictReader(outputs[2].read_text().splitlines()))
    assert [(row["source"], row["name"], row["so_far"]) for row in steps] == [
        ("1", "Short Cut", "2"),
        ("2", "'=Bow <Lane>", "7.5"),
    ]


def test_shapes_alone_place_the_nodes_even_of_a_reversed_street(run, write, tmp_path):
    rows = [
        'a,b,no,"LINESTRING (0 0, 1 0)"',
        'b,c,no,"LINESTRING (1 0, 1 1)"',
        'a,c,-1,"LINESTRING (0 0, 1 1)"',
    ]
    path = write("\n".join(["u,v,oneway,geometry", *rows]))
    assert run("euler", path, "--start", "c", "-o", tmp_path / "x.geojson").exit_code == 0
    lines = [
        each["geometry"]["coordinates"]
        for each in json.loads((tmp_path / "x.geojson").read_text())["features"]
    ]
    assert lines[0] == [[1, 1], [0, 0]]
    assert all(one[-1] == other[0] for one, other in pairwise(lines))


@pytest.mark.parametrize("is_projected", [False, True])
def test_without_degrees_tracks_are_refused_before_solving(
    run, town, tmp_path, monkeypatch, is_projected
):
    monkeypatch.setattr(graphcert, "postman_route", lambda *_, **__: pytest.fail("it solved"))
    path = saved_map(tmp_path / "map.graphml", "some grid") if is_projected else town[0]
    done = run("postman", path, "-o", tmp_path / "x.gpx")
    assert (done.exit_code, "GPX cannot be written without longitude" in done.stderr) == (2, True)


def test_the_example_town_needs_its_largest_component(run, town, tmp_path):
    refused = run("postman", *town)
    assert (refused.exit_code, "1 street. Use --largest-component" in refused.stdout) == (0, True)
    done = run(
        "postman", *town, "--largest-component", "-o", tmp_path / "x.json", "-o", tmp_path / "x.gpx"
    )
    assert "dropped:  chapel -> bypass  Slip Road" in done.stdout
    for inputs in (town, town[:1]):
        verified = run("verify", tmp_path / "x.json", *inputs)
        assert (verified.exit_code, verified.stderr) == (0, "")


@pytest.mark.parametrize("has_places", [False, True])
@pytest.mark.parametrize(
    ("words", "legend"),
    [
        (["postman", "--largest-component"], ["taken twice", "dropped", "start and end"]),
        (["postman"], ["cut off", "no way out"]),
        (["euler"], ["odd degree"]),
    ],
)
def test_plots_mark_repeated_and_dropped_streets(run, town, tmp_path, has_places, words, legend):
    outputs = ["--plot", tmp_path / "x.svg", "-o", tmp_path / "x.csv"]
    assert run(*words, *town[: 1 + 2 * has_places], *outputs).exit_code == 0
    text = "".join(ElementTree.parse(tmp_path / "x.svg").getroot().itertext())
    assert all(name in text for name in legend)
