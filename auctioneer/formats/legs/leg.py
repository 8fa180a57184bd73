"""The answers to one round, as each bidder's demand and utility along its leg.

Along a leg a bidder's utility falls each tick by the fewest lots that its standing set has on the raised
coordinates (Drexl and Kleiner 2015, Lemma 4), so it is known up to its value at the start: the ledger.

A price rises from 0 to 10. Ann wants two lots, and from 6 on only one, so she loses 2 × 6 + 1 × 4:

>>> from auctioneer.market.demand.sets import hull
>>> from auctioneer.scenario.model import Scenario
>>> market = Market(Scenario(goods=[{"name": "lamp"}], bidders=[{"name": "Ann"}]))
>>> def lots(fewest, most):
...     return hull({0: (fewest, most), -1: (-most, -fewest)})
>>> leg = Leg(market, 2, None, Direction.of(1, [0], 1), 10)
>>> leg.pieces["Ann"] = in_pieces(leg.direction, [(0, lots(2, 2)), (6, lots(1, 2))], 0)
>>> ledger(Spot(leg, 10))
{'Ann': -16}
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from auctioneer.formats.legs.pieces import Piece, in_pieces, piece_at
from auctioneer.market import Market, Prices
from auctioneer.market.demand.direction import NOTHING, Direction, with_nothing
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.payments import cost
from auctioneer.market.valuations.held import HeldBids
from auctioneer.scenario.documents import Json


class Hold(NamedTuple):
    """From so many ticks into a leg, the house answers for a bidder."""

    after: int
    bids: HeldBids
    cause: Literal["left", "budget", "limit"]


class Spot(NamedTuple):
    """A point on a leg."""

    leg: "Leg"
    after: int

    @property
    def prices(self) -> Prices:
        return self.leg.direction.move(self.leg.prices, self.after)

    @property
    def moves(self) -> int:
        """The ticks from the opening prices to here."""
        return self.leg.moves + self.after

    @property
    def holds(self) -> dict[str, Hold]:
        """The bidders for whom the house answers from here on."""
        return {bidder: hold for bidder, hold in self.leg.holds.items() if hold.after <= self.after}

    def demand(self, bidder: str) -> DemandSet:
        piece = piece_at(self.leg.pieces[bidder], after := self.after)
        return piece.demand if after == piece.after else piece.standing

    def utility(self, bidder: str) -> int:
        return piece_at(self.leg.pieces[bidder], self.after).utility_at(self.after)

    def changed_on_the_spot(self) -> set[str]:
        """The bidders who began a leg with a change, where no price has moved since."""
        spot, changed = self, set[str]()
        while not spot.after and spot.leg.origin:
            changed.update(spot.leg.changing.get(0, ()))
            spot = spot.leg.origin
        return changed

    def pieces(self) -> dict[str, Piece]:
        """The piece that each bidder is on."""
        after = self.after
        return {
            bidder: pieces[-1] if pieces[-1].after <= after else piece_at(pieces, after)
            for bidder, pieces in self.leg.pieces.items()
        }

    def demands(self) -> dict[str, DemandSet]:
        after = self.after
        return {
            bidder: piece.demand if after == piece.after else piece.standing
            for bidder, piece in self.pieces().items()
        }

    def height(self, without: str | None = None) -> int:
        """h here, less h at the opening prices; or the same of h without one bidder."""
        stop = bisect_right(self.leg.stops, self.after) - 1
        height, slope = self.leg.profile[stop]
        height += slope * (self.after - self.leg.stops[stop])
        return height if without is None else height - self.utility(without)

    def to_json(self) -> Json:
        return {"round": self.leg.number, "after": self.after}


class Leg:
    """The opening round is a leg of no length. Once a leg has ended, `ticks` is how far it came."""

    def __init__(
        self,
        market: Market,
        number: int,
        origin: Spot | None,
        direction: Direction,
        ticks: int,
        *,
        settlement: bool = False,
    ) -> None:
        self.number, self.origin, self.direction, self.ticks = number, origin, direction, ticks
        self.asked_ticks, self.settlement = ticks, settlement
        self.prices: Prices = origin.prices if origin else market.start
        self.moves: int = origin.moves if origin else 0
        self.pieces: dict[str, list[Piece]] = {}
        """What counts for each bidder. In settlement, one who is asked no more may be missing."""
        self.answered: dict[str, list[Piece]] = {}
        """What the bidders who were asked said themselves."""
        self.holds: dict[str, Hold] = {}
        self.floored: set[str] = set()
        """The bidders whose pieces are the floor that their bids put under their utility."""
        supply = with_nothing(dict(enumerate(market.supply)))
        self._supply = sum(supply[place] for place in direction.raised)
        del supply[NOTHING]
        self._supply_gain = cost(self.prices, supply) - cost(market.start, supply)

    def piece(self, bidder: str, after: int) -> Piece:
        return piece_at(self.pieces[bidder], after)

    def hold(self, bidder: str, hold: Hold, utility: int) -> None:
        """Have the house answer for a bidder from some tick on, where its utility is as given."""
        prices, first = Spot(self, hold.after).prices, hold.after
        later = hold.bids.changes(prices, self.direction, self.ticks - first)
        demands = [(first, hold.bids.demand(prices)), *((first + after, each) for after, each in later)]
        kept = [piece for piece in self.pieces.get(bidder, ()) if piece.after < first]
        self.pieces[bidder], self.holds[bidder] = kept + in_pieces(self.direction, demands, utility), hold

    def replace(self, bidder: str, pieces: list[Piece]) -> None:
        self.pieces[bidder] = pieces
        self._changed()

    def needed(self, after: int) -> int:
        """How much of the answers it takes to know the leg up to a tick.

        That is one tick more where the house steps in because of what a bidder asks for at the next.
        """
        stopped = (
            self.answered.get(bidder, ()) for bidder, hold in self.holds.items() if hold.after == after
        )
        return after + any(piece.after == after + 1 for pieces in stopped for piece in pieces)

    def end(self, after: int) -> None:
        """Forget all that lies past a tick."""
        if after == self.ticks:
            return
        self.ticks = after
        for by_bidder in (self.pieces, self.answered):
            for bidder, pieces in by_bidder.items():
                if pieces[-1].after > after:
                    by_bidder[bidder] = [piece for piece in pieces if piece.after <= after]
        self.holds = Spot(self, after).holds
        self._changed()

    def _changed(self) -> None:
        for derived in ("changing", "stops", "profile"):
            self.__dict__.pop(derived, None)

    @cached_property
    def changing(self) -> dict[int, list[str]]:
        """The bidders whose demand changes after so many ticks."""
        changing: dict[int, list[str]] = {}
        for bidder, pieces in self.pieces.items():
            for piece in pieces[1:]:
                changing.setdefault(piece.after, []).append(bidder)
        return changing

    @cached_property
    def stops(self) -> list[int]:
        """The leg's ends and every change between them: the only points where the direction can turn."""
        return sorted({0, *self.changing, self.ticks})

    @cached_property
    def profile(self) -> list[tuple[int, int]]:
        """At each stop, the height of h and its slope from there on."""
        height, slope = self._supply_gain, self._supply
        bends = dict.fromkeys(self.stops, 0)
        for pieces in self.pieces.values():
            height, slope = height + pieces[0].utility, slope - pieces[0].exposure
            for earlier, piece in pairwise(pieces):
                bends[piece.after] += earlier.exposure - piece.exposure
        profile, before = [], 0
        for stop, bend in bends.items():
            height += slope * (stop - before)
            slope, before = slope + bend, stop
            profile.append((height, slope))
        return profile

    @cached_property
    def longest_answer(self) -> int:
        """In figures, as `DemandSet.figures` counts them."""
        return max(
            (
                sum([piece.demand.figures for piece in pieces[1:]])
                for pieces in self.pieces.values()
                if pieces[1:]
            ),
            default=0,
        )

    def lowest(self, without: str | None) -> Spot:
        """The first point at which h, which is convex along a leg, is least."""
        own, stops, profile = self.pieces[without] if without else None, self.stops, self.profile

        def rises(stop: int) -> bool:
            return profile[stop][1] + (piece_at(own, stops[stop]).exposure if own else 0) >= 0

        last = len(stops) - 1
        if last and not rises(last - 1):
            return Spot(self, self.ticks)
        return Spot(self, 0 if rises(0) else stops[bisect_left(range(last), True, key=rises)])


def ledger(spot: Spot) -> Mapping[str, int]:
    """Each bidder's utility here, less its utility at the opening prices."""
    return {bidder: piece.utility_at(spot.after) for bidder, piece in spot.pieces().items()}
