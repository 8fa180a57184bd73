"""A seat's page inside another site's, and that site's scripts calling the API."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.browser.bidding import press
from tests.live import live_server
from tests.server.playing import Table, one_item

CALL = """([url, token]) => fetch(url, {headers: {Authorization: `Bearer ${token}`}})
    .then((reply) => reply.status, () => "blocked")"""


def test_an_allowed_site_frames_a_seat_and_calls_the_api_and_another_can_do_neither(browser, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        shop, stranger = (f"http://{host}:{site.server_port}" for host in ("localhost", "127.0.0.1"))
        with live_server(tmp_path, allowed_origins=shop) as server, browser.new_context() as context:
            table = Table(server, one_item(9, 5, name="Vase", terms="Pay within a week."), start=False)
            seat = table.created["bidders"][0]
            frames = (
                f'<iframe id="{name}" src="{link}" width="100%" height="500"></iframe>'
                for name, link in (("seat", seat["link"]), ("operator", f"{server.url}/#{server.token}"))
            )
            (tmp_path / "index.html").write_text(f"<!doctype html><h1>Shop</h1>{''.join(frames)}")
            page, call = context.new_page(), [f"{server.url}/api/v1/seat", seat["token"]]

            page.goto(shop)
            for name in ("Take the seat", "I accept these terms"):
                press(page.frame_locator("#seat"), name)
            expect(page.frame_locator("#seat").get_by_role("button", name="accept")).to_have_count(0)
            assert table.state()["seats"][0]["accepted"] and page.evaluate(CALL, call) == 200
            assert [each.url.startswith(server.url) for each in page.main_frame.child_frames] == [True, False]

            page.goto(stranger)
            assert page.evaluate(CALL, call) == "blocked"
            assert [each.url.startswith(server.url) for each in page.main_frame.child_frames] == [
                False,
                False,
            ]
        site.shutdown()
