import signal
from pathlib import Path

import pytest
from click.testing import CliRunner

from graphcert.cli import app

PROJECT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session", autouse=True)
def _hear_ctrl_c():
    """A shell's background job starts with the signal ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def example():
    return PROJECT / "examples" / "irrigation.csv"


@pytest.fixture
def public_data():
    folder = PROJECT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public instances are not beside this checkout")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(contents, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return write


@pytest.fixture
def run():
    def run(*words, stdin=None):
        return CliRunner().invoke(app, list(map(str, words)), input=stdin, catch_exceptions=False)

    return run
