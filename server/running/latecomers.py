"""A room's link follows its people from auction to auction, so a latecomer scans the code that all did.

A latecomer gets the first of these that there is:

1. a free seat;
2. in a class, a bot's seat in an auction in which there is still bidding to do;
3. in a class, a seat in a new group of bots, which `jobs.regrouping` dissolves if it is never started.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place
from auctioneer.scenario.formats import FORMATS
from server import tokens
from server.actors import acting
from server.jobs.regrouping import MOST_GROUPS, group_of_bots
from server.jobs.series import Group, Member, latest, present
from server.names import as_seen
from server.problems import StateError, TokenError
from server.running.replica import Replica
from server.store import auctions, deadlines, seats, series
from server.store.record import Record, changing
from server.store.rows import ENDED, read_auction


@dataclass(frozen=True)
class Latecomer:
    room: str
    """The auction whose link was shown."""
    room_hash: str
    name: str
    token_in: Callable[[str], str]
    """The latecomer's token for a seat in an auction."""
    actor: str


def followed(members: Sequence[Member], room: str) -> list[Member]:
    """The auctions to which a room's link leads. It stays with its own unless a purpose was given."""
    now = latest(members)
    return now if now and now[-1].purpose else [member for member in members if member.id == room]


def welcomes(members: Sequence[Member], room: str) -> bool:
    """Whether there is a place for a latecomer even if no seat is free."""
    return any(_bots_seats(member) for member in followed(members, room)) or bool(_model(members, room))


def _bots_seats(member: Member) -> list[int]:
    is_live = member.status == "waiting" or not (member.status in ENDED or FORMATS[member.format].sealed)
    if member.purpose != "class" or not is_live:
        return []
    return [place.number for place in member.places if place.bot and place.is_nobodys]


def _model(members: Sequence[Member], room: str) -> Member | None:
    """The auction after which a new group would be made, if one can be."""
    now = followed(members, room)
    played = [member for member in now if member.status != "cancelled" and member.has_people]
    is_first_lobby = len(members) == 1 and members[0].status == "waiting"
    if not played or is_first_lobby or len(now) >= MOST_GROUPS or any(member.archived for member in members):
        return None
    return played[0] if played[0].purpose == "class" else None


async def join(
    replica: Replica, room: str, room_hash: str, name: str, token_in: Callable[[str], str]
) -> tuple[str, str]:
    """The auction in which the latecomer now sits, and under which name."""
    who = Latecomer(room, room_hash, name, token_in, acting.get())
    if not (seated := await replica.store.write(_seat, who, None)):
        members = await replica.store.read(series.members, room)
        if model := _model(members, room):
            group = await replica.pool.chore(group_of_bots, members, model)
            seated = await replica.store.write(_seat, who, (model, group))
    if not seated:
        raise StateError(seats.NO_SEAT)
    await replica.mirrors.fresh(seated[0])
    return seated


def _seat(connection: Connection, who: Latecomer, new: tuple[Member, Group] | None) -> tuple[str, str] | None:
    series.lock(connection, who.room)
    if (row := read_auction(connection, who.room)) is None or row.room_hash != who.room_hash:
        raise TokenError(seats.REPLACED)
    members = series.members(connection, who.room)
    hashes = {member.id: tokens.hashed(who.token_in(member.id)) for member in members}
    if earlier := series.seat_with_token(connection, hashes):
        return earlier
    if as_seen(who.name) in {as_seen(place.known_as) for place in present(members)}:
        raise StateError(f"{quoted(who.name.strip())} is taken; add an initial or a number", Place("name"))
    now = followed(members, who.room)
    live = [member for member in now if member.status not in ENDED]
    for member in sorted(live, key=lambda each: (each.status != "waiting", -len(_bots_seats(each)))):
        with changing(connection, member.id) as record:
            deadlines.enforce(record)
            record.actor = who.actor
            if name := _seat_in(record, member, hashes[member.id], who.name):
                return member.id, name
    if new and new[0].id in {member.id for member in now}:
        return _seat_in_new_group(connection, who, *new)
    if not live and not _model(members, who.room):
        raise StateError(f"cannot join: the auction is {now[-1].status}")
    return None


def _seat_in(record: Record, member: Member, token_hash: str, name: str) -> str | None:
    if record["status"] in ENDED:
        return None
    if seats.on_offer(record):
        return seats.join(record, record["room_hash"], token_hash, name)
    # Again under this lock, since someone with a link may have taken one meanwhile.
    offered, scenario = _bots_seats(member), record.scenario()
    bots = [each for each in record.seats() if each.number in offered and seats.is_open_bot(each, scenario)]
    if bots and not (record.position("asked") or {}).get("settlement"):
        return seats.take_over(record, bots[0], name, "room", token_hash)
    return None


def _seat_in_new_group(
    connection: Connection, who: Latecomer, model: Member, group: Group
) -> tuple[str, str]:
    key, auction = series.key_of(connection, model.id), tokens.auction_id(tokens.new_secret())
    with changing(connection, model.id) as record:
        record.set(series=key)
    room, *unheld = (tokens.hashed(tokens.new_secret()) for _ in range(1 + len(group.came_from)))
    auctions.create(
        connection, auction, group.prepared, "", room, unheld, play=False, owner=model.owner, purpose="class"
    )
    series.place_group(connection, auction, key, model.stage, group)
    with changing(connection, auction, actor=who.actor) as record:
        token_hash = tokens.hashed(who.token_in(auction))
        return auction, seats.take_over(record, record.seat(0), who.name, "room", token_hash)
