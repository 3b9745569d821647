import os
import shutil

import pytest

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@pytest.fixture(scope="module")
def browser():
    """The browser that ETCS_BROWSER names, which must then work, or else one on the PATH."""
    named = os.environ.get("ETCS_BROWSER")
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))
    path = named or next(filter(None, found), None)
    if not path:
        pytest.skip("no Chromium or Chrome is on the PATH, and ETCS_BROWSER names none")
    if not named:
        pytest.importorskip("playwright", reason="playwright, of the test extra, is missing")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def opened(browser):
    """Opens a report. Any console message, script error or further request fails the test."""
    context, trouble = browser.new_context(offline=True), []

    def open_report(path, width=1366):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on("request", lambda asked: asked.url == path.as_uri() or trouble.append(asked.url))
        page.goto(path.as_uri())
        page.locator("#status").wait_for(state="hidden")
        return page

    yield open_report
    context.close()
    assert trouble == []
