"""Time and log each request, by its route's pattern: the path, the query and the body may hold secrets."""

import asyncio
import logging
from functools import cache
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from server.api.errors import problem
from server.logs import described, log
from server.metrics import Metrics
from server.problems import STOPPING, OutageError, RequestError
from server.workers.worker import WorkerError

_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "DELETE"})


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
                replied = True
                self._note(scope, message["status"], perf_counter() - began)
            await send(message)

        try:
            await self._app(scope, receive, watched)
        except asyncio.CancelledError:
            # Only a server that is stopping cancels a request, and uvicorn would reply with a plain 500.
            if replied:
                raise
            await problem(503, OutageError(STOPPING))(scope, receive, watched)
        except Exception as error:
            if replied:
                # Only a broken connection can now tell the client that its download is incomplete.
                raise
            cause = str(error) if isinstance(error, WorkerError) else described(error)
            log(logging.ERROR, "request failed", route=_route(scope), error=cause)
            fault = RequestError("a fault in Walras; the server's log says where", code="fault")
            await problem(500, fault)(scope, receive, watched)

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        method, route = scope["method"] if scope["method"] in _METHODS else "other", _route(scope)
        self._timer(method, route, status).observe(seconds)
        # Answers and polls come by the thousand, and so would a guesser's attempts.
        routine = status == 429 or (status < 400 and (method != "POST" or route.endswith("/check")))
        level = logging.DEBUG if routine else logging.INFO
        log(level, "request", method=method, route=route, status=status, ms=round(seconds * 1000, 1))


def _route(scope: Scope) -> str:
    return getattr(scope.get("route"), "path", "other")
