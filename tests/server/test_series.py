"""The same people again, their debriefs, and the room's short code."""

import io
import json
import sqlite3
from fractions import Fraction

import pytest
from openpyxl import load_workbook

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.study.debrief import debrief
from auctioneer.study.other_rules import under
from auctioneer.study.shown_bids import bids_against_values
from server.api import seat_shapes, series_shapes
from server.store.tables import presence
from tests.live import live_server
from tests.oracle import Oracle
from tests.server.playing import behind_the_server, example, ok, one_item, refusal, without_valuations

SEALED = {"format": "product-mix", "payments": "as-bid"}


def again(server, auction, operator=None, **body):
    reply = (operator or server.operator).post(f"/auctions/{auction}/next", json=body)
    return [each["id"] for each in ok(reply, series_shapes.NextAuctions)["auctions"]]


def onward(server, token):
    return ok(server.seat(token).get("/seat"), seat_shapes.SeatState).get("next", {}).get("token")


def bid(server, token, amount):
    seat = server.seat(token)
    assert ok(seat.get("/seat", params={"wait": 60}))["question"]
    ok(seat.put("/seat/answers/1", json={"bids": [{"quantity": 1, "values": {"item": amount}}]}))


def test_a_series_is_debriefed_by_play_values_alone(database_url):
    with live_server(database_url) as server:
        scenario = one_item(10, 8, 5, **SEALED)
        scenario["bidders"][0]["name"] = "=1+1"
        created = server.create(scenario, valuations="play")
        first, links = created["id"], [each["token"] for each in created["bidders"]]
        ok(server.seat(links[2]).put("/seat/proxy", json={"kind": "unit-demand", "values": {"item": 1}}))
        ok(server.operator.post(f"/auctions/{first}/start"))
        assert "until the end" in refusal(server.operator.get(f"/auctions/{first}/debrief"), 409)
        assert "is running" in refusal(server.operator.post(f"/auctions/{first}/next"), 409)
        bid(server, links[0], 6)
        bid(server, links[1], 7)
        server.finish(first)
        found = ok(server.operator.get(f"/auctions/{first}/debrief"), series_shapes.Debrief)
        figures = [
            found[name] for name in ("welfare", "best_welfare", "efficiency", "revenue", "sincere_revenue")
        ]
        assert figures == ["8", str(Oracle(scenario).welfare()), 0.8, "7", "10"]
        assert [(each["gain"], each["best_bundle"]) for each in found["bidders"]] == [
            ("0", {"item": 1}),
            ("1", {}),
            ("0", {}),
        ]
        assert [(each["bids"][0]["value"], each["bids"][0]["bid"]) for each in found["bidders"]] == [
            ("10", "6"),
            ("8", "7"),
            ("5", "1"),
        ]

        assert onward(server, links[0]) is None
        keyed = {"json": {"scenario": {"payments": "vickrey"}}, "headers": {"Idempotency-Key": "once"}}
        made, repeated = (ok(server.operator.post(f"/auctions/{first}/next", **keyed)) for _ in range(2))
        assert made["auctions"] == repeated["auctions"]
        assert "moved on" in refusal(server.operator.post(f"/auctions/{first}/next"), 409)
        second, links = made["auctions"][0]["id"], [onward(server, token) for token in links]
        assert ok(server.seat(links[2]).get("/seat/proxy")) == {"valuation": None}
        ok(server.operator.post(f"/auctions/{second}/start"))
        for token, amount in zip(links, (10, 8, 5), strict=True):
            bid(server, token, amount)
        server.finish(second)
        whole = ok(server.operator.get(f"/auctions/{first}/series/debrief"), series_shapes.SeriesDebrief)
        assert [(each["name"], each["gains"]) for each in whole["earnings"]] == [
            ("=1+1", ["0", "2"]),
            ("b1", ["1", "0"]),
            ("b2", ["0", "0"]),
        ]
        assert "=1+1" not in server.operator.get(f"/auctions/{first}/series/debrief?names=false").text
        book = load_workbook(io.BytesIO(server.operator.get(f"/auctions/{second}/series/export").content))
        assert [row[-1] for row in book["values"].values] == ["value", 10, 8, 5, 10, 8, 5]
        assert (book["earnings"]["A2"].value, book["earnings"]["A2"].data_type) == ("=1+1", "s")
        ok(server.operator.delete(f"/auctions/{first}"))
        assert ok(server.seat(links[0]).get("/seat"))["result"]["payment"] == "8"
        ok(server.operator.delete(f"/auctions/{second}"))


@pytest.mark.parametrize("winner", [0, 1])
def test_in_a_tie_the_best_allocation_is_the_real_one(winner):
    scenario = read_scenario(one_item(7, 7))
    allocation = {f"b{winner}": {"item": 1}, f"b{1 - winner}": {}}
    found = debrief(scenario, Result(status="finished", format="ausubel", allocation=allocation), [])
    assert {each["name"]: each["best_bundle"] for each in found["bidders"]} == allocation


def test_a_proxys_values_never_stand_in_for_play_values(server):
    created = server.create(without_valuations(one_item(0, 0)))
    for bidder, value in zip(created["bidders"], (987654, 3), strict=True):
        valuation = {"kind": "unit-demand", "values": {"item": value}}
        ok(server.seat(bidder["token"]).put("/seat/proxy", json=valuation))
    ok(server.operator.post(f"/auctions/{created['id']}/start"))
    server.finish(created["id"])
    reply = server.operator.get(f"/auctions/{created['id']}/debrief")
    assert (ok(reply)["efficiency"], reply.json()["revenue"]) == (None, "3")
    (following,) = again(server, created["id"])
    assert "987654" not in reply.text + server.operator.get(f"/auctions/{following}/seats/0/values").text


def test_a_lobby_splits_into_even_groups_that_bots_fill_and_the_owner_keeps(server):
    teacher = server.seat(ok(server.operator.post("/operators", json={"name": "teacher"}))["token"])
    created = ok(teacher.post("/auctions", json={"goods": [{"name": "item"}], "open_seats": 8}))
    code = ok(server.seat(created["room"]["token"]).post("/room/code"), series_shapes.RoomCode)["code"]
    room = server.seat(code.lower().replace("-", " "))
    links = [ok(room.post("/room/seats", json={"name": name, "key": name * 16}))["token"] for name in "vwxyz"]
    rules = {"format": "descending", "payments": "as-bid"}
    groups = again(server, created["id"], group_size=3, scenario=rules, low=500, high=900)
    listed = ok(teacher.get(f"/auctions/{groups[0]}/series"), series_shapes.Series)["auctions"]
    assert [[seat["bot"] for seat in each["seats"]] for each in listed] == [[False] * 3, [False, False, True]]
    assert [(each["stage"], each["group"]) for each in listed] == [(1, 1), (1, 2)]
    for name, token in zip("vwxyz", links, strict=True):
        seat = server.seat(onward(server, token))
        state, value = ok(seat.get("/seat")), ok(seat.get("/seat/values"))["valuation"]["values"]["item"]
        assert state["seat"]["name"] == name
        assert 500 <= int(value) < int(state["auction"]["goods"][0]["start"]) <= 1000
    (merged,) = again(server, groups[0], teacher, group_size=5, scenario={"format": "ausubel"})
    state = ok(teacher.get(f"/auctions/{merged}"))
    assert (sorted(seat["name"] for seat in state["seats"]), state["prices"]) == ([*"vwxyz"], {"item": "0"})
    ok(teacher.delete(f"/auctions/{merged}"))


def test_a_replaced_link_opens_no_later_seat_and_no_token_is_stored(server):
    created = server.create(without_valuations(one_item(0, 0)))
    (second,) = again(server, created["id"])
    (third,) = again(server, second)
    chain = [created["bidders"][0]["token"]]
    for _ in range(2):
        chain.append(onward(server, chain[-1]))
    assert onward(server, chain[0]) == chain[1]
    with sqlite3.connect(server.database_url.removeprefix("sqlite:///")) as database:
        stored = "".join(database.iterdump())
    assert not any(token.partition("_")[2] in stored for token in chain)
    fresh = ok(server.operator.post(f"/auctions/{created['id']}/seats/0/link"))["token"]
    assert [server.seat(token).get("/seat").status_code for token in chain] == [401] * 3
    last = onward(server, middle := onward(server, fresh))
    assert ok(server.seat(last).get("/seat"))["auction"]["id"] == third
    ok(server.operator.post(f"/auctions/{third}/seats/0/link"))
    assert (onward(server, middle), server.seat(last).get("/seat").status_code) == (None, 401)


def test_a_room_of_thirty_keeps_its_groups_or_draws_them_again(server):
    def rosters(auction):
        listed = ok(server.operator.get(f"/auctions/{auction}/series"))["auctions"]
        return {frozenset(seat["name"] for seat in each["seats"]) for each in listed}

    room = server.create(without_valuations(one_item(*[0] * 30)))["id"]
    again(server, room, group_size=5)
    first = rosters(room)
    again(server, room, everyone=True)
    assert rosters(room) == first and len(first) == 6
    again(server, room, group_size=5)
    assert rosters(room) != first and frozenset().union(*rosters(room)) == frozenset().union(*first)


def test_one_who_only_opened_a_link_goes_on_and_the_free_seats_never_do(server):
    created = server.create(without_valuations(one_item(0, 0, 0)))
    ok(server.seat(created["bidders"][1]["token"]).get("/seat"))
    (second,) = again(server, created["id"])
    with behind_the_server(server.database_url, created["id"]) as record:
        record.connection.execute(presence.delete().where(presence.c.auction == record.id))
    (listed,) = ok(server.operator.get(f"/auctions/{second}/series"))["auctions"]
    assert [seat["name"] for seat in listed["seats"]] == ["b1"]


def test_someone_whose_seat_a_bot_took_is_left_out_from_then_on(server):
    (second,) = again(server, server.create(without_valuations(one_item(0, 0, 0)))["id"])
    ok(server.operator.post(f"/auctions/{second}/bots", json={"seats": [1]}))
    (third,) = again(server, second, group_size=2)
    assert sorted(seat["name"] for seat in ok(server.operator.get(f"/auctions/{third}"))["seats"]) == [
        "b0",
        "b2",
    ]


def test_a_code_ends_with_its_time_or_its_link_and_cannot_renew_itself(server):
    created = server.create(without_valuations(one_item(0, 0)))
    room = server.seat(created["room"]["token"])
    typed = server.seat(ok(room.post("/room/code"))["code"])
    assert ok(typed.get("/room"))["id"] == created["id"]
    refusal(typed.post("/room/code"), 403)
    with behind_the_server(server.database_url, created["id"]) as record:
        record.set(code_until=record.now - 1)
    refusal(typed.get("/room"), 401)
    ok(room.post("/room/code"))
    ok(typed.get("/room"))
    ok(server.operator.post(f"/auctions/{created['id']}/room"))
    refusal(typed.get("/room"), 401)


def test_roles_of_a_whole_scenario_go_by_name_and_bots_take_the_rest(server):
    chain = example("supply-chain")
    created = server.create(without_valuations(one_item(0)))
    (following,) = again(server, created["id"], scenario=chain)
    seats = ok(server.operator.get(f"/auctions/{following}"))["seats"]
    assert [(seat["name"], seat["bot"]) for seat in seats[:2]] == [("b0", False), ("Bot 1", True)]
    assert len(seats) == len(chain["bidders"]) and all(seat["has_values"] for seat in seats)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"group_size": 0}, "group_size"),
        ({"scenario": {"format": "ausbel"}}, 'did you mean "ausubel"'),
        ({"scenario": {"bidders": 3}}, "scenario.bidders"),
        ({"scenario": {"payments": "as-bid"}}, "never learns"),
        ({"scenario": {"goods": [{"name": "other"}]}, "values": "same"}, '"b0" do not fit'),
        ({"low": 9, "high": 3}, "low, high"),
    ],
)
def test_a_refused_request_leaves_the_lobby_as_it_was(server, body, cause):
    auction = server.create(one_item(5, 4), valuations="play")["id"]
    assert cause in refusal(server.operator.post(f"/auctions/{auction}/next", json=body), 422)
    assert ok(server.operator.get(f"/auctions/{auction}"))["status"] == "waiting"


@pytest.mark.parametrize("format_name", ["ausubel", "product-mix"])
def test_dealt_values_are_of_the_kind_chosen_whatever_the_format(server, format_name):
    goods = [{"name": name} for name in "xyz"]
    auction = server.create({"format": format_name, "goods": goods, "bidders": [{"name": "a"}]})["id"]
    for asked, kind in (
        (None, "unit-demand"),
        ("bids", "bids"),
        ("marginal", "marginal"),
        (None, "marginal"),
    ):
        ok(server.operator.post(f"/auctions/{auction}/values", json={"kind": asked}))
        assert ok(server.operator.get(f"/auctions/{auction}/seats/0/values"))["valuation"]["kind"] == kind


@pytest.mark.parametrize(
    "format_name", ["ausubel", "descending", "product-mix", "singleton", "serial-vickrey", "spectrum-clock"]
)
def test_a_sincere_losers_bid_is_its_value_in_every_family(format_name):
    payments = "clearing" if format_name == "spectrum-clock" else "vickrey"
    scenario, log = read_scenario(under(read_scenario(one_item(10, 8, 5)), format_name, payments)), []
    simulate(scenario, on_entry=lambda entry: log.append(json.loads(json.dumps(entry))))
    rounds = [entry for entry in log if entry["type"] == "round"]
    (shown,) = bids_against_values(Market(scenario), scenario.bidders[1], rounds, {})
    assert shown["value"] == "8" and 7 <= Fraction(shown["bid"]) <= 8 + (format_name == "spectrum-clock")


@pytest.mark.parametrize("value", [73, 100])
def test_a_sincere_winner_is_not_shown_to_bid_above_its_value(value):
    scenario, log = read_scenario(one_item(value, 72, step=64)), []
    simulate(scenario, on_entry=lambda entry: log.append(json.loads(json.dumps(entry))))
    rounds = [entry for entry in log if entry["type"] == "round"]
    (shown,) = bids_against_values(Market(scenario), scenario.bidders[0], rounds, {"item": 1})
    assert 72 <= Fraction(shown["bid"]) <= value
