"""A server holds no auction in which one bidder's word can make the house pay any amount, unless told to."""

import json

import pytest

from tests.cli.command import EXAMPLES
from tests.engine.test_house_money import case

WAYS_OUT = ("both a reserve and a ceiling", "clearing", "unbounded_deficit")


def is_refused(reply):
    return reply.status_code == 422 and all(way in reply.text for way in WAYS_OUT)


@pytest.mark.parametrize("name", ["exchange-no-ceiling", "exchange-no-floor"])
def test_it_is_neither_created_nor_reached_by_an_edit_or_the_next_auction(server, name):
    risky = case(name)
    assert is_refused(server.operator.post("/auctions", json=risky))
    assert is_refused(server.operator.post("/scenarios/check", json=risky))
    path = f"/auctions/{server.create(risky | {'payments': 'clearing'})['id']}"
    assert is_refused(server.operator.put(f"{path}/scenario", json=risky))
    assert is_refused(server.operator.post(f"{path}/next", json={"scenario": {"payments": "vickrey"}}))


def test_a_risk_that_was_taken_goes_with_a_copy(server):
    created = server.create(case("exchange-no-ceiling", unbounded_deficit=True))
    assert server.operator.post(f"/auctions/{created['id']}/copy").status_code == 201


def test_every_example_is_accepted(server):
    for file in EXAMPLES.glob("*.json"):
        reply = server.operator.post("/scenarios/check", json=json.loads(file.read_text("utf-8")))
        assert reply.status_code == 200, (file.name, reply.text)


def test_a_seat_is_told_of_its_own_share_of_a_shortage_alone(server):
    created = server.create(case("short-at-ceiling"))
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()
    server.finish(created["id"])
    seller, buyer = (server.seat(each["token"]).get("/seat").json()["result"] for each in created["bidders"])
    assert (buyer["bundle"], buyer["rationed"], "rationed" in seller) == ({"x": 2}, {"x": 3}, False)
