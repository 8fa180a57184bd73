"""How long settlement may go on."""

from collections.abc import Mapping

from auctioneer.market import Bundle
from auctioneer.protocol.proceedings import Proceedings


def last_settlement_round(proceedings: Proceedings, allocation: Mapping[str, Bundle]) -> int:
    """The number of the last round that settlement may hold, which is far more than sincere bidders need.

    Each lot that a winner gives up can pass along a chain of goods, and each link can take a bisection.
    """
    bidding = max((past.number for past in proceedings.history if not past.settlement), default=0)
    lots = sum(abs(lots) for bundle in allocation.values() for lots in bundle.values())
    return min(bidding + 100 + 50 * len(proceedings.market.goods) * lots, proceedings.most_steps)
