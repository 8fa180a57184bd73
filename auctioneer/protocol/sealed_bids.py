"""Hand in your sealed bids."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field

from auctioneer.market import Market
from auctioneer.market.tender_lists import build_list, check_leaves_a_price
from auctioneer.market.valuations.bids import BidList, extremes
from auctioneer.protocol.cells import Record, amount
from auctioneer.protocol.question import Question, QuestionDocument, WrittenPrices, budget_field
from auctioneer.scenario.documents import Count, Document, Json, Whole, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Amount
from auctioneer.scenario.written_bids import MARKET, WrittenBids


class WrittenAnchor(Document):
    """The package that you named in a round, with the points that you had then and your highest bid on it."""

    round: int
    eligibility: int | None
    prices: WrittenPrices
    bundle: dict[str, Count]
    bid: Amount


class BidsDocument(QuestionDocument):
    """Hand in your list of bids."""

    kind: Literal["bids"]
    clock: Annotated[
        list[WrittenAnchor] | None,
        Field(description="In a supplementary round, the rounds that set the caps"),
    ] = unless_set()
    runs: Annotated[
        list[tuple[str, str]] | None,
        Field(description="In contiguous-blocks, the first and the last block of each run that you may get"),
    ] = unless_set()


class BidsAnswer(Document):
    bids: WrittenBids
    within_limits: bool = False
    """Fill the bids only as far as the seat's limits allow, and do not refuse them for passing one."""
    revision: Annotated[
        Whole, Field(ge=1, le=2**53, description="Until `closes_at`, a higher one amends")
    ] = 1


class SealedList(NamedTuple):
    written: WrittenBids
    built: BidList
    """In the engine's terms, with rates taken for prices and a market bid for one of 0."""


@dataclass(frozen=True)
class BidsQuestion(Question[SealedList]):
    kind = "bids"
    document = BidsDocument
    answer_document = BidsAnswer

    within_budget: bool = False

    def write(self, market: Market) -> Json:
        return budget_field(self.within_budget)

    @classmethod
    def read(cls, market: Market, document: BidsDocument) -> Self:
        return cls(document.within_budget)

    def accept(self, market: Market, bidder: str, answer: BidsAnswer) -> SealedList:
        """The list as it was written. The format cuts it to the seat's limits and budget."""
        bids = build_list(market, bidder, answer.bids)
        check_leaves_a_price(market, answer.bids)
        if market.rules.total is not None and not any(bid.quantity and bid.offers for bid in bids.bids):
            raise WalrasError(
                "everyone takes one lot where a total is divided, so bid for some good", Place("bids")
            )
        if market.caps(bidder) and not answer.within_limits:
            for place, (fewest, most) in reversed(extremes(bids.bids).items()):
                with at("bids, if all are filled"):
                    market.check_caps(bidder, place, fewest, most)
        return SealedList(answer.bids, bids)

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        for number, bid in enumerate(answer["bids"], start=1):
            heading: Record = {"part": "bid", "number": number, "side": bid.get("side", "buy")}
            if groups := bid.get("group"):
                heading["group"] = groups if isinstance(groups, str) else "; ".join(groups)
            if "bundle" in bid:
                yield from package_rows(scenario, heading, bid)
                continue
            heading["quantity"] = amount(bid["quantity"] * scenario.lot)
            if least := bid.get("min_quantity"):
                heading["fewest"] = amount(least * scenario.lot)
            if not bid["values"]:
                yield heading
            for good, value in bid["values"].items():
                cap = bid.get("caps", {}).get(good)
                most = None if cap is None else amount(cap * scenario.lot)
                price = MARKET if value == MARKET else amount(value)
                yield heading | {"good": good, "price": price, "most": most}

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        """Even a few negative bids can take long to check."""
        return False


def package_rows(scenario: Scenario, heading: Record, bid: Json) -> Iterator[Record]:
    """One for the package's amount in all, and one for each good in it."""
    yield heading | {"part": "package", "price": amount(bid["value"])}
    for good, lots in bid["bundle"].items():
        yield heading | {"part": "in package", "good": good, "quantity": amount(lots * scenario.lot)}


KINDS = (BidsQuestion,)
