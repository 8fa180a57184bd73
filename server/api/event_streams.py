"""Server-sent events, written from outside the route and the middleware that began them.

A stream stays open for hours, and each full garbage collection stops the server while it goes through all
that open streams hold. Inside FastAPI that is some 360 objects a stream. So a route sends only the headers
and returns, and `SendEvents` then writes the events with little but the connection in hand.
"""

import asyncio
from collections.abc import Awaitable, Callable

from fastapi import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

Write = Callable[[bytes], Awaitable[None]]
Source = Callable[[Write], Awaitable[None]]
"""Writes events until there will be no more."""

_HANDOVER = "walras.events"


class EventStream(Response):
    media_type = "text/event-stream"

    def __init__(self, source: Source, status_code: int = 200) -> None:
        self._source, self.status_code, self.background = source, status_code, None
        # nginx would otherwise hold events back until it has a buffer full.
        self.init_headers({"X-Accel-Buffering": "no"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        await send({"type": _HANDOVER, "source": self._source})


class SendEvents:
    """The outermost middleware."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (source := await self._reply(scope, receive, send)) is None:
            return
        async with asyncio.TaskGroup() as group:
            writing = group.create_task(_write_all(source, send))
            # This message also comes once the reply is complete.
            while (await receive())["type"] != "http.disconnect":
                pass
            writing.cancel()

    async def _reply(self, scope: Scope, receive: Receive, send: Send) -> Source | None:
        source = None

        async def intercept(message: Message) -> None:
            nonlocal source
            if message["type"] == _HANDOVER:
                source = message["source"]
            else:
                await send(message)

        await self._app(scope, receive, intercept)
        return source


async def _write_all(source: Source, send: Send) -> None:
    await source(lambda event: send({"type": "http.response.body", "body": event, "more_body": True}))
    await send({"type": "http.response.body"})
