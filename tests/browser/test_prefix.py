"""The pages under a path prefix."""

import re

from playwright.sync_api import expect

from tests.browser.bidding import type_in
from tests.faults.deployment import free_port
from tests.live import ROOT, live_server
from tests.server.playing import one_item


def test_no_page_names_a_path_from_the_root_of_the_host():
    """A template begins its URLs with `{{ root }}`, and a script forms them with `address`."""
    rooted = re.compile(r"""(\b(href|src|action)\s*[=:]\s*|(location\.\w+|fetch|url|import)\(|from )["'`]/""")
    files = [path for path in (ROOT / "server").rglob("*") if path.suffix in (".html", ".js", ".css")]
    assert [path.name for path in files if rooted.search(path.read_text(encoding="utf-8"))] == []


def test_every_page_stays_under_the_prefix(tmp_path, people):
    port = free_port()
    home = f"http://127.0.0.1:{port}/our/sales"
    with live_server(tmp_path, port=port, public_url=home) as server:
        scenario = one_item(9, 5, name="Vase")
        sold = server.create(scenario)["id"]
        server.operator.post(f"/auctions/{sold}/start")
        server.finish(sold)
        room = server.create(scenario | {"name": "Lamp", "bidders": [], "open_seats": 1})["room"]["link"]
        page, asked = people.visit("about:blank"), []
        page.context.on("request", lambda request: asked.append(request.url))

        page.goto(f"{home}#{server.token}")
        page.get_by_role("link", name="Vase").click()
        page.get_by_role("link", name="Replay").click()
        page.get_by_role("link", name="Back to the auction").click()
        expect(page.get_by_role("link", name="Replay")).to_be_visible()
        for path in (f"/auctions/{sold}/projector", "/new"):
            page.goto(home + path)
            expect(page.locator("#page")).to_be_visible()
        page.get_by_role("button", name="Sign out").click()
        expect(page).to_have_url(f"{home}/")
        page.goto(room)
        type_in(page, "Your name", "Zoë")
        page.keyboard.press("Enter")
        expect(page.get_by_text("You have a seat.")).to_be_visible()
        page.close()
    assert [url for url in asked if not url.startswith((home, "data:"))] == []
