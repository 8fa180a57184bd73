"""Name one package at the going prices; and afterwards, hand in further bids under their caps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal, Self

from pydantic import Field

from auctioneer.formats.packages.clock.activity import (
    Anchor,
    anchor_for,
    cap_by,
    dearer_since,
    points_of,
    read_anchors,
    write_anchors,
)
from auctioneer.formats.packages.lists import ListQuestion, only_packages
from auctioneer.formats.packages.named_packages import checked_package, key_of
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.payments import cost
from auctioneer.market.valuations.packages import PackageBid, package
from auctioneer.protocol.cells import Record, bundle_rows, price_rows
from auctioneer.protocol.question import PacedAnswer, Question, QuestionDocument, WrittenPrices
from auctioneer.protocol.sealed_bids import BidsAnswer, BidsDocument, WrittenAnchor
from auctioneer.scenario.documents import Count, Document, Json, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario


class EarlierPackages(Document):
    drops: Annotated[list[WrittenAnchor], Field(description="The rounds in which you gave up points")]


class PackageDocument(QuestionDocument):
    """Name the package that you want at `prices`. That is a bid on it, of what it costs."""

    kind: Literal["package"]
    prices: WrittenPrices
    eligibility: Annotated[int | None, Field(description="The points that it may have; null for any")]
    earlier: EarlierPackages | None = unless_set()


class PackageAnswer(PacedAnswer):
    bundle: dict[str, Count]


@dataclass(frozen=True)
class PackageQuestion(Question[Bundle]):
    kind = "package"
    document = PackageDocument
    answer_document = PackageAnswer

    prices: Prices
    eligibility: int | None
    drops: Sequence[Anchor] | None = field(default=None, compare=False)
    """None where they are not known, as in a log. Its audit works them out."""

    def write(self, market: Market) -> Json:
        return {"prices": market.written_prices(self.prices), "eligibility": self.eligibility}

    @classmethod
    def read(cls, market: Market, document: PackageDocument) -> Self:
        return cls(market.read_prices(document.prices), document.eligibility)

    def accept(self, market: Market, bidder: str, answer: PackageAnswer) -> Bundle:
        with at(Place("bundle")):
            bundle = checked_package(
                market, bidder, answer.bundle, cost(self.prices, market.bundle_in(answer.bundle))
            )
            self.check_activity(market, bundle)
        return bundle

    def check_activity(self, market: Market, bundle: Bundle) -> None:
        points = cost(points_of(market), bundle)
        if self.drops is None or self.eligibility is None or points <= self.eligibility:
            return
        past = f"this has {points:,} points, and the eligibility is {self.eligibility:,}"
        if anchor_for(self.drops, points) is None:
            raise WalrasError(past, code="past-limit")
        for drop in dearer_since(self.drops, self.prices, bundle):
            raise WalrasError(
                f"{past}. A larger package must have become no dearer, against the one named when points "
                f"were given up, and since round {drop.round} this one has",
                code="contradiction",
            )

    def reminder(self, market: Market) -> Json:
        return {"drops": write_anchors(market, self.drops or ())}

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        return replace(self, drops=read_anchors(market, earlier["drops"]))

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        return price_rows(question["prices"])

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        return bundle_rows({"part": "bundle"}, answer["bundle"], scenario.lot, question["prices"])


@dataclass(frozen=True)
class SupplementaryQuestion(ListQuestion):
    anchors: Sequence[Anchor] = ()

    def write(self, market: Market) -> Json:
        return {"clock": write_anchors(market, self.anchors)}

    @classmethod
    def read(cls, market: Market, document: BidsDocument) -> Self:
        return cls(read_anchors(market, [each.model_dump(mode="json") for each in document.clock or ()]))

    def accept(self, market: Market, bidder: str, answer: BidsAnswer) -> Sequence[PackageBid]:
        bids, points = only_packages(market, bidder, answer.bids), points_of(market)
        raised = {key_of(bundle): value for bundle, value in bids}
        for index, (bundle, value) in enumerate(bids):
            with at(Place("bids", index)):
                if (anchor := anchor_for(self.anchors, cost(points, bundle))) is None:
                    raise WalrasError("this has more points than the seat ever had", code="past-limit")
                if bundle != self.anchors[-1].bundle and value > (cap := cap_by(anchor, raised, bundle)):
                    raise WalrasError(
                        f"this bids {market.written_money(value)}, and round {anchor.round} caps it at "
                        f"{market.written_money(cap)}: that was the last round with the points for it"
                        + (", so raise the bid on the package named then" if anchor.bundle else ""),
                        code="contradiction",
                    )
        return [package(bundle, value) for bundle, value in bids]


KINDS = (PackageQuestion, SupplementaryQuestion)
