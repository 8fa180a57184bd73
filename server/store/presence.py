"""Which seats are connected, to whichever replica."""

from collections.abc import Collection

from sqlalchemy import Connection, delete, select

from server.store.database import clock, upsert
from server.store.tables import auctions, presence

RENEWAL = 4.0
"""How often a replica says again that a seat is there."""

_LIFE = 10.0
_LOCK = int.from_bytes(b"presence")


def mark(connection: Connection, seen: Collection[tuple[str, int]]) -> None:
    _take_turn(connection, shared=True)
    now, statement = clock(connection), upsert(connection, presence)
    named = select(auctions.c.id).where(auctions.c.id.in_({auction for auction, _ in seen}))
    # A seat may have been seen just before its auction was deleted.
    if not (existing := set(connection.scalars(named))):
        return
    connection.execute(
        statement.on_conflict_do_update(
            index_elements=["auction", "seat"], set_={"seen": statement.excluded.seen}
        ),
        [
            {"auction": auction, "seat": seat, "seen": now}
            for auction, seat in sorted(seen)
            if auction in existing
        ],
    )


def forget(connection: Connection, auction: str, seat: int) -> None:
    connection.execute(delete(presence).where(presence.c.auction == auction, presence.c.seat == seat))


def hold_marks(connection: Connection) -> None:
    """Let no seat be marked until this transaction ends. Call it before any auction is locked."""
    _take_turn(connection, shared=False)


def _take_turn(connection: Connection, *, shared: bool) -> None:
    # To lock their auctions instead would have marks and rounds wait for each other. SQLite has one writer.
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock{'_shared' if shared else ''}({_LOCK})")


def connected(connection: Connection, auction: str) -> set[int]:
    recent = presence.c.seen > clock(connection) - _LIFE
    return set(connection.scalars(select(presence.c.seat).where(presence.c.auction == auction, recent)))
