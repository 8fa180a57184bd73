"""The product-mix auction: one sealed round. Baldwin, Bichler, Fichtl and Klemperer (2022)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from auctioneer.formats.sealed.bot import sealed_bot
from auctioneer.formats.sealed.budgets import within_budgets
from auctioneer.formats.sealed.questions import BidsQuestion
from auctioneer.formats.sealed.solver.sealed_market import SealedMarket, house_bids
from auctioneer.market.clearing.membership import contains
from auctioneer.market.clearing.network import Clearing
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.limited import Written, limit
from auctioneer.market.valuations.worst_case import for_the_worst_case
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.documents import quoted


def product_mix(proceedings: Proceedings) -> Conversation[Outcome]:
    """Collect the bids, and find the equilibrium of the market in which they are the truth."""
    known = _bids(proceedings)
    yield from proceedings.ask(
        {
            bidder: BidsQuestion(proceedings.is_within_budget(bidder))
            for bidder in proceedings.bidders
            if bidder not in known
        }
    )
    return replace(_cleared(proceedings, _counted(proceedings)), evidence={})


def _bids(proceedings: Proceedings) -> dict[str, BidList]:
    heard = {bidder: bids for past in proceedings.history for bidder, bids in past.answers.items()}
    heard = dict.fromkeys(proceedings.left, BidList.of(())) | heard
    return {bidder: heard[bidder] for bidder in proceedings.bidders if bidder in heard}


def _counted(proceedings: Proceedings) -> dict[str, Written]:
    """Each list within its limits. A budget that does not shrink demand is kept at any prices."""
    market = proceedings.market
    return {
        bidder: limit(bids, market.caps(bidder))
        if proceedings.is_within_budget(bidder)
        else for_the_worst_case(market, bidder, bids)
        for bidder, bids in _bids(proceedings).items()
    }


def _cleared(proceedings: Proceedings, counted: dict[str, Written]) -> Outcome:
    """The outcome. `counted` is left with what counts of each list once everyone can pay."""

    def clear(cut: Mapping[str, Written]) -> Outcome:
        counted.update(cut)
        return SealedMarket(proceedings, counted).by_dc()

    budgeted = {name: bids for name, bids in _bids(proceedings).items() if proceedings.is_within_budget(name)}
    return within_budgets(proceedings.market, budgeted, clear)


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    """Prices and bundles are judged by the bids' demand sets alone. Payments are worked out again."""
    market, target, bids = proceedings.market, proceedings.scenario.target, _counted(proceedings)
    if outcome.stopped or outcome.unsettled:
        yield "the result has a bidder stopped or a payment unsettled, which sealed bids never lead to"
    has_budgets = any(map(proceedings.is_within_budget, bids))
    yield from misnamed_at_budget(outcome, _cleared(proceedings, bids).at_budget if has_budgets else ())
    prices = market.prices_in(outcome.prices)
    allocation = {bidder: market.bundle_in(outcome.allocation[bidder]) for bidder in proceedings.bidders}
    clearing = Clearing(dict(enumerate(market.supply)))
    clearing.update("", house_bids(market).demand(prices))
    for bidder, bundle in allocation.items():
        demand = bids[bidder].demand(prices)
        clearing.update(bidder, demand)
        if not contains(demand, bundle):
            yield f"{quoted(bidder)} gets a bundle that its bids do not ask for at the final prices"
    if clearing.direction(1, target) or clearing.direction(-1, target):
        yield f"the final prices are not the {target} that clear the market"
        return
    due = SealedMarket(proceedings, bids).outcome(prices, allocation).payments
    yield from mischarged(outcome, due, "the bids give")


FORMAT = Format(product_mix, _audit, sealed_bot)
