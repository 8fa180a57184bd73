"""Store answers, many to a transaction, and read them back."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, delete, exists, select, text, update

from server.problems import MissingError
from server.store import deadlines, erasure, readers
from server.store.record import Record, changing
from server.store.tables import answers, entries

_IF_UNANSWERED = (
    "SELECT number, token_hash, claimed FROM seats WHERE auction = :auction_id AND withdrawn IS NULL AND ("
    "SELECT seat FROM answers WHERE auction = :auction_id AND round = :round AND seat = number) IS NULL"
)
# The seats come as one parameter, so that it is the same statement for a batch of any size.
# OFFSET 0 makes PostgreSQL look each up. It would rather go through the list once for every seat there is.
_UNANSWERED = {
    "sqlite": text(f"{_IF_UNANSWERED} AND number IN (SELECT value FROM json_each(:seats))"),
    "postgresql": text(
        "SELECT found.* FROM json_array_elements_text(CAST(:seats AS json)), "
        f"LATERAL ({_IF_UNANSWERED} AND number = CAST(value AS integer) OFFSET 0) AS found"
    ),
}

_LOGGED = exists().where(entries.c.auction == answers.c.auction, entries.c.round == answers.c.round)


@dataclass(eq=False, slots=True)
class Submission:
    """An answer that has been judged against the question which `round` asks of `seat`."""

    auction: str
    round: int
    seat: int
    token_hash: str
    answer: str
    readers: str


@dataclass
class Stored:
    """What one transaction did to one auction."""

    auction: str
    round: int
    accepted: list[Submission] = field(default_factory=list)
    complete: bool = False
    version: int | None = None
    """The auction's new version, if these answers are all that sets it apart from the one before."""


def store(connection: Connection, submissions: Sequence[Submission]) -> list[Stored]:
    """Store each answer that is still awaited. The others are left out, and their senders look again."""
    by_auction: defaultdict[str, list[Submission]] = defaultdict(list)
    for submission in submissions:
        by_auction[submission.auction].append(submission)
    done = []
    for auction in sorted(by_auction):
        # One that has been deleted meanwhile must not fail the others.
        with suppress(MissingError), changing(connection, auction, announce=False) as record:
            done.append(_store(record, by_auction[auction]))
    return done


def _store(record: Record, submissions: list[Submission]) -> Stored:
    stored = Stored(record.id, record["round"])
    if record["status"] not in ("running", "paused") or deadlines.has_passed(record):
        return stored
    numbers = json.dumps([each.seat for each in submissions])
    asked = {"auction_id": record.id, "round": stored.round, "seats": numbers}
    rows = record.connection.execute(_UNANSWERED[record.connection.dialect.name], asked).all()
    awaited = {row.number: row for row in rows}
    unclaimed = {}
    for each in submissions:
        seat = awaited.get(each.seat)
        if seat is not None and each.round == stored.round and each.token_hash == seat.token_hash:
            del awaited[each.seat]
            stored.accepted.append(each)
            if not seat.claimed:
                unclaimed[each.seat] = {"claimed": True}
    if stored.accepted:
        record.add_answers({each.seat: (each.answer, each.readers) for each in stored.accepted})
        record.set_seats(unclaimed)
        stored.complete, stored.version = not record["missing"], None if unclaimed else record.revision
    return stored


def shorten(record: Record, kept: Mapping[int, str]) -> None:
    """Replace these seats' answers to the round that is closing with as much of them as the log keeps."""
    if kept:
        own = update(answers).where(_row(record.id, record["round"], bindparam("number")))
        record.connection.execute(own, [{"number": seat, "answer": text} for seat, text in kept.items()])


def forget_unlogged(record: Record) -> None:
    """Erase the answers to a round that will never close, and so moved no price."""
    if record.connection.execute(delete(answers).where(answers.c.auction == record.id, ~_LOGGED)).rowcount:
        erasure.owe(record.connection)


def end_guessing(record: Record, seat: int) -> None:
    """Confirm the seat's answer to the open round, if it has given one, to none but its readers."""
    record.connection.execute(update(answers).where(_row(record.id, record["round"], seat)).values(guesses=0))


class Earlier(NamedTuple):
    """An answer with which to compare one that is sent again."""

    answer: str
    readable: bool
    ended: int | None
    """Where its leg ended, if that has cut the round's answers short."""


def earlier(connection: Connection, auction: str, round_number: int, seat: int, shown: str) -> Earlier | None:
    chosen = select(answers.c.answer, _LOGGED | readers.may_read(answers, shown))
    if (row := connection.execute(chosen.where(_row(auction, round_number, seat))).first()) is None:
        return None
    line = connection.scalar(
        select(entries.c.line).where(entries.c.auction == auction, entries.c.round == round_number)
    )
    return Earlier(row[0], row[1], json.loads(line).get("ended") if line else None)


def may_tell(connection: Connection, auction: str, round_number: int, seat: int, same: bool) -> bool:
    return readers.may_tell(connection, answers, _row(auction, round_number, seat), same)


def of_seat(
    connection: Connection, auction: str, seat: int, shown: str, before: int, limit: int
) -> list[tuple[int, str]]:
    own = (answers.c.auction == auction, answers.c.seat == seat, answers.c.round < before)
    latest = select(*answers.c["round", "answer"]).where(*own, _LOGGED | readers.may_read(answers, shown))
    rows = connection.execute(latest.order_by(answers.c.round.desc()).limit(limit))
    return [(row.round, row.answer) for row in rows]


def _row(auction: str, round_number: int, seat: object) -> ColumnElement[bool]:
    return (answers.c.auction == auction) & (answers.c.round == round_number) & (answers.c.seat == seat)
