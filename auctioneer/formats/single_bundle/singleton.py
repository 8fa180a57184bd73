"""The auction in which bidders name one bundle, from any start."""

from functools import partial

from auctioneer.formats.single_bundle.audit import audit
from auctioneer.formats.single_bundle.bot import bundle_bot
from auctioneer.formats.single_bundle.bundle_format import conduct
from auctioneer.formats.single_bundle.descent import descend
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.market import Prices
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation
from auctioneer.protocol.steady_step import steady_step


def singleton(inquiry: Inquiry) -> Conversation[Prices]:
    """Raise or lower a set of prices whenever demand half a tick further on says so, until no set will do.

    Drexl and Kleiner (2015), Algorithm 2.
    """
    proceedings, prices = inquiry.proceedings, inquiry.resume()
    pace = partial(steady_step, proceedings)
    return descend(inquiry, prices, proceedings.scenario.step, pace, inquiry.likely_move(prices))


FORMAT = Format(partial(conduct, singleton), audit, bundle_bot)
