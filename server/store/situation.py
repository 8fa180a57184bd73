"""All that decides which acts are open. A mirror gives it for showing them, and a record for doing one."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

from auctioneer.scenario.documents import Json
from server.jobs.purposes import Purpose, likeliest
from server.store import presence
from server.store.record import Record
from server.store.rows import ENDED, AuctionRow, Seat
from server.store.seats import is_free, is_open


@dataclass
class Situation:
    row: AuctionRow
    scenario: Json
    seats: Sequence[Seat]
    connected: Container[int]
    asked: Json | None
    awaited: Sequence[Seat]

    @classmethod
    def of(cls, record: Record) -> "Situation":
        row = AuctionRow._make(record[column] for column in AuctionRow._fields)
        connected = presence.connected(record.connection, record.id)
        asked = record.position("asked")
        return cls(row, record.scenario(), record.seats(), connected, asked, record.awaited())

    @cached_property
    def purpose(self) -> Purpose:
        return self.row.purpose or likeliest(
            self.scenario,
            has_values=any(seat.has_values for seat in self.seats),
            has_addresses=any(seat.has_address for seat in self.seats),
        )

    @property
    def has_ended(self) -> bool:
        return self.row.status in ENDED

    @property
    def divides_total(self) -> bool:
        return self.scenario.get("total") is not None

    @cached_property
    def free(self) -> list[Seat]:
        return [seat for seat in self.seats if is_free(seat, self.connected)]

    @property
    def taken(self) -> list[Seat]:
        return [seat for seat in self.seats if not (seat.withdrawn or is_free(seat, self.connected))]

    @property
    def on_offer(self) -> list[Seat]:
        return [seat for seat in self.free if is_open(seat, self.scenario)]

    @property
    def away(self) -> list[Seat]:
        """Those whom the round waits for while nobody is at their seats."""
        return [seat for seat in self.awaited if not (seat.proxy or seat.number in self.connected)]
