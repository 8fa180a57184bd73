"""You hold this at that payment: at what price would each of these be just as good?"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple, Self

from pydantic import Field

from auctioneer.market import Market
from auctioneer.protocol.cells import Record, amount, price_rows
from auctioneer.protocol.question import BudgetedAnswer, Question, QuestionDocument, budget_field
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Json, quoted
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Money, read_money, write_money

# An answer comes back as a payment in later questions, perhaps less the tolerance, and must fit there.
PRICE_CHARACTERS = limits.NUMBER_CHARACTERS // 2

Curve = dict[str | None, tuple[Fraction, int]]
"""An earlier answer: the price of each good, with the round in which it came up."""

Earlier = Callable[[dict[str | None, Fraction] | None], Sequence[Curve]]
"""Gives the earlier answers that these prices might cross, or with None them all."""


class Holding(Document):
    good: str | None
    payment: Money


class Bound(Document):
    """By an answer in `round`, this good at `price` is just as good as the held one at `payment`."""

    price: Money
    payment: Money
    round: int


class Bounds(Document):
    """What earlier answers leave open for one good, given that paying less is better."""

    least: Bound | None = None
    most: Bound | None = None


class Said(NamedTuple):
    """A `Bound` as the auction keeps it. There are two for each price asked, so it must be light."""

    price: Fraction
    payment: Fraction
    round: int

    @classmethod
    def of(cls, bound: Bound | None) -> Self | None:
        return cls(bound.price, bound.payment, bound.round) if bound else None

    def to_json(self) -> Json:
        return {"price": write_money(self.price), "payment": write_money(self.payment), "round": self.round}


class Room(NamedTuple):
    """The same for `Bounds`."""

    least: Said | None
    most: Said | None

    def broken(self, price: Fraction, tolerance: Fraction) -> Said | None:
        if self.least and price < self.least.price and price < self.least.price - tolerance:
            return self.least
        if self.most and price > self.most.price and price > self.most.price + tolerance:
            return self.most
        return None

    def to_json(self) -> Json:
        return {side: said.to_json() for side, said in zip(self._fields, self, strict=True) if said}


class IndifferenceDocument(QuestionDocument):
    """For each of `goods`, name the price at which it is just as good as `holding`.

    A price may lie outside its `bounds` by `tolerance` at most.
    """

    kind: Literal["indifference"]
    holding: Holding
    goods: list[str]
    bounds: dict[str, Bounds] = Field(default_factory=dict)
    tolerance: Money = Fraction(0)


class IndifferenceAnswer(BudgetedAnswer):
    prices: dict[str, Money]


@dataclass(frozen=True)
class IndifferenceQuestion(Question[dict[str, Fraction]]):
    kind = "indifference"
    document = IndifferenceDocument
    answer_document = IndifferenceAnswer

    good: str | None
    payment: Fraction
    goods: tuple[str, ...]
    bounds: Mapping[str, Room] = field(default_factory=dict)
    tolerance: Fraction = Fraction(0)
    earlier: Earlier | None = field(default=None, compare=False)
    """Where bids bind, the answers that this one may not cross."""
    within_budget: bool = False

    def write(self, market: Market) -> Json:
        return {
            "holding": {"good": self.good, "payment": write_money(self.payment)},
            "goods": list(self.goods),
            "bounds": {good: bounds.to_json() for good, bounds in self.bounds.items()},
            "tolerance": write_money(self.tolerance),
            **budget_field(self.within_budget),
        }

    @classmethod
    def read(cls, market: Market | None, document: IndifferenceDocument) -> Self:
        held = document.holding
        bounds = {
            good: Room(Said.of(each.least), Said.of(each.most)) for good, each in document.bounds.items()
        }
        asked = held.good, held.payment, tuple(document.goods), bounds, document.tolerance
        return cls(*asked, within_budget=document.within_budget)

    def accept(self, market: Market, bidder: str, answer: IndifferenceAnswer) -> dict[str, Fraction]:
        if answer.prices.keys() != set(self.goods):
            raise WalrasError(
                f"expected one for each of {', '.join(map(quoted, self.goods))}", Place("prices")
            )
        prices = {good: answer.prices[good] for good in self.goods}
        for good, price in prices.items():
            if too_long(price):
                raise WalrasError(
                    f"that of {quoted(good)} is past the limit of {PRICE_CHARACTERS:,} characters",
                    Place("prices"),
                )
            if good in self.bounds and (bound := self.bounds[good].broken(price, self.tolerance)):
                raise WalrasError(
                    self._contradiction(good, price, bound), Place("prices"), code="contradiction"
                )
        said: dict[str | None, Fraction] = dict(prices.items())
        if self.earlier and (crossed := crossing(self.earlier(said), said, self.tolerance)):
            number, higher, lower = crossed
            raise WalrasError(
                f"bids are binding. This prices {quoted(lower)} lower than in round {number}, but "
                f"{quoted(higher)} higher, which cannot both be if paying less is better. Keep both at or "
                "above what you said then, or both at or below, or leave the auction",
                Place("prices"),
                code="contradiction",
            )
        return prices

    def earlier_answers(self) -> Json | None:
        curves = [
            [[good, write_money(price), n] for good, (price, n) in each.items()]
            for each in (self.earlier(None) if self.earlier else ())
        ]
        return {"curves": curves} if curves else None

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        curves = [{good: (read_money(price), n) for good, price, n in each} for each in earlier["curves"]]
        return replace(self, earlier=lambda near: curves)

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        return "earlier" not in question

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        holding = question["holding"]
        for good in question["goods"]:
            yield {"good": good, "holding": holding["good"], "payment": amount(holding["payment"])}

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        return ({"part": "price", **row} for row in price_rows(answer["prices"]))

    def _contradiction(self, good: str, price: Fraction, bound: Said) -> str:
        change, side = ("worse", "least") if price < bound.price else ("better", "most")
        return (
            f"{shown(price)} for {quoted(good)} contradicts your answer in round {bound.round}, by "
            f"which {quoted(good)} at {shown(bound.price)} is just as good as {quoted(self.good)} at "
            f"{shown(bound.payment)}. Paying {shown(self.payment)} for {quoted(self.good)} is {change} than "
            f"that, so the price of {quoted(good)} must be at {side} {shown(bound.price)}"
        )


KINDS = (IndifferenceQuestion,)


def crossing(
    earlier: Sequence[Curve], now: Mapping[str | None, Fraction], tolerance: Fraction
) -> tuple[int, str | None, str | None] | None:
    """The round of an answer that `now` contradicts, a good that `now` prices higher, and one lower."""
    for curve in earlier:
        rises = {good: price - curve[good][0] for good, price in now.items() if good in curve}
        higher = [good for good, rise in rises.items() if rise > tolerance]
        if higher and (lower := [good for good, rise in rises.items() if rise < -tolerance]):
            return curve[lower[0]][1], higher[0], lower[0]
    return None


def too_long(price: Fraction) -> bool:
    # A bit makes from a third of a digit to two. Counting them first spares writing most numbers out.
    bits = price.numerator.bit_length() + price.denominator.bit_length()
    if 2 * bits + 4 < PRICE_CHARACTERS:
        return False
    return bits > 3 * PRICE_CHARACTERS or len(write_money(price)) > PRICE_CHARACTERS


def shown(amount: Fraction) -> str:
    """An amount for a person to read: as it is where that is short, else rounded."""
    if len(written := write_money(amount)) <= 10 or amount.denominator == 1:
        return written
    near = round(amount, 4) or round(amount, 12)
    return written if near == amount else f"about {write_money(near)}"
