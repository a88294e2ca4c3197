"""`solution_table`, `save_solution`, `draw`, and what a notebook shows."""

import csv
import io
import math
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyarrow.parquet
import pytest

import graphcert
from graphcert import Graph, InputError, draw, save_solution, solution_table
from graphcert.core.result import headline
from graphcert.problems import PROBLEMS

EXAMPLES = Path(__file__).parent.parent / "examples"
SIGNED = Graph("abcad", "bcadc", weight=[1, Fraction(1, 4), 3, 4, 5], sign=[1, -1, 1, 1, 1])
STREETS = Graph(
    "abc", "bca", weight=[1, 2, 3], directed=False, edge_data={"name": ["x", None, "z"]}
)
MONEY = {"value": [4, -1, -2], "cost": [1, 1, 2], "income": [5, 0, 1]}
PROJECTS = Graph("aa", "bc", node_data=MONEY)
SOLVERS = {
    "arborescence": lambda: graphcert.min_arborescence(SIGNED, "a"),
    "branching": lambda: graphcert.max_branching(SIGNED),
    "disjoint": lambda: graphcert.disjoint_arborescences(SIGNED, "a", 2),
    "closure": lambda: graphcert.max_closure(
        graphcert.BlockModel({"value": np.ones((3, 1, 2))}, slope=45)
    ),
    "optimal-closures": lambda: graphcert.optimal_closures(PROJECTS),
    "shells": lambda: graphcert.closure_shells(PROJECTS),
    "select": lambda: graphcert.select_closure(PROJECTS, max_cost=3, mode="fractional"),
    "schedule": lambda: graphcert.schedule_closure(
        PROJECTS, periods=2, discount=0.1, capacity={"cost": 2}
    ),
    "balance": lambda: graphcert.balanced_partition(Graph("ab", "bc", sign=[1, -1])),
    "frustration": lambda: graphcert.vertex_frustration_index(SIGNED),
    "path": lambda: graphcert.signed_path(SIGNED, "a", "c", -1),
    "distances": lambda: graphcert.signed_distances(SIGNED, "a"),
    "influence": lambda: graphcert.influence_matrix(Graph("abd", "bcc", sign=[1, -1, 1])),
    "cycle": lambda: graphcert.signed_cycle(SIGNED, "a", -1),
    "loops": lambda: graphcert.feedback_loops(SIGNED),
    "euler": lambda: graphcert.euler_circuit(STREETS),
    "postman": lambda: graphcert.postman_route(STREETS, start="a", end="b"),
}


def assert_is_the_csv(table, path):
    names, *rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")))
    assert (table.column_names, table.num_rows) == (names, len(rows))
    for cells, values in zip(rows, table.to_pylist(), strict=True):
        for cell, value in zip(cells, values.values(), strict=True):
            if isinstance(value, float):
                assert value == (math.inf if cell == "inf" else float(Fraction(cell)))
            else:
                assert cell == ("" if value is None else str(value))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_table_the_csv_and_the_parquet_file_agree(problem, tmp_path):
    result = SOLVERS[problem]()
    table = solution_table(result)
    assert (result.problem, table.num_rows > 0) == (problem, True)
    for name in ("x.csv", "x.parquet"):
        save_solution(result, tmp_path / name)
    assert_is_the_csv(table, tmp_path / "x.csv")
    assert pyarrow.parquet.read_table(tmp_path / "x.parquet").equals(table)
    shown = ElementTree.fromstring(result._repr_html_())
    assert "".join(shown[0].itertext()).strip() == str(result)
    assert [cell.text for cell in shown.iter("th")] == table.column_names
    assert len(shown.findall(".//tbody/tr")) == min(table.num_rows, 10)


def test_a_stopped_influence_table_has_the_pairs_that_were_not_searched(tmp_path):
    result = graphcert.influence_matrix(SIGNED, time_limit=1e-9)
    save_solution(result, tmp_path / "x.csv")
    assert "unknown" in solution_table(result)["effect"].to_pylist()
    assert_is_the_csv(solution_table(result), tmp_path / "x.csv")


@pytest.mark.parametrize(
    ("labels", "kind"),
    [
        ([1, 2, 2**62 + 1], "int64"),
        ([1, 2, 2**64 + 1], "string"),
        ([0.5, 1.5, 2**53 + 1], "string"),
        ([1, 2, "c"], "string"),
        (["=1+1", "007", "c"], "string"),
    ],
)
def test_no_label_is_changed_and_both_ends_have_one_type(labels, kind):
    table = solution_table(graphcert.max_branching(Graph(labels[:2], labels[1:])))
    assert table["source"].type == table["target"].type == kind
    assert list(map(str, table["target"].to_pylist())) == list(map(str, labels[1:]))


def test_a_files_other_columns_are_numbers_only_where_that_is_plain(write):
    rows = "from;to;cost;year;grade;zip;tonnes", "1;2;3;1999;2.50;007;1.234", "2;3;1;2000;;10;900"
    graph = graphcert.read_graph(write("\n".join(rows)))
    assert solution_table(graphcert.max_branching(graph)).to_pydict() == {
        "source": ["1", "2"],
        "target": ["2", "3"],
        "weight": [3, 1],
        "year": [1999, 2000],
        "grade": [2.5, None],
        "zip": ["007", "10"],
        "tonnes": ["1.234", "900"],
    }


@pytest.mark.parametrize("ending", ["csv", "parquet", "json", "graphml", "gpx", "geojson"])
def test_the_command_and_the_library_write_the_same_file(ending, run, tmp_path):
    ours, theirs = tmp_path / f"library.{ending}", tmp_path / f"command.{ending}"
    options = "--largest-component", "--stages=1km", "-o", theirs
    assert "Shortest" in run("postman", EXAMPLES / "village.osm", *options).stdout
    graph = graphcert.read_graph(EXAMPLES / "village.osm", problem="postman")
    save_solution(graphcert.postman_route(graph, largest_component=True), ours, stages="1km")
    assert ours.read_bytes() == theirs.read_bytes()


def test_a_loaded_result_needs_its_graph_and_is_checked_against_it(tmp_path):
    result = SOLVERS["arborescence"]()
    save_solution(result, tmp_path / "tree.json")
    loaded = graphcert.load_result(tmp_path / "tree.json")
    assert "&lt;ArborescenceResult: optimal" in loaded._repr_html_()
    assert solution_table(loaded, graph=SIGNED).equals(solution_table(result))
    with pytest.raises(InputError, match="give solution_table graph="):
        solution_table(loaded)
    with pytest.raises(graphcert.CertificateError):
        solution_table(loaded, graph=Graph("abcad", "bcadc"))


def test_what_cannot_be_saved_is_refused_and_nothing_is_written(write, tmp_path):
    source = write("source,target\na,b\n")
    tree, route = graphcert.max_branching(graphcert.read_graph(source)), SOLVERS["euler"]()
    for result, name, options, cause in [
        (tree, "x.gpx", {}, "must end in .json, .csv, .parquet"),
        (tree, source.name, {}, "this is the input"),
        (tree, "x.csv", {"stages": "1km"}, "only a route"),
        (tree, "x.png", {"factors": "1:2:1"}, "only pit shells"),
        (route, "x.csv", {"stages": "far"}, "must be a length"),
        (route, "x.gpx", {}, "GPX"),
        (SIGNED, "x.csv", {}, "takes a result first, not Graph"),
    ]:
        with pytest.raises(InputError, match=cause):
            save_solution(result, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == [source]


def test_a_notebook_shows_text_as_text():
    label = "<img src=x onerror=alert(1)>"
    graph = Graph([label], ["b"], edge_data={"</th><b>": ["&lt;"]})
    shown = ElementTree.fromstring(graphcert.min_arborescence(graph, label)._repr_html_())
    assert [cell.text for cell in shown.iter("td")] == [label, "b", "1", "&lt;"]
    assert not {"img", "b"} & {element.tag for element in shown.iter()}


def test_a_full_stop_in_a_label_does_not_cut_the_title():
    result = graphcert.min_arborescence(Graph(["St. Ives", "c"], "bb"), "St. Ives", reachable=True)
    assert headline(result) == "Minimum arborescence out of St. Ives: weight 1, 1 edge"


@pytest.mark.parametrize("solve", [graphcert.max_branching, graphcert.influence_matrix])
def test_a_figure_holds_its_title_and_legend_and_typesets_no_label(solve):
    figure = draw(solve(Graph([r"$\nonsense{$"], ["b"], sign=[1])))
    figure.savefig(io.BytesIO())
    contents, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert 0 <= contents.x0 < contents.x1 <= width
    assert 0 <= contents.y0 < contents.y1 <= height
    assert figure._repr_png_().startswith(b"\x89PNG")
