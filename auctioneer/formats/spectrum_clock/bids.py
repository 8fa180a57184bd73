"""A bid, and the limits on what one bidder holds."""

from collections.abc import Mapping
from typing import NamedTuple

from auctioneer.market import Bundle, Market
from auctioneer.scenario.options import Points


class Bid(NamedTuple):
    """From `price` up the bidder wants `lots` of `good`, which is `change` more than below that price."""

    good: int
    lots: int
    price: int
    change: int


def after(holding: Bundle, bids: tuple[Bid, ...]) -> Bundle:
    """What a bidder holds if all its bids apply. Those for one good must be in order of price."""
    return {good: lots for good, lots in (holding | {bid.good: bid.lots for bid in bids}).items() if lots}


def points(market: Market, bundle: Mapping[int, int]) -> int:
    return sum(Points.of(market.goods[good]).points * lots for good, lots in bundle.items())


def most_lots(market: Market, bidder: str, good: int) -> int:
    supply = market.goods[good].supply
    return min(supply, market.limits[bidder].may_buy.get(market.names[good], supply))
