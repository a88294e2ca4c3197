"""What the tests in a browser share."""

import json
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"
PHONE = {"width": 390, "height": 844}
expect.set_options(timeout=30_000)


def download(page, button):
    with page.expect_download() as started:
        page.click(button)
    return Path(started.value.path())


def downloaded(page, button):
    return download(page, button).read_text()


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    assert not [(each["id"], each["nodes"][0]["html"][:200]) for each in found]


def open_lesson(page, address, lesson="chu-liu-edmonds"):
    page.goto(f"{address}#lesson={lesson}")
    expect(page.locator("#lesson")).to_have_value(lesson)
    page.wait_for_selector("body:not([inert]) .track")
    return page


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
