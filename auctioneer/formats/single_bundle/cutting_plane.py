"""The auction that finds prices from total demand alone. Paes Leme and Wong (2020), section 4."""

from functools import partial

from auctioneer.formats.single_bundle.audit import audit
from auctioneer.formats.single_bundle.bot import bundle_bot
from auctioneer.formats.single_bundle.bundle_format import conduct
from auctioneer.formats.single_bundle.cuts import cut_and_confirm
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.market import Prices
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation
from auctioneer.protocol.steady_step import steady_step
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario


def cutting_plane(inquiry: Inquiry) -> Conversation[Prices]:
    """The search has no step of its own, so a top value counts only once a person has answered."""
    proceedings = inquiry.proceedings
    return cut_and_confirm(
        inquiry, lambda price: steady_step(proceedings, price) if proceedings.has_people else None
    )


def _check(scenario: Scenario) -> None:
    if scenario.payments not in FORMAT.payments:
        raise ScenarioError(
            f"{scenario.payments} payments add up along a path of prices from the start, and in "
            "cutting-plane prices jump about; use vickrey or clearing, or the format singleton",
            Place("payments"),
        )


FORMAT = Format(
    "Bidders name one bundle at a time, and each round's total demand rules out half of the possible prices.",
    partial(conduct, cutting_plane),
    audit,
    bundle_bot,
    _check,
    payments=("vickrey", "clearing"),
)
