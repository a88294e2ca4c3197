import random
from fractions import Fraction

import numpy as np
import pytest

from graphcert import InputError, InputWarning, max_closure, read_graph

ARCS = "before,after\n0,1\n0,2\n1,2\n"
VALUES = "id,value\n0,-1.5\n1,0\n2,4\n3,1\n"
PREC = "% a comment\n0 0\n1 1 0\n\n2  2\t0 1 \n3 0\n"
UPIT = "NAME: made up\nTYPE: UPIT\nNBLOCKS: 4\n% note\nOBJECTIVE_FUNCTION:\n"
UPIT += "0 -1.5\n1 0\n2 4\n3 1\nEOF\n"


@pytest.mark.parametrize(
    ("arcs", "name", "nodes", "options"),
    [
        (ARCS, "arcs.csv", VALUES, {}),
        (PREC, "mine.prec", UPIT, {}),
        (PREC, "mine.txt", UPIT, {}),
        ("0 1\n0 2\n1 2\n", "arcs.txt", "0 -1.5\n1 0\n2 4\n3 1\n", {}),
        (ARCS, "arcs.csv", "Jobs for the year\nValue;Note;ID\n-1,5;a;0\n0;b;1\n4;c;2\n1;d;3\n", {}),
        (ARCS, "arcs.csv", "job,cost,income\n0,1.5,0\n1,2,2\n2,1,5\n3,0,1\n", {}),
        (ARCS, "arcs.csv", "n,a,b\n0,x,-1.5\n1,x,0\n2,x,4\n3,x,1\n", {"columns": "value=b"}),
        (
            PREC,
            "mine.prec",
            "0 0 0 1 -1.5\n1 1 0 1 0\n2 0 0 0 4\n3 5 0 0 1\n",
            {"columns": "value=5"},
        ),
    ],
)
def test_arcs_join_their_table_of_nodes(write, arcs, name, nodes, options):
    graph = read_graph(write(arcs, name), nodes=write(nodes, "nodes.txt"), **options)
    result = max_closure(graph)
    assert (result.exact, result.nodes) == (Fraction(7, 2), ("0", "1", "2", "3"))


def test_there_may_be_no_arcs_and_json_brings_its_own_exact_values(write):
    assert max_closure(read_graph(write("before,after\n"), nodes=write(VALUES, "n.csv"))).value == 5
    text = '{"nodes": [{"id": "a", "value": 0.1}], "edges": []}'
    assert max_closure(read_graph(write(text), problem="closure")).exact == Fraction(1, 10)


def test_a_row_of_totals_is_pointed_out(write):
    with pytest.warns(InputWarning, match="line 6: 'Total' is read as a node"):
        read_graph(write(ARCS), nodes=write(VALUES + "Total,3.5\n", "nodes.csv"))


VALUE = np.arange(24).reshape(4, 3, 2) - 9


def block_rows(origin, size, skip=()):
    cells = [cell for cell in np.ndindex(VALUE.shape) if cell not in skip]
    random.Random(0).shuffle(cells)
    centres = (np.round(np.add(origin, np.multiply(cell, size)), 3) for cell in cells)
    return [
        f"{x:.12g},{y:.12g},{z:.12g},{VALUE[cell]}"
        for (x, y, z), cell in zip(centres, cells, strict=True)
    ]


@pytest.mark.parametrize(
    ("header", "origin", "size", "options", "found"),
    [
        ("x,y,z,value", 0, 1, {}, (1, 1, 1)),
        ("IX,IY,IZ,Value", 1, 1, {"block_size": "10,10,5"}, (10, 10, 5)),
        ("x,y,z,value", 0, 1, {"block_size": (10, 10, 5)}, (10, 10, 5)),
        ("XC,YC,ZC,value", (612345.5, 7654321.25, -40), (12.5, 20, 5), {}, (12.5, 20, 5)),
        ("XC,YC,ZC,value", 15, 30, {"block_size": 30}, (30, 30, 30)),
        ("x,y,z,value", 0.1, 0.1, {}, (0.1, 0.1, 0.1)),
        ("x,y,z,value", 5 / 3, 10 / 3, {}, (10 / 3,) * 3),
        ("e,n,h,usd", 5, 10, {"columns": "x=e,y=n,z=h,value=usd"}, (10, 10, 10)),
        ("centroid_x,centroid_y,centroid_z,value", 5, 10, {}, (10, 10, 10)),
        ("", 5, 10, {}, (10, 10, 10)),
    ],
)
def test_block_tables_in_any_order_with_absent_cells(write, header, origin, size, options, found):
    text = "\n".join([header, *block_rows(origin, size, skip=[(1, 1, 1)])])
    model = read_graph(write(text), slope=45, **options)
    assert model.block_size == pytest.approx(found, rel=1e-3)
    assert len(set(model.block_size)) == len(set(found))
    assert (model.node_data["value"] == np.where(VALUE[1, 1, 1] == VALUE, 0, VALUE)).all()


def test_precedence_runs_through_an_absent_bench(write):
    model = read_graph(write("x,y,z,value\n5,5,5,9\n5,5,25,-4\n5,5,35,-1\n"), slope=45, benches=1)
    assert (model.shape, max_closure(model).value) == ((1, 1, 4), 4)


def test_a_plain_grid_has_x_fastest(write):
    for text in (
        "\n".join(map(str, VALUE.T.flat)),
        "value\n" + "".join(f"{v},0\n" for v in VALUE.T.flat),
    ):
        model = read_graph(write(text), grid=(4, 3, 2), slope={0: 45, 90: 40})
        assert (model.node_data["value"] == VALUE).all()
        assert model.slope == ((0, 45), (90, 40))


@pytest.mark.parametrize(
    ("header", "options"),
    [("", {"columns": "value=6"}), ("", {"nodes": UPIT}), ("id x y z rock value\n", {})],
)
def test_minelib_blocks(write, header, options):
    rows = "0 0 0 1 OX -1.5\n1 1 0 1 OX 0\n2 0 0 0 FR 4\n3 1 0 0 FR 1\n"
    options = {name: write(v, "mine.upit") if name == "nodes" else v for name, v in options.items()}
    assert (
        max_closure(read_graph(write(header + rows, "mine.blocks"), slope=45, **options)).value
        == 3.5
    )


@pytest.mark.parametrize(
    ("arcs", "nodes", "cause"),
    [
        (ARCS + "2,9\n", VALUES, "arcs.csv, line 5: the node '9' has no value"),
        (ARCS, VALUES + "4,\n", "nodes.csv, line 6: the value is empty"),
        (ARCS, VALUES + "4,inf\n", "line 6: the value is infinite"),
        (ARCS, VALUES + "1,7\n", "line 6: the id '1' is on line 3 too"),
        (ARCS, "id,cost,income\n0,1,1\n1,1,-2\n2,1,1\n", "line 3: the income -2 is negative"),
        (ARCS, "id,tons,grade\n0,1,1\n1,1,1\n2,1,1\n", "line 1: no column is named value"),
        (ARCS, UPIT.replace("4\n%", "5\n%"), "NBLOCKS is 5, but there are 4 values"),
        (ARCS, UPIT.replace("UPIT", "PCPSP"), "a PCPSP problem"),
        (ARCS, UPIT.replace("2 4", "2 four"), "line 8: the value 'four'"),
        (ARCS, None, "--nodes TABLE"),
    ],
)
def test_bad_node_tables(write, arcs, nodes, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(
            write(arcs, "arcs.csv"), problem="closure", nodes=nodes and write(nodes, "nodes.csv")
        )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3 2 0", "line 7: the row counts 2 predecessors, but lists 1"),
        ("3", "line 7: the row is too short"),
        ("3 1 -1", "line 7: '-1' is not"),
        ("3 1000000000000 1", "line 7: '1000000000000' is not"),
        ("3 1 8", "line 7: the node '8' has no value"),
    ],
)
def test_bad_precedence_files(write, row, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(f"{PREC}{row}\n", "mine.prec"), nodes=write(UPIT, "mine.upit"))


@pytest.mark.parametrize(
    ("row", "options", "cause"),
    [
        ("15,15,5,1", {}, "line 26: .*same cell"),
        ("18,15,5,1", {}, "line 26: the x 18 is off the regular grid"),
        ("16,15,5,1", {}, "line 26: the x 16 is off the regular grid"),
        ("10,15,5,1", {"block_size": 10}, "line 26: the x 10 is off"),
        ("15,99999995,5,1", {}, "line 26: the y 99999995 lies far from the others"),
        ("15,15,1e300,1", {}, "line 26: the z lies far"),
        ("45,15,5,x", {}, "line 26: the value 'x'"),
        ("", {"slope": 0}, "between 0 and 90"),
        ("", {"slope": None, "benches": 3}, "needs its --slope"),
        ("", {"grid": "2,2"}, "three"),
    ],
)
def test_bad_block_tables(write, row, options, cause):
    text = "\n".join(["x,y,z,value", *block_rows(5, 10), row])
    with pytest.raises(InputError, match=cause):
        read_graph(write(text), **{"slope": 45, **options})


@pytest.mark.parametrize(
    ("text", "grid", "cause"),
    [
        ("1\n2\n3\n", "2,1,2", "has 4 blocks, but the file has 3 values"),
        ("1\n2\n3\n", "1000000,1000000,1", "at most"),
        ("1\nx\n", "1,1,2", "line 2: the value 'x'"),
    ],
)
def test_bad_plain_grids(write, text, grid, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text), grid=grid, slope=45)
