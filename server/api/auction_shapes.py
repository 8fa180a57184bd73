"""An auction as its operator, its projector and its room may see it."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from auctioneer.market.awards import Statistics
from auctioneer.market.places import places_by_rank, unplaced
from auctioneer.market.result import Result
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Json, Whole, unless_set
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.metadata import Metadata
from auctioneer.scenario.model import Good
from auctioneer.scenario.money import Money, write_money
from auctioneer.scenario.quantities import Target
from server.api.round_shapes import Flag, Kind, Report
from server.api.shapes import (
    ChosenName,
    Demand,
    Figure,
    Format,
    Link,
    Note,
    Page,
    Payments,
    Prices,
    SeatLink,
    Status,
    Time,
    Warnings,
    Written,
)
from server.jobs.purposes import Purpose
from server.live.mirror import Mirror
from server.live.publicity import public_prices, public_statistics
from server.store import acts, rows
from server.store.seats import is_free
from server.store.tenders import exact_time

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
    format: Format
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
    leads_to: Annotated[
        list[str] | None, Field(description="In a series, the auctions that its people are in")
    ] = unless_set()
    welcomes: Annotated[
        bool, Field(description="A class has a place for a latecomer, though no seat is free")
    ] = unless_set(False)


class Deadline(Document):
    seconds_left: float
    running: bool

    @classmethod
    def of(cls, mirror: Mirror, now: float) -> Self | None:
        row = mirror.row
        if row.closes is not None and row.closed is None and mirror.status in ("running", "paused"):
            return cls(seconds_left=round(max(row.closes - now, 0.0), 2), running=True)
        if row.deadline is None or row.ticked is None:
            return None
        running = mirror.status == "running"
        left = 0.0 if row.overdue else max(row.deadline - (now if running else row.ticked), 0.0)
        return cls(seconds_left=round(left, 2), running=running and not row.overdue)


class OpenRound(Document):
    round: Annotated[int, Field(description="The open round; 0 before the start, the last after the end")]
    settlement: bool
    prices: Prices
    deadline: Deadline | None
    currency: str | None = unless_set()
    opens_at: Time | None = unless_set()
    closes_at: Annotated[Time | None, Field(description="With any extension")] = unless_set()
    award: Literal["automatic", "manual"] = unless_set("automatic")
    quote: Literal["price", "rate"] = unless_set("price")
    ranked: Annotated[bool, Field(description="Whether places go by ranks. Amounts are then points")] = (
        unless_set(False)
    )

    @classmethod
    def in_round(cls, mirror: Mirror, deadline: Deadline | None, **fields: Any) -> Self:
        return cls(
            round=mirror.round,
            settlement=bool(mirror.asked and mirror.asked["settlement"]),
            deadline=deadline,
            closes_at=None if mirror.row.closes is None else exact_time(mirror.row.closes),
            **{"prices": public_prices(mirror, mirror.prices)} | fields,
        )


class Overview(Heading, OpenRound):
    payments: Payments
    total: Figure | None = None
    kind: Annotated[str, Written(Kind)] | None

    @classmethod
    def overview(cls, mirror: Mirror, now: float, **fields: Any) -> Self:
        """With each of the auction's rules that the model has a field for."""
        rules = {name: mirror.rules[name] for name in cls.model_fields.keys() & mirror.rules.keys()}
        fields |= {"status": mirror.status, "kind": mirror.asked["kind"] if mirror.asked else None}
        return cls.in_round(mirror, Deadline.of(mirror, now), **rules | fields)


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
        "bids-received",
        "closed",
        "awarded",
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
    revision: int | None = None
    proxy: bool | None = None
    closes_at: Time | None = None
    award: ManualAward | None = None


class Notice(Note):
    at: Time


Notices = Annotated[list[Json], Written(list[Notice]), Field(default_factory=list)]


class Act(Document):
    """Something that the operator can do just now."""

    does: Annotated[str, Field(description="Its consequence, in sentences")]
    final: Annotated[bool, Field(description="Whether it cannot be undone")]
    seats: Annotated[list[int], Field(description="The seats that it would act on")]
    key: Annotated[
        str, Field(description="Send it as `expect`, to be refused if the consequence has changed")
    ]

    @classmethod
    def each_of(cls, ruled: dict[str, acts.Act]) -> dict[str, Self]:
        return {
            name: cls(does=act.does, final=act.final, seats=list(act.seats), key=act.key)
            for name, act in ruled.items()
        }


class Acts(Document):
    acts: dict[str, Act]


class Receipt(Document):
    """The log's last entry at some moment. The finished log must hold it."""

    seq: int
    hash: str

    @classmethod
    def of(cls, mirror: Mirror) -> Self:
        return cls(seq=mirror.row.log_length - 1, hash=mirror.row.log_head)


class Submitted(Document):
    """A seat's latest list of bids. Its receipt is the log's entry for that revision."""

    revision: int
    at: Time
    receipt: Receipt

    @classmethod
    def of(cls, seat: rows.Seat) -> Self | None:
        return cls.model_validate(json.loads(seat.submitted), extra="ignore") if seat.submitted else None


class Seat(Document):
    number: int
    name: str
    invited: Annotated[str, Field(description="The name that the scenario gave the seat")]
    called: Annotated[
        str | None, Field(description="Who took over from a bot, whose `name` the seat keeps in the log")
    ] = unless_set()
    open: Annotated[bool, Field(description="Whether the seat is for anyone, and not for a named bidder")]
    claimed: bool
    proxy: bool
    has_values: bool
    withdrawn: Withdrawn
    left: Annotated[str | None, Field(description="Why the bidder left, if it has and is held to its bids")]
    at_budget: Annotated[bool, Field(description="Whether the house has stopped the bidder at its budget")]
    accepted: Annotated[bool | None, Field(description="Whether it has accepted the terms, if any")] = (
        unless_set()
    )

    submitted: Submitted | None = unless_set()


def seat_fields(mirror: Mirror, seat: rows.Seat) -> Json:
    """Those of a `Seat`. To make a model for each of thousands would hold up the answers."""
    fields = {
        "number": seat.number,
        "name": seat.name,
        "invited": mirror.invited(seat),
        "open": mirror.is_open(seat),
        "claimed": seat.claimed,
        "proxy": seat.proxy,
        "has_values": seat.has_values,
        "withdrawn": None if seat.held else seat.withdrawn,
        "left": seat.withdrawn if seat.held else None,
        "at_budget": seat.name in mirror.at_budget,
    }
    if seat.called is not None:
        fields["called"] = seat.called
    if "terms" in mirror.rules:
        fields["accepted"] = not mirror.needs_terms(seat)
    if seat.submitted:
        fields["submitted"] = Submitted.of(seat)
    return fields


class LobbySeat(Seat):
    free: bool
    connected: bool
    bot: bool
    metadata: Annotated[Any, Written(Metadata)] = unless_set()


def _lobby_seat(mirror: Mirror, seat: rows.Seat, connected: set[int], steers: bool) -> Json:
    fields = seat_fields(mirror, seat)
    fields.update(free=is_free(seat, connected), connected=seat.number in connected, bot=seat.bot)
    if steers and (metadata := mirror.metadata(seat)) is not None:
        fields["metadata"] = metadata
    return fields


class OpenWindow(Document):
    low: Prices
    high: Prices

    @classmethod
    def of(cls, mirror: Mirror) -> Self | None:
        if not (mirror.asked and mirror.asked["kind"] == "window"):
            return None
        return cls(low=mirror.asked["question"]["low"], high=mirror.asked["question"]["high"])


class Solving(Document):
    """How far the solver of packages is, once it has taken a second."""

    task: Literal["winners", "vickrey", "core"]
    done: Annotated[
        int, Field(description="Vickrey payments known, or groups that the core must satisfy")
    ] = 0
    of: int | None = None
    gap: Annotated[Figure | None, Field(description="The most by which the best so far could be beaten")] = (
        None
    )


class AuctionState(Overview, Warnings):
    purpose: Annotated[Purpose, Field(description="What its operator said it is for, or else the likeliest")]
    acts: Annotated[dict[str, Act], Field(description="What the operator can do now; empty for an observer")]
    in_series: bool
    reason: str | None
    asked: int
    answered: int
    waiting_for: list[str]
    solving: Solving | None = unless_set()
    window: Annotated[OpenWindow | None, Field(description="The ranges that the open round asks about")] = (
        unless_set()
    )
    report: Annotated[Json, Written(Report)]
    flags: Annotated[list[Json], Written(list[Flag])]
    notes: Annotated[list[Json], Written(list[Note])]
    events: Annotated[list[Json], Written(list[Event])]
    notices: Notices
    edited: Annotated[int, Field(description="Grows with each edit, which may renumber the seats")] = 0
    archived: bool = False
    metadata: Annotated[Any, Written(Metadata)] = unless_set()
    seats: Annotated[list[Json], Written(list[LobbySeat])]
    result: Annotated[Json, Written(Result)] | None

    @classmethod
    def of(cls, mirror: Mirror, connected: set[int], events: list[Json], now: float, *, steers: bool) -> Self:
        situation = mirror.situation(connected)
        asked, answered = _counts(mirror)
        return cls.overview(
            mirror,
            now,
            purpose=situation.purpose,
            acts=Act.each_of(acts.open_acts(situation)) if steers else {},
            in_series=mirror.row.series is not None,
            prices=mirror.prices,
            warnings=mirror.warnings,
            reason=(mirror.result or {}).get("reason"),
            asked=asked,
            answered=answered,
            waiting_for=[seat.name for seat in situation.awaited],
            window=OpenWindow.of(mirror),
            report={key: value for key, value in mirror.report.items() if key != "prices"},
            solving=mirror.progress.get("solving") if mirror.status == "running" else None,
            flags=mirror.progress.get("flags", []),
            notes=mirror.progress.get("notes", []),
            events=events,
            notices=mirror.notices,
            edited=mirror.row.edited,
            archived=mirror.row.archived,
            metadata=mirror.metadata() if steers else None,
            seats=[_lobby_seat(mirror, seat, connected, steers) for seat in situation.seats],
            result=mirror.result,
        )


class Tally(Document):
    """How an auction by ranks ended."""

    places: Annotated[dict[str, int], Field(description="How many went at each rank")]
    unplaced: int

    @classmethod
    def of(cls, mirror: Mirror) -> Self | None:
        if "ranked" not in mirror.rules or mirror.status != "finished" or not mirror.result:
            return None
        allocation = mirror.result["allocation"]
        places = {
            write_money(rank): lots for rank, lots in places_by_rank(mirror.scenario, allocation).items()
        }
        return cls(places=places, unplaced=len(unplaced(allocation)))


class Projection(Overview):
    """An auction's state with nothing private in it."""

    purpose: Purpose
    goods: Annotated[list[Json], Written(list[Good])]
    tick: Figure
    lot: Figure
    target: Target
    seats: int
    taken: int
    open_seats: int
    asked: Annotated[
        int | None, Field(description="Null where it would tell of a demand that is not disclosed")
    ]
    answered: int | None
    demand: Demand | None
    tally: Tally | None = unless_set()
    statistics: Annotated[Json, Written(dict[str, Statistics])] | None = unless_set()

    @classmethod
    def of(cls, mirror: Mirror, connected: set[int], now: float) -> Self:
        # Whoever wants nothing more is not asked, so the counts give the demand. A sealed round asks all.
        are_told = mirror.discloses_demand or FORMATS[mirror.row.format].sealed
        asked, answered = _counts(mirror) if are_told else (None, None)
        return cls.overview(
            mirror,
            now,
            purpose=mirror.situation(connected).purpose,
            seats=len(mirror.seats),
            taken=sum(not is_free(seat, connected) for seat in mirror.seats.values()),
            open_seats=sum(map(mirror.is_open, mirror.seats.values())),
            asked=asked,
            answered=answered,
            demand=mirror.disclosed_demand,
            tally=Tally.of(mirror),
            statistics=public_statistics(mirror),
        )


def _counts(mirror: Mirror) -> tuple[int, int]:
    """How many seats the open round asks, and how many of those have answered."""
    asked = [seat for seat in mirror.seats.values() if mirror.asks(seat)]
    return len(asked), sum(seat.number in mirror.answered for seat in asked)
