"""What do you want at these prices? And as they move, where does your demand change?"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, Self

from pydantic import Field

from auctioneer.formats.legs.letting_go import only_lets_go
from auctioneer.formats.legs.pieces import in_pieces
from auctioneer.formats.legs.revealed_preference import Precedent, Statements, Stretch
from auctioneer.formats.legs.set_rows import set_rows
from auctioneer.formats.legs.shrinking import Change, Shrinker
from auctioneer.market import Market, Prices
from auctioneer.market.budgets import budget_of
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.direction import Direction
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.wire import SetDocument, accept_set, describe, read_set, write_set
from auctioneer.protocol.cells import Record, amount, price_rows
from auctioneer.protocol.question import (
    BudgetedAnswer,
    PacedAnswer,
    Question,
    QuestionDocument,
    WrittenPrices,
    budget_field,
)
from auctioneer.scenario.documents import Json, Whole
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money

# An escape or UTF-16 could spell the word in another way.
_MAY_CANCEL = re.compile(rb'"cancels"\s*:(?!\s*\[\s*\])|"within"|\\u00[67]|\x00')
_QUICK_WORK, _LEAST_BYTES = 400_000, 400
"""Each bundle in an answer is priced on every earlier leg, and those are read even for an empty answer."""


class DemandDocument(QuestionDocument):
    """Name every bundle that you like best at `prices`."""

    kind: Literal["demand"]
    prices: WrittenPrices


class DemandAnswer(PacedAnswer):
    demand: SetDocument


@dataclass(frozen=True)
class DemandQuestion(Question[DemandSet]):
    kind = "demand"
    document = DemandDocument
    answer_document = DemandAnswer

    prices: Prices
    within_budget: bool = False

    def write(self, market: Market) -> Json:
        return {"prices": market.written_prices(self.prices), **budget_field(self.within_budget)}

    @classmethod
    def read(cls, market: Market, document: DemandDocument) -> Self:
        return cls(market.read_prices(document.prices), document.within_budget)

    def accept(self, market: Market, bidder: str, answer: DemandAnswer) -> DemandSet:
        with at(Place("demand")):
            demand = accept_set(market, bidder, answer.demand)
        house = _house(market, bidder, self.within_budget)
        return house.opening(self.prices, demand) if house else demand

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        return price_rows(question["prices"])

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        return set_rows(answer["demand"], scenario.lot, question["prices"])

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        return _MAY_CANCEL.search(body) is None


class LegDocument(QuestionDocument):
    """From `prices`, the goods in `direction` move by up to `ticks`. Until a change you want `standing`."""

    kind: Literal["leg"]
    prices: WrittenPrices
    direction: dict[str, Literal[1, -1]]
    ticks: int
    standing: SetDocument


class ChangeDocument(BudgetedAnswer):
    """Every bundle that you like best `after` so many ticks of the leg."""

    after: Whole
    demand: SetDocument


class LegAnswer(PacedAnswer):
    changes: list[ChangeDocument] = Field(fail_fast=True)


@dataclass(slots=True)
class LegQuestion(Question[tuple[Change, ...]]):
    kind = "leg"
    document = LegDocument
    answer_document = LegAnswer
    silence = "no change"
    derived_fields = frozenset({"standing"})

    prices: Prices
    direction: Direction
    ticks: int
    standing: DemandSet
    precedent: Precedent | None = field(default=None, compare=False)
    within_budget: bool = False

    def write(self, market: Market) -> Json:
        return {
            "prices": market.written_prices(self.prices),
            "direction": market.written_moves(self.direction.moving, self.direction.sign),
            "ticks": self.ticks,
            "standing": write_set(market, self.standing),
            **budget_field(self.within_budget),
        }

    @classmethod
    def read(cls, market: Market, document: LegDocument) -> Self:
        direction = _read_direction(market, tuple(document.direction.items()))
        prices, standing = market.read_prices(document.prices), read_set(market, document.standing)
        return cls(prices, direction, document.ticks, standing, None, document.within_budget)

    def accept(self, market: Market, bidder: str, answer: LegAnswer) -> tuple[Change, ...]:
        changes: list[Change] = []
        standing, house = self.standing, _house(market, bidder, self.within_budget)
        first = int(bool(self.precedent and self.precedent.has_changed_here))
        last = first - 1
        for change in answer.changes:
            after = change.after
            if not last < after <= self.ticks:
                rule = f"from {first} to {self.ticks}, the leg's ticks"
                rule = "later than the change before it" if first <= after <= self.ticks else rule
                raise WalrasError(f"must be {rule}", Place("changes", len(changes), "after"))
            try:
                demand = accept_set(market, bidder, change.demand)
                before = demand.face(self.direction.reverse.raised)
                if before is not standing and before != standing:
                    prices = self.direction.move(self.prices, after)
                    if not house or (house.can_pay(prices, standing) and not change.at_budget):
                        _check_reach(market, standing, demand)
            except WalrasError as error:
                raise error.placed(Place("changes", len(changes), "demand")) from None
            changes.append((after, demand))
            standing, last = demand.face(self.direction.raised), after
        if house:
            changes = self._within_budget(market, house, changes)
        if self.precedent:
            self._check_activity(self.precedent, changes, answer, house)
        return tuple(changes)

    def _within_budget(self, market: Market, house: Shrinker, wishes: list[Change]) -> list[Change]:
        """The house lets a change at the first prices stand if it only lets go. Any other waits a tick."""
        standing, at_once = self.standing, list[Change]()
        if not wishes or wishes[0][0]:
            wishes = [(0, standing), *wishes]
        elif self.lets_go(market, wish := wishes[0][1]) and house.can_pay(self.prices, wish):
            standing, at_once = wish.face(self.direction.raised), wishes[:1]
        return [*at_once, *house.along(self.prices, self.direction, self.ticks, standing, wishes)]

    def lets_go(self, market: Market, demand: DemandSet) -> bool:
        return only_lets_go(market, self.prices, self.standing, demand)

    def _check_activity(
        self, precedent: Precedent, changes: list[Change], answer: LegAnswer, house: Shrinker | None
    ) -> None:
        statements, stretch, utility, _ = precedent
        pieces = in_pieces(self.direction, [(0, self.standing), *changes], utility)
        if not (clash := statements.clash(stretch, pieces)):
            return
        # Only what comes before the clash may excuse it, since the rest may be forgotten.
        pieces = pieces[: clash.piece + 1]
        if house and (
            says_at_budget(self.answer_up_to(answer.to_json(), pieces[-1].after))
            or statements.passes(house.budget, stretch, pieces)
        ):
            return
        place = Place("changes", clash.piece - 1) if clash.piece else Place("changes")
        cause = f"bids are binding. {clash.text}. {clash.allowed}, or leave the auction"
        raise WalrasError(cause, place, code="contradiction")

    @property
    def extent(self) -> int:
        return self.ticks

    def up_to(self, ended: int) -> Self:
        bound = self.precedent
        bound = bound and bound._replace(stretch=bound.stretch._replace(ticks=ended))
        return replace(self, ticks=ended, precedent=bound)

    @staticmethod
    def answer_up_to(answer: Json, ended: int) -> Json:
        return answer | {"changes": [change for change in answer["changes"] if change["after"] <= ended]}

    def earlier_answers(self) -> Json | None:
        if self.precedent is None:
            return None
        statements, stretch, utility, has_changed = self.precedent
        return statements.to_json() | {"stretch": stretch, "utility": utility, "changed": has_changed}

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        statements = Statements.from_json(market, earlier)
        stretch, has_changed = Stretch(*earlier["stretch"]), earlier.get("changed", False)
        return replace(self, precedent=Precedent(statements, stretch, earlier["utility"], has_changed))

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        for good, price in question["prices"].items():
            direction = question["direction"].get(good, 0)
            yield {"good": good, "price": amount(price), "direction": direction, "ticks": question["ticks"]}

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        for change in answer["changes"]:
            move = change["after"] * scenario.tick
            moved = {
                good: read_money(question["prices"][good]) + sign * move
                for good, sign in question["direction"].items()
            }
            rows = set_rows(change["demand"], scenario.lot, question["prices"] | moved)
            yield from ({"after": change["after"], **row} for row in rows)

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        is_cut = question["standing"].keys() & {"cancels", "within"}
        return not (is_cut or has_long_past(question, body) or _MAY_CANCEL.search(body))

    @staticmethod
    def shortening(question: Json) -> str | None:
        return "a smaller --step" if question["ticks"] > 1 else None


def has_long_past(question: Json, body: bytes) -> bool:
    past = len(question.get("earlier", {}).get("lines", ())) * len(question["prices"])
    return past * max(len(body), _LEAST_BYTES) > _QUICK_WORK


def is_forced(market: Market, bidder: str, direction: Direction, standing: DemandSet) -> bool:
    """Whether the move hurts no bundle less than the standing ones, so that the bidder cannot change."""
    ranges, end = standing.ranges, 0 if direction.sign > 0 else 1
    if not end and market.is_plain and not market.may_sell[bidder]:
        # It can hold no less than none of each good, so only the few that it holds need a look.
        raised = direction.raised
        for place, ends in ranges.items():  # noqa: SIM110
            if place in raised and ends != (0, 0):
                return False
        return True
    for good in direction.moving:
        if ranges.get(good, (0, 0)) != (market.rights(bidder, good)[end],) * 2:
            return False
    return True


@lru_cache(maxsize=1)
def _read_direction(market: Market, written: tuple[tuple[str, int], ...]) -> Direction:
    """Every seat of a round is shown the same one."""
    moves = market.bundle_in(dict(written))
    if len(set(moves.values())) != 1:
        raise WalrasError("the goods of a leg all move one way, complements the other", Place("direction"))
    return Direction.of(max(moves.values()), moves, len(market.goods))


def says_at_budget(answer: Json) -> bool:
    return any(each.get("at_budget") for each in (answer, *answer.get("changes", ())))


def _house(market: Market, bidder: str, within_budget: bool) -> Shrinker | None:
    budget = budget_of(market, bidder) if within_budget else None
    return None if budget is None else Shrinker(budget)


def _check_reach(market: Market, standing: DemandSet, demand: DemandSet) -> None:
    if (missing := left_out(standing, demand)) is not None:
        raise WalrasError(
            f"does not reach back to the standing set: {describe(market, missing)} was best just before "
            "this tick, so it is still among the best at it; include it beside the new bundles"
        )
