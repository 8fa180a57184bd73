"""Vickrey discounts: for each winner i, how far h₋ᵢ falls from the final prices to its least.

Each market without one bidder starts from the final prices, and is seldom far from them.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np

from auctioneer.demand.submodular import Integers
from auctioneer.solvers import dc, flow
from auctioneer.solvers.book import FAR, Book, EndlessMoveError
from auctioneer.solvers.steepest_descent import Descent
from auctioneer.solvers.ties import Ties
from auctioneer.valuations import Valuation

_SLOTS_A_PLACE = 8


def discounter(book: Book, tables: Mapping[int, Valuation], prices: Integers) -> Callable[[int], int]:
    """A function from an owner to its discount, given equilibrium `prices`."""
    gaps, held = book.standing(prices)
    if tables or book.cancels:
        return partial(_by_descent, book, tables, prices, held, Ties(len(prices) - 1))
    flow.balance(book, prices, held, None)
    gaps = book.gaps(book.surplus(prices), held)
    near = cache(partial(book.near, gaps, held))

    def by_flow(owner: int) -> int:
        slots, bundle = _SLOTS_A_PLACE * len(prices), _bundle(book, held, owner)
        while True:
            window = near(slots)
            others, holding = _without(window.book, held[window.slots], owner, bundle)
            try:
                theirs = flow.balance(others, prices, holding, None)
                if np.ptp(theirs - prices) <= window.radius:
                    return 0 if (theirs == prices).all() else others.height(prices) - others.height(theirs)
            except EndlessMoveError:
                if window.radius == FAR:
                    raise
            slots *= 4

    return by_flow


def _by_descent(
    book: Book, tables: Mapping[int, Valuation], prices: Integers, held: Integers, ties: Ties, owner: int
) -> int:
    others, _ = _without(book, held, owner, _bundle(book, held, owner))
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


def _slots(book: Book, owner: int) -> Integers:
    first, end = book.owner.searchsorted([owner, owner + 1])
    return np.arange(book.size[first:end].sum()) + (book.first[first] if first < end else 0)


def _bundle(book: Book, held: Integers, owner: int) -> Integers:
    """By place, the lots that `owner` adds to the market's demand."""
    slots = _slots(book, owner)
    bundle = book.total(slots, held[slots] - book.cap[slots] * book.sells[book.row[slots]])
    bundle[0] = -bundle[1:].sum()
    return bundle


def _without(book: Book, held: Integers, owner: int, bundle: Integers) -> tuple[Book, Integers]:
    """The book, which may be a window's, and what it holds once `owner` has left and freed `bundle`."""
    slots = _slots(book, owner)
    others, kept = book.only(book.owner != owner, book.supply - book.total(slots, held[slots]) + bundle)
    return others, held[kept]
