"""A real Chromium, in which any console error, uncaught exception or dialog fails the test.

The pages' content security policy forbids `eval`, which `page.wait_for_function` needs: use `expect`.
"""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.people import PATIENCE_MS, People, SparePages
from tests.live import live_server

UNWANTED_FEATURES = [
    # These load two pages of Chromium's own into every new window, at twice the cost of ours.
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
    "SpareRendererForSitePerProcess",
    # This builds a page's frame anew at each navigation.
    "RenderDocument",
    # Playwright turns these off too, but this list replaces its own.
    "AimEnabled",
    "DestroyProfileOnBrowserClose",
    "HttpsUpgrades",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "PreconnectToSearch",
    "Translate",
]
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    f"--disable-features={','.join(UNWANTED_FEATURES)}",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--enable-features=NetworkServiceInProcess2",
    "--in-process-gpu",
    "--no-first-run",
]

expect.set_options(timeout=PATIENCE_MS)


# Not for the whole run: Playwright keeps an event loop going, which other tests' loops would clash with.
@pytest.fixture(scope="package")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET_FLAGS)
        yield launched
        launched.close()


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """It holds the auctions of other tests too. A test that lists them takes `empty_server`."""
    with live_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def empty_server(tmp_path):
    with live_server(tmp_path) as running:
        yield running


@pytest.fixture(scope="package")
def spare_pages(browser, server):
    return SparePages(server.url)


@pytest.fixture
def people(browser, spare_pages):
    visitors = People(browser, spare_pages)
    yield visitors
    assert visitors.leave() == []


@pytest.fixture
def as_operator(server, people):
    """Opens the page at a path, signed in as the operator."""

    def visit(path, **options):
        page = people.visit(f"{server.url}{path}#{server.token}", **options)
        expect(page.locator("#page")).to_be_visible()
        return page

    return visit
