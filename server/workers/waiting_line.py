"""The order in which the bodies of one line are judged, and how long they wait for that."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from math import inf
from time import monotonic

from server.problems import BusyError

BUSY = "the server is busy with what others have sent; try again"


@dataclass(eq=False)
class Place:
    member: int | None
    size: int
    patience: float
    """The processor time that may still pass, on itself and on slow or refused bodies before it."""
    since: float = field(default_factory=monotonic)
    turn: asyncio.Future[None] = field(default_factory=asyncio.Future)


class Line:
    """The next is whoever has cost the fewest slow bodies' worth of time, and of those the smallest body."""

    def __init__(self, patience: float, slow: float) -> None:
        self._patience, self._slow = patience, slow
        self.places: list[Place] = []
        self._spent: defaultdict[int | None, float] = defaultdict(float)
        self._served: Place | None = None

    @asynccontextmanager
    async def turn(self, member: int | None, size: int) -> AsyncIterator[Place]:
        """Raises BusyError when a member's patience runs out. One who is no `member` waits on."""
        place = Place(member, size, inf if member is None else self._patience)
        self.places.append(place)
        try:
            self._call_next()
            await place.turn
            yield place
        finally:
            self.places.remove(place)
            if self._served is place:
                self._served = None
                self._call_next()

    def charge(self, member: int | None, seconds: float, wasted: bool) -> None:
        """Note the processor time that the body being served has taken."""
        self._spent[member] += seconds
        if wasted or seconds >= self._slow:
            for place in self._waiting():
                place.patience -= min(seconds, monotonic() - place.since)
                if place.patience < self._slow:
                    place.turn.set_exception(BusyError(BUSY))

    def _waiting(self) -> list[Place]:
        return [place for place in self.places if not place.turn.done()]

    def _call_next(self) -> None:
        if self._served is None and (waiting := self._waiting()):
            self._served = min(
                waiting, key=lambda place: (self._spent[place.member] // self._slow, place.size)
            )
            self._served.turn.set_result(None)
