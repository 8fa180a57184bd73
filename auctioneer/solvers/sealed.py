"""A market whose valuations are all in hand: its prices, a fair allocation and the payments."""

from collections.abc import Callable, Mapping
from functools import cache
from random import Random

import numpy as np

from auctioneer.demand.direction import NOTHING, add_to
from auctioneer.hall import Hall
from auctioneer.market import Bundle, Market, Prices
from auctioneer.payments import cost
from auctioneer.result import Outcome
from auctioneer.solvers import dc, steepest_descent
from auctioneer.solvers.book import ANY_AMOUNT, HOUSE, Book, EndlessMoveError, Equilibrium
from auctioneer.solvers.conclusion import conclude, no_bound, no_prices
from auctioneer.solvers.rationing import ration
from auctioneer.solvers.vickrey import discounter
from auctioneer.valuations import Valuation
from auctioneer.valuations.bids import Bid, BidList, Offer


def house_bids(market: Market) -> BidList:
    """The house bids to keep its own lots: any amount at a reserve, and each step of a supply curve."""
    offers = [Offer(good, price, ANY_AMOUNT) for good, price in market.reserves.items()]
    offers += [
        Offer(number, market.price_in(number, step.price), step.quantity)
        for number, good in enumerate(market.goods)
        for step in good.supply_curve
        if step.quantity
    ]
    return BidList(tuple(Bid(offer.lots, (offer,), market.signs[offer.good]) for offer in offers))


class SealedMarket:
    def __init__(self, hall: Hall, valuations: Mapping[str, Valuation]) -> None:
        self._hall, self._market = hall, hall.market
        self._owners = {bidder: owner for owner, bidder in enumerate(valuations)}
        self._valuations = {HOUSE: house_bids(hall.market), **dict(enumerate(valuations.values()))}
        lists = {owner: each for owner, each in self._valuations.items() if isinstance(each, BidList)}
        self._tables = {owner: each for owner, each in self._valuations.items() if owner not in lists}
        self._book = Book.of(
            hall.market.supply, ((owner, bid) for owner, each in lists.items() for bid in each.bids)
        )

    def by_dc(self) -> Outcome:
        """For valuations that are all bids."""
        return self._solve(lambda: dc.equilibrium(self._book, self._market.rules.target))

    def by_steepest_descent(self) -> Outcome:
        target = self._market.rules.target
        return self._solve(lambda: steepest_descent.equilibrium(self._book, target, self._tables))

    def outcome(self, prices: Prices, allocation: Mapping[str, Bundle]) -> Outcome:
        """An equilibrium with its payments. Its evidence is the welfare."""
        utilities = {owner: valuation.utility(prices) for owner, valuation in self._valuations.items()}
        welfare = cost(prices, dict(enumerate(self._market.supply))) + sum(utilities.values())
        discount = cache(lambda: discounter(self._book, self._tables, np.array([0, *prices])))

        def welfare_without(bidder: str) -> int | None:
            owner = self._owners[bidder]
            try:
                return welfare - utilities[owner] - (0 if self._pays_the_price(owner) else discount()(owner))
            except EndlessMoveError:
                return None

        def utility(bidder: str, at: Prices) -> int:
            return self._valuations[self._owners[bidder]].utility(at)

        held = {
            bidder: (bundle, utilities[self._owners[bidder]] + cost(prices, bundle))
            for bidder, bundle in allocation.items()
        }
        return conclude(self._market, prices, held, welfare, welfare_without, utility)

    def _solve(self, method: Callable[[], Equilibrium]) -> Outcome:
        try:
            found = method()
        except EndlessMoveError as move:
            goods = (move.raised[1:] != move.raised[0]).nonzero()[0].tolist()
            raise (no_bound if move.clears else no_prices)(self._market, goods) from None
        prices = tuple(found.prices[1:].tolist())
        bundles = self._rationed(found, prices)
        return self.outcome(prices, {name: bundles.get(owner, {}) for name, owner in self._owners.items()})

    def _rationed(self, found: Equilibrium, prices: Prices) -> dict[int, Bundle]:
        """The bundles found, with those of the owners who are in a tie shared out again."""
        bundles, names = found.bundles.by_owner(), dict(enumerate(self._owners))
        tied = {*self._book.within(0, *self._book.standing(found.prices)).book.owner.tolist(), *self._tables}
        drawn = sorted(tied, key=lambda owner: self._hall.draw(names.get(owner)))
        shared: Bundle = {}
        for owner in drawn:
            add_to(shared, bundles.get(owner, {}))
        demands = {owner: self._valuations[owner].demand(prices) for owner in drawn}
        for owner, point in ration(demands, shared, Random(self._hall.draw("lottery", 0))).items():
            bundles[owner] = {good: lots for good, lots in point.items() if lots and good != NOTHING}
        return bundles

    def _pays_the_price(self, owner: int) -> bool:
        """For a buyer of one lot the lowest price is the Vickrey payment, and for a seller the highest."""
        side = 1 if self._market.rules.target == "lowest" else -1
        match self._valuations[owner]:
            case BidList(bids=[bid]):
                return (bid.quantity, bid.side) == (1, side)
        return False
