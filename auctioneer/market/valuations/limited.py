"""A valuation restricted to the bundles that a bidder's limits allow. That keeps it one of substitutes."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import dist, floor
from typing import NamedTuple

from auctioneer.market import UNLIMITED, FinePrices, Prices
from auctioneer.market.demand.cut import crowded, cut
from auctioneer.market.demand.direction import NOTHING, Direction, with_nothing
from auctioneer.market.demand.flows import Box
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.valuations.bids import Bid, BidList, Offer, extremes
from auctioneer.market.valuations.course import Best, Course
from auctioneer.market.valuations.nearby import Nearby
from auctioneer.market.valuations.table import Table

_KEPT_OPTIMA = 4
_LONG_STEPS = 4
"""For each limit. Long steps can zigzag down a valley of any length, so later ones end at the first bend."""


def limit_table(table: Table, box: Box) -> Table:
    def fits(place: int, lots: int) -> bool:
        return place not in box or box[place][0] <= lots <= box[place][1]

    kept = [entry for entry in table.entries if all(fits(*held) for held in with_nothing(entry[0]).items())]
    return table if len(kept) == len(table.entries) else Table(tuple(kept))


def limit_bids(bids: BidList, box: Box) -> "BidList | LimitedBids":
    """Plain bids wherever they can say the same, since those cost least."""
    if not (reached := _reached(bids.bids, box)):
        return bids
    if 0 in reached.get(NOTHING, ()):
        return BidList.of(())
    kept = _trimmed(bids.bids, reached)
    if NOTHING in (reached := _reached(kept, reached)) and (merged := _merged(kept)):
        kept = _trimmed([merged], reached)
        reached = _reached(kept, reached)
    return LimitedBids(BidList.of(kept), reached) if reached else BidList.of(kept)


class _Optimum(NamedTuple):
    prices: Prices
    charges: dict[int, int]
    best: Best
    near: Nearby
    """The bids, seen from the prices with the charges added."""


@dataclass(frozen=True)
class LimitedBids:
    """Bids that share limits. They act as if each limit reached added a charge to its coordinate's price.

    The right charges are those that make the utility least, and steepest descent finds them. Two bids for
    either good would both take good 0, but only one lot of it is allowed. A charge of 2 moves the second:

    >>> bids = [Bid.of(1, (Offer(0, 9, 1), Offer(1, 4, 1))), Bid.of(1, (Offer(0, 7, 1), Offer(1, 5, 1)))]
    >>> limited = LimitedBids(BidList.of(tuple(bids)), {0: (-UNLIMITED, 1)})
    >>> limited.charges((0, 0)), limited.utility((0, 0))
    ({0: 2}, 14)
    """

    whole: BidList
    box: Box
    _latest: deque[_Optimum] = field(
        default_factory=partial(deque, maxlen=_KEPT_OPTIMA), init=False, compare=False, repr=False
    )
    """The next question is near one of the last few, so the descent starts from there."""
    _last_leg: deque[Course] = field(
        default_factory=partial(deque, maxlen=1), init=False, compare=False, repr=False
    )
    """The next leg mostly starts on it."""

    def charges(self, prices: Prices) -> dict[int, int]:
        """Several may be right, so these are found afresh, and do not depend on what was asked before."""
        return self._descend(prices, dict.fromkeys(self.box, 0), Nearby(self.whole)).charges

    def demand(self, prices: FinePrices) -> DemandSet:
        demand = self._best(tuple(map(floor, prices))).demand
        # Values are whole ticks, so parts of a tick only break ties.
        for part in sorted({price % 1 for price in prices} - {0}, reverse=True):
            demand = demand.face({good for good, price in enumerate(prices) if price % 1 >= part})
        return demand

    def utility(self, prices: Prices) -> int:
        return self._best(prices).utility

    def changes(self, prices: Prices, direction: Direction, ticks: int) -> Iterator[tuple[int, DemandSet]]:
        self._last_leg.append(course := Course(self._best, prices, direction, ticks))
        return course.changes()

    def _best(self, prices: Prices) -> Best:
        return (self._last_leg and self._last_leg[0].at(prices)) or self._optimum(prices).best

    def _optimum(self, prices: Prices) -> _Optimum:
        latest = tuple(self._latest)
        if not latest:
            found = self._descend(prices, dict.fromkeys(self.box, 0), Nearby(self.whole))
        elif (found := min(latest, key=lambda each: dist(each.prices, prices))).prices == prices:
            return found
        else:
            found = self._descend(prices, found.charges, found.near)
        self._latest.append(found)
        return found

    def _descend(self, prices: Prices, charges: dict[int, int], near: Nearby) -> _Optimum:
        long_steps = _LONG_STEPS * len(self.box)
        while True:
            common = charges.get(NOTHING, 0)
            charged = tuple(price + charges.get(good, 0) - common for good, price in enumerate(prices))
            # A coordinate with a charge must be at its limit.
            box = {
                place: (high if charges[place] > 0 else low, low if charges[place] < 0 else high)
                for place, (low, high) in self.box.items()
            }
            near = near.at(charged)
            demand = near.demand(charged)
            if not (raised := _in_excess(demand, box)):
                refund = sum(charge * box[place][0] for place, charge in charges.items())
                return _Optimum(prices, charges, Best(near.utility(charged) + refund, cut(demand, box)), near)
            sign, moving = raised
            ticks = self._step(near, charged, box, charges, sign, moving, is_long=long_steps > 0)
            long_steps -= 1
            charges = charges | {place: charges[place] + sign * ticks for place in moving}

    @staticmethod
    def _step(
        near: Nearby,
        prices: Prices,
        box: Box,
        charges: dict[int, int],
        sign: int,
        moving: set[int],
        *,
        is_long: bool,
    ) -> int:
        """How far the charges on `moving` go up (`sign` 1) or down before the excess is gone, or one is 0."""
        direction = Direction(frozenset(moving), len(prices))
        direction = direction if sign > 0 else direction.reverse
        allowed = sum(sign * box[place][sign > 0] for place in moving)
        most = min((abs(charges[place]) for place in moving if sign * charges[place] < 0), default=UNLIMITED)
        exposures = near.exposures(prices, direction, most)
        return next((after for after, lots in exposures if lots <= allowed or not is_long), most)


Written = BidList | LimitedBids | Table


def limit(whole: BidList | Table, box: Box) -> Written:
    if not box:
        return whole
    return limit_table(whole, box) if isinstance(whole, Table) else limit_bids(whole, box)


def _in_excess(demand: DemandSet, box: Box) -> tuple[int, set[int]] | None:
    """Limited coordinates that hold too much together (1) or too little (−1), whichever bundle is taken."""
    if (places := crowded(demand, box)) is None:
        return None
    if places <= box.keys() and demand.least(places) > sum(box[place][1] for place in places):
        return 1, places
    return -1, box.keys() - places


def _reached(bids: Sequence[Bid], box: Box) -> dict[int, tuple[int, int]]:
    """The limits that these bids could pass."""
    return {
        place: box[place]
        for place, (fewest, most) in extremes(bids).items()
        if place in box and (fewest < box[place][0] or most > box[place][1])
    }


def _trimmed(bids: Sequence[Bid], box: Box) -> tuple[Bid, ...]:
    """Without the offers that the limits leave no room for, since better ones for the good come first."""
    sides = {(good, bid.side) for bid in bids for good in bid.goods}
    cancelling = any(bid.cancels for bid in bids)
    room = {
        (good, side): side * box[good][side > 0]
        for good, side in sides
        # Lots that one bid buys, another may sell, and a negative bid needs its supports whole.
        if good in box and (good, -side) not in sides and not (cancelling and box[good][side > 0])
    }
    alone = Counter[tuple[int, int]]()
    trimmed: dict[int, Bid] = {}
    for index, bid in sorted(enumerate(bids), key=lambda each: -each[1].side * each[1].values[0]):
        taken = alone if len(bid.goods) == 1 else Counter[tuple[int, int]]()
        kept = list(bid.offers)
        limited = [(number, offer) for number, offer in enumerate(kept) if (offer.good, bid.side) in room]
        for number, offer in sorted(limited, key=lambda each: -bid.side * each[1].value):
            key = offer.good, bid.side
            kept[number] = offer._replace(lots=min(offer.lots, bid.quantity, room[key] - taken[key]))
            taken[key] += kept[number].lots
        offers = tuple([offer for offer in kept if offer.lots])
        quantity = min(bid.quantity, sum(offer.lots for offer in offers))
        if len(bids) == 1 and NOTHING in box:
            quantity = min(quantity, -bid.side * box[NOTHING][bid.side < 0])
            offers = tuple(offer._replace(lots=min(offer.lots, quantity)) for offer in offers)
        if quantity:
            trimmed[index] = Bid.of(quantity, offers, bid.side, bid.cancels)
    return tuple(trimmed[index] for index in sorted(trimmed))


def _merged(bids: Sequence[Bid]) -> Bid | None:
    """One bid with all the offers, if none of them competed within its own bid."""
    if any(bid.cancels or sum(bid.caps) > bid.quantity for bid in bids):
        return None
    if len({bid.side for bid in bids}) > 1:
        return None
    lots = Counter[tuple[int, int]]()
    for bid in bids:
        lots.update({(good, value): count for good, value, count in bid.offers})
    offers = sorted(
        (Offer(*key, count) for key, count in lots.items()), key=lambda o: -bids[0].side * o.value
    )
    return Bid.of(lots.total(), tuple(offers), bids[0].side)
