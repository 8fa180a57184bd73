"""Bring a database's schema up to date."""

from sqlalchemy import Column, Connection, MetaData, PrimaryKeyConstraint, String, Table, inspect

from auctioneer.scenario.errors import WalrasError
from server.shipped_folders import MIGRATIONS
from server.store import postgres
from server.store.database import Database
from server.store.tables import metadata

LATEST = "0010"
"""The last migration. Knowing it spares a start the import of Alembic."""

_LOCK = int.from_bytes(b"walras")
_VERSION = Table(
    "alembic_version",
    MetaData(),
    Column("version_num", String(32)),
    PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)


def migrate(database: Database) -> None:
    """Run the migrations that are missing, all or none. Replicas that start together take turns."""
    with database.explained(), database.writing() as connection:
        if database.is_postgres:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK})")
        found = revision(connection)
        if found is not None and found > LATEST:
            raise WalrasError(f"the database {database.name} has schema {found}; it needs a newer Walras")
        if database.is_postgres:
            postgres.check(connection, database.name, is_new=found is None)
        if found is None:
            _create(connection)
        elif found != LATEST:
            _upgrade(connection)


def revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(_VERSION.name):
        return None
    return connection.scalar(_VERSION.select())


def _create(connection: Connection) -> None:
    """Make what the migrations would. Somebody else's table of the same name is an error."""
    metadata.create_all(connection, checkfirst=False)
    _VERSION.create(connection, checkfirst=True)
    connection.execute(_VERSION.insert().values(version_num=LATEST))


def _upgrade(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
