"""Auctions that the same people play one after another, perhaps in groups."""

import json
from collections.abc import Mapping

from sqlalchemy import Connection, or_, select, update

from auctioneer.scenario.documents import Json
from server import tokens
from server.jobs.series import NEVER_CAME, Group, Member, Place
from server.store import presence
from server.store.departures import BY_THE_OPERATOR
from server.store.onward_links import seat_key
from server.store.record import changing, no_such_auction
from server.store.tables import auctions, scenarios, seats

_HEADING = (
    "id",
    "name",
    "format",
    "status",
    "round",
    "missing",
    "stage",
    "group_number",
    "owner",
    "purpose",
    "projected",
    "archived",
)


def members(connection: Connection, auction: str) -> list[Member]:
    """The series of an auction, oldest first. One that has not been followed is a series by itself."""
    key = key_of(connection, auction)
    chosen = select(*auctions.c[_HEADING], scenarios.c.document).join_from(auctions, scenarios)
    chosen = chosen.where(or_(auctions.c.series == key, auctions.c.id == auction)).order_by(auctions.c.number)
    found = []
    for *heading, document in connection.execute(chosen).all():
        row = dict(zip(_HEADING, heading, strict=True))
        scenario, group = json.loads(document), row.pop("group_number")
        places = _places(
            connection, row["id"], scenario["bidders"], row["round"] > 0, row["purpose"] == "class"
        )
        found.append(Member(**row, group=group, document=scenario, places=places))
    return found


def key_of(connection: Connection, auction: str) -> str:
    row = connection.execute(select(auctions.c.series).where(auctions.c.id == auction)).first()
    if row is None:
        raise no_such_auction(auction)
    return str(row.series or tokens.hashed(auction)[:32])


def lock(connection: Connection, auction: str) -> None:
    """Let nobody else move a series' people until this transaction ends. Call it before any other lock."""
    own = or_(auctions.c.series == key_of(connection, auction), auctions.c.id == auction)
    connection.execute(
        select(auctions.c.id).where(own).order_by(auctions.c.number).limit(1).with_for_update()
    )


def seat_with_token(connection: Connection, hashes: Mapping[str, str]) -> tuple[str, str] | None:
    """The auction and the name of the seat, if any, whose token has the hash given for its auction."""
    own = seats.c.auction.in_(hashes), seats.c.token_hash.in_(hashes.values())
    row = connection.execute(select(*seats.c["auction", "name", "called"]).where(*own)).first()
    return None if row is None else (row.auction, row.called or row.name)


def project(connection: Connection, auction: str, how: str | None) -> None:
    """Say how the projector shows the debrief. The next auction begins with it hidden again."""
    own = or_(auctions.c.series == key_of(connection, auction), auctions.c.id == auction)
    for each in connection.scalars(select(auctions.c.id).where(own).order_by(auctions.c.number)).all():
        with changing(connection, each) as record:
            if record["projected"] != how:
                record.set(projected=how)


def _places(
    connection: Connection, auction: str, bidders: list[Json], begun: bool, is_class: bool
) -> list[Place]:
    rows = connection.execute(select(seats).where(seats.c.auction == auction).order_by(seats.c.number)).all()
    people = {row.number for row in rows if not row.bot and row.withdrawn != NEVER_CAME}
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
            row.called or row.name,
            row.claimed,
            bool(bidders[row.number].get("open")) and not (row.claimed or row.withdrawn or row.email),
            is_class and row.withdrawn == BY_THE_OPERATOR,
            json.dumps(bidders[row.number].get("metadata")),
            row.email,
        )
        for row in rows
    ]


def fingerprint(connection: Connection, auction: str) -> str | None:
    """That of the request which made the auction, if there is one."""
    found: str | None = connection.scalar(
        select(scenarios.c.fingerprint).where(scenarios.c.auction == auction)
    )
    return found


def place_group(connection: Connection, auction: str, key: str, stage: int, group: Group) -> None:
    """Make a new auction part of the series `key`, and note where each of its people came from."""
    place = {"series": key, "stage": stage, "group_number": group.number}
    connection.execute(update(auctions).where(auctions.c.id == auction), place)
    for number, origin in enumerate(group.came_from):
        if origin:
            own = update(seats).where(seats.c.auction == auction, seats.c.number == number)
            came_from = seat_key(origin.auction, origin.number)
            connection.execute(own, {"claimed": True, "person": origin.person, "came_from": came_from})
