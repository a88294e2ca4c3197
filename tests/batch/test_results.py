import cProfile
import shutil
import subprocess
from pathlib import Path

import pytest

import graphcert
from tests.batch.samples import chains, statuses, summary

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_bad_file_stops_no_other(run, tmp_path):
    good, bad = chains(tmp_path, 2)
    bad.write_text("from,to,cost\nr,a,1\na,b,dear\n")
    out = tmp_path / "out"
    done = run("batch", "arborescence", bad, tmp_path / "gone", good, "-o", out, "--jobs", 2)
    rows = summary(out)
    assert (done.exit_code, [row["status"] for row in rows]) == (2, ["error", "error", "optimal"])
    assert rows[0]["message"].startswith("Error: year 1.csv, line 3")
    assert rows[2]["value"] == "0.5"
    assert run("verify", out / rows[2]["result"], good).exit_code == 0


def test_a_rerun_skips_until_the_input_or_the_options_change(run, tmp_path):
    files, out = chains(tmp_path, 2), tmp_path / "out"

    def rerun(*options):
        return run("batch", "arborescence", *files, "-o", out, *options).stdout

    assert "done before" not in rerun()
    assert "2 done before" in rerun()
    files[0].write_text("from,to,cost\nr,a,-9\n")
    assert "1 done before" in rerun()
    assert summary(out)[0]["value"] == "-9"
    (out / "year 1.csv.json").unlink()
    assert "1 done before" in rerun()
    assert "done before" not in rerun("--root", "a", "--undirected", "--unweighted")
    assert [row["value"] for row in summary(out)] == ["1", "2"]


def test_files_of_one_name_share_a_table_of_nodes(run, tmp_path):
    files = [tmp_path / name / "needs.csv" for name in ("north", "south")]
    for file, needed in zip(files, "bc", strict=True):
        file.parent.mkdir()
        file.write_text(f"source,target\na,{needed}\n{needed},a\n")
    (nodes := tmp_path / "values.csv").write_text("id,value\na,5\nb,-1\nc,-2\n")
    assert run("batch", "closure", *files, "--nodes", nodes, "-o", tmp_path / "out").exit_code == 0
    found = [(row["result"], row["value"]) for row in summary(tmp_path / "out")]
    assert found == [("north/needs.csv.json", "4"), ("south/needs.csv.json", "3")]


def test_no_input_is_overwritten(run, tmp_path):
    (file := tmp_path / "summary.csv").write_text("a,b,1\n")
    assert run("batch", "arborescence", file, "-o", tmp_path).exit_code == 2
    assert file.read_text() == "a,b,1\n"


def test_a_result_that_was_emptied_cut_or_edited_is_made_again(run, tmp_path):
    words = "batch", "arborescence", *chains(tmp_path, 4), "-o", tmp_path / "out"
    run(*words)
    whole = {path: path.read_bytes() for path in sorted(tmp_path.glob("out/year*"))}
    emptied, cut, edited, _ = whole
    emptied.write_bytes(b"")
    cut.write_bytes(whole[cut][:-20])
    edited.write_bytes(whole[edited].replace(b"2.5", b"2.4"))
    assert "1 done before" in run(*words).stdout
    assert whole == {path: path.read_bytes() for path in whole}


def test_one_process_serves_many_files_and_a_rerun_starts_none(run, tmp_path, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(a) or start(*a, **k))
    words = "batch", "arborescence", *chains(tmp_path, 20), "-o", tmp_path / "out"
    assert "20 optimal" in run(*words).stdout
    assert "20 done before" in run(*words).stdout
    assert len(started) == 1


def test_the_set_up_of_a_rerun_grows_linearly(run, tmp_path):
    """In calls of functions, which unlike seconds do not depend on the machine."""
    files = chains(tmp_path, 120)
    run("batch", "arborescence", *files, "-o", tmp_path / "out")

    def calls(count):
        with cProfile.Profile() as profile:
            done = run("batch", "arborescence", *files[:count], "-o", tmp_path / "out")
        assert f"{count} done before" in done.stdout
        return sum(entry.callcount for entry in profile.getstats())

    _, few, more, most = map(calls, (40, 40, 80, 120))  # The first fills the caches.
    assert most - more < 1.2 * (more - few)


def test_a_record_of_the_first_release_is_honoured(run, tmp_path, monkeypatch):
    monkeypatch.setattr(graphcert, "__version__", "0.1.0")
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("released"), tmp_path / "copy"))
    trees = "arborescence chain.csv apart.csv --root r --directed --time-limit 30 -o trees"
    chosen = "select needs.csv --nodes values.csv --max-cost 3 -o chosen"
    before = summary(Path("trees")), summary(Path("chosen"))
    Path("trees/apart.csv.json").write_text("")
    assert "1 done before" in run("batch", *trees.split()).stdout
    assert run("verify", "trees/apart.csv.json", "apart.csv").exit_code == 0
    assert "2 done before" in run("batch", *trees.split()).stdout
    assert "1 done before" in run("batch", *chosen.split()).stdout
    assert (summary(Path("trees"))[0], summary(Path("chosen"))) == (before[0][0], before[1])


def test_a_pattern_names_files_and_each_counts_once(run, tmp_path):
    first, _ = chains(tmp_path, 2)
    (tmp_path / "link").symlink_to(tmp_path)
    again, out = tmp_path / "link" / first.name, tmp_path / "out"
    run("batch", "branching", tmp_path / "year*.csv", again, tmp_path / "no*.csv", "-o", out)
    assert [row["result"] for row in summary(out)] == ["year 0.csv.json", "year 1.csv.json", ""]


def test_each_file_gets_its_own_warnings_and_any_name(run, tmp_path):
    files = [tmp_path / name for name in ("--latin.csv", "-", "=plain.csv")]
    for file, node in zip(files, ("\xe9", "b", "c"), strict=True):
        file.write_text(f"from,to,cost\nr,{node},1\n", "cp1252")
    assert run("batch", "branching", *files, "-o", tmp_path / "out").exit_code == 0
    warned, *others = summary(tmp_path / "out")
    assert warned["message"].startswith("Warning: --latin.csv, line 2")
    assert [(row["result"], row["message"]) for row in others] == [
        ("'-.json", ""),
        ("'=plain.csv.json", ""),
    ]


def test_economics_and_reports_count_for_what_is_done(run, tmp_path):
    economics, out = Path(shutil.copy(EXAMPLES / "mine.toml", tmp_path)), tmp_path / "out"
    words = "closure", EXAMPLES / "mine.csv", "--slope=45", "--economics", economics

    def is_skipped(*options):
        done = run("batch", *words, "-o", out, *options)
        assert done.exit_code == 0
        return "done before" in done.stdout

    assert [is_skipped(), is_skipped(), is_skipped("--report=benches.csv")] == [False, True, False]
    economics.write_text(economics.read_text().replace("price = 1500", "price = 1900"))
    assert [is_skipped("--report=benches.csv") for _ in "ab"] == [False, True]
    (out / "mine.csv.benches.csv").write_text("")
    assert not is_skipped("--report=benches.csv")
    run(*words, "--report", tmp_path / "alone.csv", "-o", tmp_path / "alone.json")
    assert (out / "mine.csv.benches.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()
    assert (out / "mine.csv.json").read_bytes() == (tmp_path / "alone.json").read_bytes()


def test_shapefiles_bring_their_other_parts_and_an_area_is_a_box_or_a_file(run, tmp_path):
    geopandas, shapely = map(pytest.importorskip, ("geopandas", "shapely"))
    corners = [(0, 0), (0.001, 0), (0.001, 0.001), (0.005, 0.001)]
    lines = [shapely.LineString(corners[at : at + 2]) for at in range(3)]
    (tmp_path / "district").mkdir()
    streets, area, out = tmp_path / "a.shp", tmp_path / "district" / "a.shp", tmp_path / "out"
    geopandas.GeoSeries(lines, crs=4326).to_file(streets)

    def length_within(given):
        assert run("batch", "postman", streets, f"--area={given}", "-o", out).exit_code == 0
        assert run("verify", out / "a.shp.json", streets).exit_code == 0
        return round(float(summary(out)[0]["value"]))

    for east, metres in ((0.002, 445), (0.01, 1334)):
        geopandas.GeoSeries([shapely.box(-1, -1, east, 1)], crs=4326).to_file(area)
        assert length_within(area) == metres
    assert length_within("-1,-1,0.002,1") == 445


@pytest.mark.parametrize(
    "words",
    [
        "loops village.csv --undirected --from carters --from bakers",
        "influence village.csv --undirected",
        "schedule mine.csv --slope 45 --economics mine.toml --periods 2 --discount 10% "
        "--capacity tonnes=2e6 --capacity ore_tonnes=1e6 --gap 50%",
    ],
    ids=lambda words: words.split()[0],
)
def test_a_batch_saves_what_the_command_does(run, tmp_path, monkeypatch, words):
    monkeypatch.chdir(EXAMPLES)
    alone, together = run(*words.split(), "--json"), run("batch", *words.split(), "-o", tmp_path)
    assert together.exit_code == alone.exit_code
    assert (tmp_path / summary(tmp_path)[0]["result"]).read_text() == alone.stdout
    assert statuses(tmp_path) == ["stopped" if alone.exit_code else "optimal"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("closure --report in/r.csv", "has no folder"),
        ("closure --economics gone.toml", "gone.toml: it cannot be read"),
        ("postman --area gone.poly", "gone.poly: no such file"),
    ],
)
def test_a_bad_option_is_refused_once(run, tmp_path, words, cause):
    done = run("batch", *words.split(), *chains(tmp_path, 2), "-o", tmp_path / "out")
    assert (done.exit_code, done.stderr.count(cause), (tmp_path / "out").exists()) == (2, 1, False)
