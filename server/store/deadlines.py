"""Deadlines. One counts only the time during which its auction runs and some server is there to see it."""

from sqlalchemy import Connection, select, update

from server.actors import HOUSE
from server.problems import StateError
from server.store import departures, tenders
from server.store.database import clock
from server.store.record import Record, changing
from server.store.tables import auctions

_TICK = 0.4
"""How stale `ticked` may grow before it is written again."""

_GAP = 1.5
"""With no tick for this long, no server was up."""

_TICKING = select(*auctions.c["id", "deadline", "ticked"]).where(
    auctions.c.status == "running", auctions.c.deadline.is_not(None), ~auctions.c.overdue
)


def set_deadline(record: Record) -> None:
    """Start the clock of a round that has just opened."""
    if record["round_seconds"] is not None:
        record.set(deadline=record.now + record["round_seconds"], ticked=record.now, overdue=False)


def has_passed(record: Record) -> bool:
    """Whether it is too late to answer, though the next tick may have yet to say so."""
    if record["status"] != "running" or record["on_timeout"] != "withdraw" or record["deadline"] is None:
        return False
    return bool(record["deadline"] <= record.now <= record["ticked"] + _GAP and not record["overdue"])


def enforce(record: Record) -> None:
    """Fire a deadline that has passed, before a pause or a proxy could let a late bidder back in."""
    if has_passed(record):
        _fire(record)
    if record["closes"] is not None:
        tenders.close_if_due(record)


def hold(record: Record) -> None:
    if record["deadline"] is not None:
        if record.now - record["ticked"] > _GAP:
            _make_up(record)
        record.set(ticked=record.now)


def give_back(record: Record) -> None:
    """Add the time since the clock last ran."""
    if record["deadline"] is not None and not record["overdue"]:
        record.set(deadline=record["deadline"] + max(record.now - record["ticked"], 0), ticked=record.now)


def _make_up(record: Record) -> None:
    """Give back the time in which nobody could answer. The log says so, unless it was only a moment."""
    if (lost := record.now - record["ticked"]) > _GAP and not record["overdue"]:
        record.add_event("extended", seconds=round(lost, 1), reason="no server could take answers", by=HOUSE)
    give_back(record)


def extend(record: Record, seconds: float) -> None:
    if record["closes"] is not None:
        tenders.extend(record, seconds)
        return
    record.require("extend the deadline", "running", "paused")
    if record["deadline"] is None:
        raise StateError("cannot extend the deadline: the round has none, since round_seconds is not set")
    if record["status"] == "running":
        hold(record)
    record.set(deadline=max(record["deadline"], record["ticked"]) + seconds, overdue=False)
    record.add_event("extended", seconds=seconds)


def _need_tick(connection: Connection) -> bool:
    now = clock(connection)
    return any(row.deadline <= now or row.ticked < now - _TICK for row in connection.execute(_TICKING))


def tick(connection: Connection, was_down: bool, starting: bool = False) -> tuple[list[str], list[str]]:
    """Run the clocks, and return the auctions that were given time back and those whose deadline fired.

    `was_down` says that bidders could not get through since the last tick, however short that was.
    """
    if not (starting or _need_tick(connection)):
        return [], []
    # In order of id, as all who lock several auctions do, so that no two wait for each other.
    rows = connection.execute(_TICKING.order_by(auctions.c.id).with_for_update()).all()
    now, delayed, fired = clock(connection), [], []
    for row in rows:
        if was_down or starting or now - row.ticked > _GAP:
            with changing(connection, row.id) as record:
                _make_up(record)
            delayed.append(row.id)
        elif row.deadline <= now:
            with changing(connection, row.id) as record:
                if _fire(record):
                    fired.append(row.id)
    connection.execute(update(auctions).where(auctions.c.id.in_([row.id for row in rows])).values(ticked=now))
    return delayed, fired


def _fire(record: Record) -> bool:
    record.set(overdue=True)
    # A proxy that has yet to answer is waiting for the engine, which is no fault of its bidder.
    awaited = record.awaited()
    late = [seat for seat in awaited if not seat.proxy]
    if len(late) < len(awaited) and record["on_timeout"] == "withdraw":
        # Its seat may yet go back to the bidder, who must then have both time to answer and a deadline.
        set_deadline(record)
    if late and record["on_timeout"] == "withdraw":
        departures.leave(record, late, "no answer by the deadline")
    elif late:
        record.add_event("overdue", bidders=[seat.name for seat in late])
    return bool(late)
