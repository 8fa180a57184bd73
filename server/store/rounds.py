"""Find the auctions that have work for the engine, and read that work."""

from collections.abc import Collection, Sequence

from sqlalchemy import Connection, Text, bindparam, select, update

from auctioneer.scenario.formats import FORMATS
from server.jobs.steps import Cached, SeatNews, Step
from server.store.database import clock
from server.store.record import Record
from server.store.rows import read_auction
from server.store.tables import answers, auctions, entries, positions, seats
from server.store.tenders import is_waiting

_AUCTION_ID = bindparam("auction_id", type_=Text)
_LINES = (
    select(entries.c.line)
    .where(entries.c.auction == _AUCTION_ID, entries.c.seq >= bindparam("known"))
    .order_by(entries.c.seq)
)
_ASKED = select(positions.c.asked).where(positions.c.auction == _AUCTION_ID)
_SEAT_NEWS = select(*seats.c["number", "withdrawn", "held", "proxy", "bot", "valuation"]).where(
    seats.c.auction == _AUCTION_ID, seats.c.revision > bindparam("since")
)
_ANSWERS = select(*answers.c["seat", "answer"]).where(
    answers.c.auction == _AUCTION_ID, answers.c.round == bindparam("round")
)
_NEGLECTED = select(auctions.c.id).where(auctions.c.status == "running", auctions.c.due <= bindparam("since"))


def next_step(connection: Connection, auction: str, cached: Cached) -> Step | None:
    """The engine's work, less what a worker with `cached` knows already; None if there is none."""
    row = read_auction(connection, auction)
    if row is None or row.status != "running" or row.due is None:
        return None
    if cached.version > row.version:
        cached = Cached()
    key = {"auction_id": auction, "known": cached.log_length, "since": cached.version, "round": row.round}
    lines = connection.scalars(_LINES, key).all() if cached.log_length < row.log_length else []
    return Step(
        auction=auction,
        cached=cached,
        version=row.version,
        round=row.round,
        complete=not row.missing and not (row.round and is_waiting(row._asdict())),
        log_length=row.log_length,
        log_head=row.log_head,
        lines=lines,
        asked=connection.scalar(_ASKED, key) if lines else None,
        seats=[
            SeatNews(seat.number, seat.withdrawn, seat.held, seat.valuation if seat.proxy else None, seat.bot)
            for seat in connection.execute(_SEAT_NEWS, key)
        ],
        answers={row[0]: row[1] for row in connection.execute(_ANSWERS, key).all()},
        is_class=row.purpose == "class",
        solves=row.format in FORMATS and FORMATS[row.format].packages,
    )


def answered(record: Record) -> Sequence[int]:
    """The seats that have answered the open round."""
    return record.connection.scalars(_ANSWERS, {"auction_id": record.id, "round": record["round"]}).all()


def neglected(connection: Connection, since: float) -> Sequence[str]:
    """The auctions whose work nobody has touched after `since`."""
    return connection.scalars(_NEGLECTED, {"since": since}).all()


def keep_claim(connection: Connection, ids: Collection[str]) -> None:
    """Tell other replicas that this one is still computing these auctions."""
    mine = select(auctions.c.id).where(auctions.c.id.in_(ids), auctions.c.due.is_not(None))
    locked = connection.scalars(mine.with_for_update(skip_locked=True)).all()
    connection.execute(update(auctions).where(auctions.c.id.in_(locked)).values(due=clock(connection)))
