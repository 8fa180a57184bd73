"""A bidder who keeps its lots to the end of a round can still let go of some at that round's last prices."""

import random
from operator import sub

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.replay import replay
from auctioneer.engine.rounds import question_to_judge
from auctioneer.market import Market
from auctioneer.scenario.errors import AnswerError
from tests.engine.playing import play
from tests.extras import seeded
from tests.oracle import Oracle


def marginal(name, **values):
    return {"name": name, "valuation": {"kind": "marginal", "values": values}}


def bot_of(scenario, bidder):
    return Bot(Market(read_scenario(scenario)), bidder["name"], bidder["valuation"])


def keen_until_40(scenario):
    """Ann answers as if her second vase were worth 99 until its price is 40, and truly from there."""
    ann = scenario["bidders"][0]
    true, keen = bot_of(scenario, ann), bot_of(scenario, marginal("ann", vase=[99, 99]))
    has_come = []

    def answer(question):
        has_come.append(int(question["prices"]["vase"]) >= 40)
        return (true if any(has_come) else keen).answer(question)

    return {"ann": answer}


@pytest.mark.parametrize("ask", ["legs", "windows"])
@pytest.mark.parametrize("binding", [True, False])
@pytest.mark.parametrize("budget", [{}, {"budget": 500}])
@pytest.mark.parametrize("rival", [41, 70])
def test_one_who_kept_two_up_to_40_keeps_one_and_the_price_stays_40(ask, binding, budget, rival):
    bidders = [marginal("ann", vase=[99, 40]) | budget, marginal("bob", vase=[rival])]
    scenario = {"ask": ask, "binding": binding, "step": 20, "goods": [{"name": "vase", "supply": 2}]}
    scenario |= {"bidders": bidders}
    played = play(scenario, keen_until_40(scenario))
    assert (played.result["prices"], played.result["payments"]) == ({"vase": "40"}, {"ann": "0", "bob": "40"})
    assert played.contradictions == played.result["left"] == []
    verdict = replay(played.lines)
    assert (verdict.problems, verdict.rerun) == ([], "same")


def late(bot):
    """It says nothing of a leg's last tick, and so must say it at the start of the next."""

    def answer(question):
        given = bot.answer(question)
        if question["kind"] != "leg" or question["settlement"]:
            return given
        return {"changes": [each for each in given["changes"] if each["after"] < question["ticks"]]}

    return answer


def lot_by_lot(seed):
    rng = random.Random(seed)
    goods = [{"name": name, "supply": rng.randint(2, 3)} for name in "abc"[: rng.randint(1, 3)]]

    def values():
        return {good["name"]: sorted(rng.choices(range(1, 9), k=2), reverse=True) for good in goods}

    return {
        "step": 2,
        "seed": seed,
        "goods": goods,
        "bidders": [marginal(name, **values()) for name in "xyz"],
    }


@seeded(60, 600)
def test_bidders_who_put_off_each_last_change_get_the_true_prices_and_pay_no_more_than_their_values(seeds):
    at_once = 0
    for seed in seeds:
        scenario = lot_by_lot(seed)
        truth = Oracle(scenario)
        played = play(scenario, {each["name"]: late(bot_of(scenario, each)) for each in scenario["bidders"]})
        verdict = replay(played.lines)
        assert (verdict.problems, verdict.rerun, played.contradictions) == ([], "same", []), seed
        truth.check(played.result)
        steps = zip(played.path, played.path[1:], strict=False)
        assert played.result["settlement_rounds"] or all(min(map(sub, b, a)) >= 0 for a, b in steps), seed
        answers = (given for entry in played.rounds for given in entry["answers"].values())
        at_once += any(change["after"] == 0 for given in answers for change in given.get("changes", ()))
    assert at_once > len(seeds) / 4


def test_nobody_changes_twice_at_the_same_prices():
    goods = [{"name": "mug"}, {"name": "vase"}]
    auction = Auction(
        read_scenario({"step": 5, "goods": goods, "bidders": [{"name": "ann"}, {"name": "bob"}]})
    )
    both = {"mug": 1, "vase": 1}
    auction.close({name: {"demand": {"base": both}} for name in ("ann", "bob")})
    auction.close({name: {"changes": []} for name in ("ann", "bob")})

    def at_once(*bundles):
        return {"changes": [{"after": 0, "demand": {"bundles": list(bundles)}}]}

    auction.close({"ann": at_once(both, {"vase": 1}), "bob": {"changes": []}})
    asked = auction.asked_with_earlier()
    assert (asked["question"]["prices"], asked["question"]["direction"]) == (
        {"mug": "5", "vase": "5"},
        {"vase": 1},
    )
    again = at_once(both, {"vase": 1}, {"mug": 1}, {})
    check_answer(auction.market, "bob", question_to_judge(asked, "bob"), again)
    with pytest.raises(AnswerError, match="must be from 1 to 5"):
        check_answer(auction.market, "ann", question_to_judge(asked, "ann"), again)
