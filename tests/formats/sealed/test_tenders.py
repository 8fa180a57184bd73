"""Market bids, rates, guards against slips, a secret reserve and the manual award, in the engine."""

import json
import random
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.log import outcome_entry, round_entry, scenario_entry
from auctioneer.engine.replay import replay
from auctioneer.market import Market
from auctioneer.scenario.errors import AnswerError, MarketError, ScenarioError, WalrasError
from auctioneer.scenario.manual_award import ManualAward
from tests.engine.playing import play, resealed
from tests.extras import seeded
from tests.formats.sealed.bidding import LIQUIDITY, answer, bid, market
from tests.formats.sealed.test_awards import lines


def both_ways(document):
    """The result of the auction, which a solve and the audit must agree with."""
    played, solved = play(document), answer(document)
    assert replay(played.lines).problems == []
    for field in ("prices", "allocation", "payments", "awards", "statistics", "unsold"):
        assert played.result[field] == solved[field]
    return played.result


@pytest.mark.parametrize(("payments", "price"), [("as-bid", "9"), ("cut-off", "8"), ("clearing", "8")])
def test_market_bids_are_filled_first_and_share_their_limit(payments, price):
    lists = [bid(30, A="market")], [bid(10, A="market"), bid(50, A=10)], [bid(60, A=8)]
    result = both_ways(market({"A": {"supply": 100, "noncompetitive": 20}}, *lists, payments=payments))
    own = ("10", "8") if payments == "as-bid" else ("8", "8")
    # The average of 50 at 10 and 30 at 8 is 9.25.
    assert lines(result) == [
        ("b0", 0, 15, price),
        ("b1", 0, 5, price),
        ("b1", 1, 50, own[0]),
        ("b2", 0, 30, own[1]),
    ]
    assert result["payments"]["b0"] == str(15 * int(price))
    figures = result["statistics"]["A"]
    assert (figures["tendered"], figures["noncompetitive"], figures["best"]) == (150, 20, "10")
    assert "welfare" not in result


def test_a_market_bid_counts_against_its_bidders_limit_and_claims_no_more():
    lists = [bid(90, A="market"), bid(50, A=10)], [bid(10, A="market")], [bid(99, A=8)]
    document = market({"A": {"supply": 100, "noncompetitive": 20}}, *lists, payments="as-bid")
    document["bidders"][0]["max_lots"] = 10
    assert lines(both_ways(document)) == [("b0", 0, 10, "8"), ("b1", 0, 10, "8"), ("b2", 0, 80, "8")]


def test_market_offers_to_a_house_that_buys():
    lists = [bid(4, "sell", A="market")], [bid(3, "sell", A=5), bid(9, "sell", A=8)]
    result = both_ways(market({"A": {"supply": -10, "ceiling": 20}}, *lists, payments="as-bid"))
    assert lines(result) == [("b0", 0, -4, "7"), ("b1", 0, -3, "5"), ("b1", 1, -3, "8")]


@pytest.mark.parametrize("payments", ["as-bid", "clearing", "cut-off"])
@pytest.mark.parametrize(
    "lists", [[[bid(3, A="market")]], [[bid(6, A="market")], [bid(6, A="market"), bid(1, A=4)]]]
)
def test_market_bids_that_no_priced_bid_prices_are_a_clear_failure(payments, lists):
    document = market({"A": 10}, *lists, payments=payments)
    with pytest.raises(MarketError, match="no priced bid sets a price"):
        answer(document)
    played = play(document)
    assert played.result["status"] == "failed"
    assert replay(played.lines).ok


def opened(good, seat=(), **rules):
    bidders = [{"name": "a", **dict(seat)}, {"name": "b"}]
    goods = [{"name": "A", "supply": 100} | good, {"name": "B"}]
    return Auction(
        read_scenario(
            {"payments": "as-bid", "format": "product-mix", "goods": goods, "bidders": bidders} | rules
        )
    )


@pytest.mark.parametrize(
    ("auction", "bids", "path", "cause"),
    [
        ({"good": {"min_bid": 10}}, [bid(10, A=5), bid(9, A=5)], (1, "quantity"), "the least bid is 10"),
        ({"good": {"min_bid": 10}}, [bid(20, caps={"A": 2}, A=5, B=1)], (0, "quantity"), "least bid"),
        ({"good": {"price_band": [90, 110]}}, [bid(1, A=999)], (0, "values", "A"), "from 90 to 110"),
        ({"good": {"price_band": [90, 110]}}, [bid(1, A=110), bid(1, A=89)], (1, "values", "A"), "a slip"),
        ({"good": {"noncompetitive": 0}}, [bid(1, A="market")], (0,), "takes no market bids"),
        ({"good": {}, "payments": "vickrey"}, [bid(1, A="market")], (0,), "no value to reckon"),
        ({"good": {}, "seat": {"budget": 5}}, [bid(1, A="market")], (0,), "has a budget"),
        ({"good": {}}, [bid(1, A="market", B=3)], (0, "values"), "names one good"),
        ({"good": {}}, [bid(60, A="market"), bid(40, A="market")], (1, "quantity"), "no priced bid"),
        ({"good": {}, "quote": "rate"}, LIQUIDITY, (3,), "negative bid"),
    ],
)
def test_a_list_is_refused_with_the_bid_at_fault(auction, bids, path, cause):
    with pytest.raises(AnswerError, match=cause) as refusal:
        opened(**auction).judge("a", {"bids": bids})
    assert refusal.value.path == ("bids", *path)


def test_a_solve_keeps_the_band_too():
    with pytest.raises(ScenarioError, match=r"b0.*looks like a slip"):
        answer(market({"A": {"price_band": [1, 9]}}, [bid(1, A=10)]))


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"format": "ausubel", "payments": "clearing", "award": "manual"}, ("award",)),
        ({"closes_at": "2031-01-01T10:00:00Z", "round_seconds": 5}, ("round_seconds",)),
        ({"closes_at": "2031-01-01T10:00:00Z", "opens_at": "2031-01-01T11:00:00+01:00"}, ("closes_at",)),
        ({"good": {"price_band": [9, 1]}}, ("goods", 0, "price_band")),
        ({"good": {"noncompetitive": 5}, "payments": "vickrey"}, ("goods", 0, "noncompetitive")),
        ({"good": {"secret_reserve": True, "reserve": None}}, ("goods", 0, "secret_reserve")),
        ({"good": {"reserve": 4}, "quote": "rate"}, ("quote",)),
        ({"quote": "rate", "payments": "vickrey"}, ("quote",)),
    ],
)
def test_terms_that_cannot_hold_are_refused(changes, path):
    with pytest.raises(ScenarioError) as refusal:
        opened(**{"good": {}} | changes)
    assert refusal.value.path == path


def test_a_brief_holds_no_secret_price():
    good = {"name": "A", "supply": 9, "reserve": 731, "start": 732, "secret_reserve": True}
    curve = {"supply_curve": [{"quantity": 2, "price": 733}]}
    scenario = read_scenario({"goods": [good | curve], "bidders": [{"name": "a"}]})
    assert (scenario.format, scenario.payments, scenario.goods[0].reserve) == ("product-mix", "as-bid", 731)
    assert "73" not in Market(scenario).brief("a").model_dump_json()


@seeded(30, 300)
def test_the_lowest_rates_win(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        lists = [[bid(rng.randint(1, 6), A=rng.randint(-2, 3)) for _ in range(2)] for _ in range(3)]
        supply, ceiling = rng.randint(1, 25), rng.choice([None, 0, 2])
        payments = rng.choice(["as-bid", "clearing"])
        goods = {"A": {"supply": supply, "ceiling": ceiling}}
        result = both_ways(market(goods, *lists, quote="rate", payments=payments, seed=seed))
        rates = sorted(each["values"]["A"] for own in lists for each in own for _ in range(each["quantity"]))
        accepted = [rate for rate in rates if ceiling is None or rate <= ceiling][:supply]
        paid = sorted(int(each["price"]) for each in result["awards"] for _ in range(each["lots"]))
        assert paid == (accepted if payments == "as-bid" else accepted[-1:] * len(accepted))
        assert result["prices"] == ({"A": str(accepted[-1])} if accepted else {})
        assert (result["payments"], result["house_balance"]) == ({}, "0")


def test_a_market_bid_in_rates_gets_the_average_rate():
    lists = [bid(10, A="market")], [bid(10, A="4.25"), bid(30, A="4.28")]
    result = both_ways(market({"A": 40}, *lists, quote="rate", tick="0.01"))
    assert lines(result) == [("b0", 0, 10, "4.27"), ("b1", 0, 10, "4.25"), ("b1", 1, 20, "4.28")]


def test_a_comparison_claims_no_efficiency_for_rates():
    [row] = walras.compare(
        market({"A": 3}, [bid(2, A=4)], [bid(2, A=5)], quote="rate"), formats=["product-mix"]
    )
    assert (row["payments"], row["efficiency"]) == ("as-bid", None)


LISTS = {"a": {"bids": [bid(60, A=999), bid(60, A=9)]}, "b": {"bids": [bid(60, A=8)]}}


def awarded(award, lists=LISTS, good=(), **rules):
    auction = opened(dict(good), **{"award": "manual"} | rules)
    closed = auction.close(lists, award=ManualAward.model_validate(award))
    entries = [
        scenario_entry(None, auction.scenario),
        round_entry(closed),
        outcome_entry(auction.result, auction.evidence),
    ]
    return json.loads(json.dumps(entries))


def test_a_manual_award_lowers_the_supply_and_rejects_a_bid():
    award = {"supply": {"A": 70}, "reject": [{"bidder": "a", "bid": 0}], "reason": "a slip"}
    entries = awarded(award)
    result = entries[-1]["result"]
    assert lines(result) == [("a", 1, 60, "9"), ("b", 0, 10, "8")]
    assert (result["unsold"], result["manual_award"]) == ({"A": 30, "B": 1}, award)
    assert len(entries[1]["answers"]["a"]["bids"]) == 2
    assert replay(resealed(entries)).problems == []
    entries[1]["award"]["supply"]["A"] = 80
    assert not replay(resealed(entries)).ok
    del entries[1]["award"]
    assert not replay(resealed(entries)).ok


def test_an_award_in_an_automatic_auction_fails_the_audit():
    entries = awarded({"supply": {"A": 70}})
    del entries[0]["scenario"]["award"]
    assert "award is automatic" in replay(resealed(entries)).problems[0]


@pytest.mark.parametrize("lots", [4, -4])
def test_a_smaller_purchase(lots):
    lists = {"a": {"bids": [bid(9, "sell", A=5)]}, "b": {"bids": []}}
    entries = awarded(
        {"supply": {"A": lots}}, lists, {"supply": -10, "ceiling": 9}, seat={"may_sell": {"A": 9}}
    )
    assert (entries[-1]["result"]["unmet"], entries[-1]["result"]["payments"]["a"]) == ({"A": 6}, "-20")
    assert replay(resealed(entries)).problems == []


def test_what_is_held_back_comes_off_the_dearest_step():
    curve = {"supply_curve": [{"quantity": 50, "price": 9}, {"quantity": 40, "price": 2000}]}
    assert lines(awarded({"supply": {"A": 30}}, good=curve)[-1]["result"]) == [("a", 0, 30, "999")]


@pytest.mark.parametrize(
    ("award", "path"),
    [
        ({"supply": {"A": 101}}, ("supply", "A")),
        ({"supply": {"A": -1}}, ("supply", "A")),
        ({"supply": {"Z": 1}}, ("supply", "Z")),
        ({"reject": [{"bidder": "a", "bid": 0}]}, ("reason",)),
        ({"reject": [{"bidder": "z", "bid": 0}], "reason": "x"}, ("reject", 0, "bidder")),
        ({"reject": [{"bidder": "b", "bid": 1}], "reason": "x"}, ("reject", 0, "bid")),
    ],
)
def test_a_refused_award_changes_nothing(award, path):
    auction = opened({}, award="manual")
    with pytest.raises(WalrasError) as refusal:
        auction.close(LISTS, award=ManualAward.model_validate(award))
    assert refusal.value.path == path
    auction.close(LISTS)
    assert auction.result.payments["a"] == Fraction(60 * 999 + 40 * 9)
