import datetime
import io
import json
import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

from graphcert import InputError, max_closure, read_graph
from graphcert.formats.tables import workbook
from tests.core.test_graph import edges

ROWS = [["from", "to", "cost"], ["Sé", "007", 0.1], ["007", 12, 2000], [12, "NA", -3]]
EDGES = [("Sé", "007", Fraction(1, 10)), ("007", "12", 2000), ("12", "NA", -3)]


@pytest.fixture
def book(tmp_path):
    def book(**sheets):
        made = openpyxl.Workbook()
        made.remove(made.active)
        for name, rows in sheets.items():
            sheet = made.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in rows:
                sheet.append(row)
        made.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return book


@pytest.mark.parametrize("index", [True, False])
def test_a_workbook_as_pandas_writes_it(tmp_path, index):
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(tmp_path / "a.xlsx", index=index)
    assert edges(read_graph(tmp_path / "a.xlsx")) == EDGES


@pytest.mark.parametrize(
    "sheets",
    [
        {"a": ROWS[1:]},
        {"a": [["Pipes"], [], *([None, *row, None, "note"] for row in ROWS), [], ["# end"]]},
        {"a": [[], *([None, *(f" {cell} " for cell in row)] for row in ROWS)]},
        {"notes": [["Surveyed in May"]], "a": ROWS, "empty": [], "hidden": ROWS[:2]},
    ],
    ids=["no header", "title", "numbers as text", "several sheets"],
)
def test_a_sheet_reads_the_same_however_it_is_laid_out(book, sheets):
    assert edges(read_graph(book(**sheets))) == EDGES


def test_a_matrix(tmp_path):
    pd.DataFrame([[0, 2.5], [1, 0]], [*"ab"], [*"ab"]).to_excel(tmp_path / "a.xlsx")
    assert edges(read_graph(tmp_path / "a.xlsx")) == [("a", "b", 2.5), ("b", "a", 1)]


def test_the_chosen_sheet_is_recorded_for_verify(book, run, tmp_path):
    path, saved = book(old=ROWS[:2], new=ROWS), tmp_path / "result.json"
    assert "sheets old, new; choose with --sheet" in run("branching", path).stderr
    assert "there is no sheet 'x'" in run("branching", path, "--sheet", "x").stderr
    assert "sheet 'new'" in run("branching", path, "--sheet", "New", "--output", saved).stdout
    assert json.loads(saved.read_text())["value"] == 2000.1
    assert run("verify", saved, path).exit_code == 0


def test_one_workbook_may_hold_both_the_arcs_and_the_nodes(book):
    path = book(jobs=[["id", "value"], [1, -0.1], [2, 0.3]], order=[["before", "after"], [1, 2]])
    assert max_closure(read_graph(path, problem="closure", nodes=path)).exact == Fraction(1, 5)


def test_a_number_beside_decimal_commas_is_never_taken_for_thousands(book):
    path = book(a=[["a", "b", "1,5"], ["b", "c", "2,5"], ["c", "d", 1.234]])
    with pytest.raises(InputError, match=r"row 3: .* decimal comma"):
        read_graph(path)
    assert read_graph(path, decimal=",").weight[2] == Fraction("1.234")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (None, "the weight is empty"),
        ("#DIV/0!", "the weight is empty"),
        (datetime.date(2020, 1, 5), "the weight '2020-01-05' is not a number"),
    ],
)
def test_a_bad_cell_gets_its_sheet_and_row(book, cell, cause):
    with pytest.raises(InputError, match=f"book.xlsx, sheet 'a', row 6: {cause}"):
        read_graph(book(a=[[], *ROWS, ["a", "b", cell]]))


@pytest.mark.parametrize("cell", ["XFD1048576", "CA1000000"])
def test_a_cell_far_away_is_refused(book, cell):
    made = openpyxl.load_workbook(path := book(a=ROWS))
    made.active[cell] = 1
    made.save(path)
    with pytest.raises(InputError, match="far from the others"):
        read_graph(path)


@pytest.mark.parametrize(
    ("member", "cause"), [("a.csv", "holds a.csv, notes; unpack it"), ("xl/a", "cannot be read")]
)
def test_other_archives_are_refused(write, member, cause):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(member, "a,b,1")
        archive.writestr("notes", "")
    with pytest.raises(InputError, match=cause):
        read_graph(write(packed.getvalue()))


def test_a_workbook_that_unpacks_without_end_is_refused(book):
    with (
        zipfile.ZipFile(path := book(a=ROWS), "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings2.xml", "w") as member,
    ):
        member.writelines([b" " * 2**20] * 257)
    with pytest.raises(InputError, match="unpacks to more than 256 MiB"):
        read_graph(path)


def test_a_missing_extra_is_named(book, monkeypatch):
    monkeypatch.setattr(workbook, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="needs the excel extra"):
        read_graph(book(a=ROWS))
