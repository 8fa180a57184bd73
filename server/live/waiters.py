"""The requests that are held for news of one auction."""

import asyncio
from collections import OrderedDict, defaultdict
from collections.abc import Awaitable, Callable, Hashable
from math import inf
from time import monotonic
from typing import Protocol

_EACH_TURN = 64
"""How many are woken in one turn of the event loop. With fewer, their next answers share fewer writes."""

_BETWEEN_ALARMS = 0.05
"""Finding whose time is up means going through them all, so it is done no more often than this."""


class Waiter(Hashable, Protocol):
    def wake(self) -> None: ...


class _Sleeper:
    def __init__(self) -> None:
        self.woken = asyncio.Event()

    def wake(self) -> None:
        self.woken.set()


class Waiters:
    """They are woken a few at a time, so that news for thousands holds up no other request.

    A waiter stays until it is removed, and all share one timer. So to be woken and to wait again makes no
    lasting object, and brings the next full garbage collection no nearer.
    """

    def __init__(self, give_way: Callable[[], Awaitable[None]]) -> None:
        """`give_way` is awaited between two turns."""
        self._give_way = give_way
        self._held: defaultdict[int, list[Waiter]] = defaultdict(list)
        self._line: OrderedDict[Waiter, None] = OrderedDict()
        self._waking: asyncio.Task[None] | None = None
        self._alarms: dict[Waiter, float] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._rings, self._rang = inf, -inf

    def __len__(self) -> int:
        return sum(map(len, self._held.values()))

    def watchers(self) -> set[int]:
        return set(self._held)

    def add(self, watcher: int, waiter: Waiter) -> None:
        self._held[watcher].append(waiter)

    def remove(self, watcher: int, waiter: Waiter) -> None:
        self._line.pop(waiter, None)
        self._alarms.pop(waiter, None)
        self._held[watcher].remove(waiter)
        if not self._held[watcher]:
            del self._held[watcher]

    def set_alarm(self, waiter: Waiter, moment: float) -> None:
        """Wake `waiter` once `monotonic` has reached `moment`, in place of any earlier alarm."""
        self._alarms[waiter] = moment
        self._set_timer(moment)

    async def wait(self, watcher: int, seconds: float) -> None:
        """Until `watcher` is woken, or for `seconds`."""
        self.add(watcher, sleeper := _Sleeper())
        try:
            self.set_alarm(sleeper, monotonic() + seconds)
            await sleeper.woken.wait()
        finally:
            self.remove(watcher, sleeper)

    def wake(self, *watchers: int) -> None:
        for watcher in watchers:
            for waiter in self._held.get(watcher, ()):
                self._line_up(waiter)

    def wake_all(self) -> None:
        self.wake(*self._held)

    def _set_timer(self, moment: float) -> None:
        if (moment := max(moment, self._rang + _BETWEEN_ALARMS)) < self._rings:
            if self._timer:
                self._timer.cancel()
            self._rings = moment
            self._timer = asyncio.get_running_loop().call_later(moment - monotonic(), self._ring)

    def _ring(self) -> None:
        # Those that were woken together also run out of time together, so they join the same line.
        now = monotonic()
        self._rings, self._rang = inf, now
        for waiter in [waiter for waiter, moment in self._alarms.items() if moment <= now]:
            del self._alarms[waiter]
            self._line_up(waiter)
        self._set_timer(min(self._alarms.values(), default=inf))

    def _line_up(self, waiter: Waiter) -> None:
        self._line[waiter] = None
        if self._waking is None or self._waking.done():
            self._waking = asyncio.create_task(self._wake_in_turns())

    async def _wake_in_turns(self) -> None:
        while True:
            for _ in range(min(_EACH_TURN, len(self._line))):
                self._line.popitem(last=False)[0].wake()
            if not self._line:
                return
            await self._give_way()
