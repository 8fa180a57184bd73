"""Take mail from the outbox, and note what became of it.

A letter's token is made as it is taken, and only its hash is stored. So no link rests in the database.
"""

import json
from functools import cache
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, delete, exists, func, insert, select, update

from server import tokens
from server.mail.failures import Failure
from server.mail.letters import Letter
from server.store import deliveries
from server.store.database import clock
from server.store.outbox import OF_A_ROUND
from server.store.tables import answers, auctions, mailed_links, messages, scenarios, seats

_BATCH = 100
"""The most rows to look at in one transaction. Many may be about questions that have been answered."""

_GIVE_UP = 5 * 86_400.0
"""As RFC 5321 advises in section 4.5.4.1."""

_LOOK_AGAIN = 5.0
_NEARING = 0.25
"""The share of a round's time that is left when its deadline is said to be near."""

_NEXT_IN_LINE = 0.25
_EARLIER = select(func.max(messages.c.due)).where(
    messages.c.seat_hash == bindparam("seat_hash"),
    messages.c.number < bindparam("number"),
    messages.c.kind.not_in(OF_A_ROUND),
)
"""When a seat's earlier letters are due. None waits for news of a round, which may never be sent."""


def _ripe(now: float, delay: float) -> Select[Any]:
    has_waited = messages.c.kind.not_in(OF_A_ROUND) | (messages.c.created <= now - delay)
    return select(messages).where(messages.c.seat_hash.is_not(None), messages.c.due <= now, has_waited)


def _due(now: float, delay: float) -> Select[Any]:
    return _ripe(now, delay).where(deliveries.is_free(now)).order_by(*messages.c["due", "number"])


def any_due(connection: Connection, delay: float) -> bool:
    return connection.execute(_due(clock(connection), delay).limit(1)).first() is not None


def take(connection: Connection, delay: float, most: int) -> list[Letter]:
    """The next few letters. Those about a round wait for `delay`, and are dropped once it is answered."""
    now, letters = clock(connection), list[Letter]()
    owed = _due(now, delay).with_only_columns(*messages.c["number", "auction"]).limit(_BATCH)

    @cache
    def locked(auction: str) -> Row[Any] | None:
        """An auction is locked before its mail, as everywhere, and cannot be edited or deleted meanwhile."""
        free = select(auctions).where(auctions.c.id == auction).with_for_update(skip_locked=True)
        return connection.execute(free).first()

    for number, auction_id in connection.execute(owed).all():
        if len(letters) == most:
            break
        still_due = _due(now, delay).where(messages.c.number == number).with_for_update(skip_locked=True)
        auction = locked(auction_id)
        row = connection.execute(still_due).first() if auction else None
        if auction and row and (letter := _take_one(connection, row, auction, now)):
            letters.append(letter)
    return letters


def report(connection: Connection, letter: Letter, failure: Failure | None) -> None:
    now, due = clock(connection), None
    if failure and failure.pause:
        due = now
    elif failure and not failure.final and now < letter.created + _GIVE_UP:
        due = now + deliveries.wait_after(letter.attempts, failure)
    outcome = {"due": due, "held": None, "problem": failure.cause if failure else None}
    connection.execute(update(messages).where(messages.c.id == letter.id).values(outcome))
    if failure and not failure.may_have_arrived:
        link = (
            mailed_links.c.auction == letter.auction,
            mailed_links.c.token_hash == tokens.hashed(letter.token),
        )
        connection.execute(delete(mailed_links).where(*link))


def _unexplained(connection: Connection, delay: float, cause: str) -> Select[Any]:
    now = clock(connection)
    waiting = _ripe(now, delay).where(deliveries.is_free(now), messages.c.problem.is_distinct_from(cause))
    return waiting.with_only_columns(messages.c.number)


def any_unexplained(connection: Connection, delay: float, cause: str) -> bool:
    return connection.execute(_unexplained(connection, delay, cause).limit(1)).first() is not None


def explain(connection: Connection, delay: float, cause: str) -> None:
    """Tell the operator why letters wait that have not even been tried."""
    waiting = _unexplained(connection, delay, cause).with_for_update(skip_locked=True).correlate(None)
    connection.execute(update(messages).where(messages.c.number.in_(waiting)).values(problem=cause))


def _take_one(connection: Connection, row: Row[Any], auction: Row[Any], now: float) -> Letter | None:
    own = messages.c.number == row.number
    addressed = (seats.c.auction == auction.id, seats.c.token_hash == row.seat_hash, seats.c.mailed)
    seat = connection.execute(select(seats).where(*addressed)).first()
    if seat is None or (row.kind in OF_A_ROUND and not _is_awaited(connection, row, auction, seat)):
        connection.execute(delete(messages).where(own))
        return None
    earlier = connection.scalar(_EARLIER, {"seat_hash": row.seat_hash, "number": row.number})
    if earlier is not None:
        connection.execute(update(messages).where(own).values(due=max(earlier, now + _NEXT_IN_LINE)))
        return None
    running = auction.status == "running"
    left = None if auction.deadline is None else auction.deadline - (now if running else auction.ticked)
    whole = auction.round_seconds
    if auction.closes is not None:
        left, whole = auction.closes - now, auction.closes - row.created
    if row.kind in OF_A_ROUND:
        # A pause or an extension moves the deadline, and a proxy may yet hand the seat back.
        early = left - _NEARING * whole if row.kind == "deadline" and left else 0
        if (wait := max(early, _LOOK_AGAIN if seat.proxy or not running else 0)) > 0:
            connection.execute(update(messages).where(own).values(due=now + wait))
            return None
    token = tokens.private_token_for(auction.id, tokens.new_secret())
    link = {"auction": auction.id, "token_hash": tokens.hashed(token), "seat_hash": row.seat_hash}
    connection.execute(insert(mailed_links), link)
    deliveries.hold(connection, row, now)
    stored = select(scenarios.c.document).where(scenarios.c.auction == auction.id)
    return Letter(
        id=row.id,
        created=row.created,
        attempts=row.attempts + 1,
        kind=row.kind,
        auction=auction.id,
        scenario=json.loads(connection.execute(stored).scalar_one()),
        status=auction.status,
        round=row.round,
        seconds_left=left,
        now=now,
        bidder=seat.name,
        address=seat.email,
        site=auction.site,
        token=token,
    )


def _is_awaited(connection: Connection, row: Row[Any], auction: Row[Any], seat: Row[Any]) -> bool:
    if auction.status not in ("running", "paused") or auction.round != row.round or seat.withdrawn:
        return False
    given = (answers.c.auction == auction.id, answers.c.round == row.round, answers.c.seat == seat.number)
    return not connection.scalar(select(exists().where(*given)))
