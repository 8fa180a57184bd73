"""The three live package formats, with bidders who lie, change their minds, drive prices or leave."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.bot import Bot
from tests.engine.misbehaving import from_round, gone, in_settlement, play_badly
from tests.engine.playing import play
from tests.extras import seeded
from tests.formats.packages.brute_force import tables

GOODS = "ABCD"


def other_values(rng, top):
    return tables(rng.random(), top, GOODS, bidders=1)["bidders"][0]["valuation"]


def liar(market, name, rng):
    return Bot(market, name, other_values(rng, rng.choice([3, 9, 30]))).answer


def erratic(market, name, rng):
    """Has other values in every round, and pays no heed to what it said."""
    return lambda question: liar(market, name, rng)(
        {key: question[key] for key in question.keys() - {"earlier"}}
    )


def spiteful(market, name, rng):
    return Bot(market, name, other_values(rng, 10**4)).answer


def lazy(market, name, rng):
    return lambda question: {"bundle": {"A": 1}} if question["kind"] == "package" else {"bids": []}


HABITS = (liar, erratic, spiteful, lazy, gone)


def market_for(name, seed):
    scenario = tables(seed, 9, GOODS) | {"format": name}
    if name == "contiguous-blocks":
        scenario["bidders"] = [each | {"blocks": 1} for each in scenario["bidders"]]
    return scenario | ({"step": "50%"} if name == "combinatorial-clock" else {})


def gain(scenario, result, name):
    bids = next(each for each in scenario["bidders"] if each["name"] == name)["valuation"]["bids"]
    parts = (bid["value"] for bid in bids if bid["bundle"].keys() <= result["allocation"][name].keys())
    return max(parts, default=0) - int(result["payments"][name])


@pytest.mark.parametrize("name", ["package-rounds", "combinatorial-clock", "contiguous-blocks"])
@seeded(12, 80)
def test_it_ends_passes_its_audit_and_harms_nobody_sincere(name, seeds):
    seen = Counter()
    for seed in seeds:
        rng, scenario = random.Random(seed), market_for(name, seed)
        moments = [in_settlement, *map(from_round, (1, 1, 2, 3))]
        habits = {
            each: (rng.choice(HABITS), rng.choice(moments)) for each in rng.sample(["b0", "b1", "b2"], 2)
        }
        strikes = {rng.randint(1, 4): {"b0": "by the operator"}} if seed % 4 == 0 else {}
        played = play_badly(scenario, habits, seed, strikes)
        assert played.result["status"] == "finished", played.result["reason"]
        verdict = walras.replay(played.lines)
        assert (verdict.problems, verdict.reservations, verdict.rerun) == ([], [], "same")
        for bidder in ("b0", "b1", "b2"):
            assert int(played.result["payments"][bidder]) >= 0
            if bidder not in habits or habits[bidder][0] is gone:
                assert gain(scenario, played.result, bidder) >= 0
        seen.update(left=len(played.result["left"]), struck=len(played.result["withdrawn"]))
    assert seen["left"] and seen["struck"]


@seeded(6, 40)
def test_in_package_rounds_no_lie_and_no_leaving_gains(seeds):
    losses = 0
    for seed in seeds:
        scenario = market_for("package-rounds", seed)
        # So that the valuation that it reports is the whole truth about a bundle that it might be left with.
        for bidder in scenario["bidders"]:
            for bid in (bids := bidder["valuation"]["bids"]):
                bid["value"] = max(
                    each["value"] for each in bids if each["bundle"].keys() <= bid["bundle"].keys()
                )
        honest = gain(scenario, play(scenario).result, "b0")
        for habit in HABITS:
            for when in (from_round(1), from_round(2), in_settlement):
                got = gain(scenario, play_badly(scenario, {"b0": (habit, when)}, seed).result, "b0")
                assert got <= honest
                losses += got < honest
    assert losses


@pytest.mark.parametrize(
    "name", ["sealed-packages", "package-rounds", "combinatorial-clock", "contiguous-blocks"]
)
def test_a_tick_and_a_lot_only_scale_the_payments(name):
    scenario = market_for(name, 3)
    plain = play(scenario).result
    for bid in (bid for bidder in scenario["bidders"] for bid in bidder["valuation"]["bids"]):
        bid["value"] = str(Fraction(bid["value"], 8))
    scaled = play_badly(scenario | {"tick": "0.05", "lot": "2.5"}, {"b0": (gone, from_round(999))})
    assert scaled.result["allocation"] == plain["allocation"]
    assert {each: 8 * Fraction(paid) for each, paid in scaled.result["payments"].items()} == {
        each: int(paid) for each, paid in plain["payments"].items()
    }
    assert walras.replay(scaled.lines).problems == []
