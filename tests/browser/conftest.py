"""A real Chromium, in which any console error, uncaught exception or dialog fails the test.

The pages' content security policy forbids `eval`, which `page.wait_for_function` needs: use `expect`.
"""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 30_000
UNWANTED_FEATURES = [
    # These load two pages of Chromium's own into every new window, at twice the cost of ours.
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
    "SpareRendererForSitePerProcess",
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
    "--no-first-run",
]

expect.set_options(timeout=PATIENCE_MS)


class People:
    """Gives each person a browser profile, and keeps whatever went wrong on any of their pages."""

    def __init__(self, browser):
        self._browser = browser
        self._profiles = []
        self._expected = []
        self._complaints = []

    def visit(self, url, width=1280, height=900, **options):
        """A new person's page, at `url`. For a second tab of theirs, use `page.context.new_page()`."""
        # Without a GPU, a pulsing dot keeps a core busy.
        profile = self._browser.new_context(
            viewport={"width": width, "height": height}, reduced_motion="reduce", **options
        )
        profile.set_default_timeout(PATIENCE_MS)
        # The browser reports a breach of the content security policy as a console error.
        profile.on("console", lambda said: said.type == "error" and self._complaints.append(said.text))
        profile.on(
            "weberror", lambda raised: self._complaints.append(raised.error.stack or str(raised.error))
        )
        profile.on("dialog", self._dismiss)
        self._profiles.append(profile)
        page = profile.new_page()
        page.goto(url)
        return page

    def expect_error(self, pattern):
        """Let matching console errors pass, such as "status of 422", or "net::ERR_" with the server down."""
        self._expected.append(pattern)

    def leave(self):
        """Close every page, and return the errors that were not expected."""
        for profile in self._profiles:
            profile.close()
        return [text for text in self._complaints if not any(re.search(p, text) for p in self._expected)]

    def _dismiss(self, dialog):
        self._complaints.append(f"a script opened a dialog: {dialog.message}")
        dialog.dismiss()


# Not for the whole run: Playwright keeps an event loop going, which other tests' loops would clash with.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET_FLAGS)
        yield launched
        launched.close()


@pytest.fixture
def people(browser):
    visitors = People(browser)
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
