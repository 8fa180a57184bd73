"""The four payment rules: their amounts, and whether honesty pays best under them."""

import copy
import random
from collections import Counter

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.scenario_warnings import warnings
from tests import markets
from tests.engine.misbehaving import from_round, gone, play_badly
from tests.engine.playing import example, play
from tests.extras import picked, seeded
from tests.oracle import Oracle, amount


@pytest.mark.parametrize(
    ("rule", "start", "paid"),
    [
        ("vickrey", 0, [8, 0, 0]),
        ("clearing", 0, [8, 0, 0]),
        ("drexl-kleiner", 0, [13, 5, 8]),
        ("ausubel", 0, [13, 5, 8]),
        ("drexl-kleiner", 6, [2, -6, -4]),
        ("ausubel", 6, [8, 0, 2]),
    ],
)
def test_one_item_worth_10_8_and_5(rule, start, paid):
    result = play(example("one-item", payments=rule, goods=[{"name": "painting", "start": start}])).result
    assert list(map(amount, result["payments"].values())) == paid
    assert amount(result["house_balance"]) == sum(paid)


@pytest.mark.parametrize("rule", ["drexl-kleiner", "ausubel"])
@pytest.mark.parametrize("economy", [markets.buyers, markets.network, markets.complements])
@seeded(2, 15)
def test_path_payments_are_groves_payments_tied_to_the_start(economy, rule, seeds):
    """Drexl and Kleiner (2015), Theorem 4: a bidder keeps welfare less the others' starting utility."""
    for seed in seeds:
        scenario = markets.with_starts(economy(seed), seed) | {"format": "steepest-descent", "payments": rule}
        oracle, result = Oracle(scenario), play(scenario).result
        start = {good["name"]: good["start"] for good in scenario["goods"] + scenario["trades"]}
        worth = sum(price * lots for price, lots in zip(start.values(), oracle.supply, strict=True))
        for bidder, bundle in result["allocation"].items():
            others = sum(oracle.utility(other, start) for other in oracle.tables if other != bidder)
            kept = oracle.welfare() - others - (worth if rule == "ausubel" else 0)
            assert oracle.value(bidder, bundle) - amount(result["payments"][bidder]) == kept


def test_five_licences_are_clinched_as_the_others_drop_out():
    played = play(example("five-licences"))
    clinches = [(each["bidder"], each["lots"], each["price"]) for each in played.reported("clinches")]
    assert clinches == [("A", 1, "65"), ("A", 1, "75"), ("C", 1, "75"), ("A", 1, "85"), ("C", 1, "85")]
    assert played.rounds[-1]["report"]["clinched"] == {"A": 3, "C": 2}
    assert played.result["payments"] == {"A": "225", "B": "0", "C": "160", "D": "0", "E": "0"}
    assert played.result["discounts"] == {"A": "30", "B": "0", "C": "10", "D": "0", "E": "0"}


@pytest.mark.parametrize("target", ["lowest", "highest"])
@seeded(15, 60)
def test_for_one_good_the_clinches_add_up_to_the_payments_with_no_settlement_round(target, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        bidders = [
            {"name": str(n), "valuation": markets.marginal(rng, ["x"], 8)} for n in range(rng.randint(1, 4))
        ]
        good = {"name": "x", "supply": rng.randint(1, 5), "reserve": rng.randint(0, 2)}
        played = play({"seed": seed, "target": target, "goods": [good], "bidders": bidders})
        paid, lots = Counter(), Counter()
        for each in played.reported("clinches"):
            paid[each["bidder"]] += each["lots"] * amount(each["price"])
            lots[each["bidder"]] += each["lots"]
        assert played.result["settlement_rounds"] == 0
        for name, bundle in played.result["allocation"].items():
            assert (lots[name], paid[name]) == (bundle.get("x", 0), amount(played.result["payments"][name]))


def test_unit_demand_ascending_pays_the_prices_with_no_settlement_round():
    for seed in range(30):
        result = play(markets.one_lot_each(seed) | {"format": "vickrey-english"}).result
        assert (result["settlement_rounds"], set(result["discounts"].values())) == (0, {"0"})


def test_sellers_can_leave_the_house_a_deficit_of_which_it_was_warned():
    scenario = example("supply-chain")
    result = play(scenario).result
    Oracle(scenario).check(result)
    assert result["house_balance"] == "-9"
    assert "deficit" in warnings(read_scenario(scenario))[0]
    assert warnings(read_scenario(scenario | {"payments": "clearing"})) == []


def shaded(valuation, rng):
    """The valuation with other values, and perhaps fewer lots."""
    lie = copy.deepcopy(valuation)
    if lie["kind"] == "table":
        shift = {name: rng.randint(-4, 4) for entry in lie["entries"] for name in entry["bundle"]}
        for entry in lie["entries"]:
            entry["value"] += sum(shift[name] * lots for name, lots in entry["bundle"].items())
    for values in [lie.get("values", {}), *(bid["values"] for bid in lie.get("bids", []))]:
        for name, value in values.items():
            if isinstance(value, list):
                kept = value[: rng.randint(1, len(value))]
                values[name] = sorted((each + rng.randint(-4, 2) for each in kept), reverse=True)
            else:
                values[name] = value + rng.randint(-4, 4)
    return lie


@pytest.mark.parametrize("rule", ["vickrey", "drexl-kleiner", "ausubel", "clearing"])
@picked([4, 5, 6, 7], 24)
def test_only_under_clearing_payments_does_a_misreport_gain(rule, seeds):
    gains = changed = 0
    for seed in seeds:
        rng = random.Random(seed)
        economy = [markets.buyers, markets.buyers, markets.network, markets.complements][seed % 4]
        scenario = markets.with_starts(economy(seed), seed) | {"format": "two-phase", "payments": rule}
        oracle, liar = Oracle(scenario), rng.choice(scenario["bidders"])

        def surplus(valuation, scenario=scenario, oracle=oracle, liar=liar):
            bidders = [
                each | {"valuation": valuation} if each is liar else each for each in scenario["bidders"]
            ]
            result = play(scenario | {"bidders": bidders}).result
            name = liar["name"]
            return oracle.value(name, result["allocation"][name]) - amount(result["payments"][name])

        honest = surplus(liar["valuation"])
        outcomes = [surplus(shaded(liar["valuation"], rng)) for _ in range(8)]
        gains += sum(each > honest for each in outcomes)
        changed += sum(each != honest for each in outcomes)
    assert changed > 30 / 24 * len(seeds)
    assert (gains > 0) == (rule == "clearing")


@pytest.mark.parametrize("binding", [False, True])
@seeded(2, 16)
def test_under_vickrey_payments_leaving_gains_nothing(binding, seeds):
    changed = 0
    for seed in seeds:
        scenario = markets.large(seed, 2, 3, 9, 2) | {"binding": binding, "step": 2}
        if seed % 2:
            scenario = markets.with_starts(scenario, seed) | {"format": "two-phase"}
        oracle, honest = Oracle(scenario), play(scenario).result

        def surplus(result, oracle=oracle):
            return oracle.value("b0", result["allocation"]["b0"]) - amount(result["payments"]["b0"])

        for number in range(1, honest["rounds"] + 1):
            left = play_badly(scenario, {"b0": (gone, from_round(number))}).result
            assert 0 <= surplus(left) <= surplus(honest)
            changed += surplus(left) < surplus(honest)
    assert changed > 10 / 16 * len(seeds)
