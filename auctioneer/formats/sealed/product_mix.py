"""The product-mix auction: one sealed round. Baldwin, Bichler, Fichtl and Klemperer (2022)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from auctioneer.formats.sealed.bot import sealed_bot
from auctioneer.formats.sealed.budgets import at_budget, within_budgets
from auctioneer.formats.sealed.solver.sealed_market import SealedMarket, house_bids
from auctioneer.formats.sealed.tender import Tender
from auctioneer.market.clearing.membership import contains
from auctioneer.market.clearing.network import Clearing
from auctioneer.market.result import Outcome, mischarged, misnamed_at_budget
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.build_bids import build_bids
from auctioneer.market.valuations.limited import Written, limit
from auctioneer.market.valuations.worst_case import for_the_worst_case
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.protocol.sealed_bids import BidsQuestion, SealedList
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.valuations import BidsSpec
from auctioneer.scenario.written_bids import WrittenBids


def product_mix(proceedings: Proceedings) -> Conversation[Outcome]:
    """Collect the bids, and find the equilibrium of the market in which they are the truth."""
    known = _lists(proceedings)
    yield from proceedings.ask(
        {
            bidder: BidsQuestion(proceedings.is_within_budget(bidder))
            for bidder in proceedings.bidders
            if bidder not in known
        }
    )
    tender = _tender(proceedings)
    whole = _plain_bids(proceedings, tender)
    return replace(_cleared(tender.plain, whole, _counted(tender.plain, whole)), evidence={})


def _lists(proceedings: Proceedings) -> dict[str, SealedList]:
    return proceedings.sealed_answers(SealedList(WrittenBids(()), BidList.of(())))


def _tender(proceedings: Proceedings) -> Tender:
    return Tender(proceedings, {bidder: each.written for bidder, each in _lists(proceedings).items()})


def _plain_bids(proceedings: Proceedings, tender: Tender) -> dict[str, BidList]:
    """Most lists are the same in the plain market, and need not be built again."""
    return {
        bidder: each.built
        if (plain := tender.lists[bidder]) is each.written
        else build_bids(tender.plain.market, bidder, BidsSpec(kind="bids", bids=plain))
        for bidder, each in _lists(proceedings).items()
    }


def _counted(proceedings: Proceedings, whole: Mapping[str, BidList]) -> dict[str, Written]:
    """Each list within its limits. A budget that does not shrink demand is kept at any prices."""
    market = proceedings.market
    return {
        bidder: limit(bids, market.caps(bidder))
        if proceedings.is_within_budget(bidder)
        else for_the_worst_case(market, bidder, bids)
        for bidder, bids in whole.items()
    }


def _cleared(proceedings: Proceedings, whole: Mapping[str, BidList], counted: dict[str, Written]) -> Outcome:
    """The outcome. `counted` is left with what counts of each list once everyone can pay."""

    def clear(cut: Mapping[str, Written]) -> Outcome:
        counted.update(cut)
        return SealedMarket(proceedings, counted).by_dc()

    budgeted = {name: bids for name, bids in whole.items() if proceedings.is_within_budget(name)}
    outcome = within_budgets(proceedings.market, budgeted, clear)
    return replace(outcome, at_budget=at_budget(proceedings.market, budgeted, outcome))


def _itemise(proceedings: Proceedings, outcome: Outcome) -> Outcome:
    return _tender(proceedings).itemised(outcome)


def _audit(tendered: Proceedings, outcome: Outcome) -> Iterator[str]:
    """Prices and bundles are judged by the bids' demand sets alone. Payments are worked out again."""
    tender = _tender(tendered)
    proceedings, whole = tender.plain, _plain_bids(tendered, tender)
    market, target, bids = proceedings.market, proceedings.scenario.target, _counted(proceedings, whole)
    if outcome.stopped or outcome.unsettled:
        yield "the result has a bidder stopped or a payment unsettled, which sealed bids never lead to"
    has_budgets = any(map(proceedings.is_within_budget, bids))
    yield from misnamed_at_budget(
        outcome, _cleared(proceedings, whole, bids).at_budget if has_budgets else ()
    )
    prices = market.prices_in(tender.clearing_prices(outcome))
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
    # The others follow from the awards, which are worked out again too.
    paid = {bidder: each for bidder, each in outcome.payments.items() if not tender.reprices(bidder)}
    yield from mischarged(replace(outcome, payments=paid), due, "the bids give")


FORMAT = Format(product_mix, _audit, sealed_bot, itemise=_itemise)
