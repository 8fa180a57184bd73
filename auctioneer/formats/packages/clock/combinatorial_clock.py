"""Raise prices until nothing is over-demanded, take further bids, and accept one bid of each bidder.

After Ausubel, Cramton and Milgrom (2006), with the activity rule of Ausubel and Cramton (2011). It follows no
one regulator's rulebook.
"""

from collections import Counter
from collections.abc import Iterator

from auctioneer.formats.packages.admission import check_in_rounds
from auctioneer.formats.packages.audit import audit_clearing
from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import found_in, outcome_of
from auctioneer.formats.packages.clock.activity import Standing, points_of
from auctioneer.formats.packages.clock.bot import ClockBot
from auctioneer.formats.packages.clock.questions import PackageQuestion, SupplementaryQuestion
from auctioneer.formats.packages.worth import worth
from auctioneer.market import Prices
from auctioneer.market.payments import cost
from auctioneer.market.result import Outcome
from auctioneer.market.valuations.packages import package
from auctioneer.protocol.format import Format
from auctioneer.protocol.patience import is_overlong
from auctioneer.protocol.proceedings import Conversation, Proceedings, Round
from auctioneer.protocol.rising_prices import usual_steps
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import LogError, WalrasError
from auctioneer.scenario.options import Eligibility


class Clock:
    """Where the clock stands among the bidders who are still in."""

    def __init__(self, proceedings: Proceedings) -> None:
        self._proceedings, self._market = proceedings, proceedings.market
        given = {each.name: Eligibility.of(each).eligibility for each in proceedings.scenario.bidders}
        self.standings = {each: Standing(self._market, given[each]) for each in proceedings.bidders}
        self.prices: Prices | None = self._market.start
        """Those of the next round, unless the clock has ended."""
        self.demand = Counter[int]()

    def questions(self, number: int) -> dict[str, PackageQuestion]:
        """Whoever has left, or has named the empty package, is not asked."""
        left = self._proceedings.left
        return {
            bidder: PackageQuestion(self.prices, own.eligibility, own.anchors(with_last=False))
            for bidder, own in self.standings.items()
            if self.prices and left.get(bidder, number) >= number and (own.last is None or own.last.bundle)
        }

    def hear(self, closed: Round) -> None:
        asked, self.demand = closed.sample, Counter[int]()
        assert isinstance(asked, PackageQuestion)
        for bidder in (bidder for bidder in closed.answers if bidder in self.standings):
            self.standings[bidder].name(closed.number, asked.prices, closed.answers[bidder])
            self.demand.update(closed.answers[bidder])
        self.prices = self._raised(asked.prices, closed.number)

    @property
    def over_demanded(self) -> list[int]:
        return sorted(good for good, lots in self.demand.items() if lots > self._market.supply[good])

    def further_questions(self) -> dict[str, SupplementaryQuestion]:
        return {
            bidder: SupplementaryQuestion(own.anchors(with_last=True))
            for bidder, own in self.standings.items()
            if own.last and bidder not in self._proceedings.left
        }

    def book(self) -> Book:
        """Each bidder's supplementary bids, in their places, and after them its highest clock bids."""
        further = {
            each: bids
            for past in self._proceedings.rounds_of("supplementary")
            for each, bids in past.answers.items()
        }
        lists = {
            bidder: [*further.get(bidder, ()), *(package(dict(key), bid) for key, bid in own.bids.items())]
            for bidder, own in self.standings.items()
        }
        return Book(self._market, lists)

    def _raised(self, prices: Prices, number: int) -> Prices | None:
        """Bidders who never let go end the clock at a limit, and the solver then chooses among their bids."""
        scenario, steps = self._proceedings.scenario, usual_steps(self._proceedings, prices, number)
        raised = list(prices)
        for good in (over := self.over_demanded):
            raised[good] += max(steps[good], prices[good] * is_overlong(scenario, number))
        named = (own.last.bundle for own in self.standings.values() if own.last and own.last.round == number)
        is_too_dear = any(cost(raised, bundle) > limits.PACKAGE_TICKS for bundle in named)
        return tuple(raised) if over and not is_too_dear and number < scenario.max_rounds - 1 else None


def combinatorial_clock(proceedings: Proceedings) -> Conversation[Outcome]:
    clock = Clock(proceedings)
    for past in proceedings.rounds_of("clock"):
        clock.hear(past)
    while not proceedings.rounds_of("supplementary"):
        if proceedings.history:
            _report(proceedings, clock)
        if questions := clock.questions(len(proceedings.history) + 1):
            yield from proceedings.ask(questions)
            clock.hear(proceedings.history[-1])
        else:
            yield from proceedings.ask(clock.further_questions(), stage="supplementary")
            break
    return outcome_of(book := clock.book(), found_in(proceedings, book))


def _report(proceedings: Proceedings, clock: Clock) -> None:
    market, last = proceedings.market, proceedings.history[-1].sample
    assert isinstance(last, PackageQuestion)
    points = points_of(market)
    proceedings.report |= {
        "prices": market.written_prices(last.prices),
        "demand": {name: [clock.demand[good]] * 2 for good, name in enumerate(market.names)},
        "over_demanded": [market.names[good] for good in clock.over_demanded],
        "eligibility": {
            bidder: [cost(points, own.last.bundle), own.eligibility]
            for bidder, own in clock.standings.items()
            if own.last
        },
    }


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    """The clock's prices may rest on a bidder who was later withdrawn, so only the re-run checks those."""
    clock, market = Clock(proceedings), proceedings.market
    for past in proceedings.history:
        asked, is_last = past.sample, past is proceedings.history[-1]
        if not isinstance(
            asked, PackageQuestion if past.stage == "clock" or not is_last else SupplementaryQuestion
        ):
            raise LogError(f"round {past.number} asks what this format does not ask there")
        for bidder in (bidder for bidder in past.answers if bidder in clock.standings):
            where, own = f"round {past.number}, {quoted(bidder)}", clock.standings[bidder]
            if isinstance(asked, PackageQuestion):
                due = PackageQuestion(asked.prices, own.eligibility, own.anchors(with_last=False))
                try:
                    due.check_activity(market, past.answers[bidder])
                except WalrasError as refusal:
                    yield f"{where}: {refusal}"
            elif past.questions[bidder] != SupplementaryQuestion(own.anchors(with_last=True)):
                yield f"{where}: its caps do not follow from its bids in the clock"
        if past.stage == "clock":
            clock.hear(past)
    yield from audit_clearing(clock.book(), outcome)


FORMAT = Format(combinatorial_clock, _audit, ClockBot, check_in_rounds, worth=worth)
