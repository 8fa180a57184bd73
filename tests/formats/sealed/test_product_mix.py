"""The product-mix format: its one round, its bot and its audit."""

import json
import random
from itertools import product

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.replay import replay
from auctioneer.market import Market
from auctioneer.scenario.errors import AnswerError, ScenarioError
from tests import markets
from tests.engine.playing import play, resealed
from tests.extras import extra, seeded
from tests.formats.sealed.bidding import LIQUIDITY, answer, bid, market
from tests.oracle import Oracle
from tests.solvers.value_checks import market_of, table

SEALED = {"format": "product-mix"}


@pytest.mark.parametrize("economy", [markets.buyers, markets.traders, markets.tables, markets.negative_bids])
@seeded(4, 16)
def test_one_round_gives_the_result_of_solve_and_replays(economy, seeds):
    for seed in seeds:
        target, payments = ("lowest", "highest")[seed % 2], ("vickrey", "clearing")[seed // 2 % 2]
        document = economy(seed) | SEALED | {"target": target, "payments": payments}
        played = play(document)
        Oracle(document).check(played.result, target, payments)
        assert played.result["rounds"] == 1
        assert played.result["prices"] == answer(document)["prices"]
        verdict = replay(played.lines)
        assert (verdict.problems, verdict.rerun) == ([], "same")


def test_the_auction_and_solve_ration_alike():
    document = market({"A": 11, "B": 8}, *([bid(n, A=4, B=4), bid(3, B=4)] for n in range(1, 6)), seed=5)
    assert play(document).result["allocation"] == answer(document)["allocation"]


def test_complement_goods_and_lots_of_a_tenth():
    goods = {"A": 2, "B": {"supply": 2, "complement": True}}
    lists = [bid(1, A="1.5"), bid(2, B=4)], [bid(2, A=3), bid(1, B="2.5")], [bid(1, B=1)]
    document = market(goods, *lists, tick="0.5", lot="0.1")
    Oracle(document).check(play(document).result)


def test_a_supply_curve_sells_more_as_the_price_rises():
    curve = [{"quantity": 3, "price": 5}, {"quantity": 4, "price": 8}]
    good = {"A": {"supply": 10, "reserve": 1, "supply_curve": curve}}
    for value, price, sold in ((4, "4", 3), (6, "6", 6), (8, "8", 9), (20, "8", 9)):
        played = play(market(good, [bid(9, A=value)], payments="clearing"))
        assert (played.result["prices"], played.result["allocation"]["b0"]) == ({"A": price}, {"A": sold})
        assert replay(played.lines).ok
    assert play(market(good, [bid(9, A=20)])).result["payments"] == {"b0": str(3 * 1 + 3 * 5 + 3 * 8)}


def test_a_withdrawal_asks_nobody_again():
    auction = Auction(read_scenario(market({"A": 1}, [], [], [])))
    answers = {"b0": {"bids": [bid(1, A=9)]}, "b1": {"bids": [bid(1, A=7)]}, "b2": {"bids": [bid(1, A=2)]}}
    auction.close(answers, {"b1": "left"})
    assert (auction.result.rounds, auction.result.withdrawn) == (1, ["b1"])
    assert auction.result.payments == {"b0": 2, "b1": 0, "b2": 0}


def test_an_invalid_list_is_refused_and_can_be_corrected():
    auction = Auction(read_scenario(market({"A": 120, "B": 70}, [])))
    with pytest.raises(AnswerError, match=r"bids\[2\]: not a valid list"):
        auction.close({"b0": {"bids": LIQUIDITY[:2] + LIQUIDITY[3:]}})
    auction.close({"b0": {"bids": LIQUIDITY}})
    assert auction.result.allocation == {"b0": {"A": 100, "B": 70}}


def test_a_market_that_cannot_clear_fails_with_the_good():
    result = play(market({"A": {"supply": 3, "reserve": None}}, [bid(2, A=5)])).result
    assert result["status"] == "failed"
    assert '"A"' in result["reason"]


@pytest.mark.parametrize("rule", ["drexl-kleiner", "ausubel"])
def test_payments_along_a_path_are_refused(rule):
    with pytest.raises(ScenarioError, match=f"payments: {rule} payments need .* along a path"):
        read_scenario(market({"A": 1}, [], payments=rule))


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"prices": {"A": "8"}}, "the final prices are not the lowest that clear the market"),
        ({"prices": {"A": "6"}}, "the final prices are not the lowest that clear the market"),
        ({"allocation": {"b0": {}, "b1": {"A": 1}}}, '"b0" gets a bundle that its bids do not ask for'),
        ({"payments": {"b0": "6", "b1": "0"}}, '"b0" pays 6, but the bids give 7'),
    ],
)
def test_the_audit_finds_an_altered_result(changes, problem):
    entries = play(market({"A": 1}, [bid(1, A=9)], [bid(1, A=7)])).entries
    entries[-1]["result"] |= changes
    assert any(problem in found for found in replay(resealed(entries)).problems)


def as_bids(document):
    scenario = read_scenario(document | SEALED)
    bidder = scenario.bidders[0]
    bids = Bot(Market(scenario), bidder.name, bidder.valuation).answer({"kind": "bids", "round": 1})["bids"]
    return json.loads(json.dumps(bids))


@pytest.mark.parametrize("seed", [*range(6), *map(extra, range(6, 30))])
def test_the_bot_says_the_same_in_bids(seed):
    rng, names, side = random.Random(seed), ["A", "B", "C"], -1 if seed % 3 == 2 else 1
    if seed % 3:
        valuation = markets.table(rng, dict.fromkeys(names, sorted([0, 2 * side])), 4)
    else:
        values = {name: sorted(rng.choices(range(5), k=3), reverse=True) for name in names}
        valuation = {"kind": "marginal", "values": values, "limit": rng.randint(1, 5)}
    document = market_of(dict.fromkeys(names, 1), valuation)
    document["bidders"][0]["may_sell"] = dict.fromkeys(names, 2)
    for good in document["goods"]:
        good["complement"] = seed % 2 == 1
    oracle, bids = Oracle(document), as_bids(document)
    for row in product(range(-4, 9, 2), range(-3, 9, 2), range(-4, 9, 3)):
        prices = dict(zip(names, row, strict=True))
        assert sum(surplus(each, prices, side) for each in bids) == oracle.utility("b0", prices)


def surplus(written, prices, side):
    assert written.get("side", "buy") == ("buy" if side > 0 else "sell")
    lots, caps = abs(written["quantity"]), written.get("caps", {})
    gains = [
        side * (int(v) - prices[g]) for g, v in written["values"].items() for _ in range(caps.get(g, lots))
    ]
    return written["quantity"] // lots * sum(sorted([*gains, *[0] * lots], reverse=True)[:lots])


def test_plain_valuations_make_plain_bids():
    marginal = {"kind": "marginal", "limit": 3, "values": {"A": [5, 5], "B": [4, 4, 4, 1]}}
    assert as_bids(market_of({"A": 1, "B": 1}, marginal)) == [
        {"quantity": 3, "values": {"A": "5", "B": "4"}, "caps": {"A": 2}}
    ]


def test_the_bot_refuses_what_bids_cannot_say():
    with pytest.raises(
        ScenarioError, match=r'cannot be written as bids, since it ties together "g2" and "g1"'
    ):
        as_bids(markets.complements(0))
    with pytest.raises(ScenarioError, match="more than the limit of 100,000 combinations"):
        as_bids(markets.large(0, 12, 1, 1000))
    with pytest.raises(ScenarioError, match="not one of substitutes"):
        as_bids(market_of({"A": 1, "B": 1}, table(AB=3)))
