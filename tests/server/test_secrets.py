"""What the operator's copy of a link cannot read, and what the room cannot work out."""

import pytest

from bidder_client import Seat
from server.api import auction_shapes
from server.store.readers import GUESSES
from tests.extras import on_both
from tests.live import eventually, live_server
from tests.server.playing import Table, all_open, events, ok, one_item, refusal, stored_rows
from tests.server.test_lobby import join

SECRET = 987654
KEY = {"Walras-Key": "made up by the bidder"}
OPERATORS_KEY = {"Walras-Key": "made up by the operator"}
SEAT_ROUTES = ("/seat", "/seat/answers", "/seat/proxy", "/seat/values", "/seat/statement")
OPERATORS_ROUTES = (
    "",
    "scenario",
    "log",
    "rounds",
    "audit",
    "export",
    "projector",
    "series",
    "seats/0/values",
)


def bid(value):
    return {"bids": [{"quantity": 1, "values": {"item": value}}]}


def values(value):
    return {"kind": "unit-demand", "values": {"item": value}}


def sealed(server, **options):
    return Table(server, all_open(one_item(SECRET, 5, format="product-mix")), **options)


def seen_by(seat, headers=None):
    return "".join(seat.get(route, headers=headers).text for route in SEAT_ROUTES)


def seen_by_the_operator(table):
    copy = table.server.seat(table.created["bidders"][0]["token"])
    with copy.stream("GET", "/seat/events") as stream:
        seen = str(next(events(stream))) + seen_by(copy) + seen_by(copy, OPERATORS_KEY)
    return seen + "".join(table.get(route).text for route in OPERATORS_ROUTES)


@on_both
def test_only_its_sender_reads_a_sealed_bid_or_a_proxys_values(database_url):
    with live_server(database_url) as server:
        for path, body in (("/seat/answers/1", bid(SECRET)), ("/seat/proxy", values(SECRET))):
            for key in (KEY, None):
                table = sealed(server)
                seat = table.players[0].client
                ok(seat.put(path, json=body, headers=key))
                eventually(lambda table=table: table.state()["waiting_for"] == ["b1"])
                assert str(SECRET) not in seen_by_the_operator(table)
                assert (str(SECRET) in seat.get("/seat/answers", headers=KEY).text) == bool(key)
                assert (str(SECRET) in seat.get(path.removesuffix("/1"), headers=KEY).text) == bool(key)
                table.post("cancel")
                assert str(SECRET) not in seen_by_the_operator(table)


def test_an_edit_a_copy_and_the_next_auction_show_no_proxys_values(server):
    table = sealed(server, start=False)
    ok(table.players[0].client.put("/seat/proxy", json=values(SECRET), headers=KEY))
    ok(server.operator.put(f"{table.path}/scenario", json=ok(table.get("scenario")) | {"name": "Edited"}))
    assert str(SECRET) in seen_by(table.players[0].client, KEY)
    seen = seen_by_the_operator(table)
    seen += seen_by(server.seat(ok(server.operator.post(f"{table.path}/copy"))["bidders"][0]["token"]))
    ok(server.operator.post(f"{table.path}/next", json={}))
    following = server.seat(table.players[0].state()["next"]["token"])
    seen += seen_by(following)
    ok(following.put("/seat/proxy", json=values(SECRET)))
    assert str(SECRET) not in seen + seen_by(following)


def test_a_link_from_the_room_needs_no_key_and_nor_does_the_one_that_it_leads_to(server):
    table = sealed(server, start=False)
    seat = server.seat(ok(join(server.seat(table.created["room"]["token"]), "Kim"))["token"])
    ok(seat.put("/seat/proxy", json=values(SECRET), headers=KEY))
    assert str(SECRET) in seen_by(seat)
    ok(server.operator.post(f"{table.path}/next", json={}))
    following = server.seat(ok(seat.get("/seat"))["next"]["token"])
    ok(following.put("/seat/proxy", json=values(SECRET)))
    assert str(SECRET) in seen_by(following)


def test_a_bid_sent_with_a_key_cannot_be_guessed(server):
    table = sealed(server)
    with Seat(table.created["bidders"][0]["link"]) as seat:
        for _ in range(2):
            seat.answer(1, bid(SECRET))
    copy = table.players[0].client
    assert len({refusal(copy.put("/seat/answers/1", json=bid(each)), 409) for each in (SECRET, 1)}) == 1
    assert "16 characters" in refusal(copy.get("/seat/answers", headers={"Walras-Key": "short"}), 422)


def test_a_bid_sent_without_a_key_can_be_sent_again_but_not_searched_for(server):
    table = sealed(server)
    seat = table.players[0].client
    for guess in range(1, GUESSES + 1):
        for _ in range(2):
            ok(seat.put("/seat/answers/1", json=bid(SECRET)))
        refusal(seat.put("/seat/answers/1", json=bid(guess)), 409)
    assert len({refusal(seat.put("/seat/answers/1", json=bid(each)), 409) for each in (SECRET, 1)}) == 1
    table.check()
    ok(seat.put("/seat/answers/1", json=bid(SECRET)))


def test_a_winners_values_cannot_be_searched_for_after_the_end(server):
    table = Table(server, one_item(SECRET, 5))
    seat = table.players[0].client
    for player in table.players:
        ok(player.client.put("/seat/proxy", json=player.valuation))
    server.finish(table.id)
    ok(seat.put("/seat/proxy", json=values(SECRET)))
    guesses = [*range(1, GUESSES + 1), SECRET]
    assert len({refusal(seat.put("/seat/proxy", json=values(each)), 409) for each in guesses}) == 1


def test_what_was_said_past_the_end_of_a_leg_is_not_stored_and_can_be_sent_again(database_url):
    with live_server(database_url) as server:
        table = Table(server, one_item(SECRET, 5, step=10**6))
        table.play(until=lambda state: state["round"] == 2)
        winner = table.players[0]
        path, answer = winner.truth(winner.state())
        assert str(SECRET) in str(answer)
        table.check()
        ok(winner.client.put(path, json=answer))
        answer["changes"][0]["after"] = 1
        refusal(winner.client.put(path, json=answer), 409)
        assert str(SECRET) not in str(stored_rows(database_url)) + seen_by_the_operator(table)


def seen_by_the_room(server, rivals, disclosure):
    """All that the first bidder and the projector are shown in the rounds that open at 0, 10 and 20."""
    scenario = one_item(90, *rivals, step=10, disclosure=disclosure, goods=[{"name": "item", "supply": 3}])
    scenario["bidders"][0]["valuation"] = {"kind": "marginal", "values": {"item": [90, 90, 90]}}
    table, seen = Table(server, scenario), []
    for number in (2, 3, 4):
        table.play(until=lambda state, number=number: state["round"] == number)
        own = table.players[0].state()
        own["auction"]["id"] = own["receipt"]["hash"] = None
        projected = ok(table.get("projector"), auction_shapes.Projection) | {"id": None}
        room = ok(server.seat(table.created["room"]["token"]).get("/room")) | {"id": None}
        seen.append((own, projected, room, ok(table.get("projector/rounds"))))
    return seen


@pytest.mark.parametrize(("disclosure", "alike"), [("prices", True), ("demand", False)])
def test_markets_that_differ_only_in_demand_look_alike_unless_that_is_disclosed(server, disclosure, alike):
    many, few = (seen_by_the_room(server, rivals, disclosure) for rivals in ([80] * 4, [80, 80, 0, 0]))
    assert (many == few) == alike
    assert (few[-1][1]["asked"] is None) == alike
    assert (few[-1][0]["seat"]["clinches"] == []) == alike
