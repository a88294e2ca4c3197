import base64
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.app.browsing import (
    MARKUP,
    PHONE,
    arcs,
    assert_accessible,
    download,
    downloaded,
    drawing,
    open_lesson,
    paste,
    watch,
)
from tests.app.library import CATALOGUE, assert_agrees

ROOT = Path(__file__).resolve().parents[2]
PYODIDE = ROOT / "node_modules" / "pyodide"
IS_SAVED = "name => JSON.parse(localStorage['graphcert-1']).lesson === name"


@pytest.fixture
def app(page, address):
    return open_lesson(page, address)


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
    page.keyboard.press("ArrowRight")
    page.keyboard.press("End")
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
        app.keyboard.type(f"{weight}\n")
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
            ".viewer:first-child .node .body", "all => all.map(n => n.getBoundingClientRect().x)"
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
    expect(app.locator(".legend")).to_contain_text("its negative label")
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


def test_an_exercise_asks_first_keeps_the_focus_and_ends_with_a_score(app):
    paste(app, "r a 2\nr a 2\nr a 5\na b 1\nr b 3")
    app.click("#share")
    app.check("#as-exercise")
    link = app.input_value("#link")
    app.keyboard.press("Escape")
    app.goto(link)
    expect(app.locator(".prompt")).to_contain_text("Question 1 of 2")
    app.click("#last")
    expect(app.locator("#count")).to_contain_text("Step 0 ")
    board = app.locator(".track .viewer").first
    board.locator("[data-for=e2]").click()
    expect(app.locator(".feedback")).to_contain_text("now costs 5, and another costs less")
    board.locator("[data-key=e1]").focus()
    app.keyboard.press("Enter")
    expect(app.locator(".feedback")).to_contain_text("as good a choice")
    expect(board.locator("[data-key=e1]")).to_be_focused()
    app.click(".proceed")
    board.locator("[data-for=e3]").click()
    expect(app.locator(".prompt")).to_contain_text("Your score: 1 of 2")


def test_own_graphs_outlive_examples_links_and_other_tabs(app):
    app.click("#share")
    link = app.input_value("#link")
    app.keyboard.press("Escape")
    paste(app, "mine too 7")
    other = app.context.new_page()
    other.goto(link)
    other.wait_for_selector(".track")
    paste(other, "second tab 8")
    app.reload()
    assert arcs(app) == [("mine", "too", 7)]
    app.select_option("#example", "greedy-trap")
    expect(app.locator("#board .node")).not_to_have_count(2)
    app.reload()
    app.select_option("#example", label="Your graph 1: mine, too")
    assert arcs(app) == [("mine", "too", 7)]
    app.select_option("#example", label="Your graph 2: second, tab")
    for tab, weight in ((app, "1"), (other, "2")):
        tab.click("#board [data-for=e0]")
        tab.keyboard.type(f"{weight}\n")
    for tab, weight in ((app, 1), (other, 2)):
        tab.reload()
        assert arcs(tab) == [("second", "tab", weight)]


def test_the_work_that_the_first_release_stored_is_kept(page, address):
    stored = (ROOT / "tests/app/stored-by-release-1.json").read_text()
    page.goto(address)
    page.evaluate("text => localStorage.setItem('graphcert-1', text)", stored)
    page.reload()
    page.click("a[href='#lesson=frank']")
    page.select_option("#example", "greedy-trap")
    expect(page.locator("#board .node")).not_to_have_count(2)
    page.reload()
    page.select_option("#example", label="Your graph 1: old, work")
    assert arcs(page) == [("old", "work", 7)]


def test_pasted_tables_keep_their_headers_and_quotes_out_of_the_graph(app, address):
    paste(app, '"a, b","say ""c""",2\n"d e" f 0,5')
    assert arcs(app) == [("a, b", 'say "c"', 2), ("d e", "f", 0.5)]
    watch(app)
    open_lesson(app, address, "karzanov")
    paste(app, (ROOT / "examples/projects-order.csv").read_text())
    assert arcs(app)[0] == ("track", "barn", None)
    watch(app)
    open_lesson(app, address, "euler")
    paste(app, (ROOT / "examples/town.csv").read_text())
    expect(app.locator("#notice")).to_contain_text("does not use these columns: name, length")
    assert [edge["oneway"] for edge in drawing(app)["edges"][:3]] == [False, False, True]


def test_the_saved_solution_verifies(app, run):
    saved = download(app, "#export-solution")
    assert "Verified" in run("verify", saved, download(app, "#export-graph")).stdout


def test_the_home_page_leads_to_lessons_that_explain_themselves(page, address):
    page.goto(address)
    expect(page.locator(".question-card svg")).to_have_count(5)
    assert_accessible(page)
    page.click("a[href='#lesson=chu-liu-edmonds']")
    page.wait_for_selector(".track")
    page.locator("#slider").fill("14")
    expect(page.locator(".viewer").last.locator(".node")).to_have_text(["r", "e", "a,b,c,d"])
    page.locator(".track [data-for=e1]").first.hover()
    expect(page.locator(".track .about").first).to_contain_text("leaves a reduced cost of 6")
    page.click("#last")
    page.click("#theme")
    assert_accessible(page)
    page.click("[data-mode=why]")
    expect(page.locator("#why dt")).to_contain_text(["Reduced cost"])
    assert_accessible(page)
    page.click("[data-mode=edit]")
    assert_accessible(page)
    page.click("#show-report")
    expect(page.locator(".steps > li")).to_have_count(20)


def test_the_drawing_comes_first_and_its_text_can_be_read(page, address):
    smallest = """() => Math.min(...[...document.querySelectorAll(".track :is(text, tspan)")].map(
        (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a))"""
    open_lesson(page, address, "euler")
    ring = [(at, (at + hop) % 20) for hop in (1, 3) for at in range(20)]
    ring += [(at, (at + 2) % 20) for at in range(0, 20, 2)]
    paste(page, "\n".join(f"v{tail} v{head}" for tail, head in ring))
    watch(page)
    page.click("#last")
    for part in (".legend", ".conditions", ".viewer >> nth=1"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate(smallest) >= 11.5
    page.set_viewport_size(PHONE)
    expect(page.locator(".track .viewer").first).to_be_in_viewport(ratio=1)
    page.click("[data-mode=edit]")
    page.click("#board [data-key=n0]")
    expect(page.locator("#inspector")).to_be_in_viewport(ratio=1)
    watch(page)
    assert page.evaluate(smallest) >= 11.5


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
        expect(page.locator("#install")).to_contain_text("graphcert app")
        expect(page.locator("a[href^=solve]:visible")).to_have_count(0)
        page.click("a[href='#lesson=chu-liu-edmonds']")
        expect(page.locator("#waiting")).to_contain_text("Python")
        page.wait_for_selector(".track", timeout=90_000)
        for lesson in ("scan-or-heap", "karzanov"):
            play_to_the_end(page, lesson)
        server.shutdown()
