"""A bidder who answers at random, yet never so that two of its answers contradict each other."""

import os
from contextlib import suppress
from itertools import product

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.replay import replay
from auctioneer.formats.single_bundle.fitness import fits_no_values
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand, UnfitError
from auctioneer.market import Market
from tests import markets
from tests.engine.misbehaving import from_round, play_badly
from tests.extras import seeded
from tests.formats.single_bundle.bidders import answering, both_formats


def stealthy(market, name, rng):
    said = RevealedDemand(market, name)
    rows = list(product((0, 1), repeat=len(market.names)))

    def choose(prices):
        probe = Probe(market.fine_prices_in(prices))
        for row in rng.sample(rows, len(rows)):
            bundle = market.bundle_in(dict(zip(market.names, row, strict=True)))
            with suppress(UnfitError):
                said.copy().hear(probe, bundle, 0)
                said.hear(probe, bundle, 0)
                return market.bundle_out(bundle)
        return {}

    return answering(choose)


@both_formats
@pytest.mark.parametrize("binding", [False, True])
@seeded(1, int(os.environ.get("WALRAS_TEST_SEEDS", "4")))
def test_it_cannot_fail_the_auction(name, binding, seeds):
    for seed in seeds:
        scenario = markets.large(seed, 3 + seed % 2, 3, 12, 1) | {"format": name, "binding": binding}
        played = play_badly(scenario, {"b0": (stealthy, from_round(1))}, seed)
        assert played.result["status"] == "finished", (seed, played.result["reason"])
        assert set(played.result["withdrawn"] + played.result["left"]) <= {"b0"}
        assert replay(played.lines).problems == [], seed


def heard(answers):
    scenario = {"goods": [{"name": name} for name in "xyz"], "bidders": [{"name": "A"}]}
    revealed = RevealedDemand(Market(parse_scenario(scenario)), "A")
    for number, (prices, good) in enumerate(answers):
        revealed.hear(Probe(prices), {good: 1}, number)
    return revealed


def test_answers_that_agree_two_by_two_can_still_go_round():
    # Each good is taken though it costs 1 more than the next, which puts each value above the next.
    assert fits_no_values(heard([((6, 5, 9), 0), ((9, 6, 5), 1), ((5, 9, 6), 2)]))
    assert not fits_no_values(heard([((6, 5, 9), 0), ((9, 6, 5), 1), ((8, 9, 6), 2)]))
