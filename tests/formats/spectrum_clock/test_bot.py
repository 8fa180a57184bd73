"""The sincere bot against brute force."""

import random
from fractions import Fraction

import pytest

from auctioneer.engine.replay import replay
from tests import markets
from tests.engine.playing import example, play
from tests.extras import seeded
from tests.formats.spectrum_clock.bidding import random_caps
from tests.formats.spectrum_clock.plain_clock import within_caps
from tests.oracle import Oracle

CLOCK = {
    "format": "spectrum-clock",
    "payments": "clearing",
    "target": "lowest",
    "step": "30%",
    "binding": True,
}


def complementary(seed):
    rng = random.Random(seed)

    def table():
        rows = rng.sample([(a, b) for a in range(3) for b in range(3) if a or b], 4)
        entries = [{"bundle": {"a": a, "b": b}, "value": rng.randint(5, 20) * (a + b) ** 2} for a, b in rows]
        return {"kind": "table", "entries": [{"bundle": {}, "value": 0}, *entries]}

    goods = [{"name": name, "supply": 2, "reserve": rng.randint(0, 9)} for name in "ab"]
    return {"seed": seed, "goods": goods, "bidders": [{"name": name, "valuation": table()} for name in "XYZ"]}


def with_points(scenario, seed):
    rng = random.Random(seed)
    goods = [good | {"points": rng.randint(1, 1 + seed % 3)} for good in scenario["goods"]]
    limits = [{}, {"eligibility": rng.randint(1, 5)}, {"max_lots": 2}]
    bidders = [bidder | rng.choice(limits) for bidder in scenario["bidders"]]
    return scenario | CLOCK | {"goods": goods, "bidders": bidders}


@pytest.mark.parametrize("economy", [markets.buyers, markets.negative_bids, complementary])
@seeded(3, 8)
def test_its_bids_lead_to_its_best_bundle_within_its_eligibility(economy, seeds):
    for seed in seeds:
        scenario = with_points(economy(seed), seed)
        oracle, played = Oracle(scenario), play(scenario)
        points = [good["points"] for good in scenario["goods"]]
        for entry in played.rounds:
            for bidder, answer in entry["answers"].items():
                question = entry["question"] | entry["seats"][bidder]
                prices = [Fraction(question["clock_prices"][name]) for name in oracle.names]
                gains = {
                    row: value - sum(map(Fraction.__mul__, prices, row))
                    for row, value in oracle.tables[bidder].items()
                    if question["eligibility"] is None
                    or sum(map(int.__mul__, points, row)) <= question["eligibility"]
                }
                wanted = question["holding"] | {bid["good"]: bid["lots"] for bid in answer["bids"]}
                assert gains[tuple(wanted.get(name, 0) for name in oracle.names)] == max(gains.values())
        assert replay(played.lines).problems == []
        welfare = sum(
            int(good.get("reserve") or 0) * played.result["unsold"].get(good["name"], 0)
            for good in scenario["goods"]
        )
        for bidder, bundle in played.result["allocation"].items():
            held = tuple(bundle.get(name, 0) for name in oracle.names)
            parts = [value for row, value in oracle.tables[bidder].items() if all(map(int.__le__, row, held))]
            welfare += oracle.tables[bidder].get(held, max(parts))
        assert Fraction(played.result["welfare"]) == welfare <= oracle.welfare()


@pytest.mark.parametrize("economy", [markets.buyers, complementary])
@seeded(4, 12)
def test_its_bids_lead_to_its_best_bundle_within_the_caps(economy, seeds):
    for seed in seeds:
        plain = economy(seed) | CLOCK
        scenario = plain | random_caps(random.Random(seed), plain)
        oracle, played = Oracle(plain), play(scenario)
        for entry in played.rounds:
            for bidder, answer in entry["answers"].items():
                question = entry["question"] | entry["seats"][bidder]
                prices = [Fraction(question["clock_prices"][name]) for name in oracle.names]
                gains = {
                    row: value - sum(map(Fraction.__mul__, prices, row))
                    for row, value in oracle.tables[bidder].items()
                    if within_caps(scenario, bidder, dict(zip(oracle.names, row, strict=True)))
                    and (question["eligibility"] is None or sum(row) <= question["eligibility"])
                }
                wanted = question["holding"] | {bid["good"]: bid["lots"] for bid in answer["bids"]}
                assert gains[tuple(wanted.get(name, 0) for name in oracle.names)] == max(gains.values())
        assert replay(played.lines).problems == []


@pytest.mark.parametrize("economy", [markets.buyers, complementary])
def test_it_keeps_to_its_budget(economy):
    for seed in range(25):
        rng, scenario = random.Random(seed), with_points(economy(seed), seed)
        bidders = [bidder | {"budget": rng.randint(0, 30)} for bidder in scenario["bidders"]]
        result = play(scenario | {"bidders": bidders}).result
        assert all(int(result["payments"][bidder["name"]]) <= bidder["budget"] for bidder in bidders)


def test_a_budget_stops_it_at_the_last_tick_that_it_can_pay():
    def wants(name, value, **limits):
        return {"name": name, "valuation": {"kind": "unit-demand", "values": {"x": value}}, **limits}

    goods = [{"name": "x", "reserve": 100}]
    result = play(CLOCK | {"goods": goods, "bidders": [wants("A", 900, budget=157), wants("B", 400)]}).result
    assert result["payments"] == {"A": "0", "B": "157"}


def test_it_switches_where_it_is_indifferent():
    goods = [{"name": "x", "reserve": 100}, {"name": "y", "reserve": 10}]
    bidders = [
        {"name": "A", "valuation": {"kind": "unit-demand", "values": {"x": 300, "y": 201}}},
        {"name": "B", "valuation": {"kind": "unit-demand", "values": {"x": 400}}},
    ]
    answer = play(CLOCK | {"goods": goods, "bidders": bidders}).rounds[1]["answers"]["A"]
    assert answer["bids"] == [
        {"good": "x", "lots": 0, "price": "110"},
        {"good": "y", "lots": 1, "price": "11"},
    ]


def test_a_long_list_with_a_negative_bid_asks_for_what_is_left_of_it():
    def bid(quantity, **values):
        return {"quantity": quantity, "values": values}

    listed = [bid(100, x=7), bid(100, y=7), bid(100, x=9, y=9), bid(-100, x=7, y=7)]
    goods = [{"name": "x", "supply": 500, "reserve": 1}, {"name": "y", "supply": 500, "reserve": 2}]
    result = play(
        CLOCK | {"goods": goods, "bidders": [{"name": "A", "valuation": {"kind": "bids", "bids": listed}}]}
    ).result
    assert (result["allocation"]["A"], result["welfare"]) == ({"x": 100, "y": 100}, str(1600 + 400 + 800))


def test_goods_marked_as_complements_are_taken_as_they_are():
    scenario = example("slots-and-gate")
    assert any(good.get("complement") for good in scenario["goods"])
    goods = [{key: value for key, value in good.items() if key != "start"} for good in scenario["goods"]]
    played = play(scenario | CLOCK | {"goods": goods})
    assert all(lots > 0 for bundle in played.result["allocation"].values() for lots in bundle.values())
    assert any(played.result["allocation"].values())
    assert replay(played.lines).ok
