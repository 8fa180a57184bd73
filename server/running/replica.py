"""One server's working parts. Any number of replicas can share a database, and none is special."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import TypeVar, TypeVarTuple

from sqlalchemy import Connection

from server.actors import acting
from server.jobs.steps import Step
from server.live.batches import Batches
from server.live.eraser import keep_erasing
from server.live.health import Health
from server.live.listener import listen
from server.live.mirror import Mirror
from server.live.mirrors import Mirrors
from server.live.presence import Presence
from server.logs import log
from server.metrics import Metrics
from server.problems import OutageError
from server.running.closing_rounds import StepRunner
from server.running.scheduler import Scheduler
from server.settings import Settings
from server.store import answers, deadlines, onward_links, operator
from server.store.answers import Stored, Submission
from server.store.database import Database
from server.store.record import Record, changing
from server.store.schema import migrate
from server.store.transactions import Transactions
from server.workers.judges import Judges
from server.workers.pool import Pool

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")


class Replica:
    def __init__(self, settings: Settings) -> None:
        """Open the database and bring its schema up to date. Raises WalrasError."""
        self.settings = settings
        self._database = database = Database(settings.database_url)
        self.admin_token = settings.admin_token
        """The operator's token, if it was given or has only now been made."""
        try:
            migrate(database)
            if self.admin_token is None:
                with database.explained(), database.writing() as connection:
                    self.admin_token = operator.first_token(connection)
        finally:
            database.close()
        self.metrics = Metrics()
        self.store = Transactions(database, self.metrics)
        self.pool = Pool(settings.workers, settings.step_seconds)
        self.judges = Judges(settings.input_seconds)
        self.mirrors = Mirrors(self.store)
        self.runner = StepRunner(self.store, self.mirrors, self.pool, self.metrics)
        self.presence = Presence(self.store)
        self.scheduler = Scheduler(
            self.store,
            self.mirrors,
            self.runner,
            self.presence,
            self.metrics,
            tidied=(self.pool, self.judges),
        )
        self.health = Health(self.store)
        self.stopping = False
        self.next_seats: Batches[str, dict[str, onward_links.NextSeat]] = Batches(
            lambda keys: self.store.read(onward_links.next_seats, keys)
        )
        """When an auction ends, all its seats ask at once whether another follows."""
        self._intake = Batches(self._store_answers)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            stack.callback(self.store.close)
            for processes in (self.judges, self.pool):
                processes.open()
                stack.callback(processes.close)
            stack.push_async_callback(self.runner.close)
            if self._database.is_postgres:
                stack.callback(listen(self._database.engine, self.mirrors.hint))
            # Before any request is served, so that no seat sees a deadline that ran while all was down.
            with suppress(OutageError):
                await self.scheduler.start()
            stack.callback(asyncio.create_task(self.scheduler.run()).cancel)
            stack.callback(asyncio.create_task(keep_erasing(self.store)).cancel)
            if self.settings.smtp_url:
                from server.live.mailer import deliver_mail

                stack.callback(asyncio.create_task(deliver_mail(self.store, self.settings)).cancel)
            log(logging.INFO, "started", database=self._database.name)
            yield
        log(logging.INFO, "stopped")

    def dismiss(self) -> None:
        """End every long poll and stream, which would otherwise keep the server from stopping."""
        self.stopping = True
        for mirror in self.mirrors:
            mirror.wake(*mirror.waiters)

    async def change(
        self, auction: str, work: Callable[[Record, *Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        """Lock an auction and change it. On return its mirror shows that, and the engine is on its way."""
        actor = acting.get()

        def transaction(connection: Connection) -> tuple[Returned, bool]:
            with changing(connection, auction) as record:
                deadlines.enforce(record)
                record.actor = actor
                return work(record, *arguments), record["due"] is not None

        returned, due = await self.store.write(transaction)
        if due:
            self.runner.nudge(auction)
        if (await self.mirrors.fresh(auction)).ended:
            self.runner.forget(auction)
        return returned

    async def submit(self, mirror: Mirror, submission: Submission, *, waits: bool) -> bool:
        """Put an answer on disk, along with any others that arrive meanwhile. False if it is not awaited.

        A sender who `waits` for the next round is in no hurry, unless it is the last or has a deadline.
        """
        mirror.expected.discard(submission.seat)
        patient = waits and bool(mirror.expected) and mirror.row.deadline is None
        return submission in await self._intake.join(submission, patient=patient)

    async def _store_answers(self, submissions: list[Submission]) -> set[Submission]:
        def transaction(connection: Connection) -> list[tuple[Stored, Step | None]]:
            return [
                (stored, self.runner.read_ahead(connection, stored.auction) if stored.complete else None)
                for stored in answers.store(connection, submissions)
            ]

        accepted: set[Submission] = set()
        for stored, step in await self.store.write(transaction):
            accepted.update(stored.accepted)
            if mirror := self.mirrors.cached(stored.auction):
                mirror.add_answers(stored)
            if stored.complete:
                self.runner.nudge(stored.auction, step)
        self.metrics.commits.inc()
        self.metrics.answers.inc(len(accepted))
        return accepted
