"""Edit, copy, archive and delete an auction."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Request

from auctioneer.scenario import limits
from auctioneer.scenario.model import Scenario
from server import tokens
from server.api.access import AsOperator, NamedAuction
from server.api.auction_shapes import AuctionState, Created
from server.api.auctions import Valuations, created, steer, time_warnings
from server.api.bodies import Takes, link, mail_site, read_body
from server.api.retries import Repeatable
from server.api.sale_shapes import Deleted, Edited
from server.api.shapes import SeatLink
from server.api.uploads import judged
from server.jobs import outside_input
from server.live.eraser import erase
from server.problems import MissingError
from server.store import editing, housekeeping

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["Auctions"])


@router.put("/scenario")
async def edit_scenario(
    request: Annotated[Request, Takes(Scenario)],
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    valuations: Valuations = "proxy",
) -> Edited:
    """Replace the scenario before the start. Seats whose names remain keep their links."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    _, given = await replica.store.read(housekeeping.given, mirror.id)
    earlier = {
        (name, valuation)
        for seat, each in zip(mirror.seats.values(), given, strict=False)
        for name in (seat.name, mirror.invited(seat))
        for valuation in (each.bot_values, each.play_values)
        if valuation
    }
    prepared, fitting = await judged(request, outside_input.prepare_edit, body, earlier)
    made = [tokens.token_for(mirror.id, attempt.secret, "edit", name) for name, _ in prepared.bidders]
    hashes = [tokens.hashed(token) for token in made]
    change = editing.Edit(prepared, hashes, fitting, valuations == "play", mail_site(request))
    await replica.change(mirror.id, editing.edit, change)
    await erase(replica.store)
    new = [
        SeatLink(name=mirror.by_token[hashed].name, token=token, link=link(request, "/seat", token))
        for token, hashed in zip(made, hashes, strict=True)
        if hashed in mirror.by_token
    ]
    warnings = prepared.warnings + time_warnings(replica, prepared)
    return Edited(id=mirror.id, bidders=new, warnings=warnings)


@router.post("/copy", status_code=201)
async def copy_auction(
    request: Request, replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> Created:
    """A new auction with the same rules, seats, bots and play values, and new links. It invites nobody."""
    document, given = await replica.store.read(housekeeping.given, mirror.id)
    document["seed"] = None
    if "opens_at" in document and (
        mirror.status != "waiting"
        or datetime.fromisoformat(document["opens_at"]).timestamp() <= replica.store.now()
    ):
        del document["opens_at"]
    prepared = await judged(request, outside_input.prepare, json.dumps(document).encode())
    prepared = replace(
        prepared,
        bidders=[(name, each.bot_values) for (name, _), each in zip(prepared.bidders, given, strict=True)],
        emails={number: each.email for number, each in enumerate(given) if each.email},
        play_values={number: each.play_values for number, each in enumerate(given) if each.play_values},
    )
    return await created(request, replica, attempt, prepared, ("copy", mirror.id), site=None)


@router.post("/archive")
async def archive(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Take the auction out of the default list. Its links go on working."""
    return await steer(replica, mirror, lambda record: record.set(archived=True))


@router.delete("/archive")
async def restore(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Put the auction back in the default list."""
    return await steer(replica, mirror, lambda record: record.set(archived=False))


@router.delete("")
async def delete_auction(replica: AsOperator, mirror: NamedAuction) -> Deleted:
    """Remove an auction that is not running or paused, with all that was stored of it."""
    await replica.store.write(housekeeping.remove, mirror.id)
    replica.rounds.forget(mirror.id)
    with suppress(MissingError):
        await replica.mirrors.fresh(mirror.id)
    await erase(replica.store)
    return Deleted(deleted=mirror.id)
