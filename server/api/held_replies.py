"""Replies that wait for news outside the route and the middleware that began them.

Each full garbage collection stops the server while it goes through all that waiting requests hold. Inside
FastAPI that is some 360 objects each. So a route hands over a `Held` and returns, and `HoldingApp` then
waits with little but the connection in hand. A task to write to it exists only while there is news.
"""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from time import monotonic

from fastapi import FastAPI, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from server.api.request_log import ENTRY, HELD, Entry
from server.live.mirror import Mirror
from server.problems import STOPPING, OutageError


class Held(ABC):
    """The rest of a reply. It is woken by each change of `mirror` that concerns `watcher`."""

    __slots__ = ("_entry", "_has_started", "_headers", "_is_behind", "_mirror", "_send", "_task", "_watcher")

    def __init__(self, mirror: Mirror, watcher: int) -> None:
        self._mirror, self._watcher = mirror, watcher
        self._task: asyncio.Task[None] | None = None
        self._has_started = self._is_behind = False

    def take_over(self, start: Message, send: Send) -> None:
        """`start` has been through the middleware, which has added its headers, but has not been sent."""
        self._send, self._headers = send, tuple(start["headers"])
        self._entry: Entry = start[ENTRY]

    def begin(self) -> None:
        self._mirror.waiters.add(self._watcher, self)
        self.wake()

    def wake(self) -> None:
        self._is_behind = True
        if self._task is None:
            self._task = asyncio.create_task(self._catch_up())

    def end(self) -> None:
        self._mirror.waiters.remove(self._watcher, self)
        self._mirror.used = monotonic()
        if self._task:
            self._task.cancel()

    async def refuse(self, error: Exception) -> bool:
        """Reply with `error`, unless the reply has started. Says whether it did."""
        problem = self._entry.problem(error)
        if self._has_started:
            return False
        await self._reply(problem)
        return True

    @abstractmethod
    async def _write(self) -> bool:
        """Write what is new, and say whether the reply is now complete."""

    async def _catch_up(self) -> None:
        try:
            while self._is_behind:
                self._is_behind = False
                if await self._write():
                    return
            self._task = None
        except Exception as error:
            if not await self.refuse(error):
                # The client connects again, and is then told what is wrong.
                await self._send({"type": "http.response.body"})

    async def _start(self, status: int, headers: Iterable[tuple[bytes, bytes]] = ()) -> None:
        self._has_started = True
        self._entry.note(status)
        start = {"type": "http.response.start", "status": status, "headers": [*headers, *self._headers]}
        await self._send(start)

    async def _reply(self, response: Response) -> None:
        await self._start(response.status_code, response.raw_headers)
        await self._send({"type": "http.response.body", "body": response.body})


class Handover(Response):
    """What a route returns in order to have `held` write its reply."""

    def __init__(self, held: Held, status_code: int = 200, headers: Mapping[str, str] | None = None) -> None:
        self._held, self.status_code, self.background = held, status_code, None
        self.init_headers(headers)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        start = {"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers}
        await send(start | {HELD: self._held})


class HoldingApp(FastAPI):
    """A middleware would not do, since FastAPI puts layers of its own around them all."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (held := await _run(super().__call__, scope, receive, send)) is None:
            return
        try:
            held.begin()
            # This message also comes once the reply is complete.
            while (await receive())["type"] != "http.disconnect":
                pass
        except asyncio.CancelledError:
            # Only a server that is stopping cancels a request, and uvicorn would reply with a plain 500.
            if not await held.refuse(OutageError(STOPPING)):
                raise
        finally:
            held.end()


async def _run(app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> Held | None:
    held: Held | None = None

    async def intercept(message: Message) -> None:
        nonlocal held
        if HELD in message:
            held = message[HELD]
            held.take_over(message, send)
        else:
            await send(message)

    # uvicorn keeps the scope for as long as the connection, and would keep all that FastAPI puts in it.
    await app(dict(scope), receive, intercept)
    return held
