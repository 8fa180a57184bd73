"""Going on to the next auction with the same people, together or in groups.

1. `go_on` finds out who is to move, and has a judge seat them: `jobs.regrouping.regroup`.
2. One transaction makes the new auctions, provided that nobody has come or gone meanwhile.
3. Each person's old seat then leads to the new one: `onward_token`.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256

from sqlalchemy import Connection

from auctioneer.scenario.documents import quoted
from server import tokens
from server.actors import acting
from server.jobs.assignment_stages import from_last_seats, sale_of, without_assignments
from server.jobs.purposes import Purpose
from server.jobs.regrouping import Again, regroup
from server.jobs.series import Group, Member, Place, present
from server.problems import MissingError, StateError
from server.running.replica import Replica
from server.store import acts, auctions, onward_links, outbox, series
from server.store.record import changing
from server.store.rows import ENDED, Seat
from server.workers.judges import Sender


@dataclass(frozen=True)
class _Move:
    auction: str
    everyone: bool
    sources: Sequence[Member]
    groups: Sequence[Group]
    stage: int
    purpose: Purpose | None
    secret: str
    fingerprint: str
    actor: str


async def go_on(
    replica: Replica, auction: str, body: bytes, sender: Sender, secret: str, path: str, expected: str | None
) -> tuple[list[str], list[str]]:
    """The new auctions' ids, and warnings. A request sent again has the same `secret` and `path`."""
    wanted = Again.read(body)
    everyone = wanted.takes_everyone
    fingerprint = fingerprint_of(secret, path, body)
    if made := await replica.store.read(made_before, secret, fingerprint):
        return made, []
    await replica.presence.report()
    members = await replica.store.read(series.members, auction)
    if expected:
        acts.require_of_series(members, "again", expected)
    sources = _movers(members, auction, everyone)
    purpose = wanted.purpose or sources[-1].purpose
    for each in (sources[-1].purpose, purpose):
        acts.require_going_on(each, wanted.for_a_class)
    stage, groups = await replica.judges.judge(sender, regroup, body, members, sources, purpose)
    move = _Move(auction, everyone, sources, groups, stage, purpose, secret, fingerprint, acting.get())
    made = await replica.store.write(_move_on, move)
    for source in sources:
        replica.mirrors.hint(source.id)
    return made, list(dict.fromkeys(each for group in groups for each in group.prepared.warnings))


def _movers(members: Sequence[Member], auction: str, everyone: bool) -> list[Member]:
    """The auctions whose people are to move on, with only those people who have not done so yet."""
    assignments = [(member, sale) for member in members if (sale := sale_of(members, member))]
    auction = next((sale.id for member, sale in assignments if member.id == auction), auction)
    members = without_assignments(members)
    here = present(members)
    chosen = [member for member in members if everyone and here.intersection(member.places)]
    if not chosen:
        chosen = [member for member in members if member.id == auction]
        if chosen[0].has_people and here.isdisjoint(chosen[0].places):
            raise StateError("these people have moved on already; go on from their latest auction")
    ids = {member.id for member in chosen}
    unended = [member for member in chosen if member.status not in ("waiting", *ENDED)]
    unended += [member for member, sale in assignments if sale.id in ids and member.status not in ENDED]
    for member in unended:
        raise StateError(f"cannot go on: {quoted(member.name)} is {member.status}; let it end, or cancel it")
    places = {member.id: map(_or_bot, member.places) for member in chosen}
    return [
        replace(member, places=[place for place in places[member.id] if not place.person or place in here])
        for member in chosen
    ]


def _or_bot(place: Place) -> Place:
    return place._replace(person=None, bot=True) if place.sent_away else place


def _move_on(connection: Connection, move: _Move) -> list[str]:
    """Make the groups' auctions, and close any lobby that their people leave."""
    series.lock(connection, move.auction)
    key = series.key_of(connection, move.auction)
    for source in move.sources:
        with changing(connection, source.id) as record:
            record.set(series=key)
    if made := made_before(connection, move.secret, move.fingerprint):
        return made
    members = series.members(connection, move.auction)
    movers = _movers(members, move.auction, move.everyone)
    if [each.places for each in movers] != [each.places for each in move.sources]:
        raise StateError("the room has changed meanwhile; try again")
    for source in movers:
        if source.status == "waiting":
            with changing(connection, source.id, actor=move.actor) as record:
                # Or those who had only opened their links would later pass for free seats.
                record.set_alike([place.number for place in source.places if place.person], claimed=True)
                auctions.stop(record, "cancelled", "its bidders have moved on to another auction")
    series.project(connection, move.auction, None)
    for index, group in enumerate(move.groups):
        made.append(auction := id_of(move.secret, index))
        room, *unheld = (tokens.hashed(tokens.new_secret()) for _ in range(1 + len(group.came_from)))
        new = auction, group.prepared, move.fingerprint, room, unheld
        auctions.create(connection, *new, play=False, owner=movers[0].owner, purpose=move.purpose)
        series.place_group(connection, auction, key, move.stage, from_last_seats(members, group))
    return made


def fingerprint_of(secret: str, path: str, body: bytes) -> str:
    return tokens.derived(secret, path, sha256(body).hexdigest()).hex()


def made_before(connection: Connection, secret: str, fingerprint: str) -> list[str]:
    """The auctions that an earlier attempt at this request made."""
    made: list[str] = []
    while (stored := series.fingerprint(connection, auction := id_of(secret, len(made)))) is not None:
        if stored != fingerprint:
            raise StateError("this key was used for another request", "Idempotency-Key")
        made.append(auction)
    return made


def id_of(secret: str, index: int) -> str:
    return tokens.auction_id(tokens.derived(secret, "next", index).hex())


async def onward_token(replica: Replica, auction: str, seat: Seat, shown: str) -> str | None:
    """For whoever has `shown` a token of this seat, one for the same person's next seat, if there is one."""
    key = onward_links.seat_key(auction, seat.number)
    if not (found := (await replica.next_seats.join(key)).get(key)):
        return None
    token = onward_links.token_for(found.auction, shown, found.token_hash)
    if await replica.store.read(outbox.seat_hash_of, found.auction, tokens.hashed(token)) is not None:
        return token
    with suppress(MissingError):
        return await replica.change(auction, onward_links.admit, seat, shown)
    return None
