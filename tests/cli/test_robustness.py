import gzip
import json
import resource
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

HUGE = 10**12
BOMBS = {
    "a.net": (f"*Vertices {HUGE}\n", "too many"),
    "a.mtx": (f"%%MatrixMarket matrix array real general\n{HUGE} {HUGE}\n", "too many"),
    "a.csv": ("a,b,1e999999999\n", "more than 1,100 digits"),
    "a.gml": ("graph [ edge [ source 1 target 2 weight 1e999999999 ] ]", "more than 1,100 digits"),
    "a.json": ('{"edges": ' + "[" * 100_000 + "]" * 100_000 + "}", "nested too deeply"),
    "a.gexf": ("<gexf>" + "<a>" * 100_000, "nested more than"),
    "a.gz": (gzip.compress(b"a,b,1\n" * 2**20) * 3000, "unpacks to more than"),
}


def limited(kind, most, *words, before=""):
    code = f"from graphcert.cli import main\n{before}\nmain()"
    return subprocess.run(
        [sys.executable, "-B", "-c", code, *map(str, words)],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(kind, (most, most)),
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize("name", BOMBS)
def test_what_would_exhaust_memory_is_refused_under_a_cap(write, name):
    contents, cause = BOMBS[name]
    done = limited(resource.RLIMIT_AS, 2 << 30, "arborescence", write(contents, name))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert name in done.stderr
    assert cause in done.stderr


def test_a_full_disk_leaves_the_old_file_whole(write, example, tmp_path):
    old = write("precious", "old.json")
    done = limited(resource.RLIMIT_FSIZE, 100, "arborescence", example, "--output", old)
    assert (done.returncode, "old.json: cannot be written" in done.stderr) == (2, True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


def test_a_kill_during_a_write_leaves_the_old_file_whole(write, example):
    old, fatal = write("precious", "old.json"), "from signal import *; signal(SIGXFSZ, SIG_DFL)"
    done = limited(resource.RLIMIT_FSIZE, 100, "arborescence", example, "-o", old, before=fatal)
    assert (done.returncode, old.read_text()) == (-signal.SIGXFSZ, "precious")


@pytest.mark.parametrize("words", ["arborescence", "influence", "arborescence --json"])
def test_a_closed_pipe_is_quiet(example, words):
    file = example.with_name("village.csv")
    command = [sys.executable, "-m", "graphcert", *words.split(), file, "--unweighted"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    "words", ["arborescence", "closure", "frustration", "path --from z", "influence", "postman"]
)
def test_labels_are_no_markup_to_the_terminal_or_to_plots(run, write, tmp_path, words):
    labels = ["$\\nope{$", "[/b]<i>&", "\x1b[2J", "z"]
    nodes = [{"id": label, "value": 1} for label in labels]
    edges = [{"source": labels[at - 1], "target": labels[at], "sign": 1} for at in range(4)]
    path, picture = write(json.dumps({"nodes": nodes, "edges": edges})), tmp_path / "plot.svg"
    done = run(*words.split(), path, "--plot", picture)
    assert (done.exit_code, "\x1b" in done.output) == (0, False)
    assert set(labels[:2]) <= set(ElementTree.parse(picture).getroot().itertext())
