"""Truthful answers to `demand` and `leg` questions, from a bot's valuation or one that answered a window."""

from dataclasses import replace
from functools import partial

from auctioneer.formats.legs.letting_go import taken_up
from auctioneer.formats.legs.questions import DemandQuestion, LegQuestion
from auctioneer.formats.legs.shrinking import Shrinker, reaches
from auctioneer.market import Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.sets import DemandSet, spanning
from auctioneer.market.demand.wire import write_set
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.budget import fitted, most_valued
from auctioneer.market.valuations.limited import Written
from auctioneer.protocol.format import Responder
from auctioneer.protocol.question import at_budget_field
from auctioneer.scenario.documents import Json


def leg_responder(market: Market, bidder: str, valuation: Written) -> Responder:
    budget = budget_of(market, bidder)
    spender = (
        None if budget is None else _Spender(market, valuation, fitted(market, bidder, valuation), budget)
    )

    def respond(question: DemandQuestion | LegQuestion) -> Json:
        if spender and question.within_budget:
            return (
                spender.opening(question) if isinstance(question, DemandQuestion) else spender.leg(question)
            )
        if isinstance(question, DemandQuestion):
            return {"demand": write_set(market, valuation.demand(question.prices))}
        changes = _changes(market, valuation, question)
        return {"changes": [{"after": after, "demand": write_set(market, each)} for after, each in changes]}

    return respond


class _Spender:
    """Answers within a budget, and says where that keeps it from what it likes best."""

    def __init__(self, market: Market, whole: Valuation, fitted: Valuation, budget: int) -> None:
        self._market, self._whole, self._fitted = market, whole, fitted
        self._shrinker = Shrinker(
            budget, partial(most_valued, market, whole, budget, earlier={}), keeps_ties=True
        )

    def opening(self, question: DemandQuestion) -> Json:
        demand = self._shrinker.opening(question.prices, self._fitted.demand(question.prices))
        is_short = left_out(demand, self._whole.demand(question.prices)) is not None
        return {"demand": write_set(self._market, demand), **at_budget_field(is_short)}

    def leg(self, leg: LegQuestion) -> Json:
        now = self._fitted.demand(leg.prices)
        onward = now.face(leg.direction.raised)
        if onward == leg.standing or not (
            leg.lets_go(self._market, now) and self._shrinker.can_pay(leg.prices, now)
        ):
            return self._onward(leg, now)
        answer = self._onward(replace(leg, standing=onward), now)
        return answer | {
            "changes": [{"after": 0, "demand": write_set(self._market, now)}, *answer["changes"]]
        }

    def _onward(self, leg: LegQuestion, now: DemandSet) -> Json:
        prices, direction, standing = leg.prices, leg.direction, leg.standing

        def is_short(after: int, onward: DemandSet) -> bool:
            best = self._whole.demand(direction.move(prices, after)).face(direction.raised)
            return onward != best and left_out(onward, best) is not None

        wishes = [(0, now), *self._fitted.changes(prices, direction, leg.ticks)]
        changes = list(self._shrinker.along(prices, direction, leg.ticks, standing, wishes))
        ends, written = [*(after - 1 for after, _ in changes), leg.ticks], []
        for (after, demand), end in zip([(0, standing), *changes], ends, strict=True):
            is_narrowed, standing = not reaches(direction, standing, demand), demand.face(direction.raised)
            # As prices fall, it comes to want lots that it cannot take, and no change shows where.
            at_budget = (
                is_narrowed or is_short(after, standing) or (direction.sign < 0 and is_short(end, standing))
            )
            change = {"after": after, "demand": write_set(self._market, demand)} if after else {}
            written.append(change | at_budget_field(at_budget))
        return {"changes": written[1:], **written[0]}


def _changes(market: Market, valuation: Valuation, leg: LegQuestion) -> list[tuple[int, DemandSet]]:
    if isinstance(valuation, BidList):
        truth, found = valuation.along(leg.prices, leg.direction, leg.ticks)
    else:
        truth = valuation.demand(leg.prices).face(leg.direction.raised)
        found = valuation.changes(leg.prices, leg.direction, leg.ticks)
    if truth is leg.standing or truth == leg.standing:
        return list(found)
    now = valuation.demand(leg.prices)
    if left_out(leg.standing, now) is None and taken_up(market, leg.prices, leg.standing, truth) is None:
        return [(0, now), *found]
    changes = dict(found)
    # Somebody else answered for this seat before. A change must reach back to what they left standing,
    # so it names the bundles between that and the truth, until the truth has caught up.
    changes.setdefault(1, valuation.demand(leg.direction.move(leg.prices, 1)))
    standing, answered = leg.standing, []
    for after in sorted(changes):
        demand = changes[after]
        if left_out(standing, demand) is not None:
            demand = spanning(standing, demand)
        answered.append((after, demand))
        standing = demand.face(leg.direction.raised)
    return answered
