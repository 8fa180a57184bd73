"""Which seats are connected, to whichever replica."""

from collections.abc import Iterable

from sqlalchemy import Connection, select

from server.store.database import clock, upsert
from server.store.tables import presence

RENEWAL = 4.0
"""How often a replica says again that a seat is there."""

_LIFE = 10.0


def mark(connection: Connection, seen: Iterable[tuple[str, int]]) -> None:
    now, statement = clock(connection), upsert(connection, presence)
    connection.execute(
        statement.on_conflict_do_update(
            index_elements=["auction", "seat"], set_={"seen": statement.excluded.seen}
        ),
        [{"auction": auction, "seat": seat, "seen": now} for auction, seat in sorted(seen)],
    )


def connected(connection: Connection, auction: str) -> set[int]:
    recent = presence.c.seen > clock(connection) - _LIFE
    return set(connection.scalars(select(presence.c.seat).where(presence.c.auction == auction, recent)))
