"""A series as the store reads it, and as regrouping and debriefs take it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from auctioneer.scenario.documents import Json
from server.jobs.outside_input import Prepared
from server.jobs.purposes import Purpose

NEVER_CAME = "nobody took the seat"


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
    known_as: str
    """The name that its person goes by, which is another if they took over from a bot."""
    claimed: bool
    is_nobodys: bool
    """It is open, nobody has ever claimed it, and it is not withdrawn."""
    sent_away: bool
    """The teacher of a class went on without its person, who is left out from then on."""
    metadata: str = "null"
    """As JSON, since places are kept in sets."""
    email: str | None = None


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
    purpose: Purpose | None
    projected: str | None
    archived: bool
    document: Json
    places: list[Place]

    @property
    def has_people(self) -> bool:
        return any(place.person and not place.sent_away for place in self.places)

    @property
    def heading(self) -> Json:
        shown = {
            field: getattr(self, field) for field in ("id", "name", "format", "status", "stage", "group")
        }
        return shown | {"payments": self.document["payments"], "total": self.document.get("total")}

    @property
    def is_unplayed(self) -> bool:
        return self.status in ("waiting", "cancelled") and not self.round


class Group(NamedTuple):
    """An auction to be made."""

    prepared: Prepared
    number: int | None
    came_from: list[Place | None]
    """For each seat, where its person was."""


def present(members: Sequence[Member]) -> set[Place]:
    """Each person's last seat, unless a bot has taken it or they were sent away."""
    last = {
        key: place
        for member in members
        for place in member.places
        if (key := place.person or place.meant_for)
    }
    return {place for place in last.values() if place.person and not place.sent_away}


def latest(members: Sequence[Member]) -> list[Member]:
    """The auctions that the people are in, and any of the last stage that only bots play."""
    here, stage = present(members), max(member.stage for member in members)
    return [
        member
        for member in members
        if here.intersection(member.places) or (member.stage == stage and not member.has_people)
    ]
