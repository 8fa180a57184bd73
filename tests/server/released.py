"""Databases that earlier releases wrote. They stand for users' own, so they must never be made again."""

import sqlite3
from contextlib import closing
from pathlib import Path

from alembic.command import upgrade
from alembic.config import Config
from sqlalchemy import MetaData

from server.shipped_folders import MIGRATIONS
from server.store.database import Database

FIXTURES = Path(__file__).parent / "fixtures"


def load_release(database_url, name, schema):
    """Fill an empty database from the fixture `name`, which has the revision `schema`."""
    with closing(Database(database_url)) as database, closing(sqlite3.connect(":memory:")) as released:
        released.executescript((FIXTURES / f"{name}.sql").read_text())
        released.row_factory = sqlite3.Row
        if not database.is_postgres:
            with closing(sqlite3.connect(database.name)) as file:
                return released.backup(file)
        with database.writing() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(MIGRATIONS))
            upgrade(config, schema)
            tables = MetaData()
            tables.reflect(connection, only=lambda table, _: table != "alembic_version")
            for table in tables.sorted_tables:
                for row in released.execute(f"SELECT * FROM {table.name}"):
                    connection.execute(table.insert(), dict(row))
            connection.exec_driver_sql("SELECT setval('auctions_number_seq', max(number)) FROM auctions")
    return None
