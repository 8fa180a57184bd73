"""Sealed bids that a program already holds as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auctioneer.formats.sealed.solver import dc
from auctioneer.formats.sealed.solver.bid_arrays import HOUSE, BidArrays
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place, ScenarioError


@dataclass(frozen=True, eq=False)
class SolvedBids:
    prices: Integers
    """For each good, the lowest price that clears the market."""
    allocation: Integers
    """The lots of each good that each bid gets, as bids × goods."""


def solve_bids(values: ArrayLike, quantities: ArrayLike, supply: ArrayLike) -> SolvedBids:
    """Clear bids to buy, each for up to its quantity in all of any goods, with reserves of 0.

    All are whole numbers: `values` is bids × goods, `quantities` goes by bid and `supply` by good.
    Raises ScenarioError.

    >>> solved = solve_bids([[9, 4], [7, 5], [2, 3]], [1, 1, 1], [1, 1])
    >>> solved.prices.tolist(), solved.allocation.tolist()
    ([5, 3], [[1, 0], [0, 1], [0, 0]])
    """
    worth = _whole("values", values, 2, -limits.TICKS, limits.TICKS)
    lots = _whole("quantities", quantities, 1, 0, limits.LOTS)
    offered = _whole("supply", supply, 1, 0, limits.LOTS)
    bids, goods = worth.shape
    if len(lots) != bids:
        raise ScenarioError(
            f"expected {bids:,}, one for each row of values, not {len(lots):,}", Place("quantities")
        )
    if len(offered) != goods:
        raise ScenarioError(
            f"expected {goods:,}, one for each column of values, not {len(offered):,}", Place("supply")
        )
    if not 1 <= goods <= limits.GOODS or bids > limits.BIDS:
        raise ScenarioError(
            f"expected 1 to {limits.GOODS:,} goods and at most {limits.BIDS:,} bids, "
            f"not {goods:,} and {bids:,}",
            Place("values"),
        )
    # Tied lots go by the order of the rows, so that is drawn, from a seed that follows from the bids.
    rows = np.random.default_rng(abs(int(worth.sum()))).permutation(lots.nonzero()[0])
    found = dc.equilibrium(
        BidArrays.of_matrix(offered, worth[rows], lots[rows], np.arange(len(rows))), "lowest"
    )
    bundles, allocation = found.bundles, np.zeros((bids, goods), dtype=np.int64)
    won = bundles.owner != HOUSE
    allocation[rows[bundles.owner[won]], bundles.good[won]] = bundles.lots[won]
    return SolvedBids(found.prices[1:], allocation)


def _whole(name: str, given: ArrayLike, dimensions: int, least: int, most: int) -> Integers:
    expected = "a row for each bid, all of one length" if dimensions == 2 else "one list of numbers"
    try:
        array = np.asarray(given)
    except ValueError:
        raise ScenarioError(f"{name}: expected {expected}") from None
    if array.ndim != dimensions:
        raise ScenarioError(f"{name}: expected {expected}, not an array of shape {array.shape}")

    def refuse(wrong: ArrayLike, cause: str) -> None:
        if np.any(wrong):
            place = np.argwhere(wrong)[0].tolist()
            raise ScenarioError(f"{name}{place}: {array.item(*place)!r:.40} {cause}")

    if array.dtype.kind == "f":
        refuse(array != np.floor(array), "is not a whole number; count in a smaller unit")
    elif array.dtype.kind not in "iu":
        is_whole = np.frompyfunc(lambda each: type(each) is int or isinstance(each, np.integer), 1, 1)
        refuse(~is_whole(array).astype(bool), "is not a whole number")
    # As Python's numbers, since a narrow float would round the limits.
    if array.size and not least <= array.item(array.argmin()) <= array.item(array.argmax()) <= most:
        exact = array.astype(object)
        refuse(exact < least, f"is below {least:,}")
        refuse(exact > most, f"is past the limit of {most:,}")
    return array.astype(np.int64, copy=False)
