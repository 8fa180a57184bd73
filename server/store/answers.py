"""Store answers, many to a transaction."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection, and_, bindparam, select

from server.store.record import Record, changing
from server.store.tables import answers, seats

_UNANSWERED = (
    select(*seats.c["number", "token_hash", "claimed"])
    .outerjoin(
        answers,
        and_(
            answers.c.auction == seats.c.auction,
            answers.c.round == bindparam("round"),
            answers.c.seat == seats.c.number,
        ),
    )
    .where(seats.c.auction == bindparam("auction_id"), seats.c.number.in_(bindparam("seats", expanding=True)))
    .where(answers.c.seat.is_(None), seats.c.withdrawn.is_(None))
)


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
        with changing(connection, auction, announce=False) as record:
            done.append(_store(record, by_auction[auction]))
    return done


def _store(record: Record, submissions: list[Submission]) -> Stored:
    stored = Stored(record.id, record["round"])
    if record["status"] not in ("running", "paused"):
        return stored
    asked = {"auction_id": record.id, "round": stored.round, "seats": [each.seat for each in submissions]}
    awaited = {row.number: row for row in record.connection.execute(_UNANSWERED, asked).all()}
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


def stored_answer(connection: Connection, auction: str, round_number: int, seat: int) -> str | None:
    key = (answers.c.auction == auction, answers.c.round == round_number, answers.c.seat == seat)
    stored: str | None = connection.scalar(select(answers.c.answer).where(*key))
    return stored


def of_seat(
    connection: Connection, auction: str, seat: int, before: int, limit: int
) -> list[tuple[int, str]]:
    own = (answers.c.auction == auction, answers.c.seat == seat, answers.c.round < before)
    latest = select(*answers.c["round", "answer"]).where(*own).order_by(answers.c.round.desc())
    return [(row.round, row.answer) for row in connection.execute(latest.limit(limit))]
