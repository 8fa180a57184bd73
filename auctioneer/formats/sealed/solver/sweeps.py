"""A quick guess at the equilibrium prices, so that the exact methods have little left to do.

Each sweep moves every price at once, most of the way to where its own good would clear if the others
stood still. Floats steer this, and nothing here decides a price or a payment.

Sweeps get nowhere if all rank the goods alike, since each price then hangs on the next. The guess is then
the equilibrium of a market of half the size, which is found from a guess of its own.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from auctioneer.formats.sealed.solver import flow
from auctioneer.formats.sealed.solver.bid_arrays import ANY_AMOUNT, FAR, BidArrays, EndlessMoveError
from auctioneer.formats.sealed.solver.halving import halved
from auctioneer.numerics.submodular import Integers

_MOST_SWEEPS = 40
_IDLE_SWEEPS = 3
_DAMPING = 0.85
_WINDOW_SLOTS = 20_000
"""A book with more slots than this is worth narrowing."""

# A float's leading bits are its logarithm, so shifting them sorts gaps into eight classes a doubling.
_SHIFT = 49
_CLASS_OF_ONE = 1023 << 3


def guess(arrays: BidArrays, halving: bool = True) -> Integers:
    """Where tied lots stay as the solver leaves them, the guess shows in the result, and logs hold that.

    So there is no `halving` under limits, whose large ties are not rationed.
    """
    if not arrays.originals:
        return _swept(arrays, halving)
    # A price and its copies hold each other back, so the market without its limits is often the better guide.
    real = np.array([*range(len(arrays.supply) - len(arrays.originals)), *arrays.originals])
    return min(_swept(arrays, False), _swept(_unlimited(arrays, real), False)[real], key=arrays.height)


def _unlimited(arrays: BidArrays, real: Integers) -> BidArrays:
    """The book with the `real` place for each place, less the rows that swap a copy for it."""
    place = real[arrays.place].astype(arrays.place.dtype)
    swaps = np.minimum.reduceat(place, arrays.first) == np.maximum.reduceat(place, arrays.first)
    supply = np.zeros(real.max() + 1, dtype=np.int64)
    np.add.at(supply, real, arrays.supply)
    np.subtract.at(supply, place[arrays.first[swaps]], arrays.lots[swaps])
    return replace(arrays, place=place).only(~swaps, supply)


def _swept(whole: BidArrays, halving: bool) -> Integers:
    floor, ceiling = _reserves(whole)
    prices = np.zeros(len(whole.supply), dtype=np.int64).clip(floor, ceiling)
    quantities = whole.lots[whole.lots < ANY_AMOUNT]
    if not len(quantities):
        return prices
    # With so few bids out of place, another sweep costs more than it saves.
    enough = (12 + len(prices) / 2) * quantities.mean()
    arrays, centre, radius = whole, prices, FAR
    best, least, idle = prices, np.inf, 0
    for _ in range(_MOST_SWEEPS):
        surplus = arrays.surplus(prices)
        held = arrays.fill(surplus)
        excess = arrays.excess(held)
        kept = excess * ((prices == floor) & (excess < 0) | (prices == ceiling) & (excess > 0))
        excess -= kept
        excess[0] += kept.sum()
        misplaced = abs(excess).sum()
        idle = 0 if misplaced < 0.9 * least else idle + 1
        if misplaced < least:
            best, least = prices, misplaced
        if misplaced < enough or idle == _IDLE_SWEEPS:
            break
        gaps = arrays.gaps(surplus, held)
        del surplus
        moves = _together(_moves(arrays, gaps, held, excess))
        moved, reach = np.minimum(np.maximum(prices + moves, floor), ceiling), 2 * int(np.ptp(moves))
        if abs(moved - prices).max() <= 2:
            return np.asarray(moved)
        if arrays is whole and len(gaps) > _WINDOW_SLOTS and 4 * np.count_nonzero(gaps <= reach) < len(gaps):
            arrays, centre, radius = arrays.within(reach, gaps, held).arrays, prices, reach
        del gaps, held
        prices = moved
        if arrays is not whole and np.ptp(prices - centre) > radius:
            arrays = whole
    is_far = least > 2 * enough and len(quantities) > len(prices)
    return _by_half(whole, best) if halving and is_far else best


def _by_half(arrays: BidArrays, swept: Integers) -> Integers:
    """The prices of the halved market, unless it has none or the `swept` ones are better."""
    # Half of a list with negative bids need not be valid, so what those cancel is added to the supply.
    negative = arrays.only(arrays.sign < 0, np.zeros_like(arrays.supply))
    cancelled = -negative.excess(negative.fill(negative.surplus(swept)))
    half = halved(arrays.only(arrays.sign > 0, arrays.supply + cancelled))
    prices = guess(half)
    with suppress(EndlessMoveError):
        prices = flow.balance(half, prices, half.fill(half.surplus(prices)), None)
    return min(swept, prices, key=arrays.height)


def _reserves(arrays: BidArrays) -> tuple[Integers, Integers]:
    floor, ceiling = np.full(len(arrays.supply), -FAR), np.full(len(arrays.supply), FAR)
    house = arrays.lots == ANY_AMOUNT
    floors, ceilings = arrays.first[house & ~arrays.sells] + 1, arrays.first[house & arrays.sells]
    floor[arrays.place[floors]], ceiling[arrays.place[ceilings]] = (
        arrays.value[floors],
        arrays.value[ceilings],
    )
    return floor, ceiling


def _together(alone: NDArray[np.float64]) -> Integers:
    """Each price's move when all move at once. Lowering NOTHING is raising every good, so what the goods
    do in common anyway is not done twice."""
    common, moves = -alone[0], _DAMPING * alone
    typical = np.sort(moves[1:])[len(moves) // 2 - 1]
    moves += common - sorted([0, typical, common])[1]
    moves[0] = 0
    return np.rint(moves).astype(np.int64)


def _moves(arrays: BidArrays, gaps: Integers, held: Integers, excess: Integers) -> NDArray[np.float64]:
    """By place, about how far its price alone must go to be rid of its excess."""
    slots = (excess > 0)[arrays.place] == (held > 0)
    classes = gaps[slots]
    if len(arrays.capped):
        # A slot that is partly filled is at its row's margin, and gives way only to the next one.
        partial = (held > 0) & (held < arrays.cap)
        nearest = np.minimum.reduceat(np.where(partial, FAR, gaps), arrays.first)
        classes = np.where(partial[slots], nearest[arrays.row[slots]], classes)
    classes = (classes + 1.0).view(np.int64)
    classes >>= _SHIFT
    classes -= _CLASS_OF_ONE
    cells = (int(classes.max(initial=0)) + 1) * len(excess)
    classes *= len(excess)
    classes += arrays.place[slots]
    lots = arrays.cap[slots]
    lots[lots == ANY_AMOUNT] = 0
    if arrays.cancels:
        lots *= arrays.sign.take(arrays.row[slots])
    moved = np.bincount(classes, lots, cells).reshape(-1, len(excess)).cumsum(axis=0)
    enough = (moved >= np.minimum(abs(excess), moved[-1])).argmax(axis=0) + _CLASS_OF_ONE
    middles: NDArray[np.float64] = ((enough << _SHIFT) + (1 << _SHIFT - 1)).view(np.float64)
    return np.sign(excess) * (middles - 1)
