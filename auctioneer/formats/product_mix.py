"""The product-mix auction: one sealed round. Baldwin, Bichler, Fichtl and Klemperer (2022)."""

from collections.abc import Iterator
from dataclasses import replace

from auctioneer.bots.sealed import sealed_bot
from auctioneer.clearing.membership import contains
from auctioneer.clearing.network import Clearing
from auctioneer.documents import quoted
from auctioneer.errors import ScenarioError
from auctioneer.formats import Format
from auctioneer.hall import Conversation, Hall
from auctioneer.money import write_money
from auctioneer.questions.bids import BidsQuestion
from auctioneer.result import Outcome
from auctioneer.scenario.model import PaymentRule, Scenario
from auctioneer.solvers.sealed import SealedMarket, house_bids
from auctioneer.valuations.bids import BidList

_PAYMENTS: tuple[PaymentRule, ...] = ("vickrey", "clearing")


def product_mix(hall: Hall) -> Conversation[Outcome]:
    """Collect the bids, and find the equilibrium of the market in which they are the truth."""
    known = _bids(hall)
    yield from hall.ask({bidder: BidsQuestion() for bidder in hall.bidders if bidder not in known})
    return replace(SealedMarket(hall, _bids(hall)).by_dc(), evidence={})


def _bids(hall: Hall) -> dict[str, BidList]:
    heard = {bidder: bids for past in hall.history for bidder, bids in past.answers.items()}
    return {bidder: heard[bidder] for bidder in hall.bidders if bidder in heard}


def _audit(hall: Hall, outcome: Outcome) -> Iterator[str]:
    """Prices and bundles are judged by the bids' demand sets alone. Payments are worked out again."""
    market, target, bids = hall.market, hall.scenario.target, _bids(hall)
    prices = market.prices_in(outcome.prices)
    allocation = {bidder: market.bundle_in(outcome.allocation[bidder]) for bidder in hall.bidders}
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
    due = SealedMarket(hall, bids).outcome(prices, allocation).payments
    for bidder in hall.bidders:
        if (paid := outcome.payments[bidder]) != (owed := due.get(bidder, 0)):
            yield f"{quoted(bidder)} pays {write_money(paid)}, but the bids give {write_money(owed)}"


def _check(scenario: Scenario) -> None:
    if scenario.payments not in _PAYMENTS:
        raise ScenarioError(
            f"payments: {scenario.payments} payments are counted along a path of prices, and product-mix "
            "has one sealed round; use vickrey or clearing"
        )


FORMAT = Format(
    "Everyone hands in sealed bids once, each for any of several goods; quick, and as central banks do it.",
    product_mix,
    _audit,
    sealed_bot,
    _check,
    _PAYMENTS,
)
