"""Headless Chromium for tests. Import both fixtures, `browser` and `page`, into a test module."""

import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def _do_without(reason: str):
    if os.environ.get("DSD_REQUIRE_BROWSER") == "1":
        pytest.fail(f"DSD_REQUIRE_BROWSER=1, but {reason}", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    """The Chromium on PATH, or else Playwright's own."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        _do_without("Playwright is not installed; it is in the dev extra")
    with sync_playwright() as playwright:
        executable = next(filter(None, map(shutil.which, _NAMES)), None)
        try:
            chromium = playwright.chromium.launch(executable_path=executable)
        except Error as error:
            _do_without(f"Chromium is missing or does not start: {error.message.splitlines()[0]}")
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    context = browser.new_context()
    yield context.new_page()
    context.close()
