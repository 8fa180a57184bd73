"""A seat's routes."""

import re
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from auctioneer import limits
from auctioneer.documents import Json
from auctioneer.scenario.valuations import ValuationDocument
from server.api import shapes, views
from server.api.access import AsAnsweringSeat, AsSeat, Holder
from server.api.bodies import (
    BULKY_BYTES,
    LAST_NUMBER,
    Limit,
    page_reply,
    raw_reply,
    read_body,
    read_form,
    reply,
)
from server.api.openapi import FILE, Events, documented
from server.api.waiting import Wait, stream, until
from server.engine import reading
from server.live.replica import Replica
from server.problems import StateError
from server.store import answers, seats
from server.store.answers import Submission

router = APIRouter(prefix="/api/v1/seat", tags=["Seat"])

RoundNumber = Annotated[int, Path(ge=0, le=LAST_NUMBER, description="The `round` of the question")]

_LIGHT_BYTES = 2_000
"""An answer up to this size is judged in less time than it takes to hand it to a worker."""

_HEAVY = re.compile(rb'"cancels"\s*:(?!\s*\[\s*\])|\\u00[67]|\x00')


@router.put("/answers/{round}")
@documented(shapes.SeatState, shapes.Answer)
async def answer(request: Request, holder: AsAnsweringSeat, round: RoundNumber, wait: Wait = 0) -> Response:
    """Store the answer on disk, then reply as `GET /seat` does.

    The same answer again succeeds, even after the round closed. Another one is 409. An invalid one is
    422 and can be corrected.
    """
    body = await read_body(request, limits.ANSWER_BYTES)
    replica, mirror = holder.replica, holder.mirror
    if not _is_awaited(holder, round):
        await replica.mirrors.fresh(mirror.id)
    if _is_awaited(holder, round):
        number = holder.seat.number
        judged = await _judge(holder, body)
        if await replica.submit(Submission(mirror.id, round, number, holder.token_hash, judged)):
            return await _state(holder, wait)
        await replica.mirrors.fresh(mirror.id)
    stored = await replica.store.read(answers.stored_answer, mirror.id, round, holder.seat.number)
    if stored is None:
        raise _not_asked(holder, round)
    if len(body) <= _LIGHT_BYTES:
        same = reading.is_same_answer(body, stored)
    else:
        same = await replica.pool.chore(reading.is_same_answer, body, stored, bulky=len(body) > BULKY_BYTES)
    if not same:
        raise StateError(f"round {round}: this seat has already given another answer, which stands")
    return await _state(holder, wait)


@router.get("")
@documented(shapes.SeatState)
async def read_seat(holder: AsSeat, wait: Wait = 0) -> Response:
    """The open question, or the result. `wait` holds the request until there is one or the other."""
    return await _state(holder, wait)


@router.get("/events")
@documented(Events(shapes.SeatState))
async def watch_seat(holder: AsSeat) -> Response:
    """Server-sent events: what `GET /seat` gives, now and whenever it changes."""

    async def view() -> Json:
        return views.for_seat(holder.mirror, holder.seat, holder.replica.store.now())

    return stream(holder.replica, holder.mirror, holder.seat.number, view)


@router.post("/answers/{round}/check")
@documented(shapes.JudgedAnswer, shapes.Answer)
async def check_answer(request: Request, holder: AsSeat, round: RoundNumber) -> Response:
    """Judge an answer to the open question, and store nothing."""
    body = await read_body(request, limits.ANSWER_BYTES)
    if holder.mirror.round != round or not holder.mirror.asks(holder.seat):
        raise _not_asked(holder, round)
    return raw_reply(f'{{"answer":{await _judge(holder, body)}}}')


@router.get("/answers")
@documented(shapes.Page[shapes.GivenAnswer])
async def list_answers(
    holder: AsSeat, after: Annotated[int, Query(ge=0, le=LAST_NUMBER)] = LAST_NUMBER, limit: Limit = 100
) -> Response:
    """This seat's answers, its proxy's included, latest first."""
    rows = await holder.replica.store.read(
        answers.of_seat, holder.mirror.id, holder.seat.number, after, limit + 1
    )
    items = [f'{{"round":{number},"answer":{given}}}' for number, given in rows[:limit]]
    return page_reply(items, rows[limit - 1][0] if len(rows) > limit else None)


@router.put("/proxy")
@documented(shapes.SeatState, ValuationDocument)
async def set_proxy(request: Request, holder: AsSeat) -> Response:
    """Have a hosted proxy bid from this valuation, from the open question on. The operator cannot read it."""
    valuation = await judged_valuation(request, holder.replica, holder.mirror.brief(holder.seat))
    await holder.replica.change(holder.mirror.id, seats.set_proxy, holder.seat, valuation)
    return await _state(holder)


@router.delete("/proxy")
@documented(shapes.SeatState)
async def stop_proxy(holder: AsSeat) -> Response:
    """Take the seat back, from the first question that the proxy has not answered."""
    await holder.replica.change(holder.mirror.id, seats.set_proxy, holder.seat, None)
    return await _state(holder)


@router.get("/proxy")
@documented(shapes.HeldValuation)
async def read_proxy(holder: AsSeat) -> Response:
    """The valuation that the proxy bids from, or last did."""
    return valuation_reply(
        await holder.replica.store.read(seats.proxy_valuation, holder.mirror.id, holder.seat)
    )


@router.get("/values")
@documented(shapes.HeldValuation)
async def read_own_values(holder: AsSeat) -> Response:
    """The values that the operator gave this seat to play with."""
    return valuation_reply(
        await holder.replica.store.read(seats.play_values, holder.mirror.id, holder.seat.number)
    )


@router.post("/valuation/check")
@documented(shapes.HeldValuation, ValuationDocument)
async def check_valuation(request: Request, holder: AsSeat) -> Response:
    """Judge a valuation, and store nothing."""
    return valuation_reply(await judged_valuation(request, holder.replica, holder.mirror.brief(holder.seat)))


@router.post("/valuation/import")
@documented(shapes.ImportedValuation, FILE)
async def import_valuation(
    request: Request, holder: AsSeat, options: Annotated[shapes.SheetOptions, Query()]
) -> Response:
    """Read a valuation from a JSON, CSV, TSV or xlsx file, and store nothing."""
    body, brief = await read_body(request, limits.ANSWER_BYTES), holder.mirror.brief(holder.seat)
    return raw_reply(
        await holder.replica.pool.chore(
            reading.import_valuation, body, brief, options.model_dump(), bulky=True
        )
    )


@router.post("/claim")
@documented(shapes.SeatState, shapes.Claim)
async def claim_seat(request: Request, holder: AsSeat) -> Response:
    """Keep the seat from being handed out, and before the start give it a name."""
    claim = await read_form(request, shapes.Claim)
    await holder.replica.change(holder.mirror.id, seats.claim, holder.seat, claim.name)
    return await _state(holder)


@router.post("/withdraw")
@documented(shapes.SeatState)
async def leave(holder: AsSeat) -> Response:
    """Leave for good. The outcome is that of the auction without this bidder."""
    await holder.replica.change(holder.mirror.id, seats.leave, holder.seat)
    return await _state(holder)


async def judged_valuation(request: Request, replica: Replica, brief: Json) -> str:
    body = await read_body(request, limits.ANSWER_BYTES)
    return await replica.pool.chore(reading.judge_valuation, body, brief, bulky=len(body) > BULKY_BYTES)


def valuation_reply(stored: str | None) -> Response:
    return raw_reply(f'{{"valuation":{stored or "null"}}}')


async def _state(holder: Holder, wait: float = 0) -> Response:
    replica, mirror = holder.replica, holder.mirror
    if wait:
        await until(replica, mirror, holder.seat.number, lambda: views.is_asking(mirror, holder.seat), wait)
    return reply(views.for_seat(mirror, holder.seat, replica.store.now()))


def _is_awaited(holder: Holder, round_number: int) -> bool:
    return holder.mirror.round == round_number and holder.mirror.awaits(holder.seat)


async def _judge(holder: Holder, body: bytes) -> str:
    mirror, seat = holder.mirror, holder.seat
    question = mirror.question(seat) or {}
    if _is_light(question, body):
        return reading.judge_answer(body, mirror.market, seat.name, question)
    return await holder.replica.pool.chore(
        reading.judge_answer, body, mirror.brief(seat), seat.name, question, bulky=len(body) > BULKY_BYTES
    )


def _is_light(question: Json, body: bytes) -> bool:
    """With negative bids or cancels, even a short answer can take long to judge."""
    if len(body) > _LIGHT_BYTES or question["kind"] == "bids" or "cancels" in question.get("standing", ()):
        return False
    # An escape or UTF-16 could spell the word in another way.
    return _HEAVY.search(body) is None


def _not_asked(holder: Holder, round_number: int) -> StateError:
    mirror = holder.mirror
    if holder.seat.withdrawn:
        cause = f"this seat is withdrawn ({holder.seat.withdrawn})"
    elif mirror.asked is None:
        cause = f"no round is open; the auction is {mirror.status}"
    elif mirror.round != round_number:
        cause = f"the open round is {mirror.round}"
    else:
        cause = "it asks nothing of this seat"
    return StateError(f"round {round_number}: {cause}")
