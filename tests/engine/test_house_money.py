"""With no option set, the house pays no more than it meant to, and sells only what exists."""

import json
import random
from itertools import product
from pathlib import Path

import pytest

import walras
from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.deficit import check_deficit, missing_bounds
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.log import Chain, write_entry
from auctioneer.engine.replay import logged_scenario
from auctioneer.market import Market
from auctioneer.scenario.errors import AnswerError, ScenarioError
from tests import markets
from tests.engine.misbehaving import play_badly
from tests.engine.test_binding import with_habits
from tests.engine.test_limits import SEEDS, audited, bid, offer, run_and_check
from tests.extras import crossed

WITH_SELLERS = ["ausubel", "descending", "two-phase", "steepest-descent", "singleton", "cutting-plane"]
METHODS = ["auto", "steepest-descent", "exchange-graph", "general"]
WAYS = [*WITH_SELLERS, "product-mix", *(f"solve {method}" for method in METHODS)]


def case(name, **changes):
    return json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text("utf-8")) | changes


def run(scenario, way):
    if way.startswith("solve"):
        return walras.solve(scenario, way.split()[1])
    return audited(scenario | {"format": way})


def buyer(name, lots, value):
    return {"name": name, "valuation": {"kind": "bids", "bids": [bid(lots, x=value)]}}


@pytest.mark.parametrize("way", WAYS)
def test_a_supplier_cannot_buy_what_the_house_buys(way):
    result = run(case("buying-supplier"), way)
    assert result.allocation == {"s": {"x": -10}, "r": {}, "t": {}}
    assert result.house_balance == -250


def test_may_buy_lets_a_bidder_buy_beside_the_house():
    scenario = case("buying-supplier")
    scenario["bidders"][2]["may_buy"] = {"x": 3}
    assert audited(scenario).allocation["t"] == {"x": 3}


def test_an_answer_that_buys_what_the_house_buys_is_refused():
    market = Market(Market(parse_scenario(case("buying-supplier", format="product-mix"))).brief("t"))
    with pytest.raises(AnswerError, match='buys 1 of "x", which only the house may buy'):
        check_answer(market, "t", {"kind": "bids", "round": 1}, {"bids": [bid(1, x=69)]})


@pytest.mark.parametrize("way", WAYS)
def test_a_buyer_gets_only_the_lots_that_exist_at_a_ceiling(way):
    result = run(case("short-at-ceiling"), way)
    assert result.allocation == {"s": {"x": -2}, "b": {"x": 2}}
    assert (result.payments, result.welfare) == ({"s": -60, "b": 60}, 80)
    assert (result.unmet, result.rationed) == ({"x": 3}, {"b": {"x": 3}})


def test_asking_for_more_gains_no_larger_share_of_a_shortage():
    def shares(*wanted):
        bidders = [offer("S", 7, 1), *(buyer(f"b{n}", lots, 50) for n, lots in enumerate(wanted))]
        result = audited(case("short-at-ceiling", bidders=bidders))
        return [result.allocation[f"b{n}"]["x"] for n in range(len(wanted))]

    assert shares(1, 5, 9) == shares(1, 5, 10**6) == [1, 3, 3]


def test_the_odd_lot_of_a_shortage_goes_by_the_seed():
    scenario = case("short-at-ceiling", bidders=[offer("S", 1, 1), buyer("A", 1, 50), buyer("B", 1, 50)])
    assert {bool(audited(scenario | {"seed": seed}).allocation["A"]) for seed in range(8)} == {True, False}


def test_a_buyer_who_also_sells_is_cut_last():
    mill = {"kind": "bids", "bids": [bid(2, x=50), bid(2, y=1) | {"side": "sell"}]}
    scenario = case("short-at-ceiling")
    scenario["goods"].append({"name": "y", "supply": -2, "ceiling": 9})
    scenario["bidders"].append({"name": "mill", "may_sell": {"y": 2}, "valuation": mill})
    assert audited(scenario).allocation == {"s": {"x": -2}, "b": {}, "mill": {"x": 2, "y": -2}}


def test_a_house_that_says_so_supplies_what_is_missing():
    scenario = case("short-at-ceiling")
    scenario["goods"][0]["rationed"] = False
    assert audited(scenario).allocation["b"] == {"x": 5}


def test_a_shortage_that_could_not_be_shared_is_refused_at_creation():
    with pytest.raises(ScenarioError, match=r"goods\[0\] \(x\): ceiling: .* as-bid"):
        parse_scenario(case("short-at-ceiling", payments="as-bid"))
    admitted = parse_scenario(case("short-at-ceiling")).to_json()
    parse_scenario(admitted | {"payments": "as-bid", "goods": [admitted["goods"][0] | {"ceiling": None}]})
    scenario = case("short-at-ceiling")
    entries = [{"bundle": {}, "value": 0}, {"bundle": {"x": 5}, "value": 250}]
    scenario["bidders"][1]["valuation"] = {"kind": "table", "entries": entries}
    with pytest.raises(ScenarioError, match='could leave "b" with a bundle that its table lacks'):
        parse_scenario(scenario)


def test_a_function_is_valued_by_the_lots_that_it_gets():
    scenario = case("short-at-ceiling")
    result = walras.solve(scenario, valuations={"b": lambda held: 7 + 50 * min(held.get("x", 0), 5)})
    assert (result.allocation["b"], result.welfare) == ({"x": 2}, 80)


def test_the_audit_finds_a_shortage_shared_out_wrongly():
    lines = []
    bidders = [offer("S", 4, 1), buyer("A", 3, 50), buyer("B", 3, 50)]
    walras.simulate(case("short-at-ceiling", bidders=bidders), log=lines.append)
    entries = [json.loads(line) for line in lines]
    result = entries[-1]["result"]
    result["allocation"] |= {"A": {"x": 3}, "B": {"x": 1}}
    result["payments"] |= {"A": "90", "B": "30"}
    result["rationed"] = {"B": {"x": 2}}
    chain = Chain()
    bodies = ({key: part for key, part in each.items() if key not in ("seq", "hash")} for each in entries)
    problems = walras.replay([write_entry(chain.append(body)) for body in bodies]).problems
    assert "the shortage at a ceiling is not shared out by the rule" in problems


@pytest.mark.parametrize(
    ("name", "bidder", "bundle"), [("buying-supplier", "t", {"x": 10}), ("short-at-ceiling", "b", {"x": 5})]
)
def test_a_log_of_a_release_keeps_the_rules_that_it_ran_under(name, bidder, bundle):
    lines = (Path(__file__).parent / "released" / "house" / f"2-{name}.jsonl").read_text().splitlines()
    verdict = walras.replay(lines)
    assert (verdict.problems, verdict.result.allocation[bidder]) == ([], bundle)
    first, *rounds, _ = map(json.loads, lines)
    carried_on = Auction(logged_scenario(first))
    for closed in rounds:
        carried_on.take_up(closed)
    assert carried_on.result.allocation == verdict.result.allocation


def exchange(seed):
    """Few sellers, keen buyers and low ceilings."""
    rng, names = random.Random(seed), ["x", "y"]
    goods = [{"name": name, "supply": rng.randint(0, 1), "ceiling": rng.randint(2, 5)} for name in names]
    bidders = [{"name": f"b{n}", "valuation": markets.bids(rng, names, 8)} for n in range(3)]
    costs = [bid(1, x=rng.randint(0, 4), y=rng.randint(0, 4)) | {"side": "sell"}]
    seller = {"name": "s", "may_sell": {"x": 1, "y": 1}, "valuation": {"kind": "bids", "bids": costs}}
    return {"seed": seed, "goods": goods, "bidders": [*bidders, seller]}


def capacities(seed):
    """Sellers of several goods, each with a limit in all, who may also bid to buy what the house buys."""
    scenario, rng = markets.procurement(seed), random.Random(seed)
    for bidder in scenario["bidders"]:
        if "may_sell" in bidder:
            bidder.pop("may_buy", None)
            bidder["max_lots"] = rng.randint(0, 3)
            if bidder["max_lots"] and rng.random() < 0.3:
                bidder["valuation"]["bids"].append(bid(1, g0=rng.randint(1, 6)))
    return scenario


@pytest.mark.parametrize(
    ("economy", "way"),
    crossed([exchange, capacities], ["ausubel", "product-mix", "solve auto"])
    + crossed(
        [exchange, capacities], [way for way in WAYS if way not in ("ausubel", "product-mix", "solve auto")]
    ),
)
def test_shortages_and_sellers_limits_match_the_oracle(economy, way):
    for seed in range(3 * len(SEEDS)):
        rules = {"binding": False} if way.startswith("solve") else {"format": way}
        run_and_check(markets.with_starts(economy(seed), seed) | rules, lambda scenario: run(scenario, way))


@pytest.mark.parametrize("name", ["ausubel", "steepest-descent", "singleton", "cutting-plane"])
def test_both_bounds_hold_the_deficit_whatever_some_bidders_do(name):
    for seed in range(4 * len(SEEDS)):
        scenario = exchange(seed) | {"format": name}
        played = play_badly(scenario, with_habits(scenario, seed), seed)
        result, goods = played.result, scenario["goods"]
        assert result["status"] == "finished", result["reason"]
        assert walras.replay(played.lines).problems == []
        assert int(result["house_balance"]) >= -sum(good["ceiling"] for good in goods)
        for good in goods:
            assert sum(held.get(good["name"], 0) for held in result["allocation"].values()) <= good["supply"]


@pytest.mark.parametrize("way", WAYS)
def test_a_seller_is_held_to_its_max_lots(way):
    payments = "as-bid" if way == "product-mix" or way.startswith("solve") else "vickrey"
    result = run(case("seller-capacity", payments=payments), way)
    assert list(result.allocation["x"].values()) == [-1]
    assert sum(result.unmet.values()) == 1


def test_an_offer_past_a_sellers_max_lots_is_refused():
    scenario = case("seller-capacity")
    market = Market(Market(parse_scenario(scenario)).brief("x"))
    with pytest.raises(AnswerError, match="sells 2 lots in all, but max_lots allows 1"):
        check_answer(
            market, "x", {"kind": "bids", "round": 1}, {"bids": scenario["bidders"][0]["valuation"]["bids"]}
        )


def test_max_lots_is_refused_for_a_seller_whose_values_buy():
    scenario = case("short-at-ceiling")
    scenario["bidders"][1] |= {"may_sell": {"x": 1}, "max_lots": 1}
    with pytest.raises(ScenarioError, match=r'bidders\[1\] \(b\).max_lots: .* also buys "x"'):
        parse_scenario(scenario)


@pytest.mark.parametrize("name", ["exchange-no-ceiling", "exchange-no-floor"])
def test_an_exchange_with_one_bound_is_told_the_ways_out(name):
    scenario = case(name)
    with pytest.raises(ScenarioError, match=r"both a reserve and a ceiling.*clearing.*unbounded_deficit"):
        check_deficit(parse_scenario(scenario))
    bounded = [{"name": "x", "supply": 0, "ceiling": 70}]
    for way_out in ({"goods": bounded}, {"payments": "clearing"}, {"unbounded_deficit": True}):
        check_deficit(parse_scenario(scenario | way_out))


@pytest.mark.parametrize(
    ("good", "advice"),
    [({"supply": -1}, "give it a ceiling; or take"), ({"supply": 1, "reserve": None}, "give it a reserve")],
)
def test_clearing_is_not_advised_where_the_house_itself_trades(good, advice):
    bidders = [offer("A", 1, 5), offer("B", 1, 5)] if good["supply"] < 0 else [buyer("A", 1, 5)]
    with pytest.raises(ScenarioError, match=advice) as refusal:
        check_deficit(parse_scenario({"goods": [{"name": "x"} | good], "bidders": bidders}))
    assert "clearing" not in str(refusal.value)


@pytest.mark.parametrize("payments", ["vickrey", "clearing", "as-bid", "drexl-kleiner", "ausubel"])
def test_the_scenarios_refused_are_those_in_which_a_wild_word_costs_the_house(payments):
    """Each of two buyers and two sellers in turn names a wild amount, with or without its rival there."""
    wild, tried = 10**6, 0
    for supply, reserve, ceiling in product((-1, 0, 1), (0, None), (30, None)):
        good = {"name": "x", "supply": supply, "reserve": reserve, "ceiling": ceiling}
        rules = {
            "payments": payments,
            "goods": [good],
            "format": "product-mix" if payments == "as-bid" else "two-phase",
        }
        worst, flagged = 0, False
        for liar, word, alone in product("SB", (wild, -wild), (True, False)):
            amounts = {"S": 10, "B": 20} | {liar: word}
            bidders = [offer("S", 2, amounts["S"]), buyer("B", 2, amounts["B"])]
            bidders += [] if alone else [offer("S2", 1, 12), buyer("B2", 1, 18)]
            try:
                flagged |= bool(missing_bounds(parse_scenario(rules | {"bidders": bidders})))
                result = walras.simulate(rules | {"bidders": bidders})
            except ScenarioError:
                continue
            worst, tried = min(worst, result.house_balance), tried + 1
        assert flagged == (worst < -1000), good
    assert tried > 40
