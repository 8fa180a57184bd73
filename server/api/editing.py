"""Edit an auction before its start, and see beforehand what that would lose."""

from functools import partial
from hashlib import sha256
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Query, Request

from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place
from auctioneer.scenario.model import Scenario
from server import tokens
from server.api.access import AsOperator, NamedAuction
from server.api.auctions import Expect, SaidPurpose, Valuations, time_warnings
from server.api.bodies import Takes, link, mail_site, read_body
from server.api.retries import Repeatable
from server.api.sale_shapes import CheckedEdit, Edited
from server.api.shapes import SeatLink
from server.api.uploads import judged
from server.jobs import outside_input
from server.live.eraser import erase
from server.problems import RequestError
from server.running.starting import check_time_to_bid
from server.store import editing, housekeeping

router = APIRouter(prefix="/api/v1/auctions/{id}/scenario", tags=["Auctions"])


class _Asked(NamedTuple):
    change: editing.Edit
    tokens: list[str]
    digest: str


async def _asked(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    valuations: Valuations = "proxy",
    purpose: SaidPurpose = None,
    rename: Annotated[list[str] | None, Query(description="A good that has another name now")] = None,
    to: Annotated[list[str] | None, Query(description="The new name, for each `rename`")] = None,
    opened: Annotated[
        str | None, Query(description="The `key` of the act `edit` when the scenario was read")
    ] = None,
) -> _Asked:
    if len(set(rename or [])) != len(rename or []) or len(rename or []) != len(to or []):
        raise RequestError("give each good once, with one `to` for each", Place("rename"))
    renamed = dict(zip(rename or [], to or [], strict=True))
    body = await read_body(request, limits.SCENARIO_BYTES)
    _, given = await replica.store.read(housekeeping.given, mirror.id)
    earlier = {
        (name, valuation)
        for seat, each in zip(mirror.seats.values(), given, strict=False)
        for name in (seat.name, mirror.invited(seat))
        for valuation in (each.bot_values, each.play_values)
        if valuation
    }
    prepared, fitting = await judged(request, outside_input.prepare_edit, body, earlier, renamed)
    check_time_to_bid(replica, prepared.rules["closes"])
    made = [tokens.token_for(mirror.id, attempt.secret, "edit", name) for name, _ in prepared.bidders]
    hashes, play = [tokens.hashed(token) for token in made], valuations == "play"
    change = editing.Edit(prepared, hashes, fitting, play, mail_site(request), purpose, renamed, opened)
    return _Asked(change, made, sha256(body).hexdigest())


Asked = Annotated[_Asked, Depends(_asked)]


@router.post("/check")
async def check_edit(
    request: Annotated[Request, Takes(Scenario)], replica: AsOperator, mirror: NamedAuction, asked: Asked
) -> CheckedEdit:
    """Judge an edit, and say what it would lose and how much mail it would send. Nothing is stored."""
    plan = await replica.change(mirror.id, editing.plan, asked.change)
    return CheckedEdit(
        warnings=asked.change.prepared.warnings,
        losses=plan.losses,
        invitations=len(plan.to_invite),
        messages=len(plan.to_tell),
        key=plan.key,
    )


@router.put("")
async def edit_scenario(
    request: Annotated[Request, Takes(Scenario)],
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    asked: Asked,
    expect: Expect = None,
) -> Edited:
    """Replace the scenario before the start. Seats whose names remain keep their links."""
    change = asked.change
    edit = partial(editing.edit, change=change, expected=expect)
    await replica.change(mirror.id, attempt.once(edit, asked.digest))
    await erase(replica.store)
    new = [
        SeatLink(name=mirror.by_token[hashed].name, token=token, link=link(request, "/seat", token))
        for token, hashed in zip(asked.tokens, change.hashes, strict=True)
        if hashed in mirror.by_token
    ]
    warnings = change.prepared.warnings + time_warnings(replica, change.prepared)
    return Edited(id=mirror.id, bidders=new, warnings=warnings)
