"""Large and lopsided inputs. Work is counted, not timed, to show that it does not grow with the square."""

import random

import pytest

from auctioneer.formats.legs.leg_tree import Leg
from auctioneer.market import Market
from auctioneer.market.demand.choice import Choice
from auctioneer.market.valuations.bids import Bid
from tests.engine.playing import play
from tests.oracle import Oracle


@pytest.fixture
def calls(monkeypatch):
    """`calls(owner, name)` is a list that grows by one with each call of that method."""

    def count(owner, name):
        made, method = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: made.append(None) or method(*arguments))
        return made

    return count


def auction(goods, valuations, **rules):
    return {
        "seed": 1,
        "goods": [{"name": name, "supply": lots} for name, lots in goods.items()],
        "bidders": [{"name": f"b{index}", "valuation": each} for index, each in enumerate(valuations)],
        **rules,
    }


def wants(**values):
    return {"kind": "unit-demand", "values": values}


def test_bidders_who_all_tie_are_each_looked_at_a_few_times(calls):
    exits = calls(Choice, "exits")
    result = play(auction({"seat": 200}, [wants(seat=5)] * 400)).result
    assert (result["prices"], result["house_balance"]) == ({"seat": "5"}, "1000")
    assert len(exits) < 10 * 400


def test_clinches_on_one_long_leg_are_not_sought_for_every_bidder_at_every_change(calls):
    pieces = calls(Leg, "piece")
    valuations = [wants(seat=value) for value in range(1, 401)]
    played = play(auction({"seat": 200}, valuations, target="highest", step=1000))
    assert (played.result["prices"], played.result["house_balance"]) == ({"seat": "201"}, "40000")
    assert [clinch["price"] for clinch in played.reported("clinches")] == ["200"] * 200
    assert len(pieces) < 50 * 400


def test_a_long_list_of_marginal_values_is_ranked_once_a_leg_not_once_a_change(calls):
    rankings = calls(Bid, "ranked")
    odd, even = list(range(599, 0, -2)), list(range(600, 0, -2))
    valuation = {"kind": "marginal", "limit": 300, "values": {"A": odd, "B": even}}
    result = play(auction({"A": 50, "B": 50}, [valuation], step=1000, binding=False)).result
    assert result["prices"] == {"A": "499", "B": "500"}
    assert len(rankings) < 10 * result["rounds"]


def test_a_rounds_prices_are_read_once_for_all_seats(calls):
    readings = calls(Market, "prices_in")
    valuations = [{"kind": "unit-demand", "values": {"A": value}} for value in range(50)]
    result = play(auction({"A": 1}, valuations)).result
    assert len(readings) <= result["rounds"]


@pytest.mark.parametrize("target", ["lowest", "highest"])
def test_the_largest_prices_and_quantities_scale_exactly(target):
    rng = random.Random(0)
    values = [{"A": rng.randint(5, 10), "B": rng.randint(5, 10)} for _ in range(3)] + [{"A": 10, "B": 10}]

    def scaled(ticks, lots):
        bids = [
            {"quantity": lots, "values": {good: ticks * n for good, n in each.items()}} for each in values
        ]
        return auction(
            {"A": lots, "B": lots}, [{"kind": "bids", "bids": [bid]} for bid in bids], target=target
        )

    small, large = play(scaled(1, 1)).result, play(scaled(10**11, 10**9)).result
    Oracle(scaled(1, 1)).check(small, target)
    assert large["prices"] == {good: str(int(price) * 10**11) for good, price in small["prices"].items()}
    for field in ("welfare", "house_balance"):
        assert int(large[field]) == int(small[field]) * 10**20


def test_welfare_counts_what_a_table_gives_for_nothing():
    entries = [{"bundle": {}, "value": 3}, {"bundle": {"A": 1}, "value": 10}]
    scenario = auction({"A": 1}, [{"kind": "table", "entries": entries}, wants(A=8)])
    assert play(scenario).result["welfare"] == str(Oracle(scenario).welfare()) == "11"


def test_automatic_legs_stop_growing_when_answers_get_long(monkeypatch):
    scenario = auction(
        {"A": 1}, [{"kind": "marginal", "values": {"A": list(range(500, 0, -1))}}], binding=False
    )

    def most_changes(played):
        assert played.result["prices"] == {"A": "499"}
        return max(len(entry["answers"]["b0"].get("changes", ())) for entry in played.rounds)

    assert most_changes(play(scenario)) > 200
    monkeypatch.setattr("auctioneer.formats.legs.leg_length._CROWDED", 150)
    assert most_changes(play(scenario)) <= 50
