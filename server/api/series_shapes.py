"""The types of a series of auctions, and of its debriefs."""

from typing import Annotated, Self

from pydantic import Field

from auctioneer.scenario.documents import Document
from server.api.shapes import Figure, Format, Payments, Status, Valuation
from server.jobs.series import Member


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
    format: Format
    payments: Payments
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

    @classmethod
    def of(cls, member: Member, latest: bool) -> Self:
        seats = [
            SeriesSeat(name=place.name, bot=place.bot, has_values=place.values is not None)
            for place in member.places
            if place.person or place.bot
        ]
        return cls(**member.heading, latest=latest, round=member.round, missing=member.missing, seats=seats)


class Series(Document):
    auctions: list[SeriesAuction]


class ShownBid(Document):
    good: str
    lot: Annotated[int, Field(description="Which lot of the good; below 0 for a sale")]
    value: Figure
    bid: Figure
    won: bool


class DebriefedBidder(Document):
    name: str
    bot: bool
    valuation: Valuation | None
    bundle: dict[str, int]
    best_bundle: dict[str, int] | None
    value: Figure | None
    payment: Figure
    gain: Figure | None
    bids: list[ShownBid]


class Debrief(InSeries):
    lot: Figure
    welfare: Figure | None
    best_welfare: Figure | None
    efficiency: float | None
    revenue: Figure
    sincere_revenue: Figure | None
    reason: Annotated[str | None, Field(description="Why figures are missing")]
    bidders: list[DebriefedBidder]


class Earnings(Document):
    name: str
    gains: Annotated[list[Figure | None], Field(description="For each of `stages`")]
    total: Figure


class SeriesDebrief(Document):
    stages: list[int]
    auctions: list[Debrief]
    earnings: list[Earnings]
