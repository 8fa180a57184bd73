"""Vickrey discounts: for each winner i, how far h₋ᵢ falls from the final prices to its least.

Each market without one bidder starts from the final prices, and is seldom far from them.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import pairwise, starmap

import numpy as np

from auctioneer.formats.sealed.solver import flow
from auctioneer.formats.sealed.solver.bid_arrays import BidArrays, Window
from auctioneer.formats.sealed.solver.departures import Departures
from auctioneer.formats.sealed.solver.nearby_markets import NearbyMarkets
from auctioneer.formats.sealed.solver.separate_goods import SeparateGoods, are_separate
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.submodular import Integers

_SLOTS_A_PLACE = 64


def discounter(
    arrays: BidArrays, tables: Mapping[int, Table], prices: Integers, held: Integers | None
) -> Callable[[int], int]:
    """A function from an owner to its discount, given equilibrium `prices` and, if known, what is `held`."""
    if held is None:
        if tables or arrays.cancels:
            return NearbyMarkets(arrays, tables, prices).discount
        held = arrays.fill(arrays.surplus(prices))
        flow.balance(arrays, prices, held, None)
    bundles = arrays.bundles(held).by_owner()

    def freed(owner: int) -> dict[int, int]:
        """By place, the lots that `owner` adds to the market's demand."""
        bundle = bundles.get(owner, {})
        return {0: -sum(bundle.values())} | {good + 1: lots for good, lots in bundle.items()}

    traded = [0, *{good + 1 for bundle in bundles.values() for good in bundle}]
    others = (
        SeparateGoods(arrays, prices, held)
        if are_separate(arrays)
        else _ByPaths(arrays, prices, held, traded)
    )
    return lambda owner: others.cost_without(owner, freed(owner))


class _ByPaths:
    """The lots that a bidder frees go along shortest paths, in one window that serves every bidder."""

    def __init__(self, arrays: BidArrays, prices: Integers, held: Integers, traded: list[int]) -> None:
        """`held` must clear the market at `prices`. Lots are freed only on the `traded` places."""
        self._arrays, self._prices, self._held, self._traded = arrays, prices, held, traded
        self._gaps = arrays.gaps(arrays.surplus(prices), held)
        self._draw(_SLOTS_A_PLACE * len(traded))

    def cost_without(self, owner: int, freed: Mapping[int, int]) -> int:
        """The surplus that the others lose in taking up the lots `freed` by place."""
        # Searches should start from the goods, since nearly every row has a slot on NOTHING.
        way = 1 if freed[0] > 0 else -1
        while (cost := self._paths(way).cost_without(self._own.get(owner, range(0)), freed)) is None:
            self._draw(3 * self._size)
        return cost

    def _draw(self, size: int) -> None:
        window = self._without_dead_ends(self._arrays.near(self._gaps, self._held, size))
        owners = window.arrays.owner.repeat(window.arrays.size)
        present, firsts = np.unique(owners, return_index=True)
        self._size = size
        self._own = dict(
            zip(present.tolist(), starmap(range, pairwise([*firsts.tolist(), len(owners)])), strict=True)
        )
        self._paths = cache(partial(Departures, window, self._prices, self._held[window.slots]))

    def _without_dead_ends(self, window: Window) -> Window:
        """No path goes through a place with one neighbour, such as the private copy for a slack limit."""
        arrays, places = window.arrays, len(self._prices)
        pairs, neighbour = arrays.first[arrays.size == 2], np.full(len(arrays.place), -1)
        neighbour[pairs], neighbour[pairs + 1] = arrays.place[pairs + 1], arrays.place[pairs]
        one = np.full(places, -1)
        one[arrays.place] = neighbour
        dead = one >= 0
        dead[arrays.place[neighbour != one[arrays.place]]] = False
        dead[self._traded] = False
        if not dead.any():
            return window
        gaps = np.where(dead[self._arrays.place], window.radius + 1, self._gaps)
        return self._arrays.within(window.radius, gaps, self._held)
