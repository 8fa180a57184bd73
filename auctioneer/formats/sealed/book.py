"""Every list as it was written, in arrays, and the share of each bid in what its bidder won.

The solver says what a bidder gets in all. Its bids share that in the way that is worth most to it, so at
the prices paid as bid they add up to its payment. Equal bids of one bidder share pro rata.

Nothing is mirrored here: lots are signed as in a result, and values are ticks of the prices as written.
"""

from array import array
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain, groupby, repeat

import numpy as np

from auctioneer.formats.sealed.solver import dc
from auctioneer.formats.sealed.solver.bid_arrays import ANY_AMOUNT, HOUSE, BidArrays
from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.written_bids import WrittenBids

Lots = dict[int, int]


class Book:
    """Its arrays go by *offer*: one good of one bid. A bidder's offers lie together, bid after bid."""

    def __init__(self, market: Market, lists: Mapping[str, WrittenBids]) -> None:
        self.bidders, each = list(lists), lists.values()
        names = [*chain.from_iterable(bids.names for bids in each)]
        counts = _integers([len(bids.names) for bids in each])
        sizes = _integers([*map(len, names)])
        signed = _integers([*chain.from_iterable(bids.quantities for bids in each)])
        sells = np.array([side == "sell" for bids in each for side in bids.sides], dtype=bool)

        # There may be millions of offers, so each array is as narrow as the limits allow.
        self.row = np.arange(len(names), dtype=np.int32).repeat(sizes)
        """The offer's bid, counted through all the lists."""
        self.owner = np.arange(len(lists), dtype=np.int32).repeat(counts).repeat(sizes)
        self._first_rows, self._sizes = counts.cumsum() - counts, sizes[sizes > 0]
        numbers = {own: array("h", map(market.number, own)) for own in dict.fromkeys(names)}
        self.good = np.frombuffer(b"".join(map(numbers.__getitem__, names)), dtype=np.int16)
        ticks = market.whole_ticks(Column.joined([bids.values for bids in each]))
        self.value = np.array(ticks, dtype=np.int64)
        self.side = (1 - 2 * sells).astype(np.int8).repeat(sizes)
        self.sign = np.sign(signed).astype(np.int8).repeat(sizes)
        """−1 for a bid that cancels."""
        self.quantity = abs(signed).astype(np.int32).repeat(sizes)
        self.cap = self.quantity.copy()
        self.ends = self.owner.searchsorted(np.arange(len(lists) + 1, dtype=np.int32)).tolist()
        """Where each bidder's offers start, and then the end."""
        self.at_market = np.zeros(len(self.row), dtype=bool)
        """For the caller to mark: the offers whose value only stands for any price."""
        for start, bids in (pair for pair in zip(self.ends, each, strict=False) if any(pair[1].caps)):
            for index, caps in enumerate(bids.caps):
                for offer, name in enumerate(bids.names[index] if caps else (), start + bids.starts[index]):
                    self.cap[offer] = min(self.cap[offer], caps.get(name, self.cap[offer]))

    def bids_of(self, offers: Integers) -> Integers:
        """The place of each one's bid in its bidder's list."""
        return np.asarray(self.row[offers] - self._first_rows[self.owner[offers]])

    def won(
        self, prices: Sequence[int], bundles: Sequence[Lots], limited: Collection[int]
    ) -> tuple[Integers, list[int]]:
        """The signed lots of each offer, and the bidders whose bundle their bids do not account for.

        Most bids are plainly in or out at the `prices`. Only the others, and all those of the `limited`
        bidders whom that leaves with another bundle, are looked at one by one.
        """
        won, is_open, is_due = self._plain(_integers(prices))
        held: defaultdict[int, Lots] = defaultdict(dict)
        taken = won.nonzero()[0]
        for owner, good, lots in zip(
            *(by[taken].tolist() for by in (self.owner, self.good, won)), strict=True
        ):
            held[owner][good] = held[owner].get(good, 0) + lots
        due, unexplained = set(self.owner[is_due].tolist()), []
        for owner, bundle in enumerate(bundles):
            own = held.get(owner, {})
            if own == bundle and owner not in due:
                continue
            offers = np.arange(self.ends[owner], self.ends[owner + 1])
            rest = {good: bundle.get(good, 0) - own.get(good, 0) for good in sorted({*own, *bundle})}
            if owner in limited or not self._share(offers[is_open[offers]], rest, won):
                won[offers] = 0
                unexplained += [owner] * (not self._share(offers, bundle, won))
        return won, unexplained

    def _plain(self, prices: Integers) -> tuple[Integers, np.ndarray, np.ndarray]:
        """The lots of the bids that want just one thing; the other bids' offers; and those that must win."""
        surplus = prices[self.good]
        np.subtract(self.value, surplus, out=surplus)
        surplus *= self.side
        first = self._sizes.cumsum() - self._sizes
        best = np.maximum.reduceat(surplus, first)
        is_best = surplus == best.repeat(self._sizes)
        # Two for an offer whose cap leaves lots to the next best.
        choices = np.add.reduceat(is_best << (self.cap < self.quantity), first, dtype=np.int16)
        is_due = (best > 0) & (choices > 1)
        taken = (is_best & ((best > 0) & ~is_due).repeat(self._sizes)).nonzero()[0]
        lots = np.zeros(len(surplus), dtype=np.int64)
        lots[taken] = self.quantity[taken] * self.side[taken] * self.sign[taken]
        return lots, ((best == 0) | is_due).repeat(self._sizes), is_due.repeat(self._sizes)

    def _share(self, offers: Integers, bundle: Lots, won: Integers) -> bool:
        """Write into `won` how these offers share the bundle, if they can."""
        bundle = {good: lots for good, lots in bundle.items() if lots}
        offers = offers[self.cap[offers] > 0]
        ways = self.side[offers] * self.sign[offers]
        if len(offers) and ways.min() == ways.max():
            offers = offers[[good in bundle for good in self.good[offers].tolist()]]
        rows = self.row[offers]
        if not len(offers):
            return not bundle
        is_forced = len(set(self.good[offers].tolist())) == len(offers) and self.sign[offers].min() > 0
        if is_forced or rows[0] == rows[-1]:
            lots = _integers([bundle.get(good, 0) for good in self.good[offers].tolist()])
        elif self.sign[offers].min() < 0:
            return False
        else:
            lots = self._by_merit(offers, bundle) if np.diff(rows).all() else self._by_solver(offers, bundle)
        sizes, sums = (lots * self.side[offers] * self.sign[offers]).tolist(), defaultdict[int, int](int)
        room = dict(zip(rows.tolist(), self.quantity[offers].tolist(), strict=True))
        for row, good, each, size in zip(
            rows.tolist(), self.good[offers].tolist(), lots.tolist(), sizes, strict=True
        ):
            sums[good] += each
            room[row] -= size
        fits = min(*sizes, *room.values()) >= 0 and bool((abs(lots) <= self.cap[offers]).all())
        if fits := fits and {good: each for good, each in sums.items() if each} == bundle:
            won[offers] = lots
        return fits

    def _by_merit(self, offers: Integers, bundle: Lots) -> Integers:
        """For bids of one good each. A seller starts with its lots sold, and bids to keep them."""
        goods, values, sides, caps = (
            by[offers].tolist() for by in (self.good, self.value, self.side, self.cap)
        )
        lots, left = [min(side, 0) * cap for side, cap in zip(sides, caps, strict=True)], dict(bundle)
        for good, sold in zip(goods, lots, strict=True):
            left[good] = left.get(good, 0) - sold

        def merit(index: int) -> tuple[int, int, int]:
            return goods[index], -values[index], sides[index]

        for (good, _, _), equals in groupby(sorted(range(len(offers)), key=merit), merit):
            claims = {index: caps[index] for index in equals}
            whole = sum(claims.values())
            taken = max(0, min(left[good], whole))
            left[good] -= taken
            carried = whole // 2
            for index, claim in claims.items():
                share, carried = divmod(carried + taken * claim, whole or 1)
                lots[index] += share
        return _integers(lots)

    def _by_solver(self, offers: Integers, bundle: Lots) -> Integers:
        """Clear a market of this bidder's bids alone, whose supply is its bundle."""
        goods, numbers = np.unique(self.good[offers], return_inverse=True)
        _, first, rows, sizes = np.unique(
            self.row[offers], return_index=True, return_inverse=True, return_counts=True
        )
        values, leading = self.value[offers], offers[first]
        by_bid = self.quantity[leading], self.side[leading], [False] * len(first), sizes
        bids = BidList(*(list(each) for each in (*by_bid, numbers, values, self.cap[offers])))
        # These keep the prices finite, and are too far out to trade.
        far = 2 * len(goods) * int(abs(values).max()) + 1
        stops = BidList.of(
            Bid.of(ANY_AMOUNT, (Offer(good, -side * far, ANY_AMOUNT),), side)
            for good in range(len(goods))
            for side in (1, -1)
        )
        supply = [bundle.get(good, 0) for good in goods.tolist()]
        arrays = BidArrays.of(supply, [(HOUSE, stops, NOTHING), (0, bids, NOTHING)])
        owners = _integers([*repeat(HOUSE, 2 * len(goods)), *range(len(first))])
        found = dc.equilibrium(replace(arrays, owner=owners), "lowest", halving=False).bundles.by_owner()
        places = zip(rows.tolist(), numbers.tolist(), strict=True)
        return _integers([found.get(row, {}).get(good, 0) for row, good in places])


def _integers(numbers: Sequence[int]) -> Integers:
    return np.array(numbers, dtype=np.int64)
