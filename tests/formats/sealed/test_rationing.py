"""How tied lots are shared."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest

from auctioneer.numerics.rounding import apportion, round_flow
from tests import markets
from tests.extras import picked, seeded
from tests.formats.sealed.bidding import LIQUIDITY, answer, bid, market
from tests.oracle import oracle_of_solve


def shares(document, seed=0):
    return list(answer(document, seed=seed, payments="clearing")["allocation"].values())


def test_pro_rata_after_the_higher_bids():
    document = market({"A": 35}, [bid(5, A=9), bid(10, A=4)], [bid(20, A=4)], [bid(12, A=4), bid(18, A=4)])
    assert shares(document) == [{"A": 10}, {"A": 10}, {"A": 15}]


def test_each_good_has_its_own_rate():
    document = market({"A": 4, "B": 16}, [bid(10, A=3), bid(10, B=5)], [bid(10, A=3)], [bid(10, B=5)])
    assert shares(document) == [{"A": 2, "B": 8}, {"A": 2}, {"B": 8}]


def test_ties_of_different_shapes_get_one_rate_where_the_goods_allow():
    lists = [bid(100, A=3)], [bid(100, A=3, B=3)], [bid(100, B=3)]
    assert shares(market({"A": 40, "B": 50}, *lists)) == [{"A": 30}, {"A": 10, "B": 20}, {"B": 30}]
    assert shares(market({"A": 10, "B": 80}, *lists)) == [{"A": 10}, {"B": 40}, {"B": 40}]


@pytest.mark.parametrize("complement", [False, True])
def test_as_many_lots_as_possible_are_traded(complement):
    good = {"supply": 0, "complement": complement}
    document = market({"A": good}, [bid(6, A=5)], [bid(4, "sell", A=5)], [bid(8, "sell", A=5)])
    assert shares(document) == [{"A": 6}, {"A": -2}, {"A": -4}]


@pytest.mark.parametrize("complement", [False, True])
def test_the_house_keeps_as_little_as_it_can(complement):
    curve = [{"quantity": 5, "price": 4}]
    goods = {"A": {"supply": 9, "reserve": 2}, "B": {"supply": 9, "supply_curve": curve}}
    goods = {name: good | {"complement": complement} for name, good in goods.items()}
    result = answer(market(goods, [bid(7, A=2)], [bid(8, B=4)]))
    assert (result["prices"], result["unsold"]) == ({"A": "2", "B": "4"}, {"A": 2, "B": 1})


def test_the_lottery_gives_each_its_exact_share_on_average():
    claims, supply, seeds = [1, 2, 7, 30], 6, 300
    document = market({"A": supply}, *([bid(lots, A=4)] for lots in claims))
    drawn = [[bundle.get("A", 0) for bundle in shares(document, seed)] for seed in range(seeds)]
    for lots, got in zip(claims, zip(*drawn, strict=True), strict=True):
        share = Fraction(supply * lots, sum(claims))
        assert set(got) == {floor(share), ceil(share)}
        assert abs(Fraction(sum(got), seeds) - share) < 0.1


def test_the_order_of_the_bidders_plays_no_part():
    document = market({"A": 7, "B": 5}, *([bid(n, A=4, B=4), bid(2, A=4)] for n in range(1, 7)))
    assert answer(document)["allocation"] == answer(document, bidders=document["bidders"][::-1])["allocation"]


def assert_even(bundles):
    for good in {good for bundle in bundles for good in bundle}:
        lots = [bundle.get(good, 0) for bundle in bundles]
        assert max(lots) - min(lots) <= 1
    totals = [sum(bundle.values()) for bundle in bundles]
    assert max(totals) - min(totals) <= 1


@pytest.mark.parametrize("economy", [markets.buyers, markets.traders, markets.tables, markets.negative_bids])
@picked(range(12, 18), 40)
def test_identical_bidders_differ_by_at_most_a_lot(economy, seeds):
    for seed in seeds:
        document = economy(seed, top=3) | {"payments": "clearing", "target": ("lowest", "highest")[seed % 2]}
        oracle, originals = oracle_of_solve(document), document["bidders"]
        for good in document["goods"]:
            good["supply"] = good["supply"] * 3 + (seed + len(good["name"])) % 3
        copies = [bidder | {"name": f"{bidder['name']}-{n}"} for bidder in originals for n in range(4)]
        result = answer(document, bidders=copies)
        prices = {name: int(price) for name, price in result["prices"].items()}
        for good in document["goods"]:
            unsold = result["unsold"].get(good["name"], 0)
            assert unsold == 0 or (unsold > 0 and prices[good["name"]] == good.get("reserve", 0))
        for name in oracle.tables:
            bundles = [result["allocation"][f"{name}-{n}"] for n in range(4)]
            assert_even(bundles)
            rows = {tuple(bundle.get(good, 0) for good in oracle.names) for bundle in bundles}
            assert rows <= oracle.demand(name, prices)


def test_a_tables_tie_is_split_between_the_goods_that_are_short_and_the_rest():
    document = markets.tables(69, top=3) | {"seed": 69, "target": "highest"}
    for good in document["goods"]:
        good["supply"] = 2 * good["supply"] + 1
    document["bidders"] = [b | {"name": f"{b['name']}-{n}"} for b in document["bidders"] for n in range(2)]
    oracle_of_solve(document).check(answer(document), "highest")


def test_ties_that_negative_bids_leave_are_shared_evenly_too():
    result = answer(market({"A": 100, "B": 70}, LIQUIDITY, LIQUIDITY, LIQUIDITY))
    assert (result["prices"], result["unsold"]) == ({"A": "7", "B": "5"}, {})
    assert_even(result["allocation"].values())


@pytest.mark.parametrize("economy", [markets.buyers, markets.tables, markets.negative_bids])
@seeded(8, 40)
def test_no_equilibrium_allocation_sells_more(economy, seeds):
    for seed in seeds:
        document = economy(seed, top=3)
        oracle, result = oracle_of_solve(document), answer(document, payments="clearing")
        prices = {name: int(price) for name, price in result["prices"].items()}
        resting = [prices[good["name"]] == good.get("reserve", 0) for good in document["goods"]]
        totals = {(0,) * len(prices)}
        for name in oracle.tables:
            sums = product(totals, oracle.demand(name, prices))
            totals = {tuple(map(sum, zip(*pair, strict=True))) for pair in sums}
        most = max(
            sum(sold)
            for sold in totals
            if all(
                n == s or (n < s and rests) for n, s, rests in zip(sold, oracle.supply, resting, strict=True)
            )
        )
        assert sum(oracle.supply) - sum(result["unsold"].values()) == most


def test_rounding_keeps_every_total():
    rng = random.Random(0)
    for _ in range(100):
        flow = Counter()
        for _ in range(8):
            cycle, amount = rng.sample(range(7), rng.randint(2, 5)), rng.randint(1, 40)
            flow.update(dict.fromkeys(zip(cycle, cycle[1:] + cycle[:1], strict=True), amount))
        rounded = round_flow(flow, 12, rng)
        assert all(abs(12 * rounded[arc] - amount) < 12 for arc, amount in flow.items())
        for node in range(7):
            assert sum(lots * ((arc[0] == node) - (arc[1] == node)) for arc, lots in rounded.items()) == 0
        claims = [rng.randint(0, 10**9) for _ in range(5)]
        given = apportion(lots := rng.randint(0, sum(claims)), claims, rng)
        assert sum(given) == lots
        assert all(abs(n - Fraction(lots * c, sum(claims))) < 1 for n, c in zip(given, claims, strict=True))
