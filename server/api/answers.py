"""A seat's answers. Sending one is nearly all that a busy server is asked to do."""

import re
from itertools import takewhile
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from auctioneer.engine.kinds import KINDS
from auctioneer.engine.log import write_entry
from auctioneer.engine.rounds import question_for, question_to_judge
from server.api import round_shapes, seat_shapes
from server.api.access import AsAnsweringSeat, AsSeat, SeatHolder, answering_seat
from server.api.bodies import LAST_NUMBER, Limit, page_reply, raw_reply
from server.api.openapi import documented
from server.api.seat import state_reply
from server.api.uploads import judged, uploaded
from server.api.waiting import Wait
from server.jobs import outside_input
from server.problems import StateError
from server.store import answers, entries
from server.store.answers import Submission
from server.store.seats import TERMS_FIRST

router = APIRouter(prefix="/api/v1/seat/answers", tags=["Seat"])

RoundNumber = Annotated[int, Path(ge=0, le=LAST_NUMBER, description="The `round` of the question")]

_LIGHT_BYTES, _LIGHT_OBJECTS = 2_000, 40
"""An answer up to this size is judged in less time than it takes to hand it to a worker."""

_PLAIN_ROUND = re.compile("[0-9]{1,9}")
_PLAIN_QUERY = re.compile(rb"(?:wait=([0-9]{1,9}(?:\.[0-9]+)?))?")


class _AnswerRoute(APIRoute):
    """Reads plain parameters itself, since FastAPI's general way takes a third of the request's time."""

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        number, query = scope["path_params"]["round"], _PLAIN_QUERY.fullmatch(scope["query_string"])
        if not (scope["method"] == "PUT" and query and _PLAIN_ROUND.fullmatch(number)):
            return await super().handle(scope, receive, send)
        request = Request(scope, receive)
        reply = await answer(request, await answering_seat(request), int(number), float(query[1] or 0))
        return await reply(scope, receive, send)


@documented(seat_shapes.SeatState, round_shapes.Answer)
async def answer(request: Request, holder: AsAnsweringSeat, round: RoundNumber, wait: Wait = 0) -> Response:
    """Store the answer on disk, then reply as `GET /seat` does.

    The same answer again succeeds, even after the round closed. Another one is 409. An invalid one is
    422 and can be corrected. With the header `Prefer: return=minimal`, the reply leaves out `auction`.
    """
    await _store(request, holder, round, waits=wait > 0)
    return await state_reply(holder, wait, minimal=request.headers.get("prefer") == "return=minimal")


router.add_api_route("/{round}", answer, methods=["PUT"], route_class_override=_AnswerRoute)


@router.post("/{round}/check")
@documented(seat_shapes.JudgedAnswer, round_shapes.Answer)
async def check_answer(request: Request, holder: AsSeat, round: RoundNumber) -> Response:
    """Judge an answer to the open question, and store nothing."""
    async with uploaded(request, holder) as body:
        if holder.mirror.round != round or not holder.mirror.asks(holder.seat):
            raise _not_asked(holder, round)
        return raw_reply(f'{{"answer":{await _judge(request, holder, body)}}}')


@router.get("")
@documented(seat_shapes.AnswerPage)
async def list_answers(
    holder: AsSeat, after: Annotated[int | None, Query(ge=0, le=LAST_NUMBER)] = None, limit: Limit = 100
) -> Response:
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
        f'{{"round":{number},"question":{write_entry(questions[number] or {})},"answer":{text}}}'
        for number, text in shown
    ]
    return page_reply(items, shown[-1][0] if 0 < len(shown) < len(given) else None)


async def _store(request: Request, holder: SeatHolder, round_number: int, *, waits: bool) -> None:
    """Returns only if this answer is on disk, now or from before."""
    replica, mirror = holder.replica, holder.mirror
    async with uploaded(request, holder) as body:
        if not _is_awaited(holder, round_number) or mirror.needs_terms(holder.seat):
            await replica.mirrors.fresh(mirror.id)
        if mirror.needs_terms(holder.seat):
            raise StateError(f"{TERMS_FIRST}", f"round {round_number}")
        if _is_awaited(holder, round_number):
            number, text = holder.seat.number, await _judge(request, holder, body)
            submission = Submission(mirror.id, round_number, number, holder.token_hash, text, holder.readers)
            if await replica.submit(mirror, submission, waits=waits):
                return
            await replica.mirrors.fresh(mirror.id)
        await _require_same(request, holder, round_number, body)


async def _require_same(request: Request, holder: SeatHolder, round_number: int, body: bytes) -> None:
    store, place = holder.replica.store, (holder.mirror.id, round_number, holder.seat.number)
    earlier = await store.read(answers.earlier, *place, holder.readers)
    if earlier is None:
        raise _not_asked(holder, round_number)
    if len(body) <= _LIGHT_BYTES:
        same = outside_input.is_same_answer(body, earlier.answer, earlier.ended)
    else:
        same = await judged(
            request, holder, outside_input.is_same_answer, body, earlier.answer, earlier.ended
        )
    if not (earlier.readable or await store.write(answers.may_tell, *place, same)):
        raise StateError("this seat has answered from elsewhere, and that stands", f"round {round_number}")
    if not same:
        raise StateError("this seat has already given another answer, which stands", f"round {round_number}")


def _is_awaited(holder: SeatHolder, round_number: int) -> bool:
    return holder.mirror.round == round_number and holder.mirror.awaits(holder.seat)


async def _judge(request: Request, holder: SeatHolder, body: bytes) -> str:
    mirror, seat = holder.mirror, holder.seat
    question = question_to_judge(mirror.asked or {}, seat.name)
    kind = KINDS[question["kind"]]
    if (
        len(body) <= _LIGHT_BYTES
        and body.count(b"{") <= _LIGHT_OBJECTS
        and kind.is_quick_to_judge(question, body)
    ):
        return outside_input.judge_answer(body, mirror.market, seat.name, question)
    return await judged(
        request, holder, outside_input.judge_answer, body, mirror.brief(seat), seat.name, question
    )


def _not_asked(holder: SeatHolder, round_number: int) -> StateError:
    mirror = holder.mirror
    if holder.seat.withdrawn:
        cause = holder.seat.departure
    elif mirror.asked is None:
        cause = f"no round is open; the auction is {mirror.status}"
    elif mirror.round == round_number and mirror.awaits(holder.seat):
        cause = "its deadline has passed"
    elif mirror.round != round_number:
        cause = f"the open round is {mirror.round}"
    else:
        cause = "it asks nothing of this seat"
    return StateError(f"{cause}", f"round {round_number}")
