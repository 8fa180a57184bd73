"""Positive bids as a transportation problem, by successive shortest paths.

Every row always holds its best slots. Lots move from over-demanded places to under-demanded ones along
the cheapest chain of exchanges, and prices rise just enough to make that chain free. Only the slots in
a window take part; when prices reach its edge, a wider one is drawn.
"""

from bisect import insort_left
from collections import deque
from heapq import heappop, heappush
from itertools import pairwise
from typing import Self

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import FAR, BidArrays, EndlessMoveError, Window
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario.quantities import Target

_SLOTS_A_PLACE = 16
_MANY_TIES_A_PLACE = 8


def balance(arrays: BidArrays, prices: Integers, held: Integers, target: Target | None) -> Integers:
    """Change `held`, which is best at `prices`, until the market clears, and return the prices then.

    They are the `target` ones, or with None any that clear.
    """
    slots, way = _SLOTS_A_PLACE * len(prices), -1 if target == "highest" else 1
    while True:
        window = arrays.near(arrays.gaps(arrays.surplus(prices), held), held, slots)
        paths = Paths(window, prices, held[window.slots], -way)
        done = paths.drain() and paths.mirror().drain() and (target is None or paths.slide())
        held[window.slots] = paths.held if paths.way > 0 else paths.room
        rise = np.array(paths.rise)
        prices = np.asarray(prices + paths.way * (rise - rise[0]))
        if done:
            return prices
        slots *= 2


def proves(arrays: BidArrays, prices: Integers, held: Integers) -> bool:
    """Whether every row holds all its lots in its best slots, and every place clears: the certificate."""
    return bool(
        (np.add.reduceat(held, arrays.first) == arrays.lots).all()
        and ((held >= 0) & (held <= arrays.cap)).all()
        and not arrays.excess(held).any()
        and arrays.gaps(arrays.surplus(prices), held).min(initial=0) >= 0
    )


class Paths:
    """One window in plain lists, which beat arrays at this size.

    With `way` −1 it is seen in a mirror, where room is held and a rise is a fall, so that the search for
    the lowest prices finds the highest.
    """

    def __init__(self, window: Window, prices: Integers, held: Integers, way: int) -> None:
        arrays = window.arrays
        self._arrays, self._radius, self.way = arrays, window.radius, way
        self._excess: list[int] = (way * arrays.excess(held)).tolist()
        self._surplus: list[int] = (way * arrays.surplus(prices)).tolist()
        self._place: list[int] = arrays.place.tolist()
        rows = [range(*ends) for ends in pairwise([*arrays.first.tolist(), len(held)])]
        self._rivals = list(map(rows.__getitem__, arrays.row.tolist()))
        """For each slot, those of its row."""
        self.held: list[int] = (held if way > 0 else arrays.cap - held).tolist()
        self.room: list[int] = (arrays.cap - held if way > 0 else held).tolist()
        self.rise = [0] * len(prices)
        self._line_up()

    def mirror(self) -> Self:
        top = max(self.rise)
        self.way, self.held, self.room = -self.way, self.room, self.held
        self._excess, self._surplus = [-lots for lots in self._excess], [-each for each in self._surplus]
        self.rise = [top - rise for rise in self.rise]
        self._line_up()
        return self

    def drain(self) -> bool:
        """Remove all excess from the goods, with NOTHING taking any amount.

        So no search goes through NOTHING, where nearly every row has a slot.
        """
        self._excess[0] -= FAR
        try:
            return self.clear()
        finally:
            self._excess[0] += FAR

    def clear(self) -> bool:
        """Remove all excess, or return False at the window's edge.

        Places take turns, so that prices rise together and few lots have to move back.
        """
        excess, place_of, held, room = self._excess, self._place, self.held, self.room
        sources = deque(place for place, lots in enumerate(excess) if lots > 0)
        while sources:
            source = sources.popleft()
            sink, trail, distance, _ = self._search(source)
            if sink is None:
                return False
            wanted = lots = min(excess[source], -excess[sink])
            steps, place = [], sink
            while place != source:
                steps.append(step := trail[place])
                lots = min(lots, held[step[0]], room[step[1]])
                place = place_of[step[0]]
            if self._crowded and lots < wanted and not distance:
                lots = self._move_with_ties(steps, wanted)
            else:
                for slot, other in steps:
                    self._move(slot, other, lots)
            excess[source] -= lots
            excess[sink] += lots
            if excess[source]:
                sources.append(source)
        return True

    def slide(self) -> bool:
        """Lower all goods as far as they still clear, or return False at the window's edge."""
        return self._search(0)[3] == len(self.rise)

    def _search(self, source: int) -> tuple[int | None, dict[int, tuple[int, int]], int, int]:
        """Dijkstra's search for an under-demanded place, raising the places passed on the way.

        Returns that place if there is one, each place's way in, the distance and the places passed.
        """
        surplus, place_of, room, rise, excess = self._surplus, self._place, self.room, self.rise, self._excess
        rivals, leads, holding = self._rivals, self._lead, self._holding
        distances, trail = [FAR] * len(rise), {}
        distances[source], queue, passed, sink = 0, [(0, 0, source, 0)], [], None
        edge = nearest = FAR
        while queue:
            reach, turn, here, read = heappop(queue)
            if reach >= nearest or reach > edge:
                break
            start = distances[here] - rise[here]
            if not read:
                if reach > distances[here]:
                    continue
                passed.append(here)
                distance = reach
                if start + self._radius < edge:
                    edge = start + self._radius
            line = holding[here]
            for position in range(read, len(line)):
                slot = line[position]
                if (least := start + leads[slot]) >= nearest:
                    break
                if position > read and queue and least > queue[0][0]:
                    # The rest of this line waits for the nearer places, which may end the search.
                    heappush(queue, (least, turn, here, position))
                    break
                level = start + surplus[slot]
                for other in rivals[slot]:
                    if room[other]:
                        there = place_of[other]
                        further = level - surplus[other] + rise[there]
                        if further < distances[there] and further < nearest:
                            distances[there], trail[there] = further, (slot, other)
                            if excess[there] < 0:
                                sink, nearest = there, further
                            else:
                                heappush(queue, (further, len(passed), there, 0))
                if nearest == reach:
                    break
        if sink is not None and nearest <= edge:
            distance = nearest
        else:
            sink = None
        if sink is None and len(passed) < len(rise):
            if self._radius == FAR:
                reached = np.array(distances) < FAR
                raise EndlessMoveError(reached if self.way > 0 else ~reached, clears=not any(excess))
            distance = edge
        for place in passed:
            rise[place] += distance - distances[place]
        return sink, trail, distance, len(passed)

    def _line_up(self) -> None:
        """Put each place's held slots in order of their lead over the best that their rows have room in.

        That best only gets worse as prices rise, so a slot's lead, less its place's rise, is the least that
        moving its lots can cost. A search reads each line only as far as it could hold a shorter path.
        """
        arrays, surplus = self._arrays, np.array(self._surplus, dtype=np.int64)
        offers = np.where(self.room, surplus - np.take(self.rise, arrays.place), -FAR)
        lead = surplus - np.maximum.reduceat(offers, arrays.first).repeat(arrays.size)
        # Among equals, those come first that could go straight to NOTHING.
        home = np.maximum.reduceat(np.where(arrays.place, -FAR, offers), arrays.first).repeat(arrays.size)
        slots = np.flatnonzero(self.held)
        slots = slots[np.lexsort(((surplus - home)[slots], lead[slots], arrays.place[slots]))]
        ends = arrays.place[slots].searchsorted(np.arange(1, len(self.rise)))
        self._lead: list[int] = lead.tolist()
        self._holding: list[list[int]] = [line.tolist() for line in np.split(slots, ends)]
        self._crowded = np.count_nonzero(lead[slots] == 0) > _MANY_TIES_A_PLACE * len(self.rise)

    def _move_with_ties(self, steps: list[tuple[int, int]], lots: int) -> int:
        """Move up to `lots` along a free path and along the ties beside it, which saves searches."""
        hops = [self._ties_like(*step, lots) for step in steps]
        lots = min(lots, *map(self._capacity, hops))
        for hop in hops:
            left = lots
            for slot, other in hop:
                if moved := min(left, self.held[slot], self.room[other]):
                    self._move(slot, other, moved)
                    left -= moved
        return lots

    def _ties_like(self, slot: int, other: int, lots: int) -> list[tuple[int, int]]:
        """This exchange and other free ones between the same places, until they can move `lots`."""
        surplus, place_of, held, room = self._surplus, self._place, self.held, self.room
        there, cost = place_of[other], surplus[slot] - surplus[other]
        ties = {self._rivals[slot]: (slot, other)}
        lots -= min(held[slot], room[other])
        for one in self._holding[place_of[slot]]:
            if lots <= 0 or self._lead[one] > self.rise[place_of[slot]]:
                break
            for two in (row := self._rivals[one]):
                if (
                    place_of[two] == there
                    and room[two]
                    and surplus[one] - surplus[two] == cost
                    and row not in ties
                ):
                    ties[row] = one, two
                    lots -= min(held[one], room[two])
        return list(ties.values())

    def _capacity(self, hop: list[tuple[int, int]]) -> int:
        return sum([min(self.held[slot], self.room[other]) for slot, other in hop])

    def _move(self, slot: int, other: int, lots: int) -> None:
        held, room = self.held, self.room
        if not held[other]:
            insort_left(self._holding[self._place[other]], other, key=self._lead.__getitem__)
        held[slot] -= lots
        room[slot] += lots
        held[other] += lots
        room[other] -= lots
        if not held[slot]:
            self._holding[self._place[slot]].remove(slot)
