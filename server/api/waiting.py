"""Long polls and server-sent events."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Annotated, Any

from fastapi import Query
from fastapi.sse import KEEPALIVE_COMMENT, format_sse_event
from pydantic import BaseModel

from auctioneer.scenario.documents import Json
from server.api.event_streams import EventStream, Write
from server.live.mirror import OPERATOR, Mirror
from server.problems import MissingError, OutageError, TokenError
from server.running.replica import Replica
from server.store.rows import ENDED

LONGEST_WAIT = 60.0
_LONGEST_SILENCE = 15.0
_LINE_ENDS = "\x85\u2028\u2029"
_COUNTDOWNS: Json = {"deadline": True, "auction": {"deadline"}}

Wait = Annotated[
    float, Query(ge=0, allow_inf_nan=False, description="Seconds to hold the request for news; 60 at most")
]


def events(shape: type[BaseModel]) -> dict[str, Any]:
    """The options of a route that returns a `stream`."""
    return {"response_class": EventStream, "responses": {200: {"model": shape}}}


async def until(
    replica: Replica, mirror: Mirror, watcher: int, ready: Callable[[], bool], seconds: float
) -> None:
    """Wait until `ready`, the auction's end or the server's, or for `seconds`."""
    end = monotonic() + min(seconds, LONGEST_WAIT)
    while (left := end - monotonic()) > 0 and mirror.version:
        if mirror.ended or replica.stopping or ready():
            return
        await mirror.changed(watcher, left)


def stream(
    replica: Replica, mirror: Mirror, watcher: int, view: Callable[[], Awaitable[BaseModel]]
) -> EventStream:
    """`view` now, and whenever it changes. The caller has authorised the request already."""
    return EventStream(partial(_follow, replica, mirror, watcher, view))


async def _follow(
    replica: Replica, mirror: Mirror, watcher: int, view: Callable[[], Awaitable[BaseModel]], write: Write
) -> None:
    def news() -> object:
        return mirror.version, len(mirror.answered)

    shown, spoke = None, monotonic()
    # The client connects again, and is then told what is wrong.
    with suppress(MissingError, OutageError, TokenError):
        while not replica.stopping:
            before, began = news(), monotonic()
            state = await view()
            # A countdown is no news; a deadline that has moved is.
            gist = state.model_dump_json(exclude=_COUNTDOWNS), mirror.row.deadline, mirror.row.overdue
            if gist != shown:
                shown, spoke = gist, monotonic()
                await write(format_sse_event(data_str=_one_line(state)))
            elif monotonic() >= spoke + _LONGEST_SILENCE:
                spoke = monotonic()
                await write(KEEPALIVE_COMMENT)
            if dict(state)["status"] in ENDED:
                return
            # Whatever a waiting stream holds, the garbage collector has to go through.
            del state
            if watcher == OPERATOR:
                # Answers come in floods. Who is connected changes no version, and is polled for.
                await asyncio.sleep(min(0.1 + 5 * (monotonic() - began), 1))
            if news() == before and not replica.stopping:
                left = spoke + _LONGEST_SILENCE - monotonic()
                await mirror.changed(watcher, 1 if watcher == OPERATOR else left)


def _one_line(state: BaseModel) -> str:
    """JSON lets these characters stand, but many clients end a line at them."""
    line = state.model_dump_json()
    for end in _LINE_ENDS:
        line = line.replace(end, f"\\u{ord(end):04x}")
    return line
