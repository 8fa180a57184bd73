"""What happens before the start. It waits here, since the log begins with the bidders' final names."""

import json

from sqlalchemy import Connection, delete, func, insert, select

from auctioneer.engine.log import write_entry
from auctioneer.scenario.documents import Json
from server.store.record import Record
from server.store.rows import ENDED
from server.store.tables import lobby_events


def add(record: Record, event: str, seat: int | None = None, **details: object) -> None:
    """Note an event, which concerns `seat` if one is given."""
    last = select(func.max(lobby_events.c.seq)).where(lobby_events.c.auction == record.id)
    row = {"auction": record.id, "seq": (record.connection.scalar(last) or 0) + 1, "seat": seat}
    row["event"] = write_entry(record.event(event, **details))
    record.connection.execute(insert(lobby_events), row)
    record.set()


def note(record: Record, event: str, seat: int | None = None, **details: object) -> None:
    """Note an event here or in the log, as the status requires. A log that has its outcome takes no more."""
    if record["status"] == "waiting":
        add(record, event, seat, **details)
    elif record["status"] not in ENDED:
        record.add_event(event, **details)


def count(record: Record, seat: int) -> int:
    own = (lobby_events.c.auction == record.id, lobby_events.c.seat == seat)
    return record.connection.execute(select(func.count()).where(*own)).scalar_one()


def forget_renamings(record: Record, seat: int) -> None:
    own = (lobby_events.c.auction == record.id, lobby_events.c.seat == seat)
    record.connection.execute(delete(lobby_events).where(*own))


def latest(connection: Connection, auction: str, limit: int | None = None) -> list[Json]:
    """The last few, in the order in which they happened."""
    chosen = select(lobby_events.c.event).where(lobby_events.c.auction == auction)
    newest = connection.scalars(chosen.order_by(lobby_events.c.seq.desc()).limit(limit)).all()
    return [json.loads(event) for event in reversed(newest)]


def move_to_log(record: Record) -> None:
    for event in latest(record.connection, record.id):
        record.log_event(event)
    record.connection.execute(delete(lobby_events).where(lobby_events.c.auction == record.id))
