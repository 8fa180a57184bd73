"""From a seat to the same person's seat in the next auction.

Only hashes are stored, so the next seat starts with a token that nobody has. The holder of the earlier seat
is given one worked out from the token that it shows, which from then on stands for the next seat's own.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from server import tokens
from server.store.database import insert_new
from server.store.record import Record, changing
from server.store.rows import Seat
from server.store.tables import mailed_links, seats


class NextSeat(NamedTuple):
    auction: str
    number: int
    token_hash: str


def seat_key(auction: str, number: int) -> str:
    """It names no auction, so that nothing is left of one that is deleted."""
    return tokens.hashed(f"{auction} {number}")[:32]


def next_seats(connection: Connection, keys: Sequence[str]) -> dict[str, NextSeat]:
    """The seat that follows each `seat_key`, where one does."""
    # Written into the statement, since there may be more of them than a database takes parameters.
    wanted = seats.c.came_from.in_(bindparam("keys", keys, expanding=True, literal_execute=True))
    following = connection.execute(select(*seats.c["came_from", *NextSeat._fields]).where(wanted))
    return {key: NextSeat(*seat) for key, *seat in following}


def next_seat(connection: Connection, auction: str, number: int) -> NextSeat | None:
    key = seat_key(auction, number)
    return next_seats(connection, [key]).get(key)


def token_for(auction: str, shown: str, seat_hash: str) -> str:
    """Whoever has a copy of the token `shown` can ask for this one too."""
    make = tokens.private_token_for if tokens.is_private(shown) else tokens.token_for
    return make(auction, shown, "next", seat_hash)


def admit(record: Record, holder: Seat, token: str) -> str | None:
    """The token for the next seat. The lock keeps the holder's link from being replaced meanwhile."""
    found = next_seat(record.connection, record.id, holder.number)
    if found is None or record.seat(holder.number).token_hash != holder.token_hash:
        return None
    auction, _, seat_hash = found
    onward = token_for(auction, token, seat_hash)
    with changing(record.connection, auction):
        row = {"auction": auction, "token_hash": tokens.hashed(onward), "seat_hash": seat_hash}
        insert_new(record.connection, mailed_links, row)
    return onward
