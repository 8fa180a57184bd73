"""The people of one test, each with a browser profile."""

import re
from contextlib import ExitStack

from playwright.sync_api import Error

PATIENCE_MS = 30_000
# Until then the page's scripts could write to the storage again.
WIPE_ON_LEAVING = """addEventListener("pagehide", () => { localStorage.clear(); sessionStorage.clear(); })"""


class SparePages:
    """Pages that earlier tests have left at `home`, wiped. A new one would take a new process to draw it."""

    def __init__(self, home):
        self.home = home
        self._pages = []

    def take(self):
        return self._pages.pop() if self._pages else None

    def put_back(self, page):
        for tab in set(page.context.pages) - {page}:
            tab.close()
        page.unroute_all(behavior="ignoreErrors")
        try:
            page.evaluate(WIPE_ON_LEAVING)
            page.goto("about:blank")
        except Error:
            # The page was on its way elsewhere, as after a test's last click, and so cannot be wiped.
            page.context.close()
        else:
            self._pages.append(page)


class People:
    """Gives each person a browser profile, and keeps whatever went wrong on any of their pages."""

    def __init__(self, browser, spares):
        self._browser, self._spares = browser, spares
        self._leaving = ExitStack()
        self._expected = []
        self._complaints = []

    def visit(self, url, width=1280, height=900, new=False, **options):
        """A new person's page, at `url`. For a second tab of theirs, use `page.context.new_page()`.

        Ask for a `new` page in order to add an init script or a listener, which would outlast the test.
        """
        size = {"width": width, "height": height}
        is_shared = url.startswith(f"{self._spares.home}/") and not (new or options)
        page = (is_shared and self._spares.take()) or self._open(size, options)
        if page.viewport_size != size:
            page.set_viewport_size(size)
        if is_shared:
            self._leaving.callback(self._spares.put_back, page)
        # The browser reports a breach of the content security policy as a console error.
        self._listen(page.context, "console", lambda said: said.type == "error" and self._complain(said.text))
        self._listen(
            page.context, "weberror", lambda raised: self._complain(raised.error.stack or raised.error)
        )
        self._listen(page.context, "dialog", self._dismiss)
        # Either call lets the last complaints arrive.
        self._leaving.callback(page.title if is_shared else page.context.close)
        page.goto(url)
        return page

    def requests(self, page):
        """A list that gets every request that `page` makes from now on."""
        made = []
        self._listen(page, "request", lambda request: made.append(request))
        return made

    def expect_error(self, pattern):
        """Let matching console errors pass, such as "status of 422", or "net::ERR_" with the server down."""
        self._expected.append(pattern)

    def leave(self):
        """Leave every page, and return the errors that were not expected."""
        self._leaving.close()
        return [text for text in self._complaints if not any(re.search(p, text) for p in self._expected)]

    def _open(self, size, options):
        # Without a GPU, a pulsing dot keeps a core busy.
        profile = self._browser.new_context(viewport=size, reduced_motion="reduce", **options)
        profile.set_default_timeout(PATIENCE_MS)
        return profile.new_page()

    def _listen(self, source, event, listener):
        source.on(event, listener)
        self._leaving.callback(source.remove_listener, event, listener)

    def _complain(self, what):
        self._complaints.append(str(what))

    def _dismiss(self, dialog):
        self._complain(f"a script opened a dialog: {dialog.message}")
        dialog.dismiss()
