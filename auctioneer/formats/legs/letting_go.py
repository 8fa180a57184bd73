"""Letting go of lots at the very prices where the last answer ended.

One who keeps a lot to the end of a leg has agreed to that price and to no more. So the next answer may begin
with a change after 0 ticks. No bid is taken back by that, since the new set holds the old bundles too. Nor is
any utility on the way here changed, so the path stands, as it does when a bidder leaves.
"""

from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.valuations.held import HeldBids


def taken_up(market: Market, prices: Prices, standing: DemandSet, demand: DemandSet) -> Bundle | None:
    """A bundle in `demand` that is neither in `standing` nor a part of one that is."""
    if left_out(demand, standing) is None:
        return None
    return left_out(demand, HeldBids.at(market, prices, standing).bundles)


def only_lets_go(market: Market, prices: Prices, standing: DemandSet, demand: DemandSet) -> bool:
    return left_out(standing, demand) is None and taken_up(market, prices, standing, demand) is None
