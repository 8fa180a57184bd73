"""What a replaced token can still reach, what a new one cannot, and who may be called what."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from server.api import seat_shapes
from server.offline import new_admin_token
from server.store.seats import RENAMINGS
from tests.live import eventually, live_server
from tests.server.playing import Table, events, ok, one_item, refusal

SECRET = 987654


def new_link(table, number=0):
    return table.server.seat(ok(table.server.operator.post(f"{table.path}/seats/{number}/link"))["token"])


def rounds_shown(seat):
    return [item["round"] for item in ok(seat.get("/seat/answers"), seat_shapes.AnswerPage)["items"]]


def test_a_sealed_bid_can_be_neither_read_nor_guessed_through_a_new_link(database_url):
    with live_server(database_url) as server:
        for ending in ("close", "cancel"):
            table = Table(server, one_item(SECRET, 5, format="product-mix"))
            bidder, other = table.players
            path, bid = bidder.truth(bidder.state())
            guess = other.truth(other.state())[1]
            ok(bidder.client.put(path, json=bid))
            usurper = new_link(table)
            if ending == "cancel":
                table.post("cancel")
            assert rounds_shown(usurper) == []
            assert refusal(usurper.put(path, json=bid), 409) == refusal(usurper.put(path, json=guess), 409)
            if ending == "close":
                table.check()
                assert rounds_shown(usurper) == [1]


@pytest.mark.parametrize("trick", ["none", "take back", "own proxy", "bot"])
def test_a_proxy_left_by_an_old_link_shows_no_open_answer(server, trick):
    table = Table(server, one_item(90, 50, step=10))
    ok(table.players[0].client.put("/seat/proxy", json=table.players[0].valuation))
    usurper = new_link(table)
    table.play(silent=["b0"], until=lambda state: state["round"] == 3)
    if trick == "take back":
        ok(usurper.delete("/seat/proxy"))
    elif trick == "own proxy":
        ok(usurper.put("/seat/proxy", json=table.players[1].valuation))
    elif trick == "bot":
        table.post("bots", {"seats": [0]})
    assert rounds_shown(usurper) == [2, 1]


def test_a_new_link_sees_its_own_answers_and_those_of_a_cancelled_auctions_closed_rounds(server):
    table = Table(server, one_item(90, 50, step=10))
    bidder = table.players[0]
    table.play(until=lambda state: state["round"] == 2)
    bidder.client = new_link(table)
    bidder.client.headers["Walras-Key"] = "a key of the bidder's own"
    path, answer = bidder.truth(bidder.state())
    for _ in range(2):
        ok(bidder.client.put(path, json=answer))
    assert rounds_shown(bidder.client) == [2, 1]
    table.post("cancel")
    assert rounds_shown(bidder.client) == [1]


def test_streams_and_held_requests_end_with_their_token(tmp_path):
    with live_server(tmp_path, admin_token=None) as server, ThreadPoolExecutor(4) as threads:
        table = Table(server, one_item(9, 5), start=False)
        old, heard = server.seat(server.token), {}

        def watch(client, path):
            with client.stream("GET", path) as reply:
                for state in events(reply):
                    heard.setdefault(path, set()).add(state["status"])
            return heard[path]

        streams = [threads.submit(watch, old, table.path + end) for end in ("/events", "/projector/events")]
        streams.append(threads.submit(watch, table.players[0].client, "/seat/events"))
        poll = threads.submit(old.get, f"{table.path}?wait=60")
        eventually(lambda: "walras_waiting_requests 4" in old.get(f"{server.url}/metrics").text)
        eventually(lambda: len(heard) == 3)
        new = server.seat(new_admin_token(server.database_url))
        ok(new.post(f"{table.path}/seats/0/link"))
        ok(new.post(f"{table.path}/cancel"))
        assert [stream.result() for stream in streams] == [{"waiting"}] * 3
        refusal(poll.result(), 401)


def lobby(server, *names, **rules):
    scenario = one_item(*range(len(names)), **rules)
    for bidder, name in zip(scenario["bidders"], names, strict=True):
        bidder |= {"name": name, "open": name != "Acme Ltd"}
    table = Table(server, scenario, start=False)
    room = server.seat(table.created["room"]["token"])
    return table, lambda name: room.post(
        "/room/seats", json={"name": name, "key": f"a long secret of {name!a}"}
    )


def rename(player, name):
    return player.client.post("/seat/claim", json={"name": name})


def test_every_renaming_is_shown_and_logged(server):
    table, join = lobby(server, "Acme Ltd", "Seat 2", binding=False)
    for name in ("Acme Ltd (2)", "Acme Ltd (2)", "Apex"):
        assert ok(rename(table.players[0], name), seat_shapes.SeatState)["seat"]["invited"] == "Acme Ltd"
    assert "is taken" in refusal(join("acme ltd"), 409)
    ok(join("Kim"))
    state = table.state()
    assert [(seat["name"], seat["invited"]) for seat in state["seats"]] == [
        ("Apex", "Acme Ltd"),
        ("Kim", "Seat 2"),
    ]
    table.post("start")
    for told in (state["events"], table.state()["events"][:-1], table.events("renamed")):
        assert [(each["before"], each["after"], each["invited"], each["through"]) for each in told] == [
            ("Acme Ltd", "Acme Ltd (2)", "Acme Ltd", "link"),
            ("Acme Ltd (2)", "Apex", "Acme Ltd", "link"),
            ("Seat 2", "Kim", "Seat 2", "room"),
        ]
    table.post("cancel")
    assert ok(table.get("audit"))["ok"] and "Acme Ltd (2)" in table.get("export").text


def test_under_binding_a_personal_link_keeps_its_name(server):
    table, join = lobby(server, "Acme Ltd", "Seat 2")
    assert "bids in this auction bind" in refusal(rename(table.players[0], "Acme Ltd (2)"), 409)
    assert ok(rename(table.players[0], "Acme Ltd"))["seat"]["claimed"]
    assert ok(join("Kim"))["name"] == "Kim"


def test_a_seat_cannot_fill_the_log_with_renamings(server):
    table, _ = lobby(server, "a", "b")
    for turn in range(RENAMINGS):
        ok(rename(table.players[0], f"name {turn}"))
    assert "limit" in refusal(rename(table.players[0], "one more"), 409)
    ok(rename(table.players[1], "another"))


def test_a_name_must_be_seen_and_seen_to_differ(server):
    table, join = lobby(server, "Kïm Li", "b", "c", "d")
    ok(table.players[0].client.post("/seat/claim"))
    for attempt in (join, lambda name: rename(table.players[1], name)):
        for unseen in ("\u200b", "\u2060 \ufeff", "\u3164", "\u2800", "\ufe0f", "\u0301", "\u202eiL mïK"):
            assert refusal(attempt(unseen), 422).startswith("name: ")
        for alike in (
            "Kïm Li\u200b",
            "K\u00adïm Li",
            "Ki\u034f\u0308m Li",
            "Ｋïm\u2800li\ufe0f",
            "Kïm Li\u3164",
        ):
            assert "is taken" in refusal(attempt(alike), 409)
    for joined in ("👩\u200d🔬", "علی\u200cرضا"):
        assert ok(join(joined))["name"] == joined
