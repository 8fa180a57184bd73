"""What comes from outside, on its way to the judges. However much is sent at once, it holds little memory."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import TypeVar, TypeVarTuple

from fastapi import Request
from starlette.requests import ClientDisconnect

from auctioneer.scenario import limits
from server.api.access import SeatHolder
from server.api.bodies import read_body
from server.problems import BusyError, RateLimitError, StalledError
from server.running.replica import Replica
from server.workers.judges import Sender

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

LARGE_BYTES = 2**16

LARGE_UPLOADS = 16
"""The most that one seat may have under way. Small ones are not counted, so stalled ones hold up none."""

CROWDED_UPLOADS, AUCTION_UPLOADS = 32, 96
"""With the first under way in one auction, a seat may have only one. With the second, it must wait."""

_FILE_DENSITY = 8
"""A byte of a spreadsheet says about as much as this many of JSON."""

UPLOAD_SECONDS = 300
"""A phone that loses its network closes no connection, and must not keep its place for ever."""


@asynccontextmanager
async def uploaded(holder: SeatHolder) -> AsyncIterator[bytes]:
    """The body, which counts against the seat and its auction for as long as the block lasts."""
    request, uploads, number = holder.request, holder.mirror.uploads, holder.seat.number
    declared = request.headers.get("content-length", "")
    large = not declared.isdecimal() or int(declared) > LARGE_BYTES
    if large and uploads[number] >= LARGE_UPLOADS:
        raise RateLimitError(f"this seat has {LARGE_UPLOADS} large requests under way, which is the limit")
    if large and uploads.total() >= (CROWDED_UPLOADS if uploads[number] else AUCTION_UPLOADS):
        raise BusyError("this auction's seats have too many large requests under way; try again")
    uploads[number] += large
    try:
        reading = read_body(request, limits.ANSWER_BYTES)
        yield await (_in_time(reading) if large else reading)
    finally:
        uploads[number] -= large


def sender(holder: SeatHolder) -> Sender:
    """All the seats of an auction stand in one line, so that they can hold up no other auction."""
    return Sender(holder.mirror.id, holder.seat.number, watch=partial(_watch, holder.request))


async def judged(
    request: Request, function: Callable[[bytes, *Arguments], Returned], body: bytes, *arguments: *Arguments
) -> Returned:
    """Have a judge read the operator's body, unless its sender hangs up."""
    replica: Replica = request.app.state.replica
    return await replica.judges.judge(operator_sender(request, body), function, body, *arguments)


def operator_sender(request: Request, body: bytes) -> Sender:
    # A file is slow to read for its size. Neither that nor a large scenario may hold up a small one.
    is_file = request.scope["path"].endswith("/import")
    line = "files" if is_file or len(body) > LARGE_BYTES else "forms"
    shares = len(body) * (_FILE_DENSITY if is_file else 1) / limits.ANSWER_BYTES
    return Sender(line, shares=shares, watch=partial(_watch, request))


async def _in_time(reading: Awaitable[bytes]) -> bytes:
    try:
        return await asyncio.wait_for(reading, UPLOAD_SECONDS)
    except TimeoutError:
        raise StalledError(f"the body did not arrive within the limit of {UPLOAD_SECONDS} seconds") from None


async def _watch(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    raise ClientDisconnect
