"""One server's working parts. Any number of replicas can share a database, and none is special."""

import asyncio
from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

from sqlalchemy import Connection

from server.actors import acting
from server.live.batches import Batches
from server.live.health import Health
from server.live.mirrors import Mirrors
from server.live.presence import Presence
from server.metrics import Metrics
from server.running.closing_rounds import Rounds
from server.running.taking_answers import Answers
from server.settings import Settings
from server.store import deadlines, onward_links, operator, outbox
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
        self.database = database = Database(settings.database_url)
        database.engine.update_execution_options(**{outbox.ANNOUNCES: settings.webhook_url is not None})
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
        self.pool = Pool("server.jobs.steps", settings.workers, settings.step_seconds)
        self.judges = Judges("server.jobs.outside_input", settings.input_seconds)
        self.mirrors = Mirrors(self.store)
        self.rounds = Rounds(self.store, self.mirrors, self.pool, self.metrics)
        self.answers = Answers(self.store, self.mirrors, self.judges, self.rounds, self.metrics)
        self.presence = Presence(self.store)
        self.health = Health(self.store)
        self.stopping = False
        self.loop: asyncio.AbstractEventLoop | None = None
        """The event loop, while the replica runs."""
        self.next_seats: Batches[str, dict[str, onward_links.NextSeat]] = Batches(
            lambda keys: self.store.read(onward_links.next_seats, keys)
        )
        """When an auction ends, all its seats ask at once whether another follows."""

    def dismiss(self) -> None:
        """End every long poll and stream, which would keep the server from stopping. For any thread."""

        def wake_all() -> None:
            for mirror in self.mirrors:
                mirror.waiters.wake_all()

        self.stopping = True
        if self.loop:
            self.loop.call_soon_threadsafe(wake_all)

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
            self.rounds.nudge(auction)
        if (await self.mirrors.fresh(auction)).ended:
            self.rounds.forget(auction)
        return returned
