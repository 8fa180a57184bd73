"""The types of a series of auctions, and of its debriefs."""

from typing import Annotated, Literal, Self

from pydantic import Field

from auctioneer.scenario.documents import Document
from server.api.auction_shapes import Act
from server.api.shapes import Figure, Format, Payments, Prices, Status, Valuation
from server.jobs.purposes import Purpose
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
    total: Figure | None


class SeriesSeat(Document):
    number: int
    name: str
    bot: bool
    has_values: bool


class SeriesAuction(InSeries):
    latest: Annotated[bool, Field(description="Its people have not moved on")]
    round: int
    missing: Annotated[int, Field(description="How many seats the open round waits for")]
    closes_at: Annotated[str | None, Field(description="As its scenario has it")]
    seats: list[SeriesSeat]
    acts: dict[str, Act]

    @classmethod
    def of(cls, member: Member, latest: bool, acts: dict[str, Act]) -> Self:
        seats = [
            SeriesSeat(
                number=place.number, name=place.known_as, bot=place.bot, has_values=place.values is not None
            )
            for place in member.places
            if place.person or place.bot
        ]
        return cls(
            **member.heading,
            latest=latest,
            round=member.round,
            missing=member.missing,
            closes_at=member.document.get("closes_at"),
            seats=seats,
            acts=acts,
        )


Projected = Annotated[
    Literal["anonymous", "named"] | None, Field(description="How the projector shows the debrief, if it does")
]


class Projecting(Document):
    debrief: Projected


class InClass(Projecting):
    home: Annotated[
        str, Field(description="The first auction, whose room link and projector follow the rest")
    ]


class Series(InClass):
    purpose: Purpose
    acts: dict[str, Act]
    auctions: list[SeriesAuction]


class ProjectedGroup(InSeries):
    round: int
    people: int
    bots: int
    prices: Prices


class ProjectedClass(InClass):
    """Where a class is, with nothing private in it."""

    name: str
    auctions: list[ProjectedGroup]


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
    tick: Figure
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
