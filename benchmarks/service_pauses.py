"""Runs inside a server under test, and notes what keeps its event loop from new requests."""

import asyncio
import gc
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

_WORTH_NOTING = 0.002


def note_pauses(path: str) -> None:
    """Write a line for each long `turn` of the loop and each long `collection`, in processor seconds."""
    import server.app

    running, began = server.app.running, 0.0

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

    gc.callbacks.append(collecting)
    server.app.running = watched


def longest(path: Path, kind: str) -> float:
    notes = (line.split() for line in path.read_text().splitlines())
    return max((float(seconds) for noted, seconds in notes if noted == kind), default=0)
