"""Each winner pays what it bid."""

import csv
from collections import Counter
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.scenario.errors import ScenarioError
from tests import markets
from tests.engine.misbehaving import from_round, gone, play_badly
from tests.extras import seeded
from tests.oracle import Oracle

AS_BID = {"payments": "as-bid"}


def audited(scenario, **answerers):
    lines = []
    result = walras.simulate(scenario, answerers=answerers, log=lines.append)
    assert walras.replay(lines).problems == []
    return result


@pytest.mark.parametrize(
    "economy", [markets.buyers, markets.negative_bids, markets.tables, markets.procurement]
)
@seeded(1, 3)
def test_sealed_bids_and_solve_charge_the_value_declared(economy, seeds):
    for seed in seeds:
        scenario = markets.with_limits(economy(seed), seed) | AS_BID | {"format": "product-mix"}
        scenario["goods"] = [good | {"rationed": False} for good in scenario["goods"]]
        for result in (audited(scenario), walras.solve(scenario), walras.solve(scenario, "exchange-graph")):
            Oracle(scenario).check(result.to_json(), payments="as-bid")


def test_a_budget_counts_each_bid_at_its_own_price():
    bids = [{"quantity": 1, "values": {"x": value}} for value in (100, 50)]
    bidder = {"name": "A", "budget": 120, "valuation": {"kind": "bids", "bids": bids}}
    scenario = {"format": "product-mix", "goods": [{"name": "x", "supply": 2}], "bidders": [bidder]}
    assert audited(scenario | {"payments": "clearing"}).allocation == {"A": {"x": 2}}
    assert audited(scenario | AS_BID).payments == {"A": 100}


@pytest.mark.parametrize("name", ["ausubel", "two-phase", "singleton", "serial-vickrey"])
def test_formats_that_never_learn_a_winners_value_refuse(name):
    with pytest.raises(ScenarioError, match=f"payments: as-bid .* {name} never learns; .* product-mix"):
        walras.simulate(markets.one_lot_each(0) | AS_BID | {"format": name})


def test_the_operator_is_told_that_honesty_does_not_pay():
    scenario = walras.read_scenario(markets.buyers(0) | AS_BID | {"format": "product-mix"})
    assert any("does not reward honesty" in each for each in warnings(scenario))


@pytest.mark.parametrize("run", [walras.solve, walras.simulate])
def test_a_real_quota_auction_gives_the_real_awards_and_bills(run, outside):
    path = outside / "files" / "swiss-quota-29775.csv"
    awards, bills, total = Counter(), Counter(), 0
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            awards[row["bidder"]] += int(row["qr"])
            bills[row["bidder"]] += 100 * Fraction(row["pr"])
            # The bills are rounded to five cents, so the exact total is that of the awards at their bids.
            total += int(row["qr"]) * int(row["pb"])
    read = walras.read_scenario(
        path,
        column=["bidder=bidder", "quantity=qb", "price=pb"],
        supply=180000,
        numbers="values",
        ignore_rest=True,
    )
    result = run(read.to_json() | AS_BID | {"format": "product-mix"})
    assert (list(result.prices.values()), len(awards)) == ([689], 77)
    for firm, kilograms in awards.items():
        assert abs(sum(result.allocation[firm].values()) - kilograms) <= 1
        assert abs(result.payments[firm] - bills[firm]) <= 689
    assert result.house_balance == total
    assert 5 * round(result.house_balance / 5) == bills.total()


def falling(scenario, start):
    return scenario | AS_BID | {"goods": [good | {"start": start} for good in scenario["goods"]]}


@pytest.mark.parametrize(
    ("name", "economy"),
    [
        ("descending", markets.buyers),
        ("descending", markets.tables),
        ("descending", markets.negative_bids),
        ("vickrey-dutch", markets.one_lot_each),
    ],
)
@seeded(2, 4)
def test_falling_prices_reveal_just_what_winners_bundles_are_worth(name, economy, seeds):
    for seed in seeds:
        target = ("lowest", "highest")[seed % 2]
        scenario = falling(markets.with_limits(economy(seed), seed), 12) | {"format": name, "target": target}
        Oracle(scenario).check(audited(scenario).to_json(), target, "as-bid")


@pytest.mark.parametrize("start", [3, 12])
def test_nobody_pays_more_than_it_said_after_leaving_or_from_a_low_start(start):
    parts = 0
    for seed in range(12):
        economy = (markets.buyers, markets.overlapping_bids)[seed % 2]
        scenario = falling(economy(seed, 9), start) | {"format": "descending", "binding": True, "step": 1}
        played = play_badly(scenario, {"b0": (gone, from_round(2 + (12 - seed) * (start > 3) * 2 // 3))})
        assert walras.replay(played.lines).problems == []
        result, oracle = played.result, Oracle(scenario)
        for bidder, bundle in result["allocation"].items():
            assert int(result["discounts"][bidder]) <= 0
            assert int(result["payments"][bidder]) <= oracle.value(bidder, bundle)
        parts += bool(result.get("left") and result["allocation"]["b0"])
    assert parts


def test_a_bidder_who_left_and_gets_one_of_its_two_lots_pays_its_bid_for_one():
    wants = {"A": {"x": [100, 90]}, "B": {"x": [80, 80], "y": [75]}}
    bidders = [
        {"name": name, "valuation": {"kind": "marginal", "values": values}} for name, values in wants.items()
    ]
    goods = [{"name": "x", "supply": 3}, {"name": "y"}]
    rules = {"format": "descending", "target": "highest", "binding": True, "step": 10}
    scenario = falling({"goods": goods, "bidders": bidders}, 110) | rules
    seen = set()
    for seed in range(6):
        result = play_badly(scenario | {"seed": seed}, {"A": (gone, from_round(5))}).result
        seen.add((result["allocation"]["A"]["x"], result["payments"]["A"]))
    assert seen <= {(1, "100"), (2, "190")}
    assert (1, "100") in seen


@pytest.mark.parametrize(
    ("bidder", "refusal"),
    [
        ({"may_sell": {"x": 1}}, "with sellers or complements"),
        ({"budget": 5}, "budget: as-bid payments for several lots"),
    ],
)
def test_a_dutch_auction_has_no_sellers_and_no_budgets_for_several_lots(bidder, refusal):
    scenario = falling({"goods": [{"name": "x", "supply": 2}], "bidders": [{"name": "A"} | bidder]}, 9)
    with pytest.raises(ScenarioError, match=refusal):
        walras.simulate(scenario | {"format": "descending", "binding": True})
