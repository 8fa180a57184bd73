"""The types of an auction as its operator and its room see it."""

from typing import Annotated, Literal

from pydantic import Field

from auctioneer.market.result import Result
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Whole
from auctioneer.scenario.model import Good
from auctioneer.scenario.money import Money
from auctioneer.scenario.optioned import FormatName
from auctioneer.scenario.payment_rules import PaymentName
from auctioneer.scenario.quantities import Target
from server.api.round_shapes import Flag, Kind, Report
from server.api.shapes import ChosenName, Demand, Link, Note, Page, Prices, SeatLink, Status, Time, Warnings

Withdrawn = Annotated[str | None, Field(description="Why the bidder is out with all its bids, if it is")]


class Extension(Document):
    seconds: Annotated[float, Field(gt=0, le=10**8)]


class Deal(Document):
    """Random valuations. Without `low` and `high` the range follows the reserves and the valuations given."""

    seats: list[Annotated[Whole, Field(ge=0, lt=limits.BIDDERS)]] | None = None
    low: Money | None = None
    high: Money | None = None
    kind: Literal["unit-demand", "marginal", "bids"] | None = None


class SeatsToHold(Document):
    """Without `seats`, each seat that the open round waits for and that nobody is at."""

    seats: list[Annotated[Whole, Field(ge=0, lt=limits.BIDDERS)]] | None = None


class Joining(Document):
    name: ChosenName
    key: Annotated[str, Field(min_length=16, max_length=200, description="A secret, the same in a retry")]


class QrText(Document):
    text: Annotated[str, Field(min_length=1, max_length=500)]


class Created(Warnings):
    id: str
    link: Annotated[str, Field(description="The operator's page for this auction")]
    bidders: list[SeatLink]
    room: Link


class Heading(Document):
    id: str
    name: str
    format: FormatName
    status: Status


class ListedAuction(Heading):
    round: int
    seats: int
    created: Time
    owner: Annotated[str | None, Field(description="The further operator whose auction it is")]
    archived: bool


class AuctionPage(Page[ListedAuction]):
    pass


class Room(Heading):
    seats: int
    free: int


class Deadline(Document):
    seconds_left: float
    running: bool


class OpenRound(Document):
    round: Annotated[int, Field(description="The open round; 0 before the start, the last after the end")]
    settlement: bool
    prices: Prices
    deadline: Deadline | None
    currency: str | None = None
    opens_at: Time | None = None
    ranked: Annotated[bool, Field(description="Whether places go by ranks. Amounts are then points")] = False


class Overview(Heading, OpenRound):
    payments: PaymentName
    total: Money | None = None
    kind: Kind | None


class Event(Document):
    """Something that the log notes between rounds."""

    event: Literal[
        "started",
        "paused",
        "resumed",
        "extended",
        "overdue",
        "withdrawn",
        "left",
        "bots-added",
        "taken-over",
        "proxy-stopped",
        "link-replaced",
        "renamed",
        "edited",
        "terms-accepted",
        "notice",
        "observer-added",
        "observer-revoked",
        "cancelled",
    ]
    round: int
    at: Time
    by: Annotated[str | None, Field(description="`operator`, `operator:NAME`, `bidder:NAME` or `house`")] = (
        None
    )
    bidders: list[str] | None = None
    bots: list[str] | None = None
    reason: str | None = None
    seconds: float | None = None
    before: str | None = None
    after: str | None = None
    invited: str | None = None
    through: Literal["link", "room"] | None = None
    fields: list[str] | None = None
    sha256: str | None = None
    text: str | None = None
    observer: str | None = None
    view: str | None = None


class Notice(Note):
    at: Time


class Seat(Document):
    number: int
    name: str
    invited: Annotated[str, Field(description="The name that the scenario gave the seat")]
    open: Annotated[bool, Field(description="Whether the seat is for anyone, and not for a named bidder")]
    claimed: bool
    proxy: bool
    has_values: bool
    withdrawn: Withdrawn
    left: Annotated[str | None, Field(description="Why the bidder left, if it has and is held to its bids")]
    at_budget: Annotated[bool, Field(description="Whether the house has stopped the bidder at its budget")]
    accepted: Annotated[bool | None, Field(description="Whether it has accepted the terms, if any")] = None


class LobbySeat(Seat):
    free: bool
    connected: bool
    bot: bool


class AuctionState(Overview, Warnings):
    reason: str | None
    asked: int
    answered: int
    waiting_for: list[str]
    report: Report
    flags: list[Flag]
    notes: list[Note]
    events: list[Event]
    notices: list[Notice] = Field(default_factory=list)
    edited: Annotated[int, Field(description="Grows with each edit, which may renumber the seats")] = 0
    archived: bool = False
    seats: list[LobbySeat]
    result: Result | None


class Tally(Document):
    """How an auction by ranks ended."""

    places: Annotated[dict[str, int], Field(description="How many went at each rank")]
    unplaced: int


class Projection(Overview):
    """An auction's state with nothing private in it."""

    goods: list[Good]
    tick: Money
    lot: Money
    target: Target
    seats: int
    taken: int
    open_seats: int
    asked: Annotated[
        int | None, Field(description="Null where it would tell of a demand that is not disclosed")
    ]
    answered: int | None
    demand: Demand | None
    tally: Tally | None = None
