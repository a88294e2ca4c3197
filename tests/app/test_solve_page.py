"""The Solve page and its pictures, in a browser."""

import csv
import io
from pathlib import Path

import gpxpy
from playwright.sync_api import expect

from tests.app.browsing import MARKUP, PHONE, assert_accessible, download, downloaded
from tests.app.serving import hard_signed_graph

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def upload(page, address, command, contents, name="mine.csv"):
    page.goto(f"{address}solve.html#{command}")
    page.wait_for_selector("body:not([inert])")
    expect(page.locator("#command")).to_have_value(command)
    page.evaluate(DROP, [name, contents.decode()])


def picture(page):
    frame = page.frame_locator("#picture iframe")
    expect(frame.locator("body[data-drawn]")).to_be_attached(timeout=90_000)
    return frame


def test_a_newcomer_gets_from_the_home_page_to_a_track(page, address):
    page.goto(address)
    page.click("text=Route my own map")
    page.wait_for_selector("#drop:visible")
    with page.expect_file_chooser() as chooser:
        page.click("text=Choose a file")
    chooser.value.set_files(EXAMPLES / "village.osm")
    expect(page.locator("#reading")).to_contain_text("Read village.osm")
    page.click("#solve")
    page.click("text=Leave out the streets that no round trip can take")
    expect(page.locator(".verdict")).to_contain_text("no answer is better")
    assert gpxpy.parse(downloaded(page, "button:text('GPX track')")).length_2d() > 1000
    expect(page.locator("#command-line")).to_contain_text("graphcert postman village.osm")
    frame = picture(page)
    expect(frame.locator(".annotation", has_text="High Street")).to_have_count(1)
    frame.locator("#cues button").nth(1).click()
    expect(frame.locator("#cues [aria-current]")).to_have_count(1)
    frame.locator("#play").click()
    expect(frame.locator("#play")).to_have_text("Pause")
    assert_accessible(page)
    page.set_viewport_size(PHONE)
    page.click("#theme")
    page.select_option("#language", "pt")
    expect(page.locator(".verdict")).to_contain_text("Verificado")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert_accessible(page)


def test_a_label_full_of_markup_stays_text_from_upload_to_download(page, address):
    label = f"</script><b>{MARKUP}"
    for command, rows in (
        ("arborescence", "from,to,cost\nr,{0},1\n{0},b,2\n"),
        ("frustration", "source,target,sign\nr,{0},-\n{0},b,-\nb,r,-\n"),
        ("loops", "source,target,sign\nr,{0},-\n{0},r,+\n"),
        ("influence", "source,target,sign\nr,{0},-\n"),
        ("postman", "from,to,name,length\nr,{0},{0},1\n"),
    ):
        upload(page, address, command, rows.format(label).encode(), f"{MARKUP}.csv")
        expect(page.locator("#rows td").nth(1)).to_have_text(label)
        page.click("#solve")
        frame = picture(page)
        table = csv.reader(io.StringIO(downloaded(page, "text=Table (CSV)")))
        assert any(label in row for row in table), command
        frame.locator("#name").fill("onerror")
        frame.locator("#name").press("Enter")
        expect(frame.locator("#told")).to_contain_text(label)
        expect(frame.locator("#plot text", has_text="</script><b><img").first).to_be_attached()
        assert page.locator("img").count() == frame.locator("img").count() == 0, command


def test_a_pit_turns_through_its_shells_and_its_result_verifies(page, address, run):
    upload(page, address, "shells", (EXAMPLES / "pit.csv").read_bytes())
    expect(page.locator("#reading .fault")).to_contain_text("--slope")
    page.fill("#option-slope", "45")
    page.click("#solve")
    frame = picture(page)
    assert frame.locator("#plot").evaluate("plot => plot.data[0].type") == "surface"
    frame.get_by_label("From above").check()
    dug = "plot => plot.data[0].z.flat().reduce((sum, depth) => sum + depth)"
    deepest = frame.locator("#plot").evaluate(dug)
    frame.locator("#slider").fill("0")
    assert 0 <= frame.locator("#plot").evaluate(dug) < deepest
    assert run("verify", download(page, "[data-key='.json']"), EXAMPLES / "pit.csv").exit_code == 0


def test_stop_keeps_the_best_answer(page, address):
    upload(page, address, "frustration", hard_signed_graph())
    page.click("#solve")
    expect(page.locator("#stage")).to_contain_text("gap")
    page.click("#stop")
    expect(page.locator(".verdict")).to_contain_text("Verified, but a better answer may exist")
    rows = csv.DictReader(io.StringIO(downloaded(page, "text=Table (CSV)")))
    frustrated = sum(row["frustrated"] == "1" for row in rows)
    expect(page.locator(".words")).to_contain_text(f"{frustrated:,} edges")


def test_a_bad_file_is_explained_and_its_columns_can_be_corrected(page, address):
    upload(page, address, "arborescence", b"from,to,cost,toll\nr,a,1,5\nr,b,dear,6\n")
    expect(page.locator("#reading .fault")).to_contain_text("line 3")
    page.click("#solve")
    expect(page.locator("#fault")).to_contain_text("line 3")
    page.get_by_label("The role of the column toll").select_option("weight")
    expect(page.locator("#reading .summary")).to_contain_text("weights in 'toll'")
    page.click("#solve")
    expect(page.locator(".words")).to_contain_text("weight 11")
    expect(page.locator("#command-line")).to_contain_text("--columns weight=toll")


def test_a_saved_page_stands_alone_and_explains_what_is_hovered(page, run, tmp_path, example):
    run("arborescence", example, "--root", "spring", "--plot", tmp_path / "tree.html")
    page.goto((tmp_path / "tree.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    expect(page.locator("header")).to_contain_text("Question: the lightest arborescence out of")
    expect(page.locator("#proved")).to_contain_text("Verified")
    assert_accessible(page)
    box = page.locator(".annotation", has_text="spring").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] + 9, steps=3)
    expect(page.locator(".hovertext")).to_have_text("springroot")
    span = "() => document.getElementById('plot').layout.xaxis.range.reduce((a, b) => b - a)"
    whole = page.evaluate(span)
    page.click("#zoom-in")
    assert page.evaluate(span) < whole
