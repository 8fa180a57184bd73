"""What is posted to `WALRAS_WEBHOOK_URL`, and how that stands."""

from typing import Annotated, Literal

from pydantic import Field

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Document
from auctioneer.scenario.metadata import Metadata
from server.api.shapes import Time


class EventAuction(Document):
    id: str
    name: str
    metadata: Metadata


class EventBidder(Document):
    number: int
    name: Annotated[str, Field(description="As the result has it")]
    metadata: Metadata


class EventBidders(EventAuction):
    bidders: list[EventBidder]


class EventRound(EventAuction):
    round: int
    deadline: Annotated[Time | None, Field(description="As it was when the round opened")]


class EventResult(EventBidders):
    result: Result


class AuctionStarted(Document):
    """The auction has started."""

    type: Literal["auction.started"]
    timestamp: Time
    data: EventBidders


class RoundOpened(Document):
    """A round has opened."""

    type: Literal["round.opened"]
    timestamp: Time
    data: EventRound


class AuctionClosed(Document):
    """The bids are in, and wait for a manual award."""

    type: Literal["auction.closed"]
    timestamp: Time
    data: EventBidders


class AuctionEnded(Document):
    """The auction has finished, failed or been cancelled."""

    type: Literal["auction.ended"]
    timestamp: Time
    data: EventResult


EVENTS: dict[str, type[Document]] = {
    "auction.started": AuctionStarted,
    "round.opened": RoundOpened,
    "auction.closed": AuctionClosed,
    "auction.ended": AuctionEnded,
}


class WaitingEvent(Document):
    id: Annotated[str, Field(description="Its `webhook-id`")]
    type: str
    attempts: int
    problem: Annotated[str | None, Field(description="Why the latest attempt failed")]
    due: Annotated[Time, Field(description="When it is tried next")]


class Webhooks(Document):
    enabled: bool
    waiting: Annotated[int, Field(description="The events that the receiver has yet to take")]
    next: Annotated[WaitingEvent | None, Field(description="The earliest of them, for which the rest wait")]
