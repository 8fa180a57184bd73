"""Prices to ask about, and what an answer there says of the whole-tick prices around them.

A substitutes bidder with whole-tick values changes its mind only where a price, or the difference of two
prices, is a whole number of ticks. So a bundle named between ticks is also best at each corner of the
small simplex that holds those prices (Paes Leme and Wong 2020, Lemma 10). Seen from a corner, it is the
best bundle there that is cheapest under the offsets, and only their order matters.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from auctioneer.market import FinePrices, Market, Prices
from auctioneer.numerics.common_units import in_common_units
from auctioneer.scenario import limits
from auctioneer.scenario.errors import MarketError


class Probe:
    """Prices that may lie between ticks."""

    __slots__ = ("_hash", "_key", "codes", "floors", "prices")

    def __init__(self, prices: FinePrices) -> None:
        self.prices = tuple(prices)
        units, scale = in_common_units(prices)
        self._key = (*units, scale)
        self._hash = hash(self._key)
        self.floors: Prices = tuple(unit // scale for unit in units)
        if max(map(abs, self.floors)) > 2 * limits.TICKS:
            raise MarketError(f"a price is past the limit of {limits.TICKS:,} ticks")
        ranks = _ranks([unit % scale for unit in units])
        places = len(units) + 1
        self.codes = np.array(
            [*(t * places + r for t, r in zip(self.floors, ranks, strict=True)), 0], np.int64
        )
        """For each good and last for NOTHING. A difference of two, floor-divided by their number, is the
        difference of those prices rounded down."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Probe) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def touches(self, corner: Prices) -> bool:
        """Whether a bundle that is best here is best at `corner` too."""
        places = len(self.codes)
        return bool(np.ptp(self.codes - places * np.array([*corner, 0])) < places)


def nudged(prices: Prices, order: FinePrices, parts: int = 100) -> Probe:
    """`prices` moved by short decimals of less than half a tick, with the signs and order of `order`."""
    return _nudged(prices, tuple(_ranks(in_common_units(order)[0])), parts)


@lru_cache(maxsize=256)
def _nudged(prices: Prices, ranks: tuple[int, ...], parts: int) -> Probe:
    """A few goods have few orders, so many bidders share each probe."""
    while 2 * max(map(abs, ranks)) >= parts:
        parts *= 10
    return Probe([Fraction(p * parts + rank, parts) for p, rank in zip(prices, ranks, strict=True)])


def midway(one: Prices, other: Prices) -> Probe:
    return Probe([Fraction(a + b, 2) for a, b in zip(one, other, strict=True)])


def furthest(market: Market, good: int, sign: int) -> int:
    """How far a good's price may go that way: to its reserve or ceiling, or else to the limit."""
    reserve = market.held_at(good, sign)
    return sign * limits.TICKS if reserve is None else reserve


def _ranks(amounts: Sequence[int]) -> list[int]:
    """Each amount's place among the distinct ones, counted from 0 itself."""
    levels = sorted({0, *amounts})
    rank = {level: index for index, level in enumerate(levels, start=-levels.index(0))}
    return [rank[amount] for amount in amounts]
