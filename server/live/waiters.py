"""The requests that are held for news of one auction."""

import asyncio
from collections import OrderedDict, defaultdict

_EACH_TURN = 64
"""How many are let go in one turn of the event loop. With fewer, their next answers share fewer writes."""


class Waiters:
    """They are woken a few at a time, so that news for thousands holds up no other request."""

    def __init__(self) -> None:
        self._held: defaultdict[int, list[asyncio.Future[None]]] = defaultdict(list)
        self._line: OrderedDict[asyncio.Future[None], None] = OrderedDict()

    def __len__(self) -> int:
        return sum(map(len, self._held.values()))

    def watchers(self) -> set[int]:
        return set(self._held)

    async def wait(self, watcher: int, seconds: float) -> None:
        """Until `watcher` is woken, or for `seconds`."""
        loop = asyncio.get_running_loop()
        woken = loop.create_future()
        # Those that were woken together also run out of time together, so they join the same line.
        timer = loop.call_later(seconds, self._line_up, woken)
        self._held[watcher].append(woken)
        try:
            await woken
        finally:
            timer.cancel()
            self._held[watcher].remove(woken)
            if not self._held[watcher]:
                del self._held[watcher]

    def wake(self, *watchers: int) -> None:
        for watcher in watchers:
            for woken in self._held.get(watcher, ()):
                self._line_up(woken)

    def wake_all(self) -> None:
        self.wake(*self._held)

    def _line_up(self, woken: asyncio.Future[None]) -> None:
        if not self._line:
            woken.get_loop().call_soon(self._let_some_go)
        self._line[woken] = None

    def _let_some_go(self) -> None:
        for _ in range(min(_EACH_TURN, len(self._line))):
            woken, _ = self._line.popitem(last=False)
            if not woken.done():
                woken.set_result(None)
        if self._line:
            asyncio.get_running_loop().call_soon(self._let_some_go)
