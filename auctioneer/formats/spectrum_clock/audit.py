"""Work the queue again from the bids in the history."""

from collections.abc import Iterator

from auctioneer.formats.spectrum_clock.clock import Clock
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import write_money

OPENING = {"opening": True}
"""The context of round 1, and of a round with which the clock starts again."""


def retraced(proceedings: Proceedings) -> tuple[Clock, str | None]:
    """The clock after the rounds since it last opened, with the bids of those who are still in.

    If those bids do not lead to the questions that were asked, it stops there and says so.
    """
    history, clock = proceedings.history, Clock(proceedings)
    opened = max((index for index, past in enumerate(history) if past.context == OPENING), default=0)
    for past in history[opened:]:
        if cause := _difference(clock, past):
            return clock, f"round {past.number}: {cause}"
        clock.close(past.number, past.answers)
    return clock, None


def audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    struck = len(proceedings.scenario.bidders) - len(proceedings.bidders)
    if sum(past.context == OPENING for past in proceedings.history[1:]) > struck:
        yield "the clock starts again, though no bidder was struck out"
    clock, difference = retraced(proceedings)
    if difference or not clock.has_ended:
        yield difference or "the auction ends while a good is over-demanded"
        return
    due = clock.outcome()
    for name, price in due.prices.items():
        if (final := outcome.prices[name]) != price:
            yield f"{quoted(name)} ends at {write_money(final)}, but the bids give {write_money(price)}"
    for bidder in proceedings.bidders:
        if outcome.allocation[bidder] != due.allocation[bidder]:
            yield f"{quoted(bidder)} gets another bundle than its bids leave it with"
    yield from mischarged(outcome, due.payments, "the bids give")
    if set(outcome.stopped) != clock.at_limit - proceedings.left.keys():
        yield "the result's left does not follow from the bids"
    yield from misnamed_at_budget(outcome, due.at_budget)


def _difference(clock: Clock, past: Round) -> str | None:
    if clock.has_ended:
        return "the auction goes on, though no good is over-demanded"
    due, compared = clock.questions(past.number), None
    for bidder in clock.holdings:
        question, asked = due.get(bidder), past.questions.get(bidder)
        if question is None and asked is None:
            continue
        if question is None or not isinstance(asked, type(question)):
            return f"{quoted(bidder)} is {'not ' * bool(question)}asked, against the rules"
        # Seats share their prices, and a tuple compares the same object at no cost.
        shown = asked.prices, asked.clock_prices
        if shown != (compared or (question.prices, question.clock_prices)):
            return "the prices do not follow from the earlier bids"
        compared = shown
        if (asked.holding, asked.eligibility) != (question.holding, question.eligibility):
            return f"the holding or the eligibility of {quoted(bidder)} does not follow from the earlier bids"
    return None
