"""Auctions that the second release stored carry on, and mean what they meant."""

import json

import pytest

from auctioneer.engine.replay import replay
from server.offline import read_log
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.playing import Table, ok, outcome, refusal
from tests.server.released import FIXTURES, load_release
from tests.server.test_deadlines import leave_seconds
from tests.server.test_lobby import join

KNOWN = json.loads((FIXTURES / "version-2.json").read_text())


@pytest.fixture
def upgraded(database_url):
    load_release(database_url, "version-2", "0005")
    with live_server(database_url) as server:
        yield server


def stored(server, name):
    known = KNOWN[name]
    created = {"id": known["id"], "bidders": known["seats"]}
    return Table(server, {"bidders": known["seats"]}, start=False, created=created)


def check(table, name):
    assert list(outcome(table.play()["result"])) == KNOWN[name]["outcome"]
    verdict = replay(read_log(table.server.database_url, table.id))
    assert verdict.problems == []
    if receipt := KNOWN[name].get("receipt"):
        assert verdict.heads[receipt["seq"]] == receipt["hash"]


@on_both
def test_each_auction_keeps_its_rules_and_ends_as_it_would_have(upgraded):
    for name in KNOWN:
        table = stored(upgraded, name)
        rules = table.players[1].state()["auction"]
        assert bool(rules.get("binding")) == (name in ("binding", "binding_timed", "fixed_step"))
        assert rules["on_timeout"] == ("withdraw" if name == "binding_timed" else "wait")
        table.post("start")
        check(table, name)


@on_both
def test_a_late_bidder_is_waited_for_and_a_leaver_goes_free_unless_it_was_set_otherwise(upgraded):
    timed, strict, plain = (stored(upgraded, name) for name in ("timed", "binding_timed", "plain"))
    for table in (timed, strict):
        leave_seconds(table, 0)
    assert eventually(lambda: strict.events("left"))[0]["reason"] == "no answer by the deadline"
    eventually(lambda: timed.events("overdue"))
    check(timed, "timed")
    assert ok(plain.players[1].client.post("/seat/withdraw"))["seat"]["withdrawn"]
    assert plain.play()["result"]["withdrawn"] == ["bob"]
    copy = ok(upgraded.operator.post(f"{timed.path}/copy"))["id"]
    rules = ok(upgraded.operator.get(f"/auctions/{copy}/scenario"))
    assert (rules["binding"], rules["on_timeout"]) == (False, "wait")


@on_both
@pytest.mark.parametrize(("name", "number"), [("lobby", 1), ("sealed", 2)])
def test_the_room_hands_out_only_the_seats_that_had_no_name_and_no_address(upgraded, name, number):
    table, room = stored(upgraded, name), upgraded.seat(KNOWN[name]["room"])
    assert ok(table.players[0].client.get("/seat/answers"))["items"] == []
    player = table.players[number]
    player.client, player.name = upgraded.seat(ok(join(room, "Kim"))["token"]), "Kim"
    assert player.state()["seat"]["number"] == number
    refusal(join(room, "Lee"), 409)
    assert not any(seat["bot"] for seat in table.post("bots", {})["seats"])
    table.post("start")
    assert "Kim" in table.play()["result"]["payments"] and ok(table.get("audit"))["ok"]
