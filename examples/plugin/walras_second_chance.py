"""Everyone makes one offer for a bundle, and whoever loses may offer for what is left."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import Field

from walras import AnswerError, Scenario, ScenarioError, WalrasError
from walras.formats import (
    Conversation,
    Document,
    Format,
    LotsByGood,
    Market,
    Money,
    Options,
    Outcome,
    Place,
    Proceedings,
    Question,
    QuestionDocument,
    Record,
    Traits,
    amount,
)


class Winners(Options):
    most_winners: int | None = Field(None, ge=1, description="The most bidders who can win")


class OfferDocument(QuestionDocument):
    """Offer one amount for one bundle. An empty bundle passes."""

    kind: Literal["offer"]
    available: LotsByGood


class Offer(Document):
    bundle: LotsByGood
    amount: Money = Field(description="For the whole bundle")


@dataclass(frozen=True)
class OfferQuestion(Question[Offer]):
    kind = "offer"
    document = OfferDocument
    answer_document = Offer

    available: dict[str, int]

    def write(self, market: Market) -> dict[str, Any]:
        return {"available": self.available}

    @classmethod
    def read(cls, market: Market, document: OfferDocument) -> Self:
        return cls(document.available)

    def accept(self, market: Market, bidder: str, answer: Offer) -> Offer:
        market.check_bundle(bidder, answer.bundle)
        market.ticks(answer.amount, "the offer")
        if not fits(answer.bundle, self.available):
            raise AnswerError("this is more than is available", Place("bundle"))
        reserves = sum((good.reserve or 0) * answer.bundle.get(good.name, 0) for good in market.goods)
        if answer.amount < reserves * market.lot:
            raise AnswerError("this is less than the bundle's reserves", Place("amount"))
        if (budget := market.limits[bidder].budget) is not None and answer.amount > budget:
            raise AnswerError("this is more than the budget", Place("amount"))
        return answer

    @staticmethod
    def answer_rows(scenario: Scenario, question: dict[str, Any], answer: dict[str, Any]) -> Iterator[Record]:
        yield {"part": "amount", "price": amount(answer["amount"])}
        for good, lots in answer["bundle"].items():
            yield {"part": "bundle", "good": good, "quantity": amount(lots * scenario.lot)}


def fits(bundle: dict[str, int], available: dict[str, int]) -> bool:
    return all(lots <= available[good] for good, lots in bundle.items())


def award(proceedings: Proceedings) -> tuple[Outcome, dict[str, int]]:
    """Take each round's offers from the highest down, while they fit. Returns what is left too."""
    left = {good.name: good.supply for good in proceedings.market.goods}
    most = Winners.of(proceedings.scenario).most_winners
    outcome = Outcome(allocation={}, payments={})
    for past in proceedings.history:
        offers = {bidder: past.answers[bidder] for bidder in proceedings.bidders if bidder in past.answers}
        for bidder in sorted(offers, key=lambda bidder: (-offers[bidder].amount, proceedings.draw(bidder))):
            bundle = {good: lots for good, lots in offers[bidder].bundle.items() if lots}
            has_room = bidder not in outcome.allocation and len(outcome.allocation) != most
            if bundle and has_room and fits(bundle, left):
                outcome.allocation[bidder], outcome.payments[bidder] = bundle, offers[bidder].amount
                left = {good: lots - bundle.get(good, 0) for good, lots in left.items()}
    return outcome, left


def conduct(proceedings: Proceedings) -> Conversation[Outcome]:
    """After a withdrawal this starts again, so it holds only the stages that the history lacks."""
    for stage in ("clock", "supplementary"):
        outcome, left = award(proceedings)
        is_full = len(outcome.allocation) == Winners.of(proceedings.scenario).most_winners
        if any(left.values()) and not is_full and not proceedings.rounds_of(stage):
            done = {*outcome.allocation, *proceedings.left}
            questions = {bidder: OfferQuestion(left) for bidder in proceedings.bidders if bidder not in done}
            yield from proceedings.ask(questions, stage=stage)
    return award(proceedings)[0]


def audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    due, _ = award(proceedings)
    for bidder in proceedings.bidders:
        owed = due.allocation.get(bidder, {}), due.payments.get(bidder, 0)
        if (outcome.allocation[bidder], outcome.payments[bidder]) != owed:
            yield f"what {bidder} gets or pays does not follow from the offers"


def bot(market: Market, bidder: str, valuation: Any, seed: int) -> Callable[[OfferQuestion], dict[str, Any]]:
    """Offers its full value for the best bundle in its table that the question would accept."""
    if valuation.kind != "table":
        raise ScenarioError("second-chance takes a valuation of the kind table")
    offers = [Offer(bundle=entry.bundle, amount=entry.value) for entry in valuation.entries]
    for offer in offers:
        market.bundle_in(offer.bundle)
        market.ticks(offer.amount, "a bundle")

    def answer(question: OfferQuestion) -> dict[str, Any]:
        for offer in sorted(offers, key=lambda offer: -offer.amount):
            with suppress(WalrasError):
                return question.accept(market, bidder, offer).to_json()
        return {"bundle": {}, "amount": 0}

    return answer


SECOND_CHANCE = Traits(
    title="Offers, with a second chance",
    summary="Everyone offers an amount for one bundle, and those who lose may offer again for what is left.",
    explained=("Offer one amount for one bundle. If you lose, you may make one offer for what is left.",),
    code=Format(conduct, audit, bot),
    questions=(OfferQuestion,),
    options=(Winners,),
    payments=("as-bid",),
    valuations=("table",),
)
