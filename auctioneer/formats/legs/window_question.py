"""What do you want anywhere in this range of prices? The answer is a valuation, which stands in for you."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from auctioneer.formats.legs.bot import leg_responder
from auctioneer.formats.legs.box import Box
from auctioneer.formats.legs.least_said import is_affordable
from auctioneer.formats.legs.letting_go import taken_up
from auctioneer.formats.legs.questions import DemandQuestion, LegQuestion, has_long_past
from auctioneer.formats.legs.revealed_preference import Statements
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.clearing.membership import left_out
from auctioneer.market.demand.corners import corners
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.wire import SetDocument, describe, read_set, write_set
from auctioneer.market.valuations.budget import fitted
from auctioneer.market.valuations.build import build_valuation
from auctioneer.market.valuations.limited import LimitedBids, Written
from auctioneer.market.valuations.table import Table
from auctioneer.protocol.cells import Record, amount
from auctioneer.protocol.format import Responder
from auctioneer.protocol.question import PacedAnswer, Question, QuestionDocument, WrittenPrices, budget_field
from auctioneer.scenario.documents import Json, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import BidsSpec, MarginalSpec, TableSpec, UnitDemandSpec

# A table, or a negative quantity. An escape or UTF-16 could spell either in another way.
_MAY_BE_SLOW = re.compile(rb'"entries"|"quantity"\s*:\s*"?\s*-|\\u00[2-7]|\x00')

_TRIED_CORNERS = 16
"""For so many goods, and so many earlier bundles, an answer is checked as it is sent."""


class WindowDocument(QuestionDocument):
    """Give a valuation that wants just what you do at all prices from `low` to `high`."""

    kind: Literal["window"]
    low: WrittenPrices
    high: WrittenPrices
    prices: Annotated[WrittenPrices | None, Field(description="Where prices stand as it opens")] = (
        unless_set()
    )
    standing: Annotated[SetDocument | None, Field(description="What you want at `prices`")] = unless_set()


class WindowAnswer(PacedAnswer):
    valuation: Annotated[UnitDemandSpec | MarginalSpec | BidsSpec | TableSpec, Field(discriminator="kind")]


@dataclass(frozen=True)
class WindowQuestion(Question[Responder]):
    kind = "window"
    document = WindowDocument
    answer_document = WindowAnswer
    silence = "erased"
    stands_in = True
    columns: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "questions": ("leg", "low", "high"),
        "answers": ("leg",),
        "path": ("round", "leg", "good", "price"),
    }
    derived_fields = frozenset({"standing"})

    box: Box
    prices: Prices
    standing: DemandSet | None = None
    precedent: tuple[Statements, int] | None = field(default=None, compare=False)
    """Where bids bind, what the bidder has said, and its utility at `prices`."""
    within_budget: bool = False

    def write(self, market: Market) -> Json:
        low, high = map(market.written_prices, _mirrored(market, self.box))
        standing = {} if self.standing is None else {"standing": write_set(market, self.standing)}
        prices = market.written_prices(self.prices)
        return {"low": low, "high": high, "prices": prices, **standing, **budget_field(self.within_budget)}

    @classmethod
    def read(cls, market: Market, document: WindowDocument) -> Self:
        box = _mirrored(market, Box(market.read_prices(document.low), market.read_prices(document.high)))
        prices = market.read_prices(document.prices) if document.prices else box.low
        if not box.holds(prices):
            raise WalrasError("each price must lie from `low` to `high`", Place("prices"))
        standing = read_set(market, document.standing) if document.standing else None
        return cls(box, prices, standing, None, document.within_budget)

    def accept(self, market: Market, bidder: str, answer: WindowAnswer) -> Responder:
        with at(Place("valuation")):
            valuation = build_valuation(market, bidder, answer.valuation)
        is_at_budget = self.within_budget and answer.at_budget
        if self.precedent and not is_at_budget:
            within = fitted(market, bidder, valuation)
            # Where a budget may cut the demand, only the legs can tell what stands.
            if (clash := self._clash(market, within, *self.precedent)) and is_affordable(
                market, bidder, within, self.box
            ):
                cause = f"bids are binding. {clash}, or leave the auction"
                raise WalrasError(cause, Place("valuation"), code="contradiction")
        respond = leg_responder(market, bidder, valuation)
        return (lambda question: respond(question) | {"at_budget": True}) if is_at_budget else respond

    def _clash(self, market: Market, valuation: Written, said: Statements, utility: int) -> str | None:
        """Each bundle is tried at the corner that favours it most, which is exact for a bidder of one lot."""
        assert self.standing is not None
        demand, keep = valuation.demand(self.prices), "Keep to what you wanted at those prices"
        if demand != self.standing:
            if (lost := left_out(self.standing, demand)) is not None:
                return f"As the window opened you wanted {describe(market, lost)}, and now do not. {keep}"
            if (added := taken_up(market, self.prices, self.standing, demand)) is not None:
                return f"As the window opened you did not want {describe(market, added)}, and now do. {keep}"
        box, offset = self.box, utility - valuation.utility(self.prices)

        def best_for(bundle: Bundle) -> tuple[Prices, int]:
            prices = box.favouring(bundle)
            return prices, valuation.utility(prices) + offset

        singles = (box.favouring({good: 1}) for good in _goods_named(valuation)[:_TRIED_CORNERS])
        for prices in dict.fromkeys((*box, *singles)):
            if clash := said.overrated(
                prices, valuation.utility(prices) + offset, corners(valuation.demand(prices))
            ):
                return clash
        return said.neglected(best_for, _TRIED_CORNERS)

    def covers(self, other: Question[Any]) -> bool:
        if isinstance(other, LegQuestion):
            return self.box.room(other.prices, other.direction) >= other.ticks
        return isinstance(other, DemandQuestion) and self.box.holds(other.prices)

    @staticmethod
    def kept(answer: Json) -> Json:
        return {name: value for name, value in answer.items() if name == "person"}

    def earlier_answers(self) -> Json | None:
        return self.precedent and self.precedent[0].to_json() | {"utility": self.precedent[1]}

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        return replace(self, precedent=(Statements.from_json(market, earlier), earlier["utility"]))

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        for good in question["low"]:
            ends = {end: amount(question[end][good]) for end in ("low", "high")}
            yield {"good": good, "price": amount(question["prices"][good]), **ends}

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        return iter(())

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        is_cut = question.get("standing", {}).keys() & {"cancels", "within"}
        return not (is_cut or has_long_past(question, body) or _MAY_BE_SLOW.search(body))

    @staticmethod
    def shortening(question: Json) -> str | None:
        return "a smaller --step"


KINDS = (DemandQuestion, LegQuestion, WindowQuestion)


def _mirrored(market: Market, box: Box) -> Box:
    """Between the engine's ends and the users': a complement's lowest price is its highest inside."""
    ends = [each[::sign] for each, sign in zip(zip(*box, strict=True), market.signs, strict=True)]
    return Box(*zip(*ends, strict=True))


def _goods_named(valuation: Written) -> list[int]:
    match valuation:
        case Table():
            return sorted({good for bundle, _ in valuation.entries for good in bundle})
        case LimitedBids():
            return _goods_named(valuation.whole)
    return sorted(set(valuation.goods))
