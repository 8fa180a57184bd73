"""A seat's routes."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from auctioneer.scenario.valuations import ValuationDocument
from server.api.access import AsSeat, SeatHolder
from server.api.bodies import Takes, form
from server.api.sale_shapes import Acceptance
from server.api.scenario_shapes import ImportedValuation, SheetOptions
from server.api.seat_shapes import Claim, HeldValuation, SeatState
from server.api.seat_states import SeatView
from server.api.uploads import sender, uploaded
from server.api.waiting import EventStream, Wait, events, poll, stream
from server.jobs import outside_input
from server.problems import StateError
from server.running.taking_answers import Storing
from server.store import departures, seats, terms

router = APIRouter(prefix="/api/v1/seat", tags=["Seat"])


@router.get("", response_model=SeatState)
async def read_seat(holder: AsSeat, wait: Wait = 0) -> Response:
    """The open question, or the result. `wait` holds the request until there is one or the other."""
    return await seat_state(holder, wait)


@router.get("/events", **events(SeatState))
async def watch_seat(holder: AsSeat) -> EventStream:
    """Server-sent events: what `GET /seat` gives, now and whenever it changes."""
    number = holder.seat.number
    return stream(holder.replica, holder.mirror, number, SeatView.of(holder, number=number))


@router.put("/proxy", response_model=SeatState)
async def set_proxy(request: Annotated[Request, Takes(ValuationDocument)], holder: AsSeat) -> Response:
    """Have a hosted proxy bid from this valuation, from the open question on. The operator cannot read it."""
    if not holder.mirror.rules["bidding_help"]:
        raise StateError("the operator has turned bidding_help off, so there is no hosted proxy")
    valuation = await _judged(holder, outside_input.judge_valuation)
    if not await holder.replica.change(
        holder.mirror.id, seats.set_proxy, holder.seat, valuation, holder.readers
    ):
        if holder.seat.submitted and not holder.mirror.ended:
            raise StateError("this seat's list is in, and a proxy does not change it; amend the list instead")
        raise StateError(f"cannot change the proxy: the auction is {holder.mirror.status}")
    return await seat_state(holder)


@router.delete("/proxy", response_model=SeatState)
async def stop_proxy(holder: AsSeat) -> Response:
    """Take the seat back, from the first question that the proxy has not answered."""
    await holder.replica.change(holder.mirror.id, seats.stop_proxy, holder.seat)
    return await seat_state(holder)


@router.get("/proxy")
async def read_proxy(holder: AsSeat) -> HeldValuation:
    """The valuation that the proxy bids from, or last did. Only its sender is shown it: see `Walras-Key`."""
    return HeldValuation.of(
        await holder.replica.store.read(seats.proxy_valuation, holder.mirror.id, holder.seat, holder.readers)
    )


@router.get("/values")
async def read_own_values(holder: AsSeat) -> HeldValuation:
    """The values that the operator gave this seat to play with."""
    return HeldValuation.of(
        await holder.replica.store.read(seats.play_values, holder.mirror.id, holder.seat.number)
    )


@router.post("/valuation/check")
async def check_valuation(
    request: Annotated[Request, Takes(ValuationDocument)], holder: AsSeat
) -> HeldValuation:
    """Judge a valuation, and store nothing."""
    return HeldValuation.of(await _judged(holder, outside_input.judge_valuation))


@router.post("/valuation/import")
async def import_valuation(
    request: Annotated[Request, Takes(None)], holder: AsSeat, options: Annotated[SheetOptions, Query()]
) -> ImportedValuation:
    """Read a valuation from a JSON, CSV, TSV or xlsx file, and store nothing."""
    return ImportedValuation(**await _judged(holder, outside_input.import_valuation, options.model_dump()))


@router.post("/claim", response_model=SeatState)
async def claim_seat(holder: AsSeat, claim: Annotated[Claim, form(Claim)]) -> Response:
    """Take the seat, so that it is not handed out, and give an open one a name."""
    await holder.replica.change(holder.mirror.id, seats.claim, holder.seat, claim.name)
    return await seat_state(holder)


@router.post("/terms", response_model=SeatState)
async def accept_terms(holder: AsSeat, given: Annotated[Acceptance, form(Acceptance)]) -> Response:
    """Accept the auction's terms, if it has any. Until then an answer or a proxy is refused."""
    await holder.replica.change(holder.mirror.id, terms.accept, holder.seat, given.terms)
    return await seat_state(holder)


@router.post("/withdraw", response_model=SeatState)
async def leave(
    holder: AsSeat,
    expect: Annotated[
        departures.Leaving | None, Query(description="The state's `leaving`, as it was seen")
    ] = None,
) -> Response:
    """Leave for good.

    Where bids bind, or in settlement, the bidder is held to its bids and may still win. Otherwise the
    outcome is that of the auction without it. If that is no longer what `expect` says, the reply is 409.
    """
    await holder.replica.change(holder.mirror.id, departures.leave_by_choice, holder.seat, expect)
    return await seat_state(holder)


async def _judged(holder: SeatHolder, function: Callable[..., Any], *more: object) -> Any:
    """What `function` makes of the request's body and the seat's brief."""
    async with uploaded(holder) as body:
        brief = holder.mirror.brief(holder.seat)
        return await holder.replica.judges.judge(sender(holder), function, body, brief, *more)


async def seat_state(
    holder: SeatHolder,
    wait: float = 0,
    first: Storing | None = None,
    *,
    minimal: bool = False,
    own_receipt: bool = False,
) -> Response:
    view = SeatView.of(holder, minimal=minimal)
    if wait or first:
        return poll(holder.replica, holder.mirror, holder.seat.number, view, wait, first)
    return (await view.state(own_receipt=own_receipt)).reply()
