"""From lists of bids to winners and payments: what the solver finds, and the outcome that follows."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from pydantic import Field

from auctioneer.formats.packages.awards import awards, statistics
from auctioneer.formats.packages.book import Accepted, Book
from auctioneer.formats.packages.clashes import no_allocation
from auctioneer.formats.packages.core import Demand, Settlement
from auctioneer.formats.packages.winners import Search
from auctioneer.market import Market
from auctioneer.market.awards import MustBeat
from auctioneer.market.result import Outcome
from auctioneer.numerics.effort import Effort
from auctioneer.numerics.integer_program import Integers
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import Document, validate
from auctioneer.scenario.errors import LogError, MarketError
from auctioneer.scenario.rules import SolverSeconds

Unheard = Callable[[str], int]
"""For a winner, the most that the others could be worth without it by bids that they have not yet made."""


class Finding(Document):
    """All that the solver decided, in ticks. The log keeps it, so that no replay depends on the solver."""

    accepted: list[Accepted]
    gap: int = Field(0, ge=0)
    surpluses: dict[str, int] = Field(default_factory=dict)
    """What each winner pays less than it bid."""
    unsettled: list[str] = Field(default_factory=list)
    rivals: list[list[Accepted]] = Field(default_factory=list)
    """The allocations that set the core's payments, or one that Vickrey's fail to beat. Each lists only the
    parts that it takes more or less often than `accepted` does."""
    in_core: bool | None = None


def effort_for(market: Market) -> Effort:
    return Effort(SolverSeconds.of(market.rules).solver_seconds)


def find(book: Book) -> Finding:
    """Raises MarketError if there is no allocation, or no bound on a payment."""
    effort = effort_for(book.market)

    def work() -> Finding:
        search = Search(book, effort)
        return paid_for(search, *best_allocation(search))

    return effort.run(work)


def best_allocation(search: Search) -> tuple[list[Integers], int]:
    """The allocations met on the way, with the best last, and its gap."""
    book, (points, bound) = search.book, search.best()
    if bound is None:
        raise no_allocation(book.market, book.lists, search.effort)
    if not points:
        raise MarketError("the solver was stopped before it had found any allocation", about=())
    return points, solver_gap(book, points[-1], bound)


def found_in(proceedings: Proceedings, book: Book) -> Finding:
    """What `find` gives, unless the log already says."""
    return validate(Finding, proceedings.solved(lambda: find(book).to_json()), LogError)


def solver_gap(book: Book, point: Integers, bound: int) -> int:
    return ceil(Fraction(max(bound - book.worth(point), 0), book.scale))


def paid_for(search: Search, points: list[Integers], gap: int, unheard: Unheard | None = None) -> Finding:
    """The finding in which the last of these allocations wins."""
    book, rule = search.book, search.book.market.rules.payment_rule
    found = Finding(accepted=book.accepted(points[-1]), gap=gap)
    if rule.as_bid:
        return found
    settlement = Settlement(search, points[-1], points)
    if gap:
        # Without the best allocation nobody's due is known, and whoever pays its bid pays enough.
        return found.model_copy(update={"unsettled": settlement.winners})
    surpluses = settlement.vickrey()
    if unheard:
        worth = book.worth(points[-1])
        for winner in settlement.winners:
            if (sure := max(worth - unheard(winner), 0)) < surpluses[winner]:
                surpluses[winner] = sure
                settlement.unsettled.add(winner)
    rivals: list[Demand] | None
    if rule.truthful:
        rivals = None if settlement.unsettled else settlement.blocking(surpluses)
    else:
        surpluses, rivals = settlement.core(surpluses)
    paid = {
        "surpluses": surpluses,
        "unsettled": sorted(settlement.unsettled),
        "rivals": [book.bids_at(each.changes) for each in rivals or ()],
        "in_core": None if rivals is None else not (rule.truthful and rivals),
    }
    return found.model_copy(update=paid)


def outcome_of(book: Book, found: Finding) -> Outcome:
    """Raises LogError for a finding that does not fit the bids."""
    market, point = book.market, checked(book, found.accepted)
    held = book.holdings(point)
    paid = {bidder: bid - found.surpluses.get(bidder, 0) for bidder, (_, bid) in held.items()}

    won = {each[:3]: each.times for each in found.accepted}
    places = {bidder: place for place, bidder in enumerate(market.limits)}

    def must_beat(rival: list[Accepted]) -> MustBeat:
        other = checked(book, rival, point)
        winners = sorted(book.left_out(point, other) & found.surpluses.keys(), key=places.__getitem__)
        least = sum(held[bidder][1] for bidder in winners) - book.worth(point) + book.worth(other)
        losing = [
            each._replace(times=more) for each in rival if (more := each.times - won.get(each[:3], 0)) > 0
        ]
        return MustBeat(winners=winners, amount=market.money_out(least), bids=list(awards(book, losing, {})))

    return Outcome(
        {bidder: market.bundle_out(bundle) for bidder, (bundle, _) in held.items()},
        {bidder: market.money_out(due) for bidder, due in paid.items()},
        evidence=found.to_json(),
        unsettled=found.unsettled,
        at_budget=book.held_back(found.accepted),
        awards=list(awards(book, found.accepted, found.surpluses)),
        statistics=statistics(book, held) if market.traits.sealed else None,
        gap=market.money_out(found.gap),
        in_core=found.in_core,
        must_beat=[must_beat(rival) for rival in found.rivals],
    )


def checked(book: Book, accepted: list[Accepted], besides: Integers | None = None) -> Integers:
    if (point := book.point(accepted, besides)) is None:
        raise LogError("the bids that the solver is said to have chosen pass the supply, a limit or a rule")
    return point
