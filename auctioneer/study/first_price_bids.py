"""What a sensible bidder offers where winners pay their bids, since to bid one's value is to gain nothing.

With n bidders for one lot, whose values lie evenly from the reserve upwards, the equilibrium is to bid
(n − 1)/n of the way from the reserve to one's value (Vickrey 1961). For k lots a rule of thumb takes
(n − k)/(n − k + 1), and never less than a half. A seller comes down from the ceiling likewise.
"""

import math
from fractions import Fraction

from auctioneer.market import Market
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import read_money, write_money


def first_price_bids(market: Market, valuation: Json, bidders: int) -> Json:
    """The valuation to bid from. One that has no value for each lot of each good is left as it is."""
    spare = max(bidders - sum(abs(good.supply) for good in market.goods), 1)
    share, goods = Fraction(spare, spare + 1), {good.name: good for good in market.goods}

    def bid(name: str, written: object, side: str) -> object:
        if isinstance(written, list):
            return [bid(name, each, side) for each in written]
        value, good = read_money(written), goods[name]
        if side == "sell":
            top = good.ceiling
            asked = value / share if top is None else top - (top - value) * share
            return write_money(max(math.ceil(asked / market.tick) * market.tick, value))
        floor = good.reserve or 0
        return write_money(min((floor + (value - floor) * share) // market.tick * market.tick, value))

    def part(given: Json) -> Json:
        side = given.get("side", "buy")
        return given | {"values": {name: bid(name, each, side) for name, each in given["values"].items()}}

    if valuation["kind"] in ("unit-demand", "marginal"):
        return part(valuation)
    # A negative bid cancels others only at just their prices.
    if valuation["kind"] == "bids" and all(each.get("quantity", -1) >= 0 for each in valuation["bids"]):
        return valuation | {"bids": [part(each) for each in valuation["bids"]]}
    return valuation
