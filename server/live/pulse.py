"""A replica's work by the clock: poll for news, run deadlines, take up neglected work, note who is here."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import NoReturn

from sqlalchemy import Connection

from server.engine.pool import Pool
from server.live.conductor import Conductor
from server.live.mirror import OPERATOR, Mirror
from server.live.mirrors import Mirrors
from server.live.transactions import Transactions
from server.logs import described, log
from server.metrics import Metrics
from server.problems import OutageError
from server.store import deadlines, presence, rounds
from server.store.changes import versions

_BEAT = 0.25

_NEGLECT = 1.5
"""Work that has lain untouched for this long belongs to a replica that is gone."""

_SHAKEN = 2.0
"""For this long after the database failed somebody, bidders are taken to be still waiting to try again."""


class Pulse:
    def __init__(
        self, store: Transactions, mirrors: Mirrors, conductor: Conductor, pool: Pool, metrics: Metrics
    ) -> None:
        self._store, self._mirrors, self._conductor = store, mirrors, conductor
        self._pool, self._metrics = pool, metrics
        self._arrivals: set[tuple[str, int]] = set()

    def see(self, mirror: Mirror, seat: int) -> None:
        """Note that a seat is connected."""
        now = monotonic()
        if now - mirror.seen.get(seat, -presence.RENEWAL) >= presence.RENEWAL and not mirror.ended:
            mirror.seen[seat] = now
            self._arrivals.add((mirror.id, seat))

    def unreported(self, mirror: Mirror) -> set[int]:
        """The seats seen here so lately that the database may not know yet."""
        return {seat for seat, at in mirror.seen.items() if at > monotonic() - presence.RENEWAL}

    async def report_presence(self) -> None:
        arrivals, self._arrivals = self._arrivals, set()
        if arrivals:
            await self._store.write(presence.mark, arrivals)

    async def run(self) -> NoReturn:
        while True:
            await asyncio.sleep(_BEAT)
            try:
                with suppress(OutageError):
                    await self.beat()
            except Exception as error:
                log(logging.ERROR, "pulse failed", error=described(error))

    async def beat(self, starting: bool = False) -> None:
        for part in (self._mirrors, self._conductor, self._pool):
            part.tidy()
        watched = {mirror.id: mirror for mirror in self._mirrors if not mirror.ended}
        latest, neglected, ticking = await self._store.read(self._look, list(watched), starting)
        for auction, version in latest.items():
            if version != watched[auction].version:
                self._mirrors.hint(auction)
        for auction in neglected:
            self._conductor.nudge(auction)
        if ticking:
            await self._run_deadlines(starting or monotonic() < self._store.failed + _SHAKEN)
        slow = [
            name for name, began in self._conductor.computing.items() if began < monotonic() - _NEGLECT / 3
        ]
        if slow:
            await self._store.write(rounds.keep_claim, slow)
        for mirror in watched.values():
            for watcher in mirror.waiters.keys() - {OPERATOR}:
                self.see(mirror, watcher)
        await self.report_presence()

    def _look(
        self, connection: Connection, watched: list[str], starting: bool
    ) -> tuple[dict[str, int], Sequence[str], bool]:
        now = self._store.set_clock(connection)
        neglected = rounds.neglected(connection, now if starting else now - _NEGLECT)
        return versions(connection, watched), neglected, starting or deadlines.need_tick(connection, now)

    async def _run_deadlines(self, was_down: bool) -> None:
        delayed, fired = await self._store.write(deadlines.tick, was_down)
        for auction in (*delayed, *fired):
            self._mirrors.hint(auction)
        for auction in fired:
            self._metrics.deadlines.inc()
            log(logging.INFO, "deadline passed", auction=auction)
            self._conductor.nudge(auction)
