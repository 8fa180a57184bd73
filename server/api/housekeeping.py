"""Copy, archive and delete an auction."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request

from server.api.access import AsOperator, NamedAuction
from server.api.auction_shapes import AuctionState, Created
from server.api.auctions import Expect, created, steer
from server.api.retries import Repeatable
from server.api.sale_shapes import Deleted
from server.api.uploads import judged
from server.jobs import outside_input
from server.live.eraser import erase
from server.problems import MissingError
from server.store import housekeeping

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["Auctions"])


@router.post("/copy", status_code=201)
async def copy_auction(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    closes_at: Annotated[str | None, Query(description="When the copy's bidding closes")] = None,
) -> Created:
    """A new auction with the same rules, seats, bots and play values, and new links. It invites nobody."""
    document, given = await replica.store.read(housekeeping.given, mirror.id)
    document["seed"] = None
    if "opens_at" in document and (
        mirror.status != "waiting"
        or datetime.fromisoformat(document["opens_at"]).timestamp() <= replica.store.now()
    ):
        del document["opens_at"]
    closes = document.get("closes_at")
    has_passed = bool(closes and datetime.fromisoformat(closes).timestamp() <= replica.store.now())
    if is_over := has_passed and not closes_at:
        del document["closes_at"]
    if closes_at:
        document["closes_at"] = closes_at
    prepared = await judged(request, outside_input.prepare, json.dumps(document).encode())
    prepared = replace(
        prepared,
        warnings=prepared.warnings
        + ["Its closing time had passed, so the copy has none; set one."] * is_over,
        bidders=[(name, each.bot_values) for (name, _), each in zip(prepared.bidders, given, strict=True)],
        emails={number: each.email for number, each in enumerate(given) if each.email},
        play_values={number: each.play_values for number, each in enumerate(given) if each.play_values},
    )
    asked = "copy", mirror.id, *filter(None, [closes_at])
    return await created(request, replica, attempt, prepared, asked, mirror.row.purpose, site=None)


@router.post("/archive")
async def archive(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Take the auction out of the default list. Its links go on working."""
    return await steer(replica, mirror, lambda record: record.set(archived=True))


@router.delete("/archive")
async def restore(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Put the auction back in the default list."""
    return await steer(replica, mirror, lambda record: record.set(archived=False))


@router.delete("")
async def delete_auction(replica: AsOperator, mirror: NamedAuction, expect: Expect = None) -> Deleted:
    """Remove an auction that is not running or paused, with all that was stored of it."""
    await replica.store.write(housekeeping.remove, mirror.id, expect)
    replica.rounds.forget(mirror.id)
    with suppress(MissingError):
        await replica.mirrors.fresh(mirror.id)
    await erase(replica.store)
    return Deleted(deleted=mirror.id)
