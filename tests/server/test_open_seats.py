"""Only open seats go to the room and to bots, and whoever takes one bids under the name that they gave."""

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.scenario.errors import ScenarioError
from server.api import auction_shapes
from tests.server.playing import Table, all_open, example, ok, one_item, outcome, refusal, simulated
from tests.server.test_lobby import empty_markets, join
from walras import simulate, solve

VASE = {"goods": [{"name": "vase"}]}
NORTH = {"name": "North Ltd"}


def made(server, **fields):
    """The auction's path, and its room."""
    created = server.create(VASE | fields)
    return f"/auctions/{created['id']}", server.seat(created["room"]["token"])


def seats(server, path):
    state = ok(server.operator.get(path), auction_shapes.AuctionState)
    return [(seat["name"], seat["open"]) for seat in state["seats"]]


def test_open_seats_stand_beside_the_bidders_or_in_their_place():
    assert [each.name for each in read_scenario(VASE | {"open_seats": 2}).bidders] == ["Seat 1", "Seat 2"]
    both = read_scenario(VASE | {"open_seats": 2, "bidders": [{"name": "Seat 1"}]})
    assert [(each.name, each.open) for each in both.bidders] == [
        ("Seat 1", False),
        ("Seat 2", True),
        ("Seat 3", True),
    ]
    assert read_scenario(both.model_dump_json()) == both
    with pytest.raises(ScenarioError, match="open_seats, which nobody can take in a simulation"):
        simulate(VASE | {"open_seats": 2})
    with pytest.raises(ScenarioError, match=r"\(Seat 1\): has no valuation"):
        solve(one_item(5, open_seats=1))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "bidders: an auction needs at least one bidder, or open_seats"),
        ({"open_seats": -1}, "open_seats: "),
        ({"open_seats": 10**9}, "open_seats: "),
        ({"open_seats": 10_000, "bidders": [NORTH]}, "limit of 10,000"),
        ({"open_seats": 0, "bidders": [NORTH | {"open": True}]}, "the bidders list 1 as open"),
        ({"bidders": [NORTH | {"open": True, "email": "a@example.org"}]}, "it has no address"),
        ({"open_seats": 1, "bidders": [NORTH | {"ranks": {"vase": 1}}]}, "no seat can be open"),
    ],
)
def test_seats_that_make_no_sense_are_refused(server, fields, cause):
    assert cause in refusal(server.operator.post("/auctions", json=VASE | fields), 422)


@pytest.mark.parametrize("started", [False, True])
def test_a_named_bidders_seat_goes_neither_to_the_room_nor_to_a_bot(server, started):
    path, room = made(server, bidders=[NORTH], open_seats=2)
    if started:
        ok(server.operator.post(f"{path}/start"))
    assert ok(room.get("/room"))["free"] == 2
    assert "is taken" in refusal(join(room, "north ltd"), 409)
    assert ok(join(room, "Kim"))["name"] == "Kim"
    assert [seat["bot"] for seat in ok(server.operator.post(f"{path}/bots"))["seats"]] == [False, False, True]
    assert "kept for a named bidder" in refusal(join(room, "Lee"), 409)
    assert seats(server, path) == [("North Ltd", False), ("Kim", True), ("Seat 2", True)]
    assert ok(server.operator.post(f"{path}/bots", json={"seats": [0]}))["seats"][0]["bot"]


def test_an_open_seat_that_is_given_an_address_is_kept_for_it(server):
    path, room = made(server, open_seats=1)
    ok(server.operator.put(f"{path}/seats/0/email", json={"email": "kim@example.org"}))
    refusal(join(room, "Lee"), 409)
    ok(server.operator.put(f"{path}/scenario", json=ok(server.operator.get(f"{path}/scenario"))))
    assert seats(server, path) == [("Seat 1", False)]


@pytest.mark.parametrize("scenario", list(empty_markets()))
def test_a_latecomer_bids_under_its_own_name_in_any_auction(server, scenario):
    created = server.create(all_open(scenario))
    path, others = f"/auctions/{created['id']}", list(range(1, len(scenario["bidders"])))
    ok(server.operator.post(f"{path}/values"))
    ok(server.operator.post(f"{path}/bots", json={"seats": others}))
    ok(server.operator.post(f"{path}/start"))
    seat = server.seat(ok(join(server.seat(created["room"]["token"]), "Latecomer"))["token"])
    assert ok(seat.get("/seat"))["question"]["round"] == 1
    ok(seat.put("/seat/proxy", json=ok(seat.get("/seat/values"))["valuation"]))
    assert "Latecomer" in server.finish(created["id"])["result"]["payments"]
    audit = ok(server.operator.get(f"{path}/audit"))
    assert (audit["problems"], audit["rerun"]) == ([], "same")


def test_latecomers_are_logged_billed_and_exported_by_name_and_earlier_receipts_hold(server):
    scenario = example("five-licences")
    table = Table(server, all_open(scenario))
    late, early, by_link = table.players[:3]
    receipt = early.answer()["receipt"]
    late.client = server.seat(ok(join(server.seat(table.created["room"]["token"]), "Zed"))["token"])
    ok(by_link.client.post("/seat/claim", json={"name": "Yan"}))
    late.name, by_link.name = "Zed", "Yan"
    for player in (early, by_link):
        assert "has started" in refusal(player.client.post("/seat/claim", json={"name": "Other"}), 409)

    assert outcome(simulated(scenario))[2] == {"A": "225", "C": "160"}
    assert outcome(table.play()["result"])[2] == {"Zed": "225", "Yan": "160"}
    assert [(each["before"], each["after"], each["by"]) for each in table.events("renamed")] == [
        ("A", "Zed", "bidder:Zed"),
        ("C", "Yan", "bidder:Yan"),
    ]
    assert table.log()[receipt["seq"]]["hash"] == receipt["hash"] and ok(table.get("audit"))["ok"]
    assert ok(late.client.get("/seat/statement"))["statements"][0]["bidder"] == "Zed"
    assert "Zed,225" in table.get("export", table="payments").text
    assert ok(table.get("debrief"))["bidders"][0]["name"] == "Zed"


def test_an_edit_and_a_copy_keep_the_open_seats_and_an_edit_keeps_who_sits_there(server):
    path, room = made(server, open_seats=2)
    kim = server.seat(ok(join(room, "Kim"))["token"])
    ok(server.operator.put(f"{path}/scenario", json=VASE | {"bidders": [NORTH], "open_seats": 2}))
    stored = ok(server.operator.get(f"{path}/scenario"))
    ok(server.operator.put(f"{path}/scenario", json=stored | {"open_seats": stored["open_seats"] + 1}))
    assert seats(server, path) == [("North Ltd", False), ("Kim", True), ("Seat 2", True), ("Seat 3", True)]
    assert ok(kim.get("/seat"))["seat"]["name"] == "Kim" and ok(room.get("/room"))["free"] == 2

    copy = ok(server.operator.post(f"{path}/copy"))
    assert [each["name"] for each in copy["bidders"]] == ["North Ltd", "Seat 1", "Seat 2", "Seat 3"]
    assert ok(server.seat(copy["room"]["token"]).get("/room"))["free"] == 3


def test_an_edit_does_not_invite_a_bidder_to_the_seat_of_a_stranger_who_typed_its_name(server):
    path, room = made(server, open_seats=1)
    stranger = server.seat(ok(join(room, "North Ltd"))["token"])
    invited = VASE | {"bidders": [NORTH | {"email": "bids@north.example"}]}
    assert len(ok(server.operator.put(f"{path}/scenario", json=invited))["bidders"]) == 1
    refusal(stranger.get("/seat"), 401)


@pytest.mark.parametrize(("open_seats", "status"), [(1, 401), (0, 200)])
def test_a_bidder_named_beside_an_open_seat_is_new_and_one_in_its_place_is_its_holder(
    server, open_seats, status
):
    path, room = made(server, open_seats=1)
    holder = server.seat(ok(join(room, "North Ltd"))["token"])
    edited = ok(
        server.operator.put(f"{path}/scenario", json=VASE | {"open_seats": open_seats, "bidders": [NORTH]})
    )
    assert holder.get("/seat").status_code == status
    assert ("North Ltd" in [each["name"] for each in edited["bidders"]]) == bool(open_seats)
    assert seats(server, path)[0] == ("North Ltd", False)


def test_a_series_takes_on_the_people_and_not_the_seats_that_nobody_took(server):
    path, room = made(server, open_seats=3)
    for name in ("Kim", "Lee"):
        ok(join(room, name))
    (second,) = ok(server.operator.post(f"{path}/next", json={}))["auctions"]
    assert seats(server, f"/auctions/{second['id']}") == [("Kim", False), ("Lee", False)]
    again = {"scenario": VASE | {"open_seats": 3}}
    (third,) = ok(server.operator.post(f"/auctions/{second['id']}/next", json=again))["auctions"]
    assert seats(server, f"/auctions/{third['id']}") == [("Kim", False), ("Lee", False), ("Bot 1", True)]


@pytest.mark.parametrize("by_proxy", [False, True])
def test_the_log_says_once_that_a_bots_seat_was_taken_over(server, by_proxy):
    table = Table(server, all_open(one_item(900, 500, 300)), start=False)
    late = table.players[1]
    ok(server.operator.put(f"{table.path}/seats/1/values", json=late.valuation))
    table.post("bots", {"seats": [1]})
    table.post("start")
    table.play(until=lambda state: state["round"] > 1)
    for _ in range(2):
        ok(
            late.client.put("/seat/proxy", json=late.valuation)
            if by_proxy
            else late.client.delete("/seat/proxy")
        )
    table.check()
    assert [(each["bidders"], each["by"]) for each in table.events("taken-over")] == [(["b1"], "bidder:b1")]


def test_an_open_seat_that_ran_out_of_time_is_no_person_in_a_series(server):
    scenario = all_open(one_item(9, 5, 3))
    table = Table(server, scenario)
    table.post("hold", {"seats": [2]})
    table.play(silent=["b2"])
    (following,) = ok(server.operator.post(f"{table.path}/next", json={}))["auctions"]
    assert [name for name, _ in seats(server, f"/auctions/{following['id']}")] == ["b0", "b1"]
    assert {each["name"] for each in ok(table.get("series/debrief"))["earnings"]} == {"b0", "b1"}
