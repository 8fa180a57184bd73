"""What an operator may decide once the bids of a sealed round are in."""

from typing import Annotated

from pydantic import Field

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Lots, Name, Whole
from auctioneer.scenario.particulars import Paragraph


class Rejection(Document):
    bidder: Name
    bid: Annotated[Whole, Field(ge=0, description="Its place in the bidder's list, from 0")]


class ManualAward(Document):
    """With nothing in it, the bids are accepted as they would have been by themselves."""

    supply: dict[str, Lots] = Field(
        default_factory=dict, description="Fewer lots than were announced, to sell or to buy"
    )
    reject: list[Rejection] = Field(default_factory=list, max_length=limits.BIDS, fail_fast=True)
    reason: Annotated[Paragraph | None, Field(description="Shown to those whose bids are rejected")] = None
