"""The audit of a single-bundle auction's outcome, from the answers alone."""

from collections.abc import Iterator

from auctioneer.formats.single_bundle.fitness import fits_no_values
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.proof import prove_clearing, prove_payments
from auctioneer.formats.single_bundle.purses import Spending, has_bitten
from auctioneer.formats.single_bundle.questions import BundleQuestion
from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand, UnfitError
from auctioneer.formats.single_bundle.stand_ins import Hold, StandIns, bids_of, largest_bid
from auctioneer.market.budgets import PATIENCE
from auctioneer.market.payments import cost
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.protocol.foreseen_failures import is_indispensable
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.protocol.settlement_rounds import last_settlement_round
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError


def audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    market, stand_ins = proceedings.market, StandIns.from_json(proceedings, outcome.evidence)
    allocation = {bidder: market.bundle_in(outcome.allocation[bidder]) for bidder in proceedings.bidders}
    out_of_rounds = len(proceedings.history) >= last_settlement_round(proceedings, allocation)
    for bidder, hold in stand_ins.holds.items():
        if not _is_justified(proceedings, bidder, hold):
            yield f"the house answered for {quoted(bidder)} from bids that the rules do not hold it to"
    for bidder, spending in stand_ins.spending.items():
        if not _follows_from_budget(proceedings, bidder, spending, stand_ins.holds.get(bidder)):
            yield f"the bids of {quoted(bidder)} are cut further than its budget needs"
    yield from misnamed_at_budget(outcome, stand_ins.at_budget(proceedings))
    for bidder in stand_ins.muted:
        if not (bidder in proceedings.left or out_of_rounds or _is_unfit(proceedings, bidder)):
            yield f"settlement left {quoted(bidder)} unasked"
    if set(outcome.stopped) != stand_ins.stopped(proceedings):
        yield "the bidders said to be held to their bids are not those for whom the house answered"
    try:
        inquiry, final = Inquiry(proceedings, stand_ins), market.prices_in(outcome.prices)
        prove_clearing(inquiry, final, allocation)
        payments, unsettled = prove_payments(inquiry, final, allocation, outcome.evidence)
    except MarketError as gap:
        yield str(gap)
        return
    cut_short = stand_ins.muted or stand_ins.holds or out_of_rounds or _reached_the_limit(proceedings)
    for winner in dict.fromkeys([*unsettled, *outcome.unsettled]):
        agreed = winner in unsettled and winner in outcome.unsettled
        if not (agreed and (cut_short or is_indispensable(proceedings, winner))):
            yield f"the settlement of {quoted(winner)} stopped before the others' market cleared"
    yield from mischarged(outcome, {bidder: market.money_out(ticks) for bidder, ticks in payments.items()})


def _follows_from_budget(
    proceedings: Proceedings, bidder: str, spending: Spending, hold: Hold | None
) -> bool:
    named = [bundle for _, bundle in bids_of(proceedings, bidder)]
    for _, bundle, kept in spending.cuts:
        is_wanted = (
            any(abs(each.get(good, 0)) >= abs(lots) for each in named) for good, lots in bundle.items()
        )
        if kept == bundle or not all(is_wanted):
            return False
    if spending.revisions and not (has_bitten(proceedings, bidder) and _is_unfit(proceedings, bidder)):
        return False
    return not (hold and hold.cause == "budget") or PATIENCE in (len(spending.cuts), len(spending.revisions))


def _is_justified(proceedings: Proceedings, bidder: str, hold: Hold) -> bool:
    if hold.cause == "budget":
        signs = proceedings.market.signs
        # What is named between ticks is best at the tick above too.
        named = any(
            bundle == hold.bundle
            and all(signs[good] * (hold.prices[good] - prices[good]) <= 1 for good in bundle)
            for prices, bundle in bids_of(proceedings, bidder)
        )
        paid = proceedings.market.money_out(cost(hold.prices, hold.bundle))
        return (
            bidder in proceedings.budgets
            and paid <= proceedings.budgets[bidder]
            and (named or not hold.bundle)
        )
    largest = largest_bid(proceedings, bidder, hold.cause)
    released = not hold.bundle and largest.bids(proceedings.market).most_cost is not None
    if hold != largest and not released:
        return False
    if hold.cause == "left":
        return bidder in proceedings.left
    return _reached_the_limit(proceedings) if hold.cause == "limit" else _is_unfit(proceedings, bidder)


def _is_unfit(proceedings: Proceedings, bidder: str) -> bool:
    revealed = RevealedDemand(proceedings.market, bidder)
    try:
        for past in proceedings.history:
            if bidder in past.answers and isinstance(question := past.questions[bidder], BundleQuestion):
                for prices, bundle in zip(question.prices, past.answers[bidder], strict=True):
                    revealed.hear(Probe(prices), bundle, past.number)
    except UnfitError:
        return True
    return fits_no_values(revealed)


def _reached_the_limit(proceedings: Proceedings) -> bool:
    """Or so near to it that the answers there are implied."""
    asked = (each for past in proceedings.history for each in past.questions.values())
    bundles = (question for question in asked if isinstance(question, BundleQuestion))
    return any(
        not -limits.TICKS < 2 * price < limits.TICKS
        for each in bundles
        for prices in each.prices
        for price in prices
    )
