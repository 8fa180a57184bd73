"""How many lots a bidder still wants as some prices rise together, where nothing else comes on offer.

Ann bids 50 for two lots of good 0, or 30 for good 1. With both prices at 10, good 0 can rise by 20 before she
turns to good 1. If she cannot have that, it can rise by 40:

>>> from auctioneer.market.valuations.bids import Bid, Offer
>>> bids = BidList.of([Bid.of(2, [Offer(0, 50, 2), Offer(1, 30, 2)])])
>>> [outlasting(bids, (1, 1), (10, 10), [0], [1])(rise) for rise in (20, 21)]
[{0: 2}, {0: 0}]
>>> [outlasting(bids, (1, 1), (10, 10), [0], [])(rise) for rise in (40, 41)]
[{0: 2}, {0: 0}]
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate

from auctioneer.market import UNLIMITED, Bundle, Prices
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.bids import BidList


def outlasting(
    valuation: Valuation,
    signs: Sequence[int],
    prices: Prices,
    rising: Collection[int],
    still: Collection[int],
) -> Callable[[int], Bundle]:
    """For each rise, the most lots of each `rising` good in any best bundle of those and `still` ones."""
    if isinstance(valuation, BidList) and all(signs[good] == side for good, side in valuation.by_good):
        return _of_purchases(valuation, signs, prices, rising, still)

    def most(rise: int) -> Bundle:
        risen = [
            price + sign * (rise if good in rising else 0 if good in still else UNLIMITED)
            for good, (price, sign) in enumerate(zip(prices, signs, strict=True))
        ]
        ranges = valuation.demand(risen).ranges
        return {good: ranges.get(good, (0, 0))[signs[good] > 0] for good in rising}

    return most


def _of_purchases(
    bids: BidList, signs: Sequence[int], prices: Prices, rising: Collection[int], still: Collection[int]
) -> Callable[[int], Bundle]:
    """The rising offers of a bid keep their order, so one pass shows the last rise that each lot outlasts."""

    def ranked(goods: Collection[int]) -> list[tuple[int, int, int, int]]:
        offers = [
            (signs[good] * (value - prices[good]), number, good, lots)
            for good in goods
            for number, value, lots in bids.by_good.get((good, signs[good]), ())
        ]
        return sorted(offers, reverse=True)

    alternatives: dict[int, list[tuple[int, int]]] = {}
    for gain, number, _, lots in ranked(still):
        if gain > 0:
            alternatives.setdefault(number, []).append((gain, lots))
    going: dict[int, list[tuple[int, int]]] = {good: [] for good in rising}
    unfilled, tie, room = list(bids.quantities), None, 0
    for surplus, number, good, lots in ranked(rising):
        # Each good counts as if it won every tie.
        if tie != (surplus, number):
            tie, room = (surplus, number), unfilled[number]
        if room <= 0:
            continue
        unfilled[number] -= lots
        side = -signs[good] if bids.cancels[number] else signs[good]
        kept, left = min(lots, room), room
        for gain, more in alternatives.get(number, ()):
            if (left := max(0, left - more)) < kept:
                going[good].append((surplus - gain, side * (kept - left)))
                kept = left
        going[good].append((surplus, side * kept))
    curves = {}
    for good, steps in going.items():
        steps.sort()
        curves[good] = steps, [0, *accumulate([lots for _, lots in steps])]
    return lambda rise: {
        good: gone[-1] - gone[bisect_left(steps, (rise,))] for good, (steps, gone) in curves.items()
    }
