"""A long list of bids, seen from prices at which few of them are in doubt.

A bid keeps its choice until two prices have moved apart by its *slack*. So around given prices the list is
a fixed bundle and the few bids of least slack. Each such view lies within a wider one that has four times
the bids, and a small move of prices costs only as much as the narrowest view that still holds.

>>> bids = BidList.of(Bid(1, (0,), (value,), (1,)) for value in range(0, 1000, 10))
>>> near = Nearby(bids).at((503,))
>>> len(near.doubtful.bids), near.utility((503,)) == bids.utility((503,))
(6, True)
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import itemgetter, sub

from auctioneer.market import Prices
from auctioneer.market.demand.direction import NOTHING, Direction, Point
from auctioneer.market.demand.sets import DemandSet, total
from auctioneer.market.valuations.bids import Bid, BidList

_FEW, _NARROWING = 12, 4


@dataclass(frozen=True)
class Nearby:
    doubtful: BidList
    fixed: Point = field(default_factory=dict)
    value: int = 0
    """Of the `fixed` lots."""
    wider: "Nearby | None" = None
    """None for the whole list, which holds at all prices."""
    centre: Prices = ()
    slack: int = 0

    def at(self, prices: Prices) -> "Nearby":
        """A narrow view that holds at these prices."""
        view = self
        while view.wider and view._room(prices) < 0:
            view = view.wider
        if len(view.doubtful.sizes) <= _FEW:
            return view
        choices = sorted((_choice(bid, prices) for bid in view.doubtful.bids), key=itemgetter(0))
        # A view holds no further than the one that it was made from.
        reach = view._room(prices) + 1 if view.wider else choices[-1][0]
        while len(choices) > _FEW and (slack := choices[kept := len(choices) // _NARROWING][0]):
            fixed, value = view.fixed.copy(), view.value
            for _, bid, taken in choices[kept:]:
                side = -bid.side if bid.cancels else bid.side
                for _, good, worth, lots in taken:
                    fixed[good] = fixed.get(good, 0) + side * lots
                    fixed[NOTHING] = fixed.get(NOTHING, 0) - side * lots
                    value += side * worth * lots
            del choices[kept:]
            doubtful = BidList.of(bid for _, bid, _ in choices)
            view = Nearby(doubtful, fixed, value, view, prices, min(slack, reach))
        return view

    def demand(self, prices: Prices) -> DemandSet:
        added, cancelled = self.doubtful.picks(prices)
        return total([(self.fixed, None), *added], cancelled)

    def utility(self, prices: Prices) -> int:
        cost = sum(prices[good] * lots for good, lots in self.fixed.items() if good != NOTHING)
        return self.doubtful.utility(prices) + self.value - cost

    def exposures(self, prices: Prices, direction: Direction, ticks: int) -> Iterator[tuple[int, int]]:
        """Each tick up to `ticks` at which demand changes, and the utility that a tick costs from there."""
        view, done, raised = self, 0, direction.raised
        while True:
            reach = min(ticks, view._room(prices)) if view.wider else ticks
            fixed = sum(lots for place, lots in view.fixed.items() if place in raised)
            for after, demand in view.doubtful.changes(prices, direction, reach) if reach > done else ():
                if after > done:
                    yield after, fixed + demand.least(raised)
            if reach == ticks or not view.wider:
                return
            view, done = view.wider, reach

    def _room(self, prices: Prices) -> int:
        """How many ticks further any of these prices may move."""
        moves = [0, *map(sub, prices, self.centre)]
        return self.slack - 1 - max(moves) + min(moves)


def _choice(bid: Bid, prices: Prices) -> tuple[int, Bid, list[tuple[int, int, int, int]]]:
    """The bid's slack, and the surplus, good, value and lots of each offer that it takes."""
    side, left = bid.side, bid.quantity
    offers = zip(bid.goods, bid.values, bid.caps, strict=True)
    ranked = [(side * (value - prices[good]), good, value, lots) for good, value, lots in offers]
    ranked.append((0, NOTHING, 0, left + 1))
    ranked.sort(reverse=True)
    last = 0
    while ranked[last][3] <= left:
        left -= ranked[last][3]
        last += 1
    # The offer at `last` is the best with lots to spare. It must keep its place behind the full ones, and
    # ahead of the empty ones if it holds any lots.
    margin, good, value, _ = ranked[last]
    gaps = [ranked[last - 1][0] - margin] if last else []
    if left and last + 1 < len(ranked):
        gaps.append(margin - ranked[last + 1][0])
    return min(gaps, default=0), bid, [*ranked[:last], (margin, good, value, left)]
