"""Who sits where: names, links, proxies and play values."""

from collections.abc import Container, Mapping, Sequence
from typing import Literal

from sqlalchemy import Connection, func, select

from auctioneer.engine.log import write_entry
from auctioneer.engine.renamings import round_renamed
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import Place
from server import actors, tokens
from server.names import as_seen
from server.problems import StateError, TokenError
from server.store import answers, erasure, lobby_events, onward_links, outbox, presence, readers
from server.store.record import Record, changing, check_seat
from server.store.rows import Seat
from server.store.tables import seats

REPLACED = "this link has been replaced by a new one"
TERMS_FIRST = "accept the terms first, on the seat's page or by POST /seat/terms"
NO_SEAT = "every seat is taken or kept for a named bidder; ask the operator for one"
RENAMINGS = 20


def is_free(seat: Seat, connected: Container[int]) -> bool:
    return not (seat.claimed or seat.proxy or seat.withdrawn or seat.number in connected)


def free(record: Record) -> list[Seat]:
    connected = presence.connected(record.connection, record.id)
    return [seat for seat in record.seats() if is_free(seat, connected)]


def is_open(seat: Seat, scenario: Json) -> bool:
    """Whether the seat is for anyone, and so may go to the room or to a bot while it is free."""
    return scenario["bidders"][seat.number].get("open", False) and not seat.has_address


def is_open_bot(seat: Seat, scenario: Json) -> bool:
    """Whether a bot keeps the seat for nobody in particular, so that a person may take it over."""
    return seat.bot and not (seat.claimed or seat.withdrawn) and is_open(seat, scenario)


def on_offer(record: Record) -> list[Seat]:
    scenario = record.scenario()
    return [seat for seat in free(record) if is_open(seat, scenario)]


def held(record: Record, holder: Seat) -> Seat:
    """The seat as it is now, provided that the token by which `holder` was found still opens it."""
    seat = record.seat(holder.number)
    if seat.token_hash != holder.token_hash:
        raise TokenError(REPLACED)
    return seat


def join(record: Record, room_hash: str, token_hash: str, name: str) -> str:
    """Give an open seat to the holder of a new token, or find the one it has. Returns the bidder's name."""
    if record["room_hash"] != room_hash:
        raise TokenError(REPLACED)
    for seat in record.seats():
        if seat.token_hash == token_hash:
            return seat.name
    record.require_open("join")
    if not (vacant := on_offer(record)):
        raise StateError(NO_SEAT)
    # Someone who types the name on a free seat means that seat.
    seat = next((seat for seat in vacant if as_seen(seat.name) == as_seen(name)), vacant[0])
    name = _rename(record, seat, name, "room")
    record.set_seats({seat.number: {"name": name, "token_hash": token_hash, "claimed": True}})
    return name


def claim(record: Record, holder: Seat, name: str | None) -> None:
    seat = held(record, holder)
    is_new = name is not None and name.strip() not in (seat.name.strip(), seat.called)
    if name and is_new and is_open_bot(seat, record.scenario()):
        if record["purpose"] == "class":
            take_over(record, seat, name, "link", seat.token_hash)
        else:
            record.set_seats({seat.number: _named(record, seat, name, "link") | {"claimed": True}})
    elif name and is_new:
        record.set_seats({seat.number: {"name": _rename(record, seat, name, "link"), "claimed": True}})
    elif not seat.claimed:
        record.set_seats({seat.number: {"claimed": True}})


def take_over(
    record: Record, seat: Seat, name: str, through: Literal["link", "room"], token_hash: str
) -> str:
    """Give a bot's seat to a person, who plays with its values from the first question that it has left."""
    _require_bidding(record, seat)
    naming = _named(record, seat, name, through)
    values = play_values(record.connection, record.id, seat.number)
    own = (seats.c.auction == record.id, seats.c.number == seat.number)
    values = values or record.connection.scalar(select(seats.c.valuation).where(*own))
    if record["status"] != "waiting":
        called = {"after": naming["called"]} if "called" in naming else {}
        record.add_event("taken-over", bidders=[naming.get("name", seat.name)], **called)
    taken = {"claimed": True, "bot": False, "proxy": False, "valuation": None, "readers": ""}
    record.set_seats({seat.number: naming | taken | {"play_values": values, "token_hash": token_hash}})
    return name.strip()


def _named(record: Record, seat: Seat, name: str, through: Literal["link", "room"]) -> Json:
    """The columns for whoever takes a bot's seat. Closed rounds hold its bids under the name that it has."""
    if record["round"] <= 1:
        return {"name": _rename(record, seat, name, through)}
    record.require_open("take the seat")
    _check_unused(record, seat, name.strip(), record.scenario())
    return {"called": name.strip()}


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
    record.set_seats({number: {"token_hash": token_hash, "guesses": 0, "mailed": False}})
    outbox.forget(record, seat.token_hash)
    answers.end_guessing(record, number)
    if record["status"] in ("running", "paused", "closed"):
        record.add_event("link-replaced", bidders=[seat.name])


def vacate(record: Record, number: int) -> None:
    """Make an open seat free again, with nothing left of whoever had it."""
    record.require("vacate a seat", "waiting")
    seat, scenario = record.seat(number), record.scenario()
    if not is_open(seat, scenario):
        raise StateError("cannot vacate: it is kept for a named bidder")
    if is_free(seat, ()):
        return
    invited = scenario["bidders"][number]["name"]
    _replace_link(record, number, tokens.hashed(tokens.new_secret()))
    unset = ("valuation", "accepted", "withdrawn", "withdrawn_by", "person", "came_from", "told")
    blank = dict.fromkeys(unset) | dict.fromkeys(("claimed", "proxy", "bot", "held"), False)
    record.set_seats({number: blank | {"name": invited}})
    presence.forget(record.connection, record.id, number)
    lobby_events.forget_renamings(record, number)
    erasure.owe(record.connection)


def readdress(record: Record, number: int, email: str | None, site: str | None) -> None:
    """Mail gives a link to whoever has the address, so a new one replaces the link as `reissue` does."""
    record.require_open("change an address")
    check_seat(number, record["seats"])
    own = (seats.c.auction == record.id, seats.c.number == number)
    if record.connection.scalar(select(seats.c.email).where(*own)) == email:
        return
    record.set_seats({number: {"email": email, "mailed": False}})
    record.set(readdressed=record.revision)
    if email and site:
        reissue(record, number, tokens.hashed(tokens.new_secret()))
        outbox.invite(record, site, {number})


def _require_values(record: Record, action: str) -> None:
    record.require_open(action)
    if record["status"] != "waiting" and record["closes"] is not None and record["closes"] <= record.now:
        raise StateError(f"cannot {action}: bidding has closed")
    if "ranks" in record.scenario()["bidders"][0]:
        raise StateError(f"cannot {action}: this auction goes by the ranks in its scenario")


def set_proxy(record: Record, holder: Seat, valuation: str, shown: str) -> bool:
    """Hand the seat to a proxy. False if it is too late, which is not raised, lest a miss go uncounted."""
    seat = held(record, holder)
    # A request that is sent again may find that its proxy has ended the auction.
    if record["status"] in ("finished", "failed") and seat.proxy:
        return _bids_from(record, seat, valuation, shown)
    if seat.submitted:
        # Other values would seem to change a list that they do not touch.
        return seat.proxy and _bids_from(record, seat, valuation, shown)
    _require_bidding(record, seat)
    if seat.accepted is None and "terms" in record.scenario():
        raise StateError(TERMS_FIRST)
    _take_seat(record, seat, {"proxy": True, "valuation": valuation} | readers.columns(shown))
    _call_proxies(record)
    return True


def stop_proxy(record: Record, holder: Seat) -> None:
    seat = held(record, holder)
    _require_bidding(record, seat)
    _take_seat(record, seat, {"proxy": False})


def _take_seat(record: Record, seat: Seat, columns: Json) -> None:
    """The log names the seats that bots bid for, so it must also say when the bids become a person's."""
    if seat.bot and record["status"] != "waiting":
        record.add_event("taken-over", bidders=[seat.name])
    record.set_seats({seat.number: {"claimed": True, "bot": False, "told": None} | columns})


def _require_bidding(record: Record, seat: Seat) -> None:
    _require_values(record, "change the proxy")
    if seat.withdrawn:
        raise StateError(seat.departure)


def _bids_from(record: Record, seat: Seat, valuation: str, shown: str) -> bool:
    own = (seats.c.auction == record.id) & (seats.c.number == seat.number)
    chosen = select(seats.c.valuation == valuation, readers.may_read(seats, shown)).where(own)
    same, readable = record.connection.execute(chosen).one()
    return bool((readable or readers.may_tell(record.connection, seats, own, same)) and same)


def seat_bots(record: Record, dealt: Mapping[int, str], only_open: bool) -> None:
    """Put bots in these seats. Each bids the seat's play values, if it has any, and else those dealt."""
    _require_values(record, "add bots")
    vacant = on_offer(record) if only_open else [seat for seat in record.seats() if not seat.withdrawn]
    own = select(*seats.c["number", "play_values"]).where(seats.c.auction == record.id)
    values = {row.number: row.play_values for row in record.connection.execute(own)}
    chosen = [seat for seat in vacant if seat.number in dealt]
    bot = {"proxy": True, "bot": True, **readers.columns(readers.ANYONE)}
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


def proxy_valuation(connection: Connection, auction: str, holder: Seat, shown: str) -> str | None:
    seat = (seats.c.auction == auction, seats.c.token_hash == holder.token_hash)
    stored: str | None = connection.scalar(
        select(seats.c.valuation).where(*seat, readers.may_read(seats, shown))
    )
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
    """Log the seat's name from now on, and return it for the caller to store."""
    name, scenario = wanted.strip(), record.scenario()
    invited = [bidder["name"] for bidder in scenario["bidders"]]
    if cause := _why_name_stays(record, seat, scenario):
        raise StateError(f"{cause}, so the seat keeps the name {quoted(seat.name)}", Place("name"))
    _check_unused(record, seat, name, scenario)
    if lobby_events.count(record, seat.number) >= RENAMINGS:
        raise StateError(f"this seat has been renamed {RENAMINGS} times, which is the limit", Place("name"))
    details = {"before": seat.name, "after": name, "invited": invited[seat.number], "through": through}
    lobby_events.note(record, "renamed", seat.number, by=actors.bidder(name), **details)
    if asked := record.position("asked"):
        record.set_position(asked=write_entry(round_renamed(asked, seat.name, name)))
    return name


def _check_unused(record: Record, seat: Seat, name: str, scenario: Json) -> None:
    others = (other for other in record.seats() if other.number != seat.number)
    used = (
        each
        for other in others
        for each in (other.name, other.called, scenario["bidders"][other.number]["name"])
    )
    if as_seen(name) in {as_seen(each) for each in used if each}:
        raise StateError(f"{quoted(name)} is taken; add an initial or a number", Place("name"))


def _why_name_stays(record: Record, seat: Seat, scenario: Json) -> str | None:
    if record["status"] == "waiting":
        return "bids in this auction bind" if scenario["binding"] and not is_open(seat, scenario) else None
    # The first round asks every seat, so it is still open while any is free.
    is_first_round = record["status"] in ("running", "paused") and record["round"] <= 1
    is_taken = seat.claimed or seat.withdrawn
    return None if is_first_round and is_open(seat, scenario) and not is_taken else "the auction has started"
