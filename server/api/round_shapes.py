"""The types of questions and answers, of closed rounds, and of their audit."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import ConfigDict, Field, RootModel

from auctioneer.engine.kinds import KINDS
from auctioneer.scenario.documents import Document, Json
from server.api.shapes import Demand, Figure, Note, Page, Prices, Written

if TYPE_CHECKING:
    Kind = str
    Question = Document
    AnyAnswer = Document
else:
    Kind = Literal[tuple(KINDS)]
    Question = Annotated[reduce(or_, (kind.document for kind in KINDS.values())), Field(discriminator="kind")]
    AnyAnswer = reduce(or_, (kind.answer_document for kind in KINDS.values()))

Asked = Annotated[Json, Written(Question)]


class Answer(RootModel[AnyAnswer]):
    """The answer to a question of the same kind."""

    model_config = ConfigDict(defer_build=True)


class ErasedAnswer(Document):
    """What is left of an answer to a window once that has closed."""

    person: bool = False


class Flag(Note):
    """An accepted answer that contradicts an earlier one, or asks for more than exists."""

    bidder: str


class Report(Document):
    model_config = ConfigDict(extra="allow")

    prices: Prices | None = None
    demand: Demand | None = None
    over_demanded: list[str] = Field(default_factory=list)
    under_demanded: list[str] = Field(default_factory=list)
    clinched: dict[str, int] = Field(default_factory=dict)
    eligibility: dict[str, tuple[int, int | None]] = Field(
        default_factory=dict, description="The points that each bidder holds, and those that it may"
    )
    best: Figure | None = Field(None, description="In package-rounds, the best total of the bids so far")
    gap: Figure | None = Field(None, description="The most by which that could still be beaten")


class ClosedRound(Document):
    """A round as the log has it. A brief one has the required fields, and a window's ends and `path`."""

    model_config = ConfigDict(extra="allow")

    round: int
    kind: Kind
    settlement: bool
    report: Report
    question: dict[str, Any] = Field(default_factory=dict)
    seats: dict[str, dict[str, Any]] = Field(default_factory=dict)
    answers: dict[str, Answer | ErasedAnswer] = Field(default_factory=dict)
    withdrawn: dict[str, str] = Field(default_factory=dict)
    left: dict[str, str] = Field(default_factory=dict)
    ended: int | None = Field(None, description="The tick at which a leg ended early, and its answers stop")
    legs: list["ClosedRound"] = Field(
        default_factory=list, description="Those that the house ran in a window"
    )
    path: list[Prices] = Field(
        default_factory=list, description="In a brief window, where each of its legs ended"
    )


class HouseAnswer(Document):
    """What the house answered for a bidder who was held to its bids."""

    round: int
    bidder: str
    question: dict[str, Any]
    answer: dict[str, Any]


class RoundPage(Page[Annotated[Json, Written(ClosedRound)]]):
    pass


class Audit(Document):
    ok: bool
    problems: list[str]
    reservations: list[str]
    flags: Annotated[list[Json], Written(list[Flag])]
    house_answers: Annotated[list[Json], Written(list[HouseAnswer])]
    rerun: Literal["same", "different", "not run"]
    entries: int
    head: str | None
