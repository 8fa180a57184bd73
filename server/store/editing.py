"""Replace a scenario before the start. A seat whose name stays keeps its link, whatever its new number."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import bindparam, delete, insert, select, update

from auctioneer.engine.renamings import renamed
from auctioneer.scenario.documents import Json
from server.jobs.outside_input import Prepared
from server.store import erasure, lobby_events, outbox
from server.store.auctions import new_seat
from server.store.record import Record
from server.store.tables import lobby_events as lobby_table
from server.store.tables import presence, scenarios, seats

_NO_PROXY = {"proxy": False, "bot": False, "valuation": None}
_UNNAMED = {"name": "", "open": False}
_NO_PART_OF_A_BID = (
    "name",
    "opens_at",
    "round_seconds",
    "on_timeout",
    "disclosure",
    "seed",
    "bidders",
    "open_seats",
)


@dataclass(frozen=True)
class Edit:
    prepared: Prepared
    hashes: Sequence[str]
    """A token's hash for each bidder, in case its seat is new."""
    fitting: set[tuple[str, str]]
    """Each name and valuation, of those that the operator gave before, that the new scenario admits."""
    play: bool
    site: str | None
    """Where links in mail lead, if the server sends any."""


def edit(record: Record, change: Edit) -> None:
    record.require("edit the scenario", "waiting")
    prepared, connection = change.prepared, record.connection
    before, after = record.scenario(), json.loads(prepared.document)
    stored = select(seats).where(seats.c.auction == record.id).order_by(seats.c.number)
    old = [dict(row) for row in connection.execute(stored).mappings()]
    invited = [bidder["name"] for bidder in before["bidders"]]
    names = [name for name, _ in prepared.bidders]
    origins = _origins(names, [seat["name"] for seat in old], invited)
    listed = set(names)
    for number, at in enumerate(origins):
        if at is None or not before["bidders"][at].get("open") or after["bidders"][number].get("open"):
            continue
        # A stranger may have typed a new bidder's name, and must not get that seat. The bidder is new if it
        # has a new address, or if the open seat is still listed beside it.
        is_beside = invited[at] != names[number] and invited[at] in listed
        if is_beside or prepared.emails.get(number) not in (None, old[at]["email"]):
            origins[number] = None
    same_rules = _bid_on(before) == _bid_on(after)

    rows, stopped, to_invite = [], [], []
    for number, origin in enumerate(origins):
        row = new_seat(record.id, prepared, number, change.hashes[number], play=change.play)
        same_address = origin is not None and old[origin]["email"] == row["email"]
        if origin is not None:
            was = old[origin]
            same_limits = before["bidders"][origin] | _UNNAMED == after["bidders"][number] | _UNNAMED
            row = _kept(was, row, change.fitting, same_offer=same_rules and same_limits and same_address)
            if before.get("terms") != after.get("terms") or (was["mailed"] and not same_address):
                row["accepted"] = None
            if was["proxy"] and not row["proxy"]:
                stopped.append(row["name"])
            if not same_address:
                outbox.forget(record, was["token_hash"])
                row["mailed"] = False
        if row["email"] and not same_address:
            to_invite.append(number)
        rows.append(row | {"revision": record.revision})

    if _personal(old) - _personal(rows):
        erasure.owe(connection)
    for table in (seats, presence):
        connection.execute(delete(table).where(table.c.auction == record.id))
    connection.execute(insert(seats), rows)
    _renumber_events(record, origins)
    first_names = [name if at is None else invited[at] for name, at in zip(names, origins, strict=True)]
    if len(set(first_names)) == len(names):
        after = renamed(after, first_names)
    if not prepared.has_seed:
        # No route shows the seed before the end, so an edit cannot be asked to repeat it.
        after["seed"] = before["seed"]
    connection.execute(
        update(scenarios).where(scenarios.c.auction == record.id), {"document": json.dumps(after)}
    )
    record.set(**prepared.rules, seats=len(rows), edited=record.revision)
    changed = sorted(field for field in before | after if before.get(field) != after.get(field))
    lobby_events.add(record, "edited", fields=changed, bidders=stopped)
    if change.site and to_invite:
        outbox.invite(record, change.site, to_invite)


def _origins(names: list[str], present: list[str], invited: list[str]) -> list[int | None]:
    """For each name the seat that bears it, or else that was invited by it."""
    wanted = set(names)
    found = {name: number for number, name in enumerate(invited) if present[number] not in wanted}
    found |= {name: number for number, name in enumerate(present)}
    return [found.get(name) for name in names]


def _personal(rows: list[Json]) -> set[str]:
    return {row[column] for row in rows for column in ("name", "email", "valuation") if row[column]}


def _bid_on(document: Json) -> Json:
    return {field: value for field, value in document.items() if field not in _NO_PART_OF_A_BID}


def _kept(was: Json, new: Json, fitting: set[tuple[str, str]], *, same_offer: bool) -> Json:
    """A bidder's own proxy stays only if it would bid for what the bidder meant it to."""
    row = was | {"number": new["number"], "email": new["email"]}
    if not ((new["name"], was["valuation"]) in fitting if was["bot"] else same_offer):
        row |= _NO_PROXY
    if (new["name"], was["play_values"]) not in fitting:
        row["play_values"] = None
    if new["bot"]:
        row |= {field: new[field] for field in (*_NO_PROXY, "readers")}
    elif new["play_values"]:
        row |= {"play_values": new["play_values"]} | (_NO_PROXY if row["bot"] else {})
    return row


def _renumber_events(record: Record, origins: list[int | None]) -> None:
    numbers = {origin: number for number, origin in enumerate(origins)}
    own = lobby_table.c.auction == record.id
    events = select(*lobby_table.c["seq", "seat"]).where(own, lobby_table.c.seat.is_not(None))
    if moved := [{"at": row.seq, "seat": numbers.get(row.seat)} for row in record.connection.execute(events)]:
        record.connection.execute(update(lobby_table).where(own, lobby_table.c.seq == bindparam("at")), moved)
