"""Block models and project lists as their tools and authors save them."""

import io
from fractions import Fraction

import numpy as np
import pandas
import pytest

from graphcert import (
    BlockModel,
    InputError,
    InputWarning,
    max_closure,
    read_graph,
    schedule_closure,
    select_closure,
)
from graphcert.closure.model import centres_of

VALUE = np.random.default_rng(0).integers(-9, 9, (6, 5, 3)) * 8
SIZE, CORNER = np.array([20, 10, 5]), np.array([1000, 52000, -40])
CELLS = list(np.ndindex(VALUE.shape))


def table(header, row, cells=CELLS):
    return "\n".join([header, *(",".join(map(str, row(cell))) for cell in cells)]) + "\n"


def centre(cell):
    return (CORNER + SIZE * (np.array(cell) + 0.5)).tolist()


def assert_is_the_model(model, value=VALUE):
    assert model.block_size == pytest.approx(SIZE, rel=1e-3)
    assert (model.node_data["value"] == value).all()


EXPORTS = {
    "indices and sizes": table("IX,IY,IZ,XINC,YINC,ZINC,VALUE", lambda c: [*c, *SIZE, VALUE[c]]),
    "plain indices and sizes": table("x,y,z,dx,dy,dz,value", lambda c: [*c, *SIZE, VALUE[c]]),
    "indices and centres": table("IX,IY,IZ,XC,YC,ZC,VALUE", lambda c: [*c, *centre(c), VALUE[c]]),
    "east and north": table("EAST,NORTH,RL,Value", lambda c: [*centre(c), VALUE[c]]),
    "Micromine": table(
        "EAST,NORTH,RL,_EAST,_NORTH,_RL,VALUE", lambda c: [*centre(c), *SIZE, VALUE[c]]
    ),
    "money": table(
        "x,y,z,value", lambda c: [*centre(c), f'"{"-" * int(VALUE[c] < 0)}${abs(VALUE[c])}.00"']
    ),
    "Vulcan": table(
        "centroid_x,centroid_y,centroid_z,dim_x,dim_y,dim_z,value\nVariable descriptions:,,,,,,\n"
        "Variable types:,,,,,,double\nVariable defaults:,,,,,,-99.0",
        lambda c: [*centre(c), *SIZE, VALUE[c] or -99],
    ),
    "blanks": table("x,y,z,value", lambda c: [*centre(c), VALUE[c] or "-" * (c[0] % 2)]),
    "GSLIB points": table("A mine\n4\nX\nY\nZ\nvalue", lambda c: [*centre(c), VALUE[c]]).replace(
        ",", " "
    ),
    "GSLIB grid": "A mine\n1 6 5 3 1010 0.52005E+05 -37.5 20 10 5\nEBV in dollars\n"
    + "\n".join(map(str, VALUE.T.flat)),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_model(write, export):
    assert_is_the_model(read_graph(write(EXPORTS[export]), slope=45))


@pytest.mark.parametrize("export", ["indices and sizes", "east and north", "money", "blanks"])
def test_a_data_frame_and_parquet_read_as_the_file_does(tmp_path, export):
    frame = pandas.read_csv(io.StringIO(EXPORTS[export]))
    frame.to_parquet(path := tmp_path / "blocks.parquet")
    for model in (
        BlockModel(frame, slope=45),
        *(read_graph(own, slope=45) for own in (frame, path)),
    ):
        assert_is_the_model(model)


def sub_blocks(is_split):
    rows = []
    for cell in CELLS:
        parts = (2, 1, 4) if is_split(cell) else (1, 1, 1)
        for part in np.ndindex(parts):
            middle = CORNER + SIZE * (cell + (np.array(part) + 0.5) / parts)
            rows.append([*middle, *SIZE / parts, VALUE[cell] // np.prod(parts)])
    return table("XC,YC,ZC,XINC,YINC,ZINC,VALUE", lambda row: row, rows)


def test_sub_blocks_are_summed_into_their_parents(write, run):
    some = write(sub_blocks(lambda cell: sum(cell) % 3 == 0))
    assert_is_the_model(read_graph(some, slope=45))
    assert "240 sub-blocks summed into their parents" in run("closure", some, "--slope", 45).stdout
    assert_is_the_model(read_graph(write(sub_blocks(lambda _: True)), slope=45, block_size=SIZE))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1007.5,52005,-39.375,5,10,1.25,1", "line 302: this sub-block overlaps the one on line 2"),
        ("1120,52005,-37.5,10,10,5,1", "line 302: .* within one parent block of 20 x 10 x 5"),
    ],
)
def test_sub_blocks_must_fit(write, row, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(sub_blocks(lambda cell: sum(cell) % 3 == 0) + row), slope=45)


@pytest.mark.parametrize("degrees", [30, -12.5, 44, 0.5])
def test_a_rotated_model_keeps_its_azimuths_true_to_north(write, degrees):
    def turned(cell):
        x, y, z = centre(cell)
        place = (x + 1j * y) * np.exp(-1j * np.radians(degrees))
        return [round(place.real, 2), round(place.imag, 2), z]

    text = table("X,Y,Z,value", lambda cell: [*turned(cell), VALUE[cell]])
    model = read_graph(write(text), slope={degrees: 25, degrees + 180: 60})
    assert_is_the_model(model)
    plain = BlockModel({"value": VALUE}, slope={0: 25, 180: 60}, block_size=SIZE)
    assert (max_closure(model).mask == max_closure(plain).mask).all()
    assert centres_of(model, np.array([0], np.int32))[0] == pytest.approx(
        turned((0, 0, 0)), abs=0.1
    )


def test_datamine_states_its_rotation_in_columns(write):
    text = table("XC,YC,ZC,ANGLE1,ROTAXIS1,VALUE", lambda c: [*centre(c), 30, 3, VALUE[c]])
    assert read_graph(write(text), slope={30: 40, 120: 50}).slope == ((0, 40), (90, 50))


def test_minus_99_is_pointed_out_and_can_be_declared(write):
    blocks = write(table("x,y,z,value", lambda cell: [*centre(cell), VALUE[cell] or -99]))
    with pytest.warns(InputWarning, match="--missing -99"):
        assert_is_the_model(read_graph(blocks, slope=45), np.where(VALUE, VALUE, -99))
    assert_is_the_model(read_graph(blocks, slope=45, missing=-99))


def test_a_first_column_that_numbers_the_rows_is_no_coordinate(write):
    blocks = write(table("", lambda cell: [CELLS.index(cell), *centre(cell), VALUE[cell]]))
    with pytest.warns(InputWarning, match="read as an id"):
        assert_is_the_model(read_graph(blocks, slope=45))


def test_a_cost_beside_a_value_is_not_passed_over_in_silence(write):
    blocks = write(table("x,y,z,cost,value", lambda c: [*centre(c), 99 - VALUE[c], 99]))
    with pytest.warns(InputWarning, match="--columns income=value"):
        read_graph(blocks, slope=45)
    subtracted = read_graph(blocks, slope=45, columns="income=value")
    assert (
        max_closure(subtracted).exact
        == max_closure(BlockModel({"value": VALUE}, slope=45, block_size=SIZE)).exact
    )


JOBS = "id,cost,benefit\nroad,5,0\npower,4,1\nmill,6,14\nshop,2,5\n"
SHEET = """Project,Cost,Benefit,Depends on
road,5,0,
power,4,1,-
mill,6,14,"road, power"
shop,2,5,road
"""


@pytest.mark.parametrize(
    ("arcs", "nodes"),
    [
        ("project,depends_on\nmill,road\nmill,power\nshop,road\nroad,\n", JOBS),
        ("successor,predecessor\nmill,road\nmill,power\nshop,road\n", JOBS),
        ("job,required_by\nroad,mill\npower,mill\nroad,shop\n", JOBS),
        (SHEET, None),
        (
            "needs,benefit,cost,job\n,0,5,road\n,1,4,power\nroad;power,14,6,mill\nroad,5,2,shop\n",
            None,
        ),
        (SHEET.replace('"road, power"', "road power"), None),
    ],
)
def test_dependencies_point_the_way_that_their_names_say(write, arcs, nodes):
    frames = [text and pandas.read_csv(io.StringIO(text)) for text in (arcs, nodes)]
    for given, table in ((write(arcs), nodes and write(nodes, "nodes.csv")), frames):
        graph = read_graph(given, nodes=table, problem="select")
        pairs = {
            (graph.nodes[a], graph.nodes[b])
            for a, b in zip(graph.source, graph.target, strict=True)
        }
        assert pairs == {("road", "mill"), ("power", "mill"), ("road", "shop")}
        assert select_closure(graph, max_cost=10).nodes == ("road", "shop")


def test_a_predecessor_without_a_row_has_its_line(write):
    with pytest.raises(InputError, match=r"line 4: 'pwoer' has no row .* did you mean 'power'"):
        read_graph(write(SHEET.replace(", power", ", pwoer")), problem="select")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("$5,000", 5000),
        ("($1,234.50)", "-1234.5"),
        ("-£7", -7),
        ("5.000 €", 5000),
        ("1.234,5 €", "1234.5"),
        ("$ -", 0),
    ],
)
def test_money(write, cell, value):
    graph = read_graph(write("before,after\n"), nodes=write(f'id,value\na,"{cell}"\n', "nodes.csv"))
    assert graph.node_data["value"][0] == Fraction(value)


def test_two_currencies_are_refused(write):
    with pytest.raises(InputError, match=r"line 3: the value '€2' is not in \$"):
        read_graph(write("before,after\n"), nodes=write("id,value\na,$1\nb,€2\n", "nodes.csv"))


CPIT = """NAME: made up
TYPE: CPIT
NBLOCKS: 3
NPERIODS: 2
NRESOURCE_SIDE_CONSTRAINTS: 1
DISCOUNT_RATE: 0.25
RESOURCE_CONSTRAINT_LIMITS:
0 0 L 2
0 1 I 0 1
OBJECTIVE_FUNCTION:
0 -2
1 5
2 10
RESOURCE_CONSTRAINT_COEFFICIENTS:
0 0 1
2 0 1
1 0 1
EOF
"""


def cpit(write, text):
    return read_graph(write("0 0\n1 1 0\n2 1 0\n", "mine.prec"), nodes=write(text, "mine.cpit"))


def test_a_cpit_file_supplies_a_schedule_s_question(write):
    plan = schedule_closure(cpit(write, CPIT))
    assert (plan.value, plan.period.tolist()) == (12, [1, 2, 1])
    assert schedule_closure(cpit(write, CPIT), discount=0).value == 13


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0 1 I 0 1", "0 1 G 1", r"line 9: a lower limit \(G\)"),
        (
            "EOF",
            "GENERAL_CONSTRAINT_LIMITS:\n0 L 1",
            "line 18: GENERAL_CONSTRAINT_LIMITS is a kind",
        ),
    ],
)
def test_a_constraint_that_is_not_modelled_is_refused_by_name(write, old, new, cause):
    graph = cpit(write, CPIT.replace(old, new))
    assert max_closure(graph).value == 13
    with pytest.raises(InputError, match=cause):
        schedule_closure(graph)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0 0 L 2", "0 2 L 2", "line 8: the period must be a number from 0 to 1"),
        ("2 0 1", "7 0 1", "line 16: this block has no row"),
        ("NPERIODS: 2", "NPERIODS: 99999999999", "line 4: NPERIODS must be a count up to 1,000"),
    ],
)
def test_bad_cpit_files(write, old, new, cause):
    with pytest.raises(InputError, match=cause):
        cpit(write, CPIT.replace(old, new))
