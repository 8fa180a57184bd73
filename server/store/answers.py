"""Store answers, many to a transaction."""

import json
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import Connection, exists, select, text, update

from server.problems import MissingError, StateError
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
_READABLE = ~answers.c.concealed | _LOGGED


@dataclass(eq=False, slots=True)
class Submission:
    """An answer that has been judged against the question which `round` asks of `seat`."""

    auction: str
    round: int
    seat: int
    token_hash: str
    answer: str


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
    if record["status"] not in ("running", "paused"):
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
        record.add_answers({each.seat: each.answer for each in stored.accepted})
        record.set_seats(unclaimed)
        stored.complete, stored.version = not record["missing"], None if unclaimed else record.revision
    return stored


def conceal(record: Record, seat: int) -> None:
    """Hide the seat's answer to the open round, if it has given one."""
    key = (answers.c.auction == record.id, answers.c.round == record["round"], answers.c.seat == seat)
    record.connection.execute(update(answers).where(*key).values(concealed=True))


def stored_answer(connection: Connection, auction: str, round_number: int, seat: int) -> str | None:
    """Raises StateError if it is concealed, since to say whether a guess is the same would tell it."""
    key = (answers.c.auction == auction, answers.c.round == round_number, answers.c.seat == seat)
    row = connection.execute(select(answers.c.answer, _READABLE.label("readable")).where(*key)).first()
    if row and not row.readable:
        raise StateError(
            f"round {round_number}: this seat has answered through an earlier link, which stands"
        )
    return row.answer if row else None


def of_seat(
    connection: Connection, auction: str, seat: int, before: int, limit: int
) -> list[tuple[int, str]]:
    own = (answers.c.auction == auction, answers.c.seat == seat, answers.c.round < before, _READABLE)
    latest = select(*answers.c["round", "answer"]).where(*own).order_by(answers.c.round.desc())
    return [(row.round, row.answer) for row in connection.execute(latest.limit(limit))]
