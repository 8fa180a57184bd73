"""Requests that outlast a lost connection, a busy server and a restart.

Every request of the API may be repeated, so whatever got no verdict is simply sent again.
"""

import asyncio
import json
import logging
import random
import re
import secrets
import time
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

import httpx
from pydantic import BaseModel
from pydantic_core import from_json

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.money import write_money
from bidder_client.addresses import may_need_proxy, read_url
from bidder_client.transports import (
    AiohttpTransport,
    HttpxTransport,
    NoReplyError,
    Reply,
    Request,
    Transport,
    open_httpx,
)

logger = logging.getLogger("bidder_client")

# A server that has never answered is more likely mistyped than restarting.
_FIRST_PATIENCE = 8.0
LATER_PATIENCE = 600.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0
_PASSING_STATUSES = frozenset({408, 429, 502, 503, 504})
_INVALID_STATUSES = frozenset({413, 422})
_TOKEN = re.compile(r"[!-~]+")


class RefusalError(WalrasError):
    """The server understood a request and refused it. `status` is the HTTP status."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class UnreachableError(WalrasError):
    """The server gave no verdict for as long as the client was willing to wait."""


class Connection:
    """One token's way to one server."""

    def __init__(self, server: str, token: str, patience: float | None, http: Any) -> None:
        url = read_url(server)
        if not _TOKEN.fullmatch(token):
            raise WalrasError("a token is printable ASCII with no spaces; check that it was copied whole")
        self.server = str(url.copy_with(query=None, fragment=None, userinfo=b"")).rstrip("/")
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self._patience, self._heard = patience, False
        self._transport = self._open(url) if http is None else HttpxTransport(http, borrowed=True)

    async def json(self, method: str, path: str, **details: Any) -> Json:
        reply = await self.request(method, path, **details)
        try:
            document = from_json(reply.body)
        except ValueError:
            document = None
        if not isinstance(document, dict):
            raise RefusalError(f"{self.server} does not answer like a Walras server", reply.status)
        return document

    async def request(
        self,
        method: str,
        path: str,
        *,
        body: object = None,
        query: Mapping[str, object] = {},
        headers: Mapping[str, str] = {},
        seconds: float = 300,
        invalid: type[WalrasError] | None = None,
    ) -> Reply:
        """The server's successful reply, for which each attempt waits `seconds`.

        A body that the server finds fault with raises `invalid`.
        """
        asking = urlencode({name: value for name, value in query.items() if value is not None})
        # With this, a request whose reply was lost takes effect once, however often it is sent.
        key = {"Idempotency-Key": secrets.token_urlsafe(32)} if method.upper() == "POST" else {}
        request = Request(
            method,
            f"{self.server}/api/v1{path}{'?' if asking else ''}{asking}",
            {**self.headers, **key, **headers},
            None if body is None else json.dumps(body, default=_plain, separators=(",", ":")).encode(),
            seconds,
        )
        pause, deadline = _FIRST_PAUSE, None
        while True:
            try:
                reply = await self._transport.send(request)
            except NoReplyError as error:
                trouble, asked = str(error), 0.0
            else:
                if 200 <= reply.status < 300:
                    self._heard = True
                    return reply
                if invalid and reply.status in _INVALID_STATUSES:
                    raise invalid(self._detail(reply))
                if not _is_passing(reply):
                    raise RefusalError(self._detail(reply), reply.status)
                trouble, asked = self._detail(reply), _retry_after(reply)
            if deadline is None:
                deadline = time.monotonic() + self._willing_to_wait()
                logger.info("No answer from %s (%s); trying again.", self.server, trouble)
            left = deadline - time.monotonic()
            if asked >= left:
                raise UnreachableError(f"cannot reach the server at {self.server}: {trouble}")
            # At random, so that the bidders of a restarted server do not all come back at once.
            await self.pause(min(left, asked + random.uniform(pause / 2, pause)))
            pause = min(2 * pause, _LONGEST_PAUSE)

    async def pause(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def close(self) -> None:
        await self._transport.close()

    @staticmethod
    def _open(server: httpx.URL) -> Transport:
        if may_need_proxy(server):
            return HttpxTransport(open_httpx(httpx.AsyncClient, server))
        return AiohttpTransport(server)

    def _willing_to_wait(self) -> float:
        if self._patience is not None:
            return self._patience
        return LATER_PATIENCE if self._heard else _FIRST_PATIENCE

    def _detail(self, reply: Reply) -> str:
        if _is_problem(reply):
            try:
                return str(json.loads(reply.body)["detail"])
            except (ValueError, LookupError, TypeError):
                pass
        moved = f", pointing to {reply.headers['Location']}" if "Location" in reply.headers else ""
        return f"{self.server} replied {reply.status} {reply.reason}{moved}"


class BlockingConnection(Connection):
    async def pause(self, seconds: float) -> None:
        time.sleep(seconds)

    @staticmethod
    def _open(server: httpx.URL) -> Transport:
        return HttpxTransport(open_httpx(httpx.Client, server))


def _plain(value: object) -> object:
    if isinstance(value, Fraction):
        return write_money(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "__index__"):
        return value.__index__()
    raise TypeError(f"a {type(value).__name__} cannot be sent as JSON")


def _is_problem(reply: Reply) -> bool:
    return "problem+json" in reply.headers.get("Content-Type", "")


def _is_passing(reply: Reply) -> bool:
    """A 500 that is no problem document is no verdict of Walras: it is a proxy's, or a stopping server's."""
    return reply.status in _PASSING_STATUSES or (reply.status == 500 and not _is_problem(reply))


def _retry_after(reply: Reply) -> float:
    written = reply.headers.get("Retry-After", "")
    return float(written) if written.isdecimal() else 0.0
