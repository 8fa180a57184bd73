"""One auction, locked for a change."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, RowMapping, bindparam, func, insert, select, text, update

from auctioneer.engine.log import Chain, event_entry, write_entry
from auctioneer.scenario.documents import Json, quoted
from server import tokens
from server.actors import HOUSE
from server.problems import MissingError, StateError
from server.store.database import clock
from server.store.readers import GUESSES
from server.store.rows import Seat, read_seat, read_seats
from server.store.tables import answers, auctions, entries, positions, scenarios, seats

CHANNEL = "walras"

_LOCK = select(auctions).where(auctions.c.id == bindparam("auction_id")).with_for_update()
_UPDATE = update(auctions).where(auctions.c.id == bindparam("auction_id"))
_UPDATE_POSITION = update(positions).where(positions.c.auction == bindparam("auction_id"))
_UPDATE_SEAT = update(seats).where(
    seats.c.auction == bindparam("auction_id"), seats.c.number == bindparam("seat")
)
_UPDATE_SEATS = update(seats).where(
    seats.c.auction == bindparam("auction_id"), seats.c.number.in_(bindparam("numbers", expanding=True))
)
_INSERT_ENTRY = insert(entries)
# One parameter for all the answers of a batch, since a driver's work grows with the number of parameters.
# Each is `[answer, readers, guesses]`. What a proxy says tells of its valuation, and has the readers of that.
_INSERT_ANSWERS = {
    dialect: text(
        "INSERT INTO answers (auction, round, revision, seat, answer, readers, guesses) "
        f"SELECT :auction, :round, :revision, CAST(key AS INTEGER), {item(0)}, COALESCE({item(1)}, ("
        "SELECT readers FROM seats WHERE auction = :auction AND number = CAST(key AS INTEGER)"
        f")), CAST({item(2)} AS INTEGER) FROM {pairs}"
    )
    for dialect, pairs, item in (
        ("sqlite", "json_each(:given)", "json_extract(value, '$[{}]')".format),
        ("postgresql", "json_each(CAST(:given AS json))", "value ->> {}".format),
    )
}
_NOTIFY = select(func.pg_notify(CHANNEL, bindparam("hint")))


def no_such_auction(auction: str) -> MissingError:
    return MissingError(f"there is no auction {quoted(auction)}")


def check_seat(number: int, count: int) -> None:
    if not 0 <= number < count:
        raise MissingError(f"there is no seat {number}; they run from 0 to {count - 1}")


@contextmanager
def changing(
    connection: Connection, auction: str, *, announce: bool = True, actor: str = HOUSE
) -> Iterator["Record"]:
    """Lock an auction, and save what the block does to it. `announce` hints at that to other replicas."""
    row = connection.execute(_LOCK, {"auction_id": auction}).mappings().first()
    if row is None:
        raise no_such_auction(auction)
    record = Record(connection, row, actor)
    yield record
    if record.changes:
        connection.execute(_UPDATE, {"auction_id": auction, **record.changes})
        if announce and connection.dialect.name == "postgresql":
            connection.execute(_NOTIFY, {"hint": f"{auction} {record.revision}"})


class Record:
    """The columns of `auctions` are its items, and setting one raises the auction's version."""

    def __init__(self, connection: Connection, row: RowMapping, actor: str) -> None:
        self.connection, self._stored, self.actor = connection, row, actor
        self.id: str = row["id"]
        self.revision: int = row["version"] + 1
        self.changes: Json = {}
        self._key = {"auction_id": self.id}

    def __getitem__(self, column: str) -> Any:
        return self.changes.get(column, self._stored[column])

    def set(self, **columns: object) -> None:
        self.changes.update(columns, version=self.revision)

    @cached_property
    def now(self) -> float:
        return clock(self.connection)

    def require(self, action: str, *statuses: str) -> None:
        if self["status"] not in statuses:
            raise StateError(f"cannot {action}: the auction is {self['status']}")

    def require_open(self, action: str) -> None:
        self.require(action, "waiting", "running", "paused")

    def seats(self) -> list[Seat]:
        return read_seats(self.connection, self.id)

    def seat(self, number: int) -> Seat:
        check_seat(number, self["seats"])
        return read_seat(self.connection, self.id, number)

    def scenario(self) -> Json:
        document = select(scenarios.c.document).where(scenarios.c.auction == self.id)
        return dict(json.loads(self.connection.execute(document).scalar_one()))

    def position(self, column: str) -> Any:
        stored = self.connection.scalar(select(positions.c[column]).where(positions.c.auction == self.id))
        return stored and json.loads(stored)

    def awaited(self) -> list[Seat]:
        """The seats that the open round asks, and that have neither answered nor withdrawn."""
        asked = (self.position("asked") or {}).get("seats", {})
        here = select(answers.c.seat).where(answers.c.auction == self.id, answers.c.round == self["round"])
        answered = frozenset(self.connection.scalars(here))
        return [
            seat
            for seat in self.seats()
            if seat.name in asked and seat.number not in answered and not seat.withdrawn
        ]

    def await_only(self, missing: int) -> None:
        self.set(missing=missing)
        if not missing:
            self.set(due=self.now)

    def set_position(self, **columns: str | None) -> None:
        self.set()
        self.connection.execute(_UPDATE_POSITION, {**self._key, "revision": self.revision, **columns})

    def set_seats(self, changed: Mapping[int, Json]) -> None:
        """Set the same columns of each seat numbered."""
        if changed:
            self.set()
            shared = {**self._key, "revision": self.revision}
            rows = [{**shared, "seat": number, **columns} for number, columns in changed.items()]
            self.connection.execute(_UPDATE_SEAT, rows)

    def set_alike(self, numbers: Sequence[int], **columns: object) -> None:
        """Give these seats the same values. `set_seats` would wait for the interpreter's lock at each."""
        if numbers:
            self.set()
            shared = {**self._key, "revision": self.revision, **columns}
            self.connection.execute(_UPDATE_SEATS, {**shared, "numbers": numbers})

    def add_answers(self, given: Mapping[int, tuple[str, str | None]]) -> None:
        """Store answers that the open round waits for, each with its readers. A proxy's has None."""
        if given:
            rows = {
                seat: (answer, readers, GUESSES if readers == "" else 0)
                for seat, (answer, readers) in given.items()
            }
            shared = {"auction": self.id, "round": self["round"], "revision": self.revision}
            insertion = _INSERT_ANSWERS[self.connection.dialect.name]
            self.connection.execute(insertion, {**shared, "given": json.dumps(rows)})
            self.await_only(self["missing"] - len(given))

    def add_line(
        self, line: str, head: str, round_number: int | None = None, brief: str | None = None
    ) -> None:
        """Append an entry that was sealed onto the log's present head."""
        row = {"auction": self.id, "seq": self["log_length"], "round": round_number, "brief": brief}
        self.connection.execute(_INSERT_ENTRY, {**row, "line": line})
        self.set(log_length=self["log_length"] + 1, log_head=head)

    def add_entry(self, body: Json, brief: str | None = None) -> None:
        entry = Chain(self["log_length"], self["log_head"]).append(tokens.salted(body))
        self.add_line(write_entry(entry), entry["hash"], brief=brief)

    def add_event(self, event: str, **details: object) -> None:
        self.log_event(self.event(event, **details))

    def event(self, event: str, **details: object) -> Json:
        usual = {"at": written_time(self.now), "by": self.actor}
        return event_entry(event, round=self["round"], **usual | details)

    def log_event(self, entry: Json) -> None:
        self.add_entry(entry, write_entry({key: value for key, value in entry.items() if key != "type"}))

    def end(self, status: str, result: str) -> None:
        self.set_position(asked=None, result=result)
        self.set(status=status, missing=0, due=None, deadline=None, ticked=None, ended=self.now)


def written_time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds")
