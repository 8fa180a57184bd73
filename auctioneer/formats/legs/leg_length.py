"""How long a leg is. The length changes how many rounds an auction takes, never its path."""

from auctioneer.formats.legs.leg import Spot
from auctioneer.market import Prices
from auctioneer.market.conclusion import DIVISION_ADVICE
from auctioneer.market.demand.direction import Direction
from auctioneer.protocol.price_bounds import moving_goods
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.protocol.steady_step import steady_step
from auctioneer.scenario import limits
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.quantities import Share

_CROWDED = limits.ANSWER_BYTES // 80
"""Figures, of about 20 bytes each, that fill a quarter of the largest answer allowed."""


class LegLength:
    def __init__(self, proceedings: Proceedings) -> None:
        self._market, self._step = proceedings.market, proceedings.scenario.step
        self._proceedings, self._hurried = proceedings, False
        self._stride, self._halvings, self._reach = 1, 0, limits.TICKS

    def ticks(self, prices: Prices, direction: Direction) -> int:
        """The next leg's length: the step, as far as there is room."""
        return min(self.room(prices, direction), self._wanted(prices, direction))

    def room(self, prices: Prices, direction: Direction) -> int:
        """How far prices can go before a reserve, a ceiling or the limit on prices."""
        sign, market = direction.sign, self._market
        room = min(limits.TICKS - sign * prices[good] for good in direction.moving)
        if room == 0:
            runaway = [good for good in direction.moving if sign * prices[good] == limits.TICKS]
            advice = (
                "Some bidder wants it at any price, or too few will sell; withdraw a bidder who never lets go"
                if market.signs[runaway[0]] == sign
                else "Give the good a reserve, or see that someone takes the other side"
            )
            if market.rules.total is not None:
                advice = DIVISION_ADVICE
            raise MarketError(
                f"{moving_goods(market, Direction.of(sign, runaway, direction.goods))} at the limit of "
                f"{limits.TICKS:,} ticks and still moving: no price clears the market, or none is the "
                f"{market.rules.target}. {advice}",
                about=(),
            )
        for good in direction.moving:
            if (stop := market.held_at(good, sign)) is not None:
                room = min(room, abs(prices[good] - stop))
        return room

    def in_window(self, ticks: int) -> int:
        """Of so many ticks, as many as are worth asking about. All that is said past a turn is work lost."""
        return min(ticks, self._reach)

    def hurry(self) -> None:
        """Let legs double from here on, whatever the scenario's step."""
        self._step, self._hurried = "auto", True

    def ended(self, spot: Spot) -> None:
        """Double the automatic step after a full leg, and halve it after a turn or a very long answer.

        A steady step is only halved, and only for very long answers. In a window a further leg costs no
        round, so there legs follow the distance between turns.
        """
        asked = spot.leg.asked_ticks
        if spot.after == asked:
            self._reach = min(max(self._reach, 4 * asked), limits.TICKS)
        else:
            self._reach = max(1, asked // 2, 4 * spot.after)
        crowded = spot.leg.longest_answer >= _CROWDED
        self._halvings = self._halvings + 1 if crowded else max(0, self._halvings - 1)
        if spot.after == spot.leg.asked_ticks and not crowded:
            self._stride = min(2 * self._stride, limits.TICKS)
        else:
            self._stride = max(1, self._stride // 2)

    def _wanted(self, prices: Prices, direction: Direction) -> int:
        highest = max(abs(prices[good]) for good in direction.moving)
        if isinstance(self._step, Share):
            return max(1, int(self._step.of_price * highest))
        if self._step != "auto":
            return int(self._step / self._market.tick)
        if not self._hurried and (steady := steady_step(self._proceedings, highest)):
            return max(1, steady >> self._halvings)
        self._stride = max(self._stride, -(-max(map(abs, prices)) // 10))
        return self._stride
