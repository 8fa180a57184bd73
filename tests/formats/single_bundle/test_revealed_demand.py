"""What answers imply, against brute force."""

import random
from fractions import Fraction
from itertools import product

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand
from auctioneer.market import Market
from tests.extras import seeded
from tests.markets import ECONOMIES
from tests.oracle import Oracle


@pytest.mark.parametrize("economy", ECONOMIES)
@seeded(2, 4)
def test_a_bundle_known_to_be_best_is_best(economy, seeds):
    inferred = 0
    for seed in seeds:
        rng, scenario = random.Random(seed), economy(seed)
        market, oracle = Market(parse_scenario(scenario)), Oracle(scenario)
        revealed = RevealedDemand(market, "b0")
        for number in range(40):
            prices = {name: Fraction(rng.randint(-4, 28), 4) for name in market.names}
            probe, best = Probe(market.fine_prices_in(prices)), oracle.demand("b0", prices)
            for known in revealed.best(probe):
                bundle = market.bundle_out(revealed.bundles[known])
                assert tuple(bundle.get(name, 0) for name in market.names) in best
                inferred += 1
            named = dict(zip(market.names, rng.choice(sorted(best)), strict=True))
            revealed.hear(probe, market.bundle_in(named), number)
    assert inferred > 10 * len(seeds)


def test_a_probe_touches_the_corners_of_its_simplex():
    probe = Probe([Fraction(7, 4), Fraction(-1, 2), 3, Fraction(1, 2)])
    corners = {corner for corner in product(range(-2, 5), repeat=4) if probe.touches(corner)}
    assert corners == {(1, -1, 3, 0), (2, -1, 3, 0), (2, 0, 3, 1)}
