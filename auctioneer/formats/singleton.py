"""The auction in which bidders name one bundle, from any start."""

from functools import partial

from auctioneer.bots.bundles import bundle_bot
from auctioneer.formats import Format
from auctioneer.hall import Conversation
from auctioneer.market import Prices
from auctioneer.probing.conduct import conduct
from auctioneer.probing.descent import descend
from auctioneer.probing.inquiry import Inquiry
from auctioneer.probing.proof import audit


def singleton(inquiry: Inquiry) -> Conversation[Prices]:
    """Raise or lower a set of prices whenever demand half a tick further on says so, until no set will do.

    Drexl and Kleiner (2015), Algorithm 2.
    """
    return descend(inquiry, inquiry.resume(), inquiry.hall.scenario.step)


FORMAT = Format(
    "Bidders name one bundle at a time, and prices move up or down from any start until the market clears.",
    partial(conduct, singleton),
    audit,
    bundle_bot,
)
