"""The rules of a round, in cases worked by hand."""

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.log import outcome_entry, round_entry, scenario_entry
from auctioneer.engine.replay import replay
from auctioneer.scenario.errors import AnswerError, ScenarioError
from tests.engine.playing import example, play, resealed, restore
from tests.formats.spectrum_clock.bidding import CLOCK, after_round_one, bids


def test_a_switch_applies_only_as_far_as_the_cut_does():
    auction = after_round_one(budget=900)
    assert auction.question("A") == {
        "kind": "quantities",
        "round": 2,
        "settlement": False,
        "prices": {"low": "220", "mid": "90"},
        "clock_prices": {"low": "242", "mid": "99"},
        "holding": {"low": 3},
        "eligibility": 6,
        "within_budget": True,
    }
    report = auction.close({"A": bids(("low", 1, 231), ("mid", 4, 91)), "B": bids()})["report"]
    assert report["private"]["A"]["bids"] == [
        {"good": "mid", "lots": 4, "price": "91", "change": 4, "applied": 2, "stopped_by": "eligibility"},
        {"good": "low", "lots": 1, "price": "231", "change": -2, "applied": 1, "stopped_by": "supply"},
    ]
    result = auction.result
    assert (result.prices, result.payments) == ({"low": 231, "mid": 90}, {"A": 642, "B": 231})
    assert result.unsold == {"mid": 4}


@pytest.mark.parametrize(
    ("limits", "answer", "cause"),
    [
        ({}, bids(("low", 2, "230.5")), r'bids\[0\]: 230.5 for "low" is not a multiple of the tick 1$'),
        ({}, bids(("low", 2, 243)), "outside this round's prices; it must be from 220 to 242"),
        ({}, bids(("low", 2, 219)), "outside this round's prices"),
        ({}, bids(("low", 2)), "needs a price, from 220 to 242"),
        (
            {},
            bids(("low", 2, 240), ("low", 1, 230)),
            r"bids\[0\]: .* both directions, from 3 to 1 and then to 2",
        ),
        ({}, bids(("low", 2, 230), ("low", 1, 230)), "each needs a price of its own"),
        ({}, bids(("mid", 1, 90)), "uses 7 points, but the eligibility is 6"),
        ({}, bids(("low", 4, 230)), "the supply is only 3"),
        ({}, bids(("lows", 1, 230)), 'did you mean "low"'),
        ({}, bids(("low", -1, 230)), r"bids\[0\].lots"),
        ({"may_buy": {"mid": 1}}, bids(("low", 2, 230), ("mid", 2, 90)), "may_buy allows 1"),
        ({"max_lots": 3}, bids(("low", 2, 230), ("mid", 2, 90)), "4 lots in all, but max_lots allows 3"),
    ],
)
def test_a_bad_bid_is_refused_with_its_cause_and_can_be_corrected(limits, answer, cause):
    auction = after_round_one(**limits)
    with pytest.raises(AnswerError, match=cause):
        auction.close({"A": answer, "B": bids()})
    auction.close({"A": bids(("low", 0, 233)), "B": bids()})
    assert auction.result.payments == {"A": 466, "B": 233}


def test_a_rise_waits_for_room_under_max_lots():
    auction = after_round_one(max_lots=3)
    report = auction.close({"A": bids(("low", 1, 231), ("mid", 2, 91)), "B": bids()})["report"]
    assert report["private"]["A"]["bids"][0]["stopped_by"] == "max_lots"
    assert auction.result.allocation["A"] == {"low": 2, "mid": 1}


def test_the_house_cuts_a_lot_at_the_last_price_at_which_the_budget_pays_for_all():
    auction = after_round_one(budget=700)
    report = auction.close({"A": bids(), "B": bids()})["report"]
    assert report["private"]["A"]["bids"][0] == {
        "good": "low",
        "lots": 2,
        "price": "233",
        "change": -1,
        "applied": 1,
    }
    assert (auction.result.payments, auction.result.at_budget) == ({"A": 466, "B": 233}, ["A"])


def test_the_house_leaves_out_the_added_lots_that_the_budget_does_not_pay_for():
    goods = [{"name": "low", "supply": 3, "reserve": 220}, {"name": "mid", "supply": 6, "reserve": 90}]
    auction = Auction(read_scenario(CLOCK | {"goods": goods, "bidders": [{"name": "A", "budget": 500}]}))
    auction.close({"A": bids(("low", 3), ("mid", 2))})
    assert (auction.result.allocation["A"], auction.result.payments["A"]) == ({"low": 1, "mid": 2}, 400)


@pytest.mark.parametrize("binding", [{}, {"binding": False}])
def test_a_bidder_who_leaves_keeps_what_nobody_else_wants(binding):
    scenario = CLOCK | binding | {"goods": [{"name": "x", "supply": 3, "reserve": 10}]}
    answerers = {
        "A": lambda question: (
            bids(("x", 3)) if question["round"] == 1 else bids() if question["round"] == 2 else None
        ),
        "B": lambda question: bids(("x", 2)) if question["round"] == 1 else bids(),
    }
    played = play(scenario | {"bidders": [{"name": "A"}, {"name": "B"}]}, answerers)
    assert (played.result["payments"], played.result["left"]) == ({"A": "11", "B": "22"}, ["A"])
    verdict = replay(played.lines)
    assert verdict.ok
    assert [each["answer"] for each in verdict.house_answers] == [bids(("x", 0, "11"))]


def test_bidders_who_never_let_go_are_held_at_the_limit_on_prices():
    scenario = CLOCK | {"step": "9900%", "goods": [{"name": "x"}], "bidders": [{"name": "A"}, {"name": "B"}]}
    played = play(scenario, dict.fromkeys("AB", lambda asked: bids() if asked["holding"] else bids(("x", 1))))
    assert (played.result["prices"], played.result["left"]) == ({"x": str(10**12)}, ["A", "B"])
    assert replay(played.lines).ok


def test_striking_a_bidder_out_starts_the_clock_again():
    document = example("spectrum-sale")
    scenario = read_scenario(document)
    auction = Auction(scenario)
    bots = {each.name: Bot(auction.market, each.name, each.valuation) for each in scenario.bidders}
    entries = [scenario_entry(None, auction.scenario)]
    while auction.result is None:
        answers = {name: bots[name].answer(auction.question(name)) for name in auction.asked["seats"]}
        entries.append(
            round_entry(auction.close(answers, {"south": "cheating"} if len(entries) == 3 else {}))
        )
        assert restore(entries).asked == auction.asked
    without = walras.simulate(document | {"bidders": document["bidders"][::2]})
    assert (auction.result.prices, auction.result.rounds) == (without.prices, without.rounds + 3)
    assert auction.result.allocation == without.allocation | {"south": {}}
    assert replay(resealed([*entries, outcome_entry(auction.result, {})])).problems == []


def test_an_answer_past_a_cap_is_refused_and_other_rules_are_not_taken():
    goods = [{"name": "low", "supply": 4}, {"name": "mid", "supply": 6}]
    scenario = CLOCK | {"goods": goods, "bidders": [{"name": "A"}, {"name": "B"}]}
    cap = {"kind": "cap", "weights": {"low": 10, "mid": 20}, "most": 80, "bidders": ["A"]}
    auction = Auction(read_scenario(scenario | {"rules": [cap]}))
    with pytest.raises(AnswerError, match="at most 80 by weight"):
        auction.judge("A", bids(("low", 3), ("mid", 3)))
    auction.close({"A": bids(("low", 2), ("mid", 3)), "B": bids(("low", 2), ("mid", 3))})
    assert auction.result.allocation["A"] == {"low": 2, "mid": 3}
    with pytest.raises(ScenarioError, match=r"rules\[1\].kind: .* only a cap"):
        read_scenario(scenario | {"rules": [cap, {"kind": "winners", "most": 1}]})
