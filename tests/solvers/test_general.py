import re
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from auctioneer.scenario.errors import MarketError, ScenarioError
from auctioneer.solvers.value_queries.general import solve
from tests import markets
from tests.extras import extra, seeded
from tests.oracle import oracle_of_solve
from tests.solvers.value_checks import (
    any_tables,
    check_against_oracle,
    check_case,
    market_of,
    solved,
    table,
)


def dual_programme(oracle, sign):
    """The value of Bikhchandani and Mamer's LP, and the least `sign` × sum of prices that reach it."""
    goods, bidders = len(oracle.names), np.eye(len(oracle.tables))
    entries = [
        (n, row, value) for n, values in enumerate(oracle.tables.values()) for row, value in values.items()
    ]
    rows = [-np.concatenate([row, bidders[n]]) for n, row, _ in entries]
    values = [-value for _, _, value in entries]
    bounds = [(good.get("reserve", 0), None) for good in oracle.goods] + [(None, None)] * len(bidders)
    potential = [*oracle.supply, *[1] * len(bidders)]
    least = linprog(potential, rows, values, bounds=bounds).fun
    total = linprog([sign] * goods + [0] * len(bidders), [*rows, potential], [*values, least], bounds=bounds)
    return least, sign * total.fun


@pytest.mark.parametrize("generator", markets.ECONOMIES)
@pytest.mark.parametrize("seeds", [range(40, 41), extra(range(41, 44))])
def test_agrees_with_brute_force_on_substitutes(generator, seeds):
    for seed in seeds:
        check_against_oracle(solve, generator(seed))


@pytest.mark.parametrize(("target", "sign"), [("lowest", 1), ("highest", -1)])
@seeded(8, 40)
def test_agrees_with_the_linear_programme_on_any_tables(target, sign, seeds):
    seen = set()
    for seed in seeds:
        document = any_tables(seed) | {"target": target}
        oracle = oracle_of_solve(document)
        least, total = dual_programme(oracle, sign)
        if least > oracle.welfare() + 1e-6:
            with pytest.raises(MarketError, match="no equilibrium exists") as refusal:
                solved(solve, document)
            gap = Fraction(re.search(r"gap is (\S+)", str(refusal.value))[1])
            assert gap == pytest.approx(least - oracle.welfare())
            seen.add("none")
        else:
            result = solved(solve, document)
            oracle.check(result, target=None)
            prices = [Fraction(price) for price in result["prices"].values()]
            assert sum(prices) == pytest.approx(total)
            seen.add("whole" if all(price.denominator == 1 for price in prices) else "fractional")
    assert seen == {"none", "whole", "fractional"}


def test_a_pair_against_either_has_no_equilibrium():
    with pytest.raises(MarketError, match=r"worth 3, .* reaches 3\.5\. The gap is 0\.5"):
        solved(solve, market_of({"A": 1, "B": 1}, table(AB=3), table(A=2, B=2)))


@pytest.mark.parametrize("unit", [1, 10**11 + 1])
def test_prices_may_lie_between_ticks(unit):
    triples = [table(**{goods: unit}) for goods in ("ABC", "ABD", "ACD", "BCD")]
    result = solved(
        solve, market_of(dict.fromkeys("ABCD", 1), table(ABCD=2 * unit), *triples, payments="clearing")
    )
    assert result["prices"] == dict.fromkeys("ABCD", f"{unit}/3")
    assert (result["payments"]["b0"], result["welfare"]) == (f"{4 * unit}/3", str(2 * unit))


def test_a_tilt_that_is_too_large_is_found_out():
    # The first tilt prefers the prices 0 and 10 for their far lower sum, but they leave a lot of B over.
    package = table(**{"A" + "B" * 40: 400})
    assert solved(solve, market_of({"A": 1, "B": 41}, package, package))["prices"] == {"A": "400", "B": "0"}


@pytest.mark.parametrize(
    "name", ["capped-bands", "decimal-values", "five-licences", "slots-and-gate", "supply-chain"]
)
def test_known_cases(outside, name):
    check_case(solve, outside, name)


@pytest.mark.parametrize(
    ("supply", "valuation", "message"),
    [
        (dict.fromkeys("ABCDEFGHI", 1), table(), "at most 8, and there are 9"),
        (
            {"A": 1},
            {"kind": "marginal", "values": {"A": list(range(300, 0, -1))}},
            "at most 300 tables and bids",
        ),
        ({"A": 70, "B": 70}, table(), "at most 5,000 ways, and these combine in 5,041"),
        (
            dict.fromkeys("ABCDEF", 3),
            {"kind": "bids", "bids": [{"quantity": 9, "values": dict.fromkeys("ABCDEF", 1)}] * 9},
            "at most 20,000 bundles",
        ),
    ],
)
def test_size_limits(supply, valuation, message):
    with pytest.raises(ScenarioError, match=f"{message}.*steepest-descent"):
        solved(solve, market_of(supply, valuation))


def test_a_seller_of_a_billion_lots_is_refused_before_its_bundles_are_listed():
    selling = {"kind": "bids", "bids": [{"side": "sell", "quantity": 10**9, "values": {"A": 1}}]}
    document = market_of({"A": 0}, selling, {"kind": "unit-demand", "values": {"A": 5}})
    document["goods"][0]["reserve"] = None
    document["bidders"][0]["may_sell"] = {"A": 10**9}
    with pytest.raises(ScenarioError, match="at most 20,000 bundles"):
        solved(solve, document)
