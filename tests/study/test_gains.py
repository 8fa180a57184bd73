"""Gains that `compare` finds by solving are those of running the auction again for each bidder."""

import random
from fractions import Fraction

import pytest

import walras
from auctioneer.engine.welfare import value_of
from auctioneer.market import Market
from auctioneer.study.strategies import shade


def market(seed, name):
    """Small values, so that ties abound, and bidders who want more than there is."""
    rng, goods = random.Random(seed), ["x", "y"]
    bidders = []
    for number in range(4):
        bids = [
            {"quantity": rng.randint(1, 4), "values": {good: rng.randint(1, 8) for good in goods}}
            for _ in range(2)
        ]
        limits = rng.choice([{}, {"max_lots": 2}, {"may_buy": {"x": 1}}])
        bidders.append({"name": f"b{number}", "valuation": {"kind": "bids", "bids": bids}, **limits})
    listed = [{"name": good, "supply": rng.randint(1, 5), "reserve": rng.randint(0, 2)} for good in goods]
    listed = [good | {"start": 9} for good in listed] if name == "descending" else listed
    return {"seed": seed, "format": name, "binding": seed % 3 > 0, "goods": listed, "bidders": bidders}


@pytest.mark.parametrize("name", ["ausubel", "descending", "singleton", "product-mix"])
@pytest.mark.parametrize("seed", range(3))
def test_vickrey_gains(name, seed):
    document = market(seed, name)
    scenario = walras.read_scenario(document)

    def surplus(bidder, *, sincere):
        bidders = [
            each
            if sincere and each["name"] == bidder.name
            else each | {"valuation": shade(each["valuation"], {"tick": "1"}, Fraction(1, 2))}
            for each in document["bidders"]
        ]
        result = walras.simulate(document | {"bidders": bidders})
        return (
            value_of(Market(scenario), bidder, result.allocation[bidder.name]) - result.payments[bidder.name]
        )

    (row,) = walras.compare(document, formats=[name], strategies={"*": "shade:1/2"})
    assert row["gains"] == {
        bidder.name: surplus(bidder, sincere=False) - surplus(bidder, sincere=True)
        for bidder in scenario.bidders
    }
