import csv
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest


def chains(folder, count):
    files = [folder / f"year {at}.csv" for at in range(count)]
    for at, file in enumerate(files):
        file.write_text(f"from,to,cost\nr,a,{at}\na,b,0.5\n")
    return files


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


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


def test_nothing_is_lost_when_a_worker_of_a_cluster_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    names, out = [file.name for file in chains(tmp_path, 10)], tmp_path / "out"
    (elsewhere := tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*words, cwd):
            command = [sys.executable, "-m", *words]
            process = subprocess.Popen(
                command, cwd=cwd, env=os.environ | {"TMPDIR": str(elsewhere)}
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
        address = stack.enter_context(cluster).scheduler_address
        flags = ("--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1")
        workers = [
            start("distributed.cli.dask_worker", address, *flags, cwd=elsewhere) for _ in "ab"
        ]
        cluster.wait_for_workers(2, timeout=60)
        words = ("batch", "arborescence", *names, "--output=out", "--scheduler", address)
        client = start("graphcert", *words, cwd=tmp_path)
        while client.poll() is None and not list(out.glob("year*.json")):
            time.sleep(0.02)
        workers[0].kill()
        assert len(list(out.glob("year*.json"))) < len(names)
        assert client.wait(120) == 0
    assert [row["value"] for row in summary(out)] == [f"{at}.5" for at in range(10)]
    assert len(list(out.glob("year*.json"))) == len(names)
