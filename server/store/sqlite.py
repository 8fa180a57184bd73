"""What SQLite needs besides its file's path."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event

from auctioneer.scenario.errors import WalrasError


def open_engine(url: URL, connections: int, create: bool) -> Engine:
    _check_library()
    _find_file(Path(str(url.database)), create)
    options = {"isolation_level": None, "timeout": 5}
    engine = create_engine(url, pool_size=connections, hide_parameters=True, connect_args=options)
    event.listen(engine, "connect", _prepare)
    return engine


def _check_library() -> None:
    """Upserts came in 3.24. The JSON functions could be left out of a build until 3.38."""
    with closing(sqlite3.connect(":memory:")) as connection:
        try:
            connection.execute("SELECT * FROM json_each('[]')")
            if sqlite3.sqlite_version_info >= (3, 24):
                return
        except sqlite3.OperationalError:
            pass
    raise WalrasError(
        "Walras needs SQLite 3.24 or later with its JSON functions, and this Python has "
        f"{sqlite3.sqlite_version}; use another Python, or PostgreSQL"
    )


def _find_file(path: Path, create: bool) -> None:
    if path.exists():
        return
    if not create:
        raise WalrasError(f"there is no database at {path}")
    try:
        # It will hold proxies' valuations, which are not for the machine's other users.
        path.touch(mode=0o600)
    except OSError as error:
        raise WalrasError(f"cannot make the database {path}: {error.strerror}") from None


def _prepare(connection: sqlite3.Connection, _: Any) -> None:
    connection.execute("PRAGMA synchronous = FULL")
    # On macOS a plain fsync leaves the write in the drive's cache.
    connection.execute("PRAGMA fullfsync = ON")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")
    # Changing the journal does not honour the busy timeout, and two servers may start together.
    for tries_left in reversed(range(100)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not tries_left:
                raise
            time.sleep(0.05)
