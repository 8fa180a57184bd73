"""Runs inside a server under test, and notes what keeps its event loop from new requests."""

import asyncio
import gc
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any

_WORTH_NOTING = 0.002


def note_pauses(path: str) -> None:
    """Write a line for each long `turn` of the loop, full or young `collection` and `write` to the database.

    All are in the processor seconds of the thread that does them.
    """
    import server.app
    from server.store.database import Database

    running, writing, began = server.app.running, Database.writing, 0.0

    def note(kind: str, seconds: float) -> None:
        if seconds > _WORTH_NOTING:
            with Path(path).open("a") as notes:
                print(kind, seconds, file=notes)

    def collecting(phase: str, _: object) -> None:
        nonlocal began
        if phase == "start":
            began = time.thread_time()
        else:
            note("collection", time.thread_time() - began)

    def tick(before: float) -> None:
        note("turn", (now := time.thread_time()) - before)
        asyncio.get_running_loop().call_later(_WORTH_NOTING, tick, now)

    @asynccontextmanager
    async def watched(replica: Any) -> AsyncIterator[None]:
        async with running(replica):
            tick(time.thread_time())
            yield

    @contextmanager
    def timed(database: Database) -> Iterator[Any]:
        before = time.thread_time()
        with writing(database) as connection:
            yield connection
        note("write", time.thread_time() - before)

    gc.callbacks.append(collecting)
    server.app.running, Database.writing = watched, timed


def longest(path: Path, kind: str) -> float:
    notes = (line.split() for line in path.read_text().splitlines())
    return max((float(seconds) for noted, seconds in notes if noted == kind), default=0)
