"""The array solvers on markets too large for brute force, against linear programs and h itself."""

import json
import random
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from auctioneer.engine.admission import parse_scenario
from auctioneer.formats.sealed.solver import (
    assignment,
    dc,
    departures,
    flow,
    nearby_markets,
    steepest_descent,
    sweeps,
    vickrey,
)
from auctioneer.formats.sealed.solver.bid_arrays import BidArrays
from auctioneer.formats.sealed.solver.sealed_market import house_bids
from auctioneer.market import Market
from auctioneer.market.valuations.build import build_valuation
from auctioneer.market.valuations.table import Table
from benchmarks import cell_markets, sealed_markets
from tests.extras import extra, seeded
from tests.formats.sealed.bidding import answer, bid, market
from tests.oracle import oracle_of_solve


@pytest.fixture(params=["as shipped", "narrow windows from a cold start"])
def tuning(request, monkeypatch):
    """No result may depend on the guess or on the size of a window."""
    if request.param != "as shipped":
        for module in (flow, nearby_markets, steepest_descent, vickrey):
            monkeypatch.setattr(module, "_SLOTS_A_PLACE", 1)
        monkeypatch.setattr(nearby_markets, "_STEPS", 1)
        monkeypatch.setattr(departures, "_SHORTEST_QUEUE", 2)
        for module in (dc, steepest_descent):
            monkeypatch.setattr(module, "guess", lambda arrays, *_: np.zeros_like(arrays.supply))


def exchange(seed):
    """Thirty bidders who buy and sell with caps, and a house with reserves and supply curves."""
    rng, names, top = random.Random(seed), "ABCDE", (8, 10**6)[seed % 2]

    def random_bid():
        values = {name: rng.randint(0, top) for name in rng.sample(names, rng.randint(1, 4))}
        caps = {name: rng.randint(1, 5) for name in values if rng.random() < 0.3}
        return bid(rng.randint(1, 9), rng.choice(["buy", "buy", "sell"]), caps, **values)

    goods = {
        name: {
            "supply": 20,
            "supply_curve": [{"quantity": 4, "price": rng.randint(0, top)} for _ in range(3)],
        }
        for name in names
    }
    return market(goods, *([random_bid() for _ in range(3)] for _ in range(30)))


def welfare_by_lp(document, without=None, **more):
    return solved_lp(json.dumps(document), without, **more)


@cache
def solved_lp(written, without, **more):
    """Each market comes up once for each tuning."""
    document = json.loads(written)
    names = [good["name"] for good in document["goods"]]
    bidders = [bidder for bidder in document["bidders"] if bidder["name"] != without]
    bids = [each | {"by": bidder} for bidder in bidders for each in bidder["valuation"]["bids"]]
    for good in document["goods"]:
        bids += [bid(step["quantity"], **{good["name"]: step["price"]}) for step in good["supply_curve"]]
    columns = [(row, name) for row, each in enumerate(bids) for name in each["values"]]
    uses, values = np.zeros((len(names) + len(bids), len(columns))), []
    for column, (row, name) in enumerate(columns):
        side = 1 if bids[row]["side"] == "buy" else -1
        uses[[names.index(name), len(names) + row], column] = side, 1
        values.append(-side * bids[row]["values"][name])
    supply = [good["supply"] + more.get(good["name"], 0) for good in document["goods"]]
    caps = [(0, bids[row]["caps"].get(name)) for row, name in columns]
    most = supply + [each["quantity"] for each in bids]
    for bidder in bidders:
        limits = [([name], lots) for name, lots in bidder.get("may_buy", {}).items()]
        for limited, lots in limits + [(names, bidder.get("max_lots"))] * ("max_lots" in bidder):
            uses = np.vstack([uses, [bids[row].get("by") is bidder and at in limited for row, at in columns]])
            most.append(lots)
    return round(-linprog(values, uses, most, bounds=caps).fun)


@pytest.mark.parametrize("seed", [*range(1), *map(extra, range(1, 6))])
def test_positive_bids_against_a_linear_program(tuning, seed):
    document = exchange(seed)
    welfare = welfare_by_lp(document)
    others = sum(welfare - welfare_by_lp(document, bidder["name"]) for bidder in document["bidders"])
    for target, more in (("lowest", 1), ("highest", -1)):
        result = answer(document, "dc", target=target)
        assert result == answer(document, "steepest-descent", target=target)
        assert int(result["welfare"]) == welfare
        kept = 0
        for good in document["goods"]:
            name, steps = good["name"], [step["price"] for step in good["supply_curve"] for _ in range(4)]
            assert int(result["prices"][name]) == more * (welfare_by_lp(document, **{name: more}) - welfare)
            kept += sum(sorted(steps, reverse=True)[: result["unsold"].get(name, 0)])
        assert int(result["house_balance"]) == welfare - others - kept


@pytest.mark.parametrize("seed", [*range(2), *map(extra, range(2, 4))])
def test_small_bidders_who_free_the_same_lots_each_pay_their_own_vickrey_payment(tuning, seed):
    """Paths found for one serve the next, unless they move that bidder's own losing bid."""
    rng, names, top = random.Random(seed), "ABC", (6, 1000)[seed % 2]

    def random_bid():
        return bid(rng.randint(1, 2), **{name: rng.randint(0, top) for name in rng.sample(names, 2)})

    goods = {name: {"supply": 7, "supply_curve": []} for name in names}
    document = market(goods, *([random_bid(), random_bid()] for _ in range(14)))
    result, welfare = answer(document), welfare_by_lp(document)
    prices = {name: int(price) for name, price in result["prices"].items()}
    for bidder in document["bidders"]:
        name, bids = bidder["name"], bidder["valuation"]["bids"]
        utility = sum(b["quantity"] * max(0, *(v - prices[g] for g, v in b["values"].items())) for b in bids)
        assert utility + int(result["discounts"][name]) == welfare - welfare_by_lp(document, name)


@pytest.mark.parametrize("seed", [*range(2), *map(extra, range(2, 8))])
def test_vickrey_payments_for_close_substitutes_against_a_linear_program(tuning, seed):
    """Most winners could swap any good for any other, so the queues between goods are long."""
    rng, names, spread = random.Random(seed), "ABCD", (2, 40)[seed % 2]

    def random_bid():
        common = rng.randint(0, 10 * spread)
        return bid(rng.randint(1, 4), **{name: common + rng.randint(0, spread) for name in names})

    goods = {name: {"supply": 24, "supply_curve": []} for name in names}
    bidders = (12, 4, 3)[seed % 3]
    document = market(goods, *([random_bid() for _ in range(72 // bidders)] for _ in range(bidders)))
    result, as_bid = answer(document), answer(document, payments="as-bid")
    for name, payment in result["payments"].items():
        added = welfare_by_lp(document) - welfare_by_lp(document, name)
        assert int(as_bid["payments"][name]) - int(payment) == added


@seeded(20, 150)
def test_a_bidder_with_several_places_in_a_queue_leaves_them_all(monkeypatch, seeds):
    monkeypatch.setattr(departures, "_SHORTEST_QUEUE", 2)
    for seed in seeds:
        rng, bidders, spread = np.random.default_rng(seed), 3 + seed % 7, (3, 40, 1000)[seed % 3]
        values = rng.integers(0, 5 * spread, (120, 1)) + rng.integers(0, spread, (120, 4))
        columns = values, rng.integers(1, 5, 120), np.arange(120) * bidders // 120
        bids = sealed_markets.Bids(np.full(4, 35), *columns)
        found = dc.equilibrium(arrays := bids.arrays(), "lowest")
        discount = vickrey.discounter(arrays, {}, found.prices, found.held)
        for owner in range(bidders):
            rest = sealed_markets.Bids(bids.supply, *(each[bids.owners != owner] for each in columns))
            assert discount(owner) == rest.welfare(found) - rest.welfare(
                dc.equilibrium(rest.arrays(), "lowest")
            )


@pytest.mark.parametrize("seed", [*range(1), *map(extra, range(1, 4))])
def test_bidders_with_limits_against_a_linear_program(tuning, seed):
    rng, names, top = random.Random(seed), "ABCD", (6, 1000)[seed % 2]

    def random_bid():
        return bid(rng.randint(1, 4), **{name: rng.randint(0, top) for name in rng.sample(names, 3)})

    goods = {name: {"supply": 12, "supply_curve": []} for name in names}
    document = market(goods, *([random_bid() for _ in range(3)] for _ in range(14)))
    for bidder in document["bidders"]:
        bidder |= {"max_lots": rng.randint(2, 9), "may_buy": {rng.choice(names): rng.randint(1, 3)}}
    result, welfare = answer(document), welfare_by_lp(document)
    assert int(result["welfare"]) == welfare
    for name in names:
        assert int(result["prices"][name]) == welfare_by_lp(document, **{name: 1}) - welfare
    for name, bundle in result["allocation"].items():
        left = welfare_by_lp(document, name, **{good: -lots for good, lots in bundle.items()})
        assert int(result["payments"][name]) == welfare_by_lp(document, name) - left


def height(bids, prices):
    return prices @ bids.supply + (bids.values - prices).max(axis=1).clip(0) @ bids.quantities


@pytest.mark.parametrize("top", [12, 10**6])
@seeded(1, 6)
def test_negative_bids_end_at_the_extreme_minima_of_h(tuning, top, seeds):
    """h is L♮-convex, so it is enough that no set of prices is worth moving by a tick."""
    steps = np.array(list(product([0, 1], repeat=5))[1:])
    for seed, (target, way) in product(seeds, (("lowest", -1), ("highest", 1))):
        bids = sealed_markets.product_mix(seed, 100, 30, 5, top)
        found = dc.equilibrium(bids.arrays(), target)
        prices = found.prices[1:]
        assert (prices == steepest_descent.equilibrium(bids.arrays(), target).prices[1:]).all()
        assert all(height(bids, prices - way * step) >= height(bids, prices) for step in steps)
        assert all(height(bids, prices + way * step) > height(bids, prices) for step in steps)
        assert (np.bincount(found.bundles.good, found.bundles.lots) == bids.supply).all()


@pytest.mark.parametrize("top", [12, extra(10**6)])
def test_vickrey_payments_with_negative_bids(tuning, top):
    document = sealed_markets.product_mix(0, 70, 20, 4, top).scenario(6)
    result = answer(document)
    prices, surplus = {name: int(price) for name, price in result["prices"].items()}, {}
    for bidder in document["bidders"]:
        bids = bidder["valuation"]["bids"]
        utility = sum(b["quantity"] * max(0, *(b["values"][g] - prices[g] for g in prices)) for b in bids)
        surplus[bidder["name"]] = utility + int(result["discounts"][bidder["name"]])
    for name in surplus:
        others = [bidder for bidder in document["bidders"] if bidder["name"] != name]
        rest = answer(document, "steepest-descent", bidders=others, payments="clearing")
        assert surplus[name] == int(result["welfare"]) - int(rest["welfare"])


@pytest.mark.parametrize("kind", [cell_markets.Draw.tables, cell_markets.Draw.negative])
@pytest.mark.parametrize("top", [30, extra(10**4)])
def test_a_discount_among_many_is_what_the_bidder_adds_to_welfare(tuning, monkeypatch, kind, top):
    """Narrow windows leave most bidders out, and several of those free the same lots."""
    monkeypatch.setattr(cell_markets, "TOP", top)
    document = kind(cell_markets.Draw(0, cell_markets.Size(bidders=24, goods=2, bids=1)))
    result, as_bid = answer(document), answer(document, payments="as-bid")
    for name in (name for name, bundle in result["allocation"].items() if bundle):
        others = [bidder for bidder in document["bidders"] if bidder["name"] != name]
        added = int(result["welfare"]) - int(answer(document, bidders=others, payments="clearing")["welfare"])
        assert int(as_bid["payments"][name]) - int(result["payments"][name]) == added


def test_the_markets_without_one_winner_look_at_few_of_the_tables(monkeypatch):
    looks, turns = [], Table.turns
    monkeypatch.setattr(Table, "turns", lambda *leg: looks.append(1) or turns(*leg))
    document = cell_markets.scenario("product-mix", "table", "bidders", 0)
    answer(document, payments="clearing")
    for_prices = len(looks)
    winners = sum(map(bool, answer(document)["allocation"].values()))
    assert 0 < len(looks) - 2 * for_prices < winners * len(document["bidders"]) / 4


def test_goods_that_all_rank_alike_take_few_searches_for_paths(monkeypatch):
    """The keenest lot gets the best good, and so on down, which gives the welfare without a solver."""
    searches, search = [], flow.Paths._search
    monkeypatch.setattr(flow.Paths, "_search", lambda *at: searches.append(1) or search(*at))
    bids = sealed_markets.ranked_alike(0, 3000, 10, 10**6)
    rows = bids.values[:, 0].repeat(bids.quantities).argsort()[::-1][: bids.supply.sum()]
    goods = np.arange(10).repeat(bids.supply)[bids.values[0].repeat(bids.supply).argsort()[::-1]]
    best = bids.values.repeat(bids.quantities, axis=0)[rows, goods].sum()
    assert bids.welfare(dc.equilibrium(bids.arrays(), "lowest")) == best
    assert len(searches) < 1000


@pytest.mark.parametrize("twist", ["sellers", "negative bids"])
def test_a_guess_from_half_the_market_changes_no_result(monkeypatch, twist):
    document = sealed_markets.ranked_alike(1, 400, 16, 10**6).scenario(40) | {"payments": "clearing"}
    for bidder in document["bidders"][::4]:
        bids = bidder["valuation"]["bids"]
        if twist == "sellers":
            bidder["may_sell"] = dict.fromkeys(bids[0]["values"], 100)
            bids[0]["side"] = "sell"
        else:
            bids += [bid(1, g0=9), bid(1, g1=9), bid(-1, g0=9, g1=9), bid(1, g0=19, g1=19)]
    halvings, halved = [], sweeps.halved
    monkeypatch.setattr(sweeps, "halved", lambda arrays: halvings.append(1) or halved(arrays))
    result = answer(document)
    monkeypatch.setattr(sweeps, "_by_half", lambda arrays, swept: swept)
    assert halvings and result == answer(document)


def test_large_ties_under_limits_fall_as_they_do_without_halving(monkeypatch):
    """Stored logs hold such allocations, and must replay."""
    rng, names = random.Random(0), "ABCDEFGH"
    qualities, keenness = ([rng.randint(1, 1000) for _ in range(count)] for count in (8, 25))

    def alike(keen):
        return bid(rng.randint(10, 90), **{n: keen * each for n, each in zip(names, qualities, strict=True)})

    lists = ([alike(keen) for keen in rng.choices(keenness, k=30)] for _ in range(12))
    document = market({name: {"supply": 800} for name in names}, *lists) | {"payments": "clearing"}
    for bidder in document["bidders"]:
        bidder["may_buy"] = dict.fromkeys(names, 120)
    result = answer(document)
    monkeypatch.setattr(sweeps, "_by_half", lambda arrays, swept: swept)
    assert result == answer(document)


def test_the_dc_loop_stalls_and_the_restart_rescues_it():
    """At (0, 0) the negative bid ties. Put on B, it lets the positive bids clear there, though A is short."""
    group = [bid(1, A=1, B=4), bid(1, A=4, B=1), bid(1, A=7, B=7), bid(-1, A=4, B=4)]
    document = market({"A": 1, "B": 2}, group, [bid(1, A=3, B=0)])
    scenario, oracle = parse_scenario(document), oracle_of_solve(document)
    goods = Market(scenario)
    lists = [house_bids(goods), *(build_valuation(goods, b.name, b.valuation) for b in scenario.bidders)]
    arrays = BidArrays.of(goods.supply, [(owner, each, -1) for owner, each in enumerate(lists, -1)])

    stalled = steepest_descent.Descent.of(arrays, np.zeros(3, dtype=np.int64), {})
    assert dc._iterate(stalled, stalled.prices, "lowest")
    assert oracle.lyapunov(dict(zip("AB", stalled.prices[1:], strict=True))) > oracle.welfare()

    descent = steepest_descent.Descent.of(arrays, np.zeros(3, dtype=np.int64), {})
    assert dc.minimise(descent, "lowest") == 1
    assert dict(zip("AB", descent.prices[1:], strict=True)) == oracle.prices() == {"A": 3, "B": 0}
    oracle.check(answer(document, "dc"))


@pytest.mark.parametrize("seed", [*range(4), *map(extra, range(4, 8))])
def test_assignment_markets_get_the_same_result_from_scipy(monkeypatch, seed):
    rng, names, top = random.Random(seed), [f"g{good}" for good in range(12)], (5, 10**12)[seed % 2]
    goods = {name: {"supply": rng.randint(1, 2), "reserve": rng.randint(0, top // 2)} for name in names}
    lists = [
        [bid(1, **{name: rng.randint(0, top) for name in rng.sample(names, 9)})]
        for _ in range(rng.choice([6, 30, sum(good["supply"] for good in goods.values())]))
    ]
    documents = [market(goods, *lists, target=target) for target in ("lowest", "highest")]
    by_paths = [answer(document) for document in documents]
    monkeypatch.setattr(assignment, "_FEWEST_GOODS", 1)
    monkeypatch.delattr(dc, "guess")
    assert [answer(document) for document in documents] == by_paths


def test_the_certificate_refuses_what_is_not_an_equilibrium():
    arrays = sealed_markets.product_mix(0, 50, 0, 3, 1000).arrays()
    start = np.zeros(4, dtype=np.int64)
    held = arrays.fill(arrays.surplus(start))
    assert not flow.proves(arrays, start, held)
    prices = flow.balance(arrays, start, held, "lowest")
    assert flow.proves(arrays, prices, held)
    assert not flow.proves(arrays, prices - [0, 1, 0, 0], held)
