"""Bids cut down so far that no prices can take them past a budget.

That costs a bidder more than `budget.py` does. It is for paying as bid, and for methods that solve only once.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate

from auctioneer.market import UNLIMITED, Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.valuations.bids import Bid, BidList
from auctioneer.market.valuations.limited import Written, limit, limit_bids
from auctioneer.market.valuations.table import Table
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.money import write_money


def dearest(market: Market, valuation: Written) -> int:
    """The most that it could be asked to pay, in ticks × lots, if there were enough of every good.

    Nobody pays more than it bid. Where a good is bid for on its own and has one price for all, the most is
    less: some bid's price for all the lots bid at that price or higher.
    """
    free = (0,) * len(market.goods)
    if market.rules.payment_rule.as_bid or not isinstance(valuation, BidList):
        return valuation.utility(free)
    curves: dict[int, list[Bid]] = {}
    for bid in valuation.bids:
        for offer in bid.offers:
            curves.setdefault(offer.good, []).append(bid)
    most = valuation.utility(free)
    for good, bids in curves.items():
        sign = market.signs[good]
        if all(len(bid.goods) == 1 and bid.side == sign and not bid.cancels for bid in bids):
            steps = sorted(((sign * bid.values[0], bid.quantity) for bid in bids), reverse=True)
            wanted = accumulate(lots for _, lots in steps)
            most += max(0, *(price * lots for (price, _), lots in zip(steps, wanted, strict=True)))
            most -= BidList.of(tuple(bids)).utility(free)
    return most


def for_the_worst_case(market: Market, bidder: str, whole: BidList | Table) -> Written:
    """`whole` within its limits, with as few lots given up as it takes to fit the budget at any prices.

    A list gives up its lowest bids, and bids no more for a lot than the whole budget.
    """
    budget, box = market.limits[bidder].budget, market.caps(bidder)
    limited = limit(whole, box)
    if budget is None or dearest(market, limited) <= (ticks := budget // market.money_out(1)):
        return limited
    if isinstance(whole, BidList) and not any(bid.cancels for bid in whole.bids):
        bids = whole.bids
        most = sum(bid.quantity for bid in bids)
        return _largest(market, ticks, most, lambda lots: limit_bids(_best(market, bids, lots, ticks), box))
    if -1 in market.signs or market.sells(bidder):
        raise WalrasError(
            f"this valuation could cost more than the budget of {write_money(budget)}, and one that sells or "
            "has complements can be cut down to that only if it is written as positive bids"
        )

    def taking(lots: int) -> Written:
        return limit(whole, {**box, NOTHING: (-lots, UNLIMITED)})

    free = (-UNLIMITED,) * len(market.goods)
    return _largest(market, ticks, -limited.demand(free).ranges[NOTHING][0], taking)


def _largest(market: Market, budget: int, most: int, taking: Callable[[int], Written]) -> Written:
    too_dear = bisect_left(range(1, most + 1), True, key=lambda n: dearest(market, taking(n)) > budget)
    return taking(too_dear)


def _best(market: Market, bids: tuple[Bid, ...], lots: int, budget: int) -> BidList:
    """The `lots` lots that are bid most for, at no more than `budget` each."""
    free, kept = (0,) * len(market.goods), []
    for bid in sorted(bids, key=lambda bid: -bid.ranked(free)[0][0]):
        if quantity := min(bid.quantity, lots):
            offers = tuple(
                offer._replace(
                    value=bid.side * min(bid.side * offer.value, budget), lots=min(offer.lots, quantity)
                )
                for offer in bid.offers
            )
            kept.append(Bid.of(quantity, offers, bid.side))
            lots -= quantity
    return BidList.of(tuple(kept))
