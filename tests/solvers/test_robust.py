from fractions import Fraction
from itertools import product

import pytest
from scipy.optimize import linprog

from auctioneer.engine.admission import parse_scenario
from auctioneer.scenario.errors import MarketError
from auctioneer.solvers.value_queries import exchange_graph, general
from auctioneer.solvers.value_queries.robust import robust_prices
from tests import markets
from tests.extras import extra, seeded
from tests.oracle import oracle_of_solve
from tests.solvers.value_checks import any_tables, market_of, table


def widest_margin(oracle, allocation):
    """By how much, up to 1, clearing prices can put each bidder's bundle ahead of every other bundle."""
    rows, limits = [], []
    held = {
        bidder: tuple(allocation[bidder].get(name, 0) for name in oracle.names) for bidder in oracle.tables
    }
    for bidder, values in oracle.tables.items():
        for other in values.keys() - {held[bidder]}:
            rows.append([*(ours - theirs for ours, theirs in zip(held[bidder], other, strict=True)), 1])
            limits.append(values[held[bidder]] - values[other])
    bounds = []
    for index, good in enumerate(oracle.goods):
        unsold = oracle.supply[index] > sum(row[index] for row in held.values())
        bounds.append((good.get("reserve", 0), good.get("reserve", 0) if unsold else None))
    return -linprog([0] * len(bounds) + [-1], rows, limits, bounds=[*bounds, (None, 1)]).fun


def check(solve, document):
    """Whether the market has robust prices; None if it has no equilibrium to start from."""
    scenario, oracle = (
        parse_scenario(document | {"payments": "clearing", "binding": False}),
        oracle_of_solve(document),
    )
    try:
        outcome = solve(scenario)
    except MarketError:
        return None
    if widest_margin(oracle, outcome.allocation) < 1e-6:
        with pytest.raises(MarketError, match="no robust prices"):
            robust_prices(scenario, outcome)
        return False
    prices = robust_prices(scenario, outcome)
    assert oracle.lyapunov(prices) == oracle.welfare()
    for good in oracle.goods:
        assert abs(prices[good["name"]] - outcome.prices[good["name"]]) < 1
        assert good.get("reserve", 0) is None or prices[good["name"]] >= good.get("reserve", 0)
    for bidder, bundle in outcome.allocation.items():
        assert oracle.demand(bidder, prices) == {tuple(bundle.get(name, 0) for name in oracle.names)}
    return True


def robust(document, **options):
    scenario = parse_scenario(document | {"binding": False})
    return robust_prices(scenario, exchange_graph.solve(scenario, **options), **options)


@pytest.mark.parametrize(
    "generator",
    [
        markets.buyers,
        markets.traders,
        markets.network,
        markets.complements,
        *map(extra, [markets.one_lot_each, markets.tables, markets.negative_bids]),
    ],
)
def test_each_bidder_has_one_best_bundle_wherever_that_can_be(generator):
    cases = product(range(12), ("lowest", "highest"))
    found = {check(exchange_graph.solve, generator(seed, 9) | {"target": target}) for seed, target in cases}
    assert found >= {True, False}


@seeded(7, 30)
def test_valuations_need_not_be_substitutes(seeds):
    assert {check(general.solve, any_tables(seed, top=4)) for seed in seeds} >= {True, False}


def test_prices_stay_near_the_target():
    document = market_of({"A": 1}, table(A=10), table(A=8))
    assert robust(document) == {"A": Fraction("8.5")}
    assert robust(document | {"target": "highest", "tick": "0.1"}) == {"A": Fraction("9.95")}


def test_the_tie_that_no_price_breaks_is_named():
    with pytest.raises(MarketError, match=r'"b[01]" likes (nothing and 1 × "A"|1 × "A" and nothing) equally'):
        robust(market_of({"A": 1}, table(A=5), table(A=5)))


def test_equal_values_for_two_lots_tie_though_the_allocation_is_unique():
    with pytest.raises(MarketError, match=r'"b0" likes 1 × "A" and'):
        robust(market_of({"A": 1}, table(A=5, AA=10)))


def test_the_house_may_be_indifferent_along_its_supply_curve():
    document = market_of({"A": 3}, table(A=9, AA=12))
    document["goods"][0]["supply_curve"] = [{"quantity": 3, "price": 5}]
    assert robust(document) == {"A": 5}


def test_functions():
    valuations = {"b0": lambda bundle: 10 * len(bundle), "b1": lambda bundle: 8 * len(bundle)}
    assert robust(market_of({"A": 1}, None, None), valuations=valuations) == {"A": Fraction("8.5")}
    with pytest.raises(MarketError, match="no robust prices"):
        robust(market_of({"A": 1}, None, None), valuations=dict.fromkeys(valuations, len))
