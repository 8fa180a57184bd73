"""The auction that finds prices from total demand alone. Paes Leme and Wong (2020), section 4."""

from functools import partial

from auctioneer.formats.single_bundle.audit import audit
from auctioneer.formats.single_bundle.bot import bundle_bot
from auctioneer.formats.single_bundle.bundle_format import conduct
from auctioneer.formats.single_bundle.cuts import cut_and_confirm
from auctioneer.formats.single_bundle.descent import descend
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.market import Prices
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation
from auctioneer.protocol.steady_step import steady_step


def cutting_plane(inquiry: Inquiry) -> Conversation[Prices]:
    """The search has no step of its own, so a top value counts only once a person has answered."""
    proceedings = inquiry.proceedings

    def pace(price: int) -> int | None:
        return steady_step(proceedings, price) if proceedings.has_people else None

    if inquiry.upset:
        # The new prices are near those that cleared the market before budgets bit.
        prices = inquiry.resume()
        return descend(inquiry, prices, pace=pace, stride=inquiry.likely_move(prices))
    inquiry.recall()
    return cut_and_confirm(inquiry, pace)


FORMAT = Format(partial(conduct, cutting_plane), audit, bundle_bot)
