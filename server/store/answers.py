"""Who has answered, and what. `Record.add_answers` stores them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, bindparam, delete, exists, select, text, update

from server.store import erasure, readers
from server.store.record import Record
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


def unanswered(record: Record, numbers: Sequence[int]) -> dict[int, Row[Any]]:
    """The `token_hash` and `claimed` of each of these seats that is still in and has not answered."""
    asked = {"auction_id": record.id, "round": record["round"], "seats": json.dumps(numbers)}
    rows = record.connection.execute(_UNANSWERED[record.connection.dialect.name], asked)
    return {row.number: row for row in rows.all()}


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
