"""The corners and the parts of demand sets, against enumeration."""

import random
from itertools import product

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.market import Market
from auctioneer.market.clearing.membership import contains
from auctioneer.market.demand.corners import corners
from auctioneer.market.demand.parts import parts
from auctioneer.market.valuations.build import build_valuation
from tests import markets
from tests.extras import seeded
from tests.oracle import Oracle


def sets(economy, seeds):
    for seed in seeds:
        rng, document = random.Random(seed), economy(seed, 3)
        scenario, oracle = parse_scenario(document), Oracle(document)
        market = Market(scenario)
        for bidder in scenario.bidders[:2]:
            prices = {name: rng.randint(0, 3) for name in market.names}
            demand = build_valuation(market, bidder.name, bidder.valuation).demand(market.prices_in(prices))
            yield market, demand, oracle.demand(bidder.name, prices)


@pytest.mark.parametrize(
    "economy", [markets.buyers, markets.tables, markets.negative_bids, markets.complements, markets.traders]
)
@seeded(6, 25)
def test_the_parts_are_all_that_lies_between_nothing_and_a_best_bundle(economy, seeds):
    for market, demand, rows in sets(economy, seeds):
        lots = [lots for row in rows for lots in row]
        if min(lots) < 0 < max(lots):
            continue
        between = {part for row in rows for part in product(*(range(min(n, 0), max(n, 0) + 1) for n in row))}
        found = parts(demand)
        for row in product(range(min(0, *lots) - 1, max(0, *lots) + 2), repeat=len(market.names)):
            assert contains(found, market.bundle_in(dict(zip(market.names, row, strict=True)))) == (
                row in between
            )


@pytest.mark.parametrize("economy", markets.ECONOMIES)
def test_the_best_of_the_corners_is_the_best_of_the_set(economy):
    rng = random.Random(0)
    for market, demand, rows in sets(economy, range(25)):
        found = {
            tuple(market.bundle_out(each).get(name, 0) for name in market.names) for each in corners(demand)
        }
        assert found <= rows
        for _ in range(10):
            weights = [rng.randint(-9, 9) for _ in market.names]
            worth = {row: sum(map(int.__mul__, row, weights)) for row in rows}
            assert max(worth[row] for row in found) == max(worth.values())
