"""A replica's work by the clock: news, openings, deadlines, neglected work, and who is here."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import NoReturn

from sqlalchemy import Connection

from server.live.mirror import OPERATOR
from server.live.mirrors import Mirrors
from server.live.presence import Presence
from server.logs import described, log
from server.metrics import Metrics
from server.problems import OutageError
from server.running.closing_rounds import StepRunner
from server.store import deadlines, openings, rounds
from server.store.changes import versions
from server.store.transactions import Transactions
from server.workers.judges import Judges
from server.workers.pool import Pool

_INTERVAL = 0.25

_NEGLECT = 1.5
"""Work that has lain untouched for this long belongs to a replica that is gone."""


async def _repeat(work: Callable[[], Awaitable[None]]) -> NoReturn:
    while True:
        await asyncio.sleep(_INTERVAL)
        try:
            with suppress(OutageError):
                await work()
        except Exception as error:
            log(logging.ERROR, "scheduler failed", error=described(error))


class Scheduler:
    def __init__(
        self,
        store: Transactions,
        mirrors: Mirrors,
        runner: StepRunner,
        presence: Presence,
        metrics: Metrics,
        tidied: Sequence[Pool | Judges],
    ) -> None:
        self._store, self._mirrors, self._runner = store, mirrors, runner
        self._presence, self._metrics, self._tidied = presence, metrics, tidied

    async def start(self) -> None:
        await self._run_deadlines(starting=True)
        await self._catch_up(starting=True)

    async def run(self) -> None:
        # A gap in the deadlines' clock is given back to the bidders. So it waits for nothing but the queue
        # of writes, in which their answers wait too.
        await asyncio.gather(_repeat(self._run_deadlines), _repeat(self._catch_up))

    async def _catch_up(self, starting: bool = False) -> None:
        self._mirrors.tidy()
        self._runner.tidy()
        for part in self._tidied:
            part.tidy()
        watched = {mirror.id: mirror for mirror in self._mirrors if not mirror.ended}
        latest, neglected, opening = await self._store.read(self._look, list(watched), starting)
        for auction, mirror in watched.items():
            if latest.get(auction) != mirror.version:
                self._mirrors.hint(auction)
        for auction in opening:
            await self._store.write(openings.open_auction, auction)
            self._mirrors.hint(auction)
        for auction in (*neglected, *opening):
            self._runner.nudge(auction)
        slow = [name for name, began in self._runner.computing.items() if began < monotonic() - _NEGLECT / 3]
        if slow:
            await self._store.write(rounds.keep_claim, slow)
        for mirror in watched.values():
            for watcher in mirror.waiters.keys() - {OPERATOR}:
                self._presence.see(mirror, watcher)
        await self._presence.report()

    def _look(
        self, connection: Connection, watched: list[str], starting: bool
    ) -> tuple[dict[str, int], Sequence[str], Sequence[str]]:
        now = self._store.set_clock(connection)
        neglected = rounds.neglected(connection, now if starting else now - _NEGLECT)
        return versions(connection, watched), neglected, openings.due(connection, now)

    async def _run_deadlines(self, starting: bool = False) -> None:
        delayed, fired = await self._store.write(deadlines.tick, self._store.failing, starting)
        for auction in (*delayed, *fired):
            self._mirrors.hint(auction)
        for auction in fired:
            self._metrics.deadlines.inc()
            log(logging.INFO, "deadline passed", auction=auction)
            self._runner.nudge(auction)
