"""A sealed round that waits: for its `closes_at`, for a manual award, or for both.

Unlike a deadline, `closes_at` is a time on the wall. No pause or outage moves it. A list is in time if the
database's clock says so under the auction's lock, so no replica can accept one after another has closed.
"""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from sqlalchemy import Connection, delete, select

from auctioneer.engine.log import write_entry
from auctioneer.engine.tender_events import list_hash
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place
from server import tokens
from server.actors import HOUSE
from server.problems import ClosedError, StateError
from server.store import departures, outbox, seats
from server.store.record import Record
from server.store.rows import Seat, read_seats
from server.store.tables import answers, auctions, entries

SILENT = "no bids by the close"


def exact_time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def too_late(closes: float) -> ClosedError:
    return ClosedError(
        f"bidding closed at {exact_time(closes)}, and this came too late",
        plainly="bidding has closed, and this came too late",
    )


def is_shut(record: Record) -> bool:
    """Whether it is too late to bid, though the round may have yet to be closed."""
    return record["closed"] is not None or (record["closes"] is not None and record["closes"] <= record.now)


def is_waiting(record: Record | Json) -> bool:
    """Whether the round stays open though every list is in."""
    return record["closed"] is None and (record["closes"] is not None or record["manual"])


def receive(record: Record, holder: Seat, answer: str, readers: str) -> bool:
    """Store a list in place of one with a lower revision. False if it is too late, or has the same."""
    seat, sent = seats.held(record, holder), json.loads(answer)
    if record["status"] not in ("running", "paused") or seat.withdrawn or is_shut(record):
        return False
    revision, stored = sent.get("revision", 1), json.loads(seat.submitted or "{}").get("revision", 0)
    if revision == stored:
        return False
    if revision < stored:
        raise StateError(
            f"this is revision {revision}, and revision {stored} stands; a list is amended by a higher one",
            Place("revision"),
            code="stale-revision",
            plainly="a later list has been sent from this seat, and that one stands",
        )
    if stored:
        record.connection.execute(
            delete(answers).where(answers.c.auction == record.id, answers.c.seat == seat.number)
        )
        record.set(missing=record["missing"] + 1)
    # The last list in gives the engine no work, since the round stays open.
    due = record["due"]
    record.add_answers({seat.number: (answer, readers)})
    record.set(due=due)
    record.set_seats({seat.number: {"claimed": True, "submitted": _receipt(record, seat.name, sent)}})
    return True


def receive_from_proxies(record: Record, given: Mapping[int, str]) -> None:
    """Give receipts for lists that have just been stored."""
    if given and record["closes"] is not None:
        names = {seat.number: seat.name for seat in record.seats()}
        receipts = {
            seat: _receipt(record, names[seat], json.loads(given[seat]), proxy=True) for seat in given
        }
        record.set_seats({seat: {"submitted": receipt} for seat, receipt in receipts.items()})


def _receipt(record: Record, bidder: str, sent: Json, **more: object) -> str:
    salt, at, revision = tokens.new_secret(), exact_time(record.now), sent.get("revision", 1)
    record.add_event(
        "bids-received", bidders=[bidder], revision=revision, sha256=list_hash(salt, sent), at=at, **more
    )
    receipt = {"seq": record["log_length"] - 1, "hash": record["log_head"]}
    return write_entry({"revision": revision, "at": at, "receipt": receipt, "salt": salt})


def due_to_close(connection: Connection, now: float) -> Sequence[str]:
    due = (auctions.c.status == "running", auctions.c.closes <= now, auctions.c.closed.is_(None))
    return connection.scalars(select(auctions.c.id).where(*due)).all()


def close_if_due(record: Record) -> None:
    """End the bidding. The engine then works out the result, unless that waits for a manual award."""
    if record["status"] != "running" or not record["round"] or not is_waiting(record):
        return
    if not (is_shut(record) if record["closes"] is not None else not record["missing"]):
        return
    awaited = record.awaited()
    if any(seat.proxy for seat in awaited):
        # It had its values in time, and is waiting for the engine.
        return
    departures.leave(record, awaited, SILENT)
    salts = {seat.name: json.loads(seat.submitted)["salt"] for seat in record.seats() if seat.submitted}
    event = record.event("closed", by=HOUSE, at=exact_time(record.now))
    record.add_entry(
        event | {"salts": salts}, write_entry({key: event[key] for key in event if key != "type"})
    )
    record.set(closed=record.now, deadline=None, ticked=None, due=record.now)
    if record["manual"]:
        record.set(status="closed", due=None)
        outbox.auction_closed(record)


def extend(record: Record, seconds: float) -> None:
    record.require("extend the bidding", "running", "paused")
    if is_shut(record):
        raise StateError("cannot extend the bidding: it has closed")
    record.set(closes=record["closes"] + seconds)
    record.add_event("extended", seconds=seconds, closes_at=exact_time(record["closes"]))


def award(record: Record, decided: Json) -> None:
    """The engine finds the award in the log."""
    record.require("award", "closed")
    record.add_event("awarded", award=decided)
    record.set(status="running", due=record.now)


class Book(NamedTuple):
    """The bids of a round that has closed."""

    first_line: str
    seats: list[Seat]
    answers: dict[int, str]


def read_book(connection: Connection, auction: str) -> Book:
    first = select(entries.c.line).where(entries.c.auction == auction, entries.c.seq == 0)
    given = connection.execute(select(*answers.c["seat", "answer"]).where(answers.c.auction == auction))
    lists = {row.seat: row.answer for row in given.all()}
    return Book(connection.execute(first).scalar_one(), read_seats(connection, auction), lists)
