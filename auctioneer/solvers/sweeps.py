"""A quick guess at the equilibrium prices, so that the exact methods have little left to do.

Each sweep moves every price at once, most of the way to where its own good would clear if the others
stood still. Floats steer this, and nothing here decides a result.
"""

import numpy as np
from numpy.typing import NDArray

from auctioneer.demand.submodular import Integers
from auctioneer.solvers.book import ANY_AMOUNT, FAR, Book

Floats = NDArray[np.float64]

_MOST_SWEEPS = 30
_DAMPING = 0.8

# A float's leading bits are its logarithm, so shifting them sorts gaps into four classes a doubling.
_SHIFT = 50
_CLASS_OF_ONE = 1023 << 2


def guess(book: Book) -> Integers:
    floor, ceiling = _reserves(book)
    prices = np.zeros(len(book.supply), dtype=np.int64).clip(floor, ceiling)
    bids = book.lots < ANY_AMOUNT
    if not bids.any():
        return prices
    weights = (book.sign * bids).astype(float)
    typical = float(book.lots[bids].mean())
    best, least, idle = prices, np.inf, 0
    for _ in range(_MOST_SWEEPS):
        surplus = book.surplus(prices)
        held = book.fill(surplus)
        excess = book.excess(held)
        kept = excess * ((prices == floor) & (excess < 0) | (prices == ceiling) & (excess > 0))
        excess -= kept
        excess[0] += kept.sum()
        misplaced = abs(excess).sum() / 2 / typical
        idle = 0 if misplaced < 0.9 * least else idle + 1
        if misplaced < least:
            best, least = prices, misplaced
        if misplaced < len(prices) or idle == 3:
            break
        moves = np.rint(_DAMPING * _moves(book, book.gaps(surplus, held), held, excess, weights))
        prices = (prices + (moves - moves[0]).astype(np.int64)).clip(floor, ceiling)
    return best


def _reserves(book: Book) -> tuple[Integers, Integers]:
    floor, ceiling = np.full(len(book.supply), -FAR), np.full(len(book.supply), FAR)
    house = book.lots == ANY_AMOUNT
    for bound, slots in (
        (floor, book.first[house & ~book.sells] + 1),
        (ceiling, book.first[house & book.sells]),
    ):
        bound[book.place[slots]] = book.value[slots]
    return floor, ceiling


def _moves(book: Book, gaps: Integers, held: Integers, excess: Integers, weights: Floats) -> Floats:
    """By place, about how far its price alone must go to be rid of its excess."""
    if len(book.capped):
        # A slot that is partly filled is at its row's margin, and gives way only to the next one.
        partial = ((held > 0) & (held < book.cap)).nonzero()[0]
        gaps[partial] = FAR
        gaps[partial] = np.minimum.reduceat(gaps, book.first)[book.row[partial]]
    slots = ((excess > 0).take(book.place) == (held > 0)).nonzero()[0]
    classes = (gaps[slots] + 1.0).view(np.int64) >> _SHIFT
    width = int(classes.max(initial=_CLASS_OF_ONE)) - _CLASS_OF_ONE + 1
    classes += book.place[slots] * width - _CLASS_OF_ONE
    lots = np.bincount(classes, weights[book.row[slots]] * book.cap[slots], len(excess) * width)
    moved = lots.reshape(-1, width).cumsum(axis=1)
    enough = (moved >= np.minimum(abs(excess), moved[:, -1])[:, None]).argmax(axis=1) + _CLASS_OF_ONE
    middles: Floats = ((enough << _SHIFT) + (1 << _SHIFT - 1)).view(np.float64)
    return np.sign(excess) * (middles - 1)
