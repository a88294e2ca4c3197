import shutil

import pytest

from tests.app.serving import running_app

CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser")  # The quickest first.
LOCAL = ("http://127.0.0.1:", "file:", "blob:", "data:")


@pytest.fixture(scope="session")
def address():
    with running_app() as (_, address):
        yield address


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """An error in the console, a script's dialog, or a request to another host fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    faults = []
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("dialog", faults.append)
    context.on("request", lambda sent: sent.url.startswith(LOCAL) or faults.append(sent.url))
    yield context.new_page()
    context.close()
    assert not faults
