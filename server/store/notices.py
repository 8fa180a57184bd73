"""What the operator tells every seat."""

import json

from sqlalchemy import Connection, func, insert, select

from auctioneer.scenario.documents import Json
from server.problems import StateError
from server.store import lobby_events
from server.store.record import Record, written_time
from server.store.rows import NOT_ENDED
from server.store.tables import notices

MOST = 100
"""Every state of every seat carries them all."""


def post(record: Record, text: str) -> None:
    record.require("post a notice", *NOT_ENDED)
    if record.connection.execute(select(func.count()).where(notices.c.auction == record.id)).scalar() == MOST:
        raise StateError(f"this auction has {MOST} notices, which is the limit")
    notice = json.dumps({"text": text, "round": record["round"], "at": written_time(record.now)})
    row = {"auction": record.id, "revision": record.revision, "notice": notice}
    record.connection.execute(insert(notices), row)
    record.set(noticed=record.revision)
    lobby_events.note(record, "notice", text=text)


def posted(connection: Connection, auction: str) -> list[Json]:
    chosen = select(notices.c.notice).where(notices.c.auction == auction).order_by(notices.c.revision)
    return [json.loads(notice) for notice in connection.scalars(chosen)]
