"""Windows over HTTP: an answer is erased when its window closes, and until then outlasts a restart."""

import json

import pytest

from server.api import round_shapes, seat_shapes
from tests import markets
from tests.extras import on_both
from tests.formats.legs.test_window_promises import UP_AND_DOWN, Y_CATCHES_UP, one_of
from tests.live import eventually, live_server
from tests.server.playing import Table, ok, one_item, outcome, refusal, simulated, stored_rows

SECRET = 987654321
WHOLE = {"valuation": one_of(item=SECRET)}


def rivals(**rules):
    return one_item(SECRET, 25, 5, ask="windows", step=10, **rules)


def is_stored(database_url):
    return str(SECRET) in repr(stored_rows(database_url))


@on_both
def test_an_answer_outlasts_a_restart_and_is_erased_when_its_window_closes(database_url):
    with live_server(database_url) as server:
        table = Table(server, rivals())
        table.players[0].state(wait=60)
        ok(table.players[0].client.put("/seat/answers/1", json=WHOLE))
    assert is_stored(database_url)
    with live_server(database_url) as server:
        table = Table(server, rivals(), start=False, created=table.created)
        assert table.state()["waiting_for"] == ["b1", "b2"]
        table.play(until=lambda state: state["round"] == 2)
        assert not is_stored(database_url)
        assert table.log()[-1]["legs"][0]["answers"]["b0"] == {"demand": {"base": {"item": 1}}}
    # The worker of this server builds the auction from the legs alone.
    with live_server(database_url) as server:
        result = Table(server, rivals(), start=False, created=table.created).check()
        assert (result["rounds"], result["payments"]["b0"]) == (3, "25")


@pytest.mark.parametrize("cancelled", [False, True])
def test_no_trace_stays_in_sqlites_files_while_the_server_runs(tmp_path, cancelled):
    def traces():
        return any(str(SECRET).encode() in path.read_bytes() for path in tmp_path.glob("walras.db*"))

    with live_server(tmp_path) as server:
        table = Table(server, rivals())
        table.players[0].state(wait=60)
        ok(table.players[0].client.put("/seat/answers/1", json=WHOLE))
        assert traces()
        if cancelled:
            ok(server.operator.post(f"{table.path}/cancel"))
        else:
            table.play(until=lambda state: state["round"] == 2)
        eventually(lambda: not traces(), 10)


def test_nobody_else_can_read_an_answer_and_its_sender_only_while_the_window_is_open(server):
    table = Table(server, rivals())
    player, key = table.players[0], {"Walras-Key": "k" * 32}
    player.state(wait=60)
    ok(player.client.put("/seat/answers/1", json=WHOLE | {"person": True}, headers=key))
    assert str(SECRET) in player.client.get("/seat/answers", headers=key).text
    assert str(SECRET) not in player.client.get("/seat/answers").text
    assert "already given another" in refusal(
        player.client.put("/seat/answers/1", json={"valuation": one_of(item=11)}, headers=key), 409
    )
    table.check()
    for route in ("", "log", "rounds", "export.csv"):
        assert str(SECRET) not in table.get(route).text
    given = ok(player.client.get("/seat/answers", headers=key), seat_shapes.AnswerPage)["items"]
    assert [each["answer"] for each in given] == [{}, {}, {"person": True}]
    # A reply may have been lost, so the answer can still be sent again.
    ok(player.client.put("/seat/answers/1", json=WHOLE | {"person": True}, headers=key))
    refusal(player.client.put("/seat/answers/1", json={"changes": []}, headers=key), 409)


def test_a_contradiction_is_refused_and_can_be_corrected(server):
    table = Table(server, Y_CATCHES_UP)
    table.play(until=lambda state: state["round"] == 2)
    reply = table.players[0].client.put("/seat/answers/2", json={"valuation": one_of(x=40, y=25)})
    assert "in round 1" in refusal(reply, 422)
    assert (reply.json()["code"], reply.json()["path"]) == ("contradiction", ["valuation"])
    table.check()


def test_a_seat_whose_answer_fails_on_the_way_is_held_and_told(server):
    table = Table(server, UP_AND_DOWN)
    table.play(until=lambda state: state["round"] == 4)
    ok(table.players[1].client.put("/seat/answers/4", json={"valuation": one_of(x=25)}))
    state = table.play()
    assert state["result"]["left"] == ["B"]
    assert "contradicts" in table.players[1].state()["seat"]["left"]
    assert any("contradicts" in note["text"] for note in state["notes"])
    assert ok(table.get("audit"))["problems"] == []


def test_one_who_answers_and_leaves_is_bound_by_that_answer(server):
    table = Table(server, one_item(SECRET, 8, ask="windows", step=10))
    table.players[0].answer()
    ok(table.players[0].client.post("/seat/withdraw"))
    result = table.play()["result"]
    assert (result["payments"]["b0"], result["left"]) == ("8", ["b0"])
    assert ok(table.get("audit"))["problems"] == []


def test_a_strike_in_a_window_leaves_the_others_auction(server):
    table = Table(server, markets.large(3, 3, 4, 40, supply=2) | {"ask": "windows", "step": 5})
    table.play(until=lambda state: state["round"] == 3)
    table.players[0].answer()
    ok(server.operator.post(f"{table.path}/seats/0/withdraw"))
    table.check(without=["b0"])


def test_a_class_is_debriefed_from_the_legs_and_can_go_on_to_sealed_bids(server):
    scenario = markets.large(1, 2, 3, 40, supply=2)
    debriefs = []
    for ask in ("legs", "windows"):
        created = server.create(scenario | {"ask": ask, "payments": "clearing"}, valuations="play")
        table = Table(server, scenario, created=created)
        table.play()
        debriefs.append(ok(table.get("debrief")))
    assert debriefs[1]["efficiency"] == debriefs[0]["efficiency"] == 1
    assert all(each["bids"] for each in debriefs[1]["bidders"])
    ok(server.operator.post(f"{table.path}/next", json={"scenario": {"format": "product-mix"}}))


def test_hosted_proxies_end_as_legs_do_and_the_rounds_show_the_path(server):
    scenario = markets.large(1, 3, 4, 100, supply=2)
    auction = server.create(scenario | {"ask": "windows", "top_value": 100})["id"]
    ok(server.operator.post(f"/auctions/{auction}/start"))
    result = server.finish(auction)["result"]
    assert outcome(result) == outcome(simulated(scenario))
    brief, full = (
        ok(
            server.operator.get(f"/auctions/{auction}/rounds", params={"brief": each}), round_shapes.RoundPage
        )["items"]
        for each in (True, False)
    )
    assert len(brief) == len(full) == result["rounds"]
    last = [each for each in brief if not each["settlement"]][-1]
    assert last["path"][-1] == result["prices"] and "legs" not in last
    assert last["question"].keys() == {"low", "high"} and "valuation" not in json.dumps(full)
