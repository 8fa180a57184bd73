"""Hand in your list of packages. To a seat this is the question of any sealed round."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from auctioneer.formats.packages.named_packages import Key, add_package
from auctioneer.market import Bundle, Market
from auctioneer.market.valuations.packages import PackageBid, build_packages
from auctioneer.protocol.cells import Record
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.protocol.question import Question
from auctioneer.protocol.sealed_bids import BidsAnswer, BidsDocument, BidsQuestion
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.written_bids import PackageSpec, WrittenBids


@dataclass(frozen=True)
class ListQuestion(Question[Sequence[PackageBid]]):
    kind = BidsQuestion.kind
    document = BidsDocument
    answer_document = BidsAnswer

    def write(self, market: Market) -> Json:
        return {}

    @classmethod
    def read(cls, market: Market, document: BidsDocument) -> Self:
        return cls()

    def accept(self, market: Market, bidder: str, answer: BidsAnswer) -> Sequence[PackageBid]:
        """The bids may pass the seat's limits. Those bound what it wins."""
        return build_packages(market, bidder, answer.bids)

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        return BidsQuestion.answer_rows(scenario, question, answer)


def only_packages(market: Market, bidder: str, written: WrittenBids) -> list[tuple[Bundle, int]]:
    """A list in a round in which each bid is to buy a package, and at most one wins."""
    bids: dict[Key, int] = {}
    for index, bid in enumerate(written):
        with at(Place("bids", index)):
            if not isinstance(bid, PackageSpec) or bid.side != "buy":
                raise WalrasError('this round takes only packages to buy, such as {"bundle": …, "value": …}')
            add_package(market, bidder, bids, bid.bundle, bid.value)
    return [(dict(key), value) for key, value in bids.items()]


def lists_in(proceedings: Proceedings) -> dict[str, Sequence[PackageBid]]:
    return proceedings.sealed_answers(())


def unheard(proceedings: Proceedings) -> list[str]:
    known = lists_in(proceedings)
    return [bidder for bidder in proceedings.bidders if bidder not in known]
