"""`package-rounds` ends where brute force does, with a proof that the audit checks."""

import copy
import random
from itertools import combinations

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.formats.packages.rounds import next_round
from auctioneer.study.value_models import model_market
from tests.engine.playing import play, resealed, restore
from tests.extras import seeded
from tests.formats.packages.brute_force import Game, best_of_model, market, tables


def in_rounds(scenario):
    return scenario | {"format": "package-rounds"}


def check_vickrey(scenario, played):
    game, result = Game(scenario), walras.Result.model_validate(played.result)
    assert (result.gap, result.unsettled) == (0, [])
    for name, bid in game.bids_in(result.allocation).items():
        assert bid - result.payments[name] == game.welfare - game.without([name])
    verdict = walras.replay(played.lines)
    assert (verdict.problems, verdict.reservations, verdict.rerun) == ([], [], "same")


@seeded(20, 150)
def test_lists_of_bids_under_rules_and_limits(seeds):
    for seed in seeds:
        scenario = market(seed)
        # In rounds a budget bounds a package's value, and in a sealed list the sum of the accepted bids.
        for bidder in scenario["bidders"]:
            bidder.pop("budget", None)
        check_vickrey(scenario, play(in_rounds(scenario)))


@pytest.mark.parametrize("top", [3, 1000])
@seeded(8, 60)
def test_whole_tables_from_few_bids(seeds, top):
    named = listed = 0
    for seed in seeds:
        scenario = tables(seed, top)
        check_vickrey(scenario, played := play(in_rounds(scenario)))
        named += sum(len(answer["bids"]) for each in played.rounds for answer in each["answers"].values())
        listed += sum(len(bidder["valuation"]["bids"]) for bidder in scenario["bidders"])
    assert named < 0.6 * listed


@pytest.mark.parametrize("model", ["gsvm", "lsvm"])
def test_the_value_models_end_at_the_best_allocation(model):
    scenario = model_market(model, random.Random(4)) | {"seed": 1}
    result = walras.simulate(scenario)
    assert (result.format, result.gap, result.unsettled) == ("package-rounds", 0, [])
    assert result.welfare == best_of_model(scenario)


def test_a_budget_bounds_every_bid():
    scenario = in_rounds(tables(1, 1000))
    scenario["bidders"][0]["budget"] = 300
    played = play(scenario)
    answers = (each["answers"].get("b0", {"bids": []}) for each in played.rounds)
    assert max(int(bid["value"]) for answer in answers for bid in answer["bids"]) == 300


def test_stopped_early_the_best_of_the_bids_stands_with_its_gap():
    scenario = tables(2, 1000)
    game, played = Game(scenario), play(in_rounds(scenario) | {"max_rounds": 1})
    result = walras.Result.model_validate(played.result)
    assert 0 < game.welfare - result.welfare <= result.gap
    assert result.unsettled == [name for name, bundle in result.allocation.items() if bundle]
    assert walras.replay(played.lines).problems == []


def test_the_gap_never_understates_and_closes():
    scenario = tables(3, 1000)
    reports = [each["report"] for each in play(in_rounds(scenario)).rounds]
    best = Game(scenario).welfare
    assert all(int(each["best"]) <= best <= int(each["best"]) + int(each["gap"]) for each in reports)
    assert int(reports[0]["gap"]) > 0 == int(reports[-1]["gap"])


def test_a_bidder_with_endless_equal_packages_cannot_stall_it(monkeypatch):
    monkeypatch.setattr(next_round, "_MOST_BIDS", 500)
    names = [f"g{number}" for number in range(30)]
    fresh = (dict.fromkeys(each, 1) for size in (3, 4) for each in combinations(names[1:], size - 1))
    everything = {"kind": "bids", "bids": [{"bundle": dict.fromkeys(names, 1), "value": 900}]}
    scenario = {"goods": [{"name": name} for name in names], "seed": 1}
    scenario["bidders"] = [{"name": "staller"}, {"name": "Ann", "valuation": everything}]

    def stall(question):
        bids = []
        for bundle in (next(fresh) | {"g0": 1} for _ in range(question["count"])):
            caps = (
                int(bound["leaves"]) + sum(int(bound["prices"][good]) for good in bundle)
                for bound in question["earlier"]["bounds"]
            )
            bids.append({"bundle": bundle, "value": max(min(caps, default=800), 0)})
        return {"bids": bids}

    played = play(in_rounds(scenario), {"staller": stall})
    assert played.result["status"] == "finished" and played.result["rounds"] < 40
    assert played.result["allocation"]["Ann"] and 800 <= int(played.result["payments"]["Ann"]) <= 900
    assert walras.replay(played.lines).problems == []


def test_refusals_name_the_round_that_binds():
    goods = [{"name": name} for name in "ABC"]
    auction = Auction(
        read_scenario(in_rounds({"goods": goods, "bidders": [{"name": "Ann"}, {"name": "Bo"}]}))
    )

    def bids(**values):
        return {
            "bids": [{"bundle": dict.fromkeys(goods, 1), "value": value} for goods, value in values.items()]
        }

    auction.close({"Ann": bids(ABC=30, AB=25, BC=24), "Bo": bids(ABC=29, AC=26, BC=25)})
    for answer, cause in [
        (bids(A=25), "round 1 allows at most 24"),
        (bids(AB=20), "has a bid of 25 already"),
        (bids(A=1, B=1, C=1, AC=1), "the round asks for 3"),
        ({"bids": [{"bundle": {"A": 2}, "value": 1}]}, "the supply is only 1"),
        ({"bids": [{"bundle": {}, "value": 1}]}, "at least one lot"),
        ({"bids": 2 * bids(A=1)["bids"]}, "twice"),
    ]:
        with pytest.raises(walras.AnswerError, match=cause):
            auction.judge("Ann", answer)


def test_an_auction_is_taken_up_from_its_log_without_solving_again(monkeypatch):
    played = play(in_rounds(tables(3, 1000)))
    monkeypatch.setattr(next_round.Planner, "step", None)
    assert restore(played.entries).result.to_json() | {"welfare": 0} == played.result | {"welfare": 0}


def test_the_audit_refuses_a_proof_that_the_answers_do_not_give():
    entries = copy.deepcopy(play(in_rounds(tables(2, 1000)) | {"max_rounds": 1}).entries)
    entries[-1]["result"] |= {"gap": "0", "unsettled": []}
    entries[-1]["evidence"]["proofs"] = {"": 1}
    assert "the result's gap does not follow from the bids" in walras.replay(resealed(entries)).problems


def test_the_audit_refuses_a_bid_past_the_activity_rule():
    entries = copy.deepcopy(play(in_rounds(tables(3, 1000))).entries)
    next(iter(entries[2]["answers"].values()))["bids"][0]["value"] = "99999"
    assert "round 1 allows at most" in walras.replay(resealed(entries)).problems[0]


def test_a_stopped_solve_is_the_last_round():
    with walras.Watch() as watch:
        watch.stop()
        result = walras.simulate(in_rounds(tables(2, 1000)))
    assert (result.status, result.rounds) == ("finished", 1) and result.gap > 0
