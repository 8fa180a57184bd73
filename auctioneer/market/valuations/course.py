"""A valuation's utility and demand all along a leg, from what is best at a few of its points."""

from collections.abc import Callable, Iterator
from operator import sub
from typing import NamedTuple

from auctioneer.market import Prices
from auctioneer.market.demand.direction import Direction
from auctioneer.market.demand.sets import DemandSet


class Best(NamedTuple):
    utility: int
    demand: DemandSet


class _Point(NamedTuple):
    best: Best
    before: int
    onward: int
    """The utility lost with the tick before it, and with the next."""


class Course:
    """Along the way the utility is convex, so it bends first no later than where two tangents meet."""

    def __init__(
        self, best_at: Callable[[Prices], Best], prices: Prices, direction: Direction, ticks: int
    ) -> None:
        self._prices, self._direction, self._ticks = prices, direction, ticks

        def point(after: int) -> _Point:
            best = best_at(direction.move(prices, after))
            return _Point(
                best, -best.demand.least(direction.reverse.raised), best.demand.least(direction.raised)
            )

        self._points = points = {0: point(0), ticks: point(ticks)}
        """Between neighbours the utility is straight."""
        stretches = [(0, ticks)]
        while stretches:
            start, end = stretches.pop()
            (first, _, steep), (last, gentle, _) = points[start], points[end]
            if start < end and steep != gentle:
                meeting = (first.utility - last.utility - gentle * (end - start)) // (steep - gentle)
                middle = start + min(max(meeting, 1), end - start - 1)
                points[middle] = point(middle)
                stretches += (middle, end), (start, middle)

    def changes(self) -> Iterator[tuple[int, DemandSet]]:
        for after, (best, before, onward) in sorted(self._points.items()):
            if after and before != onward:
                yield after, best.demand

    def at(self, prices: Prices) -> Best | None:
        """None for prices that do not lie on the leg."""
        after = max(map(abs, map(sub, prices, self._prices)))
        if after > self._ticks or self._direction.move(self._prices, after) != prices:
            return None
        last = max(each for each in self._points if each <= after)
        best, _, loss = self._points[last]
        if last == after:
            return best
        return Best(best.utility - loss * (after - last), best.demand.face(self._direction.raised))
