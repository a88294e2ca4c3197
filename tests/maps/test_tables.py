"""Street maps as other tools' tables and graphs."""

import io
import re
from fractions import Fraction
from pathlib import Path

import networkx
import pandas
import pytest

import graphcert
from graphcert import InputError, InputWarning
from graphcert.core.instance import length_unit_of
from tests.conventions.rows import rows
from tests.maps.samples import streets


def table(header, *lines, **options):
    return streets(io.StringIO("\n".join([header, *lines])), **options)


def directions(name, *cells, **options):
    lines = [f"a{at},b{at},1,{cell}" for at, cell in enumerate(cells)]
    graph = table(f"source,target,length,{name}", *lines, **options)
    return " ".join(re.sub(r"[\d ]", "", row) for row in rows(graph))


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("oneway", ["B", "F", "T"], "a-b a>b b>a"),
        ("ONE_WAY", ["FT", "tf", ""], "a>b b>a a-b"),
        ("oneway", ["FT", "N", ""], "a>b a-b"),
        ("oneway", ["Y", "N", ""], "a>b a-b a-b"),
        ("oneway", ["yes", "", "-1"], "a>b a-b b>a"),
        ("dir", ["F", "T"], "a>b b>a"),
        ("Dir", ["1", "0", "-1"], "a>b a-b b>a"),
        ("DIR_TRAVEL", ["B", "T"], "a-b b>a"),
        ("direction", ["N", "S", "E"], "a-b a-b a-b"),
    ],
)
def test_letters_give_directions(name, cells, expected):
    assert directions(name, *cells) == expected


def test_t_and_f_alone_are_open_to_two_readings():
    with pytest.warns(InputWarning, match="--columns oneway=oneway.*--columns dir=oneway"):
        assert directions("oneway", "T", "F") == "a>b a-b"
    assert directions("oneway", "T", "F", columns="oneway=oneway") == "a>b a-b"
    assert directions("oneway", "T", "F", columns="dir=oneway") == "b>a a>b"


def test_doubtful_directions_are_named():
    with pytest.warns(InputWarning, match="line 3: 1 reversible street"):
        assert directions("oneway", "yes", "reversible") == "a>b a-b"
    with pytest.warns(InputWarning, match="--columns dir=dir or dir=-"):
        assert directions("dir", "FT", "up") == "a-b a-b"
    assert directions("dir", "FT", "TF", columns="dir=-") == "a-b a-b"
    with pytest.raises(InputError, match=r"line 3: oneway must be .* not 'up'"):
        directions("oneway", "B", "up")


PGROUTING = "id,source,target,cost,reverse_cost"


def test_a_negative_cost_closes_its_direction():
    graph = table(PGROUTING, "1,a,b,2,-1", "2,b,c,-1,3", "3,c,a,4,5.5", "4,a,d,-1,-1")
    assert rows(graph) == ["a>b 2", "c>b 3", "c-a 4"]
    assert graph.edge_data["reverse_weight"].tolist() == [2, 3, Fraction(11, 2)]


def test_a_frame_of_costs_goes_straight_to_the_solver():
    frame = pandas.read_csv(io.StringIO(f"{PGROUTING}\n1,1,2,2,9\n2,2,3,2,9\n3,1,3,2,9"))
    result = graphcert.postman_route(frame)
    assert (result.value, graphcert.verify(frame, result).status) == (13, "optimal")


IMPORTED = (
    "gid,osm_id,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,"
    "oneway,x1,y1,x2,y2",
    "1,7,0.001,111,1,2,0.001,-0.001,8,-8,1,YES,0,0,0,0.001",
    "2,8,0.001,112,2,3,0.001,0.001,9,12,2,NO,0,0.001,0.001,0.001",
    "3,9,0.002,157,1,3,0.002,0.002,11,11,-1,REVERSED,0,0,0.001,0.001",
)


def test_what_osm2pgrouting_made_of_an_extract_has_the_same_route():
    """The table is its `ways`, as version 2.3.8 wrote them and psql copied them out."""
    routes = []
    for name in ("oneway-tags.osm", "oneway-tags-osm2pgrouting.csv"):
        with pytest.warns(InputWarning, match="1 reversible street"):
            graph = streets(Path(__file__).with_name(name))
        route = graphcert.postman_route(graph, "52,-1.5")
        routes.append((route.value, graphcert.solution_table(route)["name"].to_pylist()))
    (measured, names), (imported, imported_names) = routes
    assert imported == pytest.approx(measured, rel=0.005)  # It measures on the ellipsoid.
    assert names == imported_names
    assert sorted(names) == ["Across", "Across", "Backwards", "Forwards", "Ring", "Tidal"]


def test_osm2pgrouting_is_read_in_metres_unless_times_are_chosen(run, write, tmp_path):
    graph = table(*IMPORTED)
    assert (rows(graph), length_unit_of(graph)) == (["1>2 111", "2-3 112", "3>1 157"], "m")
    timed = table(*IMPORTED, columns="weight=cost_s")
    assert (timed.edge_data["reverse_weight"].tolist(), length_unit_of(timed)) == (
        [8, 12, 11],
        None,
    )
    assert run("postman", write("\n".join(IMPORTED)), "-o", tmp_path / "x.gpx").exit_code == 0


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(["1", "0"], [1, 0]), (["Yes", "no"], [1, 0]), (["x", ""], [1, 0]), (["", "FALSE"], [1, 0])],
)
def test_required_is_yes_or_no(cells, expected):
    graph = table("from,to,length,Required", *(f"a,b,1,{cell}" for cell in cells))
    assert graph.edge_data["required"].tolist() == expected


def test_required_can_be_another_column_or_none():
    lines = "from,to,length,required,plough", "a,b,1,1,0", "b,c,5,0,1"
    for columns, length in {None: 2, "required=-": 12, "required=plough": 10}.items():
        assert graphcert.postman_route(table(*lines, columns=columns)).value == length


@pytest.mark.parametrize("cell", ["", "maybe"])
def test_a_doubtful_required_is_refused(cell):
    with pytest.raises(InputError, match="line 4: required"):
        table("from,to,length,required", "a,b,1,1", "a,b,1,0", f"a,b,1,{cell}")


def test_an_empty_reverse_weight_is_the_weight():
    lines = "from;to;length;reverse_weight", "a;b;1,5;2,5", "b;c;3;"
    assert table(*lines).edge_data["reverse_weight"].tolist() == [Fraction(5, 2), 3]
    assert graphcert.postman_route(table(*lines, unweighted=True)).value == 4
    with pytest.raises(InputError, match="line 3: the reverse_weight 'far'"):
        table(*lines[:2], "b;c;3;far")


def test_an_old_result_keeps_the_reading_of_its_time(write):
    from graphcert.formats.options import ReadOptions
    from graphcert.formats.reading import read_with

    path = write("u,v,key,oneway,length,reverse_cost\n1,2,0,False,3,-1\n2,1,0,False,3,-1\n")
    old = read_with(path, None, ReadOptions(problem="postman", edition=1))
    assert rows(old) == ["1-2 3", "2-1 3"]


@pytest.fixture(scope="module")
def town():
    """A one-way street that runs against the nodes' order, parallel streets, and a loop."""
    from shapely import LineString

    town = networkx.MultiDiGraph(crs="epsg:4326")
    for node, (x, y) in {1: (0, 0), 2: (0.001, 0), 3: (0, 0.001)}.items():
        town.add_node(node, x=x, y=y)
    ways = [(3, 1, 111, True, []), (2, 3, 157, True, []), (1, 2, 111, False, [])]
    ways += [(1, 2, 150, False, [(0.0005, -0.00045)])]
    ways += [(2, 2, 268, False, [(0.002, 0), (0.0015, 0.0005)])]
    for way, (u, v, length, oneway, bends) in enumerate(ways):
        points = [tuple(town.nodes[u].values()), *bends, tuple(town.nodes[v].values())]
        data = {"osmid": way, "oneway": oneway, "length": length}
        town.add_edge(u, v, **data, reversed=False, geometry=LineString(points))
        if not oneway:
            town.add_edge(v, u, **data, reversed=True, geometry=LineString(points[::-1]))
    return town


@pytest.mark.parametrize("is_undirected", [False, True])
def test_osmnx_gives_one_route_in_every_container(town, tmp_path, is_undirected):
    osmnx = pytest.importorskip("osmnx")
    graph = osmnx.convert.to_undirected(town) if is_undirected else town
    edges = osmnx.convert.graph_to_gdfs(graph, nodes=False)
    osmnx.save_graphml(graph, tmp_path / "a.graphml")
    edges.to_csv(tmp_path / "a.csv")
    edges.to_parquet(tmp_path / "a.parquet")
    edges.to_file(tmp_path / "a.geojson")
    edges.to_crs(3857).to_file(tmp_path / "a.shp")
    osmnx.save_graph_geopackage(town, tmp_path / "a.gpkg", directed=not is_undirected)
    files = [tmp_path / f"a.{e}" for e in ("graphml", "csv", "parquet", "geojson", "shp", "gpkg")]
    for given in (graph, edges, edges.reset_index(), *map(streets, files)):
        result = graphcert.postman_route(given)
        assert (result.value, len(result.uses)) == (908, 5)
        assert "908 m" in str(result)
    assert graphcert.postman_route(streets(graph, directed=False)).value == 908


def test_twins_of_unequal_weight_are_one_windy_street():
    hill = networkx.MultiDiGraph()
    for length, up, down in ((50, 9, 1), (60, 2, 7)):
        hill.add_edge(1, 2, oneway=False, length=length + 1e-12, time=up)
        hill.add_edge(2, 1, oneway=False, length=length, time=down)
    timed = streets(hill, columns="weight=time")
    assert rows(timed) == ["1-2 9", "1-2 2"]
    assert timed.edge_data["reverse_weight"].tolist() == [1, 7]
    assert "reverse_weight" not in streets(hill).edge_data


def test_a_street_is_required_if_either_twin_is():
    lines = "1,2,0,False,5,0", "2,1,0,False,5,1", "2,3,0,False,7,0", "3,2,0,False,7,0"
    assert graphcert.postman_route(table("u,v,key,oneway,length,required", *lines)).value == 10


def test_an_undirected_map_that_has_lost_its_directions_says_so(tmp_path):
    lost = networkx.MultiGraph([(1, 2, {"osmid": 1, "oneway": True, "length": 1})])
    networkx.write_graphml(lost, tmp_path / "a.graphml")
    with pytest.warns(InputWarning, match="no 'from' and 'to'"):
        streets(tmp_path / "a.graphml")
