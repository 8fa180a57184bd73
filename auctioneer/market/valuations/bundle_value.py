"""What any bundle is worth to a buyer, even one that it would not have asked for."""

from collections import Counter
from collections.abc import Mapping
from itertools import product
from math import prod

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
    return Table(tuple((bundle, bundle_value(bids, bundle)) for bundle in bundles))


def bundle_value(valuation: BidList | Table, bundle: Bundle) -> int:
    """In ticks × lots. A bundle that the valuation does not allow is worth as much as its best part."""
    if isinstance(valuation, Table):
        entries = valuation.entries
        listed = [value for entry, value in entries if entry == bundle]
        parts = (value for entry, value in entries if all(n <= bundle.get(g, 0) for g, n in entry.items()))
        return max(listed or parts)
    if all(len(bid.goods) == 1 and not bid.cancels for bid in valuation.bids):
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
