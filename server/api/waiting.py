"""Long polls and server-sent events."""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import Annotated, Any, Protocol

from fastapi import Query, Response
from fastapi.sse import KEEPALIVE_COMMENT, format_sse_event
from pydantic import BaseModel

from server.api.held_replies import Handover, Held
from server.api.written_states import State
from server.live.mirror import OPERATOR, Mirror
from server.running.replica import Replica
from server.running.taking_answers import Storing

LONGEST_WAIT = 60.0
_LONGEST_SILENCE = 15.0
_LINE_ENDS = {end: f"\\u{ord(end):04x}" for end in "\x85\u2028\u2029"}

Wait = Annotated[
    float, Query(ge=0, allow_inf_nan=False, description="Seconds to hold the request for news; 60 at most")
]
View = Callable[[], Awaitable[State]]


class AwaitedView(Protocol):
    def __call__(self) -> Awaitable[State]: ...

    def is_ready(self) -> bool: ...


class EventStream(Handover):
    media_type = "text/event-stream"


def events(shape: type[BaseModel]) -> dict[str, Any]:
    """The options of a route that returns a `stream`."""
    return {"response_class": EventStream, "responses": {200: {"model": shape}}}


def stream(replica: Replica, mirror: Mirror, watcher: int, view: View) -> EventStream:
    """`view` now, and whenever it changes. The caller has authorised the request already."""
    # nginx would otherwise hold events back until it has a buffer full.
    return EventStream(_Stream(replica, mirror, watcher, view), headers={"X-Accel-Buffering": "no"})


def poll(
    replica: Replica, mirror: Mirror, watcher: int, view: AwaitedView, seconds: float, first: Storing | None
) -> Response:
    """`view`, as soon as `first` is done and `until` would return. The route need wait for neither."""
    return Handover(_Poll(replica, mirror, watcher, view, _end_of_wait(seconds), first))


async def until(
    replica: Replica, mirror: Mirror, watcher: int, ready: Callable[[], bool], seconds: float
) -> None:
    """Wait until `ready`, the auction's end or the server's, or for `seconds`."""
    end = _end_of_wait(seconds)
    while not (_is_over(replica, mirror, end) or ready()):
        await mirror.changed(watcher, end - monotonic())


def _end_of_wait(seconds: float) -> float:
    return monotonic() + min(seconds, LONGEST_WAIT)


def _is_over(replica: Replica, mirror: Mirror, end: float) -> bool:
    return monotonic() >= end or not mirror.version or mirror.ended or replica.stopping


class _Poll(Held):
    __slots__ = ("_end", "_first", "_replica", "_view")

    def __init__(
        self,
        replica: Replica,
        mirror: Mirror,
        watcher: int,
        view: AwaitedView,
        end: float,
        first: Storing | None,
    ) -> None:
        super().__init__(mirror, watcher)
        self._replica, self._view, self._end, self._first = replica, view, end, first

    async def _write(self) -> bool:
        if self._first:
            await self._first()
            self._first = None
        if _is_over(self._replica, self._mirror, self._end) or self._view.is_ready():
            await self._reply((await self._view()).reply())
            return True
        self._mirror.waiters.set_alarm(self, self._end)
        return False


class _Stream(Held):
    __slots__ = ("_replica", "_shown", "_spoke", "_view")

    def __init__(self, replica: Replica, mirror: Mirror, watcher: int, view: View) -> None:
        super().__init__(mirror, watcher)
        self._replica, self._view = replica, view
        self._shown: int | None = None
        self._spoke = monotonic()

    async def _write(self) -> bool:
        if not self._has_started:
            await self._start(200)
        began = monotonic()
        if self._replica.stopping or await self._tell(await self._view()):
            await self._send({"type": "http.response.body"})
            return True
        if self._watcher == OPERATOR:
            # Answers come in floods. Who is connected changes no version, and is polled for.
            await asyncio.sleep(min(0.1 + 5 * (monotonic() - began), 1))
            self._mirror.waiters.set_alarm(self, monotonic() + 1)
        else:
            self._mirror.waiters.set_alarm(self, self._spoke + _LONGEST_SILENCE)
        return False

    async def _tell(self, state: State) -> bool:
        """Says whether `state` is the last."""
        if state.gist != self._shown:
            event = format_sse_event(data_str=_one_line(state.text.decode()))
        elif monotonic() >= self._spoke + _LONGEST_SILENCE:
            event = KEEPALIVE_COMMENT
        else:
            return state.is_last
        self._shown, self._spoke = state.gist, monotonic()
        await self._send({"type": "http.response.body", "body": event, "more_body": True})
        return state.is_last


def _one_line(line: str) -> str:
    """JSON lets these characters stand, but many clients end a line at them."""
    for end, escaped in _LINE_ENDS.items():
        line = line.replace(end, escaped)
    return line
