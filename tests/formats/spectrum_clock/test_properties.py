"""The clock against the oracle and a plain second implementation."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.scenario.errors import AnswerError
from tests.engine.playing import play
from tests.extras import extra
from tests.formats.spectrum_clock.bidding import CLOCK, random_caps
from tests.formats.spectrum_clock.plain_clock import PlainClock
from tests.oracle import Oracle


def separately_valued(seed):
    rng = random.Random(seed)
    top = rng.choice([4, 12, 300])
    goods = [
        {"name": name, "supply": rng.randint(1, 2), "reserve": rng.randint(0, 3), "points": rng.randint(1, 3)}
        for name in "abc"[: rng.randint(1, 3)]
    ]

    def values():
        return sorted((rng.randint(0, top) for _ in range(rng.randint(0, 3))), reverse=True)

    bidders = [
        {
            "name": name,
            "valuation": {"kind": "marginal", "values": {good["name"]: values() for good in goods}},
        }
        for name in "WXYZ"[: rng.randint(1, 4)]
    ]
    step = rng.choice(["auto", "50%", top // 3])
    return CLOCK | {"seed": seed, "step": step, "goods": goods, "bidders": bidders}


@pytest.mark.parametrize("seed", [*range(12), *map(extra, range(12, 40))])
def test_sincere_bots_end_at_the_lowest_prices_of_separately_valued_goods(seed):
    scenario = separately_valued(seed)
    played, oracle = play(scenario), Oracle(scenario | {"binding": True})
    oracle.check(played.result, payments="clearing")
    assert Fraction(played.result["welfare"]) == oracle.welfare()


def erratic_market(rng):
    tick = Fraction(rng.choice(["1", "0.5"]))
    goods = [
        {
            "name": name,
            "supply": rng.randint(1, 7),
            "reserve": rng.randint(0, 30),
            "points": rng.randint(1, 3),
        }
        for name in "abcd"[: rng.randint(2, 4)]
    ]
    limits = [
        {},
        {"eligibility": rng.randint(0, 20)},
        {"max_lots": rng.randint(3, 7), "eligibility": 40},
        {"budget": 250},
    ]
    return CLOCK | {
        "seed": rng.randrange(100),
        "tick": float(tick),
        "step": rng.choice(["10%", "25%", 2]),
        "activity": rng.choice(["100%", "80%", "30%"]),
        "goods": goods,
        "bidders": [{"name": name, **rng.choice(limits)} for name in "VWXYZ"[: rng.randint(3, 5)]],
    }


def erratic_bids(rng, scenario, question):
    bids = []
    for good in rng.sample(scenario["goods"], rng.randint(1, len(scenario["goods"]))):
        name, tick = good["name"], Fraction(scenario["tick"])
        low, high = (int(Fraction(question[each][name]) / tick) for each in ("prices", "clock_prices"))
        held, wanted = question["holding"].get(name, 0), rng.randint(0, good["supply"])
        prices = sorted({rng.choice([low, high, rng.randint(low, high)]) for _ in range(2)}, reverse=True)
        for price, lots in zip(prices, (wanted, (held + wanted) // 2), strict=False):
            bids.append({"good": name, "lots": lots, "price": str(price * tick)})
    return {"bids": bids}


@pytest.mark.parametrize("capped", [False, True])
def test_with_erratic_bidders_it_agrees_with_the_plain_rules(capped):
    fates = Counter()
    for seed in range(80):
        rng = random.Random(seed)
        scenario = erratic_market(rng)
        scenario |= random_caps(rng, scenario) if capped else {}
        auction, plain = Auction(read_scenario(scenario)), PlainClock(scenario)
        while auction.result is None:
            answers, left = {}, {}
            for bidder in auction.asked["seats"]:
                question = auction.question(bidder)
                assert question["holding"] == +plain.held[bidder]
                assert question["eligibility"] == plain.eligibility[bidder]
                assert {good: Fraction(at) for good, at in question["clock_prices"].items()} == plain.clock
                for _ in range(8 * (rng.random() > 0.03)):
                    try:
                        answers[bidder] = auction.judge(bidder, erratic_bids(rng, scenario, question))
                    except AnswerError:
                        continue
                    break
                else:
                    left[bidder] = "gone"
            filled = [good for good in plain.goods if plain.excess(good) >= 0]
            eligible = dict(plain.eligibility)
            report = auction.close(answers, left=left)["report"]
            # The house may have put bids of its own in the place of those that would pass a budget.
            budgeted = [bidder for bidder in answers if "budget" in plain.bidders[bidder]]
            plain.close(answers | {bidder: report["private"][bidder] for bidder in budgeted})
            assert {good: Fraction(at) for good, at in report["prices"].items()} == plain.prices
            assert all(report["demand"][good][0] >= plain.goods[good]["supply"] for good in filled)
            for bidder, (used, kept) in report["eligibility"].items():
                assert used <= kept <= (used if eligible[bidder] is None else eligible[bidder])
                cost = sum(plain.prices[good] * lots for good, lots in plain.held[bidder].items())
                assert cost <= plain.bidders[bidder].get("budget", cost)
            fates.update(
                (bid.get("stopped_by"), bid["applied"] > 0)
                for news in report.get("private", {}).values()
                for bid in news["bids"]
            )
            assert (auction.result is None) == any(plain.excess(good) > 0 for good in plain.goods)
        assert auction.result.allocation == {bidder: +held for bidder, held in plain.held.items()}
        assert auction.result.prices == plain.prices
    met = (
        {("cap", 0), ("cap", 1)} if capped else {("max_lots", 0), *product(("supply", "eligibility"), (0, 1))}
    )
    assert met <= set(fates)
