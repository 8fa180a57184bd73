"""Who sits where: names, links, proxies and play values."""

from collections.abc import Container, Mapping, Sequence
from typing import Literal

from sqlalchemy import Connection, func, select

from auctioneer.scenario.documents import quoted
from server import actors, tokens
from server.names import as_seen
from server.problems import StateError, TokenError
from server.store import answers, lobby_events, onward_links, outbox, presence
from server.store.record import Record, changing, check_seat
from server.store.rows import Seat
from server.store.tables import seats

REPLACED = "this link has been replaced by a new one"
TERMS_FIRST = "accept the terms first, on the seat's page or by POST /seat/terms"
RENAMINGS = 20


def is_free(seat: Seat, connected: Container[int]) -> bool:
    return not (seat.claimed or seat.proxy or seat.withdrawn or seat.number in connected)


def free(record: Record) -> list[Seat]:
    connected = presence.connected(record.connection, record.id)
    return [seat for seat in record.seats() if is_free(seat, connected)]


def held(record: Record, holder: Seat) -> Seat:
    """The seat as it is now, provided that the token by which `holder` was found still opens it."""
    seat = record.seat(holder.number)
    if seat.token_hash != holder.token_hash:
        raise TokenError(REPLACED)
    return seat


def join(record: Record, room_hash: str, token_hash: str, name: str) -> str:
    """Give a free seat to the holder of a new token, or find the one it has. Returns the bidder's name."""
    if record["room_hash"] != room_hash:
        raise TokenError(REPLACED)
    for seat in record.seats():
        if seat.token_hash == token_hash:
            return seat.name
    record.require_open("join")
    # A seat that was invited by mail is kept for whoever got that.
    vacant = [seat for seat in free(record) if not seat.mailed]
    if not vacant:
        raise StateError("every seat is taken; ask the operator for one")
    # Someone who types the name on a free seat means that seat.
    seat = next((seat for seat in vacant if as_seen(seat.name) == as_seen(name)), vacant[0])
    name = _rename(record, seat, name, "room")
    record.set_seats({seat.number: {"name": name, "token_hash": token_hash, "claimed": True, "email": None}})
    return name


def claim(record: Record, holder: Seat, name: str | None) -> None:
    seat = held(record, holder)
    name = seat.name if name is None else _rename(record, seat, name, "link")
    if name != seat.name or not seat.claimed:
        record.set_seats({seat.number: {"name": name, "claimed": True}})


def reissue(record: Record, number: int, token_hash: str) -> None:
    """Replace a seat's link. No earlier seat leads to it any more, and the old link opens no later one."""
    _replace_link(record, number, token_hash)
    record.set_seats({number: {"came_from": None}})
    auction = record.id
    while following := onward_links.next_seat(record.connection, auction, number):
        with changing(record.connection, following[0], actor=record.actor) as later:
            # Again under the lock, since an edit may have renumbered it.
            if not (following := onward_links.next_seat(record.connection, auction, number)):
                return
            auction, number, _ = following
            _replace_link(later, number, tokens.hashed(tokens.new_secret()))


def _replace_link(record: Record, number: int, token_hash: str) -> None:
    """The operator sees the new one, so it must not open what the bidder entered."""
    seat = record.seat(number)
    record.set_seats({number: {"token_hash": token_hash, "concealed": not seat.bot, "mailed": False}})
    outbox.forget(record, seat.token_hash)
    answers.conceal(record, number)
    if record["status"] in ("running", "paused"):
        record.add_event("link-replaced", bidders=[seat.name])


def readdress(record: Record, number: int, email: str | None, site: str | None) -> None:
    """Mail gives a link to whoever has the address, so a new one replaces the link as `reissue` does."""
    record.require_open("change an address")
    check_seat(number, record["seats"])
    own = (seats.c.auction == record.id, seats.c.number == number)
    if record.connection.scalar(select(seats.c.email).where(*own)) == email:
        return
    record.set_seats({number: {"email": email, "mailed": False}})
    if email and site:
        reissue(record, number, tokens.hashed(tokens.new_secret()))
        outbox.invite(record, site, {number})


def _require_values(record: Record, action: str) -> None:
    record.require_open(action)
    if "ranks" in record.scenario()["bidders"][0]:
        raise StateError(f"cannot {action}: this auction goes by the ranks in its scenario")


def set_proxy(record: Record, holder: Seat, valuation: str | None) -> None:
    """Hand the seat to a proxy, or with no valuation take it back."""
    seat = held(record, holder)
    # A request that is sent again may find that its proxy has ended the auction.
    if record["status"] in ("finished", "failed") and valuation and _bids_from(record, seat, valuation):
        return
    _require_values(record, "change the proxy")
    if seat.withdrawn:
        raise StateError(seat.departure)
    columns: dict[str, object] = {"claimed": True, "bot": False, "proxy": valuation is not None}
    if valuation is not None:
        if seat.accepted is None and "terms" in record.scenario():
            raise StateError(TERMS_FIRST)
        columns |= {"valuation": valuation, "concealed": False}
        _call_proxies(record)
    record.set_seats({seat.number: columns})


def _bids_from(record: Record, seat: Seat, valuation: str) -> bool:
    """False of a concealed valuation, which a new link could otherwise find out by trial."""
    return seat.proxy and valuation == proxy_valuation(record.connection, record.id, seat)


def seat_bots(record: Record, dealt: Mapping[int, str], only_free: bool) -> None:
    """Put bots in these seats. Each bids the seat's play values, if it has any, and else those dealt."""
    _require_values(record, "add bots")
    vacant = free(record) if only_free else [seat for seat in record.seats() if not seat.withdrawn]
    own = select(*seats.c["number", "play_values"]).where(seats.c.auction == record.id)
    values = {row.number: row.play_values for row in record.connection.execute(own)}
    chosen = [seat for seat in vacant if seat.number in dealt]
    bot = {"proxy": True, "bot": True, "concealed": False}
    record.set_seats(
        {seat.number: {**bot, "valuation": values[seat.number] or dealt[seat.number]} for seat in chosen}
    )
    if chosen and record["status"] != "waiting":
        record.add_event("bots-added", bots=[seat.name for seat in chosen])
        _call_proxies(record)


def set_play_values(record: Record, dealt: Mapping[int, str]) -> None:
    _require_values(record, "give play values")
    record.set_seats({number: {"play_values": values} for number, values in dealt.items()})


def play_values(connection: Connection, auction: str, number: int) -> str | None:
    seat = (seats.c.auction == auction, seats.c.number == number)
    stored: str | None = connection.scalar(select(seats.c.play_values).where(*seat))
    return stored


def proxy_valuation(connection: Connection, auction: str, holder: Seat) -> str | None:
    seat = (seats.c.auction == auction, seats.c.number == holder.number)
    shown = (seats.c.token_hash == holder.token_hash, ~seats.c.concealed)
    stored: str | None = connection.scalar(select(seats.c.valuation).where(*seat, *shown))
    return stored


def operators_valuations(connection: Connection, auction: str) -> Sequence[str]:
    """Some of the valuations that the operator gave, from which to judge what the goods are worth."""
    given = func.coalesce(seats.c.play_values, seats.c.valuation)
    known = seats.c.bot | seats.c.play_values.is_not(None)
    return connection.scalars(select(given).where(seats.c.auction == auction, known).limit(50)).all()


def _call_proxies(record: Record) -> None:
    if record["status"] != "waiting":
        record.set(due=record.now)


def _rename(record: Record, seat: Seat, wanted: str, through: Literal["link", "room"]) -> str:
    """The seat's name from now on, for the caller to store. It can change only before the start."""
    name = wanted.strip()
    if record["status"] != "waiting" or name == seat.name.strip():
        return seat.name
    scenario = record.scenario()
    invited = [bidder["name"] for bidder in scenario["bidders"]]
    if through == "link" and scenario.get("binding"):
        raise StateError(f"name: bids in this auction bind, so the seat keeps the name {quoted(seat.name)}")
    others = (other for other in record.seats() if other.number != seat.number)
    if as_seen(name) in {as_seen(each) for other in others for each in (other.name, invited[other.number])}:
        raise StateError(f"name: {quoted(name)} is taken; add an initial or a number")
    if lobby_events.count(record, seat.number) >= RENAMINGS:
        raise StateError(f"name: this seat has been renamed {RENAMINGS} times, which is the limit")
    details = {"before": seat.name, "after": name, "invited": invited[seat.number], "through": through}
    lobby_events.add(record, "renamed", seat.number, by=actors.bidder(name), **details)
    return name
