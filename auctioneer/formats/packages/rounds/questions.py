"""Bid your value on the few packages that leave you most, of those on which you have not bid yet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field

from auctioneer.formats.packages.named_packages import Key, add_package, key_of, write_bid
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.payments import cost
from auctioneer.protocol.cells import Record, amount, price_rows
from auctioneer.protocol.question import Question, QuestionDocument, WrittenPrices
from auctioneer.protocol.sealed_bids import package_rows
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Json, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Amount, read_money

Bids = Sequence[tuple[Bundle, int]]


class PackageValue(Document):
    bundle: dict[str, Count]
    value: Amount


class WrittenBound(Document):
    """At these prices no package without a bid leaves more than `leaves`, by the answer in that round."""

    round: int
    prices: WrittenPrices
    leaves: Amount


class Earlier(Document):
    bids: list[PackageValue]
    bounds: list[WrittenBound]


class PackagesDocument(QuestionDocument):
    """Bid your value on the `count` packages that leave you most at `prices`, of those without a bid yet.

    They may leave you less than nothing. Fewer means that you want no other package at any price.
    """

    kind: Literal["packages"]
    prices: WrittenPrices
    count: Annotated[int, Field(ge=1, le=limits.PACKAGES_ASKED)]
    earlier: Annotated[Earlier | None, Field(description="What you have said so far")] = unless_set()


class PackagesAnswer(Document):
    bids: list[PackageValue] = Field(max_length=limits.PACKAGES_ASKED, fail_fast=True)


class Bound(NamedTuple):
    round: int
    prices: Prices
    leaves: int


@dataclass(frozen=True)
class PackagesQuestion(Question[Bids]):
    kind = "packages"
    document = PackagesDocument
    answer_document = PackagesAnswer
    silence = "no other package"
    columns: ClassVar = {"proof": ("round", "best", "gap")}

    prices: Prices
    count: int
    named: Mapping[Key, int] = field(default_factory=dict, compare=False)
    bounds: Sequence[Bound] = field(default=(), compare=False)

    def write(self, market: Market) -> Json:
        return {"prices": market.written_prices(self.prices), "count": self.count}

    @classmethod
    def read(cls, market: Market, document: PackagesDocument) -> Self:
        return cls(market.read_prices(document.prices), document.count)

    def accept(self, market: Market, bidder: str, answer: PackagesAnswer) -> Bids:
        if len(answer.bids) > self.count:
            raise WalrasError(
                f"there are {len(answer.bids)}, and the round asks for {self.count}", Place("bids")
            )
        bids: dict[Key, int] = {}
        for index, bid in enumerate(answer.bids):
            with at(Place("bids", index)):
                self.check_activity(market, *add_package(market, bidder, bids, bid.bundle, bid.value))
        return [(dict(key), value) for key, value in bids.items()]

    def cap(self, bundle: Bundle) -> tuple[int, int]:
        """The most that a new bid on this package may be, and the round that says so."""
        caps = ((cost(each.prices, bundle) + each.leaves, each.round) for each in self.bounds)
        return min(caps, default=(limits.PACKAGE_TICKS, 0))

    def check_activity(self, market: Market, bundle: Bundle, value: int) -> None:
        if (before := self.named.get(key_of(bundle))) is not None:
            raise WalrasError(
                f"this package has a bid of {market.written_money(before)} already, and that stands",
                code="contradiction",
            )
        cap, number = self.cap(bundle)
        if value > cap:
            raise WalrasError(
                f"this bids {market.written_money(value)}, and round {number} allows at most "
                f"{market.written_money(cap)}: a package worth more would have been among the best then",
                code="contradiction",
            )

    def reminder(self, market: Market) -> Json:
        money = market.written_money
        return {
            "bids": [write_bid(market, dict(key), value) for key, value in self.named.items()],
            "bounds": [
                {"round": number, "prices": market.written_prices(prices), "leaves": money(leaves)}
                for number, prices, leaves in self.bounds
            ],
        }

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        def ticks(written: str) -> int:
            return int(read_money(written) / market.money_out(1))

        return replace(
            self,
            named={key_of(market.bundle_in(bid["bundle"])): ticks(bid["value"]) for bid in earlier["bids"]},
            bounds=[
                Bound(each["round"], market.read_prices(each["prices"]), ticks(each["leaves"]))
                for each in earlier["bounds"]
            ],
        )

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        return price_rows(question["prices"])

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        for number, bid in enumerate(answer["bids"], start=1):
            yield from package_rows(scenario, {"number": number}, bid)

    @staticmethod
    def report_rows(scenario: Scenario, table: str, report: Json) -> Iterator[Record]:
        if "gap" in report:
            yield {"best": amount(report["best"]), "gap": amount(report["gap"])}

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        earlier = question.get("earlier", {})
        return len(earlier.get("bids", ())) + len(earlier.get("bounds", ())) * len(question["prices"]) < 100


KINDS = (PackagesQuestion,)
