"""Truthful answers to `bundle` questions."""

from random import Random

from auctioneer.documents import Json
from auctioneer.formats import Responder
from auctioneer.market import FinePrices, Market
from auctioneer.questions.bundle import BundleQuestion
from auctioneer.scenario.valuations import ValuationSpec
from auctioneer.valuations.build import build_valuation


def bundle_bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    """Breaks each tie at random, yet answers the same question in the same way, as a retry needs."""
    valuation = build_valuation(market, bidder, spec)

    def pick(prices: FinePrices) -> dict[str, int]:
        demand = valuation.demand(prices)
        if places := demand.tied:
            Random(f"{seed} {bidder} {' '.join(map(str, prices))}").shuffle(places)
        return market.bundle_out(demand.vertex({place: rank for rank, place in enumerate(places)}))

    def respond(question: BundleQuestion) -> Json:
        return {"bundles": [pick(prices) for prices in question.prices]}

    return respond
