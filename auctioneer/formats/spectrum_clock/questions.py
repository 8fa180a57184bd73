"""How many lots of each good do you want, and from which price?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, WithJsonSchema

from auctioneer.formats.spectrum_clock.bids import Bid, after, most_lots, points
from auctioneer.formats.spectrum_clock.tables import COLUMNS, report_rows
from auctioneer.market import Bundle, Market
from auctioneer.market.market import past_limit
from auctioneer.market.rules import check_rules, rules_for
from auctioneer.protocol.cells import Record, amount
from auctioneer.protocol.question import PacedAnswer, Question, QuestionDocument, budget_field
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Json, quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Amount, read_money, write_money


def _as_it_is(written: object) -> object:
    if not isinstance(written, Mapping):
        raise ValueError("expected a JSON object")
    return written


UnreadPrices = Annotated[
    Any,
    PlainValidator(_as_it_is),
    WithJsonSchema({"type": "object", "additionalProperties": {"type": "string", "examples": ["12.5"]}}),
]
"""Neither copied nor read as a whole, since there may be thousands and a bidder needs few of them."""


class QuantitiesDocument(QuestionDocument):
    """Say where, between the posted `prices` and the `clock_prices`, you want other lots than you hold."""

    kind: Literal["quantities"]
    prices: UnreadPrices
    clock_prices: UnreadPrices
    holding: dict[str, int]
    eligibility: int | None


class QuantityBid(Document):
    """From `price` up, I want so many `lots` of this `good`. Round 1 needs no price."""

    good: str
    lots: Count
    price: Amount | None = None


class QuantitiesAnswer(PacedAnswer):
    """A good that no bid names stays as held, up to its clock price."""

    bids: list[QuantityBid] = Field(max_length=limits.BIDS, fail_fast=True)


@dataclass(frozen=True)
class QuantitiesQuestion(Question[tuple[Bid, ...]]):
    """The prices stay as they are written, and all the seats of a round share them."""

    kind = "quantities"
    document = QuantitiesDocument
    answer_document = QuantitiesAnswer
    silence = "no change"
    derived_fields = frozenset({"holding", "eligibility"})
    columns = COLUMNS

    prices: Mapping[str, str]
    clock_prices: Mapping[str, str]
    holding: Bundle
    eligibility: int | None
    within_budget: bool = False

    def write(self, market: Market) -> Json:
        return {
            "prices": self.prices,
            "clock_prices": self.clock_prices,
            "holding": market.bundle_out(self.holding),
            "eligibility": self.eligibility,
            **budget_field(self.within_budget),
        }

    @classmethod
    def read(cls, market: Market, document: QuantitiesDocument) -> Self:
        holding = market.bundle_in(document.holding)
        return cls(
            document.prices, document.clock_prices, holding, document.eligibility, document.within_budget
        )

    def span(self, market: Market, good: int) -> tuple[int, int]:
        """A good's posted price and its clock price, in ticks."""
        name, tick = market.names[good], market.tick.as_integer_ratio()
        try:
            return _ticks(self.prices[name], tick), _ticks(self.clock_prices[name], tick)
        except (KeyError, TypeError, ValueError):
            raise WalrasError(f"prices, clock_prices: both need an amount for {quoted(name)}") from None

    def accept(self, market: Market, bidder: str, answer: QuantitiesAnswer) -> tuple[Bid, ...]:
        """The bids that change something, by good and price."""
        named = []
        for index, written in enumerate(answer.bids):
            with at(Place("bids", index)):
                good = market.number(written.good)
                _check_cap(market, bidder, good, written.lots)
                named.append((good, self._price(market, good, written.price), index, written.lots))
        bids = tuple(self._changes(market, sorted(named)))
        with at(Place("bids")):
            self._check_totals(market, bidder, bids)
        return bids

    def _price(self, market: Market, good: int, price: Fraction | None) -> int:
        posted, clock = self.span(market, good)
        if price is None and posted == clock:
            return posted
        if price is not None and (ticks := price / market.tick).denominator == 1 and posted <= ticks <= clock:
            return ticks.numerator
        name = market.names[good]
        allowed = self.prices[name]
        if posted < clock:
            allowed = f"from {allowed} to {self.clock_prices[name]}"
        if price is None:
            raise WalrasError(f"a bid for {quoted(name)} needs a price, {allowed}")
        said = f"{write_money(price)} for {quoted(name)}"
        if price % market.tick:
            raise WalrasError(f"{said} is not a multiple of the tick {write_money(market.tick)}")
        raise WalrasError(f"{said} is outside this round's prices; it must be {allowed}")

    def _changes(self, market: Market, named: list[tuple[int, int, int, int]]) -> Iterator[Bid]:
        prices: dict[int, int] = {}
        last: dict[int, Bid] = {}
        for good, price, index, lots in named:
            if prices.get(good) == price:
                raise WalrasError(
                    f"there is another bid for {quoted(market.names[good])} at "
                    f"{write_money(market.price_out(good, price))}; each needs a price of its own",
                    Place("bids", index),
                )
            prices[good], before = price, last.get(good)
            change = lots - (before.lots if before else self.holding.get(good, 0))
            if before and before.change * change < 0:
                raise WalrasError(
                    f"the bids for {quoted(market.names[good])} go in both directions, from "
                    f"{before.lots - before.change:,} to {before.lots:,} and then to {lots:,}; in one round "
                    "they may only cut or only add",
                    Place("bids", index),
                )
            if change:
                last[good] = Bid(good, lots, price, change)
                yield last[good]

    def _check_totals(self, market: Market, bidder: str, bids: tuple[Bid, ...]) -> None:
        wanted, max_lots = after(self.holding, bids), market.limits[bidder].max_lots
        if self.eligibility is not None and (used := points(market, wanted)) > self.eligibility:
            raise WalrasError(
                f"with all of them applied this uses {used:,} points, but the eligibility is "
                f"{self.eligibility:,}"
            )
        if max_lots is not None and (lots := sum(wanted.values())) > max_lots:
            raise past_limit(f"this takes {lots:,} lots in all", "max_lots", max_lots)
        check_rules(rules_for(market, bidder), wanted)

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        for good, price in question["prices"].items():
            yield {
                "good": good,
                "price": amount(price),
                "clock_price": amount(question["clock_prices"][good]),
            }

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        for number, bid in enumerate(answer["bids"], start=1):
            yield {
                "part": "bid",
                "number": number,
                "good": bid["good"],
                "quantity": amount(bid["lots"] * scenario.lot),
                "price": amount(bid.get("price", question["prices"][bid["good"]])),
            }

    report_rows = staticmethod(report_rows)


@lru_cache(maxsize=2**14)
def _ticks(written: str, tick: tuple[int, int]) -> int:
    return read_money(written) // Fraction(*tick)


def _check_cap(market: Market, bidder: str, good: int, lots: int) -> None:
    if lots > (most := most_lots(market, bidder, good)):
        field = None if most == market.goods[good].supply else "may_buy"
        raise past_limit(f"this buys {lots:,} of {quoted(market.names[good])}", field, most)


KINDS = (QuantitiesQuestion,)
