"""Truthful answers to `bundle` questions."""

from functools import lru_cache
from random import Random

from auctioneer.formats.single_bundle.purses import clipped
from auctioneer.formats.single_bundle.questions import BundleQuestion
from auctioneer.market import Bundle, FinePrices, Market
from auctioneer.market.budgets import Purses, affordable_part, budget_of
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.payments import cost
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.bids import BidList, extremes
from auctioneer.market.valuations.budget import fitted, most_valued
from auctioneer.market.valuations.build import build_valuation, build_whole
from auctioneer.market.valuations.bundle_value import tabulated
from auctioneer.market.valuations.limited import limit
from auctioneer.numerics.common_units import in_common_units
from auctioneer.protocol.format import Responder
from auctioneer.protocol.question import at_budget_field
from auctioneer.scenario.documents import Json
from auctioneer.scenario.valuations import ValuationSpec


def bundle_bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    """Breaks each tie at random, yet answers the same question in the same way, as a retry needs."""
    whole, budget = build_valuation(market, bidder, spec), budget_of(market, bidder)

    @lru_cache(maxsize=1)
    def within(purses: tuple[tuple[int, int], ...]) -> Valuation:
        lowered = _fitted(market, bidder, spec, dict(purses))
        return whole if lowered == whole else lowered

    def pick(valuation: Valuation, prices: FinePrices) -> Bundle:
        units, scale = in_common_units(prices)
        demand = valuation.demand([unit // scale for unit in units])
        if places := demand.tied:
            Random(f"{seed} {bidder} {units} {scale}").shuffle(places)
            # Values are whole ticks, so parts of a tick only break ties.
            places.sort(key=lambda place: 0 if place == NOTHING else units[place] % scale)
        return demand.vertex({place: rank for rank, place in enumerate(places)})

    def respond(question: BundleQuestion) -> Json:
        if budget is None or not question.within_budget:
            return {"bundles": [market.bundle_out(pick(whole, prices)) for prices in question.prices]}
        valuation, purses = within(tuple(question.purses.items())), question.purses
        picked = [pick(valuation, prices) for prices in question.prices]
        named = [clipped(purses, *each) for each in zip(question.ticks, picked, strict=True)]
        answer: Json = {"bundles": [market.bundle_out(bundle) for bundle in named]}
        if not question.confirming:
            return answer
        prices, last = question.ticks[-1], named[-1]
        if cost(prices, last) > budget:
            preferred = most_valued(market, whole, budget, prices, last, last) if len(last) > 1 else []
            answer["keep"] = market.bundle_out(affordable_part(budget, prices, last, preferred))
        # The house may give it any bundle that ties with the one named.
        tied, best = (each.demand(question.prices[-1]) for each in (valuation, whole))
        return answer | at_budget_field(
            named != picked or (tied != best and left_out(tied, best) is not None)
        )

    return respond


def _fitted(market: Market, bidder: str, spec: ValuationSpec, purses: Purses) -> Valuation:
    """Negative bids can be fitted to purses only as a table."""
    whole = build_whole(market, bidder, spec)
    if purses and market.is_plain and isinstance(whole, BidList) and any(bid.cancels for bid in whole.bids):
        caps = {good: most for good, (_, most) in extremes(whole.bids).items() if good >= 0}
        whole = tabulated(whole, caps) or whole
    return fitted(market, bidder, limit(whole, market.caps(bidder)), purses)
