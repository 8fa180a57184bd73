"""Do one piece of work for all who ask at about the same time."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Batches(Generic[Item, Outcome]):
    """Items gather while a batch is at work, and make up the next. Alone, an item waits for nothing."""

    def __init__(self, work: Callable[[list[Item]], Awaitable[Outcome]]) -> None:
        self._work = work
        self._gathered: list[tuple[Item, asyncio.Future[Outcome]]] = []
        self._task: asyncio.Task[None] | None = None

    def join(self, item: Item) -> asyncio.Future[Outcome]:
        """The outcome of a batch that holds `item`, and so begins after this call."""
        outcome: asyncio.Future[Outcome] = asyncio.get_running_loop().create_future()
        self._gathered.append((item, outcome))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run())
        return outcome

    async def _run(self) -> None:
        while self._gathered:
            batch, self._gathered = self._gathered, []
            try:
                done = await self._work([item for item, _ in batch])
            except Exception as error:
                for _, outcome in batch:
                    if not outcome.done():
                        outcome.set_exception(error)
            else:
                for _, outcome in batch:
                    if not outcome.done():
                        outcome.set_result(done)
