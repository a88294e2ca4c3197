import json

import pytest

import graphcert
from graphcert import InputError, InputWarning
from tests.maps.samples import GRID, STREET, geojson, osm_xml, streets

LINES = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [1, 4, 7], [2, 5, 8], [3, 6, 9]]
SQUARE = [[-0.0005, -0.0005], [0.0015, -0.0005], [0.0015, 0.0015], [-0.0005, 0.0015]]
WELL_KNOWN = f"POLYGON (({', '.join(f'{x} {y}' for x, y in [*SQUARE, SQUARE[0]])}))"
POLYGON_FILES = {
    "a.geojson": geojson(([[*SQUARE, SQUARE[0]]], {"kind": "Polygon"})),
    "a.wkt": WELL_KNOWN,
    "a.poly": "\n".join(["block", "1", *(f"  {x:E} {y:E}" for x, y in SQUARE), "END", "END", ""]),
}


@pytest.fixture
def grid(write):
    return write(osm_xml(GRID, [(way, refs, STREET) for way, refs in enumerate(LINES)]), "a.osm")


@pytest.mark.parametrize("area", ["-0.0005,-0.0005,0.001,0.001", *POLYGON_FILES, "a.gpkg"])
def test_a_result_verifies_without_the_file_of_its_area(run, write, grid, tmp_path, area):
    if area == "a.gpkg":
        geopandas = pytest.importorskip("geopandas")
        geopandas.GeoSeries.from_wkt([WELL_KNOWN], crs=4326).to_crs(3857).to_file(tmp_path / area)
    elif area in POLYGON_FILES:
        write(POLYGON_FILES[area], area)
    file, saved = tmp_path / area, tmp_path / "r.json"
    done = run("postman", grid, "--area", file if file.exists() else area, "-o", saved)
    assert "445 m over 4 streets" in done.stdout
    file.unlink(missing_ok=True)
    verified = run("verify", saved, grid)
    assert (verified.exit_code, verified.stderr) == (0, "")


def test_a_result_cannot_name_a_file_as_its_area(run, write, grid, tmp_path):
    saved = tmp_path / "r.json"
    run("postman", grid, "--area", WELL_KNOWN, "-o", saved)
    document = json.loads(saved.read_text())
    document["input"]["options"]["area"] = str(write(WELL_KNOWN, "a.wkt"))
    saved.write_text(json.dumps(document))
    assert "the area must be" in run("verify", saved, grid).stderr


def test_python_takes_a_box_or_a_shape_and_euler_gets_only_the_inside(grid):
    from shapely import Polygon

    for area in ((0, 0, 0.001, 0.001), Polygon(SQUARE)):
        assert streets(grid, area=area).edge_data["required"].sum() == 4
        inside = graphcert.read_graph(grid, problem="euler", area=area)
        assert len(graphcert.euler_circuit(inside).edges) == 4


@pytest.mark.parametrize(
    ("area", "message"),
    [
        ("5,5,6,6", "holds no street .* spans 0.0000,0.0000,0.0020,0.0020"),
        ("1,1,0,0", "not in the order"),
        ("1,2,3", "must be W,S,E,N"),
        ("POLYGON ((0 0, 1 1))", "no closed polygon"),
        ("district.geojson", "no such file"),
    ],
)
def test_a_bad_area_says_why(grid, area, message):
    with pytest.raises(InputError, match=message):
        streets(grid, area=area)


def test_an_area_needs_a_polygon_and_a_map_with_places(write, grid):
    with pytest.raises(InputError, match=r"b\.json: the area holds no polygon"):
        streets(grid, area=write(geojson(SQUARE), "b.json"))
    with pytest.raises(InputError, match="--area needs each node's coordinates"):
        streets(write("source,target\na,b\n"), area="0,0,1,1")


def test_a_point_names_the_nearest_node(run, grid, tmp_path):
    route = graphcert.postman_route(streets(grid), "0.0019, 0.0001", (-0.0002, 0.0021))
    assert (route.nodes[0], route.nodes[-1], route.question.start) == ("7", "3", "7")
    with pytest.warns(InputWarning, match="is 556 m from the nearest node"):
        assert graphcert.postman_route(streets(grid), "-0.005,0").nodes[0] == "1"


def test_a_point_keeps_to_the_largest_component(write):
    ways = [(1, [1, 2, 5, 4, 1], STREET), (2, [5, 6], STREET | {"oneway": "yes"})]
    graph = streets(write(osm_xml(GRID, ways), "a.osm"))
    assert graphcert.postman_route(graph, "0.001,0.002", largest_component=True).nodes[0] == "5"


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("24.9,60.1", "the latitude comes first, as in 60.1,24.9"),
        ("61,25", r"is 100\.\d+ km from the map; give LAT,LON of a point on it"),
        ("200,200", "is not on the Earth"),
    ],
)
def test_a_point_far_from_the_map_is_refused(run, write, start, message):
    graph = streets(write(geojson([[24.9, 60.1], [24.901, 60.1]]), "a.json"))
    with pytest.raises(InputError, match=message):
        graphcert.postman_route(graph, start)


def test_a_label_comes_before_a_point():
    graph = graphcert.Graph(["1,2"], ["b"], directed=False)
    assert graphcert.postman_route(graph, "1,2").nodes[0] == "1,2"
    with pytest.raises(InputError, match="is no node, and as a point it needs degrees"):
        graphcert.postman_route(graph, "1,3")


def test_required_streets_that_cannot_reach_each_other_have_a_proof(run, write):
    done = run("postman", write("from,to,length,required\na,b,1,1\nc,d,1,1\nd,e,1,0\n"))
    assert "No route covers every required street" in done.stdout
    assert "Verified" in done.stdout
