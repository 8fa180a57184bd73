"""What every kind of question offers."""

from abc import ABC, abstractmethod
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar

from pydantic import ConfigDict, WithJsonSchema

from auctioneer.documents import Document, Json
from auctioneer.market import Market

Answer = TypeVar("Answer")

WrittenPrices = dict[str, Annotated[Any, WithJsonSchema({"type": "string", "examples": ["12.5"]})]]
"""Left as they are written, for `Market.read_prices`."""


class QuestionDocument(Document):
    """The fields of every question, as a seat receives it."""

    model_config = ConfigDict(extra="ignore")

    round: int
    settlement: bool = False


class Question(ABC, Generic[Answer]):
    """One bidder's question in the engine's terms.

    A question stands alone: it and the market are all that is needed to judge an answer, so any
    replica can do that without the running auction.
    """

    kind: ClassVar[str]
    document: ClassVar[type[QuestionDocument]]
    answer_document: ClassVar[type[Document]]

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
