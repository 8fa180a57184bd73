"""Take mail from the outbox, and note what became of it. Each message is with one replica at a time.

A message's token is made as it is taken, and only its hash is stored. So no link rests in the database.
"""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, Select, delete, exists, insert, select, update

from auctioneer.scenario.documents import Json
from server import tokens
from server.mail.letters import Letter, Outcome
from server.store.database import clock
from server.store.outbox import OF_A_ROUND
from server.store.tables import answers, auctions, mail, mailed_links, scenarios, seats

LEASE = 120.0
"""After this long, mail that was taken by a replica which has not reported is taken again."""

_BATCH = 20
_LONGEST_RETRY = 300.0
_LOOK_AGAIN = 5.0
_NEARING = 0.25
"""The share of a round's time that is left when its deadline is said to be near."""


def _due(now: float, delay: float) -> Select[Any]:
    ripe = mail.c.kind.not_in(OF_A_ROUND) | (mail.c.created <= now - delay)
    return select(mail).where(mail.c.due <= now, ripe).order_by(mail.c.due, mail.c.number)


def any_due(connection: Connection, delay: float) -> bool:
    return connection.execute(_due(clock(connection), delay).limit(1)).first() is not None


def take(connection: Connection, delay: float) -> list[Letter]:
    """The next few messages. Those about a round wait for `delay`, and are dropped once it is answered."""
    now, letters = clock(connection), list[Letter]()
    # The auction is locked before its mail, as everywhere, and cannot be edited or deleted meanwhile.
    owed = _due(now, delay).with_only_columns(mail.c.auction).limit(_BATCH)
    free = select(auctions).where(auctions.c.id.in_(connection.scalars(owed).all()))
    for auction in connection.execute(free.with_for_update(skip_locked=True)).all():
        stored = select(scenarios.c.document).where(scenarios.c.auction == auction.id)
        scenario = json.loads(connection.execute(stored).scalar_one())
        rows = connection.execute(_due(now, delay).where(mail.c.auction == auction.id).limit(_BATCH)).all()
        for row in rows[: _BATCH - len(letters)]:
            if letter := _take_one(connection, row, auction, scenario, now):
                letters.append(letter)
    return letters


def report(connection: Connection, outcomes: Sequence[Outcome]) -> None:
    now = clock(connection)
    for letter, problem, final, may_have_arrived in outcomes:
        due = None if final else now + min(2.0 ** min(letter.attempts, 10), _LONGEST_RETRY)
        # SQLite gives a deleted row's number to the next one.
        own = (mail.c.number == letter.number, mail.c.created == letter.created)
        connection.execute(update(mail).where(*own).values(due=due, problem=problem))
        if not may_have_arrived:
            key = (letter.auction, tokens.hashed(letter.token))
            link = (mailed_links.c.auction == key[0], mailed_links.c.token_hash == key[1])
            connection.execute(delete(mailed_links).where(*link))


def _take_one(
    connection: Connection, row: Row[Any], auction: Row[Any], scenario: Json, now: float
) -> Letter | None:
    own = mail.c.number == row.number
    addressed = (seats.c.auction == auction.id, seats.c.token_hash == row.seat_hash, seats.c.mailed)
    seat = connection.execute(select(seats).where(*addressed)).first()
    if seat is None or (row.kind in OF_A_ROUND and not _is_awaited(connection, row, auction, seat)):
        connection.execute(delete(mail).where(own))
        return None
    running = auction.status == "running"
    left = None if auction.deadline is None else auction.deadline - (now if running else auction.ticked)
    if row.kind in OF_A_ROUND:
        # A pause or an extension moves the deadline, and a proxy may yet hand the seat back.
        early = left - _NEARING * auction.round_seconds if row.kind == "deadline" and left else 0
        if (wait := max(early, _LOOK_AGAIN if seat.proxy or not running else 0)) > 0:
            connection.execute(update(mail).where(own).values(due=now + wait))
            return None
    token = tokens.private_token_for(auction.id, tokens.new_secret())
    link = {"auction": auction.id, "token_hash": tokens.hashed(token), "seat_hash": row.seat_hash}
    connection.execute(insert(mailed_links), link)
    connection.execute(update(mail).where(own).values(due=now + LEASE, attempts=row.attempts + 1))
    return Letter(
        number=row.number,
        created=row.created,
        attempts=row.attempts + 1,
        kind=row.kind,
        auction=auction.id,
        scenario=scenario,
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
