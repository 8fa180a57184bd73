"""Make auctions, and move them from one status to the next."""

from collections.abc import Sequence
from typing import Literal

from sqlalchemy import Connection, func, insert, select

from auctioneer.engine.log import outcome_entry, scenario_entry, write_entry
from auctioneer.engine.renamings import renamed
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from server.actors import HOUSE
from server.jobs.outside_input import Prepared
from server.jobs.purposes import Purpose
from server.problems import StateError
from server.store import answers, deadlines, lobby_events, outbox, readers
from server.store.database import clock, insert_new
from server.store.record import Record, changing
from server.store.rows import NOT_ENDED
from server.store.tables import auctions, positions, scenarios
from server.store.tables import seats as seat_table

_BLANK_SEAT = {column.name: None if column.nullable else False for column in seat_table.c}

SET_GOING = ("running", "closed", "finished", "failed")
"""Where a start or a resumption leads by itself, perhaps before a request for it is sent again."""


def create(
    connection: Connection,
    auction: str,
    prepared: Prepared,
    fingerprint: str,
    room_hash: str,
    seat_hashes: Sequence[str],
    *,
    play: bool,
    owner: str | None = None,
    site: str | None = None,
    purpose: Purpose | None = None,
) -> None:
    """Store a new auction, unless this same request made it before.

    `play` turns proxies into play values. With a `site` for the links, bidders are invited by mail.
    """
    row = {**prepared.rules, "id": auction, "seats": len(seat_hashes), "room_hash": room_hash}
    row |= {"created": clock(connection), "version": 1, "status": "waiting", "round": 0, "missing": 0}
    row |= {"overdue": False, "log_length": 0, "log_head": "", "owner": owner, "purpose": purpose}
    if not insert_new(connection, auctions, row):
        earlier = select(scenarios.c.fingerprint).where(scenarios.c.auction == auction)
        if connection.scalar(earlier) != fingerprint:
            raise StateError("Idempotency-Key: this key was used for another scenario")
        return
    connection.execute(
        insert(scenarios), {"auction": auction, "document": prepared.document, "fingerprint": fingerprint}
    )
    connection.execute(insert(positions), {"auction": auction, "revision": 1, "progress": "{}"})
    rows = [new_seat(auction, prepared, *each, play=play) for each in enumerate(seat_hashes)]
    connection.execute(insert(seat_table), rows)
    if site and prepared.emails:
        with changing(connection, auction) as record:
            outbox.invite(record, site)


def new_seat(auction: str, prepared: Prepared, number: int, token_hash: str, *, play: bool) -> Json:
    """A value for every column."""
    name, valuation = prepared.bidders[number]
    play = play and not prepared.ranked
    bot = valuation is not None and not play
    seat: Json = {**_BLANK_SEAT, "auction": auction, "number": number, "revision": 1, "name": name}
    seat |= {"token_hash": token_hash, "proxy": bot, "bot": bot, "email": prepared.emails.get(number)}
    play_values = valuation if play else prepared.play_values.get(number)
    seat |= {"readers": readers.ANYONE if bot else "", "guesses": 0}
    return seat | {"valuation": valuation if bot else None, "play_values": play_values}


def counts(connection: Connection) -> dict[str, int]:
    rows = connection.execute(select(auctions.c.status, func.count()).group_by(auctions.c.status))
    return {row[0]: row[1] for row in rows}


def due_to_open(connection: Connection, now: float) -> Sequence[str]:
    """The auctions that are still waiting, though their `opens_at` has come."""
    due = select(auctions.c.id).where(auctions.c.status == "waiting", auctions.c.opens <= now)
    return connection.scalars(due).all()


def gone_from_lobby(record: Record) -> dict[tuple[str, str], list[str]]:
    """The names of the seats that are withdrawn, by the reason and by who did it."""
    gone: dict[tuple[str, str], list[str]] = {}
    chosen = select(*seat_table.c["name", "withdrawn", "withdrawn_by"]).order_by(seat_table.c.number)
    for seat in record.connection.execute(chosen.where(seat_table.c.auction == record.id)):
        if seat.withdrawn:
            gone.setdefault((seat.withdrawn, seat.withdrawn_by or HOUSE), []).append(seat.name)
    return gone


def pause(record: Record) -> None:
    if record["status"] != "paused":
        record.require("pause", "running")
        deadlines.hold(record)
        record.add_event("paused")
        record.set(status="paused")


def resume(record: Record) -> None:
    if record["status"] not in SET_GOING:
        record.require("resume", "paused")
        deadlines.give_back(record)
        record.add_event("resumed")
        record.set(status="running", due=record.now)


def cancel(record: Record) -> None:
    if record["status"] != "cancelled":
        record.require("cancel", *NOT_ENDED)
        lobby_events.note(record, "cancelled")
        stop(record, "cancelled", "cancelled by the operator")


def stop(record: Record, status: Literal["cancelled", "failed"], reason: str) -> None:
    """End an auction from what is stored, without the engine, which may be the thing at fault."""
    if record["status"] == "waiting":
        open_log(record)
    result = Result(
        id=record.id,
        status=status,
        reason=reason,
        format=record["format"],
        rounds=max(record["round"] - 1, 0),
        settlement_rounds=record.position("progress").get("settlement_rounds", 0),
        withdrawn=[seat.name for seat in record.seats() if seat.is_struck],
        seed=record.scenario()["seed"],
    )
    answers.forget_unlogged(record)
    record.add_entry(outcome_entry(result, {}))
    record.end(status, write_entry(result.to_json()))
    outbox.auction_ended(record)


def open_log(record: Record) -> None:
    """Not done at creation, since people give their names in the lobby."""
    document = renamed(record.scenario(), [seat.name for seat in record.seats()])
    record.add_entry(scenario_entry(record.id, Scenario.model_validate(document)))
    lobby_events.move_to_log(record)
