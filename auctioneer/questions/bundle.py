"""Name one best bundle at each of these prices."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, Self

from pydantic import Field

from auctioneer.documents import Document, Json, Lots, quoted
from auctioneer.errors import WalrasError, at
from auctioneer.market import Bundle, Market
from auctioneer.money import Money
from auctioneer.questions.base import Question, QuestionDocument


class BundleDocument(QuestionDocument):
    """Name one bundle that you like best at each of `prices`, which may lie between ticks."""

    kind: Literal["bundle"]
    prices: list[dict[str, Money]]


class BundleAnswer(Document):
    bundles: list[dict[str, Lots]] = Field(fail_fast=True)


@dataclass(frozen=True)
class BundleQuestion(Question[tuple[Bundle, ...]]):
    kind = "bundle"
    document = BundleDocument
    answer_document = BundleAnswer

    prices: tuple[tuple[int | Fraction, ...], ...]

    def write(self, market: Market) -> Json:
        return {"prices": [market.written_prices(prices) for prices in self.prices]}

    @classmethod
    def read(cls, market: Market, document: BundleDocument) -> Self:
        for index, prices in enumerate(document.prices):
            if missing := [name for name in market.names if name not in prices]:
                raise WalrasError(f"prices[{index}]: there is no price for {quoted(missing[0])}")
        return cls(tuple(market.fine_prices_in(prices) for prices in document.prices))

    def accept(self, market: Market, bidder: str, answer: BundleAnswer) -> tuple[Bundle, ...]:
        if len(answer.bundles) != len(self.prices):
            raise WalrasError(f"bundles: expected {len(self.prices)}, one for each set of prices")
        bundles = []
        for index, named in enumerate(answer.bundles):
            with at(f"bundles[{index}]"):
                bundles.append(market.bundle_in(named))
                for good, lots in bundles[-1].items():
                    market.check_holding(bidder, good, lots, lots)
        return tuple(bundles)
