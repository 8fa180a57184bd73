"""Where a spectrum clock stands, and how a round's bids move it on.

Invariants:
- No bidder holds more than its eligibility, its limits and the caps allow, and eligibility never rises.
- No price falls, and demand that has reached a good's supply never falls below it.
- Every bidder can pay for what it holds at the posted prices.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from auctioneer.formats.spectrum_clock.bid_queue import Queued, Room, work
from auctioneer.formats.spectrum_clock.bids import Bid, points
from auctioneer.formats.spectrum_clock.budgets import cut_down
from auctioneer.formats.spectrum_clock.questions import QuantitiesQuestion
from auctioneer.market import UNLIMITED, Bundle, Prices
from auctioneer.market.budgets import PATIENCE, budget_of
from auctioneer.market.payments import charges, cost
from auctioneer.market.result import Outcome
from auctioneer.market.rules import weighed_rules
from auctioneer.protocol.patience import is_overlong
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.protocol.rising_prices import usual_steps
from auctioneer.scenario import limits
from auctioneer.scenario.options import ActivityRule, Eligibility, Points

Obstacle = Literal["supply", "eligibility", "max_lots", "cap"]

_POINT_BITS = 2 * limits.TICKS.bit_length()
"""Price points that differ at all differ within so many binary places."""


class Processed(NamedTuple):
    """What came of a bid."""

    bidder: str
    bid: Bid
    applied: int
    stopped_by: Obstacle | None


class Clock:
    def __init__(self, proceedings: Proceedings) -> None:
        """Before the opening round, among the bidders who are still in."""
        self._proceedings, self.market = proceedings, proceedings.market
        given = {bidder.name: Eligibility.of(bidder).eligibility for bidder in proceedings.scenario.bidders}
        self.eligibility = {bidder: given[bidder] for bidder in proceedings.bidders}
        self.holdings: dict[str, Bundle] = {bidder: {} for bidder in proceedings.bidders}
        self.prices = self.clock_prices = self.market.start
        self.excess = [-supply for supply in self.market.supply]
        self.rounds = self.price_moves = 0
        self.queue: list[Processed] = []
        """The last round's bids, in the order of its queue."""
        self.house_bids: dict[str, tuple[Bid, ...]] = {}
        """Those of them that the house made for bidders who gave no answer."""
        self.at_limit: set[str] = set()
        """The bidders who held on up to the limit on prices, and count as having left there."""
        self.at_budget: set[str] = set()
        """Those whose budget has made them give up a lot, or do without one."""
        budgets = {bidder: budget_of(self.market, bidder) for bidder in proceedings.bidders}
        self._budgets = {bidder: budget for bidder, budget in budgets.items() if budget is not None}
        self._points = [Points.of(good).points for good in self.market.goods]
        self._fewest_points = min(self._points)
        caps = weighed_rules(self.market)
        self._caps = {bidder: [cap for cap in caps if cap.holds_for(bidder)] for bidder in self.holdings}

    @property
    def over_demanded(self) -> list[int]:
        return [good for good, lots in enumerate(self.excess) if lots > 0]

    @property
    def has_ended(self) -> bool:
        return self.rounds > 0 and not self.over_demanded

    def question(self) -> QuantitiesQuestion:
        """What the next round asks of a bidder who holds nothing."""
        written = self.market.written_prices
        return QuantitiesQuestion(written(self.prices), written(self.clock_prices), {}, None)

    def questions(self, number: int) -> dict[str, QuantitiesQuestion]:
        """For the round with this number. Whoever has left, or can hold no lot, is not asked."""
        shared, left = self.question(), self._proceedings.left
        return {
            bidder: QuantitiesQuestion(
                shared.prices,
                shared.clock_prices,
                self.holdings[bidder],
                eligible,
                self._proceedings.is_within_budget(bidder),
            )
            for bidder, eligible in self.eligibility.items()
            if left.get(bidder, number) >= number
            and bidder not in self.at_limit
            and (eligible is None or eligible >= self._fewest_points)
        }

    def close(self, number: int, answers: Mapping[str, tuple[Bid, ...]]) -> None:
        """Process a round's bids. A bidder without an answer bids for nothing, at the posted prices."""
        self.rounds += 1
        self.house_bids = {
            bidder: self._bids_for_nothing(bidder)
            for bidder, holding in self.holdings.items()
            if holding and bidder not in answers
        }
        holdings, prices = self._within_budgets({**answers, **self.house_bids})
        for bidder, written in self._proceedings.history[number - 1].under_budget.items():
            applied = [each.applied for each in self.queue if each.bidder == bidder]
            if written.get("at_budget") and (any(applied) or not applied):
                self.at_budget.add(bidder)
        self._move_on(holdings, prices)
        self.clock_prices = self._raised(number)

    def outcome(self) -> Outcome:
        payments = charges(self.market, self.prices, self.holdings)
        outcome = Outcome.from_ticks(self.market, self.prices, self.holdings, payments, self.price_moves, {})
        return replace(outcome, at_budget=list(filter(self._proceedings.is_within_budget, self.at_budget)))

    def _within_budgets(self, made: dict[str, tuple[Bid, ...]]) -> tuple[dict[str, Bundle], Prices]:
        """The new holdings and prices. The queue is worked again with less for whoever cannot pay."""
        excess, cuts = self.excess, dict.fromkeys(self._budgets, 0)
        while True:
            bids = [(bidder, bid) for bidder in self.holdings for bid in made.get(bidder, ())]
            self.excess = list(excess)
            self.queue = self._processed(sorted(bids, key=self._place))
            holdings, prices = self._new_holdings(), self._new_prices()
            over = [name for name, budget in self._budgets.items() if cost(prices, holdings[name]) > budget]
            if not over:
                return holdings, prices
            self.at_budget.update(over)
            for bidder in over:
                cuts[bidder] += 1
                made[bidder] = (
                    self._bids_for_nothing(bidder)
                    if cuts[bidder] > PATIENCE + len(holdings[bidder])
                    else cut_down(
                        self._budgets[bidder],
                        self.prices,
                        self.holdings[bidder],
                        made.get(bidder, ()),
                        prices,
                        holdings[bidder],
                    )
                )

    def _bids_for_nothing(self, bidder: str) -> tuple[Bid, ...]:
        held = sorted(self.holdings[bidder].items())
        return tuple(Bid(good, 0, self.prices[good], -lots) for good, lots in held)

    def _place(self, entry: tuple[str, Bid]) -> tuple[int, int]:
        bidder, (good, _, price, _) = entry
        posted = self.prices[good]
        point = ((price - posted) << _POINT_BITS) // (self.clock_prices[good] - posted or 1)
        return point, self._proceedings.draw("queue", self.rounds, bidder, self.market.names[good])

    def _processed(self, bids: list[tuple[str, Bid]]) -> list[Processed]:
        queue = [
            Queued(bidder, bid.good, bid.change, self._points[bid.good], self._weights(bidder, bid.good))
            for bidder, bid in bids
        ]
        rooms = {bidder: self._room(bidder) for bidder in {bidder for bidder, _ in bids}}
        work(queue, self.excess, rooms)
        return [
            Processed(bidder, bid, queued.applied, _stopped_by(queued, rooms[bidder]))
            for (bidder, bid), queued in zip(bids, queue, strict=True)
        ]

    def _weights(self, bidder: str, good: int) -> tuple[int, ...]:
        return tuple([cap.weights.get(good, 0) for cap in self._caps[bidder]])

    def _room(self, bidder: str) -> Room:
        holding, eligible = self.holdings[bidder], self.eligibility[bidder]
        max_lots = self.market.limits[bidder].max_lots
        return Room(
            UNLIMITED if eligible is None else eligible - points(self.market, holding),
            UNLIMITED if max_lots is None else max_lots - sum(holding.values()),
            [(cap.most or 0) - cap.weight(holding) for cap in self._caps[bidder]],
        )

    def _new_holdings(self) -> dict[str, Bundle]:
        # Copies, since the questions in the history keep the holdings that they showed.
        moved = {bidder: dict(self.holdings[bidder]) for bidder in {each.bidder for each in self.queue}}
        for bidder, bid, applied, _ in self.queue:
            holding = moved[bidder]
            if lots := holding.pop(bid.good, 0) + (applied if bid.change > 0 else -applied):
                holding[bid.good] = lots
        return self.holdings | moved

    def _new_prices(self) -> Prices:
        prices = list(self.prices)
        for _, bid, applied, _ in self.queue:
            if bid.change < 0 and applied:
                prices[bid.good] = max(prices[bid.good], bid.price)
        for good in self.over_demanded:
            prices[good] = self.clock_prices[good]
        return tuple(prices)

    def _move_on(self, holdings: dict[str, Bundle], prices: Prices) -> None:
        self.price_moves += prices != self.prices
        self.holdings, self.prices = holdings, prices
        activity = ActivityRule.of(self._proceedings.scenario).activity.of_price
        for bidder, eligible in self.eligibility.items():
            used = points(self.market, holdings[bidder])
            self.eligibility[bidder] = used if eligible is None else min(eligible, used // activity)
        for good in self.over_demanded:
            if prices[good] == limits.TICKS:
                self.at_limit.update(bidder for bidder, holding in holdings.items() if good in holding)

    def _raised(self, number: int) -> Prices:
        """The clock prices that follow the round with this number."""
        prices, steps = self.prices, usual_steps(self._proceedings, self.prices, number)
        usual = _risen(prices, steps)
        if not is_overlong(self._proceedings.scenario, number) or self._was_asked(number + 1, usual):
            return usual
        return _risen(prices, map(max, prices, steps))

    def _was_asked(self, number: int, clock_prices: Prices) -> bool:
        """Whether the log has a round with these prices. The scenario's own step is lawful in any round."""
        history = self._proceedings.history
        asked = history[number - 1].sample if number <= len(history) else None
        written = self.market.written_prices(clock_prices)
        return isinstance(asked, QuantitiesQuestion) and asked.clock_prices == written


def _risen(prices: Prices, steps: Iterable[int]) -> Prices:
    return tuple(min(price + ticks, limits.TICKS) for price, ticks in zip(prices, steps, strict=True))


def _stopped_by(bid: Queued, room: Room) -> Obstacle | None:
    if not bid.left:
        return None
    if bid.change < 0:
        return "supply"
    return "eligibility" if room.points < bid.points else "cap" if room.lots else "max_lots"
