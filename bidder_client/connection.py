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
from collections.abc import AsyncGenerator, AsyncIterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, ClassVar, TypeVar, cast
from urllib.parse import urlencode

import httpx
from pydantic import BaseModel
from pydantic_core import from_json

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.money import as_python, write_money
from bidder_client.addresses import open_client, proxies_for, read_url

logger = logging.getLogger("bidder_client")

# A server that has never answered is more likely mistyped than restarting.
_FIRST_PATIENCE = 8.0
LATER_PATIENCE = 600.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0
_CONNECT_SECONDS = 10.0
_PASSING_STATUSES = frozenset({408, 429, 502, 503, 504})
_INVALID_STATUSES = frozenset({413, 422})
_ENDED = ("finished", "cancelled", "failed")
_Shape = TypeVar("_Shape")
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

    _client_class: ClassVar[type[httpx.Client | httpx.AsyncClient]] = httpx.AsyncClient

    def __init__(
        self, server: str, token: str, patience: float | None, http: httpx.Client | httpx.AsyncClient | None
    ) -> None:
        url = read_url(server)
        if not _TOKEN.fullmatch(token):
            raise WalrasError("a token is printable ASCII with no spaces; check that it was copied whole")
        self.server = str(url.copy_with(query=None, fragment=None, userinfo=b"")).rstrip("/")
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self._patience, self._heard = patience, False
        self._client, self._is_borrowed = http or open_client(self._client_class, url), http is not None
        self._proxies = "" if http else " or ".join(proxies_for(url))

    async def json(self, method: str, path: str, **details: Any) -> Json:
        return self.read(await self.request(method, path, **details))

    async def typed(self, shape: type[_Shape], method: str, path: str, **details: Any) -> _Shape:
        """The JSON, which the server's OpenAPI document says is of this `shape`."""
        return cast(_Shape, await self.json(method, path, **details))

    async def states(self, shape: type[_Shape], path: str) -> AsyncGenerator[_Shape]:
        """Those of a stream of server-sent events, until the end. A broken stream is opened again."""
        while True:
            reply = await self.request("GET", path, stream=True)
            if "event-stream" not in reply.headers.get("Content-Type", ""):
                await self._hang_up(reply)
                raise RefusalError(f"{self.server} does not answer like a Walras server", reply.status_code)
            try:
                with suppress(httpx.RequestError):
                    async for line in self._lines(reply):
                        if line.startswith("data:"):
                            yield (state := from_json(line[5:]))
                            if state["status"] in _ENDED:
                                return
            finally:
                await self._hang_up(reply)
            await self.pause(random.uniform(_FIRST_PAUSE, _LONGEST_PAUSE / 4))

    def read(self, reply: httpx.Response) -> Json:
        try:
            document = from_json(reply.content)
        except ValueError:
            document = None
        if not isinstance(document, dict):
            raise RefusalError(f"{self.server} does not answer like a Walras server", reply.status_code)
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
        root: str = "/api/v1",
        stream: bool = False,
    ) -> httpx.Response:
        """The server's successful reply, for which each attempt waits `seconds`.

        A body that the server finds fault with raises `invalid`.
        """
        asking = urlencode({name: value for name, value in query.items() if value is not None}, doseq=True)
        key = idempotency_key() if method.upper() == "POST" else {}
        is_json = not (body is None or isinstance(body, bytes))
        request = httpx.Request(
            method,
            f"{self.server}{root}{path}{'?' if asking else ''}{asking}",
            headers={**self.headers, **key, **headers},
            content=json.dumps(body, default=_plain, separators=(",", ":")) if is_json else cast(bytes, body),
            extensions={"timeout": httpx.Timeout(seconds, connect=_CONNECT_SECONDS).as_dict()},
        )
        pause, deadline = _FIRST_PAUSE, None
        while True:
            try:
                sent = self._client.send(request, stream=stream)
                reply = sent if isinstance(sent, httpx.Response) else await sent
                if stream and not reply.is_success:
                    await self._read_whole(reply)
            except httpx.RequestError as error:
                trouble, asked = _trouble(error), 0.0
            else:
                if reply.is_success:
                    self._heard = True
                    return reply
                if invalid and reply.status_code in _INVALID_STATUSES:
                    raise _with_details(invalid(self._detail(reply)), reply)
                if not _is_passing(reply):
                    raise _with_details(RefusalError(self._detail(reply), reply.status_code), reply)
                trouble, asked = self._detail(reply), _retry_after(reply)
            if deadline is None:
                deadline = time.monotonic() + self._willing_to_wait()
                logger.info("No answer from %s (%s); trying again.", self.server, trouble)
            left = deadline - time.monotonic()
            if asked >= left:
                way = f", with a proxy set by {self._proxies}" if self._proxies else ""
                raise UnreachableError(f"cannot reach the server at {self.server}{way}: {trouble}")
            # At random, so that the bidders of a restarted server do not all come back at once.
            await self.pause(min(left, asked + random.uniform(pause / 2, pause)))
            pause = min(2 * pause, _LONGEST_PAUSE)

    async def pause(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    def _lines(self, reply: httpx.Response) -> AsyncIterator[str]:
        return reply.aiter_lines()

    async def _read_whole(self, reply: httpx.Response) -> None:
        await reply.aread()

    async def _hang_up(self, reply: httpx.Response) -> None:
        await reply.aclose()

    async def close(self) -> None:
        if self._is_borrowed:
            return
        if isinstance(self._client, httpx.Client):
            self._client.close()
        else:
            await self._client.aclose()

    def _willing_to_wait(self) -> float:
        if self._patience is not None:
            return self._patience
        return LATER_PATIENCE if self._heard else _FIRST_PATIENCE

    def _detail(self, reply: httpx.Response) -> str:
        if _is_problem(reply):
            try:
                return str(json.loads(reply.content)["detail"])
            except (ValueError, LookupError, TypeError):
                pass
        moved = f", pointing to {reply.headers['Location']}" if "Location" in reply.headers else ""
        return f"{self.server} replied {reply.status_code} {reply.reason_phrase}{moved}"


class BlockingConnection(Connection):
    """Its coroutines never suspend."""

    _client_class = httpx.Client

    async def pause(self, seconds: float) -> None:
        time.sleep(seconds)

    async def _lines(self, reply: httpx.Response) -> AsyncIterator[str]:
        for line in reply.iter_lines():
            yield line

    async def _read_whole(self, reply: httpx.Response) -> None:
        reply.read()

    async def _hang_up(self, reply: httpx.Response) -> None:
        reply.close()


def idempotency_key() -> dict[str, str]:
    """With this header, a request whose reply was lost takes effect once, however often it is sent."""
    return {"Idempotency-Key": secrets.token_urlsafe(32)}


def _plain(value: object) -> object:
    if isinstance(value, Fraction):
        return write_money(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Real):
        return as_python(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__index__"):
        return value.__index__()
    raise TypeError(f"a {type(value).__name__} cannot be sent as JSON")


def _trouble(error: httpx.RequestError) -> str:
    if isinstance(error, httpx.TimeoutException):
        return "it did not reply in time"
    if isinstance(error, httpx.ConnectError) and re.search("refused|attempts fail", str(error)):
        return "nothing is listening there"
    return str(error) or "the connection was lost"


def _is_problem(reply: httpx.Response) -> bool:
    return "problem+json" in reply.headers.get("Content-Type", "")


def _with_details(error: WalrasError, reply: httpx.Response) -> WalrasError:
    """The server's `code` and `path`, so that a program need not read the sentence."""
    with suppress(ValueError, LookupError, TypeError):
        problem = json.loads(reply.content)
        error.code, error.path = problem["code"], tuple(problem.get("path", ()))
    return error


def _is_passing(reply: httpx.Response) -> bool:
    """A 500 that is no problem document is no verdict of Walras: it is a proxy's, or a stopping server's."""
    return reply.status_code in _PASSING_STATUSES or (reply.status_code == 500 and not _is_problem(reply))


def _retry_after(reply: httpx.Response) -> float:
    written = reply.headers.get("Retry-After", "")
    return float(written) if written.isdecimal() else 0.0
