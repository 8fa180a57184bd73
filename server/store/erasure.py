"""Leave nothing of deleted rows in SQLite's file or its write-ahead log.

`secure_delete` is not enough: it leaves the copies that a page keeps when its rows move to another. So the
file is written anew. That cannot be part of a transaction, so the transaction notes in the file's
`user_version` that it is owed, and neither a crash nor a busy database lets it be forgotten.
"""

from sqlalchemy import Connection

from server.problems import OutageError


def owe(connection: Connection) -> None:
    """Call this in a transaction that removes names, addresses or bids."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"PRAGMA user_version = {owed(connection) + 1}")


def owed(connection: Connection) -> int:
    if connection.dialect.name != "sqlite":
        return 0
    return int(connection.exec_driver_sql("PRAGMA user_version").scalar_one())


def carry_out(connection: Connection) -> None:
    """Do what is owed, outside any transaction. Raises OutageError."""
    if not (debt := owed(connection)):
        return
    # Tried first as well, so that a long reader is waited out without writing the file again and again.
    _empty_log(connection)
    connection.exec_driver_sql("VACUUM")
    _empty_log(connection)
    connection.exec_driver_sql("BEGIN IMMEDIATE")
    # Another server may have deleted something meanwhile.
    if owed(connection) == debt:
        connection.exec_driver_sql("PRAGMA user_version = 0")


def drop_old_pages(connection: Connection) -> None:
    """The cheap part alone, for rows that were overwritten, if no long reader is in the way."""
    if connection.dialect.name == "sqlite":
        usual = connection.exec_driver_sql("PRAGMA busy_timeout").scalar_one()
        connection.exec_driver_sql("PRAGMA busy_timeout = 100")
        try:
            _empty_log(connection)
        finally:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {usual}")


def _empty_log(connection: Connection) -> None:
    if connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one().busy:
        raise OutageError("another program is reading the database, so its file cannot be erased yet")
