"""The price search as a library function."""

import doctest
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from auctioneer.scenario.errors import AnswerError, MarketError, ScenarioError
from auctioneer.solvers import total_demand
from auctioneer.solvers.total_demand import find_prices
from tests.extras import seeded
from tests.markets import ECONOMIES
from tests.oracle import oracle_of_solve


@pytest.mark.parametrize("economy", ECONOMIES)
@seeded(2, 6)
def test_prices_match_the_oracle(economy, seeds):
    for seed in seeds:
        oracle, rng = oracle_of_solve(economy(seed)), random.Random(seed)

        def demand(prices, oracle=oracle, rng=rng):
            rows = [rng.choice(sorted(oracle.demand(bidder, prices))) for bidder in oracle.tables]
            return dict(zip(oracle.names, map(sum, zip(*rows, strict=True)), strict=True))

        target = ("lowest", "highest")[seed % 2]
        found = find_prices(
            dict(zip(oracle.names, oracle.supply, strict=True)),
            demand,
            reserves={good["name"]: good.get("reserve", 0) for good in oracle.goods},
            complements=[good["name"] for good in oracle.goods if good.get("complement")],
            target=target,
        )
        assert found == oracle.prices(target)


def test_the_number_of_queries_does_not_grow_with_the_bidders():
    counts = []
    for bidders in (20, 2_000, 20_000):
        values = np.random.default_rng(bidders).integers(10**6, size=(bidders, 5)) * 1000
        values[:, -1], queries = 0, []

        def demand(prices, values=values, queries=queries):
            queries.append(prices)
            picks = (values - [*(int(1000 * price) for price in prices.values()), 0]).argmax(axis=1)
            return dict(zip("abcd", np.bincount(picks, minlength=5), strict=False))

        supply = dict.fromkeys("abcd", bidders // 10)
        prices = find_prices(supply, demand)
        counts.append(len(queries))
        for sign in (1, -1):
            total = sum(demand({good: price + Fraction(sign, 2) for good, price in prices.items()}).values())
            assert (total <= sum(supply.values())) == (sign > 0)
    assert max(counts) <= 1.25 * counts[0] <= 150


def test_the_example_in_the_docstring():
    assert tuple(doctest.testmod(total_demand)) == (0, 2)


def test_prices_are_money():
    values = [Fraction("9.1"), Fraction("8.75")]
    demand = lambda prices: Counter("a" for value in values if value > prices["a"])  # noqa: E731
    assert find_prices({"a": 1}, demand, tick="0.05") == {"a": Fraction("8.75")}
    assert find_prices({"a": 1}, demand, tick="0.05", reserves={"a": "8.9"}) == {"a": Fraction("8.9")}


@pytest.mark.parametrize(
    ("demand", "options", "error", "words"),
    [
        (
            lambda p: {},
            {"reserves": {"aple": 1}},
            ScenarioError,
            'reserves: there is no good "aple"; did you',
        ),
        (lambda p: {}, {"complements": ["pear"]}, ScenarioError, 'complements: there is no good "pear"'),
        (lambda p: {}, {"tick": 0}, ScenarioError, "tick: must be above 0"),
        (lambda p: [1], {}, AnswerError, "query 1: expected a mapping"),
        (lambda p: {"pear": 1}, {}, AnswerError, 'query 1: there is no good "pear"'),
        (lambda p: {"apple": 0.5}, {}, AnswerError, '"apple" needs a whole number'),
        (lambda p: {"apple": 10**30}, {}, AnswerError, '"apple" needs a whole number'),
        (lambda p: {"apple": 2}, {}, MarketError, '"apple" is at the limit'),
        (lambda p: {"apple": 2}, {"max_queries": 9}, MarketError, "max_queries: no result after 9"),
        (
            lambda p: {"apple": 2 + int(p["apple"])},
            {},
            MarketError,
            "the totals fit no substitutes valuation",
        ),
    ],
)
def test_refusals_name_the_cause(demand, options, error, words):
    with pytest.raises(error, match=words):
        find_prices({"apple": 1}, demand, **options)


def test_an_error_in_the_callers_function_comes_through():
    with pytest.raises(ZeroDivisionError):
        find_prices({"apple": 1}, lambda prices: {"apple": 5 // prices["apple"]})
