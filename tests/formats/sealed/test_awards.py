"""What each bid won, and the statistics, checked against the bids by plain arithmetic."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from auctioneer.engine.replay import replay
from tests import markets
from tests.engine.playing import play, resealed
from tests.extras import seeded
from tests.formats.sealed.bidding import LIQUIDITY, answer, bid, market

ISSUE = [bid(60, A="99.2")], [bid(40, A="99.1")], [bid(50, A="98.5")]


def lines(result):
    return [(each["bidder"], each["bid"], each["lots"], each["price"]) for each in result["awards"]]


def drawn(seed):
    """Small values, so that ties abound, with caps, sellers, limits and budgets."""
    rng = random.Random(seed)
    goods = "ABC"[: rng.randint(1, 3)]

    def one(side):
        named = rng.sample(goods, rng.randint(1, len(goods)))
        caps = {named[0]: rng.randint(1, 3)} if rng.random() < 0.2 else None
        return bid(rng.randint(0, 5), side, caps, **{good: rng.randint(0, 4) for good in named})

    sides = [rng.choice([["buy"], ["buy"], ["sell"], ["buy", "sell"]]) for _ in range(4)]
    lists = [[one(rng.choice(own)) for _ in range(rng.randint(0, 4))] for own in sides]
    document = market({good: rng.randint(1, 8) for good in goods}, *lists, seed=seed)
    for bidder, own in zip(document["bidders"], sides, strict=True):
        if own == ["buy"]:
            bidder |= rng.choice([{}, {"max_lots": 3}, {"may_buy": {"A": 2}}, {"budget": rng.randint(1, 9)}])
    return document | {"target": rng.choice(["lowest", "highest"])}


@pytest.mark.parametrize("payments", ["as-bid", "clearing", "cut-off"])
@seeded(40, 200)
def test_the_awards_add_up_to_each_bundle_and_payment(payments, seeds):
    for seed in seeds:
        document = drawn(seed) | {"payments": payments}
        for bidder in document["bidders"] if payments == "cut-off" else ():
            if any(len(each["values"]) > 1 for each in bidder["valuation"]["bids"]):
                bidder.pop("budget", None)
        played = play(document)
        result = played.result
        assert result["awards"] == answer(document)["awards"]
        assert replay(played.lines).problems == []
        for bidder in document["bidders"]:
            own = [each for each in result["awards"] if each["bidder"] == bidder["name"]]
            bundle, filled = Counter(), Counter()
            for each in own:
                written = bidder["valuation"]["bids"][each["bid"]]
                side = 1 if written["side"] == "buy" else -1
                assert 0 < side * each["lots"] <= written["caps"].get(each["good"], written["quantity"])
                assert side * (written["values"][each["good"]] - Fraction(each["price"])) >= 0
                bundle[each["good"]] += each["lots"]
                filled[each["bid"]] += abs(each["lots"])
                assert filled[each["bid"]] <= written["quantity"]
            assert {good: lots for good, lots in bundle.items() if lots} == result["allocation"][
                bidder["name"]
            ]
            paid = sum(each["lots"] * Fraction(each["price"]) for each in own)
            assert paid == Fraction(result["payments"][bidder["name"]]) <= bidder.get("budget", paid)


@seeded(8, 40)
def test_negative_bids_and_tables_are_accounted_for_too(seeds):
    for seed in seeds:
        for economy in (markets.negative_bids, markets.tables):
            document = economy(seed) | {"format": "product-mix", "payments": "as-bid"}
            for result in (answer(document), play(document).result):
                paid = Counter()
                for each in result["awards"]:
                    paid[each["bidder"]] += Fraction(
                        each.get("amount") or each["lots"] * Fraction(each["price"])
                    )
                assert all(paid[bidder] == Fraction(due) for bidder, due in result["payments"].items())


def test_lots_that_a_budget_won_by_a_lesser_bid_are_one_line():
    result = answer(drawn(825), payments="as-bid")
    assert result["awards"][-1] == {"bidder": "b3", "bid": None, "bundle": {"A": 1}, "amount": "0"}


def test_a_negative_bid_takes_its_lots_back():
    result = answer(market({"A": 500, "B": 500}, LIQUIDITY, payments="as-bid"))
    assert lines(result) == [
        ("b0", 0, 100, "7"),
        ("b0", 1, 80, "5"),
        ("b0", 2, 40, "20"),
        ("b0", 3, -40, "7"),
    ]


@pytest.mark.parametrize("target", ["lowest", "highest"])
@pytest.mark.parametrize(("supply", "cut_off"), [(100, "99.1"), (150, "98.5"), (200, "98.5")])
def test_the_cut_off_is_the_worst_bid_accepted_and_one_price_is_that(target, supply, cut_off):
    document = market({"A": supply}, *ISSUE, tick="0.1", target=target)
    for payments in ("as-bid", "vickrey", "cut-off"):
        result = answer(document, payments=payments)
        assert result["statistics"]["A"]["cut_off"] == cut_off
    assert result["prices"] == {"A": cut_off}
    assert Fraction(result["payments"]["b0"]) == 60 * Fraction(cut_off)


def test_the_statistics_of_a_sale_and_of_a_purchase():
    sale = market({"A": 100, "B": 5}, [bid(40, A=9), bid(90, A=7)], [bid(30, A=7)], [bid(40, A=2)])
    assert answer(sale)["statistics"] == {
        "A": {
            "tendered": 200,
            "accepted": 100,
            "cover": "2",
            "cut_off": "7",
            "average": "7.8",
            "best": "9",
            "allotted_at_cut_off": "0.5",
            "bidders": 3,
            "winners": 2,
        },
        "B": {
            **dict.fromkeys(("cover", "cut_off", "average", "best", "allotted_at_cut_off")),
            **dict.fromkeys(("tendered", "accepted", "bidders", "winners"), 0),
        },
    }
    offers = [bid(6, "sell", A=3), bid(6, "sell", A=5)], [bid(9, "sell", A=8)]
    result = answer(market({"A": {"supply": -10, "ceiling": 20}}, *offers, payments="as-bid"))
    assert lines(result) == [("b0", 0, -6, "3"), ("b0", 1, -4, "5")]
    figures = result["statistics"]["A"]
    assert [figures[each] for each in ("cut_off", "best", "average", "allotted_at_cut_off")] == [
        "5",
        "3",
        "3.8",
        "2/3",
    ]


def test_equal_bids_of_one_bidder_share_pro_rata():
    result = answer(market({"A": 30}, [bid(20, A=4), bid(40, A=4)], payments="as-bid"))
    assert lines(result) == [("b0", 0, 10, "4"), ("b0", 1, 20, "4")]


def test_awards_leave_out_the_lots_that_a_shortage_takes_back():
    goods = {"A": {"supply": 0, "ceiling": 10}}
    result = answer(market(goods, [bid(3, A=30), bid(3, A=20)], [bid(4, "sell", A=1)], payments="clearing"))
    assert lines(result) == [("b0", 0, 3, "10"), ("b0", 1, 1, "10"), ("b1", 0, -4, "10")]


@pytest.mark.parametrize(
    ("field", "alter"),
    [
        ("awards", lambda result: result["awards"][0].update(price="99")),
        ("statistics", lambda result: result["statistics"]["A"].update(cut_off="98.5")),
        ("payments", lambda result: result["payments"].update(b0="5000")),
        ("prices", lambda result: result["prices"].update(A="98.5")),
    ],
)
def test_the_audit_works_them_out_again(field, alter):
    entries = play(market({"A": 100}, *ISSUE, tick="0.1", payments="cut-off")).entries
    alter(entries[-1]["result"])
    assert (
        f"the result's {field} does not follow from the rest of the log" in replay(resealed(entries)).problems
    )
