"""Before the clearing: take out of the search a bidder who has left, cannot pay, or would fail it.

Where bids bind it is held to them. Otherwise it is withdrawn.
"""

from collections.abc import Mapping

from auctioneer.formats.single_bundle.descent import RunawayError
from auctioneer.formats.single_bundle.fitness import fits_no_values
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.purses import has_bitten, rather_kept
from auctioneer.formats.single_bundle.revealed_demand import UnfitError
from auctioneer.formats.single_bundle.stand_ins import Cause, Hold, StandIns, largest_bid, within_budget
from auctioneer.formats.single_bundle.wording import UNFIT
from auctioneer.market import Bundle, Prices
from auctioneer.market.budgets import PATIENCE, budget_of
from auctioneer.market.payments import cost
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError

_REASONS = {
    "unfit": "its answers contradict each other",
    "limit": "it asks for more than exists at any price",
}


def hold_leavers(proceedings: Proceedings, stand_ins: StandIns) -> None:
    for bidder in proceedings.left:
        if bidder not in stand_ins.holds:
            stand_ins.hold(bidder, largest_bid(proceedings, bidder, "left"))


def set_aside(
    proceedings: Proceedings, stand_ins: StandIns, inquiry: Inquiry | None, failure: MarketError
) -> bool:
    """Whether somebody was found to be the cause of a failure, so that the search can go on."""
    culprits: dict[str, str] = {}
    cause: Cause = "limit" if isinstance(failure, RunawayError) else "unfit"
    if isinstance(failure, UnfitError) and failure.bidder is not None:
        if proceedings.history[failure.round - 1].settlement and failure.bidder not in stand_ins.muted:
            stand_ins.muted[failure.bidder] = 1
            return True
        culprits[failure.bidder] = str(failure)
    elif inquiry and isinstance(failure, RunawayError):
        if _release(proceedings, stand_ins, list(stand_ins.holds)):
            return True
        culprits = dict.fromkeys(driving(inquiry, failure), "it never lets go, even at the limit on prices")
    elif inquiry and len(proceedings.history) < proceedings.scenario.max_rounds:
        unfit = (bidder for bidder, revealed in inquiry.revealed.items() if fits_no_values(revealed))
        culprits = dict.fromkeys(unfit, f"taken together, {UNFIT}")
    for bidder, text in culprits.items():
        if cause == "unfit" and bidder in stand_ins.spending and has_bitten(proceedings, bidder):
            _revise(proceedings, stand_ins, bidder, failure)
            continue
        proceedings.flag(bidder, f"{text[0].upper()}{text[1:]}.")
        if proceedings.scenario.binding:
            stand_ins.hold(bidder, largest_bid(proceedings, bidder, cause))
            proceedings.note(f"{quoted(bidder)} is asked no more, and is held to its largest bid.")
        else:
            proceedings.strike(bidder, _REASONS[cause])
    return bool(culprits)


def _revise(proceedings: Proceedings, stand_ins: StandIns, bidder: str, failure: MarketError) -> None:
    """A bidder that changed its mind for want of money starts afresh, from the answer that shows it."""
    revisions = stand_ins.spending[bidder].revisions
    if len(revisions) < PATIENCE:
        revisions.append(failure.round if isinstance(failure, UnfitError) else len(proceedings.history))
    else:
        stand_ins.hold(bidder, largest_bid(proceedings, bidder, "budget"))
        proceedings.stop_at_budget(bidder)


def overspending(inquiry: Inquiry, final: Prices, allocation: Mapping[str, Bundle]) -> list[str]:
    budgets = ((bidder, budget_of(inquiry.market, bidder)) for bidder in inquiry.proceedings.budgets)
    return [bidder for bidder, most in budgets if cost(final, allocation.get(bidder, {})) > (most or 0)]


def stop_overspending(inquiry: Inquiry, final: Prices, allocation: Mapping[str, Bundle]) -> bool:
    """Cut down each bidder who would pay more than it may, and say whether there was one."""
    proceedings, stand_ins = inquiry.proceedings, inquiry.stand_ins
    over = overspending(inquiry, final, allocation)
    for bidder in over:
        if (spending := stand_ins.spending.get(bidder)) and len(spending.cuts) < PATIENCE:
            spending.cut(final, allocation[bidder], rather_kept(proceedings, bidder))
            proceedings.note(
                f"{quoted(bidder)} cannot pay for all that it would get, and gives up some lots."
            )
            continue
        revealed = inquiry.revealed[bidder]
        named = (revealed.bundles[each] for each in revealed.best(Probe(final)))
        dearest = max(named, key=lambda bundle: cost(final, bundle))
        stand_ins.hold(bidder, within_budget(proceedings, bidder, Hold(final, dearest, "budget")))
        proceedings.stop_at_budget(bidder)
    worse = [bidder for bidder, hold in stand_ins.holds.items() if cost(final, hold.bundle) > cost(*hold[:2])]
    return _release(proceedings, stand_ins, worse) or bool(over)


def _release(proceedings: Proceedings, stand_ins: StandIns, bidders: list[str]) -> bool:
    """Let those of them go whose deal cannot be kept in part, and say whether there were any."""
    whole = [
        bidder for bidder in bidders if stand_ins.holds[bidder].bids(proceedings.market).most_cost is not None
    ]
    for bidder in whole:
        stand_ins.hold(bidder, stand_ins.holds[bidder]._replace(bundle={}))
        proceedings.note(f"The deal that {quoted(bidder)} asked for is not to be had, so it trades nothing.")
    return bool(whole)


def driving(inquiry: Inquiry, failure: RunawayError) -> list[str]:
    """Those who hold on at the limit. Unless bids bind, only one who alone wants more than there can be."""
    market, direction, binding = inquiry.market, failure.direction, inquiry.proceedings.scenario.binding
    at_the_limit, found = Probe(failure.prices), []
    for good in direction.moving:
        if not binding and market.signs[good] != direction.sign:
            continue
        rights = (market.may_sell[bidder].get(market.names[good], 0) for bidder in inquiry.revealed)
        allowed = 0 if binding else max(0, market.goods[good].supply + sum(rights))
        for bidder, revealed in inquiry.revealed.items():
            best = (revealed.bundles[each] for each in revealed.best(at_the_limit))
            fewest = min((direction.sign * bundle.get(good, 0) for bundle in best), default=0)
            if fewest > allowed and bidder not in inquiry.stand_ins.holds:
                found.append(bidder)
    return found
