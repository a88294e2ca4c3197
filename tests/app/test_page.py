import base64
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.app.library import CATALOGUE, assert_agrees

PYODIDE = Path(__file__).resolve().parents[2] / "node_modules" / "pyodide"
MARKUP = "<img src=x onerror=alert(1)>"
IS_SAVED = "name => JSON.parse(localStorage['graphcert-1']).lesson === name"
expect.set_options(timeout=30_000)


@pytest.fixture
def app(page, address):
    page.goto(address)
    page.wait_for_selector(".track")
    return page


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return Path(download.value.path()).read_text()


def drawing(page):
    return json.loads(downloaded(page, "#export-graph"))


def arcs(page):
    return [(edge["source"], edge["target"], edge.get("weight")) for edge in drawing(page)["edges"]]


def paste(page, text):
    page.click("[data-mode=edit]")
    page.click("#paste")
    page.fill("#edge-list", text)
    page.click("#paste-use")


def watch(page, mode="watch"):
    page.click(f"[data-mode={mode}]")
    page.wait_for_selector(".track")


def upload(page, contents):
    page.set_input_files(
        "#file", {"name": "x.json", "mimeType": "application/json", "buffer": contents}
    )


def play_to_the_end(page, lesson):
    page.select_option("#lesson", lesson)
    expect(page.locator("#count")).to_contain_text("Step 0 ")
    expect(page.locator(".legend").first).to_be_visible()
    page.wait_for_function(IS_SAVED, arg=lesson)
    page.wait_for_selector(".track")
    page.locator("#forward").focus()
    for _ in range(int(page.get_attribute("#slider", "max"))):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".conditions").first).to_be_visible()
    assert not page.locator(".conditions .fails").count()
    saved = json.loads(downloaded(page, "#export-solution"))
    for answer in saved.pop("solutions"):
        assert_agrees(lesson, saved, answer)


def test_every_lesson_runs_to_the_answer_of_the_library(app):
    for lesson in CATALOGUE["lessons"]:
        play_to_the_end(app, lesson)


def test_a_graph_drawn_with_the_mouse(app):
    app.click("[data-mode=edit]")
    app.click("#clear")
    box = app.locator("#board svg").bounding_box()
    spots = [(box["x"] + x, box["y"] + y) for x, y in ((200, 250), (450, 100), (450, 380))]
    for spot in spots:
        app.mouse.click(*spot)
    app.click("[data-tool=edge]")
    for tail, head, weight in ((0, 1, "4"), (1, 2, "0,5"), (0, 2, "7")):
        app.mouse.move(*spots[tail])
        app.mouse.down()
        app.mouse.move(*spots[head], steps=4)
        app.mouse.up()
        app.fill("[data-key=weight]", weight)
        app.keyboard.press("Enter")
    app.click("[data-tool=move]")
    app.mouse.click(*spots[2])
    app.fill("[data-key=id]", MARKUP)
    app.keyboard.press("Enter")
    drawn = [("a", "b", 4), ("b", MARKUP, 0.5), ("a", MARKUP, 7)]
    assert arcs(app) == drawn
    app.locator("#board [data-key=n1]").focus()
    app.keyboard.press("Delete")
    assert arcs(app) == drawn[2:]
    app.keyboard.press("Control+z")
    app.reload()
    watch(app)
    app.click("#last")
    expect(app.locator(".told")).to_contain_text("4 + 0.5 = 4.5")
    expect(app.locator(".log")).to_contain_text(f"{MARKUP} takes b → {MARKUP}")
    picture = ElementTree.fromstring(downloaded(app, "#export-picture"))
    assert (MARKUP in picture.itertext(), app.locator("img").count()) == (True, 0)


def test_stepping_back_restores_the_picture_and_nodes_stay_put(app):
    def places():
        return app.eval_on_selector_all(
            ".track .node .body", "all => all.map(n => n.getBoundingClientRect().x)"
        )

    start, seen = places(), []
    for _ in range(14):
        seen.append(app.inner_html(".panels"))
        app.click("#forward")
    assert places() == start
    for earlier in reversed(seen):
        app.keyboard.press("ArrowLeft")
        assert app.inner_html(".panels") == earlier


def test_a_link_holds_the_graph_lesson_and_step_in_any_language(app, browser):
    app.select_option("#lesson", "signed-dijkstra")
    expect(app.locator("#intro")).to_contain_text("Dijkstra")
    paste(app, "São Paulo,b,-2\nb,c,+3")
    watch(app)
    app.locator("#slider").fill("3")
    app.click("#share")
    link, sentence = app.input_value("#link"), app.inner_text(".told p")
    other = browser.new_page()
    other.goto(link)
    expect(other.locator(".told p").first).to_have_text(sentence)
    other.select_option("#language", "pt")
    expect(other.locator(".told")).to_contain_text(
        "A aresta negativa São Paulo\u2013b troca o sinal"
    )
    expect(other.locator("#count")).to_contain_text("Passo 3 ")
    other.close()


def test_a_link_of_version_1_opens(page, address):
    graph = {
        "directed": True,
        "graph": {"start": "r"},
        "nodes": [{"id": name, "x": x, "y": 0} for name, x in (("a", 0), ("r", 200))],
    }
    packed = base64.urlsafe_b64encode(
        json.dumps(graph | {"edges": [{"source": "r", "target": "a", "weight": 7}]}).encode()
    )
    page.goto(f"{address}#v=1&lesson=frank&step=1&graph={packed.decode().rstrip('=')}")
    expect(page.locator(".told")).to_contain_text("enters a, and the cheapest costs 7")


def test_practice_explains_a_miss_and_accepts_a_tie(app):
    paste(app, "r a 2\nr a 2\nr a 5")
    watch(app, "practise")
    app.click("#forward")
    app.click("#forward")
    expect(app.locator(".feedback")).to_contain_text("Answer first")
    app.click(".track [data-for=e2]")
    expect(app.locator(".feedback")).to_contain_text("still has a reduced cost of 3")
    app.locator(".track [data-key=e1]").focus()
    app.keyboard.press("Enter")
    expect(app.locator(".feedback")).to_contain_text("as good a choice")
    expect(app.locator("#count")).to_contain_text("Step 2 ")


def test_bad_input_leaves_the_drawing_as_it_was(app, address):
    before = drawing(app)
    app.click("[data-mode=edit]")
    chain = json.dumps({"edges": [{"source": at, "target": at + 1} for at in range(30)]})
    for contents, cause in (
        ("{", "not node-link JSON"),
        (chain, "at most 20 nodes"),
        ("[1]", "not a graph"),
    ):
        upload(app, contents.encode())
        expect(app.locator("#notice")).to_contain_text(cause)
    for fragment, cause in (("v=1&lesson=frank&graph=e", "broken"), ("v=2", "newer version")):
        app.goto(f"{address}#{fragment}")
        expect(app.locator("#notice")).to_contain_text(cause)
    paste(app, "a b 1\nc d heavy")
    expect(app.locator("#paste-fault")).to_contain_text("Line 2")
    app.keyboard.press("Escape")
    assert drawing(app) == before


def test_random_graphs_suit_their_lessons(app):
    for lesson in ("karzanov", "outerplanar", "matching", "euler"):
        app.select_option("#lesson", lesson)
        app.wait_for_function(IS_SAVED, arg=lesson)
        app.click("[data-mode=edit]")
        app.click("#random")
        saved = json.loads(downloaded(app, "#export-solution"))
        assert saved["solutions"][0]["status"] != "not applicable"
        assert_agrees(lesson, saved, saved.pop("solutions")[0])


def test_the_graph_of_the_thesis_loads(app, public_data):
    app.click("[data-mode=edit]")
    upload(app, (public_data / "arborescence/thesis.json").read_bytes())
    expect(app.locator("#board .node")).to_have_count(9)
    watch(app)
    play_to_the_end(app, "chu-liu-edmonds")


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.mark.skipif(not PYODIDE.is_dir(), reason="`make node_modules` installs Pyodide")
def test_the_static_site_runs_the_same_lessons(page, run, tmp_path):
    assert run("app", "--export", tmp_path / "course", "--pyodide", PYODIDE).exit_code == 0
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/course/")
        page.wait_for_selector(".track", timeout=90_000)
        for lesson in ("frank", "karzanov", "euler"):
            play_to_the_end(page, lesson)
        server.shutdown()
