"""Time and log each request, by its route's pattern: the path, the query and the body may hold secrets."""

import asyncio
import logging
from collections.abc import Callable
from functools import cache
from time import perf_counter

from fastapi import Response
from prometheus_client import Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auctioneer.scenario.errors import WalrasError
from server.api.errors import problem, refusal
from server.logs import described, log
from server.metrics import Metrics
from server.problems import STOPPING, OutageError, RequestError
from server.workers.worker import WorkerError

HELD, ENTRY = "walras.held", "walras.entry"
"""A start of a reply that has the first key is sent later. It gains the second, by which it is noted then."""

_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "DELETE"})


class Entry:
    """One request, once its route is known."""

    __slots__ = ("_began", "_method", "_route", "_timer")

    def __init__(self, timer: Callable[[str, str, int], Histogram], scope: Scope, began: float) -> None:
        self._timer, self._began = timer, began
        self._method = scope["method"] if scope["method"] in _METHODS else "other"
        self._route: str = getattr(scope.get("route"), "path", "other")

    def note(self, status: int) -> None:
        method, route, seconds = self._method, self._route, perf_counter() - self._began
        self._timer(method, route, status).observe(seconds)
        # Answers and polls come by the thousand, and so would a guesser's attempts.
        routine = status == 429 or (status < 400 and (method != "POST" or route.endswith("/check")))
        level = logging.DEBUG if routine else logging.INFO
        log(level, "request", method=method, route=route, status=status, ms=round(seconds * 1000, 1))

    def problem(self, error: Exception) -> Response:
        """The reply to `error`, which is logged if it is unexpected."""
        if isinstance(error, WalrasError):
            return refusal(error)
        cause = str(error) if isinstance(error, WorkerError) else described(error)
        log(logging.ERROR, "request failed", route=self._route, error=cause)
        return problem(500, RequestError("a fault in Walras; the server's log says where", code="fault"))


class RequestLog:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._timer = app, cache(metrics.requests.labels)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, replied = perf_counter(), False

        async def watched(message: Message) -> None:
            nonlocal replied
            if not replied:
                replied, entry = True, Entry(self._timer, scope, began)
                if HELD in message:
                    message[ENTRY] = entry
                else:
                    entry.note(message["status"])
            await send(message)

        try:
            await self._app(scope, receive, watched)
        except asyncio.CancelledError:
            # Only a server that is stopping cancels a request, and uvicorn would reply with a plain 500.
            if replied:
                raise
            await refusal(OutageError(STOPPING))(scope, receive, watched)
        except Exception as error:
            if replied:
                # Only a broken connection can now tell the client that its download is incomplete.
                raise
            await Entry(self._timer, scope, began).problem(error)(scope, receive, watched)
