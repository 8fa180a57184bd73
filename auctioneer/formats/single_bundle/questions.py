"""Name one best bundle at each of these prices."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field

from auctioneer.formats.single_bundle.purses import clipped, rounded_up
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.budgets import Purses, budget_of
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.demand.wire import describe
from auctioneer.market.payments import cost
from auctioneer.protocol.cells import Record, bundle_rows, price_rows
from auctioneer.protocol.question import PacedAnswer, Question, QuestionDocument, budget_field
from auctioneer.scenario.documents import Json, Lots, quoted, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import Money

if TYPE_CHECKING:
    # Otherwise imported on demand, since it needs numpy and every server loads this module.
    from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand

_FEW_BUNDLES = 4


class BundleDocument(QuestionDocument):
    """Name one bundle that you like best at each of `prices`, which may lie between ticks."""

    kind: Literal["bundle"]
    prices: list[dict[str, Money]]
    purses: dict[str, Money] = Field(
        default_factory=dict,
        description="The most that you may spend on each good, once your budget has had to be divided",
    )
    confirming: Annotated[
        bool, Field(description="The market clears here, so this answer's `keep` and `at_budget` will count")
    ] = unless_set(False)


class BundleAnswer(PacedAnswer):
    bundles: list[dict[str, Lots]] = Field(fail_fast=True)
    keep: Annotated[
        dict[str, Lots] | None,
        Field(description="If your budget does not pay for the last bundle, the part that you would keep"),
    ] = unless_set()


@dataclass(frozen=True)
class BundleQuestion(Question[tuple[Bundle, ...]]):
    kind = "bundle"
    document = BundleDocument
    answer_document = BundleAnswer

    prices: tuple[tuple[int | Fraction, ...], ...]
    ticks: tuple[Prices, ...] = field(compare=False)
    """The same, rounded up: the prices by which a budget is kept."""
    earlier: "tuple[RevealedDemand, int] | None" = field(default=None, compare=False)
    """Where bids bind, what the bidder has said so far, and the number of this round."""
    within_budget: bool = field(default=False, compare=False)
    purses: Purses = field(default_factory=dict, compare=False)
    peak: Prices = field(default=(), compare=False)
    """Where bids bind and there is a budget, each good's highest price so far, this round's too."""
    confirming: bool = field(default=False, compare=False)

    def write(self, market: Market) -> Json:
        written = {"prices": [market.written_prices(prices) for prices in self.prices]}
        purses = {
            market.names[good]: market.written_money(most) for good, most in sorted(self.purses.items())
        }
        optional = {"purses": purses, "confirming": self.confirming}
        return written | budget_field(self.within_budget) | {key: own for key, own in optional.items() if own}

    @classmethod
    def read(cls, market: Market, document: BundleDocument) -> Self:
        for index, prices in enumerate(document.prices):
            if missing := [name for name in market.names if name not in prices]:
                raise WalrasError(f"there is no price for {quoted(missing[0])}", Place("prices", index))
        asked = tuple(market.fine_prices_in(prices) for prices in document.prices)
        purses = {market.number(name): market.money_in(most) for name, most in document.purses.items()}
        ticks = tuple(rounded_up(market, prices) for prices in asked)
        return cls(asked, ticks, None, document.within_budget, purses, confirming=document.confirming)

    def accept(self, market: Market, bidder: str, answer: BundleAnswer) -> tuple[Bundle, ...]:
        if len(answer.bundles) != len(self.prices):
            raise WalrasError(f"expected {len(self.prices)}, one for each set of prices", Place("bundles"))
        bundles = []
        for index, named in enumerate(answer.bundles):
            with at(Place("bundles", index)):
                bundles.append(market.bundle_in(named))
                for good, lots in bundles[-1].items():
                    market.check_holding(bidder, good, lots, lots)
                rest = -sum(bundles[-1].values())
                market.check_caps(bidder, NOTHING, rest, rest)
        if answer.keep:
            with at(Place("keep")):
                market.bundle_in(answer.keep)
        budget, counted = budget_of(market, bidder) if self.within_budget else None, bundles
        if budget is not None:
            counted = [clipped(self.purses, *each) for each in zip(self.ticks, bundles, strict=True)]
        if self.earlier and not (budget is not None and self._bites(budget, self.earlier[0], bundles)):
            self._check_activity(market, *self.earlier, counted)
        return tuple(counted)

    def _bites(self, budget: int, said: "RevealedDemand", bundles: list[Bundle]) -> bool:
        """Whether the budget rules out an earlier bundle at these prices, or a new one at earlier prices."""
        return any(
            cost(prices, bundle) > budget or clipped(self.purses, now, bundle) != bundle
            for now in self.ticks
            for prices, named in ((self.peak, bundles), (now, said.bundles))
            for bundle in named
        )

    def earlier_answers(self) -> Json | None:
        if not self.earlier:
            return None
        return (
            self.earlier[0].to_json()
            | {"round": self.earlier[1]}
            | ({"peak": self.peak} if self.peak else {})
        )

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        from auctioneer.formats.single_bundle.revealed_demand import RevealedDemand

        said = RevealedDemand.from_json(market, bidder, earlier)
        return replace(self, earlier=(said, earlier["round"]), peak=tuple(earlier.get("peak", ())))

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        return len(question.get("earlier", {}).get("bundles", ())) <= _FEW_BUNDLES

    def _check_activity(
        self, market: Market, said: "RevealedDemand", number: int, bundles: list[Bundle]
    ) -> None:
        from auctioneer.formats.single_bundle.probe import Probe
        from auctioneer.formats.single_bundle.revealed_demand import UnfitError

        heard = said.copy()
        for index, (probe, bundle) in enumerate(zip(map(Probe, self.prices), bundles, strict=True)):
            try:
                heard.hear(probe, bundle, number)
            except UnfitError as clash:
                allowed = [describe(market, each) for each in said.bundles if said.allows(probe, each)]
                advice = f"You may name {' or '.join(allowed[:_FEW_BUNDLES])}" if allowed else "Name another"
                raise WalrasError(
                    f"bids are binding, and {clash}. {advice}, or leave the auction",
                    Place("bundles", index),
                    code="contradiction",
                    plainly=f"bids are binding, and no one set of values gives both this answer and your "
                    f"earlier ones. {advice}, or leave the auction",
                ) from None

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        for number, prices in enumerate(question["prices"], start=1):
            yield from ({"number": number, **row} for row in price_rows(prices))

    @staticmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        for number, (bundle, prices) in enumerate(zip(answer["bundles"], question["prices"], strict=True), 1):
            yield from bundle_rows({"part": "bundle", "number": number}, bundle, scenario.lot, prices)


KINDS = (BundleQuestion,)
