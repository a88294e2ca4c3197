from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest


@pytest.mark.parametrize(
    ("method", "path", "headers", "body", "status"),
    [
        ("GET", "/", {}, None, 200),
        ("GET", "/js/main.js", {}, None, 200),
        ("POST", "/steps", {}, b"{}", 200),
        ("GET", "/", {"Host": "example.org"}, None, 403),
        ("POST", "/steps", {"Origin": "http://example.org"}, b"{}", 403),
        ("POST", "/steps", {"Origin": "null"}, b"{}", 403),
        ("POST", "/steps", {}, b" " * 100_001, 413),
        ("POST", "/steps", {}, [b" " * 60_000] * 2, 413),
        ("GET", "/../server.py", {}, None, 404),
        ("GET", "/%2e%2e/server.py", {}, None, 404),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_server_answers_only_its_own_page(address, method, path, headers, body, status):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path, body, headers)
    assert connection.getresponse().status == status
    connection.close()


def test_a_taken_port_is_bad_input(run, address):
    done = run("app", "--no-browser", "--port", urlsplit(address).port)
    assert (done.exit_code, "cannot be used" in done.stderr) == (2, True)


def test_an_export_needs_a_real_pyodide_and_spares_another_site(run, tmp_path):
    assert (
        "lacks pyodide.mjs" in run("app", "--export", tmp_path / "a", "--pyodide", tmp_path).stderr
    )
    (tmp_path / "index.html").write_text("mine")
    assert run("app", "--export", tmp_path).exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["index.html"]
