"""Deadlines, by the real clock. Those that a test must beat are long, and then cut short in the store."""

import time

import pytest

from tests.live import ServerProcess, eventually
from tests.server.playing import Table, behind_the_server, example, ok, one_item, refusal

SLOW_TIMER = """
import server.running.scheduler, server.store.deadlines
server.running.scheduler._INTERVAL = server.store.deadlines._GAP = 3600
"""


def leave_seconds(table, seconds):
    with behind_the_server(table.server.database_url, table.id) as record:
        record.set(deadline=record.now + seconds, ticked=record.now)


def test_a_deadline_passes_no_sooner_than_it_says(server):
    began = time.monotonic()
    table = Table(server, one_item(9, 5, round_seconds=0.6, binding=False))
    assert server.finish(table.id)["reason"] == "every bidder has withdrawn"
    assert time.monotonic() - began >= 0.6


def test_a_dropout_costs_the_others_one_wait(server):
    table = Table(server, example("five-licences", round_seconds=600, binding=False))
    table.play(until=lambda state: state["round"] == 3)
    assert 500 < table.players[0].state()["auction"]["deadline"]["seconds_left"] <= 600
    for player in table.players[1:]:
        player.answer()
    leave_seconds(table, 0.1)
    table.check(without=["A"])
    assert table.players[0].state()["seat"]["withdrawn"] == "no answer by the deadline"
    assert [(event["round"], event["bidders"]) for event in table.events("withdrawn")] == [(3, ["A"])]


def test_under_wait_a_late_bidder_is_noted_and_waited_for(server):
    table = Table(server, one_item(9, 5, round_seconds=600, on_timeout="wait"))
    table.players[0].answer()
    leave_seconds(table, 0)
    eventually(lambda: table.events("overdue"))
    assert table.state(wait=0.6)["deadline"] == {"seconds_left": 0, "running": False}
    assert [event["bidders"] for event in table.events("overdue")] == [["b1"]]
    extended = table.post("extend", {"seconds": 300})["deadline"]
    assert 250 < extended["seconds_left"] <= 300 and extended["running"]
    table.check()


@pytest.mark.parametrize("way", ["an answer", "a proxy", "a pause", "a bot"])
def test_a_late_bid_never_wins_though_the_timer_has_not_fired(database_url, way):
    with ServerProcess(database_url, SLOW_TIMER) as server:
        table = Table(server, one_item(5, 9, format="product-mix", round_seconds=600))
        punctual, late = table.players
        punctual.answer()
        path, bid = late.truth(late.state())
        leave_seconds(table, 0)
        if way == "a proxy":
            refusal(late.client.put("/seat/proxy", json=late.valuation), 409)
        elif way == "a pause":
            table.post("pause")
        elif way == "a bot":
            table.post("bots", {"seats": [1], "low": 9, "high": 9})
        assert "deadline" in refusal(late.client.put(path, json=bid), 409)
        table.post("resume")
        assert server.finish(table.id)["result"]["allocation"] == {"b0": {"item": 1}, "b1": {}}


def test_the_operator_extends_a_deadline(server):
    table = Table(server, one_item(9, 5, round_seconds=100))
    assert 100 < table.post("extend", {"seconds": 100})["deadline"]["seconds_left"] <= 200
    assert table.players[0].state()["auction"]["deadline"]["seconds_left"] > 100
    assert table.events("extended")[0]["seconds"] == 100
    assert refusal(server.operator.post(f"{table.path}/extend", json={"seconds": 0}), 422).startswith(
        "seconds"
    )
    endless = Table(server, one_item(9, 5))
    assert "round_seconds" in refusal(
        server.operator.post(f"{endless.path}/extend", json={"seconds": 1}), 409
    )


def test_time_paused_does_not_count(server):
    table = Table(server, one_item(9, 5, round_seconds=600))
    paused = table.post("pause")["deadline"]
    assert table.state(wait=1)["deadline"] == paused and not paused["running"]
    began = time.monotonic()
    resumed = table.post("resume")["deadline"]["seconds_left"]
    assert -0.02 <= paused["seconds_left"] - resumed <= time.monotonic() - began + 0.02


def test_time_down_does_not_count(database_url):
    with ServerProcess(database_url) as server:
        table = Table(server, one_item(9, 5, round_seconds=600))
        server.kill()
        with behind_the_server(database_url, table.id) as record:
            record.set(deadline=record.now - 3595, ticked=record.now - 3600)
        server.start()
        state = table.post("extend", {"seconds": 600})
        assert state["waiting_for"] == ["b0", "b1"] and 600 < state["deadline"]["seconds_left"] <= 605
        assert not ok(table.players[0].client.get("/seat"))["seat"]["left"]
        assert [(each["by"], each["seconds"] // 100) for each in table.events("extended")] == [
            ("house", 36),
            ("operator", 6),
        ]
        table.check()


def test_a_seat_taken_back_from_a_slow_proxy_still_has_a_deadline(server):
    table = Table(server, one_item(9, 5, round_seconds=600, binding=False))
    table.players[0].answer()
    # With no work marked as due, the proxy is as silent as one whose worker is busy.
    with behind_the_server(server.database_url, table.id) as record:
        record.set_seats({1: {"proxy": True}})
        record.set(deadline=record.now - 1, ticked=record.now)
    eventually(lambda: table.state()["deadline"]["seconds_left"] > 500)
    assert ok(table.players[1].client.delete("/seat/proxy"))["question"]
    leave_seconds(table, 0)
    table.check(without=["b1"])
