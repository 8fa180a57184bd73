"""Bids that share limits, as plain bids over a few more goods.

Each limited coordinate of a bidder gets a private copy, which its bids name instead. One more bid of its
own swaps the copy for the real thing, lot for lot, as far as the limit. So the copy's price is the real
one plus the limit's charge, and the market is still a transportation problem.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from auctioneer.formats.sealed.solver.bid_arrays import BidArrays
from auctioneer.market import Prices
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.valuations.bids import Bid, BidList, Offer, extremes
from auctioneer.market.valuations.limited import LimitedBids


class PrivateGoods:
    def __init__(self, goods: int, lists: Mapping[int, BidList | LimitedBids]) -> None:
        """`lists` go by owner."""
        self._lists, numbers = lists, count(goods)
        self._limited = {owner: each for owner, each in lists.items() if isinstance(each, LimitedBids)}
        self._copies = {
            owner: {place: next(numbers) for place in each.box} for owner, each in self._limited.items()
        }
        self._originals = [place + 1 for copies in self._copies.values() for place in copies]

    def arrays(self, supply: Sequence[int]) -> BidArrays:
        """The book of all the lists, given the `supply` of the real goods."""
        book = BidArrays.of([*supply, *[0] * len(self._originals)], list(self._rows()))
        return replace(book, originals=self._originals)

    def prices(self, prices: Prices) -> list[int]:
        """The copies' prices in an equilibrium that has these real ones."""
        charges = (each.charges(prices) for each in self._limited.values())
        real = (*prices, 0)
        return [real[place] + charge for own in charges for place, charge in own.items()]

    def _rows(self) -> Iterator[tuple[int, BidList, int]]:
        """Bids with their owner, and the coordinate that they pay in."""
        for owner, each in self._lists.items():
            if isinstance(each, BidList):
                yield owner, each, NOTHING
                continue
            copies, reach = self._copies[owner], extremes(each.whole.bids)
            goods = [copies.get(good, good) for good in each.whole.goods]
            yield owner, replace(each.whole, goods=goods), copies.get(NOTHING, NOTHING)
            for place, (low, high) in each.box.items():
                for side, lots in ((1, -max(low, reach[place][0])), (-1, min(high, reach[place][1]))):
                    # A lot to spare at an end with no limit holds the copy's price to the real one.
                    lots += lots < (-low if side > 0 else high)
                    if lots:
                        yield owner, BidList.of([Bid.of(lots, [Offer(copies[place], 0, lots)], side)]), place
