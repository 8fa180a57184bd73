"""What any bundle is worth to a buyer, even one that it would not have asked for."""

from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, islice, product
from math import prod
from operator import mul

from auctioneer.market import UNLIMITED, Bundle
from auctioneer.market.valuations.bids import Bid, BidList
from auctioneer.market.valuations.limited import limit_bids
from auctioneer.market.valuations.table import Table

_MOST_TABULATED = 500


def tabulated(bids: BidList, caps: Mapping[int, int]) -> Table | None:
    """The list as a table of all the bundles within `caps`, if they are few."""
    if prod(lots + 1 for lots in caps.values()) > _MOST_TABULATED:
        return None
    rows = product(*(range(lots + 1) for lots in caps.values()))
    bundles = ({good: lots for good, lots in zip(caps, row, strict=True) if lots} for row in rows)
    if _are_separate(bids) or any(bid.cancels or bid.side < 0 for bid in bids.bids):
        return Table(tuple((bundle, bundle_value(bids, bundle)) for bundle in bundles))
    return Table(tuple(zip(bundles, _shared_out(bids, caps), strict=True)))


def _shared_out(bids: BidList, caps: Mapping[int, int]) -> list[int]:
    """For each bundle in turn, the most that bids to buy make of it. They are added one at a time."""
    sizes = [lots + 1 for lots in caps.values()]
    strides, best = [prod(sizes[place + 1 :]) for place in range(len(sizes))], [0] * prod(sizes)
    for bid in bids.bids:
        before, totals = best.copy(), [_totals(bid, good, lots) for good, lots in caps.items()]
        for taken in product(*(range(len(each)) for each in totals)):
            if 0 < sum(taken) <= bid.quantity:
                value, shift = sum(map(list.__getitem__, totals, taken)), sum(map(mul, taken, strides))
                rests = (
                    range(0, (n - k) * step, step) for n, k, step in zip(sizes, taken, strides, strict=True)
                )
                for rest in map(sum, product(*rests)):
                    best[rest + shift] = max(best[rest + shift], before[rest] + value)
    return best


def _totals(bid: Bid, good: int, most: int) -> list[int]:
    """What a bid offers for none, one and more lots of a good."""
    offers = sorted((offer for offer in bid.offers if offer.good == good), reverse=True)
    values = (offer.value for offer in offers for _ in range(offer.lots))
    return list(accumulate(islice(values, min(most, bid.quantity)), initial=0))


def _are_separate(bids: BidList) -> bool:
    return all(len(bid.goods) == 1 and not bid.cancels for bid in bids.bids)


def bundle_value(valuation: BidList | Table, bundle: Bundle) -> int:
    """In ticks × lots. A bundle that the valuation does not allow is worth as much as its best part."""
    if isinstance(valuation, Table):
        entries = valuation.entries
        listed = [value for entry, value in entries if entry == bundle]
        parts = (value for entry, value in entries if all(n <= bundle.get(g, 0) for g, n in entry.items()))
        return max(listed or parts)
    if _are_separate(valuation):
        total, left = 0, Counter(bundle)
        singles = ((*bid.offers[0], bid.quantity) for bid in valuation.bids)
        for good, value, lots, quantity in sorted(singles, reverse=True):
            taken = min(lots, quantity, left[good])
            total, left[good] = total + max(value, 0) * taken, left[good] - taken
        return total
    # Numbered afresh, so that the work does not grow with the goods that the bundle leaves out.
    numbers = {good: number for number, good in enumerate(bundle)}
    bids = (
        Bid.of(bid.quantity, offers, bid.side, bid.cancels)
        for bid in valuation.bids
        if (offers := tuple(o._replace(good=numbers[o.good]) for o in bid.offers if o.good in numbers))
    )
    box = {numbers[good]: (-UNLIMITED, lots) for good, lots in bundle.items()}
    return limit_bids(BidList.of(tuple(bids)), box).utility((0,) * len(bundle))
