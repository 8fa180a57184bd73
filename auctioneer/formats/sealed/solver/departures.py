"""What the others lose when one bidder leaves a market that clears, by shortest paths that are then undone.

Where goods are close substitutes, nearly every winner would swap one for another at little cost, and a
search would read them all. But of the rows that can only move lots between the same two places, just the
cheapest matters. So the others wait in a queue behind it, each until the row before it is disturbed.
"""

from bisect import insort_left
from collections.abc import Mapping

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import Window
from auctioneer.formats.sealed.solver.flow import Paths
from auctioneer.numerics.submodular import Integers

_SHORTEST_QUEUE = 8
"""Fewer rows are quicker to read than to keep in a queue."""

_Move = tuple[int, int, int]
"""From one slot to another of its row, so many lots."""


class Departures(Paths):
    def __init__(self, window: Window, prices: Integers, held: Integers, way: int) -> None:
        """`held` must clear the market at `prices`."""
        super().__init__(window, prices, held, way)
        self._behind = self._queues(self._sole_exits())
        """For a slot, the next in its queue."""
        self._waiting, self._called = set(self._behind.values()), list[int]()
        self._holding = [[slot for slot in line if slot not in self._waiting] for line in self._holding]
        self._leaving, self._moves = range(0), list[_Move]()
        self._known: dict[tuple[tuple[int, int], ...], list[_Move] | None] = {}

    def cost_without(self, slots: range, freed: Mapping[int, int]) -> int | None:
        """The surplus that the other rows lose in clearing again, once the rows of `slots` have left and
        `freed` lots by place. None at the window's edge."""
        # Small bidders free the same lots again and again, and seldom have a row among those that move.
        if len(freed) == 2:
            if (key := tuple(freed.items())) not in self._known:
                self._known[key] = self._try_without(range(0), freed)
            if (moves := self._known[key]) is not None and not any(one in slots for one, _, _ in moves):
                return self._cost(moves)
        return None if (moves := self._try_without(slots, freed)) is None else self._cost(moves)

    def _sole_exits(self) -> Integers:
        """By slot, the one slot of its row that has room, or −1 if there is not just one."""
        arrays, roomy = self._arrays, np.flatnonzero(self.room)
        sole = np.full(len(arrays.size), -1)
        sole[arrays.row[roomy]] = roomy
        sole[np.bincount(arrays.row[roomy], minlength=len(sole)) > 1] = -1
        return sole[arrays.row]

    def _queues(self, sole: Integers) -> dict[int, int]:
        """Lots bound for NOTHING need none, since a search reads little further once it has found some."""
        place, slots = self._arrays.place.astype(np.int64), np.flatnonzero(self.held)
        slots = slots[(sole[slots] >= 0) & (sole[slots] != slots) & (place[sole[slots]] > 0)]
        pairs = place[slots] * len(self.rise) + place[sole[slots]]
        order = np.lexsort((np.take(self._lead, slots), pairs))
        slots, pairs = slots[order], pairs[order]
        is_long = pairs.searchsorted(pairs, "right") - pairs.searchsorted(pairs) >= _SHORTEST_QUEUE
        is_next = is_long[1:] & (pairs[1:] == pairs[:-1])
        return dict(zip(slots[:-1][is_next].tolist(), slots[1:][is_next].tolist(), strict=True))

    def _try_without(self, slots: range, freed: Mapping[int, int]) -> list[_Move] | None:
        part = slice(slots.start, slots.stop)
        room, self.room[part] = self.room[part], [0] * len(slots)
        self._leaving, self._moves = slots, []
        for slot in slots:
            if slot not in self._waiting:
                self._call(self._behind.get(slot))
        for place, lots in freed.items():
            self._excess[place] = -self.way * lots
        try:
            return self._moves if self.clear() else None
        finally:
            for one, two, lots in reversed(self._moves):
                super()._move(two, one, lots)
            while self._called:
                self._waiting.add(slot := self._called.pop())
                self._holding[self._place[slot]].remove(slot)
            self.room[part], self.rise, self._excess = room, [0] * len(self.rise), [0] * len(self.rise)

    def _cost(self, moves: list[_Move]) -> int:
        return sum([lots * (self._surplus[one] - self._surplus[two]) for one, two, lots in moves])

    def _move(self, slot: int, other: int, lots: int) -> None:
        for each in self._rivals[slot] if self._behind else ():
            if each in self._waiting:
                self._call(each)
            if each in self._behind:
                self._call(self._behind[each])
        super()._move(slot, other, lots)
        self._moves.append((slot, other, lots))

    def _call(self, slot: int | None) -> None:
        """Let searches see a slot, and the one behind it too if it is leaving."""
        while slot in self._waiting:
            self._waiting.remove(slot)
            self._called.append(slot)
            insort_left(self._holding[self._place[slot]], slot, key=self._lead.__getitem__)
            slot = self._behind.get(slot) if slot in self._leaving else None
