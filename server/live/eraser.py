"""Erase from the database's file what has been deleted: at once, or later if that cannot be done."""

import asyncio
import logging
from contextlib import suppress
from time import monotonic
from typing import NoReturn

from server.logs import driver_words, log
from server.problems import OutageError
from server.store import erasure
from server.store.transactions import Transactions

_INTERVAL = 30.0

_REST = 20
"""Erasing holds up all writes, and windows close often. So it rests this many times as long as it took."""


async def erase(store: Transactions) -> None:
    """What was deleted stays deleted if this fails, so the request that caused it still succeeds."""
    try:
        if await store.read(erasure.owed):
            await store.maintain(erasure.carry_out)
    except OutageError as error:
        log(logging.WARNING, "erasure put off", cause=driver_words(error.__cause__ or error))


async def keep_erasing(store: Transactions, wanted: asyncio.Event) -> NoReturn:
    """Erase now and then, and soon after `wanted` is set."""
    while True:
        wanted.clear()
        began = monotonic()
        await erase(store)
        await asyncio.sleep(_REST * (monotonic() - began))
        with suppress(TimeoutError):
            await asyncio.wait_for(wanted.wait(), _INTERVAL)
