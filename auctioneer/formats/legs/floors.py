"""The floor that a bidder's bids put under its utility in settlement.

At any prices a bidder could take a bundle that it asked for before the clearing, whose value the ledger
gives. A bidder whose answers agree is never below that floor. One who has left, or has contradicted itself,
is asked no more and counts at the floor. The bundle that it gets is among those, so the others' payments
stay within the reserves and the final prices whatever it says.
"""

from collections.abc import Iterator, Mapping

from auctioneer.formats.legs.contradictions import ContradictionWatch
from auctioneer.formats.legs.leg import Leg, Spot
from auctioneer.formats.legs.leg_tree import LegTree
from auctioneer.formats.legs.pieces import Piece, stretches
from auctioneer.formats.legs.revealed_preference import Key, key_of
from auctioneer.market import Bundle
from auctioneer.market.demand.corners import corners
from auctioneer.market.demand.direction import with_nothing
from auctioneer.market.demand.sets import DemandSet, hull
from auctioneer.market.payments import cost
from auctioneer.protocol.proceedings import Proceedings

_Line = tuple[int, int, Bundle]
"""A bundle's surplus where a leg starts, what each tick takes from that, and the bundle."""


class Floors:
    """Puts the floors into the tree, so that its heights are those that settlement counts."""

    def __init__(
        self,
        proceedings: Proceedings,
        tree: LegTree,
        watch: ContradictionWatch,
        cleared: Spot,
        allocation: Mapping[str, Bundle],
    ) -> None:
        self._proceedings, self._tree, self._watch = proceedings, tree, watch
        self._holds, self.allocation = cleared.holds, allocation
        self.cleared, self._ledger = cleared, {bidder: cleared.utility(bidder) for bidder in allocation}
        self._height = cleared.height()
        self.values: dict[str, dict[Key, int]] = {}
        """For each bidder who counts at its floor, the bundles that make it."""
        self._done = 0
        for bidder, bundle in allocation.items():
            if bidder not in self._holds:
                watch.include(cleared, bidder, bundle)
        for leg in tree.legs.values():
            if leg.settlement:
                watch.review(leg, quiet=True)
        self._unanswered = {
            bidder for leg in tree.legs.values() for bidder in leg.holds if bidder not in leg.answered
        }
        self._route = {start.leg: end.after for start, end in tree.route(cleared)} | {tree.opening.leg: 0}
        self._bids = {leg: dict(leg.pieces) for leg in tree.legs.values() if leg.holds}
        for leg in self._bids:
            for bidder in leg.holds.keys() & leg.answered.keys() - self._holds.keys():
                # A budget that the prices never reached.
                leg.replace(bidder, leg.answered[bidder])
        self.update()

    def discount(self, winner: str, spot: Spot) -> int:
        """How much lower h without the winner is at `spot` than at the clearing."""
        return max(0, self._height - self._ledger[winner] - spot.height(winner))

    def update(self) -> bool:
        """Take in new legs, and bidders who have left or contradicted themselves. Say if there were any."""
        legs, floored = list(self._tree.legs.values()), len(self.values)
        bidders, new_legs = self._proceedings.bidders, legs[self._done :]
        silent = {*self._proceedings.left, *self._holds, *self._unanswered}
        silent.update(self._watch.contradicted, self._watch.excused)
        for leg in new_legs:
            if len(leg.pieces) < len(bidders):
                silent.update(bidder for bidder in bidders if bidder not in leg.pieces)
        for bidder in bidders if silent else ():
            if bidder in self.values:
                self._lay(bidder, new_legs)
            elif bidder in silent:
                self.values[bidder] = {}
                for bundle, value in self._asked_for(bidder):
                    key = key_of(bundle)
                    self.values[bidder][key] = max(value, self.values[bidder].get(key, value))
                self._lay(bidder, legs)
        self._done = len(legs)
        return len(self.values) > floored

    def has_cause(self, bidder: str) -> bool:
        """Whether the rules put this bidder at its floor, and not merely a question that was never asked."""
        causes = (self._proceedings.left, self._watch.contradicted, self._holds, self._unanswered)
        return any(bidder in cause for cause in (*causes, self._proceedings.budgets))

    def _asked_for(self, bidder: str) -> Iterator[tuple[Bundle, int]]:
        won = self.allocation[bidder]
        yield won, self._ledger[bidder] + cost(self.cleared.prices, won)
        for leg in self._tree.legs.values():
            if leg.settlement:
                continue
            pieces = leg.answered.get(bidder, [])
            if bidder in leg.holds and leg in self._route:
                pieces = [
                    *pieces,
                    *(each for each in self._bids[leg][bidder] if each.after <= self._route[leg]),
                ]
            for piece in pieces:
                prices = Spot(leg, piece.after).prices
                yield from (
                    (bundle, piece.utility + cost(prices, bundle)) for bundle in corners(piece.demand)
                )

    def _lay(self, bidder: str, legs: list[Leg]) -> None:
        bundles = [(dict(key), value) for key, value in self.values[bidder].items()]
        for leg in legs:
            moves = leg.direction.steps
            lines = [(value - cost(leg.prices, each), cost(moves, each), each) for each, value in bundles]
            if leg.settlement or not _lies_on(leg.pieces[bidder], leg.ticks, lines):
                leg.replace(bidder, list(_envelope(lines, leg.ticks)))
                leg.floored.add(bidder)


def _lies_on(pieces: list[Piece], ticks: int, lines: list[_Line]) -> bool:
    """Whether an answer is the floor already. Its own demand sets then show more than the floor's."""
    return all(
        piece.utility_at(after) == _best(lines, after)[0]
        for piece, end in stretches(pieces, ticks)
        for after in (piece.after, end)
    )


def _best(lines: list[_Line], after: int) -> tuple[int, list[_Line]]:
    most = max(first - slope * after for first, slope, _ in lines)
    return most, [line for line in lines if line[0] - line[1] * after == most]


def _envelope(lines: list[_Line], ticks: int) -> Iterator[Piece]:
    """The best of the lines at every whole tick. Its demand sets only steer, and may hold too much."""
    after = 0
    while after <= ticks:
        (utility, best), (following, next_best) = _best(lines, after), _best(lines, after + 1)
        lasting = [line for line in best if line in next_best]
        exposure = utility - following
        yield Piece(after, _spanning(best), _spanning(lasting or next_best), exposure, utility)
        if not lasting:
            after += 1
            continue
        first = lasting[0][0]
        overtaking = ((first - other) // (exposure - slope) for other, slope, _ in lines if slope < exposure)
        after = min(overtaking, default=ticks + 1)


def _spanning(lines: list[_Line]) -> DemandSet:
    points = [with_nothing(bundle) for _, _, bundle in lines]
    columns = {place: [point.get(place, 0) for point in points] for point in points for place in point}
    return hull({place: (min(lots), max(lots)) for place, lots in columns.items()})
