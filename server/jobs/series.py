"""A series as the store reads it, and as regrouping and debriefs take it."""

from dataclasses import dataclass
from typing import NamedTuple

from auctioneer.scenario.documents import Json
from server.jobs.outside_input import Prepared


class Place(NamedTuple):
    """A seat, with all that the operator may know of it."""

    auction: str
    number: int
    name: str
    person: str | None
    """The same through the series. None for a bot, or a seat that nobody took."""
    meant_for: str | None
    """The person who was moved here, even if a bot has the seat since."""
    bot: bool
    struck: bool
    values: str | None
    """Its play values, or those that the operator gave its bot. Never what a bidder gave its proxy."""


@dataclass(frozen=True)
class Member:
    """One auction of a series."""

    id: str
    name: str
    format: str
    status: str
    round: int
    missing: int
    stage: int
    group: int | None
    owner: str | None
    document: Json
    places: list[Place]

    @property
    def has_people(self) -> bool:
        return any(place.person for place in self.places)

    @property
    def heading(self) -> Json:
        shown = {
            field: getattr(self, field) for field in ("id", "name", "format", "status", "stage", "group")
        }
        return shown | {"payments": self.document["payments"]}

    @property
    def is_unplayed(self) -> bool:
        return self.status in ("waiting", "cancelled") and not self.round


class Group(NamedTuple):
    """An auction to be made."""

    prepared: Prepared
    number: int | None
    came_from: list[Place | None]
    """For each seat, where its person was."""
