"""All the bids of a market as arrays.

A bid is a *row* that spreads a fixed number of lots over its *slots*. A slot has a place, a value and
a cap. Place 0 is NOTHING and place g + 1 is good g. A bid to buy starts with its lots on NOTHING. A bid
to sell starts with all that it could sell, and what it sells goes to NOTHING. So every bid is the same
kind of thing, and adding one amount to all prices, NOTHING's included, changes nothing.

Within the limits on ticks and lots, every array here fits 64 bits. Products of the two are Python's integers.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import isqrt
from operator import mul
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from auctioneer.market.valuations.bids import BidList
from auctioneer.numerics.submodular import Integers

Flags = NDArray[np.bool_]

FAR = 2**61
"""More ticks than any two prices differ by."""

ANY_AMOUNT = 10**14
"""More lots than all bidders together can sell: what the house bids for at a reserve."""

HOUSE = -1
"""The owner of the house's rows. Bidders are numbered from 0."""


class EndlessMoveError(Exception):
    """h falls for ever as the `raised` places rise or, if the market `clears`, stays level for ever."""

    def __init__(self, raised: Flags, *, clears: bool) -> None:
        self.raised, self.clears = raised, clears


@dataclass(frozen=True, eq=False)
class BidArrays:
    supply: Integers
    """By place: what the rows must hold between them, those that cancel counting minus."""

    owner: Integers
    lots: Integers
    sign: Integers
    sells: Flags
    size: Integers
    """These five go by row, in order of owner. `sign` is −1 for a bid that cancels; `size` counts slots."""

    place: NDArray[np.int16]
    value: Integers
    cap: Integers
    """These three go by slot, row after row."""

    originals: Sequence[int] = ()
    """The last so many places are private copies, and these are the places that they stand for."""

    @classmethod
    def of(cls, supply: Sequence[int], lists: Sequence[tuple[int, BidList, int]]) -> Self:
        """The book of `lists` in order of owner, each with its owner and what its bids have for NOTHING."""

        def column(name: str, kind: type[np.integer] = np.int64) -> NDArray[Any]:
            # An empty list would count as one of floats.
            return np.concatenate([getattr(bids, name) for _, bids, _ in lists], dtype=kind, casting="unsafe")

        owners, counts, nothings = _columns([(owner, len(bids.sizes), to) for owner, bids, to in lists], 3)
        quantity, sells, offers = column("quantities"), column("sides") < 0, column("sizes")
        first, caps = offers.cumsum() - offers, column("caps")
        # Each row has one more slot than offers, which does not trade: a buyer's first, a seller's last.
        idle = first + offers * sells
        goods = column("goods", np.int16 if len(supply) + 1 < 2**15 else np.int32)
        book = cls(
            np.array([-sum(supply), *supply]),
            owners.repeat(counts),
            np.where(sells, np.add.reduceat(caps, first), quantity),
            1 - 2 * column("cancels"),
            sells,
            offers + 1,
            np.insert(goods, idle, nothings.repeat(counts)) + 1,
            np.insert(column("values"), idle, 0),
            np.insert(caps, idle, quantity),
        )
        # The rows must also hold all that they start with.
        owned = book.owned.nonzero()[0]
        book.supply[:] += book.total(owned, book.cap[owned])
        return book

    @classmethod
    def of_matrix(cls, supply: Integers, values: Integers, quantities: Integers, owners: Integers) -> Self:
        """The same for bids to buy that name every good, with reserves of 0."""
        bids, goods = values.shape
        place = np.zeros(2 * goods + bids * (goods + 1), dtype=np.int16)
        value = np.zeros(len(place), dtype=np.int64)
        place[1 : 2 * goods : 2] = np.arange(1, goods + 1)
        place[2 * goods :].reshape(bids, goods + 1)[:] = np.arange(goods + 1)
        value[2 * goods :].reshape(bids, goods + 1)[:, 1:] = values
        signed = np.concatenate([np.full(goods, ANY_AMOUNT), quantities])
        size = np.repeat([2, goods + 1], [goods, bids])
        return cls(
            np.concatenate([[signed.sum() - supply.sum()], supply]),
            np.concatenate([np.full(goods, HOUSE), owners]),
            abs(signed),
            np.sign(signed),
            np.zeros(len(size), dtype=bool),
            size,
            place,
            value,
            np.repeat(np.abs(signed), size),
        )

    @cached_property
    def first(self) -> Integers:
        """Each row's first slot."""
        return np.asarray(self.size.cumsum() - self.size)

    @cached_property
    def row(self) -> NDArray[np.int32]:
        """Each slot's row."""
        return np.arange(len(self.size), dtype=np.int32).repeat(self.size)

    @cached_property
    def capped(self) -> Integers:
        """The slots of those rows that have a slot too small for all of their lots."""
        rows = np.minimum.reduceat(self.cap, self.first) < self.lots
        return rows.repeat(self.size).nonzero()[0] if rows.any() else np.arange(0)

    @cached_property
    def owned(self) -> Flags:
        """By slot, whether it starts full. The others start empty."""
        owned = self.sells.repeat(self.size)
        owned[self.first + (self.size - 1) * self.sells] = ~self.sells
        return owned

    @cached_property
    def cancels(self) -> bool:
        return bool((self.sign < 0).any())

    @cached_property
    def _turn(self) -> Integers:
        """Rows take different slots in a tie, which leaves less to mend. A reserve starts empty."""
        return np.arange(len(self.size)) * (self.lots < ANY_AMOUNT)

    def slots_of(self, owner: int) -> Integers:
        first, end = self.owner.searchsorted([owner, owner + 1])
        return (
            np.arange(self.first[first], self.first[end - 1] + self.size[end - 1])
            if end > first
            else np.arange(0)
        )

    def surplus(self, prices: Integers) -> Integers:
        surplus = prices[self.place]
        return np.subtract(self.value, surplus, out=surplus)

    def fill(self, surplus: Integers) -> Integers:
        """The lots that each slot holds when every row takes its best."""
        best = (surplus == np.maximum.reduceat(surplus, self.first).repeat(self.size)).nonzero()[0]
        held = np.zeros(len(surplus), dtype=np.int64)
        tied = np.bincount(self.row[best], minlength=len(self.size))
        held[best[tied.cumsum() - tied + self._turn % tied]] = self.lots
        if len(self.capped):
            slots = self.capped[np.lexsort((-surplus[self.capped], self.row[self.capped]))]
            row, cap = self.row[slots], self.cap[slots]
            held[slots] = (self.lots[row] - lots_before(row, cap)).clip(0, cap)
        return held

    def total(self, slots: Integers, lots: Integers) -> Integers:
        """By place, the sum of `lots` on `slots`."""
        total = np.zeros(len(self.supply), dtype=np.int64)
        np.add.at(total, self.place[slots], lots * self.sign[self.row[slots]] if self.cancels else lots)
        return total

    def excess(self, held: Integers) -> Integers:
        slots = (held > 0).nonzero()[0]
        return self.total(slots, held[slots]) - self.supply

    def gaps(self, surplus: Integers, held: Integers) -> Integers:
        """By slot, how far prices must move apart before it gains or loses a lot. None is negative
        if, and only if, every row holds its best."""
        slots = (held > 0).nonzero()[0]
        row, worth = self.row[slots], surplus[slots]
        worst = np.minimum.reduceat(worth, slots.searchsorted(self.first))
        gaps = worst.repeat(self.size)
        gaps -= surplus
        gaps[slots[held[slots] == self.cap[slots]]] = FAR
        gaps[slots] = worth + (np.minimum.reduceat(gaps, self.first) - worst)[row]
        return gaps

    def standing(self, prices: Integers, held: Integers | None = None) -> tuple[Integers, Integers]:
        """Each slot's gap, and its lots, at `prices`. `held` may say how ties are broken."""
        surplus = self.surplus(prices)
        held = self.fill(surplus) if held is None else held
        return self.gaps(surplus, held), held

    def height(self, prices: Integers) -> int:
        """h at `prices`, up to a constant."""
        surplus = self.surplus(prices)
        held = self.fill(surplus)
        slots = (held > 0).nonzero()[0]
        lots = np.concatenate([held[slots] * self.sign[self.row[slots]], self.supply])
        return int(sum(map(mul, lots.tolist(), np.concatenate([surplus[slots], prices]).tolist())))

    def utilities(self, prices: Integers) -> Counter[int]:
        """By owner, what its best trades gain it at `prices`."""
        surplus = self.surplus(prices)
        slots, lots = self._traded(self.fill(surplus), surplus != 0)
        gains, utilities = map(mul, lots.tolist(), surplus[slots].tolist()), Counter[int]()
        for owner, gain in zip(self.owner[self.row[slots]].tolist(), gains, strict=True):
            utilities[owner] += gain
        return utilities

    def near(self, gaps: Integers, held: Integers, slots: int) -> "Window":
        """The window that holds all ties, and about so many further slots."""
        slots += int(np.count_nonzero(gaps == 0))
        if slots >= len(gaps):
            return self.within(FAR, gaps, held)
        # A sample's radius is no smaller than the whole's, and rules most slots out.
        bound = np.partition(gaps[:: isqrt(len(gaps) // (slots + 1))], slots)[slots]
        return self.within(int(np.partition(gaps[gaps <= bound], slots)[slots]), gaps, held)

    def within(self, radius: int, gaps: Integers, held: Integers) -> "Window":
        close = (gaps <= radius).nonzero()[0]
        row = self.row[close]
        size = np.bincount(row, minlength=len(self.size))
        slots = close[size[row] > 1]
        arrays = self._part((size > 1).nonzero()[0], size[size > 1], slots)
        held_inside = held[slots]
        supply = arrays.total(np.arange(len(slots)), held_inside) - self.excess(held)
        arrays = replace(arrays, supply=supply, lots=np.add.reduceat(held_inside, arrays.first))
        return Window(arrays, slots, radius)

    def only(self, rows: Flags, supply: Integers) -> "BidArrays":
        """The book of some whole rows."""
        slots = rows.repeat(self.size).nonzero()[0]
        return replace(self._part(rows.nonzero()[0], self.size[rows], slots), supply=supply)

    def bundles(self, held: Integers) -> "Bundles":
        """What each owner buys, or sells, if the slots hold `held`."""
        slots, lots = self._traded(held, self.place > 0)
        return Bundles(self.owner[self.row[slots]], self.place[slots].astype(np.int64) - 1, lots)

    def _traded(self, held: Integers, among: Flags) -> tuple[Integers, Integers]:
        """The slots `among` these that hold other than they start with, and what that adds to demand."""
        slots = (among & np.where(self.owned, held != self.cap, held != 0)).nonzero()[0]
        return slots, (held[slots] - self.cap[slots] * self.owned[slots]) * self.sign[self.row[slots]]

    def _part(self, rows: Integers, size: Integers, slots: Integers) -> "BidArrays":
        by_row = self.owner[rows], self.lots[rows], self.sign[rows], self.sells[rows]
        return BidArrays(self.supply, *by_row, size, self.place[slots], self.value[slots], self.cap[slots])


@dataclass(frozen=True, eq=False)
class Window:
    """The few slots that can gain or lose lots near some prices, with the rest folded into the supply.

    It has the ties and slopes of the whole while no price has moved more than `radius` against another.
    """

    arrays: BidArrays
    slots: Integers
    radius: int


@dataclass(frozen=True, eq=False)
class Bundles:
    """An allocation as three columns. An owner's lots of a good may be spread over several lines."""

    owner: Integers
    good: Integers
    lots: Integers

    def plus(self, bundles: Mapping[int, Mapping[int, int]]) -> "Bundles":
        lines = [(owner, good, lots) for owner, bundle in bundles.items() for good, lots in bundle.items()]
        return Bundles(*np.hstack([[self.owner, self.good, self.lots], _columns(lines, 3)]))

    def by_owner(self) -> dict[int, dict[int, int]]:
        bundles: dict[int, dict[int, int]] = {}
        for owner, good, lots in zip(
            self.owner.tolist(), self.good.tolist(), self.lots.tolist(), strict=True
        ):
            bundle = bundles.setdefault(owner, {})
            bundle[good] = bundle.get(good, 0) + lots
        return {owner: {g: lots for g, lots in bundle.items() if lots} for owner, bundle in bundles.items()}


@dataclass(frozen=True, eq=False)
class Equilibrium:
    prices: Integers
    """By place, with NOTHING at 0."""
    bundles: Bundles
    held: Integers | None = None
    """By slot, lots that clear the market, where no bid cancels and every valuation is in the book."""
    iterations: int = 1
    queries: int = 0
    """At how many prices the bids' demand was asked for."""


def lots_before(row: NDArray[np.int32], lots: Integers) -> Integers:
    """For slots in order of row, the sum of `lots` over the earlier slots of the same row."""
    before: Integers = lots.cumsum() - lots
    return before - before[row.searchsorted(row)]


def _columns(lines: Sequence[Sequence[int]], width: int) -> Integers:
    return np.array(lines, dtype=np.int64).reshape(-1, width).T.copy()
