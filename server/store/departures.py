"""Bidders who go. The engine hears of it when the open round closes, which no longer waits for them."""

from collections.abc import Collection, Sequence
from typing import Literal

from auctioneer.engine.auction import OWN_CHOICE, holds_leavers
from auctioneer.scenario.documents import Json
from server.problems import ChangedError, StateError
from server.store import presence, seats
from server.store.record import Record, check_seat
from server.store.rows import Seat

Leaving = Literal["struck", "held", "final"]
"""Struck out with all its bids; held to its bids so far; or keeping what it won when the market cleared."""

BY_THE_OPERATOR = "by the operator"


def leave(record: Record, leaving: Sequence[Seat], reason: str) -> None:
    """They are held to their bids if those bind or the market has cleared, and otherwise withdrawn."""
    _depart(record, [seat for seat in leaving if not seat.withdrawn], reason, held=_bids_stand(record))


def consequence(rules: Json, asked: Json | None) -> Leaving | None:
    """What becomes of a bidder who leaves while `asked` is the open round, or before the start.

    None where a total is divided, which cannot be done without everyone.
    """
    if rules.get("total") is not None:
        return None
    if not _binds(rules, asked):
        return "struck"
    return "final" if asked and asked["settlement"] else "held"


def leave_by_choice(record: Record, holder: Seat, expected: Leaving | None = None) -> None:
    seat = seats.held(record, holder)
    if expected and not seat.withdrawn:
        is_open = record["status"] in ("waiting", "running", "paused")
        if not is_open or expected != consequence(record.scenario(), record.position("asked")):
            raise ChangedError("leaving would no longer do what was expected, so the seat has not left")
    leave(record, [seat], OWN_CHOICE)


def strike(record: Record, number: int) -> None:
    """Withdraw a bidder with all its bids, even one who is held to them."""
    seat = record.seat(number)
    _depart(record, [] if seat.is_struck else [seat], BY_THE_OPERATOR, held=False)


def hold(record: Record, numbers: Collection[int] | None) -> None:
    """Hold these seats to their bids; by default, each that the round waits for and that nobody is at."""
    if numbers and {seat.number for seat in record.seats() if seat.held}.issuperset(numbers):
        return
    record.require("hold a seat", "running", "paused")
    if not _bids_stand(record):
        raise StateError(
            "cannot hold a seat: the bids do not bind; withdraw the bidder, which strikes them out"
        )
    if numbers is None:
        connected = presence.connected(record.connection, record.id)
        chosen = [seat for seat in record.awaited() if not (seat.proxy or seat.number in connected)]
    else:
        for number in numbers:
            check_seat(number, record["seats"])
        chosen = [seat for seat in record.seats() if seat.number in numbers]
    leave(record, chosen, BY_THE_OPERATOR)


def _bids_stand(record: Record) -> bool:
    return _binds(record.scenario(), record.position("asked"))


def _binds(rules: Json, asked: Json | None) -> bool:
    return asked is not None and holds_leavers(rules["binding"], asked["settlement"])


def _depart(record: Record, leaving: Sequence[Seat], reason: str, *, held: bool) -> None:
    if not leaving:
        return
    record.require_open("withdraw")
    numbers = [seat.number for seat in leaving]
    record.set_alike(numbers, withdrawn=reason, held=held, withdrawn_by=record.actor)
    if record["status"] != "waiting":
        record.add_event(
            "left" if held else "withdrawn", bidders=[seat.name for seat in leaving], reason=reason
        )
        record.await_only(len(record.awaited()))
