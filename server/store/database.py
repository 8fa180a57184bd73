"""Transactions on SQLite or PostgreSQL. A write is on disk when it returns, or nothing of it is."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from sqlalchemy import URL, Connection, Table, exc, make_url
from sqlalchemy.dialects.sqlite import Insert as SqliteInsert

from auctioneer.scenario.errors import WalrasError
from server.logs import driver_words
from server.problems import OutageError
from server.store import postgres, sqlite

if TYPE_CHECKING:
    from sqlalchemy.dialects.postgresql import Insert as PostgresInsert

CONNECTIONS = 8
UNUSABLE = "the database is away, full or read-only; nothing was lost, so try again shortly"


class Database:
    def __init__(self, location: str, *, create: bool = True) -> None:
        """`location` is a URL or a SQLite file's path. Raises WalrasError if it is neither."""
        self.url = _read_url(location)
        self.is_postgres = self.url.get_backend_name() == "postgresql"
        self.name = self.url.set(drivername="postgresql", query={}).render_as_string()
        """Fit to show: it has no password."""
        if self.is_postgres:
            self.engine = postgres.open_engine(self.url, CONNECTIONS)
        else:
            self.name = str(self.url.database)
            self.engine = sqlite.open_engine(self.url, CONNECTIONS, create)
        # SQLite makes a second writer sleep and poll; behind a lock it starts the moment the first is done.
        self._turn = nullcontext() if self.is_postgres else Lock()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one moment. Raises OutageError."""
        with _outages(), self.engine.connect() as connection:
            if self.is_postgres:
                connection.execution_options(isolation_level="REPEATABLE READ")
            else:
                connection.exec_driver_sql("BEGIN")
            yield connection
            # A rollback would make psycopg forget its prepared statements.
            connection.commit()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that commits unless its block raises. Raises OutageError."""
        with self.outside_transaction() as connection:
            if self.is_postgres:
                postgres.begin_writing(connection)
            else:
                # A deferred transaction that later writes fails at once, in spite of the busy timeout.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def outside_transaction(self) -> Iterator[Connection]:
        """A writer's connection. On SQLite each statement stands alone until one begins a transaction."""
        with self._turn, _outages(), self.engine.begin() as connection:
            yield connection

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn a failure inside into a refusal with the driver's own words, for whoever runs the command."""
        try:
            yield
        except (OutageError, exc.DBAPIError) as error:
            failure = error.__cause__ if isinstance(error, OutageError) else error
            raise WalrasError(
                f"cannot use the database {self.name}: {driver_words(failure or error)}"
            ) from None

    def close(self) -> None:
        self.engine.dispose()


def clock(connection: Connection) -> float:
    """The time by the database's clock, on which all replicas agree."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def upsert(connection: Connection, table: Table) -> "PostgresInsert | SqliteInsert":
    """An insert that can be told what to do on a conflict."""
    if connection.dialect.name == "sqlite":
        return SqliteInsert(table)
    from sqlalchemy.dialects.postgresql import Insert

    return Insert(table)


def insert_new(connection: Connection, table: Table, row: Mapping[str, object]) -> bool:
    """Insert a row unless its key is taken, and say whether it was."""
    attempt = upsert(connection, table).on_conflict_do_nothing().inline()
    return connection.execute(attempt, row, execution_options={"preserve_rowcount": True}).rowcount == 1


@contextmanager
def _outages() -> Iterator[None]:
    try:
        yield
    except (exc.IntegrityError, exc.DataError):
        raise  # These are about what was sent, and to send it again would not help.
    except (exc.DBAPIError, exc.TimeoutError) as error:
        raise OutageError(UNUSABLE) from error


def _read_url(location: str) -> URL:
    expected = "database: expected a file's path, sqlite:///PATH or postgresql://USER@HOST/NAME"
    try:
        url = make_url(location) if "://" in location else URL.create("sqlite", database=location)
    except (exc.ArgumentError, ValueError):
        raise WalrasError(expected) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query={**postgres.PATIENCE, **url.query})
    if url.get_backend_name() != "sqlite":
        raise WalrasError(expected)
    if not url.database or url.database == ":memory:":
        raise WalrasError("database: answers must reach a disk, so SQLite needs a file")
    return url.set(drivername="sqlite", database=str(Path(url.database).expanduser().absolute()))
