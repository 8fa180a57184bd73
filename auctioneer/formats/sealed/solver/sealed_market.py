"""A market whose valuations are all in hand: its prices, a fair allocation and the payments."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from random import Random

import numpy as np

from auctioneer.formats.sealed.solver import dc, steepest_descent
from auctioneer.formats.sealed.solver.bid_arrays import ANY_AMOUNT, HOUSE, EndlessMoveError, Equilibrium
from auctioneer.formats.sealed.solver.private_goods import PrivateGoods
from auctioneer.formats.sealed.solver.rationing import ration
from auctioneer.formats.sealed.solver.vickrey import discounter
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.conclusion import conclude, no_bound, no_prices
from auctioneer.market.demand.cut import Cut
from auctioneer.market.demand.direction import NOTHING, add_to
from auctioneer.market.payments import cost
from auctioneer.market.result import Effort, Outcome
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.limited import LimitedBids, Written
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.submodular import Integers
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.options import supply_curve


def house_bids(market: Market) -> BidList:
    """The house bids to keep its own lots: any amount at a reserve, and each step of a supply curve.

    At a ceiling it offers any amount, which is to do without.
    """
    stops = [
        Bid.of(ANY_AMOUNT, (Offer(good, price, ANY_AMOUNT),), side) for good, price, side in market.stops
    ]
    offers = [
        Offer(number, market.price_in(number, step.price), step.quantity)
        for number, good in enumerate(market.goods)
        for step in supply_curve(good)
        if step.quantity
    ]
    return BidList.of((*stops, *(Bid.of(offer.lots, (offer,), market.signs[offer.good]) for offer in offers)))


class SealedMarket:
    def __init__(self, proceedings: Proceedings, valuations: Mapping[str, Written]) -> None:
        self._proceedings, self._market = proceedings, proceedings.market
        self._owners = {bidder: owner for owner, bidder in enumerate(valuations)}
        built = self._valuations = {
            HOUSE: house_bids(proceedings.market),
            **dict(enumerate(valuations.values())),
        }
        lists = {owner: each for owner, each in built.items() if isinstance(each, BidList | LimitedBids)}
        self._tables = {owner: each for owner, each in built.items() if isinstance(each, Table)}
        self._private = PrivateGoods(len(self._market.goods), lists)
        self._arrays = self._private.arrays(self._market.supply)

    def by_dc(self) -> Outcome:
        """For valuations that are all bids."""
        return self._solve("dc", lambda: dc.equilibrium(self._arrays, self._market.rules.target))

    def by_steepest_descent(self) -> Outcome:
        target = self._market.rules.target
        return self._solve(
            "steepest-descent", lambda: steepest_descent.equilibrium(self._arrays, target, self._tables)
        )

    def outcome(
        self, prices: Prices, allocation: Mapping[str, Bundle], found: Equilibrium | None = None
    ) -> Outcome:
        """An equilibrium with its payments. Its evidence is the welfare. To have it as `found` saves work."""
        by_place = found.prices if found else np.array([0, *prices, *self._private.prices(prices)])
        utilities = self._utilities(by_place)
        welfare = cost(prices, dict(enumerate(self._market.supply))) + sum(utilities.values())
        settlement = cache(partial(self._settlement, by_place, utilities, found))

        def welfare_without(bidder: str) -> int | None:
            try:
                return welfare - settlement()(self._owners[bidder])
            except EndlessMoveError:
                return None

        def utility(bidder: str, at: Prices) -> int:
            return self._valuations[self._owners[bidder]].utility(at)

        held = {
            bidder: (bundle, utilities[self._owners[bidder]] + cost(prices, bundle))
            for bidder, bundle in allocation.items()
        }
        return conclude(self._market, prices, held, welfare, welfare_without, utility)

    def _solve(self, name: str, method: Callable[[], Equilibrium]) -> Outcome:
        real = slice(1, len(self._market.goods) + 1)
        try:
            found = method()
        except EndlessMoveError as move:
            goods = (move.raised[real] != move.raised[0]).nonzero()[0].tolist()
            raise (no_bound if move.clears else no_prices)(self._market, goods) from None
        prices = tuple(found.prices[real].tolist())
        bundles = self._rationed(found, prices)
        allocation = {bidder: bundles.get(owner, {}) for bidder, owner in self._owners.items()}
        effort = Effort(method=name, iterations=found.iterations, queries=found.queries)
        return replace(self.outcome(prices, allocation, found), effort=effort)

    def _utilities(self, prices: Integers) -> Mapping[int, int]:
        """By owner, at equilibrium `prices` by place. A bidder's private goods then cancel out."""
        real = tuple(prices[1 : len(self._market.goods) + 1].tolist())
        utilities = self._arrays.utilities(prices)
        utilities.update({owner: table.utility(real) for owner, table in self._tables.items()})
        return utilities

    def _rationed(self, found: Equilibrium, prices: Prices) -> dict[int, Bundle]:
        """The bundles found, with those of the owners who are in a tie shared out again."""
        bundles, names = found.bundles.by_owner(), dict(enumerate(self._owners))
        tied = {
            *self._arrays.within(0, *self._arrays.standing(found.prices, found.held)).arrays.owner.tolist(),
            *self._tables,
        }
        drawn = sorted(tied, key=lambda owner: self._proceedings.draw(names.get(owner)))
        demands = {owner: self._valuations[owner].demand(prices) for owner in drawn}
        # A large tie that limits cut through has no shape to share by, so its owner keeps what it has.
        demands = {owner: demand for owner, demand in demands.items() if not isinstance(demand.listed, Cut)}
        shared: Bundle = {}
        for owner in demands:
            add_to(shared, bundles.get(owner, {}))
        for owner, point in ration(demands, shared, Random(self._proceedings.draw("lottery", 0))).items():
            bundles[owner] = {good: lots for good, lots in point.items() if lots and good != NOTHING}
        return bundles

    def _settlement(
        self, prices: Integers, utilities: Mapping[int, int], found: Equilibrium | None
    ) -> Callable[[int], int]:
        """From an owner to what it adds to welfare, which Vickrey payments leave it as its surplus."""
        arrays, target = self._arrays, self._market.rules.target
        if target == "highest" and not (self._tables or arrays.sells.any()):
            # Among buyers, the markets without one of them are nearest to the lowest prices.
            with suppress(EndlessMoveError):
                found, target = dc.equilibrium(arrays, "lowest"), "lowest"
        start = found.prices if found else prices
        discount = cache(partial(discounter, arrays, self._tables, start, found.held if found else None))
        if start is not prices:
            utilities = self._utilities(start)

        def contribution(owner: int) -> int:
            # A buyer of one lot pays just the lowest price, and a seller gets just the highest.
            if _sole_lot(self._valuations[owner]) == (1 if target == "lowest" else -1):
                return utilities[owner]
            return utilities[owner] + discount()(owner)

        return contribution


def _sole_lot(valuation: Valuation) -> int:
    """1 or −1 for one bid to buy or to sell one lot, and otherwise 0."""
    return valuation.sides[0] if isinstance(valuation, BidList) and [*valuation.quantities] == [1] else 0
