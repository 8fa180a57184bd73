"""Valuations made of bids. Unit demand and marginal values are special cases."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, pairwise, starmap
from typing import NamedTuple, Self

from auctioneer.market import FinePrices, Prices
from auctioneer.market.demand.choice import Choice, Pick, choose
from auctioneer.market.demand.direction import NOTHING, Direction, Point, add_to
from auctioneer.market.demand.sets import DemandSet, total
from auctioneer.market.valuations.rankings import Contenders, Ranking, terms
from auctioneer.numerics.common_units import in_common_units


class Offer(NamedTuple):
    good: int
    value: int
    lots: int


class Bid(NamedTuple):
    """Up to `quantity` lots in all, from the most profitable of its `offers`."""

    quantity: int
    goods: tuple[int, ...]
    values: tuple[int, ...]
    caps: tuple[int, ...]
    """These three go by offer."""
    side: int = 1
    """1 if the bid holds lots and −1 if it parts with them, in the engine's terms."""
    cancels: bool = False

    @classmethod
    def of(cls, quantity: int, offers: Sequence[Offer], side: int = 1, cancels: bool = False) -> "Bid":
        goods, values, caps = zip(*offers, strict=True) if offers else ((), (), ())
        return cls(quantity, goods, values, caps, side, cancels)

    @property
    def offers(self) -> tuple[Offer, ...]:
        return tuple(map(Offer, self.goods, self.values, self.caps))

    def ranked(self, prices: Sequence[int], scale: int = 1) -> Ranking:
        """Of every offer that makes no loss. A tick is `scale` units."""
        side = self.side
        ranked = [
            (surplus, good, lots)
            for good, value, lots in zip(self.goods, self.values, self.caps, strict=True)
            if (surplus := side * (value * scale - prices[good])) >= 0
        ]
        ranked.append((0, NOTHING, self.quantity))
        ranked.sort(reverse=True)
        return ranked

    def pick(self, prices: Sequence[int], scale: int = 1) -> Pick:
        return self.pick_from(self.ranked(prices, scale))

    def pick_from(self, ranked: Ranking) -> Pick:
        side, left = self.side, self.quantity
        for margin, _, lots in ranked:  # noqa: B007
            if (left := left - lots) <= 0:
                break
        point, left = {NOTHING: -side * self.quantity}, self.quantity
        tied: Point = {}
        for surplus, place, lots in ranked:
            if surplus > margin:
                point[place] = point.get(place, 0) + side * lots
                left -= lots
            elif surplus == margin:
                tied[place] = tied.get(place, 0) + lots
            else:
                break
        if len(tied) == 1:
            (place,) = tied
            point[place] = point.get(place, 0) + side * left
            return point, None
        fixed, choice = self._tie(tied, left)
        add_to(point, fixed)
        if side < 0:
            add_to(point, tied, -1)
        return point, choice

    def utility(self, prices: Prices) -> int:
        utility, left = 0, self.quantity
        for surplus, _, lots in self.ranked(prices):
            utility += surplus * min(lots, left)
            if (left := left - lots) <= 0:
                break
        return utility

    def turns(self, ranked: Ranking, ticks: int) -> Iterator[tuple[int, Choice]]:
        """Each tick from 1 to `ticks` at which it is indifferent to moving lots, and the tie there.

        `ranked` is by `Contenders`. Lots go from the worst level of surplus that loses ground and holds some,
        to the best that gains and has room, after as many ticks as lie between the two.
        """
        levels: dict[int, Point] = {}
        for surplus, place, lots in ranked:
            if surplus in levels:
                levels[surplus][place] = lots
            else:
                levels[surplus] = {place: lots}
        losing: list[tuple[int, int]] = []
        left = self.quantity
        for surplus, caps in levels.items():
            room = sum(caps.values())
            held = room if room < left else left
            left -= held
            if not surplus & 1:
                if held:
                    losing.append((surplus, held))
                continue
            while held < room:
                if not losing or (after := (losing[-1][0] - surplus + 1) // 2) > ticks:
                    return
                worst, given = losing.pop()
                held += given
                _, choice = self._tie(levels[worst] | caps, held)
                assert choice is not None
                yield after, choice
                if held > room:
                    losing.append((worst, held - room))

    def _tie(self, caps: Point, lots: int) -> Pick:
        """So many lots bought within `caps`, or sold. A seller's are counted down from the caps."""
        return choose(caps, lots if self.side > 0 else sum(caps.values()) - lots)


@dataclass(frozen=True, eq=False)
class BidList:
    """Bids that each stand on their own, so demand is the sum of theirs.

    They are kept as columns, which go to the solver as they are. Most of a large market's never need a `Bid`.
    """

    quantities: Sequence[int]
    sides: Sequence[int]
    cancels: Sequence[bool]
    sizes: Sequence[int]
    """These four go by bid. `sizes` counts its offers."""

    goods: Sequence[int]
    values: Sequence[int]
    caps: Sequence[int]
    """These three go by offer, bid after bid."""

    @classmethod
    def of(cls, bids: Iterable[Bid]) -> Self:
        quantities, goods, values, caps, sides, cancels = [*zip(*bids, strict=True)] or [()] * 6
        by_offer = (tuple(chain.from_iterable(column)) for column in (goods, values, caps))
        return cls(quantities, sides, cancels, tuple(map(len, goods)), *by_offer)

    def __iter__(self) -> Iterator[Bid]:
        spans = [*starmap(slice, pairwise([0, *accumulate(self.sizes)]))]
        goods, values, caps = (
            map(tuple(by).__getitem__, spans) for by in (self.goods, self.values, self.caps)
        )
        return map(Bid, self.quantities, goods, values, caps, self.sides, self.cancels)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, BidList) and self.bids == other.bids)

    @cached_property
    def bids(self) -> tuple[Bid, ...]:
        return tuple(self)

    @cached_property
    def by_good(self) -> dict[tuple[int, int], list[tuple[int, int, int]]]:
        """For each good and side, the offers for it: the number of the bid, the value and the lots."""
        offers: dict[tuple[int, int], Counter[tuple[int, int]]] = defaultdict(Counter)
        for number, bid in enumerate(self.bids):
            for good, value, lots in bid.offers:
                offers[good, bid.side][number, value] += lots
        return {key: [(*offer, lots) for offer, lots in each.items()] for key, each in offers.items()}

    def demand(self, prices: FinePrices) -> DemandSet:
        return total(*self.picks(*in_common_units(prices)))

    def picks(self, prices: Sequence[int], scale: int = 1) -> tuple[list[Pick], list[Pick]]:
        """Those of the positive bids, and of the negative ones."""
        return (
            [bid.pick(prices, scale) for bid in self.bids if not bid.cancels],
            [bid.pick(prices, scale) for bid in self.bids if bid.cancels],
        )

    def utility(self, prices: Prices) -> int:
        return sum(-bid.utility(prices) if bid.cancels else bid.utility(prices) for bid in self.bids)

    def changes(self, prices: Prices, direction: Direction, ticks: int) -> Iterator[tuple[int, DemandSet]]:
        return self.along(prices, direction, ticks)[1]

    def along(
        self, prices: Prices, direction: Direction, ticks: int
    ) -> tuple[DemandSet, Iterator[tuple[int, DemandSet]]]:
        """What stays best once prices have begun to move, and the `changes` from there."""
        turning: dict[int, list[tuple[Bid, Choice]]] = {}
        picks: tuple[list[Pick], list[Pick]] = [], []
        for side, bids in self._by_side.items():
            leg = terms(prices, direction, ticks, side)
            for bid, contenders in bids:
                ranked = contenders.ranked(leg)
                picks[bid.cancels].append(bid.pick_from(ranked))
                for after, choice in bid.turns(ranked, ticks):
                    turning.setdefault(after, []).append((bid, choice))
        standing = total(*picks)
        return standing, self._changes(standing, direction, turning)

    @cached_property
    def _by_side(self) -> dict[int, list[tuple[Bid, Contenders]]]:
        sides: dict[int, list[tuple[Bid, Contenders]]] = {}
        for bid in self.bids:
            offers = zip(bid.goods, bid.values, bid.caps, strict=True)
            sides.setdefault(bid.side, []).append((bid, Contenders(offers, bid.quantity, bid.side)))
        return sides

    @staticmethod
    def _changes(
        standing: DemandSet, direction: Direction, turning: dict[int, list[tuple[Bid, Choice]]]
    ) -> Iterator[tuple[int, DemandSet]]:
        for after in sorted(turning):
            # Only the bids that turn here are looked at: each one's tie replaces the side of it that stood.
            added: list[Pick] = [(standing.base, None)]
            removed: list[Pick] = []
            if standing.choices or standing.cancels:
                added += [({}, choice) for choice in standing.choices]
                removed += [({}, cancel) for cancel in standing.cancels]
            for bid, choice in turning[after]:
                (removed if bid.cancels else added).append(({}, choice))
                (added if bid.cancels else removed).append(choice.face(direction.reverse.raised))
            demand = total(added, removed)
            if demand != standing:
                yield after, demand
                standing = demand.face(direction.raised)


def extremes(bids: Iterable[Bid]) -> dict[int, tuple[int, int]]:
    """The fewest and the most lots that these bids ever hold on each coordinate."""
    most: dict[int, dict[int, int]] = {1: {}, -1: {}}
    for quantity, goods, _, caps, side, cancels in bids:
        lots: dict[int, int] = {}
        for good, more in zip(goods, caps, strict=True):
            lots[good] = min(quantity, lots.get(good, 0) + more)
        sign = -1 if cancels else 1
        add_to(most[side], lots, sign)
        add_to(most[-side], {NOTHING: quantity}, sign)
    places = sorted(most[1].keys() | most[-1].keys())
    return {place: (-most[-1].get(place, 0), most[1].get(place, 0)) for place in places}
