"""Vickrey discounts: for each winner i, how far h₋ᵢ falls from the final prices to its least.

Each market without one bidder starts from the final prices, and is seldom far from them.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np

from auctioneer.demand.submodular import Integers
from auctioneer.solvers import dc, flow
from auctioneer.solvers.book import Book
from auctioneer.solvers.steepest_descent import Descent
from auctioneer.solvers.ties import Ties
from auctioneer.valuations import Valuation

_SLOTS_A_PLACE = 8


def discounter(book: Book, tables: Mapping[int, Valuation], prices: Integers) -> Callable[[int], int]:
    """A function from an owner to its discount, given equilibrium `prices`."""
    held = book.fill(book.surplus(prices))
    if tables or book.cancels:
        return partial(_by_descent, book, tables, prices, held, Ties(len(prices) - 1))
    flow.balance(book, prices, held, None)
    gaps = book.gaps(book.surplus(prices), held)

    @cache
    def near(slots: int, way: int) -> tuple[Book, flow.Paths]:
        # The ties alone come first: where they are many they suffice, and other bids would bury them.
        window = book.near(gaps, held, slots) if slots else book.within(0, gaps, held)
        return window.book, flow.Paths(window, prices, held[window.slots], way)

    def by_flow(owner: int) -> int:
        slots, bundle = 0, _bundle(book, held, owner)
        freed = {place: int(bundle[place]) for place in bundle.nonzero()[0].tolist()}
        while True:
            # Searches should start from the goods, since nearly every row has a slot on NOTHING.
            narrowed, paths = near(slots, 1 if bundle[0] > 0 else -1)
            if (discount := paths.cost_without(_slots(narrowed, owner), freed)) is not None:
                return discount
            slots = 3 * slots or _SLOTS_A_PLACE * len(prices)

    return by_flow


def _by_descent(
    book: Book, tables: Mapping[int, Valuation], prices: Integers, held: Integers, ties: Ties, owner: int
) -> int:
    slots = np.array(_slots(book, owner), dtype=np.int64)
    supply = book.supply - book.total(slots, held[slots]) + _bundle(book, held, owner)
    others = book.only(book.owner != owner, supply)
    tables = {other: table for other, table in tables.items() if other != owner}
    descent = Descent(others, prices, tables, ties)
    if not tables:
        dc.minimise(descent, None)
    while descent.step(None):
        pass

    def height(at: Integers) -> int:
        goods = tuple(at[1:].tolist())
        seen = descent.window.book if descent.sees(prices) else others
        return seen.height(at) + sum(table.utility(goods) for table in tables.values())

    return height(prices) - height(descent.prices)


def _slots(book: Book, owner: int) -> range:
    rows = book.owner.searchsorted([owner, owner + 1])
    return range(*(book.first[row] if row < len(book.first) else len(book.place) for row in rows))


def _bundle(book: Book, held: Integers, owner: int) -> Integers:
    """By place, the lots that `owner` adds to the market's demand."""
    slots = np.array(_slots(book, owner), dtype=np.int64)
    bundle = book.total(slots, held[slots] - book.cap[slots] * book.sells[book.row[slots]])
    bundle[0] = -bundle[1:].sum()
    return bundle
