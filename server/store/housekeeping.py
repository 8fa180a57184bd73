"""Find auctions, read one for a copy, and delete one."""

import json
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Connection, delete, select, update

from auctioneer.scenario.documents import Json
from server.names import as_seen
from server.problems import StateError
from server.store import acts, erasure, presence
from server.store.record import changing, no_such_auction
from server.store.rows import AUCTIONS, AuctionRow
from server.store.tables import auctions, metadata, scenarios, seats


class Search(NamedTuple):
    owner: str | None
    """None finds everyone's."""
    archived: bool
    words: str


class Given(NamedTuple):
    """What the operator gave a seat. A valuation that its bidder entered is no part of that."""

    email: str | None
    bot_values: str | None
    play_values: str | None


def listed(connection: Connection, search: Search, before: int | None, limit: int) -> list[AuctionRow]:
    newest = AUCTIONS.where(auctions.c.archived == search.archived).order_by(auctions.c.number.desc())
    if before is not None:
        newest = newest.where(auctions.c.number < before)
    if search.owner is not None:
        newest = newest.where(auctions.c.owner == search.owner)
    # Matched here, since SQLite knows the cases of ASCII letters only.
    words = as_seen(search.words).split()
    with connection.execute(newest if words else newest.limit(limit)) as rows:
        return list(islice((row for row in map(AuctionRow._make, rows) if _matches(row, words)), limit))


def _matches(row: AuctionRow, words: list[str]) -> bool:
    text = as_seen(f"{row.name} {row.format} {row.status} {row.owner or ''}") if words else ""
    return all(word in text or word == row.id for word in words)


def given(connection: Connection, auction: str) -> tuple[Json, list[Given]]:
    """The scenario with the names that the operator gave, and what each seat was given besides."""
    if (
        document := connection.scalar(select(scenarios.c.document).where(scenarios.c.auction == auction))
    ) is None:
        raise no_such_auction(auction)
    chosen = select(*seats.c["email", "bot", "valuation", "play_values"]).where(seats.c.auction == auction)
    rows = connection.execute(chosen.order_by(seats.c.number))
    return json.loads(document), [
        Given(row.email, row.valuation if row.bot else None, row.play_values) for row in rows
    ]


def remove(connection: Connection, auction: str, expected: str | None = None) -> None:
    """Delete the auction's rows from every table, and clear whatever else points at it."""
    presence.hold_marks(connection)
    with changing(connection, auction) as record:
        acts.require(record, "delete", expected)
        if record["status"] in ("running", "paused", "closed"):
            raise StateError(f"cannot delete: the auction is {record['status']}; cancel it first")
        # So that the other replicas hear of it.
        record.set()
        for table in reversed(metadata.sorted_tables):
            for column in table.c:
                if column.name != "auction" and not column.references(auctions.c.id):
                    continue
                removal = update(table).values({column: None}) if column.nullable else delete(table)
                connection.execute(removal.where(column == auction))
        connection.execute(delete(auctions).where(auctions.c.id == auction))
    erasure.owe(connection)
