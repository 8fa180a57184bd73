"""What the models of requests and replies share. Each reply is built from the model that describes it.

A part that the engine or the log has written already is marked `Written`, and passes through as it is.
"""

from dataclasses import dataclass
from types import GenericAlias
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, TypeAdapter
from pydantic_core import CoreSchema, core_schema

from auctioneer.scenario.documents import Document, Json, Name
from auctioneer.scenario.optioned import FormatName
from auctioneer.scenario.payment_rules import PaymentName
from auctioneer.scenario.valuations import ValuationSpec
from server.names import visible


@dataclass(frozen=True)
class Written:
    """Marks JSON that has this `shape` already. To read it again for every reply would take too long."""

    shape: Any

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.any_schema()

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Json:
        # As an item of a list, since a model at the top would be spelled out instead of named.
        listed: Any = GenericAlias(list, self.shape)
        return dict(handler(TypeAdapter(listed).core_schema)["items"])


Item = TypeVar("Item")
Status = Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
Time = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
ChosenName = Annotated[Name, AfterValidator(visible)]
Figure = Annotated[str, Field(examples=["12.5"])]
"""An exact amount, as text."""
Format = Annotated[str, Written(FormatName)]
Payments = Annotated[str, Written(PaymentName)]
Valuation = Annotated[Json, Written(ValuationSpec)]
Prices = Annotated[Json, Written(dict[str, Figure])]
Demand = Annotated[
    Json,
    Written(dict[str, tuple[int, int]]),
    Field(description="The fewest and most lots wanted of each good"),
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
    status: Literal["ok"] = "ok"
