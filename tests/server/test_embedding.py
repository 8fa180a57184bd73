"""Walras inside another program: `metadata`, `POST /solve`, and the origins that browsers may come from."""

import json
import re

import pytest

import walras
from auctioneer.scenario.errors import WalrasError
from server.settings import Settings
from tests import markets
from tests.live import live_server
from tests.server.playing import Table, example, ok, one_item, refusal, without_valuations

SHOP = "https://shop.example.org"


def labelled(scenario):
    bidders = [each | {"metadata": {"user": f"MARK-{each['name']}"}} for each in scenario["bidders"]]
    return scenario | {
        "metadata": {"order": "MARK", "sum": 0.1, "id": 2**70, "": ["\0", None]},
        "bidders": bidders,
    }


def labels(server, auction):
    scenario = ok(server.operator.get(f"/auctions/{auction}/scenario"))
    return scenario.get("metadata"), {each["name"]: each.get("metadata") for each in scenario["bidders"]}


@pytest.mark.parametrize("name", ["ausubel", "product-mix", "sealed-packages"])
def test_metadata_comes_back_to_the_operator_and_to_nobody_else(server, name):
    scenario = labelled(one_item(9, 5, format=name))
    table = Table(server, scenario)
    observer = server.seat(ok(server.operator.post(f"{table.path}/observers", json={}))["token"])
    others = [observer, table.players[0].client, server.seat(table.created["room"]["token"])]
    paths = server.operator.get(f"{server.url}/openapi.json").json()["paths"]
    routes = [path.removeprefix("/api/v1") for path in paths if "get" in paths[path] and "events" not in path]
    routes = [re.sub(r"\{\w+}", "0", route.replace("{id}", table.id)) for route in routes]

    def seen(client):
        return [route for route in routes if b"MARK" in client.get(route).content]

    assert [seen(client) for client in others] == [[], [], []]
    table.check()
    assert [seen(client) for client in others] == [[], [], []]
    assert seen(server.operator) == [table.path, f"{table.path}/scenario"]
    state = table.state()
    assert state["metadata"] == scenario["metadata"]
    assert [seat["metadata"] for seat in state["seats"]] == [{"user": "MARK-b0"}, {"user": "MARK-b1"}]
    lines = []
    assert walras.simulate(scenario, log=lines.append) == walras.simulate(one_item(9, 5, format=name))
    assert "MARK" not in "".join(lines)


def test_metadata_follows_its_bidder_through_an_edit_a_copy_and_the_next_auction(server):
    scenario = labelled(one_item(9, 5, 3))
    table = Table(server, scenario, start=False)
    edited = without_valuations(one_item(9, 5, 3, 1))
    edited["bidders"] = [edited["bidders"][3], edited["bidders"][2] | {"metadata": {}}, edited["bidders"][0]]
    ok(server.operator.put(f"{table.path}/scenario", json=edited))
    expected = scenario["metadata"], {"b3": None, "b2": {}, "b0": {"user": "MARK-b0"}}
    assert labels(server, table.id) == expected
    assert labels(server, ok(server.operator.post(f"{table.path}/copy"))["id"]) == expected

    table = Table(server, scenario)
    table.check()
    roles = [{"name": name} for name in "xyz"]
    body = {"scenario": {"goods": [{"name": "other"}], "bidders": roles}, "group_size": 1}
    found = {}
    for auction in ok(server.operator.post(f"{table.path}/next", json=body))["auctions"]:
        found |= labels(server, auction["id"])[1]
    assert found == {each["name"]: each["metadata"] for each in scenario["bidders"]}


@pytest.mark.parametrize(
    ("written", "said"),
    [
        (json.dumps("x" * 20_000), "past the limit of 16,384 characters"),
        ("[" * 30 + "]" * 30, "past the limit of 20 levels"),
        ("0.1234567890123456789012", "give it as text"),
        ("1e999", "give it as text"),
        ('"\\ud800"', "text that is Unicode"),
    ],
    ids=["long", "deep", "digits", "huge", "surrogate"],
)
def test_metadata_that_could_not_come_back_is_refused(server, written, said):
    body = f'{{"goods": [{{"name": "g"}}], "bidders": [{{"name": "a", "metadata": {written}}}]}}'
    reply = server.operator.post("/auctions", content=body)
    assert said in refusal(reply, 422) and reply.json()["path"] == ["bidders", 0, "metadata"]


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        (example("five-licences"), {}),
        (one_item(9, 5), {"method": "cutting-plane"}),
        (one_item(9, 5), {"robust": True}),
        (one_item(9, 5, format="sealed-packages"), {}),
        (markets.negative_bids(1), {"method": "steepest-descent"}),
    ],
)
def test_solve_gives_what_python_does_and_stores_nothing(server, scenario, options):
    before = ok(server.operator.get("/auctions"))
    result = ok(server.operator.post("/solve", json=scenario, params=options), walras.Result)
    assert result == walras.solve(scenario, **options).to_json()
    assert ok(server.operator.get("/auctions"))["items"][:1] == before["items"][:1]


def test_solve_is_the_operators_and_says_what_is_wrong(server):
    seat = Table(server, one_item(9, 5), start=False).players[0].client
    refusal(seat.post("/solve", json=one_item(9)), 403)
    refusal(server.seat(None).post("/solve", json=one_item(9)), 401)
    assert "has no valuation" in refusal(
        server.operator.post("/solve", json=without_valuations(one_item(9))), 422
    )
    assert 'did you mean "dc"' in refusal(server.operator.post("/solve?method=dcc", json=one_item(9)), 422)


def test_a_costly_solve_is_stopped_and_the_next_request_is_served(tmp_path):
    with live_server(tmp_path, input_seconds=0.5) as server:
        costly = markets.large(1, goods=90, bidders=300, top=10**6)
        reply = server.operator.post("/solve?method=cutting-plane", json=costly)
        assert "WALRAS_INPUT_SECONDS" in refusal(reply, 413)
        server.create(one_item(9, 5))


def allowed(server, origin):
    """Whether a browser at `origin` may send an answer, may read a refusal, and which pages it may frame."""
    client = server.seat(None)
    asked = {
        "Access-Control-Request-Method": "PUT",
        "Access-Control-Request-Headers": "authorization,walras-key",
    }
    replies = (
        client.options("/seat/answers/1", headers={"Origin": origin} | asked),
        client.get("/seat", headers={"Origin": origin}),
    )
    policies = {
        page: client.get(server.url + page).headers["content-security-policy"]
        for page in ("/", "/new", "/seat", "/auctions/1")
    }
    framed = [
        page
        for page, policy in policies.items()
        if origin in re.search("frame-ancestors ([^;]+)", policy)[1].split()
    ]
    return *(reply.headers.get("access-control-allow-origin") == origin for reply in replies), framed


def test_only_the_origins_that_are_listed_may_call_the_api_or_frame_a_seat(server, tmp_path):
    assert allowed(server, SHOP) == (False, False, [])
    with live_server(
        tmp_path, allowed_origins="HTTPS://Shop.example.org:443/, http://localhost:3000"
    ) as opened:
        assert allowed(opened, SHOP) == allowed(opened, "http://localhost:3000") == (True, True, ["/seat"])
        assert allowed(opened, f"{SHOP}.test") == allowed(opened, "null") == (False, False, [])


@pytest.mark.parametrize(
    "given", ["*", "example.org", f"{SHOP}/shop", "https://*.example.org", f"{SHOP};sandbox"]
)
def test_an_origin_is_a_scheme_a_host_and_a_port(given, monkeypatch):
    monkeypatch.setenv("WALRAS_ALLOWED_ORIGINS", f"{SHOP} {given}")
    with pytest.raises(WalrasError, match=f'WALRAS_ALLOWED_ORIGINS: "{re.escape(given)}" is not an origin'):
        Settings()
