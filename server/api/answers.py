"""A seat's answers. Sending one is nearly all that a busy server is asked to do."""

import json
from itertools import takewhile
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from auctioneer.engine.rounds import question_for
from server.api.access import AsAnsweringSeat, AsSeat
from server.api.bodies import LAST_NUMBER, Limit, Takes
from server.api.round_shapes import Answer
from server.api.seat import seat_state
from server.api.seat_shapes import AnswerPage, GivenAnswer, JudgedAnswer, SeatState
from server.api.uploads import sender, uploaded
from server.api.waiting import Wait
from server.running.taking_answers import Sent
from server.store import answers, entries

router = APIRouter(prefix="/api/v1/seat/answers", tags=["Seat"])

RoundNumber = Annotated[int, Path(ge=0, le=LAST_NUMBER, description="The `round` of the question")]


@router.put("/{round}", response_model=SeatState)
async def answer(
    request: Annotated[Request, Takes(Answer)], holder: AsAnsweringSeat, round: RoundNumber, wait: Wait = 0
) -> Response:
    """Store the answer on disk, then reply as `GET /seat` does.

    The same answer again succeeds, even after the round closed. Another one is 409. An invalid one is
    422 and can be corrected. With the header `Prefer: return=minimal`, the reply leaves out `auction`.
    Until `closes_at`, a list of bids with a higher `revision` takes the place of the one before.
    """
    async with uploaded(holder) as body:
        sent = Sent(holder.mirror, holder.token_hash, round, body, sender(holder))
        storing = await holder.replica.answers.take(sent, holder.readers, waits=wait > 0)
    minimal = request.headers.get("prefer") == "return=minimal"
    # Others' lists may have lengthened the log meanwhile.
    return await seat_state(holder, wait, storing, minimal=minimal, own_receipt=True)


@router.post("/{round}/check")
async def check_answer(
    request: Annotated[Request, Takes(Answer)], holder: AsSeat, round: RoundNumber
) -> JudgedAnswer:
    """Judge an answer to the open question, and store nothing."""
    async with uploaded(holder) as body:
        sent = Sent(holder.mirror, holder.token_hash, round, body, sender(holder))
        return JudgedAnswer(answer=json.loads(await holder.replica.answers.judge(sent)))


@router.get("")
async def list_answers(
    holder: AsSeat, after: Annotated[int | None, Query(ge=0, le=LAST_NUMBER)] = None, limit: Limit = 100
) -> AnswerPage:
    """This seat's answers with their questions, its proxy's included, latest first.

    The answer to the open round is among them only for its sender, who shows the same `Walras-Key`.
    """
    store, mirror, seat = holder.replica.store, holder.mirror, holder.seat
    latest, asked = mirror.round, mirror.asked
    # A round that was open when the auction was stopped is not in the log, so its question is gone.
    end = mirror.result["rounds"] + 1 if mirror.result else latest + 1
    before = end if after is None else min(after, end)
    given = await store.read(answers.of_seat, mirror.id, seat.number, holder.readers, before, limit + 1)
    closed = [number for number, _ in given[:limit] if not (asked and number == latest)]
    questions = await store.read(entries.questions, mirror.id, closed, seat.name)
    if asked:
        questions[latest] = question_for(asked, seat.name)
    shown = list(takewhile(lambda each: each[0] in questions, given[:limit]))
    items = [
        GivenAnswer(round=number, question=questions[number] or {}, answer=json.loads(text))
        for number, text in shown
    ]
    return AnswerPage(items=items, next=shown[-1][0] if 0 < len(shown) < len(given) else None)
