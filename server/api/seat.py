"""A seat's routes."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.sse import ServerSentEvent

from auctioneer.scenario.documents import Json
from auctioneer.scenario.valuations import ValuationDocument
from server.api import sale_shapes, scenario_shapes, seat_shapes, views
from server.api.access import AsSeat, SeatHolder, bearer
from server.api.bodies import link, raw_reply, read_form, reply
from server.api.openapi import FILE, Events, documented
from server.api.uploads import judged, uploaded
from server.api.waiting import EVENT_ROUTE, Wait, stream, until
from server.jobs import outside_input
from server.problems import StateError, TokenError
from server.running.going_on import onward_token
from server.store import departures, seats, terms

router = APIRouter(prefix="/api/v1/seat", tags=["Seat"])


@router.get("")
@documented(seat_shapes.SeatState)
async def read_seat(holder: AsSeat, wait: Wait = 0) -> Response:
    """The open question, or the result. `wait` holds the request until there is one or the other."""
    return await state_reply(holder, wait)


@router.get("/events", **EVENT_ROUTE)
@documented(Events(seat_shapes.SeatState))
async def watch_seat(holder: AsSeat) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events: what `GET /seat` gives, now and whenever it changes."""
    number = holder.seat.number

    async def view() -> Json:
        await holder.confirm()
        if holder.seat.number != number:
            raise TokenError("an edit has renumbered the seat, so the stream must be opened again")
        return await _state(holder)

    async for event in stream(holder.replica, holder.mirror, number, view):
        yield event


@router.put("/proxy")
@documented(seat_shapes.SeatState, ValuationDocument)
async def set_proxy(request: Request, holder: AsSeat) -> Response:
    """Have a hosted proxy bid from this valuation, from the open question on. The operator cannot read it."""
    if not holder.mirror.rules["bidding_help"]:
        raise StateError("the operator has turned bidding_help off, so there is no hosted proxy")
    valuation = await _judged_valuation(request, holder)
    if not await holder.replica.change(
        holder.mirror.id, seats.set_proxy, holder.seat, valuation, holder.readers
    ):
        raise StateError(f"cannot change the proxy: the auction is {holder.mirror.status}")
    return await state_reply(holder)


@router.delete("/proxy")
@documented(seat_shapes.SeatState)
async def stop_proxy(holder: AsSeat) -> Response:
    """Take the seat back, from the first question that the proxy has not answered."""
    await holder.replica.change(holder.mirror.id, seats.stop_proxy, holder.seat)
    return await state_reply(holder)


@router.get("/proxy")
@documented(seat_shapes.HeldValuation)
async def read_proxy(holder: AsSeat) -> Response:
    """The valuation that the proxy bids from, or last did. Only its sender is shown it: see `Walras-Key`."""
    return valuation_reply(
        await holder.replica.store.read(seats.proxy_valuation, holder.mirror.id, holder.seat, holder.readers)
    )


@router.get("/values")
@documented(seat_shapes.HeldValuation)
async def read_own_values(holder: AsSeat) -> Response:
    """The values that the operator gave this seat to play with."""
    return valuation_reply(
        await holder.replica.store.read(seats.play_values, holder.mirror.id, holder.seat.number)
    )


@router.post("/valuation/check")
@documented(seat_shapes.HeldValuation, ValuationDocument)
async def check_valuation(request: Request, holder: AsSeat) -> Response:
    """Judge a valuation, and store nothing."""
    return valuation_reply(await _judged_valuation(request, holder))


@router.post("/valuation/import")
@documented(scenario_shapes.ImportedValuation, FILE)
async def import_valuation(
    request: Request, holder: AsSeat, options: Annotated[scenario_shapes.SheetOptions, Query()]
) -> Response:
    """Read a valuation from a JSON, CSV, TSV or xlsx file, and store nothing."""
    brief, flags = holder.mirror.brief(holder.seat), options.model_dump()
    async with uploaded(request, holder) as body:
        return raw_reply(await judged(request, holder, outside_input.import_valuation, body, brief, flags))


@router.post("/claim")
@documented(seat_shapes.SeatState, seat_shapes.Claim)
async def claim_seat(request: Request, holder: AsSeat) -> Response:
    """Take the seat, so that it is not handed out, and give an open one a name."""
    claim = await read_form(request, seat_shapes.Claim)
    await holder.replica.change(holder.mirror.id, seats.claim, holder.seat, claim.name)
    return await state_reply(holder)


@router.post("/terms")
@documented(seat_shapes.SeatState, sale_shapes.Acceptance)
async def accept_terms(request: Request, holder: AsSeat) -> Response:
    """Accept the auction's terms, if it has any. Until then an answer or a proxy is refused."""
    read = (await read_form(request, sale_shapes.Acceptance)).terms
    await holder.replica.change(holder.mirror.id, terms.accept, holder.seat, read)
    return await state_reply(holder)


@router.post("/withdraw")
@documented(seat_shapes.SeatState)
async def leave(holder: AsSeat) -> Response:
    """Leave for good.

    Where bids bind, or in settlement, the bidder is held to its bids and may still win. Otherwise the
    outcome is that of the auction without it.
    """
    await holder.replica.change(holder.mirror.id, departures.leave_by_choice, holder.seat)
    return await state_reply(holder)


async def _judged_valuation(request: Request, holder: SeatHolder) -> str:
    async with uploaded(request, holder) as body:
        return await judged(
            request, holder, outside_input.judge_valuation, body, holder.mirror.brief(holder.seat)
        )


def valuation_reply(stored: str | None) -> Response:
    return raw_reply(f'{{"valuation":{stored or "null"}}}')


async def state_reply(holder: SeatHolder, wait: float = 0, *, minimal: bool = False) -> Response:
    replica, mirror = holder.replica, holder.mirror
    if wait:
        await until(replica, mirror, holder.seat.number, lambda: views.is_asking(mirror, holder.seat), wait)
        await holder.confirm()
    state = await _state(holder)
    if minimal:
        del state["auction"]
    return reply(state)


async def _state(holder: SeatHolder) -> Json:
    state = views.for_seat(holder.mirror, holder.seat, holder.replica.store.now())
    if holder.mirror.ended and (
        token := await onward_token(holder.replica, holder.mirror.id, holder.seat, bearer(holder.request))
    ):
        state["next"] = {"token": token, "link": link(holder.request, "/seat", token)}
    return state
