"""Take webhooks from the outbox, write their bodies, and note what became of them.

Only an auction's earliest event is ever due, and its row is deleted once it is taken. So they go in order.
"""

import json
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, func, select, update

from auctioneer.scenario.documents import Json
from server.mail.failures import Failure
from server.store import deliveries
from server.store.database import clock
from server.store.record import written_time
from server.store.rows import read_seats
from server.store.tables import messages, positions, scenarios


class Due(NamedTuple):
    id: str
    auction: str
    kind: str
    round: int
    created: float
    deadline: float | None
    attempts: int
    """Before this one."""


_IS_EVENT = messages.c.seat_hash.is_(None)
_NOW: Any = bindparam("now")
# Only an auction's earliest event is ever put off or held, so the whole line tells how that one stands.
_DUE = (
    select(func.min(messages.c.number))
    .where(_IS_EVENT)
    .group_by(messages.c.auction)
    .having(func.max(messages.c.due) <= _NOW, func.coalesce(func.max(messages.c.held), 0) <= _NOW)
    .order_by(func.min(messages.c.number))
    .limit(bindparam("most"))
)
_TAKE = (
    select(messages)
    .where(messages.c.number.in_(bindparam("numbers", expanding=True)))
    .where(messages.c.due <= _NOW, deliveries.is_free(_NOW))
    .with_for_update(skip_locked=True)
)
_DELETE = delete(messages).where(messages.c.id == bindparam("event"))
_UPDATE = update(messages).where(messages.c.id == bindparam("event"))
_SCENARIO = select(scenarios.c.document).where(scenarios.c.auction == bindparam("auction"))


def any_due(connection: Connection) -> bool:
    return connection.execute(_DUE, {"now": clock(connection), "most": 1}).first() is not None


def take(connection: Connection, most: int) -> list[Due]:
    now = clock(connection)
    numbers = connection.scalars(_DUE, {"now": now, "most": most}).all()
    rows = connection.execute(_TAKE, {"now": now, "numbers": numbers}).all() if numbers else []
    for row in rows:
        deliveries.hold(connection, row, now)
    return [Due(*(getattr(row, field) for field in Due._fields)) for row in rows]


def report(connection: Connection, event: Due, failure: Failure | None) -> None:
    if failure is None:
        connection.execute(_DELETE, {"event": event.id})
        return
    due = clock(connection) + deliveries.wait_after(event.attempts + 1, failure)
    connection.execute(_UPDATE, {"event": event.id, "due": due, "held": None, "problem": failure.cause})


def written(connection: Connection, event: Due) -> bytes | None:
    """The body, as `server.api.webhook_shapes` describes it; None if the auction has just been deleted."""
    if (stored := connection.scalar(_SCENARIO, {"auction": event.auction})) is None:
        return None
    scenario = json.loads(stored)
    data: Json = {"id": event.auction, "name": scenario["name"], "metadata": scenario.get("metadata")}
    if event.kind == "round.opened":
        data |= {"round": event.round, "deadline": event.deadline and written_time(event.deadline)}
    else:
        data["bidders"] = [
            {
                "number": seat.number,
                "name": seat.name,
                "metadata": scenario["bidders"][seat.number].get("metadata"),
            }
            for seat in sorted(read_seats(connection, event.auction), key=lambda seat: seat.number)
        ]
    if event.kind == "auction.ended":
        result = select(positions.c.result).where(positions.c.auction == event.auction)
        data["result"] = json.loads(connection.execute(result).scalar_one())
        # It holds losing bids, and a receiver may well pass the result on to the bidders.
        data["result"].pop("must_beat", None)
    body = {"type": event.kind, "timestamp": written_time(event.created), "data": data}
    return json.dumps(body, separators=(",", ":")).encode()


def backlog(connection: Connection, auction: str) -> Json:
    """How many of an auction's events have yet to be taken, and how the earliest of them stands."""
    own = (_IS_EVENT, messages.c.auction == auction)
    waiting = connection.scalar(select(func.count()).where(*own))
    first = connection.execute(select(messages).where(*own).order_by(messages.c.number).limit(1)).first()
    if first is None:
        return {"waiting": 0, "next": None}
    earliest = {"id": first.id, "type": first.kind, "attempts": first.attempts, "problem": first.problem}
    return {"waiting": waiting, "next": earliest | {"due": written_time(first.due)}}
