"""The types of what one bidder sends and sees."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from auctioneer.market import Brief
from auctioneer.scenario.documents import Document
from auctioneer.scenario.money import Money
from auctioneer.scenario.valuations import ValuationSpec
from server.api.auction_shapes import Notice, OpenRound, Seat
from server.api.round_shapes import Answer, Kind, Question
from server.api.shapes import ChosenName, Demand, Link, Page, Prices, Status


class Claim(Document):
    name: ChosenName | None = None


class SeatAuction(Brief, OpenRound):
    """The rules, which are enough to build a bot, and where the auction stands."""

    model_config = ConfigDict(extra="allow")

    id: str
    round_seconds: float | None
    on_timeout: Literal["wait", "withdraw"]
    disclosure: Literal["prices", "demand"]
    bidding_help: bool
    demand: Demand | None
    withdrawals: int
    terms: str | None = None
    ranks: dict[str, Money] | None = None


class Clinch(Document):
    lots: int
    price: Money


class OwnSeat(Seat):
    clinches: list[Clinch]


class Receipt(Document):
    """The log's last entry at some moment. The finished log must hold it."""

    seq: int
    hash: str


class Part(Document):
    """One bidder's lot, and its part of a `total`."""

    bidder: str
    good: str
    payment: Money


class OwnResult(Document):
    status: Status
    reason: str | None
    prices: Prices
    bundle: dict[str, int]
    payment: Money
    discount: Annotated[Money, Field(description="The bundle's cost at the final prices, less the payment")]
    unsettled: Annotated[
        bool, Field(description="Whether the payment is a bound, since settlement was cut short")
    ]
    at_budget: Annotated[bool, Field(description="Whether its budget kept the seat from what it liked best")]
    rationed: Annotated[
        dict[str, int],
        Field(default_factory=dict, description="Only where a shortage at a ceiling cost the seat some lots"),
    ]
    rounds: int
    settlement_rounds: int
    seed: int
    division: Annotated[list[Part], Field(default_factory=list, description="Only where there is a `total`")]


class LastRound(Document):
    """What the last round in which the seat had a part did for it. The other fields depend on the `kind`."""

    model_config = ConfigDict(extra="allow")

    round: int
    kind: Kind


class SeatState(Document):
    status: Status
    auction: SeatAuction
    seat: OwnSeat
    notices: list[Notice] = Field(default_factory=list)
    question: Question | None
    answered: Annotated[Question | None, Field(description="The open question, once it has its answer")]
    last_round: LastRound | None = None
    receipt: Receipt | None
    result: OwnResult | None
    next: Annotated[Link | None, Field(description="The same person's seat in the next auction")] = None


class JudgedAnswer(Document):
    answer: Answer


class GivenAnswer(JudgedAnswer):
    round: int
    question: Question


class AnswerPage(Page[GivenAnswer]):
    pass


class HeldValuation(Document):
    valuation: ValuationSpec | None
