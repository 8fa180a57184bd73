"""The two rows that get about: an auction's and a seat's."""

from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from server.jobs.purposes import Purpose
from server.store.tables import auctions, seats

NOT_ENDED = ("waiting", "running", "paused", "closed")
ENDED = ("finished", "cancelled", "failed")


class AuctionRow(NamedTuple):
    """`tables` says what the columns mean."""

    number: int
    id: str
    name: str
    format: str
    seats: int
    created: float
    room_hash: str
    version: int
    status: str
    round: int
    missing: int
    due: float | None
    deadline: float | None
    ticked: float | None
    overdue: bool
    log_length: int
    log_head: str
    ended: float | None
    owner: str | None
    edited: int
    noticed: int
    archived: bool
    closes: float | None
    closed: float | None
    manual: bool
    series: str | None
    purpose: Purpose | None
    readdressed: int


class Seat(NamedTuple):
    """All but the valuations, which are read only by whoever needs them."""

    number: int
    name: str
    token_hash: str
    claimed: bool
    proxy: bool
    bot: bool
    withdrawn: str | None
    held: bool
    accepted: float | None
    mailed: bool
    called: str | None
    told: str | None
    submitted: str | None
    has_values: bool
    has_address: bool

    @property
    def is_struck(self) -> bool:
        """Whether the auction goes on as if this bidder had never come."""
        return bool(self.withdrawn) and not self.held

    @property
    def departure(self) -> str:
        return f"this seat {'has left' if self.held else 'is withdrawn'} ({self.withdrawn})"


# Statements that run every round are built once, since building one costs more than running it.
AUCTIONS = select(*auctions.c[AuctionRow._fields])
_AUCTION = AUCTIONS.where(auctions.c.id == bindparam("auction_id"))
_SEATS = (
    select(*seats.c[Seat._fields[:-2]], seats.c.play_values.is_not(None), seats.c.email.is_not(None))
    .where(seats.c.auction == bindparam("auction_id"), seats.c.revision > bindparam("since"))
    .order_by(seats.c.number)
)
_SEAT = _SEATS.where(seats.c.number == bindparam("seat"))


def read_auction(connection: Connection, auction: str) -> AuctionRow | None:
    row = connection.execute(_AUCTION, {"auction_id": auction}).first()
    return None if row is None else AuctionRow._make(row)


def read_seats(connection: Connection, auction: str, since: int = 0) -> list[Seat]:
    """The seats that have changed after the version `since`, in order."""
    return list(map(Seat._make, connection.execute(_SEATS, {"auction_id": auction, "since": since}).all()))


def read_seat(connection: Connection, auction: str, number: int) -> Seat:
    return Seat._make(connection.execute(_SEAT, {"auction_id": auction, "since": 0, "seat": number}).one())
