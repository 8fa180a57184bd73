"""Note the mail and the webhooks to be sent, in the transaction that gives cause for them.

A row says only what kind of message is owed. A letter's row names the seat by its token's hash, so that a
seat keeps its mail when it is renumbered, and loses it when its link is replaced. A webhook's row names no
seat. `due_letters` and `due_events` take the rows from there.
"""

import secrets
from collections.abc import Collection, Iterable

from sqlalchemy import Connection, delete, insert, select

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place
from server.problems import StateError
from server.store.record import Record, check_seat
from server.store.rows import Seat
from server.store.tables import mailed_links, messages, seats

OF_A_ROUND = ("round", "deadline")

ANNOUNCES = "walras_announces"
"""The execution option by which a server that sends webhooks tells each of its transactions so."""

_INSERT = insert(messages)


def invite(record: Record, site: str, numbers: Collection[int] | None = None) -> None:
    """Invite these seats; by default, each with an address that has not been invited and is no bot."""
    record.require_open("invite")
    with_address = select(seats.c.number).where(seats.c.auction == record.id, seats.c.email.is_not(None))
    reachable = set(record.connection.scalars(with_address))
    for number in numbers or ():
        check_seat(number, record["seats"])
        if number not in reachable:
            raise StateError(f"seat {number} has no e-mail address", Place("seats"))
    chosen = [
        seat
        for seat in record.seats()
        if (seat.number in reachable and not seat.mailed if numbers is None else seat.number in numbers)
        and not (seat.bot or seat.is_struck)
    ]
    if chosen:
        record.set(site=site)
        record.set_alike([seat.number for seat in chosen], mailed=True)
        _queue(record, "invitation", chosen)


def edited(record: Record, numbers: Collection[int]) -> None:
    """Tell these seats that an edit bears on what they have entered."""
    if numbers:
        _queue(record, "edited", (seat for seat in record.seats() if seat.number in numbers))


def auction_started(record: Record) -> None:
    _announce(record, "auction.started")


def round_opened(record: Record) -> None:
    _announce(record, "round.opened")
    if record["site"] is None:
        return
    _drop_stale(record)
    asked = [seat for seat in record.awaited() if seat.mailed]
    _queue(record, "round", asked)
    if _deadline(record) is not None:
        _queue(record, "deadline", asked)


def auction_closed(record: Record) -> None:
    _announce(record, "auction.closed")


def auction_ended(record: Record) -> None:
    _announce(record, "auction.ended")
    if record["site"] is not None:
        _drop_stale(record)
        _queue(record, "result", (seat for seat in record.seats() if seat.mailed and not seat.bot))


def forget(record: Record, seat_hash: str) -> None:
    """Drop a seat's mail, and revoke the links that it has been sent."""
    for table in (messages, mailed_links):
        own = (table.c.auction == record.id, table.c.seat_hash == seat_hash)
        record.connection.execute(delete(table).where(*own))


def seat_hash_of(connection: Connection, auction: str, token_hash: str) -> str | None:
    """The hash of the seat's own token, for which a mailed one stands."""
    own = (mailed_links.c.auction == auction, mailed_links.c.token_hash == token_hash)
    found: str | None = connection.scalar(select(mailed_links.c.seat_hash).where(*own))
    return found


def progress(connection: Connection, auction: str) -> list[Json]:
    """How the mail of each seat with an address stands."""
    chosen = select(*seats.c["number", "name", "email", "mailed", "token_hash"]).order_by(seats.c.number)
    found: dict[str, Json] = {
        seat.token_hash: {"number": seat.number, "name": seat.name, "email": seat.email}
        | {"invited": seat.mailed, "sent": 0, "waiting": 0, "problem": None}
        for seat in connection.execute(chosen.where(seats.c.auction == auction, seats.c.email.is_not(None)))
    }
    for row in connection.execute(
        select(messages).where(messages.c.auction == auction).order_by(messages.c.number)
    ):
        if (seat := found.get(row.seat_hash)) and (row.attempts or row.problem or row.kind not in OF_A_ROUND):
            seat["waiting"] += row.due is not None
            seat["sent"] += row.due is None and row.problem is None
            seat["problem"] = row.problem if row.attempts else row.problem or seat["problem"]
    return list(found.values())


def _deadline(record: Record) -> float | None:
    deadline: float | None = record["closes"] or record["deadline"]
    return deadline


def _drop_stale(record: Record) -> None:
    unsent = (messages.c.auction == record.id, messages.c.kind.in_(OF_A_ROUND), messages.c.due.is_not(None))
    record.connection.execute(delete(messages).where(*unsent))


def _announce(record: Record, kind: str) -> None:
    if not record["announced"] and record.connection.get_execution_options().get(ANNOUNCES):
        record.set(announced=True)
    if record["announced"]:
        record.connection.execute(_INSERT, _row(record, kind) | {"deadline": _deadline(record)})


def _queue(record: Record, kind: str, recipients: Iterable[Seat]) -> None:
    if rows := [_row(record, kind) | {"seat_hash": seat.token_hash} for seat in recipients]:
        record.connection.execute(_INSERT, rows)


def _row(record: Record, kind: str) -> Json:
    row = {"id": f"msg_{secrets.token_hex(16)}", "auction": record.id, "kind": kind, "round": record["round"]}
    return row | {"created": record.now, "due": record.now, "attempts": 0}
