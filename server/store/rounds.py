"""Hand the engine its work, and store what comes of it. However many replicas try, a round closes once."""

from collections.abc import Collection, Sequence

from sqlalchemy import Connection, Text, bindparam, select, update

from server.jobs.steps import Advance, Cached, SeatNews, Step
from server.store import auctions as lifecycle
from server.store import departures, outbox
from server.store.answers import shorten
from server.store.database import clock
from server.store.deadlines import set_deadline
from server.store.record import Record
from server.store.rows import read_auction, read_seats
from server.store.tables import answers, auctions, entries, positions, seats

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
        complete=not row.missing,
        log_length=row.log_length,
        log_head=row.log_head,
        lines=lines,
        asked=connection.scalar(_ASKED, key) if lines else None,
        seats=[
            SeatNews(seat.number, seat.withdrawn, seat.held, seat.valuation if seat.proxy else None, seat.bot)
            for seat in connection.execute(_SEAT_NEWS, key)
        ],
        answers={row[0]: row[1] for row in connection.execute(_ANSWERS, key).all()},
    )


def commit(record: Record, step: Step, advance: Advance) -> bool:
    """Store what the engine did, unless the auction has moved on since `step` was read.

    Whatever bears on a round's outcome (a withdrawal, a pause, another replica closing it) lengthens the log.
    """
    if (record["log_head"], record["round"]) != (step.log_head, step.round):
        return False
    for sealed in advance.lines:
        record.add_line(*sealed)
    shorten(record, advance.shortened)
    if advance.progress is not None:
        record.set_position(asked=advance.asked, progress=advance.progress)
    if advance.struck:
        record.set_seats({seat: {"withdrawn": reason} for seat, reason in advance.struck.items()})
    if advance.ending is not None:
        record.end(*advance.ending)
        outbox.auction_ended(record)
        return True
    untouched = record.revision == step.version + 1
    changed = [] if untouched else read_seats(record.connection, record.id, step.version)
    # What a proxy said does not count if its seat has changed meanwhile. If still there, it is asked again.
    stale = {seat.number for seat in changed}
    if advance.asked is not None:
        record.set(round=step.round + 1, missing=advance.missing)
        set_deadline(record)
    else:
        key = {"auction_id": record.id, "round": step.round}
        stale.update(record.connection.scalars(_ANSWERS, key))
    record.add_answers(
        {seat: (answer, None) for seat, answer in advance.answers.items() if seat not in stale}
    )
    stuck = [seat for seat in advance.stuck if seat not in stale]
    if stuck:
        record.set_seats({seat: {"proxy": False} for seat in stuck})
        record.add_event("proxy-stopped", bidders=[record.seat(seat).name for seat in stuck])
    if refused := [record.seat(seat) for seat in advance.refused if seat not in stale]:
        departures.leave(record, refused, "its bot's values contradict its earlier bids")
    if advance.asked is not None:
        outbox.round_opened(record)
    more = not record["missing"] or any(seat.proxy for seat in changed)
    record.set(due=record.now if more else None)
    return True


def fail(record: Record, round_number: int, reason: str) -> None:
    """Give up on an auction, unless another replica has got it past that round."""
    if record["status"] == "running" and record["round"] == round_number:
        lifecycle.stop(record, "failed", reason)


def neglected(connection: Connection, since: float) -> Sequence[str]:
    """The auctions whose work nobody has touched after `since`."""
    return connection.scalars(_NEGLECTED, {"since": since}).all()


def keep_claim(connection: Connection, ids: Collection[str]) -> None:
    """Tell other replicas that this one is still computing these auctions."""
    mine = select(auctions.c.id).where(auctions.c.id.in_(ids), auctions.c.due.is_not(None))
    locked = connection.scalars(mine.with_for_update(skip_locked=True)).all()
    connection.execute(update(auctions).where(auctions.c.id.in_(locked)).values(due=clock(connection)))
