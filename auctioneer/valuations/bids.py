"""Valuations made of bids. Unit demand and marginal values are special cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import lcm
from typing import NamedTuple

from auctioneer.demand.choice import Pick, between
from auctioneer.demand.direction import NOTHING, Direction
from auctioneer.demand.sets import DemandSet, total
from auctioneer.market import FinePrices, Prices


class Offer(NamedTuple):
    good: int
    value: int
    lots: int


@dataclass(frozen=True, slots=True)
class Bid:
    """Up to `quantity` lots in all, from the most profitable of `offers`."""

    quantity: int
    offers: tuple[Offer, ...]
    side: int = 1
    """1 if the bid holds lots and −1 if it parts with them, in the engine's terms."""
    cancels: bool = False

    def ranked(self, prices: Sequence[int], scale: int = 1) -> list[tuple[int, int, int]]:
        """Surplus, coordinate and lots of each offer and NOTHING, best first. A tick is `scale` units."""
        side = self.side
        ranked = [(side * (value * scale - prices[good]), good, lots) for good, value, lots in self.offers]
        ranked.append((0, NOTHING, self.quantity))
        ranked.sort(reverse=True)
        return ranked

    def pick(self, prices: Sequence[int], scale: int = 1) -> Pick:
        ranked, left = self.ranked(prices, scale), self.quantity
        for margin, _, lots in ranked:  # noqa: B007
            if (left := left - lots) <= 0:
                break
        low, high = {NOTHING: -self.quantity}, {NOTHING: -self.quantity}
        for surplus, place, lots in ranked:
            if surplus < margin:
                break
            high[place] = high.get(place, 0) + lots
            low[place] = low.get(place, 0) + (lots if surplus > margin else 0)
        if not sum(high.values()):
            return {place: self.side * lots for place, lots in high.items()}, None
        pick = between({at: (low[at], high[at]) if self.side > 0 else (-high[at], -low[at]) for at in high})
        assert pick is not None
        return pick

    def utility(self, prices: Prices) -> int:
        utility, left = 0, self.quantity
        for surplus, _, lots in self.ranked(prices):
            utility += surplus * min(lots, left)
            if (left := left - lots) <= 0:
                break
        return utility

    def turning_points(self, prices: Prices, direction: Direction) -> set[int]:
        """The ticks along `direction` at which one of its lots is as good moved as left where it is.

        The move makes some offers lose ground to the rest. The k-th best lot among the losing offers
        gives way when it is no better than the (quantity − k + 1)-th best among the gaining ones.
        """
        losing: list[tuple[int, int]] = []
        gaining: list[tuple[int, int]] = []
        for surplus, place, lots in self.ranked(prices):
            (losing if (place in direction.raised) == (self.side > 0) else gaining).append((surplus, lots))
        points, rival, rival_lots = set(), len(gaining) - 1, sum(lots for _, lots in gaining)
        taken = 0
        for surplus, lots in losing:
            while rival >= 0 and rival_lots > self.quantity - taken - lots and taken < self.quantity:
                below = rival_lots - gaining[rival][1]
                if below < self.quantity - taken:
                    points.add(surplus - gaining[rival][0])
                if below < self.quantity - taken - lots:
                    break
                rival, rival_lots = rival - 1, below
            taken += lots
        return points


@dataclass(frozen=True)
class BidList:
    """Bids that each stand on their own, so demand is the sum of theirs."""

    bids: tuple[Bid, ...]

    def demand(self, prices: FinePrices) -> DemandSet:
        whole, scale = in_common_units(prices)
        return total(
            [bid.pick(whole, scale) for bid in self.bids if not bid.cancels],
            [bid.pick(whole, scale) for bid in self.bids if bid.cancels],
        )

    def utility(self, prices: Prices) -> int:
        return sum(-bid.utility(prices) if bid.cancels else bid.utility(prices) for bid in self.bids)

    def changes(self, prices: Prices, direction: Direction, ticks: int) -> Iterator[tuple[int, DemandSet]]:
        turning: dict[int, list[Bid]] = {}
        for bid in self.bids:
            for after in bid.turning_points(prices, direction):
                if 1 <= after <= ticks:
                    turning.setdefault(after, []).append(bid)
        standing = self.demand(prices).face(direction.raised) if turning else None
        for after in sorted(turning):
            assert standing is not None
            # Only the bids that turn here are looked at: each one's new pick replaces its old one.
            added: list[Pick] = [(standing.base, None), *(({}, choice) for choice in standing.choices)]
            removed: list[Pick] = [({}, cancel) for cancel in standing.cancels]
            there = direction.move(prices, after)
            for bid in turning[after]:
                _, choice = bid.pick(there)
                if choice:
                    (removed if bid.cancels else added).append(({}, choice))
                    (added if bid.cancels else removed).append(choice.face(direction.reverse.raised))
            demand = total(added, removed)
            if demand != standing:
                yield after, demand
                standing = demand.face(direction.raised)


def in_common_units(prices: FinePrices) -> tuple[list[int], int]:
    """Prices as whole numbers of a fraction of a tick, and how many of those make a tick."""
    scale = lcm(*(price.denominator for price in prices))
    return [price.numerator * (scale // price.denominator) for price in prices], scale
