"""The price clock: it moves in legs, and follows the path that one tick a round would take."""

from bisect import bisect_right
from collections.abc import Callable

from auctioneer.clearing.allocation import admit_house, market_clearing
from auctioneer.clearing.network import NO_DEMAND
from auctioneer.clock.atlas import Atlas, Leg, Spot
from auctioneer.clock.bounds import check_bounded, moving_goods
from auctioneer.clock.consistency import Watch
from auctioneer.clock.pace import Pace
from auctioneer.clock.report import Reporter
from auctioneer.demand.direction import Direction
from auctioneer.errors import MarketError
from auctioneer.hall import Conversation, Hall
from auctioneer.questions.leg import LegQuestion
from auctioneer.scenario.model import Target


class Clock:
    """Stands at one spot of the atlas, with the market's clearing there.

    Between two changes of demand the steepest direction cannot turn. So the clock walks from change to
    change along a leg, clears again at each, and leaves the leg at the first turn.
    """

    def __init__(self, hall: Hall) -> None:
        """The hall's history must hold the opening round."""
        self.hall, self.atlas = hall, Atlas(hall)
        self.spot = self.atlas.opening
        self.clearing = market_clearing(hall.market, self.spot.prices, self.spot.demands())
        self.settling = False
        self._without: str | None = None
        self._pace, self._watch = Pace(hall), Watch(hall, self.spot)
        self.reporter = Reporter(hall)
        self.reporter.show(self.spot, self.clearing)

    def ascend(self, target: Target) -> Conversation[None]:
        """Raise prices until nothing is over-demanded; for the `highest` prices, while that stays so."""
        yield from self._run(lambda: self.clearing.direction(1, target), drifts=target == "highest")

    def descend(self, target: Target) -> Conversation[None]:
        """Lower prices until nothing is left over; for the `lowest` prices, while that stays so."""
        yield from self._run(lambda: self.clearing.direction(-1, target), drifts=target == "lowest")

    def steepest(self, target: Target) -> Conversation[None]:
        """Move whichever way lowers h faster, upwards in a tie, until the market clears."""

        def choose() -> Direction | None:
            over, under = self.clearing.imbalance()
            return self.clearing.direction(1 if over >= under else -1, target) if over or under else None

        yield from self._run(choose, drifts=False)

    def clear(self) -> Conversation[None]:
        """Go to the first prices that clear the market."""
        while not self.clearing.clears():
            yield from self.ascend("lowest")
            yield from self.descend("highest")

    def is_at(self, target: Target) -> bool:
        return not (self.clearing.direction(1, target) or self.clearing.direction(-1, target))

    def jump(self, spot: Spot, without: str | None = None) -> None:
        """Go to a known spot, and leave one bidder out of the market from there on."""
        stale = self.hall.bidders if spot != self.spot else filter(None, (self._without, without))
        self.spot, self._without = spot, without
        for bidder in stale:
            self.clearing.update(bidder, NO_DEMAND if bidder == without else spot.demand(bidder))
        admit_house(self.clearing, self.hall.market, spot.prices)
        if not self.settling:
            self.reporter.show(spot, self.clearing)

    def resume(self) -> None:
        """Go to the known spot at which h is least."""
        best = self.atlas.lowest()
        for start, end in self.atlas.route(best):
            self.reporter.passed(start, end)
        self.jump(best)

    def _run(self, choose: Callable[[], Direction | None], *, drifts: bool) -> Conversation[None]:
        """Follow `choose` until it gives no direction. One that `drifts` also moves where h is level."""
        while direction := choose():
            start = self.atlas.onward(self.spot, direction)
            if start is None:
                check_bounded(self.hall, direction, drifts, self._without)
                start = Spot((yield from self._ask(direction)), 0)
            self._walk(start, choose)
            self._pace.ended(self.spot)
            if not self.settling:
                self.reporter.passed(start, self.spot)
                self.reporter.show(self.spot, self.clearing)

    def _ask(self, direction: Direction) -> Conversation[Leg]:
        prices = self.spot.prices
        ticks = self._pace.ticks(prices, direction)
        questions = {
            bidder: LegQuestion(prices, direction, ticks, self.spot.demand(bidder).face(direction.raised))
            for bidder in self.hall.bidders
        }
        context = {"from": self.spot.to_json()} | ({"without": self._without} if self._without else {})
        try:
            yield from self.hall.ask(questions, settlement=self.settling, context=context)
        except MarketError as error:
            raise MarketError(f"{error}; {moving_goods(self.hall.market, direction)} still moving") from None
        leg = self.atlas.add(self.hall.history[-1])
        self._watch.review(leg)
        return leg

    def _walk(self, start: Spot, choose: Callable[[], Direction | None]) -> None:
        leg, stale = start.leg, self.hall.bidders
        for stop in leg.stops[bisect_right(leg.stops, start.after) :]:
            self.spot, changing = Spot(leg, stop), leg.changing.get(stop, [])
            for bidder in (*stale, *changing):
                if bidder != self._without:
                    self.clearing.update(bidder, self.spot.demand(bidder))
            admit_house(self.clearing, self.hall.market, self.spot.prices)
            if choose() != leg.direction:
                return
            stale = changing
