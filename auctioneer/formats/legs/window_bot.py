"""A bot for the leg formats, however they ask."""

from auctioneer.formats.legs.bot import leg_responder
from auctioneer.formats.legs.least_said import least_said
from auctioneer.formats.legs.questions import DemandQuestion, LegQuestion
from auctioneer.formats.legs.window_question import WindowQuestion
from auctioneer.market import Market
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.build import build_whole
from auctioneer.market.valuations.limited import limit
from auctioneer.market.valuations.write import write_valuation
from auctioneer.protocol.format import Responder
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.valuations import MarginalSpec, ValuationSpec, read_valuation


def set_bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    whole = build_whole(market, bidder, spec)
    along_legs = leg_responder(market, bidder, limit(whole, market.caps(bidder)))

    def respond(question: DemandQuestion | LegQuestion | WindowQuestion) -> Json:
        if not isinstance(question, WindowQuestion):
            return along_legs(question)
        said = least_said(market, bidder, whole, question.box)
        written = write_valuation(market, said, marginal=isinstance(spec, MarginalSpec))
        if isinstance(said, BidList) and any(said.cancels):
            # Negative bids must be valid at all prices, and what is left of their supports may not be.
            try:
                build_whole(market, bidder, read_valuation(written))
            except WalrasError:
                written = spec.to_json()
        return {"valuation": written}

    return respond
