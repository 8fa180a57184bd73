"""The prices that a window covers."""

from typing import NamedTuple, Self

from auctioneer.market import Market, Prices
from auctioneer.market.demand.direction import Direction
from auctioneer.scenario import limits


class Box(NamedTuple):
    """A range of prices for each good, ends included."""

    low: Prices
    high: Prices

    @classmethod
    def around(cls, market: Market, prices: Prices, down: int, up: int) -> Self:
        """So many ticks each way, but not past a reserve, a ceiling or the limit on prices."""

        def end(good: int, sign: int, ticks: int) -> int:
            stop = market.held_at(good, sign)
            return sign * min(sign * prices[good] + ticks, limits.TICKS if stop is None else sign * stop)

        goods = range(len(prices))
        return cls(tuple(end(good, -1, down) for good in goods), tuple(end(good, 1, up) for good in goods))

    def holds(self, prices: Prices) -> bool:
        return all(low <= price <= high for low, price, high in zip(self.low, prices, self.high, strict=True))

    def room(self, prices: Prices, direction: Direction) -> int:
        """How far a leg can go from these prices and stay inside."""
        if not self.holds(prices):
            return 0
        ends = self.high if direction.sign > 0 else self.low
        return min(abs(ends[good] - prices[good]) for good in direction.moving)

    def joined(self, other: "Box") -> "Box":
        return Box(tuple(map(min, self.low, other.low)), tuple(map(max, self.high, other.high)))

    def favouring(self, bundle: dict[int, int]) -> Prices:
        """The corner at which the goods of a bundle are cheapest and all others dearest."""
        prices = list(self.high)
        for good, lots in bundle.items():
            if lots > 0:
                prices[good] = self.low[good]
        return tuple(prices)
