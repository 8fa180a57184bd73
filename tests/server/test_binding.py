"""Bidders who leave, are late or are held, on a real server."""

import json
from pathlib import Path

import pytest

from auctioneer.formats.legs.questions import LegQuestion
from bidder_client import Seat
from server.api import round_shapes, seat_shapes
from tests.live import eventually
from tests.server.playing import Table, behind_the_server, ok, one_item, outcome, refusal

CASES = Path(__file__).parents[1] / "engine" / "faults"
TIMED = {"round_seconds": 600, "on_timeout": "withdraw"}


def case(name, **changes):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8")) | changes


def at_price(price):
    return lambda state: int(state["prices"]["x"]) >= price


def time_out(table):
    with behind_the_server(table.server.database_url, table.id) as record:
        record.set(deadline=record.now, ticked=record.now)
    eventually(lambda: table.events("left"))


def answer_all_but(table, absent):
    waiting = table.state()["waiting_for"]
    for player in table.players:
        if player.name != absent and player.name in waiting:
            player.answer()


def finish(table):
    result = table.play()["result"]
    audit = ok(table.get("audit"), round_shapes.Audit)
    assert (audit["problems"], audit["rerun"]) == ([], "same")
    return result, audit


def test_nobody_waits_for_a_loser(server):
    table = Table(server, case("two-lots", **TIMED))
    assert table.play(until=at_price(60))["waiting_for"] == ["A", "B"]
    result = table.play(silent=["C"])["result"]
    assert (result["payments"]["A"], result["withdrawn"]) == ("150", [])


@pytest.mark.parametrize("how", ["by its own choice", "by the operator", "no answer by the deadline"])
def test_a_winner_who_goes_keeps_what_it_clinched(server, how):
    table = Table(server, case("two-lots", binding=True, **TIMED))
    table.play(until=at_price(80))
    answer_all_but(table, "A")
    if how == "by its own choice":
        ok(table.players[0].client.post("/seat/withdraw"), seat_shapes.SeatState)
    elif how == "by the operator":
        table.post("seats/0/hold")
    else:
        time_out(table)
    result, audit = finish(table)
    assert outcome(result) == ({"x": "80"}, {"A": {"x": 1}, "B": {"x": 1}}, {"A": "60", "B": "80"})
    assert (result["left"], result["withdrawn"]) == (["A"], [])
    assert [each["bidder"] for each in audit["house_answers"]] == ["A"]
    own = table.players[0].state()
    assert (own["seat"]["left"], own["seat"]["withdrawn"], own["result"]["payment"]) == (how, None, "60")
    assert own["seat"]["clinches"] == [{"lots": 1, "price": "60"}]


def test_clearing_is_final_even_where_bids_do_not_bind(server):
    table = Table(server, case("descending", binding=False, **TIMED))
    assert "do not bind" in refusal(server.operator.post(f"{table.path}/seats/0/hold"), 409)
    table.play(until=lambda state: state["settlement"])
    answer_all_but(table, "A")
    time_out(table)
    result, _ = finish(table)
    assert outcome(result)[1:] == ({"A": {"x": 2}}, {"A": "150"})


def test_one_request_goes_on_without_all_who_are_away(server):
    table = Table(server, one_item(9, 5, 7, binding=True))
    table.players[0].answer()
    assert [seat["left"] for seat in table.post("hold", {})["seats"]] == [None, *["by the operator"] * 2]
    assert "has left" in refusal(table.players[1].client.put("/seat/answers/1", json={"demand": {}}), 409)
    assert outcome(finish(table)[0])[1] == {"b0": {"item": 1}}


def test_the_operator_can_still_strike_out_one_who_is_held(server):
    table = Table(server, case("two-lots", binding=True))
    table.play(until=at_price(70))
    table.post("pause")
    table.post("seats/1/hold")
    assert table.post("seats/1/withdraw")["seats"][1]["withdrawn"] == "by the operator"
    table.post("resume")
    result, _ = finish(table)
    assert (result["payments"]["A"], result["withdrawn"], result["left"]) == ("60", ["B"], [])


def test_an_answer_against_an_earlier_one_is_refused_and_can_be_corrected(server):
    rooms = {"A": {"x": 9, "y": 8}, "B": {"x": 20}}
    bidders = [
        {"name": name, "valuation": {"kind": "unit-demand", "values": each}} for name, each in rooms.items()
    ]
    goods = [{"name": "x"}, {"name": "y"}]
    bidders.append({"name": "C", "valuation": {"kind": "unit-demand", "values": {"y": 20}}})
    table = Table(server, {"binding": True, "step": 1, "goods": goods, "bidders": bidders})
    table.play(until=lambda state: state["round"] == 3)
    player = table.players[0]
    state = player.state()
    back = {"changes": [{"after": 1, "demand": {"bundles": [{"x": 1}, {"y": 1}, {"x": 1, "y": 1}]}}]}
    detail = refusal(player.client.put(f"/seat/answers/{state['question']['round']}", json=back), 422)
    assert "bids are binding" in detail and "You may keep" in detail
    assert "earlier" not in json.dumps(state) + json.dumps(table.log())
    table.check()


def test_a_bidder_whose_answers_contradict_each_other_loses_only_its_own_seat(server):
    table = Table(server, case("two-lots", format="singleton", binding=False))
    table.play(until=lambda state: state["round"] == 3)
    ok(table.players[1].client.put("/seat/answers/3", json={"bundles": [{}]}))
    result, _ = finish(table)
    assert (result["withdrawn"], result["payments"]["A"]) == (["B"], "60")
    assert table.players[1].state()["seat"]["withdrawn"] == "its answers contradict each other"


@pytest.mark.parametrize("name", ["ausubel", "singleton", "product-mix", "spectrum-clock"])
def test_a_hosted_proxy_gives_up_the_lot_that_it_values_least(server, name):
    scenario = case("budget-two-goods", format=name)
    table = Table(server, scenario)
    for player, bidder in zip(table.players, scenario["bidders"], strict=True):
        player.client.put("/seat/proxy", json=bidder["valuation"]).raise_for_status()
    result = eventually(lambda: table.state()["result"])
    assert (result["allocation"]["a"], result["at_budget"]) == ({"Book": 1}, ["a"])


def test_only_its_own_seat_is_told_that_a_budget_cost_it_something(server):
    scenario = case("two-lots", binding=True)
    scenario["bidders"][0]["budget"] = 150
    table = Table(server, scenario)
    result = finish(table)[0]
    assert (result["left"], result["at_budget"]) == ([], ["A"])
    assert [player.state()["result"]["at_budget"] for player in table.players] == [True, False, False]


def test_an_answerer_that_returns_none_leaves_and_gets_its_result(server):
    scenario = one_item(9, 5, binding=True)
    scenario["bidders"][0]["valuation"] = None
    created = server.create(scenario)
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()
    with Seat(created["bidders"][0]["link"]) as seat:
        result = seat.play(
            lambda question: {"demand": {"base": {"item": 1}}} if question["round"] == 1 else None
        )
    assert (result["status"], result["prices"]) == ("finished", {"item": "0"})


@pytest.mark.parametrize(
    ("legs", "size", "is_quick"), [(10, 2000, True), (11, 2000, False), (50, 400, True), (51, 15, False)]
)
def test_the_longer_the_past_the_shorter_an_answer_that_the_server_judges_itself(legs, size, is_quick):
    prices = {f"g{number}": "0" for number in range(20)}
    question = {"prices": prices, "standing": {}, "earlier": {"lines": [{}] * legs}}
    assert LegQuestion.is_quick_to_judge(question, b'{"changes":[]}'.ljust(size)) is is_quick
