"""What every kind of question offers. A family lists its kinds as `KINDS` in its `questions.py`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar

from pydantic import ConfigDict, Field, WithJsonSchema

from auctioneer.market import Market
from auctioneer.protocol.cells import Record
from auctioneer.scenario.documents import Document, Json, unless_set
from auctioneer.scenario.model import Scenario

Answer = TypeVar("Answer")

WrittenPrices = dict[str, Annotated[Any, WithJsonSchema({"type": "string", "examples": ["12.5"]})]]
"""Left as they are written, for `Market.read_prices`."""


class QuestionDocument(Document):
    """The fields of every question, as a seat receives it."""

    model_config = ConfigDict(extra="ignore")

    round: int
    settlement: bool = False
    stage: Literal["supplementary"] | None = unless_set()
    within_budget: Annotated[
        bool, Field(description="Ask only for what your budget pays for; the house cuts the rest")
    ] = unless_set(False)


def budget_field(within_budget: bool) -> Json:
    """What a question adds to its JSON for a bidder with a budget."""
    return {"within_budget": True} if within_budget else {}


class BudgetedAnswer(Document):
    at_budget: Annotated[
        bool, Field(description="Say so if your budget keeps you from what you would like best")
    ] = unless_set(False)


def at_budget_field(at_budget: bool) -> Json:
    return {"at_budget": True} if at_budget else {}


class PacedAnswer(BudgetedAnswer):
    """An answer in a format whose automatic step depends on whether people bid."""

    person: Annotated[
        bool, Field(description="Say so once, and the automatic step is steady from then on")
    ] = unless_set(False)


class Question(ABC, Generic[Answer]):
    """One bidder's question in the engine's terms.

    A question stands alone: it and the market are all that is needed to judge an answer, so any
    replica can do that without the running auction. Where earlier answers bind, it holds them too.
    """

    kind: ClassVar[str]
    document: ClassVar[type[QuestionDocument]]
    answer_document: ClassVar[type[Document]]
    silence: ClassVar[str] = "nothing"
    """What an export calls an answer that has no rows."""
    derived_fields: ClassVar[frozenset[str]] = frozenset()
    """Those that follow from the bidder's earlier answers, which an export leaves out."""
    columns: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """By table, what this kind adds to an export of its auctions. The table may be one of its own."""
    stands_in: ClassVar[bool] = False
    """Whether an accepted answer is a `Responder`, which answers for its bidder whatever this `covers`."""
    within_budget: bool = False
    """Whether the bidder's budget shrinks its answer. In auctions begun by engines 1 and 2 none does."""

    @abstractmethod
    def write(self, market: Market) -> Json:
        """The question's own fields as JSON."""

    @classmethod
    @abstractmethod
    def read(cls, market: Market, document: Any) -> Self:
        """The question that an instance of `cls.document` stands for."""

    @abstractmethod
    def accept(self, market: Market, bidder: str, answer: Any) -> Answer:
        """An instance of `answer_document` in the engine's terms, or a refusal with the cause."""

    @property
    def extent(self) -> int:
        """For a question about a stretch of prices, its length. The round may end short of that."""
        return 0

    def up_to(self, ended: int) -> Self:
        """The question about only as much of its `extent` as the round came to."""
        return self

    @staticmethod
    def answer_up_to(answer: Json, ended: int) -> Json:
        """A written answer, less what it says of prices that the round never came to."""
        return answer

    def covers(self, other: "Question[Any]") -> bool:
        """Whether an answer to this question settles the answer to that one."""
        return False

    @staticmethod
    def kept(answer: Json) -> Json:
        """What outlasts its round of a written answer."""
        return answer

    def earlier_answers(self) -> Json | None:
        """What `accept` must know of the bidder's earlier answers. It is neither logged nor shown."""
        return None

    def reminder(self, market: Market) -> Json | None:
        """In place of `earlier_answers`, where the seat needs them too. It is shown them as `earlier`."""
        return None

    def bound_by(self, market: Market, bidder: str, earlier: Json) -> Self:
        """The question with what `earlier_answers` or `reminder` wrote."""
        return self

    @staticmethod
    def question_rows(question: Json) -> Iterator[Record]:
        """A logged question as rows of the exported table `questions`."""
        yield {}

    @staticmethod
    @abstractmethod
    def answer_rows(scenario: Scenario, question: Json, answer: Json) -> Iterator[Record]:
        """A logged answer as rows of the exported table `answers`."""

    @staticmethod
    def report_rows(scenario: Scenario, table: str, report: Json) -> Iterator[Record]:
        """A round's report as rows of one of the kind's own tables."""
        return iter(())

    @staticmethod
    def is_quick_to_judge(question: Json, body: bytes) -> bool:
        """Whether judging takes no longer than a short `body` suggests."""
        return True

    @staticmethod
    def shortening(question: Json) -> str | None:
        """What the operator can change so that answers to such a question get shorter."""
        return None
