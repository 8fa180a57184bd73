"""Whether this replica can store an answer, found by storing something."""

import asyncio
from time import monotonic

from sqlalchemy import Connection

from server.live.batches import Batches
from server.problems import OutageError
from server.store.database import UNUSABLE, clock, upsert
from server.store.tables import health
from server.store.transactions import Transactions

_SPACING = 0.1
"""Anyone may ask, so all who ask within this many seconds share one write."""


class Health:
    def __init__(self, store: Transactions) -> None:
        self._store = store
        self._probes = Batches(self._probe)
        self._next = 0.0

    async def check(self) -> None:
        """Raises OutageError."""
        # A full disk can have room to change one small row, and none for a new one.
        if self._store.failing:
            raise OutageError(UNUSABLE)
        await self._probes.join(None)

    async def _probe(self, _: list[None]) -> None:
        await asyncio.sleep(max(self._next - monotonic(), 0))
        self._next = monotonic() + _SPACING
        await self._store.write(_touch)


def _touch(connection: Connection) -> None:
    now = {"checked": clock(connection)}
    row = upsert(connection, health).values(number=1, **now)
    connection.execute(row.on_conflict_do_update(index_elements=["number"], set_=now))
