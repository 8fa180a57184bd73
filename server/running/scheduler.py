"""A replica's life, and its work by the clock: news, openings, closings, deadlines and neglected work."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from time import monotonic
from typing import NoReturn

from sqlalchemy import Connection

from server.live.couriers import delivering
from server.live.eraser import keep_erasing
from server.live.listener import listen
from server.live.mirror import OPERATOR
from server.logs import described, log
from server.problems import OutageError
from server.running.awarding import close_on_time
from server.running.replica import Replica
from server.running.starting import start_on_time
from server.store import auctions, deadlines, rounds, tenders
from server.store.changes import versions

_INTERVAL = 0.25

_NEGLECT = 1.5
"""Work that has lain untouched for this long belongs to a replica that is gone."""


@asynccontextmanager
async def running(replica: Replica) -> AsyncIterator[None]:
    async with AsyncExitStack() as stack:
        replica.loop = asyncio.get_running_loop()
        stack.callback(setattr, replica, "loop", None)
        stack.callback(replica.store.close)
        for processes in (replica.judges, replica.pool):
            processes.open()
            stack.callback(processes.close)
        stack.push_async_callback(replica.rounds.close)
        if replica.database.is_postgres:
            stack.callback(listen(replica.database.engine, replica.mirrors.hint))
        # Before any request is served, so that no seat sees a deadline that ran while all was down.
        with suppress(OutageError):
            await _run_deadlines(replica, starting=True)
            await _catch_up(replica, starting=True)
        # A gap in the deadlines' clock is given back to the bidders. So it has a loop of its own, and waits
        # for nothing but the queue of writes, in which their answers wait too.
        loops = [_repeat(partial(work, replica), _INTERVAL) for work in (_run_deadlines, _catch_up)]
        loops.append(keep_erasing(replica.store, replica.rounds.has_erased))
        await stack.enter_async_context(delivering(replica.store, replica.settings, replica.metrics))
        for loop in loops:
            stack.callback(asyncio.create_task(loop).cancel)
        log(logging.INFO, "started", database=replica.database.name)
        yield
    log(logging.INFO, "stopped")


async def _repeat(work: Callable[[], Awaitable[None]], seconds: float) -> NoReturn:
    while True:
        await asyncio.sleep(seconds)
        try:
            with suppress(OutageError):
                await work()
        except Exception as error:
            log(logging.ERROR, "scheduler failed", error=described(error))


async def _catch_up(replica: Replica, starting: bool = False) -> None:
    store, mirrors = replica.store, replica.mirrors
    for part in (mirrors, replica.rounds, replica.pool, replica.judges):
        part.tidy()
    watched = {mirror.id: mirror for mirror in mirrors if not mirror.ended}

    def look(connection: Connection) -> tuple[dict[str, int], Sequence[str], Sequence[str], Sequence[str]]:
        now = store.set_clock(connection)
        neglected = rounds.neglected(connection, now if starting else now - _NEGLECT)
        opening, closing = auctions.due_to_open(connection, now), tenders.due_to_close(connection, now)
        return versions(connection, watched), neglected, opening, closing

    latest, neglected, opening, closing = await store.read(look)
    for auction, mirror in watched.items():
        if latest.get(auction) != mirror.version:
            mirrors.hint(auction)
    for auction in opening:
        await start_on_time(replica, auction)
    for auction in closing:
        await close_on_time(replica, auction)
    for auction in neglected:
        replica.rounds.nudge(auction)
    if slow := replica.rounds.busy_since(monotonic() - _NEGLECT / 3):
        await store.write(rounds.keep_claim, slow)
    for mirror in watched.values():
        for watcher in mirror.waiters.watchers() - {OPERATOR}:
            replica.presence.see(mirror, watcher)
    await replica.presence.report()


async def _run_deadlines(replica: Replica, starting: bool = False) -> None:
    delayed, fired = await replica.store.write(deadlines.tick, replica.store.failing, starting)
    for auction in (*delayed, *fired):
        replica.mirrors.hint(auction)
    for auction in fired:
        replica.metrics.deadlines.inc()
        log(logging.INFO, "deadline passed", auction=auction)
        replica.rounds.nudge(auction)
