"""The Solve page's server, without a browser."""

import json
import shlex
import subprocess
import time
from pathlib import Path

import pytest

from graphcert.app.lessons.words import STATIC, static_json
from graphcert.app.solving.job import MOST_UPLOAD_BYTES
from graphcert.cli import solving_commands
from graphcert.cli.declarations import declared
from tests.app.serving import Tab, hard_signed_graph, running_app

COMMANDS = declared(solving_commands())
SAMPLES = {
    name: own
    for family in static_json("solve/questions.json").values()
    for name, own in family.items()
}
TREE = b"from,to,cost\nr,a,1\n"


@pytest.fixture(scope="module")
def tab(address):
    tab = Tab(address)
    yield tab
    tab.post("close")


def test_every_command_has_its_words_in_both_languages():
    assert SAMPLES.keys() == COMMANDS.keys()
    english, portuguese = (static_json(f"solve/messages/{name}.json") for name in ("en", "pt"))
    wanted = {f"{kind}.{name}" for name in COMMANDS for kind in ("command", "about")}
    assert wanted <= english.keys() <= portuguese.keys()
    assert all(key.startswith("help.") for key in portuguese.keys() - english.keys())


@pytest.mark.parametrize("command", SAMPLES)
def test_each_example_is_answered_as_the_command_that_is_shown(
    tab, run, monkeypatch, tmp_path, command
):
    files, options = SAMPLES[command]["files"], dict(SAMPLES[command].get("options", {}))
    for slot, name in files.items():
        (tmp_path / name).write_bytes(contents := (STATIC / "solve/samples" / name).read_bytes())
        assert tab.upload(name, contents, slot) == {}
        options |= {} if slot == "file" else {slot: True}
    reading = tab.post("read", command=command, options=options)
    solved = tab.post("solve", command=command, options=options)
    assert solved["answer"]["certified"]
    assert solved["printed"].startswith(reading["summary"])
    assert tab.send("GET", f"pictures/{solved['files'][0]}").read().startswith(b"<!doctype html>")
    for ending in solved["answer"]["endings"]:
        name = tab.post("write", command=command, ending=ending)["name"]
        assert tab.send("GET", f"files/{name}").read(), ending
    monkeypatch.chdir(tmp_path)
    assert run(*shlex.split(solved["command"])[1:]).stdout == solved["printed"]


def test_a_report_and_a_track_in_stages_are_written(tab):
    tab.upload("pit.csv", (STATIC / "solve/samples/pit.csv").read_bytes())
    files = tab.post("solve", command="closure", options={"slope": "45", "report": True})["files"]
    assert tab.send("GET", f"files/{files[1]}").read().startswith(b"bench,")
    tab.upload("village.osm", (STATIC / "solve/samples/village.osm").read_bytes())
    tab.post("solve", command="postman", options={"largest_component": True, "stages": "500m"})
    name = tab.post("write", command="postman", ending=".gpx")["name"]
    assert tab.send("GET", f"files/{name}").read().count(b"<trk>") > 1


@pytest.mark.parametrize(
    ("command", "options", "cause"),
    [
        ("verify", {}, "no such command"),
        ("closure", {"nodes": "other.csv"}, "--nodes cannot be"),
        ("closure", {"economics": "prices.toml"}, "--economics cannot be"),
        ("closure", {"report": "report.csv"}, "--report cannot be"),
        ("postman", {"area": "town.geojson"}, "or upload a file"),
        ("postman", {"output": "route.gpx"}, "no option 'output'"),
        ("postman", {"time_limit": "soon"}, "--time-limit"),
        ("path", {}, "--from"),
    ],
)
def test_an_option_names_no_file_and_a_bad_one_gets_a_sentence(tab, command, options, cause):
    tab.upload("tree.csv", TREE)
    assert cause in tab.post("solve", command=command, options=options)["error"]


def test_an_upload_keeps_only_a_plain_name_and_has_a_limit(tab):
    tab.upload("../maps/my tree.csv", TREE)
    assert tab.post("read", command="branching")["summary"].startswith("Read _maps_my tree.csv")
    assert tab.send("GET", "files/_maps_my%20tree.csv").status == 404
    assert "no command takes" in tab.upload("a.csv", TREE, "root")["error"]
    too_much = {"Content-Length": str(MOST_UPLOAD_BYTES + 1)}
    assert "up to 500 MB" in json.load(tab.send("PUT", "uploads/file", None, too_much))["error"]
    assert tab.send("PUT", "uploads/file", TREE, {"Origin": "http://example.org"}).status == 403


def is_running(process):
    state = subprocess.run(["ps", "-o", "stat=", "-p", process], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="it finds the child in /proc")
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_a_search_ends_with_the_server(tmp_path, ending):
    with running_app(TMPDIR=str(tmp_path)) as (server, address):
        tab = Tab(address)
        tab.upload("hard.csv", hard_signed_graph())
        events = tab.send("POST", "solve", json.dumps({"command": "frustration"}))
        assert any(b"progress" in line for line in events)
        (child,) = Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text().split()
        getattr(server, ending)()
        server.wait(30)
    deadline = time.monotonic() + 30
    while is_running(child) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(child)
    assert ending == "kill" or not list(tmp_path.iterdir())
