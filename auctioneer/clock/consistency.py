"""Flag answers that contradict revealed preference. They are accepted all the same."""

from collections import deque
from typing import NamedTuple

from auctioneer.clock.atlas import Leg, Spot
from auctioneer.demand.sets import DemandSet
from auctioneer.demand.wire import describe
from auctioneer.hall import Hall
from auctioneer.market import Bundle, Prices
from auctioneer.payments import cost

_REMEMBERED = 24
"""Bundles kept for each bidder. The flags are a warning, so they are not worth quadratic time."""


class _Sighting(NamedTuple):
    """One best bundle at some prices, and the value that the ledger then implies for it."""

    number: int
    prices: Prices
    utility: int
    bundle: Bundle
    value: int

    def beats(self, other: "_Sighting") -> bool:
        return self.value - cost(other.prices, self.bundle) > other.utility


class Watch:
    def __init__(self, hall: Hall, opening: Spot) -> None:
        self._hall = hall
        self._seen = {
            bidder: deque([_sight(opening.leg.number, opening.prices, 0, demand)], _REMEMBERED)
            for bidder, demand in opening.demands().items()
        }

    def review(self, leg: Leg) -> None:
        end = Spot(leg, leg.ticks)
        last_prices = end.prices
        for bidder, pieces in leg.pieces.items():
            changes = [
                _sight(leg.number, Spot(leg, piece.after).prices, piece.utility, piece.standing)
                for piece in pieces[1:]
            ]
            last = _sight(leg.number, last_prices, end.utility(bidder), pieces[-1].standing)
            clashes = (
                (old, new)
                for new in (*changes, last)
                for old in self._seen[bidder]
                if old.beats(new) or new.beats(old)
            )
            if clash := next(clashes, None):
                old, new = (describe(self._hall.market, each.bundle) for each in clash)
                self._hall.flag(
                    bidder,
                    f"Wanting {new} here does not square with wanting {old} in round {clash[0].number}: "
                    "no one set of values gives both answers.",
                )
            self._seen[bidder].extend(changes)


def _sight(number: int, prices: Prices, utility: int, demand: DemandSet) -> _Sighting:
    bundle = demand.vertex({place: place for place in demand.tied})
    return _Sighting(number, prices, utility, bundle, utility + cost(prices, bundle))
