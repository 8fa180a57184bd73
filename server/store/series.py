"""Auctions that the same people play one after another, perhaps in groups."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import Connection, or_, select, update

from auctioneer.scenario.documents import Json, quoted
from server import tokens
from server.jobs.series import Group, Member, Place
from server.problems import StateError
from server.store import presence
from server.store.auctions import create, stop
from server.store.onward_links import seat_key
from server.store.record import changing, no_such_auction
from server.store.tables import auctions, scenarios, seats

_NEVER_CAME = "nobody took the seat"
_HEADING = ("id", "name", "format", "status", "round", "missing", "stage", "group_number", "owner")


def members(connection: Connection, auction: str) -> list[Member]:
    """The series of an auction, oldest first. One that has not been followed is a series by itself."""
    key = _series_key(connection, auction)
    chosen = select(*auctions.c[_HEADING], scenarios.c.document).join_from(auctions, scenarios)
    chosen = chosen.where(or_(auctions.c.series == key, auctions.c.id == auction)).order_by(auctions.c.number)
    found = []
    for *heading, document in connection.execute(chosen).all():
        row = dict(zip(_HEADING, heading, strict=True))
        scenario, group = json.loads(document), row.pop("group_number")
        places = _places(connection, row["id"], scenario["bidders"], row["round"] > 0)
        found.append(Member(**row, group=group, document=scenario, places=places))
    return found


def _series_key(connection: Connection, auction: str) -> str:
    row = connection.execute(select(auctions.c.series).where(auctions.c.id == auction)).first()
    if row is None:
        raise no_such_auction(auction)
    return str(row.series or tokens.hashed(auction)[:32])


def _places(connection: Connection, auction: str, bidders: list[Json], begun: bool) -> list[Place]:
    rows = connection.execute(select(seats).where(seats.c.auction == auction).order_by(seats.c.number)).all()
    people = {row.number for row in rows if not row.bot and row.withdrawn != _NEVER_CAME}
    if begun:
        people -= {row.number for row in rows if bidders[row.number].get("open") and not row.claimed}
    else:
        taken = {row.number for row in rows if row.claimed} | presence.connected(connection, auction)
        # Where nobody has come yet, the seats stand for those who hold their links.
        people = people & taken or people
    return [
        Place(
            auction,
            row.number,
            row.name,
            row.person or seat_key(auction, row.number) if row.number in people else None,
            row.person,
            row.bot,
            bool(row.withdrawn) and not row.held,
            row.play_values or (row.valuation if row.bot else None),
        )
        for row in rows
    ]


def _present(series: Sequence[Member]) -> set[Place]:
    """Each person's last seat, unless a bot has taken it."""
    last = {
        key: place for member in series for place in member.places if (key := place.person or place.meant_for)
    }
    return {place for place in last.values() if place.person}


def latest(series: Sequence[Member]) -> list[Member]:
    """The auctions that the people are in, and any of the last stage that only bots play."""
    present, stage = _present(series), max(member.stage for member in series)
    return [
        member
        for member in series
        if present.intersection(member.places) or (member.stage == stage and not member.has_people)
    ]


def movers(series: Sequence[Member], auction: str, everyone: bool) -> list[Member]:
    """The auctions whose people are to move on, with only those people who have not done so yet."""
    present = _present(series)
    chosen = [member for member in series if everyone and present.intersection(member.places)]
    if not chosen:
        chosen = [member for member in series if member.id == auction]
        if chosen[0].has_people and present.isdisjoint(chosen[0].places):
            raise StateError("these people have moved on already; go on from their latest auction")
    for member in chosen:
        if member.status in ("running", "paused"):
            raise StateError(
                f"cannot go on: {quoted(member.name)} is {member.status}; let it end, or cancel it"
            )
    return [
        replace(member, places=[place for place in member.places if not place.person or place in present])
        for member in chosen
    ]


def made_before(connection: Connection, secret: str, fingerprint: str) -> list[str]:
    """The auctions that an earlier attempt at this request made."""
    made: list[str] = []
    while True:
        auction = _id_of(secret, len(made))
        stored = connection.scalar(select(scenarios.c.fingerprint).where(scenarios.c.auction == auction))
        if stored is None:
            return made
        if stored != fingerprint:
            raise StateError("Idempotency-Key: this key was used for another request")
        made.append(auction)


def _id_of(secret: str, index: int) -> str:
    return tokens.auction_id(tokens.derived(secret, "next", index).hex())


@dataclass(frozen=True)
class Move:
    auction: str
    everyone: bool
    sources: Sequence[Member]
    groups: Sequence[Group]
    stage: int
    secret: str
    fingerprint: str
    actor: str


def move_on(connection: Connection, move: Move) -> list[str]:
    """Make the groups' auctions, and close any lobby that their people leave."""
    key = _series_key(connection, move.auction)
    for source in move.sources:
        with changing(connection, source.id) as record:
            record.set(series=key)
    if made := made_before(connection, move.secret, move.fingerprint):
        return made
    present = movers(members(connection, move.auction), move.auction, move.everyone)
    if [each.places for each in present] != [each.places for each in move.sources]:
        raise StateError("the room has changed meanwhile; try again")
    for source in present:
        if source.status == "waiting":
            with changing(connection, source.id, actor=move.actor) as record:
                # Or those who had only opened their links would later pass for free seats.
                record.set_seats({place.number: {"claimed": True} for place in source.places if place.person})
                stop(record, "cancelled", "its bidders have moved on to another auction")
    for index, group in enumerate(move.groups):
        made.append(auction := _id_of(move.secret, index))
        room, *unheld = (tokens.hashed(tokens.new_secret()) for _ in range(1 + len(group.came_from)))
        create(
            connection,
            auction,
            group.prepared,
            move.fingerprint,
            room,
            unheld,
            play=False,
            owner=present[0].owner,
        )
        place = {"series": key, "stage": move.stage, "group_number": group.number}
        connection.execute(update(auctions).where(auctions.c.id == auction), place)
        for number, origin in enumerate(group.came_from):
            if origin:
                own = update(seats).where(seats.c.auction == auction, seats.c.number == number)
                came_from = seat_key(origin.auction, origin.number)
                connection.execute(own, {"claimed": True, "person": origin.person, "came_from": came_from})
    return made
