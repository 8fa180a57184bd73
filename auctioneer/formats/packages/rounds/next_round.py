"""What to ask next: in which market a proof is still missing, at which prices, and of whom."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from auctioneer.formats.packages.book import Accepted, Book
from auctioneer.formats.packages.clearing import Finding, checked, paid_for, solver_gap
from auctioneer.formats.packages.rounds.proof import NOBODY, Testimony, View, reaches
from auctioneer.formats.packages.winners import Search
from auctioneer.numerics.effort import Effort
from auctioneer.numerics.integer_program import Integers
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document

FIRST_COUNT = 3
_MOST_ROUNDS, _MOST_FOR_A_WINNER = 100, 40
_AGREEMENT = 0.2
"""The prices stay once the best of all could close no more than this share of their gap."""
_MOST_BIDS = 5_000
"""Of one bidder. It is asked no more, so it can hold up a proof, but not the auction."""


class Asking(Document):
    prices: tuple[int, ...]
    count: int
    bidders: list[str]
    without: str = NOBODY
    """In settlement, the winner whose payment is at stake."""


class Step(Document):
    """What the solver makes of a round, in ticks. Without a next one, `found` has the payments too."""

    found: Finding
    worth: int
    proofs: dict[str, int]
    """For the whole market and for that without each winner, the round after which its best was proved."""
    asking: Asking | None = None


class Planner:
    def __init__(self, proceedings: Proceedings, testimony: Testimony) -> None:
        self._proceedings, self._testimony = proceedings, testimony
        self._accepted: dict[str, list[Accepted]] = {}
        """The best allocation so far in each market. It stays until it is beaten."""
        self._proofs: dict[str, int] = {}

    def resume(self, step: Step) -> None:
        self._accepted[NOBODY], self._proofs = step.found.accepted, dict(step.proofs)

    def step(self, effort: Effort) -> Step:
        proceedings = self._proceedings
        book = Book(proceedings.market, self._testimony.lists)
        search, known = Search(book, effort), checked(book, self._accepted.get(NOBODY, []))
        points, bound = ([known], book.worth(known)) if NOBODY in self._proofs else search.best(known)
        assert bound is not None
        worth, gap = book.worth(points[-1]), solver_gap(book, points[-1], bound)
        if asking := next(self._askings(search, points[-1]), None):
            found = Finding(accepted=book.accepted(points[-1]), gap=gap)
        else:
            found = paid_for(search, points, gap, reaches(proceedings, self._proofs))
        return Step(found=found, worth=worth, proofs=self._proofs, asking=asking)

    def _askings(self, search: Search, point: Integers) -> Iterator[Asking]:
        proceedings, book = self._proceedings, search.book
        held = Counter(past.context.get("without", NOBODY) for past in proceedings.history)
        if len(proceedings.history) >= proceedings.scenario.max_rounds or search.effort.is_over:
            return
        if NOBODY not in self._proofs and held[NOBODY] < _MOST_ROUNDS:
            yield from self._asking(search, book.worth(point), NOBODY)
        winners = book.holdings(point)
        for winner in () if proceedings.scenario.payment_rule.as_bid else proceedings.bidders:
            if winner in winners and winner not in self._proofs and held[winner] < _MOST_FOR_A_WINNER:
                known = [point, checked(book, self._accepted.get(winner, []))]
                best = search.best_without(winner, known, {}).points[-1]
                for asking in self._asking(search, book.worth(best), winner):
                    self._accepted[winner] = book.accepted(best)
                    yield asking

    def _asking(self, search: Search, worth: int, without: str) -> Iterator[Asking]:
        """At most one."""
        testimony, bidders = self._testimony, [each for each in search.book.lists if each != without]
        unproved = {each for each, level in testimony.levels(without).items() if level > worth}
        if not unproved and not search.effort.is_over:
            self._proofs[without] = len(self._proceedings.history)
        if unproved and all(len(testimony.named[each]) < _MOST_BIDS for each in unproved):
            centre = min(testimony.views_of(unproved), key=lambda view: view.bound(without))
            if without != NOBODY:
                others = {each: testimony.lists[each] for each in bidders}
                search = Search(Book(search.book.market, others), search.effort)
            prices = _towards_duals(search, centre, worth, without)
            before = testimony.views.get(prices)
            count = min(2 * before.count, limits.PACKAGES_ASKED) if before else FIRST_COUNT
            asked = [each for each in bidders if each in unproved]
            yield Asking(prices=prices, count=count, bidders=asked, without=without)


def _towards_duals(search: Search, centre: View, worth: int, without: str) -> tuple[int, ...]:
    """Halfway from the best prices so far to those of the linear program over the bids.

    Those alone would swing from one extreme to another.
    """
    book, relaxed = search.book, search.root
    assert relaxed is not None
    bound, least = centre.bound(without), relaxed.bound(search.values, search.program.most)
    if bound - least <= _AGREEMENT * (bound - worth):
        return centre.prices
    duals = relaxed.duals[book.balances] + [book.market.reserves[good] for good in range(len(book.balances))]
    return tuple(np.rint((duals + centre.prices) / 2).astype(np.int64).tolist())
