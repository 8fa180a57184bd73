"""Vickrey discounts among negative bids and tables, where each market without one bidder needs a descent.

All those descents start from the final prices, so they share one series of ever wider windows. A bid or a
table that cannot change within a window is part of its supply, and costs a descent nothing.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from heapq import nlargest
from typing import NamedTuple

import numpy as np

from auctioneer.formats.sealed.solver import dc
from auctioneer.formats.sealed.solver.bid_arrays import FAR, BidArrays, Window
from auctioneer.formats.sealed.solver.steepest_descent import Descent, Sight
from auctioneer.formats.sealed.solver.ties import Ties
from auctioneer.market import Bundle, Prices
from auctioneer.market.demand.direction import with_nothing
from auctioneer.market.payments import cost
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.submodular import Integers

_SLOTS_A_PLACE = 24
_SLOTS_A_TABLE = 8
_STEPS = 16
"""Most descents end within so many steps, which cost less than the DC algorithm takes to get going."""


class NearbyMarkets:
    def __init__(self, arrays: BidArrays, tables: Mapping[int, Table], prices: Integers) -> None:
        """`prices` must clear the market."""
        self._arrays, self._prices, goods = arrays, prices, tuple(prices[1:].tolist())
        self._gaps, self._held = arrays.standing(prices)
        self._tables = tables
        self._standings = {owner: _standing(table, goods) for owner, table in tables.items()}
        self._ties, self._shared = Ties(len(prices) - 1), cache(self._draw)
        self._known: dict[bytes, tuple[int, int]] = {}
        """By the lots freed, the discount of a bidder with no choice in a window, and that window's size."""

    def discount(self, owner: int) -> int:
        freed = self._freed(owner)
        if (known := self._known.get(key := freed.tobytes())) and owner not in self._shared(known[1]).owners:
            return known[0]
        size = _SLOTS_A_PLACE * len(freed) // 2

        def widen(_: Integers) -> Sight:
            nonlocal size
            return self._without(owner, freed, self._shared(size := 2 * size))

        descent = Descent(widen, self._prices, self._ties)
        while descent.step(None):
            if descent.queries >= _STEPS and not self._tables:
                dc.minimise(descent, None)
                break
        discount = descent.height(self._prices) - descent.height(descent.prices)
        if owner not in self._shared(size).owners:
            self._known[key] = discount, size
        return discount

    def _freed(self, owner: int) -> Integers:
        """By place, what the owner adds to the market's demand."""
        arrays = self._arrays
        if owner in self._tables:
            return self._by_place([owner])
        slots = arrays.slots_of(owner)
        return arrays.total(slots, self._held[slots] - arrays.cap[slots] * arrays.owned[slots])

    def _by_place(self, owners: list[int]) -> Integers:
        lots = np.zeros_like(self._prices)
        for owner in owners:
            for place, held in with_nothing(self._standings[owner][0]).items():
                lots[place + 1] += held
        return lots

    def _draw(self, size: int) -> "_Shared":
        leads = sorted(lead for _, lead in self._standings.values() if lead)
        radius = min(
            self._arrays.near(self._gaps, self._held, size).radius, *leads[size // _SLOTS_A_TABLE :], FAR
        )
        window = self._arrays.within(radius, self._gaps, self._held)
        near = {owner: table for owner, table in self._tables.items() if self._standings[owner][1] <= radius}
        supply = window.arrays.supply - self._by_place([*self._tables.keys() - near.keys()])
        window = replace(window, arrays=replace(window.arrays, supply=supply))
        return _Shared(window, near, {*near, *window.arrays.owner.tolist()})

    def _without(self, owner: int, freed: Integers, shared: "_Shared") -> Sight:
        window, tables, _ = shared
        arrays, others = window.arrays, {other: table for other, table in tables.items() if other != owner}
        own = arrays.slots_of(owner)
        supply = (
            arrays.supply + freed * (owner not in tables) - arrays.total(own, self._held[window.slots[own]])
        )
        return Sight(arrays.only(arrays.owner != owner, supply), others, self._prices, window.radius)


class _Shared(NamedTuple):
    window: Window
    tables: Mapping[int, Table]
    owners: set[int]
    """Those with a row in the window, or with one of these tables."""


def _standing(table: Table, prices: Prices) -> tuple[Bundle, int]:
    """A best bundle, and its *lead*: how far the prices must move apart before another is as good."""
    surpluses = [value - cost(prices, bundle) for bundle, value in table.entries]
    first, *second = nlargest(2, surpluses)
    return table.entries[surpluses.index(first)][0], min([FAR, *(first - each for each in second)])
