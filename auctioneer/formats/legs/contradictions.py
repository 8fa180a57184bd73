"""Keep each bidder's statements, and flag an accepted answer that contradicts them."""

from auctioneer.formats.legs.leg import Leg, Spot
from auctioneer.formats.legs.revealed_preference import Lines, Precedent, Statements, Stretch
from auctioneer.market import Bundle
from auctioneer.market.demand.direction import Direction
from auctioneer.market.payments import cost
from auctioneer.protocol.proceedings import Proceedings


class ContradictionWatch:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._lines = proceedings, Lines()
        self._said = {bidder: Statements(proceedings.market, self._lines) for bidder in proceedings.bidders}
        self._judged = False
        """Whether the coming leg's answers are checked as they are given."""
        self.contradicted: dict[str, int] = {}
        """The first round in which each bidder who did so contradicted itself."""

    def precedents(self, spot: Spot, direction: Direction, ticks: int) -> dict[str, Precedent]:
        """What binds each bidder's answer to the coming leg."""
        number = len(self._proceedings.history) + 1
        stretch, self._judged = Stretch(number, *self._lines.place(spot.prices, direction), ticks), True
        return {bidder: Precedent(said, stretch, spot.utility(bidder)) for bidder, said in self._said.items()}

    def review(self, leg: Leg, *, quiet: bool = False) -> None:
        """Take in a leg. It is `quiet` about one whose flags the log has already."""
        judged, self._judged = self._judged, False
        stretch = Stretch(leg.number, *self._lines.place(leg.prices, leg.direction), leg.ticks)
        for bidder, pieces in leg.answered.items():
            if not judged and leg.ticks and (clash := self._said[bidder].clash(stretch, pieces)):
                self.contradicted.setdefault(bidder, leg.number)
                if not quiet:
                    self._proceedings.flag(bidder, f"{clash.text}: no one set of values gives both answers.")
                # Its later answers are judged among themselves, or one slip would be flagged for ever.
                self._said[bidder] = Statements(self._proceedings.market, self._lines)
            else:
                self._said[bidder].add(stretch, pieces)

    def include(self, cleared: Spot, bidder: str, bundle: Bundle) -> None:
        """Hold a bidder to the bundle that it gets, which in a wide tie may not be among those sampled."""
        value = cleared.utility(bidder) + cost(cleared.prices, bundle)
        if not self._said[bidder].include(bundle, value, cleared.leg.number):
            self.contradicted.setdefault(bidder, len(self._proceedings.history) + 1)
