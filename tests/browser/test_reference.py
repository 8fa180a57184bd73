"""The API reference at /docs."""

import pytest
from playwright.sync_api import expect

from tests.extras import extra
from tests.faults.deployment import free_port
from tests.live import live_server


@pytest.mark.parametrize(("width", "prefix"), [(390, "/our/sales"), extra(1280, "")])
def test_it_lists_every_route_can_try_one_and_asks_no_other_host(tmp_path, people, width, prefix):
    port = free_port()
    home = f"http://127.0.0.1:{port}{prefix}"
    with live_server(tmp_path, port, public_url=home) as server:
        described = server.operator.get(f"{home}/openapi.json").json()
        paths = described["paths"] | described["webhooks"]
        page = people.visit("about:blank", width)
        requests = people.requests(page)
        page.goto(f"{home}/docs")
        expect(page.locator(".opblock")).to_have_count(sum(map(len, paths.values())))
        expect(page.locator(".servers")).to_contain_text([prefix] if prefix else [])
        assert page.evaluate("document.documentElement.scrollWidth") <= width

        page.locator('[data-path="/healthz"]').click()
        for name in ("Try it out", "Execute"):
            page.locator(".opblock.is-open").get_by_role("button", name=name).click()
        expect(page.locator(".live-responses-table")).to_contain_text('"ok"')
    asked = [request.url for request in requests]
    assert f"{home}/healthz" in asked
    assert [url for url in asked if not url.startswith((f"{home}/", "data:"))] == []
