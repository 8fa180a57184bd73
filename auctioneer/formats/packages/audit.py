"""Check what the solver is said to have found: that it is feasible, best, and paid for rightly.

Which of several best allocations it took is its own choice, so the payments are worked out for that one.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import Finding, Unheard, checked, effort_for, outcome_of, paid_for
from auctioneer.formats.packages.winners import Search
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.protocol.format import Unconfirmed
from auctioneer.scenario.documents import quoted, validate
from auctioneer.scenario.errors import LogError
from auctioneer.scenario.money import write_money

_STATED = ("awards", "statistics", "gap", "in_core", "must_beat")


def audit_clearing(
    book: Book,
    outcome: Outcome,
    concluded: Callable[[Finding], Outcome] | None = None,
    unheard: Unheard | None = None,
) -> Iterator[str]:
    """`concluded` gives a format's outcome, where that is not just the book's."""
    found, effort = validate(Finding, outcome.evidence, LogError), effort_for(book.market)
    yield from _unlike(outcome, concluded(found) if concluded else outcome_of(book, found))
    yield from effort.run(lambda: list(_solved_again(Search(book, effort), found, unheard)))


def _unlike(logged: Outcome, due: Outcome) -> Iterator[str]:
    if {bidder: bundle for bidder, bundle in logged.allocation.items() if bundle} != due.allocation:
        yield "the allocation is not that of the accepted bids"
    yield from mischarged(logged, due.payments, "the solver's finding gives")
    yield from misnamed_at_budget(logged, due.at_budget)
    logged, due = (replace(each, unsettled=sorted(each.unsettled)) for each in (logged, due))
    for name in (*_STATED, "unsettled"):
        if getattr(logged, name) != getattr(due, name):
            yield f"the result's {name} does not follow from the bids"


def _better_allocation(search: Search, found: Finding) -> Iterator[str]:
    book = search.book
    point = checked(book, found.accepted)
    points, bound = search.best(point)
    allowed = book.worth(point) + found.gap * book.scale
    if (more := book.worth(points[-1]) - book.worth(point)) > found.gap * book.scale:
        by = write_money(book.market.money_out(more) / book.scale)
        yield f"another choice of the bids is better by {by}"
    elif bound is None or bound > allowed:
        yield Unconfirmed(
            "solver_seconds passed before it was confirmed that no choice of the bids is better"
        )


def _solved_again(search: Search, found: Finding, unheard: Unheard | None) -> Iterator[str]:
    book = search.book
    if doubts := list(_better_allocation(search, found)):
        yield from doubts
        return
    again = paid_for(search, [checked(book, found.accepted)], found.gap, unheard)
    if search.effort.is_over and not found.gap and not book.market.rules.payment_rule.as_bid:
        yield Unconfirmed("solver_seconds passed before the payments were confirmed")
        return
    if was_stopped := set(found.unsettled) - set(again.unsettled):
        yield Unconfirmed("the solver is said to have been stopped, so some winners may pay more than is due")
    elif found.in_core is not None and again.in_core != found.in_core:
        yield "the result's in_core does not follow from the bids"
    for bidder in sorted(set(again.unsettled) - set(found.unsettled)):
        yield f"the payment of {quoted(bidder)} is said to be settled, and nothing proves it"
    # One point of the core says nothing of another.
    for bidder in () if was_stopped and not book.market.rules.payment_rule.truthful else book.lists:
        kept, due = found.surpluses.get(bidder, 0), again.surpluses.get(bidder, 0)
        if kept > due or (kept < due and bidder not in was_stopped):
            more = write_money(book.market.money_out(abs(due - kept)))
            yield f"{quoted(bidder)} pays {more} {'more' if kept < due else 'less'} than the bids give"
