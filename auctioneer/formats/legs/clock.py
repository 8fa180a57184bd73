"""The price clock: it moves in legs, and follows the path that one tick a round would take."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Mapping

from auctioneer.formats.legs.box import Box
from auctioneer.formats.legs.contradictions import ContradictionWatch
from auctioneer.formats.legs.floors import Floors
from auctioneer.formats.legs.leg import Leg, Spot
from auctioneer.formats.legs.leg_length import LegLength
from auctioneer.formats.legs.leg_tree import LegTree
from auctioneer.formats.legs.questions import LegQuestion, is_forced
from auctioneer.formats.legs.report import Reporter
from auctioneer.formats.legs.stops import is_at_the_limit
from auctioneer.formats.legs.window_question import WindowQuestion
from auctioneer.formats.legs.windows import bidding_box, box_of, room_left, settlement_box
from auctioneer.market import Bundle
from auctioneer.market.clearing.allocation import admit_house, market_clearing
from auctioneer.market.clearing.network import NO_DEMAND
from auctioneer.market.demand.direction import Direction
from auctioneer.market.demand.sets import DemandSet
from auctioneer.protocol.patience import is_overlong
from auctioneer.protocol.price_bounds import check_bounded, moving_goods
from auctioneer.protocol.proceedings import Conversation, Proceedings, Round, Stage
from auctioneer.protocol.settlement_rounds import last_settlement_round
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.options import asks_windows
from auctioneer.scenario.quantities import Target

_UNHURRIED = 20
"""After so many rounds of settlement, legs double in length whatever the scenario's step."""


class CutShortError(Exception):
    """Settlement has run out of rounds, or is getting nowhere."""


class Clock:
    """Stands at one spot of the tree, with the market's clearing there.

    Between two changes of demand the steepest direction cannot turn. So the clock walks from change to
    change along a leg, clears again at each, and leaves the leg at the first turn.
    """

    def __init__(self, proceedings: Proceedings, *, both_ways: bool = False) -> None:
        """The history must hold the opening round."""
        self.proceedings, self.tree = proceedings, LegTree(proceedings)
        self.spot = self.tree.opening
        self.clearing = market_clearing(proceedings.market, self.spot.prices, self.spot.demands())
        self.floors: Floors | None = None
        """Set once the market has cleared."""
        self._both_ways, self._last_leg = both_ways, proceedings.most_steps
        self._without: str | None = None
        self._length, self.watch = LegLength(proceedings), ContradictionWatch(proceedings)
        self.reporter = Reporter(proceedings)
        for leg in self.tree.legs.values():
            if not leg.settlement:
                self._review(leg, quiet=leg.number < len(proceedings.history))
        self.reporter.show(self.spot, self.clearing)

    @property
    def settling(self) -> bool:
        return self.floors is not None

    def begin_settlement(self, allocation: Mapping[str, Bundle]) -> Floors:
        """The market has cleared here. Whatever is asked from now on changes no price and no bundle."""
        self._last_leg = last_settlement_round(self.proceedings, allocation)
        self.floors = Floors(self.proceedings, self.tree, self.watch, self.spot, allocation)
        self._refresh(self.proceedings.bidders)
        return self.floors

    def is_out_of_rounds(self) -> bool:
        proceedings = self.proceedings
        return (
            len(proceedings.history) >= self._last_leg
            or len(proceedings.rounds) >= proceedings.scenario.max_rounds
        )

    def ascend(self, target: Target) -> Conversation[None]:
        """Raise prices until nothing is over-demanded; for the `highest` prices, while that stays so."""
        yield from self._run(lambda: self._direction(1, target), drifts=target == "highest")

    def descend(self, target: Target) -> Conversation[None]:
        """Lower prices until nothing is left over; for the `lowest` prices, while that stays so."""
        yield from self._run(lambda: self._direction(-1, target), drifts=target == "lowest")

    def steepest(self, target: Target) -> Conversation[None]:
        """Move whichever way lowers h faster, upwards in a tie, until the market clears."""

        def choose() -> Direction | None:
            over, under = self.clearing.imbalance()
            if self.watch.bitten or not (over or under):
                return None
            return self._direction(1 if over >= under else -1, target)

        yield from self._run(choose, drifts=False)
        # Along the edge of a budget the steeper way would turn at every tick, so each way is gone in full.
        yield from self.clear()

    def clear(self) -> Conversation[None]:
        """Go to the first prices that clear the market."""
        while not self.clearing.clears():
            yield from self.ascend("lowest")
            yield from self.descend("highest")

    def is_at(self, target: Target) -> bool:
        return not (self._direction(1, target) or self._direction(-1, target))

    def jump(self, spot: Spot, without: str | None = None) -> None:
        """Go to a known spot, and leave one bidder out of the market from there on."""
        stale = self.proceedings.bidders if spot != self.spot else filter(None, (self._without, without))
        self.spot, self._without = spot, without
        self._refresh(stale)
        if not self.settling:
            self.reporter.show(spot, self.clearing)

    def resume(self) -> None:
        """Go to the known spot at which h is least."""
        best = self.tree.lowest()
        for start, end in self.tree.route(best):
            self.reporter.passed(start, end)
        self.jump(best)

    def _direction(self, sign: int, target: Target) -> Direction | None:
        """Where bids bind, prices that drift to their limit stop there, and the auction has its result."""
        direction = self.clearing.direction(sign, target)
        if direction and self.proceedings.scenario.binding and is_at_the_limit(self.spot, direction):
            return self.clearing.direction(sign, "lowest" if sign > 0 else "highest")
        return direction

    def _run(self, choose: Callable[[], Direction | None], *, drifts: bool) -> Conversation[None]:
        """Follow `choose` until it gives no direction. One that `drifts` also moves where h is level."""
        while direction := choose():
            start = self.tree.onward(self.spot, direction, settlement=self.settling)
            if start is None:
                check_bounded(self.proceedings, direction, drifts, self._without)
                start = Spot((yield from self._ask(direction)), 0)
                self._walk_new(start, choose)
            else:
                self._walk(start, choose)
            self._length.ended(self.spot)
            if not self.settling:
                self.reporter.passed(start, self.spot)
                self.reporter.show(self.spot, self.clearing)
            elif self.spot != start and self.spot.height(self._without) >= start.height(self._without):
                raise CutShortError

    def _ask(self, direction: Direction) -> Conversation[Leg]:
        proceedings, spot, prices = self.proceedings, self.spot, self.spot.prices
        if self.settling and len(proceedings.history) >= self._last_leg:
            raise CutShortError
        silent = set(self.floors.values) if self.floors else {*proceedings.left, *spot.holds}
        circling = [] if self.settling else [each for each in self.watch.circling if each not in silent]
        present = [
            bidder for bidder in proceedings.bidders if bidder not in silent and bidder not in circling
        ]
        standings = self._standings(present, direction)
        ticks, window = self._measure(direction, standings, present)
        binds = proceedings.scenario.binding and not self.settling
        precedents = self.watch.precedents(spot, direction, ticks) if binds else {}
        questions = {
            bidder: LegQuestion(
                prices,
                direction,
                ticks,
                standing,
                precedents.get(bidder),
                proceedings.is_within_budget(bidder),
            )
            for bidder, standing in standings.items()
        }
        context: Json = {"from": spot.to_json()} | ({"without": self._without} if self._without else {})
        context |= {"circling": circling} if circling else {}
        unasked = LegQuestion(prices, direction, ticks, NO_DEMAND)
        try:
            yield from proceedings.ask(
                questions, stage=self._stage, context=context, unasked=unasked, window=window
            )
        except MarketError as error:
            raise MarketError(
                f"{error}; {moving_goods(proceedings.market, direction)} still moving", about=error.about
            ) from None
        return self.tree.add(proceedings.history[-1])

    @property
    def _stage(self) -> Stage:
        return "settlement" if self.settling else "clock"

    def _standings(self, bidders: Iterable[str], direction: Direction) -> dict[str, DemandSet]:
        """What stands once prices move that way, for those who can change on the way."""
        market, demands, standings = self.proceedings.market, self.spot.demands(), {}
        for bidder in bidders:
            standing = demands[bidder].face(direction.raised)
            # Falling prices leave a bidder money for other goods.
            may_add = direction.sign < 0 and bidder in self.watch.bitten and not self.settling
            if may_add or not is_forced(market, bidder, direction, standing):
                standings[bidder] = standing
        return standings

    def _measure(
        self, direction: Direction, asked: Collection[str], present: list[str]
    ) -> tuple[int, Round | None]:
        """The length of the coming leg, and the window that must open before it, if one must."""
        proceedings, prices = self.proceedings, self.spot.prices
        if not asks_windows(proceedings.scenario):
            is_dragging = self.settling and all(past.settlement for past in proceedings.history[-_UNHURRIED:])
            if is_dragging or is_overlong(proceedings.scenario, len(proceedings.history)):
                self._length.hurry()
            return self._length.ticks(prices, direction), None
        most = self._length.in_window(self._length.room(prices, direction))
        if ticks := room_left(proceedings, self._stage, prices, direction, asked):
            return min(most, ticks), None
        if self.settling and self.is_out_of_rounds():
            raise CutShortError
        window = self._window(direction, asked, present)
        return min(most, box_of(window).room(prices, direction)), window

    def _window(self, direction: Direction, asked: Collection[str], present: list[str]) -> Round:
        proceedings, spot = self.proceedings, self.spot
        if self.floors:
            ends = (spot.prices, direction.move(spot.prices, 1))[:: direction.sign]
            spot = self.floors.cleared
            box = settlement_box(proceedings, spot.prices, self.floors.allocation, Box(*ends))
        elif self._both_ways or self.watch.has_zigzagged:
            box = bidding_box(proceedings, spot.prices, direction.sign, both_ways=True)
        else:
            box = bidding_box(proceedings, spot.prices, direction.sign, both_ways=False)
            able = self._standings(
                present, Direction.of(direction.sign, range(direction.goods), direction.goods)
            )
            present = [bidder for bidder in present if bidder in able or bidder in asked]
        binds, prices = proceedings.scenario.binding and not self.settling, spot.prices
        questions = {
            bidder: WindowQuestion(
                box,
                prices,
                spot.demand(bidder),
                self.watch.said(spot, bidder) if binds else None,
                proceedings.is_within_budget(bidder),
            )
            for bidder in present
            if bidder not in proceedings.leaving
        }
        return Round(
            len(proceedings.windows) + 1, questions, self._stage, unasked=WindowQuestion(box, prices)
        )

    def _walk_new(self, start: Spot, choose: Callable[[], Direction | None]) -> None:
        """Walk a leg that has just been answered, and end it. Nothing else may look at it before that."""
        leg, floors = start.leg, self.floors
        if floors:
            floors.update()
        self._walk(start, choose)
        self.tree.end_last(self.spot.after)
        self._review(leg)
        if floors and floors.update():
            self._walk(start, choose)

    def _review(self, leg: Leg, *, quiet: bool = False) -> None:
        self.watch.review(leg, quiet=quiet)
        if not (leg.settlement or self.proceedings.scenario.binding):
            self.reporter.flag_excesses(leg, quiet=quiet)

    def _walk(self, start: Spot, choose: Callable[[], Direction | None]) -> None:
        leg, stale = start.leg, self.proceedings.bidders
        if leg.holds or leg.floored or not leg.ticks or 0 in leg.changing:
            # Where someone lets go at once, or the house begins to answer for them, demand differs already.
            self.spot = start
            self._refresh(stale)
            if choose() != leg.direction:
                return
        for stop in leg.stops[bisect_right(leg.stops, start.after) :]:
            self.spot, changing = Spot(leg, stop), leg.changing.get(stop, [])
            self._refresh((*stale, *changing))
            if choose() != leg.direction:
                return
            stale = changing

    def _refresh(self, bidders: Iterable[str]) -> None:
        for bidder in bidders:
            self.clearing.update(bidder, NO_DEMAND if bidder == self._without else self.spot.demand(bidder))
        admit_house(self.clearing, self.proceedings.market, self.spot.prices)
