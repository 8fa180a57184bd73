"""What do you want at these prices?"""

from dataclasses import dataclass
from typing import Literal, Self

from auctioneer.demand.sets import DemandSet
from auctioneer.demand.wire import SetDocument, accept_set
from auctioneer.documents import Document, Json
from auctioneer.errors import at
from auctioneer.market import Market, Prices
from auctioneer.questions.base import Question, QuestionDocument, WrittenPrices


class DemandDocument(QuestionDocument):
    """Name every bundle that you like best at `prices`."""

    kind: Literal["demand"]
    prices: WrittenPrices


class DemandAnswer(Document):
    demand: SetDocument


@dataclass(frozen=True)
class DemandQuestion(Question[DemandSet]):
    kind = "demand"
    document = DemandDocument
    answer_document = DemandAnswer

    prices: Prices

    def write(self, market: Market) -> Json:
        return {"prices": market.written_prices(self.prices)}

    @classmethod
    def read(cls, market: Market, document: DemandDocument) -> Self:
        return cls(market.read_prices(document.prices))

    def accept(self, market: Market, bidder: str, answer: DemandAnswer) -> DemandSet:
        with at("demand"):
            return accept_set(market, bidder, answer.demand)
