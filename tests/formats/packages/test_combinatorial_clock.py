"""The clock's activity rule, the supplementary round's caps, and the outcome among all the bids."""

import copy

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from tests.engine.playing import play, resealed
from tests.extras import seeded
from tests.formats.packages.brute_force import Game, market, tables


def clocked(scenario, **rules):
    return scenario | {"format": "combinatorial-clock", **rules}


def as_bid(played):
    """The sealed market of every bid in the log."""
    bids = {name: [] for name in played.result["allocation"]}
    for entry in played.rounds:
        for name, answer in entry["answers"].items():
            if "bundle" in answer:
                prices = entry["question"]["prices"]
                cost = sum(int(prices[good]) * lots for good, lots in answer["bundle"].items())
                answer = {"bids": [answer | {"value": cost}] if answer["bundle"] else []}
            bids[name] += [bid | {"value": int(bid["value"]), "group": "x"} for bid in answer["bids"]]
    return bids


@seeded(15, 100)
def test_one_bid_of_each_wins_from_either_stage_and_pays_a_core_price(seeds):
    for seed in seeds:
        scenario = market(seed, top=12) if seed % 2 else tables(seed, 20, "ABC")
        played = play(clocked(scenario, step=2))
        result, lists = walras.Result.model_validate(played.result), as_bid(played)
        for name, own in lists.items():
            best = {
                frozenset(bid["bundle"].items()): bid for bid in sorted(own, key=lambda bid: bid["value"])
            }
            lists[name] = {"name": name, "valuation": {"kind": "bids", "bids": [*best.values()]}}
        game = Game(scenario | {"bidders": [*lists.values()]})
        kept = {name: bid - result.payments[name] for name, bid in game.bids_in(result.allocation).items()}
        assert kept == {
            name: int(each + 0.01) for name, each in (game.core_surpluses([*kept]) if kept else {}).items()
        }
        assert [entry.get("stage") for entry in played.rounds][-1] == "supplementary"
        verdict = walras.replay(played.lines)
        assert (verdict.problems, verdict.reservations, verdict.rerun) == ([], [], "same")


def by_hand():
    """Ann gives up points in round 2, when B has risen. Then only A rises."""
    goods = [
        {"name": "A", "reserve": 10},
        {"name": "B", "reserve": 10, "points": 2},
        {"name": "C", "reserve": 10},
    ]
    scenario = clocked({"goods": goods, "bidders": [{"name": "Ann"}, {"name": "Bo"}]}, step=10, seed=1)
    auction = Auction(read_scenario(scenario))
    assert auction.question("Ann")["eligibility"] is None
    auction.close({"Ann": named("B"), "Bo": named("B")})
    auction.close({"Ann": named("A"), "Bo": named("AC")})
    return auction


def named(goods):
    return {"bundle": dict.fromkeys(goods, 1)}


def further(**values):
    return {"bids": [named(goods) | {"value": value} for goods, value in values.items()]}


def test_more_points_only_for_a_package_that_has_become_no_dearer():
    auction = by_hand()
    assert auction.question("Ann")["prices"] == {"A": "20", "B": "20", "C": "10"}
    assert auction.question("Ann")["eligibility"] == 1
    assert auction.judge("Ann", named("B")) == named("B")
    with pytest.raises(walras.AnswerError, match=r"3 points, and the eligibility is 1.* since round 1"):
        auction.judge("Ann", named("AB"))


def test_a_refusal_names_the_round_that_sets_the_cap():
    auction = by_hand()
    auction.close({"Ann": named("A"), "Bo": named("C")})
    question = auction.question("Ann")
    assert (question["kind"], question["stage"]) == ("bids", "supplementary")
    assert [(each["round"], each["eligibility"], each["bid"]) for each in question["clock"]] == [
        (1, None, "10"),
        (2, 2, "20"),
        (3, 1, "20"),
    ]
    assert auction.judge("Ann", further(A=500, C=490, B=510, AB=520))
    for bids, cause in [
        (further(C=11), "round 3 caps it at 10"),
        (further(A=500, B=511), "round 2 caps it at 510"),
        (further(A=500, AB=21), "round 1 caps it at 20"),
        ({"bids": [{"quantity": 1, "values": {"A": 5}}]}, "only packages"),
    ]:
        with pytest.raises(walras.AnswerError, match=cause):
            auction.judge("Ann", bids)


def test_a_cap_and_a_first_eligibility_hold_in_both_stages():
    scenario = clocked(tables(1, 50, "ABCD"), rules=[{"kind": "cap", "most": 2}], step=5)
    scenario["bidders"][0]["eligibility"] = 1
    lists = as_bid(play(scenario))
    assert {name: max(len(bid["bundle"]) for bid in own) for name, own in lists.items()} == {
        "b0": 1,
        "b1": 2,
        "b2": 2,
    }
    with pytest.raises(walras.AnswerError, match="breaks the rule of at most 2 lots"):
        Auction(read_scenario(scenario)).judge("b1", named("ABC"))


@pytest.mark.parametrize("rules", [{}, {"step": 1, "max_rounds": 300}, {"step": 1, "max_rounds": 20}])
def test_bidders_who_never_let_go_still_get_a_result(rules):
    def holds_on(question):
        return named("A") if question["kind"] == "package" else {"bids": []}

    scenario = clocked({"goods": [{"name": "A"}], "bidders": [{"name": "Ann"}, {"name": "Bo"}]}, **rules)
    result = walras.simulate(scenario, answerers={"Ann": holds_on, "Bo": holds_on})
    assert result.status == "finished" and len(result.awards) == 1


def test_the_audit_refuses_caps_that_the_clock_does_not_give():
    entries = copy.deepcopy(play(clocked(tables(1, 50, "ABC"), step=5)).entries)
    entries[-2]["seats"]["b0"]["clock"][-1]["bid"] = "9999"
    assert "its caps do not follow" in " ".join(walras.replay(resealed(entries)).problems)
