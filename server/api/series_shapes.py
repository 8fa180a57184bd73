"""The types of a series of auctions, and of its debriefs."""

from typing import Annotated

from pydantic import Field

from auctioneer.scenario.documents import Document
from auctioneer.scenario.money import Money
from auctioneer.scenario.optioned import FormatName
from auctioneer.scenario.payment_rules import PaymentName
from auctioneer.scenario.valuations import ValuationSpec
from server.api.shapes import Status


class RoomCode(Document):
    code: str
    link: Annotated[str, Field(description="The page at which to type it")]
    seconds: Annotated[int, Field(description="How long it lasts")]


class NextAuction(Document):
    id: str
    link: str


class NextAuctions(Document):
    auctions: list[NextAuction]
    warnings: list[str]


class InSeries(Document):
    id: str
    name: str
    format: FormatName
    payments: PaymentName
    status: Status
    stage: Annotated[int, Field(description="1 for the first auction that these people played, and so on")]
    group: int | None


class SeriesSeat(Document):
    name: str
    bot: bool
    has_values: bool


class SeriesAuction(InSeries):
    latest: Annotated[bool, Field(description="Its people have not moved on")]
    round: int
    missing: Annotated[int, Field(description="How many seats the open round waits for")]
    seats: list[SeriesSeat]


class Series(Document):
    auctions: list[SeriesAuction]


class ShownBid(Document):
    good: str
    lot: Annotated[int, Field(description="Which lot of the good; below 0 for a sale")]
    value: Money
    bid: Money
    won: bool


class DebriefedBidder(Document):
    name: str
    bot: bool
    valuation: ValuationSpec | None
    bundle: dict[str, int]
    best_bundle: dict[str, int] | None
    value: Money | None
    payment: Money
    gain: Money | None
    bids: list[ShownBid]


class Debrief(InSeries):
    lot: Money
    welfare: Money | None
    best_welfare: Money | None
    efficiency: float | None
    revenue: Money
    sincere_revenue: Money | None
    reason: Annotated[str | None, Field(description="Why figures are missing")]
    bidders: list[DebriefedBidder]


class Earnings(Document):
    name: str
    gains: Annotated[list[Money | None], Field(description="For each of `stages`")]
    total: Money


class SeriesDebrief(Document):
    stages: list[int]
    auctions: list[Debrief]
    earnings: list[Earnings]
