"""The terms of a sale, which a bidder accepts before it answers or has a proxy do so."""

from hashlib import sha256

from auctioneer.scenario.errors import Place
from server.problems import StateError
from server.store import lobby_events, seats
from server.store.record import Record
from server.store.rows import Seat


def accept(record: Record, holder: Seat, read: str | None) -> None:
    """`read` is the text that the bidder saw, if it says so; the operator may have edited it since."""
    seat, terms = seats.held(record, holder), record.scenario().get("terms")
    if read is not None and read != terms:
        raise StateError("they have changed since you read them; read them again", Place("terms"))
    if terms is None or seat.accepted is not None:
        return
    record.require_open("accept the terms")
    record.set_seats({seat.number: {"accepted": record.now, "claimed": True}})
    digest = sha256(terms.encode()).hexdigest()
    lobby_events.note(record, "terms-accepted", bidders=[seat.name], sha256=digest)
