"""A seat's routes."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from auctioneer.engine.bot import Bot
from auctioneer.engine.log import Chain
from auctioneer.engine.replay import replay
from server.api import scenario_shapes, seat_shapes, shapes
from server.jobs.outside_input import is_same_answer
from server.live import batches
from tests import markets
from tests.extras import extra
from tests.live import eventually
from tests.server.playing import Table, events, example, ok, one_item, outcome, refusal, simulated

WANTS_IT = {"demand": {"bundles": [{"item": 1}]}}
WANTS_NOTHING = {"demand": {"bundles": [{}]}}


def test_an_answer_can_be_corrected_until_stored_and_repeated_for_ever(server):
    table = Table(server, one_item(9, 5))
    seat = table.players[0].client
    assert 'no good "itme"' in refusal(
        seat.put("/seat/answers/1", json={"demand": {"base": {"itme": 1}}}), 422
    )
    assert "the open round is 1" in refusal(seat.put("/seat/answers/2", json=WANTS_IT), 409)
    assert table.state()["waiting_for"] == ["b0", "b1"]
    state = ok(seat.put("/seat/answers/1", json=WANTS_IT))
    assert (state["question"], state["answered"]["round"]) == (None, 1)
    for _ in ("while the round is open", "after the end"):
        ok(seat.put("/seat/answers/1", content='{"demand": {"cancels": [], "bundles": [{"item": 1.0}]}}'))
        assert "another answer" in refusal(seat.put("/seat/answers/1", json=WANTS_NOTHING), 409)
        table.check()
    assert "is finished" in refusal(seat.put("/seat/answers/99", json=WANTS_IT), 409)


def test_of_two_answers_sent_at_once_one_stands(server):
    table = Table(server, one_item(9, 5))
    seat, sent = table.players[0].client, [WANTS_IT, WANTS_NOTHING] * 4
    seat.headers["Walras-Key"] = "a key of the bidder's own"
    with ThreadPoolExecutor(8) as threads:
        statuses = list(threads.map(lambda each: seat.put("/seat/answers/1", json=each).status_code, sent))
    (stored,) = ok(seat.get("/seat/answers"), seat_shapes.AnswerPage)["items"]
    assert statuses == [200 if each == stored["answer"] else 409 for each in sent]


def test_a_round_costs_a_seat_one_request(server):
    table = Table(server, example("five-licences"))

    def bid(player):
        state, requests = player.state(), 0
        while not state["result"]:
            path, answer = player.truth(state)
            state, requests = ok(player.client.put(path, json=answer, params={"wait": 60})), requests + 1
        return state, requests

    with ThreadPoolExecutor(5) as threads:
        (first, requests), *_ = threads.map(bid, table.players)
    assert requests == first["result"]["rounds"]
    assert [first["result"][field] for field in ("bundle", "payment", "discount")] == [
        {"licence": 3},
        "225",
        "30",
    ]
    assert first["seat"]["clinches"] == [{"lots": 1, "price": price} for price in ("65", "75", "85")]


def test_a_minimal_reply_lacks_only_the_auction(server):
    (player, _) = Table(server, one_item(9, 5)).players
    ok(player.client.post("/seat/claim", json={}))
    path, answer = player.truth(player.state(wait=60))
    minimal = ok(player.client.put(path, json=answer, headers={"Prefer": "return=minimal"}))
    assert minimal == {key: part for key, part in player.state().items() if key != "auction"}


@pytest.mark.parametrize(("deadline", "together"), [(None, True), (600, False)])
def test_answers_whose_senders_wait_share_a_commit_with_the_last(server, monkeypatch, deadline, together):
    def commits():
        return float(
            server.operator.get(f"{server.url}/metrics")
            .text.split("\nwalras_answer_commits_total")[1]
            .split()[0]
        )

    def send(player):
        path, answer = player.truth(player.state())
        return ok(player.client.put(path, json=answer, params={"wait": 60}))

    monkeypatch.setattr(batches, "PATIENCE", 600)
    table = Table(server, one_item(9, 5, 7, round_seconds=deadline))
    table.players[0].state(wait=60)
    before = commits()
    with ThreadPoolExecutor(2) as threads:
        early = threads.map(send, table.players[:2])
        if not together:
            eventually(lambda: table.state()["answered"] == 2)
        states = [send(table.players[2]), *early]
    assert [state["auction"]["round"] for state in states] == [2, 2, 2]
    assert (commits() - before == 1) == together


def test_a_patient_answer_is_stored_though_no_other_comes(server):
    table = Table(server, one_item(9, 5))
    path, answer = table.players[0].truth(table.players[0].state(wait=60))
    assert ok(table.players[0].client.put(path, json=answer, params={"wait": 0.01}))["answered"]
    assert table.state()["waiting_for"] == ["b1"]


def test_a_long_answer_is_judged_like_a_short_one(server):
    table = Table(server, one_item(9, 5))
    seat, padding = table.players[0].client, " " * 3000
    assert "no good" in refusal(
        seat.put("/seat/answers/1", content='{"demand": {"base": {"x": 1}}}' + padding), 422
    )
    for _ in range(2):
        ok(seat.put("/seat/answers/1", content=json.dumps(WANTS_IT) + padding))
    table.check()


@pytest.mark.parametrize("spelling", ["1?wait=0", "1?wait=0e0", "1?other=1", "+1"])
def test_parameters_mean_the_same_however_they_are_spelt(server, spelling):
    seat = Table(server, one_item(9, 5)).players[0].client
    assert ok(seat.put(f"/seat/answers/{spelling}", json=WANTS_IT))["answered"]["round"] == 1


def test_no_change_answers_only_a_leg(server):
    seat = Table(server, one_item(9, 5)).players[0].client
    assert "changes" in refusal(seat.put("/seat/answers/1", json={"changes": []}), 422)


def test_checks_store_nothing(server):
    table = Table(server, one_item(9, 5))
    player = table.players[0]
    assert ok(player.client.post("/seat/answers/1/check", json=WANTS_IT)) == {"answer": WANTS_IT}
    assert "demand" in refusal(player.client.post("/seat/answers/1/check", json={}), 422)
    ok(player.client.post("/seat/valuation/check", json=player.valuation), seat_shapes.HeldValuation)
    off_tick = {"kind": "unit-demand", "values": {"item": 0.5}}
    assert "tick" in refusal(player.client.post("/seat/valuation/check", json=off_tick), 422)
    assert "tick" in refusal(player.client.put("/seat/proxy", json=off_tick), 422)
    read = ok(
        player.client.post("/seat/valuation/import", content="item\n9\n"), scenario_shapes.ImportedValuation
    )
    assert "9" in json.dumps(read["valuation"])
    state = player.state()
    assert state["question"] and not state["seat"]["proxy"] and not state["seat"]["claimed"]


def test_a_seat_goes_to_its_proxy_and_back_in_mid_auction(server):
    table = Table(server, example("five-licences"))
    player = table.players[0]
    player.client.headers["Walras-Key"] = "a key of the bidder's own"
    table.play(until=lambda state: state["round"] == 2)
    assert ok(player.client.put("/seat/proxy", json=player.valuation))["question"] is None
    table.play(silent=[player.name], until=lambda state: state["round"] == 4)
    assert ok(player.client.delete("/seat/proxy"))["answered"]["round"] == 4
    assert ok(player.client.get("/seat/proxy"))["valuation"]["kind"] == player.valuation["kind"]
    table.play(silent=[player.name], until=lambda state: state["round"] == 5)
    assert player.state()["question"]["round"] == 5
    rounds = table.check()["rounds"]
    first = ok(player.client.get("/seat/answers?limit=5"))
    given = first["items"] + ok(player.client.get(f"/seat/answers?after={first['next']}"))["items"]
    assert [each["round"] for each in given] == list(range(rounds, 0, -1))
    bot = Bot.for_seat(player.state()["auction"], player.valuation)
    assert all(each["question"]["round"] == each["round"] for each in given)
    ends = {entry["round"]: entry.get("ended") for entry in table.log() if entry["type"] == "round"}
    for each in given:
        sincere = json.dumps(bot.answer(each["question"])).encode()
        assert is_same_answer(sincere, json.dumps(each["answer"]), ends[each["round"]])


def test_the_operator_cannot_read_a_proxy_even_through_a_new_link(server):
    table = Table(server, one_item(987654, 5, 7))
    ok(table.players[0].client.put("/seat/proxy", json=table.players[0].valuation))
    usurper = server.seat(ok(server.operator.post(f"{table.path}/seats/0/link"), shapes.SeatLink)["token"])
    assert ok(usurper.get("/seat/proxy")) == {"valuation": None}
    table.play(silent=["b0"])
    for route in ("", "scenario", "log", "rounds", "audit", "export", "projector", "seats/0/values"):
        assert "987654" not in table.get(route).raise_for_status().text
    assert ok(usurper.get("/seat"))["result"]["payment"] == "7"


def test_a_seat_follows_its_auction_by_events(server):
    table = Table(server, one_item(9, 5), start=False)
    with server.seat(table.created["bidders"][1]["token"]).stream("GET", "/seat/events") as reply:
        states = events(reply)
        assert next(states)["status"] == "waiting"
        table.post("start")
        assert next(state for state in states if state["question"])["question"]["round"] == 1
        table.players[1].answer()
        assert next(states)["answered"]["round"] == 1
        table.check()
        assert list(states)[-1]["result"]["prices"] == {"item": "5"}


def test_receipts_are_in_the_log_and_give_no_answer_away(server):
    table, receipts = Table(server, one_item(90, 50)), []
    table.play(until=lambda state: receipts.append(table.players[0].state()["receipt"]))
    receipts.append(table.players[0].state()["receipt"])
    heads = replay(table.get("log").iter_lines()).heads
    assert all(heads[receipt["seq"]] == receipt["hash"] for receipt in receipts)
    assert receipts[-1]["seq"] == len(heads) - 1

    # Even a right guess at the whole round cannot be confirmed from the receipts before and after it.
    before, after = receipts[:2]
    guess = {key: value for key, value in table.log()[after["seq"]].items() if key not in ("seq", "hash")}
    assert Chain(after["seq"], before["hash"]).append(guess)["hash"] == after["hash"]
    del guess["salt"]
    assert Chain(after["seq"], before["hash"]).append(guess)["hash"] != after["hash"]


@pytest.mark.parametrize(
    "format_name",
    ["ausubel", extra("two-phase"), "singleton", extra("cutting-plane"), "serial-vickrey", "product-mix"],
)
def test_a_withdrawal_gives_the_auction_without_that_bidder(server, format_name):
    values = [{"a": 9, "b": 4}, {"a": 8, "b": 7}, {"a": 5, "b": 1}, {"a": 2, "b": 3}]
    scenario = {
        "format": format_name,
        "seed": 1,
        "binding": False,
        "goods": [{"name": "a"}, {"name": "b"}],
        "bidders": [
            {"name": f"b{index}", "valuation": {"kind": "unit-demand", "values": each}}
            for index, each in enumerate(values)
        ],
    }
    table = Table(server, scenario)
    table.play(until=lambda state: state["round"] == (1 if format_name == "product-mix" else 2))
    leaver = table.players[0]
    assert ok(leaver.client.post("/seat/withdraw"))["seat"]["withdrawn"] == "by its own choice"
    assert table.players[1].state()["auction"]["withdrawals"] == 1
    assert leaver.state()["question"] is None
    table.check(without=["b0"])
    assert [event["bidders"] for event in table.events("withdrawn")] == [["b0"]]


def test_the_operator_withdraws_a_bidder_in_settlement(server):
    table = Table(server, markets.large(3, goods=3, bidders=5, top=100))
    state = table.play(until=lambda state: state["settlement"])
    assert state["settlement"] and table.players[1].state()["question"]["settlement"]
    name = table.players[0].name
    assert name not in table.post("seats/0/withdraw")["waiting_for"]
    late = table.players[0].client.put(f"/seat/answers/{state['round']}", json={"changes": []})
    assert "withdrawn (by the operator)" in refusal(late, 409)
    table.check(without=[name])


def test_a_withdrawal_after_the_last_answer_still_counts(server):
    table = Table(server, one_item(9, 5, 3, format="product-mix"))
    table.post("pause")
    for player in table.players:
        player.answer()
    table.post("seats/0/withdraw")
    table.post("resume")
    assert outcome(server.finish(table.id)["result"]) == outcome(simulated(table.scenario, ["b0"]))


def test_an_auction_that_all_have_left_fails(server):
    table = Table(server, one_item(9, 5, binding=False))
    for player in table.players:
        ok(player.client.post("/seat/withdraw"))
    assert eventually(lambda: table.state()["reason"]) == "every bidder has withdrawn"
