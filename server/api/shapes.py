"""The types that requests and replies share. These and the `*_shapes` make the OpenAPI document.

Tests hold real replies to them.
"""

from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, Field

from auctioneer.scenario.documents import Document, Name
from auctioneer.scenario.money import Money
from server.names import visible

Item = TypeVar("Item")
Status = Literal["waiting", "running", "paused", "finished", "cancelled", "failed"]
Time = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
ChosenName = Annotated[Name, AfterValidator(visible)]
Prices = dict[str, Money]
Demand = Annotated[
    dict[str, tuple[int, int]], Field(description="The fewest and most lots wanted of each good")
]


class Problem(Document):
    """An error, as RFC 9457 has it."""

    status: int
    title: str
    detail: Annotated[str, Field(description="The field and the cause")]
    code: Annotated[str, Field(description="The kind of refusal, for programs")]
    cause: Annotated[str, Field(description="The cause alone, in words for someone who sees only a page")]
    path: Annotated[list[str | int] | None, Field(description="The field at fault, if one is")] = None
    sheet: Annotated[dict[str, Any] | None, Field(description="The proposed reading of a sheet")] = None


class Page(Document, Generic[Item]):
    items: list[Item]
    next: Annotated[int | None, Field(description="The following page's `after`; null on the last")]


class Link(Document):
    token: str
    link: str


class SeatLink(Link):
    name: str


class Warnings(Document):
    warnings: list[str]


class Note(Document):
    round: int
    text: str


class Health(BaseModel):
    status: Literal["ok"]
