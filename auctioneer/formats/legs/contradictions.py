"""Keep each bidder's statements, and flag an accepted answer that contradicts them.

No one set of values need give the answers of a bidder whose budget has bitten, so none is held against it.
"""

from collections import Counter

from auctioneer.formats.legs.leg import Leg, Spot
from auctioneer.formats.legs.questions import says_at_budget
from auctioneer.formats.legs.revealed_preference import Lines, Precedent, Statements, Stretch
from auctioneer.market import Bundle, Prices
from auctioneer.market.budgets import PATIENCE, budget_of
from auctioneer.market.demand.direction import Direction
from auctioneer.market.payments import cost
from auctioneer.protocol.proceedings import Proceedings

_REPEATS = 3
"""A bidder who contradicts itself so often on the same leg is going round in a circle."""


class ContradictionWatch:
    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._lines = proceedings, Lines()
        self._said = {bidder: Statements(proceedings.market, self._lines) for bidder in proceedings.bidders}
        self._judged = False
        """Whether the coming leg's answers are checked as they are given."""
        self.contradicted: dict[str, int] = {}
        """The first round in which each bidder who did so contradicted itself."""
        self.bitten: set[str] = set()
        """Those who have said that their budget holds them back, or have shown it."""
        self._turns, self._sign = 0, 1
        self.has_zigzagged = False
        """Whether prices have fallen, and risen again."""
        self.excused: dict[str, set[int]] = {}
        """Those whose budget led to a contradiction, each with how often prices had turned round by then."""
        self._excused_at = Counter[tuple[str, Prices, Direction]]()

    @property
    def circling(self) -> list[str]:
        """Those whose budget keeps sending prices up and down."""
        again = {bidder for (bidder, _, _), times in self._excused_at.items() if times >= _REPEATS}
        return [bidder for bidder, turns in self.excused.items() if bidder in again or len(turns) >= PATIENCE]

    def precedents(self, spot: Spot, direction: Direction, ticks: int) -> dict[str, Precedent]:
        """What binds each bidder's answer to the coming leg."""
        number = self._proceedings.round_of(len(self._proceedings.history) + 1)
        stretch, self._judged = Stretch(number, *self._lines.place(spot.prices, direction), ticks), True
        changed = spot.changed_on_the_spot()
        return {
            bidder: Precedent(said, stretch, spot.utility(bidder), bidder in changed)
            for bidder, said in self._said.items()
            if bidder not in self.bitten
        }

    def said(self, spot: Spot, bidder: str) -> tuple[Statements, int] | None:
        """What binds a bidder's answer to a window that opens here."""
        return None if bidder in self.bitten else (self._said[bidder], spot.utility(bidder))

    def review(self, leg: Leg, *, quiet: bool = False) -> None:
        """Take in a leg. It is `quiet` about one whose flags the log has already."""
        judged, self._judged = self._judged, False
        number = self._proceedings.round_of(leg.number)
        stretch = Stretch(number, *self._lines.place(leg.prices, leg.direction), leg.ticks)
        budgeted = self._proceedings.history[leg.number - 1].under_budget
        self._turns, self._sign = self._turns + (leg.direction.sign != self._sign), leg.direction.sign
        self.has_zigzagged |= self._turns > 1
        self.bitten.update(bidder for bidder, written in budgeted.items() if says_at_budget(written))
        for bidder, pieces in leg.answered.items():
            said, may_clash = self._said[bidder], leg.ticks and (not judged or bidder in budgeted)
            if not (clash := may_clash and said.clash(stretch, pieces)):
                said.add(stretch, pieces)
                continue
            budget = budget_of(self._proceedings.market, bidder) if bidder in budgeted else None
            if budget is not None and (bidder in self.bitten or said.passes(budget, stretch, pieces)):
                self.bitten.add(bidder)
                self.excused.setdefault(bidder, set()).add(self._turns)
                self._excused_at[bidder, leg.prices, leg.direction] += not leg.settlement
            else:
                self.contradicted.setdefault(bidder, number)
                if not quiet:
                    self._proceedings.flag(bidder, f"{clash.text}: no one set of values gives both answers.")
            # Its later answers are judged among themselves, or one slip would be flagged for ever.
            self._said[bidder] = Statements(self._proceedings.market, self._lines)

    def include(self, cleared: Spot, bidder: str, bundle: Bundle) -> None:
        """Hold a bidder to the bundle that it gets, which in a wide tie may not be among those sampled."""
        value = cleared.utility(bidder) + cost(cleared.prices, bundle)
        if not self._said[bidder].include(bundle, value, self._proceedings.round_of(cleared.leg.number)):
            self.contradicted.setdefault(bidder, len(self._proceedings.rounds) + 1)
