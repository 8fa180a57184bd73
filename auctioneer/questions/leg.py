"""These prices are about to move: where does your demand change?"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from pydantic import Field

from auctioneer.clearing.membership import left_out
from auctioneer.demand.direction import Direction
from auctioneer.demand.sets import DemandSet
from auctioneer.demand.wire import SetDocument, accept_set, describe, read_set, write_set
from auctioneer.documents import Document, Json, Whole
from auctioneer.errors import WalrasError, at
from auctioneer.market import Market, Prices
from auctioneer.questions.base import Question, QuestionDocument, WrittenPrices


class LegDocument(QuestionDocument):
    """From `prices`, the goods in `direction` move by up to `ticks`. Until a change you want `standing`."""

    kind: Literal["leg"]
    prices: WrittenPrices
    direction: dict[str, Literal[1, -1]]
    ticks: int
    standing: SetDocument


class ChangeDocument(Document):
    """Every bundle that you like best `after` so many ticks of the leg."""

    after: Whole
    demand: SetDocument


class LegAnswer(Document):
    changes: list[ChangeDocument] = Field(fail_fast=True)


class Change(NamedTuple):
    after: int
    demand: DemandSet


@dataclass(frozen=True, slots=True)
class LegQuestion(Question[tuple[Change, ...]]):
    kind = "leg"
    document = LegDocument
    answer_document = LegAnswer

    prices: Prices
    direction: Direction
    ticks: int
    standing: DemandSet

    def write(self, market: Market) -> Json:
        return {
            "prices": market.written_prices(self.prices),
            "direction": market.bundle_out(dict.fromkeys(self.direction.moving, self.direction.sign)),
            "ticks": self.ticks,
            "standing": write_set(market, self.standing),
        }

    @classmethod
    def read(cls, market: Market, document: LegDocument) -> Self:
        moves = market.bundle_in(document.direction)
        if len(set(moves.values())) != 1:
            raise WalrasError("direction: the goods of a leg all move one way, complements the other")
        direction = Direction.of(max(moves.values()), moves, len(market.goods))
        return cls(
            market.read_prices(document.prices),
            direction,
            document.ticks,
            read_set(market, document.standing),
        )

    def accept(self, market: Market, bidder: str, answer: LegAnswer) -> tuple[Change, ...]:
        changes: list[Change] = []
        standing = self.standing
        for index, change in enumerate(answer.changes):
            if not 1 <= change.after <= self.ticks:
                raise WalrasError(f"changes[{index}].after: must be from 1 to {self.ticks}, the leg's ticks")
            if changes and change.after <= changes[-1].after:
                raise WalrasError(f"changes[{index}].after: must be later than the change before it")
            with at(f"changes[{index}].demand"):
                demand = accept_set(market, bidder, change.demand)
                if demand.face(self.direction.reverse.raised) != standing:
                    _check_reach(market, standing, demand)
            changes.append(Change(change.after, demand))
            standing = demand.face(self.direction.raised)
        return tuple(changes)


def _check_reach(market: Market, standing: DemandSet, demand: DemandSet) -> None:
    if (missing := left_out(standing, demand)) is not None:
        raise WalrasError(
            f"does not reach back to the standing set: {describe(market, missing)} was best just before "
            "this tick, so it is still among the best at it; include it beside the new bundles"
        )
