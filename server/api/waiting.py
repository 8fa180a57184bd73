"""Long polls and server-sent events."""

import asyncio
import re
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from time import monotonic
from typing import Annotated, Any

from fastapi import Depends, Query, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import BaseModel

from auctioneer.scenario.documents import Json
from server.live.mirror import OPERATOR, Mirror
from server.problems import MissingError, OutageError, TokenError
from server.running.replica import Replica
from server.store.rows import ENDED

LONGEST_WAIT = 60.0
_SEAT_RECHECK = 15.0
_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_COUNTDOWNS: Json = {"deadline": True, "auction": {"deadline"}}

Wait = Annotated[
    float, Query(ge=0, allow_inf_nan=False, description="Seconds to hold the request for news; 60 at most")
]


async def _keep_private(response: Response) -> None:
    """FastAPI would let a cache keep a stream, provided that it asks again."""
    response.headers["Cache-Control"] = "no-store"


def events(shape: type[BaseModel]) -> dict[str, Any]:
    """The options of a route that yields events. FastAPI frames them, and fills silences with comments."""
    return {
        "response_class": EventSourceResponse,
        "responses": {200: {"model": shape}},
        "dependencies": [Depends(_keep_private)],
    }


async def until(
    replica: Replica, mirror: Mirror, watcher: int, ready: Callable[[], bool], seconds: float
) -> None:
    """Wait until `ready`, the auction's end or the server's, or for `seconds`."""
    end = monotonic() + min(seconds, LONGEST_WAIT)
    while (left := end - monotonic()) > 0 and mirror.version:
        if mirror.ended or replica.stopping or ready():
            return
        await mirror.changed(watcher, left)


async def stream(
    replica: Replica, mirror: Mirror, watcher: int, view: Callable[[], Awaitable[BaseModel]]
) -> AsyncIterator[ServerSentEvent]:
    """`view` now, and whenever it changes. The caller has authorised the request already."""

    def news() -> object:
        return mirror.version, len(mirror.answered)

    shown = None
    # The client connects again, and is then told what is wrong.
    with suppress(MissingError, OutageError, TokenError):
        while not replica.stopping:
            before, began = news(), monotonic()
            state = await view()
            cost = monotonic() - began
            # A countdown is no news; a deadline that has moved is.
            if (
                gist := (state.model_dump_json(exclude=_COUNTDOWNS), mirror.row.deadline, mirror.row.overdue)
            ) != shown:
                shown = gist
                yield ServerSentEvent(raw_data=_one_line(state))
            if dict(state)["status"] in ENDED:
                return
            if watcher == OPERATOR:
                # Answers come in floods. Who is connected changes no version, and is polled for.
                await asyncio.sleep(min(0.1 + 5 * cost, 1))
            if news() == before and not replica.stopping:
                await mirror.changed(watcher, 1 if watcher == OPERATOR else _SEAT_RECHECK)


def _one_line(state: BaseModel) -> str:
    """JSON lets these characters stand, but many clients end a line at them."""
    return _LINE_ENDS.sub(lambda found: f"\\u{ord(found[0]):04x}", state.model_dump_json())
