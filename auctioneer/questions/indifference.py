"""You hold this at that payment: at what price would each of these be just as good?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, Self

from auctioneer.documents import Document, Json, quoted
from auctioneer.errors import WalrasError
from auctioneer.market import Market
from auctioneer.money import Money, write_money
from auctioneer.questions.base import Question, QuestionDocument


class Holding(Document):
    good: str | None
    payment: Money


class IndifferenceDocument(QuestionDocument):
    """For each of `goods`, name the price at which it is just as good as `holding`."""

    kind: Literal["indifference"]
    holding: Holding
    goods: list[str]


class IndifferenceAnswer(Document):
    prices: dict[str, Money]


@dataclass(frozen=True)
class IndifferenceQuestion(Question[dict[str, Fraction]]):
    kind = "indifference"
    document = IndifferenceDocument
    answer_document = IndifferenceAnswer

    good: str | None
    payment: Fraction
    goods: tuple[str, ...]

    def write(self, market: Market) -> Json:
        return {
            "holding": {"good": self.good, "payment": write_money(self.payment)},
            "goods": list(self.goods),
        }

    @classmethod
    def read(cls, market: Market, document: IndifferenceDocument) -> Self:
        return cls(document.holding.good, document.holding.payment, tuple(document.goods))

    def accept(self, market: Market, bidder: str, answer: IndifferenceAnswer) -> dict[str, Fraction]:
        if answer.prices.keys() != set(self.goods):
            raise WalrasError(f"prices: expected one for each of {', '.join(map(quoted, self.goods))}")
        return answer.prices
