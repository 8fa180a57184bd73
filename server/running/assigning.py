"""From a finished sale of like lots to the auction of where they lie. Only that good's winners go on.

A person's seats form one chain. So several goods are assigned one after another, and each winner goes on from
the last seat that it had, while the lots are always those of the sale.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from auctioneer.scenario.documents import quoted
from server import tokens
from server.actors import acting
from server.jobs.assignment import assignment, winners
from server.jobs.assignment_stages import sale_of
from server.jobs.purposes import Purpose
from server.jobs.regrouping import Again
from server.jobs.series import Group, Member, Place
from server.problems import StateError
from server.running.going_on import fingerprint_of, id_of, made_before
from server.running.replica import Replica
from server.store import acts, auctions, series
from server.store.onward_links import seat_key
from server.store.record import changing
from server.store.rows import ENDED
from server.workers.judges import Sender


@dataclass(frozen=True)
class _Move:
    auction: str
    origins: dict[Place, Place | None]
    group: Group
    purpose: Purpose | None
    secret: str
    fingerprint: str
    actor: str


async def assign(
    replica: Replica, auction: str, body: bytes, sender: Sender, secret: str, path: str, expected: str | None
) -> tuple[list[str], list[str]]:
    """As `go_on`, for a body with `assign`."""
    wanted, fingerprint = Again.read(body), fingerprint_of(secret, path, body)
    assert wanted.assign is not None
    if made := await replica.store.read(made_before, secret, fingerprint):
        return made, []
    mirror = await replica.mirrors.fresh(auction)
    acts.require_assigning(mirror.situation(set()), expected)
    assert mirror.result is not None
    members = await replica.store.read(series.members, auction)
    source = next(member for member in members if member.id == auction)
    purpose = wanted.purpose or source.purpose
    for each in (source.purpose, purpose):
        acts.require_going_on(each, wanted.for_a_class)
    origins = _origins(members, auction, winners(source, mirror.result, wanted.assign))
    earlier = (each for each in members if sale_of(members, each) is source)
    placed = [result for each in earlier if (result := (await replica.mirrors.fresh(each.id)).result)]
    group = await replica.judges.judge(
        sender, assignment, body, source, mirror.result, origins, placed, purpose
    )
    move = _Move(auction, origins, group, purpose, secret, fingerprint, acting.get())
    made = await replica.store.write(_move_on, move)
    for member in members:
        replica.mirrors.hint(member.id)
    return made, group.prepared.warnings


def _origins(members: Sequence[Member], sale: str, won: Iterable[Place]) -> dict[Place, Place | None]:
    """Each winner's last seat, or None for a bot."""
    last = {
        key: (member, place)
        for member in members
        for place in member.places
        if (key := place.person or place.meant_for)
    }
    origins: dict[Place, Place | None] = dict.fromkeys(won)
    for place in (place for place in origins if not (place.bot or place.sent_away)):
        # A program may have won from an open seat that it never claimed.
        person = place.person or seat_key(place.auction, place.number)
        member, seat = last.get(person, (None, place))
        if member and (sale_of(members, member) or member).id != sale:
            raise StateError(f"cannot assign: {quoted(place.known_as)} has gone on to {quoted(member.name)}")
        if member and member.status not in ENDED:
            raise StateError(
                f"cannot assign: {quoted(place.known_as)} is in {quoted(member.name)}, which is "
                f"{member.status}; let it end, or cancel it"
            )
        origins[place] = seat._replace(person=person)
    return origins


def _move_on(connection: Connection, move: _Move) -> list[str]:
    series.lock(connection, move.auction)
    key = series.key_of(connection, move.auction)
    with changing(connection, move.auction, actor=move.actor) as record:
        record.set(series=key)
    if made := made_before(connection, move.secret, move.fingerprint):
        return made
    members = series.members(connection, move.auction)
    if _origins(members, move.auction, move.origins) != move.origins:
        raise StateError("the winners have gone on meanwhile; try again")
    auction = id_of(move.secret, 0)
    room, *unheld = (tokens.hashed(tokens.new_secret()) for _ in range(1 + len(move.origins)))
    sale = next(member for member in members if member.id == move.auction)
    new = auction, move.group.prepared, move.fingerprint, room, unheld
    auctions.create(connection, *new, play=False, owner=sale.owner, purpose=move.purpose)
    series.project(connection, move.auction, None)
    series.place_group(connection, auction, key, sale.stage, move.group)
    return [auction]
