"""Limits and ceilings, in every format and method, against brute force."""

import os
import random
from fractions import Fraction
from itertools import product

import pytest

import walras
from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.kinds import check_answer
from auctioneer.market import UNLIMITED, Market
from auctioneer.market.clearing.membership import contains
from auctioneer.market.demand import cut
from auctioneer.market.demand.direction import NOTHING, Direction
from auctioneer.market.demand.wire import SetDocument, accept_set, write_set
from auctioneer.market.valuations.build import build_valuation
from auctioneer.scenario.errors import AnswerError, MarketError, ScenarioError
from tests import markets
from tests.extras import crossed
from tests.oracle import Oracle

SEEDS = range(int(os.environ.get("WALRAS_TEST_SEEDS", "2")))
LIMITED = [
    markets.buyers,
    markets.overlapping_bids,
    markets.negative_bids,
    markets.tables,
    markets.traders,
    markets.complements,
    markets.procurement,
]


@pytest.fixture(params=["listed", "within"])
def form(request, monkeypatch):
    """Small ties are listed, so the form for large ones must be forced on them."""
    if request.param == "within":
        monkeypatch.setattr(cut, "_LISTED_POINTS", 0)


def audited(scenario):
    lines = []
    result = walras.simulate(scenario, log=lines.append)
    assert walras.replay(lines).problems == []
    return result


def run_and_check(scenario, run):
    oracle, target = Oracle(scenario), scenario.get("target", "lowest")
    if None in oracle.prices(target).values():
        return
    result = run(scenario).to_json()
    oracle.check(result, target)
    assert Fraction(result["welfare"]) == oracle.worth(result["allocation"])


@pytest.mark.parametrize("economy", LIMITED)
def test_a_limited_valuation_has_the_demand_of_the_allowed_bundles(economy, form):
    for seed in SEEDS:
        scenario, rng = markets.with_limits(economy(seed), seed), random.Random(seed)
        checked, oracle = parse_scenario(scenario), Oracle(scenario)
        market, bidder = Market(checked), checked.bidders[0]
        valuation = build_valuation(market, bidder.name, bidder.valuation)
        goods = range(len(market.goods))

        def best(prices, market=market, oracle=oracle, name=bidder.name):
            return oracle.demand(name, market.prices_out(prices))

        for _ in range(3):
            prices = tuple(sign * rng.randint(-1, 3) for sign in market.signs)
            fine = [price + Fraction(rng.randint(0, 2), 3) for price in prices]
            for at in (prices, fine):
                demand = valuation.demand(at)
                written = SetDocument.model_validate(write_set(market, demand))
                assert accept_set(market, bidder.name, written) == demand
                rows = product(
                    *(range(low, high + 1) for low, high in (demand.ranges.get(g, (0, 0)) for g in goods))
                )
                inside = [row for row in rows if contains(demand, dict(enumerate(row)))]
                assert {tuple(map(int.__mul__, row, market.signs)) for row in inside} == best(at)
            direction = Direction.of(
                rng.choice([1, -1]), rng.sample(goods, rng.randint(1, len(goods))), len(goods)
            )
            path = [best(direction.move(prices, Fraction(half, 2))) for half in range(13)]
            new = [after for after in range(1, 7) if path[2 * after] != path[2 * after - 1]]
            assert [after for after, _ in valuation.changes(prices, direction, 6)] == new


@pytest.mark.parametrize(
    ("economy", "name"),
    crossed(LIMITED, ["ausubel", "product-mix"])
    + crossed(LIMITED, ["descending", "steepest-descent", "singleton", "cutting-plane"]),
)
def test_auctions_with_limits_match_the_oracle(economy, name):
    if (economy, name) == (markets.complements, "product-mix"):
        name = "double-track"
    for seed in SEEDS if name in ("ausubel", "product-mix") else SEEDS[::3]:
        seed += 100 * len(name)
        scenario = markets.with_starts(markets.with_limits(economy(seed), seed), seed)
        run_and_check(scenario | {"format": name, "target": ["lowest", "highest"][seed % 4 == 0]}, audited)


@pytest.mark.parametrize("name", ["vickrey-english", "vickrey-dutch", "vickrey-english-dutch", "two-phase"])
def test_formats_for_one_lot_keep_limits(name):
    for seed in SEEDS:
        scenario = markets.with_starts(markets.with_limits(markets.one_lot_each(seed), seed), seed)
        run_and_check(scenario | {"format": name}, audited)


@pytest.mark.parametrize("name", ["ausubel", "singleton", "product-mix"])
def test_ties_too_large_to_list_give_the_same_results(name, monkeypatch):
    monkeypatch.setattr(cut, "_LISTED_POINTS", 0)
    for seed, economy in product(SEEDS, (markets.overlapping_bids, markets.negative_bids)):
        run_and_check(markets.with_limits(economy(seed), seed) | {"format": name}, audited)


@pytest.mark.parametrize(
    ("economy", "method"),
    crossed(LIMITED, ["auto", "steepest-descent"])
    + crossed(LIMITED, ["exchange-graph", "cutting-plane", "general"]),
)
def test_every_method_keeps_limits_and_ceilings(economy, method):
    for seed in SEEDS if method != "general" else SEEDS[::3]:
        scenario = markets.with_limits(economy(seed + 50), seed) | {"target": ["lowest", "highest"][seed % 2]}
        run_and_check(scenario | {"binding": False}, lambda each: walras.solve(each, method))


def test_a_wide_tie_of_negative_bids_is_cut_to_the_supply():
    scenario = markets.wide_tie(0, 20, 3, 2) | {"binding": True, "payments": "clearing"}
    lines = []
    result = walras.simulate(scenario, log=lines.append)
    assert any('"within"' in line for line in lines)
    assert walras.replay(lines).problems == []
    supply = {good["name"]: good["supply"] for good in scenario["goods"]}
    solved = walras.solve(
        scenario | {"bidders": [each | {"may_buy": supply} for each in scenario["bidders"]]}
    )
    assert (result.prices, result.welfare) == (solved.prices, solved.welfare)


def test_a_function_is_cut_down_to_its_limits():
    scenario = {
        "goods": [{"name": "x", "supply": 3}, {"name": "y", "supply": 3}],
        "bidders": [{"name": "A", "may_buy": {"x": 1}, "max_lots": 2}],
    }
    result = walras.solve(scenario, valuations={"A": lambda held: 9 * held.get("x", 0) + held.get("y", 0)})
    assert result.allocation == {"A": {"x": 1, "y": 1}}


def seat(**limits):
    goods = [{"name": "x", "supply": 3}, {"name": "y", "supply": 3}]
    rules = {field: limits.pop(field) for field in ("format", "binding", "payments") if field in limits}
    return Market(
        parse_scenario({"binding": False} | rules | {"goods": goods, "bidders": [{"name": "A"} | limits]})
    )


def ask(market, kind, answer):
    prices = {"x": "0", "y": "0"}
    question = {"kind": kind, "round": 1, "prices": [prices] if kind == "bundle" else prices}
    # A replica that holds only the seat's brief must judge alike.
    return check_answer(Market(market.brief("A")), "A", question, answer)


def bid(quantity, **values):
    return {"quantity": quantity, "values": values}


@pytest.mark.parametrize(
    ("limits", "bundle", "refusal"),
    [
        ({"may_buy": {"x": 1}}, {"x": 2}, 'buys 2 of "x", but may_buy allows 1'),
        ({"max_lots": 2}, {"x": 2, "y": 1}, "takes 3 lots in all, but max_lots allows 2"),
        ({"binding": True, "may_buy": {"x": 5}}, {"x": 4}, 'buys 4 of "x", but the supply is only 3'),
    ],
)
def test_an_answer_past_a_limit_is_refused_with_the_limit_named(limits, bundle, refusal):
    answers = {"demand": {"demand": {"base": bundle}}, "bundle": {"bundles": [bundle]}}
    for kind, answer in answers.items():
        with pytest.raises(AnswerError, match=refusal):
            ask(seat(**limits), kind, answer)
        ask(seat(), kind, answer)
    sealed, bids = seat(**limits, format="product-mix"), [bid(lots, **{g: 5}) for g, lots in bundle.items()]
    if "binding" in limits:
        ask(sealed, "bids", {"bids": bids})
    else:
        with pytest.raises(AnswerError, match=refusal):
            ask(sealed, "bids", {"bids": bids})
        ask(sealed, "bids", {"bids": bids, "within_limits": True})


def test_rights_give_both_ends():
    market = seat(binding=True, may_sell={"y": 2}, may_buy={"x": 7})
    assert [market.rights("A", place) for place in (0, 1, NOTHING)] == [
        (0, 3),
        (-2, UNLIMITED),
        (-UNLIMITED, UNLIMITED),
    ]


@pytest.mark.parametrize(("second", "lots"), [(50, {"x": 2}), (51, {"x": 1})])
def test_the_house_cuts_a_sealed_list_that_would_pass_the_budget(second, lots):
    goods, bidders = [{"name": "x", "supply": 2, "reserve": second}], [{"name": "A", "budget": 100}]
    scenario = {"format": "product-mix", "goods": goods, "bidders": bidders}
    result = walras.simulate(scenario, answerers={"A": lambda _: {"bids": [bid(1, x=100), bid(1, x=60)]}})
    assert result.allocation == {"A": lots}


@pytest.mark.parametrize(("budget", "lots"), [(9, 1), (10, 2), (14, 2), (15, 3), (20, 4)])
def test_bids_are_cut_no_further_than_the_budget_needs(budget, lots):
    bidder = {"name": "A", "budget": budget, "valuation": {"kind": "bids", "bids": [bid(4, x=5)]}}
    scenario = {
        "format": "product-mix",
        "goods": [{"name": "x", "supply": 9, "reserve": 5}],
        "bidders": [bidder],
    }
    assert walras.solve(scenario).allocation == {"A": {"x": lots}}


@pytest.mark.parametrize(
    "economy", [markets.buyers, markets.tables, markets.negative_bids, markets.overlapping_bids]
)
def test_bots_and_solve_keep_within_a_budget_alike(economy):
    for seed in SEEDS:
        scenario = markets.with_limits(economy(seed), seed) | {
            "format": "product-mix",
            "payments": "clearing",
            "target": "highest",
        }
        scenario["bidders"] = [each | {"budget": 2 + seed % 7} for each in scenario["bidders"]]
        result = audited(scenario)
        assert max(result.payments.values()) <= 2 + seed % 7
        assert result.prices == walras.solve(scenario).prices


@pytest.mark.parametrize(
    ("limits", "refusal"),
    [
        ({"may_buy": {"xx": 1}}, r'bidders\[0\] \(A\).may_buy: there is no good "xx"; did you mean "x"'),
        ({"budget": -5, "binding": True}, "budget: cannot be below 0"),
        ({"max_lots": 1, "may_sell": {"x": 1}, "may_buy": {"y": 1}}, 'who sells and also buys "y"'),
    ],
)
def test_limits_that_cannot_be_kept_are_refused(limits, refusal):
    with pytest.raises(ScenarioError, match=refusal):
        seat(**limits)


def offer(name, lots, cost):
    bids = [bid(lots, x=cost) | {"side": "sell"}]
    return {"name": name, "may_sell": {"x": lots}, "valuation": {"kind": "bids", "bids": bids}}


@pytest.mark.parametrize("name", ["ausubel", "steepest-descent", "singleton", "cutting-plane", "product-mix"])
def test_a_ceiling_bounds_what_a_pivotal_seller_is_paid(name):
    scenario = {
        "format": name,
        "goods": [{"name": "x", "supply": -8}],
        "bidders": [offer("A", 10, 20), offer("B", 4, 35)],
    }
    with pytest.raises(ScenarioError, match="a ceiling would bound"):
        walras.simulate(scenario)
    assert walras.simulate(scenario | {"binding": False}).status == "failed"
    with pytest.raises(MarketError):
        walras.solve(scenario)
    scenario["goods"][0]["ceiling"] = 150
    assert audited(scenario).payments == {"A": -(4 * 35 + 4 * 150), "B": 0}
    scenario["goods"][0]["supply"] = -20
    result = audited(scenario)
    assert (result.prices, result.unmet, result.unsold) == ({"x": 150}, {"x": 6}, {})


def test_no_claim_in_settlement_lifts_a_payment_past_the_ceiling():
    buyer = {"name": "B", "valuation": {"kind": "unit-demand", "values": {"x": 10**9}}}
    scenario = {"goods": [{"name": "x", "supply": 0, "ceiling": 150}], "bidders": [offer("S", 1, 20), buyer]}
    assert audited(scenario).payments == {"S": -150, "B": 20}


@pytest.mark.parametrize(
    ("good", "refusal"),
    [
        ({"name": "y", "ceiling": 5}, "nobody may sell this good"),
        ({"name": "y", "supply": -1, "ceiling": 0}, "must be above the reserve 0"),
        ({"name": "y", "supply": -1, "ceiling": 5, "start": 6}, "the start 6 is above the ceiling 5"),
        ({"name": "y", "supply": -1, "ceiling": 5.5}, "the ceiling is not a multiple of the tick"),
    ],
)
def test_a_ceiling_that_makes_no_sense_is_refused(good, refusal):
    with pytest.raises(ScenarioError, match=refusal):
        parse_scenario({"goods": [{"name": "x"}, good], "bidders": [offer("S", 1, 1)]})
