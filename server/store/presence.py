"""Which seats are connected, to whichever replica."""

import json
from collections.abc import Collection

from sqlalchemy import Connection, Text, cast, delete, func, select, text

from server.store.database import clock
from server.store.tables import presence

RENEWAL = 4.0
"""How often a replica says again that a seat is there."""

_LIFE = 10.0
_LOCK = int.from_bytes(b"presence")

# One statement for all the seats. SQLite's driver gives up the interpreter's lock at every row, and has to
# win it back from a busy event loop while answers wait for the only writer.
# A seat may have been seen just before its auction was deleted.
_MARK = {
    dialect: text(
        f"INSERT INTO presence (auction, seat, seen) SELECT {item(0)}, CAST({item(1)} AS INTEGER), :now "
        f"FROM {pairs} WHERE EXISTS (SELECT 1 FROM auctions WHERE auctions.id = {item(0)}) ORDER BY 1, 2 "
        "ON CONFLICT (auction, seat) DO UPDATE SET seen = excluded.seen"
    )
    for dialect, pairs, item in (
        ("sqlite", "json_each(:seen)", "json_extract(value, '$[{}]')".format),
        ("postgresql", "json_array_elements(CAST(:seen AS json))", "value ->> {}".format),
    )
}


def mark(connection: Connection, seen: Collection[tuple[str, int]]) -> None:
    _take_turn(connection, shared=True)
    marks = {"now": clock(connection), "seen": json.dumps(list(seen))}
    connection.execute(_MARK[connection.dialect.name], marks)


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
    # As one row, for the reason given at `_MARK`.
    seats = select(func.aggregate_strings(cast(presence.c.seat, Text), " "))
    listed = connection.scalar(seats.where(presence.c.auction == auction, recent))
    return set(map(int, (listed or "").split()))
