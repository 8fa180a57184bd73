"""The operator's routes for making, steering and watching auctions."""

import json
from collections.abc import Awaitable, Callable
from functools import partial
from hashlib import sha256
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from server import tokens
from server.api.access import (
    AsMonitor,
    AsOperator,
    AsProjector,
    NamedAuction,
    Watcher,
    operator_name,
    while_allowed,
)
from server.api.auction_shapes import (
    AuctionPage,
    AuctionState,
    Created,
    Extension,
    ListedAuction,
    Overview,
    Projection,
)
from server.api.bodies import LAST_NUMBER, Limit, Takes, form, link, mail_site, read_body
from server.api.retries import Attempt, Repeatable
from server.api.shapes import Link, SeatLink, Written
from server.api.uploads import judged
from server.api.waiting import EventStream, Wait, events, stream, until
from server.api.written_states import State
from server.jobs import purposes
from server.jobs.outside_input import Prepared, prepare
from server.jobs.purposes import Purpose
from server.live.eraser import erase
from server.live.mirror import OPERATOR, Mirror
from server.running.replica import Replica
from server.running.starting import check_time_to_bid, start_now
from server.store import acts, auctions, deadlines, entries, housekeeping, outbox, presence
from server.store.record import Record, written_time

router = APIRouter(prefix="/api/v1/auctions", tags=["Auctions"])

_OPENING_SECONDS = 10

Valuations = Annotated[
    Literal["proxy", "play"],
    Query(description="Whether valuations go to proxies, or to people as play values"),
]
SaidPurpose = Annotated[
    Purpose | None, Query(description="What the auction is for. Acts that do not suit that are then refused")
]
Expect = Annotated[
    str | None, Query(max_length=64, description="The act's `key`; 409 if its consequence has changed since")
]


@router.post("", status_code=201)
async def create_auction(
    request: Annotated[Request, Takes(Scenario)],
    replica: AsOperator,
    attempt: Repeatable,
    valuations: Valuations = "proxy",
    purpose: SaidPurpose = None,
    own_bots: Annotated[
        bool, Query(description="Only the operator's own programs will bid, so any deficit is its own doing")
    ] = False,
) -> Created:
    """Make an auction from a scenario. The links in the reply cannot be shown again."""
    body = await read_body(request, limits.SCENARIO_BYTES)
    prepared = await judged(request, prepare, body, own_bots)
    play = valuations == "play"
    if purpose:
        purposes.check(purpose, json.loads(prepared.document), play=play)
    asked = valuations, sha256(body).hexdigest(), *([purpose] if purpose else [])
    return await created(
        request, replica, attempt, prepared, asked, purpose, play=play, site=mail_site(request)
    )


async def created(
    request: Request,
    replica: Replica,
    attempt: Attempt,
    prepared: Prepared,
    asked: tuple[str, ...],
    purpose: Purpose | None,
    *,
    play: bool = False,
    site: str | None,
) -> Created:
    """Store a new auction. `asked` tells this request from another one under the same Idempotency-Key."""
    check_time_to_bid(replica, prepared.rules["closes"])
    secret = attempt.secret
    auction = tokens.auction_id(secret)
    room = tokens.token_for(auction, secret, "room")
    seats = [tokens.token_for(auction, secret, number) for number in range(len(prepared.bidders))]
    fingerprint = tokens.derived(secret, *asked).hex()
    await replica.store.write(
        partial(auctions.create, play=play, owner=operator_name(request), site=site, purpose=purpose),
        *(auction, prepared, fingerprint, tokens.hashed(room), [tokens.hashed(token) for token in seats]),
    )
    seat_page = link(request, "/seat")
    return Created(
        id=auction,
        link=link(request, f"/auctions/{auction}"),
        bidders=[
            SeatLink(name=name, token=token, link=f"{seat_page}#{token}")
            for (name, _), token in zip(prepared.bidders, seats, strict=True)
        ],
        room=Link(token=room, link=link(request, "/join", room)),
        warnings=prepared.warnings + time_warnings(replica, prepared),
    )


def time_warnings(replica: Replica, prepared: Prepared) -> list[str]:
    opens = prepared.rules["opens"]
    return (
        ["opens_at has passed, so the auction starts at once."]
        if opens and opens <= replica.store.now()
        else []
    )


@router.get("")
async def list_auctions(
    request: Request,
    replica: AsOperator,
    after: Annotated[int | None, Query(ge=0, le=LAST_NUMBER)] = None,
    limit: Limit = 100,
    q: Annotated[str, Query(max_length=200, description="Words in the name, format, status or owner")] = "",
    archived: Annotated[bool, Query(description="The archive, in place of the others")] = False,
) -> AuctionPage:
    """The auctions, newest first."""
    search = housekeeping.Search(operator_name(request), archived, q)
    rows = await replica.store.read(housekeeping.listed, search, after, limit + 1)
    items = [
        ListedAuction.model_validate(row._asdict() | {"created": written_time(row.created)}, extra="ignore")
        for row in rows[:limit]
    ]
    return AuctionPage(items=items, next=rows[limit - 1].number if len(rows) > limit else None)


@router.get("/{id}")
async def read_auction(
    request: Request,
    watcher: AsMonitor,
    wait: Wait = 0,
    after: Annotated[int | None, Query(description="Wait only until a later round than this opens")] = None,
) -> AuctionState:
    """Where an auction stands. `wait` holds the request until it ends, or is `closed`."""
    replica, mirror = watcher.replica, watcher.mirror

    def has_news() -> bool:
        return (after is not None and mirror.round > after) or mirror.status == "closed"

    await until(replica, mirror, OPERATOR, has_news, wait)
    return await while_allowed(request, partial(operator_state, replica, mirror, watcher.is_operator))()


@router.get("/{id}/events", **events(AuctionState))
async def watch_auction(request: Request, watcher: AsMonitor) -> EventStream:
    """Server-sent events: the auction's state, now and whenever it changes."""
    replica, mirror = watcher.replica, watcher.mirror
    return _watch(request, watcher, partial(operator_state, replica, mirror, watcher.is_operator))


@router.get("/{id}/scenario", response_model=Annotated[Json, Written(Scenario)])
async def read_scenario(watcher: AsMonitor) -> Json:
    """The scenario with the bidders' present names and no valuation. The seed is null until the end.

    Only the operator is shown the bidders' addresses, and the `metadata`.
    """
    mirror = watcher.mirror
    addressed = await watcher.replica.store.read(outbox.progress, mirror.id) if watcher.is_operator else []
    emails = {seat["name"]: {"email": seat["email"]} for seat in addressed}
    scenario = mirror.scenario.model_dump(mode="json")
    bidders = [bidder | emails.get(bidder["name"], {}) for bidder in scenario["bidders"]]
    for seat in mirror.seats.values():
        if not mirror.is_open(seat):
            bidders[seat.number].pop("open", None)
    if watcher.is_operator:
        owners = [(scenario, None), *((bidders[seat.number], seat) for seat in mirror.seats.values())]
        for part, owner in owners:
            if (metadata := mirror.metadata(owner)) is not None:
                part["metadata"] = metadata
    seating = {"open_seats": sum("open" in bidder for bidder in bidders), "bidders": bidders}
    return scenario | seating | {"seed": mirror.result["seed"] if mirror.result else None}


@router.post("/{id}/start")
async def start(
    replica: AsOperator,
    mirror: NamedAuction,
    empty: Annotated[Literal["wait", "withdraw"], Query(description="What becomes of free seats")] = "wait",
    expect: Expect = None,
) -> AuctionState:
    """Open the first round. If proxies hold every seat, the auction then runs by itself."""
    await start_now(replica, mirror.id, empty == "withdraw", expect)
    await until(replica, mirror, OPERATOR, lambda: mirror.round > 0, _OPENING_SECONDS)
    return await operator_state(replica, mirror)


@router.post("/{id}/pause")
async def pause(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Stop the deadline's clock, and close no round. Answers are still accepted."""
    return await steer(replica, mirror, acts.guarded("pause", auctions.pause))


@router.post("/{id}/resume")
async def resume(replica: AsOperator, mirror: NamedAuction) -> AuctionState:
    """Go on after a pause."""
    return await steer(replica, mirror, acts.guarded("resume", auctions.resume))


@router.post("/{id}/cancel")
async def cancel(replica: AsOperator, mirror: NamedAuction, expect: Expect = None) -> AuctionState:
    """End the auction with no sale."""
    await replica.change(mirror.id, acts.guarded("cancel", auctions.cancel, expect))
    await erase(replica.store)
    return await operator_state(replica, mirror)


@router.post("/{id}/extend")
async def extend(
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    given: Annotated[Extension, form(Extension)],
    expect: Expect = None,
) -> AuctionState:
    """Give the open round more time, or put off its `closes_at`."""
    add_time = acts.guarded("extend", partial(deadlines.extend, seconds=given.seconds), expect)
    return await steer(replica, mirror, attempt.once(add_time, given.seconds))


@router.get("/{id}/projector")
async def read_projector(watcher: AsProjector) -> Projection:
    """The state with nothing private in it, for a screen that all can see."""
    return await _projection(watcher.replica, watcher.mirror)


@router.get("/{id}/projector/events", **events(Projection))
async def watch_projector(request: Request, watcher: AsProjector) -> EventStream:
    """Server-sent events: the projector's state, now and whenever it changes."""
    return _watch(request, watcher, partial(_projection, watcher.replica, watcher.mirror))


def _watch(request: Request, watcher: Watcher, overview: Callable[[], Awaitable[Overview]]) -> EventStream:
    async def view() -> State:
        return State.of(watcher.mirror, await overview())

    return stream(watcher.replica, watcher.mirror, OPERATOR, while_allowed(request, view))


async def steer(replica: Replica, mirror: Mirror, work: Callable[[Record], object]) -> AuctionState:
    await replica.change(mirror.id, work)
    return await operator_state(replica, mirror)


async def connected_seats(replica: Replica, mirror: Mirror) -> set[int]:
    reported = await replica.store.read(presence.connected, mirror.id)
    return reported | replica.presence.unreported(mirror)


async def operator_state(replica: Replica, mirror: Mirror, steers: bool = True) -> AuctionState:
    connected = await connected_seats(replica, mirror)
    latest = await replica.store.read(entries.latest_events, mirror.id)
    return AuctionState.of(mirror, connected, latest, replica.store.now(), steers=steers)


async def _projection(replica: Replica, mirror: Mirror) -> Projection:
    return Projection.of(mirror, await connected_seats(replica, mirror), replica.store.now())
