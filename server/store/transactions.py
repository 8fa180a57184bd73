"""Run the store's functions from the event loop."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, TypeVarTuple

from sqlalchemy import Connection

from server.logs import driver_words, log
from server.metrics import Metrics
from server.problems import STOPPING, OutageError
from server.store.database import CONNECTIONS, Database, clock

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

_PATIENCE = 20.0
"""How long a request waits for a database that neither answers nor fails."""

_AFTER_OUTAGE = 2.0

_WAY_FOR_READS, _WAY_FOR_WRITES = 0.02, 0.25
"""The longest that `give_way` waits. A read may be an export's, and take seconds."""


class Transactions:
    def __init__(self, database: Database, metrics: Metrics) -> None:
        self._database, self._metrics = database, metrics
        threads = CONNECTIONS // 2
        self._readers = ThreadPoolExecutor(threads if database.is_postgres else 2, "walras-reader")
        self._writers = ThreadPoolExecutor(threads if database.is_postgres else 1, "walras-writer")
        self._skew = 0.0
        self._logged = self._failed = float("-inf")
        self._closed = False
        self._under_way: dict[ThreadPoolExecutor, set[asyncio.Future[Any]]] = defaultdict(set)

    @property
    def failing(self) -> bool:
        """Whether a transaction has failed so lately that its sender may still be waiting to try again."""
        return time.monotonic() < self._failed + _AFTER_OUTAGE

    def now(self) -> float:
        """The database's time, without asking it."""
        return time.time() + self._skew

    def set_clock(self, connection: Connection) -> float:
        now = clock(connection)
        self._skew = now - time.time()
        return now

    async def read(
        self, work: Callable[[Connection, *Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        done: Returned = await self._run(self._readers, self._database.reading, work, arguments)
        return done

    async def write(
        self, work: Callable[[Connection, *Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        """Returns once the work is on disk. Raises OutageError."""
        done: Returned = await self._run(self._writers, self._database.writing, work, arguments)
        return done

    async def maintain(self, work: Callable[[Connection], None]) -> None:
        """As `write`, for work that begins its own transactions. Its failure is no outage of the database."""

        def outside() -> None:
            with self._database.outside_transaction() as connection:
                work(connection)

        await asyncio.get_running_loop().run_in_executor(self._writers, outside)

    async def give_way(self) -> None:
        """For long work on the event loop: let other work have a turn, and transactions a moment to end.

        A transaction's thread gives up the interpreter's lock at each call to the driver. To win it back from
        a busy loop takes 5 ms each time, and so a write of 2 ms could last for half a second.
        To wait for writes also keeps bots from being asked faster than their answers can be stored.
        """
        await asyncio.sleep(0)
        for threads, seconds in ((self._writers, _WAY_FOR_WRITES), (self._readers, _WAY_FOR_READS)):
            if under_way := self._under_way[threads]:
                await asyncio.wait(under_way, timeout=seconds)

    def close(self) -> None:
        self._closed = True
        for threads in (self._readers, self._writers):
            threads.shutdown(wait=False, cancel_futures=True)
        self._database.close()

    async def _run(self, threads: ThreadPoolExecutor, begin: Any, work: Any, arguments: Any) -> Any:
        def transaction() -> Any:
            with begin() as connection:
                return work(connection, *arguments)

        if self._closed:
            raise OutageError(STOPPING)
        outcome = asyncio.get_running_loop().run_in_executor(threads, transaction)
        self._under_way[threads].add(outcome)
        try:
            async with asyncio.timeout(_PATIENCE):
                return await outcome
        except TimeoutError as error:
            self._note(error)
            raise OutageError("the database does not answer; try again shortly") from None
        except OutageError as error:
            self._note(error.__cause__ or error)
            raise
        finally:
            self._under_way[threads].discard(outcome)

    def _note(self, error: BaseException) -> None:
        self._metrics.outages.inc()
        self._failed = time.monotonic()
        if self._failed > self._logged + 5:
            self._logged = self._failed
            log(logging.ERROR, "database failed", cause=driver_words(error))
