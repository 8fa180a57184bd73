"""Steepest descent on h, in long steps: each goes to the lowest point of its line.

h is L♮-convex, so prices at which no set of goods is worth raising or lowering are a global minimum.
Murota, Shioura and Yang (2016) move a tick at a time; known valuations say at once how far to go.
"""

from collections.abc import Callable, Mapping
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import (
    FAR,
    BidArrays,
    EndlessMoveError,
    Equilibrium,
    Flags,
    lots_before,
)
from auctioneer.formats.sealed.solver.sweeps import guess
from auctioneer.formats.sealed.solver.ties import Ties
from auctioneer.market.demand.direction import Direction
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario.quantities import Target

_SLOTS_A_PLACE = 48


def equilibrium(arrays: BidArrays, target: Target, tables: Mapping[int, Table] | None = None) -> Equilibrium:
    """`tables` are the valuations, by owner, that are not in the book."""
    descent = Descent.of(arrays, guess(arrays), tables or {})
    while descent.step(target):
        descent.iterations += 1
    return descent.equilibrium(arrays)


class Sight(NamedTuple):
    """What has the ties and slopes of the whole market, within `radius` of the prices at its `centre`."""

    arrays: BidArrays
    tables: Mapping[int, Table]
    centre: Integers
    radius: int


class Descent:
    """Prices on their way down h, and what is in sight of them."""

    def __init__(self, wider: Callable[[Integers], Sight], prices: Integers, ties: Ties) -> None:
        """Each call of `wider` gives more around these prices. `ties` from a similar market save work."""
        self.prices, self._wider, self._ties = prices, wider, ties
        self.iterations = self.queries = 0
        self.widen()

    @classmethod
    def of(cls, arrays: BidArrays, start: Integers, tables: Mapping[int, Table]) -> Self:
        """Each window is drawn around the prices reached, with twice the slots of the last."""
        sizes = (_SLOTS_A_PLACE * len(start) << doublings for doublings in count())

        def wider(prices: Integers) -> Sight:
            window = arrays.near(*arrays.standing(prices), next(sizes))
            return Sight(window.arrays, tables, prices, window.radius)

        return cls(wider, start, Ties(len(start) - 1))

    def widen(self) -> None:
        self.sight = self._wider(self.prices)

    def sees(self, prices: Integers) -> bool:
        return bool(np.ptp(prices - self.sight.centre) <= self.sight.radius)

    def height(self, prices: Integers) -> int:
        """h at prices that it `sees`, up to a constant that lasts until it widens."""
        goods = tuple(prices[1:].tolist())
        return self.sight.arrays.height(prices) + sum(
            each.utility(goods) for each in self.sight.tables.values()
        )

    def step(self, target: Target | None) -> bool:
        """Go down h or, once it is least, along it to the `target` prices. False if it cannot."""
        self.queries += 1
        (arrays, tables, centre, radius), prices = self.sight, tuple(self.prices[1:].tolist())
        gaps, held = arrays.standing(self.prices)
        demands = {owner: table.demand(prices) for owner, table in tables.items()}
        self._ties.show(arrays.within(0, gaps, held).arrays, demands)
        clearing = self._ties.clearing
        over, under = clearing.imbalance()
        if over or under:
            direction = (
                clearing.direction(1, "lowest") if over >= under else clearing.direction(-1, "highest")
            )
        else:
            direction = clearing.direction(-1 if target == "lowest" else 1, target) if target else None
        if direction is None:
            return False
        raised = np.zeros(len(self.prices), dtype=bool)
        raised[[place + 1 for place in direction.raised]] = True
        ticks = self._length(held, raised, direction, max(over, under))
        if ticks == FAR == radius:
            raise EndlessMoveError(raised, clears=not (over or under))
        moved = self.prices - centre
        to_edge = radius - int(moved[raised].max() - moved[~raised].min())
        self.prices = self.prices + min(ticks, to_edge) * (raised.astype(np.int64) - raised[0])
        if ticks > to_edge:
            self.widen()
        return True

    def equilibrium(self, whole: BidArrays) -> Equilibrium:
        """The prices and an allocation, once `step` has returned False."""
        gaps, held = whole.standing(self.prices)
        held[whole.within(0, gaps, held).slots] = 0
        bundles = whole.bundles(held).plus(self._ties.bundles())
        return Equilibrium(self.prices, bundles, iterations=self.iterations, queries=self.queries)

    def _length(self, held: Integers, raised: Flags, direction: Direction, excess: int) -> int:
        """The first tick by which `excess` lots, and at least one, have left the raised places."""
        leaving = _leaving(self.sight.arrays, self.prices, held, raised)
        prices = tuple(self.prices[1:].tolist())
        turns = [
            turn[:2] for table in self.sight.tables.values() for turn in table.turns(prices, direction, FAR)
        ]
        ticks, lots_at = np.hstack([leaving, np.array(turns, dtype=np.int64).reshape(-1, 2).T])
        order = ticks.argsort()
        ticks, left = ticks[order], lots_at[order].cumsum()
        # Negative bids take back at the same tick, so only a tick's last sum counts.
        enough = ticks[(left >= max(excess, 1)) & (np.diff(ticks, append=FAR) > 0)]
        return int(enough[0]) if len(enough) else FAR


def _leaving(arrays: BidArrays, prices: Integers, held: Integers, raised: Flags) -> Integers:
    """Two lines: ticks from 1 on at which lots leave the raised places, and how many leave then.

    Within a row, the worst lot inside is swapped for the best outside, then the next for the next.
    """
    surplus, inside = arrays.surplus(prices), raised[arrays.place]
    sides = []
    for lots, rank in ((held * inside, surplus), ((arrays.cap - held) * ~inside, -surplus)):
        slots = lots.nonzero()[0]
        slots = slots[np.lexsort((rank[slots], arrays.row[slots]))]
        sides.append((slots, lots[slots], np.add.reduceat(lots, arrays.first)))
    # All rows' swaps are laid end to end on one line, which each side cuts where a slot runs out.
    swaps = np.minimum(sides[0][2], sides[1][2])
    start, cuts = swaps.cumsum() - swaps, []
    for slots, lots, _ in sides:
        row = arrays.row[slots]
        cuts.append(start[row] + np.minimum(lots_before(row, lots) + lots, swaps[row]))
    ends = np.concatenate([[0], *cuts])
    ends.sort()
    lots = np.diff(ends)
    ends, lots = ends[1:][lots > 0], lots[lots > 0]
    losing, gaining = (side[0][cut.searchsorted(ends)] for side, cut in zip(sides, cuts, strict=True))
    ticks = surplus[losing] - surplus[gaining]
    return np.array([ticks, lots * arrays.sign[arrays.row[losing]]])[:, ticks > 0]
