"""Every interactive format, played with bidders who are lazy, erratic, spiteful or gone."""

import os
import random
from collections import Counter
from itertools import pairwise

import pytest

from auctioneer.engine.replay import replay
from auctioneer.scenario.formats import FORMATS
from tests import markets
from tests.engine.misbehaving import HABITS, from_round, gone, in_settlement, play_badly
from tests.engine.playing import play
from tests.extras import extra, picked, seeded
from tests.oracle import Oracle, amount

FAMILIES = ("legs", "single_bundle", "serial_vickrey")


def family(name):
    return FORMATS[name].code.split(".")[2]


INTERACTIVE = [name for name in FORMATS if family(name) in FAMILIES]
ASCENDING = ("ausubel", "vickrey-english")
SEEDS = int(os.environ.get("WALRAS_TEST_SEEDS", "12"))


def market_for(name, seed):
    if FORMATS[name].one_lot:
        scenario = markets.one_lot_each(seed, top=9)
    elif name == "double-track":
        scenario = markets.complements(seed)
    else:
        scenario = (markets.buyers, markets.buyers, markets.tables, markets.negative_bids)[seed % 4](seed)
    if name in ("descending", "vickrey-dutch", "double-track"):
        falling = [good.get("complement", name != "double-track") for good in scenario["goods"]]
        scenario["goods"] = [
            good | {"start": 12} if falls else good
            for good, falls in zip(scenario["goods"], falling, strict=True)
        ]
    elif name not in (*ASCENDING, "serial-vickrey"):
        scenario = markets.with_starts(scenario, seed)
    return scenario | {"format": name}


def with_habits(scenario, seed, when=None, most=2):
    rng = random.Random(seed)
    names = [bidder["name"] for bidder in scenario["bidders"]]
    chosen = rng.sample(names, rng.randint(1, min(most, len(names))))
    moments = [in_settlement, *map(from_round, (1, 2, 2, 3, 4, 6))]
    return {name: (rng.choice(HABITS), when or rng.choice(moments)) for name in chosen}


def check_bounds(scenario, played, unreliable):
    """The auction finishes, the audit passes, and every payment is within its bounds."""
    result, oracle = played.result, Oracle(scenario | {"binding": False})
    assert result["status"] == "finished", result["reason"]
    assert replay(played.lines).problems == []
    reserves = {good["name"]: good.get("reserve", 0) for good in scenario["goods"]}
    for bidder, bundle in result["allocation"].items():
        paid = amount(result["payments"][bidder])
        assert sum(reserves[good] * lots for good, lots in bundle.items()) <= paid
        assert paid <= sum(amount(result["prices"][good]) * lots for good, lots in bundle.items())
        if bidder not in unreliable:
            assert paid <= oracle.value(bidder, bundle) - oracle.value(bidder, {})


@pytest.mark.parametrize("name", INTERACTIVE)
@picked([5, 6, 7, 8], SEEDS)
def test_binding_bids_hold_whatever_some_bidders_do(name, seeds):
    seen = Counter()
    for seed in seeds:
        scenario = market_for(name, seed)
        habits = with_habits(scenario, seed)
        played = play_badly(scenario, habits, seed)
        check_bounds(
            scenario,
            played,
            {bidder for bidder, (habit, _) in habits.items() if habit is not gone}
            | (set(habits) if name == "double-track" else set()),
        )
        assert played.result["withdrawn"] == []
        assert set(played.result["left"]) <= set(habits)
        seen.update(left=len(played.result["left"]), refused=len(played.refusals))
        if name in ASCENDING:
            assert all(
                a <= b for one, other in pairwise(played.path) for a, b in zip(one, other, strict=True)
            )
            clinched = Counter()
            for each in played.reported("clinches"):
                clinched[each["bidder"]] += each["lots"]
            assert all(
                sum(played.result["allocation"][each].values()) == lots for each, lots in clinched.items()
            )
    assert seen["left"]


@pytest.mark.parametrize("name", INTERACTIVE)
@seeded(2, SEEDS)
def test_without_binding_one_bidder_cannot_pump_a_payment_or_harm_the_sincere(name, seeds):
    for seed in seeds:
        scenario = market_for(name, seed) | {"binding": False}
        habits = with_habits(scenario, seed, most=1)
        played = play_badly(scenario, habits, seed)
        endless = family(name) == "legs" and "at the limit" in played.result.get("reason", "")
        if len(scenario["bidders"]) > 1 and not endless:
            check_bounds(scenario, played, habits)


@pytest.mark.parametrize("name", ["ausubel", "descending", "steepest-descent", "singleton", "cutting-plane"])
@seeded(2, SEEDS)
def test_nothing_said_in_settlement_changes_a_price_or_a_bundle(name, seeds):
    cut_short = 0
    for seed in seeds:
        scenario = markets.large(seed, 2, 4, 11, 3) | {"format": name, "binding": seed % 2 == 0}
        if name == "descending":
            scenario = markets.with_starts(scenario, seed, 12, 12)
        habits = with_habits(scenario, seed, in_settlement, most=4)
        played, sincere = play_badly(scenario, habits, seed), play(scenario).result
        check_bounds(scenario, played, ())
        assert [played.result[field] for field in ("prices", "allocation")] == [
            sincere["prices"],
            sincere["allocation"],
        ]
        cut_short += bool(played.result["unsettled"])
    assert cut_short


@pytest.mark.parametrize("name", INTERACTIVE)
@seeded(3, SEEDS // 2)
def test_sincere_results_are_those_of_valuations_cut_to_the_supply(name, seeds):
    for seed in seeds:
        scenario = market_for(name, seed)
        oracle = Oracle(scenario)
        played = play(scenario)
        oracle.check(played.result, payments=None if name == "serial-vickrey" else "vickrey")
        assert (played.result["left"], played.result["unsettled"], played.reported("flags")) == ([], [], [])


@pytest.mark.parametrize("name", ["ausubel", "two-phase", "singleton", "serial-vickrey"])
@picked([8, 9], SEEDS)
def test_the_operator_can_strike_out_a_bidder_beside_those_who_are_held(name, seeds):
    for seed in seeds:
        scenario = market_for(name, seed)
        habits, struck = with_habits(scenario, seed), scenario["bidders"][0]["name"]
        rounds = play_badly(scenario, habits, seed).result["rounds"]
        played = play_badly(
            scenario, habits, seed, {random.Random(seed).randint(1, rounds): {struck: "struck"}}
        )
        if len(scenario["bidders"]) > 1:
            check_bounds(scenario, played, habits)
            assert (played.result["withdrawn"], played.result["allocation"][struck]) == ([struck], {})


@pytest.mark.parametrize(
    ("name", "economy"),
    [
        ("steepest-descent", markets.network),
        ("steepest-descent", markets.traders),
        ("singleton", markets.traders),
        extra("singleton", markets.network),
    ],
)
def test_a_trader_who_leaves_is_never_left_with_half_a_deal(name, economy):
    held = 0
    for seed in range(SEEDS):
        scenario = economy(seed) | {"format": name, "payments": "clearing"}
        played = play_badly(scenario, {"b0": (gone, from_round(2 + seed % 3))})
        result, oracle = played.result, Oracle(scenario | {"binding": False})
        if result["status"] == "finished":
            gain = oracle.value("b0", result["allocation"]["b0"]) - oracle.value("b0", {})
            assert gain >= amount(result["payments"]["b0"])
            held += bool(result["left"] and result["allocation"]["b0"])
        else:
            assert "no end in sight" in result["reason"] or "still moving" in result["reason"]
        assert replay(played.lines).problems == []
    assert held
