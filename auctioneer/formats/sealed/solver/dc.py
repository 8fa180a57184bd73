"""The DC auction algorithm: Baldwin, Bichler, Fichtl and Klemperer (2022), Algorithm 2.

h is what the positive bids make of it, less what the negative bids do. Fix the bundle that the negative
bids demand, add it to the supply, and what is left is a transportation problem, whose prices are no
worse. Repeating that can stall short of an equilibrium, so a step of steepest descent either proves
that it has not, or restarts it from better prices.

One lot each of two goods, and three bids for one lot of either. The losing bid sets the second price at 3,
and the first is 2 higher, or the second bid would rather have that good. Place 0 is "nothing":

>>> values = np.array([[9, 4], [7, 5], [2, 3]])
>>> arrays = BidArrays.of_matrix(np.array([1, 1]), values, np.array([1, 1, 1]), np.arange(3))
>>> equilibrium(arrays, "lowest").prices.tolist()
[0, 5, 3]
"""

from dataclasses import replace

import numpy as np

from auctioneer.formats.sealed.solver import assignment, flow
from auctioneer.formats.sealed.solver.bid_arrays import FAR, BidArrays, EndlessMoveError, Equilibrium
from auctioneer.formats.sealed.solver.steepest_descent import Descent
from auctioneer.formats.sealed.solver.sweeps import guess
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario.quantities import Target


def equilibrium(arrays: BidArrays, target: Target, *, halving: bool = True) -> Equilibrium:
    """`halving` is as for `guess`."""
    if not arrays.cancels:
        return _positive(arrays, target, halving)
    descent = Descent.of(arrays, guess(arrays, halving), {})
    minimise(descent, target)
    return descent.equilibrium(arrays)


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
    arrays = descent.sight.arrays
    negative = arrays.only(arrays.sign < 0, np.zeros_like(arrays.supply))
    positive = arrays.only(arrays.sign > 0, arrays.supply)
    height = arrays.height(descent.prices)
    while True:
        descent.iterations += 1
        descent.queries += 1
        cancelled = -negative.excess(_demanded(negative, descent.prices, previous))
        auction = replace(positive, supply=arrays.supply + cancelled)
        try:
            prices = flow.balance(
                auction, descent.prices, auction.fill(auction.surplus(descent.prices)), target
            )
        except EndlessMoveError:
            if descent.sight.radius == FAR:
                raise
            return False
        if not descent.sees(prices):
            return False
        previous, descent.prices = descent.prices, prices
        before, height = height, arrays.height(prices)
        if height == before:
            return True


def _demanded(negative: BidArrays, prices: Integers, previous: Integers) -> Integers:
    """Line 3. Ties break as they would a little further on the way from `previous`, which saves restarts."""
    rank = (prices - previous).argsort(kind="stable").argsort()
    return negative.fill(negative.surplus(prices) * len(prices) - rank[negative.place])


def _positive(arrays: BidArrays, target: Target, halving: bool) -> Equilibrium:
    """With no negative bids, one transportation problem is the whole of it."""
    if matched := assignment.match(arrays):
        prices, held = matched
    else:
        prices = guess(arrays, halving)
        held = arrays.fill(arrays.surplus(prices))
    if not matched or target == "highest":
        prices = flow.balance(arrays, prices, held, target)
    assert flow.proves(arrays, prices, held)
    return Equilibrium(prices, arrays.bundles(held), held)
