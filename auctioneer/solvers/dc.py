"""The DC auction algorithm: Baldwin, Bichler, Fichtl and Klemperer (2022), Algorithm 2.

h is what the positive bids make of it, less what the negative bids do. Fix the bundle that the negative
bids demand, add it to the supply, and what is left is a transportation problem, whose prices are no
worse. Repeating that can stall short of an equilibrium, so a step of steepest descent either proves
that it has not, or restarts it from better prices.
"""

from dataclasses import replace

import numpy as np

from auctioneer.demand.submodular import Integers
from auctioneer.scenario.model import Target
from auctioneer.solvers import assignment, flow
from auctioneer.solvers.book import FAR, Book, EndlessMoveError, Equilibrium
from auctioneer.solvers.steepest_descent import Descent
from auctioneer.solvers.sweeps import guess


def equilibrium(book: Book, target: Target) -> Equilibrium:
    if not book.cancels:
        return _positive(book, target)
    descent = Descent(book, guess(book))
    minimise(descent, target)
    return descent.equilibrium()


def minimise(descent: Descent, target: Target | None) -> int:
    """Bring the descent's prices to the `target` ones, or any that clear. Returns the number of restarts."""
    restarts, previous = 0, descent.prices
    while True:
        while not _iterate(descent, previous, target):
            descent.widen()
        previous = descent.prices
        if not descent.step(target):
            return restarts
        restarts += 1


def _iterate(descent: Descent, previous: Integers, target: Target | None) -> bool:
    """Lines 2 to 8, until h stops falling. Returns False if that needs a wider window."""
    book = descent.window.book
    negative = book.only(book.sign < 0, np.zeros_like(book.supply))
    positive = book.only(book.sign > 0, book.supply)
    height = book.height(descent.prices)
    while True:
        cancelled = -negative.excess(_demanded(negative, descent.prices, previous))
        auction = replace(positive, supply=book.supply + cancelled)
        try:
            prices = flow.balance(
                auction, descent.prices, auction.fill(auction.surplus(descent.prices)), target
            )
        except EndlessMoveError:
            if descent.window.radius == FAR:
                raise
            return False
        if not descent.sees(prices):
            return False
        previous, descent.prices = descent.prices, prices
        before, height = height, book.height(prices)
        if height == before:
            return True


def _demanded(negative: Book, prices: Integers, previous: Integers) -> Integers:
    """Line 3. Ties break as they would a little further on the way from `previous`, which saves restarts."""
    rank = (prices - previous).argsort(kind="stable").argsort()
    return negative.fill(negative.surplus(prices) * len(prices) - rank[negative.place])


def _positive(book: Book, target: Target) -> Equilibrium:
    """With no negative bids, one transportation problem is the whole of it."""
    if matched := assignment.match(book):
        prices, held = matched
    else:
        prices = guess(book)
        held = book.fill(book.surplus(prices))
    if not matched or target == "highest":
        prices = flow.balance(book, prices, held, target)
    assert flow.proves(book, prices, held)
    return Equilibrium(prices, book.bundles(held))
