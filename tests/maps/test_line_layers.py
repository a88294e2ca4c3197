import json
import zipfile

import gpxpy
import pytest

import graphcert
from graphcert import InputError, InputWarning
from graphcert.core.instance import length_unit_of
from tests.conventions.rows import rows
from tests.maps.samples import geojson, streets

A, B, C, D, MIDDLE = [0, 0], [0.002, 0], [0.002, 0.002], [0, 0.002], [0.001, 0.001]


@pytest.fixture
def read(write):
    return lambda *features, **options: streets(write(geojson(*features), "a.json"), **options)


def ends(graph):
    return " ".join(row.split()[0] for row in rows(graph))


@pytest.fixture(scope="module")
def block():
    """A block of 300 m by 400 m with a diagonal, on Finland's grid."""
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    a, b, c, d = ((385_000 + x, 6_672_000 + y) for x, y in [(0, 0), (300, 0), (300, 400), (0, 400)])
    lines = [shapely.LineString(points) for points in ([a, b, c], [a, c])]
    lines.append(shapely.MultiLineString([[d, c], [d, a]]))
    columns = {"name": ["Töölö", "Diagonal", None], "oneway": ["F", "T", "B"]}
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=3067)


def test_every_container_of_a_projected_layer_gives_one_graph(block, run, tmp_path):
    for ending in ("geojson", "gpkg", "shp"):
        block.to_file(tmp_path / f"a.{ending}")
    block.to_parquet(tmp_path / "a.parquet")
    block.to_parquet(tmp_path / "native.parquet", geometry_encoding="geoarrow")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf", "prj", "cpg"):
            archive.write(tmp_path / f"a.{ending}", f"roads/a.{ending}")
    texts = block.to_wkt().assign(geometry=lambda rows: "SRID=3067;" + rows.geometry)
    texts.to_csv(tmp_path / "a.csv", index=False)
    files = [f"a.{ending}" for ending in ("geojson", "gpkg", "shp", "parquet", "zip", "csv")]
    for given in (block, *(tmp_path / name for name in (*files, "native.parquet"))):
        graph = streets(given)
        assert rows(graph) == ["1>2 700", "2>1 500", "3-2 300", "3-1 400"]
        assert (graph.edge_data["name"][0], length_unit_of(graph)) == ("Töölö", "m")
    assert graphcert.postman_route(block).value == 2400
    for name in files:
        assert run("postman", tmp_path / name, "-o", tmp_path / "x.gpx").exit_code == 0
        track = gpxpy.parse((tmp_path / "x.gpx").read_text("utf-8")).tracks[0]
        assert track.length_2d() == pytest.approx(2400, rel=0.005)
        assert track.get_center().latitude == pytest.approx(60.17, abs=0.005)


@pytest.mark.parametrize("crs", [3857, 4326, 4123, "+proj=utm +zone=35 +units=us-ft"])
def test_lengths_are_metres_in_any_system(block, crs):
    assert float(streets(block.to_crs(crs)).weight.sum()) == pytest.approx(1900, rel=0.005)


def test_a_package_gives_its_only_layer_of_lines_or_the_one_named(block, tmp_path):
    path = tmp_path / "a.gpkg"
    block.envelope.to_file(path, layer="lots")
    block.to_file(path, layer="roads")
    assert len(streets(path).weight) == 4
    block[1:].to_file(path, layer="paths")
    with pytest.raises(InputError, match="roads, paths; choose with --layer"):
        streets(path)
    assert len(streets(path, layer="paths").weight) == 3
    with pytest.raises(InputError, match=r"3 polygons, but no lines; .* --area"):
        streets(path, layer="lots")


def test_a_shapefile_needs_its_other_files(block, tmp_path):
    block.to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    assert length_unit_of(graph := streets(tmp_path / "a.shp")) is None
    assert graph.weight.sum() == 1900
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(InputError, match=r"its \.dbf must lie beside it"):
        streets(tmp_path / "a.shp")


@pytest.mark.parametrize(
    "text",
    [
        "LINESTRING (0 0, 0.002 0)\nMULTILINESTRING (\n  (0.002 0, 0.002 0.002)\n)\n",
        'WKT,\n"LINESTRING(0 0,0.002 0)"\n"LINESTRING Z (0.002 0 5,0.002 0.002 5)"\n',
        "id;geom;name\n1;LINESTRING (0 0, 0.002 0);a\n2;LINESTRING (0.002 0, 0.002 0.002);b\n",
    ],
)
def test_well_known_text_needs_no_table(write, text):
    assert rows(streets(write(text, "lines.txt"))) == ["1-2 22239/100", "2-3 22239/100"]


def test_lines_that_only_cross_are_not_joined(read):
    assert ends(read([A, MIDDLE, C], [B, MIDDLE, D], [A, B])) == "1-2 3-4 1-3"


def test_a_layer_that_is_not_cut_at_its_junctions_is_cut_there(read):
    graph = read([A, MIDDLE, C], [B, MIDDLE, D], [[0.001, 0], [0.001, -0.001]], [A, [0.001, 0], B])
    assert ends(graph) == "1-2 2-3 4-2 2-5 6-7 1-6 6-4"


def test_the_pieces_of_a_line_share_its_costs(read):
    costs = {"cost": 8, "reverse_cost": 2}
    graph = read(([A, [0.0005, 0], B], costs), ([[0.0005, 0], MIDDLE], costs | {"cost": -1}))
    assert rows(graph) == ["1-2 2", "2-3 6", "4>2 2"]
    assert graph.edge_data["reverse_weight"].tolist() == [0.5, 1.5, 2]


def test_rounding_is_joined_and_a_near_miss_is_named(read):
    assert ends(read([A, B], [[0.002 + 1e-10, 0], C])) == "1-2 2-3"
    with pytest.warns(InputWarning, match="feature 2: this line ends within 1 m of another"):
        assert ends(read([A, B], [[0.001, 0], MIDDLE])) == "1-2 3-4"


def test_columns_give_the_ends_only_where_the_shapes_agree(read):
    def named(*pairs):
        lines = [A, B], [B, C], [C, D], [D, A], [[0.01, 0], [0.012, 0]]
        return [(line, {"from": u, "to": v}) for line, (u, v) in zip(lines, pairs, strict=False)]

    assert ends(read(*named("ab", "bc", "cd"))) == "a-b b-c c-d"
    with pytest.warns(InputWarning, match="joined by their shapes"):
        assert ends(read(*named(*["xy"] * 5))) == "1-2 2-3 3-4 4-1 5-6"
    assert ends(read(*named(*["xy"] * 3), columns="source=-")) == "1-2 2-3 3-4"


@pytest.mark.parametrize(
    ("properties", "options", "weight", "unit"),
    [
        ({"length": 222, "w": 9}, {}, "222", "m"),
        ({"cost": 500}, {}, "500", None),
        ({"LENGTH": 730}, {}, "22239/100", "m"),
        ({"length": 0.002}, {}, "22239/100", "m"),
        ({"length": 730}, {"columns": "weight=length"}, "730", None),
        ({"cost": 500}, {"columns": "weight=-"}, "22239/100", "m"),
        ({}, {"unweighted": True}, "1", None),
    ],
)
def test_a_column_is_the_weight_unless_it_is_the_length_in_another_unit(
    read, properties, options, weight, unit
):
    graph = read(([A, B], properties), **options)
    assert (rows(graph), length_unit_of(graph)) == ([f"1-2 {weight}"], unit)


def test_doubtful_lengths_are_named(read, write):
    with pytest.warns(InputWarning, match="'length' is not the lines' length.* weight=-"):
        assert rows(read(([A, B], {"length": 500}))) == ["1-2 500"]
    with pytest.warns(InputWarning, match="'length' is in degrees"):
        read(([A, B], {"u": 1, "v": 2, "length": 0.002}))
    with pytest.warns(InputWarning, match="a usual street is 334 km long"):
        streets(write("LINESTRING (0 0, 3 0)"))


def test_a_street_in_several_parts_is_one_line_of_the_track(run, write, tmp_path):
    shape = "MULTILINESTRING Z ((1 1 9, 1 0 9), (0 0 9, 1 0 9), (1 1 9, 2 1 9))"
    path = write(f'u,v,length,wkt\na,b,3,"{shape}"\nb,a,2,"LINESTRING (2 1, 0 0)"')
    assert run("euler", path, "--start", "a", "-o", tmp_path / "x.geojson").exit_code == 0
    features = json.loads((tmp_path / "x.geojson").read_text())["features"]
    line = max((feature["geometry"]["coordinates"] for feature in features), key=len)
    assert [[0, 0], [1, 0], [1, 1], [2, 1]] in (line, line[::-1])


def test_other_shapes_are_left_out_with_a_warning(read):
    with pytest.warns(InputWarning, match="feature 2: only lines are streets; left out: 1 polygon"):
        assert ends(read([A, B], ([[A, B, C, A]], {"kind": "Polygon"}))) == "1-2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (geojson(), "no features"),
        (geojson([A]), "feature 1: the geometry .* is no LINESTRING"),
        (geojson([A, ["east", 0]]), "feature 1: the geometry's point 'east 0'"),
        (geojson([A, [385000, 6672000]]), "lies outside the coordinate system"),
        (geojson([A, B], crs={"type": "link", "properties": {"href": "a"}}), "crs has no name"),
        (geojson([A, B], crs={"properties": {"name": "mine"}}), "'mine' cannot be converted"),
        ('{"type": "FeatureCollection", "features": [1]}', "feature 1: this is no feature"),
        ('WKT\n"LINESTRING (0 0, 1 1)"\n"LINESTRING (0 0, 1"', "line 3: the geometry"),
        ('<kml xmlns="http://www.opengis.net/kml/2.2"></kml>', "does not read KML"),
        (b"SQLite format 3\0".ljust(68, b"\1") + b"GPKG", "GeoPackage is damaged"),
    ],
)
def test_a_bad_layer_says_why(write, text, message):
    with pytest.raises(InputError, match=message):
        streets(write(text, "layer"))
