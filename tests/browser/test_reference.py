"""The API reference at /docs."""

import pytest
from playwright.sync_api import expect

from tests.extras import extra


@pytest.mark.parametrize("width", [390, extra(1280)])
def test_it_lists_every_route_can_try_one_and_asks_no_other_host(server, people, width):
    paths = server.operator.get(f"{server.url}/openapi.json").json()["paths"]
    page, asked = people.visit("about:blank", width), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{server.url}/docs")
    expect(page.locator(".opblock")).to_have_count(sum(map(len, paths.values())))
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    page.locator('[data-path="/healthz"]').click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"ok"')
    assert f"{server.url}/healthz" in asked
    assert [url for url in asked if not url.startswith((f"{server.url}/", "data:"))] == []
