"""Paying as bid where prices fall: the Dutch auction.

A bidder who wanted nothing at the start had no utility there. So the ledger is its whole utility, and with
the cost of its bundle that is the bundle's value.
"""

from collections.abc import Iterator, Mapping

from auctioneer.formats.legs.leg import Spot
from auctioneer.market import Bundle, Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.clearing.membership import contains
from auctioneer.market.payments import cost


def declared_values(market: Market, cleared: Spot, allocation: Mapping[str, Bundle]) -> dict[str, int]:
    """Never below the final prices, which matters only if the start was too low."""
    holds, due = cleared.holds, {}
    for bidder, bundle in allocation.items():
        at_the_end = cost(cleared.prices, bundle)
        if not bundle:
            due[bidder] = 0
        elif bidder in holds:
            # It may get only a part of what it asked for, and the ledger would charge it for the whole.
            on_leaving = cost(holds[bidder].bids.prices, bundle)
            due[bidder] = max(at_the_end, on_leaving, *_own_bids(cleared, bidder, bundle))
        else:
            due[bidder] = at_the_end + max(0, cleared.utility(bidder))
        if (budget := budget_of(market, bidder)) is not None:
            # A switch to a dearer good can show a value that the bidder could never have bid.
            due[bidder] = min(due[bidder], budget)
    return due


def _own_bids(cleared: Spot, bidder: str, bundle: Bundle) -> Iterator[int]:
    """The bundle's value by the ledger, wherever on the way here the bidder itself asked for just that."""
    spot: Spot | None = cleared
    while spot:
        leg = spot.leg
        last = min(spot.after, leg.holds[bidder].after - 1) if bidder in leg.holds else spot.after
        for piece in leg.pieces[bidder]:
            if piece.after <= last and contains(piece.demand, bundle):
                yield piece.utility + cost(Spot(leg, piece.after).prices, bundle)
        spot = leg.origin
