"""A request whose reply was lost can be sent again, whatever has come of it meanwhile."""

import pytest

from tests.server.playing import Table, all_open, ok, one_item, refusal

KEY = {"Idempotency-Key": "the only one"}


def hand_over(*players):
    for player in players:
        ok(player.client.put("/seat/proxy", json=player.valuation))


def assert_that_it_ends_the_auction_once(table, send):
    ok(send())
    assert table.server.finish(table.id)["status"] == "finished"
    log = table.log()
    assert ok(send())["status"] == "finished"
    assert table.log() == log


def test_a_request_sent_again_with_its_key_takes_effect_once(server):
    table = Table(server, one_item(9, 5, 7, round_seconds=600))
    table.post("pause")

    def twice(route, body=None):
        headers = {"Idempotency-Key": f"the key of {route}"}
        return [
            ok(server.operator.post(f"{table.path}/{route}", json=body, headers=headers)) for _ in range(2)
        ]

    left = table.state()["deadline"]["seconds_left"]
    for state in twice("extend", {"seconds": 100}):
        assert state["deadline"]["seconds_left"] == pytest.approx(left + 100, abs=0.02)
    assert table.post("extend", {"seconds": 100})["deadline"]["seconds_left"] > left + 199
    other = server.operator.post(
        f"{table.path}/extend", json={"seconds": 5}, headers={"Idempotency-Key": "the key of extend"}
    )
    assert "another request" in refusal(other, 409)
    for route, opens in (("room", "/room"), ("seats/0/link", "/seat")):
        first, second = twice(route)
        assert first == second and server.seat(first["token"]).get(opens).is_success
    twice("bots", {"seats": [1]})
    assert [len(table.events(name)) for name in ("extended", "link-replaced", "bots-added")] == [2, 1, 1]


@pytest.mark.parametrize("name", ["ausubel", "product-mix", "singleton", "serial-vickrey"])
def test_the_same_answer_again_succeeds_whatever_its_kind(server, name):
    player = Table(server, one_item(9, 5, format=name)).players[0]
    path, answer = player.truth(player.state(wait=60))
    for _ in range(2):
        ok(player.client.put(path, json=answer))


@pytest.mark.parametrize("route", ["start", "resume"])
def test_a_command_that_lets_proxies_run_to_the_end(server, route):
    table = Table(server, one_item(9, 5), start=route == "resume")
    if route == "resume":
        table.post("pause")
    hand_over(*table.players)
    assert_that_it_ends_the_auction_once(table, lambda: server.operator.post(f"{table.path}/{route}"))
    assert "is finished" in refusal(server.operator.post(f"{table.path}/pause"), 409)


@pytest.mark.parametrize(
    ("route", "body", "headers"),
    [
        ("seats/1/withdraw", None, None),
        ("seats/1/hold", None, None),
        ("hold", {"seats": [1]}, None),
        ("hold", {}, KEY),
        ("bots", {"seats": [1]}, KEY),
        ("bots", None, KEY),
    ],
    ids=str,
)
def test_going_on_without_the_last_person(server, route, body, headers):
    table = Table(server, all_open(one_item(9, 5)))
    hand_over(table.players[0])
    path = f"{table.path}/{route}"
    assert_that_it_ends_the_auction_once(
        table, lambda: server.operator.post(path, json=body, headers=headers)
    )
    assert "is finished" in refusal(server.operator.post(f"{table.path}/seats/0/hold"), 409)


@pytest.mark.parametrize(("method", "path"), [("PUT", "/seat/proxy"), ("POST", "/seat/withdraw")])
def test_the_last_person_goes(server, method, path):
    table = Table(server, one_item(9, 5))
    first, last = table.players
    hand_over(first)
    assert_that_it_ends_the_auction_once(
        table, lambda: last.client.request(method, path, json=last.valuation)
    )
    assert "is finished" in refusal(last.client.put("/seat/proxy", json=first.valuation), 409)


def test_a_new_link_cannot_try_out_valuations_against_the_sealed_one(server):
    table = Table(server, one_item(9, 5))
    hand_over(*table.players)
    server.finish(table.id)
    stranger = server.seat(ok(server.operator.post(f"{table.path}/seats/0/link"))["token"])
    right, wrong = (refusal(stranger.put("/seat/proxy", json=each.valuation), 409) for each in table.players)
    assert right == wrong


def test_holding_those_who_are_away_holds_nobody_of_a_later_round(server, monkeypatch):
    monkeypatch.setattr("server.store.presence._LIFE", 0)
    table = Table(server, one_item(90, 50, 70, binding=True))
    for player in table.players[:2]:
        player.answer()
    ok(server.operator.post(f"{table.path}/hold", json={}, headers=KEY))
    table.state(wait=60, after=1)
    again = ok(server.operator.post(f"{table.path}/hold", json={}, headers=KEY))
    assert [bool(seat["left"]) for seat in again["seats"]] == [False, False, True]
    assert all(seat["left"] for seat in table.post("hold", {})["seats"])
