"""Hand in your sealed bids."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field

from auctioneer import limits
from auctioneer.documents import Document, Json
from auctioneer.market import Market
from auctioneer.questions.base import Question, QuestionDocument
from auctioneer.scenario.valuations import BidSpec, BidsSpec
from auctioneer.valuations.bids import BidList
from auctioneer.valuations.build import build_bids


class BidsDocument(QuestionDocument):
    """Hand in your list of bids."""

    kind: Literal["bids"]


class BidsAnswer(Document):
    bids: list[BidSpec] = Field(max_length=limits.BIDS, fail_fast=True)


@dataclass(frozen=True)
class BidsQuestion(Question[BidList]):
    kind = "bids"
    document = BidsDocument
    answer_document = BidsAnswer

    def write(self, market: Market) -> Json:
        return {}

    @classmethod
    def read(cls, market: Market, document: BidsDocument) -> Self:
        return cls()

    def accept(self, market: Market, bidder: str, answer: BidsAnswer) -> BidList:
        return build_bids(market, bidder, BidsSpec(kind="bids", bids=answer.bids))
